//! From a hierarchy of templates to one list of parts.

use std::sync::Arc;

use pacti_core::syntax::is_name;
use pacti_core::{Theory, Var};
use rustc_hash::FxHashSet;

use super::template::Template;
use super::{Library, Resolved};
use crate::instance::{Level, Lowered};
use crate::limits::WEIGHT;
use crate::place::Text;
use crate::{Error, ErrorKind, Instance, Netlist};

pub(super) fn check_weight(name: &Text, weight: u64) -> Result<(), Error> {
    if weight <= WEIGHT {
        return Ok(());
    }
    let message =
        format!("`{name}` is too large: it may have at most {WEIGHT} ports and coefficients after flattening");
    Err(Error::at(ErrorKind::Limit, name, message))
}

impl<T: Theory> Library<'_, T> {
    /// The netlist of `template`, whose own wires get the names in `wires`.
    pub(super) fn flatten(&self, template: &Template<T>, wires: &[Var]) -> Result<Netlist<T>, Error> {
        check_weight(&template.name, template.weight)?;
        let mut flattening = Flattening { library: self, parts: Vec::new(), inner: FxHashSet::default() };
        flattening.expand(template, wires, None, "")?;
        let Flattening { parts, inner, .. } = flattening;
        let named = |positions: &[usize]| positions.iter().map(|&wire| wires[wire].clone()).collect();
        let outputs = named(&template.port_wires[template.ports.inputs..]);
        Ok(Netlist::of_system(&template.name, parts, outputs, named(&template.unread), inner))
    }
}

struct Flattening<'l, 'd, T: Theory> {
    library: &'l Library<'d, T>,
    parts: Vec<Instance<T>>,
    /// The wires that are private to subsystems.
    inner: FxHashSet<Var>,
}

impl<T: Theory> Flattening<'_, '_, T> {
    /// Adds the parts of a system at `level`, whose wires have these flat names.
    fn expand(
        &mut self,
        system: &Template<T>,
        wires: &[Var],
        level: Option<&Arc<Level>>,
        prefix: &str,
    ) -> Result<(), Error> {
        self.library.check_budget(&system.name)?;
        let instance = |lowered: &Arc<Lowered<T>>, name: &Text, positions: &[usize]| {
            Instance::wired(lowered, name, positions.iter().map(|&wire| wires[wire].clone()).collect())
        };
        if let Some((lowered, positions)) = &system.assumption {
            let mut assumption = instance(lowered, level.map_or(&system.name, |level| &level.name), positions)?;
            (assumption.parent, assumption.is_system_assumption) = (level.and_then(|level| level.parent.clone()), true);
            self.parts.push(assumption);
        }
        let mut subsystems = Vec::new();
        for slot in &system.slots {
            match &slot.target {
                Resolved::System(inner) => subsystems.push((slot, inner)),
                Resolved::Contract(lowered) => {
                    let mut part = instance(lowered, &slot.name, &slot.wires)?;
                    part.parent = level.cloned();
                    self.parts.push(part);
                }
            }
        }
        // Which of two clashing paths keeps the plain name must not depend on the order of the parts.
        subsystems.sort_unstable_by_key(|(slot, _)| slot.name.as_str());
        for (slot, inner) in subsystems {
            let mut joined = vec![None; inner.wires.len()];
            for (&inside, &outside) in inner.port_wires.iter().zip(&slot.wires) {
                joined[inside] = Some(wires[outside].clone());
            }
            let private = || inner.wires.iter().zip(&joined).filter(|(_, outer)| outer.is_none()).map(|(wire, _)| wire);
            let prefix = self.free_prefix(&format!("{prefix}{}", identifier(slot.name.as_str())), private);
            self.inner.extend(private().map(|wire| under(&prefix, wire)));
            let flat =
                inner.wires.iter().zip(joined).map(|(wire, outer)| outer.unwrap_or_else(|| under(&prefix, wire)));
            let level = Arc::new(Level { name: slot.name.clone(), parent: level.cloned() });
            self.expand(inner, &flat.collect::<Vec<_>>(), Some(&level), &prefix)?;
        }
        Ok(())
    }

    /// `path.`, or with a number after `path` if a wire under it would take a name that is in use.
    fn free_prefix<'v, I: Iterator<Item = &'v Var>>(&self, path: &str, private: impl Fn() -> I) -> String {
        let users = self.library.survey.dotted_names();
        let is_taken = |wire: Var| {
            self.inner.contains(&wire) || users.contains(wire.name()) || self.library.reserved.contains(&wire)
        };
        let mut prefix = format!("{path}.");
        // Numbers only grow, so that many parts whose names clash cost no more than a few.
        let mut number = self.inner.len() + 1;
        while private().any(|wire| is_taken(under(&prefix, wire))) {
            number += 1;
            prefix = format!("{path}_{number}.");
        }
        prefix
    }
}

fn under(prefix: &str, wire: &Var) -> Var {
    Var::with_sort(&format!("{prefix}{wire}"), wire.sort())
}

/// A part's name, which may be any text, as the start of a variable's name.
fn identifier(name: &str) -> String {
    if is_name(&format!("{name}.x")) {
        return name.to_owned();
    }
    let plain: String = name.chars().map(|c| if is_name(&format!("x{c}x")) { c } else { '_' }).collect();
    let plain = plain.replace('.', "_");
    if is_name(&plain) { plain } else { format!("_{plain}") }
}
