//! What the algebra asks of a language of constraints.
//!
//! A list of terms means their conjunction. Every operation is deterministic, polls its
//! [`Budget`], and returns [`Undecided`] rather than guess.
//!
//! Terms *secure* a goal under a context when, together with the context, they entail it. Under `o <= i`, the term
//! `i <= 1` secures `o <= 1`.

use std::fmt::{Debug, Display};
use std::hash::Hash;

use crate::syntax::{self, Expr, Scope, SyntaxError};
use crate::{Behaviour, Budget, Rational, Substitution, Undecided, Var, WorstCase};

/// Says which variables must not appear in a result.
pub type Hidden<'a> = &'a dyn Fn(&Var) -> bool;

/// One constraint. It is cheap to clone, and prints as exact text that parses back to it.
pub trait Term: Clone + Eq + Hash + Debug + Display + Send + Sync + 'static {
    /// The variables that it mentions, each once.
    fn vars(&self) -> impl Iterator<Item = &Var>;

    /// This with every variable replaced at once. Two variables may become one.
    fn rename(&self, new_name: &dyn Fn(&Var) -> Var) -> Self;

    /// Whether `behaviour` meets it; none if that depends on a value that is missing.
    fn holds(&self, behaviour: &Behaviour) -> Option<bool>;

    /// This as a tree of the one grammar, in its own scale. Any theory that can hold the tree [lowers](Theory::lower)
    /// it to terms that mean the same.
    ///
    /// The default reads back the term's own text, and gives none if that passes a limit of the parser.
    ///
    /// For Pacti's own crates. It is not part of the stable interface.
    #[doc(hidden)]
    fn to_expr(&self) -> Option<Expr> {
        syntax::parse_constraint(&self.to_string(), &Scope::bare(self.vars())).ok()
    }

    /// How far `behaviour` is inside it, or if negative outside, in the units that it was written in.
    fn margin(&self, _behaviour: &Behaviour) -> Option<Rational> {
        None
    }

    /// By how much `behaviour` breaks it, given that it does. A term with alternatives is measured against the nearest
    /// one that a change of `outputs` alone could meet.
    ///
    /// For Pacti's own crates. It is not part of the stable interface.
    #[doc(hidden)]
    fn excess(&self, behaviour: &Behaviour, _outputs: &[Var]) -> Option<Rational> {
        self.margin(behaviour).map(|margin| -margin)
    }

    /// An equal term, whose margin is in the units in which [`Theory::write`] shows this one to a person.
    fn as_shown(&self, _subjects: &[Var]) -> Self {
        self.clone()
    }
}

/// The answer to whether some terms entail others.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Entailment {
    /// Every goal follows.
    Holds,
    /// The goal at this index does not: the behaviour meets the premises and breaks it.
    Broken(usize, Behaviour),
}

/// The result of [`Theory::worst_breach`].
///
/// For Pacti's own crates. It is not part of the stable interface.
#[doc(hidden)]
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Breach {
    /// A behaviour that meets the premises and breaks the goal.
    pub behaviour: Behaviour,
    /// Its [excess](Term::excess).
    pub excess: Option<Rational>,
    /// Whether another has a greater one.
    pub worst_case: WorstCase,
}

impl Breach {
    /// A result with this behaviour.
    pub fn new(behaviour: Behaviour, excess: Option<Rational>, worst_case: WorstCase) -> Self {
        Self { behaviour, excess, worst_case }
    }
}

/// The result of [`Theory::relax`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Relaxed<T> {
    /// Terms free of the hidden variables.
    pub terms: Vec<T>,
    /// Whether they are the exact projection, and not merely implied by it.
    pub exact: bool,
}

impl<T> Relaxed<T> {
    /// A result with these terms.
    pub fn new(terms: Vec<T>, exact: bool) -> Self {
        Self { terms, exact }
    }
}

/// The result of [`Theory::refine`] for one goal.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Refined<T> {
    /// Each of these, with the context, entails the goal. A goal that needs nothing has the empty
    /// list as its only candidate, and one that nothing can secure has no candidate.
    pub candidates: Vec<Vec<T>>,
    /// Whether the candidates together admit every safe value for which the context has a behaviour.
    pub complete: bool,
}

impl<T> Refined<T> {
    /// A result with these candidates.
    pub fn new(candidates: Vec<Vec<T>>, complete: bool) -> Self {
        Self { candidates, complete }
    }
}

/// How [`Theory::write`] lays terms out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// For files and programs: exact, in ASCII, one line for each term, in order.
    Exact,
    /// For people: bounds may be joined as in `0 <= x <= 5`, and long numbers cut and marked `≈`.
    Readable,
    /// Laid out for people, with every number in full. For Pacti's own crates, which cut numbers once they have units.
    #[doc(hidden)]
    Uncut,
}

