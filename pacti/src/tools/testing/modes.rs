//! Modes in samples. To a solver a mode is a stretch of the real line, and a sample has the one number that stands for it.

use pacti_core::{Behaviour, Modes, Rational, Value, Var};

use super::pick::Dice;

/// The number of each of `modes`, in the order declared.
pub(super) fn numbers(modes: &Modes) -> Vec<Rational> {
    modes.names().filter_map(|name| modes.number_of(name)).collect()
}

/// The modes of `var` in the order in which the sample at `index` tries them. None if it has no modes.
///
/// Each comes first once in every round of as many samples as there are modes, which chance alone would not ensure.
/// A round starts anywhere, so that the modes of two variables meet in every way.
pub(super) fn in_turn(var: &Var, seed: u64, index: u64) -> Option<Vec<Rational>> {
    let mut numbers = numbers(var.modes()?);
    let count = numbers.len() as u64;
    let own_seed = var.name().bytes().fold(seed, |mixed, byte| Dice::new(mixed, byte.into()).roll(1 << 30) as u64);
    let start = Dice::new(own_seed, index / count).roll(numbers.len()) as u64;
    numbers.rotate_left(((start + index % count) % count) as usize);
    Some(numbers)
}

/// `value`, or if `var` has modes, the number of the mode that it lies in.
pub(super) fn snapped(var: &Var, value: &Value) -> Value {
    let mode = var.modes().zip(value.number()).and_then(|(modes, number)| modes.number_of(modes.name_at(number)));
    mode.map_or_else(|| value.clone(), Value::from)
}

/// Gives `point` the values that a solver has `found`.
pub(super) fn adopt(point: &mut Behaviour, found: &Behaviour) {
    found.iter().for_each(|(var, value)| point.set(var.clone(), snapped(var, value)));
}
