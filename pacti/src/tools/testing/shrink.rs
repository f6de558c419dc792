//! Simpler inputs that still meet the assumptions.
//!
//! Each step lowers the count of digits in the whole point, or keeps it and lowers the sum of sizes, so
//! the search ends. Where a change to one variable leaves the region, the others are moved to follow it.

use pacti_core::{Behaviour, Rational, Sort, Undecided, Value, Var};

use super::Sampler;
use super::block::Block;
use super::modes::numbers;

/// A search from a failing input towards the simplest one that fails.
pub(super) struct Shrinker {
    sampler: Sampler,
    pub(super) best: Behaviour,
    /// Each variable, and its block.
    vars: Vec<(usize, Var)>,
    /// The variable that is being tried, and the values that are left for it, the simplest last.
    turn: usize,
    values: Vec<Value>,
    /// How many variables have been begun since the last success.
    idle: usize,
}

/// Orders values by simplicity: first by how much there is to read, and then by how large they are.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Weight {
    digits: usize,
    size: Rational,
}

fn weight(var: &Var, value: &Value) -> Weight {
    // The mode that is declared first is the simplest.
    if let Some(modes) = var.modes() {
        let rank = numbers(modes).iter().position(|mode| value.number() == Some(mode)).unwrap_or(modes.len());
        return Weight { digits: usize::from(rank > 0), size: Rational::from(rank as i64) };
    }
    let Some(number) = value.number() else {
        return Weight { digits: usize::from(*value == Value::Bool(true)), size: Rational::ZERO };
    };
    let digits = match number.decimal_places() {
        _ if number.is_zero() => 0,
        Some(places) => places as usize + 1 + number.magnitude().max(0) as usize,
        // A fraction that no decimal spells is worse than any decimal.
        None => 1000,
    };
    // Of two that are as large, the positive one is simpler.
    Weight { digits, size: number.abs() * Rational::new(if number.is_negative() { 101 } else { 100 }, 100) }
}

pub(super) fn total<'p>(points: impl IntoIterator<Item = &'p Behaviour>) -> Weight {
    let mut total = Weight::default();
    for Weight { digits, size } in points.into_iter().flat_map(Behaviour::iter).map(|(var, value)| weight(var, value)) {
        total.digits += digits;
        total.size = total.size + size;
    }
    total
}

/// Values of `var` that are simpler than `value`, the simplest last.
pub(super) fn simpler(var: &Var, value: &Value) -> Vec<Value> {
    let sort = var.sort();
    let mut found: Vec<Value> = match (var.modes(), value.number()) {
        (Some(modes), _) => numbers(modes).into_iter().map(Value::from).collect(),
        (None, None) => vec![false.into()],
        (None, Some(number)) => {
            let sign = Rational::from(if number.is_negative() { -1 } else { 1 });
            let places = number.decimal_places().unwrap_or(6).min(17) as i32;
            let mut found =
                vec![Rational::ZERO, Rational::ONE, sign.clone(), number.abs(), number / Rational::from(10)];
            for exponent in -places..=number.magnitude().clamp(0, 17) {
                let unit = Rational::from_decimal(1, exponent);
                let units = number / &unit;
                let near = [units.floor(), units.ceil(), (&units / Rational::from(2)).floor()];
                found.extend(near.map(|count| Rational::from(count) * &unit));
                found.push(number - &sign * unit);
            }
            found.into_iter().filter(|number| sort != Sort::Int || number.is_integer()).map(Value::from).collect()
        }
    };
    found.retain(|other| weight(var, other) < weight(var, value));
    found.sort_by_cached_key(|value| std::cmp::Reverse(weight(var, value)));
    found.dedup();
    found
}

impl Shrinker {
    pub(super) fn new(sampler: &Sampler, best: Behaviour) -> Self {
        let each = |(at, block): (usize, &Block)| block.vars.iter().map(|var| (at, var.clone())).collect::<Vec<_>>();
        let vars: Vec<_> = sampler.blocks.iter().enumerate().flat_map(each).collect();
        Self { sampler: sampler.clone(), best, turn: vars.len().saturating_sub(1), vars, values: Vec::new(), idle: 0 }
    }

    /// The next input to try; none when [`best`](Self::best) cannot be bettered.
    pub(super) fn propose(&mut self) -> Result<Option<Behaviour>, Undecided> {
        loop {
            while let Some(value) = self.values.pop() {
                if let Some(point) = self.with(value)?.filter(|point| total([point]) < total([&self.best])) {
                    return Ok(Some(point));
                }
            }
            if self.idle == self.vars.len() {
                return Ok(None);
            }
            self.turn = (self.turn + 1) % self.vars.len();
            self.idle += 1;
            let var = &self.vars[self.turn].1;
            self.values = self.best.get(var).map_or(Vec::new(), |value| simpler(var, value));
        }
    }

    /// Goes on from a proposal that fails too.
    pub(super) fn accept(&mut self, point: Behaviour) {
        self.best = point;
        self.idle = 0;
        self.values.clear();
    }

    /// The best point with `value` for the present variable, and as many other values kept as can be.
    fn with(&self, value: Value) -> Result<Option<Behaviour>, Undecided> {
        let (block, var) = &self.vars[self.turn];
        self.sampler.blocks[*block].moved(&self.best, var, value, &self.sampler.budget)
    }
}
