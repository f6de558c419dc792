use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use insta::assert_snapshot;
use serde_json::Value;

use crate::scratch::{Scratch, list};

pub(crate) fn written(inputs: &str, outputs: &str, assume: &str, guarantee: &str) -> String {
    let [inputs, outputs, assume, guarantee] = [inputs, outputs, assume, guarantee].map(list);
    format!(r#"{{"input_vars":{inputs},"output_vars":{outputs},"assumptions":{assume},"guarantees":{guarantee}}}"#)
}

/// A line with `keys`, and `contracts`.
pub(crate) fn job(keys: &str, contracts: &[&str]) -> String {
    format!("{{{keys},\"contracts\":[{}]}}\n", contracts.join(","))
}

fn numbered(id: usize) -> String {
    job(
        &format!(r#""id":{id},"op":"maximize","objective":"o""#),
        &[&written("i", "o", &format!("i <= {id}"), "o <= 2*i")],
    )
}

#[test]
fn every_operation() {
    let source = written("i", "o", "i <= 2", "o <= i");
    let load = written("o", "p", "o <= 1", "3*p <= o");
    let last = written("p", "q", "p <= 0", "q < p");
    let top = written("i", "p", "i <= 1", "p <= i");
    let jobs = [
        job(r#""id":"two","op":"compose","keep":[]"#, &[&source, &load]),
        job(r#""id":"three","op":"compose","keep":["o"]"#, &[&last, &source, &load]),
        job(r#""id":"refused","op":"compose""#, &[&last, &load, &written("", "o", "", "o >= 5")]),
        job(r#""id":[1, 2],"op":"quotient","additional_inputs":["i"]"#, &[&top, &source]),
        job(r#""id":null,"op":"merge""#, &[&source, &top]),
        job(r#""op":"refines""#, &[&source, &source]),
        job(r#""id":"no","op":"refines""#, &[&top, &written("i", "p", "i <= 4/3", "")]),
        job(r#""id":"max","op":"maximize","objective":"p""#, &[&load]),
        job(r#""id":"min","op":"minimize","objective":"p""#, &[&load]),
        job(
            r#""id":"\u03b8","op":"merge""#,
            &[r#"{"input_vars":["\u03b8"],"output_vars":[],"assumptions":["\u03b8 \u2264 1"],"guarantees":[]}"#],
        ),
    ];
    assert_snapshot!(Scratch::with("jobs", jobs.concat()).transcript(&["batch jobs"]));
}

#[test]
fn a_bad_line_gets_an_error_and_the_rest_go_on() {
    let one = written("i", "o", "i <= 2", "o <= i");
    let jobs = [
        "not json\n".to_owned(),
        "{\"id\":\"cut\",\"op\":\"merge\",\"contr\n".to_owned(),
        job(r#""kep":["o"],"id":"key","op":"compose""#, &[&one]),
        job(r#""id":"inner","op":"merge""#, &[&one.replace("guarantees", "guarantee")]),
        job(r#""id":"op","op":"maximise""#, &[&one]),
        job(r#""id":"type","op":"compose","keep":"o""#, &[&one]),
        job(r#""id":"stray","op":"merge","keep":["o"]"#, &[&one]),
        job(r#""id":"count","op":"quotient""#, &[&one]),
        job(r#""id":"none","op":"compose""#, &[]),
        job(r#""id":"objective","op":"maximize""#, &[&one]),
        job(r#""id":"sorts","op":"merge","sorts":{"I":"real"}"#, &[&one]),
        "\n{\"id\":\"bare\"}\n".to_owned(),
        numbered(7).replace('\n', "\r") + &numbered(8),
        job(r#""id":"comma","op":"merge""#, &[&one, &written("i", "", "i <= 1,5", "")]),
        job(r#""id":"name","op":"merge""#, &[&written("a b", "", "", "")]),
        job(r#""id":"output","op":"merge""#, &[&written("i", "o", "o <= 1", "")]),
    ];
    let bytes = [jobs.concat().as_bytes(), b"{\"id\":\"latin\",\"op\":\"\xE9\"}\n", numbered(1).as_bytes()].concat();
    assert_snapshot!(Scratch::with("jobs", bytes).transcript(&["batch jobs"]));
}

#[test]
fn flags_apply_to_each_job() {
    let picky = written("i", "o", "0 <= i <= 1", "o <= 0.123456*i; o >= 0.1");
    let scratch = Scratch::with("jobs", job(r#""id":1,"op":"merge""#, &[&picky]));
    assert_snapshot!(scratch.transcript(&[
        "batch jobs",
        "batch jobs --implementability",
        "batch jobs --round 2",
        "batch jobs --digits 2",
        "batch jobs --timeout 1e-9"
    ]));
}

#[test]
fn answers_are_the_same_bytes_in_the_same_order_on_any_number_of_threads() {
    let scratch = Scratch::with("jobs", (0..1500).map(numbered).collect::<String>());
    let serial = scratch.run("batch --jobs 1 jobs");
    assert_eq!((serial.status, serial.stdout.lines().count(), serial.stderr.as_str()), (0, 1500, ""));
    for (id, line) in serial.stdout.lines().enumerate() {
        assert!(line.starts_with(&format!(r#"{{"id":{id},"value":"{}""#, 2 * id)), "{line}");
    }
    assert_eq!(scratch.run("batch --jobs 4 jobs -o answers").status, 0);
    assert!(scratch.read("answers") == serial.stdout);
}

#[test]
fn a_program_can_ask_one_question_at_a_time() {
    for arguments in ["batch --jobs 1 -", "batch --jobs 3 -"] {
        let scratch = Scratch::with("unused", "");
        let mut pacti = scratch.command(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut questions, mut answers) =
            (pacti.stdin.take().unwrap(), BufReader::new(pacti.stdout.take().unwrap()).lines());
        for id in 0..5 {
            questions.write_all(numbered(id).as_bytes()).unwrap();
            assert_eq!(serde_json::from_str::<Value>(&answers.next().unwrap().unwrap()).unwrap()["id"], id);
        }
        drop(questions);
        assert!(pacti.wait().unwrap().success());
    }
}

#[test]
fn a_file_from_windows_reads_like_a_clean_one() {
    let clean = numbered(1) + &numbered(2);
    let windows = format!("\u{feff}{}\r\n", clean.replace('\n', "\r\n"));
    let wide: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let scratch = Scratch::with("clean", clean).and("marked", windows).and("wide", wide);
    let [clean, marked, wide] = ["clean", "marked", "wide"].map(|file| scratch.run(&format!("batch {file}")).stdout);
    assert_eq!((clean.lines().count(), &marked, &wide), (2, &clean, &clean));
}

#[cfg(unix)]
#[test]
fn a_batch_that_is_killed_leaves_no_file() {
    let scratch = Scratch::with("answers", "precious");
    let mut pacti = scratch.command("batch - -o answers").stdin(Stdio::piped()).spawn().unwrap();
    // This is more than a pipe holds, so the batch is under way once it has been written.
    let blanks = " ".repeat(1 << 20) + "\n";
    pacti.stdin.as_mut().unwrap().write_all((numbered(1) + &blanks).as_bytes()).unwrap();
    pacti.kill().unwrap();
    pacti.wait().unwrap();
    assert_eq!(scratch.read("answers"), "precious");
    assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), 1);
}
