//! Checking a whole design, with the results as data.

use pacti_system::{Entry, Library, Part, Place};

use super::{Design, netlist};
use crate::backend::{Attribution, Backend, Operands, Typed, each_in_simplest, needs, theories, within};
use crate::model::{Error, ErrorKind, Explanation, Obligation, Options, Outcome, Remark, Violation};
use crate::operations::{Certificate, Derived, Invariant, Margin, Verdict, compliance, divisors, stuck_input};

/// The checks of a design, in the order in which it is written.
#[derive(Debug, Clone, Default)]
#[must_use]
#[non_exhaustive]
pub struct Report {
    /// One for each contract and system.
    pub checks: Vec<Check>,
}

/// What was found of one contract or system.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Check {
    /// Its name.
    pub name: String,
    /// What the design says that it is.
    pub description: Option<String>,
    /// Where it is defined.
    pub place: Option<Place>,
    /// Whether it is a system, and not a contract.
    pub is_system: bool,
    /// The name of the specification that a system was verified against. One that has none is composed.
    pub refines: Option<String>,
    /// The term that a system does not secure.
    pub violation: Option<Violation>,
    /// Why there is no verdict or composition, or why a contract is inconsistent.
    pub error: Option<Error>,
    /// After a system has passed, the room that is left on each guarantee of its specification.
    pub margins: Vec<Margin>,
    /// Every obligation of a system that has a verdict, as in [`Verdict::compliance`].
    pub compliance: Vec<Obligation>,
    /// After a system over time has passed, what was found to hold for ever.
    pub invariant: Option<Invariant>,
    /// Warnings and notes.
    pub remarks: Vec<Remark>,
    /// Why a system meets its specification, or composes as it does, if [that was asked for](Options::with_explain).
    pub explanation: Option<Explanation>,
    /// The proof of that, if [it was asked for](Options::with_certificate).
    pub certificate: Option<Certificate>,
    strict: bool,
}

impl Report {
    /// This with every warning counted as a failure, or as undecided if it says that something is not known.
    pub fn strict(mut self) -> Self {
        self.checks.iter_mut().for_each(|check| check.strict = true);
        self
    }

    /// How many checks came out so.
    pub fn count(&self, outcome: Outcome) -> usize {
        self.checks.iter().filter(|check| check.outcome() == outcome).count()
    }

    /// Whether every check passed.
    pub fn passed(&self) -> bool {
        self.count(Outcome::Pass) == self.checks.len()
    }
}

impl Check {
    pub(super) fn of(entry: &Entry) -> Self {
        Self {
            name: entry.name().to_owned(),
            description: entry.description().map(str::to_owned),
            place: entry.place().cloned(),
            is_system: entry.is_system(),
            refines: entry.refines().map(str::to_owned),
            violation: None,
            error: None,
            margins: Vec::new(),
            compliance: Vec::new(),
            invariant: None,
            remarks: Vec::new(),
            explanation: None,
            certificate: None,
            strict: false,
        }
    }

    pub(super) fn with_verdict(self, verdict: Verdict) -> Self {
        let Verdict { violation, margins, compliance, invariant, remarks, explanation, certificate } = verdict;
        Self { violation, margins, compliance, invariant, remarks, explanation, certificate, ..self }
    }

    pub(super) fn with_composition(self, whole: Derived) -> Self {
        Self { remarks: whole.remarks, explanation: whole.explanation, certificate: whole.certificate, ..self }
    }

    /// How it came out.
    pub fn outcome(&self) -> Outcome {
        match &self.error {
            Some(Error::Undecided(_)) => Outcome::Undecided,
            Some(_) => Outcome::Fail,
            None if self.violation.is_some() => Outcome::Fail,
            None if self.strict => self.outcome_of_warnings(),
            None => Outcome::Pass,
        }
    }

    /// How it comes out where warnings count. One that only says that something is not known is no failure.
    fn outcome_of_warnings(&self) -> Outcome {
        let mut outcome = Outcome::Pass;
        for warning in self.remarks.iter().filter(|remark| remark.is_warning()) {
            match warning {
                Remark::Unchecked { .. } | Remark::UncheckedDivisor { .. } => outcome = Outcome::Undecided,
                _ => return Outcome::Fail,
            }
        }
        outcome
    }

