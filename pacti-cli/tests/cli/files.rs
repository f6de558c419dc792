#[cfg(unix)]
mod leftovers;
#[cfg(unix)]
mod steering;

use insta::assert_snapshot;

use crate::scratch::{AMPLIFIERS, Scratch, contract};

/// An equation as Python Pacti saves one: two inequalities whose constants differ in the last digit.
const NOISY: &str = r#"[{"name": "probe", "type": "PolyhedralIoContract_machine", "data": {
  "input_vars": ["u"], "output_vars": ["y"], "assumptions": [],
  "guarantees": [{"constant": 0.3, "coefficients": {"y": 1.0, "u": -2.0}},
                 {"constant": -0.30000000000000004, "coefficients": {"y": -1.0, "u": 2.0}}]}}]"#;

#[test]
fn show_and_convert() {
    assert_snapshot!(Scratch::with("d.toml", AMPLIFIERS).transcript(&[
        "show d.toml",
        "show d.toml:amp --set gain=1/3 --format toml",
        "show d.toml:chain --format design-json",
        "show d.toml:amp --format python-pacti",
    ]));
}

#[test]
fn every_format_reads_back_exactly() {
    let scratch = Scratch::with("a.toml", contract("c", "i", "o", "0 <= i <= 1/3", "7*o = 0.12345678901234567*i + 1"));
    for convert in ["a.toml -o b.json", "b.json --format python-pacti -o c.json", "c.json -o d.toml"] {
        let ran = scratch.run(&format!("show {convert}"));
        assert_eq!((ran.status, ran.stdout.as_str(), ran.stderr.as_str()), (0, "", ""));
    }
    assert_eq!([scratch.run("refines a.toml d.toml").status, scratch.run("refines d.toml a.toml").status], [0, 0]);
    scratch.run("show a.toml --format text -o text");
    assert!(scratch.run("show a.toml").stdout.contains('≈') && !scratch.read("text").contains('≈'));
}

#[test]
fn a_converted_design_keeps_its_systems_and_parameters() {
    let scratch = Scratch::with("d.toml", AMPLIFIERS);
    scratch.run("show d.toml -o d.json");
    assert_eq!(scratch.run("check d.json").stdout, scratch.run("check d.toml").stdout);
    assert_eq!(scratch.run("check d.json --set error=0.01").status, 1);
}

#[test]
fn a_result_never_replaces_its_input() {
    let scratch = Scratch::with("d.toml", AMPLIFIERS);
    let commands = [
        "refines d.toml:chain d.toml:spec --certificate d.toml",
        "compose d.toml:chain -o ./d.toml",
        "check d.toml -o d.toml",
        "graph d.toml -o d.toml",
        "report d.toml -o d.toml",
        "plot d.toml:amp -x i -y o -o d.toml",
        "monitor d.toml:amp log.csv -o d.toml",
        "batch d.toml -o d.toml",
    ];
    for command in commands {
        let ran = scratch.run(command);
        assert!(ran.status == 2 && ran.stderr.contains("would replace d.toml"), "{command}: {}", ran.stderr);
    }
    let scratch = scratch.and("top.toml", "include = ['d.toml']");
    let ran = scratch.run("compose top.toml:chain -o d.toml");
    assert!(ran.status == 2 && ran.stderr.contains("would replace d.toml"), "{}", ran.stderr);
    assert_eq!(scratch.read("d.toml"), AMPLIFIERS);
}

#[test]
fn an_empty_script_is_no_contract() {
    let ran = Scratch::with("d.smt2", "\n").run("check d.smt2");
    assert!(ran.status == 2 && ran.stderr.contains("d.smt2 is empty"), "{}", ran.stderr);
}

