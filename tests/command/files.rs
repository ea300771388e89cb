//! Where output goes, and that no input and no old file is lost on the way.
#![cfg(unix)]

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, lchown, symlink};
use std::os::unix::process::CommandExt;

use crate::common::{RSAKIT, Run, Scratch, run};
use rsakit::PrivateKey;

pub const NOBODY: u32 = 65534;

pub fn shell(dir: &Scratch, script: &str) -> Run {
    let script = format!("rsakit() {{ \"$0\" \"$@\"; }}\n{script}");
    run(dir.command("sh").args(["-c", &script, RSAKIT]), b"")
}

pub fn contents(dir: &Scratch) -> Vec<(Option<Vec<u8>>, String)> {
    dir.list(".").into_iter().map(|name| (fs::read(dir.path(&name)).ok(), name)).collect()
}

#[test]
fn no_output_replaces_an_input_under_any_name() {
    let dir = Scratch::with_key("k");
    symlink("k", dir.path("link")).unwrap();
    fs::hard_link(dir.path("k"), dir.path("twin")).unwrap();
    for name in ["secret", "s.pub", "key-1.pem", "key-2.pem.pub"] {
        dir.write(name, "00112233445566778899aabbccddeeff\n");
    }
    dir.rsakit("encrypt -k k -m m --padding pkcs1 -o sealed").bytes();
    let before = contents(&dir);
    for script in [
        "pubkey k -o k",
        "pubkey - -o k < k",
        "pubkey /dev/stdin -o k < k",
        "pubkey /dev/fd/3 -o k 3< k",
        "pubkey k -o /dev/fd/3 3>> k",
        "pubkey link -o k",
        "pubkey k -o link",
        "pubkey k -o ./twin",
        "sign -k - -m m -o k < k",
        "sign -k k secret -o secret",
        "sign -k k -o secret < secret",
        "encrypt -k k k --jwe -o k",
        "decrypt -k k sealed --padding pkcs1 -o sealed",
        "convert k --new-passphrase-file secret -o secret",
        "keygen -b 2048 --seed-file secret -o secret",
        "keygen -b 2048 --seed-file - -o s < s.pub",
        "keygen -b 2048 --seed-file key-1.pem --out-dir .",
        "keygen -b 2048 --new-passphrase-file key-2.pem.pub --count 2 --out-dir .",
    ] {
        let message = shell(&dir, &format!("rsakit {script} --force")).fails(2);
        assert!(message.contains("destroy an input"), "{script}: {message}");
        assert!(contents(&dir) == before, "{script}");
    }
}

#[test]
fn no_redirection_writes_over_an_input_but_one_may_add_to_it() {
    let dir = Scratch::with_key("k");
    let before = contents(&dir);
    for script in ["pubkey k 1<> k", "pubkey - < k 1<> k", "encrypt -k k.pub --jwe k 1<> k"] {
        let message = shell(&dir, &format!("rsakit {script}")).fails(2);
        assert!(message.contains("destroy an input") && contents(&dir) == before, "{script}");
    }
    let both = [dir.read("k"), dir.read("k.pub")].concat();
    shell(&dir, "rsakit pubkey k >> k").bytes();
    assert_eq!(dir.read("k"), both);
}

#[test]
#[cfg(target_os = "linux")]
fn output_that_cannot_be_written_is_an_error() {
    let dir = Scratch::with_key("k");
    for arguments in ["--version", "--help", "help keygen", "completions bash", "pubkey k"] {
        let message = shell(&dir, &format!("rsakit {arguments} > /dev/full")).fails(2);
        assert!(message.contains("No space left"), "{arguments}: {message}");
    }
    // No prime is printed without its proof.
    dir.rsakit("prime generate -b 64 --provable --proof /dev/full").fails(2);
}

#[test]
fn man_pages_are_written_all_or_none() {
    let dir = Scratch::new();
    // The first page fits in 4 KiB, and keygen's does not.
    shell(&dir, "ulimit -f 8; \"$0\" man --out-dir man").fails(2);
    assert_eq!(dir.list("man"), [""; 0]);
}

#[test]
fn two_inputs_cannot_share_standard_input() {
    let dir = Scratch::with_key("k");
    for arguments in [
        "sign -k -",
        "sign -k /dev/stdin -",
        "verify -k - -s - -m m",
        "match - -",
        "convert - --new-passphrase-file -",
    ] {
        let message = dir.run(RSAKIT, arguments, &dir.read("k")).fails(2);
        assert!(message.contains("both come from standard input"), "{arguments}: {message}");
    }
}

#[test]
fn each_name_for_standard_output_means_it() {
    let dir = Scratch::with_key("k");
    // A link of our own stands for /dev/stdout, which a fault here would replace.
    symlink("/dev/fd/1", dir.path("stdout")).unwrap();
    for name in ["stdout", "/dev/fd/1", "-"] {
        for force in ["", "--force"] {
            dir.write("log", "before\n");
            let log = File::options().append(true).open(dir.path("log")).unwrap();
            let arguments = format!("pubkey k -o {name} {force}");
            let mut command = dir.command(RSAKIT);
            let ended = command.args(arguments.split_whitespace()).stdout(log).status().unwrap();
            assert!(ended.success() && dir.path("stdout").is_symlink(), "{arguments}");
            assert_eq!(dir.read("log"), [b"before\n", &dir.read("k.pub")[..]].concat());
        }
        assert!(
            PrivateKey::parse(
                &dir.rsakit(&format!("keygen -b 512 --allow-weak -o {name}")).bytes()
            )
            .is_ok()
        );
    }
    shell(&dir, "rsakit pubkey k -o /dev/fd/3 3> third").bytes();
    assert_eq!(dir.read("third"), dir.read("k.pub"));
}

