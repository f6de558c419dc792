//! Finding, for each goal in turn, the few known terms that it follows from.
//!
//! In a long chain every goal would rest on all the parts before it. So in a large system a step with many premises
//! leaves a lemma, the tightest bound that they give, from which later steps go on.

use pacti_core::syntax::{Comparison, Expr, Node};
use pacti_core::{Budget, Operand, Rational, Role, Term, Undecided};

use super::explain::unless_limited;
use super::known::Known;
use super::support::{Searcher, Support};
use super::{Roster, unproved};
use crate::backend::Backend;
use crate::model::{Theory, warning_budget};

/// With fewer guarantees than this among the parts there are no lemmas, and every step cites only the operands.
const LARGE: usize = 256;
/// How many premises make a lemma worth keeping.
const MANY_PREMISES: usize = 8;

/// A contract that takes part in an argument.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Party {
    Part(usize),
    Specification,
    /// The result of a merge or a conjunction before it was rounded.
    Unrounded,
    Result,
}

impl Party {
    pub(super) fn operand(self) -> Option<Operand> {
        match self {
            Self::Part(position) => Some(Operand::Part(position)),
            Self::Specification => Some(Operand::Specification),
            Self::Unrounded | Self::Result => None,
        }
    }
}

/// Where a term is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Address {
    pub(super) party: Party,
    pub(super) role: Role,
    /// Its position among those of its role.
    pub(super) index: usize,
}

/// Why a term is known.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Ground {
    /// The step at this position showed it.
    Lemma(usize),
    Term(Address),
}

/// One piece of a goal, and known terms that entail it.
pub(super) struct Step<Term> {
    pub(super) goal: Address,
    /// Which piece of the [split](pacti_core::Theory::split) goal this is.
    pub(super) piece: usize,
    pub(super) term: Term,
    pub(super) grounds: Vec<Ground>,
    pub(super) premises: Vec<Term>,
    /// Whether it is known that none of the premises can be spared.
    pub(super) is_minimal: bool,
    /// The tightest bound that the premises give, if it is kept for later steps.
    pub(super) lemma: Option<Term>,
}

/// An argument under way: what is known by now, and the steps that have been taken.
pub(super) struct Prover<'a, T: Backend> {
    pub(super) roster: &'a Roster<'a, T>,
    pub(super) budget: &'a Budget,
    pub(super) steps: Vec<Step<T::Term>>,
    known: Known<T::Term, Ground>,
    searcher: Searcher<'a, T>,
    is_large: bool,
}

impl<'a, T: Backend> Prover<'a, T> {
    pub(super) fn new(roster: &'a Roster<'a, T>, budget: &'a Budget) -> Self {
        let is_large = roster.question.parts.iter().map(|part| part.guarantees().len()).sum::<usize>() >= LARGE;
        Self {
            roster,
            budget,
            steps: Vec::new(),
            known: Known::new(),
            searcher: Searcher::new(roster, budget),
            is_large,
        }
    }

    /// Shows that, under the assumptions of `outer`, each stage's assumptions follow from the
    /// guarantees of the stages before it, and that the guarantees of `outer` follow from them all.
    pub(super) fn argue<'p>(
        &mut self,
        outer: &[Party],
        stages: impl IntoIterator<Item = &'p [Party]>,
    ) -> Result<(), Undecided> {
        self.forget();
        self.learn(outer, Role::Assumption);
        for stage in stages {
            self.prove(stage, Role::Assumption)?;
            self.learn(stage, Role::Guarantee);
        }
        self.prove(outer, Role::Guarantee)
    }

    pub(super) fn forget(&mut self) {
        self.known = Known::new();
    }

    pub(super) fn learn(&mut self, parties: &[Party], role: Role) {
        for &party in parties {
            for (index, term) in self.roster.terms(party, role).iter().enumerate() {
                self.learn_term(Address { party, role, index }, term);
            }
        }
    }

    /// Takes `term` as known on the strength of the one at `address`.
    pub(super) fn learn_term(&mut self, address: Address, term: &T::Term) {
        self.known.add(Ground::Term(address), term);
    }

    pub(super) fn prove(&mut self, parties: &[Party], role: Role) -> Result<(), Undecided> {
        for &party in parties {
            for (index, goal) in self.roster.terms(party, role).iter().enumerate() {
                self.prove_term(Address { party, role, index }, goal)?;
            }
        }
        Ok(())
    }

    pub(super) fn prove_term(&mut self, goal: Address, whole: &T::Term) -> Result<(), Undecided> {
        self.budget.check()?;
        // A goal that is known as it stands needs no search. One without variables is just true or false.
        let has_vars = whole.vars().next().is_some();
        let same = if has_vars { self.known.positions.get(whole).copied() } else { None };
        let pieces = if has_vars { T::split(whole) } else { vec![whole.clone()] };
        for (piece, term) in pieces.into_iter().enumerate() {
            let may_leave_lemma = self.is_large && goal.role == Role::Assumption;
            let support = match same {
                Some(position) => Some(Support::minimal(vec![position])),
                None => self.searcher.support(&mut self.known, &term, may_leave_lemma)?,
            };
            let Support { positions, is_minimal, margin } =
                support.ok_or_else(|| unproved(format_args!("`{}`", pacti_core::syntax::dress_term(&term))))?;
            let grounds = positions.iter().map(|&at| self.known.terms[at].0).collect();
            let premises = self.known.at(&positions);
            let is_worth_a_lemma = may_leave_lemma && premises.len() >= MANY_PREMISES;
            let lemma = if is_worth_a_lemma { self.lemma(&premises, &term, margin)? } else { None };
            if let Some(lemma) = &lemma {
                self.known.add(Ground::Lemma(self.steps.len()), lemma);
            }
            self.steps.push(Step { goal, piece, term, grounds, premises, is_minimal, lemma });
        }
        Ok(())
    }

    /// A term of the shape of `goal` that `premises` entail, as tight as can be had. `margin` is the room that they
    /// leave the goal, if that is known.
    fn lemma(
        &self,
        premises: &[T::Term],
        goal: &T::Term,
        margin: Option<Rational>,
    ) -> Result<Option<T::Term>, Undecided> {
        // A certificate cites the sum of the premises for the lemma, so the two must be the same.
        if T::THEORY == Theory::Poly {
            return T::tightest(premises, goal, self.budget);
        }
        let budget = &warning_budget(self.budget);
        let margin = match margin {
            Some(margin) => Some(margin),
            None => unless_limited(T::least_margin(premises, goal, budget))?.flatten(),
        };
        if let Some(tighter) = margin.filter(Rational::is_positive).and_then(|margin| tightened::<T>(goal, margin))
            && unless_limited(T::follows(premises, std::slice::from_ref(&tighter), budget))? == Some(true)
        {
            return Ok(Some(tighter));
        }
        // The goal itself still spares the next part that assumes the same.
        Ok(Some(goal.clone()))
    }
}

/// `goal` with its bound moved in by `margin`, if it is one inequality.
fn tightened<T: Backend>(goal: &T::Term, margin: Rational) -> Option<T::Term> {
    let (lesser, greater) = match goal.to_expr()?.node {
        Node::Compare(left, Comparison::AtMost | Comparison::Less, right) => (*left, *right),
        Node::Compare(left, Comparison::AtLeast | Comparison::Greater, right) => (*right, *left),
        _ => return None,
    };
    let raised = Node::Sum(vec![lesser, Node::Number(margin).into()]).into();
    let [term] = T::lower(&Expr::compare(raised, Comparison::AtMost, greater)).ok()?.try_into().ok()?;
    Some(term)
}
