//! What a term or a wire is called, wherever it is defined.

use crate::scratch::{Scratch, contract};

fn requirements() -> Scratch {
    let contracts = [
        contract("cool", "", "t", "", "t <= 70"),
        contract("warm", "", "t", "", "t >= 5"),
        contract("idle", "load", "t", "0 <= load <= 1", "t <= 100"),
        contract("busy", "load", "t", "2 <= load <= 3", "t <= 75"),
        contract("board", "load", "heat", "", "10 <= heat <= 80"),
    ];
    let rest = r#"[contract.both]
merge = ["warm", "cool"]
[contract.all]
merge = [{ use = "both", wires = { t = "heat" } }]
[contract.modes]
conjoin = [{ use = "idle", wires = { t = "heat" } }, { use = "busy", wires = { t = "heat" } }]
[system.merged]
refines = "all"
parts.board = "board"
[system.conjoined]
refines = "modes"
parts.board = "board"
[system.user]
refines = "cool"
parts.part = "both"
"#;
    Scratch::with("d.toml", contracts.concat() + rest)
}

#[test]
fn a_joined_term_is_cited_by_the_contract_that_it_came_from() {
    let scratch = requirements();
    let cases = [("merged", "all", "both.cool", "t <= 70"), ("conjoined", "modes", "busy", "t <= 75")];
    for (system, part, source, written) in cases {
        let report = scratch.run(&format!("check d.toml:{system} --format json")).json();
        let term = &report["checks"][0]["violation"]["term"];
        assert_eq!([&term["part"], &term["source"], &term["written"]], [part, source, written]);
    }
    assert!(scratch.run("check d.toml:user --explain").stdout.contains("`part.cool`"));
}

#[test]
fn a_wire_stays_private_whichever_file_holds_the_specification() {
    let systems = r#"[system.pair]
parts.a = { use = "step", wires = { o = "mid" } }
parts.b = { use = "step", wires = { i = "mid" } }
[system.top]
parts.inner = "pair"
"#;
    let system = contract("step", "i", "o", "", "o = i + 1") + systems;
    let wanted = contract("wanted", "i", "o; inner.mid", "", "inner.mid = i + 1");
    let scratch = Scratch::with("a.toml", &system).and("b.toml", &wanted).and("ab.toml", system.clone() + &wanted);
    for operands in ["a.toml:top b.toml:wanted", "ab.toml:top ab.toml:wanted"] {
        let ran = scratch.run(&format!("refines {operands}"));
        assert!(ran.status == 1 && ran.stderr.contains("only `wanted` has `inner.mid`"), "{operands}: {}", ran.stderr);
    }
    let apart = scratch.run("quotient b.toml:wanted a.toml:top");
    let together = scratch.run("quotient ab.toml:wanted ab.toml:top");
    assert_eq!((apart.status, apart.stdout), (together.status, together.stdout));
}
