//! What goes with a pass over time: its margins, and its warnings.

use pacti_core::{Operand, Role};
use pacti_time::{Proof, Reasoner};

use super::dead_ends::{aside, vacuity, zero_divisors};
use crate::backend::{Attribution, TimedSystem};
use crate::model::Options;
use crate::operations::{Margin, Verdict};

impl Verdict {
    /// Adds the margins and warnings of `operands`, whose parts meet their specification by `proof`. Returns the margin
    /// of each conjunct of the guarantees.
    pub(super) fn survey(
        &mut self,
        operands: &TimedSystem,
        proof: &Proof,
        reasoner: &Reasoner,
        options: &Options,
    ) -> Vec<Option<pacti_time::Margin>> {
        let Some(specification) = operands.specification.as_ref().map(|top| &top.contract) else { return Vec::new() };
        let budget = options.budget();
        if options.implementability() {
            self.remarks.extend(vacuity(operands, proof, reasoner, budget));
        }
        self.remarks.extend(zero_divisors(operands, &[], Some(proof), reasoner, budget));

        let found = aside(budget, |share| Ok(operands.system.margins(specification, proof, reasoner, share)));
        let margin = |(index, found): (usize, Option<pacti_time::Margin>)| {
            let term = operands.cite(&specification.cite(Operand::Specification, Role::Guarantee, index));
            let least = found.clone().filter(|margin| margin.is_least).map(|margin| margin.amount);
            Margin::new(term, least, found.filter(|margin| !margin.is_least).map(|margin| margin.amount))
        };
        let found = found.unwrap_or_default();
        self.margins = found.iter().cloned().enumerate().map(margin).collect();
        found
    }
}
