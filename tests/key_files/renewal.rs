//! Renewing with `--from`, and `check --valid-for`.

use serde_json::json;

use super::certificates::{NAMES, has};
use super::claims::Unsigned;
use super::*;

/// The subject and the names in the file `name`.
fn identity(scratch: &Scratch, name: &str) -> Value {
    let shown = inspect(scratch, name).remove(0);
    json!([shown["subject"], shown["names"]])
}

/// The usual folder, with the stored `site.crt` and `site.csr`.
fn with_stored() -> Scratch {
    let scratch = scratch();
    files("stored/certificates").into_iter().for_each(|(name, bytes)| scratch.write(&name, bytes));
    scratch
}

#[test]
fn the_subject_and_the_names_carry_over_to_a_new_key() {
    let scratch = with_stored();
    for command in ["request", "certificate"] {
        for old in ["site.crt", "site.csr"] {
            let renew = |more: &str| {
                scratch
                    .rsakit(&format!("{command} -k pkcs8.pem --from {old} -o new --force {more}"))
                    .text();
                identity(&scratch, "new")
            };
            assert_eq!(renew(""), json!(["CN=*.example.com", NAMES]));
            assert_eq!(inspect(&scratch, "new")[0]["fingerprints"]["ssh"], FINGERPRINT);
            let more = [&NAMES[..], &["new.example"]].concat();
            assert_eq!(
                renew("*.EXAMPLE.com new.example 192.0.2.1"),
                json!(["CN=*.example.com", more])
            );
            assert_eq!(renew("--subject O=New"), json!(["O=New", NAMES]));
        }
    }
    assert_eq!(
        scratch.rsakit("request -k other --from site.crt").bytes(),
        scratch.read("site.csr")
    );
}

#[test]
fn a_chain_gives_its_leaf_in_any_order_or_container() {
    let scratch = scratch();
    let chain = |names: &[&str]| names.iter().map(|name| bundled(name)).collect::<String>();
    scratch.write("up", chain(&["leaf.pem", "ca.pem", "root.pem"]));
    scratch.write("down", chain(&["root.pem", "ca.pem", "leaf.pem"]));
    scratch.write("gap", chain(&["root.pem", "leaf.pem"]));
    scratch.write("ec", chain(&["ca.pem", "ec-leaf.pem"]));
    scratch.write("locked", same("pbkdf2-aes256.pem") + &bundled("leaf.pem"));
    for old in
        ["up", "down", "gap", "ec", "locked", "chain.p7b", "chain.pfx --passphrase-file pass"]
    {
        scratch.rsakit(&format!("request -k other -o new --force --from {old}")).text();
        let subject = if old == "ec" { "CN=ec-leaf" } else { "CN=leaf" };
        assert_eq!(identity(&scratch, "new"), json!([subject, []]), "{old}");
    }
    scratch.write("two", chain(&["leaf.pem", "ec-leaf.pem", "ca.pem"]));
    scratch.write("damaged", bundled("leaf.pem").replacen("MII", "MIJ", 1) + &bundled("ca.pem"));
    for old in ["two", "damaged", "spki.pem", "pkcs8.pem"] {
        says(&scratch.rsakit(&format!("request -k other --from {old}")).fails(2), "--from needs");
    }
}

#[test]
fn odd_strings_and_other_kinds_of_name_are_copied_exactly() {
    let (scratch, mut old) = (scratch(), Unsigned::default());
    let upn = b"\x06\x0a\x2b\x06\x01\x04\x01\x82\x37\x14\x02\x03\xa0\x05\x0c\x03a@b";
    let email = b"\x2a\x86\x48\x86\xf7\x0d\x01\x09\x01";
    old.subject =
        Unsigned::name(&[(b"\x55\x04\x03", 0x1e, b"\0a\0.\0b"), (email, 0x16, b"nobody")]);
    old.names = vec![(0xa0, upn.to_vec())];
    scratch.write("old", old.der());
    let new = scratch.rsakit("certificate -k other --from old").text();
    assert!(has(&unarmour(&new), &old.subject) && has(&unarmour(&new), upn));
    assert!(has(&unarmour(&new), b"\x82\x03a.b"), "the CN joins the names");

    old.lists = 2;
    scratch.write("old", old.der());
    says(&scratch.rsakit("certificate -k other --from old").fails(2), "cannot be copied");
}

