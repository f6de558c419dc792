//! The incremental solver against trying every point of a small grid, and against [`Union`].

use pacti_core::syntax::{Comparison, Expr, Node};
use pacti_core::time::{Form, Literal, Solver};
use pacti_core::{Budget, Rational, Theory, Var};

use super::incremental_solver;
use crate::Union;

const UNKNOWNS: u32 = 3;

/// A linear congruential generator, so that the cases are the same everywhere.
struct Dice(u64);

impl Dice {
    fn between(&mut self, least: i32, most: i32) -> i32 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        least + ((self.0 >> 33) % (most - least + 1) as u64) as i32
    }

    /// `form <= 0`, or with true `form < 0`.
    fn comparison(&mut self) -> (Form, bool) {
        let terms: Vec<_> = (0..UNKNOWNS).map(|unknown| (unknown, self.between(-2, 2).into())).collect();
        (Form::new(terms, self.between(-4, 4).into()), self.between(0, 1) == 1)
    }
}

fn holds((form, is_strict): &(Form, bool), point: &[Rational]) -> bool {
    let value = form.value(|unknown| &point[unknown as usize]);
    value.is_negative() || (value.is_zero() && !is_strict)
}

type Clause = Vec<(Form, bool)>;

/// Adds clauses one at a time, and after each holds the answer under some assumptions to that of `is_satisfiable`.
fn agrees_with(is_whole: bool, is_satisfiable: impl Fn(&[Clause]) -> bool) {
    let mut answers = [0, 0];
    for seed in 0..60 {
        let mut dice = Dice(seed);
        let mut solver = incremental_solver();
        let mut clauses: Vec<Clause> = Vec::new();
        for unknown in (0..UNKNOWNS).map(|_| solver.unknown(is_whole)).collect::<Vec<_>>() {
            let sides = [Form::unknown(unknown), -&Form::unknown(unknown)];
            clauses.extend(sides.map(|side| vec![(side.with_constant((-3).into()), false)]));
        }
        let mut added = 0;
        for _ in 0..12 {
            clauses.push((0..dice.between(1, 3)).map(|_| dice.comparison()).collect());
            for clause in &clauses[std::mem::replace(&mut added, clauses.len())..] {
                let literals = encode(&mut *solver, clause);
                solver.require(&literals);
            }
            let assumed: Clause = (0..dice.between(0, 3)).map(|_| dice.comparison()).collect();
            let literals = encode(&mut *solver, &assumed);
            let with = |kept: &dyn Fn(Literal) -> bool| {
                let units = assumed.iter().zip(&literals).filter(|(_, literal)| kept(**literal));
                clauses.iter().cloned().chain(units.map(|(unit, _)| vec![unit.clone()])).collect::<Vec<_>>()
            };
            let found = solver.solve(&literals, u64::MAX, &Budget::default()).unwrap().unwrap();
            answers[usize::from(found)] += 1;
            if found {
                let point = solver.values();
                assert!(!is_whole || point.iter().all(Rational::is_integer), "seed {seed}");
                assert!(with(&|_| true).iter().all(|clause| clause.iter().any(|it| holds(it, &point))), "seed {seed}");
            } else {
                assert!(!is_satisfiable(&with(&|literal| solver.blamed().contains(&literal))), "seed {seed}");
            }
        }
    }
    assert!(answers.iter().all(|&count| count > 100), "{answers:?}");
}

fn encode(solver: &mut dyn Solver, comparisons: &Clause) -> Vec<Literal> {
    comparisons.iter().map(|(form, is_strict)| solver.at_most(form, *is_strict)).collect()
}

#[test]
fn over_the_integers_it_agrees_with_trying_every_point() {
    agrees_with(true, |clauses| {
        let points = (0..7 * 7 * 7).map(|at: i32| [at % 7, at / 7 % 7, at / 49].map(|digit| Rational::from(digit - 3)));
        points.into_iter().any(|point| clauses.iter().all(|clause| clause.iter().any(|it| holds(it, &point))))
    });
}

#[test]
fn over_the_reals_it_agrees_with_the_theory() {
    let tree = |(form, is_strict): &(Form, bool)| {
        let var = |unknown| Expr::from(Node::Var(Var::new(&format!("x{unknown}"))));
        let summands = form.terms().iter().map(|(unknown, coefficient)| (coefficient.clone(), var(unknown)));
        let comparison = if *is_strict { Comparison::Less } else { Comparison::AtMost };
        Expr::compare(Expr::weighted_sum(summands, Rational::ZERO), comparison, Node::Number(-&form.constant).into())
    };
    agrees_with(false, |clauses| {
        let terms = clauses.iter().flat_map(|clause| Union::lower(&Expr::any(clause.iter().map(tree))).unwrap());
        Union::satisfiable(&terms.collect::<Vec<_>>(), &Budget::default()).unwrap()
    });
}

#[test]
fn an_optimum_says_whether_it_is_reached() {
    let budget = Budget::default();
    let mut solver = incremental_solver();
    let [x, y] = [(); 2].map(|()| Form::unknown(solver.unknown(false)));
    let on = solver.flag();
    solver.require_zero(on, &(&y - &(&x * &2.into())));
    let below = solver.at_most(&x.with_constant((-3).into()), true);
    assert_eq!(solver.solve(&[on, below], u64::MAX, &budget), Ok(Some(true)));
    let peak = solver.maximize(&(&y * &Rational::new(1, 4)).with_constant(1.into()), &budget).unwrap().unwrap();
    assert_eq!((peak.value, peak.is_attained), (Rational::new(5, 2), false));
    assert_eq!(solver.maximize(&-&y, &budget), Ok(None));
}
