//! Results name their units and modes, and saved ones read back the same.

use insta::assert_snapshot;

use crate::scratch::Scratch;

const DESIGN: &str = r#"[units]
cell = "3.7 V"

[contract.pack]
inputs = ["mode", "ambient"]
outputs = ["v", "i", "t"]
sorts = { mode = ["sleep", "run", "idle"] }
units = { v = "cell", i = "mA", t = "K", ambient = "degC" }
assume = ["-20 degC <= ambient <= 60 degC"]
guarantee = [
    "3.7 V <= v <= 7.4 V",
    "0 <= i <= 0.3 A",
    "mode = run => i >= 100 mA",
    "mode != run => i <= 5 mA",
    "ambient <= t <= ambient + 0.1 [K/mA]*i",
]

[contract.spec]
inputs = ["mode", "ambient"]
outputs = ["i", "t"]
sorts = { mode = ["sleep", "run", "idle"] }
units = { i = "A", t = "degC", ambient = "degC" }
params = { most = "0.35 A" }
assume = ["0 degC <= ambient <= 40 degC"]
guarantee = ["mode = run => i <= most", "t <= 85 degC"]

[system.whole]
refines = "spec"
parts.pack = "pack"

[contract.heater]
inputs = ["on"]
outputs = ["mode", "t"]
sorts = { on = "bool", mode = ["sleep", "run", "idle"] }
units = { t = "degC" }
define = { rise = "if(mode = run, 2 K, 0 K)" }
guarantee = ["mode = if(on, run, prev(mode, sleep))", "t = prev(t, 20 degC) + rise"]

[contract.cool]
inputs = ["on"]
outputs = ["mode", "t"]
sorts = { on = "bool", mode = ["sleep", "run", "idle"] }
units = { t = "degC" }
guarantee = ["t <= 23 degC"]
"#;

fn design() -> Scratch {
    Scratch::with("d.toml", DESIGN)
}

#[test]
fn static_results() {
    assert_snapshot!(design().transcript(&[
        "show d.toml:pack",
        "show d.toml:pack --format json",
        "check d.toml:whole --explain",
        "check d.toml:whole --format json",
        "check d.toml:whole --set 'most=250 mA'",
        "check d.toml:whole --set 'most=250 mA' --format json",
        "bounds d.toml:pack",
        "bounds d.toml:pack 't - ambient' v*1 --at mode=idle --format json",
        "bounds d.toml:pack t --at 'i=0.2 A,ambient=25' --explain",
        "bounds d.toml:pack t --at 'i=0.2 A,mode=idle'",
        "bounds d.toml:pack t --at 'i=2 V'",
        "bounds d.toml:pack t --at mode=walk",
        "bounds d.toml:pack mode",
        "optimize d.toml:pack --max t",
        "optimize d.toml:pack --max 'v - 1 cell' --at mode=run,ambient=0,i=100,t=280 --format json",
        "optimize d.toml:pack --max mode",
        "graph d.toml:whole",
        "show d.toml:pack --format python-pacti",
    ]));
}

#[test]
fn results_over_time() {
    let scratch = design();
    assert_snapshot!(scratch.transcript(&[
        "show d.toml:heater",
        "refines d.toml:heater d.toml:cool --trace run.csv",
        "refines d.toml:heater d.toml:cool --format json",
        "bounds d.toml:heater t 't - prev(t)' --steps 2",
        "bounds d.toml:heater 't - prev(t)' --format json",
    ]));
    assert_eq!(scratch.read("run.csv"), "mode,on,t [degC]\nrun,true,22\nrun,false,24\n");
}

#[test]
fn a_saved_contract_reads_back_the_same() {
    let scratch = design();
    let mut saved = vec![("pack", "a.toml"), ("pack", "a.json"), ("heater", "b.toml"), ("heater", "b.json")];
    saved.extend(cfg!(feature = "smt").then_some(("pack", "a.smt2")));
    for (name, file) in saved {
        assert_eq!(scratch.run(&format!("show d.toml:{name} -o {file}")).stderr, "");
        assert_eq!(scratch.run(&format!("show d.toml:{name} --format json -o answer.json")).stderr, "");
        for copy in [file, "answer.json"] {
            for pair in [format!("d.toml:{name} {copy}"), format!("{copy} d.toml:{name}")] {
                let ran = scratch.run(&format!("refines {pair}"));
                assert_eq!((ran.status, ran.stderr.as_str()), (0, ""), "{pair}: {}", ran.stdout);
            }
        }
    }
}

