//! Holding a log of real values against a contract or a system, and saying who is at fault.
//!
//! Rows are judged one at a time and only tallies are kept, so a log may be of any length. Every verdict is
//! exact: floats decide a comparison only when a proved error bound leaves no doubt, and machine
//! integers and then fractions decide the rest.
//!
//! A log may lack inner wires. A row then passes if some values of those would make it pass, and a part is blamed
//! only if no values clear it.
//!
//! If the subject is over time, a row is a step, and the first is step 0. A gap, or a wire that the log lacks, then
//! leaves open the terms that look back to it.
//!
//! ```
//! use pacti::monitor::{Blame, Monitor};
//! use pacti::{Contract, Options};
//!
//! let amp = Contract::parse(&["i"], &["o"], &["|i| <= 2"], &["o = 3*i"])?;
//! let mut watch = Monitor::new(amp, &Options::default())?.watch(&["i", "o"])?;
//! for row in [[0.1, 0.3], [5.0, 0.0], [1.0, 3.5]] {
//!     watch.push(row)?;
//! }
//! let summary = watch.finish()?;
//! let found: Vec<_> = summary.findings.iter().map(|finding| (finding.worst.row, finding.worst.blame)).collect();
//! assert_eq!(found, [(3, Blame::Component), (2, Blame::Environment)]);
//! # Ok::<(), pacti::Error>(())
//! ```

mod blame;
mod claims;
mod csv;
mod diagnosis;
mod enclosure;
mod flat;
mod formula;
mod group;
mod json;
mod plan;
mod probe;
mod questions;
mod reading;
mod summary;
mod time;
mod tolerance;
mod watch;

use std::io::Read;

use pacti_core::{Behaviour, Rational, Var};
pub(crate) use pacti_system::csv::quoted;
#[doc(inline)]
pub use pacti_system::csv::{DecimalMark, SkipReason, Skipped};

pub use self::csv::{CsvFormat, CsvLog};
pub(crate) use json::{BreachJson, UnexercisedJson};
pub use reading::Reading;
pub use summary::{Blame, Breach, Event, Finding, Gap, Summary, Unexercised};
pub(crate) use time::{Outlook, timed_system};
pub use watch::Watch;

use crate::design::Item;
use crate::model::{Error, Options};
use plan::{Plan, Wires};

/// A contract or a system, ready to judge logs.
#[derive(Debug, Clone)]
pub struct Monitor {
    subject: Item,
    wires: Wires,
    tolerance: Rational,
    options: Options,
}

impl Monitor {
    /// A monitor for a [`Contract`](crate::Contract), or for a [`Netlist`](crate::Netlist) and its specification.
    pub fn new(subject: impl Into<Item>, options: &Options) -> Result<Self, Error> {
        let subject = subject.into();
        let wires = Wires::of(&subject, options)?;
        Ok(Self { subject, wires, tolerance: Rational::ZERO, options: options.clone() })
    }

    /// Lets each comparison be off by `tolerance`, in the units in which its term is cited. One between
    /// integers stays exact, and so does `!=`.
    pub fn with_tolerance(self, tolerance: Rational) -> Result<Self, Error> {
        if tolerance.is_negative() {
            return Err(Error::invalid(format!("a tolerance cannot be negative, and this is {tolerance}")));
        }
        Ok(Self { tolerance, ..self })
    }

    /// The variables that a log must have.
    pub fn required(&self) -> &[Var] {
        &self.wires.required
    }

    /// The inner wires of a system. Where a log lacks one, the parts that it joins are judged together;
    /// or if some part looks back, the terms that need it are left open.
    pub fn optional(&self) -> &[Var] {
        &self.wires.optional
    }

    /// Whether the order of the rows matters: some contract looks at earlier steps, or has `delayed` outputs.
    pub fn is_over_time(&self) -> bool {
        Self::takes_steps(&self.subject)
    }

    /// Whether a monitor of `subject` [is over time](Self::is_over_time).
    pub(crate) fn takes_steps(subject: &Item) -> bool {
        plan::timing(subject) != pacti_system::Timing::Static
    }

    /// Starts on rows that have these columns. Those that name no variable are ignored.
    pub fn watch(&self, columns: &[impl AsRef<str>]) -> Result<Watch, Error> {
        let columns: Vec<&str> = columns.iter().map(AsRef::as_ref).collect();
        let (logged, slots) = self.wires.bind(&columns)?;
        let (plan, groups) = Plan::new(&self.subject, logged, &self.tolerance, &self.options)?;
        Ok(Watch::new(plan, groups, slots, self.options.budget().clone()))
    }

    /// Starts on a log in CSV, and reads as far as its header. Messages call it `name`.
    pub fn read_csv<'a>(
        &self,
        input: impl Read + Send + 'a,
        name: &str,
        format: &CsvFormat,
    ) -> Result<CsvLog<'a>, Error> {
        CsvLog::open(self, input, name, format)
    }

    /// Judges one behaviour, as a log of one row.
    pub fn check(&self, behaviour: &Behaviour) -> Result<Summary, Error> {
        let (names, values): (Vec<_>, Vec<_>) =
            behaviour.iter().map(|(var, value)| (var.name(), value.clone())).unzip();
        let mut watch = self.watch(&names)?;
        watch.push(values)?;
        watch.finish()
    }
}
