//! The search: whole unknowns take each value in turn, and for each, the real ones are eliminated or else sampled.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use pacti_core::syntax::Expr;
use pacti_core::theory::Sense;
use pacti_core::{Behaviour, Budget, Rational, Undecided, Value};

use super::cuts::cuts;
use super::line::{Line, Sample};
use super::parameter::Parameter;
use super::problem::Progress;
use super::region::{Goal, Inside, Region, region};
use super::subject::{Checked, Subject, at_values};
use super::threads::in_order;
use super::{Cause, Edge, Problem, Trial};
use crate::backend::simplest;
use crate::design::Outcome;
use crate::model::{Advice, Error, ErrorKind, Options, Remark, Theory, half_of_the_time, warning_budget};
use crate::operations::Optimum;

/// The digits to which an edge is bracketed, unless they are given.
const DIGITS: u32 = 4;
/// How many combinations of whole values there may be.
const MOST_COMBINATIONS: usize = 1_000_000;
/// How many unknowns may be sampled together. Each multiplies the checks by some tens.
const MOST_SAMPLED: usize = 3;
/// How long Z3 may try for an exact region. Eliminating products can take for ever, and samples are the way out.
const PATIENCE: Duration = Duration::from_secs(10);

/// All that is known with some unknowns at single values.
pub(super) struct Slice {
    pub(super) trial: Trial,
    /// The edges of the region of the other unknowns.
    pub(super) edges: Vec<Edge>,
    /// That region, after a pass.
    pub(super) condition: Option<Expr>,
    /// After a pass, a solution: the best, if one is.
    pub(super) point: Option<Behaviour>,
    pub(super) optimum: Option<Optimum>,
    pub(super) remarks: Vec<Remark>,
    excess: Option<Rational>,
}

#[derive(Default)]
pub(super) struct Findings {
    /// In ascending order.
    pub(super) slices: Vec<Slice>,
    pub(super) why_sampled: Option<String>,
    /// How many combinations of whole values were not tried.
    pub(super) untried: usize,
    pub(super) stopped: Option<Undecided>,
}

/// Where a search has got to.
#[derive(Clone)]
struct Position {
    at: Behaviour,
    /// The unknown that was fixed last.
    varied: Option<usize>,
    /// How many real unknowns are fixed.
    sampled: usize,
    /// How many threads are free for what is left.
    threads: usize,
}

pub(super) struct Search<'a> {
    subject: &'a Subject<'a>,
    digits: u32,
    threads: usize,
    progress: Option<Progress>,
    tried: AtomicUsize,
}

