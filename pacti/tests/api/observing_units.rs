//! `monitor` and `test` for ports that have units or modes.

use std::collections::BTreeSet;

use pacti::monitor::{CsvFormat, Monitor, Reading, Summary};
use pacti::testing::Tester;
use pacti::{Behaviour, Contract, Design, Error, Options, Var};

const DESIGN: &str = r#"
[contract.heater]
inputs = ["mode", "v"]
outputs = ["i", "t"]
sorts = { mode = ["sleep", "run", "boost", "idle", "fault"] }
units = { v = "V", i = "mA", t = "degC" }
assume = ["0 <= v <= 5 V", "mode != fault"]
guarantee = ["mode = sleep => i <= 2 mA", "mode = run and v > 3 V => i >= 100 mA", "t <= 85 degC"]

[contract.latch]
inputs = ["ask", "v"]
outputs = ["mode", "held"]
sorts = { ask = ["sleep", "run", "boost"], mode = ["sleep", "run", "boost"] }
units = { v = "V", held = "mV" }
assume = ["0 <= v <= 5 V", "prev(ask, sleep) = sleep => ask != boost"]
guarantee = ["mode = prev(ask, sleep)", "held <= prev(v, 0 V)"]

[contract.switch]
outputs = ["mode"]
sorts = { mode = ["a", "b", "c"] }
guarantee = ["mode = b"]
"#;

fn contract(name: &str) -> Contract {
    Design::parse(DESIGN, "d.toml").unwrap().contract(name, &Options::default()).unwrap()
}

fn monitor(name: &str, tolerance: &str) -> Monitor {
    Monitor::new(contract(name), &Options::default()).unwrap().with_tolerance(tolerance.parse().unwrap()).unwrap()
}

fn judged(monitor: &Monitor, csv: &str) -> Result<Summary, Error> {
    monitor.read_csv(csv.as_bytes(), "log", &CsvFormat::default())?.finish()
}

/// The amount of each finding, with its unit.
fn amounts(summary: &Summary) -> Vec<String> {
    let worst = summary.findings.iter().map(|finding| &finding.worst);
    let with_unit = worst.map(|breach| Some(format!("{} {}", breach.excess.as_ref()?, breach.unit.as_ref()?)));
    with_unit.map(Option::unwrap_or_default).collect()
}

fn mode_of(input: &Behaviour, name: &str) -> String {
    let (var, value) = input.iter().find(|(var, _)| **var == Var::new(name)).unwrap();
    var.show(value)
}

#[test]
fn the_units_of_a_log_change_no_finding() {
    let monitor = monitor("heater", "0");
    for csv in [
        "mode,v,i,t\nsleep,5,2.5,86\n",
        "mode,v [mV],i (A),t [K]\nsleep,5000,0.0025,359.15\n",
        "mode;v;i;t\n;volts;µA;°F\nSLEEP;5;2500;186,8\n",
        "mode,v,i [A],t\nsleep,5 V,2.5mA,86 °C\n",
    ] {
        let summary = judged(&monitor, csv).unwrap();
        assert_eq!(amounts(&summary), ["0.5 mA", "1 K"], "{csv}");
        assert_eq!(summary.findings[0].worst.values.to_string(), "i = 2.5 mA, mode = sleep");
    }
    let mut watch = monitor.watch(&["mode", "v", "i [A]", "t"]).unwrap();
    watch.push(["sleep", "5", "0.0025", "359.15 K"].map(Reading::parse)).unwrap();
    assert_eq!(amounts(&watch.finish().unwrap()), ["0.5 mA", "1 K"]);
}

#[test]
fn a_unit_that_cannot_be_converted_is_never_passed_over() {
    let monitor = monitor("heater", "0");
    for csv in ["mode,v,i [V],t\nrun,1,1,1\n", "mode,v,i,t\n,V,V,K\nrun,1,1,1\n", "mode,v,i,t\n,V,xx,K\nrun,1,1,1\n"] {
        let message = judged(&monitor, csv).unwrap_err().to_string();
        assert!(message.contains("the column `i") && message.contains("mA"), "{message}");
    }
    let format = CsvFormat::default().with_column("i", "I [xx]");
    assert!(monitor.read_csv(&b"mode,v,I [xx],t\nrun,1,1,1\n"[..], "log", &format).is_err());
    assert_eq!(judged(&monitor, "mode,v,i,t\nrun,1,1 V,1\n").unwrap().incomplete_rows, 1);
}

