//! Past a limit, the refusal is prompt and names it.

use crate::batch::{job, written};
use crate::scratch::{Scratch, contract};

#[track_caller]
fn refused(scratch: &Scratch, arguments: &str, status: i32, words: &str) {
    let ran = scratch.run(arguments);
    let said = ran.stdout + &ran.stderr;
    assert!(ran.status == status && said.contains(words), "exit {}: {:.600}", ran.status, said);
    assert!(said.len() < 2000, "a message of {} bytes", said.len());
}

#[test]
fn constraints() {
    let names: Vec<String> = (0..40).map(|number| format!("x{number}")).collect();
    let cases = [
        ("x0 <= 1e999999999".to_owned(), "exponent"),
        ("x0 <= 9^9^9^9".to_owned(), "bits"),
        (format!("x0 <= {}", "1".repeat(1_000_001)), "digits"),
        (format!("{}x0 <= 1", "(".repeat(100_000)), "nest"),
        (format!("x0 <= {}1", "-".repeat(100_000)), "nest"),
        (format!("|{}| <= 1", names.join("| + |")), "rows"),
    ];
    for (constraint, limit) in cases {
        let inputs = names.join(";");
        let line = job(r#""op":"merge""#, &[&written(&inputs, "", &constraint, "")]);
        let scratch = Scratch::with("d.toml", contract("c", &inputs, "", &constraint, "")).and("jobs", line);
        refused(&scratch, "check d.toml", 2, limit);
        refused(&scratch, "batch jobs", 2, limit);
    }
}

#[test]
fn files() {
    let deep = "[".repeat(100_000);
    let scratch = Scratch::with("self.toml", "include = ['self.toml']")
        .and("deep.toml", format!("include = {deep}"))
        .and("deep.json", &deep)
        .and("jobs", format!("{{\"id\":{deep}"));
    std::fs::File::create(scratch.path("huge.toml")).unwrap().set_len(1 << 28).unwrap();
    refused(&scratch, "check self.toml", 2, "includes itself");
    refused(&scratch, "check deep.toml", 2, "deep");
    refused(&scratch, "check deep.json", 2, "deep");
    refused(&scratch, "check huge.toml", 2, "128 MiB");
    refused(&scratch, "batch jobs", 2, "invalid");
}

#[test]
fn a_line_that_is_too_long_is_skipped() {
    let next = job(r#""id":"next","op":"merge""#, &[&written("", "", "", "")]);
    let ran = Scratch::with("jobs", format!("{{\"id\":\"long\",{}\n{next}", " ".repeat(64 << 20))).run("batch jobs");
    let answers: Vec<&str> = ran.stdout.lines().collect();
    assert!(answers[0].starts_with(r#"{"id":"long","line":1,"error""#) && answers[0].contains("64 MiB"), "{answers:?}");
    assert!(ran.status == 2 && answers[1].starts_with(r#"{"id":"next","contract""#));
}

#[test]
fn systems() {
    let level = |level: usize| {
        let below = format!("use = 's{}'", level - 1);
        format!(
            "[system.s{level}]\nparts.a = {{ {below}, wires = {{ o = 'm' }} }}\nparts.b = {{ {below}, wires = {{ i = 'm' }} }}\n"
        )
    };
    let doubling = contract("s0", "i", "o", "", "o = i") + &(1..=40).map(level).collect::<String>();
    let scratch = Scratch::with("doubling.toml", doubling).and("self.toml", "[system.s]\nparts.p = { use = 's' }");
    refused(&scratch, "compose doubling.toml:s40", 2, "parts");
    refused(&scratch, "check doubling.toml", 2, "parts");
    refused(&scratch, "check self.toml", 2, "itself");
}

#[test]
fn work() {
    // Hiding `m` pairs each of its lower bounds with each of its upper ones.
    let side = |stem: &str, form: &str| {
        let names: Vec<String> = (0..8).map(|number| format!("{stem}{number}")).collect();
        (names.join(";"), names.iter().map(|name| format!("m {form} {name}")).collect::<Vec<_>>().join(";"))
    };
    let (lows, above) = side("a", ">=");
    let (highs, below) = side("b", "<=");
    let parts = contract("low", &lows, "m", "", &above) + &contract("high", "m", &highs, "", &below);
    let scratch = Scratch::with("d.toml", parts)
        .and("gap.toml", contract("gap", "a; b; r", "", "a - b = r; 0.2 <= r <= 0.8", ""));
    assert_eq!(
        scratch.run("compose d.toml --format json").json()["contract"]["guarantees"].as_array().unwrap().len(),
        64
    );
    let limited = scratch.run("compose d.toml --max-rows 5");
    assert!(limited.status == 0 && limited.stderr.contains("may not be the tightest"), "{}", limited.stderr);
    let scratch = scratch
        .and("uses.toml", "include = ['d.toml']\nsystem.s.parts = { a = 'low', b = 'high' }\ncontract.m.merge = ['s']");
    for command in ["show uses.toml:m", "refines uses.toml:m uses.toml:s"] {
        assert_eq!(scratch.run(command).status, 0, "{command}");
        refused(&scratch, &format!("{command} --max-rows 5"), 3, "only an approximation");
    }
    // A range takes no projection.
    assert_eq!(scratch.run("bounds uses.toml:s a0 --max-rows 5").stdout, "a0 is unbounded both ways\n");
    refused(&scratch, "optimize gap.toml --max 0 --integer a,b --max-choices 50", 3, "50 choices");
}
