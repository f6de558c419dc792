//! Logs that lack inner wires.

use pacti::monitor::{Blame, Breach, Event, Monitor, Summary};
use pacti::{Behaviour, Budget, Contract, Design, Netlist, Options, Outcome, Rational, System, Theory, Var};
use pacti_core::Theory as _;
use pacti_core::structure::Direct;
use pacti_core::syntax::Scope;
use pacti_poly::Union;
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::{contract, number};

/// The system of these parts, which are called `p0`, `p1` and so on.
fn system(parts: impl IntoIterator<Item = Contract>) -> Netlist {
    let mut design = Design::new();
    let mut system = System::new();
    for (position, part) in parts.into_iter().enumerate() {
        let name = format!("p{position}");
        design.define(&name, part).unwrap();
        system = system.part(&name, name.as_str());
    }
    design.define("top", system).unwrap();
    design.system("top").unwrap()
}

fn judge(system: &Netlist, row: &[(&str, &str)]) -> Summary {
    let row: Behaviour = row.iter().map(|&(name, value)| (name, number(value))).collect();
    Monitor::new(system.clone(), &Options::default()).unwrap().check(&row).unwrap()
}

fn blamed(summary: &Summary) -> Vec<(Blame, &str)> {
    summary.findings.iter().map(|finding| (finding.worst.blame, finding.worst.term.part.as_str())).collect()
}

fn wire_to_log(summary: &Summary) -> Option<&str> {
    summary.findings[0].worst.wire_to_log.as_ref().map(Var::name)
}

#[test]
fn an_assumption_that_only_could_be_broken_raises_no_alarm() {
    let sensor = contract(&["x"], &["m"], &[], &["|m - x| <= 1"]);
    let gain = contract(&["m"], &["y"], &["m <= 5"], &["y = 2*m"]);
    let both = system([sensor, gain]);
    assert!(judge(&both, &[("x", "4.5"), ("y", "9")]).passed());
    assert_eq!(blamed(&judge(&both, &[("x", "3"), ("y", "9")])), [(Blame::Group, "p0 + p1")]);
    assert_eq!(blamed(&judge(&both, &[("x", "7"), ("y", "9")])), [(Blame::Environment, "p1")]);
    // Either `m` was over 5, or a part is at fault.
    let either = judge(&both, &[("x", "4.5"), ("y", "99")]);
    assert_eq!((blamed(&either), wire_to_log(&either)), (vec![(Blame::Unknown, "p1")], Some("m")));
}

#[test]
fn a_consequence_is_traced_through_missing_wires() {
    let parts = system([
        contract(&["u"], &["m"], &["u <= 2"], &["m = u"]),
        contract(&["m"], &["v"], &[], &["v = m"]),
        contract(&["v"], &["w"], &["v <= 3"], &["w = v"]),
        contract(&["m", "w"], &["z"], &[], &["z = w - m"]),
    ]);
    let summary = judge(&parts, &[("u", "4"), ("v", "4"), ("w", "4"), ("z", "0")]);
    assert_eq!(blamed(&summary), [(Blame::Environment, "p0"), (Blame::Upstream, "p2")]);
}

#[test]
fn parts_that_a_contradiction_does_not_need_are_cleared() {
    let supply = contract(&[], &["v"], &[], &["4 <= v <= 5"]);
    let load = |current: &str| contract(&["v"], &[current], &[], &[&format!("0 <= {current} <= v")]);
    let rail = system([supply, load("a"), load("b"), load("c")]);
    let summary = judge(&rail, &[("a", "1"), ("b", "6"), ("c", "-1")]);
    assert_eq!(blamed(&summary), [(Blame::Component, "p3"), (Blame::Group, "p0 + p2")]);
    assert_eq!(summary.findings[1].worst.suspects, ["p0", "p2"]);
}

#[test]
fn the_wire_to_log_halves_the_suspects() {
    let wires: Vec<String> = (0..=8).map(|at| format!("w{at}")).collect();
    let step = |pair: &[String]| contract(&[&pair[0]], &[&pair[1]], &[], &[&format!("{} = {} + 1", pair[1], pair[0])]);
    let chain = system(wires.windows(2).map(step));
    assert_eq!(wire_to_log(&judge(&chain, &[("w0", "0"), ("w8", "9")])), Some("w4"));
    assert_eq!(wire_to_log(&judge(&chain, &[("w0", "0"), ("w4", "4"), ("w8", "9")])), Some("w6"));
}

