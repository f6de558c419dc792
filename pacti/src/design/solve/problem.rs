//! What is asked.

use std::fmt::{self, Display};
use std::num::NonZero;
use std::sync::Arc;

use pacti_core::theory::Sense;

/// A parameter whose values are sought, and the range in which they are.
#[derive(Debug, Clone)]
#[must_use]
pub struct Unknown {
    pub(super) name: String,
    pub(super) low: Option<String>,
    pub(super) high: Option<String>,
    pub(super) is_whole: bool,
}

impl Unknown {
    /// The parameter that [`Design::set`](crate::Design::set) knows by `name`. It is whole if the design uses it as an
    /// index or a count. One that picks an item of a list ranges over the items, unless it is given a range.
    pub fn new(name: &str) -> Self {
        Self { name: name.to_owned(), low: None, high: None, is_whole: false }
    }

    /// Leaves out the values below `low`, which is a number, a quantity or a constant expression. A plain number is in
    /// the unit of the other end, or else in that of the parameter.
    pub fn at_least(self, low: impl Display) -> Self {
        Self { low: Some(low.to_string()), ..self }
    }

    /// Leaves out the values above `high`, likewise.
    pub fn at_most(self, high: impl Display) -> Self {
        Self { high: Some(high.to_string()), ..self }
    }

    /// Allows only whole values, although the design would take others.
    pub fn integer(self) -> Self {
        Self { is_whole: true, ..self }
    }
}

/// Is told how many values have been tried, and how many there are if that is known.
pub(super) type Progress = Arc<dyn Fn(usize, Option<usize>) + Send + Sync>;

/// The unknowns to solve for, and what makes one solution better than another.
#[derive(Clone)]
#[must_use]
pub struct Problem {
    pub(super) unknowns: Vec<Unknown>,
    pub(super) objective: Option<(Sense, String)>,
    pub(super) jobs: Option<NonZero<usize>>,
    pub(super) progress: Option<Progress>,
}

impl Problem {
    /// Asks for all the values of `unknowns` that are solutions.
    pub fn new(unknowns: impl IntoIterator<Item = Unknown>) -> Self {
        Self { unknowns: unknowns.into_iter().collect(), objective: None, jobs: None, progress: None }
    }

    /// Asks for the solution at which `expression` is greatest. That is in terms of the unknowns, the tables, and the
    /// parameters of the system and of its design.
    pub fn maximize(self, expression: &str) -> Self {
        Self { objective: Some((Sense::Maximize, expression.trim().to_owned())), ..self }
    }

    /// Asks for the solution at which `expression` is least.
    pub fn minimize(self, expression: &str) -> Self {
        Self { objective: Some((Sense::Minimize, expression.trim().to_owned())), ..self }
    }

    /// Tries so many values at once, and not one for each processor. The answer does not depend on it.
    pub fn with_jobs(self, jobs: impl Into<Option<NonZero<usize>>>) -> Self {
        Self { jobs: jobs.into(), ..self }
    }

    /// Tells `progress`, from any thread, how many values have been tried and how many there are if that is known.
    /// For Pacti's own fronts.
    #[doc(hidden)]
    pub fn with_progress(self, progress: impl Fn(usize, Option<usize>) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(progress)), ..self }
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Problem")
            .field("unknowns", &self.unknowns)
            .field("objective", &self.objective)
            .finish_non_exhaustive()
    }
}
