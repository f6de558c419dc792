use pacti::{Behaviour, Contract, Design, Error, ErrorKind, Rational, Theory};

use super::{Dice, assert_equivalent, declared, defining, in_each_theory, options, read_back, refines};
use crate::number;

fn units_of(contract: &Contract) -> Vec<String> {
    contract.vars().map(|var| format!("{var}:{}", var.unit().map(ToString::to_string).unwrap_or_default())).collect()
}

fn range(contract: &Contract, name: &str) -> [Option<Rational>; 2] {
    let bounds = contract.bounds(&[name], &Behaviour::new(), &options()).unwrap().remove(0);
    [bounds.min.value().cloned(), bounds.max.value().cloned()]
}

#[test]
fn a_wire_has_the_unit_of_its_driver() {
    let source = declared("", "i:A", &[], &["0.1 A <= i <= 0.3 A"]);
    let load = declared("i:mA", "v:V", &["i <= 400 mA"], &["v = 10 [ohm]*i"]);
    for options in in_each_theory(Theory::Poly) {
        let whole = pacti::compose(&[load.clone(), source.clone()], &["i"], &options).unwrap();
        assert!(whole.remarks.is_empty());
        assert_eq!(range(&whole.contract, "i"), [Some(number("0.1")), Some(number("0.3"))]);
        assert_eq!(range(&whole.contract, "v"), [Some(number("1")), Some(number("3"))]);
    }
}

#[test]
fn a_breach_of_a_converted_term_is_in_the_new_unit_and_cites_what_was_written() {
    let part = declared("on:bool", "t:degC", &[], &["0 degC <= t <= 90 degC"]);
    let wanted = declared("on:bool", "t:degF", &[], &["on => |t - 122 degF| <= 35 K"]);
    for options in in_each_theory(Theory::Union) {
        let why = pacti::refines(&part, &wanted, &options).unwrap().violation.unwrap();
        assert_eq!(why.term.written.as_deref(), Some("on => |t - 122 degF| <= 35 K"));
        assert_eq!(why.behaviour.number(&"t".into()), Some(&number("0")));
        assert_eq!(why.excess.unwrap().amount, number("15"));
    }
}

#[test]
fn each_port_of_a_quotient_has_the_unit_of_the_port_that_it_faces() {
    let top = declared("x:V", "z:kV", &["0 V <= x <= 1 V"], &["z <= 4*x"]);
    let known = declared("x:mV", "y:uV", &[], &["y = 2*x"]);
    let missing = pacti::quotient(&top, &known, &["x"], &options()).unwrap().contract;
    assert_eq!(units_of(&missing), ["y:uV", "x:V", "z:kV"]);
}

#[test]
fn other_dimensions_and_other_modes_are_refused_with_both_sides() {
    let cases = [
        ("v:V", "v:mA", "`v` is in V in `a` and in mA in `b`, and these measure different things"),
        ("v:off/on", "v:off/run", "`v` is one of [off, on] in `a` and one of [off, run] in `b`"),
        ("v:off/on", "v", "`v` is one of [off, on] in `a` and a plain number in `b`"),
    ];
    for (driver, reader, message) in cases {
        for guarantees in [&[][..], &["y = prev(y, 0)"]] {
            let parts = [declared("", driver, &[], &[]).named("a"), declared(reader, "y", &[], guarantees).named("b")];
            let error = pacti::compose(&parts, &[], &options()).unwrap_err();
            assert_eq!((error.kind(), error.to_string().as_str()), (ErrorKind::Interface, message));
        }
    }
}

#[test]
fn the_algebra_itself_refuses_what_was_not_converted() {
    use pacti_core::{Budget, Contract, Failure, InterfaceError, Var};
    let reader = |unit: Option<&str>| {
        let port = unit.map_or(Var::new("v"), |unit| Var::new("v").with_unit(unit.parse().unwrap()));
        Contract::<pacti_poly::Poly>::new(vec![port], Vec::new(), Vec::new(), Vec::new()).unwrap()
    };
    // The first port agrees with each of the others, which do not agree with each other.
    let merged = Contract::merge_all(&[None, Some("V"), Some("mV")].map(reader), &Budget::default());
    let Err(Failure::Interface(error @ InterfaceError::Units(..))) = merged else { panic!("{merged:?}") };
    assert_eq!(error.to_string(), "`v` is in V in one contract and in mV in another, and has not been converted");
}

