//! Finding a design's suspect text.

use std::ops::Range;

use pacti_core::Unit;
use pacti_core::syntax::{Scope, expressions_in, names_in, suspects};
use rustc_hash::FxHashSet;

use crate::definition::Body;
use crate::faults::Faults;
use crate::place::{Text, span_in};
use crate::stage::check::{Setting, Values};
use crate::{Design, Entry, Note};

/// Looks through the texts of one definition.
struct Search<'a> {
    owner: &'a str,
    values: &'a Values,
    parameters: Scope<'a>,
    /// Its ports and definitions, if it has `units` and so may write a symbol without brackets.
    variables: Option<FxHashSet<&'a str>>,
    notes: Vec<Note>,
}

impl<'a> Search<'a> {
    fn new(owner: &'a str, values: &'a Values, variables: Option<FxHashSet<&'a str>>) -> Self {
        Self { owner, values, parameters: values.scope(), variables, notes: Vec::new() }
    }

    fn through(&mut self, text: &Text) {
        let written = text.unrounded.as_deref().unwrap_or(text.as_str());
        // Each item of a list stands alone, so that `[1,5]` is no number with a decimal comma.
        let found: Vec<_> = expressions_in(written).flat_map(|item| self.findings(written, &written[item])).collect();
        for (span, message) in found {
            self.notes.push(match text.place_in(written, span) {
                Some(place) => Note::new(message, Some(place)),
                None => Note::new(format!("in `{written}` of `{}`: {message}", self.owner), None),
            });
        }
    }

    /// What is suspect in `piece`, by its place in the whole that is `written`.
    fn findings(&self, written: &str, piece: &str) -> Vec<(Range<usize>, String)> {
        let hidden = self.hidden_units(piece);
        let is_new = |span: &Range<usize>| !hidden.iter().any(|(own, _)| own.start < span.end && span.start < own.end);
        let others = suspects(piece, &self.parameters).into_iter().map(|found| (found.span(), found.to_string()));
        let mut found: Vec<_> = others.filter(|(span, _)| is_new(span)).collect();
        found.extend(hidden);
        found.into_iter().map(|(span, message)| (span_in(written, &piece[span]), message)).collect()
    }

    /// The names that follow a number as a unit would, and are both a unit's symbol and declared.
    fn hidden_units(&self, text: &str) -> Vec<(Range<usize>, String)> {
        let Some(variables) = &self.variables else { return Vec::new() };
        let hidden = |name: &str| {
            let span = span_in(text, name);
            let before = text[..span.start].trim_end();
            let rest = before.trim_end_matches(|character: char| character.is_ascii_digit() || character == '.');
            let number = &before[rest.len()..];
            let is_declared = variables.contains(name) || self.parameters.declares(name);
            let follows_number = !number.is_empty() && !number.ends_with("..");
            let is_hidden = follows_number && is_declared && !text[span.end..].starts_with('[');
            (is_hidden && Unit::parse(name, &self.values.shared().units).is_ok()).then(|| {
                let advice = format!("write `*{name}` for that, or `[{name}]` for the unit");
                (span, format!("`{name}` is declared, so after a number it is a factor and no unit; {advice}"))
            })
        };
        names_in(text).filter_map(hidden).collect()
    }
}

impl Design {
    /// A note for each stretch of `entry`'s own text that is legal, and almost surely not what was meant.
    ///
    /// For Pacti's own crates.
    #[doc(hidden)]
    pub fn suspects(&self, entry: &Entry) -> Vec<Note> {
        // Defaults that cannot be evaluated are an error of their own, when the definition is used.
        let values = Setting::at_defaults(self, entry, &mut Faults::ignored()).own;
        let variables = match &entry.body {
            Body::Component(written) if !written.units.is_empty() => {
                let defined = written.define.iter().map(|(name, _)| name);
                Some(written.inputs.iter().chain(&written.outputs).chain(defined).map(Text::as_str).collect())
            }
            _ => None,
        };
        let mut search = Search::new(entry.name(), &values, variables);
        entry.body.expressions().for_each(|text| search.through(text));
        search.notes
    }

    /// The same for the text of its `[params]`.
    ///
    /// For Pacti's own crates.
    #[doc(hidden)]
    pub fn suspect_params(&self) -> Vec<Note> {
        let values = Values::of_design(self);
        let mut search = Search::new("params", &values, self.has_port_with_unit.then(FxHashSet::default));
        self.params.iter().for_each(|(_, text)| search.through(text));
        search.notes
    }

    /// `roots`, their specifications, and every definition that those use at any depth, in the order written.
    ///
    /// For Pacti's own crates.
    #[doc(hidden)]
    pub fn needed_by(&self, roots: &[&Entry]) -> Vec<&Entry> {
        let mut needed = FxHashSet::default();
        let mut pending: Vec<&str> = roots.iter().flat_map(|root| root.refines()).collect();
        pending.extend(roots.iter().map(|root| root.name()));
        while let Some(name) = pending.pop() {
            if let Some(entry) = self.find(name)
                && needed.insert(name)
            {
                pending.extend(entry.body.parts().iter().map(|part| part.uses.as_str()));
            }
        }
        self.entries.iter().filter(|entry| needed.contains(entry.name())).collect()
    }
}
