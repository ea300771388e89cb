//! `request` and `certificate`.

use rsakit::Hash;
use rsakit::scheme::Signing;
use serde_json::json;
use x509_cert::Certificate;
use x509_cert::der::{Decode, Encode};
use x509_cert::request::CertReq;

use super::*;

pub(super) const NAMES: [&str; 5] =
    ["*.example.com", "xn--bcher-kva.example", "192.0.2.1", "2001:db8::1", "a+b@example.com"];

/// The start of the extension for the names, if it is critical.
const CRITICAL_NAMES: &[u8] = b"\x06\x03\x55\x1d\x11\x01\x01\xff";

fn run(scratch: &Scratch, command: &str, arguments: &[&str]) -> common::Run {
    common::run(scratch.command(common::RSAKIT).args(command.split(' ')).args(arguments), b"")
}

/// The DER that `command` writes, and what `inspect` says of it.
fn made(scratch: &Scratch, command: &str, arguments: &[&str]) -> (Vec<u8>, Value) {
    let pem = run(scratch, &format!("{command} -k pkcs8.pem"), arguments).text();
    scratch.write("made", &pem);
    (unarmour(&pem), inspect(scratch, "made").remove(0))
}

pub(super) fn has(bytes: &[u8], part: &[u8]) -> bool {
    bytes.windows(part.len()).any(|window| window == part)
}

#[test]
fn both_are_signed_by_their_key_and_have_the_names_in_order() {
    let scratch = scratch();
    let [request, certificate] = ["request", "certificate"].map(|command| {
        let (bytes, shown) = made(&scratch, command, &NAMES);
        assert_eq!(
            [&shown["subject"], &shown["fingerprints"]["ssh"]],
            ["CN=*.example.com", FINGERPRINT]
        );
        assert_eq!(shown["names"], json!(NAMES));
        assert!(!has(&bytes, CRITICAL_NAMES));
        bytes
    });
    let (request, certificate) =
        (CertReq::from_der(&request).unwrap(), Certificate::from_der(&certificate).unwrap());
    for (body, signature) in [
        (request.info.to_der(), &request.signature),
        (certificate.tbs_certificate().to_der(), certificate.signature()),
    ] {
        key()
            .public_key()
            .verify_with(Signing::Pkcs1(Hash::Sha256), &body.unwrap(), signature.raw_bytes())
            .unwrap();
    }
}

#[test]
fn a_certificate_starts_five_minutes_ago_and_lasts_for_its_days() {
    let now = || std::time::UNIX_EPOCH.elapsed().unwrap().as_secs();
    for (arguments, days) in [(&["a"][..], 365), (&["a", "--days", "36500"], 36500)] {
        let before = now();
        let certificate =
            Certificate::from_der(&made(&scratch(), "certificate", arguments).0).unwrap();
        let validity = certificate.tbs_certificate().validity();
        let length = validity.not_after.to_unix_duration() - validity.not_before.to_unix_duration();
        assert_eq!(length.as_secs(), days * 86_400);
        assert!(
            (before..=now()).contains(&(validity.not_before.to_unix_duration().as_secs() + 300))
        );
        let is_short = matches!(validity.not_after, x509_cert::time::Time::UtcTime(_));
        assert_eq!(is_short, validity.not_after.to_date_time().year() < 2050);
    }
}

