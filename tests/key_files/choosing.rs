//! Files of several things: chains, certificates beside keys, and `--select`.

use rsakit::PublicKey;
use serde_json::json;

use super::*;

fn joined(names: &[&str]) -> String {
    names.iter().map(|name| bundled(&format!("{name}.pem"))).collect()
}

fn x5c(name: &str) -> String {
    BASE64_STANDARD.encode(unarmour(&bundled(name)))
}

#[test]
fn a_chain_in_any_order_means_its_leaf() {
    for order in [
        &["leaf", "ca", "root"][..],
        &["root", "ca", "leaf"],
        &["ca", "leaf", "root"],
        &["ca", "leaf", "leaf", "ca"],
        &["ec-leaf", "leaf", "ca"],
    ] {
        assert_eq!(joined(order).parse::<PublicKey>().unwrap().ssh_fingerprint(), FINGERPRINT);
    }
    assert_eq!(open(joined(&["root", "ca"])).unwrap().subject().unwrap(), "CN=ca");
    // Neither issued the other.
    says(&open(joined(&["leaf", "root"])).unwrap_err().to_string(), "\"CN=root\"");
}

#[test]
fn a_ca_never_stands_in_for_a_leaf_that_cannot_be_used() {
    let (scratch, leaf) = (scratch(), bundled("leaf.pem"));
    for (file, why) in [
        (joined(&["ec-leaf", "ca", "root"]), "EC"),
        (joined(&["root", "ca", "ec-leaf"]), "EC"),
        (joined(&["ec-leaf", "root"]), "EC"),
        (foreign("refused/p256.pem") + &bundled("ca.pem"), "EC"),
        (format!("{}\n{}", &leaf[..500], bundled("ca.pem")), "cut short"),
    ] {
        scratch.write("chain", file);
        for command in ["pubkey chain", "pubkey chain --format jwks", "encrypt -m hi -k chain"] {
            let error = scratch.rsakit(command).fails(2);
            says(&error, why);
            says(&error, "--select");
        }
        let which = if why == "EC" { "1" } else { "CN=ca" };
        scratch.rsakit(&format!("pubkey chain --select {which}")).bytes();
    }
}

#[test]
fn a_certificate_for_another_key_is_pointed_out() {
    let scratch = scratch();
    let other = String::from_utf8(scratch.read("other")).unwrap();
    for (key, rest) in [(&other, &["leaf", "ca"][..]), (&same("pkcs8.pem"), &["ec-leaf"])] {
        scratch.write("key", key);
        scratch.write("both", key.clone() + &joined(rest));
        let run = scratch.rsakit("match key both");
        assert_eq!(run.status, Some(1));
        says(str::from_utf8(&run.stdout).unwrap(), "the certificate on line 29 is for another key");
        says(&scratch.rsakit("sign -m m -k both").stderr, "is for another key");
    }
    scratch.write("both", same("pkcs8.pem") + &joined(&["leaf", "root"]));
    assert_eq!(scratch.rsakit("match both spki.pem").status, Some(0));
}

#[test]
fn a_jwk_is_held_to_its_certificate() {
    let scratch = scratch();
    let only = json!({"kty": "RSA", "x5c": [x5c("leaf.pem"), x5c("ca.pem")]});
    assert_eq!(open(only.to_string()).unwrap().public_key().unwrap(), *key().public_key());
    for (name, status) in [("leaf.pem", 0), ("ca.pem", 1), ("ec-leaf.pem", 1)] {
        let mut jwk = jwk();
        jwk["x5c"] = json!([x5c(name)]);
        scratch.write("jwk", jwk.to_string());
        for command in ["check jwk", "match jwk spki.pem"] {
            let run = scratch.rsakit(command);
            assert_eq!(run.status, Some(status), "{name}");
            assert_eq!(str::from_utf8(&run.stdout).unwrap().contains("x5c"), status == 1);
        }
    }
}

#[test]
fn select_takes_a_position_a_name_or_any_fingerprint() {
    let scratch = scratch();
    let mut labelled = jwk();
    labelled["kid"] = "-k".into();
    let other = String::from_utf8(scratch.read("other")).unwrap();
    let line = same("openssh.pub").replace("test key", "me@host");
    scratch.write("all", [other, line, labelled.to_string(), bundled("leaf.pem")].concat());
    let shown = inspect(&scratch, "pkcs8.pem").remove(0);
    let prints = shown["fingerprints"].as_object().unwrap().values().map(|it| it.as_str().unwrap());
    assert_eq!(prints.len(), 6);
    for which in prints.chain(["-k", "me@host", "CN=leaf"]) {
        assert_eq!(
            scratch.rsakit(&format!("pubkey all --select {which}")).text(),
            same("spki.pem")
        );
    }
    scratch.rsakit(&format!("sign -m m -k all --select {FINGERPRINT}")).bytes();
    scratch.rsakit("match all spki.pem --select -k").bytes();
    assert_eq!(inspect(&scratch, "all --select -k")[0]["kid"], "-k");
    assert_eq!(scratch.rsakit("check all --select me@host").text().matches(": ok").count(), 1);
    says(&scratch.rsakit("sign -m m -k all --select me@host").fails(2), "a private one is needed");
    for which in ["1", "nobody"] {
        says(&scratch.rsakit(&format!("pubkey all --select {which}")).fails(2), "\"me@host\"");
    }
    scratch.write("two", [scratch.read("other"), scratch.read("openssh.pub")].concat());
    assert_eq!(scratch.rsakit("pubkey two --select 2").text(), same("spki.pem"));
    for which in ["0", "3"] {
        says(&scratch.rsakit(&format!("pubkey two --select {which}")).fails(2), "fits no key");
    }

    labelled["kid"] = "1".into();
    scratch.write("clash", [scratch.read("other"), labelled.to_string().into()].concat());
    assert_eq!(scratch.rsakit("pubkey clash --select 1").text(), same("spki.pem"));
    says(&scratch.rsakit("pubkey clash --select 2").fails(2), "a number is no position here");
}

#[test]
fn commands_take_a_pipe_several_files_and_folders() {
    let scratch = scratch();
    for command in ["pubkey", "convert", "inspect"] {
        let piped = scratch.run(common::RSAKIT, command, &scratch.read("other")).bytes();
        assert_eq!(piped, scratch.rsakit(&format!("{command} other")).bytes());
    }
    let files: Vec<_> =
        inspect(&scratch, "other spki.pem").iter().map(|it| it["file"].clone()).collect();
    assert_eq!(files, ["other", "spki.pem"]);
    let run = scratch.rsakit("inspect missing spki.pem");
    assert!(run.status == Some(2) && str::from_utf8(&run.stdout).unwrap().contains(FINGERPRINT));

    std::fs::create_dir_all(scratch.path("keys/empty")).unwrap();
    std::fs::create_dir_all(scratch.path("keys/deep")).unwrap();
    for (to, from) in
        [("a", "other"), ("deep/b", "leaf.pem"), ("ec", "p256.pem"), ("notes", "pass")]
    {
        scratch.write(&format!("keys/{to}"), scratch.read(from));
    }
    let run = scratch.rsakit("check keys");
    says(&run.stderr, "no RSA key: 2");
    assert_eq!(run.text().matches(": ok: ").count(), 2);
    says(&scratch.rsakit("check keys/empty").fails(2), "no RSA key");
    scratch.write("keys/cut", &scratch.read("other")[..900]);
    assert_eq!(scratch.rsakit("check keys").status, Some(2));
}
