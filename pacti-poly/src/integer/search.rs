//! Exact branch and bound, over any theory that can optimise.
//!
//! The search always maximises. A region is the given terms with bounds on some integer variables.
//! Its optimum over the reals limits what it can offer; the region with the highest limit is split
//! next, the shallowest first among equals, so that no endless descent starves the rest.

use std::cmp::{Ordering, Reverse};
use std::collections::{BTreeMap, BinaryHeap};

use pacti_core::syntax::{Comparison, Expr, Node};
use pacti_core::theory::{Optimize, Optimum, Sense};
use pacti_core::{Behaviour, Budget, Rational, Undecided, Var};

use super::{IntegerError, IntegerOptimum};

type PointTest<'a> = &'a dyn Fn(&Behaviour) -> Result<bool, Undecided>;

/// What is known of a program beyond its terms.
#[derive(Default)]
pub(super) struct Hints<'a> {
    /// Given that the objective is unbounded over the reals, whether it is so in a rational polyhedron within the terms
    /// that holds this point. If the point is whole, whole multiples of a ray then lead from it past every bound.
    pub(super) is_endless_from: Option<PointTest<'a>>,
    /// At whole points, the objective is the first number plus a whole multiple of the second.
    pub(super) lattice: Option<(Rational, Rational)>,
    /// Values for the integer variables that may be good. They are checked like any others.
    pub(super) guess: Option<Behaviour>,
}

/// An upper limit on the objective. They are ordered by what they allow.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Limit {
    Finite { value: Rational, reached: bool },
    Infinite,
}

impl Limit {
    /// None for the optimum of nothing, which is below every limit.
    fn of(optimum: &Optimum) -> Option<Self> {
        match optimum {
            Optimum::Attained(value, _) => Some(Self::Finite { value: value.clone(), reached: true }),
            Optimum::Approached(value) => Some(Self::Finite { value: value.clone(), reached: false }),
            Optimum::Unbounded => Some(Self::Infinite),
            _ => None,
        }
    }
}

/// The lowest and highest value of each integer variable that has been branched on.
type Region = BTreeMap<Var, [Option<Rational>; 2]>;

pub(super) struct Search<'a, T: Optimize> {
    terms: &'a [T::Term],
    sense: Sense,
    /// The objective, negated if it is to be minimised.
    gain: Expr,
    objective: [(Sense, T::Objective); 1],
    integers: &'a [Var],
    hints: Hints<'a>,
    budget: &'a Budget,
    best: Optimum,
    /// The regions still to explore, each with its parent's limit and its depth.
    open: BinaryHeap<(Limit, Reverse<usize>, Region)>,
}

fn expr(node: Node) -> Expr {
    Expr { node, span: 0..0 }
}

impl<'a, T: Optimize> Search<'a, T> {
    pub(super) fn new(
        terms: &'a [T::Term],
        sense: Sense,
        objective: &Expr,
        integers: &'a [Var],
        budget: &'a Budget,
    ) -> Result<Self, IntegerError> {
        let gain = if sense == Sense::Maximize { objective.clone() } else { expr(Node::Neg(objective.clone().into())) };
        let objective = [(Sense::Maximize, T::objective(&gain)?)];
        Ok(Self {
            terms,
            sense,
            gain,
            objective,
            integers,
            hints: Hints::default(),
            budget,
            best: Optimum::Infeasible,
            open: BinaryHeap::new(),
        })
    }

    /// The objective that is maximised.
    pub(super) fn gain(&self) -> &T::Objective {
        &self.objective[0].1
    }

    pub(super) fn run(mut self, hints: Hints<'a>) -> Result<IntegerOptimum, IntegerError> {
        self.hints = hints;
        if let Some(guess) = self.hints.guess.take() {
            self.try_point(&guess)?;
        }
        self.open.push((Limit::Infinite, Reverse(0), Region::new()));
        let mut tried = 0;
        while let Some((limit, Reverse(depth), region)) = self.open.pop().filter(|(limit, ..)| self.may_improve(limit))
        {
            tried += 1;
            let explored = match self.budget.max_choices() {
                limit if tried > limit => Err(Undecided::Limit { unit: "choices tried", limit }.into()),
                _ => self.explore(&region, depth),
            };
            match (explored, &self.best) {
                (Ok(()), _) => {}
                (Err(IntegerError::Undecided(reason)), Optimum::Attained(value, point)) => {
                    let limit = match limit {
                        Limit::Finite { value, .. } => Some(self.signed(&value)),
                        Limit::Infinite => None,
                    };
                    return Ok(IntegerOptimum::Unproved {
                        value: self.signed(value),
                        point: point.clone(),
                        limit,
                        reason,
                    });
                }
                (Err(error), _) => return Err(error),
            }
        }
        Ok(IntegerOptimum::Proved(match &self.best {
            Optimum::Attained(value, point) => Optimum::Attained(self.signed(value), point.clone()),
            Optimum::Approached(value) => Optimum::Approached(self.signed(value)),
            other => other.clone(),
        }))
    }

    fn signed(&self, gain: &Rational) -> Rational {
        if self.sense == Sense::Maximize { gain.clone() } else { -gain }
    }

    fn may_improve(&self, limit: &Limit) -> bool {
        Some(limit) > Limit::of(&self.best).as_ref()
    }