impl<'a> Search<'a> {
    pub(super) fn new(subject: &'a Subject<'a>, problem: &Problem, options: &Options) -> Self {
        Self {
            subject,
            digits: options.digits().unwrap_or(DIGITS).max(1),
            threads: problem.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZero::get),
            progress: problem.progress.clone(),
            tried: AtomicUsize::new(0),
        }
    }

    pub(super) fn run(&self, budget: &Budget) -> Result<Findings, Error> {
        let combinations = Combinations::of(&self.subject.parameters)?;
        let ranking = self.best_first(&combinations, budget)?;
        let count = combinations.count;
        let threads = (self.threads / count).max(1);
        let explore = |turn: usize, budget: &Budget| {
            let index = ranking.as_ref().map_or(turn, |ranking| ranking[turn]);
            let position = Position { at: combinations.get(index), varied: combinations.last(), sampled: 0, threads };
            let found = self.explore(&position, budget).map_err(|error| at_values(error, &position.at));
            self.tick(count > 1, Some(count));
            (index, found)
        };
        let is_last = |(_, found): &(usize, Result<Findings, Error>)| match found {
            Ok(found) => ranking.is_some() && found.outcome() == Outcome::Pass,
            Err(_) => true,
        };
        let mut results = in_order(count, self.threads, budget, explore, is_last);

        let mut all = Findings { untried: count - results.len(), ..Findings::default() };
        if all.untried > 0 && !results.last().is_some_and(is_last) {
            all.stopped = budget.check().err();
        }
        results.sort_unstable_by_key(|(index, _)| *index);
        for (_, found) in results {
            all.append(found?);
        }
        match all.stopped.take() {
            Some(reason) if reason == Undecided::Cancelled || all.slices.is_empty() => Err(reason.into()),
            stopped => Ok(Findings { stopped, ..all }),
        }
    }

    /// The combinations from the best to the worst, if the whole unknowns alone decide the objective.
    fn best_first(&self, combinations: &Combinations, budget: &Budget) -> Result<Option<Vec<usize>>, Error> {
        let Some((sense, _)) = &self.subject.objective else { return Ok(None) };
        let value = |index: usize, _: &Budget| {
            let at = combinations.get(index);
            self.subject.value_at(&at).map_err(|error| at_values(error, &at))
        };
        let values = in_order(combinations.count, self.threads, budget, value, |value| !matches!(value, Ok(Some(_))));
        budget.check()?;
        let Some(values) = values.into_iter().collect::<Result<Option<Vec<Rational>>, _>>()? else { return Ok(None) };
        let mut ranking: Vec<usize> = (0..values.len()).collect();
        // The sort is stable, so of equally good values the lowest wins.
        ranking.sort_by(|&one, &other| match sense {
            Sense::Minimize => values[one].cmp(&values[other]),
            Sense::Maximize => values[other].cmp(&values[one]),
        });
        Ok(Some(ranking))
    }

    /// The solutions among the values that `position` leaves open.
    fn explore(&self, position: &Position, budget: &Budget) -> Result<Findings, Error> {
        let parameters = &self.subject.parameters;
        let open: Vec<usize> =
            (0..parameters.len()).filter(|&it| position.at.get(&parameters[it].var).is_none()).collect();
        if open.is_empty() {
            // One hard value must not use up the time of all the others.
            return self.check(position, &half_of_the_time(budget)).map(Findings::of);
        }
        let why_sampled = match self.subject.is_over_time() {
            true => "the design is over time".to_owned(),
            false => match self.eliminate(position, budget) {
                Ok(slice) => return Ok(Findings::of(slice)),
                Err(Error::Undecided(Undecided::Cancelled)) => return Err(Undecided::Cancelled.into()),
                Err(error) => self.why_inexact(&error, position)?,
            },
        };
        // A fault that the whole values bring would be taken for the failure of each sample.
        if position.sampled == 0
            && let Ok(Some(refusal)) = self.subject.refusal(&self.subject.completed(&position.at), budget)
        {
            return self.refused(position, refusal).map(Findings::of);
        }
        if position.sampled == MOST_SAMPLED {
            let message = format!("at most {MOST_SAMPLED} unknowns can be sampled, and the region is not exact");
            return Err(Undecided::Unknown(format!("{message}: {why_sampled}")).into());
        }
        let found = self.sample(self.least_linear(&open, position, budget)?, position, budget)?;
        Ok(Findings { why_sampled: Some(why_sampled), ..found })
    }

    /// Checks the system at a `position` that leaves nothing open.
    fn check(&self, position: &Position, budget: &Budget) -> Result<Slice, Error> {
        let at = &position.at;
        match self.subject.check(at, budget) {
            Ok(Checked::Passes(remarks)) => {
                // The objective may have no value at a sample, as where it divides by that.
                let value =
                    self.subject.value_at(at).or_else(|no| if position.sampled > 0 { Ok(None) } else { Err(no) })?;
                let optimum = value.map(|value| Optimum::Attained(value, at.clone()));
                Ok(Slice { point: Some(at.clone()), optimum, remarks, ..Slice::new(position, Outcome::Pass, None) })
            }
            Ok(Checked::Fails(cause, excess)) => {
                Ok(Slice { excess, ..Slice::new(position, Outcome::Fail, Some(cause)) })
            }
            Err(cancelled @ Error::Undecided(Undecided::Cancelled)) => Err(cancelled),
            Err(undecided @ Error::Undecided(_)) => {
                Ok(Slice::new(position, Outcome::Undecided, Some(Cause::Error(undecided))))
            }
            Err(refusal) => self.refused(position, refusal),
        }
    }

    /// The failure of the values at `position`, with which the design is refused; or the error, if they are not to blame.
    fn refused(&self, position: &Position, refusal: Error) -> Result<Slice, Error> {
        // A row that cannot be read is a fault of the file, and a theory that is lacking says nothing of the value.
        let may_be_illegal = position.sampled > 0 || self.subject.may_skip_whole_values();
        if refusal.kind() == ErrorKind::Invalid && (!may_be_illegal || refusal.needs().is_some()) {
            return Err(refusal);
        }
        Ok(Slice::new(position, Outcome::Fail, Some(Cause::Error(refusal))))
    }

    /// The exact region of the unknowns that `position` leaves open.
    fn eliminate(&self, position: &Position, budget: &Budget) -> Result<Slice, Error> {
        let variant = self.subject.variant(&position.at)?;
        let tree = self.subject.objective_in(&variant)?;
        let goal =
            self.subject.objective.as_ref().zip(tree).map(|((sense, text), tree)| Goal { sense: *sense, text, tree });

        let mut share = half_of_the_time(budget);
        let plain = self.subject.options(&share);
        // The values that pass need not be convex, although every term is. Z3 has had its turn before any sample.
        let richest = if position.sampled > 0 { Some(Theory::Union) } else { plain.theory() };
        let richest = richest.map(|theory| theory.max(Theory::Union));
        let least = variant.system.least_theory(&plain).max(Theory::Union);
        if least == Theory::Smt && share.remaining().is_none_or(|left| left > PATIENCE) {
            share = share.with_timeout(PATIENCE);
        }
        let options = &plain.with_budget(share.clone()).with_theory(richest);
        let cuts = simplest!(least, options, T => cuts::<T>(&variant, options))?;

        let needs = cuts.iter().map(|cut| Theory::of_constraint(&cut.condition));
        let least = Theory::richest(needs.chain(goal.iter().map(|goal| Theory::of_objective(&goal.tree))));
        let present = self.subject.completed(&position.at);
        let Region { bounds, inside } = simplest!(least.max(Theory::Union), options, T => {
            region::<T>(&cuts, goal.as_ref(), &present, &share)
        })?;

        let edge = |(term, cause)| Edge { term: Some(term), at: position.at.clone(), beyond: None, cause };
        let edges: Vec<Edge> = bounds.into_iter().map(edge).collect();
        let Some(Inside { terms, condition, point, optimum }) = inside else {
            let cause = self.cause_of_failure(&present, budget)?.or_else(|| Some(edges.last()?.cause.clone()));
            return Ok(Slice { edges, ..Slice::new(position, Outcome::Fail, cause) });
        };
        let remarks = self.confirm(&point, budget)?;
        let mut slice = Slice::new(position, Outcome::Pass, None);
        slice.trial.region = Some(terms);
        Ok(Slice { edges, condition: Some(condition), point: Some(point), optimum, remarks, ..slice })
    }

    /// Checks `point` of an exact region as any value would be, and returns the remarks of that.
    fn confirm(&self, point: &Behaviour, budget: &Budget) -> Result<Vec<Remark>, Error> {
        // An irrational value cannot be given to a parameter.
        if point.iter().any(|(_, value)| matches!(value, Value::Approximate(_))) {
            return Ok(Vec::new());
        }
        match self.subject.check(point, budget) {
            Ok(Checked::Passes(remarks)) => Ok(remarks),
            Ok(Checked::Fails(..)) => Err(contradicted(point)),
            // The region is proved without this.
            Err(Error::Undecided(reason)) if reason != Undecided::Cancelled => Ok(Vec::new()),
            Err(error) => Err(error),
        }
    }

    /// Confirms that the `present` values fail, where no value passes. Returns the cause if it is not one bound or
    /// another, as with a circular argument.
    fn cause_of_failure(&self, present: &Behaviour, budget: &Budget) -> Result<Option<Cause>, Error> {
        let is_in_range =
            |parameter: &Parameter| present.number(&parameter.var).is_some_and(|it| parameter.is_in_range(it));
        match self.subject.check(present, budget) {
            Ok(Checked::Passes(_)) if self.subject.parameters.iter().all(is_in_range) => Err(contradicted(present)),
            Err(circular @ Error::Circular(_)) => Ok(Some(Cause::Error(circular))),
            _ => Ok(None),
        }
    }

    /// Why there is no exact region, to follow "since".
    fn why_inexact(&self, error: &Error, position: &Position) -> Result<String, Error> {
        const PRODUCT: &str = "a parameter multiplies a wire or another parameter";
        let cause = match error {
            _ if error.needs() == Some(Theory::Smt) && Theory::Smt.is_built() => PRODUCT.to_owned(),
            _ if error.needs() == Some(Theory::Smt) => format!("{PRODUCT}; {}", Advice::BuildWith(Theory::Smt)),
            Error::Invalid(diagnostic) | Error::Wiring(diagnostic) => diagnostic.message.clone(),
            Error::Undecided(Undecided::Timeout) => "eliminating the wires took too long".to_owned(),
            Error::Undecided(reason) => reason.to_string(),
            other => other.to_string().lines().next().unwrap_or_default().to_owned(),
        };
        Ok(self.subject.variant(&position.at)?.text_as_given(&cause))
    }

    /// The one of the `open` unknowns to sample: if there is one, the one without which the others are linear.
    fn least_linear(&self, open: &[usize], position: &Position, budget: &Budget) -> Result<usize, Error> {
        for &unknown in open.iter().filter(|_| open.len() > 1 && !self.subject.is_over_time()) {
            let Parameter { var, present, .. } = &self.subject.parameters[unknown];
            let mut at = position.at.clone();
            // Zero would hide a product.
            at.set(var.clone(), if present.is_zero() { Rational::ONE } else { present.clone() });
            if self.subject.variant(&at)?.system.least_theory(&self.subject.options(budget)) <= Theory::Union {
                return Ok(unknown);
            }
        }
        Ok(open[0])
    }

    /// Explores single values of the real `unknown`, until the edges between them are bracketed.
    fn sample(&self, unknown: usize, position: &Position, budget: &Budget) -> Result<Findings, Error> {
        let parameter = &self.subject.parameters[unknown];
        let is_outermost = position.at.is_empty();
        let mut line = Line::new(parameter, self.digits);
        let mut explored = BTreeMap::new();
        let mut all = Findings::default();
        while all.stopped.is_none() {
            let values = line.next_round();
            if values.is_empty() {
                break;
            }
            let explore = |turn: usize, budget: &Budget| {
                let mut at = position.at.clone();
                at.set(parameter.var.clone(), values[turn].clone());
                let inner = Position { at, varied: Some(unknown), sampled: position.sampled + 1, threads: 1 };
                let found = self.explore(&inner, budget);
                self.tick(is_outermost, None);
                found
            };
            // The nearer a value is to an edge, the longer is its shortest failing run, without end.
            let is_near_edge = !explored.is_empty() && self.subject.is_over_time();
            let share = if is_near_edge { warning_budget(budget) } else { budget.clone() };
            let results = in_order(values.len(), position.threads, &share, explore, Result::is_err);
            if results.len() < values.len() {
                all.stopped = budget.check().err();
            }
            for (value, found) in values.into_iter().zip(results) {
                let found = found?;
                line.record(value.clone(), found.as_sample());
                explored.insert(value, found);
            }
        }
        explored.into_values().for_each(|found| all.append(found));
        Ok(all)
    }

    fn tick(&self, is_counted: bool, total: Option<usize>) {
        if let Some(progress) = self.progress.as_ref().filter(|_| is_counted) {
            progress(self.tried.fetch_add(1, Relaxed) + 1, total);
        }
    }
}

