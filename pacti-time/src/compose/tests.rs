use fastrand::Rng;
use pacti_core::syntax::Scope;
use pacti_core::theory::Notation;
use pacti_core::time::ContractText;
use pacti_core::{Assembly, Contract, Sort};
use pacti_poly::{Poly, Union};

use super::*;

/// How many steps of a run the laws are checked for.
const STEPS: i64 = 7;

/// Names between spaces. One that ends in `?` is a Boolean.
fn vars(names: &str) -> Vec<Var> {
    let var = |name: &str| name.strip_suffix('?').map_or(Var::new(name), |name| Var::with_sort(name, Sort::Bool));
    names.split_whitespace().map(var).collect()
}

/// `ports` are the inputs, the outputs and the delayed outputs. Constraints stand between semicolons.
fn part(ports: [&str; 3], assume: &str, guarantee: &str) -> TimedContract {
    let constraints = [assume, guarantee].map(|list| list.split_terminator(';').map(|text| (text, None)).collect());
    let [inputs, outputs, delayed] = ports.map(vars);
    let text = ContractText { ports: [inputs, outputs], delayed, constraints, definitions: Vec::new() };
    text.parse(&Scope::default()).unwrap_or_else(|faults| panic!("{assume}; {guarantee}: {faults:?}"))
}

fn reasoner() -> Reasoner {
    Reasoner::new::<Union>(pacti_poly::incremental_solver)
}

/// The composition of `parts`, which are in the order in which they act. Plain unrolling has confirmed it.
fn composed<T: Theory>(parts: &[TimedContract], outputs: &str) -> Result<Composition, Failure> {
    let mut system = System::default();
    parts.iter().enumerate().for_each(|(position, part)| system.push(&format!("p{position}"), part.clone()));
    let whole = system.compose::<T>(&vars(outputs), None, &reasoner(), &Budget::default())?;
    check_by_unrolling(&system, &whole.contract);
    Ok(whole)
}

fn check_by_unrolling(system: &System, whole: &TimedContract) {
    let all = system.apart(Some(whole));
    let mut memories = Memories::new(&all);
    let mut parts: Vec<TimedContract> = all.iter().map(|contract| memories.bounded(contract)).collect();
    let top = parts.pop().unwrap();
    let budget = Budget::default();
    let mut run = Vec::new();
    for step in 0..STEPS {
        let terms =
            |contract, role| lower::<Union>(&Clock::FromStart.conjuncts(contract, role, step).unwrap()).unwrap();
        let require = |run: &[_], goals: &[_]| {
            assert!(Union::follows(run, goals, &budget).unwrap(), "step {step} of {whole:?} from {system:?}");
        };
        for contract in parts.iter().chain([&top]) {
            run.extend(lower::<Union>(&Clock::FromStart.definitions(contract, step).unwrap()).unwrap());
        }
        run.extend(terms(&top, Role::Assumption));
        for early in parts.iter().flat_map(|part| part.conjuncts(Role::Guarantee)).filter(|one| one.is_early) {
            run.extend(lower::<Union>(&[Clock::FromStart.formula(&early.tree, step).unwrap()]).unwrap());
        }
        for part in &parts {
            require(&run, &terms(part, Role::Assumption));
            run.extend(terms(part, Role::Guarantee));
        }
        require(&run, &terms(&top, Role::Guarantee));
    }
    assert!(Union::satisfiable(&run, &budget).unwrap(), "{whole:?} is vacuous");
}

/// The definitions, the assumptions and the guarantees.
fn lines(whole: &TimedContract) -> [String; 3] {
    let defined = whole.definitions().iter().map(|one| format!("{} = {}", one.var, one.tree.to_text()));
    let written = |role| whole.write(role, Notation::Exact);
    [defined.collect(), written(Role::Assumption), written(Role::Guarantee)].map(|lines| lines.join("; "))
}

/// Two stages, from `x` through `m` to `y`.
fn stages(first: &str, assumed: &str, second: &str) -> [TimedContract; 2] {
    [part(["x", "m", ""], "", first), part(["m", "y", ""], assumed, second)]
}

