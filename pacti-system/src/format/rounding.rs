//! Rounding the numbers of a design as it is read.

use std::borrow::Cow;
use std::sync::Arc;

use pacti_core::syntax::{counting_names_in, names_in, round_numbers, stem};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::definition::Body;
use crate::place::{Text, span_in};
use crate::stage::expand::split_index;
use crate::{Design, Part};

/// A parameter: the name of its definition, unless it is of the whole design, and its own.
type Parameter = (Option<Arc<str>>, Box<str>);

/// Rounds every number that measures. A parameter that ends up in an exponent, an index, `div` or `mod` counts, and so stays.
pub(crate) fn round(design: &mut Design, digits: u32) {
    design.tables.iter_mut().for_each(|table| Arc::make_mut(table).round(digits));
    let counting = counting_parameters(design);
    for (name, value) in &mut design.params {
        if !counting.contains(&global(name.as_str())) {
            round_text(value, digits);
        }
    }
    design.forget_globals();
    for position in 0..design.entries.len() {
        let entry = &design.entries[position];
        // It is changed in a copy, since paths are looked up in the design meanwhile.
        let mut body = entry.body.clone();
        let round_part = |part: &mut Part| {
            for (path, value) in &mut part.params {
                if !set_by(design, &part.uses, path).iter().any(|parameter| counting.contains(parameter)) {
                    round_text(value, digits);
                }
            }
        };
        for (name, default) in body.params_mut().into_iter().flatten() {
            if !counting.contains(&parameter(&entry.name, name.as_str())) {
                round_text(default, digits);
            }
        }
        match &mut body {
            Body::Component(component) => {
                let component = Arc::make_mut(component);
                component.assume.iter_mut().chain(&mut component.guarantee).for_each(|text| round_text(text, digits));
                component.define.iter_mut().for_each(|(_, text)| round_text(text, digits));
            }
            Body::System(system) => {
                system.assume.iter_mut().for_each(|text| round_text(text, digits));
                system.parts.iter_mut().map(|(_, part)| part).chain(&mut system.refines).for_each(round_part);
            }
            Body::Operation(operation) => operation.operands.iter_mut().for_each(round_part),
            Body::Ready(_) | Body::Timed(_) => {}
        }
        design.entries[position].body = body;
    }
}

fn round_text(text: &mut Text, digits: u32) {
    if let Cow::Owned(rounded) = round_numbers(text.as_str(), digits) {
        text.unrounded = Some(std::mem::replace(&mut text.value, rounded.into()));
    }
}

fn parameter(definition: &Text, name: &str) -> Parameter {
    (Some(Arc::clone(&definition.value)), stem(name).into())
}

fn global(name: &str) -> Parameter {
    (None, stem(name).into())
}

/// The parameters that `path` may name in a use of the definition `used`.
fn set_by(design: &Design, used: &Text, path: &Text) -> Vec<Parameter> {
    let reached =
        design.find(used.as_str()).map(|used| design.along(used, split_index(path.as_str()).1)).unwrap_or_default();
    reached.into_iter().map(|(entry, rest)| parameter(&entry.name, rest)).collect()
}

/// The names whose values `text` is computed from.
fn measured_names(text: &Text) -> impl Iterator<Item = &str> {
    names_in(text.as_str()).filter(|name| !is_only_counted(text, name))
}

/// Those of them that stand where a number counts.
fn counting_names(text: &Text) -> impl Iterator<Item = &str> {
    counting_names_in(text.as_str()).filter(|name| !is_only_counted(text, name))
}

/// Whether this mention of a name in `text` is the argument of `count`, which reads none of a list's values.
fn is_only_counted(text: &Text, mention: &str) -> bool {
    let before = text.as_str()[..span_in(text.as_str(), mention).start].trim_end();
    before.strip_suffix('(').is_some_and(|function| function.trim_end().ends_with("count"))
}

/// The parameters that stand where a number counts, and those that their values are computed from.
fn counting_parameters(design: &Design) -> FxHashSet<Parameter> {
    let mut pending = Vec::new();
    let mut computed_from: FxHashMap<Parameter, Vec<Parameter>> = FxHashMap::default();
    for (name, value) in &design.params {
        pending.extend(counting_names(value).map(global));
        computed_from.entry(global(name.as_str())).or_default().extend(measured_names(value).map(global));
    }
    for entry in &design.entries {
        let declared: FxHashSet<&str> = entry.body.params().iter().map(|(name, _)| stem(name.as_str())).collect();
        let meant = |name| if declared.contains(stem(name)) { parameter(&entry.name, name) } else { global(name) };
        pending.extend(entry.body.expressions().flat_map(counting_names).map(meant));
        for part in entry.body.uses() {
            pending.extend(part.repeat.iter().flat_map(measured_names).map(meant));
        }
        pending.extend(entry.body.port_texts().flat_map(counting_names).map(meant));
        for (name, default) in entry.body.params() {
            // Its own name in its default is that of the design.
            let meant = |used| if stem(used) == name.as_str() { global(used) } else { meant(used) };
            computed_from
                .entry(parameter(&entry.name, name.as_str()))
                .or_default()
                .extend(measured_names(default).map(meant));
        }
        for part in entry.body.uses() {
            for (path, value) in &part.params {
                for target in set_by(design, &part.uses, path) {
                    computed_from.entry(target).or_default().extend(measured_names(value).map(meant));
                }
            }
        }
    }
    let mut counting = FxHashSet::default();
    while let Some(parameter) = pending.pop() {
        pending.extend(computed_from.remove(&parameter).unwrap_or_default());
        counting.insert(parameter);
    }
    counting
}