#[test]
fn a_mode_is_a_name_and_has_neither_tolerance_nor_amount() {
    let summary = judged(&monitor("switch", "5"), "mode\na\nb\nc\n1\nd\n").unwrap();
    assert_eq!([summary.rows, summary.failed_rows, summary.incomplete_rows], [5, 2, 2]);
    assert!(summary.findings.iter().all(|finding| finding.worst.excess.is_none()));
    // An eased premise would excuse this row.
    assert_eq!(judged(&monitor("heater", "1"), "mode,v,i,t\nrun,5,0,0\n").unwrap().failed_rows, 1);
}

#[test]
fn a_look_back_keeps_its_unit_and_its_modes() {
    let csv = "ask,v [mV],mode,held [V]\nrun,1000,sleep,0\nrun,0,boost,1.01\n";
    let summary = judged(&monitor("latch", "2"), csv).unwrap();
    assert_eq!(amounts(&summary), ["", "10 mV"]);
    let text = summary.to_string();
    assert!(text.contains("prev(ask, sleep) = run") && text.contains(") = 1 V"), "{text}");
}

#[test]
fn samples_have_every_mode_that_is_assumed_and_are_judged_as_behaviours() {
    let sampler = Tester::new(contract("heater"), &Options::default()).unwrap().sampler();
    let samples: Vec<Behaviour> = (0..40).map(|index| sampler.sample(index).unwrap()).collect();
    let modes: BTreeSet<String> = samples.iter().map(|sample| mode_of(sample, "mode")).collect();
    assert_eq!(Vec::from_iter(modes), ["boost", "idle", "run", "sleep"]);
    assert!(samples.iter().any(|sample| sample.to_string() == "mode = run, v = 3 V"));

    let behaviours = pacti::testing::Sampler::of_behaviours(&contract("heater"), &Options::default()).unwrap();
    let monitor = monitor("heater", "0");
    assert!((0..20).all(|index| monitor.check(&behaviours.sample(index).unwrap()).unwrap().passed()));
}

#[test]
fn a_failure_shrinks_to_the_first_mode_that_has_it() {
    let hot_when_awake = |input: &Behaviour| {
        let is_asleep = mode_of(input, "mode") == "sleep";
        Ok(if is_asleep { [("i", "0"), ("t", "20")] } else { [("i", "0.1 A"), ("t", "400 K")] }
            .map(|(name, text)| (name, Reading::parse(text))))
    };
    let report = Tester::new(contract("heater"), &Options::default()).unwrap().run(hot_when_awake).unwrap();
    let text = report.to_string();
    assert!(text.contains(r#"input     {"mode":"run","v":0}"#) && text.contains("by 41.85 K"), "{text}");
}

#[test]
fn sequences_keep_assumptions_about_earlier_modes() {
    let tester = Tester::new(contract("latch"), &Options::default()).unwrap().with_cases(8);
    let latch = |forgets: &'static str| {
        let mut last = "sleep".to_owned();
        move |input: &Behaviour| {
            let mode = std::mem::replace(&mut last, mode_of(input, "ask").replace(forgets, "sleep"));
            Ok([("mode", Reading::parse(&mode)), ("held", 0.into())])
        }
    };
    let report = tester.run_afresh(|| latch("nothing")).unwrap();
    assert!(report.passed() && report.notes.is_empty(), "{report}");
    let failure = tester.run_afresh(|| latch("boost")).unwrap().failure.unwrap();
    let asked: Vec<String> = failure.sequence.iter().map(|input| mode_of(input, "ask")).collect();
    assert_eq!(asked, ["run", "boost", "sleep"]);
}
