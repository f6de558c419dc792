//! The one place that words errors. The first line of each message stands on its own.

use std::fmt::{self, Display, Formatter, Write};
use std::ops::Range;

use pacti_core::{Behaviour, InterfaceError, Rational, Role, Var, WorstCase, show_amount};
use pacti_system::{OneLine, Place, Underlined};

use super::{Citation, Conflict, Diagnostic, Error, Excess, Mismatch, Violation};

/// How many names, values or terms a message lists. The data has them all.
const LISTED: usize = 24;
/// How many characters of a line are shown on either side of the start of a fault.
const CONTEXT: usize = 60;

impl Display for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid(diagnostic) | Self::Wiring(diagnostic) => diagnostic.fmt(f),
            Self::Interface(mismatch) => mismatch.fmt(f),
            Self::Unmet(violation) => {
                write!(f, "nothing can secure {}", violation.term.in_full())?;
                violation.details(f)
            }
            Self::Conflict(conflict) => conflict.fmt(f),
            Self::NoWholePoint(vars) => {
                write!(f, "there are behaviours, but none with whole values for {}", list(vars.iter().map(Var::name)))
            }
            Self::Circular(steps) => circle(f, steps),
            Self::Undecided(reason) => {
                write!(f, "undecided: {reason}")?;
                self.advice().map_or(Ok(()), |advice| help(f, advice))
            }
        }
    }
}

/// Each step is an assumption, and the wire by which it depends on the next step's part. The last depends on the first.
fn circle(f: &mut Formatter<'_>, steps: &[(Citation, Var)]) -> fmt::Result {
    let round_trip = steps.iter().chain(steps.first());
    let parts = round_trip.map(|(cited, _)| format!("`{}`", OneLine(&cited.part)));
    write!(f, "the argument is circular: {}", abridge(parts).join(" waits for "))?;

    let drivers = steps.iter().cycle().skip(1);
    let rows = steps.iter().zip(drivers).map(|((cited, wire), (driver, _))| {
        format!("{cited}, which needs what `{}` says of `{wire}`", OneLine(&driver.part))
    });
    field(f, "loop", abridge(rows).join("\n"))?;
    help(f, "one of these assumptions must follow without the guarantees round the loop")?;
    help(
        f,
        "if one of these wires does not react within a step, list it in its contract's `delayed`, or read it by `prev`",
    )
}

impl Display for Diagnostic {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some((first, rest)) = self.all.split_first() {
            write!(f, "{first}")?;
            rest.iter().try_for_each(|error| write!(f, "\n\n{error}"))?;
            let more = if self.is_cut_short { ", and more that are not shown" } else { "" };
            return write!(f, "\n\n{} errors{more}", self.all.len());
        }
        write!(f, "{}", OneLine(&self.message))?;
        quote_place(f, self.place.as_ref())?;
        if let Some((text, span)) = &self.excerpt {
            underline(f, text, span)?;
        }
        for (reason, place) in &self.related {
            write!(f, "\n  note: {}", OneLine(reason))?;
            quote_place(f, place.as_ref())?;
        }
        self.help.iter().try_for_each(|advice| help(f, advice))
    }
}

impl Display for Mismatch {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match (&self.cause, &self.parts[..]) {
            (InterfaceError::TwoDrivers(wire, ..), [(one, _), (other, _)]) => {
                write!(
                    f,
                    "`{wire}` has two drivers: it is an output of both `{}` and `{}`",
                    OneLine(one),
                    OneLine(other)
                )?;
            }
            (InterfaceError::Direction(var, ..), [(reader, _), (driver, _)]) => {
                write!(f, "`{var}` is an input of `{}` but an output of `{}`", OneLine(reader), OneLine(driver))?;
            }
            (InterfaceError::Units(first, second), [(one, _), (other, _)]) => {
                let [one, other] = [one, other].map(|name| format!("`{}`", OneLine(name)));
                f.write_str(&pacti_core::misfit([first, second], [&one, &other]))?;
            }
            (cause, _) => cause.fmt(f)?,
        }
        self.parts.iter().filter_map(|(_, place)| place.as_ref()).try_for_each(|place| write!(f, "\n  --> {place}"))
    }
}

impl Display for Violation {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} can be broken", self.term.in_full())?;
        self.details(f)
    }
}

