//! Whether the value of an override reaches any constraint.
//!
//! A walk goes down from the roots, and learns on its way back which parameters a constraint depends on. At each
//! place that an override has set, it notes how far that value gets, and the best of those is the override's fate.

use std::collections::BTreeSet;
use std::rc::Rc;

use pacti_core::syntax::{names_in, stem};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::definition::Body;
use crate::place::Text;
use crate::stage::expand::split_index;
use crate::{Design, Entry, Part};

/// Parameters of a definition, or paths to those of its parts.
type Paths<'d> = BTreeSet<&'d str>;

/// What became of an override, from the furthest from a constraint to the nearest.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    /// A later override has taken every place that it set.
    Replaced,
    /// It is in a definition that the roots do not use.
    Elsewhere,
    /// No constraint depends on its parameter.
    Unread,
    /// A use gives another value in its place. With the name that would set that value, if there is one.
    Hidden(Option<String>),
    Read,
}

impl Fate {
    /// Why the override has no effect; none if it has one.
    fn cause(self) -> Option<String> {
        Some(match self {
            Self::Read => return None,
            Self::Replaced => "a later override replaces it".to_owned(),
            Self::Elsewhere => "the parameter belongs to a definition that is not used here".to_owned(),
            Self::Unread => "no constraint depends on the parameter".to_owned(),
            Self::Hidden(None) => "every use gives the parameter a value of its own".to_owned(),
            Self::Hidden(Some(path)) => {
                format!("every part gives the parameter a value of its own; name the part, as in `{path}`")
            }
        })
    }
}

impl Design {
    /// Each name that was [`set`](Self::set) and whose value reaches no constraint of `roots`, of their parts or
    /// of their specifications; and why not.
    ///
    /// For Pacti's own crates.
    #[doc(hidden)]
    pub fn unused_overrides(&self, roots: &[&Entry]) -> Vec<(&str, String)> {
        self.overrides_unused_by(roots, true)
    }

    /// As [`unused_overrides`](Self::unused_overrides), for an operation that ignores what a system `refines`.
    ///
    /// For Pacti's own crates.
    #[doc(hidden)]
    pub fn overrides_unused_by_parts(&self, roots: &[&Entry]) -> Vec<(&str, String)> {
        self.overrides_unused_by(roots, false)
    }

    fn overrides_unused_by(&self, roots: &[&Entry], reads_specifications: bool) -> Vec<(&str, String)> {
        // The walk recurses, and a design of the wrong shape is refused when it is used.
        if self.overrides.is_empty() || self.check_shape().is_err() {
            return Vec::new();
        }
        let fates = vec![Fate::Replaced; self.overrides.len()];
        let mut walk = Walk { design: self, fates, visited: FxHashMap::default(), wanted_of_design: Vec::new() };
        for text in self.entries.iter().flat_map(|entry| entry.body.expressions()) {
            walk.record(text, Fate::Elsewhere);
        }
        for root in roots {
            walk.read_by(root, &Paths::new(), root.body.specification().filter(|_| reads_specifications));
        }
        let wanted = std::mem::take(&mut walk.wanted_of_design);
        walk.read_params(&self.params, &Paths::new(), wanted);
        let fates = self.overrides.iter().zip(walk.fates);
        fates.filter_map(|(set, fate)| Some((&*set.name, fate.cause()?))).collect()
    }

    /// The definitions that no other uses, as a part, an operand or a specification.
    ///
    /// For Pacti's own crates.
    #[doc(hidden)]
    pub fn outermost(&self) -> Vec<&Entry> {
        let uses = self.entries.iter().flat_map(|entry| entry.body.uses());
        let used: FxHashSet<&str> = uses.map(|part| part.uses.as_str()).collect();
        self.entries.iter().filter(|entry| !used.contains(entry.name())).collect()
    }
}

struct Walk<'d> {
    design: &'d Design,
    /// The best so far, for each of the design's overrides.
    fates: Vec<Fate>,
    /// For a definition and the paths that a use of it sets, those of them that it reads.
    visited: FxHashMap<(&'d str, Paths<'d>), Rc<Paths<'d>>>,
    /// The names that constraints depend on, and that are no parameters of their own definitions.
    wanted_of_design: Vec<&'d str>,
}

impl<'d> Walk<'d> {
    /// Notes that `value` got so far, for each override that is in it.
    fn record(&mut self, value: &Text, fate: Fate) {
        for (_, best) in self.design.overrides.iter().zip(&mut self.fates).filter(|(set, _)| set.is_in(value)) {
            *best = fate.clone().max(best.clone());
        }
    }