#[test]
fn a_port_with_no_unit_keeps_its_numbers_and_gets_a_warning() {
    let parts = [declared("", "i", &[], &["i = 5"]).named("a"), declared("i:mA", "j:A", &[], &["j = i"])];
    let whole = pacti::compose(&parts, &[], &options()).unwrap();
    assert_eq!(range(&whole.contract, "j")[1], Some(number("0.005")));
    let [warning] = &whole.remarks[..] else { panic!("{:?}", whole.remarks) };
    assert!(warning.is_warning() && warning.to_string().contains("`i` has no unit in `a`"), "{warning}");
}

#[test]
fn inputs_that_become_one_and_values_from_another_contract_are_converted() {
    let adder = declared("a:V b:mV", "y:V", &[], &["y = a + b"]);
    assert_equivalent(&adder.rename(&[("b", "a")]).unwrap(), &declared("a:V", "y:V", &[], &["y = 2*a"]));

    let point =
        |unit: &str, value: i32| Behaviour::from_iter([(declared(unit, "", &[], &[]).inputs()[0].clone(), value)]);
    let limit = declared("v:V", "", &["v <= 2 V"], &[]);
    assert!(limit.check_behaviour(&point("v:mV", 2000)).unwrap().holds());
    assert!(!limit.check_behaviour(&point("v:kV", 1)).unwrap().holds());
    assert_eq!(limit.check_behaviour(&point("v:A", 1)).unwrap_err().kind(), ErrorKind::Invalid);
}

#[test]
fn a_system_meets_a_specification_in_other_units() {
    for guarantee in ["i = 2 [mA/V]*v", "i = 2 [mA/V]*prev(v, 1 V)"] {
        let text = format!(
            r#"[contract.load]
inputs = ["v"]
outputs = ["i"]
units = {{ v = "V", i = "mA" }}
guarantee = ["{guarantee}"]
[contract.spec]
inputs = ["v"]
outputs = ["i"]
units = {{ v = "mV", i = "A" }}
assume = ["0 mV <= v <= 3000 mV"]
guarantee = ["i <= 0.01 A"]
[system.board]
refines = "spec"
parts = {{ load = {{ use = "load" }} }}
"#
        );
        let design = Design::parse(&text, "board.toml").unwrap();
        let checked = design.check(&options()).unwrap().checks.pop().unwrap();
        let verified =
            design.system("board").unwrap().verify(&design.contract("spec", &options()).unwrap(), &options());
        for margins in [checked.margins, verified.unwrap().margins] {
            assert_eq!(margins[0].least, Some(number("4")), "{guarantee}");
        }

        // A log is in the units of the wires, so 5 is beyond the 3000 mV that the specification assumes.
        let monitor = pacti::monitor::Monitor::new(design.system("board").unwrap(), &options()).unwrap();
        for (row, failed) in [(["1", "2"], 0), (["5", "2"], 1)] {
            let mut watch = monitor.watch(&["v", "i"]).unwrap();
            watch.push(row.map(pacti::monitor::Reading::parse)).unwrap();
            assert_eq!(watch.finish().unwrap().failed_rows, failed, "{guarantee} at {row:?}");
        }
    }
}

#[test]
fn a_definition_keeps_its_values_when_the_ports_that_it_reads_are_converted() {
    let peak = [("peak", "max(t, prev(peak, 20 degC))")];
    let watcher = defining("t:degC", "y:degC", &peak, &[], &["y = peak"]);
    let room = declared("", "t:degF", &[], &["32 degF <= t <= 86 degF"]);
    let whole = read_back(&pacti::compose(&[room, watcher], &["t"], &options()).unwrap().contract);
    let found = whole.bounds_over_time(&["y"], 0, &options()).unwrap().ranges.remove(0);
    assert_eq!([found.min.value, found.max.value], [Some(number("20")), Some(number("30"))]);
}

