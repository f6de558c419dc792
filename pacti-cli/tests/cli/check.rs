use insta::assert_snapshot;

use crate::scratch::{AMPLIFIERS, Scratch, contract};

#[test]
fn a_pass_gives_margins_and_a_failure_gives_the_part_the_term_and_the_wires() {
    assert_snapshot!(Scratch::with("d.toml", AMPLIFIERS).transcript(&[
        "check d.toml",
        "check d.toml:chain --set error=0.01",
        "check d.toml:chain --set reach=1.5",
        "check d.toml:chain --set error=0.015-1e-15 --set gain=2",
        "check d.toml --set gian=3",
        "check d.toml:chian",
    ]));
}

#[test]
fn a_part_is_named_by_its_path() {
    let outer = r#"
[system.rack]
refines = "spec"
parts.left = { use = "chain", wires = { y = "mid" } }
parts.right = { use = "chain", wires = { x = "mid" } }
"#;
    let scratch = Scratch::with("d.toml", AMPLIFIERS.to_owned() + outer);
    assert_snapshot!(scratch.transcript(&["check d.toml:rack --set reach=0.99"]));
}

fn doubtful() -> Scratch {
    let contracts = [
        contract("sum", "y; u", "x", "", "x = y + u"),
        contract("wire", "x", "y", "", "y = x"),
        contract("spec", "u", "y", "0 <= u <= 1", "u <= 0.5"),
    ];
    let system =
        "[system.loop]\noutputs = ['y']\nrefines = 'spec'\nparts = { a = { use = 'sum' }, b = { use = 'wire' } }\n";
    Scratch::with("d.toml", contracts.concat() + system)
}

#[test]
fn warnings_fail_only_when_strict() {
    assert_snapshot!(doubtful().transcript(&["check d.toml", "check d.toml --strict", "show d.toml:spec d.toml:loop"]));
}

#[test]
fn one_fault_does_not_hide_the_others() {
    let contracts = [
        contract("never", "i", "o", "i >= 2; i <= 10", "o >= i; o <= 1; o >= -5"),
        contract("left", "b", "a", "b <= 1", "a <= 1"),
        contract("right", "a", "b", "a <= 1", "b <= 1"),
    ];
    let systems = "[system.circle]\nparts = { l = { use = 'left' }, r = { use = 'right' } }
[system.twice]\nparts = { one = { use = 'left' }, two = { use = 'left' } }
[system.fine]\nparts = { only = { use = 'left' } }\n";
    assert_snapshot!(Scratch::with("d.toml", contracts.concat() + systems).transcript(&["check d.toml"]));
}

/// The map has 2^24 pieces, so neither the proof nor the search for a vacuous input may work it out.
#[test]
fn a_chain_whose_cases_multiply_is_verified() {
    let part = |at| format!("p{at} = {{ use = 'tent', wires = {{ i = 'w{at}', o = 'w{}' }} }}\n", at + 1);
    let design = [
        contract("tent", "i", "o", "|i| <= 1", "o = 1 - 2*|i|"),
        contract("spec", "w0", "w24", "|w0| <= 1", "|w24| <= 1"),
        "[system.chain]\nrefines = 'spec'\n[system.chain.parts]\n".to_owned(),
        (0..24).map(part).collect(),
    ];
    let ran = Scratch::with("d.toml", design.concat()).run("check d.toml --strict");
    assert_eq!(ran.status, 0, "{}{}", ran.stdout, ran.stderr);
}

#[test]
fn reports_for_programs() {
    let scratch = Scratch::with("d.toml", AMPLIFIERS);
    assert_snapshot!(scratch.transcript(&[
        "check d.toml --format json",
        "check d.toml:chain --format json --set error=0.01",
        "check d.toml --format junit --set error=0.01",
    ]));
    let ran = scratch.run("check d.toml --set error=0.01 -o report.xml");
    assert_eq!((ran.status, ran.stdout.as_str()), (1, ""));
    assert!(scratch.read("report.xml").contains(r#"tests="3" failures="1" errors="0""#));
}

#[test]
fn names_stay_text_in_junit_and_json() {
    let scratch = Scratch::with("d.toml", contract(r#"'<script>&"a"'"#, "i", "o", "", "o < i; o > i"));
    let xml = scratch.run("check d.toml --format junit").stdout;
    assert!(xml.contains("contract &lt;script&gt;&amp;&quot;a&quot;") && !xml.contains("<script>"), "{xml}");
    assert_eq!(scratch.run("check d.toml --format json").json()["checks"][0]["name"], r#"<script>&"a""#);
}

#[test]
fn running_out_of_time_is_undecided_and_not_a_verdict() {
    let ran = Scratch::with("d.toml", AMPLIFIERS).run("check d.toml --timeout 1e-9 --format json");
    assert_eq!((ran.status, &ran.json()["passed"]), (3, &false.into()));
    assert_eq!(ran.json()["checks"][2]["outcome"], "undecided");
}

#[test]
fn a_specification_that_speaks_of_an_inner_wire_is_warned_of() {
    let inner = AMPLIFIERS.replace(r#"outputs = ["y"]"#, r#"outputs = ["y", "m"]"#);
    let exposed = inner.replace("[system.chain]", "[system.chain]\noutputs = [\"y\", \"m\"]");
    let scratch = Scratch::with("inner.toml", inner).and("exposed.toml", exposed);
    let ran = scratch.run("check inner.toml");
    assert!(ran.status == 0 && ran.stdout.contains("has `m`, which `chain` does not expose"), "{}", ran.stdout);
    assert_eq!(["inner", "exposed"].map(|file| scratch.run(&format!("check {file}.toml --strict")).status), [1, 0]);
}
