//! Signing a large file beside `openssl dgst`, and the memory that JWE takes.

use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::process::Command;

use crate::measure::{Contender, Effort, figure, print_table, race};
use crate::process::{self, cost};

pub fn run(effort: Effort) {
    let scratch = tempfile::tempdir().expect("a temporary folder");
    let folder = scratch.path();
    let mib = effort.scale(1024);
    let mut file = File::create(folder.join("message")).expect("a new file");
    let piece: Vec<u8> = (0..1 << 20).map(|_| rand::random()).collect();
    (0..mib).for_each(|_| file.write_all(&piece).expect("room for the message"));
    file.sync_all().expect("room for the message");
    process::run(&mut rsakit(folder, "keygen -o key"));
    signing(effort, folder, mib);
    jwe(folder, mib);
}

fn rsakit(folder: &Path, arguments: &str) -> Command {
    let mut command = process::rsakit(arguments);
    command.current_dir(folder);
    command
}

fn signing(effort: Effort, folder: &Path, mib: usize) {
    let version = Command::new("openssl").arg("version").output().expect("openssl runs").stdout;
    let version: Vec<&str> = str::from_utf8(&version).expect("text").split(' ').take(2).collect();
    for hash in ["sha256", "sha512"] {
        let mut ours = rsakit(folder, &format!("sign -k key --hash {hash} message"));
        let mut theirs = Command::new("openssl");
        let arguments = format!("dgst -{hash} -sign key -sigopt rsa_padding_mode:pss message");
        theirs.args(arguments.split(' ')).current_dir(folder);
        let peaks = [&ours, &theirs].map(|command| figure(cost(command).peak_mib));
        let contenders = vec![
            Contender::new("rsakit sign", || process::run(&mut ours)),
            Contender::new(format!("{} dgst", version.join(" ")), || process::run(&mut theirs)),
        ];
        let times = race(effort.scale(7).max(2), contenders);
        print_table(&format!("Signing {mib} MiB, {hash}"), &times);
        println!("\nPeak memory: rsakit {} MiB, OpenSSL {} MiB.", peaks[0], peaks[1]);
    }
}

fn jwe(folder: &Path, mib: usize) {
    let (encrypt, decrypt) = ("encrypt -k key --jwe", "decrypt -k key");
    process::run(&mut rsakit(folder, &format!("{encrypt} message -o token")));
    println!("\n| JWE of {mib} MiB | Seconds | Peak memory, MiB | Times the message |");
    println!("|---|--:|--:|--:|");
    for (action, arguments, input) in
        [("encrypt", encrypt, "message"), ("decrypt", decrypt, "token")]
    {
        let (direct, mut piped) =
            (rsakit(folder, &format!("{arguments} {input}")), Command::new("sh"));
        piped.args(["-c", &format!("cat {input} | \"$0\" {arguments}")]);
        piped.arg(direct.get_program()).current_dir(folder);
        for (source, command) in [("file", direct), ("pipe", piped)] {
            let cost = cost(&command);
            let [seconds, peak, ratio] =
                [cost.seconds, cost.peak_mib, cost.peak_mib / mib as f64].map(figure);
            println!("| {action} from a {source} | {seconds} | {peak} | {ratio} |");
        }
    }
}
