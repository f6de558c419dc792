//! Securing a goal with the visible variables alone.
//!
//! The unsafe values are the projection of the context with the goal negated. To be safe is to break any
//! one row of that projection, so the negation of each row is a candidate. Only rows that descend from the
//! goal matter: the others follow from the context, and breaking them would leave no behaviour.

use std::cmp::Reverse;

use pacti_core::theory::{Hidden, Refined};
use pacti_core::{Budget, Rational, Undecided};
use smallvec::SmallVec;

use crate::kernel::{Eliminator, Row, Status, sift, unless_empty};
use crate::optimize::peaks;
use crate::space::Space;
use crate::{Linear, Relation};

/// The rows of a context that mention each hidden column.
struct Mentions<'a> {
    rows: &'a [Row],
    is_hidden: &'a [bool],
    by_column: Vec<SmallVec<[u32; 4]>>,
    /// The number of the latest search, and of the last to take each row and to serve each column, for each sign.
    search: u32,
    taken: Vec<[u32; 2]>,
    served: Vec<[u32; 2]>,
}

impl<'a> Mentions<'a> {
    fn new(rows: &'a [Row], is_hidden: &'a [bool]) -> Self {
        let mut by_column = vec![SmallVec::new(); is_hidden.len()];
        for (at, row) in (0..).zip(rows) {
            row.columns()
                .filter(|&column| is_hidden[column as usize])
                .for_each(|column| by_column[column as usize].push(at));
        }
        Self {
            rows,
            is_hidden,
            by_column,
            search: 0,
            taken: vec![[0; 2]; rows.len()],
            served: vec![[0; 2]; is_hidden.len()],
        }
    }

    /// The rows that can help to cancel the hidden columns of `start`: those with the opposite sign in one
    /// of them, those that can cancel these in turn, and so on. An equation serves with either sign.
    fn cone(&mut self, start: &Row) -> Vec<&'a Row> {
        self.search += 1;
        let is_new = |mark: &mut u32, search: u32| std::mem::replace(mark, search) != search;
        let (mut pending, mut found) = (vec![(start, false)], Vec::new());
        while let Some((row, flipped)) = pending.pop() {
            for (column, value) in &row.entries {
                let negative = value.is_negative() != flipped;
                if !is_new(&mut self.served[*column as usize][usize::from(negative)], self.search) {
                    continue;
                }
                for &at in &self.by_column[*column as usize] {
                    let other = &self.rows[at as usize];
                    let flipped = other.get(*column).is_some_and(|value| value.is_negative() == negative);
                    if (!flipped || other.is_equation())
                        && is_new(&mut self.taken[at as usize][usize::from(flipped)], self.search)
                    {
                        pending.push((other, flipped));
                        found.push(at);
                    }
                }
            }
        }
        found.sort_unstable();
        found.dedup();
        found.into_iter().map(|at| &self.rows[at as usize]).collect()
    }
}

/// Inequalities over the visible columns that every unsafe value meets, and whether no other value does.
/// None if no value is unsafe.
fn unsafe_rows(goal: &Row, context: &mut Mentions, budget: &Budget) -> Result<Option<(Vec<Row>, bool)>, Undecided> {
    let mut negated = goal.negated();
    let is_hidden = context.is_hidden;
    let mut cone = context.cone(&negated);
    // One row that cancels the only hidden column needs no eliminator, and most goals are of that kind.
    let hidden_in =
        |row: &Row| row.columns().filter(|&column| is_hidden[column as usize]).collect::<SmallVec<[_; 4]>>();
    if let ([only], [column]) = (&cone[..], &hidden_in(&negated)[..])
        && hidden_in(only).len() == 1
    {
        negated = negated.cancel(only, *column);
        cone.clear();
    }
    if cone.is_empty() {
        let bounds_anything = hidden_in(&negated).is_empty() && negated.truth().is_none();
        return Ok((negated.truth() != Some(false)).then(|| (Vec::from_iter(bounds_anything.then_some(negated)), true)));
    }

    // Numbered afresh, in the same order, the columns cost no more than the cone has.
    let mut columns: Vec<_> = cone.iter().copied().chain([&negated]).flat_map(Row::columns).collect();
    columns.sort_unstable();
    columns.dedup();
    let local = |mut row: Row| {
        row.entries.iter_mut().for_each(|(column, _)| *column = columns.partition_point(|other| other < column) as u32);
        row
    };
    let mut eliminator =
        Eliminator::new(columns.iter().map(|&column| is_hidden[column as usize]), cone.len() + 1, &[], budget);
    let loaded =
        eliminator.load(cone.into_iter().map(|row| (local(row.clone()), false)).chain([(local(negated), true)]));
    Ok(unless_empty(loaded.and_then(|()| eliminator.project()))?.map(|projection| {
        let from_goal = projection.rows.into_iter().filter(|survivor| survivor.marked);
        let mut rows: Vec<Row> = from_goal.flat_map(|survivor| survivor.row.into_halves()).collect();
        rows.iter_mut().flat_map(|row| &mut row.entries).for_each(|(column, _)| *column = columns[*column as usize]);
        (rows, projection.exact)
    }))
}

