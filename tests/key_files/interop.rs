//! Keys in both directions, against `openssl`, `ssh-keygen` and Node's `crypto`.

use super::*;

#[track_caller]
fn agree(scratch: &Scratch, ours: &str, theirs: &str) {
    let output = shell(scratch, ours);
    assert!(!output.is_empty());
    assert_eq!(output, shell(scratch, theirs), "{ours} and {theirs}");
}

fn with_passphrase() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("pass", "pässword with spaces\n");
    scratch
}

#[test]
#[ignore = "needs openssl"]
fn openssl_reads_what_rsakit_writes() {
    let scratch = with_passphrase();
    for format in ["pkcs8", "pkcs1", "pkcs8 --new-passphrase-file pass"] {
        for (der, form) in [("", "PEM"), ("--der", "DER")] {
            shell(&scratch, &format!("rsakit keygen -b 2049 -o k --force --format {format} {der}"));
            let theirs = format!("openssl pkey -in k -inform {form} -passin file:pass");
            says(&shell(&scratch, &format!("{theirs} -check -noout")), "is valid");
            agree(&scratch, "rsakit convert k --passphrase-file pass --no-protect", &theirs);
            let kind = if format == "pkcs1" { "-RSAPublicKey_in" } else { "-pubin" };
            let public = format!("openssl rsa {kind} -in k.pub -inform {form} -pubout");
            agree(&scratch, "rsakit pubkey k --passphrase-file pass", &public);
        }
    }
}

#[test]
#[ignore = "needs openssl"]
fn rsakit_reads_what_openssl_writes() {
    let scratch = with_passphrase();
    for settings in [
        "RSA -pkeyopt rsa_keygen_bits:1031 -pkeyopt rsa_keygen_pubexp:3",
        "RSA -pkeyopt rsa_keygen_primes:3 -pkeyopt rsa_keygen_pubexp:0x10000000000000001",
        "RSA-PSS -pkeyopt rsa_pss_keygen_md:sha256 -pkeyopt rsa_pss_keygen_saltlen:32",
    ] {
        shell(&scratch, &format!("openssl genpkey -algorithm {settings} -out k"));
        for writer in [
            "pkey -text",
            "pkey -aes128",
            "pkcs8 -topk8 -v2 des3",
            "pkcs8 -topk8 -scrypt -outform DER",
            "pkcs8 -topk8 -v2 aes256 -v2prf hmacWithSHA384",
        ] {
            shell(&scratch, &format!("openssl {writer} -in k -passout file:pass -out written"));
            agree(&scratch, "rsakit convert written --passphrase-file pass --no-protect", "cat k");
        }
        for writer in ["-text", "-outform DER", "-x509 -text", "-x509 -outform DER"] {
            let ours = format!("openssl req -new -key k -subj /CN=a {writer} | rsakit pubkey -");
            agree(&scratch, &ours, "openssl pkey -in k -pubout");
        }
        let hash = shell(&scratch, "openssl pkey -in k -pubout -outform DER | openssl sha256 -r");
        assert_eq!(inspect(&scratch, "k")[0]["fingerprints"]["spki"], hash[..64]);
    }
}

#[test]
#[ignore = "needs ssh-keygen"]
fn ssh_keygen_reads_and_signs_with_what_rsakit_writes() {
    let scratch = with_passphrase();
    for (flags, passphrase) in [("", "''"), ("--new-passphrase-file pass", "\"$(cat pass)\"")] {
        let keygen = format!("rsakit keygen -o k --force --format openssh --comment 'a b' {flags}");
        shell(&scratch, &keygen);
        agree(&scratch, "cat k.pub", &format!("ssh-keygen -y -P {passphrase} -f k"));
        let fingerprint = inspect(&scratch, "k").remove(0)["fingerprints"]["ssh"].take();
        says(&shell(&scratch, "ssh-keygen -l -f k.pub"), fingerprint.as_str().unwrap());
        shell(&scratch, &format!("ssh-keygen -p -P {passphrase} -N '' -f k"));
        shell(&scratch, "ssh-keygen -Y sign -n test -f k <pass >sig");
        shell(&scratch, "ssh-keygen -Y check-novalidate -n test -s sig <pass");
    }
}

