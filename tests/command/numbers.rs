//! `rsakit prime`, `math` and `learn`, as a user runs them.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::common::{self, RSAKIT, Run, Scratch};
use serde_json::{Value, json};

fn rsakit(arguments: &str) -> Run {
    Scratch::new().rsakit(arguments)
}

fn piped(arguments: &str, stdin: impl AsRef<[u8]>) -> Run {
    Scratch::new().run(RSAKIT, arguments, stdin.as_ref())
}

/// Standard output, after checking that the answer was no.
#[track_caller]
fn no(run: Run) -> String {
    assert_eq!(run.status, Some(1), "{}", run.stderr);
    String::from_utf8(run.stdout).unwrap()
}

#[test]
fn output_that_scripts_read() {
    for (arguments, expected) in [
        ("prime test 2 0x25 1,000,003", "2: prime\n37: prime\n1000003: prime\n"),
        ("prime test 2^89-1", "618970019642690137449562111: probably prime\n"),
        ("prime test 341 --method fermat --base 2", "341: probably prime\n"),
        ("prime test 877 --method aks", "877: prime\n"),
        ("prime test --safe 5 1e9+7", "5: safe prime\n1000000007: safe prime\n"),
        ("prime test --safe 23 --base 2", "23: probably safe prime\n"),
        ("prime next 2^64", "18446744073709551629\n"),
        ("prime prev 3", "2\n"),
        ("prime prev 97", "89\n"),
        ("prime prev 2^64+13", "18446744073709551557\n"),
        ("prime prev 2^127+28", "170141183460469231731687303715884105727\n"),
        ("prime next -5", "2\n"),
        ("prime list --from 7 --to 13", "7\n11\n13\n"),
        ("prime list --from 24 --to 28", ""),
        ("prime list --to 2000 --kind carmichael", "561\n1105\n1729\n"),
        ("prime list --to 1000 --kind strong-pseudoprimes --base 3", "121\n703\n"),
        ("prime count --to 1e6 --kind pseudoprimes", "245\n"),
        ("prime count --from 2^64-100 --to 2^64-1", "3\n"),
        ("prime generate -b 5 --safe --count 2 --hex", "0x17\n0x17\n"),
        ("prime generate --from 90 --to 100", "97\n"),
        ("prime generate --to 2", "2\n"),
        ("prime factor 0 1 12 1111111", "0:\n1:\n12: 2 2 3\n1111111: 239 4649\n"),
        ("math mod -13 5", "2\n"),
        ("math modpow 2 1315 31", "1\n"),
        ("math modpow -0x3 -1 10", "3\n"),
        ("math gcd -12 18", "6\n"),
        ("math egcd 240 46", "2 -9 47\n"),
        ("math inverse 17 3120", "2753\n"),
        ("math divide 8 3 5", "1\n"),
        ("math jacobi 1001 9907", "-1\n"),
        ("math crt -1 4 5 6", "11 12\n"),
    ] {
        assert_eq!(rsakit(arguments).text(), expected, "{arguments}");
    }
}

#[test]
fn an_answer_of_no_has_status_1() {
    let verdicts = no(rsakit("prime test 7 561 1 -7"));
    assert_eq!(verdicts, "7: prime\n561: composite\n1: not prime\n-7: not prime\n");
    let verdicts = no(rsakit("prime test --safe 2 3 13 15"));
    assert_eq!(
        verdicts,
        "2: prime, not safe\n3: prime, not safe\n13: prime, not safe\n15: composite\n"
    );
    let object: Value = serde_json::from_str(&no(rsakit("prime test --safe 13 --json"))).unwrap();
    assert_eq!(
        json!([object["prime"], object["safe"], object["half"]["n"]]),
        json!([true, false, "6"])
    );
    for arguments in ["math inverse 6 9", "math divide 1 6 9", "math crt 1 4 2 6"] {
        assert!(rsakit(arguments).fails(1).starts_with("error: no "));
    }
    let rest = ((1u128 << 61) - 1) * (u64::MAX as u128 - 58);
    let cut_short = no(rsakit(&format!("prime factor {} 15 --timeout 0.05", 6 * rest)));
    assert_eq!(cut_short, format!("{}: 2 3 [composite {rest}]\n15: 3 5\n", 6 * rest));
}

