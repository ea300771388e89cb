//! An output holds what its name and the flags say, or is not written.

use super::*;

const KEYGEN: &str = "keygen -b 512 --allow-weak";

#[test]
fn a_private_key_is_not_written_as_if_it_were_public() {
    let scratch = scratch();
    let before = scratch.list(".");
    for command in [KEYGEN, "convert pkcs8.pem"] {
        for flags in [
            "--format spki",
            "--format SPKI --der -o k",
            "-o k.pub",
            "-o k.PUB.pem",
            "-o public.pem",
            "-o k.crt",
            "-o k_pub.pem",
            "-o rsa-public-key.pem",
            "-o fullchain.pem",
            "--format jwks -o jwks.json",
            "--format openssh -o id_rsa.pub",
        ] {
            says(&scratch.rsakit(&format!("{command} {flags}")).fails(2), "rsakit pubkey");
        }
    }
    says(
        &scratch.rsakit(&format!("{KEYGEN} --out-dir d --name {{n}}.pub")).fails(2),
        "rsakit pubkey",
    );
    says(&scratch.rsakit("convert openssh-ctr --format spki").fails(2), "rsakit pubkey");
    assert_eq!(scratch.list("."), before);
    scratch.rsakit("convert openssh.pub --format spki -o k.pub").bytes();
    assert_eq!(scratch.read("k.pub"), scratch.read("spki.pem"));
}

#[test]
fn a_name_that_suggests_another_format_needs_a_flag() {
    let scratch = scratch();
    let before = scratch.list(".");
    for command in [KEYGEN, "convert pkcs8.pem", "pubkey pkcs8.pem"] {
        for (output, flag) in [
            ("k.pfx", "--format pkcs12"),
            ("k.P12 --der", "--format pkcs12"),
            ("k.der", "--der"),
            ("k.der --format pkcs1", "--der"),
            ("k.ppk", "--format ppk"),
            ("k.jwk", "--format jwk"),
            ("k.json", "--format jwks"),
            ("k.xml", "--format xml"),
            ("k.jks", "--format pkcs12"),
            ("k.p7b", "PKCS#7"),
            ("id_rsa", "--format openssh"),
        ] {
            says(&scratch.rsakit(&format!("{command} -o {output}")).fails(2), flag);
        }
    }
    says(&scratch.rsakit(&format!("{KEYGEN} --out-dir d --name {{n}}.der")).fails(2), "--der");
    assert_eq!(scratch.list("."), before);
    for output in ["k.der --format pem", "k.ppk --format pkcs8", "k.key"] {
        scratch.rsakit(&format!("convert pkcs1.pem -o {output}")).bytes();
        assert_eq!(scratch.read(output.split(' ').next().unwrap()), scratch.read("pkcs8.pem"));
    }
}

#[test]
fn the_number_goes_into_comments_and_kids_wherever_the_keys_go() {
    let scratch = Scratch::new();
    for (flags, file, member, expected) in [
        (
            "--format openssh --comment dev-{n} --count 3 --out-dir d",
            "d/key-3.pub",
            "comment",
            &["dev-3"][..],
        ),
        ("--format openssh --comment dev-{n:2} -o one", "one.pub", "comment", &["dev-01"]),
        ("--format jwks --kid k{n} --count 2 -o set", "set.pub", "kid", &["k1", "k2"]),
        ("--format openssh --comment dev-{n} --count 2", "printed", "comment", &["dev-1", "dev-2"]),
    ] {
        scratch.write("printed", scratch.rsakit(&format!("{KEYGEN} {flags}")).bytes());
        assert_eq!(
            Vec::from_iter(inspect(&scratch, file).iter().map(|it| it[member].clone())),
            expected
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_private_key_does_not_reach_a_public_name_by_a_link_or_a_redirection() {
    let scratch = scratch();
    shell(&scratch, "ln -s k.pub link; ln -s new.pub dangling");
    for command in [KEYGEN, "convert pkcs8.pem"] {
        for output in ["> k.pub", ">> authorized_keys", "-o link --force", "-o dangling --force"] {
            says(&shell(&scratch, &format!("! rsakit {command} 2>&1 {output}")), "rsakit pubkey");
        }
    }
    assert!(scratch.read("k.pub").is_empty() && scratch.read("authorized_keys").is_empty());
}

#[test]
fn certificates_and_parameters_are_written_as_they_are_named() {
    let scratch = scratch();
    let before = scratch.list(".");
    for command in ["certificate -k other a", "request -k other a", "dhparam -b 512 --allow-weak"] {
        for name in ["e.der", "e.pfx"] {
            says(&scratch.rsakit(&format!("{command} -o {name}")).fails(2), "name suggests");
        }
    }
    says(&scratch.rsakit("convert chain.p7b --der -o e.der").fails(2), "this is a chain");
    says(&scratch.rsakit("pubkey leaf.pem -o leaf.pem --force").fails(2), "lose a certificate");
    assert_eq!(scratch.list("."), before);
}