    /// `contract` or `system`.
    pub fn kind(&self) -> &'static str {
        if self.is_system { "system" } else { "contract" }
    }

    /// What was found, in a few words.
    pub fn summary(&self) -> String {
        let found = match (self.error.as_ref().map(Error::kind), &self.refines) {
            (Some(ErrorKind::Undecided), _) => "stopped at a limit".to_owned(),
            (Some(ErrorKind::Interface), _) => "is wired wrongly".to_owned(),
            (Some(ErrorKind::Circular), _) => "rests on a circular argument".to_owned(),
            (Some(ErrorKind::Conflict), _) => "is inconsistent".to_owned(),
            (Some(_), _) if self.is_system => "cannot be composed".to_owned(),
            (Some(_), _) => "cannot be derived".to_owned(),
            (None, Some(wanted)) if self.violation.is_some() => format!("does not meet `{wanted}`"),
            (None, Some(wanted)) => format!("meets `{wanted}`"),
            (None, None) if self.is_system => "composes".to_owned(),
            (None, None) => "is consistent".to_owned(),
        };
        let doubt = |remark: &Remark| match remark {
            Remark::Unimplementable { .. } => Some(", but cannot be implemented"),
            Remark::Vacuous { trace, .. } if !trace.is_empty() => Some(", but can reach a dead end"),
            Remark::Vacuous { .. } => Some(", but vacuously for some inputs"),
            Remark::NoEnvironment { .. } => Some(", but vacuously"),
            Remark::ZeroDivisor { .. } => Some(", but can divide by zero"),
            _ => None,
        };
        found + self.remarks.iter().find_map(doubt).unwrap_or_default()
    }
}

impl Design {
    /// Checks that every contract is consistent, and that every system meets its specification or, if
    /// it has none, can be composed. Warns of suspect text, unused overrides, contracts that cannot be
    /// implemented and vacuous proofs.
    ///
    /// What is wrong with the design is in the report. The error is for a design that cannot be read.
    pub fn check(&self, options: &Options) -> Result<Report, Error> {
        self.definitions.check_shape()?;
        let entries: Vec<&Entry> = self.definitions.entries().iter().collect();
        let mut report = self.check_entries(&entries, options).map_err(|error| self.with_every_error(error))?;
        // An override belongs to no one definition, and nor do the design's parameters. They go with the first system.
        let first_system = report.checks.iter().position(|check| check.is_system).unwrap_or_default();
        if let Some(check) = report.checks.get_mut(first_system) {
            check
                .remarks
                .splice(..0, self.suspect_params().chain(self.unused_overrides(&self.definitions.outermost())));
        }
        for (check, entry) in report.checks.iter_mut().zip(self.definitions.entries()) {
            check.remarks.splice(..0, self.suspects(entry));
        }
        Ok(report)
    }

    /// As [`check`](Self::check), for one contract or system.
    pub fn check_one(&self, name: &str, options: &Options) -> Result<Report, Error> {
        let mut report = self.check_entries(&[self.definitions.entry(name)?], options)?;
        report.checks[0].remarks.splice(..0, self.warnings(&[name])?);
        Ok(report)
    }

    /// The report of `verdict`, which is on `system` against a specification from outside the design.
    /// This is for our own crates.
    #[doc(hidden)]
    pub fn report_of(&self, system: &str, specification: &str, verdict: Verdict) -> Result<Report, Error> {
        let check = Check { refines: Some(specification.to_owned()), ..Check::of(self.definitions.entry(system)?) };
        Ok(Report { checks: vec![check.with_verdict(verdict)] })
    }

    /// As [`check`](Self::check), for some contracts of a system whose own check has warned of its overrides.
    pub(crate) fn check_parts(&self, names: &[&str], options: &Options) -> Result<Report, Error> {
        let entries = names.iter().map(|name| self.definitions.entry(name)).collect::<Result<Vec<_>, _>>()?;
        let mut report = self.check_entries(&entries, options)?;
        for (check, entry) in report.checks.iter_mut().zip(entries) {
            check.remarks.splice(..0, self.suspects(entry));
        }
        Ok(report)
    }

