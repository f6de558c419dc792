//! Whether the value of an override reaches any constraint.

use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::Arc;

use pacti_core::syntax::names_in;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::definition::Body;
use crate::place::Text;
use crate::{Design, Entry, Part};

/// Parameters of a definition, or paths to those of its parts.
type Paths<'d> = BTreeSet<&'d str>;

/// What became of an override, from the furthest from a constraint to the nearest.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    Replaced,
    Elsewhere,
    Unread,
    /// With the name that would set the value that hides it, if there is one.
    Hidden(Option<String>),
    Read,
}

impl Design {
    /// Each name that was [`set`](Self::set) and whose value reaches no constraint of `roots`, of their parts or
    /// of their specifications; and why not.
    pub fn unused_overrides(&self, roots: &[&Entry]) -> Vec<(&str, String)> {
        self.overrides_unused_by(roots, true)
    }

    /// As [`unused_overrides`](Self::unused_overrides), for an operation that ignores what a system `refines`.
    pub fn overrides_unused_by_parts(&self, roots: &[&Entry]) -> Vec<(&str, String)> {
        self.overrides_unused_by(roots, false)
    }

    fn overrides_unused_by(&self, roots: &[&Entry], reads_specifications: bool) -> Vec<(&str, String)> {
        // The walk recurses, and a design of the wrong shape is refused when it is used.
        if self.overrides.is_empty() || self.check_shape().is_err() {
            return Vec::new();
        }
        let mut walk =
            Walk { design: self, fates: vec![Fate::Replaced; self.overrides.len()], visited: FxHashMap::default() };
        for text in self.entries.iter().flat_map(|entry| entry.body.expressions()) {
            walk.record(text, Fate::Elsewhere);
        }
        for root in roots {
            walk.read_by(root, &Paths::new(), root.body.specification().filter(|_| reads_specifications));
        }
        let causes = walk.fates.into_iter().map(|fate| match fate {
            Fate::Read => None,
            Fate::Replaced => Some("a later override replaces it".to_owned()),
            Fate::Elsewhere => Some("the parameter belongs to a definition that is not used here".to_owned()),
            Fate::Unread => Some("no constraint depends on the parameter".to_owned()),
            Fate::Hidden(None) => Some("every use gives the parameter a value of its own".to_owned()),
            Fate::Hidden(Some(path)) => {
                Some(format!("every part gives the parameter a value of its own; name the part, as in `{path}`"))
            }
        });
        self.overrides.iter().zip(causes).filter_map(|((name, _), cause)| Some((name.as_str(), cause?))).collect()
    }

    /// The definitions that no other uses, as a part, an operand or a specification.
    pub fn outermost(&self) -> Vec<&Entry> {
        let uses =
            self.entries.iter().flat_map(|entry| entry.body.parts().into_iter().chain(entry.body.specification()));
        let used: FxHashSet<&str> = uses.map(|part| part.uses.as_str()).collect();
        self.entries.iter().filter(|entry| !used.contains(entry.name())).collect()
    }
}

struct Walk<'d> {
    design: &'d Design,
    fates: Vec<Fate>,
    /// For a definition and the paths that a use of it sets, those of them that it reads.
    visited: FxHashMap<(&'d str, Paths<'d>), Rc<Paths<'d>>>,
}

impl<'d> Walk<'d> {
    /// Notes that `value` got so far, if it is that of an override. Every place that one sets shares its text.
    fn record(&mut self, value: &Text, fate: Fate) {
        let is_same = |(_, set): &(Text, Text)| Arc::ptr_eq(&set.value, &value.value);
        if let Some(position) = self.design.overrides.iter().position(is_same) {
            self.fates[position] = fate.max(self.fates[position].clone());
        }
    }

    /// Those of the paths `given` to `entry` that a constraint depends on.
    fn read_by(&mut self, entry: &'d Entry, given: &Paths<'d>, specification: Option<&'d Part>) -> Paths<'d> {
        let mut read = Paths::new();
        let mut wanted: Vec<&str> = entry.body.constraints().flat_map(|text| names_in(text.as_str())).collect();
        let mut uses: Vec<(Option<&str>, &Part)> = match &entry.body {
            Body::System(system) => system.parts.iter().map(|(name, part)| (Some(name.as_str()), part)).collect(),
            body => body.parts().into_iter().map(|operand| (None, operand)).collect(),
        };
        uses.extend(specification.map(|part| (None, part)));
        for (name, part) in uses {
            let Some(used) = self.design.find(part.uses.as_str()) else { continue };
            // What is given for this part from outside: by its path inside the part, the whole path.
            let within = |path: &&'d str| Some((self.design.param_within(name?, part, path)?, *path));
            let passed: FxHashMap<&str, &str> = given.iter().filter_map(within).collect();
            let set = part.params.iter().map(|(path, _)| path.as_str()).chain(passed.keys().copied());
            let read_inside = self.read_once(used, set.collect());
            read.extend(read_inside.iter().filter_map(|path| passed.get(path)));
            for (path, value) in &part.params {
                let is_read = read_inside.contains(path.as_str());
                if !is_read {
                    self.record(value, Fate::Unread);
                } else if passed.contains_key(path.as_str()) {
                    self.record(value, Fate::Hidden(None));
                } else {
                    self.record(value, Fate::Read);
                    wanted.extend(names_in(value.as_str()));
                }
                let hidden = used.body.params().iter().find(|(own, _)| is_read && own.as_str() == path.as_str());
                if let Some((_, default)) = hidden {
                    self.record(default, Fate::Hidden(name.map(|name| format!("{}.{name}.{path}", entry.name))));
                }
            }
        }
        let mut unread: FxHashMap<&str, &Text> =
            entry.body.params().iter().map(|(name, default)| (name.as_str(), default)).collect();
        while let Some(name) = wanted.pop() {
            let Some(default) = unread.remove(name) else { continue };
            if given.contains(name) {
                read.insert(name);
                self.record(default, Fate::Hidden(None));
            } else {
                self.record(default, Fate::Read);
                wanted.extend(names_in(default.as_str()));
            }
        }
        unread.into_values().for_each(|default| self.record(default, Fate::Unread));
        read
    }

    fn read_once(&mut self, entry: &'d Entry, given: Paths<'d>) -> Rc<Paths<'d>> {
        let key = (entry.name(), given);
        if let Some(read) = self.visited.get(&key) {
            return Rc::clone(read);
        }
        let read = Rc::new(self.read_by(entry, &key.1, None));
        self.visited.insert(key, Rc::clone(&read));
        read
    }
}