/// A kind of quantity: the units that a port may have, and those in which the text gives a value and a difference.
struct Kind {
    ports: [&'static str; 3],
    value: &'static str,
    difference: &'static str,
}

const KINDS: [Kind; 2] = [
    Kind { ports: ["V", "mV", "kV"], value: " V", difference: " V" },
    Kind { ports: ["degC", "K", "degF"], value: " degC", difference: " K" },
];

/// A contract from one port to another, whose text has `§` after each value and `¤` after each difference.
struct Stage {
    ports: [&'static str; 2],
    assumption: String,
    guarantees: Vec<String>,
}

impl Stage {
    fn random(dice: &mut Dice, ports @ [i, o]: [&'static str; 2], looseness: usize, is_over_time: bool) -> Self {
        let read = if is_over_time { format!("prev({i}, {}§)", dice.below(4)) } else { i.to_owned() };
        let gap = 1 + dice.below(looseness);
        let guarantees = match dice.below(4) {
            0 => vec![format!("|{o} - {read}| <= {gap}¤")],
            1 => vec![format!("{o} = {read} + {gap}¤")],
            2 => vec![format!("{o} <= max({read}, 2§) + {gap}¤"), format!("{o} >= 0§")],
            _ => vec![format!("{i} > 3§ => {o} - {read} <= {gap}¤"), format!("0§ <= {o} <= 12§")],
        };
        let assumption = format!("-{}§ <= {i} <= {}§", dice.below(8), 4 + dice.below(12));
        Self { ports, assumption, guarantees }
    }

    fn contract(&self, [input, output]: [String; 2], value: &str, difference: &str) -> Contract {
        let text = |text: &String| text.replace('§', value).replace('¤', difference);
        let guarantees: Vec<String> = self.guarantees.iter().map(text).collect();
        declared(
            &input,
            &output,
            &[&text(&self.assumption)],
            &guarantees.iter().map(String::as_str).collect::<Vec<_>>(),
        )
    }

    fn plain(&self) -> Contract {
        self.contract(self.ports.map(str::to_owned), "", "")
    }

    fn in_units(&self, kind: &Kind, mut unit: impl FnMut() -> &'static str) -> Contract {
        self.contract(self.ports.map(|port| format!("{port}:{}", unit())), kind.value, kind.difference)
    }
}

/// A composition, a quotient, a merge and a verdict.
fn answers([first, second, top, rival]: &[Contract; 4]) -> ([Result<Contract, Error>; 3], bool) {
    let derived = [
        pacti::compose(&[first.clone(), second.clone()], &[], &options()),
        pacti::quotient(top, first, &[], &options()),
        pacti::merge(&[top.clone(), rival.clone()], &options()),
    ];
    (derived.map(|derived| derived.map(|derived| derived.contract)), refines(rival, top))
}

#[test]
fn a_converted_term_stays_solved_for_its_output() {
    let view = declared("", "i:A", &[], &[]);
    let load = declared("", "i:mA t:K", &[], &["t <= 300 K + 0.25 [K/mA]*i"]);
    let merged = pacti::merge(&[view, load], &options()).unwrap().contract;
    assert_eq!(merged.guarantees(), ["t <= 250 [K/A]*i + 300 [K]"]);
}

#[test]
fn the_unit_of_a_port_changes_no_verdict_and_no_result() {
    let mut dice = Dice(16);
    let mut results = 0;
    let mut passes = 0;
    for case in 0..48 {
        let kind = &KINDS[case % 2];
        let is_over_time = case % 6 >= 4;
        let stages = [
            Stage::random(&mut dice, ["x", "y"], 2, is_over_time),
            Stage::random(&mut dice, ["y", "z"], 2, false),
            Stage::random(&mut dice, ["x", "z"], 14, is_over_time),
            Stage::random(&mut dice, ["x", "z"], 2, is_over_time),
        ];
        let (plain, plain_verdict) = answers(&stages.each_ref().map(Stage::plain));
        let (mixed, verdict) = answers(&stages.each_ref().map(|stage| stage.in_units(kind, || dice.pick(&kind.ports))));
        assert_eq!(verdict, plain_verdict, "case {case}");
        passes += usize::from(verdict);
        for (plain, mixed) in plain.into_iter().zip(mixed) {
            let (Ok(plain), Ok(mixed)) = (&plain, &mixed) else {
                assert_eq!(plain.err().map(|error| error.kind()), mixed.err().map(|error| error.kind()), "case {case}");
                continue;
            };
            // A plain port takes the first unit that it meets, so this gives the plain result the unit of the text.
            let ports =
                |vars: &[pacti::Var]| vars.iter().map(|var| format!("{var}:{} ", kind.ports[0])).collect::<String>();
            let labels = declared(&ports(plain.inputs()), &ports(plain.outputs()), &[], &[]);
            let labelled = pacti::merge(&[labels, plain.clone()], &options()).unwrap().contract;
            assert_equivalent(&labelled, &read_back(mixed));
            results += 1;
        }
    }
    assert!(results > 60 && (3..45).contains(&passes), "{results} results and {passes} passes");
}
