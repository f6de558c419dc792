//! `Union` against `Smt`, on random constraints over Booleans and reals.

use pacti_core::theory::{Entailment, Notation};
use pacti_core::{Budget, Term, Theory, Var};
use pacti_poly::{Disjunction, Union};
use pacti_smt::{Constraint, Smt};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{RngAlgorithm, TestRng, TestRunner};

use crate::{equivalent, read, seeded, terms, vars};

/// One to `most` constraints, with `;` between them.
fn constraints(most: usize) -> impl Strategy<Value = String> {
    let atoms = ["p", "q", "r", "not p", "not q", "x <= 1", "x + y > 2", "y = 2*x", "y < z", "|z| <= 3", "z != x"];
    let forms = ["(A) or (B)", "(A) and (B)", "(A) => (B)", "(A) = (B)", "(A) != (B)"];
    let formula = select(atoms.to_vec()).prop_map(str::to_owned).prop_recursive(2, 4, 2, move |inner| {
        (select(forms.to_vec()), inner.clone(), inner).prop_map(|(form, a, b)| form.replace('A', &a).replace('B', &b))
    });
    prop::collection::vec(formula, 1..=most).prop_map(|texts| texts.join(";"))
}

/// The terms as `Smt` reads what a person is shown.
fn as_shown(unions: &[Disjunction]) -> Vec<Constraint> {
    terms(&Union::write(unions, &vars("q y"), Notation::Readable).join(";"))
}

#[test]
fn unions_with_booleans_have_the_answers_of_z3() {
    let budget = Budget::default();
    let is_hidden = |var: &Var| matches!(var.name(), "p" | "x");
    let outcome = TestRunner::new(seeded(96)).run(&(constraints(4), constraints(1)), |(premises, goals)| {
        let unions = read::<Union>(&premises);
        let formulas = terms(&premises);
        prop_assert!(equivalent(&as_shown(&unions), &formulas));

        match Union::entails(&unions, &read::<Union>(&goals), &budget).unwrap() {
            Entailment::Holds => prop_assert!(Smt::follows(&formulas, &terms(&goals), &budget).unwrap()),
            Entailment::Broken(_, behaviour) => {
                prop_assert!(formulas.iter().all(|term| term.holds(&behaviour) != Some(false)));
                prop_assert!(terms(&goals).iter().any(|term| term.holds(&behaviour) == Some(false)));
            }
        }

        let ours = Union::relax(&unions, &[], &is_hidden, &budget).unwrap();
        let theirs = Smt::relax(&formulas, &[], &is_hidden, &budget).unwrap();
        prop_assert_eq!(ours.is_some(), theirs.is_some());
        if let (Some(ours), Some(theirs)) = (ours, theirs) {
            prop_assert!(ours.exact && theirs.exact && equivalent(&as_shown(&ours.terms), &theirs.terms));
        }
        Ok(())
    });
    outcome.unwrap();
}

/// Clauses of three pieces, so many that about half of such lists have a behaviour. Those are the hardest.
#[test]
fn hundreds_of_short_clauses_are_decided_as_z3_decides_them() {
    let budget = Budget::default();
    let flags: Vec<Var> = (0..60).map(|at| Var::with_sort(&format!("b{at}"), pacti_core::Sort::Bool)).collect();
    let all = [flags, vars("a b c d")].concat();
    let scope = pacti_core::syntax::Scope::new(&all);
    let mut outcomes = [0, 0];
    for seed in 0..24 {
        let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
        let mut literal = || match rng.random_range(0..20) {
            0 => format!(
                "{} - {} <= {}",
                all[rng.random_range(60..62)],
                all[rng.random_range(62..64)],
                rng.random_range(-3..3)
            ),
            1 => format!("{} > {}", all[rng.random_range(60..64)], rng.random_range(-3..3)),
            sign => format!("{}{}", if sign % 2 == 0 { "not " } else { "" }, all[rng.random_range(0..60)]),
        };
        let mut unions = Vec::new();
        let mut formulas = Vec::new();
        for at in 0..300 {
            let last = if at % 8 == 0 { format!("({} and {})", literal(), literal()) } else { literal() };
            let clause = [literal(), literal(), last].join(" or ");
            Union::parse(&clause, &scope, &mut unions).unwrap();
            Smt::parse(&clause, &scope, &mut formulas).unwrap();
        }
        let is_satisfiable = match Union::entails(&unions, &read::<Union>("false"), &budget).unwrap() {
            Entailment::Holds => false,
            Entailment::Broken(_, behaviour) => {
                assert!(formulas.iter().all(|term| term.holds(&behaviour) == Some(true)), "seed {seed}");
                true
            }
        };
        assert_eq!(is_satisfiable, Smt::satisfiable(&formulas, &budget).unwrap(), "seed {seed}");
        outcomes[usize::from(is_satisfiable)] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 0), "{outcomes:?}");
}
