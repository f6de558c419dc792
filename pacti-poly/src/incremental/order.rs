//! The order in which truth values are decided: those of recent conflicts first.

/// How much more each conflict counts than the one before.
const GROWTH: f64 = 1.05;
const ABSENT: u32 = u32::MAX;

/// A heap of truth values by their activity. The floats only guide the search, and are the same on any machine.
pub(super) struct Order {
    activity: Vec<f64>,
    increment: f64,
    heap: Vec<u32>,
    /// Where each is in the heap.
    positions: Vec<u32>,
}

impl Default for Order {
    fn default() -> Self {
        Self { activity: Vec::new(), increment: 1.0, heap: Vec::new(), positions: Vec::new() }
    }
}

impl Order {
    pub(super) fn add(&mut self) {
        self.activity.push(0.0);
        self.positions.push(ABSENT);
        self.insert(self.activity.len() - 1);
    }

    pub(super) fn insert(&mut self, index: usize) {
        if self.positions[index] == ABSENT {
            self.heap.push(index as u32);
            self.rise(self.heap.len() - 1);
        }
    }

    pub(super) fn pop(&mut self) -> Option<usize> {
        let last = self.heap.pop()?;
        let top = self.heap.first().copied().unwrap_or(last);
        if !self.heap.is_empty() {
            self.sink(last);
        }
        self.positions[top as usize] = ABSENT;
        Some(top as usize)
    }

    /// Notes that it took part in a conflict.
    pub(super) fn bump(&mut self, index: usize) {
        self.activity[index] += self.increment;
        if self.positions[index] != ABSENT {
            self.rise(self.positions[index] as usize);
        }
    }

    /// Ends a conflict.
    pub(super) fn age(&mut self) {
        self.increment *= GROWTH;
        if self.increment > 1e100 {
            self.increment *= 1e-100;
            self.activity.iter_mut().for_each(|activity| *activity *= 1e-100);
        }
    }

    /// Among equals the older goes first, since a formula's operands are made before it and decide it.
    fn goes_before(&self, one: u32, other: u32) -> bool {
        let [own, theirs] = [one, other].map(|index| self.activity[index as usize]);
        own > theirs || (own == theirs && one < other)
    }

    fn place(&mut self, index: u32, position: usize) {
        self.heap[position] = index;
        self.positions[index as usize] = position as u32;
    }

    fn rise(&mut self, mut position: usize) {
        let index = self.heap[position];
        while position > 0 && self.goes_before(index, self.heap[(position - 1) / 2]) {
            self.place(self.heap[(position - 1) / 2], position);
            position = (position - 1) / 2;
        }
        self.place(index, position);
    }

    /// Puts `index` in place of the top, and moves it down to where it belongs.
    fn sink(&mut self, index: u32) {
        let mut position = 0;
        loop {
            let mut child = 2 * position + 1;
            if child + 1 < self.heap.len() && self.goes_before(self.heap[child + 1], self.heap[child]) {
                child += 1;
            }
            if child >= self.heap.len() || !self.goes_before(self.heap[child], index) {
                return self.place(index, position);
            }
            self.place(self.heap[child], position);
            position = child;
        }
    }
}
