//! Splitting terms by the variables that they share, so that independent unions are searched apart.

use pacti_core::theory::Hidden;
use pacti_core::{Partition, Term};
use rustc_hash::FxHashSet;

use super::disjunction::Disjunction;

/// Terms, and the part of their context that bears on them.
#[derive(Default)]
pub(super) struct Block {
    pub(super) terms: Vec<Disjunction>,
    pub(super) context: Vec<Disjunction>,
}

/// For each term, a position that it shares with just those that are connected to it through
/// variables that `through` accepts.
fn leaders(lists: [&[Disjunction]; 2], through: Hidden) -> Vec<usize> {
    let links = lists.into_iter().flatten().map(|term| term.vars().filter(|var| through(var)));
    Partition::by_shared_keys(links).into_roots()
}

/// Blocks that share no variable. The first has no union, and each of the others has one at least.
pub(super) fn blocks(terms: &[Disjunction], context: &[Disjunction]) -> Vec<Block> {
    let all = || terms.iter().chain(context);
    let leaders = leaders([terms, context], &|_| true);
    // All that is convex goes in block zero, for `Poly` splits that further by itself.
    let mut blocks = vec![Block::default()];
    let mut block_of = vec![0; leaders.len()];
    for (term, &leader) in all().zip(&leaders) {
        if term.as_linear().is_none() && block_of[leader] == 0 {
            block_of[leader] = blocks.len();
            blocks.push(Block::default());
        }
    }
    for (at, term) in all().enumerate() {
        let block = &mut blocks[block_of[leaders[at]]];
        let list = if at < terms.len() { &mut block.terms } else { &mut block.context };
        list.push(term.clone());
    }
    blocks
}

/// The `terms` that are connected to `seeds` through variables that `through` accepts.
pub(super) fn connected(terms: &[Disjunction], seeds: &[Disjunction], through: Hidden) -> Vec<Disjunction> {
    let leaders = leaders([seeds, terms], through);
    let (of_seeds, of_terms) = leaders.split_at(seeds.len());
    let wanted: FxHashSet<&usize> = of_seeds.iter().collect();
    let near = terms.iter().zip(of_terms).filter(|(_, leader)| wanted.contains(leader));
    near.map(|(term, _)| term.clone()).collect()
}
