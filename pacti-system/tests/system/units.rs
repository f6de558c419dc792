//! Units and modes on ports and wires.

use pacti_core::{Budget, Rational, Var};
use pacti_system::{Component, Design, ErrorKind};
use proptest::sample::select;
use proptest::test_runner::{Config, TestRng, TestRunner};

use crate::{assert_refused, contract, design, library, netlist};

/// A supply that drives `v`, and a load behind it in a subsystem. Each port has the unit given for it.
fn board([supplied, read, drawn, metered]: [&str; 4], window: i32) -> String {
    format!(
        "[units]\ncell = '1.5 V'\n\
         [contract.supply]\noutputs = ['v']\nunits.v = '{supplied}'\nguarantee = ['v = 3 V ± 2 %']\n\
         [contract.load]\ninputs = ['v']\noutputs = ['i']\nunits = {{ v = '{read}', i = '{drawn}' }}\n\
         assume = ['v = 2 cell ± {window} mV']\nguarantee = ['i = v/(10 ohm)']\n\
         [contract.meter]\ninputs = ['i']\nunits.i = '{metered}'\nassume = ['i <= 306 mA']\n\
         [system.inner]\nparts = {{ load = 'load', meter = 'meter' }}\n\
         [system.board]\nparts = {{ inner = 'inner', supply = 'supply' }}\n"
    )
}

fn unit_of(design: &Design, system: &str, wire: &str) -> String {
    let netlist = netlist(design, system);
    let ports = netlist.contracts().iter().flat_map(|part| part.vars()).filter(|var| var.name() == wire);
    let mut units: Vec<String> = ports.map(|var| var.unit().map(ToString::to_string).unwrap_or_default()).collect();
    units.dedup();
    units.join(" and ")
}

fn warnings(design: &Design, name: &str) -> Vec<String> {
    let entry = design.entry(name).unwrap();
    [design.unitless_ports(entry), design.suspects(entry)].concat().iter().map(|note| note.message().into()).collect()
}

#[test]
fn changing_the_unit_of_a_port_changes_no_verdict() {
    let config = Config { cases: 48, failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config.clone(), TestRng::deterministic_rng(config.rng_algorithm));
    let volts = || select(&["V", "mV", "kV", "cell", "W/A"][..]);
    let amperes = || select(&["A", "mA", "uA", "V/kohm"][..]);
    let same = |(supplied, read, drawn, metered, window)| {
        let design = design(&board([supplied, read, drawn, metered], window));
        for design in [&design, &crate::design(&design.to_toml().unwrap())] {
            // The supply is within 60 mV of 3 V, and the meter's limit is then just met.
            assert_eq!(netlist(design, "board").compose(&[], &Budget::default()).is_ok(), window >= 60);
            assert_eq!(unit_of(design, "board", "v"), supplied);
        }
        Ok(())
    };
    runner.run(&(volts(), volts(), amperes(), amperes(), 58..62), same).unwrap();
}

#[test]
fn the_order_of_readers_does_not_choose_the_unit() {
    let reader = |name: &str, unit: &str| format!("[contract.{name}]\ninputs = ['i']\nunits.i = '{unit}'\n");
    for parts in ["{ a = 'a', b = 'b' }", "{ b = 'b', a = 'a' }"] {
        let design = design(&format!("{}{}[system.s]\nparts = {parts}", reader("a", "mA"), reader("b", "A")));
        assert_eq!(unit_of(&design, "s", "i"), "A");
    }
}

#[test]
fn ports_that_do_not_fit_are_a_wiring_error_that_shows_both() {
    let joined = |one: &str, other: &str| {
        format!(
            "contract.a = {{ outputs = ['w'], {one} }}\ncontract.b = {{ inputs = ['w'], {other} }}\nsystem.s.parts = {{ p = 'a', q = 'b' }}"
        )
    };
    let misfits = [
        ("units.w = 'mA'", "units.w = 'V'", "is in mA at `p` and in V at `q`"),
        ("sorts.w = ['on', 'off']", "sorts.w = ['on', 'idle']", "one of [on, off] at `p` and one of [on, idle] at `q`"),
        ("sorts.w = ['on', 'off']", "sorts.w = 'real'", "and a plain number at `q`"),
        ("sorts.w = 'int', units.w = 's'", "sorts.w = 'int', units.w = 'ms'", "a whole number of ms at `q`"),
    ];
    for (one, other, message) in misfits {
        assert_eq!(assert_refused(&joined(one, other), "q", message).kind(), ErrorKind::Wiring);
    }
    design(&joined("sorts.w = ['on', 'off']", "sorts.w = ['off', 'on']")).validate().unwrap();
}

