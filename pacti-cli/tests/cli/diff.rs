//! `pacti diff`: an edit of one design in, the exit status and what is said of it out.

use serde_json::Value;

use crate::scratch::{Ran, Scratch, contract};

const BOARD: &str = r#"[table]
loads = "loads.csv"

[contract.supply]
inputs = ["total"]
outputs = ["v"]
delayed = ["v"]
units = { total = "A", v = "V" }
assume = [{ id = "RATING", term = "total <= 1 A" }]
guarantee = ["v = 3.3 V ± 2 %"]

[contract.load]
inputs = ["v", "mode"]
outputs = ["i"]
sorts = { mode = ["sleep", "run"] }
units = { v = "V", i = "mA" }
params = { running = "0 mA", highest = "3.6 V" }
assume = ["v <= 3.6 V", "v >= 3 V"]
guarantee = ["0 <= i <= running", "mode = sleep => i <= 0.1 mA"]

[contract.node]
inputs = ["i[1..count(loads)]"]
outputs = ["total"]
units = { i = "mA", total = "A" }
guarantee = ["total = sum(i[k] for k in 1..count(loads))"]

[contract.spec]
inputs = ["mode"]
outputs = ["total"]
sorts = { mode = ["sleep", "run"] }
units = { total = "A" }
params = { most = "0.6 A" }
guarantee = [{ id = "REQ-1", term = "total <= most" }, "mode = sleep => total <= 0.001 A", "total >= 0"]

[system.board]
refines = "spec"
outputs = ["total"]
parts.supply = "supply"
parts.node = "node"
parts.load = { use = "load", for = "k in 1..count(loads)", wires = { i = "i[k]" }, params = { running = "loads.running[k]" } }
"#;

const LOADS: &str = "name,running [mA]\nmcu,100\nradio,300\n";

/// `text` with each piece, which must be there, replaced.
fn edited(text: &str, edits: &[(&str, &str)]) -> String {
    edits.iter().fold(text.to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "there is no `{old}`");
        text.replace(old, new)
    })
}

/// The board and its table, before and after their edits.
fn boards(edits: &[(&str, &str)], new_loads: &str) -> Scratch {
    let new = edited(BOARD, edits).replace("loads.csv", "new.csv");
    Scratch::with("old.toml", BOARD).and("loads.csv", LOADS).and("new.toml", new).and("new.csv", new_loads)
}

fn compared(old: &str, new: &str) -> Ran {
    Scratch::with("old.toml", old).and("new.toml", new).run("diff old.toml new.toml --format json")
}

/// Each change as `name relation`, and each obligation's as `name:change`, sorted and with none twice.
fn gist(ran: &Ran) -> (i32, String) {
    let answer = ran.json();
    let word = |value: &Value| value.as_str().unwrap().to_owned();
    let mut found = Vec::new();
    for change in answer["changes"].as_array().unwrap_or_else(|| panic!("{}", ran.stderr)) {
        let name = word(&change["name"]);
        found.extend(change["relation"].as_str().map(|relation| format!("{name} {relation}")));
        found.extend(
            change["obligations"].as_array().unwrap().iter().map(|it| format!("{name}:{}", word(&it["change"]))),
        );
    }
    found.sort();
    found.dedup();
    (ran.status, found.join(", "))
}

#[track_caller]
fn assert_edit(edits: &[(&str, &str)], status: i32, expected: &str) {
    let ran = boards(edits, LOADS).run("diff old.toml new.toml --format json");
    assert_eq!(gist(&ran), (status, expected.to_owned()), "{edits:?}");
}

#[test]
fn what_means_the_same_is_no_regression() {
    assert_edit(&[], 0, "");
    assert_edit(&[("\"0.6 A\"", "\"600 mA\""), ("v <= 3.6 V", "v<=3.6 V")], 0, "");
    assert_edit(&[("units = { total = \"A\" }", "units = { total = \"mA\" }")], 0, "spec same");
    assert_edit(&[("v >= 3 V", "v >= 3000 mV")], 0, "board:changed");
    assert_edit(&[("v <= 3.6 V", "v <= highest")], 0, "board:changed");
    assert_edit(&[("parts.supply", "parts.ldo")], 0, "board:changed");
    assert_edit(&[("\"total >= 0\"", "{ id = \"REQ-3\", term = \"total >= 0\" }")], 0, "board:changed");
    assert_edit(&[("\"total >= 0\"", "\"0 <= total\"")], 0, "board:added, board:reworded");
    let renamed = [("contract.spec", "contract.needs"), ("refines = \"spec\"", "refines = \"needs\"")];
    assert_edit(&renamed, 0, "needs added, needs same, spec removed");
}

