//! Makes a key pair and prints both halves as PEM.

fn main() -> rsakit::Result<()> {
    let key = rsakit::PrivateKey::generate(3072)?;
    print!("{}", *key.to_pem()?);
    print!("{}", key.public_key().to_pem()?);
    Ok(())
}