#[test]
fn floating_point_noise() {
    let typed = contract("probe", "u", "y", "", "y <= 2*u + 0.3; y >= 2*u + 0.30000000000000004");
    let small = contract("delay", "", "t", "", "t <= 1e-12; t >= 2e-12");
    let derived = typed.clone() + "[contract.all]\nmerge = ['probe']\n";
    let scratch = Scratch::with("saved.json", NOISY).and("typed.toml", derived).and("small.toml", small);
    assert_snapshot!(scratch.transcript(&[
        "merge saved.json",
        "merge saved.json --exact",
        "show typed.toml:all",
        "merge typed.toml:probe --round 12",
        "merge small.toml",
    ]));
}

#[test]
fn files_as_people_save_them_read_like_clean_ones() {
    let expected = Scratch::with("d.toml", AMPLIFIERS).run("check d.toml").stdout;
    let windows = format!("\u{feff}{}\r\n\r\n", AMPLIFIERS.replace('\n', "\r\n"));
    let wide = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [windows.into_bytes(), wide] {
        assert_eq!(Scratch::with("d.toml", bytes).run("check d.toml").stdout, expected);
    }
}

#[test]
fn faults_in_a_file_are_pointed_at() {
    let scratch = Scratch::with("comma.toml", contract("c", "x", "", "x <= 1,5", ""))
        .and("key.toml", AMPLIFIERS.replace("guarantee =", "guarantees ="))
        .and("port.toml", AMPLIFIERS.replace("i = \"m\"", "in = \"m\""))
        .and("logic.toml", contract("c", "x", "", "|x| >= 1", ""))
        .and("empty.toml", "");
    assert_snapshot!(scratch.transcript(&[
        "check comma.toml",
        "show comma.toml --format json",
        "check key.toml",
        "check port.toml",
        "check logic.toml --theory poly",
        "check empty.toml",
        "check absent.toml:amp",
    ]));
}

#[test]
fn a_file_is_written_whole_or_not_at_all() {
    let strict = contract("c", "i", "o", "i < 1", "");
    let scratch = Scratch::with("d.toml", AMPLIFIERS).and("strict.toml", strict).and("out.json", "precious");
    for failing in ["compose d.toml:amp d.toml:amp", "show strict.toml --format python-pacti", "batch absent.jsonl"] {
        assert_ne!(scratch.run(&format!("{failing} -o out.json")).status, 0);
        assert_eq!(scratch.read("out.json"), "precious");
    }
    let ran = scratch.run("show d.toml:amp -o nowhere/out.toml");
    assert!(ran.status == 2 && ran.stderr.starts_with("error: cannot write nowhere/out.toml"), "{}", ran.stderr);
    assert_eq!(scratch.run("show d.toml:amp -o out.json").status, 0);
    assert!(scratch.read("out.json").contains("\"amp\""));
    assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), 3);
}

#[cfg(unix)]
#[test]
fn a_path_may_have_a_colon_and_a_link_is_written_through() {
    let scratch = Scratch::with("12:30.toml", AMPLIFIERS).and("real.toml", "");
    std::os::unix::fs::symlink("real.toml", scratch.path("link.toml")).unwrap();
    assert_eq!(scratch.run("check 12:30.toml").status, 0);
    assert_eq!(scratch.run("show 12:30.toml:amp -o link.toml").status, 0);
    assert!(scratch.path("link.toml").is_symlink() && scratch.read("real.toml").contains("amp"));
}

#[test]
fn a_saved_answer_is_an_operand() {
    let scratch = Scratch::with("d.toml", AMPLIFIERS).and("odd.toml", contract("input_vars", "i", "o", "", ""));
    assert_eq!(scratch.run("compose d.toml:chain --format json --explain -o whole.json").status, 0);
    assert_eq!(scratch.run("show whole.json:whole").stdout, scratch.run("compose d.toml:chain").stdout);
    assert_eq!(scratch.run("refines whole.json d.toml:spec --format json -o verdict.json").status, 0);
    let ran = scratch.run("show verdict.json");
    assert!(ran.status == 2 && ran.stderr.contains("a saved answer that holds no contract"), "{}", ran.stderr);
    assert_eq!(scratch.run("show odd.toml:input_vars").status, 0);
}
