//! Composing the parts that share no wire on separate threads.
//!
//! How a netlist is split depends on the netlist alone, so the result is the same on any number of threads.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use pacti_core::{Budget, Cited, Derived, Failure, InterfaceError, Operand, Theory, Var};
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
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
        let mut results = map_on_threads(pieces, |(range, outputs)| {
            // The caller's budget is enforced on its own thread only.
            let composed =
                budget.enforce(|| self.assembly(&self.contracts[range.clone()]).compose_onto(&outputs, budget));
            match composed? {
                Ok(derived) => Ok((range.start, derived)),
                Err(failure) => Err(shifted(failure, range.start)),
            }
        });
        // Of several failures it is always the first that is returned, and a refusal before what is undecided.
        results.sort_by_key(|result| matches!(result, Err(Failure::Undecided(_))));
        Ok(Derived::side_by_side(results.into_iter().collect::<Result<_, _>>()?, outputs)?)
    }
}

/// The threads that a process can use. A fork inherits its parent's pool without the threads, and would wait for ever.
#[derive(Clone)]
enum Threads {
    /// Rayon's current pool, which the program may have configured.
    Current,
    /// A pool that a forked process made for itself.
    Own(Arc<ThreadPool>),
    /// The system had no threads to give.
    None,
}

impl Threads {
    fn of_this_process() -> Self {
        /// The last process that asked, and its threads.
        static KNOWN: Mutex<Option<(u32, Threads)>> = Mutex::new(None);
        if rayon::current_thread_index().is_some() {
            return Self::Current;
        }
        let process = std::process::id();
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        let threads = match &*known {
            Some((owner, threads)) if *owner == process => return threads.clone(),
            Some(_) => ThreadPoolBuilder::new().build().map_or(Self::None, |pool| Self::Own(Arc::new(pool))),
            None => Self::Current,
        };
        // Dropping the parent's pool would try to wake threads that are not there.
        std::mem::forget(known.replace((process, threads.clone())));
        threads
    }
}

/// The result of `work` for each item, in their order.
fn map_on_threads<I: Send, R: Send>(items: Vec<I>, work: impl Fn(I) -> R + Send + Sync) -> Vec<R> {
    match Threads::of_this_process() {
        Threads::Current => items.into_par_iter().map(work).collect(),
        Threads::Own(pool) => pool.install(|| items.into_par_iter().map(work).collect()),
        Threads::None => items.into_iter().map(work).collect(),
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
