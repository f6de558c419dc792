//! A flat system: parts joined by named wires, in a canonical order.

mod apart;
mod draw;
mod order;

use pacti_core::theory::Round;
use pacti_core::{
    Assembly, Behaviour, Budget, Cited, Contract, Derived, Failure, Operand, Theory, Undecided, Var, Verification,
};
use rustc_hash::{FxHashMap, FxHashSet};

pub use order::canonical_order;
pub use order::natural_order;

use crate::place::Text;
use crate::{Error, ErrorKind, Instance, Origin};

/// Applies [`Assembly::rounded`], in a theory that has it.
type Rounder<T> = for<'a> fn(Assembly<'a, T>, u32) -> Assembly<'a, T>;

/// Parts joined by named wires, each with at most one driver and any number of readers.
///
/// The parts are kept in the [canonical order](canonical_order), and a [`Failure`] cites them by their
/// position in [`parts`](Self::parts).
pub struct Netlist<T: Theory> {
    name: Text,
    parts: Vec<Instance<T>>,
    contracts: Vec<Contract<T>>,
    /// Where each run of parts that shares no wire with the others ends.
    component_ends: Vec<usize>,
    outputs: Vec<Var>,
    /// The driven wires that no part reads at the top level, whatever subsystems do with them inside.
    unread: Vec<Var>,
    /// The wires that are private to subsystems.
    private: FxHashSet<Var>,
    rounding: Option<(Rounder<T>, u32)>,
}

/// A wire of a [`Netlist`], with its parts by their positions in [`Netlist::parts`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Wire {
    var: Var,
    driver: Option<usize>,
    readers: Vec<usize>,
}

impl Wire {
    /// The variable that it carries.
    pub fn var(&self) -> &Var {
        &self.var
    }

    /// The part that drives it; none for an input of the system.
    pub fn driver(&self) -> Option<usize> {
        self.driver
    }

    /// The parts that read it, in order. A system's `assume` is not among them.
    pub fn readers(&self) -> &[usize] {
        &self.readers
    }
}

impl<T: Theory> Netlist<T> {
    /// The netlist of `parts`, wired by the names of their variables. Its outputs are the wires that no part reads.
    pub fn new(parts: impl IntoIterator<Item = Instance<T>>) -> Self {
        let name = Text::new("system");
        let mut netlist =
            Self::of_system(&name, parts.into_iter().collect(), Vec::new(), Vec::new(), FxHashSet::default());
        let read: FxHashSet<&Var> = netlist.contracts.iter().flat_map(Contract::inputs).collect();
        let driven = netlist.contracts.iter().flat_map(Contract::outputs);
        netlist.outputs = driven.filter(|wire| !read.contains(wire)).cloned().collect();
        netlist
    }

    pub(crate) fn of_system(
        name: &Text,
        parts: Vec<Instance<T>>,
        outputs: Vec<Var>,
        unread: Vec<Var>,
        private: FxHashSet<Var>,
    ) -> Self {
        let order::Arrangement { order, component_ends } =
            order::arrange(&parts.iter().map(Instance::contract).collect::<Vec<_>>());
        let mut unplaced: Vec<_> = parts.into_iter().map(Some).collect();
        let parts: Vec<_> = order.into_iter().filter_map(|position| unplaced[position].take()).collect();
        let contracts = parts.iter().map(|part| part.contract().clone()).collect();
        Self { name: name.clone(), parts, contracts, component_ends, outputs, unread, private, rounding: None }
    }

    /// Makes compositions and quotients sound approximations with short numbers, as [`Assembly::rounded`] does.
    #[must_use]
    pub fn rounded(self, digits: u32) -> Self
    where
        T: Round,
    {
        Self { rounding: Some((|assembly, digits| assembly.rounded(digits), digits)), ..self }
    }

    /// The name of the system.
    pub fn name(&self) -> &str {
        self.name.as_str()
    }

    /// The parts, and each `assume` of the system or a subsystem as [one more](Instance::is_system_assumption).
    pub fn parts(&self) -> &[Instance<T>] {
        &self.parts
    }

    /// The contract of each of the [`parts`](Self::parts).
    pub fn contracts(&self) -> &[Contract<T>] {
        &self.contracts
    }

    /// The wires that the system exposes.
    pub fn outputs(&self) -> &[Var] {
        &self.outputs
    }

    /// The variables of `specification` that the system drives and does not expose.
    ///
    /// For Pacti's own crates.
    #[doc(hidden)]
    pub fn unexposed(&self, specification: &Contract<T>) -> Vec<Var> {
        let exposed: FxHashSet<&Var> = self.outputs.iter().collect();
        let driven = self.contracts.iter().flat_map(Contract::outputs);
        let hidden: FxHashSet<&Var> = driven.filter(|wire| !exposed.contains(wire)).collect();
        specification.vars().filter(|var| hidden.contains(var)).cloned().collect()
    }