/// The two ways of judging a value disagree. The plain check is trusted, so the region is sampled with that.
fn contradicted(point: &Behaviour) -> Error {
    Undecided::Unknown(format!("the check at {point} does not confirm the region that was derived")).into()
}

impl Slice {
    fn new(position: &Position, outcome: Outcome, cause: Option<Cause>) -> Self {
        Self {
            trial: Trial { at: position.at.clone(), outcome, region: None, cause, varied: position.varied },
            edges: Vec::new(),
            condition: None,
            point: None,
            optimum: None,
            remarks: Vec::new(),
            excess: None,
        }
    }
}

impl Findings {
    fn of(slice: Slice) -> Self {
        Self { slices: vec![slice], ..Self::default() }
    }

    fn append(&mut self, later: Self) {
        self.slices.extend(later.slices);
        self.why_sampled = self.why_sampled.take().or(later.why_sampled);
        self.stopped = self.stopped.take().or(later.stopped);
    }

    /// Whether there is a solution. Samples that all fail do not show that there is none.
    fn outcome(&self) -> Outcome {
        match &self.slices[..] {
            slices if slices.iter().any(|slice| slice.trial.outcome == Outcome::Pass) => Outcome::Pass,
            [only] if self.why_sampled.is_none() => only.trial.outcome,
            _ => Outcome::Undecided,
        }
    }

