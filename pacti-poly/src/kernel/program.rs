//! Exact points, optima and conflicts.
//!
//! A large system is first shrunk by the eliminations that cost nothing, which solves a chain of any length
//! in linear time. Then the guide names the few rows that seem to matter, the exact simplex solves those,
//! and any other row that its answer breaks is added until there is none.

use pacti_core::number::Integer;
use pacti_core::{Budget, Partition, Rational, Undecided};

use super::eliminate::{Eliminator, Steps};
use super::equations::Equations;
use super::guide::{Guide, Start, Summit};
use super::proof;
use super::row::{Column, Entries, Row};
use super::simplex::{Level, Simplex};
use super::within::value_within;
use super::{Stop, combination, unless_empty};
use crate::Relation;

/// Up to this many rows go straight to the exact simplex.
const FEW_ROWS: usize = 16;
/// From this many rows on, shrinking may add a few rows at a step, for most of them merge at once.
const MANY_ROWS: usize = 2000;
/// Past this many rows, the simplex takes longer to show that a conflict is minimal than elimination does.
const LONG_CONFLICT: usize = 200;

/// The least upper bound of an objective.
pub(crate) struct Peak {
    pub(crate) value: Rational,
    pub(crate) attained: bool,
}

/// A system that has a point, ready to find more.
pub(crate) struct Program<'a> {
    rows: Vec<Row>,
    /// The eliminations that shrank the system to `rows`. Undone in reverse, they give those columns their values.
    eliminated: Steps,
    /// A tableau of all the rows, once one has been needed.
    exact: Option<Simplex>,
    /// The last point found, in the columns that were not eliminated.
    point: Vec<Rational>,
    budget: &'a Budget,
}

/// Eliminates the cheap columns that are not `protected`. The eliminator is returned even after a contradiction, which
/// it can trace to its sources.
fn shrunk<'a>(rows: Vec<Row>, protected: &[bool], budget: &'a Budget) -> (Eliminator<'a>, Result<Steps, Stop>) {
    let most_growth = if rows.len() >= MANY_ROWS { 8 } else { 0 };
    let mut eliminator = Eliminator::new(protected.iter().map(|protected| !protected), rows.len(), &[], budget);
    let eliminated =
        eliminator.load(rows.into_iter().map(|row| (row, false))).and_then(|()| eliminator.shrink(most_growth));
    (eliminator, eliminated)
}

impl<'a> Program<'a> {
    /// None if `rows` have no point. Objectives may mention only the columns that are `protected`.
    pub(crate) fn new(mut rows: Vec<Row>, protected: &[bool], budget: &'a Budget) -> Result<Option<Self>, Undecided> {
        let mut eliminated = Vec::new();
        if rows.len() > FEW_ROWS {
            let (mut eliminator, steps) = shrunk(rows, protected, budget);
            let Some(steps) = unless_empty(steps)? else { return Ok(None) };
            rows = eliminator.finish().rows.into_iter().map(|survivor| survivor.row).collect();
            eliminated = steps;
        }
        let mut program = Self { rows, eliminated, exact: None, point: vec![Rational::ZERO; protected.len()], budget };
        Ok(program.find_point()?.is_none().then_some(program))
    }

    /// Finds a point, or returns the positions of a minimal set of rows that has none.
    fn find_point(&mut self) -> Result<Option<Vec<usize>>, Undecided> {
        if let Some(mut guide) = self.guide(None) {
            match guide.start(self.budget)? {
                Start::Inside if self.take_short_point(&guide) => return Ok(None),
                Start::Cramped(support) => {
                    let sum = proof::cancel_together(support.iter().map(|&at| &self.rows[at]), self.point.len());
                    if sum.is_some_and(|sum| sum.is_contradiction() && sum.minimal) {
                        return Ok(Some(support));
                    }
                }
                _ => {}
            }
        }
        let exact = self.exact.insert(Simplex::new(&self.rows));
        let conflict = exact.check(self.budget)?;
        if conflict.is_none() {
            exact.read(&mut self.point);
        }
        Ok(conflict)
    }

