//! The shape of a design, checked before anything is expanded.
//!
//! Which definition uses which does not depend on parameters, so circles, depth and the number of parts
//! are known from one visit to each. Once a definition has passed, a walk of it may recurse.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use crate::definition::Body;
use crate::limits::{DEPTH, PARTS};
use crate::place::Text;
use crate::{Design, Error, ErrorKind};

#[derive(Clone, Copy)]
struct Extent {
    /// The length of the longest chain of definitions that starts at it.
    depth: usize,
    /// How many parts or operands it expands to.
    parts: u64,
}

pub(super) struct Survey<'d> {
    design: &'d Design,
    extents: Vec<Option<Extent>>,
    dotted: OnceCell<FxHashSet<&'d str>>,
}

impl Design {
    /// Fails if any definition uses an unknown name, contains itself, or is too deep or too large.
    /// It expands nothing, so call it before work on the whole design.
    pub fn check_shape(&self) -> Result<(), Error> {
        let mut survey = Survey::new(self);
        self.entries.iter().try_for_each(|entry| survey.admit(&entry.name).map(drop))
    }
}

impl<'d> Survey<'d> {
    pub(super) fn new(design: &'d Design) -> Self {
        Self { design, extents: vec![None; design.entries.len()], dotted: OnceCell::new() }
    }

    /// The position of the definition `name`, if it and all that it uses are known and within the limits.
    pub(super) fn admit(&mut self, name: &Text) -> Result<usize, Error> {
        Ok(self.visit(name, &mut Vec::new())?.0)
    }

    fn visit(&mut self, name: &Text, chain: &mut Vec<usize>) -> Result<(usize, Extent), Error> {
        let position = self.design.position(name)?;
        let entries = &self.design.entries;
        if let Some(start) = chain.iter().position(|&open| open == position) {
            let circle: Vec<&str> = chain[start..].iter().chain([&position]).map(|&at| entries[at].name()).collect();
            let verb = if entries[position].is_system() { "contains" } else { "is defined by" };
            return Err(Error::invalid(name, format!("`{name}` {verb} itself: {}", circle.join(" -> "))));
        }
        if chain.len() + self.extents[position].map_or(1, |extent| extent.depth) > DEPTH {
            let top = &entries[chain[0]].name;
            let message = format!("`{top}` is too deep: systems and operations may be nested at most {DEPTH} deep");
            return Err(Error::at(ErrorKind::Limit, top, message));
        }
        if let Some(extent) = self.extents[position] {
            return Ok((position, extent));
        }
        let entry = &entries[position];
        let mut extent = Extent { depth: 1, parts: 0 };
        chain.push(position);
        for part in entry.body.parts() {
            let (used, inner) = self.visit(&part.uses, chain)?;
            // A contract is one part of a system, however it is defined.
            let is_expanded = entries[used].is_system() || !entry.is_system();
            extent.parts += 1 + if is_expanded { inner.parts } else { 0 };
            extent.depth = extent.depth.max(inner.depth + 1);
            if extent.parts > PARTS {
                let message =
                    format!("`{}` is too large: it may have at most {PARTS} parts after flattening", entry.name);
                return Err(Error::at(ErrorKind::Limit, &entry.name, message));
            }
        }
        chain.pop();
        self.extents[position] = Some(extent);
        Ok((position, extent))
    }

    /// The ports and wires, anywhere in the design, that a name made from a path could collide with.
    pub(super) fn dotted_names(&self) -> &FxHashSet<&'d str> {
        self.dotted.get_or_init(|| {
            let mut names = FxHashSet::default();
            let mut add = |name: &'d str| name.contains('.') && names.insert(name);
            for entry in &self.design.entries {
                let mut parts = entry.body.parts();
                let own = match &entry.body {
                    Body::Component(written) => {
                        written.inputs.iter().chain(&written.outputs).map(Text::as_str).collect()
                    }
                    Body::Ready(ready) => ready.ports(),
                    Body::Operation(_) => Vec::new(),
                    Body::System(system) => {
                        parts.extend(&system.refines);
                        Vec::new()
                    }
                };
                for name in
                    own.into_iter().chain(parts.iter().flat_map(|part| &part.wires).map(|(_, wire)| wire.as_str()))
                {
                    add(name);
                }
            }
            names
        })
    }
}
