//! Our side of `compare.py`, and a convenient target for a profiler.
//!
//! - `measure time FAMILY [SIZE]` prints the size, the seconds and the terms of the result, for each size.
//! - `measure good-lp sparse|dense SIZE` does the same for redundancy removal by one good_lp solve a row.
//! - `measure rows sparse|dense SIZE` prints the number of hidden variables, then the rows to project.
//! - `measure job compose|quotient|equations SIZE` prints that workload as a job for `pacti batch`.
//! - `measure tangles SECONDS [SEED…]` divides each tangled netlist under that time limit, and checks the quotient.
//! - `measure catalogue ROWS` times one check of a board, then the search of its catalogue on one thread and on all.
//! - `measure explode` runs a projection that is too large, and prints how it ended.

use std::num::NonZero;
use std::time::{Duration, Instant};

use good_lp::{Expression, ProblemVariables, Solution, SolverModel, variable};
use pacti_benches::polyhedra::{self, Shape};
use pacti_benches::{catalogue, systems};
use pacti_core::theory::Notation;
use pacti_core::{Assembly, Budget, Contract, Rational, Role, Theory, Var};
use pacti_poly::{Linear, Poly};

/// Prints the shortest of the runs that fit in half a second, of which there are at least three unless one is slow.
fn time(size: usize, operation: impl Fn() -> usize) {
    let start = Instant::now();
    let mut best = Duration::MAX;
    let mut runs = 0;
    let mut terms = 0;
    while start.elapsed() < Duration::from_millis(if runs < 3 { 3000 } else { 500 }) {
        let run = Instant::now();
        terms = operation();
        best = best.min(run.elapsed());
        runs += 1;
    }
    println!("{size} {:.7} {terms}", best.as_secs_f64());
}

/// The coefficient of each of `vars`, and then the constant, of a row that is at most zero.
fn numbers(row: &Linear, vars: &[Var]) -> Vec<Rational> {
    let expression = row.expression();
    let of =
        |var| expression.coefficients().find(|(own, _)| *own == var).map_or(Rational::ZERO, |(_, value)| value.clone());
    vars.iter().map(of).chain([expression.constant().clone()]).collect()
}

/// The obvious way: maximise each row's left side over the others, with the row itself eased so that there is a bound.
fn reduce_with_good_lp(rows: &[Vec<f64>]) -> usize {
    let mut kept = vec![true; rows.len()];
    for target in 0..rows.len() {
        let mut problem = ProblemVariables::new();
        let vars = problem.add_vector(variable(), rows[target].len() - 1);
        let side = |row: &[f64]| -> Expression {
            let used = vars.iter().zip(row).filter(|(_, value)| **value != 0.0);
            used.map(|(&var, &value)| value * var).sum::<Expression>() + row[vars.len()]
        };
        let others =
            (0..rows.len()).filter(|&at| kept[at]).map(|at| side(&rows[at]).leq(f64::from(u8::from(at == target))));
        let solved = problem.maximise(side(&rows[target])).using(good_lp::microlp).with_all(others).solve();
        kept[target] = solved.map_or(true, |solution| solution.eval(side(&rows[target])) > 1e-7);
    }
    kept.into_iter().filter(|&kept| kept).count()
}

/// The workloads' text is plain ASCII, which Rust and JSON quote alike.
fn as_json(contract: &Contract<Poly>) -> String {
    let [inputs, outputs] =
        [contract.inputs(), contract.outputs()].map(|vars| vars.iter().map(Var::name).collect::<Vec<_>>());
    let [assumed, guaranteed] = [Role::Assumption, Role::Guarantee].map(|role| contract.write(role, Notation::Exact));
    format!(
        r#"{{"input_vars": {inputs:?}, "output_vars": {outputs:?}, "assumptions": {assumed:?}, "guarantees": {guaranteed:?}}}"#
    )
}

