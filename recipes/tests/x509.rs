//! OpenSSL verifies the requests and certificates that `x509-cert` signs with our keys.

use std::error::Error;
use std::process::Command;
use std::time::Duration;

use rsakit::scheme::signature::Keypair;
use rsakit::scheme::{Pss, Signature, Signing, SigningKey};
use rsakit::{Hash, PrivateKey};
use x509_cert::builder::profile::cabf::Root;
use x509_cert::builder::{Builder, CertificateBuilder};
use x509_cert::der::{EncodePem, pem::LineEnding};
use x509_cert::name::Name;
use x509_cert::request::RequestBuilder;
use x509_cert::spki::SubjectPublicKeyInfo;
use x509_cert::time::Validity;

/// All that OpenSSL prints, with `object` in the file `signed.pem`.
fn openssl(arguments: &str, object: &impl EncodePem) -> Result<String, Box<dyn Error>> {
    let folder = env!("CARGO_TARGET_TMPDIR");
    std::fs::write(format!("{folder}/signed.pem"), object.to_pem(LineEnding::LF)?)?;
    let output = Command::new("openssl").current_dir(folder).args(arguments.split(' ')).output()?;
    Ok(String::from_utf8([output.stdout, output.stderr].concat())?)
}

#[test]
fn openssl_verifies_every_padding() -> Result<(), Box<dyn Error>> {
    let key = PrivateKey::parse(include_bytes!("../../tests/fixtures/stored/key.pem"))?;
    let hashes = [Hash::Sha1, Hash::Sha224, Hash::Sha256, Hash::Sha384, Hash::Sha512];
    let usual = hashes.into_iter().flat_map(|hash| [Signing::Pkcs1(hash), Pss::new(hash).into()]);
    let unusual = Pss::new(Hash::Sha384).mgf1_hash(Hash::Sha256).salt_length(7);
    let name: Name = "CN=Example CA,O=Example,C=US".parse()?;
    for padding in usual.chain([unusual.into()]) {
        let signer = SigningKey::new(key.clone(), padding)?;

        let request = RequestBuilder::new(name.clone())?.build::<_, Signature>(&signer)?;
        let said = openssl("req -in signed.pem -verify -noout", &request)?;
        assert!(said.contains("verify OK"), "{padding}: {said}");

        let certificate = CertificateBuilder::new(
            Root::new(false, name.clone())?,
            1u32.into(),
            Validity::from_now(Duration::from_secs(3600))?,
            SubjectPublicKeyInfo::from_key(&signer.verifying_key())?,
        )?
        .build::<_, Signature>(&signer)?;
        let said = openssl("verify -check_ss_sig -CAfile signed.pem signed.pem", &certificate)?;
        assert_eq!(said.trim(), "signed.pem: OK", "{padding}");
    }
    Ok(())
}
