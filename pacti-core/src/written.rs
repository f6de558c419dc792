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

impl<Own: Term> Written<Own> {
    /// This with its terms as text, which any theory can read.
    pub fn to_text(&self) -> Written<String> {
        let texts = |terms: &[Own]| terms.iter().map(Own::to_string).collect();
        let as_text = |constraint: &Constraint<Own>| Constraint {
            role: constraint.role,
            terms: constraint.terms.clone(),
            implication: constraint.implication.as_ref().map(|implication| Implication {
                condition: texts(&implication.condition),
                consequence: texts(&implication.consequence),
            }),
        };
        Written(self.0.iter().map(as_text).collect())
    }
}

impl Written<String> {
    /// This in the theory `T`. `moved` gives the position there of the first term that came of an original one.
    pub fn read<T: Theory>(&self, scope: &Scope, moved: &dyn Fn(Role, usize) -> usize) -> Written<T::Term> {
        let parsed = |texts: &[String]| {
            let mut terms = Vec::new();
            texts.iter().try_for_each(|text| T::parse(text, scope, &mut terms)).ok()?;
            Some(terms)
        };
        let sides = |texts: &Implication<String>| {
            Some(Implication { condition: parsed(&texts.condition)?, consequence: parsed(&texts.consequence)? })
        };
        let read = |Constraint { role, terms, implication }: &Constraint<String>| Constraint {
            role: *role,
            terms: moved(*role, terms.start)..moved(*role, terms.end),
            implication: implication.as_ref().and_then(sides),
        };
        Written(self.0.iter().map(read).collect())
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
