//! Key generation beside every peer.

use std::path::Path;

use rsakit::PrivateKey;

use crate::measure::{Contender, Effort, print_table, race};
use crate::{chart, machine};

/// A key's time varies by about 0.6 of its mean, so this many put the standard error under 5%.
const ROUNDS: usize = 240;

/// A round takes seconds at 4096 bits, so a slightly larger error is accepted there.
const SLOW_ROUNDS: usize = 150;

pub fn run(effort: Effort, sizes: &[usize], svg: Option<&Path>) {
    let mut results = Vec::new();
    for &bits in sizes {
        let rounds = if bits < 4096 { ROUNDS } else { SLOW_ROUNDS };
        let mut all = race(effort.scale(rounds), contenders(bits));
        let on_all_cores = all.split_off(all.len() - machine::backends().len());
        print_table(&format!("RSA-{bits}, one thread"), &all);
        print_table(
            &format!("RSA-{bits}, one key on all {} cores", machine::cores()),
            &on_all_cores,
        );
        results.push((bits, all));
    }
    if let Some(path) = svg {
        chart::draw(path, &results).expect("the chart is written");
    }
}

/// The peers, then rsakit's back ends on one thread, then those again on all cores.
fn contenders(bits: usize) -> Vec<Contender<'static>> {
    use aws_lc_rs::rsa::KeySize as Aws;
    use graviola::signing::rsa::KeySize as Graviola;
    let (aws, graviola) = match bits {
        2048 => (Aws::Rsa2048, Graviola::Rsa2048),
        3072 => (Aws::Rsa3072, Graviola::Rsa3072),
        _ => (Aws::Rsa4096, Graviola::Rsa4096),
    };
    let mut all = vec![
        Contender::new("OpenSSL", move || openssl::rsa::Rsa::generate(bits as u32).expect("a key")),
        Contender::new("aws-lc-rs", move || aws_lc_rs::rsa::KeyPair::generate(aws).expect("a key"))
            .every(4),
        Contender::new("graviola", move || {
            graviola::signing::rsa::SigningKey::generate(graviola).expect("a key")
        })
        .every(match bits {
            2048 => 1,
            3072 => 4,
            _ => 2,
        }),
        Contender::new("rsa", move || rsa::PrivateKey::new(&mut rand::rng(), bits).expect("a key"))
            .every(4),
        Contender::new("rscrypto", move || {
            let policy = rscrypto::RsaPublicKeyPolicy::legacy_verification();
            rscrypto::RsaPrivateKey::generate_with_policy(bits, &policy).expect("a key")
        })
        .every(4),
    ];
    for threads in [1, 0] {
        for backend in machine::backends() {
            let generate = move || {
                PrivateKey::builder(bits)
                    .backend(backend)
                    .threads(threads)
                    .generate()
                    .expect("a key")
            };
            all.push(
                Contender::new(format!("rsakit {}", backend.name()), generate)
                    .per_round(backend.lanes().div_ceil(2))
                    .every(if backend.lanes() == 1 && bits > 2048 { 2 } else { 1 }),
            );
        }
    }
    all
}
