//! Running an operation without the GIL, in a way that Ctrl-C can stop.
//!
//! Python runs signal handlers on its main thread only, and only when asked. Most work polls its budget, so it
//! stays on the calling thread and asks from there. Z3 and work that is spread over threads may not come back to
//! ask, so they move to a [worker](crate::workers) while the caller waits and asks.

use std::panic::resume_unwind;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use pacti::{Error, Options, Theory};
use pyo3::prelude::*;

use crate::arguments::Settings;
use crate::errors::{guard, raise};
use crate::workers::Workers;

/// How long a signal may wait.
const PATIENCE: Duration = Duration::from_millis(50);

/// Watches for a signal handler that raises, during one operation.
struct SignalWatch {
    caller: ThreadId,
    start: Instant,
    /// When to ask next, in multiples of `PATIENCE` from the start.
    due: AtomicU64,
    raised: OnceLock<PyErr>,
}

impl SignalWatch {
    fn is_interrupted(&self) -> bool {
        // Asking takes the GIL, so it is done once in each period, and only by the thread that Python called from.
        let now = self.start.elapsed().as_millis() as u64 / PATIENCE.as_millis() as u64;
        if now >= self.due.load(Relaxed) && thread::current().id() == self.caller {
            self.due.store(now + 1, Relaxed);
            if let Some(Err(raised)) = Python::try_attach(|py| py.check_signals()) {
                let _ = self.raised.set(raised);
            }
        }
        self.raised.get().is_some()
    }
}

/// Runs `work` without the GIL. `theory` is the richest theory of its operands, or none if that is not yet known.
pub(crate) fn run<T: Send + 'static>(
    py: Python,
    settings: Option<Settings>,
    theory: Option<Theory>,
    work: impl FnOnce(&Options) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let Settings { options, budget, theory: forced, .. } = settings.unwrap_or_default();
    let needs_worker = theory.is_none_or(|theory| forced.unwrap_or(theory) == Theory::Smt);
    let workers = needs_worker.then(|| Workers::current(py));
    let caller = thread::current().id();
    let watch = Arc::new(SignalWatch { caller, start: Instant::now(), due: 1.into(), raised: OnceLock::new() });
    let polled = Arc::clone(&watch);
    let options = options.with_budget(budget.with_cancel(move || polled.is_interrupted()));
    let finish = || match workers {
        Some(workers) => wait_for(&workers.start(move || work(&options)), &watch),
        None => work(&options),
    };
    let result = guard(|| Ok(py.detach(finish)));
    // An interrupted operation ends as undecided, but the caller must get the handler's exception.
    match watch.raised.get() {
        Some(raised) => Err(raised.clone_ref(py)),
        None => result?.map_err(raise),
    }
}

fn wait_for<T>(result: &Receiver<thread::Result<T>>, watch: &SignalWatch) -> T {
    loop {
        match result.recv_timeout(PATIENCE) {
            Ok(result) => return result.unwrap_or_else(|panic| resume_unwind(panic)),
            Err(RecvTimeoutError::Timeout) => drop(watch.is_interrupted()),
            Err(RecvTimeoutError::Disconnected) => unreachable!("every job sends its result"),
        }
    }
}

/// Panics in an operation, so that the tests can see what Python gets.
#[cfg(debug_assertions)]
#[pyfunction]
pub(crate) fn panic(py: Python, apart: bool) -> PyResult<()> {
    run(py, None, (!apart).then_some(Theory::Poly), |_| panic!("as asked"))
}
