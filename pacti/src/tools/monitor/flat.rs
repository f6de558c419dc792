//! The terms of a group's parts side by side, with the missing wires left in, and what a solver says of them.

use std::sync::OnceLock;
use std::time::Duration;

use pacti_core::syntax::{Comparison, Expr, Node};
use pacti_core::theory::Relaxed;
use pacti_core::{Budget, Contract, Rational, Role, Term, Undecided, Value, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::formula::{Compiler, Formula, Row};
use super::plan::{Check, checks_of};
use super::tolerance::normal_form;
use crate::backend::{Backend, Typed, theories};
use crate::model::{Error, Theory};

/// The most rows and choices that a projection may spend, and the most terms that it may have.
const SMALL: usize = 400;
/// The same for one that only words a finding, which may be about a single row.
const TINY: usize = 40;
/// Up to this many terms of any kind are composed to word a finding. More are only if they are linear and short.
const FEW_TERMS: usize = 48;
const SHORT: usize = 16;
/// How long Z3 may take over that, since it counts no rows.
const WORDING_TIME: Duration = Duration::from_secs(1);

/// What a question takes to be true of one part.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Stance {
    /// Its [assumptions](Formulas::assumptions) hold from the one at `skipped` to the one before `assumed`.
    pub(super) skipped: u32,
    pub(super) assumed: u32,
    /// Whether its guarantees hold if all its assumptions do.
    pub(super) keeps_contract: bool,
}

impl Stance {
    pub(super) const LEFT_OUT: Self = Self { skipped: 0, assumed: 0, keeps_contract: false };
    pub(super) const KEEPS_CONTRACT: Self = Self { skipped: 0, assumed: 0, keeps_contract: true };
}

/// The terms of one part that a row does not settle on its own, with the tolerance in them.
pub(super) struct Formulas {
    pub(super) assumptions: Vec<Expr>,
    pub(super) guarantees: Vec<Expr>,
    pub(super) outputs: Vec<Var>,
}

/// A group's terms, in any theory. A question has a [`Stance`] for each part.
pub(super) trait Solver: Send + Sync {
    /// Whether some values of the missing wires make `question` true on `row`.
    fn is_possible(&self, question: &[Stance], row: &Row, budget: &Budget) -> Result<bool, Undecided>;

    /// The formula that a row meets exactly when that is so. None if it would be large, or is not known exactly.
    fn project(&self, question: &[Stance], budget: &Budget) -> Result<Option<Formula>, Undecided>;

    /// Some things that the guarantees of `members` together say of the logged wires, cited as those of `name`.
    fn joint_guarantees(&self, members: &[usize], name: &str, budget: &Budget) -> Vec<Check>;
}

/// The solver for `parts`, whose terms `theory` can hold. `slots` has those of their wires that are logged.
pub(super) fn solver(
    theory: Theory,
    parts: Vec<Formulas>,
    slots: FxHashMap<Var, usize>,
) -> Result<Box<dyn Solver>, Error> {
    // That a part keeps its contract is an implication, which no polyhedron can say.
    theories!(theory.max(Theory::Union), T => {
        let parts = parts.into_iter().map(Part::new).collect::<Result<_, _>>()?;
        Ok(Box::new(PartsSolver::<T> { parts, slots }) as Box<dyn Solver>)
    })
}

/// A [`Solver`] that has the terms of the parts in the theory `T`.
struct PartsSolver<T: Backend> {
    parts: Vec<Part<T>>,
    slots: FxHashMap<Var, usize>,
}

struct Part<T: Backend> {
    formulas: Formulas,
    /// The terms of each assumption.
    assumptions: Vec<Vec<T::Term>>,
    guarantees: Vec<T::Term>,
    /// That the assumptions imply the guarantees. Only a row that fails needs it.
    contract: OnceLock<Result<Vec<T::Term>, Undecided>>,
}

fn lowered<T: Backend>(formulas: impl IntoIterator<Item = Expr>) -> Result<Vec<T::Term>, Undecided> {
    let mut terms = Vec::new();
    for formula in formulas {
        terms.extend(T::lower(&formula).map_err(|error| Undecided::Unknown(error.to_string()))?);
    }
    Ok(terms)
}

impl<T: Backend> Part<T> {
    fn new(formulas: Formulas) -> Result<Self, Undecided> {
        let assumptions = formulas.assumptions.iter().map(|formula| lowered::<T>([formula.clone()]));
        Ok(Self {
            assumptions: assumptions.collect::<Result<_, _>>()?,
            guarantees: lowered::<T>(formulas.guarantees.iter().cloned())?,
            contract: OnceLock::new(),
            formulas,
        })
    }

    fn contract(&self) -> Result<&[T::Term], Undecided> {
        let Formulas { assumptions, guarantees, .. } = &self.formulas;
        let implications = || {
            let excused: Expr = Node::Not(Expr::all(assumptions.iter().cloned()).into()).into();
            lowered::<T>(guarantees.iter().map(|guarantee| Expr::any([excused.clone(), guarantee.clone()])))
        };
        self.contract.get_or_init(implications).as_deref().map_err(Clone::clone)
    }
}