#[test]
fn bad_input_is_named_before_any_output() {
    for (arguments, words) in [
        ("prime test 7 5a", "5a"),
        ("prime test 2^65537", "65536 bits"),
        ("prime test 221 9 --base 8", "base 8 is out of range for 9"),
        ("prime test --base 1", "base below 2 is out of range"),
        ("prime test 7 2^32+15 --method aks", "for study and takes up to 32 bits"),
        ("prime test 2^89-1 --method deterministic", "--method auto"),
        ("prime test 7 --method bpsw --rounds 3", "takes no number of rounds"),
        ("prime test 7 --rounds 0", "at least 1"),
        ("prime test", "no number"),
        ("prime generate --from 24 --to 28", "no prime"),
        ("prime generate --from 9 --to 5", "reversed"),
        ("prime generate -b 2 --safe", "no prime"),
        ("prime prev 2", "no prime"),
        ("prime prev -5", "no prime"),
        ("prime generate -b 16385", "16384"),
        ("prime generate --to 99 --safe", "--safe"),
        ("prime list --from 9 --to 5", "reversed"),
        ("prime list --to 2^64", "2^64-1"),
        ("prime count --to 99 --base 3", "only to pseudoprimes"),
        ("prime factor 6 -6", "-6 is negative"),
        ("prime factor 6 --timeout nan", "seconds"),
        ("math mod 5 0", "modulus is zero"),
        ("math jacobi 5 8", "8 is even"),
        ("math crt 1 2 3", "no modulus"),
        ("learn witnesses 10000001", "10000000"),
        ("learn rsa -p 4 -q 7", "p = 4 is not prime"),
        ("learn compare 2^4000+1 --svg missing/chart.svg", "missing/chart.svg"),
    ] {
        let message = rsakit(arguments).fails(2);
        assert!(message.contains(words), "{arguments}: {message}");
    }
    let empty = common::run(Scratch::new().command(RSAKIT).args(["prime", "test", ""]), b"");
    assert!(empty.fails(2).contains("empty"));
}

#[test]
fn explain_shows_each_sequence() {
    let text = no(rsakit("prime test 221 --base 174 --base 137 --explain"));
    for words in ["220 = 55 * 2^2", "174: 47, 220, 1 (passes", "137: 188, 205, 35 (a witness"] {
        assert!(text.contains(words), "{text}");
    }
    assert!(no(rsakit("prime test 341 --explain")).contains("factor: 31 = gcd(32 - 1, n)"));
    let proth = (3u128 << 66) + 1;
    let text =
        rsakit(&format!("prime test {proth} --rounds 1 --method miller-rabin --explain")).text();
    assert!(text.contains(" ...,") && text.contains("at most 2^-2\n"), "{text}");
}

#[test]
fn json_carries_the_evidence() {
    let text = no(rsakit("prime test 341 2^127-1 --json --explain"));
    let lines: Vec<Value> = text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let fields = |line: &Value| {
        json!(["verdict", "proven", "witness", "factor", "error_bits"].map(|name| &line[name]))
    };
    assert_eq!(fields(&lines[0]), json!(["composite", true, "2", "31", null]));
    assert_eq!(fields(&lines[1]), json!(["probably prime", false, null, null, 128]));
    assert_eq!(lines[0]["working"][0]["sequence"], json!(["32", "1", "1"]));

    let census: Value =
        serde_json::from_str(&piped("learn witnesses --json", "985").text()).unwrap();
    assert_eq!(census["witness_count"], 978);
    assert_eq!(census["liars"], json!([183, 408, 577, 802]));
}

