//! Running an operation without the GIL, in a way that Ctrl-C can stop.
//!
//! Python runs signal handlers on its main thread only, and only when asked. Most work polls its budget, so it
//! stays on the calling thread and asks from there. Z3 and work that is spread over threads may not come back to
//! ask, so they move to a [worker](crate::workers) while the caller waits and asks.

use std::panic::resume_unwind;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, OnceLock};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use pacti::{Budget, Error, Options, Theory};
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
    /// A watch for this thread, and `budget` so that it ends when a handler raises.
    fn over(budget: Budget) -> (Arc<Self>, Budget) {
        let caller = thread::current().id();
        let watch = Arc::new(Self { caller, start: Instant::now(), due: 1.into(), raised: OnceLock::new() });
        let polled = Arc::clone(&watch);
        (watch, budget.with_cancel(move || polled.is_interrupted()))
    }

    /// Runs `finish` without the GIL.
    fn outcome<T: Send>(&self, py: Python, finish: impl FnOnce() -> Result<T, Error> + Send) -> PyResult<T> {
        let result = guard(|| Ok(py.detach(finish)));
        // An interrupted operation ends as undecided, but the caller must get the handler's exception.
        match self.raised.get() {
            Some(raised) => Err(raised.clone_ref(py)),
            None => result?.map_err(raise),
        }
    }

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
    let (watch, budget) = SignalWatch::over(budget);
    let options = options.with_budget(budget);
    watch.outcome(py, || match workers {
        Some(workers) => wait_for(&workers.start(move || work(&options)), &watch),
        None => work(&options),
    })
}

type Errand = Box<dyn FnOnce() + Send>;

/// The thread that Python called from, as a worker sees it.
pub(crate) struct Caller {
    errands: Sender<Errand>,
    watch: Arc<SignalWatch>,
    workers: Arc<Workers>,
}

impl Caller {
    /// Has that thread run `errand`, since only there do Ctrl-C, a debugger and thread-local state reach a user's code.
    /// None if it raises, or anything has before. The operation is then cancelled, and ends with that exception.
    pub(crate) fn ask<R: Send + 'static>(
        &self,
        errand: impl FnOnce(Python) -> PyResult<R> + Send + 'static,
    ) -> Option<R> {
        if self.watch.raised.get().is_some() {
            return None;
        }
        let (done, result) = mpsc::channel();
        let errand = move || drop(done.send(Python::attach(errand)));
        let answer = self.workers.while_idle(|| {
            // Where the system had no thread to give, the caller is the worker.
            if thread::current().id() == self.watch.caller {
                errand();
            } else {
                drop(self.errands.send(Box::new(errand)));
            }
            result.recv()
        });
        answer.ok()?.map_err(|raised| self.watch.raised.set(raised)).ok()
    }
}

/// As [`run`], for `work` that calls back into Python.
pub(crate) fn run_with_caller<T: Send + 'static>(
    py: Python,
    settings: Option<Settings>,
    work: impl FnOnce(&Options, &Caller) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let Settings { options, budget, .. } = settings.unwrap_or_default();
    let workers = Workers::current(py);
    let (watch, budget) = SignalWatch::over(budget);
    let options = options.with_budget(budget);
    watch.outcome(py, || {
        let (errands, asked) = mpsc::channel();
        let caller = Caller { errands, watch: Arc::clone(&watch), workers: Arc::clone(&workers) };
        let result = workers.start(move || work(&options, &caller));
        // The work drops its end of the channel when it is done.
        loop {
            match asked.recv_timeout(PATIENCE) {
                Ok(errand) => errand(),
                Err(RecvTimeoutError::Timeout) => drop(watch.is_interrupted()),
                Err(RecvTimeoutError::Disconnected) => return wait_for(&result, &watch),
            }
        }
    })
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
