//! What a whole system may be given, and where its thresholds come from.

use crate::backend::{Contract, Typed, simplest_for_design};
use crate::design::Netlist;
use crate::model::{Error, Options, warning_budget};

/// The most parts that are composed only for the sake of their thresholds.
const COMPOSED_PARTS: usize = 32;

/// A contract that assumes what may be given to `system`: its specification's assumptions, or else its own.
pub(super) fn environment(system: &Netlist, options: &Options) -> Result<Contract, Error> {
    let specified = simplest_for_design!(system.least_theory(options), options, T => {
        let (netlist, Some(specification)) = system.flatten::<T>(options)? else { return Ok(None) };
        let wires = netlist.wires();
        let top = &specification.converted.contract;
        let open = wires.iter().filter(|wire| wire.driver().is_none()).map(|wire| wire.var());
        let inputs = top.inputs().iter().chain(open.filter(|var| !top.vars().any(|own| own == *var))).cloned().collect();
        let contract = pacti_core::Contract::<T>::new(inputs, Vec::new(), top.assumptions().to_vec(), Vec::new());
        let contract = contract.map_err(|error| Error::invalid(error.to_string()))?;
        Ok(Some(Typed { contract, ..specification.converted }.erase()))
    })?;
    specified.map_or_else(|| Ok(system.compose(&[], options)?.contract), Ok)
}

/// The contracts whose thresholds matter to `system`: its specification, its parts, and their composition, which
/// says at which inputs an inner wire is on a threshold.
pub(super) fn with_thresholds(system: &Netlist, options: &Options) -> Result<Vec<Contract>, Error> {
    let (mut contracts, is_specified) = simplest_for_design!(system.least_theory(options), options, T => {
        let (netlist, specification) = system.flatten::<T>(options)?;
        let is_specified = specification.is_some();
        let parts = netlist.parts().iter().cloned().map(Typed::from);
        let all = specification.map(|top| top.converted).into_iter().chain(parts);
        Ok((all.map(Typed::erase).collect::<Vec<_>>(), is_specified))
    })?;
    // Without a specification, the composition is the environment. With one, it is worth a modest effort.
    if is_specified && contracts.len() <= COMPOSED_PARTS {
        let modestly = Options::default().with_budget(warning_budget(options.budget())).with_implementability(false);
        contracts.extend(system.compose(&[], &modestly).map(|whole| whole.contract));
    }
    Ok(contracts)
}
