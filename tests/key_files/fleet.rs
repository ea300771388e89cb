//! A folder of many keys: naming them, numbering on, listing them and checking them.

use super::*;

const KEYGEN: &str = "keygen -b 512 --allow-weak --out-dir d";

#[test]
fn a_pattern_numbers_the_files_the_comments_and_the_kids() {
    let scratch = Scratch::new();
    let flags = "--name id{n:3}0 --format openssh --comment unit-{n}@{site}";
    scratch.rsakit(&format!("{KEYGEN} {flags} --count 2 --start 9")).bytes();
    says(&scratch.rsakit(&format!("{KEYGEN} {flags} --count 9 --start 5")).fails(2), "exists");
    scratch
        .rsakit(&format!(
            "{KEYGEN} --name {{n}}.jwk --format jwk --kid k{{n:2}} --count 2 --start 0"
        ))
        .bytes();
    scratch.rsakit(&format!("{KEYGEN} --format openssh --comment {{n}} --start 11")).bytes();
    let private = inspect(&scratch, "d").into_iter().filter(|key| key["private"] == true);
    let found = private.map(|key| {
        let text = |name: &str| key[name].as_str().unwrap_or_default().to_owned();
        format!("{} {}{}", &text("file")[2..], text("comment"), text("kid"))
    });
    let expected =
        ["0.jwk k00", "1.jwk k01", "id0090 unit-9@{site}", "id0100 unit-10@{site}", "key-11 11"];
    assert_eq!(found.collect::<Vec<_>>(), expected);
    assert_eq!(scratch.list("d").len(), 10);
}

#[test]
fn a_bad_pattern_is_refused_before_any_work() {
    let scratch = Scratch::new();
    for (flags, words) in [
        ("--name key.pem", "the same file"),
        ("--name ../{n}", "no folder"),
        ("--name /{n}", "no folder"),
        ("--name {n}/", "no folder"),
        ("--name {n}/key", "no folder"),
        (&format!("--name {}{{n}} --start 9", "x".repeat(250)), "too long"),
        ("--name {i}", "a brace"),
        ("--name {n:21}", "a brace"),
        ("--name {n} --format jwk --kid same", "names one key"),
        ("--start 18446744073709551615", "2^64"),
    ] {
        says(&scratch.rsakit(&format!("{KEYGEN} --count 2 {flags}")).fails(2), words);
    }
    says(&scratch.rsakit("keygen --name {n}").fails(2), "--out-dir");
    says(&scratch.rsakit("keygen --start 2 -o key").fails(2), "--start");
    assert_eq!(scratch.list("."), [""; 0]);
}

#[test]
fn numbers_that_an_earlier_lot_took_are_refused() {
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.path("d")).unwrap();
    scratch.write("d/key-001.pem", "");
    says(
        &scratch.rsakit(&format!("{KEYGEN} --count 10")).fails(2),
        "already taken in d, as by key-001.pem",
    );
    assert_eq!(scratch.list("d").len(), 1);
    scratch.rsakit(&format!("{KEYGEN} --start 2")).bytes();
}

/// Writes a file that only its owner may read.
fn write_private(scratch: &Scratch, name: &str, bytes: impl AsRef<[u8]>) {
    scratch.write(name, bytes);
    #[cfg(unix)]
    std::fs::set_permissions(
        scratch.path(name),
        std::os::unix::fs::PermissionsExt::from_mode(0o600),
    )
    .unwrap();
}

#[test]
fn check_tells_a_real_duplicate_from_a_public_half() {
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.path("d")).unwrap();
    write_private(&scratch, "d/a", same("pkcs8.pem"));
    scratch.write("d/a.pub", same("spki.pem"));
    assert_eq!(scratch.rsakit("check d").text().lines().count(), 2);
    for arguments in ["d", "d --json", "d/a.pub d/a"] {
        let run = scratch.rsakit(&format!("check --quiet {arguments}"));
        assert_eq!(run.stderr, "checked 2 keys: 2 ok (0 with notes), 0 weak, 0 invalid\n");
        assert_eq!(run.text(), "");
    }
    assert_eq!(scratch.rsakit("check d/a").stderr, "");

    write_private(&scratch, "d/b", same("pkcs1.pem"));
    scratch.write("d/c", "n = 3233\ne = 17\n");
    let run = scratch.rsakit("check --quiet d");
    assert_eq!(
        (run.status, &*run.stderr),
        (Some(1), "checked 4 keys: 3 ok (1 with notes), 1 weak, 0 invalid\n")
    );
    let text = String::from_utf8(run.stdout).unwrap().replace('\\', "/");
    assert!(
        text.starts_with("d/b: note: the same key was given before (d/a)\nd/c: weak"),
        "{text}"
    );
}

