//! Running an operation without the GIL, in a way that Ctrl-C can stop.
//!
//! Python runs signal handlers on its main thread only, and only when asked. Most work polls its budget, so it
//! stays on the calling thread and asks from there. Z3 and work that is spread over threads may not come back to
//! ask, so they move to a thread of their own while the main one waits and asks.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use pacti::{Error, Options, Theory};
use pyo3::prelude::*;

use crate::arguments::Settings;
use crate::errors::{guard, raise};

/// How long a signal may wait.
const PATIENCE: Duration = Duration::from_millis(50);
/// As much as a main thread has.
const STACK: usize = 8 << 20;

/// Watches for a signal handler that raises, during one operation.
struct Watch {
    caller: ThreadId,
    start: Instant,
    /// When to ask next, in multiples of `PATIENCE` from the start.
    due: AtomicU64,
    raised: OnceLock<PyErr>,
}

impl Watch {
    fn is_interrupted(&self) -> bool {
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

/// Runs `work` on contracts of which the richest is in `theory`. That is none where it is not yet known.
pub(crate) fn run<T: Send + 'static>(
    py: Python,
    settings: Option<Settings>,
    theory: Option<Theory>,
    work: impl FnOnce(&Options) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let Settings { options, budget, theory: forced, .. } = settings.unwrap_or_default();
    let apart = theory.is_none_or(|theory| forced.unwrap_or(theory) == Theory::Smt) && is_main_thread(py)?;
    let caller = thread::current().id();
    let watch = Arc::new(Watch { caller, start: Instant::now(), due: 1.into(), raised: OnceLock::new() });
    let polled = Arc::clone(&watch);
    let options = options.with_budget(budget.with_cancel(move || polled.is_interrupted()));
    let result =
        guard(|| Ok(py.detach(|| if apart { wait_for(move || work(&options), &watch) } else { work(&options) })));
    match watch.raised.get() {
        Some(raised) => Err(raised.clone_ref(py)),
        None => result?.map_err(raise),
    }
}

fn is_main_thread(py: Python) -> PyResult<bool> {
    let threading = py.import("threading")?;
    Ok(threading.call_method0("current_thread")?.is(threading.call_method0("main_thread")?))
}

type Job = Box<dyn FnOnce() + Send>;

fn wait_for<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static, watch: &Watch) -> T {
    let (done, result) = mpsc::channel();
    submit(Box::new(move || drop(done.send(catch_unwind(AssertUnwindSafe(work))))));
    loop {
        match result.recv_timeout(PATIENCE) {
            Ok(result) => return result.unwrap_or_else(|panic| resume_unwind(panic)),
            Err(RecvTimeoutError::Timeout) => drop(watch.is_interrupted()),
            Err(RecvTimeoutError::Disconnected) => unreachable!("every job sends its result"),
        }
    }
}

/// Hands `job` to the worker, which lives on because a new thread needs a new Z3 context.
fn submit(job: Job) {
    /// The process that has the worker, since a fork does not inherit it; and its queue.
    static WORKER: Mutex<Option<(u32, Sender<Job>)>> = Mutex::new(None);
    let mut worker = WORKER.lock().unwrap_or_else(PoisonError::into_inner);
    // The parent's queue may have been locked at the fork.
    std::mem::forget(worker.take_if(|(process, _)| *process != std::process::id()));
    let (_, queue) = worker.get_or_insert_with(|| {
        let (queue, jobs) = mpsc::channel::<Job>();
        let _ = thread::Builder::new().stack_size(STACK).spawn(move || jobs.into_iter().for_each(|job| job()));
        (std::process::id(), queue)
    });
    // Where the system has no thread to give, the caller does the work.
    if let Err(refused) = queue.send(job) {
        refused.0();
    }
}

/// Panics in an operation, so that the tests can see what Python gets.
#[cfg(debug_assertions)]
#[pyfunction]
pub(crate) fn panic(py: Python, apart: bool) -> PyResult<()> {
    run(py, None, (!apart).then_some(Theory::Poly), |_| panic!("as asked"))
}
