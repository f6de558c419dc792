//! The second stage: from the name of a definition to that definition, [`Resolved`].
//!
//! Which definition uses which does not depend on parameters, so circles, depth and the number of parts as
//! written are known from one visit to each, before anything is expanded.

use super::audit;
use crate::limits::{DEPTH, PARTS, too_many_parts};
use crate::place::Text;
use crate::{Design, Entry, Error, ErrorKind};

/// A definition that does not contain itself and is within the limits, so that a walk of it may recurse.
#[derive(Clone, Copy)]
pub(crate) struct Resolved<'d> {
    pub(crate) entry: &'d Entry,
    /// Where it is among the design's entries.
    pub(crate) position: usize,
}

#[derive(Clone, Copy)]
struct Extent {
    /// The length of the longest chain of definitions that starts at it.
    depth: usize,
    /// How many parts or operands it expands to.
    parts: u64,
}

/// Is told of a use of a name that nothing defines. It ends the walk with an error, or has that use passed over.
type OnUnknown<'a> = dyn FnMut(&Text) -> Result<(), Error> + 'a;

/// Resolves names in one design, and visits no definition twice.
pub(crate) struct Resolver<'d> {
    design: &'d Design,
    /// By position, for the definitions that have passed.
    extents: Vec<Option<Extent>>,
}

impl Design {
    /// Fails if any definition uses an unknown name, contains itself, or is too deep or too large.
    /// It expands nothing, so call it before work on the whole design.
    pub fn check_shape(&self) -> Result<(), Error> {
        let mut resolver = Resolver::new(self);
        for entry in &self.entries {
            resolver.resolve(&entry.name).map_err(|error| audit::complete(self, error, None))?;
        }
        Ok(())
    }
}

impl<'d> Resolver<'d> {
    pub(crate) fn new(design: &'d Design) -> Self {
        Self { design, extents: vec![None; design.entries.len()] }
    }

    /// The definition `name`, if it and all that it uses are known and within the limits.
    pub(crate) fn resolve(&mut self, name: &Text) -> Result<Resolved<'d>, Error> {
        let design = self.design;
        let position = design.position(name.as_str()).ok_or_else(|| design.unknown(name))?;
        self.visit(name, position, &mut Vec::new(), &mut |unknown| Err(design.unknown(unknown)))?;
        Ok(Resolved { entry: &design.entries[position], position })
    }

    /// As [`resolve`](Self::resolve), but each unknown name is given to `report` and passed over.
    pub(crate) fn resolve_known(&mut self, name: &Text, mut report: impl FnMut(&Text)) -> Result<(), Error> {
        let mut pass_over = |unknown: &Text| {
            report(unknown);
            Ok(())
        };
        match self.design.position(name.as_str()) {
            Some(position) => self.visit(name, position, &mut Vec::new(), &mut pass_over).map(drop),
            None => pass_over(name),
        }
    }

    /// Measures the definition at `position`, which the last definition in `chain` uses as `name`.
    fn visit(
        &mut self,
        name: &Text,
        position: usize,
        chain: &mut Vec<usize>,
        on_unknown: &mut OnUnknown,
    ) -> Result<Extent, Error> {
        self.check_chain(name, position, chain)?;
        if let Some(extent) = self.extents[position] {
            return Ok(extent);
        }
        let entries = &self.design.entries;
        let entry = &entries[position];
        let mut extent = Extent { depth: 1, parts: 0 };
        chain.push(position);
        for part in entry.body.parts() {
            let Some(used) = self.design.position(part.uses.as_str()) else {
                on_unknown(&part.uses)?;
                continue;
            };
            let inner = self.visit(&part.uses, used, chain, on_unknown)?;
            // A contract is one part of a system, however it is defined.
            let is_expanded = entries[used].is_system() || !entry.is_system();
            extent.parts += 1 + if is_expanded { inner.parts } else { 0 };
            extent.depth = extent.depth.max(inner.depth + 1);
            if extent.parts > PARTS {
                return Err(too_many_parts(&entry.name, &entry.name));
            }
        }
        chain.pop();
        self.extents[position] = Some(extent);
        Ok(extent)
    }

    /// Fails if adding the definition at `position` to `chain` would close a circle, or make it too long.
    fn check_chain(&self, name: &Text, position: usize, chain: &[usize]) -> Result<(), Error> {
        let entries = &self.design.entries;
        if let Some(start) = chain.iter().position(|&open| open == position) {
            let circle: Vec<&str> = chain[start..].iter().chain([&position]).map(|&at| entries[at].name()).collect();
            let verb = if entries[position].is_system() { "contains" } else { "is defined by" };
            return Err(Error::invalid(name, format!("`{name}` {verb} itself: {}", circle.join(" -> "))));
        }
        // A definition that has passed is not walked again, but all its depth counts.
        let depth_below = self.extents[position].map_or(1, |extent| extent.depth);
        if chain.len() + depth_below > DEPTH {
            let top = &entries[chain[0]].name;
            let message = format!("`{top}` is too deep: systems and operations may be nested at most {DEPTH} deep");
            return Err(Error::at(ErrorKind::Limit, top, message));
        }
        Ok(())
    }
}
