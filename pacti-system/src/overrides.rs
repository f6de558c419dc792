//! Naming a parameter from outside its definition, by a path through the hierarchy.

use std::fmt::Display;
use std::sync::Arc;

use pacti_core::syntax::{list_items, names_in, stem};
use rustc_hash::FxHashSet;

use crate::definition::{Bindings, Body, bind};
use crate::error::suggest;
use crate::place::Text;
use crate::stage::check::{Values, evaluate};
use crate::stage::expand::split_index;
use crate::{Design, Entry, Error, Part};

/// A name that was set.
#[derive(Debug, Clone)]
pub(crate) struct Override {
    pub(crate) name: Box<str>,
    /// Each text that it has put in the design, or put an item in. These are known again by their addresses.
    texts: Vec<Arc<str>>,
}

impl Override {
    /// Whether `text` has the value of this override in it.
    pub(crate) fn is_in(&self, text: &Text) -> bool {
        self.texts.iter().any(|own| Arc::ptr_eq(own, &text.value))
    }
}

/// An override that is being put in.
struct Change<'a> {
    value: Text,
    /// The texts that it has put in so far.
    texts: Vec<Arc<str>>,
    earlier: &'a mut [Override],
}

impl Change<'_> {
    /// Sets the parameter `name` among `params`, or the item that it names. Returns whether there is one.
    fn set(&mut self, params: &mut Bindings, name: &str) -> bool {
        if let Some((_, default)) = params.iter_mut().find(|(param, _)| param.as_str() == name) {
            *default = self.value.clone();
            return true;
        }
        let Some((_, list)) = params.iter_mut().find(|(param, _)| param.as_str() == stem(name)) else { return false };
        let Some(changed) = with_item(list.as_str(), &name[stem(name).len()..], self.value.as_str()) else {
            return false;
        };
        let changed = Text::new(changed);
        // An earlier override of the list, or of another item, lives on in it.
        for earlier in self.earlier.iter_mut().filter(|earlier| earlier.is_in(list)) {
            earlier.texts.push(Arc::clone(&changed.value));
        }
        self.texts.push(Arc::clone(&changed.value));
        *list = changed;
        true
    }
}

/// `list` with `value` at `indices`, such as `[2]`. None unless it is written as a list that has such an item.
fn with_item(list: &str, indices: &str, value: &str) -> Option<String> {
    if indices.is_empty() {
        return Some(value.to_owned());
    }
    let (index, inner_indices) = indices.strip_prefix('[')?.split_once(']')?;
    let item = list_items(list)?.get(index.parse::<usize>().ok()?.checked_sub(1)?)?.clone();
    let changed = with_item(&list[item.clone()], inner_indices, value)?;
    Some([&list[..item.start], &changed, &list[item.end..]].concat())
}

impl Design {
    /// Overrides a parameter with a number, a quantity, a constant expression or a list.
    ///
    /// `gain` sets every parameter of that name, of the whole design or as a default, and `amp.gain` that of one
    /// contract or system. A part that gives its own value keeps it, unless it is named, as in `chain.second.gain`, or
    /// inside a subsystem `radio.front.second.gain`. `chain.cell.gain` names all of some repeated parts, and
    /// `chain.cell[3].gain` one of them. `h[2]` names one item of a list.
    pub fn set(&mut self, name: &str, value: impl Display) -> Result<&mut Self, Error> {
        // The value is kept as it was written, like those in a file, since the design may be saved or rounded.
        let value = Text::new(value.to_string());
        evaluate(&value, &Values::of_design(self).scope())?;
        let mut change =
            Change { texts: vec![Arc::clone(&value.value)], value: value.clone(), earlier: &mut self.overrides };
        let is_global = change.set(&mut self.params, name);
        let mut found = is_global;
        for Entry { name: owner, body, .. } in &mut self.entries {
            let Some(params) = body.params_mut() else { continue };
            // A default such as `n = "2*n"` follows the parameter of the whole design.
            let list = stem(name);
            let follows = |(own, default): &(Text, Text)| {
                own.as_str() == list && names_in(default.as_str()).any(|used| stem(used) == list)
            };
            if !(is_global && params.iter().any(follows)) {
                found |= change.set(params, name);
            }
            found |= after(name, owner.as_str()).is_some_and(|own| change.set(params, own));
        }
        let texts = change.texts;
        for position in 0..self.entries.len() {
            found |= self.set_in_parts(position, name, &value);
        }
        if !found {
            let known = self.names_to_set(name);
            let hint = match name.rsplit_once('[') {
                Some((list, _)) if known.iter().any(|known| known == list) => {
                    format!("; `{list}` is not written as a list that has such an item")
                }
                _ => suggest(name, known.iter().map(String::as_str)),
            };
            return Err(Error::invalid(&value, format!("no parameter is named `{name}`{hint}")));
        }
        if is_global {
            self.globals.take();
        }
        self.history.add_override(name, value.as_str());
        match self.overrides.iter_mut().find(|earlier| &*earlier.name == name) {
            Some(earlier) => earlier.texts = texts,
            None => self.overrides.push(Override { name: name.into(), texts }),
        }
        Ok(self)
    }