impl Violation {
    fn details(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.term.place {
            write!(f, "\n  --> {place}")?;
        }
        if let Some(written) = self.term.written_otherwise() {
            field(f, "written", format_args!("{}{}", OneLine(written), self.term.at_indices()))?;
        }
        if let Some(rationale) = &self.term.rationale {
            field(f, "rationale", OneLine(rationale))?;
        }
        if !self.trace.is_empty() {
            field(f, "at step", self.trace.len() - 1)?;
        }
        if self.trace.len() > 1 {
            field(f, "trace", super::trace::table(&self.trace, &self.focus, f.alternate()))?;
        } else if !self.behaviour.is_empty() {
            field(f, "when", values(&self.behaviour, &self.focus, f.alternate()))?;
        }
        if let Some(excess) = &self.excess {
            field(f, "fails by", excess.shown(f.alternate()))?;
        }
        if self.is_early {
            field(f, "delayed", "so it is owed even at the step at which an assumption first fails")?;
        }
        if !self.closest.is_empty() {
            field(f, "known", abridge(self.closest.iter().map(Citation::to_string)).join("\n"))?;
        }
        noise(f, self.excess.as_ref())
    }
}

impl Display for Conflict {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let [only] = &self.terms[..] {
            write!(
                f,
                "the {} {}{} of {} never holds",
                only.role,
                only.after_id(OneLine(only.shown())),
                only.at_indices(),
                only.quoted_owner()
            )?;
            return only.place.iter().try_for_each(|place| write!(f, "\n  --> {place}"));
        }
        write!(f, "these {} terms cannot hold together", self.terms.len())?;
        self.terms.iter().try_for_each(|cited| write!(f, "\n  {cited}"))?;
        if !self.behaviour.is_empty() {
            write!(
                f,
                "\n  all but the last can hold, as when {}",
                values(&self.behaviour, &self.focus, f.alternate())
            )?;
        }
        if let Some(excess) = &self.excess {
            write!(f, "\n  whenever they hold, the last fails by at least {}", excess.shown(f.alternate()))?;
        }
        noise(f, self.excess.as_ref())
    }
}

impl Excess {
    /// The amount, and how it stands to the worst case.
    pub(crate) fn shown(&self, exact: bool) -> String {
        let number = |number: &Rational| show_amount(number, self.unit.as_ref(), exact);
        let amount = number(&self.amount);
        match &self.worst_case {
            None | Some(WorstCase::Attained) if self.amount.is_zero() => "0, on a strict bound".to_owned(),
            None | Some(WorstCase::Attained) => amount,
            Some(WorstCase::Approached(bound)) => {
                format!("at least {amount}; the worst case approaches {}", number(bound))
            }
            Some(WorstCase::Unbounded) => format!("at least {amount}; the worst case has no bound"),
            Some(_) => format!("at least {amount}; the worst case is not known"),
        }
    }
}

impl Display for Citation {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {}", self.quoted_owner(), verb(self.role), self.after_id(&self.term))?;
        let indices = self.indices.as_ref().map(|indices| format!(" with {indices}")).unwrap_or_default();
        match (self.written_otherwise().map(OneLine), &self.place) {
            (Some(written), Some(place)) => write!(f, " (from `{written}`{indices} at {place})"),
            (Some(written), None) => write!(f, " (from `{written}`{indices})"),
            (None, Some(place)) => write!(f, " (at {place})"),
            (None, None) => Ok(()),
        }
    }
}

impl Citation {
    /// Whose term it is, for a person: the part, and within a merge or a conjunction the operand, as in `spec.REQ-7`.
    pub(crate) fn owner(&self) -> String {
        match &self.source {
            Some(source) => OneLine(&format!("{}.{source}", self.part)).to_string(),
            None => OneLine(&self.part).to_string(),
        }
    }

    /// The [owner](Self::owner) in backticks, and then its row of a table: `` `load[2]` (radio) ``.
    pub(crate) fn quoted_owner(&self) -> String {
        match &self.row {
            Some(row) => format!("`{}` ({})", self.owner(), OneLine(row)),
            None => ["`", &self.owner(), "`"].concat(),
        }
    }

    /// `text` in backticks, after the id if there is one.
    pub(crate) fn after_id(&self, text: impl Display) -> String {
        match &self.id {
            Some(id) => format!("{} `{text}`", OneLine(id)),
            None => format!("`{text}`"),
        }
    }

