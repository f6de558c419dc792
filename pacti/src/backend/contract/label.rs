//! What a contract is called, and where its terms were written.

use std::ops::Range;
use std::sync::{Arc, LazyLock};

use pacti_core::syntax::{Clause, Scope, parse_clauses, suspects};
use pacti_core::{Budget, Positions, Role, Var};
use pacti_system::{Constraint, Lineage, Parameters, Place};

use super::Typed;
use crate::backend::Backend;
use crate::model::{Explanation, Remark};

/// A constraint as it was written.
#[derive(Clone, Default)]
pub(crate) struct Source {
    /// The path of the part that has it, where that says more than the contract's name.
    pub(crate) part: Option<String>,
    /// For a term of a merge or a conjunction, the path to the operand that it came from.
    pub(crate) operand: Option<String>,
    /// The label of the row of a table that the part stands for.
    pub(crate) row: Option<String>,
    pub(crate) text: Option<String>,
    pub(crate) id: Option<String>,
    pub(crate) rationale: Option<String>,
    /// The values of the indices, if the text ends in `for`.
    pub(crate) indices: Option<String>,
    pub(crate) place: Option<Place>,
    /// For text that is in no design, its position among the constraints of its role.
    pub(crate) position: Option<usize>,
}

impl Source {
    pub(crate) fn is_requirement(&self) -> bool {
        self.id.is_some() || self.rationale.is_some()
    }
}

/// A constraint, with what it says in the scale and the unit in which it was written.
#[derive(Clone)]
pub(crate) struct Requirement {
    pub(crate) source: Source,
    pub(crate) clauses: Vec<Clause>,
}

/// Knows where a contract came from. It is asked only when there is something to report.
pub(crate) trait Provenance: Send + Sync {
    /// The constraint that gave the term at `index`.
    fn source(&self, role: Role, index: usize) -> Option<Source>;

    /// All the constraints of `role`, if the contract is just those. `ports` are its own, perhaps in other units.
    fn requirements(&self, _role: Role, _ports: &[Var]) -> Option<Vec<Requirement>> {
        None
    }

    /// The text of each constraint of `role`, if it was parsed outside any design and names only the ports.
    fn texts(&self, _role: Role) -> Option<Vec<&str>> {
        None
    }

    /// Where the contract is defined.
    fn place(&self) -> Option<Place> {
        None
    }

    /// How it was composed, if it is the composition of a system and that was explained.
    fn explanation(&self) -> Option<Arc<Explanation>> {
        None
    }

    /// False if it rests on a quotient of a design that may be stricter than it need be.
    fn is_tightest(&self) -> bool {
        true
    }

    /// A warning, if it is a quotient that counts on a wire which the known system does not expose.
    fn unexposed(&self) -> Option<Remark> {
        None
    }

    /// Whether it is a merge or a conjunction that remembers its operands' names.
    fn is_join(&self) -> bool {
        false
    }

    /// The warnings of suspect text, if it was parsed from text outside any design.
    fn suspects(&self) -> Vec<Remark> {
        Vec::new()
    }
}

/// What is known of a contract besides its terms.
#[derive(Clone, Default)]
pub(crate) struct Label {
    pub(crate) name: Option<Arc<str>>,
    pub(crate) provenance: Option<Arc<dyn Provenance>>,
    /// Its position among the operands as they were given, if they have been reordered since.
    pub(crate) position: Option<usize>,
    /// Whether its ports have other names than those in the text that it was written as.
    pub(crate) is_renamed: bool,
    pub(crate) description: Option<Arc<str>>,
    /// False if no term has an id or a rationale, which spares asking where each came from.
    pub(crate) has_ids: bool,
    /// The constraints whose text it was parsed from, if they have ids or rationales.
    pub(crate) parsed_from: Option<Arc<[Vec<Constraint>; 2]>>,
    /// Those of the definition that it is a use of, which an objective or a range of names may use.
    pub(crate) parameters: Parameters,
}

impl Label {
    pub(crate) fn new(name: Option<Arc<str>>, provenance: impl Provenance + 'static) -> Self {
        Self { name, provenance: Some(Arc::new(provenance)), ..Self::default() }
    }

    /// The label of a contract whose assumptions and guarantees have these sources.
    pub(super) fn of_sources(sources: [Vec<Option<Source>>; 2]) -> Self {
        let has_ids = sources.iter().flatten().flatten().any(Source::is_requirement);
        Self { has_ids, ..Self::new(None, Joined(sources)) }
    }

    /// This for the same contract in another theory, where its terms are at `positions`.
    pub(super) fn carried(self, positions: Positions) -> Self {
        let description = self.description.clone();
        let has_ids = self.has_ids;
        let parameters = self.parameters.clone();
        Self { description, has_ids, parameters, ..Self::new(self.name.clone(), Carried { positions, original: self }) }
    }

