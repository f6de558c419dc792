//! The fifth stage: from a hierarchy of [`Template`]s to one list of [`FlatParts`].
//!
//! It only names things. What a contract is, the type `C`, is no concern of it.

use std::cell::OnceCell;
use std::sync::{Arc, OnceLock};

use pacti_core::syntax::{has_index, is_name};
use pacti_core::{Budget, Var};
use rustc_hash::FxHashSet;

use super::check::{Boundary, Values};
use crate::definition::Body;
use crate::limits::{WEIGHT, too_heavy};
use crate::place::Text;
use crate::{Design, Error};

/// One level of a system, with its parameters' values fixed and its wiring checked.
/// Wires are known by their positions in `wires`.
pub(crate) struct Template<C> {
    pub(crate) name: Text,
    pub(crate) values: Values,
    pub(crate) wires: Vec<Var>,
    pub(crate) slots: Vec<Slot<C>>,
    pub(crate) assumption: Option<Assumption<C>>,
    pub(crate) boundary: Boundary,
    pub(crate) size: Size,
    /// The contract of the whole, once the system has had to stand for one.
    pub(crate) composed: OnceLock<Arc<C>>,
}

/// A part, and the wire on each of its ports.
pub(crate) struct Slot<C> {
    pub(crate) name: Text,
    pub(crate) target: Target<C>,
    pub(crate) wires: Vec<usize>,
}

/// A system's `assume` as a contract that only reads, and the wire on each of its ports.
pub(crate) struct Assumption<C> {
    pub(crate) contract: Arc<C>,
    pub(crate) wires: Vec<usize>,
}

/// What a part uses: a definition with its parameters' values fixed.
pub(crate) enum Target<C> {
    Contract(Arc<C>),
    System(Arc<Template<C>>),
}

impl<C> Clone for Target<C> {
    fn clone(&self) -> Self {
        match self {
            Self::Contract(contract) => Self::Contract(Arc::clone(contract)),
            Self::System(template) => Self::System(Arc::clone(template)),
        }
    }
}

/// How large a system will be when it is flattened. It is added up beforehand, so that a huge one is never built.
#[derive(Clone, Copy, Default)]
pub(crate) struct Size {
    wires: u64,
    /// Ports, coefficients and words of names.
    weight: u64,
}

impl Size {
    pub(crate) fn add_contract(&mut self, weight: u64) {
        self.weight = self.weight.saturating_add(weight);
    }

    pub(crate) fn add_subsystem(&mut self, name: &str, inner: Self) {
        // The part's name goes before that of every wire inside it.
        let prefixes = inner.wires.saturating_add(1).saturating_mul(words(name));
        self.weight = self.weight.saturating_add(inner.weight).saturating_add(prefixes);
        self.wires = self.wires.saturating_add(inner.wires);
    }

    pub(crate) fn add_wires(&mut self, wires: &[Var]) {
        self.weight += wires.iter().map(|wire| words(wire.name())).sum::<u64>();
        self.wires += wires.len() as u64;
    }

    /// Fails if this is too large for the system `name`.
    pub(crate) fn check(self, name: &Text) -> Result<(), Error> {
        if self.weight <= WEIGHT { Ok(()) } else { Err(too_heavy(name, name)) }
    }
}

/// The room that a name takes, in units of about one coefficient.
fn words(name: &str) -> u64 {
    name.len() as u64 / 32
}

/// A system with no subsystems left.
pub(crate) struct FlatParts<'t, C> {
    pub(crate) parts: Vec<FlatPart<'t, C>>,
    /// The wires that are private to subsystems.
    pub(crate) private: FxHashSet<Var>,
}

pub(crate) struct FlatPart<'t, C> {
    pub(crate) contract: &'t Arc<C>,
    pub(crate) name: &'t Text,
    /// The wire on each port.
    pub(crate) wires: Vec<Var>,
    /// The subsystem that it is in.
    pub(crate) parent: Option<Arc<Level>>,
    /// Whether it stands for the `assume` of the system that it is named after.
    pub(crate) is_system_assumption: bool,
}

