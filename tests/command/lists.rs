//! Lists of numbers on standard input, as people, spreadsheets and scripts save them.

use crate::common::{RSAKIT, Run, Scratch, sweep};

fn test(list: &str) -> Run {
    Scratch::new().run(RSAKIT, "prime test", list.as_bytes())
}

/// The numbers that got a verdict.
fn judged(run: &Run) -> String {
    let text = str::from_utf8(&run.stdout).unwrap();
    text.lines().map(|line| line.split(':').next().unwrap()).collect::<Vec<_>>().join(" ")
}

#[test]
fn what_leaves_no_doubt_is_read_without_a_word() {
    for (list, numbers) in [
        ("1 000 003\n", "1000003"),
        ("1,000,003\n1.000.003\n1'000'003\n", "1000003 1000003 1000003"),
        ("2 101 103\n", "2 101 103"),
        ("2^61 -1\n2 ^ 7 - 1", "2305843009213693951 127"),
        ("1e9+7 3*2^30+1\n2^8 - 2^4 + 1\n", "1000000007 3221225473 241"),
        ("2^(2^2)+1\n[2**3, 1.500e3*2.500e3]\n", "17 8 3750000"),
        ("97 -1\n2^3, -5\n", "97 -1 8 -5"),
        ("1e9 +7\n2.5E3 -1\n1e+3 +9\n2**7 -1\n", "1000000007 2499 1009 127"),
        ("1e3 -1e3\n0xe -1\n", "1000 -1000 14 -1"),
        ("1e9 2.5e3", "1000000000 2500"),
        ("\"97\"\n\"1,000,003\"\n", "97 1000003"),
        ("97.0\n101.00\n", "97 101"),
        ("97,\n101,\n", "97 101"),
        ("97;101\r\n103;\r\n", "97 101 103"),
        ("97,0;1.009,00\n", "97 1009"),
        ("97\t1 009\n", "97 1009"),
        ("2,3,5,7\n101,103,107\n", "2 3 5 7 101 103 107"),
        ("101, 103, 107", "101 103 107"),
        ("[101,103,107]", "101 103 107"),
        ("[\n  \"97\",\n  \"0x65\"\n]\n", "97 101"),
        ("=\"2305843009213693951\"", "2305843009213693951"),
        ("```text\n97\n```\n", "97"),
        ("# some primes\n97\n", "97"),
    ] {
        let run = test(list);
        assert_eq!((&*judged(&run), &*run.stderr), (numbers, ""), "{list:?}");
    }
}

#[test]
fn a_guess_comes_with_a_warning() {
    for (list, numbers, words) in [
        ("number\n97\n101\n", "97 101", "skipped the first line"),
        ("Primes 1-100\nFound (2024)\n97\n", "97", "skipped line 2"),
        ("\"p\",\"q\"\n101,103\n", "101 103", "every column"),
        ("101,103,107\n", "101103107", "commas may part"),
        ("982 451 653\n", "982 451 653", "if it is one"),
        ("97,5\n", "97 5", "decimal fraction"),
        ("1E+09\n", "1000000000", "may have been rounded"),
        ("2305843009213690000\n", "2305843009213690000", "15 digits"),
    ] {
        let run = test(list);
        assert_eq!(judged(&run), numbers, "{list:?}");
        assert!(run.stderr.contains(words), "{list:?}: {}", run.stderr);
    }
}

#[test]
fn doubtful_commas_in_an_argument_get_the_warning_too() {
    for (command, warnings) in [
        ("math modpow 443,240,328 13 527", 1),
        ("math gcd 101,103 107,109", 1),
        ("prime factor 101,103", 1),
        ("math modpow 1,000,003 13 527", 0),
        ("prime count --to 1,500", 0),
    ] {
        let run = Scratch::new().rsakit(command);
        assert_eq!(run.stderr.matches("commas may part").count(), warnings, "{command}");
        run.bytes();
    }
}

#[test]
fn a_number_that_has_lost_digits_or_shape_gets_no_verdict() {
    for (list, words) in [
        ("2.14748E+09\n", "looks rounded"),
        ("2,14748E+09\n", "looks rounded"),
        ("2.305843009213694e+18\n", "looks rounded"),
        ("2305843009213693952.0\n", "looks rounded"),
        ("97.5\n", "not a whole number"),
        ("1.009\n", "thousands or decimals"),
        ("2^61 -1 7\n", "space"),
        ("5 -2^3 * 7\n", "space"),
        ("- 97\n", "space"),
        ("(2^61)-1, 7\n", "brackets"),
        ("2024-01-15,97\n", "date or a range"),
        ("100 - 200\n", "date or a range"),
        ("1,000*3\n", "group digits"),
        ("2^1 000\n", "group digits"),
        ("7 1 000 03\n", "group digits"),
        ("\"97\n", "not closed"),
        ("#N/A\n97\n", "#N/A"),
        ("NaN\n97\n", "NaN"),
        ("number\n", "'number'"),
        ("ff01\n97\n", "ff01"),
        ("p = 97\n101\n", "'p'"),
    ] {
        let message = test(list).fails(2);
        assert!(message.contains(words) && message.contains("line 1"), "{list:?}: {message}");
    }
}

#[test]
fn a_column_of_words_is_named_as_the_cause() {
    assert!(test("name,p\nalice,97\n").fails(2).contains("save only those of numbers"));
}

#[test]
fn a_line_of_any_length_is_cut_only_between_numbers() {
    for mark in [" ", ",", ", ", ";"].into_iter().take(sweep(1, 4)) {
        let numbers: Vec<_> = (10_000..60_000).map(|n| n.to_string()).collect();
        assert!(judged(&test(&numbers.join(mark))) == numbers.join(" "), "{mark:?}");
    }
}
