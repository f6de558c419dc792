//! How the terms of a contract were written, which decides how a failure is measured and nothing else.
//!
//! `|x| <= 1` becomes two terms, and its worst breach is the worse of theirs. `x > 0 => y <= 1` becomes a union, and
//! its breach is by how much `y` exceeds one where `x` is positive. Neither can be told from the terms alone.

use std::ops::Range;

use crate::syntax::{Expr, Node, Scope, parse_constraint};
use crate::{Role, Term, Theory, Var};

/// The constraints of a contract that gave several terms, or that are implications.
pub struct Written<Term>(Vec<Constraint<Term>>);

pub(crate) struct Constraint<Term> {
    role: Role,
    /// The positions of the terms that it gave.
    pub(crate) terms: Range<usize>,
    pub(crate) implication: Option<Implication<Term>>,
}

pub(crate) struct Implication<Term> {
    pub(crate) condition: Vec<Term>,
    pub(crate) consequence: Vec<Term>,
}

impl<Own: Term> Written<Own> {
    /// Notes that `text`, read in `scope`, gave the terms of `role` at the positions `terms`.
    pub fn note<T: Theory<Term = Own>>(&mut self, role: Role, terms: Range<usize>, text: &str, scope: &Scope) {
        // This spares most text a second parse. The other spellings of the arrow are not ASCII.
        let may_imply = !text.is_ascii() || text.contains("=>");
        let tree = if may_imply { parse_constraint(text, scope).ok() } else { None };
        self.push(role, terms, tree.as_ref().and_then(implication::<T>));
    }

    /// Notes that `tree` gave the terms of `role` at the positions `terms`.
    pub fn note_tree<T: Theory<Term = Own>>(&mut self, role: Role, terms: Range<usize>, tree: &Expr) {
        self.push(role, terms, implication::<T>(tree));
    }

    fn push(&mut self, role: Role, terms: Range<usize>, implication: Option<Implication<Own>>) {
        if terms.len() > 1 || implication.is_some() {
            self.0.push(Constraint { role, terms, implication });
        }
    }

    /// This for terms that are renamed by `new_name` and keep their positions.
    pub fn rename(&self, new_name: &dyn Fn(&Var) -> Var) -> Self {
        self.convert(|terms| Some(terms.iter().map(|term| term.rename(new_name)).collect()), &|_, index| index)
    }

    /// This for terms that `change` has changed, and that keep their positions.
    pub(crate) fn map_terms(&self, change: impl Fn(&[Own]) -> Option<Vec<Own>>) -> Self {
        self.convert(change, &|_, index| index)
    }

    /// This with its terms as trees, which any theory can lower.
    pub(crate) fn raise<T: Theory<Term = Own>>(&self) -> Written<Expr> {
        self.convert(|terms| T::raise(terms, &[]), &|_, index| index)
    }

    /// The constraint that gave the term at `index`, unless that term says all there is to know of it.
    pub(crate) fn constraint_of(&self, role: Role, index: usize) -> Option<&Constraint<Own>> {
        self.0.iter().find(|constraint| constraint.role == role && constraint.terms.contains(&index))
    }
}

impl Written<Expr> {
    /// This in the theory `T`. `moved` gives the position there of the first term that came of an original one.
    pub(crate) fn lower<T: Theory>(&self, moved: &dyn Fn(Role, usize) -> usize) -> Written<T::Term> {
        let lower = |trees: &[Expr]| {
            let mut terms = Vec::new();
            for tree in trees {
                terms.extend(T::lower(tree).ok()?);
            }
            Some(terms)
        };
        self.convert(lower, moved)
    }
}

impl<Old> Written<Old> {
    /// This with each side of an implication changed, and each position `moved`. An implication with a side that
    /// cannot be changed is forgotten, and its terms are then measured as they stand.
    fn convert<New>(
        &self,
        change: impl Fn(&[Old]) -> Option<Vec<New>>,
        moved: &dyn Fn(Role, usize) -> usize,
    ) -> Written<New> {
        let sides = |old: &Implication<Old>| {
            Some(Implication { condition: change(&old.condition)?, consequence: change(&old.consequence)? })
        };
        let constraint = |old: &Constraint<Old>| Constraint {
            role: old.role,
            terms: moved(old.role, old.terms.start)..moved(old.role, old.terms.end),
            implication: old.implication.as_ref().and_then(sides),
        };
        Written(self.0.iter().map(constraint).collect())
    }
}

impl<Term> Default for Written<Term> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

/// The two sides of `tree`, if it is an implication and the theory can hold each. `a => b => c` has two conditions.
fn implication<T: Theory>(tree: &Expr) -> Option<Implication<T::Term>> {
    let mut rest = tree;
    let mut condition = Vec::new();
    while let Node::Implies(left, right) = &rest.node {
        condition.extend(T::lower(left).ok()?);
        rest = right;
    }
    if condition.is_empty() {
        return None;
    }
    Some(Implication { condition, consequence: T::lower(rest).ok()? })
}
