//! Verifying and encrypting, with their padding, beside OpenSSL.

use openssl::md::Md;
use openssl::pkey::PKey;
use openssl::pkey_ctx::PkeyCtx;
use openssl::rsa::Padding;
use rsakit::Hash;
use rsakit::scheme::Signing;

use crate::measure::{Contender, Effort, print_table, race};

pub fn run(effort: Effort, sizes: &[usize]) {
    for &bits in sizes {
        let key = rsakit::PrivateKey::generate(bits).expect("a key");
        let (ours, digest, padding) = (key.public_key(), [0x5a; 32], Signing::Pkcs1(Hash::Sha256));
        let signature = key.sign_digest(padding, &digest).expect("a signature");
        let theirs = PKey::public_key_from_pem(ours.to_pem().expect("PEM").as_bytes())
            .expect("OpenSSL reads the key");

        // OpenSSL's contexts are set up once, as `openssl speed` does.
        let mut context = PkeyCtx::new(&theirs).expect("a context");
        context.verify_init().expect("it verifies");
        context.set_signature_md(Md::sha256()).expect("SHA-256");
        let verifiers = vec![
            Contender::new("OpenSSL", || {
                assert!(context.verify(&digest, &signature).expect("good"))
            }),
            Contender::new("rsakit", || {
                ours.verify_digest(padding, &digest, &signature).expect("good")
            }),
        ];
        let title = format!("Verifying PKCS#1 v1.5, {bits} bits");
        print_table(&title, &race(effort.scale(20_000), verifiers));

        context.encrypt_init().expect("it encrypts");
        context.set_rsa_padding(Padding::PKCS1_OAEP).expect("OAEP");
        context.set_rsa_oaep_md(Md::sha256()).expect("SHA-256");
        let mut sealed = vec![0; bits / 8];
        let senders = vec![
            Contender::new("OpenSSL", || {
                context.encrypt(&digest, Some(&mut sealed)).expect("fits")
            }),
            Contender::new("rsakit", || ours.encrypt(&digest).expect("fits")),
        ];
        print_table(
            &format!("Encrypting by OAEP, {bits} bits"),
            &race(effort.scale(20_000), senders),
        );
    }
}
