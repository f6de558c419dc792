//! The values of parameters for which a system meets its specification.
//!
//! A value is a *solution* if the check of the system passes with it, and is not vacuous. There are three methods, and
//! the [`Coverage`] of a [`Solution`] says how much its answer claims.
//!
//! | The parameter | Method |
//! |---|---|
//! | Is real, in a static design that a theory of this build can hold with the parameter unknown | The wires are eliminated, which leaves the exact region |
//! | Is whole | Each value is checked, on all processors |
//! | Is any other | Single values are checked, ever closer to each edge |
//!
//! ```
//! use pacti::solve::{Problem, Unknown};
//! use pacti::{Component, Design, Options, System};
//!
//! let sensor = Component::new().inputs(["x"]).outputs(["y"]).param("noise", 0.01).guarantee("|y - x| <= 2*noise");
//! let mut design = Design::new();
//! design.define("sensor", sensor)?;
//! design.define("spec", Component::new().inputs(["x"]).outputs(["y"]).guarantee("|y - x| <= 0.1"))?;
//! design.define("rig", System::new().part("probe", "sensor").refines("spec"))?;
//!
//! let solution = design.system("rig")?.solve(&Problem::new([Unknown::new("noise")]), &Options::default())?;
//! assert_eq!(solution.region.unwrap(), ["0 <= noise <= 0.05"]);
//! # Ok::<(), pacti::Error>(())
//! ```

mod answer;
mod cuts;
mod line;
mod parameter;
mod problem;
mod region;
mod search;
mod solution;
mod subject;
mod threads;
mod wording;

pub use problem::{Problem, Unknown};
pub use solution::{Cause, Coverage, Edge, Solution, Trial};

use super::Netlist;
use crate::model::{Error, Options};

impl Netlist {
    /// The values of some parameters for which the system meets the specification that it `refines`.
    ///
    /// Where edges can only be bracketed, that is done to the [digits](Options::with_digits) of `options`, or to four.
    /// If a limit stops the search, what was found until then is the answer, and it is undecided.
    pub fn solve(&self, problem: &Problem, options: &Options) -> Result<Solution, Error> {
        let subject = subject::Subject::new(self, problem, options)?;
        let findings = search::Search::new(&subject, problem, options).run(options.budget())?;
        answer::solution(&subject, findings)
    }
}
