//! Refining a goal: finding conditions on the visible variables alone under which the context entails it.
//!
//! Call values of the visible variables *unsafe* if some values of the hidden ones then meet the context and break the
//! goal. The unsafe values are the projection of the context with the goal negated. To be safe is to break any
//! one row of that projection, so the negation of each row is a *candidate*. Only rows that descend from the
//! goal matter: the others follow from the context, and breaking them would leave no behaviour.
//!
//! With `m` hidden, the context `m <= a, m <= b` and the goal `m <= 3`, the unsafe values are `a > 3 and b > 3`, and
//! the candidates are `a <= 3` and `b <= 3`.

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
    /// The number of the latest search. Marks hold such a number, so that no search has to clear the last one's.
    search: u32,
    /// For each row, as it stands and negated, the last search that took it.
    taken: Vec<[u32; 2]>,
    /// For each column, with a positive and a negative sign, the last search that looked for rows to cancel it.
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
    fn cancellers(&mut self, start: &Row) -> Vec<&'a Row> {
        self.search += 1;
        let is_new = |mark: &mut u32, search: u32| std::mem::replace(mark, search) != search;
        let mut pending = vec![(start, false)];
        let mut found = Vec::new();
        while let Some((row, flipped)) = pending.pop() {
            for (column, value) in &row.entries {
                let negative = value.is_negative() != flipped;
                if !is_new(&mut self.served[*column as usize][usize::from(negative)], self.search) {
                    continue;
                }
                for &at in &self.by_column[*column as usize] {
                    let other = &self.rows[at as usize];
                    // A row with the same sign cancels only when negated, which takes an equation.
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

/// Where a goal can be broken.
struct UnsafeValues {
    /// Inequalities over the visible columns that every unsafe value meets.
    rows: Vec<Row>,
    /// Whether, within the context, no other value meets them.
    exact: bool,
}

/// None if no value is unsafe.
fn unsafe_values(goal: &Row, context: &mut Mentions, budget: &Budget) -> Result<Option<UnsafeValues>, Undecided> {
    let mut negated = goal.negated();
    let is_hidden = context.is_hidden;
    let mut cancellers = context.cancellers(&negated);
    // One row that cancels the only hidden column needs no eliminator, and most goals are of that kind.
    let hidden_in =
        |row: &Row| row.columns().filter(|&column| is_hidden[column as usize]).collect::<SmallVec<[_; 4]>>();
    if let ([only], [column]) = (&cancellers[..], &hidden_in(&negated)[..])
        && hidden_in(only).len() == 1
    {
        negated = negated.cancel(only, *column);
        cancellers.clear();
    }
    if cancellers.is_empty() {
        if negated.truth() == Some(false) {
            return Ok(None);
        }
        // A hidden column that nothing cancels can always be moved to break the goal. Every value is then unsafe.
        let bounds_anything = hidden_in(&negated).is_empty() && negated.truth().is_none();
        let rows = if bounds_anything { vec![negated] } else { Vec::new() };
        return Ok(Some(UnsafeValues { rows, exact: true }));
    }

    // The eliminator pays for every column, so the few in use are numbered afresh, in the same order.
    let mut columns: Vec<_> = cancellers.iter().copied().chain([&negated]).flat_map(Row::columns).collect();
    columns.sort_unstable();
    columns.dedup();
    let local = |mut row: Row| {
        row.entries.iter_mut().for_each(|(column, _)| *column = columns.partition_point(|other| other < column) as u32);
        row
    };
    let mut eliminator =
        Eliminator::new(columns.iter().map(|&column| is_hidden[column as usize]), cancellers.len() + 1, &[], budget);
    let loaded =
        eliminator.load(cancellers.into_iter().map(|row| (local(row.clone()), false)).chain([(local(negated), true)]));
    let Some(projection) = unless_empty(loaded.and_then(|()| eliminator.project()))? else { return Ok(None) };
    let from_goal = projection.rows.into_iter().filter(|survivor| survivor.marked);
    let mut rows: Vec<Row> = from_goal.flat_map(|survivor| survivor.row.into_halves()).collect();
    for (column, _) in rows.iter_mut().flat_map(|row| &mut row.entries) {
        *column = columns[*column as usize];
    }
    Ok(Some(UnsafeValues { rows, exact: projection.exact }))
}

/// Those of `rows` that do not follow from the others and `context`. The negation of one that does follow would
/// be a candidate that admits nothing which the other candidates do not.
fn needed(mut rows: Vec<Row>, context: &[Row], columns: usize, budget: &Budget) -> Result<Vec<Row>, Undecided> {
    let count = rows.len();
    if count <= 1 {
        return Ok(rows);
    }
    let mut status = vec![Status::Open; count];
    rows.extend_from_slice(context);
    status.resize(rows.len(), Status::Kept);
    unless_empty(sift(&mut rows, &mut status, columns, false, budget))?;
    let judged = rows.into_iter().zip(status).take(count);
    Ok(judged.filter(|(_, status)| *status == Status::Kept).map(|(row, _)| row).collect())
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
                unsafe_values(goal, mentions.get_or_insert_with(|| Mentions::new(given, &is_hidden)), budget)?
            }
            _ => None,
        };
        let Some(UnsafeValues { rows, exact }) = found else {
            results.push(needs_nothing());
            continue;
        };
        let mut candidates = Vec::new();
        for row in needed(rows, given, space.len(), budget)? {
            let candidate = space.term(row.negated());
            // The goal itself keeps the scale in which it was written.
            candidates.push(vec![if candidate == *term { term.clone() } else { candidate }]);
        }
        candidates.sort();
        results.push(Refined::new(candidates, exact));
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

/// Sorts `candidates` so that the one that leaves most of `region` comes first.
///
/// Of candidates that leave equal room, the one with more variables comes first: a budget for a sum
/// serves more designs than a bound on one addend.
pub(crate) fn rank(candidates: &mut [Vec<Linear>], region: &[Linear], budget: &Budget) -> Result<(), Undecided> {
    let ends: Vec<Linear> =
        candidates.iter().flatten().flat_map(|term| [term.clone(), term.flipped(Relation::AtMost)]).collect();
    let Some(peaks) = peaks(region, &ends, budget)? else { return Ok(()) };
    // Each term has two peaks: the top of its left side's range, and minus the bottom.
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
            let size: usize = candidate.iter().map(|term| term.whole_coefficients().len()).sum();
            (Reverse(least), Reverse(size), std::mem::take(candidate))
        })
        .collect();
    keyed.sort();
    candidates.iter_mut().zip(keyed).for_each(|(place, (_, _, candidate))| *place = candidate);
    Ok(())
}

/// Moves the bound of `chosen` out to the nearest behaviour that breaks `goal`. None if no behaviour does.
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
        // If a behaviour that breaks the goal lies on the new bound, the bound must be strict.
        let moved = chosen.with_bound(if peak.attained { Relation::Less } else { Relation::AtMost }, -peak.value);
        // An equation can break on either side, and the tighter of the two bounds keeps out both.
        let looseness = |term: &Linear| (term.bound().clone(), Reverse(term.relation()));
        if nearest.as_ref().is_none_or(|known| looseness(&moved) < looseness(known)) {
            nearest = Some(moved);
        }
    }
    Ok(nearest)
}