    /// This for `simpler`, which has the meaning of `original` and other terms. Where they were written is forgotten,
    /// unless that is needed for their ids.
    pub(super) fn simplified<T: Backend>(
        self,
        original: pacti_core::Contract<T>,
        simpler: &pacti_core::Contract<T>,
        budget: &Budget,
    ) -> Self {
        let mut kept = Self::default();
        if self.has_ids {
            let lineage = Lineage::new(simpler.clone(), vec![original], None, budget);
            let source = |role, index| self.source(role, lineage.source(role, index)?.1);
            kept = Self::of_sources(each_source(simpler, source));
        }
        Self { name: self.name, description: self.description, parameters: self.parameters, ..kept }
    }

    /// The name, or one made from the contract's position among the operands.
    pub(crate) fn name_at(&self, position: usize) -> String {
        self.name.as_deref().map_or_else(|| format!("contracts[{}]", self.position.unwrap_or(position)), str::to_owned)
    }

    pub(crate) fn source(&self, role: Role, index: usize) -> Option<Source> {
        let mut source = self.provenance.as_ref()?.source(role, index)?;
        self.identify(role, &mut source);
        Some(source)
    }

    /// Gives `source` the id and the rationale of the constraint that it was parsed from.
    fn identify(&self, role: Role, source: &mut Source) {
        let Some((constraints, position)) = self.parsed_from.as_ref().zip(source.position) else { return };
        let constraint = constraints[role as usize].get(position);
        source.id = constraint.and_then(Constraint::id).map(str::to_owned);
        source.rationale = constraint.and_then(Constraint::rationale).map(str::to_owned);
    }

    pub(super) fn texts(&self, role: Role) -> Option<Vec<&str>> {
        self.provenance.as_ref().filter(|_| !self.is_renamed)?.texts(role)
    }

    /// The assumptions and the guarantees that the contract was parsed from, if it has their [texts](Provenance::texts).
    pub(super) fn constraints(&self) -> Option<[Vec<Constraint>; 2]> {
        let of_role = |role| {
            let constraint = |(position, text): (usize, &str)| {
                let mut source = Source { position: Some(position), ..Source::default() };
                self.identify(role, &mut source);
                Constraint::stating(text, source.id.as_deref(), source.rationale.as_deref())
            };
            Some(self.texts(role)?.into_iter().enumerate().map(constraint).collect())
        };
        Some([of_role(Role::Assumption)?, of_role(Role::Guarantee)?])
    }

    /// The constraints of `role` as they were written, over `ports`, which are the contract's in any units.
    pub(crate) fn requirements(&self, role: Role, ports: &[Var]) -> Option<Vec<Requirement>> {
        let mut requirements = self.provenance.as_ref().filter(|_| !self.is_renamed)?.requirements(role, ports)?;
        requirements.iter_mut().for_each(|requirement| self.identify(role, &mut requirement.source));
        // Most contracts have no units, and then the clauses are over the ports as they stand.
        if ports.iter().any(|port| port.unit().is_some()) {
            let ports: rustc_hash::FxHashSet<&Var> = ports.iter().collect();
            let port = |var: &Var| ports.get(var).copied().unwrap_or(var).clone();
            for clause in requirements.iter_mut().flat_map(|requirement| &mut requirement.clauses) {
                *clause = clause.wired(&port)?;
            }
        }
        Some(requirements)
    }

    pub(crate) fn place(&self) -> Option<Place> {
        self.provenance.as_ref()?.place()
    }

    pub(crate) fn explanation(&self) -> Option<Arc<Explanation>> {
        self.provenance.as_ref()?.explanation()
    }

    fn is_tightest(&self) -> bool {
        self.provenance.as_ref().is_none_or(|provenance| provenance.is_tightest())
    }

    fn unexposed(&self) -> Option<Remark> {
        self.provenance.as_ref()?.unexposed()
    }

    /// A note, if the contract may be stricter than it need be.
    pub(crate) fn notes(&self) -> Vec<Remark> {
        Vec::from_iter((!self.is_tightest()).then(|| Remark::LooseDefinition(self.name_at(0))))
    }

    /// The notes, and the warnings that a check of the definition gives.
    pub(crate) fn remarks(&self) -> Vec<Remark> {
        self.notes().into_iter().chain(self.unexposed()).collect()
    }

    pub(super) fn suspects(&self) -> Vec<Remark> {
        self.provenance.as_ref().map(|provenance| provenance.suspects()).unwrap_or_default()
    }

    /// The label of a merge or a conjunction, whose terms are cited by the operands that they came from.
    /// It keeps no operand alive, since merges may be chained without end.
    pub(crate) fn of_join<T: Backend>(
        result: &pacti_core::Contract<T>,
        operands: &[Typed<T>],
        lineage: &Lineage<T>,
    ) -> Self {
        let source = |role, index| {
            let (position, index) = lineage.source(role, index)?;
            let label = &operands[position].label;
            let source = label.source(role, index).unwrap_or_default();
            let path = label.name.as_deref().into_iter().chain(source.operand.as_deref()).collect::<Vec<_>>().join(".");
            Some(Source { part: None, operand: (!path.is_empty()).then_some(path), ..source })
        };
        Self::of_sources(each_source(result, source))
    }

