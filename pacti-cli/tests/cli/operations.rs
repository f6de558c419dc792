use insta::assert_snapshot;

use crate::scratch::{AMPLIFIERS, Scratch, contract};

fn parts() -> Scratch {
    let contracts = [
        contract("source", "i", "o", "i <= 2", "o <= i"),
        contract("load", "o", "p", "o <= 1", "3*p <= o"),
        contract("noisy", "", "o", "", "0 <= o <= 3"),
        contract("least", "x; y", "o", "", "o <= x; o <= y"),
        contract("gain", "i", "o", "0 <= i <= 1", "o = 0.98765432198765432*i"),
        contract("back", "p", "o", "p <= 1", "o <= 0"),
        contract("picky", "i", "o", "i <= 2", "o = i; i >= 0"),
    ];
    Scratch::with("p.toml", contracts.concat()).and("d.toml", AMPLIFIERS)
}

#[test]
fn compose() {
    assert_snapshot!(parts().transcript(&[
        "compose p.toml:load p.toml:source",
        "compose p.toml:source p.toml:load --keep o --format json",
        "compose p.toml:least p.toml:load",
        "compose p.toml:picky p.toml:load",
        "compose p.toml:gain p.toml:load",
        "compose p.toml:gain p.toml:load --digits 3",
        "compose d.toml:chain --keep m --set gain=3",
    ]));
}

#[test]
fn compose_refusals() {
    assert_snapshot!(parts().transcript(&[
        "compose p.toml:noisy p.toml:load",
        "compose p.toml:noisy p.toml:load --format json",
        "compose p.toml:back p.toml:load",
        "compose p.toml:source p.toml:noisy",
        "compose p.toml:source p.toml:load --keep O",
        "compose p.toml:source p.toml:load --keep i",
    ]));
}

#[test]
fn a_quotient_fills_a_hole_in_the_middle_of_a_system() {
    let holed = r#"
[system.ends]
outputs = ["y"]
parts.first = { use = "amp", wires = { i = "x", o = "a" } }
parts.last = { use = "amp", wires = { i = "b", o = "y" }, params = { gain = 0.5 } }
"#;
    let whole = r#"include = ["d.toml", "middle.toml"]
[system.whole]
refines = "spec"
parts = { ends = { use = "amp", wires = { i = "x", o = "a" } }, middle = { use = "middle" }, last = { use = "amp", wires = { i = "b", o = "y" }, params = { gain = 0.5 } } }
"#;
    let scratch = Scratch::with("d.toml", AMPLIFIERS.to_owned() + holed).and("whole.toml", whole);
    assert_snapshot!(scratch.transcript(&[
        "quotient d.toml:spec d.toml:ends",
        "quotient d.toml:spec d.toml:ends --add-input x",
        "quotient d.toml:spec d.toml:ends -o middle.toml --name middle",
        "check whole.toml:whole",
        "quotient d.toml:spec",
    ]));
}

#[test]
fn merge() {
    let views = [
        contract("power", "t", "used", "t >= 0", "used = 3*t"),
        contract("budget", "t", "used", "t <= 10", "used <= 30; used <= 40"),
        contract("deadline", "t", "used", "t >= 11", ""),
        contract("reversed", "used", "t", "", ""),
    ];
    assert_snapshot!(Scratch::with("v.toml", views.concat()).transcript(&[
        "merge v.toml:power v.toml:budget",
        "merge v.toml:power v.toml:budget v.toml:deadline",
        "merge v.toml:power v.toml:reversed",
    ]));
}

#[test]
fn refines() {
    assert_snapshot!(parts().transcript(&[
        "refines p.toml:source p.toml:source",
        "refines p.toml:gain p.toml:source",
        "refines p.toml:source p.toml:gain --format json",
        "refines p.toml:least p.toml:noisy",
        "refines d.toml:chain d.toml:spec",
        "refines p.toml:source p.toml:load",
    ]));
}

#[test]
fn graph() {
    assert_snapshot!(parts().transcript(&[
        "graph d.toml",
        "graph d.toml:chain --format mermaid",
        "graph d.toml:amp",
        "graph p.toml"
    ]));
}
