//! Making a list of unions minimal, and each union short.
//!
//! Every step swaps one term for an equivalent under all the others, so the conjunction never changes.
//! Each also lowers the number of pieces, or keeps it and lowers the number of atoms, so the steps end.

use std::cmp::Reverse;

use pacti_core::{Budget, Theory, Undecided};
use rustc_hash::FxHashMap;

use super::blocks::{Block, blocks};
use super::disjunction::{Disjunction, Piece, atoms, convex, lifted, same_piece, unions, unordered_hash};
use super::region::Region;
use crate::poly::each_follows;
use crate::{Linear, Poly, Relation};

/// A union of more pieces than this only loses the empty ones, since comparing them all takes too long.
const MOST_COMPARED: usize = 200;
/// In a union of more than this, only neighbouring pieces are joined.
const MOST_PAIRED: usize = 24;

pub(super) fn reduce(
    terms: &[Disjunction],
    context: &[Disjunction],
    budget: &Budget,
) -> Result<Option<Vec<Disjunction>>, Undecided> {
    let mut reduced = Vec::new();
    for block in blocks(terms, context) {
        let Some(terms) = reduce_block(block, budget)? else { return Ok(None) };
        reduced.extend(terms);
    }
    Ok(Some(reduced))
}

fn reduce_block(Block { terms, context }: Block, budget: &Budget) -> Result<Option<Vec<Disjunction>>, Undecided> {
    if let (Some(terms), Some(context)) = (convex(&terms), convex(&context)) {
        return Ok(Poly::reduce(&terms, &context, budget)?.map(lifted));
    }
    let mut terms = terms;
    let known = atoms(&context);
    loop {
        let Some(plain) = Poly::reduce(&atoms(&terms), &known, budget)? else { return Ok(None) };
        terms = lifted(plain).into_iter().chain(unions(&terms).cloned()).collect();
        let mut region = Region::new(terms.iter().chain(&context), budget);
        if !region.has(&[], [])? {
            return Ok(None);
        }
        let needed = deactivate_redundant(&terms, &mut region)?;
        let known = [&known[..], &atoms(&terms)].concat();
        let mut shorter = Vec::new();
        let mut changed = false;
        for (at, term) in terms.iter().enumerate().filter(|(at, _)| needed[*at]) {
            region.set_active(at, false);
            match shorten(term, &mut region, &known, budget)? {
                Some(terms) => {
                    terms.iter().for_each(|term| region.add(term));
                    shorter.extend(terms);
                    changed = true;
                }
                None => {
                    region.set_active(at, true);
                    shorter.push(term.clone());
                }
            }
        }
        let count = shorter.len();
        terms = grouped(shorter);
        if !changed && terms.len() == count {
            return Ok(Some(terms));
        }
    }
}

/// Takes out of force each of `terms` that follows from what is still in force, and returns whether each is needed.
/// They are the first terms of `region`.
fn deactivate_redundant(terms: &[Disjunction], region: &mut Region) -> Result<Vec<bool>, Undecided> {
    // Of terms that follow from each other, the shortest and earliest stays.
    let mut order: Vec<usize> = (0..terms.len()).collect();
    order.sort_by_key(|&at| Reverse((terms[at].size(), at)));
    let mut needed = vec![false; terms.len()];
    for at in order {
        region.set_active(at, false);
        needed[at] = region.has(&[], terms[at].pieces())?;
        region.set_active(at, needed[at]);
    }
    Ok(needed)
}

/// Terms that are shorter than `term` and the same within `region`, if any are found.
fn shorten(
    term: &Disjunction,
    region: &mut Region,
    known: &[Linear],
    budget: &Budget,
) -> Result<Option<Vec<Disjunction>>, Undecided> {
    if term.as_linear().is_some() {
        return Ok(None);
    }
    let mut pieces = term.to_pieces();
    match tidy(&mut pieces, region, known, budget) {
        // What was done before the limit is still right.
        Ok(()) | Err(Undecided::Limit { .. }) => {}
        Err(stop) => return Err(stop),
    }
    // An atom that every piece has becomes a term of its own.
    let mut common = pieces.first().cloned().unwrap_or_default();
    common.retain(|atom| pieces.iter().all(|piece| piece.contains(atom)));
    if common.is_empty() && term.pieces().eq(&pieces) {
        return Ok(None);
    }
    pieces.iter_mut().for_each(|piece| piece.retain(|atom| !common.contains(atom)));
    Ok(Some([lifted(common), Disjunction::of(pieces)].concat()))
}

fn slices(pieces: &[Piece]) -> impl Iterator<Item = &[Linear]> {
    pieces.iter().map(Vec::as_slice)
}

