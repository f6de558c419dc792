//! The values of parameters for which a system meets its specification.

use std::num::NonZero;

use pacti::solve::{Problem, Unknown};

/// A parameter's name, the ends of its range, and whether it is declared whole.
pub(crate) type Sought = (String, Option<String>, Option<String>, bool);

/// `goal` is the expression, and whether to maximise it.
pub(crate) fn problem(unknowns: Vec<Sought>, goal: Option<(String, bool)>, jobs: Option<NonZero<usize>>) -> Problem {
    let problem = Problem::new(unknowns.into_iter().map(unknown)).with_jobs(jobs);
    match goal {
        Some((expression, true)) => problem.maximize(&expression),
        Some((expression, false)) => problem.minimize(&expression),
        None => problem,
    }
}

fn unknown((name, low, high, is_whole): Sought) -> Unknown {
    let mut unknown = Unknown::new(&name);
    if let Some(low) = low {
        unknown = unknown.at_least(low);
    }
    if let Some(high) = high {
        unknown = unknown.at_most(high);
    }
    if is_whole { unknown.integer() } else { unknown }
}