/// A language of constraints, and the reasoning that the algebra needs in it.
///
/// Six methods are required. The others have defaults that are correct for any theory; override one
/// to be faster or to choose better. A witness has a value for every variable of the terms given.
pub trait Theory: Sized + Send + Sync + 'static {
    /// The constraints.
    type Term: Term;

    /// The name by which users choose the theory.
    const NAME: &'static str;

    /// How Pacti's own theories answer by the structure of a netlist. It is not part of the stable interface.
    #[doc(hidden)]
    const SHORTCUTS: Option<crate::structure::Shortcuts<Self>> = None;

    /// The terms that mean `constraint`.
    fn lower(constraint: &Expr) -> Result<Vec<Self::Term>, SyntaxError>;

    /// A behaviour that extends `given` and meets `terms`, if there is one.
    fn satisfy(terms: &[Self::Term], given: &Behaviour, budget: &Budget) -> Result<Option<Behaviour>, Undecided>;

    /// Whether every behaviour that meets `premises` meets `goals`; if not, the first goal that fails.
    fn entails(premises: &[Self::Term], goals: &[Self::Term], budget: &Budget) -> Result<Entailment, Undecided>;

    /// A list equivalent to `terms` under `context`, in which no term follows from the others and
    /// `context`. None if `terms` and `context` have no behaviour in common.
    fn reduce(
        terms: &[Self::Term],
        context: &[Self::Term],
        budget: &Budget,
    ) -> Result<Option<Vec<Self::Term>>, Undecided>;

    /// What `terms` say about the variables that are not hidden, reduced against `context`, which
    /// mentions no hidden variable. None if `terms` and `context` have no behaviour in common.
    fn relax(
        terms: &[Self::Term],
        context: &[Self::Term],
        hidden: Hidden,
        budget: &Budget,
    ) -> Result<Option<Relaxed<Self::Term>>, Undecided>;

    /// For each goal, the ways to secure it under `context` without mention of a hidden variable.
    /// The goals are results of [`split`](Self::split).
    fn refine(
        goals: &[Self::Term],
        context: &[Self::Term],
        hidden: Hidden,
        budget: &Budget,
    ) -> Result<Vec<Refined<Self::Term>>, Undecided>;

    /// Appends the terms that mean the constraint `text`.
    fn parse(text: &str, scope: &Scope, terms: &mut Vec<Self::Term>) -> Result<(), SyntaxError> {
        terms.extend(Self::lower(&syntax::parse_constraint(text, scope)?)?);
        Ok(())
    }

    /// The terms as lines of text, solved for one of `subjects` (a contract's outputs) where that reads better.
    fn write(terms: &[Self::Term], _subjects: &[Var], _notation: Notation) -> Vec<String> {
        terms.iter().map(ToString::to_string).collect()
    }

    /// A tree for each term, in the shape and the scale of its exact line from [`write`](Self::write). Lowering the
    /// trees carries the terms to another theory. None if a term [has no tree](Term::to_expr).
    fn raise(terms: &[Self::Term], _subjects: &[Var]) -> Option<Vec<Expr>> {
        terms.iter().map(Term::to_expr).collect()
    }

    /// The one term that means `term` once its variables have other units. None if there is no such term.
    ///
    /// For Pacti's own crates. It is not part of the stable interface.
    #[doc(hidden)]
    fn converted(term: &Self::Term, substitution: &Substitution) -> Option<Self::Term> {
        let tree = Self::raise(std::slice::from_ref(term), substitution.outputs())?.pop()?;
        let [converted] = <[_; 1]>::try_from(Self::lower(&substitution.tree(&tree)).ok()?).ok()?;
        Some(converted)
    }

    /// Whether `premises` entail `goals`, when no witness is wanted.
    fn follows(premises: &[Self::Term], goals: &[Self::Term], budget: &Budget) -> Result<bool, Undecided> {
        Ok(Self::entails(premises, goals, budget)? == Entailment::Holds)
    }

    /// Whether `terms` have a behaviour, when no witness is wanted.
    fn satisfiable(terms: &[Self::Term], budget: &Budget) -> Result<bool, Undecided> {
        Ok(Self::satisfy(terms, &Behaviour::new(), budget)?.is_some())
    }

    /// The indices, ascending, of terms that have no behaviour in common, but would have without any
    /// one of them. None if all of `terms` have one.
    fn conflict(terms: &[Self::Term], budget: &Budget) -> Result<Option<Vec<usize>>, Undecided> {
        crate::subset::minimal(terms, |subset| Ok(!Self::satisfiable(subset, budget)?))
    }

    /// The indices, ascending, of premises that entail `goal`, but would not without any one of them.
    /// None if all of `premises` do not.
    fn support(premises: &[Self::Term], goal: &Self::Term, budget: &Budget) -> Result<Option<Vec<usize>>, Undecided> {
        crate::subset::minimal(premises, |subset| Self::follows(subset, std::slice::from_ref(goal), budget))
    }

    /// Goals that together mean `goal`, and that can each be secured on their own.
    fn split(goal: &Self::Term) -> Vec<Self::Term> {
        vec![goal.clone()]
    }

    /// Sorts `candidates` so that the one that leaves most of `region` comes first.
    fn rank(_candidates: &mut [Vec<Self::Term>], _region: &[Self::Term], _budget: &Budget) -> Result<(), Undecided> {
        Ok(())
    }

    /// The weakest term of the same shape as `chosen` that secures `goal` under `context`, given that
    /// `chosen` does. None if the goal needs no such term.
    fn loosen(
        chosen: &Self::Term,
        goal: &Self::Term,
        context: &[Self::Term],
        budget: &Budget,
    ) -> Result<Option<Self::Term>, Undecided> {
        Ok((!Self::follows(context, std::slice::from_ref(goal), budget)?).then(|| chosen.clone()))
    }

    /// The greatest lower bound of the [margin](Term::margin) of `goal` under `premises`, if there is one.
    fn least_margin(
        _premises: &[Self::Term],
        _goal: &Self::Term,
        _budget: &Budget,
    ) -> Result<Option<Rational>, Undecided> {
        Ok(None)
    }

    /// A behaviour that meets `premises` and breaks `goal` by the greatest [excess](Term::excess), given that `found`
    /// breaks it. None if the theory does not measure that.
    ///
    /// For Pacti's own crates. It is not part of the stable interface.
    #[doc(hidden)]
    fn worst_breach(
        _premises: &[Self::Term],
        _goal: &Self::Term,
        _outputs: &[Var],
        _found: &Behaviour,
        _budget: &Budget,
    ) -> Result<Option<Breach>, Undecided> {
        Ok(None)
    }

    /// Lists of terms, one of which holds exactly when `term` does not. None if the theory cannot say that.
    ///
    /// Without it, a failure is undecided if every counterexample needs a second part to be outside its assumptions.
    fn negation(_term: &Self::Term, _budget: &Budget) -> Result<Option<Vec<Vec<Self::Term>>>, Undecided> {
        Ok(None)
    }

    /// The least by which a behaviour that meets `premises` breaks `goal`, given that they all do.
    fn least_excess(
        _premises: &[Self::Term],
        _goal: &Self::Term,
        _budget: &Budget,
    ) -> Result<Option<Rational>, Undecided> {
        Ok(None)
    }
}

