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
mod intake;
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

use pacti_core::units::Units;
use pacti_core::{Behaviour, Rational, Value, Var};
pub(crate) use pacti_system::csv::quoted;
#[doc(inline)]
pub use pacti_system::csv::{DecimalMark, SkipReason, Skipped};
use pacti_system::csv::{split_unit, unit_spelt};
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::csv::{CsvFormat, CsvLog};
pub(crate) use intake::converted;
pub(crate) use json::{BreachJson, UnexercisedJson};
pub use reading::Reading;
pub use summary::{Blame, Breach, Event, Finding, Gap, Summary, Unexercised};
pub(crate) use time::{Outlook, timed_system};
pub(crate) use tolerance::is_cut;
pub use watch::Watch;

use crate::design::Item;
use crate::model::{Error, Options};
use plan::{Plan, Wires};

/// A contract or a system, ready to judge logs.
#[derive(Debug, Clone)]
pub struct Monitor {
    subject: Item,
    wires: Wires,
    /// The units that a log may name, if any wire has one.
    units: Option<Units>,
    tolerance: Rational,
    options: Options,
}

impl Monitor {
    /// A monitor for a [`Contract`](crate::Contract), or for a [`Netlist`](crate::Netlist) and its specification.
    pub fn new(subject: impl Into<Item>, options: &Options) -> Result<Self, Error> {
        let subject = subject.into();
        let wires = Wires::of(&subject, options)?;
        let units = intake::units_of(wires.required.iter().chain(&wires.optional));
        Ok(Self { subject, wires, units, tolerance: Rational::ZERO, options: options.clone() })
    }

    /// Lets each comparison be off by `tolerance`, in the units in which its term is cited. One between
    /// integers or modes stays exact, and so does `!=`.
    pub fn with_tolerance(self, tolerance: Rational) -> Result<Self, Error> {
        if tolerance.is_negative() {
            return Err(Error::invalid(format!("a tolerance cannot be negative, and this is {tolerance}")));
        }
        Ok(Self { tolerance, ..self })
    }

    /// The same with the text of a number, or of a quantity. This is for our own crates.
    #[doc(hidden)]
    pub fn with_written_tolerance(self, text: &str) -> Result<Self, Error> {
        let tolerance = tolerance::read(text, self.required().iter().chain(self.optional()))?;
        self.with_tolerance(tolerance)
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

    /// The wires that a log must or may have, by name.
    pub(crate) fn wires_by_name(&self) -> FxHashMap<&str, &Var> {
        self.required().iter().chain(self.optional()).map(|wire| (wire.name(), wire)).collect()
    }

    /// Starts on rows that have these columns. Those that name no variable are ignored.
    ///
    /// The numbers of a variable that has a unit are in that unit, unless its column gives another, as `v [mV]` does.
    pub fn watch(&self, columns: &[impl AsRef<str>]) -> Result<Watch, Error> {
        let headings: Vec<&str> = columns.iter().map(AsRef::as_ref).collect();
        let split = self.names_and_units(&headings);
        let names: Vec<&str> = split.iter().map(|(name, _)| *name).collect();
        let (logged, slots) = self.wires.bind(&names)?;
        let (plan, groups) = Plan::new(&self.subject, logged, &self.tolerance, &self.options)?;
        let units = self.units.clone().unwrap_or_default();
        let mut watch = Watch::new(plan, groups, slots.clone(), units, self.options.budget().clone());
        for ((heading, (_, unit)), slot) in headings.iter().zip(split).zip(slots) {
            let Some((slot, unit)) = slot.zip(unit) else { continue };
            watch
                .set_unit(slot, unit)
                .map_err(|error| error.within(format_args!("the column `{}`", quoted(heading))))?;
        }
        Ok(watch)
    }

    /// Each of `headings` as the name of a wire that has a unit and the unit that it gives, or else as it is.
    fn names_and_units<'h>(&self, headings: &[&'h str]) -> Vec<(&'h str, Option<&'h str>)> {
        let wires = self.wires_by_name();
        let exact: FxHashSet<&str> = headings.iter().copied().collect();
        let with_unit = |heading: &'h str| {
            let units = self.units.as_ref()?;
            let (name, unit) = split_unit(heading, |unit| unit_spelt(unit, units).is_some())?;
            let is_converted = wires.get(name)?.unit().is_some() && !exact.contains(name);
            is_converted.then_some((name, Some(unit).filter(|unit| !matches!(*unit, "" | "-"))))
        };
        headings.iter().map(|&heading| with_unit(heading).unwrap_or((heading, None))).collect()
    }

    /// The value that `reading` gives `wire`, if it is no gap.
    pub(crate) fn value_of(&self, wire: &Var, reading: &Reading) -> Option<Value> {
        if wire.is_plain() {
            return reading.value();
        }
        reading.clone().of_wire(wire, self.units.as_ref().unwrap_or(&Units::default())).value()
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

    /// Judges one behaviour, as a log of one row. The value of a variable that has a unit or modes is in those.
    pub fn check(&self, behaviour: &Behaviour) -> Result<Summary, Error> {
        let wires = self.wires_by_name();
        let reading = |(var, value): (&Var, &Value)| {
            let wire = wires.get(var.name()).copied().unwrap_or(var);
            Ok(Reading::of_value(var, &converted(var, value, wire)?))
        };
        let row = behaviour.iter().map(reading).collect::<Result<Vec<_>, Error>>()?;
        let names: Vec<&str> = behaviour.iter().map(|(var, _)| var.name()).collect();
        let mut watch = self.watch(&names)?;
        watch.push(row)?;
        watch.finish()
    }
}
