//! Counting what a definition expands to, so that one that is too large is refused before any of it is built.
//!
//! Parts that are alike are counted by multiplying, so a million of a subsystem with a million parts costs two visits.

use rustc_hash::FxHashMap;

use super::{Member, Members};
use crate::definition::Body;
use crate::faults::Faults;
use crate::limits::{PARTS, WEIGHT, too_heavy, too_many_parts};
use crate::stage::check::Setting;
use crate::{Design, Entry, Error};

#[derive(Clone, Copy, Default)]
struct Count {
    parts: u64,
    ports: u64,
}

/// Counts the parts and ports of resolved definitions. What is at fault counts as nothing, and is reported elsewhere.
pub(crate) struct Census<'d> {
    design: &'d Design,
    counts: FxHashMap<(&'d str, Option<Setting>), Count>,
}

impl<'d> Census<'d> {
    pub(crate) fn new(design: &'d Design) -> Self {
        Self { design, counts: FxHashMap::default() }
    }

    /// Fails if `entry`, with this `setting`, has too many parts or ports.
    pub(crate) fn check(&mut self, entry: &'d Entry, setting: &Setting) -> Result<(), Error> {
        // With nothing to expand, the resolver has counted already.
        if !self.design.has_indices || !matches!(entry.body, Body::System(_) | Body::Operation(_)) {
            return Ok(());
        }
        self.count(entry, setting).map(drop)
    }

    fn count(&mut self, entry: &'d Entry, setting: &Setting) -> Result<Count, Error> {
        let key = self.design.shape_of(entry, setting);
        if let Some(&count) = self.counts.get(&key) {
            return Ok(count);
        }
        let count = match &entry.body {
            Body::Component(written) => {
                let scope = setting.own.scope();
                let length = |names| super::names(names, &scope, &mut Faults::ignored()).len() as u64;
                Count { parts: 0, ports: length(&written.inputs) + length(&written.outputs) }
            }
            Body::Ready(ready) => Count { parts: 0, ports: ready.vars().len() as u64 },
            Body::Timed(timed) => Count { parts: 0, ports: timed.ports().count() as u64 },
            Body::System(_) | Body::Operation(_) => self.count_members(entry, setting)?,
        };
        self.counts.insert(key, count);
        Ok(count)
    }

    fn count_members(&mut self, entry: &'d Entry, setting: &Setting) -> Result<Count, Error> {
        let design = self.design;
        let outer = setting.own.scope();
        let mut total = Count::default();
        for (name, part) in entry.body.named_parts() {
            let Some(used) = design.find(part.uses.as_str()) else { continue };
            let Ok(members) = Members::new(design, name, part, setting, &outer) else { continue };
            let is_one_size = members.are_alike() || !design.has_varying_shape(used);
            let copies = if is_one_size { members.len() as u64 } else { 1 };
            // A contract is one part of a system, however it is defined.
            let is_expanded = used.is_system() || !entry.is_system();
            for member in members.iter().take(if is_one_size { 1 } else { usize::MAX }) {
                let inner = self.count_member(used, &member)?;
                total.parts += copies * (1 + if is_expanded { inner.parts } else { 0 });
                total.ports += copies * inner.ports;
                let blamed = part.repeat.as_ref().unwrap_or(&entry.name);
                if total.parts > PARTS {
                    return Err(too_many_parts(&entry.name, blamed));
                }
                if total.ports > WEIGHT {
                    return Err(too_heavy(&entry.name, blamed));
                }
            }
        }
        Ok(total)
    }

    fn count_member(&mut self, used: &'d Entry, member: &Member) -> Result<Count, Error> {
        self.count(used, &Setting::for_shape(self.design, used, member))
    }
}

impl Design {
    /// Whether the ports or the parts of `entry` may depend on its parameters.
    pub(crate) fn has_varying_shape(&self, entry: &Entry) -> bool {
        match &entry.body {
            Body::System(_) | Body::Operation(_) => self.has_indices,
            body => self.has_indices && body.indexed().next().is_some(),
        }
    }

    /// A key that is the same for uses of `entry` that have the same ports and parts.
    pub(crate) fn shape_of<'e>(&self, entry: &'e Entry, setting: &Setting) -> (&'e str, Option<Setting>) {
        (entry.name(), self.has_varying_shape(entry).then(|| setting.clone()))
    }
}
