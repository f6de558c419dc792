//! Contracts in use, which know where each of their terms came from.

use std::any::Any;
use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use pacti_core::time::TimedContract;
use pacti_core::{Contract, InterfaceError, Rational, Role, Term, Theory, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::place::Text;
use crate::stage::check::{Ports, Values};
use crate::stage::flatten::Level;
use crate::{Component, Error, ErrorKind, Place};

/// Where a term came from.
#[derive(Debug, Clone)]
pub struct Origin {
    path: String,
    source: Option<String>,
    definition: Arc<str>,
    place: Option<Place>,
    written: Option<Arc<str>>,
    ports: Vec<(Var, Var)>,
}

impl Origin {
    /// That of the constraint `text` of `definition`.
    pub(crate) fn of_text(definition: &Text, text: &Text) -> Self {
        Self { place: text.place.clone(), written: Some(Arc::clone(&text.value)), ..Self::of_definition(definition) }
    }

    /// That of a term which `definition` derived.
    fn of_definition(definition: &Text) -> Self {
        Self {
            path: String::new(),
            source: None,
            definition: Arc::clone(&definition.value),
            place: definition.place.clone(),
            written: None,
            ports: Vec::new(),
        }
    }

    /// The part that has the term, by its [path](Instance::path) in the hierarchy. In a merge or a conjunction,
    /// the path goes on to the operand that the term came from.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// If that part is a merge or a conjunction, the operand that the term came from, by its path through any others.
    pub fn source(&self) -> Option<&str> {
        self.source.as_deref()
    }

    /// The name of the contract or system in which it was written, or which derived it.
    pub fn definition(&self) -> &str {
        &self.definition
    }

    /// The constraint in its file, or for a derived term the definition.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }

    /// The constraint as it was written, which may have lowered to several terms. None if an
    /// operation derived the term, or it was never text.
    pub fn written(&self) -> Option<&str> {
        self.written.as_deref()
    }

    /// Each variable of the term: the port by which the constraint names it, and the wire that it is on.
    pub fn ports(&self) -> &[(Var, Var)] {
        &self.ports
    }
}

/// A definition lowered with one set of parameter values, on its own port names.
pub(crate) struct Lowered<T: Theory> {
    pub(crate) name: Text,
    pub(crate) contract: Contract<T>,
    pub(crate) ports: Ports,
    values: Values,
    sources: Sources,
    /// How many ports and coefficients each use of it adds to a netlist.
    pub(crate) weight: u64,
    /// False if it is, or rests on, the result of an operation that fell short of the tightest.
    pub(crate) is_tightest: bool,
    /// For a quotient by a system, that system's name and the wires of the top level that it does not expose.
    pub(crate) unexposed: Option<(String, Vec<Var>)>,
    /// If it was lowered over time, all that it says. `contract` then has only its ports.
    pub(crate) timed: Option<TimedContract>,
    /// If it has `delayed` outputs and was lowered as static, the two parts that it is in a netlist.
    pub(crate) halves: Option<[Arc<Self>; 2]>,
}

/// Finds the origin of the term of this role at this index.
type Trace = Box<dyn Fn(Role, usize) -> Option<Origin> + Send + Sync>;

/// Where the assumptions, and the guarantees, of a lowered definition came from.
pub(crate) enum Sources {
    /// For each term, the position of its constraint.
    Written(Arc<Component>, [Vec<usize>; 2]),
    /// For each term, the origin of an operand's term that it is a copy of.
    Inherited([Vec<Option<Origin>>; 2]),
    /// Finds the origin of the operand's term that a term of a merge or a conjunction came from. All that it
    /// changes is a cache that is set whole or not at all, so a panic cannot leave it broken.
    Joined(AssertUnwindSafe<Trace>),
    Unknown,
}

impl Sources {
    /// The sources of `result`, from the terms of `operands` that it kept as they were.
    pub(crate) fn inherited<T: Theory>(
        result: &Contract<T>,
        operands: &[Instance<T>],
        origin: impl Fn(&Instance<T>, Role, usize) -> Option<Origin>,
    ) -> Self {
        Self::Inherited([Role::Assumption, Role::Guarantee].map(|role| {
            let mut origins = vec![None; result.terms(role).len()];
            let mut unseen: FxHashMap<&T::Term, usize> = result.terms(role).iter().zip(0..).collect();
            for operand in operands {
                for (index, term) in operand.contract.terms(role).iter().enumerate() {
                    if let Some(position) = unseen.remove(term) {
                        origins[position] = origin(operand, role, index);
                    }
                }
            }
            origins
        }))
    }
}

impl<T: Theory> Lowered<T> {
    pub(crate) fn new(name: &Text, contract: Contract<T>, values: Values, sources: Sources) -> Self {
        let ports = Ports::of(&contract);
        let terms = contract.assumptions().iter().chain(contract.guarantees());
        let weight = (ports.vars.len() + terms.map(|term| 1 + term.vars().count()).sum::<usize>()) as u64;
        Self {
            name: name.clone(),
            contract,
            ports,
            values,
            sources,
            weight,
            is_tightest: true,
            unexposed: None,
            timed: None,
            halves: None,
        }
    }

    fn origin(&self, role: Role, index: usize) -> Option<Origin> {
        if let Some(timed) = &self.timed {
            let conjunct = timed.conjuncts(role).get(index)?;
            let tagged = conjunct.tag.as_deref().and_then(|tag| (tag as &dyn Any).downcast_ref::<Origin>());
            let ports = conjunct.tree.vars().into_iter().filter(|var| self.ports.position(var.name()).is_some());
            let ports = ports.map(|port| (port.clone(), port.clone())).collect();
            return Some(Origin { ports, ..tagged.cloned().unwrap_or_else(|| Origin::of_definition(&self.name)) });
        }
        let term = self.contract.terms(role).get(index)?;
        let list = usize::from(role == Role::Guarantee);
        let mut written = None;
        let inherited = match &self.sources {
            Sources::Inherited(origins) => origins[list][index].clone(),
            Sources::Joined(AssertUnwindSafe(trace)) => trace(role, index),
            Sources::Written(component, positions) => {
                written = Some(&component.constraints(role)[positions[list][index]]);
                None
            }
            Sources::Unknown => None,
        };
        if inherited.is_some() {
            return inherited;
        }
        let origin =
            written.map_or_else(|| Origin::of_definition(&self.name), |text| Origin::of_text(&self.name, text));
        Some(Origin { ports: term.vars().map(|var| (var.clone(), var.clone())).collect(), ..origin })
    }
}

/// A contract in use: one that was asked for by name, or a part of a flattened system.
pub struct Instance<T: Theory> {
    lowered: Arc<Lowered<T>>,
    contract: Contract<T>,
    /// The wire on each port.
    wires: Vec<Var>,
    name: Text,
    pub(crate) parent: Option<Arc<Level>>,
    pub(crate) is_system_assumption: bool,
    pub(crate) is_delayed_half: bool,
}

impl<T: Theory> Instance<T> {
    /// A contract that comes from no design, under a name by which to cite it.
    pub fn new(name: &str, contract: Contract<T>) -> Self {
        Self::unwired(&Arc::new(Lowered::new(&Text::new(name), contract, Vec::new(), Sources::Unknown)))
    }

    /// The definition under its own name, each port on the wire of its own name.
    pub(crate) fn unwired(lowered: &Arc<Lowered<T>>) -> Self {
        Self::assemble(lowered, &lowered.name, lowered.contract.clone(), lowered.ports.vars.clone())
    }

    /// A use called `name`, with the ports on these wires.
    pub(crate) fn wired(lowered: &Arc<Lowered<T>>, name: &Text, wires: Vec<Var>) -> Result<Self, Error> {
        let ports = &lowered.ports;
        let source = &lowered.contract;
        if wires == ports.vars {
            return Ok(Self::assemble(lowered, name, source.clone(), wires));
        }
        // A part may read its own output, and then that wire is no input of it.
        let (inputs, outputs) = wires.split_at(ports.input_count);
        let mut seen: FxHashSet<&Var> = outputs.iter().collect();
        let inputs = inputs.iter().filter(|wire| seen.insert(wire)).cloned().collect();
        let wire = |port: &Var| ports.position(port.name()).map_or(port, |position| &wires[position]).clone();
        let renamed = |role| source.terms(role).iter().map(|term| term.rename(&wire)).collect();
        match Contract::new(inputs, outputs.to_vec(), renamed(Role::Assumption), renamed(Role::Guarantee))
            .map(|contract| contract.with_written(source.written().rename(&wire)))
        {
            Ok(contract) => Ok(Self::assemble(lowered, name, contract, wires)),
            Err(InterfaceError::AssumesOutput(wire, index)) => {
                let message =
                    format!("the argument is circular: `{name}` drives `{wire}`, and assumes something of it");
                let assumption = lowered.origin(Role::Assumption, index).and_then(|origin| origin.place);
                Err(Error::at(ErrorKind::Wiring, name, message)
                    .with_note("this is the assumption", assumption.as_ref()))
            }
            Err(error) => Err(Error::at(ErrorKind::Wiring, name, format!("as `{name}` is wired, {error}"))),
        }
    }

    fn assemble(lowered: &Arc<Lowered<T>>, name: &Text, contract: Contract<T>, wires: Vec<Var>) -> Self {
        Self {
            lowered: Arc::clone(lowered),
            contract,
            wires,
            name: name.clone(),
            parent: None,
            is_system_assumption: false,
            is_delayed_half: false,
        }
    }

    /// The contract, over the wires.
    pub fn contract(&self) -> &Contract<T> {
        &self.contract
    }

    /// Whether it holds just the guarantees of a part's `delayed` outputs. Another instance of its name has the rest.
    ///
    /// For Pacti's own crates. It is not part of the stable interface.
    #[doc(hidden)]
    pub fn is_delayed_half(&self) -> bool {
        self.is_delayed_half
    }

    /// All that it says, over the wires, if it was [lowered over time](crate::Library::over_time). Origins are then
    /// those of its conjuncts.
    ///
    /// For Pacti's own crates.
    #[doc(hidden)]
    pub fn timed(&self) -> Option<TimedContract> {
        let timed = self.lowered.timed.as_ref()?;
        let ports = &self.lowered.ports;
        if self.wires == ports.vars {
            return Some(timed.clone());
        }
        Some(timed.wired(&|port| ports.position(port.name()).map_or(port, |position| &self.wires[position]).clone()))
    }

    /// The name of the part in its own system, or the name by which the contract was asked for.
    pub fn name(&self) -> &str {
        self.name.as_str()
    }

    /// The names of the subsystems that it is in, outermost first.
    pub fn subsystems(&self) -> Vec<&str> {
        let levels = std::iter::successors(self.parent.as_deref(), |level| level.parent.as_deref());
        let mut names: Vec<&str> = levels.map(|level| level.name.as_str()).collect();
        names.reverse();
        names
    }

    /// Its subsystems and its name, joined by dots.
    pub fn path(&self) -> String {
        let mut names = self.subsystems();
        names.push(self.name());
        names.join(".")
    }

    /// The name of the contract or system that it is a use of.
    pub fn definition(&self) -> &str {
        self.lowered.name.as_str()
    }

    /// Where it is named, if that is in a file.
    pub fn place(&self) -> Option<&Place> {
        self.name.place.as_ref()
    }

    /// Whether it is no real part, but stands for the `assume` of the system that it is named after.
    pub fn is_system_assumption(&self) -> bool {
        self.is_system_assumption
    }

    /// False if it is or rests on a quotient that a choice or a work limit may have left stricter than it need be.
    pub fn is_tightest(&self) -> bool {
        self.lowered.is_tightest
    }

    /// If it is a quotient whose top level has wires that the known system drives and does not expose: that system's
    /// name, and the wires.
    ///
    /// For Pacti's own crates.
    #[doc(hidden)]
    pub fn unexposed(&self) -> Option<(&str, &[Var])> {
        self.lowered.unexposed.as_ref().map(|(system, wires)| (system.as_str(), wires.as_slice()))
    }

    /// Each parameter and its value.
    pub fn params(&self) -> impl ExactSizeIterator<Item = (&str, &Rational)> {
        self.lowered.values.iter().map(|(name, value)| (&**name, value))
    }

    /// Where the term at `index` came from; none if there is no such term.
    pub fn origin(&self, role: Role, index: usize) -> Option<Origin> {
        let mut origin = self.inner_origin(role, index)?;
        origin.path = if origin.path.is_empty() { self.path() } else { format!("{}.{}", self.path(), origin.path) };
        Some(origin)
    }

    /// The origin of a term, as that of a term of the merge or the conjunction of which this is an operand.
    pub(crate) fn origin_as_operand(&self, role: Role, index: usize) -> Option<Origin> {
        let mut origin = self.inner_origin(role, index)?;
        origin.source = Some(match origin.source {
            Some(inner) => format!("{}.{inner}", self.name),
            None => self.name().to_owned(),
        });
        Some(origin)
    }

    /// The origin of a term, with a path that starts inside this instance.
    pub(crate) fn inner_origin(&self, role: Role, index: usize) -> Option<Origin> {
        let mut origin = self.lowered.origin(role, index)?;
        for (_, wire) in &mut origin.ports {
            if let Some(position) = self.lowered.ports.position(wire.name()) {
                *wire = self.wires[position].clone();
            }
        }
        Some(origin)
    }
}

impl<T: Theory> Clone for Instance<T> {
    fn clone(&self) -> Self {
        let copy = Self::assemble(&self.lowered, &self.name, self.contract.clone(), self.wires.clone());
        Self {
            parent: self.parent.clone(),
            is_system_assumption: self.is_system_assumption,
            is_delayed_half: self.is_delayed_half,
            ..copy
        }
    }
}

impl<T: Theory> fmt::Debug for Instance<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Instance").field("path", &self.path()).field("contract", &self.contract).finish_non_exhaustive()
    }
}