    /// A guide to the rows, and to `objective` after them, where one can help.
    fn guide(&self, objective: Option<&Row>) -> Option<Guide> {
        if self.rows.len() <= FEW_ROWS || self.rows.iter().any(Row::is_equation) {
            return None;
        }
        Guide::new(self.rows.iter().map(|row| (row, true)).chain(objective.map(|row| (row, false))))
    }

    /// Takes the guide's centre, with as few digits as will do.
    fn take_short_point(&mut self, guide: &Guide) -> bool {
        [2, 6, 16].into_iter().any(|digits| {
            for (column, value) in guide.centre() {
                self.point[column as usize] = short(value, digits);
            }
            guide.doubtful(&self.point).into_iter().all(|at| self.rows[at].holds(&self.point))
        })
    }

    /// Moves to where `objective` is greatest, or as close as strict rows allow. None if it has no bound.
    pub(crate) fn maximize(&mut self, objective: &[(Column, Integer)]) -> Result<Option<Peak>, Undecided> {
        let peak = |level: Level| Peak { attained: level.delta.is_zero(), value: level.real };
        let row = Row {
            entries: objective.iter().cloned().collect::<Entries>(),
            bound: Rational::ZERO,
            relation: Relation::AtMost,
        };
        if let Some(mut guide) = self.guide(Some(&row))
            && matches!(guide.start(self.budget)?, Start::Inside)
            && let Some(summit) = guide.summit(self.rows.len(), self.budget)?
        {
            if let Some(value) = self.take_vertex(&row, &summit, &guide) {
                return Ok(Some(Peak { value, attained: true }));
            }
            self.budget.check()?;
            // Fewer rows allow more, so an optimum over some of them that meets them all is the optimum over all.
            let mut simplex = Simplex::new(summit.tight.iter().map(|&at| &self.rows[at]));
            let mut point = self.point.clone();
            while simplex.check(self.budget)?.is_none() {
                let Some(level) = simplex.maximize(objective, self.budget)? else { break };
                simplex.read(&mut point);
                let mut broken = self.rows.iter().filter(|row| !row.holds(&point)).peekable();
                if broken.peek().is_none() {
                    self.point = point;
                    return Ok(Some(peak(level)));
                }
                broken.for_each(|row| simplex.push(row));
            }
        }
        let exact = self.exact.get_or_insert_with(|| Simplex::new(&self.rows));
        exact.check(self.budget)?;
        let level = exact.maximize(objective, self.budget)?;
        if level.is_some() {
            exact.read(&mut self.point);
        }
        Ok(level.map(peak))
    }

    /// Moves to the exact point where the tight rows of `summit` meet and returns the left side of `objective` there,
    /// if the point meets all rows and the summit's support proves that none is better.
    fn take_vertex(&mut self, objective: &Row, summit: &Summit, guide: &Guide) -> Option<Rational> {
        let columns = self.point.len();
        let mut tight: Vec<&Row> = summit.tight.iter().map(|&at| &self.rows[at]).collect();
        tight.sort_by_key(|row| row.entries.len());
        let mut mentions = vec![0; columns];
        tight.iter().flat_map(|row| row.columns()).for_each(|column| mentions[column as usize] += 1);
        let mut equations = Equations::new(columns);
        for row in tight {
            let equation = Row { relation: Relation::Equal, ..row.clone() };
            // The caller's next step polls the budget too, and reports why it has run out.
            self.budget.check().ok()?;
            if row.is_strict() || equations.add(&equation, |column| Some(mentions[column as usize])).is_some() {
                return None;
            }
        }
        let mut point = vec![Rational::ZERO; columns];
        guide
            .vertex()
            .filter(|&(column, _)| !equations.solves(column))
            .for_each(|(column, value)| point[column as usize] = short(value, 16));
        equations.complete(&mut point);
        let doubtful = guide.doubtful(&point).into_iter().filter(|at| !summit.tight.contains(at));
        if !doubtful.map(|at| &self.rows[at]).all(|row| row.holds(&point)) {
            return None;
        }
        // A positive sum of rows that the point lies on bounds the objective by its value at the point.
        let through_origin = |row: &Row| Row { bound: Rational::ZERO, ..row.clone() };
        let normals: Vec<Row> = summit.support.iter().map(|&at| through_origin(&self.rows[at])).collect();
        proof::cancel_all(objective.negated(), normals.iter(), columns)?;
        self.point = point;
        Some(-objective.slack(&self.point))
    }

