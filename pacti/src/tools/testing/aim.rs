//! Samples on thresholds, and just beside them.
//!
//! A point on a threshold is drawn from the terms together with the threshold's equation. One beside it is such a point
//! with one variable moved a little, so that the step fits the size of the numbers.

use std::cmp::Ordering;
use std::sync::{Arc, OnceLock};

use pacti_core::syntax::Expr;
use pacti_core::{Behaviour, Budget, Rational, Sort, Term, Undecided, Value, Var};
use rustc_hash::FxHashSet;

use super::block::{Block, is_decimal, pieces};
use super::modes::adopt;
use super::pick::Dice;
use super::shape::{Shape, Solved};
use super::threshold::Threshold;
use crate::backend::Backend;

/// Where a threshold's samples are, in turn: on it, and on each side.
const SIDES: [Ordering; 3] = [Ordering::Equal, Ordering::Less, Ordering::Greater];
/// Which of every eight samples are given to thresholds, as more are needed. A corner and an inner point always stay.
const SLOTS: [u64; 6] = [3, 7, 1, 5, 4, 6];
/// How many samples should be enough to try every threshold.
pub(super) const USUAL_CASES: u64 = 200;
/// How many points are drawn in search of one that decimals and floats can both have.
const ATTEMPTS: usize = 24;
/// How many digits below the numbers' first a step to the side is: as far as a 32-bit float sees, and then further
/// if the terms leave no room for that.
const STEP_DIGITS: [i32; 3] = [6, 9, 12];

type Shapes = Vec<Box<dyn Shape>>;
type Search = dyn Fn(&Budget) -> Result<Shapes, Undecided> + Send + Sync;

/// A threshold, and the points on it that meet the terms.
pub(super) struct Target {
    threshold: Threshold,
    /// The positions of the blocks that it and its context mention.
    blocks: Vec<usize>,
    /// Finds the points. That waits until they are needed, since there may be far more thresholds than samples.
    find: Box<Search>,
    shapes: OnceLock<Shapes>,
}

impl Target {
    fn shapes(&self, budget: &Budget) -> Result<&Shapes, Undecided> {
        if let Some(shapes) = self.shapes.get() {
            return Ok(shapes);
        }
        let found = (self.find)(budget)?;
        Ok(self.shapes.get_or_init(|| found))
    }
}

/// A target for each of `thresholds` that is new. `terms` are those that every sample meets.
pub(super) fn targets<T: Backend>(thresholds: Vec<Threshold>, terms: &[T::Term], blocks: &[Block]) -> Vec<Target> {
    let terms: Arc<[T::Term]> = terms.into();
    let mut seen = FxHashSet::default();
    let mut targets = Vec::new();
    for threshold in thresholds {
        let Ok(equation) = T::lower(&threshold.equation()) else { continue };
        let context: Vec<T::Term> = threshold.context.iter().flat_map(T::lower).flatten().collect();
        if !seen.insert((equation.clone(), context.clone())) {
            continue;
        }
        let mentioned: FxHashSet<&Var> = equation.iter().chain(&context).flat_map(Term::vars).collect();
        let is_tied = |position: &usize| blocks[*position].vars.iter().any(|var| mentioned.contains(var));
        let tied: Vec<usize> = (0..blocks.len()).filter(is_tied).collect();
        let vars: Vec<Var> = tied.iter().flat_map(|&position| blocks[position].vars.clone()).collect();
        let find = {
            let terms = Arc::clone(&terms);
            let threshold = threshold.clone();
            move |budget: &Budget| shapes_on::<T>(&threshold, &context, &terms, &vars, budget)
        };
        targets.push(Target { threshold, blocks: tied, find: Box::new(find), shapes: OnceLock::new() });
    }
    targets
}