    /// Whether it has a name or ids, or terms that came from a contract with a name.
    pub(crate) fn names_a_source(&self) -> bool {
        self.name.is_some() || self.has_ids || self.provenance.as_ref().is_some_and(|provenance| provenance.is_join())
    }
}

/// What `source` gives for each assumption of `contract`, and for each guarantee.
fn each_source<T: Backend>(
    contract: &pacti_core::Contract<T>,
    source: impl Fn(Role, usize) -> Option<Source>,
) -> [Vec<Option<Source>>; 2] {
    [Role::Assumption, Role::Guarantee]
        .map(|role| (0..contract.terms(role).len()).map(|index| source(role, index)).collect())
}

/// The warnings for `text`, which is in no file. `context` goes before each.
pub(crate) fn suspects_in(text: &str, context: impl std::fmt::Display) -> impl Iterator<Item = Remark> {
    static NO_PARAMETERS: LazyLock<Scope<'static>> = LazyLock::new(Scope::default);
    let found = suspects(text, &NO_PARAMETERS).into_iter();
    found.map(move |suspect| Remark::Suspect { message: format!("{context}in `{text}`: {suspect}"), place: None })
}

/// The source of each assumption, and of each guarantee, of a merge or a conjunction.
struct Joined([Vec<Option<Source>>; 2]);

impl Provenance for Joined {
    fn source(&self, role: Role, index: usize) -> Option<Source> {
        self.0[role as usize].get(index)?.clone()
    }

    fn is_join(&self) -> bool {
        true
    }
}

/// The texts that a contract was parsed from.
pub(super) struct Texts {
    /// All of them, end to end, which spares an allocation for each.
    joined: String,
    entries: Vec<TextEntry>,
}

struct TextEntry {
    role: Role,
    /// The position after the last term that it gave, among those of its role.
    terms_end: usize,
    /// Where it is in [`Texts::joined`].
    bytes: Range<usize>,
}

impl Texts {
    pub(super) fn with_capacity(count: usize, bytes: usize) -> Self {
        Self { joined: String::with_capacity(bytes), entries: Vec::with_capacity(count) }
    }

    /// Adds `text`, after which there are `terms_end` terms of `role`.
    pub(super) fn push(&mut self, role: Role, text: &str, terms_end: usize) {
        let start = self.joined.len();
        self.joined.push_str(text);
        self.entries.push(TextEntry { role, terms_end, bytes: start..self.joined.len() });
    }

    fn text(&self, entry: &TextEntry) -> &str {
        &self.joined[entry.bytes.clone()]
    }
}

impl Provenance for Texts {
    fn source(&self, role: Role, index: usize) -> Option<Source> {
        let mut of_role = self.entries.iter().filter(|entry| entry.role == role).enumerate();
        let (position, entry) = of_role.find(|(_, entry)| index < entry.terms_end)?;
        Some(Source { text: Some(self.text(entry).to_owned()), position: Some(position), ..Source::default() })
    }

    fn requirements(&self, role: Role, ports: &[Var]) -> Option<Vec<Requirement>> {
        let scope = Scope::new(ports);
        let mut requirements = Vec::new();
        for (position, text) in self.texts(role)?.into_iter().enumerate() {
            for (clauses, indices) in parse_clauses(text, &scope).ok()? {
                let indices = Some(indices).filter(|indices| !indices.is_empty());
                let source =
                    Source { text: Some(text.to_owned()), indices, position: Some(position), ..Source::default() };
                requirements.push(Requirement { source, clauses });
            }
        }
        Some(requirements)
    }

    fn texts(&self, role: Role) -> Option<Vec<&str>> {
        Some(self.entries.iter().filter(|entry| entry.role == role).map(|entry| self.text(entry)).collect())
    }

    fn suspects(&self) -> Vec<Remark> {
        self.entries.iter().flat_map(|entry| suspects_in(self.text(entry), "")).collect()
    }
}

/// A contract that was carried into another theory, where its terms may have other positions.
struct Carried {
    positions: Positions,
    original: Label,
}

impl Provenance for Carried {
    fn source(&self, role: Role, index: usize) -> Option<Source> {
        self.original.source(role, self.positions.tree_of(role, index))
    }

    fn requirements(&self, role: Role, ports: &[Var]) -> Option<Vec<Requirement>> {
        self.original.requirements(role, ports)
    }

    fn texts(&self, role: Role) -> Option<Vec<&str>> {
        self.original.texts(role)
    }

    fn place(&self) -> Option<Place> {
        self.original.place()
    }

    fn explanation(&self) -> Option<Arc<Explanation>> {
        self.original.explanation()
    }

    fn is_tightest(&self) -> bool {
        self.original.is_tightest()
    }

    fn unexposed(&self) -> Option<Remark> {
        self.original.unexposed()
    }

    fn is_join(&self) -> bool {
        self.original.names_a_source()
    }

    fn suspects(&self) -> Vec<Remark> {
        self.original.suspects()
    }
}
