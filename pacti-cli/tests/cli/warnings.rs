//! Warnings of suspect text, and of overrides that reach no part.

use crate::scratch::{AMPLIFIERS, Scratch, contract};

fn supply() -> Scratch {
    let system = "[system.board]\nrefines = \"wanted\"\nparts.supply = \"supply\"\n";
    let contracts = contract("supply", "", "v", "", "v = 5.04 +- 0.25") + &contract("wanted", "", "v", "", "v <= 4.9");
    Scratch::with("d.toml", contracts + system)
}

#[test]
fn suspect_text_keeps_its_meaning_and_fails_a_strict_check() {
    let scratch = supply();
    assert!(scratch.run("show d.toml:supply").stdout.contains("v = 4.79"));
    for operand in ["d.toml", "d.toml:board", "d.toml:supply --round 2"] {
        let ran = scratch.run(&format!("check {operand}"));
        assert_eq!((ran.status, ran.stdout.matches("warning: d.toml:5:24: `+-`").count()), (0, 1), "{}", ran.stdout);
        assert_eq!(scratch.run(&format!("check {operand} --strict")).status, 1);
    }
    assert_eq!(scratch.run("check d.toml:wanted --strict").status, 0);
}

#[test]
fn answers_in_json_carry_the_warning() {
    let scratch = supply().and("log.csv", "v\n4.79\n");
    let commands = [
        "show d.toml:supply",
        "compose d.toml:board",
        "merge d.toml:supply d.toml:supply",
        "refines d.toml:board d.toml:wanted",
        "monitor d.toml log.csv",
    ];
    for command in commands {
        let ran = scratch.run(&format!("{command} --format json"));
        let warnings = &ran.json()["warnings"];
        assert_eq!((&warnings[0]["kind"], &warnings[0]["place"]["line"]), (&"suspect".into(), &5.into()), "{command}");
        assert_eq!(ran.stderr.matches("is read as a minus").count(), 1, "{command}");
    }
}

#[test]
fn a_job_s_warning_joins_those_of_its_answer() {
    let side = |outputs: &str, guarantee: &str| {
        format!(r#"{{"input_vars":[],"output_vars":{outputs},"assumptions":[],"guarantees":["{guarantee}"]}}"#)
    };
    let sides = [side(r#"["y"]"#, "y = 1.5-2.5"), side(r#"["y","z"]"#, "y <= -1")].join(",");
    let answer = Scratch::with("j", format!(r#"{{"op":"refines","contracts":[{sides}]}}"#)).run("batch j").json();
    assert_eq!(answer["holds"], true);
    assert_eq!([&answer["warnings"][0]["kind"], &answer["warnings"][1]["kind"]], ["suspect", "interfaces"]);
    assert!(answer["warnings"][0]["message"].as_str().unwrap().starts_with("`contracts[0]`: in `y = 1.5-2.5`"));
}

#[test]
fn an_override_warns_only_if_it_reaches_no_operand() {
    let hidden = AMPLIFIERS.replace(r#"o = "m" }"#, r#"o = "m" }, params = { gain = 2 }"#);
    let scratch = Scratch::with("d.toml", hidden).and("plain.toml", AMPLIFIERS);
    for operand in ["d.toml", "d.toml:chain"] {
        let ran = scratch.run(&format!("check {operand} --set gain=2 --strict"));
        assert!(ran.status == 1 && ran.stdout.contains("name the part, as in `chain.second.gain`"), "{}", ran.stdout);
    }
    assert!(scratch.run("compose d.toml:chain --set gain=3").stderr.contains("setting `gain` has no effect"));
    assert!(scratch.run("show d.toml:amp --set reach=3").stderr.contains("not used here"));
    assert!(scratch.run("show d.toml:amp --set amp.gain=3 --set gain=4").stderr.contains("a later override"));
    assert_eq!(scratch.run("check d.toml:chain plain.toml:chain --set gain=2 --strict").status, 0);
    assert_eq!(scratch.run("check d.toml --set reach=0.25 --set chain.first.gain=2 --strict").status, 0);
    assert_eq!(scratch.run("show d.toml:amp d.toml:spec --set gain=3 --set gain=4").stderr, "");
}

#[test]
fn suspect_text_in_a_value_or_an_objective_gets_a_warning() {
    let scratch = Scratch::with("d.toml", contract("cell", "", "v", "", "v <= 1"));
    for command in ["bounds d.toml v --at v=0.5+-0.1", "bounds d.toml v+-0.1", "optimize d.toml --max v+-0.1"] {
        let ran = scratch.run(&format!("{command} --format json"));
        assert_eq!(ran.json()["warnings"][0]["kind"], "suspect", "{command}");
        assert_eq!(ran.stderr.matches("is read as a minus").count(), 1, "{command}");
    }
}

#[test]
fn an_override_of_the_specification_is_unused_where_that_is_ignored() {
    let wanted = contract("wanted", "", "v", "", "v <= most") + "params = { most = 2 }\n";
    let system = "[system.board]\nrefines = \"wanted\"\nparts.cell = \"cell\"\n";
    let scratch = Scratch::with("d.toml", contract("cell", "", "v", "", "v <= 1") + &wanted + system);
    for (command, is_unused) in
        [("compose", true), ("bounds", true), ("optimize --max v", true), ("show", true), ("check", false)]
    {
        let ran = scratch.run(&format!("{command} d.toml:board --set most=3 --format json"));
        assert_eq!((ran.status, ran.stdout.contains("unused_override")), (0, is_unused), "{command}");
    }
}