#[test]
fn an_element_wins_over_its_array() {
    let text = "[contract.c]\ninputs = ['v[1..3]']\nunits = { 'v[2]' = 'mV', v = 'V' }";
    let units: Vec<_> = contract(&design(text), "c").vars().map(|var| var.unit().unwrap().to_string()).collect();
    assert_eq!(units, ["V", "mV", "V"]);
    assert_refused(&text.replace("v = ", "w = "), "w", "neither an input nor an output");
    assert_refused(&text.replace("'mV'", "'mVolt'"), "'mVolt'", "mVolt");
    assert_refused(&format!("{text}\nsorts.v = 'bool'").replace("'v[2]' = 'mV', ", ""), "v", "cannot have a unit");
}

#[test]
fn operands_meet_in_one_unit() {
    let text = "contract.a = { outputs = ['i'], units.i = 'mA', guarantee = ['i <= 900 mA'] }\n\
                contract.b = { outputs = ['i'], units.i = 'A', guarantee = ['i <= 0.5 A'] }\n\
                contract.both.merge = ['a', 'b']\n\
                contract.source = { outputs = ['j'], units.j = 'A', guarantee = ['j = 2 A'] }\n\
                contract.top = { outputs = ['j', 'o'], units = { j = 'mA', o = 'mA' }, guarantee = ['o = j'] }\n\
                contract.rest = { quotient = ['top', 'source'], additional_inputs = ['j'] }";
    let design = design(text);
    let allows = |name: &str, values: &[(&str, i32)]| {
        let behaviour = values.iter().map(|&(name, value)| (name, Rational::from(value))).collect();
        contract(&design, name).guarantees().iter().all(|term| pacti_core::Term::holds(term, &behaviour) == Some(true))
    };
    assert!(allows("both", &[("i", 500)]) && !allows("both", &[("i", 501)]));
    assert!(allows("rest", &[("j", 2), ("o", 2000)]) && !allows("rest", &[("j", 2), ("o", 2)]));
}

#[test]
fn a_port_with_no_unit_on_a_wire_with_one_is_warned_of_once() {
    let text = "contract.a = { outputs = ['v'], units.v = 'mV' }\ncontract.b.inputs = ['v', 'x']\n\
                system.s.parts = { a = 'a', b = { use = 'b', for = 'k in 1..3' } }";
    let found = warnings(&design(text), "s");
    assert!(
        matches!(&found[..], [only] if only.contains("`v` of `b[1]` has no unit") && only.ends_with("mV")),
        "{found:?}"
    );
    assert_eq!(warnings(&design(&board(["V", "mV", "A", "mA"], 60)), "board"), [""; 0]);
}

#[test]
fn a_name_that_hides_a_unit_is_warned_of_where_there_are_units() {
    let text =
        "[contract.c]\ninputs = ['m', 'x']\nassume = ['x <= 5 m', 'x >= 2*m', 'x >= 0 for k in 1..N']\nparams.N = 2\n";
    assert!(warnings(&design(text), "c").iter().all(|warning| !warning.contains("is declared")));
    let found = warnings(&design(&format!("{text}units = {{ m = 'kg', x = 'kg' }}")), "c");
    assert!(matches!(&found[..], [only] if only.contains("`[m]` for the unit")), "{found:?}");
}

#[test]
fn a_ready_made_contract_is_saved_with_its_units_and_modes() {
    let written = Component::new().inputs(["mode"]).outputs(["v"]).unit("v", "cell").modes("mode", ["on", "off"]);
    let mut first = Design::new();
    first.define_unit("cell", "3 half").define_unit("half", "0.5 V");
    first.define("c", written.assume("mode = on").guarantee("v <= 3 V")).unwrap();
    let ready = contract(&first, "c");

    let mut second = Design::new();
    second.define("c", ready.clone()).unwrap();
    for saved in [second.to_toml().unwrap(), second.to_json().unwrap()] {
        let read = contract(&design(&saved), "c");
        assert_eq!(format!("{read:#}"), format!("{ready:#}"));
        let kinds = |vars: Vec<&Var>| vars.iter().map(|var| var.kind()).collect::<Vec<_>>();
        assert_eq!(kinds(read.vars().collect()), ["one of [on, off]", "in cell"]);
    }
    assert!(second.define_unit("cell", "2 V").to_toml().unwrap_err().message().contains("defined twice"));
    assert!(library(&second).contract("c").is_ok());
}

#[test]
fn a_saved_answer_has_units_and_modes() {
    let answer = r#"{"contract": {"input_vars": ["mode"], "output_vars": ["v"], "sorts": {"mode": ["on", "off"]},
        "units": {"v": "cell"}, "unit_definitions": {"cell": "1.5 [V]"}, "assumptions": [], "guarantees": ["v <= 3 [V]"]}}"#;
    let read = contract(&design(answer), "design");
    assert!(read.inputs()[0].modes().is_some());
    assert_eq!(read.guarantees()[0].to_string(), "v <= 2");
}
