//! The manual's recipes, and the commands in the hints about key files, as they are printed.

use super::*;

#[test]
#[ignore = "needs openssl and node"]
fn every_recipe_runs_and_makes_what_it_says() {
    let (scratch, manual) = (Scratch::new(), include_str!("../../docs/recipes.md"));
    let blocks = manual.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    scratch.write("passphrase.txt", "a long passphrase\n");
    let mut sets = Vec::new();
    for block in blocks {
        let output = shell(&scratch, block);
        assert!(output.is_empty() || !block.contains("--quiet"), "{output}");
        if block.contains("-o jwks.json") {
            scratch.write(&format!("set{}", sets.len()), scratch.read("jwks.json"));
            sets.push(Vec::from_iter(
                inspect(&scratch, "jwks.json").iter().map(|key| key["kid"].clone()),
            ));
        }
    }
    assert_eq!(sets, [&["first"][..], &["first", "second"], &["second"]]);
    shell(&scratch, "rsakit match jwks.json next.pem");

    let manifest = String::from_utf8(scratch.read("manifest.jsonl")).unwrap();
    assert_eq!((manifest.lines().count(), scratch.list("fleet").len()), (120, 240));
    let last: Value = manifest.lines().last().unwrap().parse().unwrap();
    assert_eq!(
        [&last["file"], &last["comment"]],
        ["fleet/device-0120.pub", "device-0120@example.com"]
    );
    assert_eq!(
        last["fingerprints"]["ssh"],
        inspect(&scratch, "fleet/device-0120")[0]["fingerprints"]["ssh"]
    );

    let verify = r#"const [head, body, signature] = fs.readFileSync("token.jwt", "utf8").trim().split(".");
        const kid = JSON.parse(Buffer.from(head, "base64url")).kid;
        const key = JSON.parse(fs.readFileSync("set1")).keys.find(key => key.kid == kid);
        console.log(crypto.verify("sha256", Buffer.from(head + "." + body), {key, format: "jwk"}, Buffer.from(signature, "base64url")))"#;
    assert_eq!(shell(&scratch, &format!("node -e '{verify}'")), "true\n");

    shell(&scratch, "rsakit match dkim.pem dkim.txt && openssl req -in site.csr -verify -noout");
    let record = String::from_utf8(scratch.read("dkim.txt")).unwrap();
    assert!(record.split('"').all(|string| string.len() <= 255));
    let all = "site.pem site.csr site.crt site.pfx old.pfx key.pem chain.pem site.xml site.p8";
    shell(&scratch, &format!("rsakit match {all} --passphrase-file passphrase.txt"));
}

#[test]
#[ignore = "needs openssl, ssh-keygen, puttygen, keytool and setsid"]
fn each_hint_turns_its_file_into_one_that_is_read() {
    let scratch = scratch();
    shell(
        &scratch,
        "openssl rsa -in pkcs8.pem -outform MSBLOB -out private.blob
        openssl rsa -in pkcs8.pem -outform PVK -pvk-none -out key.pvk
        puttygen ppk3.ppk -O private-sshcom -o tectia
        keytool -importkeystore -srckeystore chain.pfx -srcstorepass:file pass -destkeystore store.jks -deststoretype JKS -deststorepass:file pass",
    );
    for name in "public.blob private.blob key.pvk tectia store.jks legacy-camellia.pem pbkdf2-camellia.pem openssh-chacha".split(' ') {
        scratch.write("FILE", scratch.read(name));
        let error = scratch.rsakit("inspect FILE").fails(2);
        let command = error.split('`').nth(1).unwrap_or_else(|| panic!("{error}"));
        // Without a terminal, each of these programs takes its passphrases from standard input.
        scratch.write("typed", "open sesame\n".repeat(4));
        shell(&scratch, &format!("rm -f NEW; chmod 600 FILE; env -u DISPLAY setsid -w {command} <typed"));
        let result = if command.contains("NEW") { "NEW" } else { "FILE" };
        assert_eq!(open(scratch.read(result)).unwrap().private_key().is_ok(), name != "public.blob");
        shell(&scratch, &format!("rsakit match spki.pem {result} --passphrase-file pass"));
    }
}