#[test]
fn an_assumption_may_be_rewritten_if_its_part_assumes_no_less() {
    let both = "\"v <= 3.6 V\", \"v >= 3 V\"";
    let over_time = edited(BOARD, &[("0 <= i <= running", "0 <= i <= running + 0*prev(i, 0)")]);
    for old in [BOARD, &over_time] {
        let status = |rewritten: &str| {
            let files = Scratch::with("old.toml", old).and("new.toml", edited(old, &[(both, rewritten)]));
            files.and("loads.csv", LOADS).run("diff old.toml new.toml").status
        };
        assert_eq!(status("\"v = 3.3 V ± 0.3 V\""), 0);
        assert_eq!(status("\"3.1 V <= v <= 3.5 V\""), 0);
        assert_eq!(status("\"3.6 V >= v\""), 1);
        assert_eq!(status("\"3.3 V <= v <= 3.6 V\""), 1);
    }
    assert_edit(&[("v >= 3 V", "3 V <= v")], 0, "board:added, board:reworded");
}

#[test]
fn a_part_may_get_weaker_until_an_obligation_fails() {
    assert_edit(&[("± 2 %", "± 1 %")], 0, "board:changed, supply stronger");
    assert_edit(&[("± 2 %", "± 5 %")], 0, "board:changed, supply weaker");
    assert_edit(&[("3.3 V ± 2 %", "3.4 V ± 2 %")], 0, "board:changed, supply neither");
    assert_edit(&[("total <= 1 A", "total <= 0.5 A")], 0, "board:changed, supply weaker");
    let ran = boards(&[("total <= 1 A", "total <= 0.3 A")], LOADS).run("diff old.toml new.toml --format json");
    assert_eq!(ran.status, 1);
    let rating = &ran.json()["changes"][0]["obligations"][0];
    assert_eq!(
        [&rating["change"], &rating["before"]["margin"], &rating["after"]["margin"]],
        ["newly_fails", "0.6", "-0.1"]
    );
}

#[test]
fn a_specification_may_not_ask_for_less() {
    assert_edit(&[("\"0.6 A\"", "\"0.5 A\"")], 0, "board:changed, spec stronger");
    assert_edit(&[("\"0.6 A\"", "\"0.7 A\"")], 1, "board:changed, spec weaker");
    assert_edit(&[("\"0.6 A\"", "\"0.5 A\""), ("0.001 A", "0.002 A")], 1, "board:changed, spec neither");
    let with_parameter = "refines = { use = \"spec\", params = { most = \"0.7 A\" } }";
    assert_edit(&[("refines = \"spec\"", with_parameter)], 1, "board:changed, spec weaker");
    let more_modes = ("[\"sleep\", \"run\"]", "[\"sleep\", \"run\", \"boost\"]");
    assert_edit(&[more_modes], 1, "load ports_changed, spec ports_changed");
}

#[test]
fn an_obligation_may_not_vanish() {
    assert_edit(&[(", \"total >= 0\"", "")], 1, "board:gone, spec weaker");
    assert_edit(&[("REQ-1", "REQ-9")], 1, "board:added, board:gone");
    assert_edit(&[(", \"v >= 3 V\"", "")], 1, "board:gone, load stronger");
    assert_edit(&[("\"v >= 3 V\"", "\"v <= 9 V\"")], 1, "board:added, board:gone, load stronger");
    assert_edit(&[("refines = \"spec\"\n", "")], 1, "board:gone");
    assert_edit(&[("system.board", "system.other")], 1, "board removed, board:gone, other added, other:added");
}

#[test]
fn a_row_is_known_by_its_name() {
    let with_loads = |loads| gist(&boards(&[], loads).run("diff old.toml:board new.toml --format json"));
    assert_eq!(with_loads("name,running [A]\nradio,0.3\nmcu,0.1\n"), (0, String::new()));
    assert_eq!(with_loads("name,running [mA]\nled,5\nmcu,100\nradio,300\n"), (0, "board:added, board:changed".into()));
    assert_eq!(with_loads("name,running [mA]\nradio,300\n"), (1, "board:changed, board:gone".into()));
}

fn system(part: &str, wanted: &str) -> String {
    contract("part", "x", "y", "", part)
        + &contract("spec", "x", "y", "0 <= x <= 1", wanted)
        + "[system.s]\nrefines = 'spec'\nparts.part = 'part'\n"
}

#[test]
fn a_vacuous_pass_is_a_regression() {
    let no_answer = compared(&system("y = x", "y <= 1"), &system("y = x; y <= 0.5", "y <= 1"));
    assert_eq!(no_answer.status, 1);
    assert_eq!(no_answer.json()["changes"][0]["warnings"][0]["kind"], "vacuous");

    let already = system("y = x; y <= 0.5", "y <= 1");
    assert_eq!(compared(&already, &already).status, 0);
    assert_eq!(compared(&already, &system("y = x; y <= 0.1", "y <= 1")).status, 3);

    let wanted = "y >= 0.75 => x >= 0.5";
    let no_premise = compared(&system("y = x", wanted), &system("y = x/2", wanted));
    assert_eq!(gist(&no_premise), (1, "part neither, s:vacuous".into()));
}

