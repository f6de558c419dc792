//! From a convex argument over time to version 2 of the format.

use pacti_core::time::TimedContract;
use pacti_core::{Budget, Operand, Role, Undecided, Var};
use pacti_poly::{Linear, Poly};

use super::argument::{Ground, Inference, Moment};
use super::script::{Script, Statement, Turn};
use super::{Claim, Question};
use crate::backend::Attribution;
use crate::operations::Certificate;
use crate::operations::evidence::{
    Argument, ContractText, Digits, Document, FORMAT, Kind, Legend, MomentText, StepText, unproved,
};

/// The certificate of `moments`, of which the last is the step of the induction.
pub(super) fn write(
    question: &Question,
    script: &Script,
    moments: &[Moment<Linear>],
    budget: &Budget,
) -> Result<Certificate, Undecided> {
    let top = script.specification();
    let result = question.claim.result(top);
    let mut writer = Writer { top, result, digits: Digits::default(), budget };
    let mut base = moments.iter().map(|moment| writer.moment(moment)).collect::<Result<Vec<_>, _>>()?;
    let induction = base.pop().ok_or_else(|| unproved("the step of the induction"))?;

    let is_operand = |owner: &usize| Some(*owner) != result;
    let named = |owner: usize, operand| text(&script.contracts[owner], question.system.part(operand).0);
    let document = Document {
        format: FORMAT,
        version: 2,
        name: None,
        claim: match question.claim {
            Claim::Verification => Kind::Verification,
            Claim::Refinement => Kind::Refinement,
            Claim::Composition => Kind::Composition,
            Claim::Quotient => Kind::Quotient,
        },
        legend: Legend::of(script.contracts.iter().flat_map(TimedContract::ports)),
        parts: (0..top).filter(is_operand).map(|part| named(part, Operand::Part(part))).collect(),
        specification: is_operand(&top).then(|| named(top, Operand::Specification)),
        result: result.map(|owner| text(&script.contracts[owner], "result".to_owned())),
        argument: Argument::OverTime {
            invariant: script.lemmas.iter().map(|lemma| lemma.tree.to_bare_text()).collect(),
            from_step: script.from,
            induction_steps: script.depth,
            base,
            induction,
        },
    };
    Ok(document.finish())
}

fn text(contract: &TimedContract, name: String) -> ContractText {
    let names = |vars: &[Var]| vars.iter().map(Var::to_string).collect();
    let conjuncts = |role| contract.conjuncts(role).iter().map(|conjunct| conjunct.tree.to_bare_text()).collect();
    ContractText {
        name,
        input_vars: names(contract.inputs()),
        output_vars: names(contract.outputs()),
        delayed: names(contract.delayed()),
        define: contract.definitions().iter().map(|it| (it.var.to_string(), it.tree.to_bare_text())).collect(),
        assumptions: conjuncts(Role::Assumption),
        guarantees: conjuncts(Role::Guarantee),
    }
}

struct Writer<'a> {
    /// The positions of the specification and of the result.
    top: usize,
    result: Option<usize>,
    digits: Digits,
    budget: &'a Budget,
}

impl Writer<'_> {
    fn moment(&mut self, moment: &Moment<Linear>) -> Result<MomentText, Undecided> {
        let order = moment.order.iter().map(|&turn| match turn {
            Turn::Admit(owner) => self.party(owner),
            Turn::Lemma(index) => format!("i{index}"),
        });
        let order = order.collect();
        let steps = moment.inferences.iter().map(|inference| self.step(inference)).collect::<Result<_, _>>()?;
        Ok(MomentText { order, steps })
    }

    fn step(
        &mut self,
        Inference { goal, term, grounds, premises, .. }: &Inference<Linear>,
    ) -> Result<StepText, Undecided> {
        let multipliers = Poly::multipliers(premises, term, self.budget)?;
        let multipliers = multipliers.ok_or_else(|| unproved(format_args!("`{term}`")))?;
        let used = grounds.iter().zip(multipliers).filter(|(_, multiplier)| !multiplier.is_zero());
        let sum = used.map(|(&ground, multiplier)| (self.label(ground, goal.step), multiplier.to_string())).collect();
        let step = StepText { goal: self.label(*goal, goal.step), sum };
        self.digits.add(&step)?;
        Ok(step)
    }

    /// What `ground` is called at the step `present`.
    fn label(&self, Ground { statement, step, row }: Ground, present: usize) -> String {
        let statement = match statement {
            Statement::Lemma(index) => format!("i{index}"),
            Statement::Definition { owner, index } => format!("{}.d{index}", self.party(owner)),
            Statement::Conjunct { owner, role: Role::Assumption, index } => format!("{}.a{index}", self.party(owner)),
            Statement::Conjunct { owner, role: Role::Guarantee, index } => format!("{}.g{index}", self.party(owner)),
        };
        match present - step {
            0 => format!("{statement}#{row}"),
            ago => format!("{statement}#{row}@{ago}"),
        }
    }

    fn party(&self, owner: usize) -> String {
        if Some(owner) == self.result {
            "result".to_owned()
        } else if owner == self.top {
            "spec".to_owned()
        } else {
            format!("p{owner}")
        }
    }
}