/// A subsystem in the hierarchy.
pub(crate) struct Level {
    pub(crate) name: Text,
    pub(crate) parent: Option<Arc<Self>>,
}

/// The names that no private wire may take, since the user means another wire by them.
pub(crate) struct UsersNames<'d> {
    design: &'d Design,
    /// Found only when a subsystem has a private wire.
    in_design: OnceCell<DottedNames<'d>>,
    /// Those from outside the design.
    pub(crate) reserved: FxHashSet<Var>,
}

impl<'d> UsersNames<'d> {
    pub(crate) fn new(design: &'d Design) -> Self {
        Self { design, in_design: OnceCell::new(), reserved: FxHashSet::default() }
    }

    fn contains(&self, wire: &Var) -> bool {
        self.reserved.contains(wire)
            || self.in_design.get_or_init(|| DottedNames::of(self.design)).contains(wire.name())
    }
}

/// The ports and wires of a design that have a dot, as every name made from a path has.
#[derive(Default)]
struct DottedNames<'d> {
    plain: FxHashSet<&'d str>,
    /// Those whose indices depend on parameters, less the indices. Any name of such a shape counts as taken.
    shapes: FxHashSet<String>,
}

impl<'d> DottedNames<'d> {
    fn of(design: &'d Design) -> Self {
        let mut dotted = Self::default();
        for entry in &design.entries {
            let ports = match &entry.body {
                Body::Component(written) => written.inputs.iter().chain(&written.outputs).map(Text::as_str).collect(),
                Body::Ready(contract) => contract.vars().into_iter().map(Var::name).collect(),
                Body::Timed(contract) => contract.ports().map(Var::name).collect(),
                Body::Operation(_) | Body::System(_) => Vec::new(),
            };
            let wires = entry.body.uses().flat_map(|part| &part.wires).map(|(_, wire)| wire.as_str());
            for name in ports.into_iter().chain(wires).filter(|name| name.contains('.')) {
                if has_index(name) {
                    dotted.shapes.extend(Some(without_indices(name)).filter(|shape| shape.contains('.')));
                } else {
                    dotted.plain.insert(name);
                }
            }
        }
        dotted
    }

    fn contains(&self, name: &str) -> bool {
        // A name in `wires` may be the stem of an array.
        let mut stems = name.match_indices('[').map(|(bracket, _)| &name[..bracket]);
        self.plain.contains(name)
            || stems.any(|stem| self.plain.contains(stem))
            || (!self.shapes.is_empty() && self.shapes.contains(&without_indices(name)))
    }
}

/// `cell.v` for `cell[k + 1].v[2]`.
fn without_indices(name: &str) -> String {
    let mut depth = 0;
    let is_outside = |character: &char| {
        depth += i32::from(*character == '[');
        let is_outside = depth == 0;
        depth -= i32::from(*character == ']');
        is_outside
    };
    name.chars().filter(is_outside).collect()
}

/// The parts of `template` at every depth. Its own wires get the names in `wires`.
pub(crate) fn flatten<'t, C>(
    template: &'t Template<C>,
    wires: &[Var],
    users_names: &UsersNames,
    budget: &Budget,
) -> Result<FlatParts<'t, C>, Error> {
    template.size.check(&template.name)?;
    let flat = FlatParts { parts: Vec::with_capacity(template.slots.len()), private: FxHashSet::default() };
    let mut flattening = Flattening { flat, users_names, budget };
    flattening.expand(template, &template.name, wires, None, "")?;
    Ok(flattening.flat)
}

struct Flattening<'t, 'a, 'd, C> {
    flat: FlatParts<'t, C>,
    users_names: &'a UsersNames<'d>,
    budget: &'a Budget,
}

