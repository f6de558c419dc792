//! The one unit in which a wire is worked out, where its ports have several.

use rustc_hash::FxHashSet;

use crate::Var;

/// For each name that has a unit or modes among some contracts, the port that the others must be like.
#[derive(Default)]
pub struct Common(FxHashSet<Var>);

/// Picks the unit of each name: that of its driver, or else of the first port that has one. `interfaces` gives the
/// inputs and the outputs of each contract.
pub fn common<'a>(interfaces: impl IntoIterator<Item = [&'a [Var]; 2], IntoIter: Clone>) -> Common {
    let interfaces = interfaces.into_iter();
    let outputs = interfaces.clone().flat_map(|[_, outputs]| outputs);
    let inputs = interfaces.flat_map(|[inputs, _]| inputs);
    Common::default().or(outputs).or(inputs)
}

impl Common {
    /// This with the unit of the first of `ports` that has one, for each name that has none yet.
    #[must_use]
    pub fn or<'a>(mut self, ports: impl IntoIterator<Item = &'a Var>) -> Self {
        for port in ports.into_iter().filter(|port| !port.is_plain()) {
            if !self.0.contains(port) {
                self.0.insert(port.clone());
            }
        }
        self
    }

    /// Whether no port has a unit or modes, so that there is nothing to convert or to compare.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The variable whose unit `port` is to take, as [`Contract::converted`](crate::Contract::converted) asks.
    pub fn like(&self, port: &Var) -> Option<Var> {
        self.0.get(port).cloned()
    }
}
