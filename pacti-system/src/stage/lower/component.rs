//! Lowering a contract that is written out.

use std::sync::Arc;

use pacti_core::syntax::{Expr, Scope, SyntaxError, parse_each, repeats};
use pacti_core::time::{TimedContract, written_out};
use pacti_core::{Contract, InterfaceError, Role, Term, Theory, Var, Written};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::faults::Faults;
use crate::instance::{Lowered, Sources};
use crate::limits::REPEATS;
use crate::origin::Constraints;
use crate::place::Text;
use crate::requirements::Statement;
use crate::stage::check::{Declared, Values, static_scope};
use crate::{Component, Error, ErrorKind, Origin};

pub(super) fn lower<T: Theory>(name: &Text, written: &Arc<Component>, values: &Values) -> Result<Lowered<T>, Error> {
    let declared = Faults::first_in(|faults| Declared::new(written, values, faults))?;
    let scope = static_scope(written, &declared, values)?;
    let mut record = Written::default();
    let assumed = Terms::<T>::parse(Role::Assumption, &written.assume, &scope, &mut record)?;
    let guaranteed = Terms::<T>::parse(Role::Guarantee, &written.guarantee, &scope, &mut record)?;

    let ports = [declared.ports.inputs().to_vec(), declared.ports.outputs().to_vec()];
    let mut whole = assemble(name, ports, [assumed, guaranteed], record, values)?;
    if !written.delayed.is_empty() {
        let timed = super::timed::parsed(name, written, &declared, values)?;
        whole.halves = Some(halves(name, written, &timed, &scope, values)?);
    }
    Ok(whole.stating(Statement::Static(Arc::clone(written))))
}

/// A contract with `delayed` outputs and no look-back as two static parts. The first assumes nothing, and gives the
/// guarantees that are owed before the present assumptions are known to hold. The second has the rest.
fn halves<T: Theory>(
    name: &Text,
    written: &Arc<Component>,
    timed: &TimedContract,
    scope: &Scope,
    values: &Values,
) -> Result<[Arc<Lowered<T>>; 2], Error> {
    let mut early_record = Written::default();
    let early = guarantees_of_half(name, timed, true, &mut early_record)?;
    let first =
        assemble(name, [Vec::new(), timed.delayed().to_vec()], [Terms::default(), early], early_record, values)?;

    let mut record = Written::default();
    let assumed = Terms::parse(Role::Assumption, &written.assume, scope, &mut record)?;
    let late = guarantees_of_half::<T>(name, timed, false, &mut record)?;
    let read: FxHashSet<&Var> = late.terms.iter().flat_map(Term::vars).collect();
    let delayed: FxHashSet<&Var> = timed.delayed().iter().collect();
    let inputs = timed.inputs().iter().chain(timed.delayed().iter().filter(|output| read.contains(output)));
    let outputs = timed.outputs().iter().filter(|output| !delayed.contains(output));
    let ports = [inputs.cloned().collect(), outputs.cloned().collect()];
    let second = assemble(name, ports, [assumed, late], record, values)?;
    Ok([Arc::new(first), Arc::new(second.stating(Statement::Static(Arc::clone(written))))])
}

/// The guarantees of `timed` that are early, or those that are not, as static terms.
fn guarantees_of_half<T: Theory>(
    name: &Text,
    timed: &TimedContract,
    is_early: bool,
    record: &mut Written<T::Term>,
) -> Result<Terms<T>, Error> {
    let mut defined = FxHashMap::default();
    for definition in timed.definitions() {
        defined.insert(&definition.var, written_out(&definition.tree, &defined));
    }
    let mut half = Terms::default();
    for together in timed.conjuncts(Role::Guarantee).chunk_by(|one, other| one.constraint == other.constraint) {
        let origin = Origin::of_conjunct(name, &together[0]);
        // Whole conjuncts go to one side: in `max(v, i) <= 1`, the term `v <= 1` is not early although `v` is delayed.
        let conjuncts = together.iter().filter(|conjunct| conjunct.is_early == is_early);
        let tree = Expr::all(conjuncts.map(|conjunct| written_out(&conjunct.tree, &defined))).to_static();
        let text = origin.text();
        let pushed = tree.and_then(|tree| half.push_tree(Role::Guarantee, &tree, &text, origin.indices(), record));
        pushed.map_err(|error| Error::syntax(&text, &error))?;
    }
    Ok(half)
}

