//! Composing the parts that share no wire on separate threads.
//!
//! How a netlist is split depends on the netlist alone, so the result is the same on any number of threads.

use std::ops::Range;

use pacti_core::{Budget, Cited, Derived, Failure, InterfaceError, Operand, Theory, Var};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Netlist;

/// With fewer parts than this, waking threads costs more than it saves.
pub(super) const FEWEST_PARTS: usize = 200;

impl<T: Theory> Netlist<T> {
    pub(super) fn compose_apart(&self, outputs: &[Var], budget: &Budget) -> Result<Derived<T>, Failure> {
        let starts = std::iter::once(&0).chain(&self.component_ends);
        let mut pieces: Vec<(Range<usize>, Vec<Var>)> =
            starts.zip(&self.component_ends).map(|(&start, &end)| (start..end, Vec::new())).collect();
        let mut drivers = FxHashMap::default();
        for (piece, (range, _)) in pieces.iter().enumerate() {
            drivers
                .extend(self.contracts[range.clone()].iter().flat_map(|part| part.outputs()).map(|wire| (wire, piece)));
        }
        for wire in outputs {
            let piece = drivers.get(wire).ok_or_else(|| InterfaceError::NotDriven(wire.clone()))?;
            pieces[*piece].1.push(wire.clone());
        }
        let results = pieces.into_par_iter().map(|(range, outputs)| {
            match self.assembly(&self.contracts[range.clone()]).compose_onto(&outputs, budget) {
                Ok(derived) => Ok((range.start, derived)),
                Err(failure) => Err(shifted(failure, range.start)),
            }
        });
        // Of several failures it is always the first that is returned, and a refusal before what is undecided.
        let mut results: Vec<_> = results.collect();
        results.sort_by_key(|result| matches!(result, Err(Failure::Undecided(_))));
        Ok(Derived::side_by_side(results.into_iter().collect::<Result<_, _>>()?, outputs)?)
    }
}

/// A failure of the parts from `start` on, with each cited by its position in the whole.
fn shifted(mut failure: Failure, start: usize) -> Failure {
    let shift = |operand: &mut Operand| {
        if let Operand::Part(position) = operand {
            *position += start;
        }
    };
    let cite = |term: &mut Cited| shift(&mut term.operand);
    match &mut failure {
        Failure::Unmet(violation) => {
            cite(&mut violation.term);
            violation.closest.iter_mut().for_each(cite);
        }
        Failure::Conflict(conflict) => conflict.terms.iter_mut().for_each(cite),
        Failure::Circular(circle) => circle.steps.iter_mut().for_each(|(term, _)| cite(term)),
        Failure::Interface(InterfaceError::TwoDrivers(_, first, second)) => [first, second].into_iter().for_each(shift),
        _ => {}
    }
    failure
}
