//! Which obligation of a new system is which of the old.
//!
//! They are paired in rounds, each by a looser likeness and among those that are left. A wrong pair could hide that
//! an obligation is gone, where a missed pair is only a false alarm, so the loosest round is still strict.

use std::collections::VecDeque;

use pacti_core::Role;
use pacti_core::syntax::names_in;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::Obligation;

#[derive(Clone, Copy)]
enum Likeness {
    /// The same id at the same indices.
    Id,
    /// The same id, where a `for` has come or gone.
    IdAlone,
    /// The same text, but for spacing.
    Text,
    /// The same names on the same sides of comparisons, whatever the numbers and units.
    Shape,
    /// The same up to the last comparison, as when a number has become a parameter.
    Subject,
}

impl Likeness {
    const ROUNDS: [Self; 5] = [Self::Id, Self::IdAlone, Self::Text, Self::Shape, Self::Subject];

    /// What two obligations must have in common, beside their role and their part. None if `obligation` is like no other.
    fn key(self, obligation: &Obligation) -> Option<(String, Option<&str>)> {
        let indices = obligation.indices.as_deref();
        Some(match self {
            Self::Id => (obligation.id.clone()?, indices),
            Self::IdAlone => (obligation.id.clone()?, None),
            Self::Text => (solid(&obligation.written), indices),
            Self::Shape => (shape(&obligation.written), indices),
            Self::Subject => {
                let shape = shape(&obligation.written);
                // In `low <= x` the subject comes last, and the sign alone says nothing.
                (shape[..=shape.rfind(['<', '>']).filter(|&end| end > 0)?].to_owned(), indices)
            }
        })
    }

    /// Whether an old obligation can be found in this way. One that has an id is known by that alone.
    fn can_find(self, old: &Obligation) -> bool {
        old.id.is_some() == matches!(self, Self::Id | Self::IdAlone)
    }
}

/// Each of `new` after its partner in `old`, if it has one, and then those of `old` that have none.
pub(super) fn pairs<'o>(old: &'o [Obligation], new: &'o [Obligation]) -> Vec<[Option<&'o Obligation>; 2]> {
    let [old_owners, new_owners] = [old, new].map(|side| side.iter().map(owner).collect::<Vec<_>>());
    let in_old: FxHashSet<&String> = old_owners.iter().collect();
    let in_both: FxHashSet<&String> = new_owners.iter().filter(|owner| in_old.contains(owner)).collect();
    // Parts that only one side has may be one part that was renamed, so they count as having the same name.
    let [old_owners, new_owners] = [&old_owners, &new_owners]
        .map(|owners| owners.iter().map(|owner| in_both.get(owner).copied()).collect::<Vec<Option<&String>>>());

    let mut partners: Vec<Option<&Obligation>> = vec![None; new.len()];
    let mut is_taken = vec![false; old.len()];
    // Two operands of a merge may have the same id or text, so a partner from the same operand is preferred.
    for (likeness, by_operand) in
        Likeness::ROUNDS.into_iter().flat_map(|likeness| [(likeness, true), (likeness, false)])
    {
        let key = |obligation: &'o Obligation| {
            Some((obligation.role, obligation.source.as_ref().filter(|_| by_operand), likeness.key(obligation)?))
        };
        let mut waiting: FxHashMap<_, VecDeque<usize>> = FxHashMap::default();
        for (position, before) in old.iter().enumerate() {
            if !is_taken[position]
                && likeness.can_find(before)
                && let Some(key) = key(before)
            {
                waiting.entry((old_owners[position], key)).or_default().push_back(position);
            }
        }
        for (position, after) in new.iter().enumerate() {
            if partners[position].is_none()
                && let Some(key) = key(after)
                && let Some(found) = waiting.get_mut(&(new_owners[position], key)).and_then(VecDeque::pop_front)
            {
                is_taken[found] = true;
                partners[position] = Some(&old[found]);
            }
        }
    }
    let gone = old.iter().zip(is_taken).filter(|(_, is_taken)| !is_taken).map(|(before, _)| [Some(before), None]);
    partners.into_iter().zip(new).map(|(before, after)| [before, Some(after)]).chain(gone).collect()
}

/// Whose obligation it is. A system has one specification whatever that is called, and a part that stands for a row of
/// a table is known by the row's name, since its index shifts when a row is put in above it.
pub(super) fn owner(obligation: &Obligation) -> String {
    match (obligation.role, &obligation.row) {
        (Role::Guarantee, _) => String::new(),
        (Role::Assumption, None) => obligation.part.clone(),
        (Role::Assumption, Some(row)) => {
            let stems = obligation.part.split('.').map(|name| name.split('[').next().unwrap_or(name));
            format!("{} ({row})", stems.collect::<Vec<_>>().join("."))
        }
    }
}

pub(super) fn solid(text: &str) -> String {
    text.split_whitespace().collect()
}

/// The names and the signs of comparison in `text`, in order. A name straight after a number is taken for a unit.
fn shape(text: &str) -> String {
    let signs = |stretch: &str| -> String {
        let sign = |character| match character {
            '<' | '≤' => Some('<'),
            '>' | '≥' => Some('>'),
            _ => None,
        };
        stretch.chars().filter_map(sign).collect()
    };
    let mut shape = String::new();
    let mut passed = 0;
    for name in names_in(text) {
        let start = name.as_ptr().addr() - text.as_ptr().addr();
        let before = &text[passed..start];
        shape += &signs(before);
        if !before.trim_end_matches([' ', '[']).ends_with(|character: char| character.is_ascii_digit()) {
            shape.extend([name, " "]);
        }
        passed = start + name.len();
    }
    shape + &signs(&text[passed..])
}
