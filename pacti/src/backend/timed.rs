//! Contracts and systems over time, with their names and sources.

use std::any::Any;
use std::sync::Arc;

use pacti_core::syntax::{Scope, parse_clauses, repeats};
use pacti_core::time::{Conjunct, Need, Tag, TimedContract};
use pacti_core::{Cited, Operand, Role, Var};
use pacti_poly::{Linear, Poly};
use pacti_system::{Instance, Netlist, Place};
use pacti_time::{Reasoner, System};

use crate::backend::{Attribution, Contract, Label, Provenance, Requirement, Source, Wires};
use crate::model::{Advice, Error, Options, Theory};

/// The theory in which a design is wired when it is lowered over time. Its contracts hold only ports, so any will do.
pub(crate) type PortsOnly = Poly;

/// A contract over time, whose label finds sources by the position of a conjunct.
#[derive(Clone)]
pub(crate) struct Timed {
    pub(crate) contract: TimedContract,
    pub(crate) label: Label,
}

impl Timed {
    /// `original`, which holds at each step if it is static.
    pub(crate) fn of(original: &Contract) -> Result<Self, Error> {
        let label = original.label();
        if let Some(contract) = original.as_timed() {
            return Ok(Self { contract: contract.clone(), label: label.clone() });
        }
        let tags = |role, index| tag(label, role, index);
        let from_trees = || Some(TimedContract::of_static(&original.to_portable()?, tags));
        let contract = original.at_each_step(tags).or_else(from_trees);
        let contract = contract.ok_or_else(|| Error::invalid("a term is too large to carry over time"))?;
        Ok(Self::stating(contract, label.name.clone(), label.place(), Stated::Static(label.clone())))
    }

    /// What `instance`, which was lowered over time, says.
    pub(crate) fn of_instance(instance: Instance<PortsOnly>) -> Result<Self, Error> {
        let contract = instance.timed().ok_or_else(|| Error::invalid("this was not read as a contract over time"))?;
        Ok(Self { contract, label: Label::new(Some(instance.path().into()), instance) })
    }

    /// `contract`, whose conjuncts are tagged with their [`Source`]s.
    pub(crate) fn tagged(contract: TimedContract, name: Option<Arc<str>>, place: Option<Place>) -> Self {
        Self::stating(contract, name, place, Stated::Nowhere)
    }

    /// `contract`, which has just been parsed, and whose tags have the text of its constraints.
    pub(crate) fn parsed(contract: TimedContract) -> Self {
        Self::stating(contract, None, None, Stated::InTags)
    }

    fn stating(contract: TimedContract, name: Option<Arc<str>>, place: Option<Place>, stated: Stated) -> Self {
        let conjuncts = [Role::Assumption, Role::Guarantee].into_iter().flat_map(|role| contract.conjuncts(role));
        let has_ids = conjuncts.filter_map(source_in_tag).any(Source::is_requirement);
        let mut label = Label::new(name, Tagged { contract: contract.clone(), place, stated });
        label.has_ids = has_ids;
        Self { label, contract }
    }

    /// What assumes the same, and asks for nothing.
    pub(crate) fn without_guarantees(self) -> Self {
        let Self { contract, label } = self;
        let ports = [contract.inputs().to_vec(), contract.outputs().to_vec()];
        let constraints = [contract.constraints(Role::Assumption), Vec::new()];
        Self { contract: TimedContract::new(ports, Vec::new(), contract.definitions().to_vec(), constraints), label }
    }

    /// The same contract as any other.
    pub(crate) fn erase(self) -> Contract {
        Contract::over_time(self.contract).labelled(self.label)
    }
}

fn tag(label: &Label, role: Role, index: usize) -> Option<Tag> {
    Some(Arc::new(label.source(role, index)?))
}

fn source_in_tag(conjunct: &Conjunct) -> Option<&Source> {
    let tag: &dyn Any = conjunct.tag.as_deref()?;
    tag.downcast_ref()
}

