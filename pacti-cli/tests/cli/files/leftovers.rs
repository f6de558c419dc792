//! What a run leaves when it fails, stalls or is cut off.

use std::fs;
use std::io::Write;
use std::process::{Command, Output, Stdio};

use crate::scratch::{AMPLIFIERS, Scratch};

/// Runs a command whose standard input gives `start`, and then neither more nor an end.
fn stalled(scratch: &Scratch, arguments: &str, start: &str) -> (Option<i32>, String) {
    let mut child = scratch.command(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    input.write_all(start.as_bytes()).unwrap();
    let Output { status, stdout, .. } = child.wait_with_output().unwrap();
    (status.code(), String::from_utf8(stdout).unwrap())
}

#[test]
fn a_stalled_log_gives_the_summary_so_far_and_never_a_pass() {
    let scratch = Scratch::with("d.toml", AMPLIFIERS);
    let (status, text) = stalled(&scratch, "monitor d.toml:amp - --timeout 2", "i,o\n1,2\n1,");
    assert_eq!(status, Some(3));
    assert_eq!(text, "1 row: 1 passed\nthe rest of the log is undecided: the time limit was reached\n");

    let (status, json) = stalled(&scratch, "monitor d.toml:amp - --timeout 2 --format json", "i,o\n1,9\n");
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!((status, json["failed_rows"].as_u64()), (Some(1), Some(1)));
    assert_eq!(json["error"]["kind"], "undecided");
}

#[test]
fn the_time_limit_holds_whatever_has_stalled() {
    let scratch = Scratch::with("d.toml", AMPLIFIERS);
    assert!(Command::new("mkfifo").arg(scratch.path("pipe")).status().unwrap().success());
    for command in ["check pipe", "show pipe", "monitor d.toml:amp pipe", "recheck -"] {
        let (status, json) = stalled(&scratch, &format!("{command} --timeout 0.1 --format json"), "");
        assert_eq!(status, Some(3), "{command}");
        assert!(json.starts_with(r#"{"error":{"kind":"undecided""#), "{command}: {json}");
    }
    assert_eq!(scratch.run("show d.toml:amp -o pipe --timeout 0.1").status, 3);
    let ran = scratch.run("check pipe --timeout 0.1 --format junit");
    assert!(ran.status == 3 && ran.stdout.contains(r#"<error message="undecided: the time limit"#));
}

#[test]
fn a_failed_run_replaces_an_earlier_report() {
    let scratch = Scratch::with("d.v2.toml", AMPLIFIERS).and("bad.toml", "[");
    let as_text = ["r.txt", "r.csv", "r.md"].map(|report| (report, "error: "));
    for (report, sign) in [("r.xml", "<error "), ("r.json", r#"{"error":"#)].into_iter().chain(as_text) {
        for failing in ["bad.toml", "absent.toml", "d.v2.toml --timeout never"] {
            assert_eq!(scratch.run(&format!("check d.v2.toml -o {report}")).status, 0);
            assert!(!scratch.read(report).contains(sign));
            assert_eq!(scratch.run(&format!("check {failing} -o {report}")).status, 2);
            assert!(scratch.read(report).contains(sign), "{failing}: {}", scratch.read(report));
        }
    }
    assert!(scratch.run("check ./d.v2.toml --format junit").stdout.contains(r#"classname="pacti.d_v2""#));
}

#[test]
fn an_earlier_trace_with_units_is_emptied_and_a_table_never_is() {
    const TABLE: &str = "name,peak\nradio,3\n";
    let scratch = Scratch::with("parts.toml", "table.loads = 'loads.csv'\n[contract.c]")
        .and("top.toml", "include = ['parts.toml']\n[contract.d]")
        .and("bad.toml", "include = ['parts.toml']\n[")
        .and("loads.csv", TABLE)
        .and("run.csv", "i [mA],v [V]\n1,2\n");
    for arguments in ["top.toml --trace loads.csv", "bad.toml --trace loads.csv", "top.toml -o loads.csv"] {
        assert_eq!(scratch.run(&format!("check {arguments}")).status, 2, "{arguments}");
        assert_eq!(scratch.read("loads.csv"), TABLE, "{arguments}");
    }
    assert_eq!(scratch.run("check bad.toml --trace run.csv").status, 2);
    assert_eq!(scratch.read("run.csv"), "");
}

#[test]
fn a_failed_run_replaces_no_design() {
    let scratch = Scratch::with("d.toml", AMPLIFIERS).and("top.toml", "include = [\"d.toml\"]\n[").and("d.xml", "[");
    for command in ["top.toml -o d.toml", "top.toml --format junit -o d.toml", "d.xml -o d.xml"] {
        assert_eq!(scratch.run(&format!("check {command}")).status, 2);
        assert_eq!([scratch.read("d.toml"), scratch.read("d.xml")], [AMPLIFIERS, "["]);
    }
}

#[test]
fn a_run_that_is_cut_off_leaves_no_hidden_file_and_no_earlier_pass() {
    let scratch = Scratch::with("d.toml", AMPLIFIERS);
    assert!(Command::new("mkfifo").arg(scratch.path("pipe")).status().unwrap().success());
    assert_eq!(scratch.run("check d.toml -o r.xml").status, 0);
    let mut child = scratch.command("check pipe -o r.xml").spawn().unwrap();
    // This waits until the command reads its design.
    let _writer = fs::File::create(scratch.path("pipe")).unwrap();
    assert!(Command::new("sh").args(["-c", &format!("kill {}", child.id())]).status().unwrap().success());
    assert_eq!(child.wait().unwrap().code(), None);
    assert!(scratch.read("r.xml").contains("has not finished"));
    assert_eq!(fs::read_dir(scratch.path("")).unwrap().count(), 3);
}

#[test]
fn an_earlier_page_does_not_outlive_a_failed_run() {
    let scratch = Scratch::with("d.toml", AMPLIFIERS);
    scratch.run("report d.toml -o r.html");
    assert!(scratch.read("r.html").contains("Design review"));
    assert_eq!(scratch.run("report d.toml:absent -o r.html").status, 2);
    let page = scratch.read("r.html");
    assert!(page.contains("absent") && !page.contains("Design review"), "{page}");

    fs::write(scratch.path("own.html"), "<!DOCTYPE html>\nmine").unwrap();
    scratch.run("report d.toml:absent -o own.html");
    assert!(scratch.read("own.html").ends_with("mine"));
}