    /// The term as the subject of a sentence: ``the guarantee REQ-1 `y <= 1` of `spec` ``.
    pub(crate) fn in_full(&self) -> String {
        format!("the {} {} of {}", self.role, self.after_id(&self.term), self.quoted_owner())
    }

    /// What follows the constraint as written, to say which turn of its `for` is meant.
    pub(crate) fn at_indices(&self) -> String {
        self.indices.as_ref().map(|indices| format!(" (at {indices})")).unwrap_or_default()
    }

    /// The constraint as written, where that differs from the term in more than spacing.
    pub(crate) fn written_otherwise(&self) -> Option<&str> {
        let solid = |character: &char| !character.is_whitespace();
        self.written.as_deref().filter(|written| !written.chars().filter(solid).eq(self.term.chars().filter(solid)))
    }

    fn shown(&self) -> &str {
        self.written.as_deref().unwrap_or(&self.term)
    }
}

/// `count` and `noun`, which takes an `s` unless there is just one.
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// What a contract does with a term of this role.
pub(crate) fn verb(role: Role) -> &'static str {
    if role == Role::Assumption { "assumes" } else { "guarantees" }
}

/// Points to `place`, and shows the line that is there.
fn quote_place(f: &mut Formatter<'_>, place: Option<&Place>) -> fmt::Result {
    let Some(place) = place else { return Ok(()) };
    write!(f, "\n  --> {place}\n  {}", place.excerpt().replace('\n', "\n  "))
}

/// A labelled line. Further lines of `text` are indented to stand under its first.
fn field(f: &mut Formatter<'_>, label: &str, text: impl Display) -> fmt::Result {
    write!(f, "\n  {label:<9} ")?;
    write!(Indented(f), "{text}")
}

/// Passes text on, with each line after the first moved in to where the text of a [`field`] starts.
struct Indented<'a, 'f>(&'a mut Formatter<'f>);

impl Write for Indented<'_, '_> {
    fn write_str(&mut self, mut text: &str) -> fmt::Result {
        while let Some(end) = text.bytes().position(|byte| byte == b'\n') {
            self.0.write_str(&text[..end])?;
            self.0.write_str("\n            ")?;
            text = &text[end + 1..];
        }
        self.0.write_str(text)
    }
}

fn help(f: &mut Formatter<'_>, advice: impl Display) -> fmt::Result {
    write!(f, "\n  help: {}", OneLine(advice))
}

/// Advice, if `excess` is so small that it is probably the noise of floating-point input.
fn noise(f: &mut Formatter<'_>, excess: Option<&Excess>) -> fmt::Result {
    let Some(advice) = excess.and_then(Excess::advice) else { return Ok(()) };
    help(f, format_args!("that is under 1e-9 of the quantities compared; if it is floating-point noise, {advice}"))
}

/// The first few items, and how many more there are.
fn abridge(mut items: impl Iterator<Item = String>) -> Vec<String> {
    let mut shown: Vec<String> = items.by_ref().take(LISTED).collect();
    // Counting would word each of the rest, only to drop it.
    let rest = match items.size_hint() {
        (least, Some(most)) if least == most => most,
        _ => items.count(),
    };
    if rest > 0 {
        shown.push(format!("{rest} more"));
    }
    shown
}

/// The first few of `names`, quoted.
pub(crate) fn list<'a>(names: impl Iterator<Item = &'a str>) -> String {
    abridge(names.map(|name| format!("`{}`", OneLine(name)))).join(", ")
}

/// The values in `behaviour`; if they are too many to list, those of `focus` come first.
pub(crate) fn values(behaviour: &Behaviour, focus: &[Var], exact: bool) -> String {
    let mut values: Vec<_> = behaviour.iter().collect();
    if values.len() > LISTED {
        values.sort_by_key(|(var, _)| !focus.contains(var));
    }
    let shown = values.into_iter().map(|(var, value)| [var.name(), " = ", &var.show_as(value, exact)].concat());
    abridge(shown).join(", ")
}

/// Shows the part of `text` around `span`, with carets under it.
fn underline(f: &mut Formatter<'_>, text: &str, span: &Range<usize>) -> fmt::Result {
    let Underlined { line, carets } = Underlined::new(text, span.clone(), CONTEXT);
    write!(f, "\n   | {}\n   | {carets}", line.trim_end())
}