struct Tagged {
    contract: TimedContract,
    place: Option<Place>,
    stated: Stated,
}

/// Where the constraints of a [`Tagged`] contract can be had as they were written.
enum Stated {
    Nowhere,
    InTags,
    /// It is the static contract with this label, at each step.
    Static(Label),
}

impl Tagged {
    /// The constraints that its tags have the text of, read again. None unless each conjunct has such a tag.
    fn reread(&self, role: Role) -> Option<Vec<Requirement>> {
        let mut sources: Vec<&Source> =
            self.contract.conjuncts(role).iter().map(source_in_tag).collect::<Option<_>>()?;
        sources.dedup_by_key(|source| source.position);
        let scope = self.contract.scope(Scope::default());
        let requirement = |source: &Source| {
            // A tag does not tell the turns of a `for` apart.
            let text = source.text.as_deref().filter(|text| !repeats(text))?;
            let (clauses, _) = parse_clauses(text, &scope).ok()?.pop()?;
            Some(Requirement { source: source.clone(), clauses })
        };
        sources.into_iter().map(requirement).collect()
    }
}

impl Provenance for Tagged {
    fn source(&self, role: Role, index: usize) -> Option<Source> {
        source_in_tag(self.contract.conjuncts(role).get(index)?).cloned()
    }

    fn requirements(&self, role: Role, ports: &[Var]) -> Option<Vec<Requirement>> {
        match &self.stated {
            Stated::Nowhere => None,
            Stated::InTags => self.reread(role),
            // A static merge is simplified, so a constraint of it may have lost some of its terms.
            Stated::Static(label) => {
                label.requirements(role, ports).filter(|all| all.iter().all(|one| one.source.operand.is_none()))
            }
        }
    }

    fn place(&self) -> Option<Place> {
        self.place.clone()
    }
}

/// The operands of an operation over time: some parts, and perhaps a specification.
#[derive(Clone)]
pub(crate) struct TimedSystem {
    /// What messages call the parts together.
    pub(crate) name: String,
    pub(crate) system: System,
    /// The label of each part.
    pub(crate) labels: Vec<Label>,
    /// The wires that it exposes.
    pub(crate) outputs: Vec<Var>,
    pub(crate) specification: Option<Timed>,
}

impl TimedSystem {
    /// The system of `parts`, which exposes the wires that none of them reads.
    pub(crate) fn of_parts(parts: impl IntoIterator<Item = Timed>) -> Self {
        let mut system = System::default();
        let mut labels = Vec::new();
        for (position, Timed { contract, label }) in parts.into_iter().enumerate() {
            system.push(&label.name_at(position), contract);
            labels.push(label);
        }
        let read: rustc_hash::FxHashSet<&Var> = system.parts.iter().flat_map(TimedContract::inputs).collect();
        let driven = system.parts.iter().flat_map(TimedContract::outputs);
        let outputs = driven.filter(|wire| !read.contains(wire)).cloned().collect();
        let name = if let [only] = &system.names[..] { only.clone() } else { "system".to_owned() };
        Self { name, system, labels, outputs, specification: None }
    }

