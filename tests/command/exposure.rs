//! Who can read what the command writes, and that no secret gets out by another way.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::MetadataExt;

use crate::common::{RSAKIT, Scratch};
use crate::files::{NOBODY, contents, shell};

fn mode(dir: &Scratch, name: &str) -> u32 {
    fs::metadata(dir.path(name)).unwrap().mode() & 0o7777
}

/// The warnings of a script that must succeed.
#[track_caller]
fn warnings(dir: &Scratch, script: &str) -> Vec<String> {
    let outcome = shell(dir, script);
    assert_eq!(outcome.status, Some(0), "{script}: {}", outcome.stderr);
    outcome.stderr.lines().filter(|line| line.starts_with("warning:")).map(String::from).collect()
}

#[test]
fn a_public_file_that_is_replaced_keeps_its_mode() {
    let dir = Scratch::with_key("k");
    shell(&dir, "chmod 600 k; rsakit pubkey k --format jwks -o set; touch signature").bytes();
    for (name, arguments) in [
        ("set", "pubkey set --format jwks -o set"),
        ("signature", "sign -k k -m m -o signature"),
        ("k.pub", "keygen -b 2048 -o k"),
    ] {
        for (umask, old) in [("077", 0o644), ("022", 0o660), ("022", 0o400)] {
            let script = format!("chmod {old:o} {name}; umask {umask}; rsakit {arguments} --force");
            assert_eq!((warnings(&dir, &script), mode(&dir, name)), (vec![], old), "{script}");
        }
    }
}

#[cfg(target_os = "linux")]
mod access_lists {
    use rustix::fs::{XattrFlags, getxattr, setxattr};

    use super::*;

    const OWN: &str = "system.posix_acl_access";
    const DEFAULT: &str = "system.posix_acl_default";

    /// Lets the owner read and write `name`, user 33 do what `rights` says, and nobody else in.
    fn grant(dir: &Scratch, name: &str, kind: &str, rights: u32) {
        // Version 2, then a tag, rights and an ID each for the owner, user 33, the group, the mask
        // and others.
        let entries = [(1, 6, !0), (2, rights, 33), (4, 0, !0), (16, rights, !0), (32, 0, !0)];
        let words = entries.into_iter().flat_map(|(tag, rights, id)| [tag | rights << 16, id]);
        let list: Vec<u8> = [2].into_iter().chain(words).flat_map(u32::to_le_bytes).collect();
        setxattr(dir.path(name), kind, &list, XattrFlags::empty()).unwrap();
    }

    fn list(dir: &Scratch, name: &str) -> Option<Vec<u8>> {
        let mut list = [0; 256];
        getxattr(dir.path(name), OWN, &mut list).ok().map(|length| list[..length].into())
    }

    #[test]
    #[ignore = "needs a file system with access lists"]
    fn a_public_file_keeps_its_own_and_takes_none_from_its_folder() {
        let dir = Scratch::with_key("k");
        shell(&dir, "cp k.pub plain; chmod 664 plain").bytes();
        grant(&dir, "k.pub", OWN, 4);
        grant(&dir, ".", DEFAULT, 6);
        for name in ["k.pub", "plain"] {
            let before = (list(&dir, name), mode(&dir, name));
            dir.rsakit(&format!("pubkey k -o {name} --force")).bytes();
            assert_eq!((list(&dir, name), mode(&dir, name)), before);
        }
    }

    #[test]
    #[ignore = "needs a file system with access lists"]
    fn the_advice_for_a_key_lets_in_only_its_old_readers() {
        let dir = Scratch::with_key("k");
        grant(&dir, "k", OWN, 4);
        grant(&dir, ".", DEFAULT, 6);
        let warned = warnings(&dir, "rsakit convert k -o k --force");
        assert_eq!((list(&dir, "k"), mode(&dir, "k")), (None, 0o600));
        assert!(warned[0].ends_with(" k && setfacl -m u::rw,u:33:r k`"), "{warned:?}");
    }
}

#[test]
#[ignore = "needs root"]
fn a_service_keeps_its_public_file_and_is_told_how_to_get_its_key_back() {
    let dir = Scratch::with_key("a key");
    let access = |name| {
        let about = fs::metadata(dir.path(name)).unwrap();
        (about.uid(), about.gid(), mode(&dir, name))
    };
    for (arguments, old, new) in [
        ("keygen -b 2048", 0o640, (0, 0, 0o600)),
        ("keygen -b 2048", 0o600, (0, 0, 0o600)),
        ("convert 'a key'", 0o640, (33, 44, 0o600)),
    ] {
        shell(&dir, &format!("chown 33:44 a*; chmod {old:o} a*")).bytes();
        let warned = warnings(&dir, &format!("rsakit {arguments} -o 'a key' --force"));
        assert_eq!((access("a key"), access("a key.pub"), warned.len()), (new, (33, 44, old), 1));
        shell(&dir, warned[0].split('`').nth(1).unwrap()).bytes();
        assert_eq!(access("a key"), (33, 44, old), "{warned:?}");
    }
    assert!(warnings(&dir, "chmod 600 a*; rsakit convert 'a key' -o 'a key' --force").is_empty());

    // A member of the file's group can keep the group, but not the owner.
    fs::copy(RSAKIT, dir.path("rsakit")).unwrap();
    shell(&dir, "chmod 777 .; chmod 664 a*").bytes();
    let member = format!("setpriv --reuid {NOBODY} --regid {NOBODY} --groups 44");
    let warned = warnings(&dir, &format!("{member} ./rsakit pubkey 'a key' -o a*.pub --force"));
    assert_eq!(access("a key.pub"), (NOBODY, 44, 0o664));
    assert!(warned[0].contains("chown 33:44"), "{warned:?}");

    // Anyone else's group does not get what the old group had.
    let stranger = member.replace("--groups 44", "--clear-groups");
    shell(&dir, &format!("{stranger} ./rsakit pubkey 'a key' -o a*.pub --force")).bytes();
    assert_eq!(access("a key.pub"), (NOBODY, NOBODY, 0o644));
}