#[test]
fn a_row_that_the_solver_gives_up_on_is_undecided() {
    let currents: Vec<String> = (0..12).map(|at| format!("i{at}")).collect();
    let currents: Vec<&str> = currents.iter().map(String::as_str).collect();
    let load = |i: &&str| contract(&[], &[i], &[], &[&format!("{i} = 0 or {i} = 2")]);
    let node = contract(&currents, &["y"], &[], &[&format!("y = {}", currents.join(" + "))]);
    let loads = system(currents.iter().map(load).chain([node]));
    let options = Options::default().with_budget(Budget::default().with_max_choices(20));
    let odd: Behaviour = [("y", 13)].into_iter().collect();
    let summary = Monitor::new(loads, &options).unwrap().check(&odd).unwrap();
    assert_eq!((summary.outcome(), summary.incomplete_rows, summary.undecided_rows), (Outcome::Undecided, 1, 1));
    assert!(summary.to_string().ends_with("1 row: 1 undecided"), "{summary}");
}

#[cfg(feature = "smt")]
#[test]
fn missing_booleans_and_products_are_solved_for() {
    let flag = |at: usize| Var::with_sort(&format!("b{at}"), pacti::Sort::Bool);
    let inverter = |at| Contract::parse_over(&[flag(at)], &[flag(at + 1)], &[], &[&format!("b{} != b{at}", at + 1)]);
    let monitor = Monitor::new(system((0..5).map(|at| inverter(at).unwrap())), &Options::default()).unwrap();
    let mut watch = monitor.watch(&["b0", "b5"]).unwrap();
    for row in (0..40).map(|at| [at % 2 == 0, at % 3 == 0]) {
        assert_eq!(watch.push(row).unwrap(), row[0] != row[1]);
    }

    let root = system([contract(&["x"], &["m"], &[], &["m^2 = x"]), contract(&["m"], &["y"], &[], &["y = m^4"])]);
    assert!(judge(&root, &[("x", "2"), ("y", "4")]).passed());
    assert_eq!(blamed(&judge(&root, &[("x", "2"), ("y", "4.001")])), [(Blame::Group, "p0 + p1")]);

    let ratio = system([contract(&["x"], &["m"], &[], &["m = 1/x"]), contract(&["m"], &["y"], &[], &["y = m"])]);
    let summary = judge(&ratio, &[("x", "0"), ("y", "0")]);
    assert_eq!((summary.outcome(), summary.gaps[0].0.problem.as_str()), (Outcome::Undecided, "divides by zero"));
}

#[cfg(feature = "smt")]
#[test]
fn a_zero_divisor_excuses_a_row_exactly_when_nothing_else_is_wrong() {
    let source = || contract(&["x"], &["m"], &[], &["m = x"]);
    let inverse = system([source(), contract(&["m"], &["y"], &[], &["y = 1/m"])]);
    let summary = judge(&inverse, &[("x", "0"), ("y", "5")]);
    assert_eq!((summary.outcome(), summary.gaps[0].0.problem.as_str()), (Outcome::Undecided, "divides by zero"));
    assert_eq!(blamed(&judge(&inverse, &[("x", "1"), ("y", "5")])), [(Blame::Group, "p0 + p1")]);

    let guarded = system([source(), contract(&["m", "z"], &["y"], &[], &["z != 0 => y = m/z", "z = 0 => y = m"])]);
    assert!(judge(&guarded, &[("x", "1"), ("z", "0"), ("y", "1")]).passed());
    assert_eq!(blamed(&judge(&guarded, &[("x", "1"), ("z", "0"), ("y", "99")])), [(Blame::Group, "p0 + p1")]);
}

#[test]
fn an_assumption_that_could_hold_alone_is_not_said_to_be_broken() {
    let splitter = contract(&["x"], &["a", "b"], &[], &["a + b = x"]);
    let load = contract(&["a", "b"], &["y"], &["a <= 1", "b <= 1"], &["y >= 0"]);
    assert_eq!(blamed(&judge(&system([splitter, load]), &[("x", "3"), ("y", "0")])), [(Blame::Unknown, "p1")]);
}

