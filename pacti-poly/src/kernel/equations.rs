//! Equations in triangular form, for substituting their columns away.

use pacti_core::Rational;

use super::row::{Column, Row};

const UNSOLVED: u32 = u32::MAX;

/// Each equation is solved for a column that no later one mentions.
pub(super) struct Equations {
    solved: Vec<(Column, Row)>,
    /// For each column, the position of the equation that is solved for it.
    positions: Vec<u32>,
}

impl Equations {
    pub(super) fn new(columns: usize) -> Self {
        Self { solved: Vec::new(), positions: vec![UNSOLVED; columns] }
    }

    /// `row` with every solved column substituted away.
    pub(super) fn apply(&self, row: &Row) -> Row {
        // Substituting an equation brings in only columns that later ones solve, so taking the earliest each time
        // uses each equation once at most. `UNSOLVED` is past the end of the list.
        let earliest = |row: &Row| {
            let position = row.columns().map(|column| self.positions[column as usize]).min()?;
            self.solved.get(position as usize)
        };
        let Some((column, equation)) = earliest(row) else { return row.clone() };
        let mut row = row.cancel(equation, *column);
        while let Some((column, equation)) = earliest(&row) {
            row = row.cancel(equation, *column);
        }
        row
    }

    pub(super) fn solves(&self, column: Column) -> bool {
        self.positions[column as usize] != UNSOLVED
    }

    /// Gives the solved columns, which are zero in `point`, the values that meet the equations.
    pub(super) fn complete(&self, point: &mut [Rational]) {
        for (column, row) in self.solved.iter().rev() {
            point[*column as usize] = row.get(*column).map_or(Rational::ZERO, |entry| &row.slack(point) / entry);
        }
    }

    /// Adds `equation`, solved for the column of least `cost`, if any has one. Otherwise it returns what
    /// is left of the equation after substitution.
    pub(super) fn add(&mut self, equation: &Row, cost: impl Fn(Column) -> Option<u32>) -> Option<Row> {
        let row = self.apply(equation);
        let costs = row.entries.iter().filter_map(|(column, value)| Some(((cost(*column)?, value.bits()), *column)));
        let Some((_, column)) = costs.min() else { return Some(row) };
        self.positions[column as usize] = self.solved.len() as u32;
        self.solved.push((column, row));
        None
    }
}