#[test]
#[ignore = "needs ssh-keygen"]
fn rsakit_reads_what_ssh_keygen_writes() {
    for format in ["RFC4716", "PEM", "PKCS8"] {
        let scratch = with_passphrase();
        shell(
            &scratch,
            &format!("ssh-keygen -t rsa -b 2048 -m {format} -N \"$(cat pass)\" -C c -f k"),
        );
        let ours = "rsakit pubkey --format openssh --comment c --passphrase-file pass";
        agree(&scratch, &format!("{ours} k"), "cat k.pub");
        agree(&scratch, &format!("ssh-keygen -e -m {format} -f k.pub | {ours} -"), "cat k.pub");
        shell(&scratch, "ssh-keygen -t ed25519 -N '' -f ca && ssh-keygen -s ca -I a -n b,c k.pub");
        agree(&scratch, &format!("{ours} k-cert.pub"), "cat k.pub");
    }
}

#[test]
#[ignore = "needs node"]
fn node_and_rsakit_read_each_others_jwks() {
    let scratch = Scratch::new();
    let node = |script: &str| format!("node -e 'process.stdout.write({script})'");
    let load = |kind: &str| {
        format!(r#"crypto.create{kind}Key({{key: JSON.parse(fs.readFileSync(0)), format: "jwk"}})"#)
    };
    for bits in [2048, 2049, 3071] {
        shell(&scratch, &format!("rsakit keygen -b {bits} --format jwk -o k --force"));
        for (kind, form, file) in [("Private", "pkcs8", "k"), ("Public", "spki", "k.pub")] {
            let pem = node(&format!(r#"{}.export({{type: "{form}", format: "pem"}})"#, load(kind)));
            agree(&scratch, &format!("rsakit convert {file}"), &format!("{pem} <{file}"));
        }
    }
    let pair = r#"crypto.generateKeyPairSync("rsa", {modulusLength: 2048})"#;
    let make = node(&format!(r#"JSON.stringify({pair}.privateKey.export({{format: "jwk"}}))"#));
    let theirs: Value = serde_json::from_str(&shell(&scratch, &format!("{make} | tee k"))).unwrap();
    let ours = shell(&scratch, "rsakit convert k | rsakit convert - --format jwk");
    assert_eq!(serde_json::from_str::<Value>(&ours).unwrap(), theirs);

    let members = r#"JSON.stringify(JSON.parse(fs.readFileSync(0)), ["e", "kty", "n"])"#;
    let hash =
        node(&format!(r#"crypto.createHash("sha256").update({members}).digest("base64url")"#));
    assert_eq!(
        inspect(&scratch, "k")[0]["fingerprints"]["jwk"],
        shell(&scratch, &format!("{hash} <k"))
    );
}

#[test]
#[ignore = "needs openssl, keytool and certtool"]
fn other_tools_open_the_pkcs12_that_rsakit_writes() {
    let scratch = scratch();
    let convert =
        "rsakit convert pkcs8.pem --format pkcs12 --certificate chain.p7b --comment site --force";
    for passphrase in ["", "pä€", "open sesame"] {
        scratch.write("new", format!("{passphrase}\n"));
        let flag = if passphrase.is_empty() { "" } else { "--new-passphrase-file new" };
        shell(&scratch, &format!("{convert} -o out {flag}"));
        let theirs = "openssl pkcs12 -in out -passin file:new";
        agree(&scratch, &format!("{theirs} -nocerts -noenc | openssl pkey"), "cat pkcs8.pem");
        agree(
            &scratch,
            &format!("{theirs} -nokeys | sed -n /BEGIN/,/END/p"),
            "cat leaf.pem ca.pem root.pem",
        );
    }
    let listing = shell(&scratch, "keytool -list -v -keystore out -storepass:file new");
    ["Alias name: site", "PrivateKeyEntry", "chain length: 3"]
        .iter()
        .for_each(|it| says(&listing, it));
    agree(
        &scratch,
        "keytool -certreq -alias site -keystore out -storepass:file new | rsakit pubkey",
        "cat spki.pem",
    );
    says(
        &shell(&scratch, "certtool --p12-info --inder --infile out --password 'open sesame'"),
        "site",
    );
}

#[test]
#[ignore = "needs puttygen"]
fn puttygen_opens_the_protected_key_that_rsakit_writes() {
    let scratch = with_passphrase();
    shell(
        &scratch,
        "rsakit keygen -b 2049 --format ppk --comment 'a b' --new-passphrase-file pass -o k",
    );
    let theirs =
        "puttygen k --old-passphrase pass --new-passphrase /dev/null -P -o plain; cat plain";
    agree(&scratch, "rsakit convert k --format ppk --passphrase-file pass --no-protect", theirs);
    agree(&scratch, "cat k.pub", "puttygen k -L");
}
