//! The parameters that a question about a definition may use. This is for Pacti's own crates.

use std::sync::Arc;

use pacti_core::Var;
use pacti_core::syntax::{Constant, Scope};

use crate::definition::Body;
use crate::faults::Faults;
use crate::stage::check::{Setting, Use, Values};
use crate::{Design, Part};

/// The parameters of one use of a definition, and behind them the parameters, tables and units of its design.
#[derive(Clone, Default)]
pub struct Parameters(Option<Arc<Values>>);

impl Parameters {
    /// The scope of `vars` and of these. A variable hides a parameter of its name.
    pub fn scope<'a>(&'a self, vars: impl IntoIterator<Item = &'a Var>) -> Scope<'a> {
        let scope = Scope::new(vars);
        let Some(values) = &self.0 else { return scope };
        let mut scope = scope.within(values.shared());
        for (name, value) in values.iter() {
            if scope.get(name).is_none() {
                scope.define_constant(name, value);
            }
        }
        scope
    }
}

impl std::fmt::Debug for Parameters {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_map().entries(self.0.iter().flat_map(|values| values.iter())).finish()
    }
}

#[doc(hidden)]
impl Design {
    /// The parameters as `part` sets them, less any that are at fault.
    pub fn parameters_of(&self, part: &Part) -> Parameters {
        let Ok(entry) = self.entry(part.definition()) else { return Parameters::default() };
        let of_design = Values::of_design(self);
        let mut values = Setting::new(self, entry, &Use::of(part), &of_design.scope(), &mut Faults::ignored()).own;
        if let Body::Component(component) = &entry.body {
            // Within the contract such a name is the definition, so it must not be read as the design's parameter.
            for (name, _) in &component.define {
                let cause = format!("`{name}` is in `define`, and is no port; write out what it stands for");
                values.push(name, Constant::Unusable(cause.into()));
            }
        }
        Parameters(Some(Arc::new(values)))
    }
}
