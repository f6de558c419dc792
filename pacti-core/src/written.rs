//! How the terms of a contract were written, which decides how a failure is measured and nothing else.

use std::ops::Range;

use crate::syntax::{Node, Scope, parse_constraint};
use crate::{Role, Term, Theory, Var};

/// The constraints of a contract that gave several terms, or that are implications.
pub struct Written<Term>(Vec<Constraint<Term>>);

#[derive(Clone)]
pub(crate) struct Constraint<Term> {
    role: Role,
    /// The positions of the terms that it gave.
    pub(crate) terms: Range<usize>,
    pub(crate) implication: Option<Implication<Term>>,
}

#[derive(Clone)]
pub(crate) struct Implication<Term> {
    pub(crate) condition: Vec<Term>,
    pub(crate) consequence: Vec<Term>,
}

impl<Own: Term> Written<Own> {
    /// Notes that `text`, read in `scope`, gave the terms of `role` at the positions `terms`.
    pub fn note<T: Theory<Term = Own>>(&mut self, role: Role, terms: Range<usize>, text: &str, scope: &Scope) {
        let implication = implication::<T>(text, scope);
        if terms.len() > 1 || implication.is_some() {
            self.0.push(Constraint { role, terms, implication });
        }
    }

    /// This for terms that are renamed by `new_name` and keep their positions.
    pub fn rename(&self, new_name: &dyn Fn(&Var) -> Var) -> Self {
        let mut constraints = self.0.clone();
        for implication in constraints.iter_mut().filter_map(|constraint| constraint.implication.as_mut()) {
            for term in implication.condition.iter_mut().chain(&mut implication.consequence) {
                *term = term.rename(new_name);
            }
        }
        Self(constraints)
    }

    /// The constraint that gave the term at `index`, unless that term says all there is to know of it.
    pub(crate) fn constraint_of(&self, role: Role, index: usize) -> Option<&Constraint<Own>> {
        self.0.iter().find(|constraint| constraint.role == role && constraint.terms.contains(&index))
    }
}

impl<Term> Default for Written<Term> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

/// The two sides of `text`, if it is an implication and the theory can hold each. `a => b => c` has two conditions.
fn implication<T: Theory>(text: &str, scope: &Scope) -> Option<Implication<T::Term>> {
    // This spares most text a second parse. The other spellings of the arrow are not ASCII.
    if text.is_ascii() && !text.contains("=>") {
        return None;
    }
    let whole = parse_constraint(text, scope).ok()?;
    let mut rest = &whole;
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
