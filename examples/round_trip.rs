//! Encrypts a message with a public key, and decrypts it with the private one.

fn main() -> rsakit::Result<()> {
    let key = rsakit::PrivateKey::generate(3072)?;
    let sealed = key.public_key().encrypt(b"meet at noon")?;
    println!("sealed into {} bytes", sealed.len());
    println!("opened: {}", String::from_utf8_lossy(&key.decrypt(&sealed)?));
    Ok(())
}
