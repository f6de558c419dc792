//! Unions as text: an implication where some pieces only test the inputs, and a plain `or` otherwise.

use pacti_core::syntax::{Comparison, Expr, Node};
use pacti_core::theory::Notation;
use pacti_core::{Term, Theory, Var};

use super::disjunction::{Disjunction, atoms, unions};
use super::logic::complement;
use crate::write::{self, Subjects};
use crate::{Linear, Poly, Relation};

pub(super) fn lines(terms: &[Disjunction], subjects: &[Var], notation: Notation) -> Vec<String> {
    let line = |term| line(term, subjects, notation);
    if notation == Notation::Exact {
        return terms.iter().map(line).collect();
    }
    Poly::write(&atoms(terms), subjects, notation).into_iter().chain(unions(terms).map(line)).collect()
}

/// One piece of a union, or the two on either side of an equation.
enum Alternative<'a> {
    Piece(&'a [Linear]),
    Unequal(Linear),
}

impl Alternative<'_> {
    /// The constraint that holds exactly when this does not, if one says so without any of `subjects`.
    fn premise(&self, subjects: &[Var]) -> Option<Linear> {
        let negation = match self {
            Self::Piece(piece) => complement(piece)?,
            Self::Unequal(equation) => equation.clone(),
        };
        let is_premise = !negation.vars().any(|var| subjects.contains(var));
        is_premise.then_some(negation)
    }
}

/// The pieces of `term`, with `x < 1` and `x > 1` joined into `x != 1`.
fn alternatives(term: &Disjunction) -> Vec<Alternative<'_>> {
    let mut alternatives = Vec::new();
    for piece in term.pieces() {
        let partner = alternatives.iter().enumerate().find_map(|(at, earlier)| match earlier {
            Alternative::Piece(earlier) => Some((at, equation_between(earlier, piece)?)),
            Alternative::Unequal(_) => None,
        });
        match partner {
            Some((at, equation)) => alternatives[at] = Alternative::Unequal(equation),
            None => alternatives.push(Alternative::Piece(piece)),
        }
    }
    alternatives
}

/// The equation of which these pieces are the two strict sides, if they are.
fn equation_between(first: &[Linear], second: &[Linear]) -> Option<Linear> {
    let ([first], [second]) = (first, second) else { return None };
    // Comparing the bounds first spares most pairs the building of a term.
    let are_sides = first.relation() == Relation::Less
        && first.bound().abs() == second.bound().abs()
        && first.flipped(Relation::Less) == *second;
    are_sides.then(|| first.with_relation(Relation::Equal))
}

pub(super) fn line(term: &Disjunction, subjects: &[Var], notation: Notation) -> String {
    let all = |atoms: &[Linear]| Poly::write(atoms, subjects, notation);
    let any = |alternatives: &[Alternative]| {
        let text = |alternative: &Alternative| match alternative {
            Alternative::Unequal(equation) => all(std::slice::from_ref(equation)).concat().replacen(" = ", " != ", 1),
            Alternative::Piece(piece) => match all(piece) {
                lines if lines.is_empty() => "true".to_owned(),
                lines if lines.len() > 1 && alternatives.len() > 1 => format!("({})", lines.join(" and ")),
                lines => lines.join(" and "),
            },
        };
        if alternatives.is_empty() {
            "false".to_owned()
        } else {
            alternatives.iter().map(text).collect::<Vec<_>>().join(" or ")
        }
    };
    let (premises, alternatives) = as_implication(term, subjects);
    if premises.is_empty() {
        any(&alternatives)
    } else {
        format!("{} => {}", all(&premises).join(" and "), any(&alternatives))
    }
}

/// Premises that mention no subject, and the alternatives of which one holds when they all do.
fn as_implication<'a>(term: &'a Disjunction, subjects: &[Var]) -> (Vec<Linear>, Vec<Alternative<'a>>) {
    let mut alternatives = alternatives(term);
    let mut premises = Vec::new();
    if term.vars().any(|var| subjects.contains(var)) {
        // `not p or q` is written `p => q`, for each alternative that only tests the inputs.
        alternatives.retain(|alternative| match alternative.premise(subjects) {
            Some(premise) => {
                premises.push(premise);
                false
            }
            None => true,
        });
    }
    (premises, alternatives)
}

/// The tree of each term's exact [`line`].
pub(super) fn trees(terms: &[Disjunction], subjects: &[Var]) -> Vec<Expr> {
    let ranked = Subjects::new(subjects);
    let all = |atoms: &[Linear]| Expr::all(atoms.iter().map(|atom| write::tree(atom, &ranked)));
    let alternative = |alternative: &Alternative| match alternative {
        Alternative::Piece(piece) => all(piece),
        Alternative::Unequal(equation) => {
            let mut tree = write::tree(equation, &ranked);
            if let Node::Compare(_, comparison, _) = &mut tree.node {
                *comparison = Comparison::Unequal;
            }
            tree
        }
    };
    let tree = |term: &Disjunction| {
        if let Some(atom) = term.as_linear() {
            return write::tree(atom, &ranked);
        }
        let (premises, alternatives) = as_implication(term, subjects);
        let any = Expr::any(alternatives.iter().map(alternative));
        if premises.is_empty() { any } else { Node::Implies(all(&premises).into(), any.into()).into() }
    };
    terms.iter().map(tree).collect()
}