/// A theory that is closed under negation and disjunction.
pub trait Logic: Theory {
    /// Terms that hold exactly when not all of `terms` do.
    fn not(terms: &[Self::Term], budget: &Budget) -> Result<Vec<Self::Term>, Undecided>;

    /// Terms that hold exactly when one of `cases` does.
    fn any(cases: &[Vec<Self::Term>], budget: &Budget) -> Result<Vec<Self::Term>, Undecided>;
}

/// Which end of a range is wanted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sense {
    /// The greatest lower bound.
    Minimize,
    /// The least upper bound.
    Maximize,
}

/// One end of the range of an objective.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Optimum {
    /// There is no behaviour at all.
    Infeasible,
    /// The objective passes every bound.
    Unbounded,
    /// The objective reaches this value, in this behaviour.
    Attained(Rational, Behaviour),
    /// The objective comes as close to this value as one likes, and never reaches it.
    Approached(Rational),
}

/// A theory that can find the range of a number.
pub trait Optimize: Theory {
    /// A number to optimise.
    type Objective: Clone + Send + Sync;

    /// The objective that means `expression`.
    fn objective(expression: &Expr) -> Result<Self::Objective, SyntaxError>;

    /// The optimum of each objective over the behaviours that meet `terms`.
    fn optimize(
        terms: &[Self::Term],
        objectives: &[(Sense, Self::Objective)],
        budget: &Budget,
    ) -> Result<Vec<Optimum>, Undecided>;
}

/// Which way rounding may err.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rounding {
    /// The rounded terms entail the exact one.
    Inward,
    /// The exact term entails the rounded ones.
    Outward,
}

/// A theory that can trade tightness for short numbers.
pub trait Round: Theory {
    /// Terms close to `term` whose numbers, as written with these `subjects`, have at most `digits`
    /// significant digits, and that err only as `rounding` allows wherever `context` holds. None if
    /// there are no such terms.
    fn round(
        term: &Self::Term,
        subjects: &[Var],
        digits: u32,
        rounding: Rounding,
        context: &[Self::Term],
        budget: &Budget,
    ) -> Result<Option<Vec<Self::Term>>, Undecided>;
}