#[test]
fn check_finds_two_files_that_are_no_pair() {
    let scratch = scratch();
    std::fs::create_dir(scratch.path("d")).unwrap();
    scratch.write("empty", "");
    scratch.rsakit("pubkey other -o other.pub").bytes();
    for (private, public, finding) in [
        ("pkcs8.pem", "openssh.pub", ""),
        ("leaf.pem", "spki.pem", ""),
        (
            "empty",
            "spki.pem",
            "d/a.pub: invalid: this public key is there, but d/a holds no RSA key",
        ),
        ("p256.pem", "spki.pem", "d/a holds no RSA key"),
        ("spki.pem", "spki.pem", "d/a holds no private key"),
        ("pkcs8.pem", "other.pub", "d/a.pub: invalid: this is not the public half of d/a"),
        ("pkcs8.pem", "empty", "d/a: invalid: d/a.pub holds no RSA key"),
    ] {
        write_private(&scratch, "d/a", scratch.read(private));
        scratch.write("d/a.pub", scratch.read(public));
        let run = scratch.rsakit("check --quiet d");
        assert_eq!(run.status, Some(i32::from(!finding.is_empty())), "{private} {public}");
        says(&String::from_utf8(run.stdout).unwrap().replace('\\', "/"), finding);
    }
    let object: Value = serde_json::from_slice(&scratch.rsakit("check --json d").stdout).unwrap();
    assert_eq!((&object["sound"], &object["findings"][0]["kind"]), (&false.into(), &"pair".into()));
}

#[test]
fn a_manifest_in_the_folder_is_passed_over() {
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.path("d")).unwrap();
    scratch.write("d/a", same("spki.pem"));
    for flags in ["", "--hex"] {
        // One fingerprint in 4096 starts as the hex of a key does.
        let manifest = scratch.rsakit(&format!("inspect --json {flags} d/a d/a")).text();
        scratch.write("d/manifest", manifest.replace("\"spki\":\"", "\"spki\":\"3082"));
        let run = scratch.rsakit("check --quiet d");
        says(&run.stderr, "hold no RSA key: 1");
        assert_eq!(run.text(), "");
    }
    says(&scratch.rsakit("check d/manifest").fails(2), "rsakit inspect");
}

#[test]
#[cfg(unix)]
fn check_notes_a_private_key_that_others_can_read() {
    use std::os::unix::fs::PermissionsExt;
    let scratch = scratch();
    for (name, mode, is_noted) in [
        ("pkcs8.pem", 0o640, true),
        ("pkcs8.pem", 0o604, true),
        ("pkcs8.pem", 0o400, false),
        ("spki.pem", 0o644, false),
    ] {
        std::fs::set_permissions(scratch.path(name), PermissionsExt::from_mode(mode)).unwrap();
        let text = scratch.rsakit(&format!("check --json {name}")).text();
        assert_eq!(text.contains(r#""kind":"permissions""#), is_noted, "{text}");
    }
}

#[test]
fn a_folder_may_hold_other_files_but_none_too_large_to_read() {
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.path("d")).unwrap();
    scratch.write("d/notes", "no key here");
    says(&scratch.rsakit("inspect d").fails(2), "no RSA key");
    scratch.write("d/a", same("spki.pem"));
    assert_eq!(inspect(&scratch, "d").len(), 1);
    std::fs::File::create(scratch.path("d/large")).unwrap().set_len((64 << 20) + 1).unwrap();
    for command in ["check d", "inspect d"] {
        let run = scratch.rsakit(command);
        assert!(run.status == Some(2) && !run.stdout.is_empty());
        says(&run.stderr, "large: the file is past the limit of 64 MiB");
    }
}
