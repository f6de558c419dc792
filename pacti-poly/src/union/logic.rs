//! Negation, disjunction, and multiplying a conjunction of unions out.

use pacti_core::{Budget, Theory, Undecided};

use super::disjunction::{Disjunction, Piece, atoms, unions};
use crate::{Linear, Poly, Relation};

/// A case of a disjunction that would multiply out to more pieces than this stays factored.
const FEW_PIECES: usize = 16;

/// Fails if one union may not have `count` pieces.
pub(super) fn allow_pieces(count: usize, budget: &Budget) -> Result<(), Undecided> {
    let limit = budget.max_choices().div_ceil(10);
    if count > limit { Err(Undecided::Limit { unit: "pieces in a union", limit }) } else { budget.check() }
}

/// The terms that hold exactly outside `piece`.
pub(super) fn outside(piece: &[Linear]) -> Vec<Disjunction> {
    Disjunction::of(piece.iter().flat_map(Linear::negation).map(|atom| vec![atom]))
}

/// The inequality that holds exactly outside `piece`, if that is one inequality.
pub(super) fn complement(piece: &[Linear]) -> Option<Linear> {
    if let [atom] = piece
        && atom.relation() != Relation::Equal
    {
        atom.negation().pop()
    } else {
        None
    }
}

/// The terms that hold exactly when one of `terms` does not.
pub(super) fn not(terms: &[Disjunction], budget: &Budget) -> Result<Vec<Disjunction>, Undecided> {
    any(&terms.iter().map(|term| term.pieces().flat_map(outside).collect()).collect::<Vec<_>>(), budget)
}

/// The terms that hold exactly when all the terms of one of `cases` do.
///
/// Each case is multiplied out into pieces of one union. The largest may be spared that, by writing `p or (a and b)`
/// as the two terms `p or a` and `p or b`.
pub(super) fn any(cases: &[Vec<Disjunction>], budget: &Budget) -> Result<Vec<Disjunction>, Undecided> {
    if let [only] = cases {
        return Ok(only.clone());
    }
    let product =
        |case: &[Disjunction]| case.iter().fold(1, |count: usize, term| count.saturating_mul(term.pieces().len()));
    let factored = (0..cases.len())
        .filter(|&at| unions(&cases[at]).nth(1).is_some() && product(&cases[at]) > FEW_PIECES)
        .max_by_key(|&at| product(&cases[at]));
    let mut pieces = Vec::new();
    for (_, case) in cases.iter().enumerate().filter(|(at, _)| Some(*at) != factored) {
        let mut inner = unions(case);
        match (inner.next(), inner.next()) {
            (None, _) => pieces.push(atoms(case)),
            (Some(only), None) => pieces.extend(only.pieces().map(|piece| [&atoms(case), piece].concat())),
            _ => pieces.extend(expand(case, budget)?),
        }
        allow_pieces(pieces.len(), budget)?;
    }
    let Some(case) = factored.map(|at| &cases[at]) else { return Ok(Disjunction::of(pieces)) };
    let factors = std::iter::once(vec![atoms(case)]).chain(unions(case).map(Disjunction::to_pieces));
    Ok(factors.flat_map(|factor| Disjunction::of(pieces.iter().cloned().chain(factor))).collect())
}

/// Polyhedra, none empty, whose union is the conjunction of `terms`.
pub(super) fn expand(terms: &[Disjunction], budget: &Budget) -> Result<Vec<Piece>, Undecided> {
    let mut pieces = vec![atoms(terms)];
    if !Poly::satisfiable(&pieces[0], budget)? {
        return Ok(Vec::new());
    }
    for term in unions(terms) {
        for piece in std::mem::take(&mut pieces) {
            let first = pieces.len();
            for choice in term.pieces() {
                let both = [&piece, choice].concat();
                if !Poly::satisfiable(&both, budget)? {
                    continue;
                }
                // The piece lies within this choice, so it meets the term whole, and need not be cut up.
                if Poly::follows(&piece, choice, budget)? {
                    pieces.truncate(first);
                    pieces.push(piece);
                    break;
                }
                pieces.push(both);
            }
            allow_pieces(pieces.len(), budget)?;
        }
    }
    Ok(pieces)
}
