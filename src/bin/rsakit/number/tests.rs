use super::*;

#[test]
fn reads_every_form() {
    let million_and_three = [
        "1000003",
        " 1,000,003 ",
        "1_000_003",
        "1.000.003",
        "1'000'003",
        "1,000,003.00",
        "1 000 003",
        "+1000003",
        "0xF4243",
        "0xf_4243",
        "10^6+3",
        "10 ^ 6 + 3",
        "1.000003e6",
        "1E+06+3",
        "1,000 * 1 000 + 3",
    ];
    for text in million_and_three {
        assert_eq!(integer(text), Ok(1_000_003.into()), "{text}");
    }
    for (text, value) in [
        ("1e9", 1_000_000_000),
        ("0x1e9", 0x1e9),
        ("0x1e+9", 0x1e + 9),
        ("-13", -13),
        ("\u{2212}2^3-1", -9),
        ("0^0", 1),
        ("1^1e99", 1),
        ("007", 7),
        ("2**127-1", i128::MAX),
    ] {
        assert_eq!(integer(text), Ok(value.into()), "{text}");
    }
}

#[test]
fn operators_have_the_usual_precedence() {
    for (text, value) in [
        ("3*2^30+1", 3 * (1i128 << 30) + 1),
        ("2^64-2^32+1", (1 << 64) - (1 << 32) + 1),
        ("10-3-2", 5),
        ("2+3*4", 14),
        ("( 2 + 3 ) * 4", 20),
        ("2^3^2", 512),
        ("(2^3)^2", 64),
        ("-2^2", -4),
        ("(-2)^2", 4),
        ("(-2)^3", -8),
        ("-(-2)^3", 8),
        ("2*-3", -6),
        ("(-1)^(1e99+1)", -1),
    ] {
        assert_eq!(integer(text), Ok(value.into()), "{text}");
    }
}

#[test]
fn refuses_whatever_is_not_one_whole_number() {
    let texts = "| |5x|1,5|12 34|1,000_003|,100|1_|1.5|1.000|1.|0x1.8|1.000,003|1.55e1|1e-3|0x|2^|^2|2^3-|--1|٣|2^-1|6/2|\
        2***3|()|(1|1)|2(3)|(2)3";
    for text in texts.split('|') {
        assert!(integer(text).is_err(), "{text}");
    }
}

#[test]
fn hex_without_its_prefix_gets_a_hint() {
    for text in ["ff01", "5A", "1e5f", "2^c0de"] {
        assert!(integer(text).unwrap_err().to_string().contains("write 0x before it"), "{text}");
    }
}

#[test]
fn the_limits_hold_for_every_step() {
    assert_eq!(integer("2^65536-1").unwrap().bits(), 65536);
    assert_eq!(integer("2^32768*2^32768-1").unwrap().bits(), 65536);
    let long = "9".repeat(20_000);
    let whole = ["2^65536", "3^65536", "9^99999999999999999999", "1e99999", "9^9^9^9", &long];
    let steps = ["2^65537*0", "2^40000*2^40000*0", "2^65536+1-2", "3^50000-3^50000"];
    for text in whole.into_iter().chain(steps) {
        assert!(integer(text).unwrap_err().to_string().contains("65536 bits"), "{text}");
    }
    let nested = |depth| format!("{}2^3{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(integer(&nested(32)), Ok(8.into()));
    assert!(integer(&nested(33)).unwrap_err().to_string().contains("limit of 32"));
    assert_eq!(integer(&format!("7{}", "^1".repeat(30_000))), Ok(7.into()));
}