#[test]
fn what_failed_already_hides_no_new_failure() {
    let old = system("y = 2*x", "y <= 1; y >= 0");
    let still = compared(&old, &system("y = 3*x", "y <= 1; y >= 0"));
    assert_eq!((still.status, &still.json()["still_failing"][0]), (0, &"s".into()));
    assert_eq!(gist(&compared(&old, &system("y = x", "y <= 1; y >= 0"))), (0, "part neither, s:fixed".into()));
    assert_eq!(compared(&old, &system("y = 3*x - 1", "y <= 1; y >= 0")).status, 1);
    assert_eq!(compared(&old, &(old.clone() + "parts.twin = 'part'\n")).status, 1);
}

#[test]
fn a_pass_may_not_come_to_rest_on_an_old_failure() {
    let design = |promise: &str| {
        contract("overdriven", "x", "m", "x <= 0.5", "m = x")
            + &contract("last", "x;m", "y", "", promise)
            + &contract("spec", "x", "y", "0 <= x <= 1", "y <= 1")
            + "[system.s]\nrefines = 'spec'\nparts = { first = 'overdriven', last = 'last' }\n"
    };
    let apart = design("y = x").replace(r#"["x","m"]"#, r#"["x"]"#);
    assert_eq!(gist(&compared(&apart, &design("y = m"))), (3, "last neither, s:conditional".into()));
}

#[test]
fn a_contract_on_its_own_regresses_if_it_has_requirements_or_breaks() {
    let plain = |limit: &str| contract("c", "", "y", "", limit);
    let weaker = compared(&plain("y <= 1"), &plain("y <= 2"));
    assert_eq!(gist(&weaker), (0, "c weaker".into()));
    assert!(weaker.json()["caveats"][0].as_str().unwrap().contains("nothing here is a specification"));
    assert_eq!(compared(&plain("y <= 1"), &plain("y <= 1; y >= 2")).status, 1);

    let required =
        |limit: &str| format!("[contract.c]\noutputs = ['y']\nguarantee = [{{ id = 'R', term = '{limit}' }}]\n");
    assert_eq!(gist(&compared(&required("y <= 1"), &required("y <= 2"))), (1, "c weaker".into()));
    assert_eq!(compared(&required("y <= 1"), &contract("other", "", "y", "", "y <= 1")).status, 1);
}

#[test]
fn a_limit_is_never_taken_for_no_regression() {
    let scratch = boards(&[("± 2 %", "± 5 %")], LOADS);
    let ran = scratch.run("diff old.toml new.toml --timeout 0.000001 --format json");
    assert_eq!((ran.status, &ran.json()["outcome"]), (3, &"undecided".into()));
}

#[test]
fn over_time_a_run_shows_the_difference() {
    let old = system("y = prev(x, 0)", "y <= 1.5");
    let ran = compared(&old, &system("y = prev(x, 0) + prev(prev(x, 0), 0)", "y <= 1.5"));
    assert_eq!(gist(&ran), (1, "part neither, s:newly_fails".into()));
    let changes = &ran.json()["changes"];
    assert_eq!(changes[0]["trace"].as_array().unwrap().len(), 3);
    assert_eq!(changes[1]["lost"]["trace"].as_array().unwrap().len(), 3);

    let slew = |most: &str| system("y = 0", &format!("|y - prev(y)| <= {most}"));
    assert_eq!(gist(&compared(&slew("1"), &slew("2"))), (1, "s:changed, spec weaker".into()));
}

#[test]
fn a_table_that_both_sides_read_is_warned_of() {
    let scratch = boards(&[], LOADS).and("copy.toml", BOARD);
    assert!(scratch.run("diff copy.toml old.toml").stdout.contains("both designs read `loads.csv`"));
    assert!(!scratch.run("diff old.toml old.toml").stdout.contains("warning"));
    assert!(!scratch.run("diff old.toml new.toml").stdout.contains("warning"));
}

#[test]
fn an_earlier_report_does_not_outlive_an_error() {
    let scratch = boards(&[], LOADS);
    for file in ["out.md", "out.json", "out.txt"] {
        assert_eq!(scratch.run(&format!("diff old.toml new.toml -o {file}")).status, 0);
        assert_eq!(scratch.run(&format!("diff old.toml absent.toml -o {file}")).status, 2);
        assert!(scratch.read(file).contains("absent.toml"), "{file}");
    }
}

#[test]
fn text_and_markdown() {
    let scratch = boards(&[("± 2 %", "± 5 %"), ("0.001 A", "2 mA")], "name,running [mA]\nmcu,100\nradio,550\n");
    let hostile = |most: &str| {
        format!(
            "[contract.'<b>|a*```']\noutputs = ['y']\nguarantee = ['|y| <= {most}']\n\
             [contract.spec]\noutputs = ['y']\nguarantee = [{{ id = \"[x](y)|\\n# `R\", term = '|y| <= 1' }}]\n\
             [system.'@all']\nrefines = 'spec'\nparts.p = '<b>|a*```'\n"
        )
    };
    let scratch = scratch.and("a.toml", hostile("1")).and("b.toml", hostile("2"));
    insta::assert_snapshot!(scratch.transcript(&[
        "diff old.toml new.toml",
        "diff old.toml new.toml --format markdown",
        "diff a.toml b.toml --format markdown",
    ]));
}
