//! Contracts in use, which know where each of their terms came from.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex, PoisonError};

use pacti_core::syntax::Constant;
use pacti_core::time::TimedContract;
use pacti_core::{Contract, InterfaceError, Rational, Role, Term, Theory, Unit, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::origin::Constraints;
use crate::place::Text;
use crate::requirements::{Requirement, Stated, Statement};
use crate::stage::check::{Ports, Values};
use crate::stage::flatten::Level;
use crate::{Error, ErrorKind, Origin, Place};

/// A definition lowered with one set of parameter values, on its own port names.
pub(crate) struct Lowered<T: Theory> {
    pub(crate) name: Text,
    pub(crate) contract: Contract<T>,
    pub(crate) ports: Ports,
    values: Values,
    sources: Arc<Sources>,
    /// What it was lowered from, if that is text. Its cache is set whole or not at all, so a panic cannot break it.
    stated: AssertUnwindSafe<Option<Arc<Stated<T>>>>,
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
    /// The same with its ports in other units, for each list of units that its wires have had.
    conversions: Mutex<FxHashMap<Vec<Option<Unit>>, Arc<Self>>>,
}

/// Finds the origin of the term of this role at this index.
type Trace = Box<dyn Fn(Role, usize) -> Option<Origin> + Send + Sync>;

/// Where the assumptions, and the guarantees, of a lowered definition came from.
pub(crate) enum Sources {
    Written([Constraints; 2]),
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
    pub(crate) fn new(name: &Text, contract: Contract<T>, values: Values, sources: impl Into<Arc<Sources>>) -> Self {
        let ports = Ports::of(&contract);
        let terms = contract.assumptions().iter().chain(contract.guarantees());
        let weight = (ports.vars.len() + terms.map(|term| 1 + term.vars().count()).sum::<usize>()) as u64;
        Self {
            name: name.clone(),
            contract,
            ports,
            values,
            sources: sources.into(),
            stated: AssertUnwindSafe(None),
            weight,
            is_tightest: true,
            unexposed: None,
            timed: None,
            halves: None,
            conversions: Mutex::default(),
        }
    }

    /// This, remembering that it was lowered from `statement`.
    pub(crate) fn stating(self, statement: Statement<T>) -> Self {
        Self { stated: AssertUnwindSafe(Some(Stated::new(statement))), ..self }
    }

    /// This with each port in the unit of its wire. Terms keep their positions, and so their origins.
    fn in_units_of(self: &Arc<Self>, wires: &[Var]) -> Result<Arc<Self>, InterfaceError> {
        if wires.iter().zip(&self.ports.vars).all(|(wire, port)| wire.unit() == port.unit()) {
            return Ok(Arc::clone(self));
        }
        let units: Vec<Option<Unit>> = wires.iter().map(|wire| wire.unit().cloned()).collect();
        let mut conversions = self.conversions.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(converted) = conversions.get(&units) {
            return Ok(Arc::clone(converted));
        }
        let like = |port: &Var| Some(wires[self.ports.position(port.name())?].renamed(port.name()));
        let converted = Arc::new(Self {
            is_tightest: self.is_tightest,
            unexposed: self.unexposed.clone(),
            stated: AssertUnwindSafe(self.stated.clone()),
            timed: self.timed.as_ref().map(|timed| timed.converted(&like)).transpose()?,
            ..Self::new(&self.name, self.contract.converted(&like)?, self.values.clone(), Arc::clone(&self.sources))
        });
        conversions.insert(units, Arc::clone(&converted));
        Ok(converted)
    }

    fn origin(&self, role: Role, index: usize) -> Option<Origin> {
        if let Some(timed) = &self.timed {
            let conjunct = timed.conjuncts(role).get(index)?;
            let ports = conjunct.tree.vars().into_iter().filter(|var| self.ports.position(var.name()).is_some());
            let ports = ports.map(|port| (port.clone(), port.clone())).collect();
            let mut origin = Origin::of_conjunct(&self.name, conjunct);
            origin.ports = ports;
            return Some(origin);
        }
        let term = self.contract.terms(role).get(index)?;
        let list = usize::from(role == Role::Guarantee);
        let inherited = match &*self.sources {
            Sources::Inherited(origins) => origins[list][index].clone(),
            Sources::Joined(AssertUnwindSafe(trace)) => trace(role, index),
            Sources::Written(_) | Sources::Unknown => None,
        };
        if inherited.is_some() {
            return inherited;
        }
        let mut origin = match &*self.sources {
            Sources::Written(constraints) => constraints[list].origin(&self.name, index),
            _ => Origin::of_definition(&self.name),
        };
        origin.ports = term.vars().map(|var| (var.clone(), var.clone())).collect();
        Some(origin)
    }
}

/// `wire` in the unit of `model`, if that has one. It keeps its own sort, so that a clash of sorts is still found.
pub(crate) fn wire_like(wire: &Var, model: Option<Var>) -> Var {
    match model {
        Some(model) if model.unit().is_some() && model.sort() == wire.sort() && wire.modes().is_none() => model,
        _ => wire.clone(),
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
        Self::unwired(&Arc::new(Lowered::new(&Text::new(name), contract, Values::default(), Sources::Unknown)))
    }

    /// The definition under its own name, each port on the wire of its own name.
    pub(crate) fn unwired(lowered: &Arc<Lowered<T>>) -> Self {
        Self::assemble(lowered, &lowered.name, lowered.contract.clone(), lowered.ports.vars.clone())
    }

    /// A use called `name`, with the ports on these wires and converted to their units.
    pub(crate) fn wired(lowered: &Arc<Lowered<T>>, name: &Text, wires: Vec<Var>) -> Result<Self, Error> {
        let misfit = |error| Error::at(ErrorKind::Wiring, name, format!("as {} is wired, {error}", name.quoted()));
        let lowered = &lowered.in_units_of(&wires).map_err(misfit)?;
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
                    format!("the argument is circular: {} drives `{wire}`, and assumes something of it", name.quoted());
                let assumption = lowered.origin(Role::Assumption, index).and_then(|origin| origin.place().cloned());
                Err(Error::at(ErrorKind::Wiring, name, message)
                    .with_note("this is the assumption", assumption.as_ref()))
            }
            Err(error) => Err(misfit(error)),
        }
    }

    /// This with each wire in the unit of the variable that `like` gives for it. Its terms keep their origins.
    ///
    /// For Pacti's own crates.
    #[doc(hidden)]
    pub fn converted(&self, like: &dyn Fn(&Var) -> Option<Var>) -> Result<Self, Error> {
        let wires: Vec<Var> = self.wires.iter().map(|wire| wire_like(wire, like(wire))).collect();
        if wires.iter().zip(&self.wires).all(|(new, old)| new.unit() == old.unit()) {
            return Ok(self.clone());
        }
        Ok(self.standing_as(Self::wired(&self.lowered, &self.name, wires)?))
    }

    /// `other`, with the standing that this has in its netlist.
    fn standing_as(&self, other: Self) -> Self {
        Self {
            parent: self.parent.clone(),
            is_system_assumption: self.is_system_assumption,
            is_delayed_half: self.is_delayed_half,
            ..other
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

    /// Each parameter and its value, which for a quantity is in the unit that it was given in. Lists are left out.
    pub fn params(&self) -> impl ExactSizeIterator<Item = (&str, &Rational)> {
        let numbers = self.constants().filter_map(|(name, value)| Some((name, value.number()?)));
        numbers.collect::<Vec<_>>().into_iter()
    }

    /// Each parameter and its value, of whatever kind.
    ///
    /// For Pacti's own crates.
    #[doc(hidden)]
    pub fn constants(&self) -> impl Iterator<Item = (&str, &Constant)> {
        self.lowered.values.iter()
    }

    /// If it stands for a row of a table, or is in a subsystem that does, what the column `name` calls that row.
    pub fn row(&self) -> Option<&str> {
        let mut levels = std::iter::successors(self.parent.as_deref(), |level| level.parent.as_deref());
        self.name.row().or_else(|| levels.find_map(|level| level.name.row()))
    }

    /// Where the term at `index` came from; none if there is no such term.
    pub fn origin(&self, role: Role, index: usize) -> Option<Origin> {
        let mut origin = self.inner_origin(role, index)?;
        self.add_path(&mut origin);
        Some(origin)
    }

    fn add_path(&self, origin: &mut Origin) {
        origin.path = if origin.path.is_empty() { self.path() } else { format!("{}.{}", self.path(), origin.path) };
        origin.row = origin.row.take().or_else(|| self.row().map(str::to_owned));
    }

    /// The origin of a term, as that of a term of the merge or the conjunction of which this is an operand.
    pub(crate) fn origin_as_operand(&self, role: Role, index: usize) -> Option<Origin> {
        let mut origin = self.inner_origin(role, index)?;
        self.add_source(&mut origin);
        Some(origin)
    }

    fn add_source(&self, origin: &mut Origin) {
        origin.source = Some(match origin.source.take() {
            Some(inner) => format!("{}.{inner}", self.name),
            None => self.name().to_owned(),
        });
        origin.row = origin.row.take().or_else(|| self.row().map(str::to_owned));
    }

    /// Its constraints of `role` as they were written, over the wires. None if an operation derived its terms.
    ///
    /// For Pacti's own crates.
    #[doc(hidden)]
    pub fn requirements(&self, role: Role) -> Option<Vec<Requirement>> {
        let mut requirements = self.inner_requirements(role)?;
        requirements.iter_mut().for_each(|requirement| self.add_path(&mut requirement.origin));
        Some(requirements)
    }

    /// Its requirements, as those of the merge or the conjunction of which this is an operand.
    pub(crate) fn requirements_as_operand(&self, role: Role) -> Option<Vec<Requirement>> {
        let mut requirements = self.inner_requirements(role)?;
        requirements.iter_mut().for_each(|requirement| self.add_source(&mut requirement.origin));
        Some(requirements)
    }

    fn inner_requirements(&self, role: Role) -> Option<Vec<Requirement>> {
        let Lowered { name, values, ports, timed, stated, .. } = &*self.lowered;
        let own = stated.as_ref()?.requirements(role, name, values)?;
        // Wiring may rename a definition, and keeps its position.
        let wired = timed.as_ref().filter(|timed| !timed.definitions().is_empty()).and_then(|_| self.timed());
        let [old, new] = [timed, &wired].map(|it| it.iter().flat_map(TimedContract::definitions).map(|it| &it.var));
        let definitions: FxHashMap<&Var, &Var> = old.zip(new).collect();
        let wire = |var: &Var| match ports.position(var.name()) {
            Some(position) => self.wires[position].clone(),
            None => definitions.get(var).copied().unwrap_or(var).clone(),
        };
        own.iter().map(|requirement| requirement.wired(&wire)).collect()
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
        self.standing_as(Self::assemble(&self.lowered, &self.name, self.contract.clone(), self.wires.clone()))
    }
}

impl<T: Theory> fmt::Debug for Instance<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Instance").field("path", &self.path()).field("contract", &self.contract).finish_non_exhaustive()
    }
}
