//! Random polyhedra with whole coefficients of up to two digits.

use fastrand::Rng;
use pacti_core::{Rational, Var};
use pacti_poly::{Linear, LinearExpr, Relation};

/// How many variables a row has.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    /// Three, picked at random.
    Sparse,
    /// All of them.
    Dense,
}

fn var(index: usize) -> Var {
    Var::new(&format!("x{index}"))
}

/// Rows that pass at various distances from a random point, which is not the origin.
pub fn rows(shape: Shape, vars: usize, count: usize) -> Vec<Linear> {
    let mut rng = Rng::with_seed((vars * 1000 + count) as u64);
    let centre: Vec<i64> = (0..vars).map(|_| rng.i64(-9..=9)).collect();
    let mut columns: Vec<usize> = (0..vars).collect();
    let row = |_| {
        rng.shuffle(&mut columns);
        let used = if shape == Shape::Dense { &columns[..] } else { &columns[..3] };
        let entries: Vec<(usize, i64)> =
            used.iter().map(|&at| (at, rng.i64(1..100) * if rng.bool() { 1 } else { -1 })).collect();
        let bound = entries.iter().map(|&(at, value)| value * centre[at]).sum::<i64>() + rng.i64(100..1000);
        let entries = entries.into_iter().map(|(at, value)| (var(at), Rational::from(value)));
        Linear::new(LinearExpr::new(entries, (-bound).into()), Relation::AtMost)
    };
    (0..count).map(row).collect()
}

/// The first `count` variables.
pub fn first_vars(count: usize) -> Vec<Var> {
    (0..count).map(var).collect()
}

/// Rows, and the variables to eliminate from them.
///
/// A sparse system has two rows for each variable and loses a fifth of them, at least two. A dense one has
/// more rows than variables by ten, and loses two, or from 50 variables on one: its projection is
/// already quadratic in size.
pub fn to_project(shape: Shape, vars: usize) -> (Vec<Linear>, Vec<Var>) {
    match shape {
        Shape::Sparse => (rows(shape, vars, 2 * vars), first_vars((vars / 5).max(2))),
        Shape::Dense => (rows(shape, vars, vars + 10), first_vars(if vars < 50 { 2 } else { 1 })),
    }
}

/// Three rows for each variable. Every third is a sum of others (of three if they are sparse, and otherwise
/// of as many as there are variables) moved out a little, and so is redundant.
pub fn to_reduce(shape: Shape, vars: usize) -> Vec<Linear> {
    let mut rng = Rng::with_seed(vars as u64);
    let mut rows = rows(shape, vars, 2 * vars);
    for _ in 0..vars {
        let count = if shape == Shape::Dense { vars } else { 3 };
        let sum: LinearExpr =
            (0..count).map(|_| rows[rng.usize(..2 * vars)].expression() * &rng.i64(1..10).into()).sum();
        rows.push(Linear::new(sum - Rational::from(rng.i64(1..100)).into(), Relation::AtMost));
    }
    rng.shuffle(&mut rows);
    rows
}