    /// The names that `typed` may have been meant as: paths if it is one, and otherwise plain names.
    fn names_to_set(&self, typed: &str) -> Vec<String> {
        let is_path = typed.contains('.');
        let mut known: Vec<String> = self.params.iter().map(|(name, _)| name.to_string()).collect();
        for entry in &self.entries {
            for param in self.params_near(entry, after(typed, entry.name()).unwrap_or_default()) {
                known.push(if is_path { format!("{}.{param}", entry.name) } else { param });
            }
        }
        known.sort_unstable();
        known.dedup();
        known
    }

    /// Sets the value that a part of the system at `position` gives, and returns whether `name` leads to one.
    fn set_in_parts(&mut self, position: usize, name: &str, value: &Text) -> bool {
        let entry = &self.entries[position];
        let Some(path) = after(name, entry.name()) else { return false };
        let target = parts(entry).iter().enumerate().find_map(|(index, (part_name, part))| {
            let param = self.param_within(part_name.as_str(), part, path)?;
            Some((index, param))
        });
        let Some((index, param)) = target else { return false };
        let Body::System(system) = &mut self.entries[position].body else { return false };
        let (_, part) = &mut system.parts[index];
        bind(&mut part.params, param, value.clone());
        true
    }

    /// If `path` leads through the part `name` to a parameter, the key for it among the part's `params`.
    pub(crate) fn param_within<'a>(&self, name: &str, part: &Part, path: &'a str) -> Option<&'a str> {
        let key = through(path, name, part)?;
        let used = self.find(part.uses.as_str())?;
        self.along(used, split_index(key).1).iter().any(declares).then_some(key)
    }

    /// Whether `path` names a parameter of a part of `entry`, at any depth.
    pub(crate) fn has_inner_param(&self, entry: &Entry, path: &str) -> bool {
        self.along(entry, path)[1..].iter().any(declares)
    }

    /// The paths to parameters that `path` may have been meant as.
    pub(crate) fn params_near(&self, entry: &Entry, path: &str) -> Vec<String> {
        let mut known = Vec::new();
        for (entry, rest) in self.along(entry, path) {
            let way = &path[..path.len() - rest.len()];
            known.extend(entry.body.params().iter().map(|(param, _)| format!("{way}{param}")));
            // The name of the last part may be what is misspelt.
            for (name, part) in parts(entry).iter().filter(|_| rest.contains('.')) {
                let params = self.find(part.uses.as_str()).map_or(&[][..], |used| used.body.params());
                known.extend(params.iter().map(|(param, _)| format!("{way}{name}.{param}")));
            }
        }
        known
    }

    /// `entry` and each definition that `path` leads to through its parts, with what is left of the path there.
    pub(crate) fn along<'a, 'p>(&'a self, entry: &'a Entry, path: &'p str) -> Vec<(&'a Entry, &'p str)> {
        // A part's name may have dots, so there can be several ways to one place.
        let mut reached = vec![(entry, path)];
        let mut seen = FxHashSet::default();
        let mut next = 0;
        while let Some(&(entry, path)) = reached.get(next) {
            let steps = parts(entry).iter().filter_map(|(name, part)| {
                let (_, rest) = split_index(through(path, name.as_str(), part)?);
                Some((self.find(part.uses.as_str())?, rest))
            });
            reached.extend(steps.filter(|(used, rest)| seen.insert((used.name(), rest.len()))));
            next += 1;
        }
        reached
    }
}

fn parts(entry: &Entry) -> &[(Text, Part)] {
    match &entry.body {
        Body::System(system) => &system.parts,
        _ => &[],
    }
}

/// What follows `owner` and a dot in `name`.
fn after<'a>(name: &'a str, owner: &str) -> Option<&'a str> {
    name.strip_prefix(owner)?.strip_prefix('.')
}

/// What follows the name of `part` in `path`. For one of some repeated parts that starts with its index: `[3].gain`.
fn through<'a>(path: &'a str, name: &str, part: &Part) -> Option<&'a str> {
    let rest = path.strip_prefix(name)?;
    match split_index(rest) {
        (Some(_), _) if part.repeat.is_some() => Some(rest),
        _ => rest.strip_prefix('.').filter(|rest| split_index(rest).0.is_none()),
    }
}

/// Whether the definition has a parameter of this name, or one that it may be an item of.
fn declares(&(entry, name): &(&Entry, &str)) -> bool {
    let list = if name.ends_with(']') { stem(name) } else { name };
    entry.body.params().iter().any(|(own, _)| own.as_str() == name || own.as_str() == list)
}