#[test]
fn a_secret_that_was_open_to_all_is_closed_with_a_warning() {
    let dir = Scratch::with_key("k");
    let warned = warnings(&dir, "chmod 644 k; rsakit convert k -o k --force");
    assert!(mode(&dir, "k") == 0o600 && warned[0].contains("chmod 640 k`"), "{warned:?}");
}

#[test]
fn a_file_that_a_secret_is_redirected_to_is_closed_first() {
    let dir = Scratch::with_key("k");
    dir.rsakit("encrypt -k k -m m -o sealed").bytes();
    for (arguments, expected) in [
        ("keygen -b 2048 --count 2 >", 0o600),
        ("keygen -b 2048 -o /dev/fd/3 3>", 0o600),
        ("convert k >>", 0o600),
        ("inspect k --show-secrets >", 0o600),
        ("decrypt -k k sealed >", 0o600),
        ("convert k > /dev/null 3>", 0o644),
        ("convert k.pub >", 0o644),
        ("pubkey k >", 0o644),
        ("inspect k --json >", 0o644),
    ] {
        let warned = warnings(&dir, &format!("umask 022; rm -f f; rsakit {arguments} f"));
        assert_eq!((warned, mode(&dir, "f")), (vec![], expected), "{arguments}");
    }
}

#[test]
#[ignore = "needs root"]
fn no_secret_is_redirected_into_an_open_file_of_another_user() {
    let dir = Scratch::with_key("k");
    shell(&dir, &format!("touch f; chown {NOBODY} f; chmod 640 f")).bytes();
    for arguments in ["keygen -b 2048 >", "convert k -o /dev/fd/3 3>"] {
        let message = shell(&dir, &format!("rsakit {arguments} f")).fails(2);
        assert!(message.contains("other users can read it"), "{message}");
        assert_eq!((dir.read("f").len(), mode(&dir, "f")), (0, 0o640));
    }
    shell(&dir, "chmod 600 f; rsakit convert k > f").bytes();
}

#[test]
fn a_file_with_another_hard_link_is_not_rewritten_in_place() {
    let dir = Scratch::with_key("k");
    shell(&dir, "echo secret > m; chmod 600 k; ln k twin; ln m copy").bytes();
    let before = contents(&dir);
    for arguments in ["convert k --new-passphrase-file m -o k", "encrypt -k k.pub m -o m"] {
        let message = dir.rsakit(&format!("{arguments} --force")).fails(2);
        assert!(message.contains("another hard link") && contents(&dir) == before, "{message}");
    }
    // A new key is no rewriting of the old one, so a link made as a backup stays one.
    assert!(warnings(&dir, "rsakit keygen -b 2048 -o k --force").is_empty());
    assert_ne!(dir.read("k"), dir.read("twin"));
}

#[test]
#[cfg(target_os = "linux")]
fn the_command_can_dump_no_core() {
    use std::process::Stdio;

    // Root's processes look the same whether they are dumpable or not, so run as another user.
    let dir = Scratch::with_key("k");
    shell(&dir, "cp \"$0\" rsakit; chmod -R a+rX .").bytes();
    let mut command = dir.command("sh");
    if rustix::process::geteuid().is_root() {
        std::os::unix::process::CommandExt::uid(&mut command, NOBODY);
    }
    let script = "ulimit -c $(ulimit -Hc); exec ./rsakit sign -k /dev/fd/3 -o /dev/fd/4 3< k 4>&1";
    command.args(["-c", script]).stdin(Stdio::piped()).stdout(Stdio::null());
    let mut child = command.spawn().unwrap();
    // This is more than a pipe holds, so the command is at work when the write ends.
    std::io::Write::write_all(child.stdin.as_mut().unwrap(), &[0; 2 << 20]).unwrap();
    let limits = format!("/proc/{}/limits", child.id());
    let (owner, limits) =
        (fs::metadata(&limits).unwrap().uid(), fs::read_to_string(limits).unwrap());
    assert!(child.wait().unwrap().success());
    let limit = limits.split_once("Max core file size").unwrap().1.split_whitespace();
    assert_eq!((limit.take(2).collect(), owner), (vec!["0", "0"], 0));
}
