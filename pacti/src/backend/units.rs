//! Bringing the operands of an operation to one unit for each name. The algebra joins numbers, and converts nothing.

use std::borrow::Cow;

use pacti_core::units::{Common, common};
use pacti_core::{InterfaceError, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::backend::{Contract, Label};
use crate::model::{Error, Mismatch, Remark};

/// Operands that agree on the unit of every name, in the order in which they were given.
pub(crate) struct Converted<'a> {
    pub(crate) contracts: Cow<'a, [Contract]>,
    /// One for each port that had no unit, and has been given one.
    pub(crate) warnings: Vec<Remark>,
}

impl<'a> Converted<'a> {
    /// `operands` with each name in the unit of its driver, or else of the first that gives it one.
    pub(crate) fn to_drivers(operands: &'a [Contract]) -> Result<Self, Error> {
        Self::new(operands, &common(operands.iter().map(|operand| [operand.inputs(), operand.outputs()])))
    }

    /// `operands` with each name in the unit of the first of `ports` that gives it one.
    pub(crate) fn to_first<'v>(
        operands: &'a [Contract],
        ports: impl IntoIterator<Item = &'v Var>,
    ) -> Result<Self, Error> {
        Self::new(operands, &Common::default().or(ports))
    }

    fn new(operands: &'a [Contract], units: &Common) -> Result<Self, Error> {
        if units.is_empty() {
            return Ok(Self { contracts: Cow::Borrowed(operands), warnings: Vec::new() });
        }
        check_symbols(operands.iter().flat_map(Contract::vars))?;
        let mut contracts = Vec::with_capacity(operands.len());
        let mut warnings = Vec::new();
        for (position, operand) in operands.iter().enumerate() {
            let converted = operand.converted(&|port| units.like(port));
            contracts.push(converted.map_err(|cause| mismatch_among(operands, position, cause))?);
            warnings.extend(unitless(operand.vars(), units, &operand.label().name_at(position)));
        }
        Ok(Self { contracts: Cow::Owned(contracts), warnings })
    }
}

/// The wires of a system, as a specification or a top level meets them.
pub(crate) struct Wires<'a, I> {
    /// The system's name.
    pub(crate) system: &'a str,
    pub(crate) vars: I,
}

impl<'a, I: Iterator<Item = &'a Var> + Clone> Wires<'a, I> {
    /// What `convert` makes of the specification with this `label`, when it is told the units of the wires.
    pub(crate) fn convert<C>(
        &self,
        label: &Label,
        convert: impl FnOnce(&dyn Fn(&Var) -> Option<Var>) -> Result<C, InterfaceError>,
    ) -> Result<C, Error> {
        let units = Common::default().or(self.vars.clone());
        convert(&|port| units.like(port)).map_err(|cause| {
            let parts = vec![(self.system.to_owned(), None), (specification_name(label), label.place())];
            mismatch(cause, parts)
        })
    }

    /// A warning for each wire that has a unit here or in `specification`, and not in both.
    pub(crate) fn warnings(&self, specification: &'a Contract) -> Result<Vec<Remark>, Error> {
        let units = Common::default().or(self.vars.clone()).or(specification.vars());
        if units.is_empty() {
            return Ok(Vec::new());
        }
        check_symbols(self.vars.clone().chain(specification.vars()))?;
        let own = Common::default().or(self.vars.clone());
        let bare_wires = self.vars.clone().filter(|wire| own.like(wire).is_none());
        let mut warnings = unitless(bare_wires, &units, self.system);
        warnings.extend(unitless(specification.vars(), &units, &specification_name(specification.label())));
        Ok(warnings)
    }
}

fn specification_name(label: &Label) -> String {
    label.name.as_deref().unwrap_or("specification").to_owned()
}

/// A warning for each of `ports`, which are `owner`'s, that has no unit and gets one of `units`.
fn unitless<'v>(ports: impl Iterator<Item = &'v Var>, units: &Common, owner: &str) -> Vec<Remark> {
    let mut seen = FxHashSet::default();
    let warning = |port: &'v Var| {
        let model = units.like(port)?;
        let unit = model.unit().filter(|_| seen.insert(port))?;
        let message = format!(
            "`{port}` has no unit in `{owner}`, and is joined to a port that has one; its numbers are taken to be in {unit}"
        );
        Some(Remark::NoUnit { message, place: None })
    };
    ports.filter(|port| port.is_plain()).filter_map(warning).collect()
}

/// Refuses a symbol that two files define differently. A result could be saved with only one of its meanings.
fn check_symbols<'v>(ports: impl Iterator<Item = &'v Var>) -> Result<(), Error> {
    let mut meanings = FxHashMap::default();
    for (symbol, meaning) in ports.filter_map(Var::unit).flat_map(|unit| unit.definitions()) {
        let first = *meanings.entry(symbol).or_insert(meaning);
        if first != meaning {
            let message = format!("the unit `{symbol}` is `{first}` in one contract and `{meaning}` in another");
            return Err(Error::invalid(message));
        }
    }
    Ok(())
}

/// The error for the operand at `position`, which cannot be converted for this `cause`.
fn mismatch_among(operands: &[Contract], position: usize, cause: InterfaceError) -> Error {
    let InterfaceError::Units(model, _) = &cause else { return mismatch(cause, Vec::new()) };
    let is_model = |port: &Var| port == model && port.unit() == model.unit() && port.modes() == model.modes();
    let other = operands.iter().position(|operand| operand.vars().any(is_model));
    let part = |at: usize| (operands[at].label().name_at(at), operands[at].label().place());
    let parts = other.into_iter().chain([position]).map(part).collect();
    mismatch(cause, parts)
}

fn mismatch(cause: InterfaceError, parts: Vec<(String, Option<pacti_system::Place>)>) -> Error {
    match super::attribution::mismatched(&cause).cloned() {
        Some(variable) => Error::Interface(Mismatch { variable, parts, cause }.into()),
        None => Error::invalid(cause.to_string()),
    }
}
