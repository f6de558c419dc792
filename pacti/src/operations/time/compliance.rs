//! Every obligation of a system over time.

use pacti_core::syntax::Expr;
use pacti_core::time::TimedContract;
use pacti_core::{Budget, Operand, Role, Var};
use pacti_time::{Duty, Effort, Findings, Reasoner, Verification};
use rustc_hash::FxHashMap;

use super::dead_ends::aside;
use crate::backend::{Attribution, Label, Requirement, TimedSystem};
use crate::model::{Options, warning_budget};
use crate::operations::Verdict;
use crate::operations::compliance::{Owed, role_owed_by};

/// Gives `verdict` its compliance. It came of these `findings` about `operands`.
pub(super) fn judge(
    verdict: &mut Verdict,
    operands: &TimedSystem,
    findings: Findings,
    reasoner: &Reasoner,
    options: &Options,
) {
    let Some(specification) = &operands.specification else { return };
    let mut owed = Vec::new();
    let mut duties = Vec::new();
    // Each row of the table, by the position of the duty whose judgement it takes.
    let mut rows = Vec::new();
    let parts = operands.system.parts.iter().zip(&operands.labels).enumerate();
    let parts = parts.map(|(position, (part, label))| (Operand::Part(position), part, label));
    for (operand, contract, label) in
        [(Operand::Specification, &specification.contract, &specification.label)].into_iter().chain(parts)
    {
        let role = role_owed_by(operand);
        let violated = match findings.verification {
            Verification::Fails(violation) if violation.term.operand == operand => Some(violation.term.index),
            _ => None,
        };
        for Stated { conjuncts, requirements } in stated(contract, label, role) {
            let is_violated = violated.is_some_and(|index| conjuncts.contains(&index));
            let clauses = requirements[0].clauses.clone();
            for Requirement { source, .. } in requirements {
                owed.push(Owed { operand, owner: operands.part(operand).0, source, is_violated });
                rows.push(duties.len());
            }
            duties.push(Duty { operand, conjuncts, clauses });
        }
    }
    let wanted = &specification.contract;
    let effort = if options.quick_margins() { Effort::Quick } else { Effort::Thorough };
    let judged = |share: &Budget| Ok(operands.system.judge(wanted, findings, duties, effort, reasoner, share));
    let judged = aside(&warning_budget(options.budget()), judged).unwrap_or_default();
    // If the time ran out within a long sum, all that is left is what the verdict says.
    let by_verdict = pacti_core::compliance::Judgement { holds: verdict.holds().then_some(true), ..Default::default() };
    verdict.comply(owed, rows.into_iter().map(|duty| judged.get(duty).unwrap_or(&by_verdict).clone()).collect());
}

/// Some conjuncts of a contract, and the constraint that they came of. A merge may have kept one for several.
struct Stated {
    conjuncts: Vec<usize>,
    requirements: Vec<Requirement>,
}

/// The conjuncts of `role` in `contract`, by the constraints that its `label` knows them from.
fn stated(contract: &TimedContract, label: &Label, role: Role) -> Vec<Stated> {
    let conjuncts = contract.conjuncts(role);
    if conjuncts.is_empty() {
        return Vec::new();
    }
    let ports: Vec<Var> = contract.ports().cloned().collect();
    let written = label.requirements(role, &ports).unwrap_or_default();
    let positions: FxHashMap<_, usize> = written.iter().zip(0..).map(|(it, at)| (it.source.key(), at)).collect();
    let mut of_written = vec![Vec::new(); written.len()];
    let mut unwritten = Vec::new();
    for index in 0..conjuncts.len() {
        match label.source(role, index).and_then(|source| positions.get(&source.key())) {
            Some(&position) => of_written[position].push(index),
            None => unwritten.push(index),
        }
    }

    let meaning = |requirement: &Requirement| -> Vec<String> {
        requirement.clauses.iter().map(|clause| clause.to_tree().to_bare_text()).collect()
    };
    let (kept, dropped): (Vec<_>, Vec<_>) = of_written.into_iter().zip(written).partition(|(own, _)| !own.is_empty());
    let mut all: Vec<Stated> =
        kept.into_iter().map(|(conjuncts, only)| Stated { conjuncts, requirements: vec![only] }).collect();
    for (_, requirement) in dropped {
        let wanted = meaning(&requirement);
        if let Some(twin) = all.iter_mut().find(|stated| meaning(&stated.requirements[0]) == wanted) {
            twin.requirements.push(requirement);
        } else if requirement.clauses.iter().all(|clause| clause.vars().next().is_none()) {
            // It is about parameters alone, and has left no conjunct since it holds.
            all.push(Stated { conjuncts: Vec::new(), requirements: vec![requirement] });
        }
    }
    for together in unwritten.chunk_by(|&one, &other| conjuncts[one].constraint == conjuncts[other].constraint) {
        let tree = Expr::all(together.iter().map(|&index| conjuncts[index].tree.clone()));
        let requirement = Requirement::printed(&tree, label.source(role, together[0]));
        all.push(Stated { conjuncts: together.to_vec(), requirements: vec![requirement] });
    }
    all
}
