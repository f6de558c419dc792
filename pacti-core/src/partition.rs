//! Disjoint sets of small numbers: the workspace's union-find.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// The numbers below some size, sorted into groups that can be joined.
///
/// For Pacti's own crates. It is not part of the stable interface.
#[derive(Clone, Debug)]
pub struct Partition {
    /// Each group is a tree, whose root is its own parent.
    parents: Vec<usize>,
}

impl Partition {
    /// Each number below `size` in a group of its own.
    pub fn new(size: usize) -> Self {
        Self { parents: (0..size).collect() }
    }

    /// The positions of `items`, each of which is a list of keys. Items that have a key in common are joined.
    pub fn by_shared_keys<K: Eq + Hash>(items: impl IntoIterator<Item = impl IntoIterator<Item = K>>) -> Self {
        let mut partition = Self::new(0);
        let mut first_holders = FxHashMap::default();
        for (position, keys) in items.into_iter().enumerate() {
            partition.parents.push(position);
            for key in keys {
                partition.join(*first_holders.entry(key).or_insert(position), position);
            }
        }
        partition
    }

    /// The member that stands for the group of `member`, until that group is next joined to another.
    #[inline]
    pub fn root(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            // Halving the path on each visit keeps the trees shallow: a step is logarithmic over any run of calls.
            let grandparent = self.parents[self.parents[member]];
            self.parents[member] = grandparent;
            member = grandparent;
        }
        member
    }

    /// Joins two groups under the root of `first`. False if they were one already.
    #[inline]
    pub fn join(&mut self, first: usize, second: usize) -> bool {
        let kept = self.root(first);
        let absorbed = self.root(second);
        self.parents[absorbed] = kept;
        kept != absorbed
    }

    /// The root of each member, in the order of the members.
    pub fn into_roots(mut self) -> Vec<usize> {
        (0..self.parents.len()).map(|member| self.root(member)).collect()
    }

    /// The groups in the order of their least members, each ascending. The order of the joins makes no difference.
    pub fn into_groups(self) -> Vec<Vec<usize>> {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        let mut group_of_root = vec![None; self.parents.len()];
        for (member, root) in self.into_roots().into_iter().enumerate() {
            let group = *group_of_root[root].get_or_insert_with(|| {
                groups.push(Vec::new());
                groups.len() - 1
            });
            groups[group].push(member);
        }
        groups
    }
}

#[cfg(test)]
mod tests {
    use super::Partition;

    #[test]
    fn groups_come_in_one_order_however_they_were_joined() {
        for joins in [[(0, 3), (3, 5), (1, 4)], [(4, 1), (5, 0), (3, 5)]] {
            let mut partition = Partition::new(6);
            assert!(joins.into_iter().all(|(first, second)| partition.join(first, second)));
            assert!(!partition.join(0, 5));
            assert_eq!(partition.into_groups(), [vec![0, 3, 5], vec![1, 4], vec![2]]);
        }
    }

    #[test]
    fn a_chain_of_shared_keys_joins_items() {
        let partition = Partition::by_shared_keys(["ab", "", "c", "x", "bc"].map(str::chars));
        assert_eq!(partition.into_groups(), [vec![0, 2, 4], vec![1], vec![3]]);
    }
}
