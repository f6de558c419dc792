//! The simplex for a search that imposes bounds and takes them back, all on one tableau.

use pacti_core::{Budget, Rational, Undecided};
use rustc_hash::FxHashMap;

use super::{LOWER, Level, Simplex, UPPER, opposite};
use crate::kernel::{Column, Entries, Row};

/// An inequality, as a bound on a variable of a [`Trail`].
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Bound {
    variable: u32,
    side: usize,
    level: Level,
}

impl Bound {
    /// The inequality that holds exactly when this one does not.
    pub(crate) fn negated(&self) -> Self {
        let delta = &self.level.delta + Rational::from(if self.side == UPPER { 1 } else { -1 });
        Self {
            variable: self.variable,
            side: opposite(self.side),
            level: Level { real: self.level.real.clone(), delta },
        }
    }

    /// The same for a left side and a level that are whole.
    pub(crate) fn negated_whole(&self) -> Self {
        let real = &self.level.real + Rational::from(if self.side == UPPER { 1 } else { -1 });
        Self { variable: self.variable, side: opposite(self.side), level: Level { real, delta: Rational::ZERO } }
    }

    fn excludes(&self, level: &Level) -> bool {
        if self.side == UPPER { *level > self.level } else { *level < self.level }
    }
}

/// What it takes to undo the imposing of one bound.
struct Replaced {
    variable: u32,
    side: usize,
    /// The bound that was there before, with its reason.
    previous: Option<(Level, usize)>,
}

/// Bounds that are imposed, each for a numbered reason, and a point that [`check`](Self::check) moves inside them.
pub(crate) struct Trail {
    simplex: Simplex,
    /// The variable of each left side whose first coefficient is positive. Parallel rows share one.
    sides: FxHashMap<Entries, u32>,
    replaced: Vec<Replaced>,
}

impl Trail {
    pub(crate) fn new() -> Self {
        Self { simplex: Simplex::new([]), sides: FxHashMap::default(), replaced: Vec::new() }
    }

    /// A trail with an [index](super::index). Bounds that are imposed for the reason zero must never be undone.
    pub(crate) fn indexed() -> Self {
        let mut trail = Self::new();
        trail.simplex.index = Some(Box::default());
        trail
    }

    /// How many entries an indexed tableau has computed.
    pub(crate) fn work(&self) -> u64 {
        self.simplex.index.as_ref().map_or(0, |index| index.work)
    }

    /// The inequality `row` as a bound, which is not yet imposed.
    pub(crate) fn bound(&mut self, row: Row) -> Bound {
        let flipped = row.is_flipped();
        let level = Simplex::level(&row, flipped);
        let mut entries = row.entries;
        if flipped {
            entries.iter_mut().for_each(|(_, value)| *value = -std::mem::take(value));
        }
        let variable = match entries.as_slice() {
            [(column, _)] => self.simplex.variable_of(*column),
            _ => *self.sides.entry(entries).or_insert_with_key(|entries| self.simplex.define(entries)),
        };
        Bound { variable, side: if flipped { LOWER } else { UPPER }, level }
    }

    /// Whether the present point meets `bound` for every small enough value of the infinitesimal.
    pub(crate) fn meets(&self, bound: &Bound) -> bool {
        let value = &self.simplex.variables[bound.variable as usize].value;
        let order = value.real.cmp(&bound.level.real).then_with(|| value.delta.cmp(&Rational::ZERO));
        let order = if bound.side == UPPER { order } else { order.reverse() };
        order.is_lt() || (order.is_eq() && bound.level.delta.is_zero())
    }

    /// Whether imposing `bound` would leave the point where it is.
    pub(crate) fn is_within(&self, bound: &Bound) -> bool {
        !bound.excludes(&self.simplex.variables[bound.variable as usize].value)
    }

    /// The whole number below the present value of `column`, unless that value is whole.
    pub(crate) fn floor_if_fractional(&self, column: Column) -> Option<Rational> {
        let Level { real, delta } = &self.simplex.variables[*self.simplex.of_column.get(&column)? as usize].value;
        match (real.is_integer(), delta.is_negative()) {
            (true, _) if delta.is_zero() => None,
            (true, true) => Some(real - Rational::ONE),
            _ => Some(real.floor().into()),
        }
    }

    /// Writes the present point into `point`, by column.
    pub(crate) fn read(&self, point: &mut [Rational]) {
        self.simplex.read(point);
    }

    /// From a point within the bounds, the least upper bound of `objective` and whether it is reached.
    pub(crate) fn maximize(
        &mut self,
        objective: &Entries,
        budget: &Budget,
    ) -> Result<Option<(Rational, bool)>, Undecided> {
        Ok(self.simplex.maximize(objective, budget)?.map(|level| (level.real, level.delta.is_zero())))
    }

    /// Whether nothing is imposed on the variable of `bound`.
    pub(crate) fn is_free(&self, bound: &Bound) -> bool {
        self.simplex.variables[bound.variable as usize].bounds.iter().all(Option::is_none)
    }

    /// The reason for the bound on the same variable that contradicts `bound`, if there is one.
    pub(crate) fn refutes(&self, bound: &Bound) -> Option<usize> {
        let (far_level, reason) =
            self.simplex.variables[bound.variable as usize].bounds[opposite(bound.side)].as_ref()?;
        bound.excludes(far_level).then_some(*reason)
    }

    /// Imposes `bound`, or returns what [`refutes`](Self::refutes) it.
    pub(crate) fn impose(&mut self, bound: &Bound, reason: usize) -> Option<usize> {
        let refuted = self.refutes(bound);
        let present = &mut self.simplex.variables[bound.variable as usize].bounds[bound.side];
        if refuted.is_none() && present.as_ref().is_none_or(|(level, _)| bound.excludes(level)) {
            let previous = present.replace((bound.level.clone(), reason));
            self.replaced.push(Replaced { variable: bound.variable, side: bound.side, previous });
            self.simplex.confine(bound.variable);
        }
        refuted
    }

    /// A place to [`undo`](Self::undo) to. Zero is the start.
    pub(crate) fn mark(&self) -> usize {
        self.replaced.len()
    }

    /// Takes back the bounds imposed since `mark`. Bounds only widen, so the point can stay where it is.
    pub(crate) fn undo(&mut self, mark: usize) {
        for Replaced { variable, side, previous } in self.replaced.drain(mark..).rev() {
            self.simplex.variables[variable as usize].bounds[side] = previous;
        }
    }

    /// Moves the point inside the bounds, or returns the reasons for some that leave it no room.
    pub(crate) fn check(&mut self, budget: &Budget) -> Result<Option<Vec<usize>>, Undecided> {
        self.simplex.check(budget)
    }
}
