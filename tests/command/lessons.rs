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
        "... 20 more bases".into(),
        format!("probably prime: {}", object["prime"].as_str().unwrap()),
    ] {
        assert!(text.contains(&words), "{words}: {text}");
    }
    assert!(text.lines().count() < 60, "{text}");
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
