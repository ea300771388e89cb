"""Plants weakenings in the copy of the source that is the current folder, and runs their tests.

All go into one build, each behind a switch that the variable PLANT turns on. A test must pass with
every switch off, and fail with its weakening's on.
"""
import json
import os
import re
import subprocess
import sys
import time
import tomllib
from pathlib import Path

SWITCH = """
#[doc(hidden)]
pub fn planted(number: usize) -> bool {
    static ON: std::sync::OnceLock<Option<usize>> = std::sync::OnceLock::new();
    *ON.get_or_init(|| std::env::var("PLANT").ok()?.parse().ok()) == Some(number)
}
"""


def shipped_code():
    """Each source file up to its tests, with its comments blanked."""
    for path in Path("src").rglob("*.rs"):
        if "tests" not in path.with_suffix("").parts:
            code = path.read_text().split("#[cfg(test)]\nmod tests {")[0]
            yield path, re.sub(r"(?m)^\s*//.*", lambda comment: " " * len(comment[0]), code)


def insertions(number, name, plant, sources):
    """The file of a plant, and the texts to insert there, each with its place and a rank among equals."""
    # Neither the layout of the code nor a comma before a closing bracket matters.
    tokens = re.findall(r"\w+|\S", plant["find"])
    pattern = r"\s*".join(r",?\s*" * (token in ")]}") + re.escape(token) for token in tokens)
    files = [(path, code) for path, code in sources if plant.get("in", "") in path.as_posix()]
    found = [(path, match) for path, code in files for match in re.finditer(pattern, code)]
    if len(found) != 1:
        sys.exit(f"{name} no longer applies: `{plant['find']}` is found {len(found)} times")
    path, (start, end) = found[0][0], found[0][1].span()
    on = f"{'rsakit' if 'bin' in path.parts else 'crate'}::planted({number})"
    if "instead" in plant:
        opening = f"(if {on} {{ {plant['instead']} }} else {{ "
        return path, [(start, (3, -end), opening), (end, (0,), " })")]
    if "before" in plant:
        return path, [(start, (2,), f"if {on} {{ {plant['before']} }} ")]
    return path, [(end, (1,), f" if {on} {{ {plant['after']} }}")]


def plant_all(plants):
    sources, edits = list(shipped_code()), {}
    for number, (name, plant) in enumerate(plants.items()):
        path, texts = insertions(number, name, plant, sources)
        edits.setdefault(path, []).extend(texts)
    for path, texts in edits.items():
        code = path.read_text()
        for place, _, text in sorted(texts, reverse=True):
            code = code[:place] + text + code[place:]
        path.write_text(code)
    with open("src/lib.rs", "a") as root:
        root.write(SWITCH)
    manifest = Path("Cargo.toml")
    manifest.write_text(manifest.read_text().replace("[lints.rust]", '[lints.rust]\nunused = "allow"'))


def build(suites):
    """The program of each suite: `lib` for the library's own tests, or a folder of `tests`."""
    command = ["cargo", "test", "--no-run", "--locked", "--features=internals"]
    command += ["--config=profile.dev.package.rsakit.opt-level=0", "--message-format=json-render-diagnostics"]
    command += ["--lib" if suite == "lib" else f"--test={suite}" for suite in suites]
    lines = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout.splitlines()
    built = [one for one in map(json.loads, lines) if one.get("executable") and one["profile"]["test"]]
    return {"lib" if "lib" in one["target"]["kind"] else one["target"]["name"]: one["executable"] for one in built}


def outcome(programs, test, number=""):
    """What the one test of this name printed."""
    suite, name = test.split()
    command = [programs[suite], "--include-ignored", "--exact", name]
    variables = {**os.environ, "PLANT": str(number), "RUST_BACKTRACE": "0"}
    return subprocess.run(command, env=variables, stdout=subprocess.PIPE, text=True, timeout=300).stdout


def verdict(printed):
    """The last summary. A test that runs itself in another process may quote an earlier one."""
    return ["", *re.findall(r"test result: (\w+\. \d+ passed; \d+ failed)", printed)][-1]


def main(listing, *names):
    plants = tomllib.loads(Path(listing).read_text())
    plants = {name: plants[name] for name in names or plants}
    plant_all(plants)
    tests = sorted({plant["test"] for plant in plants.values()})
    programs, faults = build(sorted({test.split()[0] for test in tests})), []
    for test in tests:
        printed = outcome(programs, test)
        if verdict(printed) != "ok. 1 passed; 0 failed":
            faults.append(f"{test} does not pass with nothing planted:\n{printed}")
    for number, (name, plant) in enumerate(plants.items()):
        start = time.monotonic()
        caught = verdict(outcome(programs, plant["test"], number)) == "FAILED. 0 passed; 1 failed"
        print(f"{'caught' if caught else 'MISSED'} {name} ({time.monotonic() - start:.1f} s)", flush=True)
        if not caught:
            faults.append(f"{plant['test']} does not notice {name}")
    if faults:
        sys.exit("\n".join(faults))
    print(f"All {len(plants)} were caught, by {len(tests)} tests that pass without them.")


main(*sys.argv[1:])
