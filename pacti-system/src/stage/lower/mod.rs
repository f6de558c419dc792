//! The last stage: lowering a design's definitions to a theory, on demand and once each.

mod component;
mod operation;
mod system;
mod timed;

use std::any::Any;
use std::sync::Arc;

use pacti_core::syntax::Scope;
use pacti_core::theory::Logic;
use pacti_core::{Budget, Contract, Theory, Var};
use rustc_hash::FxHashMap;

use super::audit;
use super::check::{Setting, Use, Values};
use super::expand::{Census, Member};
use super::flatten::{self, UsersNames};
use super::resolve::{Resolved, Resolver};
use crate::definition::Body;
use crate::faults::Faults;
use crate::instance::{Lowered, Sources};
use crate::limits::PARTS;
use crate::lineage::Conjoin;
use crate::ready::units_needed;
use crate::requirements::Statement;
use crate::{Design, Entry, Error, ErrorKind, Instance, Netlist, Part};

pub use timed::{TimedAlgebra, TimedResult};

type Target<T> = flatten::Target<Lowered<T>>;
type Template<T> = flatten::Template<Lowered<T>>;

/// The contracts and systems of a [`Design`] in the theory `T`.
///
/// A definition is lowered when it is first needed, once for each set of parameter values, and renamed
/// for each use. An error of the kind [`NotConvex`](ErrorKind::NotConvex) or
/// [`NotLinear`](ErrorKind::NotLinear) means that a library of a richer theory may succeed. An error in the text
/// comes with [all](Error::all) the others in what was asked for.
pub struct Library<'d, T: Theory> {
    design: &'d Design,
    budget: Budget,
    conjoin: Option<Conjoin<T>>,
    /// Set if definitions are lowered over time.
    timed: Option<TimedAlgebra<T>>,
    resolver: Resolver<'d>,
    census: Census<'d>,
    users_names: UsersNames<'d>,
    /// What has been lowered, by the position of its definition and the values of its parameters.
    targets: FxHashMap<(usize, Setting), Target<T>>,
    /// Each definition at its defaults, which most parts use and need not evaluate again.
    at_defaults: Vec<Option<Target<T>>>,
}

impl<'d, T: Theory> Library<'d, T> {
    /// A library that spends `budget` on the operations and compositions that definitions call for.
    pub fn new(design: &'d Design, budget: &Budget) -> Self {
        Self {
            design,
            budget: budget.clone(),
            conjoin: None,
            timed: None,
            resolver: Resolver::new(design),
            census: Census::new(design),
            users_names: UsersNames::new(design),
            targets: FxHashMap::default(),
            at_defaults: vec![None; design.entries.len()],
        }
    }

    /// Lets contracts be defined by `conjoin`. Without this, one that is gives a
    /// [`NotConvex`](ErrorKind::NotConvex) error.
    #[must_use]
    pub fn with_logic(self) -> Self
    where
        T: Logic,
    {
        Self { conjoin: Some(Contract::conjoin_all), ..self }
    }