/// A random part. That at position `k` drives the wire `k + 1`, and wire zero is the input.
struct Part {
    input: usize,
    /// A wire that is added to the input.
    offset: Option<usize>,
    output: usize,
    /// The greatest input that it assumes.
    rating: Option<i32>,
    /// The input over which its output is zero.
    cut_off: Option<i32>,
    error: i32,
}

impl Part {
    fn random(output: usize, rng: &mut TestRng) -> Self {
        let input = rng.random_range(output.saturating_sub(2)..output);
        Self {
            input,
            offset: Some(rng.random_range(0..output)).filter(|&other| other != input && rng.random_bool(0.5)),
            output,
            rating: rng.random_bool(0.5).then(|| rng.random_range(1..6)),
            cut_off: rng.random_bool(0.3).then(|| rng.random_range(0..4)),
            error: rng.random_range(0..2),
        }
    }

    fn inputs(&self) -> impl Iterator<Item = usize> {
        [self.input].into_iter().chain(self.offset)
    }

    fn assumption(&self, tolerance: &str) -> Option<String> {
        self.rating.map(|rating| format!("w{} <= {rating} + {tolerance}", self.input))
    }

    /// `margin` is the tolerance of the conditions.
    fn guarantees(&self, tolerance: &str, margin: &str) -> Vec<String> {
        let Self { input, output, error, .. } = self;
        let offset = self.offset.map_or(String::new(), |wire| format!(" - w{wire}"));
        let follows = format!("|w{output} - w{input}{offset}| <= {error} + {tolerance}");
        match self.cut_off {
            None => vec![follows],
            Some(level) => vec![
                format!("w{input} <= {level} - {margin} => {follows}"),
                format!("w{input} > {level} + {margin} => |w{output}| <= {tolerance}"),
            ],
        }
    }

    fn contract(&self) -> Contract {
        let inputs: Vec<String> = self.inputs().map(|wire| format!("w{wire}")).collect();
        let assumptions = Vec::from_iter(self.assumption("0"));
        let guarantees = self.guarantees("0", "0");
        contract(&texts(&inputs), &[&format!("w{}", self.output)], &texts(&assumptions), &texts(&guarantees))
    }

    /// What it puts out, which now and then is wrong.
    fn simulate(&self, wires: &[i32], rng: &mut TestRng) -> i32 {
        let is_cut_off = self.cut_off.is_some_and(|level| wires[self.input] > level);
        let sum: i32 = self.inputs().map(|wire| wires[wire]).sum();
        let right = if is_cut_off { 0 } else { sum + rng.random_range(-self.error..=self.error) };
        if rng.random_bool(0.15) { right + rng.random_range(-6..=6) } else { right }
    }
}

fn texts(owned: &[String]) -> Vec<&str> {
    owned.iter().map(String::as_str).collect()
}

/// Solves one row from the text of the parts, with no composition and no use of their structure.
struct Oracle<'a> {
    parts: &'a [Part],
    row: &'a Behaviour,
    tolerance: &'a str,
}