    /// The last point found, with a value for every column.
    pub(crate) fn point(&self) -> Vec<Rational> {
        let mut point = self.point.clone();
        for (column, rows) in self.eliminated.iter().rev() {
            point[*column as usize] = Rational::ZERO;
            point[*column as usize] = value_within(rows.iter().map(|(_, row)| row), *column, &point);
        }
        point
    }
}

/// A decimal of about this many digits that is close to `value`.
fn short(value: f64, digits: i32) -> Rational {
    if !value.is_normal() {
        return Rational::ZERO;
    }
    let exponent = value.abs().log10().floor() as i32 + 1 - digits;
    Rational::from_decimal((value / 10f64.powi(exponent)).round() as i64, exponent)
}

/// The positions, ascending, of a minimal set of `rows` that has no point, if all of them have none.
pub(crate) fn conflict(rows: &[Row], columns: usize, budget: &Budget) -> Result<Option<Vec<usize>>, Undecided> {
    let mut suspects: Vec<usize> = (0..rows.len()).collect();
    if rows.len() > FEW_ROWS {
        let (mut eliminator, steps) = shrunk(rows.to_vec(), &vec![false; columns], budget);
        let mut slots = Vec::new();
        if unless_empty(steps)?.is_some() {
            let (origins, rest): (Vec<usize>, Vec<Row>) =
                eliminator.finish().rows.into_iter().map(|survivor| (survivor.slot, survivor.row)).unzip();
            let mut program = Program {
                rows: rest,
                eliminated: Vec::new(),
                exact: None,
                point: vec![Rational::ZERO; columns],
                budget,
            };
            let Some(conflict) = program.find_point()? else { return Ok(None) };
            slots.extend(conflict.into_iter().map(|position| origins[position]));
        }
        suspects = eliminator.sources(slots.into_iter());
        // The traced rows have no point, but may be more than are needed. Three tests, from cheap to dear, can show
        // that they are minimal. Failing those, the simplex picks a minimal set from among them.
        let members = || suspects.iter().map(|&at| &rows[at]);
        if is_one_piece(members(), columns)
            || proof::cancel_together(members(), columns).is_some_and(|sum| sum.is_contradiction() && sum.minimal)
        {
            return Ok(Some(suspects));
        }
        if suspects.len() > LONG_CONFLICT && is_one_dependency(&suspects, rows, budget) {
            return Ok(Some(suspects));
        }
    }
    let conflict = Simplex::new(suspects.iter().map(|&at| &rows[at])).check(budget)?;
    Ok(conflict.map(|positions| positions.into_iter().map(|position| suspects[position]).collect()))
}

/// Whether the rows at `conflict`, which have no point, are known to cancel in only one way, which needs them all.
fn is_one_dependency(conflict: &[usize], rows: &[Row], budget: &Budget) -> bool {
    let vector = |&at: &usize| rows[at].entries.iter().map(|(column, value)| (*column, Rational::from(value.clone())));
    let Some((last, others)) = conflict.split_last() else { return false };
    let multipliers = combination(others.iter().map(vector), vector(last), budget);
    multipliers.is_ok_and(|multipliers| !multipliers.iter().any(Rational::is_zero))
}

/// Whether `rows` are joined in one piece by columns that exactly two of them mention. Such a column
/// cancels only if both its rows take part, so a conflict among the rows needs them all.
fn is_one_piece<'a>(rows: impl ExactSizeIterator<Item = &'a Row> + Clone, columns: usize) -> bool {
    let mut mentions = vec![0u32; columns];
    rows.clone().flat_map(Row::columns).for_each(|column| mentions[column as usize] += 1);
    let mut pieces = Partition::new(rows.len());
    let mut first_row = vec![None; columns];
    let mut joins = 0;
    for (at, row) in rows.clone().enumerate() {
        for column in row.columns().filter(|&column| mentions[column as usize] == 2) {
            joins += usize::from(pieces.join(at, *first_row[column as usize].get_or_insert(at)));
        }
    }
    joins + 1 == rows.len()
}