    /// `error`, which lists the errors of one definition, with those of the whole design.
    fn with_every_error(&self, error: Error) -> Error {
        let Error::Invalid(mut first) = error else { return error };
        let Err(found) = self.definitions.validate() else { return Error::Invalid(first) };
        let mut all: Vec<Error> = found.all().iter().cloned().map(Error::from).collect();
        first.all.clear();
        // If only a theory could find it, it is not among those yet.
        let spelt = |place: Option<&Place>| place.map(Place::to_string);
        let is_first = |other: &pacti_system::Error| {
            // The message of the first may go on to say which of some repeated parts met the fault.
            first.message.starts_with(other.message()) && spelt(other.place()) == spelt(first.place.as_ref())
        };
        if !found.all().iter().any(is_first) {
            all.insert(0, Error::Invalid(first.clone()));
        }
        if all.len() > 1 {
            first.all = all;
            first.is_cut_short = found.is_cut_short();
        }
        Error::Invalid(first)
    }

    fn check_entries(&self, entries: &[&Entry], options: &Options) -> Result<Report, Error> {
        let options = options.clone().with_implementability(true);
        let mut needs = needs(&self.definitions, options.budget());
        let least = |entry: &Entry| needs.of_part(&Part::of(entry.name())).max(needs.of_specification(entry.name()));
        let static_entries: Vec<&Entry> =
            entries.iter().copied().filter(|entry| !self.is_checked_over_time(entry)).collect();
        let found = each_in_simplest(&static_entries, least, &options, |theory, entries| {
            theories!(theory, T => {
                let mut library = T::library(&self.definitions, options.budget());
                let checked = |entry: &&Entry| {
                    let found = within(options.budget(), || check(&mut library, entry, &options));
                    // Work that was stopped may have left the library in the middle of a definition.
                    if matches!(found, Err(Error::Undecided(_))) && options.budget().check().is_err() {
                        library = T::library(&self.definitions, options.budget());
                    }
                    found
                };
                Ok(entries.iter().map(checked).collect())
            })
        })?;
        let mut found = found.into_iter();
        let found = entries.iter().filter_map(|entry| {
            if self.is_checked_over_time(entry) {
                return Some(self.check_over_time(entry, &options));
            }
            let mut check = found.next()?;
            if let Ok(Check { violation: Some(violation), .. }) = &mut check {
                violation.trace_if_delayed(self.definitions.timing(entry.name()));
            }
            Some(check)
        });
        // A fault of the design is the finding of one check. Text that cannot be read fails the whole run.
        let checks = entries.iter().zip(found).map(|(entry, found)| match found {
            Err(error) if error.kind() != ErrorKind::Invalid => Ok(Check { error: Some(error), ..Check::of(entry) }),
            found => found,
        });
        Ok(Report { checks: checks.collect::<Result<_, _>>()? })
    }
}

fn check<T: Backend>(library: &mut Library<T>, entry: &Entry, options: &Options) -> Result<Check, Error> {
    let name = entry.name();
    let mut check = Check::of(entry);
    if !entry.is_system() {
        let typed = [Typed::from(library.contract(name)?)];
        if let Some(conflict) = typed[0].contract.conflict(options.budget())? {
            return Err(Operands::parts(&typed).conflict(conflict));
        }
        check.remarks.extend(typed[0].label.remarks());
        check
            .remarks
            .extend(Remark::of_stuck(Some(name.to_owned()), stuck_input(&typed[0].contract, options.budget())));
        check.remarks.extend(compliance::dead_premises(&typed[0], options.budget()));
        check.remarks.extend(divisors::of_contract(&Operands::parts(&typed), &typed[0].contract, options.budget()));
    } else if let Some(specification) = library.specification(name)? {
        let specification = Typed::from(specification);
        let mut verdict = netlist::verify(&library.netlist(name)?, &specification, options)?;
        verdict.remarks.extend(specification.label.remarks());
        check = check.with_verdict(verdict);
    } else {
        check = check.with_composition(netlist::compose(&library.netlist(name)?, &[], options)?);
    }
    Ok(check)
}
