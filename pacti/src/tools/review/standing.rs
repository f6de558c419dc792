//! What a check is worth to a reviewer, and so its colour.
//!
//! A check passes if a contract is consistent or a system composes, and neither says that a design does its job. So
//! green is kept for a system that meets its specification, with nothing that casts doubt on the proof.

use rustc_hash::FxHashMap;

use super::Page;
use crate::design::{Check, Design, Outcome};
use crate::model::{Obligation, Remark};

/// The gravest comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Standing {
    Fails,
    /// It is a specification, and a system that should meet it does not.
    Unmet,
    Undecided,
    /// It is a specification, and it is not known whether a system meets it.
    Unproved,
    /// It meets its specification, with a warning.
    InDoubt,
    /// It is consistent or composes, with a warning.
    Warned,
    Meets,
    Composes,
    Consistent,
}

impl Standing {
    pub(super) fn word(self) -> &'static str {
        match self {
            Self::Fails => "fail",
            Self::Unmet => "not met",
            Self::Undecided => "undecided",
            Self::Unproved => "not proved",
            Self::InDoubt => "in doubt",
            Self::Warned => "warning",
            Self::Meets => "meets",
            Self::Composes => "composes",
            Self::Consistent => "consistent",
        }
    }

    /// Its class in the style sheet.
    pub(super) fn class(self) -> &'static str {
        match self {
            Self::Fails | Self::Unmet => "fail",
            Self::Undecided | Self::Unproved => "undecided",
            Self::InDoubt | Self::Warned => "warning",
            Self::Meets => "meets",
            Self::Composes | Self::Consistent => "neutral",
        }
    }

    pub(super) fn badge(self) -> String {
        format!("<span class='badge {}'>{}</span>", self.class(), self.word())
    }
}

/// What bears on a check from outside it.
#[derive(Default)]
pub(super) struct Context<'a> {
    /// For a system, the warnings about the text of what it uses, which its own check does not repeat.
    doubts: FxHashMap<&'a str, Vec<Remark>>,
    /// For a specification, the systems that were not found to meet it.
    shortfalls: FxHashMap<&'a str, Vec<&'a Check>>,
}

fn is_of_the_text(remark: &Remark) -> bool {
    matches!(remark, Remark::Suspect { .. } | Remark::NoUnit { .. })
}

impl<'a> Context<'a> {
    pub(super) fn new(design: &Design, checks: &'a [Check]) -> Self {
        let mut context = Self::default();
        // Most designs have no such warning, and then no system needs to be searched for its own.
        let has_doubts = design.remarks().iter().any(is_of_the_text);
        for check in checks {
            let Some(specification) = &check.refines else { continue };
            context.add_shortfall(specification, check);
            if has_doubts {
                let said: Vec<String> = check.remarks.iter().map(Remark::to_string).collect();
                let mut doubts = design.warnings(&[&check.name]).unwrap_or_default();
                doubts.retain(|doubt| is_of_the_text(doubt) && !said.contains(&doubt.to_string()));
                context.doubts.insert(&check.name, doubts);
            }
        }
        context
    }

    /// Notes that `system` is held to `specification`, if it was not found to meet that.
    pub(super) fn add_shortfall(&mut self, specification: &'a str, system: &'a Check) {
        if system.outcome() == Outcome::Pass {
            return;
        }
        let systems = self.shortfalls.entry(specification).or_default();
        if !systems.iter().any(|known| known.name == system.name) {
            systems.push(system);
        }
    }

    /// All the warnings that bear on `check`.
    pub(super) fn warnings<'c>(&'c self, check: &'c Check) -> impl Iterator<Item = &'c Remark> {
        let doubts = self.doubts.get(check.name.as_str()).into_iter().flatten();
        check.remarks.iter().filter(|remark| remark.is_warning()).chain(doubts)
    }

    /// That of `check` itself, whatever others do with it.
    pub(super) fn own_standing(&self, check: &Check) -> Standing {
        let is_warned = self.warnings(check).next().is_some();
        let is_sound = |one: &Obligation| one.outcome == Outcome::Pass && !one.is_conditional && !one.is_vacuous;
        let is_in_doubt = is_warned || !check.compliance.iter().all(is_sound);
        match check.outcome() {
            Outcome::Fail => Standing::Fails,
            Outcome::Undecided => Standing::Undecided,
            Outcome::Pass if check.refines.is_some() && is_in_doubt => Standing::InDoubt,
            Outcome::Pass if check.refines.is_some() => Standing::Meets,
            Outcome::Pass if is_warned => Standing::Warned,
            Outcome::Pass if check.is_system => Standing::Composes,
            Outcome::Pass => Standing::Consistent,
        }
    }

    fn shortfalls(&self, check: &Check) -> &[&'a Check] {
        self.shortfalls.get(check.name.as_str()).map_or(&[], Vec::as_slice)
    }

    /// The graver of its own and of that which it has as a specification.
    pub(super) fn standing(&self, check: &Check) -> Standing {
        let as_specification = self.shortfalls(check).iter().map(|system| match system.outcome() {
            Outcome::Fail => Standing::Unmet,
            _ => Standing::Unproved,
        });
        as_specification.fold(self.own_standing(check), Ord::min)
    }
}

impl Page<'_> {
    /// What was found of `check`, and of the systems that should meet it, as the end of a sentence.
    pub(super) fn finding(&self, check: &Check) -> String {
        let mut finding = super::prose(&check.summary());
        for system in self.context.shortfalls(check) {
            let verb = if system.outcome() == Outcome::Fail { "does not meet" } else { "is not proved to meet" };
            finding += &format!("; <strong>{} {verb} it</strong>", self.link(&system.name));
        }
        finding
    }
}
