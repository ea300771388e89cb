//! `rsakit learn prime`, exercises in RSA, and the seeds of lessons.

use serde_json::{Value, json};

use crate::common::{self, RSAKIT, Run, Scratch};

fn learn(arguments: &str) -> Run {
    Scratch::new().rsakit(&format!("learn {arguments}"))
}

/// The last `count` lines, with single spaces between their words.
fn last_lines(text: &str, count: usize) -> Vec<String> {
    let lines = text.lines().skip(text.lines().count() - count);
    lines.map(|line| Vec::from_iter(line.split_whitespace()).join(" ")).collect()
}

#[test]
fn a_search_shows_each_step_and_a_seed_keeps_its_search() {
    let text = learn("prime --rounds 2 --seed 1").text();
    for words in [
        "1. 54677 is divisible by 7",
        "2. 34133: n - 1 = 8533 * 2^2",
        "base 32189: 18298, 6207, 24825 (a witness",
        "base 44240: n - 1, 1 (passes",
        "probably prime: 53923",
        "at most 4^-2 = 2^-4",
        "candidates: 3,",
        "ln(2^16) / 2 = 5.5",
    ] {
        assert!(text.contains(words), "{words}: {text}");
    }
    let object: Value =
        serde_json::from_str(&learn("prime --rounds 2 --seed 1 --json").text()).unwrap();
    let candidates = json!([
        { "n": "54677", "divisor": "7", "bases": [], "witness": null },
        { "n": "34133", "divisor": null, "bases": ["32189"], "witness": "32189" },
        { "n": "53923", "divisor": null, "bases": ["8301", "44240"], "witness": null },
    ]);
    assert_eq!(object, json!({ "prime": "53923", "fooled": false, "candidates": candidates }));
    let key = learn("rsa --seed 1").text();
    assert!(
        key.contains("3 for p, and 13 for q") && key.contains("p = 53923\n  q = 51827"),
        "{key}"
    );
}

#[test]
fn a_long_search_is_brief_but_its_json_is_whole() {
    let arguments = "prime -b 128 --rounds 30 --seed 1";
    let text = learn(arguments).text();
    let object: Value =
        serde_json::from_str(&learn(&format!("{arguments} --json")).text()).unwrap();
    let candidates = object["candidates"].as_array().unwrap();
    assert_eq!(candidates.last().unwrap()["bases"].as_array().unwrap().len(), 30);
    for words in [
        format!("... {} more candidates", candidates.len() - 20),
        "... 26 more bases".into(),
        format!("probably prime: {}", object["prime"].as_str().unwrap()),
    ] {
        assert!(text.contains(&words), "{words}: {text}");
    }
    assert!(text.lines().count() < 70, "{text}");
}

