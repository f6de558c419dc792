//! What a definition asks of a theory, found without lowering anything.

use pacti_core::syntax::Scope;
use pacti_core::{Budget, Portable};
use rustc_hash::FxHashMap;

use super::check::{Declared, Setting, Use, Values, static_scope};
use super::expand::{Census, Members};
use super::outline::Outline;
use super::resolve::Resolver;
use crate::definition::{Body, Operator};
use crate::faults::Faults;
use crate::limits::PARTS;
use crate::place::Text;
use crate::ready::units_needed;
use crate::{Component, Design, Part};

/// One thing that a theory must be able to hold. It is for our own crates.
pub enum Demand<'a> {
    /// A constraint, and what its names stand for: ports with their sorts, and parameters with their values.
    Constraint(&'a str, &'a Scope<'a>),
    /// A contract that was given ready made.
    Contract {
        /// The name of the theory that holds it.
        theory: &'static str,
        /// Gives its terms as trees.
        trees: &'a dyn Fn() -> Option<Portable>,
    },
    /// A contract defined by `conjoin`.
    Conjunction,
}

/// Finds the greatest need, of a type `N` that the caller chooses, among all that a definition uses.
/// It is for our own crates.
///
/// A faulty definition needs nothing here: the [`Library`](crate::Library) reports the fault when it is lowered.
pub struct Needs<'d, N> {
    design: &'d Design,
    budget: &'d Budget,
    resolver: Resolver<'d>,
    census: Census<'d>,
    outline: Outline<'d>,
    need_of: fn(Demand) -> Option<N>,
    known: FxHashMap<(usize, Setting), Option<N>>,
    /// The same for each definition at its defaults, which most parts use and need not evaluate again.
    at_defaults: FxHashMap<usize, Option<N>>,
}

impl<'d, N: Ord + Copy> Needs<'d, N> {
    /// `need_of` judges each demand. A contract that it cannot judge is put to it again as constraints.
    pub fn new(design: &'d Design, budget: &'d Budget, need_of: fn(Demand) -> Option<N>) -> Self {
        Self {
            design,
            budget,
            resolver: Resolver::new(design),
            census: Census::new(design),
            outline: Outline::new(design),
            need_of,
            known: FxHashMap::default(),
            at_defaults: FxHashMap::default(),
        }
    }

    /// The need of what `part` uses, with the parameter values that it gives. None if it demands nothing.
    pub fn of_part(&mut self, part: &Part) -> Option<N> {
        self.of_use(&Use::of(part), &Values::of_design(self.design).scope())
    }

    /// The need of the contract that the system `name` says it `refines`.
    pub fn of_specification(&mut self, name: &str) -> Option<N> {
        let entry = self.design.find(name)?;
        let specification = entry.body.specification()?;
        let setting = Faults::first_in(|faults| Setting::at_defaults(self.design, entry, faults)).ok()?;
        self.of_use(&Use::of(specification), &setting.own.scope())
    }

    fn of_use(&mut self, used: &Use, outer: &Scope) -> Option<N> {
        let position = self.resolver.resolve(&used.part.uses).ok()?.position;
        if !used.is_at_defaults() {
            return self.of_values(position, used, outer);
        }
        if let Some(&need) = self.at_defaults.get(&position) {
            return need;
        }
        let need = self.of_values(position, used, outer);
        self.at_defaults.insert(position, need);
        need
    }

    fn of_values(&mut self, position: usize, used: &Use, outer: &Scope) -> Option<N> {
        // The library stops at the same limits, and says so.
        if self.budget.check().is_err() || self.known.len() as u64 >= PARTS {
            return None;
        }
        let entry = &self.design.entries[position];
        let setting = Faults::first_in(|faults| Setting::new(self.design, entry, used, outer, faults)).ok()?;
        let key = (position, setting);
        if let Some(&need) = self.known.get(&key) {
            return need;
        }
        self.census.check(entry, &key.1).ok()?;
        let need = self.of_body(&entry.body, &key.1);
        self.known.insert(key, need);
        need
    }

    fn of_body(&mut self, body: &Body, setting: &Setting) -> Option<N> {
        let values = &setting.own;
        match body {
            Body::Component(written) => self.of_component(written, values),
            Body::Ready(ready) => {
                let by_trees =
                    (self.need_of)(Demand::Contract { theory: ready.theory(), trees: &|| ready.to_portable() });
                by_trees.or_else(|| {
                    self.of_component(&ready.to_component(), &Values::of_units(&units_needed(ready.vars())).ok()?)
                })
            }
            Body::Timed(_) => None,
            Body::Operation(operation) => {
                let own = match operation.operator {
                    Operator::Conjoin => (self.need_of)(Demand::Conjunction),
                    Operator::Merge | Operator::Quotient => None,
                };
                own.max(self.of_parts(body, setting))
            }
            Body::System(system) if system.assume.is_empty() => self.of_parts(body, setting),
            Body::System(system) => {
                // The wires of its own `assume` have the sorts of the ports on them.
                let wires = self.outline.wires(body, setting);
                let own = self.of_constraints(system.assume.iter(), &values.added_to(Scope::new(&wires.vars)));
                own.max(self.of_parts(body, setting))
            }
        }
    }

    fn of_parts(&mut self, body: &Body, setting: &Setting) -> Option<N> {
        let outer = setting.own.scope();
        let mut need = None;
        for (name, part) in body.named_parts() {
            let Ok(members) = Members::new(self.design, name, part, setting, &outer) else { continue };
            for member in members.distinct() {
                need = need.max(self.of_use(&member.used, &member.scope));
            }
        }
        need
    }

    fn of_component(&self, written: &Component, values: &Values) -> Option<N> {
        let declared = Faults::first_in(|faults| Declared::new(written, values, faults)).ok()?;
        let scope = static_scope(written, &declared, values).ok()?;
        self.of_constraints(written.assume.iter().chain(&written.guarantee), &scope)
    }

    fn of_constraints<'t>(&self, constraints: impl Iterator<Item = &'t Text>, scope: &Scope) -> Option<N> {
        constraints.filter_map(|text| (self.need_of)(Demand::Constraint(text.as_str(), scope))).max()
    }
}