#[test]
fn both_spellings_of_a_subject_give_the_same_request() {
    let scratch = scratch();
    for (subject, others) in [
        ("CN=x,O=Example,C=DE", ["/C=DE/O=Example/CN=x/", "cn = x , o = Example, c=de"]),
        (r"CN=a/b,O=A\, Inc.", [r"/O=A, Inc./CN=a\/b", r"CN=a/b,O=A\2c Inc."]),
        (r"CN=Zoë \+ 李\\,O=x", [r"/O=x/CN=Zoë \+ 李\\", r"CN=Zo\C3\AB \+ 李\5c,O=x"]),
        (r"CN=\#0c0141", ["/CN=#0c0141", "CN=#0c0141"]),
        ("organizationIdentifier=X", ["/organizationIdentifier=X", "2.5.4.97=X"]),
        (
            "EMAIL=a@b.example,ST=x",
            ["/S=x/E=a@b.example", "emailAddress=a@b.example,stateOrProvinceName=x"],
        ),
        ("UID=u,STREET=s,GN=g", ["/GN=g/streetAddress=s/userId=u", "uid=u,street=s,givenName=g"]),
        (r#"CN=\ \"a=b\"\;"#, [r#"/CN=\ "a=b"; "#, r"2.5.4.3=\20\22a=b\22\3b"]),
        ("CN=a+O=b", ["/O=b+CN=a", "O=b + CN=a"]),
    ] {
        let (bytes, shown) = made(&scratch, "request", &["--subject", subject]);
        assert_eq!((&shown["subject"], &shown["names"]), (&json!(subject), &json!([])));
        for other in others {
            assert_eq!(made(&scratch, "request", &["--subject", other]).0, bytes, "{other}");
        }
    }
}

#[test]
fn a_first_name_that_is_too_long_stays_out_of_the_subject() {
    let (scratch, name) = (scratch(), |length: usize| format!("{}.com", "a".repeat(length - 4)));
    assert_eq!(made(&scratch, "request", &[&name(64)]).1["subject"], format!("CN={}", name(64)));
    let (bytes, shown) = made(&scratch, "request", &[&name(65)]);
    assert!(shown["subject"].is_null() && has(&bytes, CRITICAL_NAMES));
    let (bytes, shown) = made(&scratch, "certificate", &[&name(65)]);
    assert!(shown["issuer"] == "O=Self-signed" && !has(&bytes, CRITICAL_NAMES));
}

#[test]
fn the_subject_and_the_names_complete_each_other() {
    let (scratch, long) = (scratch(), format!("{}.com", "a".repeat(61)));
    for (line, subject, names) in [
        ("request 192.0.2.1 a.example", "CN=a.example", "192.0.2.1 a.example"),
        (&format!("request {long} a.example"), "CN=a.example", &*format!("{long} a.example")),
        ("request 192.0.2.1 me@a.example urn:a:b", "", "192.0.2.1 me@a.example urn:a:b"),
        ("request --subject CN=a.example", "CN=a.example", ""),
        ("request --subject CN=a.example ::1", "CN=a.example", "::1"),
        ("request --subject CN=a.example b.example", "CN=a.example", "b.example a.example"),
        ("request --subject E=me@a.example", "EMAIL=me@a.example", ""),
        ("certificate --subject CN=a.example", "CN=a.example", "a.example"),
        (
            "certificate --subject CN=*.a.example b.example",
            "CN=*.a.example",
            "b.example *.a.example",
        ),
        ("certificate --subject CN=A.example a.example", "CN=A.example", "a.example"),
        ("certificate --subject CN=192.0.2.1", "CN=192.0.2.1", "192.0.2.1"),
        ("certificate --subject CN=x,E=me@a.example", "CN=x,EMAIL=me@a.example", "me@a.example"),
        ("certificate 192.0.2.65 192.0.2.97", "CN=192.0.2.65", "192.0.2.65 192.0.2.97"),
        ("certificate a+b@a.example", r"CN=a\+b@a.example", "a+b@a.example"),
        ("certificate spiffe://a.example/web.key", "O=Self-signed", "spiffe://a.example/web.key"),
        ("certificate the.pub", "CN=the.pub", "the.pub"),
    ] {
        let shown = made(&scratch, line, &[]).1;
        assert_eq!(shown["subject"].as_str().unwrap_or_default(), subject, "{line}");
        assert_eq!(shown["names"], json!(Vec::from_iter(names.split_whitespace())), "{line}");
    }
    assert!(has(&made(&scratch, "request urn:a:b", &[]).0, b"\x86\x07urn:a:b"));
}

#[test]
fn a_mistake_is_refused_before_the_key_is_read() {
    let scratch = Scratch::new();
    scratch.write("id.pub", "");
    let refusal = |arguments: &[&str]| run(&scratch, "certificate -k missing", arguments).fails(2);
    for (name, words) in [
        ("https://example.com:8443/a?b=c", "write example.com\n"),
        ("example.com:443", "write example.com\n"),
        ("example.com.", "write example.com\n"),
        ("DNS:a.example, IP:::1", "an argument of its own"),
        ("[::1]:443", "write ::1\n"),
        ("fe80::1%eth0", "write fe80::1\n"),
        ("DNS:a.example", "write a.example\n"),
        ("mailto:me@example.com", "write me@example.com\n"),
        ("bücher.example", "xn--"),
        ("me@bücher.example", "xn--"),
        ("jörg@example.com", "ASCII before its @"),
        ("Jane Doe", "--subject 'CN=Jane Doe'"),
        ("Jörg Doe", "--subject 'CN=Jane Doe'"),
        ("site.crt", "--from site.crt; to write it, -o site.crt"),
        ("certs/Site.PEM", "--from"),
        ("site.pfx", "--from"),
        ("id.pub", "--from"),
        ("localhost:8443", "write localhost\n"),
        ("spiffe://", "no IP address"),
        ("spiffe://a b/c", "no IP address"),
        ("urn:a:%zz", "no IP address"),
        (&format!("me@{}com", "a.".repeat(200)), "253"),
        ("CN=example.com", "--subject"),
        ("", "missing"),
        ("*", "wildcard"),
        ("a.*.example", "wildcard"),
        ("me@*.example", "wildcard"),
        ("@example.com", "before the @"),
        ("a..b", "two in a row"),
        ("a-.b", "hyphen"),
        ("a\x1b[2Jb", "\\u{1b}"),
        ("192.0.2.256", "no IP address"),
        (&"a".repeat(64), "63"),
        (&format!("{}aa", "a.".repeat(126)), "253"),
    ] {
        says(&refusal(&[name]), words);
    }
    for (subject, words) in [
        ("example.com", "KEY=value"),
        ("O=Example, Inc.", "KEY=value"),
        ("CN=C++", "KEY=value"),
        ("CN=a;O=b", "with no \\ before it"),
        ("XY=a", "use CN, O,"),
        ("CN=", "is empty"),
        ("/CN=example.com,O=Acme", "both , and /"),
        ("CN=example.com/O=Acme", "both , and /"),
        ("CN=a\u{202e}", "control code"),
        ("CN=x,emailAddress=nobody", "not a plain email address"),
        ("2.5.4.3=#zz", "not DER"),
        ("C=Germany", "two letters"),
        ("C=é", "two letters"),
        ("CN=a\\", "escapes nothing"),
        ("/CN=CORP\\bea", "escapes nothing"),
        ("CN=a\\00b", "cannot hold"),
        ("CN=a\\ff", "not UTF-8"),
        ("email=zoë@example.com", "cannot hold"),
        ("serialNumber=a_b", "cannot hold"),
        (&format!("CN={}", "é".repeat(65)), "limit of 64"),
        ("", "empty subject"),
    ] {
        says(&refusal(&["a", "--subject", subject]), words);
    }
    for (days, words) in
        [("0", "at least 1"), ("-1", "negative"), ("3000000", "--days 825"), ("2^63", "9999")]
    {
        says(&refusal(&["a", "--days", days]), words);
    }
    for days in ["1y", "x", "0", "-1", "2^64"] {
        says(&refusal(&["a", "--days", days]), "--days 825");
    }
    says(&refusal(&["--subject", "/"]), "give a name");
}

#[test]
fn a_certificate_without_names_is_made_with_a_warning() {
    let run = scratch().rsakit("certificate -k pkcs8.pem --subject CN=a");
    says(&run.stderr, "has no names");
    says(&run.text(), "BEGIN CERTIFICATE");
}

#[test]
fn the_key_must_be_private_and_is_never_written_over() {
    let scratch = scratch();
    for command in ["request", "certificate"] {
        says(&scratch.rsakit(&format!("{command} -k spki.pem a")).fails(2), "public key");
        scratch.rsakit(&format!("{command} -k pkcs8.pem a -o ./pkcs8.pem --force")).fails(2);
        assert_eq!(scratch.read("pkcs8.pem"), same("pkcs8.pem").as_bytes());
    }
}

#[test]
fn the_stored_ones_are_read_and_the_request_is_made_again() {
    let scratch = scratch();
    for (name, bytes) in files("stored/certificates") {
        scratch.write(&name, bytes);
        assert_eq!(inspect(&scratch, &name)[0]["names"], json!(NAMES));
    }
    scratch.write("renewed", &files("stored/more-certificates")[0].1);
    assert_eq!(inspect(&scratch, "renewed")[0]["names"][5], "spiffe://example.org/web");
    scratch.rsakit("match other site.csr site.crt renewed").text();
    assert_eq!(run(&scratch, "request -k other", &NAMES).bytes(), scratch.read("site.csr"));
}

#[test]
#[ignore = "needs openssl, certtool and keytool"]
fn openssl_gnutls_and_keytool_accept_both() {
    let scratch = scratch();
    shell(
        &scratch,
        "openssl genpkey -algorithm RSA-PSS -out pss
        openssl genpkey -algorithm RSA-PSS -pkeyopt rsa_pss_keygen_md:sha384 \
            -pkeyopt rsa_pss_keygen_mgf1_md:sha384 -pkeyopt rsa_pss_keygen_saltlen:48 -out pss384",
    );
    let (all, long) =
        (format!("'{}'", NAMES.join("' '")), format!("{}.example.com", "a".repeat(63)));
    for (key, names) in [
        ("other", format!("{all} --subject '/C=DE/O=Zoë, Inc./CN=x/emailAddress=a@example.com'")),
        ("other", long),
        ("pss", "a.example.com".into()),
        ("pss384", "a.example.com".into()),
    ] {
        let script = format!(
            "exec 2>&1
            rsakit request -k {key} {names} -o csr --force
            rsakit certificate -k {key} {names} --days 20000 -o crt --force
            openssl req -in csr -verify -noout
            for purpose in sslserver sslclient; do
                openssl verify -x509_strict -check_ss_sig -purpose $purpose -CAfile crt crt
            done
            certtool --crq-info --infile csr
            certtool --certificate-info --infile crt
            keytool -printcertreq -file csr
            keytool -printcert -file crt"
        );
        let output = shell(&scratch, &script);
        for words in ["verify OK", "Self signature: verified", "TLS WWW Server"] {
            says(&output, words);
        }
        assert_eq!(output.matches("SubjectAlternativeName [").count(), 2, "{output}");
    }
    let subject = "'/C=DE/O=Zoë, Inc./OU=a+OU=b/CN=x\\/y/emailAddress=a@example.com'";
    let theirs = format!("openssl req -new -utf8 -key other -subj {subject}");
    shell(&scratch, &format!("rsakit request -k other --subject {subject} | cmp - <({theirs})"));
}
