//! Lowering a design's definitions to a theory, on demand and once each.

mod component;
mod flatten;
mod needs;
mod operation;
mod params;
mod survey;
mod template;

use std::any::Any;
use std::sync::Arc;

use pacti_core::syntax::Scope;
use pacti_core::theory::Logic;
use pacti_core::{Budget, Contract, Theory, Var};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use component::check_name;
pub use needs::{Demand, Needs};
pub(crate) use params::{defaults, evaluate, with_values};

use crate::definition::Body;
use crate::instance::{Lowered, Ports, Sources, Values};
use crate::limits::PARTS;
use crate::lineage::Conjoin;
use crate::place::Text;
use crate::{Design, Error, ErrorKind, Instance, Netlist, Part};
use params::Setting;
use survey::Survey;
use template::Template;

/// The contracts and systems of a [`Design`] in the theory `T`.
///
/// A definition is lowered when it is first needed, once for each set of parameter values, and renamed
/// for each use. An error of the kind [`NotConvex`](ErrorKind::NotConvex) or
/// [`NotLinear`](ErrorKind::NotLinear) means that a library of a richer theory may succeed.
pub struct Library<'d, T: Theory> {
    design: &'d Design,
    budget: Budget,
    conjoin: Option<Conjoin<T>>,
    survey: Survey<'d>,
    /// Names from outside the design that no private wire may take.
    reserved: FxHashSet<Var>,
    resolved: FxHashMap<(usize, Setting), Resolved<T>>,
    /// Each definition at its defaults, which most parts use and need not evaluate again.
    at_defaults: Vec<Option<Resolved<T>>>,
}

/// A definition with its parameters' values fixed.
enum Resolved<T: Theory> {
    Contract(Arc<Lowered<T>>),
    System(Arc<Template<T>>),
}

impl<T: Theory> Resolved<T> {
    fn ports(&self) -> &Ports {
        match self {
            Self::Contract(lowered) => &lowered.ports,
            Self::System(template) => &template.ports,
        }
    }
}

impl<T: Theory> Clone for Resolved<T> {
    fn clone(&self) -> Self {
        match self {
            Self::Contract(lowered) => Self::Contract(Arc::clone(lowered)),
            Self::System(template) => Self::System(Arc::clone(template)),
        }
    }
}

impl<'d, T: Theory> Library<'d, T> {
    /// A library that spends `budget` on the operations and compositions that definitions call for.
    pub fn new(design: &'d Design, budget: &Budget) -> Self {
        let (budget, survey) = (budget.clone(), Survey::new(design));
        let reserved = FxHashSet::default();
        let at_defaults = vec![None; design.entries.len()];
        Self { design, budget, conjoin: None, survey, reserved, resolved: FxHashMap::default(), at_defaults }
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
    #[must_use]
    pub fn with_reserved<'v>(mut self, ports: impl IntoIterator<Item = &'v Var>) -> Self {
        self.reserved.extend(ports.into_iter().cloned());
        self
    }

    /// The contract `name`, with its parameters at their defaults. A system is composed.
    pub fn contract(&mut self, name: &str) -> Result<Instance<T>, Error> {
        let resolved = self.resolve(&Part::of(name), &Scope::default())?;
        Ok(Instance::unwired(&self.as_contract(resolved)?))
    }

    /// What `part` uses, with the wires and parameter values that it gives. A system is composed.
    pub fn instance(&mut self, part: &Part) -> Result<Instance<T>, Error> {
        self.operand(part, &Scope::default())
    }

    /// The system `name`, flattened. A contract is a netlist of one part.
    pub fn netlist(&mut self, name: &str) -> Result<Netlist<T>, Error> {
        if let Resolved::System(template) = self.resolve(&Part::of(name), &Scope::default())? {
            template.check_outputs()?;
        }
        self.netlist_with_hole(name)
    }

    /// As [`netlist`](Self::netlist), for a [quotient](Netlist::quotient): a wire in `outputs` that
    /// nothing drives is left to the missing part.
    pub fn netlist_with_hole(&mut self, name: &str) -> Result<Netlist<T>, Error> {
        match self.resolve(&Part::of(name), &Scope::default())? {
            Resolved::Contract(lowered) => Ok(Netlist::new([Instance::unwired(&lowered)])),
            Resolved::System(template) => self.flatten(&template, &template.wires),
        }
    }

    /// The contract that the system `name` says it `refines`, if it names one.
    pub fn specification(&mut self, name: &str) -> Result<Option<Instance<T>>, Error> {
        let entry = self.design.entry(name)?;
        let Body::System(system) = &entry.body else { return Ok(None) };
        let Some(specification) = &system.refines else { return Ok(None) };
        let values = defaults(self.design, entry)?;
        self.operand(specification, &with_values(Scope::default(), &values)).map(Some)
    }

    /// What `part` uses, with the parameter values that it gives in terms of `outer`.
    fn resolve(&mut self, part: &Part, outer: &Scope) -> Result<Resolved<T>, Error> {
        let position = self.survey.admit(&part.uses)?;
        if !part.params.is_empty() {
            return self.resolve_values(position, part, outer);
        }
        let resolved = match self.at_defaults[position].take() {
            Some(resolved) => resolved,
            None => self.resolve_values(position, part, outer)?,
        };
        Ok(self.at_defaults[position].insert(resolved).clone())
    }

    fn resolve_values(&mut self, position: usize, part: &Part, outer: &Scope) -> Result<Resolved<T>, Error> {
        let entry = &self.design.entries[position];
        self.check_budget(&entry.name)?;
        let key = (position, params::setting(self.design, entry, part, outer)?);
        if let Some(resolved) = self.resolved.get(&key) {
            return Ok(resolved.clone());
        }
        if self.resolved.len() as u64 >= PARTS {
            let message = format!("a design may use at most {PARTS} different sets of parameter values");
            return Err(Error::at(ErrorKind::Limit, &part.uses, message));
        }
        let resolved = self.lower(&entry.name, &entry.body, &key.1).map_err(|error| match part.params.first() {
            Some((param, _)) if error.kind() != ErrorKind::Wiring => {
                error.with_note(format!("the parameters of `{}` are set here", entry.name), param.place.as_ref())
            }
            _ => error,
        })?;
        self.resolved.insert(key, resolved.clone());
        Ok(resolved)
    }

    fn lower(&mut self, name: &Text, body: &Body, setting: &Setting) -> Result<Resolved<T>, Error> {
        let values = &setting.own;
        Ok(Resolved::Contract(match body {
            Body::System(system) => return Ok(Resolved::System(Arc::new(self.template(name, system, setting)?))),
            Body::Component(written) => component::lower(name, written, values)?,
            Body::Operation(operation) => self.operation(name, operation, values)?,
            Body::Ready(ready) => match (&**ready as &dyn Any).downcast_ref::<Contract<T>>() {
                Some(contract) => Lowered::new(name, contract.clone(), Values::new(), Sources::Unknown),
                None => match ready.to_portable().map(|portable| portable.lower()) {
                    Some(Ok((contract, _))) => Lowered::new(name, contract, Values::new(), Sources::Unknown),
                    // A refusal has to quote the term at fault, and reading the text words it so.
                    _ => component::lower(name, &Arc::new(ready.to_component()), values)?,
                },
            },
        }))
    }

    fn check_budget(&self, name: &Text) -> Result<(), Error> {
        self.budget.check().map_err(|stop| Error::failed(name, stop.into(), |_| None))
    }
}
