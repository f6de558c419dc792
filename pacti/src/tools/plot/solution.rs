//! The values of parameters for which a system meets its specification, as a layer of a plot.

use pacti_core::Role;

use super::Plot;
use crate::backend::Draft;
use crate::design::solve::{Coverage, Solution};
use crate::model::Error;

impl Plot {
    /// Adds the values that `solution` proves to pass. Its unknowns can be the axes. Where single values were tried,
    /// those are drawn, and nothing between them.
    pub fn with_solution(self, solution: &Solution) -> Result<Self, Error> {
        let text = solution.found.to_text();
        let mut draft = Draft::new(solution.unknowns().cloned().collect(), Vec::new());
        draft.add(Role::Assumption, &text, solution.found.clone());
        let label = match solution.coverage {
            Coverage::Exact => format!("{} passes", solution.system),
            _ => format!("{} passes, of the values tried", solution.system),
        };
        Ok(self.with_contract(&draft.into_contract()?.named(&label)))
    }
}
