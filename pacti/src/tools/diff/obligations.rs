//! What became of a system's obligations.

use std::cmp::Reverse;

use pacti_core::Role;
use rustc_hash::{FxHashMap, FxHashSet};

use super::assumptions::Assumptions;
use super::matching::{self, solid};
use super::{Change, Impact, ObligationChange};
use crate::design::Check;
use crate::model::{Obligation, Outcome};

/// Puts the obligations that differ into `change`, and returns how many do not. `is_specification_kept` says that
/// the new specification is proved to ask for all that the old one did.
pub(super) fn record(
    change: &mut Change,
    before: Option<&Check>,
    after: Option<&Check>,
    is_specification_kept: bool,
    assumptions: &Assumptions,
) -> usize {
    // With no verdict its obligations were not judged, which is not to say that they are gone.
    if after.is_some_and(|after| after.error.is_some() && after.compliance.is_empty()) {
        return 0;
    }
    let [old, new] = [before, after].map(|check| check.map_or(&[][..], |check| &check.compliance));
    let pairs = matching::pairs(old, new);

    let is_guarantee = |obligation: &&Obligation| obligation.role == Role::Guarantee;
    let has_added_guarantee =
        pairs.iter().any(|&[before, after]| before.is_none() && after.filter(is_guarantee).is_some());
    let new_ids: FxHashSet<&String> = new.iter().filter(is_guarantee).filter_map(|it| it.id.as_ref()).collect();
    let added = pairs.iter().filter_map(|&[before, after]| after.filter(|_| before.is_none()));
    let paths_with_added: FxHashMap<String, &str> = added.map(|it| (matching::owner(it), it.part.as_str())).collect();
    // An obligation that was split, joined or rewritten has no partner, and yet is still asked for.
    let is_reworded = |gone: &Obligation| match gone.role {
        Role::Guarantee => {
            is_specification_kept && gone.id.as_ref().map_or(has_added_guarantee, |id| new_ids.contains(id))
        }
        Role::Assumption => {
            let new_path = paths_with_added.get(&matching::owner(gone)).filter(|_| gone.id.is_none());
            new_path.is_some_and(|new_path| assumptions.are_kept(&gone.part, new_path))
        }
    };

    let fails =
        |side: Option<&Obligation>| side.is_some_and(|it| it.role == Role::Assumption && it.outcome == Outcome::Fail);
    let has_newly_failing_assumption = pairs.iter().any(|&[before, after]| fails(after) && !fails(before));

    let mut unchanged = 0;
    for [before, after] in pairs {
        let impact = match (before, after) {
            (_, Some(after)) => impact(before, after, has_newly_failing_assumption),
            (Some(gone), None) if is_reworded(gone) => Impact::None,
            (_, None) => Impact::Regression,
        };
        if impact == Impact::None && before.zip(after).is_some_and(|(before, after)| is_unchanged(before, after)) {
            unchanged += 1;
        } else {
            change.obligations.push(ObligationChange { before: before.cloned(), after: after.cloned(), impact });
        }
    }
    // A list may be cut short, so what has least room comes first.
    change.obligations.sort_by_cached_key(|it| {
        let room = it.latest().relative.clone();
        (Reverse(it.impact), room.is_none(), room)
    });
    summarise(change);
    unchanged
}

fn impact(before: Option<&Obligation>, after: &Obligation, has_newly_failing_assumption: bool) -> Impact {
    // A guarantee whose premise has been made impossible is as good as gone.
    if after.role == Role::Guarantee && after.is_vacuous && before.is_some_and(|before| !before.is_vacuous) {
        return Impact::Regression;
    }
    // A pass that has come to rest on a failing assumption is no proof any more. Where that assumption has only now
    // begun to fail, it is the regression, and all that follows it would be noise.
    let held_outright = before.is_none_or(|before| before.outcome != Outcome::Fail && !before.is_conditional);
    if after.outcome == Outcome::Pass && after.is_conditional && held_outright && !has_newly_failing_assumption {
        return Impact::Undecided;
    }
    Impact::of_outcomes(before.map(|before| before.outcome), after.outcome)
}

fn is_unchanged(before: &Obligation, after: &Obligation) -> bool {
    let standing = |it: &Obligation| (it.outcome, it.is_loose, it.is_unbounded, it.is_conditional, it.is_vacuous);
    standing(before) == standing(after)
        && has_same_margin(before, after)
        && before.id == after.id
        && solid(&before.written) == solid(&after.written)
        && matching::owner(before) == matching::owner(after)
}

fn has_same_margin(before: &Obligation, after: &Obligation) -> bool {
    match (&before.margin, &before.unit, &after.unit) {
        (Some(margin), Some(old_unit), Some(new_unit)) => {
            // A margin is a difference, so the zero of a scale plays no part.
            old_unit.conversion_to(new_unit).is_some_and(|conversion| Some(margin * &conversion.scale) == after.margin)
        }
        _ => before.margin == after.margin && (before.margin.is_none() || before.unit == after.unit),
    }
}

/// Notes how many obligations count against `change` in each way, or else how many differ.
fn summarise(change: &mut Change) {
    let count = |name| change.obligations.iter().filter(|it| it.name() == name && it.impact > Impact::None).count();
    let tallies = [
        (count("newly_fails"), Impact::Regression, ["newly fails", "newly fail"]),
        (count("gone"), Impact::Regression, ["is gone", "are gone"]),
        (count("vacuous"), Impact::Regression, ["holds only vacuously", "hold only vacuously"]),
        (count("undecided"), Impact::Undecided, ["is undecided", "are undecided"]),
        (count("conditional"), Impact::Undecided, ["rests on a failing one", "rest on a failing one"]),
    ];
    let differing = change.obligations.len();
    let mut tallies: Vec<_> = tallies.into_iter().filter(|(count, ..)| *count > 0).collect();
    if tallies.is_empty() && differing > 0 && change.before.is_some() {
        tallies.push((differing, Impact::None, ["differs", "differ"]));
    }
    for (count, impact, [one, several]) in tallies {
        let words = if count == 1 { format!("1 obligation {one}") } else { format!("{count} obligations {several}") };
        change.note(impact, &words);
    }
}
