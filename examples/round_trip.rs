//! Encrypts and decrypts a message, then signs and verifies one.

fn main() -> rsakit::Result<()> {
    let key = rsakit::PrivateKey::generate(3072)?;
    let public = key.public_key();

    let sealed = public.encrypt(b"meet at noon")?;
    println!("sealed into {} bytes", sealed.len());
    println!("opened: {}", String::from_utf8_lossy(&key.decrypt(&sealed)?));

    let signature = key.sign(b"pay 10")?;
    for message in ["pay 10", "pay 1000"] {
        match public.verify(message.as_bytes(), &signature) {
            Ok(()) => println!("{message}: the signature is good"),
            Err(error) => println!("{message}: {error}"),
        }
    }
    Ok(())
}
