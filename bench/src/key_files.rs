//! Loading a private key, which validates it.

use rsakit::PrivateKey;
use rsakit::format::{Encoder, Format};

use crate::measure::{Contender, Effort, print_table, race};

pub fn run(effort: Effort) {
    let key = PrivateKey::generate(2048).expect("a key");
    let mut contenders = Vec::new();
    for format in [Format::Pkcs8, Format::Pkcs1, Format::OpenSsh, Format::Jwk] {
        let file = Encoder::new(format).private_key(&key).expect("a file");
        let load = move || PrivateKey::parse(&file).expect("the key");
        contenders.push(Contender::new(format!("rsakit loads {format}"), load));
    }
    print_table("A 2048-bit private key", &race(effort.scale(200), contenders));
}