    fn as_sample(&self) -> Sample {
        let first = self.slices.first();
        let fault = first.and_then(|slice| slice.trial.cause.as_ref()).map(Cause::fault);
        Sample { outcome: self.outcome(), excess: first.and_then(|slice| slice.excess.clone()), fault }
    }
}

/// All the ways to give each whole unknown a value, in ascending order. With no whole unknown there is one.
struct Combinations<'a> {
    /// The position of each whole unknown, itself, and its values.
    axes: Vec<(usize, &'a Parameter, RangeInclusive<i64>)>,
    count: usize,
}

impl<'a> Combinations<'a> {
    fn of(parameters: &'a [Parameter]) -> Result<Self, Error> {
        let mut axes = Vec::new();
        let mut count: usize = 1;
        for (position, parameter) in parameters.iter().enumerate().filter(|(_, parameter)| parameter.is_whole) {
            let values = parameter.whole_values()?;
            count = count.saturating_mul(length(&values));
            axes.push((position, parameter, values));
        }
        if count > MOST_COMBINATIONS {
            return Err(Error::invalid(format!(
                "the whole unknowns may have at most {MOST_COMBINATIONS} combinations of values; narrow their ranges"
            )));
        }
        Ok(Self { axes, count })
    }

    /// The position of the unknown that changes from one combination to the next.
    fn last(&self) -> Option<usize> {
        self.axes.last().map(|(position, ..)| *position)
    }

    fn get(&self, mut index: usize) -> Behaviour {
        let mut at = Behaviour::new();
        for (_, parameter, values) in self.axes.iter().rev() {
            at.set(parameter.var.clone(), Rational::from(values.start() + (index % length(values)) as i64));
            index /= length(values);
        }
        at
    }
}

fn length(values: &RangeInclusive<i64>) -> usize {
    usize::try_from(values.end().abs_diff(*values.start())).map_or(usize::MAX, |steps| steps.saturating_add(1))
}
