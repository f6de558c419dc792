//! Disjoint sets of small numbers.

pub(crate) struct Partition {
    parents: Vec<u32>,
}

impl Partition {
    /// Each number below `size` on its own.
    pub(crate) fn new(size: usize) -> Self {
        Self { parents: (0..size as u32).collect() }
    }

    /// The member that stands for the set of `member`.
    pub(crate) fn root(&mut self, mut member: u32) -> u32 {
        while self.parents[member as usize] != member {
            self.parents[member as usize] = self.parents[self.parents[member as usize] as usize];
            member = self.parents[member as usize];
        }
        member
    }

    /// Joins two sets. False if they were one already.
    pub(crate) fn join(&mut self, a: u32, b: u32) -> bool {
        let (a, b) = (self.root(a), self.root(b));
        self.parents[b as usize] = a;
        a != b
    }
}