#[test]
fn lists_read_alike_however_they_were_saved() {
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    for saved in [
        b"7\n1009\n".to_vec(),
        b"\xef\xbb\xbf7\r\n\r\n1009".to_vec(),
        "\n\t7  1\u{202f}009 \n\u{a0}\n".into(),
        utf16("\u{feff}7\r\n1009\r\n", u16::to_le_bytes),
        utf16("\u{feff}7\r1009", u16::to_be_bytes),
    ] {
        assert_eq!(piped("prime test", &saved).text(), "7: prime\n1009: prime\n");
        assert_eq!(piped("prime factor 4 -", &saved).text(), "4: 2 2\n7: 7\n1009: 1009\n");
    }
    // Some of these characters straddle two reads.
    let many = piped(
        "prime test",
        "1\u{202f}009\n".repeat(30_000) + "11\n" + &"1\u{202f}009 \n".repeat(30_000),
    );
    assert_eq!(many.text().lines().count(), 60_001);
}

#[test]
fn a_bad_line_is_reported_with_its_number() {
    let run = piped("prime test", "7\r\n\r\n5a\r\n11\r\n");
    assert_eq!((run.status, &run.stdout[..]), (Some(2), &b"7: prime\n"[..]));
    assert!(run.stderr.contains("line 3: cannot read '5a'"), "{}", run.stderr);
    for endless in [0, b'7', b'\n'] {
        assert!(piped("prime test", vec![endless; 3 << 20]).fails(2).contains("limit"));
    }
    assert!(piped("prime test", b"\xff\xfe1\x003").fails(2).contains("line 1"));
    assert!(piped("learn witnesses", "9 15").fails(2).contains("second number"));
}

#[test]
fn answers_come_as_lines_arrive_and_a_closed_pipe_ends_quietly() {
    let scratch = Scratch::new();
    for (arguments, first) in [("prime test", "7: prime\n"), ("prime list --to 2^64-1", "2\n")] {
        let mut command = scratch.command(RSAKIT);
        command.args(arguments.split(' ')).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
        let (mut stdin, mut line) = (child.stdin.take().unwrap(), String::new());
        stdin.write_all(b"7\n").unwrap();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
        assert_eq!(line, first);
        let _ = stdin.write_all(b"11\n");
        drop(stdin);
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
    }
}

#[test]
fn lessons_are_readable() {
    let census = rsakit("learn witnesses 985").text();
    assert!(census.contains("183  802, -1, 1, 1") && census.contains("one quarter"), "{census}");
    assert!(rsakit("learn witnesses 1000003").text().lines().count() < 60);

    let rsa = rsakit("learn rsa -p 61 -q 53 -e 17 -m A").text();
    for words in ["not safe", "= 3233", "= 3120", "d = 2753", "2790", "blocks: \"A\""] {
        assert!(rsa.contains(words), "{rsa}");
    }
    assert!(rsakit("learn rsa -p 61 -q 53 -e 17 -m 65").text().contains("m = 65 gives c = 2790"));
}

#[test]
fn compare_draws_a_chart_and_replaces_none_unasked() {
    let scratch = Scratch::new();
    // A Carmichael number. One of 5000 bases shares a factor with it once in 4 * 10^8 runs.
    let arguments = "learn compare 279936000785363040734447757828944441089 --svg chart.svg";
    let table = scratch.rsakit(arguments).text();
    let last = table.lines().find(|line| line.trim_start().starts_with("5000")).unwrap();
    assert!(last.contains("probably prime") && last.matches("composite").count() == 2, "{last}");
    let svg = String::from_utf8(scratch.read("chart.svg")).unwrap();
    assert!(svg.contains("Miller-Rabin: composite") && svg.matches("<circle").count() == 36);
    assert!(scratch.rsakit(arguments).fails(2).contains("--force"));
    scratch.rsakit(&format!("{arguments} --force")).text();
}