impl<'t, C> Flattening<'t, '_, '_, C> {
    /// Adds the parts of `system`, which is used as `name` at `level`, and whose wires have these flat names.
    /// The names of its private wires start with `prefix`.
    fn expand(
        &mut self,
        system: &'t Template<C>,
        name: &'t Text,
        wires: &[Var],
        level: Option<&Arc<Level>>,
        prefix: &str,
    ) -> Result<(), Error> {
        Error::check_budget(self.budget, &system.name)?;
        let named = |positions: &[usize]| positions.iter().map(|&wire| wires[wire].clone()).collect();
        if let Some(assumption) = &system.assumption {
            // It is cited by the path of the system itself, so it stands beside the system and not in it.
            self.flat.parts.push(FlatPart {
                contract: &assumption.contract,
                name,
                wires: named(&assumption.wires),
                parent: level.and_then(|level| level.parent.clone()),
                is_system_assumption: true,
            });
        }
        let mut subsystems = Vec::new();
        for slot in &system.slots {
            match &slot.target {
                Target::System(inner) => subsystems.push((slot, inner)),
                Target::Contract(contract) => self.flat.parts.push(FlatPart {
                    contract,
                    name: &slot.name,
                    wires: named(&slot.wires),
                    parent: level.cloned(),
                    is_system_assumption: false,
                }),
            }
        }
        // Which of two clashing paths keeps the plain name must not depend on the order of the parts.
        subsystems.sort_unstable_by_key(|(slot, _)| slot.name.as_str());
        for (slot, inner) in subsystems {
            // For each wire of the subsystem, the wire outside that it is joined to. The rest are private.
            let mut joined = vec![None; inner.wires.len()];
            for (&inside, &outside) in inner.boundary.port_wires.iter().zip(&slot.wires) {
                joined[inside] = Some(&wires[outside]);
            }
            let private = inner.wires.iter().zip(&joined).filter(|(_, outer)| outer.is_none()).map(|(wire, _)| wire);
            let inner_prefix = self.free_prefix(&format!("{prefix}{}", identifier(slot.name.as_str())), private);

            let mut inner_wires = Vec::with_capacity(joined.len());
            for (wire, outer) in inner.wires.iter().zip(joined) {
                inner_wires.push(outer.cloned().unwrap_or_else(|| self.add_private(&inner_prefix, wire)));
            }
            let inner_level = Arc::new(Level { name: slot.name.clone(), parent: level.cloned() });
            self.expand(inner, &slot.name, &inner_wires, Some(&inner_level), &inner_prefix)?;
        }
        Ok(())
    }

    fn add_private(&mut self, prefix: &str, wire: &Var) -> Var {
        let wire = under(prefix, wire);
        self.flat.private.insert(wire.clone());
        wire
    }

    /// `path.`, or with a number after `path` if one of the `private` wires would take a name that is in use.
    fn free_prefix<'v>(&self, path: &str, private: impl Iterator<Item = &'v Var> + Clone) -> String {
        let is_taken = |wire: Var| self.flat.private.contains(&wire) || self.users_names.contains(&wire);
        let mut prefix = format!("{path}.");
        // Numbers only grow, so that many parts whose names clash cost no more than a few.
        let mut number = self.flat.private.len() + 1;
        while private.clone().any(|wire| is_taken(under(&prefix, wire))) {
            number += 1;
            prefix = format!("{path}_{number}.");
        }
        prefix
    }
}

fn under(prefix: &str, wire: &Var) -> Var {
    wire.renamed(&format!("{prefix}{wire}"))
}

/// A part's name, which may be any text, as the start of a variable's name.
fn identifier(name: &str) -> String {
    if is_name(&format!("{name}.x")) {
        return name.to_owned();
    }
    let fits_inside_a_name = |character: char| character != '.' && is_name(&format!("x{character}x"));
    let plain = name.replace(|character| !fits_inside_a_name(character), "_");
    // It may be empty, be a keyword, or start with a digit.
    if is_name(&plain) { plain } else { format!("_{plain}") }
}
