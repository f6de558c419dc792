//! The warnings about contracts and systems over time: dead ends, and divisors that can be zero.

use pacti_core::syntax::Expr;
use pacti_core::time::Need;
use pacti_core::{Budget, Operand, Undecided};
use pacti_time::{Division, Proof, Reasoner, ZeroDivisor};

use crate::backend::{Attribution, Contract, TimedSystem, within};
use crate::model::{Conflict, Error, Options, Remark, within_steps};

/// The result of a `search` for a warning, which has half of the time that is left so that it never costs the answer.
pub(super) fn aside<R>(budget: &Budget, search: impl FnOnce(&Budget) -> Result<R, Undecided>) -> Result<R, Undecided> {
    within_steps(budget, None, search)
}

/// A warning if the parts, which meet their specification by `proof`, can reach a dead end or have no run, or if
/// that is not known.
pub(super) fn vacuity(operands: &TimedSystem, proof: &Proof, reasoner: &Reasoner, budget: &Budget) -> Option<Remark> {
    let specification = operands.specification.as_ref()?;
    match aside(budget, |share| operands.system.dead_end(&specification.contract, proof, reasoner, share)) {
        Ok(Some(trace)) => Some(Remark::Vacuous { behaviour: trace.last()?.clone(), trace }),
        Ok(None) => {
            // The parts answer any input as the specification asks. If it has no first step, it thus allows no input.
            let alone = TimedSystem::of_parts([specification.clone()]);
            let conflict = aside(budget, |share| alone.system.conflict(None, reasoner, share));
            let (specification, _) = operands.part(Operand::Specification);
            matches!(conflict, Ok(Some(_))).then_some(Remark::NoEnvironment { specification })
        }
        Err(reason) => Some(Remark::Unchecked { contract: Some(operands.name.clone()), reason }),
    }
}

/// A warning if no way of choosing the outputs of `contract`, which is called `name`, goes on for ever.
fn unimplementable(contract: &Contract, name: Option<String>, options: &Options) -> Result<Option<Remark>, Error> {
    let alone = TimedSystem::of_contracts([contract])?;
    let reasoner = alone.reasoner(options)?;
    Ok(match aside(options.budget(), |share| pacti_time::forced_dead_end(&alone.system.parts[0], &reasoner, share)) {
        Ok(trace) => trace.and_then(|trace| {
            Some(Remark::Unimplementable { contract: name, behaviour: trace.last()?.clone(), trace })
        }),
        Err(reason) => Some(Remark::Unchecked { contract: name, reason }),
    })
}

/// A warning for each of `operands`, and for their `result`, that cannot be implemented, if `options` ask to be told.
pub(crate) fn implementability<'a>(
    operands: impl IntoIterator<Item = &'a Contract>,
    result: Option<&'a Contract>,
    options: &Options,
) -> Result<Vec<Remark>, Error> {
    if !options.implementability() {
        return Ok(Vec::new());
    }
    let named = operands.into_iter().enumerate().map(|(at, operand)| (operand, Some(operand.label().name_at(at))));
    let all = named.chain(result.map(|result| (result, None)));
    all.filter_map(|(contract, name)| unimplementable(contract, name, options).transpose()).collect()
}

/// The warnings of divisions in `operands` and `expressions` that can be by zero. A `proof` about them may help.
pub(super) fn zero_divisors(
    operands: &TimedSystem,
    expressions: &[Expr],
    proof: Option<&Proof>,
    reasoner: &Reasoner,
    budget: &Budget,
) -> Vec<Remark> {
    let needs = operands.operands().map(|(_, contract)| contract.need()).chain(expressions.iter().map(Need::of));
    if needs.max() != Some(Need::Products) {
        return Vec::new();
    }
    let specification = operands.specification.as_ref().map(|top| &top.contract);
    let warning = |ZeroDivisor { division, run }| {
        let behaviour = run.iter().flatten().last().cloned().unwrap_or_default();
        match (division, run) {
            (Division::Conjunct(cited), Ok(trace)) => {
                Remark::ZeroDivisor { term: operands.cite(&cited).into(), behaviour, trace }
            }
            (Division::Expression(expression), Ok(trace)) => {
                Remark::ZeroDivisorInExpression { expression, behaviour, trace }
            }
            (Division::Conjunct(cited), Err(reason)) => Remark::UncheckedDivisor { text: cited.text, reason },
            (Division::Expression(text), Err(reason)) => Remark::UncheckedDivisor { text, reason },
        }
    };
    match aside(budget, |share| Ok(operands.system.zero_divisors(specification, expressions, proof, reasoner, share))) {
        Ok(found) => found.into_iter().map(warning).collect(),
        Err(reason) => vec![Remark::UncheckedDivisor { text: operands.name.clone(), reason }],
    }
}

/// Fails with a minimal conflict if `operands` have no first step.
pub(crate) fn require_first_step(operands: &TimedSystem, reasoner: &Reasoner, budget: &Budget) -> Result<(), Error> {
    let environment = operands.specification.as_ref().map(|top| &top.contract);
    let found = within(budget, || Ok(operands.system.conflict(environment, reasoner, budget)?))?;
    let Some((terms, behaviour)) = found else { return Ok(()) };
    let terms = terms.iter().map(|cited| operands.cite(cited)).collect();
    Err(Error::Conflict(Conflict { terms, behaviour, excess: None, focus: Vec::new() }.into()))
}

/// The warnings about `contract`, which is called `name`. It is an error if it has no first step.
pub(crate) fn check_contract(contract: &Contract, name: &str, options: &Options) -> Result<Vec<Remark>, Error> {
    let alone = TimedSystem::of_contracts([contract])?;
    let reasoner = alone.reasoner(options)?;
    require_first_step(&alone, &reasoner, options.budget())?;
    let mut remarks = Vec::from_iter(unimplementable(contract, Some(name.to_owned()), options)?);
    remarks.extend(zero_divisors(&alone, &[], None, &reasoner, options.budget()));
    Ok(remarks)
}
