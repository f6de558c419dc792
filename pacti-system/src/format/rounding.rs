//! Rounding the numbers of a design as it is read.

use std::borrow::Cow;
use std::sync::Arc;

use pacti_core::syntax::{counting_names_in, names_in, round_numbers};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::definition::Body;
use crate::place::Text;
use crate::{Design, Part};

/// A parameter: the name of its definition, and its own.
type Parameter = (Arc<str>, Box<str>);

/// Rounds every number that measures. A parameter that ends up in an exponent, `div` or `mod` counts, and so stays.
pub(crate) fn round(design: &mut Design, digits: u32) {
    design.tables.iter_mut().for_each(|table| table.round(digits));
    let counting = counting_parameters(design);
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
    (Arc::clone(&definition.value), name.into())
}

/// The parameters that `path` may name in a use of the definition `used`.
fn set_by(design: &Design, used: &Text, path: &Text) -> Vec<Parameter> {
    let reached = design.find(used.as_str()).map(|used| design.along(used, path.as_str())).unwrap_or_default();
    reached.into_iter().map(|(entry, rest)| parameter(&entry.name, rest)).collect()
}

/// The parameters that stand where a number counts, and those that their values are computed from.
fn counting_parameters(design: &Design) -> FxHashSet<Parameter> {
    let mut pending = Vec::new();
    let mut computed_from: FxHashMap<Parameter, Vec<Parameter>> = FxHashMap::default();
    for entry in &design.entries {
        let own = |name| parameter(&entry.name, name);
        pending.extend(entry.body.expressions().flat_map(|text| counting_names_in(text.as_str())).map(own));
        for (name, default) in entry.body.params() {
            computed_from.entry(own(name.as_str())).or_default().extend(names_in(default.as_str()).map(own));
        }
        for part in entry.body.uses() {
            for (path, value) in &part.params {
                for target in set_by(design, &part.uses, path) {
                    computed_from.entry(target).or_default().extend(names_in(value.as_str()).map(own));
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