/// Prints the seed, the number of parts, the seconds, and how the quotient of a tangled netlist ended.
fn divide_tangle(seed: u64, limit: Duration) -> Result<(), Box<dyn std::error::Error>> {
    let systems::Tangle { specification, mut parts, missing } = systems::tangle(seed);
    let start = Instant::now();
    let quotient =
        Assembly::new(&parts).quotient(&specification, missing.inputs(), &Budget::default().with_timeout(limit));
    print!("{seed} {} {:.3} ", parts.len() + 1, start.elapsed().as_secs_f64());
    match quotient {
        Ok(quotient) => {
            let terms = quotient.contract().guarantees().len();
            println!("{terms} guarantees, {}", if quotient.is_tightest() { "tightest" } else { "limited" });
            parts.push(quotient.into_contract());
            if !Assembly::new(&parts).verify(&specification, &Budget::default())?.verdict.holds() {
                return Err("the quotient does not complete the netlist".into());
            }
        }
        Err(failure) => println!("{failure}"),
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let shape = |word: &str| if word == "dense" { Shape::Dense } else { Shape::Sparse };
    match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["time", name, ref size @ ..] => {
            let family =
                pacti_benches::FAMILIES.into_iter().find(|family| family.name == name).ok_or("no such family")?;
            let sizes = size.iter().map(|size| size.parse()).collect::<Result<Vec<usize>, _>>()?;
            let sizes = if sizes.is_empty() { family.sizes } else { &sizes };
            for &size in sizes {
                time(size, (family.build)(size));
            }
        }
        ["good-lp", word, size] => {
            let vars = polyhedra::first_vars(size.parse()?);
            let floats = |row: &Linear| numbers(row, &vars).iter().map(Rational::to_f64).collect();
            let rows: Vec<Vec<f64>> = polyhedra::to_reduce(shape(word), vars.len()).iter().map(floats).collect();
            time(vars.len(), || reduce_with_good_lp(&rows));
        }
        ["rows", word, size] => {
            let vars = polyhedra::first_vars(size.parse()?);
            let (rows, hidden) = polyhedra::to_project(shape(word), vars.len());
            println!("{}", hidden.len());
            for row in rows {
                println!("{}", numbers(&row, &vars).iter().map(Rational::to_string).collect::<Vec<_>>().join(" "));
            }
        }
        ["job", family, size] => {
            let (op, contracts) = match family {
                "quotient" => ("quotient", <[_; 2]>::from(systems::top_and_part(size.parse()?)).to_vec()),
                "equations" => ("compose", systems::equations(size.parse()?)),
                _ => ("compose", systems::stages(size.parse()?)),
            };
            println!(
                r#"{{"op": "{op}", "contracts": [{}]}}"#,
                contracts.iter().map(as_json).collect::<Vec<_>>().join(", ")
            );
        }
        ["tangles", seconds, ref seeds @ ..] => {
            let seeds = seeds.iter().map(|seed| seed.parse()).collect::<Result<Vec<u64>, _>>()?;
            let seeds = if seeds.is_empty() { (0..systems::TANGLES).collect() } else { seeds };
            for seed in seeds {
                divide_tangle(seed, Duration::from_secs(seconds.parse()?))?;
            }
        }
        ["catalogue", rows] => {
            let rows = rows.parse()?;
            time(rows, catalogue::checking(rows));
            time(rows, catalogue::searching(rows, NonZero::new(1)));
            time(rows, catalogue::searching(rows, None));
        }
        ["explode"] => {
            let rows = polyhedra::rows(Shape::Dense, 30, 90);
            let hidden = polyhedra::first_vars(15);
            let start = Instant::now();
            let relaxed =
                Poly::relax(&rows, &[], &|var| hidden.contains(var), &Budget::default())?.ok_or("no point")?;
            println!(
                "{:.3} {} {}",
                start.elapsed().as_secs_f64(),
                relaxed.terms.len(),
                if relaxed.exact { "exact" } else { "limited" }
            );
        }
        _ => {
            return Err(
                "usage: measure time FAMILY [SIZE] | good-lp SHAPE SIZE | rows SHAPE SIZE | job FAMILY SIZE | \
                 tangles SECONDS [SEED] | catalogue ROWS | explode"
                    .into(),
            );
        }
    }
    Ok(())
}
