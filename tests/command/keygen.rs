//! `rsakit keygen` as a user runs it, and its files when the system fails.

use crate::common::{RSAKIT, Scratch, run};
use rsakit::{PrivateKey, PublicKey};

#[test]
fn writes_a_pair_and_reports_its_fingerprint() {
    let dir = Scratch::new();
    let made = dir.rsakit("keygen -o key.pem");
    let public = PublicKey::parse(&dir.read("key.pem.pub")).unwrap();
    assert_eq!(PrivateKey::parse(&dir.read("key.pem")).unwrap().public_key(), &public);
    assert_eq!(public.bits(), 3072);
    assert!(made.stderr.contains(&public.ssh_fingerprint()));
    assert_eq!(made.text(), "");
    assert_eq!(dir.rsakit("pubkey key.pem").bytes(), dir.read("key.pem.pub"));
    assert_eq!(dir.list("."), ["key.pem", "key.pem.pub"]);
}

#[test]
fn count_streams_keys_or_numbers_files() {
    let dir = Scratch::new();
    let streamed = dir.rsakit("keygen -b 512 --allow-weak --count 7 --threads 2").text();
    assert_eq!(streamed.matches("BEGIN PRIVATE KEY").count(), 7);
    dir.rsakit("keygen -b 512 --allow-weak --count 10 --out-dir a/b").text();
    let names = dir.list("a/b");
    assert_eq!((names.len(), &*names[0], &*names[19]), (20, "key-01.pem", "key-10.pem.pub"));
}

#[test]
fn whatever_is_in_the_way_stops_it_before_any_file_is_touched() {
    for (existing, arguments) in
        [("k", "-o k"), ("k.pub", "-o k"), ("key-9.pem.pub", "--count 9 --out-dir .")]
    {
        let dir = Scratch::new();
        dir.write(existing, "old");
        assert!(dir.rsakit(&format!("keygen {arguments}")).fails(2).contains("--force"));
        assert_eq!((dir.list("."), dir.read(existing)), (vec![existing.into()], b"old".into()));
        dir.rsakit(&format!("keygen -b 512 --allow-weak {arguments} --force")).text();
        assert_ne!(dir.read(existing), b"old");
    }
}

#[test]
fn each_back_end_can_be_forced_or_is_refused_by_name() {
    let dir = Scratch::new();
    let with = |name, arguments: &[&str]| {
        run(dir.command(RSAKIT).env("RSAKIT_BACKEND", name).args(arguments), b"")
    };
    assert!(with("portable", &["--version"]).text().contains("portable"));
    assert!(PrivateKey::parse(&with("portable", &["keygen", "-b", "2048"]).bytes()).is_ok());
    assert!(with("simd128", &["keygen"]).fails(2).contains("RSAKIT_BACKEND is \"simd128\""));
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let arguments = ["keygen", "-b", "2048", "--count", "1e12"];
    let output =
        std::process::Command::new(RSAKIT).args(arguments).stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
}

#[test]
#[ignore = "needs openssl"]
fn openssl_accepts_the_keys_and_writes_the_same_bytes() {
    for settings in
        ["-b 2048", "-b 2049", "-b 3072 -e 2^255-19", "-b 8192", "-b 512 -e 3 --allow-weak"]
    {
        let dir = Scratch::new();
        dir.rsakit(&format!("keygen {settings} -o k")).text();
        assert_eq!(
            dir.run("openssl", "pkey -in k -check -noout", b"").text().trim(),
            "Key is valid"
        );
        assert_eq!(dir.run("openssl", "pkey -in k", b"").bytes(), dir.read("k"));
        assert_eq!(dir.run("openssl", "pkey -in k -pubout", b"").bytes(), dir.read("k.pub"));
    }
}

#[cfg(unix)]
mod unix {
    use std::fs;
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    use std::os::unix::process::{CommandExt, ExitStatusExt};

    use super::*;

    fn mode(dir: &Scratch, name: &str) -> u32 {
        fs::metadata(dir.path(name)).unwrap().mode() & 0o777
    }

