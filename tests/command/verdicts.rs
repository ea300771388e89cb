//! A no stays a no when nobody reads the output.

use std::fs::File;

use crate::common::{RSAKIT, Scratch};

#[test]
fn each_verdict_keeps_its_status_on_a_closed_pipe() {
    let dir = Scratch::with_key("key");
    dir.rsakit("keygen -b 512 --allow-weak -o weak").bytes();
    dir.rsakit("sign -k key -m yes -o sig").bytes();
    dir.write("list", "7\n".repeat(5000) + "9\n");
    let hard = ((1u128 << 61) - 1) * (u64::MAX as u128 - 58);
    for (arguments, status) in [
        ("prime test 7 11", 0),
        ("prime test 9", 1),
        ("prime test 7 11 9 --json", 1),
        ("prime test 7 9 --explain", 1),
        ("prime test", 1),
        ("prime factor 6", 0),
        (&format!("prime factor 6 {hard} --timeout 0.01"), 1),
        ("math inverse 6 9", 1),
        ("match key key.pub", 0),
        ("match key weak", 1),
        ("check key", 0),
        ("check key weak", 1),
        ("verify -k key -s sig -m yes", 0),
        ("verify -k key -s sig -m no", 1),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = dir.command(RSAKIT);
        command.args(arguments.split(' ')).stdin(File::open(dir.path("list")).unwrap());
        let ended = command.stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
        assert_eq!(ended.code(), Some(status), "{arguments}");
    }
}
