//! Every obligation of a static system, and what the judging of one over time shares with it.
//!
//! The verdict is known before any of this starts, and stands whatever happens here.

use pacti_core::compliance::{Duty, Judgement};
use pacti_core::syntax::{Clause, Expr};
use pacti_core::{Assembly, Budget, Contract, Operand, Role, Undecided, Var, Verification};
use pacti_system::{Netlist, natural_order};
use rustc_hash::FxHashSet;

use crate::backend::{Backend, Provenance, Requirement, Source, Typed};
use crate::model::{
    Obligation, Outcome, Remark, TermText, Theory, half_of_the_time, most_steps, warning_budget, within_share,
    within_steps,
};
use crate::operations::Verdict;

/// A system must meet the guarantees of its specification, and the assumptions of its parts.
pub(crate) fn role_owed_by(operand: Operand) -> Role {
    if operand == Operand::Specification { Role::Guarantee } else { Role::Assumption }
}

/// A constraint that an operand owes, before it is judged.
pub(crate) struct Owed {
    pub(crate) operand: Operand,
    /// What to call the operand if the constraint's source does not say.
    pub(crate) owner: String,
    pub(crate) source: Source,
    /// Whether it is the one that the verdict cites as broken.
    pub(crate) is_violated: bool,
}

impl Owed {
    fn judged(self, judgement: Judgement) -> Obligation {
        let Source { part, operand: source, row, text, id, rationale, indices, place, .. } = self.source;
        // The verdict has a behaviour that breaks it, even if the search for the worst one stopped at a limit.
        let judgement = match judgement.holds {
            Some(false) => judgement,
            _ if self.is_violated => Judgement { holds: Some(false), ..Judgement::default() },
            _ => judgement,
        };
        Obligation {
            part: part.unwrap_or(self.owner),
            source,
            row,
            role: role_owed_by(self.operand),
            id,
            rationale,
            written: text.unwrap_or_default(),
            indices,
            place,
            outcome: judgement
                .holds
                .map_or(Outcome::Undecided, |holds| if holds { Outcome::Pass } else { Outcome::Fail }),
            margin: judgement.margin,
            unit: judgement.unit,
            relative: judgement.relative,
            is_loose: judgement.is_loose,
            is_unbounded: judgement.is_unbounded,
            is_conditional: judgement.is_conditional,
            is_vacuous: judgement.has_dead_premise && self.operand == Operand::Specification,
        }
    }
}

impl Requirement {
    /// That of a bare `tree` whose text cannot be had. It is given as it is printed, since its margin is in that scale.
    pub(crate) fn printed(tree: &Expr, source: Option<Source>) -> Self {
        let text = Some(TermText::of_tree(tree).exact().to_owned());
        Self { source: Source { text, ..source.unwrap_or_default() }, clauses: Clause::of_bare(tree) }
    }
}

impl Source {
    /// What tells one constraint of a contract from the others.
    pub(crate) fn key(&self) -> [Option<String>; 5] {
        let place = self.place.as_ref().map(ToString::to_string);
        [self.operand.clone(), self.text.clone(), self.id.clone(), self.indices.clone(), place]
    }
}

impl Verdict {
    /// Sets the compliance to `owed` with their `judgements`, and warns of each guarantee that asks for nothing.
    pub(crate) fn comply(&mut self, owed: Vec<Owed>, judgements: Vec<Judgement>) {
        self.compliance = owed.into_iter().zip(judgements).map(|(owed, found)| owed.judged(found)).collect();
        // The parts are in the order of the algebra, which a reader could not look one up in.
        self.compliance.sort_by(|one, other| {
            let is_assumed = |obligation: &Obligation| obligation.role == Role::Assumption;
            let by_part =
                || if is_assumed(one) { natural_order(&one.part, &other.part) } else { std::cmp::Ordering::Equal };
            is_assumed(one).cmp(&is_assumed(other)).then_with(by_part)
        });
        // With no behaviour at all every premise is dead, and that has its own warning.
        let has_no_behaviour = |remark: &Remark| match remark {
            Remark::Vacuous { behaviour, trace } => behaviour.is_empty() && trace.len() <= 1,
            Remark::NoEnvironment { .. } => true,
            _ => false,
        };
        if !self.remarks.iter().any(has_no_behaviour) {
            let dead = self.compliance.iter().filter(|guarantee| guarantee.is_vacuous && !guarantee.is_conditional);
            self.remarks.extend(warnings(dead.cloned()));
        }
    }
}

/// A warning for each of these guarantees with dead premises. The first turn of a `for` stands for the others.
fn warnings(dead: impl Iterator<Item = Obligation>) -> Vec<Remark> {
    let mut seen = FxHashSet::default();
    let first_turns = dead.filter(|guarantee| seen.insert((guarantee.label(), guarantee.written.clone())));
    first_turns.map(|guarantee| Remark::DeadPremise { guarantee: Box::new(guarantee) }).collect()
}

