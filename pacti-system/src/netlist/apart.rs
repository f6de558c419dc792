//! Composing the parts that share no wire on separate threads.
//!
//! How a netlist is split depends on the netlist alone, so the result is the same on any number of threads.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use pacti_core::{Assembly, Budget, Cited, Derived, Failure, InterfaceError, Operand, Theory, Var};
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use rustc_hash::FxHashMap;

use super::Netlist;

/// With fewer parts than this, waking threads costs more than it saves.
const FEWEST_PARTS: usize = 200;

/// A run of parts that shares no wire with the others, and the outputs that it drives.
struct Piece {
    parts: Range<usize>,
    outputs: Vec<Var>,
}

impl<T: Theory> Netlist<T> {
    fn pieces(&self, outputs: &[Var]) -> Result<Vec<Piece>, InterfaceError> {
        let mut pieces = Vec::with_capacity(self.component_ends.len());
        let mut piece_driving = FxHashMap::default();
        let mut start = 0;
        for &end in &self.component_ends {
            for wire in self.contracts[start..end].iter().flat_map(|part| part.outputs()) {
                piece_driving.insert(wire, pieces.len());
            }
            pieces.push(Piece { parts: start..end, outputs: Vec::new() });
            start = end;
        }
        for wire in outputs {
            let &piece = piece_driving.get(wire).ok_or_else(|| InterfaceError::NotDriven(wire.clone()))?;
            pieces[piece].outputs.push(wire.clone());
        }
        Ok(pieces)
    }

    /// What `derive` makes of the parts and `outputs`. A large netlist gives it each group of parts on its own.
    pub(super) fn derive_apart(
        &self,
        outputs: &[Var],
        budget: &Budget,
        derive: impl Fn(&Assembly<T>, &[Var]) -> Result<Derived<T>, Failure> + Send + Sync,
    ) -> Result<Derived<T>, Failure> {
        if self.parts.len() < FEWEST_PARTS || self.component_ends.len() <= 1 {
            return derive(&self.assembly(&self.contracts), outputs);
        }
        let mut results = map_on_threads(self.pieces(outputs)?, |piece| {
            let start = piece.parts.start;
            let assembly = self.assembly(&self.contracts[piece.parts]);
            // The caller's budget is enforced on its own thread only.
            match budget.enforce(|| derive(&assembly, &piece.outputs))? {
                Ok(derived) => Ok((start, derived)),
                Err(failure) => Err(shifted(failure, start)),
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
