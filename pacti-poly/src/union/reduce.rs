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
    let (mut terms, known) = (terms, atoms(&context));
    loop {
        let Some(plain) = Poly::reduce(&atoms(&terms), &known, budget)? else { return Ok(None) };
        terms = lifted(plain).into_iter().chain(unions(&terms).cloned()).collect();
        let mut region = Region::new(terms.iter().chain(&context), budget);
        if !region.has(&[], [])? {
            return Ok(None);
        }
        // Of terms that follow from each other, the shortest and earliest stays.
        let mut order: Vec<usize> = (0..terms.len()).collect();
        order.sort_by_key(|&at| Reverse((terms[at].size(), at)));
        let mut needed = vec![false; terms.len()];
        for at in order {
            region.set_active(at, false);
            needed[at] = region.has(&[], terms[at].pieces())?;
            region.set_active(at, needed[at]);
        }
        let known = [&known[..], &atoms(&terms)].concat();
        let (mut shorter, mut changed) = (Vec::new(), false);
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
    for at in (0..pieces.len()).rev() {
        let others = slices(&pieces[..at]).chain(slices(&pieces[at + 1..]));
        if !region.has(&pieces[at], others.filter(|_| pieces.len() <= MOST_COMPARED))? {
            pieces.remove(at);
        }
    }
    if pieces.len() > MOST_COMPARED {
        return Ok(());
    }
    for at in 0..pieces.len() {
        for atom in (0..pieces[at].len()).rev() {
            let wider = [&pieces[at][..atom], &pieces[at][atom + 1..]].concat();
            if !wider.is_empty() && !region.has(&wider, slices(pieces))? {
                pieces[at] = wider;
            }
        }
    }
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
    // For the hash of all the pieces of a term but one: the term, and that one.
    let mut index: FxHashMap<u64, (usize, usize)> = FxHashMap::default();
    for term in terms {
        let hashes: Vec<u64> = term.pieces().map(|piece| unordered_hash([unordered_hash(piece)])).collect();
        let whole = hashes.iter().fold(0u64, |sum, hash| sum.wrapping_add(*hash));
        let keys = || hashes.iter().map(|hash| whole.wrapping_sub(*hash)).enumerate().filter(|_| hashes.len() > 1);
        let partner = keys().find_map(|(own, key)| {
            let &(at, theirs) = index.get(&key)?;
            let (mut ours, mut pieces) = (term.to_pieces(), out[at].to_pieces());
            let extra = ours.remove(own);
            let rest = || pieces.iter().enumerate().filter(|(position, _)| *position != theirs).map(|(_, piece)| piece);
            let same = theirs < pieces.len()
                && rest().count() == ours.len()
                && rest().all(|piece| ours.iter().any(|other| same_piece(piece, other)));
            same.then(|| pieces[theirs].extend(extra))?;
            <[Disjunction; 1]>::try_from(Disjunction::of(pieces)).ok().map(|[both]| (at, both))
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
