//! Text from an argument or a file's name cannot drive the terminal.

use crate::common::{RSAKIT, Run, Scratch, run};

const CODES: [char; 3] = ['\x1b', '\u{9b}', '\u{202e}'];

/// Runs the command with the colours that a terminal would get.
fn coloured(dir: &Scratch, arguments: &str) -> Run {
    let mut command = dir.command(RSAKIT);
    run(command.env_remove("NO_COLOR").env("CLICOLOR_FORCE", "1").args(arguments.split(' ')), b"")
}

#[test]
fn a_usage_error_escapes_the_argument_that_it_repeats() {
    let dir = Scratch::new();
    for (code, escaped) in CODES.into_iter().zip(["\\u{1b}", "\\u{9b}", "\\u{202e}"]) {
        for start in ["", "keygen --", "keygen -b ", "keygen --format ", "prime test ", "pubkey "] {
            let message = coloured(&dir, &format!("{start}x{code}[8m")).fails(2);
            assert!(!message.contains(&format!("{code}[8m")), "{message:?}");
            assert!(message.contains(&format!("x{escaped}[8m")), "{message:?}");
        }
    }
}

#[test]
fn the_name_of_a_file_is_escaped_in_text_and_in_json() {
    let name = "a\u{9b}b\u{202e}c";
    let dir = Scratch::with_key(name);
    for command in ["check", "inspect", "check --json", "inspect --json"] {
        let text = coloured(&dir, &format!("{command} {name} {name}.pub")).text();
        assert!(!text.contains(CODES) && text.contains("202e"), "{command}: {text:?}");
        if command.ends_with("json") {
            let first = serde_json::Deserializer::from_str(&text).into_iter().next();
            let first: serde_json::Value = first.unwrap().unwrap();
            assert!(first.to_string().contains(name), "{command}: {first}");
        }
    }
}
