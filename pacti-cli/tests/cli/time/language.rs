//! What the functions, `define` and `delayed` mean in design files.

use insta::assert_snapshot;

use crate::scratch::{Scratch, contract};

/// The step at which the system `s` first fails, or none if it is proved.
fn failing_step(design: &str, flags: &str) -> Option<usize> {
    let found = Scratch::with("d.toml", design).run(&format!("check d.toml:s --format json {flags}")).json();
    let check = &found["checks"][0];
    let holds = check["holds"].as_bool().unwrap_or_else(|| panic!("no verdict: {found}\n{design}"));
    (!holds).then(|| check["trace"].as_array().unwrap().len() - 1)
}

/// The system `s` of these parts, which is to meet `spec`.
fn system(parts: &str) -> String {
    format!("[system.s]\nrefines = 'spec'\nparts = {{ {parts} }}\n")
}

#[test]
fn each_function_has_the_values_that_the_manual_gives() {
    let page = std::fs::read_to_string(format!("{}/../docs/time.md", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let rows =
        page.lines().skip_while(|line| !line.starts_with("| Step |")).skip(2).take_while(|line| !line.is_empty());
    let mut given = Vec::new();
    let mut claims = Vec::new();
    for row in rows {
        let cells: Vec<&str> = row.split('|').map(str::trim).collect();
        let expression = cells[1].trim_matches(['*', '`']);
        let values = cells[2..].iter().enumerate().filter(|(_, value)| !value.is_empty());
        let at_each_step = values.map(|(step, &value)| match value {
            "T" => format!("at({step}, {expression})"),
            "F" => format!("at({step}, not {expression})"),
            number => format!("at({step}, {expression} = {number})"),
        });
        let list = if cells[1].starts_with("**") { &mut given } else { &mut claims };
        list.push(at_each_step.collect::<Vec<_>>().join(";"));
    }
    assert_eq!([given.len(), claims.len()], [3, 16]);
    let signals = |name, says: &str| contract(name, "", "x; p; q", "", says) + "sorts = { p = 'bool', q = 'bool' }\n";
    for claim in claims {
        // The run must get as far as step 8, or the claim could hold for want of one.
        let design = signals("run", &given.join(";")) + &signals("spec", &format!("{claim}; at(8, x = 0)"));
        assert_eq!(failing_step(&(design + &system("run = 'run'")), ""), Some(8), "{claim}");
    }
}

#[test]
fn a_static_definition_or_choice_means_what_it_does_written_out() {
    let named = contract("a", "x", "y", "small", "y = if(over, 1, x)")
        + "define = { small = 'x <= 5', over = 'x > top', top = '1' }\n";
    let scratch = Scratch::with("d.toml", named + &contract("b", "x", "y", "x <= 5", "y = min(x, 1)"));
    for pair in ["d.toml:a d.toml:b", "d.toml:b d.toml:a"] {
        let answer = scratch.run(&format!("refines {pair} --format json")).json();
        assert!(answer["holds"] == true && answer["invariant"].is_null(), "{answer}");
    }
}

#[test]
fn a_delayed_output_settles_a_loop_only_by_whole_conjuncts() {
    let outcome = |delayed: &str, promise: &str| {
        let supply = contract("supply", "i", "v", "i <= 1", promise) + &format!("delayed = [{delayed}]\n");
        let rest = contract("load", "v", "i", "v <= 1", "i <= 1") + &contract("spec", "", "v", "", "v <= 1");
        let design = supply + &rest + &system("supply = 'supply', load = 'load'");
        let found = Scratch::with("d.toml", design).run("check d.toml:s --format json").json();
        let check = &found["checks"][0];
        check["error"]["kind"].as_str().or(check["outcome"].as_str()).unwrap().to_owned()
    };
    // The look-back changes no meaning here, and has the design checked by the methods over time.
    for beside in ["", "; initially(v <= 2)"] {
        assert_eq!(outcome("'v'", &format!("v <= 1{beside}")), "pass");
        assert_eq!(outcome("'v'", &format!("v <= 1 and i <= 1{beside}")), "pass");
        assert_eq!(outcome("", &format!("v <= 1{beside}")), "circular");
        assert_ne!(outcome("'v'", &format!("max(v, i) <= 1{beside}")), "pass");
    }
}

#[test]
fn a_delayed_output_that_follows_a_present_input_is_blamed_on_its_own_part() {
    let supply = contract("supply", "x", "v", "x <= 1", "v <= 4 + x") + "delayed = ['v']\n";
    let rest = contract("load", "v", "", "v <= 5", "") + &contract("spec", "x", "", "x <= 2", "");
    let design = supply + &rest + &system("load = 'load', supply = 'supply'");
    let found = Scratch::with("d.toml", design).run("check d.toml:s --format json").json();
    assert_eq!(found["checks"][0]["violation"]["term"]["part"], "supply", "{found}");
}

#[test]
fn only_a_delayed_guarantee_is_measured_where_the_assumptions_fail() {
    let violation = |goal: &str| {
        let part = contract("part", "x", "y; z", "", "z = min(x, 100); y <= 5");
        let spec = contract("spec", "x", "y; z", "0 <= x <= 2", goal) + "delayed = ['y']\n";
        let found = Scratch::with("d.toml", part + &spec).run("refines d.toml:part d.toml:spec --format json").json();
        found["violation"].clone()
    };
    assert_eq!(violation("z <= 1; y <= 4")["excess"], "1");
    assert!(violation("y <= 4")["message"].as_str().unwrap().contains("so it is owed even at the step"));
}

#[test]
fn a_parameter_is_a_window_at_any_depth() {
    let design = contract("lag", "i", "o", "", "o = delay(i, n, 0)")
        + "params = { n = 1 }\n[system.pair]\nparams = { each = 2 }\n\
           parts.a = { use = 'lag', wires = { o = 'm' }, params = { n = 'each' } }\n\
           parts.b = { use = 'lag', wires = { i = 'm' } }\n"
        + &contract("spec", "i", "o", "i = 1", "o = 0")
        + &system("inner = 'pair'");
    for (flags, step) in [("", 3), ("--set each=5", 6), ("--set lag.n=4", 6), ("--set s.inner.a.n=0", 1)] {
        assert_eq!(failing_step(&design, flags), Some(step), "{flags}");
    }
    let refusal = Scratch::with("d.toml", design).run("check d.toml --set each=1.5");
    assert!(refusal.status == 2 && refusal.stderr.contains("whole number"), "{}", refusal.stderr);
}

#[test]
fn state_belongs_to_the_part() {
    let sum = contract("sum", "i", "o", "", "o = kept") + "define = { kept = 'prev(kept, 0) + i' }\n";
    // One wire has the name of the definition, which must stay another thing.
    let parts = system("a = { use = 'sum', wires = { o = 'kept' } }, b = { use = 'sum', wires = { i = 'kept' } }");
    let design = |claim| sum.clone() + &contract("spec", "i", "o", "i = 1", claim) + &parts;
    assert_eq!(failing_step(&design("at(3, o = 10)"), ""), None);
    assert_eq!(failing_step(&design("o <= 9"), ""), Some(3));
}

#[test]
fn viewpoints_and_modes_keep_their_own_definitions() {
    let counting = |name, output: &str, assumed, by| {
        contract(name, "x", output, assumed, &format!("{output} = n"))
            + &format!("define = {{ n = 'prev(n, 0) + {by}' }}\n")
    };
    let both = counting("a", "y", "", 1) + &counting("b", "z", "", 2) + "[contract.both]\nmerge = ['a', 'b']\n";
    let design = both + &contract("spec", "x", "y; z", "", "at(2, y = 3 and z = 6); y <= 4") + &system("p = 'both'");
    assert_eq!(failing_step(&design, ""), Some(4));

    // The mode `b` applies at step 1, although its assumption was false at step 0.
    let modes =
        counting("a", "y", "x < 0", 1) + &counting("b", "y", "x >= 0", 2) + "[contract.both]\nconjoin = ['a', 'b']\n";
    let spec =
        contract("spec", "x", "y", "initially(x = -1); at(1, x = 1)", "initially(y = 1); at(1, y = 4); at(2, y = 3)");
    assert_eq!(failing_step(&(modes + &spec + &system("p = 'both'")), ""), Some(2));
}

#[test]
fn what_a_system_assumes_over_time_is_an_obligation() {
    let design = |environment| {
        contract("wire", "x", "y", "", "y = x")
            + "[system.inner]\nassume = ['x <= prev(y) + 1']\nparts.w = 'wire'\n"
            + &contract("spec", "x", "y", environment, "")
            + &system("inner = 'inner'")
    };
    assert_eq!(failing_step(&design("0 <= x <= 1"), ""), None);
    assert_eq!(failing_step(&design("0 <= x <= 2"), ""), Some(1));
}

#[test]
fn errors_have_their_places_and_come_together() {
    let constraints = contract(
        "a",
        "x",
        "y",
        "y > 0",
        "initially(y = prev(x)); once(prev(x) > 0); held(x > 0); eventually(y > 0); y = delay(x, 100001, 0)",
    );
    let names = contract("b", "x", "y", "", "") + "delayed = ['x']\ndefine = { y = '1' }\n";
    let circle = contract("c", "x", "y", "", "y = prev(u, 0)") + "define = { u = 'v + 1', v = 'u' }\n";
    let state = contract("d", "x", "y", "", &["y >= delay(x, 100000)"; 11].join(";"));
    let scratch = Scratch::with("d.toml", [constraints, names, circle].concat()).and("state.toml", state);
    assert_snapshot!(scratch.transcript(&["check d.toml", "check state.toml"]));
}
