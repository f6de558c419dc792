//! Guesses about a block of inequalities, from one floating-point tableau that all questions share.
//!
//! The guide first finds a point strictly inside every constraint. A vertex that breaks some row, pulled a
//! little towards that point, is strictly inside all the others, so that the signs of its slacks are
//! certain in spite of rounding.

use std::cmp::Ordering;

use pacti_core::{Budget, Undecided};

use super::floats::FloatRows;
use super::row::Row;
use super::tableau::{Descent, Tableau};

/// A larger tableau (in cells) is left to the sparse exact simplex.
const MOST_CELLS: usize = 1 << 25;
/// A support of this many rows or more is enclosed before it is solved exactly.
const LARGE_SUPPORT: usize = 4;

pub(super) enum Start {
    /// There certainly is a point strictly inside every constraint.
    Inside,
    /// These rows seem to leave no room, or no point at all.
    Cramped(Vec<usize>),
    Lost,
}

pub(super) enum Guess {
    /// Certain: a point was found that breaks the row and meets all other constraints.
    NotImplied,
    /// These rows seem to imply it.
    Implied(Vec<usize>),
    Lost,
}

pub(super) struct Guide {
    rows: FloatRows,
    constrains: Vec<bool>,
    centre: Vec<f64>,
    point: Vec<f64>,
    /// With its origin at the centre.
    tableau: Option<Tableau>,
}

impl Guide {
    /// A guide to rows, each with whether it is a constraint; none if floats cannot serve.
    pub(super) fn new<'a>(members: impl Iterator<Item = (&'a Row, bool)> + Clone) -> Option<Self> {
        let rows = FloatRows::new(members.clone().map(|(row, _)| row))?;
        let centre = vec![0.0; rows.columns.len()];
        let constrains = members.map(|(_, constrains)| constrains).collect();
        (rows.len() * centre.len() <= MOST_CELLS).then(|| Self {
            rows,
            constrains,
            point: centre.clone(),
            centre,
            tableau: None,
        })
    }

    fn constraints(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.rows.len()).filter(|&at| self.constrains[at])
    }

    /// Looks for the centre, by raising the least slack until it is positive.
    pub(super) fn start(&mut self, budget: &Budget) -> Result<Start, Undecided> {
        let least = self.constraints().map(|at| self.rows.bounds[at]).fold(f64::INFINITY, f64::min);
        let scale = self.constraints().map(|at| self.rows.bounds[at].abs()).fold(0.0, f64::max);
        let scale = if scale > 0.0 { scale } else { 1.0 };
        if least > 1e-3 * scale {
            return Ok(Start::Inside);
        }
        let (height, width) = (self.rows.len(), self.centre.len());
        let mut tableau = Tableau::new(height + 1, width + 1);
        let raise = (width as u32, 1.0);
        for at in self.constraints() {
            tableau.define(at, self.rows.bounds[at] - least, self.rows.row(at).iter().copied().chain([raise]), true);
        }
        tableau.define(height, -least, std::iter::once(raise), false);
        let (column, step) = match tableau.descend(height, -1e-3 * scale, -scale, budget)? {
            Descent::Below(column, step) => (column, step),
            Descent::Bottom => (0, 0.0),
            Descent::Lost => return Ok(Start::Lost),
        };
        (0..width).for_each(|at| self.centre[at] = tableau.coordinate(at, column, step));
        if self.constraints().all(|at| self.rows.sign(at, &self.centre) == Ordering::Greater) {
            return Ok(Start::Inside);
        }
        Ok(Start::Cramped(tableau.support(height)))
    }

    /// Takes the question that is cheapest now: one whose row the present vertex lies on, if any.
    pub(super) fn next_question(&self, questions: &mut Vec<usize>) -> Option<usize> {
        let tight = self.tableau.as_ref().and_then(|tableau| questions.iter().rposition(|&at| tableau.is_tight(at)));
        tight.map(|position| questions.remove(position)).or_else(|| questions.pop())
    }

    /// Stops treating a row as a constraint.
    pub(super) fn release(&mut self, at: usize) {
        self.constrains[at] = false;
        if let Some(tableau) = &mut self.tableau {
            tableau.guard(at, false);
        }
    }

    fn tableau(&mut self) -> &mut Tableau {
        self.tableau.get_or_insert_with(|| {
            let mut tableau = Tableau::new(self.rows.len(), self.centre.len());
            for (at, &constrains) in self.constrains.iter().enumerate() {
                tableau.define(at, self.rows.slack(at, &self.centre).0, self.rows.row(at).iter().copied(), constrains);
            }
            tableau
        })
    }

    /// Whether the other constraints imply a row.
    pub(super) fn guess(&mut self, at: usize, budget: &Budget) -> Result<Guess, Undecided> {
        budget.check()?;
        if self.rows.sign(at, &self.centre) == Ordering::Less {
            return Ok(Guess::NotImplied);
        }
        let (slack, size) = self.rows.slack(at, &self.centre);
        let reach = slack.max(1e-3 * size).max(1e-9);
        let constrains = self.constrains[at];
        let tableau = self.tableau();
        tableau.guard(at, false);
        let descent = tableau.descend(at, -1e-8 * reach, -reach, budget)?;
        tableau.guard(at, constrains);
        let (column, step) = match descent {
            Descent::Below(column, step) => (column, step),
            Descent::Bottom => return Ok(Guess::Implied(tableau.support(at))),
            Descent::Lost => {
                self.tableau = None;
                return Ok(Guess::Lost);
            }
        };
        let Some(tableau) = &self.tableau else { return Ok(Guess::Lost) };
        // Halfway between where the way from the centre crosses the row, and where it ends.
        let share = 0.5 + 0.5 * slack.max(0.0) / (slack.max(0.0) - tableau.value(at, column, step));
        for (coordinate, (point, centre)) in self.point.iter_mut().zip(&self.centre).enumerate() {
            *point = centre + share * tableau.coordinate(coordinate, column, step);
        }
        let is_inside = |other| other == at || self.rows.sign(other, &self.point) == Ordering::Greater;
        if self.rows.sign(at, &self.point) == Ordering::Less && self.constraints().all(is_inside) {
            return Ok(Guess::NotImplied);
        }
        self.tableau = None;
        Ok(Guess::Lost)
    }

    /// Whether a large `support` certainly implies a row, with room to spare.
    pub(super) fn encloses(&self, at: usize, support: &[usize]) -> bool {
        let is_dense = || {
            support.iter().all(|&other| self.rows.row(other).len() > 1)
                || support.iter().filter(|&&other| self.rows.row(other).len() > 3).count() > 2
        };
        support.len() >= LARGE_SUPPORT && is_dense() && self.rows.encloses(at, support)
    }

    /// The constraints that seem to meet where the left side of a row that is no constraint is greatest.
    pub(super) fn summit(&mut self, at: usize, budget: &Budget) -> Result<Option<Vec<usize>>, Undecided> {
        let tableau = self.tableau();
        let descent = tableau.descend(at, f64::MIN, 0.0, budget)?;
        Ok(matches!(descent, Descent::Bottom).then(|| tableau.tight().collect()))
    }

    /// The centre, as columns and their values.
    pub(super) fn centre(&self) -> impl Iterator<Item = (super::Column, f64)> {
        self.rows.columns.iter().copied().zip(self.centre.iter().copied())
    }
}
