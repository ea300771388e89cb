//! Lists of numbers on standard input, as people, spreadsheets and scripts save them.

use crate::common::{RSAKIT, Run, Scratch, run, sweep};

fn test(list: &str) -> Run {
    Scratch::new().run(RSAKIT, "prime test", list.as_bytes())
}

/// The numbers that got a verdict.
fn judged(run: &Run) -> String {
    let text = str::from_utf8(&run.stdout).unwrap();
    text.lines().map(|line| line.split(':').next().unwrap()).collect::<Vec<_>>().join(" ")
}

#[test]
fn what_has_one_reading_is_read_without_a_word() {
    for (list, numbers) in [
        ("1,000,003\n1.000.003\n1'000'003\n1_000_003", "1000003 1000003 1000003 1000003"),
        ("1\u{a0}000\u{a0}003\n\"1 000 003\"\n'104 729'\n", "1000003 1000003 104729"),
        ("2 101 103\n104 729\n982 451 653\n", "2 101 103 104 729 982 451 653"),
        ("2^61 - 1\n2 ^ 7 - 1 5", "2305843009213693951 127 5"),
        ("1e9+7 3*2^30+1\n( 2 + 3 ) * 4\n", "1000000007 3221225473 20"),
        ("2^(2^2)+1\n[2**3, 1.500e3*2.500e3]\n(2^5)-1, 7\n", "17 8 3750000 31 7"),
        ("97 -1\n2^3, -5\n", "97 -1 8 -5"),
        ("1e9 2.5e3 1E3 2.147483647E+09", "1000000000 2500 1000 2147483647"),
        ("2305843009213690000\n", "2305843009213690000"),
        ("97.0\n101.00\n1009.000\n1,009.00\n", "97 101 1009 1009"),
        ("97,\n101,\n,,\n", "97 101"),
        ("97;101\r\n103;\r\n| 107 | 109 |\n1\t019", "97 101 103 107 109 1 19"),
        ("007\n002 003 011 101\n002,003,005\n", "7 2 3 11 101 2 3 5"),
        ("101, 103, 107", "101 103 107"),
        ("1009,1013", "1009 1013"),
        ("[(3,5), (11,13)]\n(2 3)\n{5, 7}\n['97', '101']", "3 5 11 13 2 3 5 7 97 101"),
        ("[\n  \"97\",\n  \"0x65\"\n]\n", "97 101"),
        ("=\"2305843009213693951\"\n'97\n", "2305843009213693951 97"),
        ("```text\n97\n```\n", "97"),
        ("# 2 primes\n#of 3\n97 # and 5\n#\n## 7\n101\n", "97 101"),
        ("\u{feff}97\n\u{feff}101\u{200e}\n\u{1a}", "97 101"),
        ("Bob's primes\n\n#,number\n97\n", "97"),
    ] {
        let run = test(list);
        assert_eq!((&*judged(&run), &*run.stderr), (numbers, ""), "{list:?}");
    }
}

#[test]
fn the_first_line_with_a_comma_settles_what_commas_mean() {
    for (list, numbers) in [
        ("[101,103,107]", "101 103 107"),
        ("p,q,r\n101,103,107\n", "101 103 107"),
        ("\"p\",\"q\"\n97,0\n", "97 0"),
        ("2,3,5,7\n101,103,107\n", "2 3 5 7 101 103 107"),
        ("1,000,003\n101,103,107\n", "1000003 101103107"),
        ("Primes, sorted\n# a,b\n1,000,003\n", "1000003"),
        ("\"1,000,003\"\n2,3,5\n\"104,729\",7\n", "1000003 2 3 5 104729 7"),
    ] {
        let run = test(list);
        assert_eq!((&*judged(&run), &*run.stderr), (numbers, ""), "{list:?}");
    }
    for (list, numbers, words) in [
        ("2,3,5,7\n1,000,003\n", "2 3 5 7", "earlier ones separate"),
        ("1,000,003\n2,3,5,7\n", "1000003", "earlier ones group"),
        ("1,000,003\n101, 103\n", "1000003", "earlier ones group"),
        ("97;101\n104,729\n", "97 101", "may group digits or separate"),
        ("Primes, sorted\n104,729\n", "", "may group digits or separate"),
    ] {
        let run = test(list);
        assert_eq!((run.status, &*judged(&run)), (Some(2), numbers), "{list:?}");
        assert!(run.stderr.contains("line 2") && run.stderr.contains(words), "{}", run.stderr);
    }
}

