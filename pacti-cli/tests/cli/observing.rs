//! `monitor` and `test`.

use serde_json::json;

use crate::scratch::{Scratch, contract};

pub(crate) fn weighing() -> Scratch {
    let file = |name| std::fs::read(format!("{}/../examples/weighing/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    Scratch::with("scale.toml", file("scale.toml"))
        .and("scale.py", file("scale.py"))
        .and("bench.csv", file("bench.csv"))
}

#[test]
fn the_planted_bug_is_caught_in_its_own_part_and_replayed() {
    let scratch = weighing();
    assert_eq!(scratch.run("check scale.toml --strict").status, 0);
    let test =
        |part: &str, flags: &str| scratch.run(&format!("test scale.toml:{part} {flags} -- python3 scale.py {part}"));
    assert_eq!([test("cell", "").status, test("converter", "").status], [0, 0]);
    assert_eq!(test("amplifier", "--seed 5 --format json").json()["failure"]["input"], json!({"mv": "17"}));
    assert_eq!([test("amplifier", "--replay mv=17").status, test("amplifier", "--replay mv=16.9").status], [1, 0]);
    let whole = test("scale", "--format json").json();
    let first = &whole["failure"]["breaches"][0];
    assert_eq!((&first["blame"], &first["term"]["part"]), (&json!("component"), &json!("amplifier")));
}

#[test]
fn the_planted_bug_is_blamed_on_its_part_and_not_on_the_one_downstream() {
    let ran = weighing().run("monitor scale.toml bench.csv --format json");
    let answer = ran.json();
    let findings = answer["findings"].as_array().unwrap().iter();
    let found: Vec<_> = findings.map(|found| json!([found["blame"], found["term"]["part"], found["count"]])).collect();
    let expected = json!([
        ["component", "amplifier", 3],
        ["environment", "spec", 1],
        ["upstream", "converter", 2],
        ["upstream", "spec", 2]
    ]);
    assert_eq!((ran.status, json!(found)), (1, expected));
    assert_eq!(
        answer["findings"][0]["first"][0],
        json!({"row": 7, "excess": "0.8804", "values": {"mv": "17.683", "volts": "4.671"}})
    );
}

#[test]
fn monitor() {
    let scratch = weighing()
        .and("outer.csv", "kg;shown\n10;10,1\n90;112,4\n")
        .and("gaps.csv", "Load,mv\n10,2.02\n20,\n30,NaN\n")
        .and("bare.csv", "kg,mv\n");
    insta::assert_snapshot!(scratch.transcript(&[
        "monitor scale.toml outer.csv",
        "monitor scale.toml:cell gaps.csv",
        "monitor scale.toml:cell gaps.csv --column kg=Load --all",
        "monitor scale.toml:cell gaps.csv --column kg=Load --all --tolerance 0.01 --format json",
        "monitor scale.toml:cell bare.csv",
        "monitor scale.toml:cell bench.csv",
    ]));
}

#[cfg(unix)]
fn scripted(script: &str) -> Scratch {
    Scratch::with("d.toml", contract("c", "i", "o", "0 <= i <= 9", "o >= 0")).and("part.sh", script)
}

#[cfg(unix)]
#[test]
fn a_command_that_misbehaves_is_reported_as_that() {
    let cases = [
        ("read line; echo 'no licence' >&2; exit 3", "died", "exit status: 3"),
        ("exit 0", "died", "without an answer"),
        ("read line; kill -9 $$", "died", "SIGKILL"),
        ("echo 'Welcome!'; cat", "rubbish", "`Welcome!` is not a JSON object"),
        ("cat", "rubbish", "the answer lacks `o`; it has `i`"),
        (r#"while read line; do echo '{"o": null}'; done"#, "rubbish", "`o` is `null`"),
        (r#"read line; echo '{"o": NaN}'"#, "rubbish", "JSON has no NaN"),
        (r#"while read line; do printf '{"o":1}\n{"o":1}\n'; done"#, "rubbish", "one line more"),
        (r#"read line; echo '{"o":1}'; while read line; do echo '{"o":-1}'; done"#, "broke", "o >= 0"),
    ];
    for (script, kind, message) in cases {
        let ran = scripted(script).run("test d.toml --cases 4 --patience 60 --format json -- sh part.sh");
        let failure = &ran.json()["failure"];
        assert_eq!((ran.status, &failure["kind"]), (1, &json!(kind)), "{script}");
        assert!(failure["message"].as_str().unwrap().contains(message), "{failure}");
        assert_eq!(failure["stderr"] == "no licence", script.contains("licence"));
        assert_eq!(failure["repeatable"], kind != "broke", "{script}");
    }
    assert_eq!(scripted(r#"read line; echo '{"o":1}'"#).run("test d.toml --cases 4 -- sh part.sh").status, 0);
    let absent = scripted("").run("test d.toml -- './no such; program'");
    assert!(absent.status == 2 && absent.stderr.contains("cannot run `./no such; program`"));
}

#[cfg(unix)]
#[test]
fn a_bad_status_after_an_answer_is_laid_to_that_input() {
    let scratch = scripted(r#"read line; echo '{"o":1}'; case $line in *:9}) exit 3;; esac"#);
    let report = scratch.run("test d.toml --cases 40 --patience 60 --format json -- sh part.sh").json();
    let failure = &report["failure"];
    assert_eq!((&failure["input"], &failure["repeatable"]), (&json!({"i": "9"}), &json!(true)));
    assert!(failure["message"].as_str().unwrap().contains("answered, and then ended badly"), "{failure}");
    let outside = scratch.run("test d.toml --replay i=50 -- sh part.sh");
    assert!(outside.status == 2 && outside.stderr.contains("`c` assumes `i <= 9`"), "{}", outside.stderr);
}

/// The command's child holds a named pipe open, which reads to its end only once that child is gone.
#[cfg(unix)]
#[test]
fn nothing_is_left_running_after_a_hang_or_an_interrupt() {
    use std::process::{Command, Stdio};
    for signal in [None, Some("TERM"), Some("INT"), Some("HUP"), Some("QUIT")] {
        let interrupted = signal.is_some();
        let patience = if interrupted { 60 } else { 1 };
        let scratch = scripted("(echo started; sleep 20; echo survived) > alive & wait");
        assert!(Command::new("mkfifo").arg(scratch.path("alive")).status().unwrap().success());
        let mut command = scratch.command(&format!("test d.toml --replay i=1 --patience {patience} -- sh part.sh"));
        // With a writer of our own, opening the pipe does not wait for a child that may never start.
        let writer = std::fs::File::options().read(true).write(true).open(scratch.path("alive")).unwrap();
        let mut alive = std::fs::File::open(scratch.path("alive")).unwrap();
        let pacti = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        if let Some(signal) = signal {
            std::io::Read::read_exact(&mut alive, &mut [0; "started".len()]).unwrap();
            assert!(
                Command::new("sh").args(["-c", &format!("kill -{signal} {}", pacti.id())]).status().unwrap().success()
            );
        }
        let output = pacti.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(if interrupted { 3 } else { 1 }));
        assert_eq!(String::from_utf8_lossy(&output.stdout).contains("hung"), !interrupted);
        drop(writer);
        assert!(!std::io::read_to_string(alive).unwrap().contains("survived"));
    }
}

const LAG: &str = "[contract.lag]\ninputs = ['x']\noutputs = ['y']\nassume = ['0 <= x <= 9']\n\
                   guarantee = ['y = prev(x, 0)', 'x > 9 => y = 1']\n";
/// Answers with the input of as many steps ago as its argument says.
const LAG_PROGRAM: &str = "import json, sys\nseen = [0] * int(sys.argv[1])\nfor line in sys.stdin:\n    \
                           seen.append(json.loads(line)['x'])\n    print(json.dumps({'y': seen.pop(0)}), flush=True)\n";

#[test]
fn a_program_over_time_starts_afresh_for_each_sequence_and_its_failure_replays() {
    let scratch = Scratch::with("lag.toml", LAG).and("lag.py", LAG_PROGRAM);
    let test = |flags: &str, steps: u8| scratch.run(&format!("test lag.toml {flags} -- python3 lag.py {steps}"));
    let right = test("--cases 4 --steps 6 --format json", 1).json();
    assert_eq!([&right["passed"], &right["steps"]], [&json!(true), &json!(6)]);
    assert_eq!(right["unexercised"][0]["premise"], "x > 9");
    let wrong = test("--format json", 2).json();
    assert_eq!(wrong["failure"]["trace"], json!([{"x": "1", "y": "0"}, {"x": "0", "y": "0"}]));
    assert_eq!([2, 1].map(|steps| test("--replay x=1 --replay x=0", steps).status), [1, 0]);
}

#[test]
fn a_log_over_time_shows_the_look_back_of_a_breach_and_what_it_did_not_test() {
    let ran = Scratch::with("lag.toml", LAG)
        .and("log.csv", "x,y\n1/3,0\n2,1\n")
        .run("monitor lag.toml log.csv --format json");
    let answer = ran.json();
    let worst = json!({"row": 3, "excess": "2/3", "values": {"prev(x, 0)": "1/3", "y": "1"}});
    assert_eq!((ran.status, &answer["findings"][0]["worst"]), (1, &worst));
    assert_eq!(answer["unexercised"][0]["premise"], "x > 9");
}