impl<T: Backend> PartsSolver<T> {
    fn terms(&self, question: &[Stance]) -> Result<Vec<T::Term>, Undecided> {
        let mut terms = Vec::new();
        for (part, stance) in self.parts.iter().zip(question) {
            let assumed = &part.assumptions[stance.skipped as usize..stance.assumed as usize];
            terms.extend(assumed.iter().flatten().cloned());
            if stance.keeps_contract {
                let is_owed = assumed.len() == part.assumptions.len();
                terms.extend_from_slice(if is_owed { &part.guarantees } else { part.contract()? });
            }
        }
        Ok(terms)
    }

    /// The logged wires of `terms`, each once.
    fn logged<'t>(&self, terms: &'t [T::Term]) -> Vec<&'t Var> {
        let mut seen = FxHashSet::default();
        terms.iter().flat_map(Term::vars).filter(|&var| self.slots.contains_key(var) && seen.insert(var)).collect()
    }

    /// What `terms` say of the logged wires, for `most` rows and choices. None if they have no behaviour.
    fn relaxed(&self, terms: &[T::Term], most: usize, budget: &Budget) -> Result<Option<Relaxed<T::Term>>, Undecided> {
        let small = budget.clone().with_max_rows(budget.max_rows().min(most));
        let small = small.with_max_choices(budget.max_choices().min(most));
        T::relax(terms, &[], &|var| !self.slots.contains_key(var), &small)
    }

    fn joint_contract(&self, members: &[usize], budget: &Budget) -> Option<Contract<T>> {
        let parts = || members.iter().map(|&member| &self.parts[member]);
        let terms: Vec<T::Term> = parts().flat_map(|part| &part.guarantees).cloned().collect();
        let is_plain = |term: &T::Term| T::as_linear(term).is_some() && term.vars().count() <= SHORT;
        if terms.len() > FEW_TERMS && !terms.iter().all(is_plain) {
            return None;
        }
        let budget = if T::THEORY == Theory::Smt { at_most(WORDING_TIME, budget) } else { budget.clone() };
        // A projection that is not exact is still guaranteed, which is all that a finding says of it.
        let joint = self.relaxed(&terms, TINY, &budget).ok()??.terms;
        let driven: FxHashSet<&Var> = parts().flat_map(|part| &part.formulas.outputs).collect();
        let (outputs, inputs) = self.logged(&terms).into_iter().cloned().partition(|var| driven.contains(var));
        Contract::new(inputs, outputs, Vec::new(), joint).ok()
    }
}

/// `budget`, cut to `time` if it has more.
pub(super) fn at_most(time: Duration, budget: &Budget) -> Budget {
    budget.clone().with_timeout(budget.remaining().map_or(time, |left| left.min(time)))
}

/// The formula that gives `var` this value.
fn fixing(var: &Var, value: &Value) -> Expr {
    let var: Expr = Node::Var(var.clone()).into();
    match value.number() {
        Some(number) => Expr::compare(var, Comparison::Equal, Node::Number(number.clone()).into()),
        None if *value == Value::Bool(true) => var,
        None => Node::Not(var.into()).into(),
    }
}

impl<T: Backend> Solver for PartsSolver<T> {
    fn is_possible(&self, question: &[Stance], row: &Row, budget: &Budget) -> Result<bool, Undecided> {
        let terms = self.terms(question)?;
        let fixed = |var: &Var| Some(fixing(var, &row.cells[self.slots[var]].value()?));
        let mut with_values = lowered::<T>(self.logged(&terms).into_iter().filter_map(fixed))?;
        with_values.extend(terms);
        T::satisfiable(&with_values, budget)
    }

    fn project(&self, question: &[Stance], budget: &Budget) -> Result<Option<Formula>, Undecided> {
        let terms = match self.relaxed(&self.terms(question)?, SMALL, budget)? {
            Some(Relaxed { terms, exact: true, .. }) if terms.len() <= SMALL => terms,
            Some(_) => return Ok(None),
            None => return Ok(Some(Formula::Any(Vec::new()))),
        };
        let compiler = Compiler { slots: &self.slots, outputs: FxHashSet::default() };
        let compiled = terms.iter().map(|term| compiler.formula(&normal_form(term, &[]).ok()?));
        Ok(compiled.collect::<Option<_>>().map(Formula::All))
    }

    fn joint_guarantees(&self, members: &[usize], name: &str, budget: &Budget) -> Vec<Check> {
        let Some(contract) = self.joint_contract(members, budget) else { return Vec::new() };
        let mut joint = Typed::from(contract);
        joint.label.name = Some(name.into());
        // The tolerance is in the terms already, and scaled by each gain between the parts.
        checks_of(&joint, Role::Guarantee, &self.slots, &Rational::ZERO).unwrap_or_default()
    }
}
