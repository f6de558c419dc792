//! `solve`, and `plot` of its regions. The manual's page has the ordinary answers in words.

use serde_json::json;

use crate::scratch::{AMPLIFIERS, Scratch};

const SUPPLY: &str = r#"
params = { pick = 1, most = "200 mA", spare = 1 }
table.parts = "parts.csv"

[contract.regulator]
inputs = ["i"]
units = { i = "A" }
assume = [{ id = "RATING", term = "i <= parts.rating[pick]" }]

[contract.load]
outputs = ["i"]
units = { i = "mA" }
guarantee = ["0 <= i <= most"]

[contract.spec]
outputs = ["i"]
units = { i = "A" }

[system.board]
refines = "spec"
outputs = ["i"]
parts = { regulator = "regulator", load = "load" }
"#;

fn supply() -> Scratch {
    Scratch::with("d.toml", SUPPLY).and("parts.csv", "name,rating [A],price\nlarge,1,9\nsmall,0.1,2\nmedium,0.5,4\n")
}

#[test]
fn json_has_the_region_the_obligation_of_each_edge_and_the_best_point() {
    let ran = supply().run("solve d.toml --for 'most=0.05 A..' --max most --format json");
    let answer = ran.json();
    assert_eq!((ran.status, &answer["coverage"]), (0, &json!("exact")));
    assert_eq!(answer["region"], json!(["50 [mA] <= most <= 1000 [mA]"]));
    assert_eq!([&answer["value"], &answer["unit"], &answer["point"]["most"]], ["1000", "mA", "1000"]);
    assert_eq!(answer["edges"][0]["cause"]["kind"], "range");
    assert_eq!(answer["edges"][1]["cause"]["term"]["id"], "RATING");
    assert!(!ran.stdout.contains("_unknown"), "{}", ran.stdout);
}

#[test]
fn an_answer_that_is_not_exact_has_no_region() {
    let best = supply().run("solve d.toml:board --for pick --min parts.price[pick] --format json").json();
    assert_eq!([&best["coverage"], &best["point"]["pick"], &best["rows"]["pick"]], ["partial", "3", "medium"]);
    assert_eq!((&best["region"], &best["untried"]), (&json!(null), &json!(1)));

    let chain = Scratch::with("d.toml", AMPLIFIERS);
    let sampled =
        chain.run("solve d.toml --for chain.first.gain --max chain.first.gain --theory union --format json").json();
    assert_eq!((&sampled["coverage"], &sampled["region"]), (&json!("sampled"), &json!(null)));
    assert_eq!((&sampled["value"], &sampled["proved"]), (&json!("2.02"), &json!(false)));
    assert_eq!(sampled["edges"][1]["beyond"], json!({ "chain.first.gain": "2.021" }));
}

#[test]
fn no_solution_and_bad_questions() {
    insta::assert_snapshot!(supply().transcript(&[
        "solve d.toml --for 'most=2..3 A'",
        "solve d.toml --for pick --set 'most=2 A'",
        "solve d.toml --for mots",
        "solve d.toml --for spare",
        "solve d.toml --for most --for most",
        "solve d.toml --for 'most=1..2 V'",
        "solve d.toml --for most=3..2",
        "solve d.toml --for most=3",
        "solve d.toml --for pick=1..4",
        "solve d.toml --for pick=1..4 --for most",
        "solve d.toml --for pick=1..1e9",
        "solve d.toml --for pick --max i",
        "solve d.toml --for most --integer most",
        "solve d.toml --for most --integer pick",
        "solve d.toml:load --for most",
        "plot d.toml --for most",
    ]));
}

#[test]
fn a_search_that_runs_out_of_time_is_undecided() {
    let ran = supply().run("solve d.toml --for most=1..999999 --integer most --timeout 1 --format json");
    assert_eq!(ran.status, 3);
    assert_eq!(ran.json()["region"], json!(null));
}

#[test]
fn a_plot_has_the_parameters_for_its_axes() {
    let ran = supply().run("plot d.toml:board --for pick --for most");
    assert_eq!((ran.status, ran.stderr.as_str()), (0, ""));
    assert!([">pick<", ">most [mA]<", "board passes"].iter().all(|text| ran.stdout.contains(text)), "{}", ran.stdout);
}
