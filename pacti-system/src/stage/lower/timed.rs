//! Lowering over time. The theory's contracts then hold only the ports, which is all that wiring and flattening need,
//! and each comes with a [`TimedContract`] that holds the rest.

use std::sync::Arc;

use pacti_core::syntax::Expr;
use pacti_core::time::{Tag, TimedContract};
use pacti_core::{Budget, Cited, Contract, Failure, Operand, Role, Theory, Var};
use rustc_hash::FxHashSet;

use super::Library;
use crate::definition::{Body, Operator};
use crate::faults::Faults;
use crate::instance::{Lowered, Sources};
use crate::place::Text;
use crate::ready::units_needed;
use crate::requirements::Statement;
use crate::stage::check::{Declared, Nets, Values, over_time};
use crate::stage::flatten::Assumption;
use crate::{Component, Error, Instance, Netlist, Origin, System};

/// A contract over time that an operation derived, and whether it is known to be the tightest.
pub type TimedResult = Result<(TimedContract, bool), Failure>;

/// The operations over time that definitions can call for, which this crate cannot do. It is for our own crates.
pub struct TimedAlgebra<T: Theory> {
    /// The contract of a whole netlist.
    pub compose: fn(&Netlist<T>, &Budget) -> TimedResult,
    /// The part that a netlist lacks to meet a specification, given its additional inputs.
    pub quotient: fn(&Netlist<T>, &TimedContract, &[Var], &Budget) -> TimedResult,
}

impl<T: Theory> Library<'_, T> {
    /// Has every definition lowered over time, so that [`Instance::timed`] holds what it says.
    ///
    /// For Pacti's own crates.
    #[doc(hidden)]
    #[must_use]
    pub fn over_time(self, algebra: TimedAlgebra<T>) -> Self {
        Self { timed: Some(algebra), ..self }
    }
}

impl<T: Theory> Lowered<T> {
    pub(super) fn over_time(name: &Text, timed: TimedContract, values: &Values) -> Result<Self, Error> {
        let ports = Contract::new(timed.inputs().to_vec(), timed.outputs().to_vec(), Vec::new(), Vec::new());
        let ports = ports.map_err(|error| Error::invalid(name, format!("in `{name}`: {error}")))?;
        let mut lowered = Self::new(name, ports, values.clone(), Sources::Unknown);
        lowered.weight += timed.trees().map(|tree| 1 + tree.vars().len() as u64).sum::<u64>();
        lowered.timed = Some(timed);
        Ok(lowered)
    }
}

/// A definition that is written out or ready made. None for the other kinds.
pub(super) fn lower<T: Theory>(name: &Text, body: &Body, values: &Values) -> Option<Result<Lowered<T>, Error>> {
    let timed = match body {
        Body::Component(written) => {
            return Some(component(name, written, values).and_then(|timed| stated(name, written, timed, values)));
        }
        Body::Timed(timed) => Ok(timed.clone()),
        // A failure should show a term as it is printed. Its tree serves where that text passes a limit of the parser.
        Body::Ready(ready) => Values::of_units(&units_needed(ready.vars()))
            .and_then(|units| component(name, &ready.to_component(), &units))
            .or_else(|refusal| Ok(TimedContract::of_static(&ready.to_portable().ok_or(refusal)?, |_, _| None))),
        Body::Operation(_) | Body::System(_) => return None,
    };
    Some(timed.and_then(|timed| Lowered::over_time(name, timed, values)))
}

/// `timed`, which was read from `written`.
fn stated<T: Theory>(
    name: &Text,
    written: &Arc<Component>,
    timed: TimedContract,
    values: &Values,
) -> Result<Lowered<T>, Error> {
    let statement = Statement::OverTime(Arc::clone(written), timed.clone());
    Ok(Lowered::over_time(name, timed, values)?.stating(statement))
}

fn component(name: &Text, written: &Component, values: &Values) -> Result<TimedContract, Error> {
    let declared = Faults::first_in(|faults| Declared::new(written, values, faults))?;
    parsed(name, written, &declared, values)
}

pub(super) fn parsed(
    name: &Text,
    written: &Component,
    declared: &Declared,
    values: &Values,
) -> Result<TimedContract, Error> {
    let timed = Faults::first_in(|faults| over_time(name, written, declared, values, faults))?;
    timed.ok_or_else(|| Error::invalid(name, format!("`{name}` cannot be read")))
}

/// The system's `assume`, as a contract that reads the wires that it mentions.
pub(super) fn assumption<T: Theory>(
    name: &Text,
    system: &System,
    values: &Values,
    nets: &Nets,
) -> Result<Assumption<Lowered<T>>, Error> {
    Faults::first_in(|faults| drop(nets.scope(name, system, faults)))?;
    let written = Arc::new(Component::assuming(&system.assume));
    let whole = parsed(name, &written, &Declared::reading(&nets.wires), values)?;
    for conjunct in whole.conjuncts(Role::Assumption) {
        for var in whole.ports_read(&conjunct.tree, true) {
            if let Some(part) = nets.position(var).and_then(|wire| nets.driver(wire)) {
                let part = part.quoted();
                let message =
                    format!("{part} drives `{var}`, and a system's `assume` may read only its earlier values");
                return Err(Origin::of_conjunct(name, conjunct).error(message));
            }
        }
    }
    let mut seen = FxHashSet::default();
    let mentioned = whole.trees().flat_map(Expr::vars).filter(|var| seen.insert(*var));
    let wires: Vec<usize> = mentioned.filter_map(|var| nets.position(var)).collect();
    let timed = whole.renamed([nets.vars(&wires), Vec::new()], &Var::clone);
    Ok(Assumption { contract: Arc::new(stated(name, &written, timed, values)?), wires })
}

/// The merge or the conjunction of `operands`.
pub(super) fn join<T: Theory>(
    name: &Text,
    operator: Operator,
    operands: &[Instance<T>],
    values: &Values,
) -> Result<Lowered<T>, Error> {
    let tagged = |operand: &Instance<T>| {
        let origin = |role, index, _: &_| Some(Arc::new(operand.origin_as_operand(role, index)?) as Tag);
        Some(operand.timed()?.retagged(origin))
    };
    let contracts: Vec<TimedContract> = operands.iter().filter_map(tagged).collect();
    let joined = if operator == Operator::Merge { TimedContract::merge } else { TimedContract::conjoin };
    let origin = |term: &Cited| match term.operand {
        Operand::Part(position) => operands.get(position)?.origin(term.role, term.index),
        Operand::Specification => None,
    };
    let timed = joined(&contracts).map_err(|error| Error::failed(name, error.into(), origin))?;
    let statement = if operator == Operator::Merge { Statement::Merge } else { Statement::Conjoin };
    let statement = statement(operands.to_vec(), Some(timed.clone()));
    let mut lowered = Lowered::over_time(name, timed, values)?.stating(statement);
    lowered.is_tightest = operands.iter().all(Instance::is_tightest);
    Ok(lowered)
}

/// The error for a use of `name` that only a static contract allows.
pub(super) fn not_static(name: &Text) -> Error {
    Error::invalid(name, format!("`{name}` is a contract over time, and only a static one can stand here"))
}
