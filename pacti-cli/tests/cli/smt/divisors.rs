//! The warning that a divisor can be zero.

use serde_json::Value;

use crate::scratch::{Scratch, contract};

/// The warnings about divisors in an answer.
fn warnings(answer: &Value) -> Vec<&Value> {
    answer["warnings"].as_array().into_iter().flatten().filter(|warning| warning["kind"] == "zero_divisor").collect()
}

#[test]
fn a_contract_warns_exactly_where_a_zero_divisor_matters() {
    let rows = [
        ("", "i = v/r", true),
        ("r >= 0", "i = v*r^-2", true),
        ("", "i = div(n, m)", true),
        ("m <= 0", "i = mod(n, m)", true),
        ("v >= 1", "i = 1/(v/r)", true),
        ("", "0/r = 0", true),
        ("1/r >= 1", "i = v", true),
        ("", "r >= 0 => i = v/r", true),
        ("r > 0", "i = v/r", false),
        ("r != 0 and v/r <= 2", "i = v", false),
        ("", "r > 0 => i = v/r", false),
        ("", "r = 0 or i = v/r", false),
        ("", "not (r != 0 and i > v/r)", false),
        ("", "i = v/(r^2 + 1)", false),
        ("", "i = div(n, 2*m + 1) + mod(n, -3) + v/4", false),
    ];
    for (assume, guarantee, warns) in rows {
        let design = contract("c", "v; r; n; m", "i", assume, guarantee) + "sorts = { n = 'int', m = 'int' }";
        let ran = Scratch::with("d.toml", design).run("check d.toml --strict --format json");
        let found = warnings(&ran.json()["checks"][0]).len();
        assert_eq!((found, ran.status), (warns.into(), warns.into()), "{assume}; {guarantee}: {}", ran.stdout);
    }
}

fn pumps() -> Scratch {
    let design = [
        contract("pump", "volume; time", "flow", "", "flow = volume/time"),
        contract("pipe", "flow", "out", "", "out <= flow"),
        contract("loose", "volume; time", "flow", "0 <= volume <= 8; time = 0 or time >= 2", "flow <= 4"),
        contract("safe", "volume; time", "flow", "0 <= volume <= 8; time >= 2", "flow <= 4"),
        contract("line", "volume; time", "out", "0 <= volume <= 8; time >= 0", "out <= 4"),
        contract("timer", "", "time", "", "0 <= time <= 1"),
        "[system.doubtful]\nrefines = 'loose'\nparts.p = 'pump'\n".into(),
        "[system.sound]\nrefines = 'safe'\nparts.p = 'pump'\n".into(),
        "[system.timed]\nparts.p = 'pump'\nparts.t = 'timer'\n".into(),
    ];
    Scratch::with("d.toml", design.concat())
}

#[test]
fn every_operation_warns_over_its_own_behaviours() {
    let scratch = pumps();
    let rows = [
        ("refines d.toml:pump d.toml:loose", true),
        ("refines d.toml:pump d.toml:safe", false),
        ("refines d.toml:doubtful d.toml:loose", true),
        ("refines d.toml:sound d.toml:safe", false),
        ("compose d.toml:pump d.toml:pipe", true),
        ("quotient d.toml:line d.toml:pump", true),
        ("merge d.toml:pump d.toml:loose", true),
        ("merge d.toml:pump d.toml:safe", false),
        ("conjoin d.toml:pump d.toml:safe", true),
        ("bounds d.toml:pump flow", true),
        ("bounds d.toml:pump flow --at time=3", false),
        ("bounds d.toml:loose volume/time", true),
        ("bounds d.toml:safe volume/time", false),
        ("bounds d.toml:timed flow", true),
        ("bounds d.toml:sound flow --at time=3", false),
        ("optimize d.toml:pump --max flow", true),
        ("optimize d.toml:timer --max 1/(2*time-1) --integer time", false),
    ];
    for (command, warns) in rows {
        let ran = scratch.run(&format!("{command} --format json"));
        assert_eq!((warnings(&ran.json()).len(), ran.status), (warns.into(), 0), "{command}: {}", ran.stdout);
    }
}

#[test]
fn the_warning_has_the_term_and_a_behaviour() {
    let report = pumps().run("check d.toml:doubtful --format json").json();
    let warning = warnings(&report["checks"][0])[0];
    assert_eq!(report["passed"], true);
    assert_eq!(warning["term"]["written"], "flow = volume/time");
    assert_eq!(warning["behaviour"]["time"], "0");
    assert_eq!(warning["behaviour"]["flow"], "0");
}