#[test]
fn in_place_a_lone_one_is_replaced_in_its_own_encoding() {
    let scratch = with_stored();
    for (command, name) in [("certificate", "site.crt"), ("request", "site.csr")] {
        let pem = String::from_utf8(scratch.read(name)).unwrap();
        let windows = format!(
            "\u{feff}{}\r\n",
            pem.replace('\n', "\r\n")
                .replace("N CERTIFICATE R", "N NEW CERTIFICATE R")
                .replace("D CERTIFICATE R", "D NEW CERTIFICATE R")
        );
        let wide = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for old in [unarmour(&pem), pem.into(), windows.into(), wide] {
            scratch.write("old", &old);
            let renew = format!("{command} -k pkcs8.pem --from old -o ./old");
            says(&scratch.rsakit(&renew).fails(2), "--force");
            scratch.rsakit(&format!("{renew} --force")).text();
            scratch.rsakit("match old pkcs8.pem").text();
            assert_eq!(identity(&scratch, "old"), json!(["CN=*.example.com", NAMES]));
            assert_eq!(scratch.read("old")[0] == 0x30, old[0] == 0x30);
        }
    }
}

#[test]
fn in_place_a_file_with_anything_else_is_refused() {
    let (scratch, leaf) = (scratch(), bundled("leaf.pem"));
    let olds: [(&str, Vec<u8>); 8] = [
        ("certificate", (leaf.clone() + &bundled("ca.pem")).into()),
        ("certificate", (same("pkcs8.pem") + &leaf).into()),
        ("certificate", format!("# renewed by Jo\n{leaf}").into()),
        ("certificate", [unarmour(&leaf), b"more".into()].concat()),
        ("certificate", scratch.read("bundle.p7b")),
        ("certificate", scratch.read("chain.pfx")),
        ("certificate", scratch.read("request.pem")),
        ("request", leaf.into()),
    ];
    for (command, old) in olds {
        scratch.write("old", &old);
        let line = format!(
            "{command} -k pbkdf2-aes256.pem --passphrase-file pass --from old -o old --force"
        );
        says(&scratch.rsakit(&line).fails(2), "not a lone");
        assert_eq!(scratch.read("old"), old);
    }
}

#[test]
fn in_place_what_a_new_certificate_would_not_be_is_refused() {
    let scratch = with_stored();
    let own = unarmour(str::from_utf8(&scratch.read("site.crt")).unwrap());
    let changed = |old: &[u8], new: &[u8]| {
        let at = own.windows(old.len()).position(|it| it == old).unwrap();
        [&own[..at], new, &own[at + old.len()..]].concat()
    };
    for (old, words) in [
        (Unsigned { signs_certificates: true, ..Unsigned::default() }.der(), "CA"),
        (bundled("root.pem").into(), "CA"),
        (Unsigned::default().der(), "self-signed"),
        // The usage of a TLS client becomes that for signing code.
        (changed(b"\x05\x05\x07\x03\x02", b"\x05\x05\x07\x03\x03"), "extended key usage"),
    ] {
        scratch.write("old", &old);
        says(&scratch.rsakit("certificate -k other --from old -o old --force").fails(2), words);
        assert_eq!(scratch.read("old"), old);
    }
}