/// A warning for each guarantee of `typed` whose premise its own assumptions rule out.
pub(crate) fn dead_premises<T: Backend>(typed: &Typed<T>, budget: &Budget) -> Vec<Remark> {
    if T::THEORY == Theory::Poly {
        return Vec::new();
    }
    let Typed { contract, label } = typed;
    let ports: Vec<Var> = contract.vars().cloned().collect();
    let mut requirements = label.requirements(Role::Guarantee, &ports).unwrap_or_default();
    requirements.retain(|it| !it.clauses.is_empty() && it.clauses.iter().all(|clause| clause.has_premise));
    let found = within_share(&warning_budget(budget), std::slice::from_ref(contract), |share| {
        let mut dead = Vec::new();
        for Requirement { source, clauses } in requirements {
            let premise = Expr::any(clauses.iter().map(|clause| Expr::all(clause.conditions.iter().cloned())));
            let Ok(mut terms) = T::lower(&premise) else { continue };
            terms.extend_from_slice(contract.assumptions());
            if !T::satisfiable(&terms, share)? {
                let owed =
                    Owed { operand: Operand::Specification, owner: label.name_at(0), source, is_violated: false };
                dead.push(owed.judged(Judgement { holds: Some(true), has_dead_premise: true, ..Judgement::default() }));
            }
        }
        Ok::<_, Undecided>(dead)
    });
    warnings(found.unwrap_or_default().into_iter())
}

/// The constraints of one static system, with what the algebra needs to judge each.
#[derive(Default)]
struct Ledger {
    owed: Vec<Owed>,
    duties: Vec<Duty>,
}

impl Ledger {
    /// Adds what `operand` owes: its `stated` requirements, or if it has none, each of its terms as it is printed.
    fn add<T: Backend>(
        &mut self,
        (operand, owner): (Operand, String),
        contract: &Contract<T>,
        stated: Option<Vec<Requirement>>,
        source: impl Fn(Role, usize) -> Option<Source>,
        violated: Option<usize>,
    ) {
        let role = role_owed_by(operand);
        let mut push = |Requirement { source, clauses }, is_violated| {
            self.owed.push(Owed { operand, owner: owner.clone(), source, is_violated });
            self.duties.push(Duty { operand, clauses });
        };
        if let Some(stated) = stated {
            let broken = violated.and_then(|index| source(role, index)).map(|source| source.key());
            for requirement in stated {
                let is_violated = broken.as_ref().is_some_and(|broken| *broken == requirement.source.key());
                push(requirement, is_violated);
            }
            return;
        }
        for (index, term) in contract.terms(role).iter().enumerate() {
            let requirement = match T::raise(std::slice::from_ref(term), contract.outputs()) {
                Some(trees) => Requirement::printed(&Expr::all(trees), source(role, index)),
                // With no clauses, it has only the outcome that the verdict gives it.
                None => {
                    let text = TermText::of_terms::<T>(std::slice::from_ref(term), contract.outputs()).to_string();
                    let source = Source { text: Some(text), ..source(role, index).unwrap_or_default() };
                    Requirement { source, clauses: Vec::new() }
                }
            };
            push(requirement, violated == Some(index));
        }
    }
}

/// Gives `verdict` its compliance. It came of this `verification` of `netlist` against `specification`, which is in the
/// units of the wires.
pub(crate) fn judge<T: Backend>(
    verdict: &mut Verdict,
    netlist: &Netlist<T>,
    specification: &Typed<T>,
    verification: &Verification,
    budget: &Budget,
) -> Result<(), Undecided> {
    let violated = |operand| match &verification.verdict {
        pacti_core::Verdict::Fails(violation) if violation.term.operand == operand => Some(violation.term.index),
        _ => None,
    };
    let mut ledger = Ledger::default();
    let Typed { contract, label } = specification;
    let ports: Vec<Var> = contract.vars().cloned().collect();
    ledger.add(
        (Operand::Specification, label.name.as_deref().unwrap_or("specification").to_owned()),
        contract,
        label.requirements(Role::Guarantee, &ports),
        |role, index| label.source(role, index),
        violated(Operand::Specification),
    );
    let mut delayed_halves = Vec::new();
    for (position, part) in netlist.parts().iter().enumerate() {
        let operand = Operand::Part(position);
        if part.is_delayed_half() {
            delayed_halves.push(position);
            continue;
        }
        // An assumption on parameters alone has left no term.
        let stated = Provenance::requirements(part, Role::Assumption, &[]);
        if stated.as_ref().map_or(part.contract().assumptions().len(), Vec::len) > 0 {
            let source = |role, index| part.source(role, index);
            ledger.add((operand, part.path()), part.contract(), stated, source, violated(operand));
        }
    }

    let budget = half_of_the_time(budget);
    let steps = most_steps(&budget, netlist.contracts());
    let share = |question: &mut dyn FnMut(&Budget) -> Result<(), Undecided>| within_steps(&budget, steps, question);
    let twins = twins(netlist, &delayed_halves);
    let judgements =
        Assembly::new(netlist.contracts()).judge(contract, verification, &ledger.duties, &twins, &share)?;
    verdict.comply(ledger.owed, judgements);
    Ok(())
}

/// The position of each of `delayed_halves`, with that of the other half of its part.
fn twins<T: Backend>(netlist: &Netlist<T>, delayed_halves: &[usize]) -> Vec<[usize; 2]> {
    let parts = netlist.parts();
    let early: rustc_hash::FxHashMap<String, usize> = delayed_halves.iter().map(|&at| (parts[at].path(), at)).collect();
    let late = parts.iter().enumerate().filter(|(_, part)| !early.is_empty() && !part.is_delayed_half());
    late.filter_map(|(at, part)| Some([*early.get(&part.path())?, at])).collect()
}