#[test]
fn what_has_two_readings_is_refused() {
    for (list, words) in [
        ("101,103,107", "'101103107' for one number, or '101, 103, 107' for several"),
        ("1,500*3", "'1500*3'"),
        ("17 019", "'17019' for one number, or '17 19' for several"),
        ("1 000 003", "'000' looks like a group"),
        ("2^1 000", "looks like a group"),
        ("1,000,003, 7", "looks like a group"),
        ("97,0", "'97' for one number, or '97, 0' for several"),
        ("97,5", "may mark decimals"),
        ("97,000;2", "may mark decimals"),
        ("3,14159;2", "may mark decimals"),
        ("1.009", "thousands or decimals"),
        ("97.000", "write 97000"),
        ("2^61 -1", "'2^61-1' for one number, or '2^61; -1' for several"),
        ("5 -2^3 * 7", "space"),
        ("- 97", "bullet"),
        ("2024-01-15,97", "date or a range"),
        ("100 - 200", "date or a range"),
    ] {
        let message = test(list).fails(2);
        assert!(message.contains(words) && message.contains("line 1"), "{list:?}: {message}");
    }
}

#[test]
fn an_argument_with_two_readings_is_refused() {
    for (command, words) in [
        ("prime test 101,103,107", "'101103107' for one number, or '101 103 107' for several"),
        ("math modpow 443,240,328 5 7", "'443240328'"),
        ("prime test 2,3,5,7", "put spaces between"),
        ("prime factor 101,103", "'101 103'"),
        ("prime test 104729 --base 2,101", "repeat --base"),
        ("learn rsa -n 2537 -e 13 --decrypt 1,819", "'1819' for one number, or '1 819'"),
        ("prime test 2E+09", "looks rounded"),
    ] {
        let message = Scratch::new().rsakit(command).fails(2);
        assert!(message.contains(words), "{command}: {message}");
    }
    for number in ["1,000,003", "1.000.003", "1 000 003", "1000003.0"] {
        let run = run(Scratch::new().command(RSAKIT).args(["prime", "test", number]), b"");
        assert_eq!((run.stderr.clone(), run.text()), ("".into(), "1000003: prime\n".into()));
    }
    // An option takes one number, so its commas can only group digits.
    assert_eq!(Scratch::new().rsakit("prime count --to 1,500").text(), "239\n");
}

#[test]
fn a_number_that_has_lost_digits_or_shape_gets_no_verdict() {
    for (list, words) in [
        ("2E+09\n", "looks rounded"),
        ("2.0E9\n", "looks rounded"),
        ("2.14748E+09\n", "looks rounded"),
        ("2.305843009213694e+18\n", "looks rounded"),
        ("2305843009213693952.0\n", "looks rounded"),
        ("2,14748E+09\n", "looks rounded"),
        ("97.5\n", "not a whole number"),
        ("\"97\n", "'\"97'"),
        ("97[1]\n", "'97[1'"),
        ("[1] 97\n", "'1]'"),
        ("1) 97\n", "brackets"),
        ("#N/A\n97\n", "#N/A"),
        ("#####\n97\n", "#####"),
        ("NaN\n97\n", "NaN"),
        ("ff01\n97\n", "write 0x"),
        ("l7\n97\n", "only if it has no digit"),
        ("no 561\n97\n", "only if it has no digit"),
        ("\u{ff19}\u{ff17}\n97\n", "not a digit"),
    ] {
        let message = test(list).fails(2);
        assert!(message.contains(words) && message.contains("line 1"), "{list:?}: {message}");
    }
    assert!(test("number\n").fails(2).contains("no number"));
    assert_eq!(test("97\nnumber\n101\n").status, Some(2));
}

#[test]
fn a_column_of_words_is_named_as_the_cause() {
    assert!(test("name,p\nalice,97\n").fails(2).contains("every column is read"));
}

#[test]
fn a_line_of_any_length_is_cut_only_between_numbers() {
    for mark in [" ", ",", ", ", ";"].into_iter().take(sweep(1, 4)) {
        let numbers: Vec<_> = (10_000..60_000).map(|n| n.to_string()).collect();
        assert!(judged(&test(&numbers.join(mark))) == numbers.join(" "), "{mark:?}");
    }
    let formulas = judged(&test(&"2^3 - 1 ".repeat(20_000)));
    assert!(formulas == ["7"; 20_000].join(" "));
    assert!(test(&format!("# {}", "7 ".repeat(70_000))).fails(2).contains("limit"));
}
