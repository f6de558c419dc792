//! `--explain`, `--certificate` and `recheck`.

use insta::assert_snapshot;

use crate::scratch::{AMPLIFIERS, Scratch, contract};

fn design() -> Scratch {
    let contracts = [
        contract("least", "x; y", "m", "", "m <= x; m <= y; m >= -50"),
        contract("load", "m", "p", "m <= 5", "3*p <= m"),
        contract("top", "x; y", "p", "x <= 1", "p <= 1/3"),
        contract("low", "x", "m", "x <= 0.35", "m = 0; m <= 7"),
        contract("high", "x", "m", "x > 2", "m = x"),
        contract("absurd", "x", "m", "", "m < x; m > x"),
    ];
    Scratch::with("d.toml", contracts.concat()).and("amp.toml", AMPLIFIERS)
}

#[test]
fn every_operation_is_explained() {
    assert_snapshot!(design().transcript(&[
        "compose d.toml:least d.toml:load --explain",
        "compose d.toml:least d.toml:load --explain --theory union",
        "quotient d.toml:top d.toml:load --explain",
        "merge d.toml:low --explain --digits 1",
        "conjoin d.toml:low d.toml:high --explain",
        "refines d.toml:absurd d.toml:high --explain",
        "bounds d.toml:load p --at m=2 --explain",
        "optimize amp.toml:chain --max y --explain",
        "optimize d.toml:load --min p --explain",
        "merge d.toml:high --explain --format toml",
        "merge d.toml:high --explain -o merged.toml",
    ]));
}

#[test]
fn explanations_in_json() {
    assert_snapshot!(design().transcript(&[
        "merge d.toml:low --digits 1 --explain --format json",
        "bounds d.toml:load p --explain --format json",
    ]));
    let whole = design().run("compose d.toml:least d.toml:load --explain --format json").json();
    assert_eq!(whole["explanation"]["choices"][0]["passed_over"], serde_json::json!(["y <= 5"]));
    let report = design().run("check amp.toml --explain --format json").json();
    let premise = &report["checks"][2]["explanation"]["reasons"][0]["premises"][1];
    assert_eq!((&premise["part"], &premise["place"]["line"]), (&"second".into(), &6.into()));
}

#[test]
fn certificates_are_written_and_rechecked() {
    let scratch = design();
    let mut transcript = scratch.transcript(&[
        "quotient d.toml:top d.toml:load --certificate q.json -o q.toml",
        "recheck q.json",
        "recheck q.json --format json",
        "check amp.toml:chain --certificate c.json",
        "refines d.toml:absurd d.toml:low --certificate v.json",
        "merge d.toml:low --digits 1 --certificate m.json -o m.toml",
    ]);
    let forged = scratch.read("q.json").replace("m <= 1", "m <= 2");
    let all = ["c.json", "v.json", "m.json"].map(|file| scratch.read(file)).concat() + &forged;
    let later = scratch.read("q.json").replace("\"version\":1", "\"version\":3");
    let scratch = scratch.and("all.json", format!("\u{feff}{}", all.replace('\n', "\r\n"))).and("later.json", later);
    transcript += "\n";
    transcript += &scratch.transcript(&[
        "recheck all.json",
        "recheck later.json",
        "recheck d.toml",
        "recheck absent.json",
        "conjoin d.toml:low d.toml:high --certificate q.json",
        "merge d.toml:low --certificate q.toml -o ./q.toml",
        "refines d.toml:low d.toml:high --certificate v.json",
        "recheck v.json",
    ]);
    assert_snapshot!(transcript);
    assert_eq!(scratch.run("recheck q.json").status, 0);
}

#[test]
fn a_batch_explains_and_certifies_its_answers_in_order() {
    let job = |id: &str, op: &str, term: &str| {
        let one = format!(r#"{{"input_vars":[],"output_vars":["o"],"assumptions":[],"guarantees":["{term}"]}}"#);
        let rest = if op == "maximize" { r#"],"objective":"o""#.to_owned() } else { format!(",{one}]") };
        format!("{{{id}\"op\":\"{op}\",\"contracts\":[{one}{rest}}}\n")
    };
    let jobs = [
        job(r#""id":"a\"b","#, "merge", "o <= 1"),
        job("", "refines", "o = 1"),
        job("", "maximize", "o <= 1"),
        job("", "merge", "o != 1"),
        job(r#""id":[5],"#, "refines", "o < 1"),
    ];
    let scratch = Scratch::with("jobs", jobs.concat());
    let answers = scratch.run("batch jobs --jobs 2 --explain --certificate proofs").stdout;
    assert_eq!((answers.matches("\"reasons\":[{").count(), answers.matches("uncertified").count()), (5, 1));
    let found = scratch.run("recheck proofs --format json").json();
    let names: Vec<_> = found["certificates"].as_array().unwrap().iter().map(|one| one["name"].as_str()).collect();
    assert_eq!((names, &found["passed"]), (["a\"b", "line 2", "[5]"].map(Some).to_vec(), &true.into()));
}

#[test]
fn names_stay_text() {
    let design = [
        contract("'<script>'", "i", "o", "i <= 1", "o <= i"),
        contract("'a\"b'", "i", "o", "i <= 0", "o <= 0"),
        "[system.'</x>']\nrefines = 'a\"b'\nparts = { '<script>' = { use = '<script>' } }\n".to_owned(),
    ];
    let scratch = Scratch::with("d.toml", design.concat());
    let report = scratch.run("check d.toml --explain --certificate c.json --format json").json();
    let reason = &report["checks"][2]["explanation"]["reasons"][0];
    assert_eq!([&reason["conclusion"]["part"], &reason["premises"][0]["part"]], ["a\"b", "<script>"]);
    let proved = &scratch.run("recheck c.json --format json").json()["certificates"][0];
    assert_eq!([&proved["name"], &proved["message"]], ["</x>", "the system of `<script>` meets `a\"b`"]);
    let xml = scratch.run("check d.toml --explain --format junit").stdout;
    assert!(
        xml.contains("follows from  `&lt;script&gt;`") && !xml.contains("<script>") && !xml.contains("a\"b"),
        "{xml}"
    );
}

#[test]
fn the_manuals_certificate_is_accepted() {
    let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/explanations.md")).unwrap();
    let certificate = manual.split("```json").nth(1).unwrap().split("```").next().unwrap();
    assert_eq!(Scratch::with("c.json", certificate).run("recheck c.json").status, 0);
}

#[test]
fn a_hole_in_the_middle_of_a_system_is_certified() {
    let design = AMPLIFIERS.replace(r#"i = "m", o = "y""#, r#"i = "n", o = "y""#);
    let scratch = Scratch::with("d.toml", design);
    for digits in ["", "--digits 1"] {
        assert_eq!(scratch.run(&format!("quotient d.toml:spec d.toml:chain --certificate c.json {digits}")).status, 0);
        assert!(scratch.read("c.json").contains(r#""order":["p"#));
        assert!(scratch.run("recheck c.json").stdout.starts_with("proved: the result, beside `"));
    }
}

#[cfg(feature = "smt")]
#[test]
fn a_nonlinear_composition_is_explained() {
    let design = contract("load", "v; i", "p", "", "p = v*i; p >= 0") + &contract("sink", "p", "", "p <= 10", "");
    let text = Scratch::with("d.toml", design).run("compose d.toml --explain").stdout;
    assert!(text.contains("so that       `sink` assumes `p <= 10` (at d.toml:9:11)"), "{text}");
    assert!(text.contains("leaning on    `load` guarantees `p = i*v` (from `p = v*i` at d.toml:5:14)"), "{text}");
}