/// The contract with these ports, assumptions and guarantees. `record` says how they were written.
fn assemble<T: Theory>(
    name: &Text,
    [mut inputs, outputs]: [Vec<Var>; 2],
    [assumed, guaranteed]: [Terms<T>; 2],
    record: Written<T::Term>,
    values: &Values,
) -> Result<Lowered<T>, Error> {
    // An unknown is the same wire everywhere, and nothing drives it.
    let mentioned = || assumed.terms.iter().chain(&guaranteed.terms).flat_map(Term::vars);
    inputs.extend(values.shared().unknowns.iter().filter(|unknown| mentioned().any(|var| var == *unknown)).cloned());
    let contract = Contract::new(inputs, outputs, assumed.terms, guaranteed.terms);
    let contract = contract.map_err(|error| match error {
        InterfaceError::AssumesOutput(_, index) => assumed.constraints.origin(name, index).error(error.to_string()),
        _ => Error::invalid(name, format!("in `{name}`: {error}")),
    })?;
    let sources = Sources::Written([assumed.constraints, guaranteed.constraints]);
    Ok(Lowered::new(name, contract.with_written(record), values.clone(), sources))
}

/// The terms that a list of constraints means. One constraint may give any number of them.
pub(super) struct Terms<T: Theory> {
    pub(super) terms: Vec<T::Term>,
    pub(super) constraints: Constraints,
}

impl<T: Theory> Default for Terms<T> {
    fn default() -> Self {
        Self { terms: Vec::new(), constraints: Constraints::default() }
    }
}

impl<T: Theory> Terms<T> {
    /// Those of `constraints`, which have this `role`. It is noted in `record` which terms each gave.
    pub(super) fn parse(
        role: Role,
        constraints: &[Text],
        scope: &Scope,
        record: &mut Written<T::Term>,
    ) -> Result<Self, Error> {
        let mut parsed = Self::default();
        let mut repeated = 0;
        for text in constraints {
            let located = |error: SyntaxError| Error::syntax(text, &error);
            if !repeats(text.as_str()) {
                parsed.push_text(role, text, scope, record).map_err(located)?;
                continue;
            }
            let turns = parse_each(text.as_str(), scope).map_err(located)?;
            repeated += turns.len();
            if repeated > REPEATS {
                let message = format!("a list may stand for at most {REPEATS} constraints");
                return Err(Error::at(ErrorKind::Limit, text, message));
            }
            for (tree, indices) in turns {
                let indices = Some(indices.as_str()).filter(|indices| !indices.is_empty());
                let pushed = parsed.push_tree(role, &tree, text, indices, record);
                pushed.map_err(|error| located(error).at_indices(indices))?;
            }
        }
        Ok(parsed)
    }

    /// The theory reads the text itself, so that a sound design is parsed once, and by the theory's fastest path.
    fn push_text(
        &mut self,
        role: Role,
        text: &Text,
        scope: &Scope,
        record: &mut Written<T::Term>,
    ) -> Result<(), SyntaxError> {
        let start = self.terms.len();
        T::parse(text.as_str(), scope, &mut self.terms)?;
        if self.terms.len() > start {
            record.note::<T>(role, start..self.terms.len(), text.as_str(), scope);
            self.constraints.push(text, None, self.terms.len());
        }
        Ok(())
    }

    /// Adds `tree`, which is what `text` says at these `indices` of its `for`.
    fn push_tree(
        &mut self,
        role: Role,
        tree: &Expr,
        text: &Text,
        indices: Option<&str>,
        record: &mut Written<T::Term>,
    ) -> Result<(), SyntaxError> {
        let start = self.terms.len();
        self.terms.extend(T::lower(tree)?);
        if self.terms.len() > start {
            record.note_tree::<T>(role, start..self.terms.len(), tree);
            self.constraints.push(text, indices, self.terms.len());
        }
        Ok(())
    }
}
