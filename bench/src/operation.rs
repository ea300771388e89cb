//! Signing, decrypting, verifying and encrypting, each as a whole call with its padding.
//!
//! Every contender blinds a private operation and checks its result. OpenSSL's contexts are set up
//! once, as `openssl speed` does.

use openssl::md::Md;
use openssl::pkey::{PKey, Private};
use openssl::pkey_ctx::PkeyCtx;
use openssl::rsa::Padding;
use rsa::hazmat::rsa_decrypt_and_check;
use rsakit::scheme::Signing;
use rsakit::{Hash, PrivateKey};

use crate::measure::{Contender, Effort, print_table, race};

const DIGEST: [u8; 32] = [0x5a; 32];
const PKCS1: Signing = Signing::Pkcs1(Hash::Sha256);

type Start = fn(&mut PkeyCtx<Private>) -> Result<(), openssl::error::ErrorStack>;

pub fn run(effort: Effort, sizes: &[usize]) {
    let name = &format!("rsakit {}", rsakit::backend().expect("a back end"));
    for &bits in sizes {
        let key = PrivateKey::generate(bits).expect("a key");
        let public = key.public_key();
        let pem = key.to_pem().expect("PEM");
        let theirs = PKey::private_key_from_pem(pem.as_bytes()).expect("OpenSSL reads the key");
        let signing = |start: Start| {
            let mut context = PkeyCtx::new(&theirs).expect("a context");
            start(&mut context).expect("it starts");
            context.set_signature_md(Md::sha256()).expect("SHA-256");
            context
        };
        let oaep = |start: Start| {
            let mut context = PkeyCtx::new(&theirs).expect("a context");
            start(&mut context).expect("it starts");
            context.set_rsa_padding(Padding::PKCS1_OAEP).expect("OAEP");
            context.set_rsa_oaep_md(Md::sha256()).expect("SHA-256");
            context
        };
        let table = |job: &str, samples: usize, contenders: Vec<Contender<'_>>| {
            print_table(&format!("{job}, {bits} bits"), &race(effort.scale(samples), contenders));
        };
        let signature = key.sign_digest(PKCS1, &DIGEST).expect("a signature");
        let (sealed, mut out) = (public.encrypt(&DIGEST).expect("it fits"), vec![0; bits / 8]);

        let der = theirs.rsa().and_then(|key| key.private_key_to_der()).expect("DER");
        let rustcrypto: rsa::PrivateKey =
            rsa::pkcs1::DecodeRsaPrivateKey::from_pkcs1_der(&der).expect("rsa reads the key");
        let number = rsa::BoxedUint::from_be_slice(&sealed, bits as u32).expect("a number");
        let mut context = signing(|context| context.sign_init());
        let signers = vec![
            Contender::new("OpenSSL", || context.sign(&DIGEST, Some(&mut out)).expect("signed")),
            Contender::new(name, || key.sign_digest(PKCS1, &DIGEST).expect("signed")),
            Contender::new("rsa, without the padding", || {
                rsa_decrypt_and_check(&rustcrypto, Some(&mut rand::rng()), &number).expect("signed")
            })
            .every(20),
        ];
        table("Signing by PKCS#1 v1.5", 2000, signers);

        let mut context = oaep(|context| context.decrypt_init());
        let readers = vec![
            Contender::new("OpenSSL", || context.decrypt(&sealed, Some(&mut out)).expect("opened")),
            Contender::new(name, || key.decrypt(&sealed).expect("opened")),
        ];
        table("Decrypting OAEP", 2000, readers);

        let mut context = signing(|context| context.verify_init());
        let verifiers = vec![
            Contender::new("OpenSSL", || assert!(context.verify(&DIGEST, &signature).expect("ok"))),
            Contender::new(name, || public.verify_digest(PKCS1, &DIGEST, &signature).expect("ok")),
        ];
        table("Verifying PKCS#1 v1.5", 20_000, verifiers);

        let mut context = oaep(|context| context.encrypt_init());
        let senders = vec![
            Contender::new("OpenSSL", || context.encrypt(&DIGEST, Some(&mut out)).expect("fits")),
            Contender::new(name, || public.encrypt(&DIGEST).expect("fits")),
        ];
        table("Encrypting by OAEP", 20_000, senders);
    }
}
