//! The compliance table of `check`, in each of its formats.

use crate::scratch::Scratch;

const BOARD: &str = r#"
[contract.load]
outputs = ["i[1..10]"]
guarantee = ["0 <= 3*i[k] <= k for k in 1..10"]

[contract.spec]
outputs = ["i[1..10]"]
params = { most = 4 }
guarantee = [
  { id = "=REQ|1", term = "i[k] <= most for k in 1..10", rationale = "<b>Hazard</b>, \"H-7\"" },
  { id = "1.10", term = "-i[1] = 0 ± 1" },
]

[system.board]
description = "What the board <may> draw"
refines = "spec"
parts.load = "load"
"#;

fn board(arguments: &str) -> String {
    Scratch::with("d.toml", BOARD).run(&format!("check d.toml:board {arguments}")).stdout
}

#[test]
fn text_has_every_failure_and_the_tightest_of_the_rest() {
    let indices = |text: &str| -> Vec<String> {
        let rows = text.lines().filter(|line| line.contains("guarantees i[k]"));
        rows.map(|row| row.rsplit(' ').next().unwrap().trim_end_matches(')').to_owned()).collect()
    };
    let passing = board("");
    assert_eq!(indices(&passing), ["10", "9", "8", "7"]);
    assert!(passing.contains("and 7 more that hold; `--all` shows every one"), "{passing}");
    assert_eq!(indices(&board("--all")).len(), 10);
    assert_eq!(board("--set most=0.5").matches("\n  FAIL  ").count(), 9);
}

#[test]
fn csv_has_numbers_as_numbers_and_text_as_text() {
    let csv = board("--format csv --set most=1");
    let rows: Vec<&str> = csv.lines().collect();
    assert_eq!(rows.len(), 12);
    assert_eq!(
        rows[4],
        r#"board,spec,guarantee,'=REQ|1,i[k] <= most for k in 1..10,k = 4,fail,-0.333333333333334,,,"<b>Hazard</b>, ""H-7""",d.toml:10:27"#
    );
    assert!(rows[11].starts_with("board,spec,guarantee,'1.10,'-i[1] = 0 ± 1,,pass,0.666666666666666,"), "{csv}");

    let scratch = Scratch::with("d.toml", BOARD);
    assert_eq!(scratch.run("check d.toml:board -o table.csv").status, 0);
    assert!(scratch.read("table.csv").starts_with("\u{feff}check,part,"));
}

#[test]
fn a_fault_with_no_obligation_is_not_lost_from_a_table() {
    let scratch = Scratch::with("d.toml", "[contract.c]\noutputs = ['y']\nguarantee = ['y <= 0', 'y >= 1']");
    let csv = scratch.run("check d.toml --format csv");
    assert!(csv.status == 1 && csv.stdout.contains("\nc,,,,,,fail,"), "{}", csv.stdout);
    assert!(scratch.run("check d.toml --format markdown").stdout.starts_with("### **FAIL**: c is inconsistent"));
}

#[test]
fn markdown_keeps_text_as_text() {
    let markdown = board("--format markdown");
    assert!(markdown.contains(r"> What the board \<may\> draw"), "{markdown}");
    assert!(
        markdown.contains(r#"| =REQ\|1 | spec | guarantee | `i[k] <= most for k in 1..10 (at k = 1)` | \<b\>Hazard"#)
    );
}

#[test]
fn junit_has_a_case_for_each_id() {
    let junit = board("--format junit --set most=3");
    assert!(junit.contains(r#"tests="3" failures="2" errors="0""#), "{junit}");
    let case = junit.split("<testcase").find(|case| case.contains(r#"name="=REQ|1 in board""#)).unwrap();
    assert!(case.contains("<failure") && case.contains("(at k = 10)` of `spec` fails"), "{case}");
}
