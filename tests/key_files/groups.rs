//! `check` on Diffie-Hellman parameters, which no other command takes for a key.

use super::*;

fn parameters(numbers: &[u64]) -> Vec<u8> {
    der(0x30, &[&numbers.iter().flat_map(|n| der(2, &[&n.to_be_bytes()])).collect::<Vec<u8>>()])
}

fn armoured(der: &[u8]) -> String {
    format!(
        "-----BEGIN DH PARAMETERS-----\n{}\n-----END DH PARAMETERS-----\n",
        BASE64_STANDARD.encode(der)
    )
}

#[test]
fn a_sound_group_passes_in_each_form_and_is_no_key() {
    let (scratch, pem) = (scratch(), foreign("groups/ffdhe2048.pem"));
    let mut five = unarmour(&pem);
    *five.last_mut().unwrap() = 5;
    let line =
        format!("20300101000000 2 6 100 2047 2 {:X}\n", BigUint::from_bytes_be(&five[8..265]));
    for (file, words) in [
        (pem.clone().into(), "ok: DH parameters: p is a 2048-bit safe prime, and g = 2"),
        (five.clone(), "g = 5"),
        (format!("# Time Type\n{line}").into(), "2048-bit safe prime"),
        (format!("# Time Type\r{}\r", line.trim()).into(), "2048-bit safe prime"),
        ((same("pkcs8.pem") + &pem).into(), "group:29: ok: DH"),
    ] {
        scratch.write("group", file);
        says(&scratch.rsakit("check group").text(), words);
    }
    scratch.write("group", five);
    says(&scratch.rsakit("encrypt -m hi -k group").fails(2), "DH parameters");
    scratch.write("group", format!("{line}{}", &line[..300]));
    says(&scratch.rsakit("check group").fails(2), "line 2");
    for spaced in
        [fault("moduli-tabs"), line.replace(" 6 ", "  6 ").into(), line.replace('\n', " \n").into()]
    {
        scratch.write("group", spaced);
        says(&scratch.rsakit("check group").fails(2), "sshd wants single spaces");
    }
    for untested in [" 7 100 ", " 0 100 ", " 6 0 "] {
        scratch.write("group", line.replace(" 6 100 ", untested));
        says(&scratch.rsakit("check group").fails(2), "sshd skips it");
    }
}

#[test]
fn each_fault_of_a_group_is_named() {
    let scratch = scratch();
    for (numbers, words) in [
        (&[2039, 2][..], "weak: p has only 11 bits"),
        (&[2041, 2], "invalid: p is not prime"),
        (&[2029, 2], "weak: p is prime but not safe"),
        (&[2039, 2038], "invalid: p is a safe prime, but g"),
        (&[2039, 2, 1021], "invalid: q is not a prime that divides"),
        (&[2039, 7, 1019], "invalid: g does not have the order q"),
        (&[2039, 2, 1019], "weak: q has only 10 bits"),
    ] {
        scratch.write("group", armoured(&parameters(numbers)));
        let run = scratch.rsakit("check group");
        assert_eq!(run.status, Some(1), "{}", run.stderr);
        says(str::from_utf8(&run.stdout).unwrap(), words);
    }
}