#[test]
fn equations_give_the_difference_equation_of_the_whole() {
    for (first, second, expected) in [
        ("2*m = x + prev(x, 0)", "2*y = m + prev(m, 0)", "4*y = x + 2*prev(x, 0) + delay(x, 2, 0)"),
        ("m = prev(x, 5)", "y = prev(m, 5)", "y = delay(x, 2, 5)"),
        ("m = prev(x, 1)", "y = prev(m, 2)", "initially(y = 2); at(1, y = 1); y = delay(x, 2)"),
        ("m = prev(m, 0) + x", "y = prev(y, 0) + m", "y = x + 2*prev(y, 0) - delay(y, 2, 0)"),
    ] {
        let whole = composed::<Poly>(&stages(first, "", second), "y").unwrap();
        assert_eq!(lines(&whole.contract), ["", "", expected]);
        assert!(whole.is_tightest);
    }
}

#[test]
fn a_long_cascade_is_proved_in_one_step_with_an_equation_for_each_wire() {
    let stage = |position: usize| {
        let [from, to] = [position, position + 1].map(|wire| format!("w{wire}"));
        part([&from, &to, ""], "", &format!("{to} = prev({from}, 0)"))
    };
    let whole = composed::<Poly>(&(0..12).map(stage).collect::<Vec<_>>(), "w12").unwrap();
    assert_eq!(lines(&whole.contract), ["", "", "w12 = delay(w0, 12, 0)"]);
    assert!(whole.proof.invariant.iter().any(|lemma| lemma.to_text() == "w7 = delay(w0, 7, 0)"));
    assert!(whole.proof.depth <= 1);
}

#[test]
fn a_loop_assumes_only_what_its_invariant_leaves_open() {
    let plant = "initially(level = 50); level = prev(level) + prev(pump) - prev(drain)";
    let control = part(["level", "pump", ""], "0 <= level <= 100", "pump = 0.05*(90 - level)");
    let tank = part(["pump drain", "level", "level"], "0 <= pump <= 5; 0 <= drain <= 2", plant);
    let whole = composed::<Poly>(&[control, tank], "level").unwrap();
    let expected = "initially(level = 50); level = 0.95*prev(level) - prev(drain) + 4.5";
    assert_eq!(lines(&whole.contract), ["", "0 <= drain <= 2", expected]);
    assert_eq!(whole.contract.delayed(), vars("level"));
}

#[test]
fn a_slew_rate_is_asked_of_the_input() {
    let parts = stages("|m - 4*x| <= 0.1", "|m - prev(m)| <= 1", "|y - prev(m)| <= 0.5");
    let whole = composed::<Poly>(&parts, "y").unwrap();
    assert_eq!(lines(&whole.contract), ["", "|x - prev(x)| <= 0.2", "|y - 4*prev(x)| <= 0.6"]);
    assert!(whole.is_tightest);
}

#[test]
fn a_noisy_state_is_bounded_by_its_own_history_and_is_not_called_tightest() {
    let whole = composed::<Poly>(&stages("|m - 0.5*prev(m, 0) - 0.5*x| <= 0.01", "|m| <= 1", "y = 2*m"), "y").unwrap();
    assert!(lines(&whole.contract)[2].contains("|y - x - 0.5*prev(y, 0)| <= 0.02"), "{:?}", whole.contract);
    assert!(!whole.is_tightest);
}

#[test]
fn logic_on_a_hidden_wire_stays_as_a_definition() {
    let sensor = part(["x", "high?", ""], "", "high = held(x > 5, 1)");
    let whole =
        composed::<Union>(&[sensor, part(["high?", "alarm?", ""], "", "alarm => once(high)")], "alarm?").unwrap();
    assert_eq!(lines(&whole.contract), ["high = held(x > 5, 1)", "", "alarm => once(high)"]);
    assert!(whole.is_tightest);
}

#[test]
fn a_refusal_comes_with_a_run() {
    let counter = part(["", "m", ""], "", "m = prev(m, 0) + 1");
    let Err(Failure::Unmet(violation)) = composed::<Poly>(&[counter, part(["m", "", ""], "m <= 3", "")], "") else {
        panic!("the count passes 3");
    };
    assert_eq!(violation.trace.len(), 4);

    let too_noisy = stages("|m - x| <= 1", "|m - prev(m)| <= 1", "y = m");
    assert!(matches!(composed::<Poly>(&too_noisy, "y"), Err(Failure::Unmet(_))));
}

/// A part from `x` to `m`, and one that assumes something of both.
fn watched([range, state, assumed]: [&str; 3]) -> Result<Composition, Failure> {
    composed::<Poly>(&[part(["x", "m", ""], range, state), part(["m x", "y", ""], assumed, "y = m")], "y")
}

