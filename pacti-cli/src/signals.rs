//! Holding back the signals that would end this process, during a step that must not be cut in two.

#[cfg(not(unix))]
pub(crate) fn deferred<T>(step: impl FnOnce() -> T) -> T {
    step()
}

#[cfg(unix)]
pub(crate) use unix::deferred;

#[cfg(unix)]
mod unix {
    use std::ffi::c_int;
    use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
    use std::sync::{Arc, LazyLock, Mutex, PoisonError};

    use signal_hook::consts::{SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU};
    use signal_hook::{flag, low_level};

    struct Handlers {
        /// Whether a signal ends the process at once, and is not held back.
        acts_at_once: Arc<AtomicBool>,
        /// The last signal that came, or zero.
        pending: Arc<AtomicUsize>,
    }

    static HANDLERS: LazyLock<Mutex<Handlers>> = LazyLock::new(|| {
        let handlers = Handlers { acts_at_once: Arc::new(AtomicBool::new(true)), pending: Arc::default() };
        let handled_elsewhere = ignored_or_caught();
        let ending = [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU];
        for signal in ending.into_iter().filter(|signal| handled_elsewhere & (1 << (signal - 1)) == 0) {
            // Without a handler, the signal still ends this process.
            let _ = flag::register_usize(signal, Arc::clone(&handlers.pending), signal as usize)
                .and_then(|_| flag::register_conditional_default(signal, Arc::clone(&handlers.acts_at_once)));
        }
        Mutex::new(handlers)
    });

    /// A bit for each signal that would not end this process, as under `nohup`. Only Linux tells.
    fn ignored_or_caught() -> u64 {
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let masks = status.lines().filter_map(|line| line.strip_prefix("SigIgn:").or(line.strip_prefix("SigCgt:")));
        masks.filter_map(|mask| u64::from_str_radix(mask.trim(), 16).ok()).fold(0, |all, mask| all | mask)
    }

    /// Runs `step`. A signal that comes meanwhile has its effect afterwards.
    pub(crate) fn deferred<T>(step: impl FnOnce() -> T) -> T {
        let handlers = HANDLERS.lock().unwrap_or_else(PoisonError::into_inner);
        handlers.acts_at_once.store(false, Ordering::SeqCst);
        let result = step();
        handlers.acts_at_once.store(true, Ordering::SeqCst);
        if let signal @ 1.. = handlers.pending.swap(0, Ordering::SeqCst) {
            let _ = low_level::emulate_default_handler(signal as c_int);
        }
        result
    }
}
