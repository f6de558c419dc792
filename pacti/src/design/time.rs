//! The definitions of a design that are over time.

use pacti_system::{Entry, Library, Part, Timing};

use super::{Check, Design, Netlist};
use crate::backend::{Contract, PortsOnly, Timed, TimedSystem, within};
use crate::model::{Error, Options, Violation};
use crate::operations::time;

impl Design {
    pub(super) fn timed_library(&self, options: &Options) -> Library<'_, PortsOnly> {
        time::library(&self.definitions, options.budget())
    }

    /// The contract over time that `part` uses. A system is composed.
    pub(super) fn timed_instance(&self, part: &Part, options: &Options) -> Result<Contract, Error> {
        within(options.budget(), || Ok(Timed::of_instance(self.timed_library(options).instance(part)?)?.erase()))
    }

    /// The contract over time `name`, which knows where it is defined.
    pub(super) fn timed_contract(&self, name: &str, options: &Options) -> Result<Contract, Error> {
        within(options.budget(), || Ok(Timed::of_instance(self.timed_library(options).contract(name)?)?.erase()))
    }

    /// Whether checking `entry` takes the methods over time.
    pub(super) fn is_checked_over_time(&self, entry: &Entry) -> bool {
        match entry.is_system() {
            true => self.definitions.timing_with_specification(entry.name()) == Timing::OverTime,
            false => self.definitions.is_timed_contract(entry.name()),
        }
    }

    pub(super) fn check_over_time(&self, entry: &Entry, options: &Options) -> Result<Check, Error> {
        let name = entry.name();
        if !entry.is_system() {
            let contract = self.timed_contract(name, options)?;
            let mut check = Check::of(entry);
            check.remarks = time::check_contract(&contract, name, options)?;
            return Ok(check);
        }
        let system = Netlist::new(self, name).timed_with_specification(options)?;
        match system.specification {
            Some(_) => Ok(Check::of(entry).with_verdict(time::verify(&system, options)?)),
            None => Ok(Check::of(entry).with_composition(time::compose(&system, &[], options)?)),
        }
    }
}

impl Netlist {
    /// How much time matters to its parts.
    pub(crate) fn timing(&self) -> Timing {
        self.design.definitions.timing(self.name())
    }

    /// How much time matters to its parts and its specification.
    pub(crate) fn timing_with_specification(&self) -> Timing {
        self.design.definitions.timing_with_specification(self.name())
    }

    /// Whether any of its parts looks at earlier steps.
    pub fn is_over_time(&self) -> bool {
        self.timing() == Timing::OverTime
    }

    /// The flat netlist, lowered over time. Its private wires avoid the ports of `outer`. With `has_hole`, an output
    /// that nothing drives is left to a missing part.
    pub(crate) fn timed_netlist(
        &self,
        outer: Option<&Contract>,
        has_hole: bool,
        options: &Options,
    ) -> Result<pacti_system::Netlist<PortsOnly>, Error> {
        let mut library = self.design.timed_library(options).with_reserved(outer.into_iter().flat_map(Contract::vars));
        let name = self.name();
        within(options.budget(), || Ok(if has_hole { library.netlist_with_hole(name) } else { library.netlist(name) }?))
    }

    /// The parts over time, with the specification that the system `refines`, if it names one.
    pub(crate) fn timed_with_specification(&self, options: &Options) -> Result<TimedSystem, Error> {
        within(options.budget(), || {
            let mut library = self.design.timed_library(options);
            let specification = library.specification(self.name())?.map(Timed::of_instance).transpose()?;
            let parts = TimedSystem::of_netlist(&library.netlist(self.name())?)?;
            match specification {
                Some(specification) => parts.facing(specification),
                None => Ok(parts),
            }
        })
    }
}

impl Violation {
    /// Makes this a trace of one step, if it is of a system whose only mark of time is `delayed`.
    pub(super) fn trace_if_delayed(&mut self, timing: Timing) {
        if timing == Timing::Delayed {
            self.trace = vec![self.behaviour.clone()];
        }
    }
}