    /// Runs a shell script in which `$0` is the command.
    fn shell(dir: &Scratch, script: &str) -> crate::common::Run {
        run(dir.command("sh").args(["-c", script, RSAKIT]), b"")
    }

    fn old_pair() -> Scratch {
        let dir = Scratch::new();
        dir.write("k", "old");
        dir.write("k.pub", "old");
        dir
    }

    fn assert_untouched(dir: &Scratch) {
        assert_eq!(dir.list("."), ["k", "k.pub"]);
        assert_eq!([dir.read("k"), dir.read("k.pub")], [b"old"; 2]);
    }

    #[test]
    fn a_replaced_key_never_keeps_a_looser_mode() {
        let dir = old_pair();
        fs::set_permissions(dir.path("k"), fs::Permissions::from_mode(0o666)).unwrap();
        dir.rsakit("keygen -b 2048 -o k --force").text();
        assert_eq!(mode(&dir, "k"), 0o600);
    }

    #[test]
    fn a_link_is_followed_only_with_force() {
        let dir = old_pair();
        std::os::unix::fs::symlink("k", dir.path("link")).unwrap();
        dir.rsakit("keygen -b 2048 -o link").fails(2);
        dir.rsakit("keygen -b 2048 -o link --force").text();
        assert!(dir.path("link").is_symlink() && PrivateKey::parse(&dir.read("k")).is_ok());
    }

    #[test]
    fn a_folder_in_the_public_keys_place_leaves_the_old_private_key() {
        let dir = Scratch::new();
        dir.write("k", "old");
        fs::create_dir(dir.path("k.pub")).unwrap();
        dir.rsakit("keygen -b 2048 -o k --force").fails(2);
        assert_eq!(dir.read("k"), b"old");
    }

    #[test]
    fn a_read_only_folder_leaves_the_old_pair() {
        let (dir, home) = (old_pair(), Scratch::new());
        let mut command = dir.command(RSAKIT);
        if fs::metadata(dir.path(".")).unwrap().uid() == 0 {
            // Root may write anywhere, so run as nobody, from a place that nobody can reach.
            fs::set_permissions(home.path("."), fs::Permissions::from_mode(0o755)).unwrap();
            shell(&home, "cp \"$0\" rsakit && chmod 755 rsakit").text();
            command = dir.command(home.path("rsakit").to_str().unwrap());
            command.uid(65534);
        }
        fs::set_permissions(dir.path("."), fs::Permissions::from_mode(0o555)).unwrap();
        let refused = run(command.args(["keygen", "-o", "k", "--force"]), b"");
        fs::set_permissions(dir.path("."), fs::Permissions::from_mode(0o755)).unwrap();
        assert!(refused.fails(2).contains("permissions"));
        assert_untouched(&dir);
    }

    #[test]
    #[ignore = "needs sh"]
    fn a_size_limit_leaves_the_old_pair() {
        let dir = old_pair();
        assert!(
            shell(&dir, "ulimit -f 1; \"$0\" keygen -o k --force").fails(2).contains("too large")
        );
        assert_untouched(&dir);
    }

    #[test]
    #[ignore = "needs sh"]
    fn a_signal_ends_an_endless_run_and_leaves_only_whole_pairs() {
        let dir = Scratch::new();
        let mut child = dir
            .command(RSAKIT)
            .args(["keygen", "-b", "2048", "--count", "1e9", "--out-dir", "."])
            .spawn()
            .unwrap();
        let has_begun = (0..6000).any(|_| {
            std::thread::sleep(std::time::Duration::from_millis(10));
            dir.list(".").len() >= 10
        });
        shell(&dir, &format!("kill -TERM {}", child.id())).text();
        assert_eq!(child.wait().unwrap().signal(), Some(15));
        assert!(has_begun);
        for pair in dir.list(".").chunks(2) {
            assert_eq!(dir.rsakit(&format!("pubkey {}", pair[0])).bytes(), dir.read(&pair[1]));
        }
    }
}
