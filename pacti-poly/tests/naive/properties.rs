//! Each operation of the kernel on random systems, against the reference or an answer that is known.

use pacti_core::theory::{Entailment, Optimize, Optimum, Sense};
use pacti_core::{Behaviour, Budget, Rational, Term, Theory, Var};
use pacti_poly::{Linear, LinearExpr, Poly, Relation};
use proptest::prelude::*;

use crate::reference::{follows, project, satisfiable};
use crate::systems::{check, system, var};

fn without(terms: &[Linear], at: usize) -> Vec<Linear> {
    [&terms[..at], &terms[at + 1..]].concat()
}

fn meets(behaviour: &Behaviour, terms: &[Linear]) -> bool {
    terms.iter().all(|term| term.holds(behaviour) == Some(true))
}

/// Few variables and many rows, or many variables in a sparse web.
fn mixed() -> impl Strategy<Value = Vec<Linear>> {
    prop_oneof![4 => system(3, 1..11, 3), 3 => system(5, 4..13, 2), 1 => system(3, 17..24, 3), 2 => system(12, 17..28, 2)]
}

#[test]
fn points_and_conflicts_are_real() {
    check(300, mixed(), |terms| {
        let budget = Budget::default();
        let expected = satisfiable(&terms);
        assert_eq!(Poly::satisfiable(&terms, &budget).unwrap(), expected);
        let witness = Poly::satisfy(&terms, &Behaviour::new(), &budget).unwrap();
        assert_eq!(witness.map(|witness| meets(&witness, &terms)), expected.then_some(true));
        let conflict = Poly::conflict(&terms, &budget).unwrap();
        assert_eq!(conflict.is_none(), expected);
        if let Some(conflict) = conflict {
            let members: Vec<Linear> = conflict.into_iter().map(|at| terms[at].clone()).collect();
            assert!(!satisfiable(&members));
            assert!((0..members.len()).all(|at| satisfiable(&without(&members, at))));
        }
    });
}

/// Elimination joins two halves into an equation, and must trace a conflict back to the right half.
#[test]
fn a_conflict_among_halves_of_equations_is_real_and_minimal() {
    let conflicts = std::cell::Cell::new(0);
    check(200, system(14, 17..30, 2), |terms| {
        let halves = |term: &Linear| {
            let other = Linear::new(-term.expression().clone(), Relation::AtMost);
            [Poly::split(term), vec![other]].concat()
        };
        let (first, rest) = terms.split_at(3);
        let terms: Vec<Linear> = first.iter().flat_map(halves).chain(rest.iter().flat_map(Poly::split)).collect();
        let conflict = Poly::conflict(&terms, &Budget::default()).unwrap();
        assert_eq!(conflict.is_none(), satisfiable(&terms));
        if let Some(conflict) = conflict {
            let members: Vec<Linear> = conflict.into_iter().map(|at| terms[at].clone()).collect();
            assert!(!satisfiable(&members));
            assert!((0..members.len()).all(|at| satisfiable(&without(&members, at))));
            conflicts.set(conflicts.get() + usize::from(members.len() > 2));
        }
    });
    assert!(conflicts.get() > 10, "only {} conflicts went through elimination", conflicts.get());
}

#[test]
fn reduce_is_equivalent_and_minimal() {
    check(200, (mixed(), 0..5usize), |(all, given)| {
        let (context, terms) = all.split_at(given.min(all.len()));
        let Some(reduced) = Poly::reduce(terms, context, &Budget::default()).unwrap() else {
            return assert!(!satisfiable(&all));
        };
        let changed =
            |from: &[Linear], to: &[Linear]| from.iter().filter(|term| !to.contains(term)).cloned().collect::<Vec<_>>();
        assert!(satisfiable(&all) && follows(&all, &changed(&reduced, terms)));
        assert!(follows(&[context, &reduced].concat(), &changed(terms, &reduced)));
        for at in 0..reduced.len() {
            assert!(
                !follows(&[context, &without(&reduced, at)].concat(), &reduced[at..=at]),
                "{} is redundant",
                reduced[at]
            );
        }
    });
}

