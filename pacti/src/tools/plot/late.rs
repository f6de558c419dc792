//! A contract over time as a region: what it allows at a late step, over its ports and their earlier values.

use std::collections::BTreeSet;

use pacti_core::syntax::{Expr, Node, Scope};
use pacti_core::time::{TimedContract, parse_over_time};
use pacti_core::{Budget, Role, Var};
use pacti_time::window::{self, Clock, Memories};

use super::{Plot, Subject};
use crate::backend::{Backend, Contract, Typed, simplest};
use crate::model::{Error, Options};

impl Plot {
    /// This with each contract over time as a static one, in which a look-back such as `prev(x)` is a variable. None
    /// if it has no such contract.
    pub(super) fn at_a_late_step(&self, options: &Options) -> Result<Option<Self>, Error> {
        if !self.subjects.iter().any(|subject| subject.terms.outside.is_over_time()) {
            return Ok(None);
        }
        let mut late = self.clone();
        let ports = || self.subjects.iter().flat_map(|subject| subject.terms.ports());
        let scope = Scope::bare(ports());
        let named = self.names.iter().map(String::as_str).chain(self.at.iter().map(|(var, _)| var.name()));
        let asked: Vec<Var> = named.filter_map(|name| stamped_variable(name, &scope)).collect();

        for Subject { terms, .. } in &mut late.subjects {
            let Some(timed) = terms.outside.as_timed() else { continue };
            let step = LateStep::new(timed, &asked, options.budget())?;
            let contract = simplest!(terms.outside.theory(), options, T => step.contract::<T>())?;
            terms.outside = match terms.outside.name() {
                Some(name) => contract.named(name),
                None => contract,
            };
        }
        // One look-back can be written in several ways, as `prev(prev(x))` or `delay(x,2)`.
        let canonical =
            |name: &str| stamped_variable(name, &scope).map_or(name.to_owned(), |var| shown(&var).to_string());
        late.names = self.names.each_ref().map(|name| canonical(name));
        late.at = self.at.iter().map(|(var, value)| (Var::new(&canonical(var.name())), value.clone())).collect();
        Ok(Some(late))
    }
}

/// The formulas that hold at step 0 of a [late clock](Clock::Late).
struct LateStep {
    /// The present values of the ports.
    ports: [Vec<Var>; 2],
    /// The other variables: earlier values and definitions.
    others: BTreeSet<Var>,
    formulas: [Vec<Expr>; 2],
}

impl LateStep {
    /// The step, with as much of its past as `timed` reads or the stamped variables `asked` for do.
    fn new(timed: &TimedContract, asked: &[Var], budget: &Budget) -> Result<Self, Error> {
        let bounded = Memories::new(std::slice::from_ref(timed)).bounded(timed);
        let step_of = |var: &Var| window::unstamp(var).map_or(0, |(_, step)| step);
        let is_own = |var: &&Var| timed.ports().any(|port| window::stamp(port, step_of(var)) == **var);
        let mut others: BTreeSet<Var> = asked.iter().filter(is_own).cloned().collect();
        let reach = bounded.trees().map(window::reach).max().unwrap_or(0);
        let earliest = others.iter().map(step_of).fold(-i64::from(reach), i64::min);

        let ports = [timed.inputs(), timed.outputs()]
            .map(|ports| ports.iter().map(|port| window::stamp(port, 0)).collect::<Vec<_>>());
        let [mut assumptions, mut guarantees] = [Vec::new(), Vec::new()];
        // The contract held at the earlier steps too, and that is often all that bounds a look-back.
        for step in (earliest..=0).rev() {
            budget.check()?;
            assumptions.extend(Clock::Late.conjuncts(&bounded, Role::Assumption, step)?);
            guarantees.extend(Clock::Late.conjuncts(&bounded, Role::Guarantee, step)?);
            for equation in Clock::Late.definitions(&bounded, step)? {
                let reads_an_output = equation.vars().iter().any(|var| ports[1].contains(var));
                if reads_an_output { guarantees.push(equation) } else { assumptions.push(equation) }
            }
        }
        let mut formulas = [assumptions, guarantees];
        for list in &mut formulas {
            list.retain(|formula| formula.vars().into_iter().all(|var| step_of(var) >= earliest));
        }
        others.extend(formulas.iter().flatten().flat_map(Expr::vars).cloned());
        others.retain(|var| !ports.iter().flatten().any(|port| port == var));
        Ok(Self { ports, others, formulas })
    }

    fn contract<T: Backend>(&self) -> Result<Contract, Error> {
        let [inputs, outputs] = &self.ports;
        let inputs = inputs.iter().chain(&self.others).map(shown).collect();
        let terms = |formulas: &[Expr]| {
            window::lower::<T>(&formulas.iter().map(|formula| formula.rename(&shown)).collect::<Vec<_>>())
        };
        let [assumptions, guarantees] = &self.formulas;
        let contract = pacti_core::Contract::<T>::new(
            inputs,
            outputs.iter().map(shown).collect(),
            terms(assumptions)?,
            terms(guarantees)?,
        );
        Ok(Typed::from(contract.map_err(|error| Error::invalid(error.to_string()))?).erase())
    }
}

/// The stamped variable that `text` stands for, if it is a port or a look-back to one.
fn stamped_variable(text: &str, scope: &Scope) -> Option<Var> {
    match Clock::Late.stamped(&parse_over_time(text, scope).ok()?, 0).ok()?.node {
        Node::Var(var) => Some(var),
        _ => None,
    }
}

/// A stamped variable under the name by which a constraint reads it.
fn shown(stamped: &Var) -> Var {
    stamped.renamed(&window::over_time(&Node::Var(stamped.clone()).into(), 0).to_text())
}
