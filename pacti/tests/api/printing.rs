//! Whatever is printed with units and modes reads back as the same condition.

use pacti::{Behaviour, Modes, Rational, Role, Sort, Var};
use pacti_core::syntax::{Expr, Node, Scope, Temporal, parse_constraint};
use pacti_core::theory::Notation;
use pacti_core::time::parse_over_time;
use pacti_core::{Contract, Theory};
use pacti_poly::{Poly, Union};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

/// One port is called as a unit is, and three are on scales with an offset.
const NUMBERS: [(&str, &str); 15] = [
    ("x", "1"),
    ("V", "mV"),
    ("v", "V"),
    ("i", "mA"),
    ("big", "A"),
    ("share", "%"),
    ("a", "degC"),
    ("b", "degC"),
    ("f", "degF"),
    ("k", "K"),
    ("rise", "mK"),
    ("slope", "mV/degC"),
    ("p", "dBm"),
    ("q", "dBW"),
    ("gain", "dB"),
];

fn vars() -> Vec<Var> {
    let mut vars = Vec::from(NUMBERS.map(|(name, unit)| Var::new(name).with_unit(unit.parse().unwrap())));
    let modes = Modes::new(["sleep", "run", "idle", "off"]).unwrap();
    vars.extend(["mode", "other"].map(|name| Var::new(name).with_modes(modes.clone())));
    vars.push(Var::with_sort("n", Sort::Int).with_unit("KiB".parse().unwrap()));
    vars.push(Var::with_sort("on", Sort::Bool));
    vars
}

/// How much of the grammar is drawn from. Each has all of the one before.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Reach {
    Convex,
    Cases,
    Nonlinear,
    OverTime,
}

/// Draws bare text.
struct Writer {
    random: TestRng,
    reach: Reach,
    /// The few variables of the present formula, so that they meet each other.
    names: Vec<&'static str>,
}

impl Writer {
    fn new(reach: Reach) -> Self {
        Self { random: TestRng::from_seed(RngAlgorithm::ChaCha, &[16; 32]), reach, names: Vec::new() }
    }

