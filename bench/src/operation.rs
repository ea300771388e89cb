//! The private operation, blinded and checked by every contender.

use openssl::rsa::{Padding, Rsa};
use rsa::hazmat::rsa_decrypt_and_check;
use rsakit::internals;

use crate::measure::{Contender, Effort, print_table, race};

pub fn run(effort: Effort, sizes: &[usize]) {
    for &bits in sizes {
        let ours = &rsakit::PrivateKey::generate(bits).expect("a key");
        let pem = ours.to_pem().expect("PEM");
        let openssl = Rsa::private_key_from_pem(pem.as_bytes()).expect("OpenSSL reads the key");
        let der = openssl.private_key_to_der().expect("DER");
        let rustcrypto: rsa::PrivateKey =
            rsa::pkcs1::DecodeRsaPrivateKey::from_pkcs1_der(&der).expect("rsa reads the key");
        let input = &vec![0x5a; bits / 8];
        let number = rsa::BoxedUint::from_be_slice(input, bits as u32).expect("a number");
        let mut output = input.clone();
        let mut contenders = vec![
            Contender::new("OpenSSL", || {
                openssl.private_decrypt(input, &mut output, Padding::NONE).expect("a result")
            }),
            Contender::new("rsa", || {
                rsa_decrypt_and_check(&rustcrypto, Some(&mut rand::rng()), &number)
                    .expect("a result")
            }),
        ];
        contenders.extend(crate::machine::backends().into_iter().map(|backend| {
            Contender::new(format!("rsakit {}", backend.name()), move || {
                internals::private_operation(ours, input, backend).expect("a result")
            })
        }));
        print_table(
            &format!("Private operation, {bits} bits"),
            &race(effort.scale(500), contenders),
        );
    }
}