/// The points of `vars` on `threshold` that meet `terms`, and `context` too if any can.
fn shapes_on<T: Backend>(
    threshold: &Threshold,
    context: &[T::Term],
    terms: &[T::Term],
    vars: &[Var],
    budget: &Budget,
) -> Result<Shapes, Undecided> {
    let is_relevant = |term: &&T::Term| term.vars().next().is_some_and(|var| vars.contains(var));
    let terms: Vec<T::Term> = terms.iter().filter(is_relevant).cloned().collect();
    let mut places: Vec<Expr> = vec![threshold.equation()];
    if places[0].vars().iter().all(|var| var.sort() == Sort::Int) {
        // No integer is on `2*n = 7`, so the nearest are sought.
        places.extend((-10..=10).map(|power| threshold.band(Rational::from(2).pow(power))));
    }
    for place in places.iter().flat_map(T::lower) {
        for context in [context, &[]] {
            let all = [&terms, &place, context].concat();
            let shapes = match pieces::<T>(&all, vars, budget)? {
                Some(pieces) => pieces,
                None => Vec::from_iter(Solved::<T>::if_inhabited(all, budget)?.map(|set| Box::new(set) as _)),
            };
            if !shapes.is_empty() {
                return Ok(shapes);
            }
        }
    }
    Ok(Vec::new())
}

/// How many of every eight samples go to so many targets.
fn share(targets: usize) -> u64 {
    let needed = (targets * SIDES.len()) as u64;
    needed.div_ceil(USUAL_CASES / 8).clamp(2, SLOTS.len() as u64)
}

/// How many samples it takes to try so many targets.
pub(super) fn cases_for(targets: usize) -> u64 {
    8 * ((targets * SIDES.len()) as u64).div_ceil(share(targets))
}

/// `point`, which is the plain sample at `index`, moved on or beside a threshold. None if it is not that sample's
/// turn, or if the terms allow no such point.
pub(super) fn aimed(
    targets: &[Target],
    blocks: &[Block],
    index: u64,
    point: &Behaviour,
    dice: &mut Dice,
    budget: &Budget,
) -> Result<Option<Behaviour>, Undecided> {
    let share = share(targets.len());
    let slot = SLOTS[..share as usize].iter().position(|slot| *slot == index % 8);
    let Some(slot) = slot.filter(|_| !targets.is_empty()) else { return Ok(None) };
    // Turns go through the sides of one target, then through the targets, and then start another round.
    let turn = index / 8 * share + slot as u64;
    let side = SIDES[(turn % SIDES.len() as u64) as usize];
    let visit = turn / SIDES.len() as u64;
    let target = &targets[(visit % targets.len() as u64) as usize];
    let round = visit / targets.len() as u64;

    let aim = Aim { target, blocks: target.blocks.iter().map(|&position| &blocks[position]).collect(), budget };
    let Some(anchor) = aim.anchor(round, side, point, dice)? else { return Ok(None) };
    if aim.is_at(side, &anchor) {
        return Ok(Some(anchor));
    }
    if side == Ordering::Equal { Ok(None) } else { aim.beside(&anchor, side, dice) }
}

struct Aim<'a> {
    target: &'a Target,
    blocks: Vec<&'a Block>,
    budget: &'a Budget,
}