    /// Every wire, in the order in which the parts first touch them.
    pub fn wires(&self) -> Vec<Wire> {
        let mut wires = Vec::new();
        let mut positions = FxHashMap::default();
        for (position, part) in self.parts.iter().enumerate().filter(|(_, part)| !part.is_system_assumption()) {
            for (port, var) in part.contract().vars().enumerate() {
                let wire = *positions.entry(var).or_insert_with(|| {
                    wires.push(Wire { var: var.clone(), driver: None, readers: Vec::new() });
                    wires.len() - 1
                });
                match port < part.contract().inputs().len() {
                    true => wires[wire].readers.push(position),
                    false => wires[wire].driver = Some(position),
                }
            }
        }
        wires
    }

    /// The contract of the whole, whose outputs are the system's own and `keep`.
    ///
    /// In a large netlist, groups of parts that share no wire are composed on separate threads.
    pub fn compose(&self, keep: &[Var], budget: &Budget) -> Result<Derived<T>, Failure> {
        let outputs = [&self.outputs, keep].concat();
        self.derive_apart(&outputs, budget, |parts, outputs| parts.compose_onto(outputs, budget))
    }

    /// What the contract of the whole assumes, as [`Assembly::assumptions`] gives it.
    ///
    /// For Pacti's own crates.
    #[doc(hidden)]
    pub fn assumptions(&self, budget: &Budget) -> Result<Derived<T>, Failure> {
        self.derive_apart(&[], budget, |parts, _| parts.assumptions(budget))
    }

    /// Fails unless `composed`, which was derived of the whole, says just what the parts do.
    ///
    /// For Pacti's own crates.
    #[doc(hidden)]
    pub fn require_exact(&self, composed: &Derived<T>) -> Result<(), Error> {
        let name = &self.name;
        if !composed.is_tightest() {
            return Err(self.not_exact());
        }
        if !composed.choices().is_empty() {
            let message = format!("`{name}` stands for a contract here, and what it assumes is not convex");
            return Err(Error::at(ErrorKind::NotConvex, name, message));
        }
        Ok(())
    }

    /// The error for a system that has to stand for a contract, and whose composition is not exact.
    pub(crate) fn not_exact(&self) -> Error {
        let name = &self.name;
        let reason = format!(
            "`{name}` stands for a contract here, and its composition is only an approximation; to use that, compose it first"
        );
        Error::failed(name, Undecided::Unknown(reason).into(), |_| None)
    }

    /// Whether the system meets `specification`, as [`Assembly::verify`] decides it.
    pub fn verify(&self, specification: &Contract<T>, budget: &Budget) -> Result<Verification, Failure> {
        Assembly::new(&self.contracts).verify(specification, budget)
    }

    /// Inputs that `specification` allows and for which the system has no behaviour, if there are any.
    pub fn stuck_input(&self, specification: &Contract<T>, budget: &Budget) -> Result<Option<Behaviour>, Failure> {
        Assembly::new(&self.contracts).stuck_input(specification, budget)
    }

    /// The contract of the part that the system lacks to meet `specification`.
    ///
    /// It drives the wires that nothing drives, and reads `additional_inputs` and the wires that no other part
    /// of the top level reads. It sees nothing that a subsystem keeps private.
    pub fn quotient(
        &self,
        specification: &Contract<T>,
        additional_inputs: &[Var],
        budget: &Budget,
    ) -> Result<Derived<T>, Failure> {
        let read: FxHashSet<&Var> = self.contracts.iter().flat_map(Contract::inputs).collect();
        let wanted: FxHashSet<&Var> = specification.outputs().iter().collect();
        // A subsystem may read its own output. To the top level that wire is still unread, so the hole gets it.
        let read_only_inside = self.unread.iter().filter(|wire| read.contains(wire) && !wanted.contains(wire));
        let added: Vec<Var> = read_only_inside.chain(additional_inputs).cloned().collect();
        let driven = self.contracts.iter().flat_map(Contract::outputs);
        let dangling: Vec<Var> =
            driven.filter(|wire| self.private.contains(wire) && !read.contains(wire)).cloned().collect();
        let mut contracts = self.contracts.clone();
        if !dangling.is_empty() {
            // A part that only reads these keeps them from the hole. It has no term that could be cited.
            contracts.push(Contract::new(dangling, Vec::new(), Vec::new(), Vec::new())?);
        }
        self.assembly(&contracts).quotient(specification, &added, budget)
    }

    /// Where a term came from that an operation on this netlist, and on `specification`, cites.
    pub fn origin(&self, term: &Cited, specification: Option<&Instance<T>>) -> Option<Origin> {
        let instance = match term.operand {
            Operand::Part(position) => self.parts.get(position),
            Operand::Specification => specification,
        };
        instance?.origin(term.role, term.index)
    }

    /// A failure of an operation on this netlist, as an error that names each cited term's part, file and line.
    pub fn locate(&self, failure: Failure, specification: Option<&Instance<T>>) -> Error {
        Error::failed(&self.name, failure, |term| self.origin(term, specification))
    }

    fn assembly<'a>(&self, contracts: &'a [Contract<T>]) -> Assembly<'a, T> {
        let assembly = Assembly::new(contracts);
        match self.rounding {
            Some((rounded, digits)) => rounded(assembly, digits),
            None => assembly,
        }
    }
}

impl<T: Theory> std::fmt::Debug for Netlist<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Netlist").field("name", &self.name()).field("parts", &self.parts).finish_non_exhaustive()
    }
}