    /// Those of the paths `given` to `entry` that a constraint depends on.
    fn read_by(&mut self, entry: &'d Entry, given: &Paths<'d>, specification: Option<&'d Part>) -> Paths<'d> {
        let mut read = Paths::new();
        // The names that a constraint depends on, here or through a value given to a part. Which ports and parts
        // there are counts as a constraint.
        let texts = entry.body.constraints().chain(entry.body.indexed());
        let mut wanted: Vec<&str> = texts.flat_map(|text| names_in(text.as_str())).collect();
        let mut uses: Vec<(Option<&str>, &Part)> = match &entry.body {
            Body::System(system) => system.parts.iter().map(|(name, part)| (Some(name.as_str()), part)).collect(),
            body => body.parts().into_iter().map(|operand| (None, operand)).collect(),
        };
        uses.extend(specification.map(|part| (None, part)));
        for (name, part) in uses {
            read.extend(self.follow_use(entry, name, part, given, &mut wanted));
        }
        read.extend(self.read_params(entry.body.params(), given, wanted));
        read
    }

    /// Follows the `wanted` names to these `params`, and returns those of the paths `given` to them that are read.
    fn read_params(&mut self, params: &'d [(Text, Text)], given: &Paths<'d>, mut wanted: Vec<&'d str>) -> Paths<'d> {
        let mut read = Paths::new();
        let declared: FxHashSet<&str> = params.iter().map(|(name, _)| name.as_str()).collect();
        let mut unread: FxHashMap<&str, &Text> =
            params.iter().map(|(name, default)| (name.as_str(), default)).collect();
        while let Some(mentioned) = wanted.pop() {
            let name = if declared.contains(mentioned) { mentioned } else { stem(mentioned) };
            if !declared.contains(name) {
                self.wanted_of_design.push(mentioned);
            }
            let Some(default) = unread.remove(name) else { continue };
            // An item that is given is read with its list.
            read.extend(given.iter().filter(|path| stem(path) == name && !declared.contains(**path)));
            if given.contains(name) {
                read.insert(name);
                self.record(default, Fate::Hidden(None));
                continue;
            }
            // A default that is read makes the parameters in it wanted too. Its own name there is the design's.
            self.record(default, Fate::Read);
            for used in names_in(default.as_str()) {
                if stem(used) == name {
                    self.wanted_of_design.push(used);
                }
                wanted.push(used);
            }
        }
        unread.into_values().for_each(|default| self.record(default, Fate::Unread));
        read
    }

    /// Follows the values that `entry` gives in `part`, which has a `name` unless it is an operand or a specification.
    /// It adds the names in those that are read to `wanted`, and returns the paths in `given` that are read inside.
    fn follow_use(
        &mut self,
        entry: &Entry,
        name: Option<&str>,
        part: &'d Part,
        given: &Paths<'d>,
        wanted: &mut Vec<&'d str>,
    ) -> Vec<&'d str> {
        let Some(used) = self.design.find(part.uses.as_str()) else { return Vec::new() };
        // What is given for this part from outside: by its path inside the part, the whole path.
        let within = |path: &&'d str| Some((self.design.param_within(name?, part, path)?, *path));
        let passed: FxHashMap<&str, &str> = given.iter().filter_map(within).collect();
        let set = part.params.iter().map(|(path, _)| path.as_str()).chain(passed.keys().copied());
        // Repeated parts that are given no value of their own keep the default, so both kinds are followed.
        let mut read_inside = Paths::new();
        let for_all: Paths = set.clone().filter(|path| split_index(path).0.is_none()).collect();
        read_inside.extend(self.read_once(used, for_all).iter());
        read_inside.extend(self.read_once(used, set.map(|path| split_index(path).1).collect()).iter());
        let is_read = |path: &str| read_inside.contains(split_index(path).1);
        for (path, value) in &part.params {
            if !is_read(path.as_str()) {
                self.record(value, Fate::Unread);
                continue;
            }
            if passed.contains_key(path.as_str()) {
                self.record(value, Fate::Hidden(None));
            } else {
                self.record(value, Fate::Read);
                wanted.extend(names_in(value.as_str()));
            }
            if let Some((_, default)) = used.body.params().iter().find(|(own, _)| own.as_str() == path.as_str()) {
                self.record(default, Fate::Hidden(name.map(|name| format!("{}.{name}.{path}", entry.name))));
            }
        }
        passed.iter().filter(|(path, _)| is_read(path)).map(|(_, whole)| *whole).collect()
    }

    /// As [`read_by`](Self::read_by), but a definition is walked only once for each set of paths.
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