#[test]
fn entailment_agrees_and_has_a_witness() {
    check(300, (mixed(), 1..4usize), |(all, asked)| {
        let (goals, premises) = all.split_at(asked.min(all.len()));
        let first = (0..goals.len()).find(|&at| !follows(premises, &goals[at..=at]));
        assert_eq!(Poly::follows(premises, goals, &Budget::default()).unwrap(), first.is_none());
        match Poly::entails(premises, goals, &Budget::default()).unwrap() {
            Entailment::Holds => assert_eq!(first, None),
            Entailment::Broken(at, witness) => {
                assert!(first == Some(at) && meets(&witness, premises) && goals[at].holds(&witness) == Some(false));
            }
        }
    });
}

#[test]
fn optima_are_the_ends_of_the_projection() {
    check(200, mixed(), |all| {
        let objective = all[0].expression();
        let terms = &all[1..];
        let reaches = |value: &Rational, relation| {
            satisfiable(
                &[terms, &[Linear::new(LinearExpr::from(value.clone()) - objective.clone(), relation)]].concat(),
            )
        };
        match Poly::optimize(terms, &[(Sense::Maximize, objective.clone())], &Budget::default()).unwrap().remove(0) {
            Optimum::Attained(value, point) => {
                assert!(meets(&point, terms) && objective.evaluate(&point) == Some(value.clone()));
                assert!(!reaches(&value, Relation::Less));
            }
            Optimum::Approached(value) => {
                assert!(!reaches(&value, Relation::AtMost));
                assert!(reaches(&(value - Rational::from_decimal(1, -2000)), Relation::AtMost));
            }
            Optimum::Unbounded => assert!(reaches(&Rational::from_decimal(1, 4000), Relation::AtMost)),
            _ => assert!(!satisfiable(terms)),
        }
    });
}

fn is_among_first(var: &Var, count: usize) -> bool {
    (0..count).any(|index| *var == crate::systems::var(index))
}

/// Dense and degenerate systems are where history rules and pruning can lose a row between them.
#[test]
fn projections_are_exact() {
    let dense = prop_oneof![system(5, 6..12, 5), system(6, 8..14, 4), system(7, 10..16, 3)];
    check(100, (dense, 1..5usize), |(terms, count)| {
        let budget = Budget::default();
        let expected = project(&terms, |var| is_among_first(var, count));
        let Some(relaxed) = Poly::relax(&terms, &[], &|var| is_among_first(var, count), &budget).unwrap() else {
            return assert!(!Poly::satisfiable(&expected, &budget).unwrap());
        };
        assert!(relaxed.exact && relaxed.terms.iter().flat_map(Term::vars).all(|var| !is_among_first(var, count)));
        assert!(Poly::follows(&relaxed.terms, &expected, &budget).unwrap(), "a row was lost");
        assert!(Poly::follows(&expected, &relaxed.terms, &budget).unwrap());
    });
}

/// Too large for the reference. One column at a time needs neither histories nor pruning.
#[test]
fn projecting_at_once_equals_projecting_in_turn() {
    check(25, (prop_oneof![system(7, 14..20, 6), system(9, 18..26, 3)], 3..6usize), |(terms, count)| {
        let budget = Budget::default();
        let relax = |terms: &[Linear], hidden: &dyn Fn(&Var) -> bool| {
            Some(Poly::relax(terms, &[], hidden, &budget).unwrap()?.terms)
        };
        let in_turn = (0..count).try_fold(terms.clone(), |terms, index| relax(&terms, &|other| *other == var(index)));
        match (relax(&terms, &|var| is_among_first(var, count)), in_turn) {
            (Some(a), Some(b)) => {
                assert!(Poly::follows(&a, &b, &budget).unwrap() && Poly::follows(&b, &a, &budget).unwrap())
            }
            (a, b) => assert_eq!(a, b),
        }
    });
}