#[test]
#[cfg(unix)]
fn the_cron_job_renews_only_when_it_is_due_and_is_otherwise_silent() {
    let manual = include_str!("../../docs/recipes.md").split("## Renewing from cron").nth(1);
    let job = manual.unwrap().split("```").nth(1).unwrap().strip_prefix("sh").unwrap();
    let scratch = Scratch::new();
    scratch.write("site.pem", same("pkcs8.pem"));
    scratch.write("passphrase.txt", PASSPHRASE);
    scratch.rsakit("certificate -k site.pem a.example ::1 --days 20 -o site.crt").text();
    let pfx = "--format pkcs12 --legacy --comment site --new-passphrase-file passphrase.txt";
    scratch.rsakit(&format!("convert site.pem --certificate site.crt {pfx} -o site.pfx")).text();
    let files = || ["site.crt", "site.pfx"].map(|name| scratch.read(name));
    let run_job = || {
        // The path has no program but rsakit.
        let (mut sh, path) = (scratch.command("/bin/sh"), Path::new(common::RSAKIT).parent());
        let run = common::run(sh.args(["-c", job]).env("PATH", path.unwrap()), b"");
        assert_eq!((run.status, &*run.stdout), (Some(0), &b""[..]));
        (files(), run.stderr)
    };
    let (old, renewed) = (files(), run_job().0);
    assert!(old[0] != renewed[0] && run_job() == (renewed, String::new()));
    let shown = inspect(&scratch, "site.crt site.pfx --passphrase-file passphrase.txt");
    assert_eq!(shown[0]["names"], json!(["a.example", "::1"]));
    assert_eq!(
        [&shown[0]["thumbprints"], &json!("site")],
        [&shown[2]["thumbprints"], &shown[1]["comment"]]
    );
    says(shown[1]["protection"].as_str().unwrap(), "3DES");

    // A run that failed halfway is made good by the next.
    scratch.write("site.pfx", &old[1]);
    let stale = files();
    std::fs::remove_file(scratch.path("passphrase.txt")).unwrap();
    says(&shell(&scratch, &format!("! ({job}) 2>&1")), "passphrase.txt");
    assert!(files() == stale);
    scratch.write("passphrase.txt", PASSPHRASE);
    let mended = run_job().0;
    assert!(mended[0] == stale[0] && mended[1] != stale[1]);
}

#[test]
fn check_notes_a_certificate_that_is_not_valid_now() {
    let scratch = Scratch::new();
    for (dates, words, status) in [
        (["000101000000Z", "99991231235959Z"], "", 0),
        (["500101000000Z", "010203040506Z"], "expired on 2001-02-03T04:05:06Z", 1),
        (["90000101000000Z", "99991231235959Z"], "is not valid until 9000-01-01T00:00:00Z", 1),
        (["000101000000Z", "never"], "has a date that cannot be read", 1),
    ] {
        scratch.write("crt", Unsigned { dates, ..Unsigned::default() }.der());
        let noted = scratch.rsakit("check --quiet crt").text();
        let expected = format!("crt: note: the certificate of CN=s {words}\n");
        assert_eq!(noted, if status == 0 { "" } else { &expected });
        let run = scratch.rsakit("check --quiet crt --valid-for 0");
        assert_eq!((run.status, &*run.stderr), (Some(status), ""));
        assert_eq!(run.stdout, noted.replace("note", "invalid").as_bytes());
    }
}

#[test]
fn valid_for_looks_that_many_days_ahead() {
    let scratch = scratch();
    scratch.rsakit("certificate -k other a.example --days 30 -o crt").text();
    scratch.rsakit("convert other --format pkcs12 --certificate crt -o pfx").text();
    for file in ["crt", "pfx", "other crt"] {
        for (days, status) in [("29", 0), ("30", 1), ("2^63", 1)] {
            let run = scratch.rsakit(&format!("check {file} --valid-for {days}"));
            assert_eq!(run.status, Some(status), "{file} {days}");
            assert_eq!(has(&run.stdout, b"expires on"), status == 1);
        }
    }
    for file in ["other", "request.pem", "openssh-cert.pub"] {
        let run = scratch.rsakit(&format!("check {file} --valid-for 1"));
        assert!(run.status == Some(2) && run.stderr.contains("no X.509 certificate"));
    }
}

#[test]
fn valid_for_counts_a_leaf_whose_key_is_not_rsa() {
    let (scratch, dates) = (Scratch::new(), ["000101000000Z", "010101000000Z"]);
    let key = b"\x30\x0b\x30\x05\x06\x03\x2b\x65\x70\x03\x02\x00\x01".into();
    let leaf = Unsigned { dates, key, ..Unsigned::default() };
    scratch.write("chain", [leaf.der(), Unsigned::default().der()].concat());
    let run = scratch.rsakit("check chain --valid-for 1");
    assert!(run.status == Some(1) && has(&run.stdout, b"expired on 2001"), "{}", run.stderr);
}

#[test]
fn valid_for_passes_over_no_certificate_in_a_folder() {
    let scratch = Scratch::new();
    scratch.write("rsa", Unsigned::default().der());
    scratch.write("ec", bundled("ec-leaf.pem"));
    scratch.rsakit("check .").bytes();
    let run = scratch.rsakit("check . --valid-for 1");
    assert!(run.status == Some(2) && run.stderr.contains("cannot answer"), "{}", run.stderr);
}
