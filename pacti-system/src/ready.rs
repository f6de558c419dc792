//! Contracts that a design is given ready made, and their text.

use std::any::Any;
use std::collections::BTreeSet;
use std::fmt::Debug;
use std::sync::Arc;

use pacti_core::theory::Notation;
use pacti_core::time::TimedContract;
use pacti_core::{Contract, Portable, Role, Sort, Theory, Unit, Var};

use crate::definition::{Bindings, texts};
use crate::place::Text;
use crate::stage::check::Ports;
use crate::{Component, Constraint};

/// A contract of some theory. Any other theory lowers the trees of its terms.
pub(crate) trait Ready: Any + Debug + Send + Sync {
    fn theory(&self) -> &'static str;

    fn to_portable(&self) -> Option<Portable>;

    fn to_component(&self) -> Component;

    fn ports(&self) -> Ports;

    fn vars(&self) -> Vec<&Var>;

    /// The text of its assumptions and of its guarantees, if that was given with it.
    fn stated(&self) -> Option<&[Vec<Text>; 2]> {
        None
    }
}

/// A contract whose terms have ids. It is lowered from its text, since that is what has them.
#[derive(Debug)]
pub(crate) struct Stated {
    pub(crate) contract: Arc<dyn Ready>,
    pub(crate) texts: [Vec<Text>; 2],
}

impl Ready for Stated {
    fn theory(&self) -> &'static str {
        self.contract.theory()
    }

    fn to_portable(&self) -> Option<Portable> {
        None
    }

    fn to_component(&self) -> Component {
        let [assume, guarantee] = self.texts.clone();
        Component { assume, guarantee, ..self.contract.to_component() }
    }

    fn ports(&self) -> Ports {
        self.contract.ports()
    }

    fn vars(&self) -> Vec<&Var> {
        self.contract.vars()
    }

    fn stated(&self) -> Option<&[Vec<Text>; 2]> {
        Some(&self.texts)
    }
}

impl<T: Theory> Ready for Contract<T> {
    fn theory(&self) -> &'static str {
        T::NAME
    }

    fn to_portable(&self) -> Option<Portable> {
        Portable::of(self)
    }

    fn ports(&self) -> Ports {
        Ports::of(self)
    }

    fn vars(&self) -> Vec<&Var> {
        Contract::vars(self).collect()
    }

    fn to_component(&self) -> Component {
        let sorted = Contract::vars(self).filter(|var| var.sort() != Sort::Real);
        let unlabelled = Component {
            inputs: names(self.inputs()).collect(),
            outputs: names(self.outputs()).collect(),
            sorts: sorted.map(|var| (Text::new(var.name()), var.sort())).collect(),
            assume: texts(self.write(Role::Assumption, Notation::Exact)).collect(),
            guarantee: texts(self.write(Role::Guarantee, Notation::Exact)).collect(),
            ..Component::new()
        };
        unlabelled.labelled(Contract::vars(self))
    }
}

impl Component {
    /// This with the unit and the modes of each of `vars`.
    fn labelled<'v>(mut self, vars: impl IntoIterator<Item = &'v Var>) -> Self {
        for var in vars {
            let key = || Text::new(var.name());
            self.units.extend(var.unit().map(|unit| (key(), Text::new(unit.to_string()))));
            self.modes.extend(var.modes().map(|modes| (key(), modes.names().map(str::to_owned).collect())));
        }
        self
    }

    /// The text of `contract`.
    pub(crate) fn of_timed(contract: &TimedContract) -> Self {
        let definitions = contract.definitions().iter();
        let [assume, guarantee] =
            Constraint::of_timed(contract).map(|list| list.into_iter().map(|constraint| constraint.0).collect());
        let unlabelled = Self {
            inputs: names(contract.inputs()).collect(),
            outputs: names(contract.outputs()).collect(),
            sorts: contract.stated_sorts().map(|var| (Text::new(var.name()), var.sort())).collect(),
            delayed: names(contract.delayed()).collect(),
            define: definitions.map(|it| (Text::new(it.var.name()), Text::new(it.write(Notation::Exact)))).collect(),
            assume,
            guarantee,
            ..Self::new()
        };
        unlabelled.labelled(timed_vars(contract))
    }
}

/// The ports and the definitions of `contract`.
pub(crate) fn timed_vars(contract: &TimedContract) -> impl Iterator<Item = &Var> {
    contract.ports().chain(contract.definitions().iter().map(|definition| &definition.var))
}

/// The entries of `[units]` that a file needs in order to give `vars` their units. Each is there once.
pub(crate) fn units_needed<'v>(vars: impl IntoIterator<Item = &'v Var>) -> Bindings {
    let needed: BTreeSet<(&str, &str)> = vars.into_iter().filter_map(Var::unit).flat_map(Unit::definitions).collect();
    needed.into_iter().map(|(symbol, definition)| (Text::new(symbol), Text::new(definition))).collect()
}

fn names(vars: &[Var]) -> impl Iterator<Item = Text> {
    texts(vars.iter().map(Var::name))
}
