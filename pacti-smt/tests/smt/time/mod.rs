//! Verification over time, held to plain unrolling and to Z3's Spacer.

mod designs;
mod oracles;

use pacti_core::syntax::Scope;
use pacti_core::time::{ContractText, TimedContract};
use pacti_core::{Budget, Failure, Sort, Undecided, Var};
use pacti_poly::{Union, incremental_solver};
use pacti_smt::Smt;
use pacti_time::{Reasoner, System, Verification};

use designs::{Design, Dice};

/// How far a yes is unrolled.
const DEPTH: usize = 8;

fn verify(design: &Design, names_everything: bool) -> Verification {
    let mut system = System::default();
    for (name, part) in ["first", "second"].into_iter().zip(&design.parts) {
        system.push(name, part.parse(design.numbers, names_everything));
    }
    let reasoner = match design.numbers {
        Sort::Int => Reasoner::new::<Smt>(incremental_solver).trying_first::<Union>(),
        _ => Reasoner::new::<Union>(incremental_solver),
    };
    let specification = design.specification.parse(design.numbers, names_everything);
    let found = system.verify(&specification, &reasoner, &Budget::default());
    found.unwrap_or_else(|failure| panic!("{failure}\n{system:?}\n{specification:?}"))
}

/// The number of steps in the trace; none for a yes.
fn length(verification: &Verification) -> Option<usize> {
    if let Verification::Fails(violation) = verification { Some(violation.trace.len()) } else { None }
}

#[test]
fn every_answer_agrees_with_unrolling_and_with_spacer() {
    let mut proved_by_both = 0;
    let mut lengths = Vec::new();
    for seed in 0..150 {
        let design = Dice(seed).design();
        match verify(&design, false) {
            Verification::Holds(_) => {
                assert!(!oracles::can_fail(&design, 0..DEPTH, &[]), "seed {seed}: a wrong yes");
                let spacer = oracles::spacer_proves(&design);
                assert_ne!(spacer, Some(false), "seed {seed}: Spacer finds a failure");
                proved_by_both += usize::from(spacer.is_some());
            }
            Verification::Fails(violation) => {
                let last = violation.trace.len() - 1;
                assert!(oracles::can_fail(&design, last..last + 1, &violation.trace), "seed {seed}: no failing run");
                assert!(!oracles::can_fail(&design, 0..last, &[]), "seed {seed}: not the shortest");
                lengths.push(last + 1);
            }
        }
    }
    assert!(proved_by_both >= 30, "{proved_by_both}");
    assert!(lengths.iter().filter(|&&length| length > 3).count() >= 5, "{lengths:?}");
}

#[test]
fn naming_every_subformula_changes_nothing() {
    for seed in 1_000..1_080 {
        let design = Dice(seed).design();
        assert_eq!(length(&verify(&design, true)), length(&verify(&design, false)), "seed {seed}");
    }
}

fn contract([inputs, outputs]: [&[&str]; 2], assumptions: &[&str], guarantees: &[&str]) -> TimedContract {
    let text = ContractText {
        ports: [inputs, outputs].map(|names| names.iter().copied().map(Var::new).collect()),
        constraints: [assumptions, guarantees].map(|texts| texts.iter().map(|&text| (text, None)).collect()),
        ..ContractText::default()
    };
    text.parse(&Scope::default()).unwrap()
}

#[test]
fn products_are_left_to_the_theory() {
    let mut system = System::default();
    system.push("decay", contract([&["k"], &["y"]], &[], &["y = k*prev(y, 1)"]));
    let verify = |most: &str| {
        let specification = contract([&["k"], &["y"]], &[&format!("0 <= k <= {most}")], &["0 <= y <= 3"]);
        system.verify(&specification, &Reasoner::new::<Smt>(incremental_solver), &Budget::default()).unwrap()
    };
    assert_eq!(length(&verify("1")), None);
    assert_eq!(length(&verify("1.5")), Some(3));
}

#[test]
fn a_search_that_ends_at_its_limit_says_how_far_no_run_fails() {
    let mut system = System::default();
    system.push("count", contract([&[], &["n"]], &[], &["n = prev(n, 0) + 1"]));
    let specification = contract([&[], &["n"]], &[], &["n <= 10^9"]);
    let budget = Budget::default().with_max_choices(5);
    let found = system.verify(&specification, &Reasoner::new::<Union>(incremental_solver), &budget);
    assert!(matches!(found, Err(Failure::Undecided(Undecided::Unproved { safe_steps: 10.., .. }))), "{found:?}");
}

/// Noisy low-pass stages in a row. The one at `weak` assumes that its input is within `limit`.
fn pipeline(stages: usize, weak: usize, limit: &str) -> System {
    let mut system = System::default();
    for stage in 0..stages {
        let [i, o] = [stage, stage + 1].map(|wire| format!("x{wire}"));
        let assumption = format!("|{i}| <= {}", if stage == weak { limit } else { "2" });
        let guarantee = format!("|{o} - 0.5*prev({o}, 0) - 0.5*{i}| <= 0.001");
        system.push(&format!("p{stage}"), contract([&[&i], &[&o]], &[&assumption], &[&guarantee]));
    }
    system
}

#[test]
fn a_long_pipeline_is_proved_by_groups_and_a_fault_in_it_is_still_found() {
    let reasoner = Reasoner::new::<Union>(incremental_solver);
    let verify = |system: System, goal: &str| {
        let specification = contract([&["x0"], &["x12"]], &["|x0| <= 1"], &[goal]);
        system.verify(&specification, &reasoner, &Budget::default()).unwrap()
    };
    let Verification::Holds(proof) = verify(pipeline(12, 0, "1"), "|x12| <= 1.024") else { panic!() };
    assert!(proof.invariant.iter().any(|term| term.to_text() == "x11 <= 1.022"));
    // No range gives this, but the last two stages do.
    assert_eq!(length(&verify(pipeline(12, 0, "1"), "|x12 - prev(x12)| <= 0.9")), None);
    assert_eq!(length(&verify(pipeline(12, 1, "0.9"), "|x12| <= 2")), Some(4));
}

#[test]
fn a_loop_that_only_excuses_itself_is_circular() {
    let mut system = System::default();
    system.push("supply", contract([&["i"], &["v"]], &["i <= 2"], &["v = 3 + 0*prev(i, 0)"]));
    system.push("load", contract([&["v"], &["i"]], &["v <= 4"], &["i = 1"]));
    let specification = contract([&[], &["v"]], &[], &["v >= 3"]);
    let found = system.verify(&specification, &Reasoner::new::<Union>(incremental_solver), &Budget::default());
    assert!(matches!(&found, Err(Failure::Circular(circle)) if circle.steps.len() == 2), "{found:?}");
}

#[test]
fn a_failure_on_a_loop_is_real_if_every_guarantee_holds_in_it() {
    let mut system = System::default();
    system.push("amp", contract([&["u"], &["y"]], &[], &["y <= u + 10", "y <= prev(y, 0) + 1"]));
    system.push("control", contract([&["y"], &["u"]], &["|y| <= 2"], &["0 <= u <= 1"]));
    let specification = contract([&[], &["u"]], &[], &["u <= 1"]);
    let found = system.verify(&specification, &Reasoner::new::<Union>(incremental_solver), &Budget::default());
    assert!(matches!(&found, Ok(Verification::Fails(violation)) if violation.term.text == "|y| <= 2"), "{found:?}");
}