    /// Keeps the private wires of subsystems off these names, as they are kept off those in the design. Give the
    /// ports of a specification from elsewhere, so that it cannot speak of such a wire by accident.
    ///
    /// For Pacti's own crates. It is not part of the stable interface.
    #[doc(hidden)]
    #[must_use]
    pub fn with_reserved<'v>(mut self, ports: impl IntoIterator<Item = &'v Var>) -> Self {
        self.users_names.reserved.extend(ports.into_iter().cloned());
        self
    }

    /// The contract `name`, with its parameters at their defaults. A system is composed.
    pub fn contract(&mut self, name: &str) -> Result<Instance<T>, Error> {
        self.answer(&Part::of(name), |library, root| {
            let target = library.target(&Use::of(root), &Scope::default())?;
            Ok(Instance::unwired(&library.as_contract(target)?))
        })
    }

    /// What `part` uses, with the wires and parameter values that it gives. A system is composed.
    pub fn instance(&mut self, part: &Part) -> Result<Instance<T>, Error> {
        self.answer(part, |library, root| library.operand(root, &Values::of_design(library.design).scope()))
    }

    /// The system `name`, flattened. A contract is a netlist of one part.
    pub fn netlist(&mut self, name: &str) -> Result<Netlist<T>, Error> {
        self.answer(&Part::of(name), |library, root| match library.target(&Use::of(root), &Scope::default())? {
            Target::System(template) => template.boundary.check_outputs(),
            Target::Contract(_) => Ok(()),
        })?;
        self.netlist_with_hole(name)
    }

    /// As [`netlist`](Self::netlist), for a [quotient](Netlist::quotient): a wire in `outputs` that
    /// nothing drives is left to the missing part.
    pub fn netlist_with_hole(&mut self, name: &str) -> Result<Netlist<T>, Error> {
        self.answer(&Part::of(name), |library, root| match library.target(&Use::of(root), &Scope::default())? {
            contract @ Target::Contract(_) => Ok(Netlist::new([Instance::unwired(&library.as_contract(contract)?)])),
            Target::System(template) => library.flat_netlist(&template, &template.wires),
        })
    }

    /// The contract that the system `name` says it `refines`, if it names one.
    pub fn specification(&mut self, name: &str) -> Result<Option<Instance<T>>, Error> {
        let entry = self.design.entry(name)?;
        let Some(specification) = entry.body.specification() else { return Ok(None) };
        self.answer(&Part::of(name), |library, _| {
            let setting = Faults::first_in(|faults| Setting::at_defaults(library.design, entry, faults))?;
            library.operand(specification, &setting.own.scope()).map(Some)
        })
    }

    /// Runs `work` on what the user asked for. It stops at its first error, and the others are found here.
    fn answer<R>(&mut self, root: &Part, work: impl FnOnce(&mut Self, &Part) -> Result<R, Error>) -> Result<R, Error> {
        let answer = self.design.check_globals().and_then(|()| work(self, root));
        answer.map_err(|error| audit::complete(self.design, error, Some(root)))
    }

    /// The definition that is `used`, with the parameter values that it is given in terms of `outer`.
    fn target(&mut self, used: &Use, outer: &Scope) -> Result<Target<T>, Error> {
        let resolved = self.resolver.resolve(&used.part.uses)?;
        if !used.is_at_defaults() {
            return self.target_with_values(resolved, used, outer);
        }
        if let Some(target) = &self.at_defaults[resolved.position] {
            return Ok(target.clone());
        }
        let target = self.target_with_values(resolved, used, outer)?;
        self.at_defaults[resolved.position] = Some(target.clone());
        Ok(target)
    }

    /// What `member` uses.
    fn member_target(&mut self, member: &Member) -> Result<Target<T>, Error> {
        let target = self.target(&member.used, &member.scope);
        // A fault that no value has a part in is the same for every index.
        target.map_err(|error| if member.used.is_at_defaults() { error } else { member.blame(error) })
    }

    fn target_with_values(&mut self, resolved: Resolved<'d>, used: &Use, outer: &Scope) -> Result<Target<T>, Error> {
        let Resolved { entry, position } = resolved;
        Error::check_budget(&self.budget, &entry.name)?;
        let setting = Faults::first_in(|faults| Setting::new(self.design, entry, used, outer, faults))?;
        let key = (position, setting);
        if let Some(target) = self.targets.get(&key) {
            return Ok(target.clone());
        }
        if self.targets.len() as u64 >= PARTS {
            let message = format!("a design may use at most {PARTS} different sets of parameter values");
            return Err(Error::at(ErrorKind::Limit, &used.part.uses, message));
        }
        let target = self.census.check(entry, &key.1).and_then(|()| self.lower(entry, &key.1));
        let target = target.map_err(|error| {
            // The values may be the cause of any fault but one of wiring.
            if used.is_at_defaults() || error.kind() == ErrorKind::Wiring {
                return error;
            }
            error.with_note(format!("the parameters of `{}` are set here", entry.name), used.place())
        })?;
        self.targets.insert(key, target.clone());
        Ok(target)
    }

    fn lower(&mut self, entry: &Entry, setting: &Setting) -> Result<Target<T>, Error> {
        let name = &entry.name;
        let values = &setting.own;
        if let Some(lowered) = self.timed.as_ref().and_then(|_| timed::lower(name, &entry.body, values)) {
            return Ok(Target::Contract(Arc::new(lowered?)));
        }
        let lowered = match &entry.body {
            Body::Timed(_) => return Err(timed::not_static(name)),
            Body::System(system) => return Ok(Target::System(Arc::new(self.template(name, system, setting)?))),
            Body::Component(written) => component::lower(name, written, values)?,
            Body::Operation(operation) => self.operation(name, operation, setting)?,
            Body::Ready(ready) => match (&**ready as &dyn Any).downcast_ref::<Contract<T>>() {
                Some(contract) => Lowered::new(name, contract.clone(), Values::default(), Sources::Unknown),
                None => match ready.to_portable().map(|portable| portable.lower()) {
                    Some(Ok((contract, _))) => Lowered::new(name, contract, Values::default(), Sources::Unknown),
                    // A refusal has to quote the term at fault, and reading the text words it so.
                    _ => {
                        let values = Values::of_units(&units_needed(ready.vars()))?;
                        component::lower(name, &Arc::new(ready.to_component()), &values)?
                    }
                },
            },
        };
        let lowered = match &entry.parsed_from {
            Some(texts) => {
                let statement = Statement::Texts(Arc::clone(texts), lowered.ports.vars.clone());
                lowered.stating(statement)
            }
            None => lowered,
        };
        Ok(Target::Contract(Arc::new(lowered)))
    }
}
