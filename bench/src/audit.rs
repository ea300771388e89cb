//! `rsakit check` on many public keys: its time, its memory, and how both grow.

use rsakit::PrivateKey;

use crate::measure::{Effort, figure};
use crate::process::{cost, rsakit};

pub fn run(effort: Effort) {
    let [few, many] = [1_000, 10_000].map(|count| effort.scale(count));
    let mut keys = Vec::new();
    let keep = |key: PrivateKey| key.public_key().to_pem().map(|pem| keys.push(pem));
    PrivateKey::builder(2048).threads(0).generate_each(many as u64, keep).expect("keys");

    println!("\n| Checking 2048-bit public keys | Seconds | Peak memory, MiB |");
    println!("|--:|--:|--:|");
    let [short, long] = [few, many].map(|count| {
        let file = tempfile::NamedTempFile::new().expect("a temporary file");
        std::fs::write(&file, keys[..count].concat()).expect("room for the keys");
        let runs = (0..effort.scale(3)).map(|_| cost(rsakit("check").arg(file.path())));
        let best = runs.min_by(|a, b| a.seconds.total_cmp(&b.seconds)).expect("a run");
        println!("| {count} | {} | {} |", figure(best.seconds), figure(best.peak_mib));
        best.seconds
    });
    let growth = long / short;
    println!(
        "\nTen times the keys take {} times as long: the count to the power {:.2}.",
        figure(growth),
        growth.log10()
    );
}
