use crate::syntax::{Constant, Scope, evaluate_constant, parse_constraint, parse_measured};
use crate::time::{ContractText, DefinitionText};
use crate::{Behaviour, Modes, Var};

fn vars() -> Vec<Var> {
    let units = "v:V w:mV i:mA a:degC b:degC f:degF k:K j:K time:s soc:% p:dBm g:dB";
    let with_unit = |(name, unit): (&str, &str)| Var::new(name).with_unit(unit.parse().unwrap());
    let modes = Modes::new(["sleep", "run", "idle"]).unwrap();
    let mut vars: Vec<Var> = units.split(' ').filter_map(|pair| pair.split_once(':')).map(with_unit).collect();
    vars.extend(["mode", "next"].map(|name| Var::new(name).with_modes(modes.clone())));
    vars.extend(["x", "m"].map(Var::new));
    vars
}

/// Whether `constraint` holds at `values`, which are written as in `v=3.3, mode=run`.
fn holds(constraint: &str, values: &str) -> bool {
    let vars = vars();
    let tree = parse_constraint(constraint, &Scope::new(&vars)).unwrap_or_else(|error| panic!("{constraint}: {error}"));
    let value = |(name, text): (&str, &str)| {
        let var = vars.iter().find(|var| var.name() == name).unwrap();
        (var.clone(), var.read(text).unwrap())
    };
    let behaviour: Behaviour = values.split(", ").filter_map(|pair| pair.split_once('=')).map(value).collect();
    tree.holds(&behaviour).unwrap()
}

fn refusal(constraint: &str) -> String {
    parse_constraint(constraint, &Scope::new(&vars())).expect_err(constraint).to_string()
}

#[test]
fn a_constraint_means_what_it_says() {
    // Each holds at the first values, which are on its edge, and not at the second.
    for (constraint, inside, outside) in [
        ("i <= 0.35 A", "i=350", "i=350.1"),
        ("v <= w", "v=1, w=1000", "v=1, w=999"),
        ("i = v/10 ohm", "v=3.3, i=330", "v=3.3, i=0.33"),
        ("v*i <= 1 W", "v=2, i=500", "v=2, i=501"),
        ("v >= 2^-3 V", "v=0.125", "v=0.124"),
        ("v <= (1/3) [V]", "v=1/3", "v=0.334"),
        ("v = 3.3 V ± 5 %", "v=3.465", "v=3.466"),
        ("v = -10 V +/- 100 ppm", "v=-10.001", "v=-10.002"),
        ("w = v ± 2 mV", "v=1, w=1002", "v=1, w=1003"),
        ("x = m ± 10 %", "m=-10, x=-9", "m=-10, x=-8.9"),
        ("a <= 85 degC", "a=85", "a=85.1"),
        ("a >= -20 °C", "a=-20", "a=-20.1"),
        ("k <= 85 degC", "k=358.15", "k=358.2"),
        ("f <= a", "f=212, a=100", "f=213, a=100"),
        ("(a + b)/2 <= 85 degC", "a=80, b=90", "a=80, b=91"),
        ("(k + j)/2 <= 0 degC", "k=273, j=273.3", "k=273, j=274"),
        ("a - b <= 5 K", "a=30, b=25", "a=31, b=25"),
        ("a <= 20 degC + 2 [K/s]*time", "a=26, time=3", "a=27, time=3"),
        ("k <= a + 40 [degC/W]*3 V*i", "a=0, i=100, k=285.15", "a=0, i=100, k=286"),
        ("|a - 25 degC| <= 5 K", "a=20", "a=19"),
        ("|k - a| <= 1 K", "a=0, k=274.15", "a=0, k=275"),
        ("max(a, k) <= 30 degC", "a=0, k=303.15", "a=0, k=304"),
        ("w <= 10 [mV/K]*a", "a=0, w=2731.5", "a=0, w=2732"),
        ("w <= 10 [mV/degC]*(a - 0 degC)", "a=2, w=20", "a=2, w=21"),
        ("p + g <= 0 dBW", "p=20, g=10", "p=20, g=11"),
        ("soc*2 V <= v*(1 - 10 %)", "soc=45, v=1", "soc=46, v=1"),
        ("if(x > 0, v, w) <= 1 V", "x=0, v=9, w=1000", "x=1, v=9, w=1000"),
        ("x <= 5 m", "m=2, x=10", "m=2, x=11"),
        ("i >= 0", "i=0", "i=-1"),
        ("mode = run", "mode=run", "mode=sleep"),
        ("idle != mode", "mode=run", "mode=idle"),
        ("mode = next", "mode=run, next=run", "mode=run, next=sleep"),
        ("mode != next", "mode=idle, next=run", "mode=sleep, next=sleep"),
        ("mode = if(x > 0, run, next)", "x=0, mode=idle, next=idle", "x=1, mode=idle, next=idle"),
    ] {
        assert!(holds(constraint, inside), "{constraint} at {inside}");
        assert!(!holds(constraint, outside), "{constraint} at {outside}");
    }
}

