//! From an argument over time to the reasons that a person reads.

use std::collections::{BTreeMap, BTreeSet};

use pacti_core::syntax::Node;
use pacti_core::{Budget, Operand, Role, Undecided};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Question;
use super::argument::{Ground, Inference, Moment};
use super::script::{Script, Statement};
use crate::backend::{Attribution, Backend};
use crate::model::{Explanation, Fact, Reason, TermText};
use crate::operations::evidence::unless_limited;

/// The inferences for one statement, grouped by step.
type Steps<'a, Term> = Vec<&'a [Inference<Term>]>;

/// The explanation of `moments`, of which the last is the step of the induction.
pub(super) fn explanation<T: Backend>(
    question: &Question,
    script: &Script,
    moments: &[Moment<T::Term>],
    budget: &Budget,
) -> Result<Explanation, Undecided> {
    // The step of the induction comes first, as it speaks for all but a few steps.
    let mut shown: FxHashMap<Statement, Steps<T::Term>> = FxHashMap::default();
    for moment in moments.last().into_iter().chain(&moments[..moments.len() - 1]) {
        for inferences in moment.inferences.chunk_by(|one, next| one.goal.statement == next.goal.statement) {
            shown.entry(inferences[0].goal.statement).or_default().push(inferences);
        }
    }

    // The goals, and then each lemma as it is first cited.
    let top = script.specification();
    let assumptions = (0..top).flat_map(|part| script.conjuncts(part, Role::Assumption));
    let mut due: Vec<Statement> = script.conjuncts(top, Role::Guarantee).chain(assumptions).collect();
    let mut named: FxHashSet<Statement> = due.iter().copied().collect();
    let late = script.from + script.depth;
    let mut cited_late = FxHashSet::default();
    let mut followed = 0;
    while let Some(goal) = due.get(followed) {
        followed += 1;
        for inference in shown.get(goal).into_iter().flatten().copied().flatten() {
            for &Ground { statement, .. } in &inference.grounds {
                cited_late.extend((inference.goal.step == late).then_some(statement));
                if named.insert(statement) && matches!(statement, Statement::Lemma(_)) {
                    due.push(statement);
                }
            }
        }
    }

    let mut teller = Teller { question, script, cited_late, facts: FxHashMap::default() };
    let mut reasons = Vec::new();
    for goal in due {
        reasons.extend(teller.reasons::<T>(goal, &shown.remove(&goal).unwrap_or_default(), budget)?);
    }
    let owners = [top].into_iter().chain(0..top);
    let roles = owners.flat_map(|owner| [Role::Assumption, Role::Guarantee].map(|role| (owner, role)));
    let unused = roles.flat_map(|(owner, role)| script.conjuncts(owner, role)).filter(|it| !named.contains(it));
    let unused = unused.filter_map(|statement| teller.fact(statement)).collect();
    Ok(Explanation { reasons, choices: Vec::new(), unused, systems: Vec::new() })
}

/// Each statement that `inferences` rest on, and how many steps before their goal they take it.
fn cited<Term>(inferences: &[Inference<Term>]) -> BTreeMap<Statement, BTreeSet<usize>> {
    let mut cited: BTreeMap<Statement, BTreeSet<usize>> = BTreeMap::new();
    for Inference { goal, grounds, .. } in inferences {
        for ground in grounds {
            cited.entry(ground.statement).or_default().insert(goal.step - ground.step);
        }
    }
    cited
}

/// Names statements, each once.
struct Teller<'a> {
    question: &'a Question<'a>,
    script: &'a Script,
    /// What the reasons for a late step cite.
    cited_late: FxHashSet<Statement>,
    facts: FxHashMap<Statement, Option<Fact>>,
}