#[test]
fn an_assumption_that_every_run_breaks_late_is_refused() {
    for case in [
        ["1 <= x <= 10", "initially(m = 100); m = prev(m) - prev(x)", "m >= 20"],
        ["0 <= x <= 10", "m = prev(m, 0) + 1 + x", "m <= 100"],
        ["0 <= x <= 1", "m = prev(m, 0) + x", "m <= 20; x >= 0.1"],
    ] {
        let found = watched(case);
        assert!(matches!(&found, Err(Failure::Unmet(violation)) if !violation.trace.is_empty()), "{case:?}: {found:?}");
    }
}

#[test]
fn an_assumption_that_outlasts_the_search_is_undecided() {
    let found = watched(["1 <= x <= 100000", "m = prev(m, 0) + x", "m <= 100000"]);
    assert!(
        matches!(&found, Err(failure @ Failure::Undecided(_)) if failure.to_string().contains("for ever")),
        "{found:?}"
    );
}

#[test]
fn an_assumption_may_last_by_a_rest_a_cycle_a_drift_a_limit_or_a_ramp() {
    for case in [
        ["0 <= x <= 10", "m = prev(m, 0) + x", "m <= 100"],
        ["", "m = x + prev(x, 1)", "m = 0"],
        ["0 <= x <= 10", "m = prev(m, 0) + 11 - x", "m >= 3"],
        ["1 <= x <= 2", "m = 0.5*prev(m, 0) + 0.5*x", "m <= 1"],
        ["", "m = x - prev(x, 0)", "m >= 1"],
    ] {
        watched(case).unwrap_or_else(|failure| panic!("{case:?}: {failure}"));
    }
}

#[test]
fn the_default_window_reaches_a_wire_that_is_shown_late_or_loosely() {
    let lowpass = "|m - 0.5*prev(m, 0) - 0.5*x| <= 0.01";
    for (first, second, expected) in [
        (lowpass, "y = prev(m, 0)", "|2*y - prev(y, 0) - prev(x, 0)| <= 0.02"),
        (lowpass, "|y - delay(m, 3, 0)| <= 0.1", "|2*y - prev(y, 0) - delay(x, 3, 0)| <= 0.32"),
        (
            "|m - prev(m, 0) - x| <= 0.1; |m - x| <= 100",
            "y = m + prev(m, 0)",
            "|y - prev(y, 0) - x - prev(x, 0)| <= 0.2",
        ),
        (
            "|m - prev(m, 0) - x| <= 0.1; initially(m = x)",
            "y = m + prev(m, 0)",
            "|y - prev(y, 0) - x - prev(x, 0)| <= 0.2",
        ),
    ] {
        assert_implies(&composed::<Poly>(&stages(first, "", second), "y").unwrap(), ["x", "y", ""], expected);
    }
    let parts = [part(["a?", "b?", ""], "", "responds(a, b, 2)"), part(["b?", "d?", ""], "", "d = prev(b, false)")];
    assert_implies(&composed::<Union>(&parts, "d?").unwrap(), ["a?", "d?", ""], "responds(prev(a, false), d, 2)");
}

fn assert_implies(whole: &Composition, ports: [&str; 3], guarantee: &str) {
    let mut alone = System::default();
    alone.push("whole", whole.contract.clone());
    let found = alone.verify(&part(ports, "", guarantee), &reasoner(), &Budget::default()).unwrap();
    assert!(matches!(found, Verification::Holds(_)), "{guarantee} from {:?}", lines(&whole.contract));
}

#[test]
fn an_output_that_only_delayed_wires_feed_is_delayed() {
    let plant = part(["u", "m", "m"], "|u| <= 1", "m = prev(u, 0)");
    let gain = part(["m", "y", ""], "|m| <= 1", "y = 2*m");
    let next = part(["y", "z", ""], "", "z = y + 1");
    let mixer = part(["m u", "s", ""], "", "s = m + u");
    // This is not owed at the step at which `u` leaves its range.
    let fussy = part(["m u", "f", ""], "|u| <= 1", "f = m");
    let whole = composed::<Poly>(&[plant, gain, next, mixer, fussy], "y f z s").unwrap();
    assert_eq!(whole.contract.delayed(), vars("y z"));
    assert!(whole.is_tightest);
}