#[test]
fn a_plot_names_its_units_and_modes_and_converts_its_layers() {
    let scratch = design();
    let picture = scratch.run("plot d.toml:pack -x mode -y i").stdout;
    for label in ["i [mA]", "idle", "run", "sleep"] {
        assert!(picture.contains(&format!(">{label}</text>")), "{label}: {picture}");
    }
    // The specification's 0.35 A is the highest edge, so the axis in mA reaches past 350.
    let picture = scratch.run("plot d.toml:pack d.toml:spec -x ambient -y i --at mode=run").stdout;
    assert!(picture.contains(">350</text>") && picture.contains("at mode = run"), "{picture}");
}

#[test]
fn the_ends_of_an_axis_may_be_quantities() {
    let scratch = design();
    let picture = |plot: &str, range: &str| scratch.run(&format!("plot d.toml:{plot} --y-range '{range}'"));
    for (plot, quantities, numbers) in
        [("pack -x v -y i", "0 A..0.5 A", "0..500"), ("heater -y t --steps 3", "283.15 K..86 degF", "10..30")]
    {
        let drawn = picture(plot, quantities);
        assert_eq!((drawn.status, drawn.stdout), (0, picture(plot, numbers).stdout), "{plot}");
    }
    assert!(picture("pack -x v -y i", "0..1 V").stderr.contains("`1 V` is in V, but `i` is in mA"));
}

/// Each part but `low` has other units than the wires have.
const CONVERTED: &str = r#"[contract.low]
outputs = ["mode", "v"]
sorts = { mode = ["sleep", "run", "idle"] }
units = { v = "mV" }
guarantee = ["mode = run", "v <= 900 mV"]

[contract.below]
outputs = ["mode", "v"]
sorts = { mode = ["sleep", "run", "idle"] }
units = { v = "V" }
guarantee = ["v <= 1 V"]

[contract.room]
outputs = ["t"]
units = { t = "degC" }
guarantee = ["t = prev(t, 20 degC) + 0.5 K"]

[contract.thermostat]
inputs = ["t"]
outputs = ["heat"]
sorts = { heat = ["off", "on"] }
units = { t = "degF" }
guarantee = ["heat = if(t < 71.6 degF, on, off)"]

[contract.gentle]
outputs = ["t"]
units = { t = "K" }
guarantee = ["|t - prev(t)| <= 1 K"]

[system.heated]
refines = "gentle"
outputs = ["t"]
parts = { room = "room", thermostat = "thermostat" }
"#;

#[test]
fn a_certificate_says_what_its_numbers_stand_for() {
    let scratch = Scratch::with("d.toml", CONVERTED);
    assert_eq!(scratch.run("refines d.toml:low d.toml:below --theory poly --certificate proof.json").status, 0);
    let shown = scratch.run("recheck proof.json").stdout;
    for line in ["v is in mV", "mode is idle below 1, run from 1, sleep from 2", "v <= 1000"] {
        assert!(shown.contains(line), "{shown}");
    }
}

#[test]
fn a_converted_term_keeps_its_look_backs_and_its_modes() {
    let scratch = Scratch::with("d.toml", CONVERTED).and("log.csv", "t,heat\n20.5,on\n21,on\n");
    let checked = scratch.run("check d.toml:heated").stdout;
    assert!(checked.contains("0.5 K") && checked.contains("|t - prev(t)| <= 1 K"), "{checked}");

    // The log has taken one branch of the `if`. That `heat` is never off is no premise that anybody wrote.
    let summary = scratch.run("monitor d.toml:heated log.csv --format json").json();
    let unexercised = summary["unexercised"].as_array().unwrap();
    assert_eq!(unexercised.iter().map(|it| &it["premise"]).collect::<Vec<_>>(), ["not (t < 22 degC)"]);
    assert_eq!(unexercised[0]["term"]["term"], "heat = off => heat = if(t < 22 [degC], on, off)");
}
