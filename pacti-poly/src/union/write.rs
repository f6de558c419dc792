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
enum Case<'a> {
    Piece(&'a [Linear]),
    Unequal(Linear),
}

impl Case<'_> {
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

fn cases(term: &Disjunction) -> Vec<Case<'_>> {
    let mut cases = Vec::new();
    for piece in term.pieces() {
        let pair = cases.iter_mut().find_map(|case| match (&*case, piece) {
            (Case::Piece([a]), [b]) if a.relation() == Relation::Less && a.bound().abs() == b.bound().abs() => {
                (a.flipped(Relation::Less) == *b)
                    .then(|| a.with_relation(Relation::Equal))
                    .map(|equation| (equation, case))
            }
            _ => None,
        });
        match pair {
            Some((equation, case)) => *case = Case::Unequal(equation),
            None => cases.push(Case::Piece(piece)),
        }
    }
    cases
}

pub(super) fn line(term: &Disjunction, subjects: &[Var], notation: Notation) -> String {
    let all = |atoms: &[Linear]| Poly::write(atoms, subjects, notation);
    let any = |cases: &[Case]| {
        let text = |case: &Case| match case {
            Case::Unequal(equation) => all(std::slice::from_ref(equation)).concat().replacen(" = ", " != ", 1),
            Case::Piece(piece) => match all(piece) {
                lines if lines.is_empty() => "true".to_owned(),
                lines if lines.len() > 1 && cases.len() > 1 => format!("({})", lines.join(" and ")),
                lines => lines.join(" and "),
            },
        };
        if cases.is_empty() { "false".to_owned() } else { cases.iter().map(text).collect::<Vec<_>>().join(" or ") }
    };
    let (premises, cases) = as_implication(term, subjects);
    if premises.is_empty() { any(&cases) } else { format!("{} => {}", all(&premises).join(" and "), any(&cases)) }
}

/// Premises that mention no subject, and the cases of which one holds when they all do.
fn as_implication<'a>(term: &'a Disjunction, subjects: &[Var]) -> (Vec<Linear>, Vec<Case<'a>>) {
    let mut cases = cases(term);
    let mut premises = Vec::new();
    if term.vars().any(|var| subjects.contains(var)) {
        cases.retain(|case| case.premise(subjects).map(|premise| premises.push(premise)).is_none());
    }
    (premises, cases)
}

/// The tree of each term's exact [`line`].
pub(super) fn trees(terms: &[Disjunction], subjects: &[Var]) -> Vec<Expr> {
    let ranked = Subjects::new(subjects);
    let all = |atoms: &[Linear]| Expr::all(atoms.iter().map(|atom| write::tree(atom, &ranked)));
    let case = |case: &Case| match case {
        Case::Piece(piece) => all(piece),
        Case::Unequal(equation) => {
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
        let (premises, cases) = as_implication(term, subjects);
        let any = Expr::any(cases.iter().map(case));
        if premises.is_empty() { any } else { Node::Implies(all(&premises).into(), any.into()).into() }
    };
    terms.iter().map(tree).collect()
}