pub(crate) fn refine(
    goals: &[Linear],
    context: &[Linear],
    hidden: Hidden,
    budget: &Budget,
) -> Result<Vec<Refined<Linear>>, Undecided> {
    let (space, mut rows) = Space::of(&[context, goals]);
    let is_hidden: Vec<bool> = space.vars().map(hidden).collect();
    let needs_nothing = || Refined::new(vec![Vec::new()], true);
    if goals.iter().any(|goal| goal.relation() == Relation::Equal) {
        return goals.iter().map(|goal| refine_whole(goal, context, hidden, budget)).collect();
    }

    // One tableau tells, for all goals at once, which need nothing.
    let mut status = vec![Status::Kept; context.len()];
    status.resize(rows.len(), Status::Probe);
    if unless_empty(sift(&mut rows, &mut status, space.len(), false, budget))?.is_none() {
        return Ok(goals.iter().map(|_| needs_nothing()).collect());
    }
    let (given, wanted) = rows.split_at(context.len());
    let mut mentions = None;
    let mut results = Vec::with_capacity(goals.len());
    for ((goal, term), &status) in wanted.iter().zip(goals).zip(&status[context.len()..]) {
        let found = match status {
            Status::Unimplied => {
                unsafe_rows(goal, mentions.get_or_insert_with(|| Mentions::new(given, &is_hidden)), budget)?
            }
            _ => None,
        };
        let Some((mut unsafe_rows, complete)) = found else {
            results.push(needs_nothing());
            continue;
        };
        if unsafe_rows.len() > 1 {
            let count = unsafe_rows.len();
            let mut status = vec![Status::Open; count];
            unsafe_rows.extend_from_slice(given);
            status.resize(unsafe_rows.len(), Status::Kept);
            unless_empty(sift(&mut unsafe_rows, &mut status, space.len(), false, budget))?;
            let judged = unsafe_rows.into_iter().zip(status).take(count);
            unsafe_rows = judged.filter(|(_, status)| *status == Status::Kept).map(|(row, _)| row).collect();
        }
        let mut candidates: Vec<Vec<Linear>> = unsafe_rows.iter().map(|row| vec![space.term(row.negated())]).collect();
        candidates
            .iter_mut()
            .flatten()
            .filter(|candidate| *candidate == term)
            .for_each(|candidate| *candidate = term.clone());
        candidates.sort();
        results.push(Refined::new(candidates, complete));
    }
    Ok(results)
}

/// Refines a goal that was not split, by pairing the candidates of its halves.
fn refine_whole(
    goal: &Linear,
    context: &[Linear],
    hidden: Hidden,
    budget: &Budget,
) -> Result<Refined<Linear>, Undecided> {
    let mut whole = Refined::new(vec![Vec::new()], true);
    for half in refine(&<crate::Poly as pacti_core::Theory>::split(goal), context, hidden, budget)? {
        let with =
            |own: &Vec<Linear>| half.candidates.iter().map(|other| [&own[..], other].concat()).collect::<Vec<_>>();
        whole = Refined::new(whole.candidates.iter().flat_map(with).collect(), whole.complete && half.complete);
    }
    Ok(whole)
}

/// How much of the range of its left side a candidate leaves, from least to most.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Room {
    /// One value only: the region is flattened.
    Flat,
    /// A bounded part of a range that has no upper end.
    Sliver,
    /// This share of a bounded range, or half of one that has no end.
    Share(Rational),
    /// All but a bounded part.
    Most,
}

/// Of candidates that leave equal room, the one with more variables comes first: a budget for a sum
/// serves more designs than a bound on one addend.
pub(crate) fn rank(candidates: &mut [Vec<Linear>], region: &[Linear], budget: &Budget) -> Result<(), Undecided> {
    let ends: Vec<Linear> =
        candidates.iter().flatten().flat_map(|term| [term.clone(), term.flipped(Relation::AtMost)]).collect();
    let Some(peaks) = peaks(region, &ends, budget)? else { return Ok(()) };
    let mut ranges = peaks.chunks(2);
    let mut room = |term: &Linear| match ranges.next()? {
        [_, Some(low)] if (term.bound() + &low.value).is_zero() => Some(Room::Flat),
        [Some(high), Some(low)] if high.value != -&low.value => {
            Some(Room::Share((term.bound() + &low.value) / (&high.value + &low.value)))
        }
        [None, Some(_)] => Some(Room::Sliver),
        [None, None] => Some(Room::Share(Rational::new(1, 2))),
        _ => Some(Room::Most),
    };
    let mut keyed: Vec<_> = candidates
        .iter_mut()
        .map(|candidate| {
            let least = candidate.iter().filter_map(&mut room).min().unwrap_or(Room::Most);
            let size: usize = candidate.iter().map(|term| term.whole().len()).sum();
            (Reverse(least), Reverse(size), std::mem::take(candidate))
        })
        .collect();
    keyed.sort();
    candidates.iter_mut().zip(keyed).for_each(|(place, (_, _, candidate))| *place = candidate);
    Ok(())
}

/// Moves the bound of `chosen` out to the nearest behaviour that breaks `goal`.
pub(crate) fn loosen(
    chosen: &Linear,
    goal: &Linear,
    context: &[Linear],
    budget: &Budget,
) -> Result<Option<Linear>, Undecided> {
    let mut nearest: Option<Linear> = None;
    for negation in goal.negation() {
        let Some(mut found) = peaks(&[context, &[negation]].concat(), &[chosen.flipped(Relation::AtMost)], budget)?
        else {
            continue;
        };
        let Some(peak) = found.pop().flatten().filter(|_| chosen.relation() != Relation::Equal) else {
            return Ok(Some(chosen.clone()));
        };
        let moved = chosen.with_bound(if peak.attained { Relation::Less } else { Relation::AtMost }, -peak.value);
        nearest =
            nearest.into_iter().chain([moved]).min_by_key(|term| (term.bound().clone(), Reverse(term.relation())));
    }
    Ok(nearest)
}