#[test]
fn a_dangling_link_stays_a_link() {
    let dir = Scratch::with_key("k");
    symlink("absent", dir.path("link")).unwrap();
    assert!(dir.rsakit("pubkey k -o link").fails(2).contains("--force"));
    dir.rsakit("pubkey k -o link --force").bytes();
    assert!(dir.path("link").is_symlink() && dir.read("absent") == dir.read("k.pub"));
    symlink("circle", dir.path("circle")).unwrap();
    assert!(dir.rsakit("pubkey k -o circle --force").fails(2).contains("circle"));
}

#[test]
fn a_long_option_with_one_dash_is_not_taken_for_a_short_one() {
    let dir = Scratch::with_key("k");
    for (arguments, tip) in [
        ("convert k -out a.pem", "--output"),
        ("convert -out k", "--output"),
        ("convert -in k", "by itself"),
        ("pubkey k -outform DER", "--der"),
        ("pubkey k -output=a.pem", "two dashes"),
        ("keygen -bits 2048", "two dashes"),
        ("sign -key k -m m", "two dashes"),
    ] {
        assert!(dir.rsakit(arguments).fails(2).contains(tip), "{arguments}");
    }
    assert_eq!(dir.list("."), ["k", "k.pub"]);
    dir.rsakit("sign -k k -m -out -oattached").bytes();
    dir.rsakit("verify -k k -m -out -s attached").bytes();
}

#[test]
#[ignore = "needs root and mkfifo"]
fn other_users_get_no_secret_and_keep_what_is_theirs() {
    let dir = Scratch::with_key("k");
    shell(&dir, "mkfifo pipe").bytes();
    chown(dir.path("pipe"), Some(NOBODY), None).unwrap();
    assert!(dir.rsakit("convert k -o pipe --force").fails(2).contains("another user"));
    let public = shell(&dir, "cat pipe & rsakit pubkey k -o pipe; wait");
    assert_eq!(public.bytes(), dir.read("k.pub"));
    fs::remove_file(dir.path("pipe")).unwrap();

    let owner = |name| fs::metadata(dir.path(name)).map(|it| (it.uid(), it.gid())).unwrap();
    chown(dir.path("k"), Some(NOBODY), Some(NOBODY)).unwrap();
    dir.rsakit("convert k --format pkcs1 -o k --force").bytes();
    assert_eq!(owner("k"), (NOBODY, NOBODY));
    dir.rsakit("keygen -b 2048 -o k --force").bytes();
    assert_eq!(owner("k").0, 0);

    fs::set_permissions(dir.path("."), Permissions::from_mode(0o1777)).unwrap();
    symlink("k", dir.path("trap")).unwrap();
    lchown(dir.path("trap"), Some(NOBODY), None).unwrap();
    fs::copy(RSAKIT, dir.path("rsakit")).unwrap();
    chown(dir.path("k"), Some(NOBODY), None).unwrap();
    let before = contents(&dir);
    assert!(dir.rsakit("keygen -o trap --force").fails(2).contains("another user's link"));
    let mut command = dir.command(dir.path("rsakit").to_str().unwrap());
    let refused = run(command.uid(NOBODY).args(["keygen", "-o", "k", "--force"]), b"");
    assert!(refused.fails(2).contains("another user's file"));
    assert!(contents(&dir) == before);
}

#[test]
fn a_stream_gets_the_private_keys_alone() {
    let dir = Scratch::new();
    let keygen = "rsakit keygen -b 512 --allow-weak --count 3";
    for script in [
        format!("{keygen} -o /dev/fd/3 3>&1 > /dev/null"),
        // The reader ends when the pipe is first closed. A run that fails must not leave it waiting.
        format!("mkfifo pipe; cat pipe & {keygen} -o pipe || kill $!; wait; rm pipe"),
    ] {
        let text = shell(&dir, &script).text();
        assert_eq!(["BEGIN", "BEGIN PRIVATE"].map(|it| text.matches(it).count()), [3, 3]);
        assert!(dir.list(".").is_empty());
    }
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs unshare and mount"]
fn a_mount_point_is_called_one_and_left_as_it_was() {
    let dir = Scratch::with_key("k");
    dir.write("outside", "old");
    let before = contents(&dir);
    for name in ["k", "k.pub"] {
        let script = format!("mount --bind outside {name} && \"$0\" keygen -b 2048 -o k --force");
        let refused = run(dir.command("unshare").args(["-rm", "sh", "-c", &script, RSAKIT]), b"");
        let message = refused.fails(2);
        assert!(message.contains(&format!("{name}: it is a mount point")), "{message}");
        assert!(message.contains("mount its folder") && contents(&dir) == before, "{message}");
    }
}
