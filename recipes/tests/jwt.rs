//! The provider in `examples/jwt.rs` agrees with OpenSSL, and refuses what it should.

#[allow(dead_code)]
#[path = "../examples/jwt.rs"]
mod example;

use std::error::Error;
use std::process::Command;

use example::PROVIDER;
use jsonwebtoken::jwk::{Jwk, ThumbprintHash};
use jsonwebtoken::{Algorithm, DecodingKey, EncodingKey};
use rsakit::PrivateKey;

const KEY: &[u8] = include_bytes!("../../tests/fixtures/stored/key.pem");

fn keys(key: &PrivateKey) -> Result<(EncodingKey, DecodingKey), Box<dyn Error>> {
    let private = EncodingKey::from_rsa_pem(key.to_pem()?.as_bytes())?;
    Ok((private, DecodingKey::from_rsa_pem(key.public_key().to_pem()?.as_bytes())?))
}

#[test]
fn each_algorithm_agrees_with_openssl() -> Result<(), Box<dyn Error>> {
    let folder = env!("CARGO_TARGET_TMPDIR");
    let write = |name: &str, bytes: &[u8]| std::fs::write(format!("{folder}/{name}"), bytes);
    write("jwt.pem", KEY)?;
    write("message", b"hello")?;
    let (private, public) = keys(&PrivateKey::parse(KEY)?)?;
    for name in ["RS256", "RS384", "RS512", "PS256", "PS384", "PS512"] {
        let pss = "-sigopt rsa_padding_mode:pss -sigopt rsa_pss_saltlen:digest";
        let padding = if name.starts_with("PS") { pss } else { "" };
        let openssl = |action: &str| {
            let arguments = format!("dgst -sha{} {action} {padding} message", &name[2..]);
            Command::new("openssl").current_dir(folder).args(arguments.split_whitespace()).output()
        };
        let algorithm: Algorithm = name.parse()?;
        write("ours", &(PROVIDER.signer_factory)(&algorithm, &private)?.try_sign(b"hello")?)?;
        assert!(openssl("-prverify jwt.pem -signature ours")?.status.success(), "{name}");

        let theirs = openssl("-sign jwt.pem")?.stdout;
        let verifier = (PROVIDER.verifier_factory)(&algorithm, &public)?;
        verifier.verify(b"hello", &theirs)?;
        assert!(verifier.verify(b"hullo", &theirs).is_err(), "{name}");
    }
    Ok(())
}

#[test]
fn a_jwk_verifies_and_has_a_thumbprint() -> Result<(), Box<dyn Error>> {
    PROVIDER.install_default().map_err(|_| "there is a provider")?;
    let (private, public) = keys(&PrivateKey::parse(KEY)?)?;
    let jwk = Jwk::from_encoding_key(&private, Algorithm::PS256)?;
    let signed = jsonwebtoken::crypto::sign(b"hello", &private, Algorithm::PS256)?;
    let of_jwk = DecodingKey::from_jwk(&jwk)?;
    assert!(jsonwebtoken::crypto::verify(&signed, b"hello", &of_jwk, Algorithm::PS256)?);
    let thumbprint = PrivateKey::parse(KEY)?.public_key().jwk_thumbprint();
    let of_public = Jwk::from_decoding_key(&public, Some(Algorithm::PS256))?;
    assert_eq!(of_public.thumbprint(ThumbprintHash::SHA256)?, thumbprint);
    Ok(())
}

#[test]
fn other_algorithms_and_short_keys_are_refused() -> Result<(), Box<dyn Error>> {
    let short = PrivateKey::builder(1024).allow_weak(true).generate()?;
    for (key, algorithm) in [(PrivateKey::parse(KEY)?, Algorithm::HS256), (short, Algorithm::RS256)]
    {
        let (private, public) = keys(&key)?;
        assert!((PROVIDER.signer_factory)(&algorithm, &private).is_err());
        assert!((PROVIDER.verifier_factory)(&algorithm, &public).is_err());
    }
    Ok(())
}
