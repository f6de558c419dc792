//! The last resort of `--timeout`, for a step that does not look at its budget, such as a read from a stalled pipe.

use std::cell::OnceCell;
use std::io;
use std::panic;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

/// How long past its limit a command has to stop by itself, which gives a fuller answer.
const GRACE: Duration = Duration::from_millis(750);
/// How long it may take to say that time is up, since the output may be what has stalled.
const LAST_WORDS: Duration = Duration::from_millis(500);
/// At least what a main thread has.
const STACK: usize = 16 << 20;

thread_local! {
    /// On a thread that is watched, whether it has been given up on.
    static IS_ABANDONED: OnceCell<Arc<Mutex<bool>>> = const { OnceCell::new() };
}

/// Runs `work` on a thread of its own. If that outlasts `limit` it is abandoned: the programs that it started are
/// killed, it writes no more, and `give_up` is called in its place.
pub(crate) fn watch<T: Send + 'static>(
    limit: Duration,
    work: impl FnOnce() -> T + Send + 'static,
    give_up: impl FnOnce() + Send + 'static,
) -> io::Result<Option<T>> {
    let is_abandoned = Arc::new(Mutex::new(false));
    let shared = Arc::clone(&is_abandoned);
    // Nothing is ever sent. The sender is dropped when the work ends, even by a panic, and that wakes the receiver.
    let (running, ended) = mpsc::channel::<()>();
    let worker = thread::Builder::new().stack_size(STACK).spawn(move || {
        let _running = running;
        IS_ABANDONED.with(|own| drop(own.set(shared)));
        work()
    })?;
    if ended.recv_timeout(limit.saturating_add(GRACE)) == Err(RecvTimeoutError::Disconnected) {
        return Ok(Some(worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause))));
    }
    *is_abandoned.lock().unwrap_or_else(PoisonError::into_inner) = true;
    pacti::testing::kill_programs_of(worker.thread().id());

    let (speaking, spoken) = mpsc::channel::<()>();
    thread::Builder::new().spawn(move || {
        let _speaking = speaking;
        give_up();
    })?;
    let _ = spoken.recv_timeout(LAST_WORDS);
    Ok(None)
}

/// Runs `step` unless this thread has been abandoned. It holds the lock meanwhile, so `step` is never left half done.
pub(crate) fn unless_abandoned(step: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    let own = IS_ABANDONED.with(|own| own.get().cloned());
    let is_abandoned = own.as_ref().map(|own| own.lock().unwrap_or_else(PoisonError::into_inner));
    if is_abandoned.as_deref() == Some(&true) { Err(io::ErrorKind::TimedOut.into()) } else { step() }
}

/// Fails if this thread has been abandoned.
pub(crate) fn check() -> io::Result<()> {
    unless_abandoned(|| Ok(()))
}
