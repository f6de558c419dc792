//! Which part drives and which read each variable.

use rustc_hash::FxHashMap;

use crate::substitution::check_alike;
use crate::{Contract, InterfaceError, Operand, Theory, Var};

/// The ports of a contract, whether it is static or over time.
pub(crate) trait Interface {
    fn inputs(&self) -> &[Var];
    fn outputs(&self) -> &[Var];
}

impl<T: Theory> Interface for Contract<T> {
    fn inputs(&self) -> &[Var] {
        self.inputs()
    }

    fn outputs(&self) -> &[Var] {
        self.outputs()
    }
}

#[derive(Clone, Copy, Default)]
struct Wire {
    driver: Option<u32>,
    first_reader: Option<u32>,
}

/// The variables of some parts that are joined by name.
pub(crate) struct Wiring<'a> {
    wires: FxHashMap<&'a Var, Wire>,
    /// Every variable, in order of first mention.
    order: Vec<&'a Var>,
    /// The first port with a unit, of each wire whose very first has none.
    late_units: FxHashMap<&'a Var, &'a Var>,
}

impl<'a> Wiring<'a> {
    /// The wiring of components, no two of which may drive one wire.
    pub(crate) fn new(parts: &'a [impl Interface]) -> Result<Self, InterfaceError> {
        Self::join(parts, false)
    }

    /// The wiring of viewpoints of one component, which share outputs and must agree on direction.
    pub(crate) fn of_viewpoints(parts: &'a [impl Interface]) -> Result<Self, InterfaceError> {
        Self::join(parts, true)
    }

    fn join(parts: &'a [impl Interface], are_viewpoints: bool) -> Result<Self, InterfaceError> {
        let ports = parts.iter().map(|part| part.inputs().len() + part.outputs().len()).sum();
        let mut wires: FxHashMap<&Var, Wire> = FxHashMap::with_capacity_and_hasher(ports, Default::default());
        let mut order = Vec::with_capacity(ports);
        let mut late_units = FxHashMap::default();
        for (position, part) in (0u32..).zip(parts) {
            for (port, var) in part.inputs().iter().chain(part.outputs()).enumerate() {
                let entry = wires.entry(var);
                check_alike(entry.key(), var)?;
                // A first port with no unit agrees with any, so the others must agree among themselves.
                if var.unit().is_some() && entry.key().unit().is_none() {
                    check_alike(late_units.entry(var).or_insert(var), var)?;
                }
                let wire = entry.or_insert_with(|| {
                    order.push(var);
                    Wire::default()
                });
                if port < part.inputs().len() {
                    wire.first_reader.get_or_insert(position);
                } else if let Some(other) = wire.driver.replace(position).filter(|_| !are_viewpoints) {
                    return Err(InterfaceError::TwoDrivers(var.clone(), operand(other), operand(position)));
                }
                if are_viewpoints && let Wire { driver: Some(driver), first_reader: Some(reader) } = *wire {
                    return Err(InterfaceError::Direction(var.clone(), operand(reader), operand(driver)));
                }
            }
        }
        Ok(Self { wires, order, late_units })
    }

    /// The position of the part that drives `var`.
    pub(crate) fn driver(&self, var: &Var) -> Option<usize> {
        self.wires.get(var)?.driver.map(|position| position as usize)
    }

    /// The parts' own variable of this name, which has the right sort.
    pub(crate) fn find(&self, var: &Var) -> Option<&'a Var> {
        self.wires.get_key_value(var).map(|(&var, _)| var)
    }

    pub(crate) fn is_driven(&self, var: &Var) -> bool {
        self.driver(var).is_some()
    }

    pub(crate) fn is_read(&self, var: &Var) -> bool {
        self.wires.get(var).is_some_and(|wire| wire.first_reader.is_some())
    }

    /// The variables that `wanted` accepts, in order of first mention.
    pub(crate) fn select(&self, wanted: impl Fn(&Var) -> bool) -> Vec<Var> {
        self.order.iter().copied().filter(|var| wanted(var)).cloned().collect()
    }

    /// Checks that `specification` agrees on sorts, units and modes, and that no part drives one of its inputs.
    pub(crate) fn fits_under(&self, specification: &impl Interface) -> Result<(), InterfaceError> {
        for var in specification.inputs().iter().chain(specification.outputs()) {
            if let Some((wire, _)) = self.wires.get_key_value(var) {
                check_alike(self.late_units.get(var).unwrap_or(wire), var)?;
            }
        }
        match specification.inputs().iter().find_map(|var| Some((var, self.driver(var)?))) {
            Some((var, part)) => {
                Err(InterfaceError::Direction(var.clone(), Operand::Specification, Operand::Part(part)))
            }
            None => Ok(()),
        }
    }

    /// Checks as [`fits_under`](Self::fits_under) does, and that no input of the parts is an output of `specification`.
    pub(crate) fn can_refine(&self, specification: &impl Interface) -> Result<(), InterfaceError> {
        self.fits_under(specification)?;
        for var in specification.outputs() {
            if let Some(Wire { driver: None, first_reader: Some(reader) }) = self.wires.get(var) {
                return Err(InterfaceError::Direction(var.clone(), operand(*reader), Operand::Specification));
            }
        }
        Ok(())
    }
}

fn operand(position: u32) -> Operand {
    Operand::Part(position as usize)
}