impl Teller<'_> {
    /// The reason for `goal` at a late step, and for each of the first steps at which it rests on something that
    /// no late step does, such as an `initially`.
    fn reasons<T: Backend>(
        &mut self,
        goal: Statement,
        steps: &Steps<T::Term>,
        budget: &Budget,
    ) -> Result<Vec<Reason>, Undecided> {
        let Some(conclusion) = self.fact(goal) else { return Ok(Vec::new()) };
        let plain = Reason {
            conclusion,
            secures: None,
            premises: Vec::new(),
            is_vacuous: false,
            is_unpruned: false,
            step: None,
        };
        let late = self.script.from + self.script.depth;
        let mut reasons = Vec::new();
        let mut seen = FxHashSet::default();
        for inferences in steps {
            let cited = cited(inferences);
            let seen_before = seen.len();
            seen.extend(cited.keys().copied().filter(|statement| !self.cited_late.contains(statement)));
            if seen.len() == seen_before && !reasons.is_empty() {
                continue;
            }
            let premises: Vec<T::Term> = inferences.iter().flat_map(|it| &it.premises).cloned().collect();
            reasons.push(Reason {
                premises: cited.into_iter().flat_map(|(statement, ages)| self.premises(statement, &ages)).collect(),
                is_vacuous: unless_limited(T::satisfiable(&premises, budget))? == Some(false),
                is_unpruned: inferences.iter().any(|inference| !inference.is_minimal),
                step: Some(inferences[0].goal.step).filter(|&step| step < late),
                ..plain.clone()
            });
        }
        Ok(if reasons.is_empty() { vec![plain] } else { reasons })
    }

    /// `statement` at the present step if one of `ages` is zero, and at the earlier steps that the others give.
    fn premises(&mut self, statement: Statement, ages: &BTreeSet<usize>) -> Vec<Fact> {
        let Some(fact) = self.fact(statement) else { return Vec::new() };
        let steps_ago: Vec<usize> = ages.range(1..).copied().collect();
        let present = ages.contains(&0).then(|| fact.clone());
        let earlier = (!steps_ago.is_empty()).then(|| Fact::Earlier { fact: fact.into(), steps_ago });
        present.into_iter().chain(earlier).collect()
    }

    /// None for what only spells out the meaning of `once`, `historically` or `since`.
    fn fact(&mut self, statement: Statement) -> Option<Fact> {
        let Self { question, script, .. } = *self;
        let top = script.specification();
        let result = question.claim.result(top);
        let operand = |owner| if owner == top { Operand::Specification } else { Operand::Part(owner) };
        let name = || match statement {
            Statement::Lemma(index) => {
                script.lemmas[index].written.as_ref().map(|tree| Fact::Invariant(TermText::of_tree(tree)))
            }
            Statement::Definition { owner, index } => {
                let definition = &script.contracts[owner].definitions()[index];
                let var = &definition.var;
                let name = Node::Var(var.clone()).into();
                let is_written = script.memories.restore(&name).is_same(&name);
                let part = if Some(owner) == result { None } else { Some(question.system.part(operand(owner)).0) };
                let term = || match var.modes() {
                    // The proof has an equation for each cut between the modes, which nobody wrote.
                    Some(_) => {
                        let value = script.memories.restore(&definition.tree);
                        TermText::written(false, |notation| format!("{var} = {}", value.write(Some(var), notation)))
                    }
                    None => TermText::of_tree(&script.memories.restore(script.tree(statement))),
                };
                is_written.then(|| Fact::Definition { part, term: term() })
            }
            Statement::Conjunct { owner, role, index } => {
                let contract = question.system.system.parts.get(owner).unwrap_or(question.specification);
                let conjunct = &contract.conjuncts(role)[index];
                Some(match Some(owner) == result {
                    true => Fact::Result { role, index: conjunct.constraint, term: TermText::of_tree(&conjunct.tree) },
                    false => Fact::Source(question.system.cite(&contract.cite(operand(owner), role, index)).into()),
                })
            }
        };
        self.facts.entry(statement).or_insert_with(name).clone()
    }
}
