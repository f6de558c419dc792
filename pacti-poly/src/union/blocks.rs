//! Splitting terms by the variables that they share, so that independent unions are searched apart.

use pacti_core::theory::Hidden;
use pacti_core::{Term, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::disjunction::Disjunction;
use crate::kernel::Partition;

/// Terms, and the part of their context that bears on them.
#[derive(Default)]
pub(super) struct Block {
    pub(super) terms: Vec<Disjunction>,
    pub(super) context: Vec<Disjunction>,
}

/// For each term, a position that it shares with just those that are connected to it through
/// variables that `through` accepts.
fn leaders(lists: [&[Disjunction]; 2], through: Hidden) -> Vec<usize> {
    let count = lists[0].len() + lists[1].len();
    let (mut partition, mut first) = (Partition::new(count), FxHashMap::<&Var, u32>::default());
    for (at, term) in (0..).zip(lists.into_iter().flatten()) {
        for var in term.vars().filter(|var| through(var)) {
            partition.join(*first.entry(var).or_insert(at), at);
        }
    }
    (0..count as u32).map(|at| partition.root(at) as usize).collect()
}

/// Blocks that share no variable. The first has no union, and each of the others has one at least.
pub(super) fn blocks(terms: &[Disjunction], context: &[Disjunction]) -> Vec<Block> {
    let all = || terms.iter().chain(context);
    let leaders = leaders([terms, context], &|_| true);
    let (mut blocks, mut block_of) = (vec![Block::default()], vec![0; leaders.len()]);
    for (term, &leader) in all().zip(&leaders) {
        if term.as_linear().is_none() && block_of[leader] == 0 {
            block_of[leader] = blocks.len();
            blocks.push(Block::default());
        }
    }
    for (at, term) in all().enumerate() {
        let block = &mut blocks[block_of[leaders[at]]];
        if at < terms.len() { &mut block.terms } else { &mut block.context }.push(term.clone());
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
