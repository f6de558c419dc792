//! Sets from which a sample is drawn, one variable at a time.

use pacti_core::theory::{Optimize, Sense};
use pacti_core::{Behaviour, Budget, Rational, Sort, Theory, Undecided, Value, Var};
use pacti_poly::{Linear, LinearExpr, Poly, Relation};
use rustc_hash::FxHashMap;

use super::pick::{Dice, Range, between};
use crate::backend::Backend;

/// A set that is not empty.
pub(super) trait Shape: Send + Sync {
    /// A point of it that extends `given`, and has no irrational value, if one is found.
    fn complete(&self, given: &Behaviour, budget: &Budget) -> Result<Option<Behaviour>, Undecided>;

    /// A value of `var` with which `given` can still be completed: on the boundary, or near it, if `extreme`.
    fn choose(
        &self,
        var: &Var,
        given: &Behaviour,
        extreme: bool,
        dice: &mut Dice,
        budget: &Budget,
    ) -> Result<Value, Undecided>;

    /// Values of `vars`, which are settled in that order, like those of `wish` or else well inside. They may be
    /// irrational.
    fn near(
        &self,
        _wish: &Behaviour,
        vars: &[Var],
        dice: &mut Dice,
        budget: &Budget,
    ) -> Result<Option<Behaviour>, Undecided> {
        let mut point = Behaviour::new();
        for var in vars {
            let value = self.choose(var, &point, false, dice, budget)?;
            point.set(var.clone(), value);
        }
        Ok(Some(point))
    }
}

/// A polyhedron. What is left for a variable is an interval, so every value in it will do.
pub(super) struct Convex(pub(super) Vec<Linear>);

impl Shape for Convex {
    fn complete(&self, given: &Behaviour, budget: &Budget) -> Result<Option<Behaviour>, Undecided> {
        Poly::satisfy(&self.0, given, budget)
    }

    fn choose(
        &self,
        var: &Var,
        given: &Behaviour,
        extreme: bool,
        dice: &mut Dice,
        budget: &Budget,
    ) -> Result<Value, Undecided> {
        let fixed = given.iter().filter_map(|(var, value)| {
            Some(Linear::new(
                LinearExpr::new([(var.clone(), Rational::ONE)], -value.number()?.clone()),
                Relation::Equal,
            ))
        });
        let terms: Vec<Linear> = self.0.iter().cloned().chain(fixed).collect();
        let ends = [Sense::Minimize, Sense::Maximize].map(|sense| (sense, LinearExpr::from(var.clone())));
        Ok(Range::new(&Poly::optimize(&terms, &ends, budget)?).pick(extreme, Sort::Real, dice).into())
    }
}

/// Any other set. Values are guessed, and its solver says which will do.
pub(super) struct Solved<T: Theory> {
    terms: Vec<T::Term>,
    ranges: FxHashMap<Var, Range>,
}

/// How many times a miss is halved towards a value that is known to do.
const HALVINGS: usize = 24;

/// A solver that gives up on a guess has not ended the work.
fn or_give_up<R: Default>(result: Result<R, Undecided>, budget: &Budget) -> Result<R, Undecided> {
    result.or_else(|_| budget.check().map(|()| R::default()))
}

impl<T: Backend> Solved<T> {
    pub(super) fn new(terms: Vec<T::Term>, vars: &[Var], budget: &Budget) -> Result<Self, Undecided> {
        let mut ranges = FxHashMap::default();
        for var in vars {
            let Some(objective) = T::variable(var) else { continue };
            let end = |sense| or_give_up(T::optimize(&terms, &[(sense, objective.clone())], budget), budget);
            let ends = [end(Sense::Minimize)?, end(Sense::Maximize)?];
            let ends = ends.map(|mut found| found.pop().unwrap_or(pacti_core::theory::Optimum::Unbounded));
            ranges.insert(var.clone(), Range::new(&ends));
        }
        Ok(Self { terms, ranges })
    }

    /// The set, unless the solver finds no point in it. Its ranges are not sought, so it is only for [`Shape::near`].
    pub(super) fn if_inhabited(terms: Vec<T::Term>, budget: &Budget) -> Result<Option<Self>, Undecided> {
        let is_inhabited = or_give_up(T::satisfiable(&terms, budget), budget)?;
        Ok(is_inhabited.then(|| Self { terms, ranges: FxHashMap::default() }))
    }
}

impl<T: Theory> Shape for Solved<T> {
    fn complete(&self, given: &Behaviour, budget: &Budget) -> Result<Option<Behaviour>, Undecided> {
        let found = or_give_up(T::satisfy(&self.terms, given, budget), budget)?;
        Ok(found.filter(|point| point.iter().all(|(_, value)| !matches!(value, Value::Approximate(_)))))
    }

    fn near(
        &self,
        wish: &Behaviour,
        vars: &[Var],
        _: &mut Dice,
        budget: &Budget,
    ) -> Result<Option<Behaviour>, Undecided> {
        let mut kept = Behaviour::new();
        let mut found = None;
        for (var, value) in vars.iter().filter_map(|var| Some((var, wish.get(var)?))) {
            kept.set(var.clone(), value.clone());
            match or_give_up(T::satisfy(&self.terms, &kept, budget), budget)? {
                Some(closer) => found = Some(closer),
                None => kept.retain(|other| other != var),
            }
        }
        match found {
            None => or_give_up(T::satisfy(&self.terms, &kept, budget), budget),
            found => Ok(found),
        }
    }

    fn choose(
        &self,
        var: &Var,
        given: &Behaviour,
        extreme: bool,
        dice: &mut Dice,
        budget: &Budget,
    ) -> Result<Value, Undecided> {
        let fits = |value: Value| {
            let mut trial = given.clone();
            trial.set(var.clone(), value);
            self.complete(&trial, budget).map(|found| found.is_some())
        };
        let guess: Value = match self.ranges.get(var) {
            Some(range) => range.pick(extreme, var.sort(), dice).into(),
            None => dice.one_in(2).into(),
        };
        if fits(guess.clone())? {
            return Ok(guess);
        }
        let known = self.complete(given, budget)?.and_then(|point| point.get(var).cloned());
        let known = known.ok_or_else(|| Undecided::Unknown(format!("no rational value was found for `{var}`")))?;
        let Some(mut inside) = known.number().cloned() else { return Ok(known) };
        let Some(mut outside) = guess.number().cloned() else { return Ok(known) };
        // Halving finds a value inside soon, and the boundary in the end.
        for _ in 0..HALVINGS {
            let middle = between(&inside, &outside, var.sort());
            if middle == inside || middle == outside {
                break;
            }
            match fits(middle.clone().into())? {
                true if !extreme => return Ok(middle.into()),
                true => inside = middle,
                false => outside = middle,
            }
        }
        Ok(inside.into())
    }
}
