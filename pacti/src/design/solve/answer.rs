//! From the slices of a search to one answer, which claims no more than they prove.

use std::cmp::Ordering;

use pacti_core::syntax::{Expr, Node};
use pacti_core::theory::{Notation, Sense};
use pacti_core::{Behaviour, Rational, Undecided};

use super::parameter::Parameter;
use super::search::{Findings, Slice};
use super::subject::Subject;
use super::{Cause, Coverage, Edge, Solution, Trial};
use crate::design::Outcome;
use crate::model::{Error, Remark, TermText};
use crate::operations::Optimum;

pub(super) fn solution(subject: &Subject, findings: Findings) -> Result<Solution, Error> {
    let Findings { slices, why_sampled, untried, stopped } = findings;
    let parameters = &subject.parameters;
    let doubt = stopped.clone().or_else(|| slices.iter().find_map(undecided));
    let coverage = match &why_sampled {
        Some(_) => Coverage::Sampled,
        None if untried > 0 || doubt.is_some() => Coverage::Partial,
        None => Coverage::Exact,
    };
    let passing: Vec<&Slice> = slices.iter().filter(|slice| slice.trial.outcome == Outcome::Pass).collect();
    let outcome = match passing.is_empty() {
        true if coverage == Coverage::Exact => Outcome::Fail,
        false if doubt.is_none() => Outcome::Pass,
        _ => Outcome::Undecided,
    };
    let sampling = why_sampled.as_ref().map(|_| Undecided::Unknown("only single values were tried".to_owned()));
    let optimum = optimum(subject, &passing, doubt.or(sampling))?;

    let mut edges = brackets(&slices, parameters);
    edges.extend(slices.iter().flat_map(|slice| &slice.edges).cloned());
    // With no value fixed there is one slice, which is the whole answer and no trial.
    let whole_answer = slices.first().filter(|slice| slice.trial.at.is_empty());
    if let Some(cause @ Cause::Error(_)) = whole_answer.and_then(|slice| slice.trial.cause.as_ref()) {
        edges.iter_mut().for_each(|edge| edge.cause = cause.clone());
    }
    let condition = |Slice { trial, condition, .. }: &Slice| {
        Expr::all(fixed_values(trial, trial, parameters).chain(condition.clone()))
    };
    let found = Expr::any(passing.iter().copied().map(condition));
    Ok(Solution {
        outcome,
        coverage,
        region: (coverage == Coverage::Exact).then(|| region(&passing, parameters)),
        edges,
        remarks: remarks(&passing, optimum.as_ref().and_then(Optimum::point)),
        optimum,
        unit: subject.unit.clone(),
        stopped,
        system: subject.system.name().to_owned(),
        specification: subject.specification.clone(),
        parameters: parameters.clone(),
        objective: subject.objective.clone(),
        untried,
        why_sampled,
        found,
        trials: slices.into_iter().map(|slice| slice.trial).filter(|trial| !trial.at.is_empty()).collect(),
    })
}

fn undecided(slice: &Slice) -> Option<Undecided> {
    if let Some(Cause::Error(Error::Undecided(reason))) = &slice.trial.cause { Some(reason.clone()) } else { None }
}

/// The terms of the union of the `passing` slices.
fn region(passing: &[&Slice], parameters: &[Parameter]) -> Vec<TermText> {
    let is_one_piece = |one: &&Slice, next: &&Slice| {
        one.trial.is_beside(&next.trial, parameters) && one.trial.region == next.trial.region
    };
    let terms_of_piece = |run: &[&Slice]| {
        let first = &run[0].trial;
        let fixed = fixed_values(first, &run[run.len() - 1].trial, parameters).map(|tree| TermText::of_tree(&tree));
        fixed.chain(first.region.iter().flatten().cloned()).collect()
    };
    let mut pieces: Vec<Vec<TermText>> = passing.chunk_by(is_one_piece).map(terms_of_piece).collect();
    match pieces.len() {
        0 => vec![TermText::of_tree(&Node::Bool(false).into())],
        1 => pieces.swap_remove(0),
        _ => vec![TermText::written(false, |notation| any_of(&pieces, notation))],
    }
}