impl Aim<'_> {
    /// Whether `point` is on that side of the threshold, and can be sent and judged.
    fn is_at(&self, side: Ordering, point: &Behaviour) -> bool {
        let is_fit = |block: &&Block| block.is_fit(point);
        self.target.threshold.side(point) == Some(side) && self.blocks.iter().all(is_fit)
    }

    /// `point` moved onto the threshold, or as near as integers come. Its values may be irrational.
    fn anchor(
        &self,
        round: u64,
        side: Ordering,
        point: &Behaviour,
        dice: &mut Dice,
    ) -> Result<Option<Behaviour>, Undecided> {
        let target = self.target;
        let shapes = target.shapes(self.budget)?;
        let Some(shape) = shapes.get((round % shapes.len().max(1) as u64) as usize) else { return Ok(None) };
        let mut vars: Vec<Var> = self.blocks.iter().flat_map(|block| block.vars.clone()).collect();
        // With one variable there is only one point to find, and beside a threshold floats need not be exact.
        let has_choice = side == Ordering::Equal && target.threshold.equation().vars().len() > 1;
        let mut best: Option<Behaviour> = None;
        for attempt in 0..if has_choice { ATTEMPTS } else { 1 } {
            dice.shuffle(&mut vars);
            let wish = if attempt == 0 { point.clone() } else { rounder(point, dice) };
            let Some(found) = shape.near(&wish, &vars, dice, self.budget)? else { break };
            let mut anchor = point.clone();
            adopt(&mut anchor, &found);
            self.keep_modes(&mut anchor, point, &**shape)?;
            if is_decimal(&anchor) && target.threshold.is_met_in_floats(&anchor) && self.is_at(side, &anchor) {
                return Ok(Some(anchor));
            }
            if best.as_ref().is_none_or(|best| !self.is_at(side, best)) {
                best = Some(anchor);
            }
        }
        Ok(best)
    }

    /// Gives `anchor` each mode of `point` that `shape` allows, so that a threshold is met in all the modes that have it.
    fn keep_modes(&self, anchor: &mut Behaviour, point: &Behaviour, shape: &dyn Shape) -> Result<(), Undecided> {
        for (var, mode) in point.iter().filter(|(var, _)| var.modes().is_some()) {
            if anchor.get(var) == Some(mode) {
                continue;
            }
            let mut kept = anchor.clone();
            kept.set(var.clone(), mode.clone());
            if shape.complete(&kept, self.budget)?.is_some() {
                *anchor = kept;
            }
        }
        Ok(())
    }

    /// `anchor` with one variable moved a step, so that it is on that side.
    fn beside(&self, anchor: &Behaviour, side: Ordering, dice: &mut Dice) -> Result<Option<Behaviour>, Undecided> {
        let threshold = &self.target.threshold;
        let mut vars: Vec<Var> = threshold.equation().vars().into_iter().cloned().collect();
        dice.shuffle(&mut vars);
        // A real can come closer than an integer, and a value that no decimal spells has to go.
        vars.sort_by_key(|var| (var.sort() == Sort::Int, anchor.get(var).is_some_and(is_short)));
        for digits in STEP_DIGITS {
            for var in &vars {
                let Some(value) = anchor.number(var) else { continue };
                let Some(block) = self.blocks.iter().find(|block| block.vars.contains(var)) else { continue };
                let size = if value.is_zero() || vars.len() > 1 { threshold.scale(anchor) } else { value.abs() };
                for value in neighbours(value, var.sort(), &size, digits) {
                    let moved = block.moved(anchor, var, value.into(), self.budget)?;
                    if let Some(moved) = moved.filter(|moved| self.is_at(side, moved)) {
                        return Ok(Some(moved));
                    }
                }
            }
        }
        Ok(None)
    }
}

fn is_short(value: &Value) -> bool {
    matches!(value, Value::Number(number) if number.decimal_places().is_some())
}

/// A decimal on each side of `value`, a step away that is so many `digits` below the first of `size`.
fn neighbours(value: &Rational, sort: Sort, size: &Rational, digits: i32) -> [Rational; 2] {
    let exponent = if sort == Sort::Int { 0 } else { step_exponent(value, size, digits) };
    let step = Rational::from_decimal(1, exponent);
    let steps = value / &step;
    [Rational::from(steps.floor()) - Rational::ONE, Rational::from(steps.ceil()) + Rational::ONE]
        .map(|count| count * &step)
}

/// The power of ten by which a real `value` steps.
fn step_exponent(value: &Rational, size: &Rational, digits: i32) -> i32 {
    let first_digit = if size.is_zero() { 0 } else { size.magnitude() };
    // A float would lose a finer step.
    let finest = first_digit - 14;
    let mut exponent = first_digit - digits;
    // A threshold with many digits is told from its neighbours by its last.
    if let Some(last_digit) = value.decimal_places().map(|places| -(places as i32))
        && last_digit > finest
    {
        exponent = exponent.min(last_digit - 1);
    }
    exponent.max(finest)
}

/// `point` with small whole numbers, with which curves have rational points and floats are exact more often.
fn rounder(point: &Behaviour, dice: &mut Dice) -> Behaviour {
    let mut round = |value: &Value| match value.number() {
        Some(_) if dice.one_in(2) => Rational::from(dice.roll(11) as i64 - 5).into(),
        Some(number) => Rational::from(number.round_nearest(2).floor()).into(),
        None => value.clone(),
    };
    point.iter().map(|(var, value)| (var.clone(), round(value))).collect()
}
