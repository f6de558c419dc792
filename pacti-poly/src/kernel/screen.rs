//! Judging the rows of a projection in the system that it came from.
//!
//! A projection has many rows, and many of them meet in each vertex, so its own tableau is large and
//! awkward. But a derived row is needed only if it touches the original system, which is small and usually
//! plain. If it does not, a few original rows prove that. If it does, the place where it touches is next
//! to a point that breaks it alone.

use pacti_core::{Budget, Undecided};

use super::guide::{Guide, Start, Visit};
use super::proof;
use super::row::Row;
use super::sift::Status;

/// Settles those open rows of `derived` that it can. Under `context`, they are a projection of `source`.
pub(super) fn screen(
    source: &[Row],
    context: &[Row],
    derived: &[&Row],
    status: &mut [Status],
    columns: usize,
    budget: &Budget,
) -> Result<(), Undecided> {
    let rows: Vec<&Row> = source.iter().chain(context).chain(derived.iter().copied()).collect();
    let residents = source.len() + context.len();
    if rows.iter().any(|row| row.is_equation()) {
        return Ok(());
    }
    let Some(mut guide) = Guide::with_visitors(&rows, residents) else { return Ok(()) };
    if !matches!(guide.start(budget)?, Start::Inside) {
        return Ok(());
    }
    // The points are checked against the rows that are left at the end, which are far fewer.
    let mut points = Vec::new();
    for (at, status) in (residents..).zip(status.iter_mut()).filter(|(_, status)| **status == Status::Open) {
        match guide.visit(at, budget)? {
            Visit::Touches(point) => points.push((at, point)),
            Visit::Misses(support) => {
                let exactly = || proof::implied(rows[at], support.iter().map(|&other| rows[other]), columns);
                if guide.encloses(at, &support, |other| rows[other], budget)? || exactly() == Some(true) {
                    *status = Status::Implied { strictly: true };
                }
            }
            Visit::Lost => guide.restart(false),
        }
    }
    let left = (residents..).zip(status.iter()).filter(|(_, status)| status.constrains()).map(|(at, _)| at);
    let rivals: Vec<usize> = (source.len()..residents).chain(left).collect();
    for claims in points.chunks(256) {
        budget.check()?;
        let proved = claims.iter().zip(guide.rows().break_only(claims, &rivals)).filter(|&(_, holds)| holds);
        proved.for_each(|((at, _), _)| status[at - residents] = Status::Kept);
    }
    Ok(())
}