#[test]
fn every_number_is_exactly_one_mode() {
    let vars = vars();
    let mode = vars.iter().find(|var| var.name() == "mode").unwrap();
    for number in ["-7", "0", "0.5", "1", "1.999", "2", "1e30"] {
        let value = crate::Value::Number(number.parse().unwrap());
        let behaviour = Behaviour::from_iter([(mode.clone(), value.clone())]);
        for name in ["sleep", "run", "idle"] {
            let tree = parse_constraint(&format!("mode = {name}"), &Scope::new(&vars)).unwrap();
            assert_eq!(tree.holds(&behaviour), Some(mode.show(&value) == name), "{name} at {number}");
        }
    }
}

#[test]
fn what_would_mislead_is_refused() {
    for (constraint, cause) in [
        ("i <= 5 V", "`i` is in mA, but `5 V` is in V"),
        ("i <= 5", "a plain number does not stand for a quantity"),
        ("v + x <= 1 V", "`x` has no unit"),
        ("soc <= 80", "a plain number does not stand for a quantity"),
        ("a - b <= 5 degC", "in `K`"),
        ("k - j <= 5 degC", "in `K`"),
        ("a - b + 2 K <= 5 degC", "in `K`"),
        ("a + b <= 90 degC", "has its zero"),
        ("a <= b + 5 degC", "has its zero"),
        ("a >= 0", "0 degC"),
        ("|a| <= 5 K", "has its zero"),
        ("w <= 10 [mV/degC]*a", "subtract a reference"),
        ("a = 25 degC ± 2 degC", "write it in `K`"),
        ("a = 0 ± 2 K", "`a = 0` depends on where"),
        ("p = 3 dB ± 1 dB", "`p = 3 dB ± 1 dB` depends on where"),
        ("a = 25 degC ± 2 %", "has no meaning"),
        ("v = 1 V ± -1 mV", "cannot be negative"),
        ("v <= 1 V ± 1 mV", "only at the end of an equation"),
        ("p + p <= 3 dBm", "has its zero"),
        ("p <= 3 dB", "has its zero"),
        ("g <= 2", "a plain number"),
        ("1/time <= 60 rpm", "do not agree"),
        ("v*v <= 2 V^2", "ambiguous"),
        ("v/time <= 2 V/s", "needs brackets"),
        ("v <= 2 [Volt]", "no unit is named `Volt`"),
        ("x % 2 = 0", "mod(a, b)"),
        ("mode = runn", "did you mean `run`?"),
        ("mode < run", "no order"),
        ("mode = 1", "is a number, but one of [sleep, run, idle]"),
        ("mode + 1 <= 2", "is a mode"),
    ] {
        let message = refusal(constraint);
        assert!(message.contains(cause), "{constraint}: {message}");
    }
}

#[test]
fn a_value_has_the_unit_that_reads_best() {
    let vars = vars();
    for (text, expected) in [("v*i", "mW"), ("a - b", "K"), ("(a + b)/2", "degC"), ("w + v", "mV"), ("v/w", "")] {
        let (_, unit) = parse_measured(text, &Scope::new(&vars)).unwrap();
        assert_eq!(unit.map(|unit| unit.to_string()).unwrap_or_default(), expected, "{text}");
    }
    for (text, expected) in [
        ("120 mA", "120 [mA]"),
        ("-20 degC + 5 K", "-15 [degC]"),
        ("2 %/2", "1 [%]"),
        ("3.3 V*(1 + 2 %)", "3.366 [V]"),
        ("1 h/30 min", "2"),
        ("[1, 2 V, [3],]", "[1, 2 [V], [3]]"),
    ] {
        let value: Constant = evaluate_constant(text, &Scope::default()).unwrap();
        assert_eq!(value.to_string(), expected);
        assert_eq!(evaluate_constant(expected, &Scope::default()).unwrap(), value);
    }
}

#[test]
fn definitions_over_time_get_their_units_and_modes() {
    let written = [
        ("charge", "prev(charge, 0) + i*1 s", "in mC"),
        ("late", "prev(early, 0)", "in V"),
        ("early", "v", "in V"),
        ("smooth", "0.9*prev(smooth, 20 degC) + 0.1*a", "in degC"),
        ("error", "a - smooth", "in K"),
        ("state", "if(error > 2 K, run, prev(state, sleep))", "one of [sleep, run, idle]"),
        ("hot", "prev(hot, 0) + if(a > 50 degC, 1, 0)", "a plain number"),
    ];
    let contract = |guarantee| ContractText {
        ports: [vars(), Vec::new()],
        definitions: written
            .iter()
            .map(|&(name, text, _)| DefinitionText { name, sort: None, like: None, text })
            .collect(),
        constraints: [Vec::new(), vec![(guarantee, None)]],
        ..ContractText::default()
    };
    let parsed = contract("held(state = run, 1 s/100 ms) => charge <= 1 mAh").parse(&Scope::default()).unwrap();
    for (name, _, kind) in written {
        let defined = parsed.definitions().iter().find(|definition| definition.var.name() == name).unwrap();
        assert_eq!(defined.var.kind(), kind, "{name}");
    }
    // The kelvins of `error` are known to be a difference.
    assert!(contract("error <= 5 degC").parse(&Scope::default()).is_err());
}
