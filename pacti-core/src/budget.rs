//! Limits on the time and the work that an operation may spend.

use std::cell::RefCell;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Why an operation stopped short of an answer. It never means yes or no.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Undecided {
    /// The budget's time ran out.
    #[error("the time limit was reached")]
    Timeout,
    /// The budget was cancelled.
    #[error("the operation was cancelled")]
    Cancelled,
    /// A work limit was reached.
    #[error("the work limit of {limit} {unit} was reached")]
    Limit {
        /// What was counted, such as "rows in a projection".
        unit: &'static str,
        /// How many were allowed.
        limit: usize,
    },
    /// A solver gave up, or a "no" would rest on an inexact projection.
    #[error("{0}")]
    Unknown(String),
    /// The search for a proof over time ended with neither a proof nor a failing run.
    #[error("{}: {cause}", unproved(*safe_steps))]
    #[non_exhaustive]
    Unproved {
        /// How many steps, from step 0, no run fails in.
        safe_steps: usize,
        /// What ended the search.
        cause: Box<Undecided>,
    },
}

fn unproved(safe_steps: usize) -> String {
    match safe_steps {
        0 => "neither a proof nor a failing run was found".to_owned(),
        _ => format!("no run fails before step {safe_steps}, but nothing is known of the steps from there on"),
    }
}

impl Undecided {
    /// This as the end of a search that found no failure in so many steps. Cancellation stays what it is.
    ///
    /// For Pacti's own crates. It is not part of the stable interface.
    #[doc(hidden)]
    pub fn after(self, safe_steps: usize) -> Self {
        match self {
            Self::Cancelled | Self::Unproved { .. } => self,
            cause => Self::Unproved { safe_steps, cause: cause.into() },
        }
    }
}

/// How much an operation may spend. The default has no time limit, and work limits far above real use.
#[derive(Clone)]
pub struct Budget {
    deadline: Option<Instant>,
    cancelled: Option<Arc<dyn Fn() -> bool + Send + Sync>>,
    max_rows: usize,
    max_choices: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self { deadline: None, cancelled: None, max_rows: 20_000, max_choices: 10_000 }
    }
}

impl Budget {
    /// Stops work once `timeout` has passed, counted from now.
    #[must_use]
    pub fn with_timeout(self, timeout: Duration) -> Self {
        Self { deadline: Instant::now().checked_add(timeout), ..self }
    }

    /// Stops work once `cancelled` returns true. It is called often, so it must be cheap.
    #[must_use]
    pub fn with_cancel(self, cancelled: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self { cancelled: Some(Arc::new(cancelled)), ..self }
    }

    /// Limits the rows that a projection may add to those that it starts with.
    #[must_use]
    pub fn with_max_rows(self, max_rows: usize) -> Self {
        Self { max_rows, ..self }
    }

    /// Limits the alternatives that one search may try.
    #[must_use]
    pub fn with_max_choices(self, max_choices: usize) -> Self {
        Self { max_choices, ..self }
    }

    /// The limit on rows that a projection may add.
    pub fn max_rows(&self) -> usize {
        self.max_rows
    }

    /// The limit on alternatives that one search may try.
    pub fn max_choices(&self) -> usize {
        self.max_choices
    }

    /// Whether it can be cancelled, so that work which cannot poll it needs watching.
    pub fn is_cancellable(&self) -> bool {
        self.cancelled.is_some()
    }

    /// The time that is left, if there is a time limit.
    pub fn remaining(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Fails if work must stop. Every loop that can run long calls this.
    #[inline]
    pub fn check(&self) -> Result<(), Undecided> {
        if self.cancelled.as_ref().is_some_and(|cancelled| cancelled()) {
            return Err(Undecided::Cancelled);
        }
        match self.deadline {
            Some(deadline) if Instant::now() >= deadline => Err(Undecided::Timeout),
            _ => Ok(()),
        }
    }

    /// Runs `work`, and stops it even within arithmetic on very long numbers, which has no budget to check.
    ///
    /// That arithmetic stops by unwinding to here, so whatever `work` was changing may be left half done. It
    /// covers this thread only, and does not stop in a program that is built to abort on a panic.
    ///
    /// For Pacti's own crates. It is not part of the stable interface.
    #[doc(hidden)]
    pub fn enforce<R>(&self, work: impl FnOnce() -> R) -> Result<R, Undecided> {
        if !cfg!(panic = "unwind") || (self.deadline.is_none() && self.cancelled.is_none()) {
            return Ok(work());
        }
        let outer = ENFORCED.replace(Some(self.clone()));
        let result = catch_unwind(AssertUnwindSafe(work));
        ENFORCED.set(outer);
        result.map_err(|payload| match payload.downcast::<Spent>() {
            Ok(spent) => spent.0,
            Err(panic) => resume_unwind(panic),
        })
    }

    /// Leaves for the innermost [`enforce`](Self::enforce) on this thread, if there is one and its budget is spent.
    /// It is for arithmetic that can run long, and that has no way to return an error.
    ///
    /// For Pacti's own crates. It is not part of the stable interface.
    #[doc(hidden)]
    pub fn stop_if_spent() {
        // The test for cancellation is the user's code, which may start another operation, so nothing stays borrowed.
        let budget = ENFORCED.with_borrow(Clone::clone);
        if let Some(Err(reason)) = budget.map(|budget| budget.check()) {
            resume_unwind(Box::new(Spent(reason)));
        }
    }
}

thread_local! {
    /// The budget of the innermost [`Budget::enforce`] on this thread.
    static ENFORCED: RefCell<Option<Budget>> = const { RefCell::new(None) };
}

/// What unwinds to [`Budget::enforce`].
struct Spent(Undecided);

impl fmt::Debug for Budget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Budget")
            .field("deadline", &self.deadline)
            .field("max_rows", &self.max_rows)
            .field("max_choices", &self.max_choices)
            .finish_non_exhaustive()
    }
}