#[test]
fn a_projection_past_the_work_limit_is_sound_and_says_so() {
    let inexact = std::cell::Cell::new(0);
    check(40, system(6, 14..20, 6), |terms| {
        let budget = Budget::default().with_max_rows(2);
        if let Some(relaxed) = Poly::relax(&terms, &[], &|var| is_among_first(var, 2), &budget).unwrap() {
            assert!(Poly::follows(&terms, &relaxed.terms, &budget).unwrap());
            let expected = project(&terms, |var| is_among_first(var, 2));
            assert!(!relaxed.exact || Poly::follows(&relaxed.terms, &expected, &budget).unwrap());
            inexact.set(inexact.get() + usize::from(!relaxed.exact));
        }
    });
    assert!(inexact.get() > 0);
}

#[test]
fn candidates_are_safe_and_together_admit_all_that_is() {
    check(200, (prop_oneof![system(4, 2..9, 3), system(6, 5..12, 2)], 1..3usize), |(all, count)| {
        let context = &all[1..];
        let goals = Poly::split(&all[0]);
        let refined = Poly::refine(&goals, context, &|var| is_among_first(var, count), &Budget::default()).unwrap();
        for (goal, refined) in goals.iter().zip(refined) {
            for candidate in &refined.candidates {
                assert!(candidate.iter().flat_map(Term::vars).all(|var| !is_among_first(var, count)));
                assert!(follows(&[context, candidate].concat(), std::slice::from_ref(goal)));
            }
            assert_eq!(refined.candidates == [vec![]], follows(context, std::slice::from_ref(goal)));
            if refined.candidates != [vec![]] {
                let rejected: Vec<Linear> = refined.candidates.iter().flatten().flat_map(Linear::negation).collect();
                let unsafe_values = project(&[context, &goal.negation()].concat(), |var| is_among_first(var, count));
                assert!(refined.complete && follows(&[context, &rejected].concat(), &unsafe_values));
            }
        }
    });
}

/// The enclosure of multipliers serves dense rows only, so it gets systems whose answer is known: each
/// extra row is a positive sum of many others, moved out or in by a little.
#[test]
fn dense_sums_of_rows_are_redundant_unless_moved_in() {
    let size = 7;
    let matrix = prop::collection::vec(prop::collection::vec(-999..1000i32, size), size);
    check(
        60,
        (matrix, prop::collection::vec(1..50i32, size), -1..=1i32, 0..30i32),
        |(matrix, weights, sign, places)| {
            let row = |(at, values): (usize, &Vec<i32>)| {
                // A heavy diagonal keeps the rows independent.
                let entries = values
                    .iter()
                    .enumerate()
                    .map(|(column, &value)| (var(column), (value + 9000 * i32::from(column == at)).into()));
                LinearExpr::new(entries, (-1000).into())
            };
            let rows: Vec<LinearExpr> = matrix.iter().enumerate().map(row).collect();
            let sum: LinearExpr = rows.iter().zip(weights).map(|(row, weight)| row.clone() * &weight.into()).sum();
            let moved = Linear::new(sum - Rational::from_decimal(sign, -places).into(), Relation::AtMost);
            let rows: Vec<Linear> = rows.into_iter().map(|row| Linear::new(row, Relation::AtMost)).collect();
            assert_eq!(Poly::follows(&rows, &[moved], &Budget::default()).unwrap(), sign >= 0);
        },
    );
}

#[test]
fn a_conflict_along_a_long_chain_is_the_whole_chain() {
    let step = |at: usize| {
        Linear::new(LinearExpr::from(var(at + 1)) - var(at).into() - Rational::ONE.into(), Relation::AtMost)
    };
    let length = 3000;
    let mut terms: Vec<Linear> = (0..length).map(step).collect();
    let too_far = LinearExpr::from(var(0)) - var(length).into() + Rational::from(length as i64).into();
    terms.push(Linear::new(too_far.clone(), Relation::Less));
    assert_eq!(Poly::conflict(&terms, &Budget::default()).unwrap(), Some((0..=length).collect()));
    terms[length] = Linear::new(too_far, Relation::AtMost);
    assert!(meets(&Poly::satisfy(&terms, &Behaviour::new(), &Budget::default()).unwrap().unwrap(), &terms));
}