/// One line that says that all the terms of one of `pieces` hold.
fn any_of(pieces: &[Vec<TermText>], notation: Notation) -> String {
    let conjunct = |term: &TermText| {
        let text = if notation == Notation::Readable { term.as_str() } else { term.exact() };
        let binds_loosely = text.contains(" or ") || text.contains(" => ");
        if binds_loosely { format!("({text})") } else { text.to_owned() }
    };
    let piece = |terms: &Vec<TermText>| match &terms[..] {
        [only] => conjunct(only),
        _ => format!("({})", terms.iter().map(conjunct).collect::<Vec<_>>().join(" and ")),
    };
    pieces.iter().map(piece).collect::<Vec<_>>().join(" or ")
}

/// For each unknown that `first` fixes, the condition that it is from that value to the one in `last`.
fn fixed_values<'a>(first: &'a Trial, last: &'a Trial, parameters: &'a [Parameter]) -> impl Iterator<Item = Expr> {
    parameters.iter().filter_map(|it| Some(it.between(first.at.number(&it.var)?, last.at.number(&it.var)?)))
}

/// An edge between each value that passes and the nearest on either side that fails.
fn brackets(slices: &[Slice], parameters: &[Parameter]) -> Vec<Edge> {
    let decided = slices.iter().map(|slice| &slice.trial).filter(|trial| trial.outcome != Outcome::Undecided);
    let bracket = |(lower, upper): (&Trial, &Trial)| {
        let (passes, fails) = if lower.outcome == Outcome::Pass { (lower, upper) } else { (upper, lower) };
        if lower.outcome == upper.outcome || !lower.is_beside(upper, parameters) {
            return None;
        }
        Some(Edge { term: None, at: passes.at.clone(), beyond: Some(fails.at.clone()), cause: fails.cause.clone()? })
    };
    decided.clone().zip(decided.skip(1)).filter_map(bracket).collect()
}

/// The best that the `passing` slices have. With a `doubt`, a value that is not among them may be better.
fn optimum(subject: &Subject, passing: &[&Slice], doubt: Option<Undecided>) -> Result<Option<Optimum>, Error> {
    let Some((sense, _)) = subject.objective else { return Ok(None) };
    let best_first =
        |one: &Rational, other: &Rational| if sense == Sense::Minimize { one.cmp(other) } else { other.cmp(one) };
    let optima = passing.iter().filter_map(|slice| slice.optimum.as_ref());
    if optima.clone().any(|optimum| *optimum == Optimum::Unbounded) {
        return Ok(Some(Optimum::Unbounded));
    }
    let Some(reason) = doubt else {
        let better_first = |one: &&Optimum, other: &&Optimum| {
            let by_value =
                one.value().zip(other.value()).map_or(Ordering::Equal, |(one, other)| best_first(one, other));
            by_value.then(one.point().is_none().cmp(&other.point().is_none()))
        };
        return Ok(optima.min_by(better_first).cloned());
    };
    // What is not proved must at least be reached, so a value that is only approached gives way to that of a point.
    let mut reached: Vec<(Rational, &Behaviour)> = Vec::new();
    for slice in passing {
        let value = match (&slice.optimum, &slice.point) {
            (Some(Optimum::Attained(value, _)), _) => Some(value.clone()),
            (Some(_), Some(point)) => subject.value_at(point)?,
            _ => None,
        };
        reached.extend(value.zip(slice.point.as_ref()));
    }
    let best = reached.into_iter().min_by(|(one, _), (other, _)| best_first(one, other));
    Ok(best.map(|(value, point)| Optimum::Unproved { value, point: point.clone(), limit: None, reason }))
}

/// The remarks on the `best` point or else on the first that passes, and one warning of each kind that only others have.
fn remarks(passing: &[&Slice], best: Option<&Behaviour>) -> Vec<Remark> {
    let shown = passing.iter().find(|slice| slice.point.as_ref() == best).or(passing.first());
    let mut remarks = shown.map(|slice| slice.remarks.clone()).unwrap_or_default();
    for warning in passing.iter().flat_map(|slice| &slice.remarks).filter(|remark| remark.is_warning()) {
        if remarks.iter().all(|known| known.kind() != warning.kind()) {
            remarks.push(warning.clone());
        }
    }
    remarks
}