    /// The given terms, with the bounds of `region`.
    fn terms_within(&self, region: &Region) -> Result<Vec<T::Term>, IntegerError> {
        let mut terms = self.terms.to_vec();
        for (var, ends) in region {
            for (end, comparison) in ends.iter().zip([Comparison::AtLeast, Comparison::AtMost]) {
                if let Some(end) = end {
                    terms.extend(Self::compare(expr(Node::Var(var.clone())), comparison, end.clone())?);
                }
            }
        }
        Ok(terms)
    }

    /// A point of `terms` to branch at, given their optimum over the reals: where that is attained, or else close to
    /// it, or anywhere if there is no bound.
    fn branching_point(&self, mut terms: Vec<T::Term>, relaxed: Optimum) -> Result<Behaviour, IntegerError> {
        match relaxed {
            Optimum::Attained(_, point) => return Ok(point),
            Optimum::Approached(value) => {
                let nearly = value - Rational::new(1, 1024);
                terms.extend(Self::compare(self.gain.clone(), Comparison::AtLeast, nearly)?);
            }
            _ => {}
        }
        Ok(T::satisfy(&terms, &Behaviour::new(), self.budget)?.unwrap_or_default())
    }

    /// Finds the best of `region`, or splits it.
    fn explore(&mut self, region: &Region, depth: usize) -> Result<(), IntegerError> {
        self.budget.check()?;
        let terms = self.terms_within(region)?;
        let relaxed = self.optimum(&terms)?;
        let Some(limit) = Limit::of(&relaxed).map(|limit| self.on_lattice(limit)) else { return Ok(()) };
        if !self.may_improve(&limit) {
            return Ok(());
        }
        let mut point = self.branching_point(terms, relaxed)?;
        point.fill(self.integers);
        let values = || self.integers.iter().filter_map(|var| Some((var, point.number(var)?)));
        // Splitting at the value furthest from a whole number moves both halves furthest from this point.
        let off_centre = |value: &Rational| (value - Rational::from(value.floor()) - Rational::new(1, 2)).abs();
        let fractional = values().filter(|(_, value)| !value.is_integer()).min_by_key(|(_, value)| off_centre(value));
        let (var, ranges) = if let Some((var, value)) = fractional {
            (var, vec![[None, Some(value.floor().into())], [Some(value.ceil().into()), None]])
        } else {
            if limit == Limit::Infinite && self.hints.is_endless_from.map_or(Ok(false), |test| test(&point))? {
                self.best = Optimum::Unbounded;
                return Ok(());
            }
            self.try_point(&point)?;
            // The point is whole but need not be the best, so it gets a region to itself.
            let free = |var: &Var| region.get(var).is_none_or(|[low, high]| low.is_none() || low != high);
            let Some((var, value)) = values().find(|(var, _)| free(var)) else { return Ok(()) };
            let only = [Some(value.clone()), Some(value.clone())];
            (var, vec![only, [None, Some(value - Rational::ONE)], [Some(value + Rational::ONE), None]])
        };
        for [low, high] in ranges {
            let mut part = region.clone();
            let ends = part.entry(var.clone()).or_default();
            *ends = [low.or(ends[0].take()), high.or(ends[1].take())];
            self.open.push((limit.clone(), Reverse(depth + 1), part));
        }
        Ok(())
    }

    /// Fixes the integer variables as in `point`, optimises the rest, and keeps the result if it is the best yet.
    fn try_point(&mut self, point: &Behaviour) -> Result<(), IntegerError> {
        let mut terms = self.terms.to_vec();
        for var in self.integers {
            let whole = point.number(var).map_or(Rational::ZERO, |value| value.floor().into());
            terms.extend(Self::compare(expr(Node::Var(var.clone())), Comparison::Equal, whole)?);
        }
        let found = self.optimum(&terms)?;
        if Limit::of(&found).cmp(&Limit::of(&self.best)) == Ordering::Greater {
            self.best = found;
        }
        Ok(())
    }

    /// The highest value within `limit` that a whole point can have.
    fn on_lattice(&self, limit: Limit) -> Limit {
        let Limit::Finite { value, reached } = &limit else { return limit };
        let Some((offset, step)) = &self.hints.lattice else { return limit };
        let steps = (value - offset) / step;
        let steps = if *reached { steps.floor().into() } else { Rational::from(steps.ceil()) - Rational::ONE };
        Limit::Finite { value: offset + step * steps, reached: true }
    }

    fn optimum(&self, terms: &[T::Term]) -> Result<Optimum, Undecided> {
        match T::optimize(terms, &self.objective, self.budget) {
            Ok(mut optima) => Ok(optima.swap_remove(0)),
            // What the theory says is of one region, over the reals and with the sign of the gain. It would mislead.
            Err(Undecided::Unknown(_)) => {
                Err(Undecided::Unknown("no exact optimum is proved for some values of the integers".into()))
            }
            Err(reason) => Err(reason),
        }
    }

    fn compare(left: Expr, comparison: Comparison, right: Rational) -> Result<Vec<T::Term>, IntegerError> {
        Ok(T::lower(&expr(Node::Compare(left.into(), comparison, expr(Node::Number(right)).into())))?)
    }
}
