//! Merging and conjoining contracts over time.

use std::sync::Arc;

use pacti_core::InterfaceError;
use pacti_core::time::{Tag, TimedContract};

use crate::backend::{Attribution, Contract, Label, Source, Timed, TimedSystem};
use crate::model::{Error, Options};
use crate::operations::Derived;

type Join = fn(&[TimedContract]) -> Result<TimedContract, InterfaceError>;

pub(crate) fn merge(viewpoints: &[Contract], options: &Options) -> Result<Derived, Error> {
    joined(viewpoints, TimedContract::merge, options)
}

pub(crate) fn conjoin(modes: &[Contract], options: &Options) -> Result<Derived, Error> {
    joined(modes, TimedContract::conjoin, options)
}

fn joined(contracts: &[Contract], join: Join, options: &Options) -> Result<Derived, Error> {
    if let Some(timed) = contracts.iter().find(|operand| operand.is_over_time()) {
        timed.refuse_digits(options)?;
    }
    let operands = TimedSystem::of_contracts(contracts)?;
    operands.theory(options)?;
    let tagged: Vec<_> = operands.system.parts.iter().zip(&operands.labels).map(tagged_as_operand).collect();
    let contract = join(&tagged).map_err(|error| operands.error(error.into()))?;
    let contract = Timed::tagged(contract, None, None).erase();
    let remarks = super::implementability(contracts, Some(&contract), options)?;
    Ok(Derived::plain(contract, remarks))
}

/// `contract` with each conjunct tagged so that the result can cite it by the operand that it came from.
fn tagged_as_operand((contract, label): (&TimedContract, &Label)) -> TimedContract {
    contract.retagged(|role, index, _| {
        let source = label.source(role, index).unwrap_or_default();
        let path = label.name.as_deref().into_iter().chain(source.operand.as_deref()).collect::<Vec<_>>().join(".");
        Some(Arc::new(Source { part: None, operand: (!path.is_empty()).then_some(path), ..source }) as Tag)
    })
}