    pub(crate) fn of_contracts<'a>(parts: impl IntoIterator<Item = &'a Contract>) -> Result<Self, Error> {
        Ok(Self::of_parts(parts.into_iter().map(Timed::of).collect::<Result<Vec<_>, _>>()?))
    }

    /// The parts of `netlist`, which was lowered over time, in its order.
    pub(crate) fn of_netlist(netlist: &Netlist<PortsOnly>) -> Result<Self, Error> {
        let parts = netlist.parts().iter().cloned().map(Timed::of_instance).collect::<Result<Vec<_>, _>>()?;
        Ok(Self { name: netlist.name().to_owned(), outputs: netlist.outputs().to_vec(), ..Self::of_parts(parts) })
    }

    #[must_use]
    pub(crate) fn against(self, specification: Timed) -> Self {
        Self { specification: Some(specification), ..self }
    }

    /// This against `specification`, which is put into the units of the wires.
    pub(crate) fn facing(self, specification: Timed) -> Result<Self, Error> {
        let contract = self.wires().convert(&specification.label, |like| specification.contract.converted(like))?;
        Ok(self.against(Timed { contract, ..specification }))
    }

    pub(crate) fn wires(&self) -> Wires<'_, impl Iterator<Item = &Var> + Clone> {
        Wires { system: &self.name, vars: self.system.parts.iter().flat_map(TimedContract::ports) }
    }

    /// Each part and then the specification, as a failure would name it.
    pub(crate) fn operands(&self) -> impl Iterator<Item = (Operand, &TimedContract)> {
        let parts = self.system.parts.iter().enumerate().map(|(position, part)| (Operand::Part(position), part));
        parts.chain(self.specification.iter().map(|top| (Operand::Specification, &top.contract)))
    }

    /// The theory to work in: the one that `options` force, or else the least that holds every operand.
    pub(crate) fn theory(&self, options: &Options) -> Result<Theory, Error> {
        let needs = self.operands().map(|(operand, contract)| (contract.need(), operand));
        let Some((need, operand)) = needs.min_by_key(|(need, _)| std::cmp::Reverse(*need)) else {
            return Ok(options.theory().unwrap_or(Theory::Poly));
        };
        let least = Theory::of_need(need);
        let theory = options.theory().unwrap_or(least);
        if theory >= least && theory.is_built() {
            return Ok(theory);
        }
        let what = match need {
            Need::Convex | Need::Cases if theory >= least => return Err(theory.absence()),
            Need::Convex | Need::Cases => "a choice between cases",
            Need::Integers => "integers",
            Need::Products => "a product of variables",
        };
        let (name, place) = self.part(operand);
        let error = Error::invalid(format!("`{name}` has {what}")).at(place).needing(Some(least));
        Err(match least.is_built() {
            true => error.with_help(format!("the theory `{theory}` was asked for, and this needs `{least}`")),
            false => error.with_help(least.missing()).advising(Advice::BuildWith(least)),
        })
    }

    /// What the methods over time work with.
    pub(crate) fn reasoner(&self, options: &Options) -> Result<Reasoner, Error> {
        Ok(self.theory(options)?.reasoner())
    }

    fn label(&self, operand: Operand) -> Option<&Label> {
        match operand {
            Operand::Part(position) => self.labels.get(position),
            Operand::Specification => self.specification.as_ref().map(|top| &top.label),
        }
    }
}

impl Theory {
    pub(crate) fn of_need(need: Need) -> Self {
        match need {
            Need::Convex => Self::Poly,
            Need::Cases => Self::Union,
            Need::Integers | Need::Products => Self::Smt,
        }
    }

    /// A step is not convex even where its parts are, since each guarantees something only if its assumptions hold.
    pub(crate) fn reasoner(self) -> Reasoner {
        match self {
            #[cfg(feature = "smt")]
            Self::Smt => {
                Reasoner::new::<pacti_smt::Smt>(pacti_poly::incremental_solver).trying_first::<pacti_poly::Union>()
            }
            _ => Reasoner::new::<pacti_poly::Union>(pacti_poly::incremental_solver),
        }
    }
}

impl Attribution for TimedSystem {
    type Term = Linear;

    fn part(&self, operand: Operand) -> (String, Option<Place>) {
        let label = self.label(operand);
        let name = match operand {
            Operand::Part(position) => self.system.names.get(position).cloned(),
            Operand::Specification => label.and_then(|label| label.name.as_deref().map(str::to_owned)),
        };
        (name.unwrap_or_else(|| "specification".to_owned()), label.and_then(Label::place))
    }

    fn source(&self, cited: &Cited) -> Option<Source> {
        self.label(cited.operand)?.source(cited.role, cited.index)
    }

    /// One behaviour cannot measure a term over time.
    fn term(&self, _: &Cited) -> Option<Linear> {
        None
    }
}