/// Makes `pieces` fewer and shorter, while their union within `region` stays the same after every change.
fn tidy(pieces: &mut Vec<Piece>, region: &mut Region, known: &[Linear], budget: &Budget) -> Result<(), Undecided> {
    if pieces.len() > MOST_PAIRED {
        // Long unions, such as the modes of a table, tend to be written in order.
        let mut anywhere = Region::new([], budget);
        for last in (1..pieces.len()).rev() {
            let pair = &pieces[last - 1..=last];
            if let Some(hull) = joined(pair, pair, &mut anywhere, &[], budget)? {
                pieces.splice(last - 1..=last, [hull]);
            }
        }
    }
    // A piece goes if the others cover it.
    for at in (0..pieces.len()).rev() {
        let others = slices(&pieces[..at]).chain(slices(&pieces[at + 1..]));
        if !region.has(&pieces[at], others.filter(|_| pieces.len() <= MOST_COMPARED))? {
            pieces.remove(at);
        }
    }
    if pieces.len() > MOST_COMPARED {
        return Ok(());
    }
    // An atom goes if its piece stays within the union without it.
    for at in 0..pieces.len() {
        for atom in (0..pieces[at].len()).rev() {
            let wider = [&pieces[at][..atom], &pieces[at][atom + 1..]].concat();
            if !wider.is_empty() && !region.has(&wider, slices(pieces))? {
                pieces[at] = wider;
            }
        }
    }
    // Pieces can be convex all together where no two of them are, so the whole is tried before the pairs.
    if pieces.len() > 2
        && let Some(hull) = joined(pieces, pieces, region, known, budget)?
    {
        *pieces = vec![hull];
    }
    if pieces.len() > MOST_PAIRED {
        return Ok(());
    }
    for last in (1..pieces.len()).rev() {
        for first in 0..last {
            let pair = [pieces[first].clone(), pieces[last].clone()];
            if let Some(hull) = joined(&pair, pieces, region, known, budget)? {
                pieces[first] = hull;
                pieces.remove(last);
                break;
            }
        }
    }
    Ok(())
}

/// One polyhedron that contains the `parts` and lies in the union of `all`, if their envelope does.
/// Both are meant within `region`, where the constraints that are `known` hold.
///
/// The envelope is made of the constraints of each part that hold in all the others. A union of closed
/// polyhedra is convex exactly when it is its envelope (Bemporad, Fukuda and Torrisi, 2001).
fn joined(
    parts: &[Piece],
    all: &[Piece],
    region: &mut Region,
    known: &[Linear],
    budget: &Budget,
) -> Result<Option<Piece>, Undecided> {
    // One half-space holds in another part only by covering it.
    if parts.iter().all(|part| matches!(&part[..], [atom] if atom.relation() != Relation::Equal)) {
        return Ok(None);
    }
    // Two pieces with a gap between them have no convex union, and that is cheap to see.
    let closed = |atom: &Linear| atom.with_relation(atom.relation().min(Relation::AtMost));
    if parts.len() == 2 && !Poly::satisfiable(&parts.iter().flatten().map(closed).collect::<Vec<_>>(), budget)? {
        return Ok(None);
    }
    let mut envelope: Piece = parts.iter().flatten().flat_map(Poly::split).collect();
    for part in parts {
        let mut holds = each_follows(&[part, known].concat(), &envelope, budget)?.into_iter();
        envelope.retain(|_| holds.next() == Some(true));
        if envelope.is_empty() {
            return Ok(None);
        }
    }
    if region.has(&envelope, slices(all))? { Ok(None) } else { Poly::reduce(&envelope, &[], budget) }
}

/// Joins unions that differ in one piece: `p or a` with `p or b` is `p or (a and b)`.
pub(super) fn grouped(terms: Vec<Disjunction>) -> Vec<Disjunction> {
    let mut out: Vec<Disjunction> = Vec::with_capacity(terms.len());
    // For the hash of all the pieces of a term but one: the term, and that one. The hash is a sum, so leaving a
    // piece out is a subtraction, and partners are found without comparing every pair of terms.
    let mut index: FxHashMap<u64, (usize, usize)> = FxHashMap::default();
    for term in terms {
        let hashes: Vec<u64> = term.pieces().map(|piece| unordered_hash([unordered_hash(piece)])).collect();
        let total = hashes.iter().fold(0u64, |sum, hash| sum.wrapping_add(*hash));
        let keys = || hashes.iter().map(|hash| total.wrapping_sub(*hash)).enumerate().filter(|_| hashes.len() > 1);
        let partner = keys().find_map(|(own, key)| {
            let &(at, theirs) = index.get(&key)?;
            Some((at, merged(&out[at], theirs, &term, own)?))
        });
        match partner {
            Some((at, both)) => out[at] = both,
            None => {
                index.extend(keys().map(|(own, key)| (key, (out.len(), own))));
                out.push(term);
            }
        }
    }
    out
}

/// The one term that means both `first` and `second`, if they are the same but for their pieces at these positions.
/// That must be checked, because hashes can collide and `first` may have changed since it was indexed.
fn merged(first: &Disjunction, first_odd: usize, second: &Disjunction, second_odd: usize) -> Option<Disjunction> {
    let mut pieces = first.to_pieces();
    let mut shared = second.to_pieces();
    let extra = shared.remove(second_odd);
    let mut rest = pieces.iter().enumerate().filter(|(at, _)| *at != first_odd).map(|(_, piece)| piece);
    let is_match = first_odd < pieces.len()
        && pieces.len() == shared.len() + 1
        && rest.all(|piece| shared.iter().any(|other| same_piece(piece, other)));
    if !is_match {
        return None;
    }
    pieces[first_odd].extend(extra);
    let [both] = <[Disjunction; 1]>::try_from(Disjunction::of(pieces)).ok()?;
    Some(both)
}