    fn below(&mut self, count: usize) -> usize {
        self.random.next_u32() as usize % count
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn constraint(&mut self) -> String {
        let first = self.below(NUMBERS.len());
        let anywhere = self.below(NUMBERS.len());
        self.names = [first, first + 1, first + 2, anywhere].map(|at| NUMBERS[at % NUMBERS.len()].0).to_vec();
        self.formula(2)
    }

    fn formula(&mut self, depth: u32) -> String {
        let forms = if depth == 0 || self.reach == Reach::Convex { 4 } else { 10 };
        match self.below(forms) {
            0 => format!("{} {} {}", self.pick(&["mode", "other"]), self.pick(&["<", ">="]), 1 + self.below(3)),
            1 => format!("{} <= {} < {}", self.number(1), self.number(1), self.number(1)),
            2 | 3 => format!("{} {} {}", self.number(2), self.pick(&["<=", "<", "=", ">=", ">"]), self.number(2)),
            4 => self.pick(&["on", "1 <= mode < 2", "mode < 2 or mode >= 3", "mode < 1 => other < 1"]).to_owned(),
            5 if self.reach == Reach::OverTime => {
                let odd = ["mode <= other", "mode + x > 2", "2*mode = 4", "mode = other", "prev(mode, 2) >= 2"];
                self.pick(&odd).to_owned()
            }
            5 => format!("not ({})", self.formula(depth - 1)),
            _ => {
                let first = self.formula(depth - 1);
                format!("({first}) {} ({})", self.pick(&["and", "or", "=>"]), self.formula(depth - 1))
            }
        }
    }

    fn number(&mut self, depth: u32) -> String {
        let forms = match self.reach {
            _ if depth == 0 => 3,
            Reach::Convex | Reach::Cases => 7,
            Reach::Nonlinear => 13,
            Reach::OverTime => 15,
        };
        let form = self.below(forms);
        if form < 3 {
            let name = self.pick(&self.names.clone());
            return if form == 0 { self.pick(&["0", "1", "(-2)", "(1/3)", "273.15"]) } else { name }.to_owned();
        }
        let one = self.number(depth - 1);
        let other = self.number(depth - 1);
        match form {
            3 | 4 => format!("({one} + {other})"),
            5 => format!("({one} - {other})"),
            6 => format!("{}*{one}", self.pick(&["2", "0.5", "(-1)", "1000", "(5/9)"])),
            7 => format!("{one}*{other}"),
            8 => format!("{one}/({} + 7.5)", self.pick(&self.names.clone())),
            9 => format!("abs({one})"),
            10 => format!("{}({one}, {other})", self.pick(&["min", "max"])),
            11 => format!("({one})^2"),
            12 => self.pick(&[&format!("div({one}, 1)"), "mod(n, 2)", "div(n + 1, 2)"]).to_owned(),
            13 => format!("prev({one}, {other})"),
            _ => format!("if({}, {one}, {other})", self.pick(&["on", "mode >= 2"])),
        }
    }

    /// Values so close together that many comparisons hold with equality, for two steps.
    fn values(&mut self, vars: &[Var]) -> Behaviour {
        let mut values = Behaviour::new();
        for var in vars.iter().flat_map(|var| [var.clone(), earlier(var)]) {
            let small = Rational::from(self.below(4) as i32);
            match var.sort() {
                Sort::Bool => values.set(var, self.below(2) == 0),
                _ if var.modes().is_some() => values.set(var, small),
                Sort::Real if self.below(8) == 0 => values.set(var, small + super::number("272.15")),
                _ => values.set(var, small - Rational::ONE),
            }
        }
        values
    }

    /// Checks that `lines` say what `bare` does.
    fn assert_same(&mut self, bare: &Expr, lines: &[String], vars: &[Var]) {
        let source = bare.to_bare_text();
        let scope = Scope::new(vars);
        let read = |line: &String| {
            parse_over_time(line, &scope).unwrap_or_else(|error| panic!("{source}\nprints as\n{line}\n{error}"))
        };
        let read = Expr::all(lines.iter().map(read));
        let [bare, read] = [bare, &read].map(|tree| at_step(tree, 1));
        for _ in 0..24 {
            let values = self.values(vars);
            assert_eq!(read.holds(&values), bare.holds(&values), "{source}\nprints as\n{lines:?}\nat {values}");
        }
    }
}

fn earlier(var: &Var) -> Var {
    var.renamed(&format!("earlier_{var}"))
}

/// `tree` with no look-backs, at step 0 or step 1 of a run.
fn at_step(tree: &Expr, step: u32) -> Expr {
    match &tree.node {
        Node::Var(var) if step == 0 => Node::Var(earlier(var)).into(),
        Node::Time(Temporal::Delay(1), operands) => at_step(&operands[usize::from(step == 0)], 0),
        _ => tree.map_operands(|operand| at_step(operand, step)),
    }
}

fn terms_read_back<T: Theory>(reach: Reach, cases: usize) {
    let vars = vars();
    let mut writer = Writer::new(reach);
    for _ in 0..cases {
        let constraints = [writer.constraint(), writer.constraint()];
        let bare = Expr::all(constraints.iter().map(|text| parse_constraint(text, &Scope::bare(&vars)).unwrap()));
        // Which ports are outputs decides what a line is solved for.
        let (inputs, outputs) = vars.iter().cloned().partition(|_| writer.below(2) == 0);
        let contract = Contract::<T>::new(inputs, outputs, Vec::new(), T::lower(&bare).unwrap()).unwrap();

        let exact = contract.write(Role::Guarantee, Notation::Exact);
        assert_eq!(exact.len(), contract.guarantees().len());
        writer.assert_same(&bare, &exact, &vars);
        let readable = contract.write(Role::Guarantee, Notation::Readable);
        if !readable.concat().contains('≈') {
            writer.assert_same(&bare, &readable, &vars);
        }
    }
}

#[test]
fn polyhedra_read_back() {
    terms_read_back::<Poly>(Reach::Convex, 300);
}

#[test]
fn unions_read_back() {
    terms_read_back::<Union>(Reach::Cases, 150);
}

#[cfg(feature = "smt")]
#[test]
fn nonlinear_terms_read_back() {
    terms_read_back::<pacti_smt::Smt>(Reach::Nonlinear, 150);
}

#[test]
fn trees_over_time_read_back() {
    let vars = vars();
    let mut writer = Writer::new(Reach::OverTime);
    for _ in 0..600 {
        let bare = parse_over_time(&writer.constraint(), &Scope::bare(&vars)).unwrap();
        writer.assert_same(&bare, &[bare.to_text()], &vars);
    }
}

#[test]
fn what_an_engineer_writes_over_time_prints_as_it_was_written() {
    let vars = vars();
    for text in [
        "i = 100 [mA/V]*v",
        "i <= big",
        "0 <= i <= 120 mA",
        "i <= (1/3) mA",
        "x <= 2 [1/V]*v",
        "share <= 80 %",
        "-20 degC <= a <= 85 degC",
        "a - b <= 5 K",
        "a <= f",
        "k <= a + 0.14 [K/mA]*i",
        "a <= prev(a, 20 degC) + 1 K",
        "max(a, b) <= if(on, 85 degC, 60 degC)",
        "V = 10 [mV/K]*(a - 0 degC) + 500 mV",
        "p <= q + gain",
        "mod(n, 4 KiB) = 0",
        "mode = off => i <= 5 mA",
        "mode = sleep or mode = idle",
        "mode != run",
        "mode = other",
        "mode != prev(other, sleep)",
        "mode = if(on, run, sleep)",
    ] {
        assert_eq!(parse_over_time(text, &Scope::new(&vars)).unwrap().to_readable(), text);
    }
}

#[test]
fn a_condition_on_any_mode_prints_as_a_premise() {
    let vars = vars();
    let own = |names: &[&str]| vars.iter().filter(|var| names.contains(&var.name())).cloned().collect::<Vec<_>>();
    for mode in ["sleep", "run", "idle", "off"] {
        for (inputs, outputs) in [(&["mode"][..], &["i"][..]), (&[], &["mode", "i"]), (&["mode", "i"], &[])] {
            let line = format!("mode = {mode} => i <= 5 [mA]");
            let contract = pacti::Contract::parse_over(&own(inputs), &own(outputs), &[], &[&line]).unwrap();
            assert_eq!(contract.guarantees(), [line]);
        }
    }
}