#[test]
fn parts_with_no_long_run_are_a_conflict() {
    let stuck = part(["", "m", ""], "", "m = prev(m, 0) + 1; m <= 3");
    let Err(Failure::Conflict(conflict)) = composed::<Poly>(&[stuck], "m") else { panic!("the count passes 3") };
    assert_eq!(conflict.terms.len(), 2);
}

#[test]
fn rounding_widens_guarantees_and_narrows_assumptions() {
    let exact = part(["x", "y", ""], "|x| <= 2/3", "|y - prev(x, 0)| <= 1/3");
    let short = round::<Poly>(&exact, 2, &reasoner(), &Budget::default()).unwrap();
    assert_eq!(lines(&short.contract), ["", "|x| <= 0.66", "|y - prev(x, 0)| <= 0.34"]);
    assert_eq!((short.is_exact, short.unrounded), (false, 0));

    let whole = composed::<Poly>(&stages("|2*m - x - prev(x, 0)| <= 1/3", "", "|2*y - m - prev(m, 0)| <= 1/3"), "y");
    let short = round::<Poly>(&whole.unwrap().contract, 2, &reasoner(), &Budget::default()).unwrap();
    assert_eq!((short.is_exact, short.unrounded), (false, 0), "{:?}", short.contract);
}

/// A stage from `from` to `to`, as its assumptions and its guarantees.
fn random_stage(rng: &mut Rng, [from, to]: [&str; 2], looks_back: bool) -> [String; 2] {
    let mut value = format!("{}*{from} + {}", rng.i32(1..4), rng.i32(-1..2));
    let mut assumed = [String::new(), format!("|{from}| <= {}", rng.i32(40..90))].to_vec();
    if looks_back {
        let first = ["", ", 0", ", 1"][rng.usize(..3)];
        let earlier =
            [format!("prev({from}{first})"), format!("delay({from}, 2{first})"), format!("0.5*prev({to}, 0)")];
        value += &format!(" - {}", earlier[rng.usize(..3)]);
        assumed.push(format!("{from} - prev({from}) <= {}", rng.i32(20..40)));
    }
    let guarantee = if rng.bool() { format!("{to} = {value}") } else { format!("|{to} - ({value})| <= 0.5") };
    [assumed.swap_remove(rng.usize(..assumed.len())), guarantee]
}

#[test]
fn random_cascades_are_sound_by_plain_unrolling() {
    let mut composed_count = 0;
    for seed in 0..30 {
        let mut rng = Rng::with_seed(seed);
        let parts = [["x", "m"], ["m", "y"]].map(|[from, to]| {
            let [assume, guarantee] = random_stage(&mut rng, [from, to], true);
            part([from, to, ""], &assume, &guarantee)
        });
        match composed::<Poly>(&parts, "y") {
            Ok(_) => composed_count += 1,
            Err(Failure::Unmet(violation)) => assert!(!violation.trace.is_empty(), "seed {seed}"),
            Err(failure) => assert!(!failure.to_string().contains("does not hold"), "seed {seed}: {failure}"),
        }
    }
    assert!(composed_count >= 20, "only {composed_count} were composed");
}

#[test]
fn with_no_look_back_it_is_the_static_composition() {
    let budget = Budget::default();
    for seed in 0..20 {
        let mut rng = Rng::with_seed(seed);
        let mut timed = Vec::new();
        let mut plain = Vec::new();
        for [from, to] in [["x", "m"], ["m", "n"], ["n", "y"]] {
            let [assume, guarantee] = random_stage(&mut rng, [from, to], false);
            timed.push(part([from, to, ""], &assume, &guarantee));
            let assumed: Vec<&str> = assume.split_terminator(';').collect();
            plain.push(Contract::<Poly>::parse(&[from], &[to], &assumed, &[&guarantee]).unwrap());
        }
        let expected = Assembly::new(&plain).compose(&[], &budget).unwrap().into_contract();
        let whole = composed::<Poly>(&timed, "y").unwrap().contract;
        let [assumed, guaranteed] = [Role::Assumption, Role::Guarantee].map(|role| whole.write(role, Notation::Exact));
        let [assumed, guaranteed] =
            [&assumed, &guaranteed].map(|lines| lines.iter().map(String::as_str).collect::<Vec<_>>());
        let found = Contract::<Poly>::parse(&["x"], &["y"], &assumed, &guaranteed).unwrap();
        for (left, right) in [(&found, &expected), (&expected, &found)] {
            assert!(left.refines(right, &budget).unwrap().holds(), "seed {seed}");
        }
    }
}
