//! Naming a parameter from outside its definition, by a path through the hierarchy.

use std::fmt::Display;

use pacti_core::syntax::Scope;
use rustc_hash::FxHashSet;

use crate::definition::{Body, bind};
use crate::error::suggest;
use crate::place::Text;
use crate::stage::check::evaluate;
use crate::{Design, Entry, Error, Part};

impl Design {
    /// Overrides a parameter with a number or a constant expression.
    ///
    /// `gain` sets the default of every parameter of that name, and `amp.gain` that of one contract or
    /// system. A part that gives its own value keeps it, unless it is named, as in `chain.second.gain`, or
    /// inside a subsystem `radio.front.second.gain`.
    pub fn set(&mut self, name: &str, value: impl Display) -> Result<&mut Self, Error> {
        // The value is kept as it was written, like those in a file, since the design may be saved or rounded.
        let value = Text::new(value.to_string());
        evaluate(&value, &Scope::default())?;
        let mut found = false;
        for position in 0..self.entries.len() {
            found |= self.set_default(position, name, &value);
            found |= self.set_in_parts(position, name, &value);
        }
        if !found {
            let hint = suggest(name, self.names_to_set(name).iter().map(String::as_str));
            return Err(Error::invalid(&value, format!("no parameter is named `{name}`{hint}")));
        }
        bind(&mut self.overrides, name, value);
        Ok(self)
    }

    /// The names that `typed` may have been meant as: paths if it is one, and otherwise plain names.
    fn names_to_set(&self, typed: &str) -> Vec<String> {
        let is_path = typed.contains('.');
        let mut known = Vec::new();
        for entry in &self.entries {
            for param in self.params_near(entry, after(typed, entry.name()).unwrap_or_default()) {
                known.push(if is_path { format!("{}.{param}", entry.name) } else { param });
            }
        }
        known.sort_unstable();
        known.dedup();
        known
    }

    /// Sets each default of the definition at `position` that `name` names, and returns whether there was one.
    fn set_default(&mut self, position: usize, name: &str, value: &Text) -> bool {
        let entry = &mut self.entries[position];
        let own = after(name, entry.name.as_str());
        let mut found = false;
        for (param, default) in entry.body.params_mut().into_iter().flatten() {
            if param.as_str() == name || Some(param.as_str()) == own {
                *default = value.clone();
                found = true;
            }
        }
        found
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

    /// What is left of `path`, if it leads through the part `name` to a parameter.
    pub(crate) fn param_within<'a>(&self, name: &str, part: &Part, path: &'a str) -> Option<&'a str> {
        let rest = after(path, name)?;
        let used = self.find(part.uses.as_str())?;
        self.has_param(used, rest).then_some(rest)
    }

    /// Whether `path` names a parameter of `entry`, or of a part of it at any depth.
    pub(crate) fn has_param(&self, entry: &Entry, path: &str) -> bool {
        let declares =
            |&(entry, rest): &(&Entry, &str)| entry.body.params().iter().any(|(own, _)| own.as_str() == rest);
        self.along(entry, path).iter().any(declares)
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
                let rest = after(path, name.as_str())?;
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
