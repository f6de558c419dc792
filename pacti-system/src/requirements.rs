//! The constraints of a contract in use, as they were written. This is for Pacti's own crates.
//!
//! Lowering keeps neither the scale nor the unit of a constraint, and only compliance needs them. So a definition
//! remembers its text, which is read again if it is asked for, once for all the parts that use it.

use std::sync::{Arc, OnceLock};

use pacti_core::syntax::{Clause, Expr, Scope, parse_clauses};
use pacti_core::time::TimedContract;
use pacti_core::{Role, Theory, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::faults::Faults;
use crate::place::Text;
use crate::stage::check::{Declared, Values, static_scope};
use crate::{Component, Instance, Origin};

/// One constraint, or one turn of its `for`.
#[derive(Clone)]
pub struct Requirement {
    /// Where it was written. It lists no ports.
    pub origin: Origin,
    /// What it says.
    pub clauses: Vec<Clause>,
}

/// What a definition was lowered from.
pub(crate) enum Statement<T: Theory> {
    Static(Arc<Component>),
    /// With the contract that it gave, which has the variables of its definitions.
    OverTime(Arc<Component>, TimedContract),
    /// Assumptions and guarantees, and the variables that they may mention.
    Texts(Arc<[Vec<Text>; 2]>, Vec<Var>),
    /// Over time, these two have the joined contract, whose definitions are those of the operands in order.
    Merge(Vec<Instance<T>>, Option<TimedContract>),
    Conjoin(Vec<Instance<T>>, Option<TimedContract>),
}

/// A [`Statement`], and its assumptions and guarantees once they have been read.
pub(crate) struct Stated<T: Theory> {
    statement: Statement<T>,
    read: [OnceLock<Option<Vec<Requirement>>>; 2],
}

impl<T: Theory> Stated<T> {
    pub(crate) fn new(statement: Statement<T>) -> Arc<Self> {
        Arc::new(Self { statement, read: Default::default() })
    }

    /// Those of `role` in the definition `name`, over its own ports and definitions.
    pub(crate) fn requirements(&self, role: Role, name: &Text, values: &Values) -> Option<&[Requirement]> {
        self.read[role as usize].get_or_init(|| self.statement.read(role, name, values)).as_deref()
    }
}

impl<T: Theory> Statement<T> {
    fn read(&self, role: Role, name: &Text, values: &Values) -> Option<Vec<Requirement>> {
        match self {
            Self::Static(written) if written.constraints(role).is_empty() => Some(Vec::new()),
            Self::Static(written) => {
                let declared = Faults::first_in(|faults| Declared::new(written, values, faults)).ok()?;
                parse(name, written.constraints(role), &static_scope(written, &declared, values).ok()?)
            }
            Self::OverTime(written, timed) => parse(name, written.constraints(role), &timed.scope(values.scope())),
            Self::Texts(texts, vars) => parse(name, &texts[role as usize], &values.added_to(Scope::new(vars))),
            Self::Merge(operands, joined) => {
                let mut all = of_operands(operands, role, joined.as_ref())?.concat();
                // Viewpoints often share an assumption, which is then one obligation.
                let mut seen = FxHashSet::default();
                all.retain(|requirement| seen.insert(requirement.identity()));
                Some(all)
            }
            // What a conjunction assumes is that some mode applies, and nobody wrote that.
            Self::Conjoin(..) if role == Role::Assumption => None,
            Self::Conjoin(modes, joined) => {
                let selectors = of_operands(modes, Role::Assumption, joined.as_ref())?;
                let mut promises = of_operands(modes, Role::Guarantee, joined.as_ref())?;
                // Over time a conjunct that all modes promise is kept once, and a constraint may have lost it.
                let count = |timed: &TimedContract| timed.conjuncts(Role::Guarantee).len();
                let promised: usize = modes.iter().filter_map(Instance::timed).map(|mode| count(&mode)).sum();
                if joined.as_ref().is_some_and(|joined| count(joined) != promised) {
                    return None;
                }
                for (selector, promised) in selectors.iter().zip(&mut promises) {
                    let premises: Vec<&Clause> = selector.iter().flat_map(|assumed| &assumed.clauses).collect();
                    // A premise that is not yet in force counts as true, which a condition cannot say.
                    if premises.iter().any(|premise| premise.start > 0) {
                        return None;
                    }
                    let conditions: Vec<Expr> = premises.into_iter().map(Clause::to_tree).collect();
                    for clause in promised.iter_mut().flat_map(|requirement| &mut requirement.clauses) {
                        // A mode that the system never enters is no slip, so this makes no premise to warn of.
                        clause.conditions.splice(..0, conditions.iter().cloned());
                    }
                }
                Some(promises.concat())
            }
        }
    }
}

impl Requirement {
    /// What two requirements share if they are one: their id, their text and their meaning.
    fn identity(&self) -> (Option<String>, Option<String>, Vec<String>) {
        let meaning = self.clauses.iter().map(|clause| clause.to_tree().to_bare_text()).collect();
        (self.origin.id().map(str::to_owned), self.origin.written().map(str::to_owned), meaning)
    }

    /// This over the wire that `wire` gives for each variable.
    pub(crate) fn wired(&self, wire: &dyn Fn(&Var) -> Var) -> Option<Self> {
        let clauses = self.clauses.iter().map(|clause| clause.wired(wire)).collect::<Option<_>>()?;
        Some(Self { origin: self.origin.clone(), clauses })
    }
}

fn parse(name: &Text, texts: &[Text], scope: &Scope) -> Option<Vec<Requirement>> {
    let mut requirements = Vec::with_capacity(texts.len());
    for text in texts {
        for (clauses, indices) in parse_clauses(text.as_str(), scope).ok()? {
            let indices = Some(indices.as_str()).filter(|indices| !indices.is_empty());
            requirements.push(Requirement { origin: Origin::of_text(name, text, indices), clauses });
        }
    }
    Some(requirements)
}

/// The requirements of each of `operands`, with the names that their definitions have in the `joined` contract.
fn of_operands<T: Theory>(
    operands: &[Instance<T>],
    role: Role,
    joined: Option<&TimedContract>,
) -> Option<Vec<Vec<Requirement>>> {
    let mut joined_definitions = joined.into_iter().flat_map(TimedContract::definitions);
    let of_operand = |operand: &Instance<T>| {
        let timed = operand.timed();
        let own = timed.iter().flat_map(TimedContract::definitions).map(|definition| &definition.var);
        let names: FxHashMap<&Var, &Var> = own.zip(joined_definitions.by_ref().map(|it| &it.var)).collect();
        let joined_name = |var: &Var| names.get(var).copied().unwrap_or(var).clone();
        operand.requirements_as_operand(role)?.iter().map(|requirement| requirement.wired(&joined_name)).collect()
    };
    operands.iter().map(of_operand).collect()
}