#[test]
fn a_search_that_is_fooled_says_so() {
    assert!(learn("prime -b 8 --rounds 1 --seed 22").text().contains("result is composite"));
    assert!(learn("prime -b 8 --rounds 1 --seed 22 --json").text().contains(r#""fooled":true"#));
    assert!(!learn("prime -b 8 --seed 22").text().contains("fooled"));
}

#[test]
fn the_seed_that_a_lesson_names_repeats_it() {
    for lesson in ["prime", "prime --json", "rsa -e 3"] {
        let first = learn(lesson);
        let all = first.stderr.clone() + std::str::from_utf8(&first.stdout).unwrap();
        let seed = all.split_once("--seed ").unwrap().1.lines().next().unwrap();
        assert_eq!(learn(&format!("{lesson} --seed {seed}")).text(), first.text());
    }
    assert!(learn("compare 1022117 --seed 7").text().ends_with("--seed 7\n"));
    assert!(!learn("rsa -p 61 -q 53").text().contains("seed"));
}

#[test]
fn an_exercise_is_solved_from_n_and_e() {
    for list in [&["0981 0461"][..], &["0981,0461"], &["981,", "461"], &[" 981,\t461\r\n"]] {
        let arguments = ["learn", "rsa", "-n", "2537", "-e", "13", "--decrypt"];
        let text =
            common::run(Scratch::new().command(RSAKIT).args(arguments).args(list), b"").text();
        assert_eq!(last_lines(&text, 2), ["981 704", "461 1115"]);
        assert!(text.contains("2537 = 43 * 59") && !text.contains("Hello"), "{text}");
    }
    let text = learn("rsa -p 43 -q 59 -e 13 -m Hi --encrypt 1 819 1819").text();
    assert_eq!(last_lines(&text, 3), ["1 1", "819 409", "1819 2081"]);
    assert!(text.contains("blocks: \"Hi\""), "{text}");
}

#[test]
fn a_mistake_in_an_exercise_is_named() {
    for (arguments, words) in [
        ("prime -b 3", "4 to 1024 bits"),
        ("prime --rounds 0", "1 to 1000 rounds"),
        ("rsa -n 1", "below 2"),
        ("rsa -n 2539", "it is prime"),
        ("rsa -n 49", "square of 7"),
        ("rsa -n 561", "more than two"),
        ("rsa -n (2^127-1)*(2^107-1)", "could not be factored in 3 seconds"),
        ("rsa -n 2537 --decrypt 981,2537", "2537 is not below n"),
        ("rsa -n 2537 --encrypt 9999", "9999 is not below n"),
        ("rsa -n 2537 --encrypt 1_000", "decimal numbers"),
        ("rsa -n 2537 --encrypt -5", "decimal numbers"),
        ("rsa -n 2537 --encrypt ,", "decimal numbers"),
        ("rsa -n 2537 -p 43 -q 59", "cannot be used with"),
        ("rsa -n 2537 -b 12", "cannot be used with"),
        ("rsa -p 43 -q 59 --seed 1", "cannot be used with"),
    ] {
        let message = learn(arguments).fails(2);
        assert!(message.contains(words), "{arguments}: {message}");
    }
}

#[test]
fn the_lessons_say_why() {
    for (arguments, words) in [
        ("learn rsa", "phi counts the numbers"),
        ("learn rsa", "e * d = 1 mod phi"),
        ("learn rsa", "Euler's theorem"),
        ("learn prime", "only 1 and n - 1 have the square 1"),
        ("prime test 877 --explain", "only 1 and n - 1 have the square 1"),
    ] {
        let text = Scratch::new().rsakit(arguments).text();
        assert!(Vec::from_iter(text.split_whitespace()).join(" ").contains(words), "{text}");
    }
}

#[test]
fn square_and_multiply_has_a_row_for_each_bit() {
    let modpow = |numbers: &str| Scratch::new().rsakit(&format!("{numbers} --explain")).text();
    let rows = |text: &str| {
        let table = text.split("\n\n").find(|part| part.contains("x squared")).unwrap();
        last_lines(table, table.lines().count() - 1)
    };
    let lesson = learn("rsa -p 61 -q 53 -e 17 -m A").text();
    let (_, pointer) = lesson.split_once("    rsakit ").unwrap();
    let text = modpow(pointer.split_once(" --explain").unwrap().0);
    assert!(text.starts_with("2790\n"), "{text}");
    assert_eq!(rows(&text), ["1 1 1 65", "0 2 992", "0 4 1232", "0 8 1547", "1 17 789 2790"]);

    assert_eq!(rows(&modpow("math modpow 3 -3 10")), ["1 1 1 7", "1 3 9 3"]);
    assert_eq!(rows(&modpow("math modpow 3 0 10")), [""; 0]);
    let long = modpow("math modpow 3 2^100+1 1000003");
    let (rows, answer) = (rows(&long), long.lines().next().unwrap());
    assert_eq!((rows.len(), &*rows[6]), (13, "... 89 more"));
    assert!(rows[12].ends_with(&format!(" {answer}")), "{long}");
}

#[test]
fn a_long_working_shows_its_first_rounds_and_counts_the_rest() {
    let text = Scratch::new().rsakit("prime test 2^127-1 --explain").text();
    assert!(text.contains("method: Baillie-PSW") && text.contains("... 61 more bases"), "{text}");
    assert!(text.lines().count() < 20, "{text}");
    // The witness is shown however many liars come before it.
    let bases = [2, 3, 5, 7, 11, 13, 17, 19, 23].map(|base| format!("--base {base} ")).concat();
    let run = Scratch::new().rsakit(&format!("prime test 341550071728321 {bases} --explain"));
    let text = String::from_utf8(run.stdout).unwrap();
    assert!(text.contains("... 4 more bases") && text.contains("base 23: "), "{text}");
}

#[test]
fn what_the_lessons_print_fits_80_columns() {
    let seeded = (0..10).flat_map(|n| ["prime", "rsa"].map(|it| format!("learn {it} --seed {n}")));
    let others = [
        "learn prime -b 256 --rounds 1000 --seed 1",
        "learn rsa -n 2537 -e 13 --decrypt 0981",
        "learn witnesses 65537",
        "learn witnesses 1594323",
        "learn compare 1000003 --seed 1",
        "prime test 2^127-1 3*2^66+1 --safe --explain",
        "prime test 318665857834031151167461 877 --explain",
        "prime test 2^127-1 --method solovay-strassen --explain",
        "math modpow 3 2^100+1 2^64-59 --explain",
    ];
    for arguments in seeded.chain(others.map(String::from)) {
        let text = String::from_utf8(Scratch::new().rsakit(&arguments).stdout).unwrap();
        let widest = text.lines().map(|line| line.chars().count()).max().unwrap();
        assert!(widest <= 80, "{arguments}: {text}");
    }
}