impl Oracle<'_> {
    fn allows(&self, constraints: impl IntoIterator<Item = String>) -> bool {
        let wires: Vec<Var> = (0..=self.parts.len()).map(|wire| Var::new(&format!("w{wire}"))).collect();
        let mut terms = Vec::new();
        for constraint in constraints {
            Union::parse(&constraint, &Scope::new(&wires), &mut terms).unwrap();
        }
        Union::satisfy_directly(&terms, self.row, &Budget::default()).unwrap().is_some()
    }

    fn guarantees(&self, part: &Part) -> Vec<String> {
        let is_logged = self.row.get(&Var::new(&format!("w{}", part.input))).is_some();
        part.guarantees(self.tolerance, if is_logged { self.tolerance } else { "0" })
    }

    fn is_explained(&self) -> bool {
        let terms = |part: &Part| self.guarantees(part).into_iter().chain(part.assumption(self.tolerance));
        self.allows(self.parts.iter().flat_map(terms))
    }

    /// That the parts which `is_chosen` accepts keep their contracts.
    fn contracts(&self, is_chosen: impl Fn(usize) -> bool) -> Vec<String> {
        let mut contracts = Vec::new();
        for (_, part) in self.parts.iter().enumerate().filter(|(position, _)| is_chosen(*position)) {
            let assumed = part.assumption(self.tolerance).unwrap_or("true".to_owned());
            contracts.extend(self.guarantees(part).iter().map(|guarantee| format!("({assumed}) => ({guarantee})")));
        }
        contracts
    }

    /// Whether one of `parts` leads to `wire`.
    fn leads_to(&self, parts: &[usize], wire: usize) -> bool {
        wire > 0
            && (parts.contains(&(wire - 1)) || self.parts[wire - 1].inputs().any(|input| self.leads_to(parts, input)))
    }

    fn check(&self, breaches: &[Breach]) {
        let is_fault = |breach: &&Breach| matches!(breach.blame, Blame::Component | Blame::Group);
        let at_fault: Vec<usize> = breaches.iter().filter(is_fault).flat_map(accused).collect();
        let named: Vec<usize> = breaches.iter().flat_map(accused).collect();
        assert_eq!(breaches.is_empty(), self.is_explained(), "{}", self.row);
        assert!(self.allows(self.contracts(|part| !at_fault.contains(&part))), "a fault is missed in {}", self.row);
        for breach in breaches {
            let suspects = accused(breach);
            if is_fault(&breach) {
                assert!(!self.allows(self.contracts(|part| suspects.contains(&part))), "{breach}");
                for &spared in &suspects {
                    assert!(self.allows(self.contracts(|part| part != spared && suspects.contains(&part))), "{breach}");
                }
                assert_eq!(breach.wire_to_log.is_some(), breach.blame == Blame::Group, "{breach}");
                continue;
            }
            let part = &self.parts[suspects[0]];
            assert_eq!(breach.blame == Blame::Upstream, self.leads_to(&named, part.input), "{breach}");
            let others = self.contracts(|other| !named.contains(&other));
            let could_hold = self.allows(others.into_iter().chain(part.assumption(self.tolerance)));
            if named.len() == 1 {
                assert_eq!(breach.blame, if could_hold { Blame::Unknown } else { Blame::Environment }, "{breach}");
            }
        }
    }
}

/// The positions of the parts that `breach` is about.
fn accused(breach: &Breach) -> Vec<usize> {
    let names = if breach.suspects.is_empty() { std::slice::from_ref(&breach.term.part) } else { &breach.suspects };
    names.iter().map(|name| name[1..].parse().unwrap()).collect()
}

/// The logs are long enough for their questions to be projected, so both ways of answering are held to the oracle.
#[test]
fn verdicts_and_blame_are_those_of_a_direct_solve() {
    let mut seen = std::collections::BTreeSet::new();
    for seed in 0..60_u8 {
        let rng = &mut TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
        let parts: Vec<Part> = (1..=rng.random_range(2..6)).map(|output| Part::random(output, rng)).collect();
        let tolerance = if seed % 3 == 0 { "0.5" } else { "0" };
        let theory = (cfg!(feature = "smt") && seed % 10 < 2).then_some(Theory::Smt);
        let monitor = Monitor::new(system(parts.iter().map(Part::contract)), &Options::default().with_theory(theory));
        let monitor = monitor.unwrap().with_tolerance(number(tolerance)).unwrap();
        let mut logged = monitor.required().to_vec();
        logged.extend(monitor.optional().iter().filter(|_| rng.random_bool(0.3)).cloned());
        let mut watch = monitor.watch(&logged.iter().map(Var::name).collect::<Vec<_>>()).unwrap();
        for _ in 0..30 {
            let mut wires = vec![rng.random_range(-2..5)];
            for part in &parts {
                wires.push(part.simulate(&wires, rng));
            }
            let value = |var: &Var| Rational::from(wires[var.name()[1..].parse::<usize>().unwrap()]);
            let passed = watch.push(logged.iter().map(value)).unwrap();
            let breach = |event| if let Event::Breach(breach) = event { *breach } else { panic!("{event}") };
            let breaches: Vec<Breach> = watch.events().map(breach).collect();
            assert_eq!(passed, breaches.is_empty());
            let row = logged.iter().map(|var| (var.clone(), value(var))).collect();
            Oracle { parts: &parts, row: &row, tolerance }.check(&breaches);
            seen.extend(breaches.iter().map(|breach| breach.blame));
        }
    }
    let every_kind = [Blame::Component, Blame::Group, Blame::Environment, Blame::Unknown, Blame::Upstream];
    assert_eq!(Vec::from_iter(seen), every_kind);
}
