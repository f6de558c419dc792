//! The threads that run whatever may use Z3 or rayon, and what a fork does to them.
//!
//! A child process has only the thread that forked, so a lock that another thread held stays locked for ever. Z3 takes
//! global locks while it works, and while a thread's context is freed. So a fork waits until no worker is busy, and
//! workers never end. That also saves making a new context for each of Python's threads.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::{mem, process, thread};

use pyo3::prelude::*;

/// As much as a main thread has.
const STACK: usize = 8 << 20;

type Job = Box<dyn FnOnce() + Send>;

/// The workers of one process.
pub(crate) struct Workers {
    process: u32,
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    /// The queue of each worker that has no job.
    idle: Vec<Sender<Job>>,
    busy: usize,
    /// How many threads are about to fork. No job starts until they have.
    forking: usize,
}

impl Workers {
    /// Those of this process. It takes the GIL, as a fork does, so that no child finds `CURRENT` locked.
    pub(crate) fn current(_: Python) -> Arc<Self> {
        static CURRENT: Mutex<Option<Arc<Workers>>> = Mutex::new(None);
        let process = process::id();
        let mut current = lock(&CURRENT);
        // Dropping the parent's would take locks that it may have held at the fork.
        mem::forget(current.take_if(|workers| workers.process != process));
        let new = || Arc::new(Self { process, state: Mutex::default(), changed: Condvar::new() });
        Arc::clone(current.get_or_insert_with(new))
    }

    /// Starts `work` on a worker, and returns where its result or its panic will arrive. Call it without the GIL.
    pub(crate) fn start<T: Send + 'static>(
        self: Arc<Self>,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Receiver<thread::Result<T>> {
        let queue = self.engage().unwrap_or_else(new_worker);
        let own_queue = queue.clone();
        let (done, result) = mpsc::channel();
        let caller = thread::current().id();
        let job = move || {
            let outcome = catch_unwind(AssertUnwindSafe(work));
            // Under one lock, so that the caller's next job finds this worker, and a fork finds the result sent.
            let mut state = lock(&self.state);
            drop(done.send(outcome));
            if thread::current().id() != caller {
                state.idle.push(own_queue);
            }
            state.busy -= 1;
            self.changed.notify_all();
        };
        // Where the system has no thread to give, the caller does the work.
        if let Err(refused) = queue.send(Box::new(job)) {
            refused.0();
        }
        result
    }

    /// Runs `wait`, in which a job holds no lock, without counting the job as busy. What it waits for may fork.
    pub(crate) fn while_idle<T>(&self, wait: impl FnOnce() -> T) -> T {
        lock(&self.state).busy -= 1;
        self.changed.notify_all();
        let result = wait();
        self.wait_until(|state| state.forking == 0).busy += 1;
        result
    }

    /// Counts one more job as running, and takes an idle worker for it if there is one.
    fn engage(&self) -> Option<Sender<Job>> {
        let mut state = self.wait_until(|state| state.forking == 0);
        state.busy += 1;
        state.idle.pop()
    }

    fn wait_until(&self, is_ready: impl Fn(&State) -> bool) -> MutexGuard<'_, State> {
        self.changed.wait_while(lock(&self.state), |state| !is_ready(state)).unwrap_or_else(PoisonError::into_inner)
    }
}

fn new_worker() -> Sender<Job> {
    let (queue, jobs) = mpsc::channel::<Job>();
    let _ = thread::Builder::new().stack_size(STACK).spawn(move || jobs.into_iter().for_each(|job| job()));
    queue
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Waits until no worker is busy, and lets none start before `after_fork`. Python calls it when it is about to fork.
#[pyfunction]
pub(crate) fn before_fork(py: Python) {
    let workers = Workers::current(py);
    py.detach(|| {
        lock(&workers.state).forking += 1;
        drop(workers.wait_until(|state| state.busy == 0));
    });
}

/// Lets the parent's workers go on. The child gets workers of its own.
#[pyfunction]
pub(crate) fn after_fork(py: Python) {
    let workers = Workers::current(py);
    let mut state = lock(&workers.state);
    // The package may have been imported between the two halves of another thread's fork.
    state.forking = state.forking.saturating_sub(1);
    workers.changed.notify_all();
}
