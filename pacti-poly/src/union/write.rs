//! Unions as text: an implication where some pieces only test the inputs, Booleans or modes, and a plain `or` otherwise.

use pacti_core::syntax::{Comparison, Expr, Node};
use pacti_core::theory::Notation;
use pacti_core::{Term, Theory, Var};
use rustc_hash::FxHashMap;

use super::disjunction::{Disjunction, atoms, unions};
use super::logic::{complement, outside};
use crate::flag::Flag;
use crate::write::{self, Subjects};
use crate::{Linear, Poly, Relation};

pub(super) fn lines(terms: &[Disjunction], subjects: &[Var], notation: Notation) -> Vec<String> {
    let line = |term| line(term, subjects, notation);
    if notation == Notation::Exact {
        return terms.iter().map(line).collect();
    }
    // A term and its converse share one line, which stands where the earlier of the two would.
    let unions: Vec<&Disjunction> = unions(terms).collect();
    let mut unpaired: FxHashMap<&Disjunction, usize> = unions.iter().copied().zip(0..).collect();
    let mut lines: Vec<Option<String>> = unions.iter().map(|term| Some(line(term))).collect();
    for (at, term) in unions.iter().enumerate() {
        if !unpaired.contains_key(term) {
            continue;
        }
        let paired = equivalences(term, subjects).find_map(|both| Some((unpaired.remove(&both.converse)?, both)));
        if let Some((converse, both)) = paired {
            unpaired.remove(term);
            lines[at.max(converse)] = None;
            lines[at.min(converse)] = Some(both.line(subjects, notation));
        }
    }
    Poly::write(&atoms(terms), subjects, notation).into_iter().chain(lines.into_iter().flatten()).collect()
}

/// That a Boolean has one truth value exactly where a polyhedron holds. It takes two terms to say so.
struct Equivalence<'a> {
    flag: Flag<'a>,
    condition: &'a [Linear],
    /// The term that says that the condition implies the flag.
    converse: Disjunction,
}

/// The equivalences of which `term` is the half that says that the flag implies the condition.
fn equivalences<'a>(term: &'a Disjunction, subjects: &[Var]) -> impl Iterator<Item = Equivalence<'a>> {
    let pieces: Vec<&[Linear]> = term.pieces().collect();
    let mut readings = if let [first, second] = pieces[..] { vec![[first, second], [second, first]] } else { vec![] };
    // An output reads best on the left.
    readings.sort_by_key(|[side, _]| !side.iter().flat_map(Term::vars).any(|var| subjects.contains(var)));
    readings.into_iter().filter_map(|[side, condition]| {
        let [atom] = side else { return None };
        let Flag { var, truth } = atom.as_flag()?;
        let flag = Flag { var, truth: !truth };
        let ways_out = condition.iter().flat_map(Linear::negation);
        let converse = Disjunction::of(ways_out.chain([flag.to_atom()]).map(|atom| vec![atom])).pop()?;
        (converse != *term).then_some(Equivalence { flag, condition, converse })
    })
}

impl Equivalence<'_> {
    fn line(&self, subjects: &[Var], notation: Notation) -> String {
        let Flag { var, truth } = self.flag;
        if let [atom] = self.condition
            && let Some(other) = atom.as_flag()
        {
            return format!("{var} {} {}", if truth == other.truth { "=" } else { "!=" }, other.var);
        }
        let condition = if truth {
            Poly::write(self.condition, subjects, notation).join(" and ")
        } else {
            let negation = outside(self.condition);
            any_of(&negation.iter().flat_map(alternatives).collect::<Vec<_>>(), subjects, notation)
        };
        format!("{var} = ({condition})")
    }
}

/// One piece of a union, or the two on either side of an equation.
enum Alternative<'a> {
    Piece(&'a [Linear]),
    Unequal(Linear),
}

impl Alternative<'_> {
    fn as_flag(&self) -> Option<Flag<'_>> {
        if let Self::Piece([atom]) = self { atom.as_flag() } else { None }
    }

    /// The variable with modes, if this says nothing but which of them it may be in.
    fn mode_var(&self) -> Option<&Var> {
        let Self::Piece(piece) = self else { return None };
        let var = piece.first()?.cut_var()?;
        piece.iter().all(|atom| atom.cut_var() == Some(var)).then_some(var)
    }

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
    let (premises, alternatives) = as_implication(term, subjects);
    let consequence = any_of(&alternatives, subjects, notation);
    if premises.is_empty() {
        consequence
    } else {
        format!("{} => {consequence}", Poly::write(&premises, subjects, notation).join(" and "))
    }
}

fn any_of(alternatives: &[Alternative], subjects: &[Var], notation: Notation) -> String {
    let all = |atoms: &[Linear]| Poly::write(atoms, subjects, notation);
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
}

/// Premises, which are conditions or mention no subject, and the alternatives of which one holds when they all do.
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
    // A Boolean reads as the condition for what is said of numbers: `not on => i = 0`. Among conditions alone, the
    // Booleans that are negated are those for the others: `a and b => c`.
    let is_condition = |alternative: &Alternative| alternative.as_flag().is_some() || alternative.mode_var().is_some();
    let has_numbers = !alternatives.iter().all(is_condition);
    let has_conclusion = alternatives.iter().any(|alternative| alternative.as_flag().is_none_or(|flag| flag.truth));
    alternatives.retain(|alternative| match alternative.as_flag() {
        Some(Flag { var, truth }) if has_numbers || (has_conclusion && !truth) => {
            premises.push(Flag { var, truth: !truth }.to_atom());
            false
        }
        _ => true,
    });
    // So does a mode, with both its cuts if it is one in the middle: `mode = run => i <= 5`. Among modes alone, the
    // first is the condition for the others.
    let first_mode = alternatives.iter().find_map(Alternative::mode_var).cloned();
    let has_other_mode =
        alternatives.iter().filter_map(Alternative::mode_var).any(|var| Some(var) != first_mode.as_ref());
    let leading_mode = first_mode.filter(|_| has_other_mode && premises.is_empty());
    alternatives.retain(|alternative| {
        let is_premise = |var: &&Var| has_numbers || Some(*var) == leading_mode.as_ref();
        let premise = alternative.mode_var().filter(is_premise).and_then(|_| alternative.premise(&[]));
        let stays = premise.is_none();
        premises.extend(premise);
        stays
    });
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
