//! Users' text cannot steer a terminal, or pass for a line of ours.

use serde_json::json;

use crate::scratch::Scratch;

const SLY: &str = "a\u{1b}[8m\r\u{9b}\u{202e}\nforged";

#[test]
fn no_command_lets_a_name_steer() {
    let name = |start: &str| format!("{start}{SLY}");
    let design = json!({
        "contract": {
            name("amp"): {"inputs": ["i"], "outputs": ["o"], "assume": ["i <= 1"], "guarantee": ["o <= i"]},
            name("spec"): {"inputs": ["i"], "outputs": ["o"], "assume": ["i <= 2"], "guarantee": ["o <= 0"]},
            name("void"): {"outputs": ["o"], "guarantee": ["o <= 0", "o >= 1"]},
        },
        "system": {name("chain"): {"refines": name("spec"), "parts": {name("first"): {"use": name("amp")}}}},
    });
    let file = name("d") + ".json";
    let scratch = Scratch::with(&file, design.to_string())
        .and("log.csv", format!("\"i ({SLY})\",o\n0,5\n\"{SLY}\",1\n"))
        .and("jobs", format!("{{\"id\": [1,\r{}], \"op\": {0}}}", json!(SLY)));
    let [amp, spec, chain] = ["amp", "spec", "chain"].map(|start| format!("'{file}:{}'", name(start)));
    let commands = [
        format!("check '{file}' '{file}' --explain"),
        format!("check '{file}' --format json"),
        format!("show '{file}'"),
        format!("show '{file}' --format toml"),
        format!("refines {amp} {amp} --explain --certificate proof"),
        "recheck proof".to_owned(),
        format!("refines {amp} {spec}"),
        format!("compose {amp} {spec}"),
        format!("merge '{file}'"),
        format!("bounds {amp} --explain"),
        format!("graph {chain}"),
        format!("monitor {chain} log.csv --all"),
        format!("test {amp} -- sh -c 'echo \"$0\"; echo \"$0\" >&2' '{SLY}'"),
        format!("check 'absent{SLY}'"),
        format!("check '{file}' '--{SLY}'"),
        format!("check '{file}' --set '{SLY}=1'"),
        "batch jobs".to_owned(),
    ];
    for command in commands {
        let ran = scratch.run(&command);
        let shown = ran.stdout + &ran.stderr;
        assert!(shown.contains("[8m"), "{command:?} shows no name: {shown}");
        assert!(!shown.contains(['\u{1b}', '\r', '\u{9b}', '\u{202e}']), "{command:?}: {shown:?}");
        assert!(!shown.contains("\nforged") && !shown.contains("\n  forged"), "{command:?}: {shown}");
    }
    assert_eq!(scratch.run("batch jobs").json()["id"], json!([1, SLY]));
}
