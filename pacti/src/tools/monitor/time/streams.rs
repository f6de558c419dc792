//! The slots of a row that no column fills: what is remembered of earlier steps, and what is computed from this one.

use std::collections::VecDeque;
use std::ops::Range;

use pacti_core::Var;
use pacti_core::syntax::Expr;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::tools::monitor::formula::{Compiler, Formula, Quantity, Row};
use crate::tools::monitor::reading::{Cell, Reading};

/// The slots of a row, and the rules that fill those which are not wires. Each costs the same on every row.
#[derive(Clone, Default)]
pub(in crate::tools::monitor) struct Streams {
    /// The slot of each wire and each stream.
    pub(super) slots: FxHashMap<Var, usize>,
    memories: Vec<Memory>,
    /// Each comes after those that it reads.
    pub(super) computed: Vec<Computed>,
    /// The step that is next, or under way. The first is 0.
    step: u64,
}

/// A stream whose value is known before its step begins.
#[derive(Clone)]
struct Memory {
    slot: usize,
    /// The slot that it records at the end of each step.
    source: Option<usize>,
    recall: Recall,
}

/// What a memory says.
#[derive(Clone)]
pub(super) enum Recall {
    /// The value so many `steps` ago, or before then the `first` one.
    Delayed { steps: usize, first: Reading, past: VecDeque<Reading> },
    /// Whether a condition held at one of so many `steps` before this one.
    Recently { steps: u64, sightings: Sightings },
    /// Whether this step is one of these.
    During(Range<u64>),
}

/// The last steps at which a condition held, and at which it had no value. They answer for a window of any length.
#[derive(Clone, Copy, Default)]
pub(super) struct Sightings {
    held: Option<u64>,
    open: Option<u64>,
}

impl Sightings {
    pub(super) fn record(&mut self, step: u64, truth: Option<bool>) {
        match truth {
            Some(true) => self.held = Some(step),
            Some(false) => {}
            None => self.open = Some(step),
        }
    }

    /// Whether it held at one of so many `steps` before `now`, which has not been recorded.
    pub(super) fn within(self, steps: u64, now: u64) -> Option<bool> {
        let is_inside = |seen: Option<u64>| seen.is_some_and(|step| now - step <= steps);
        if is_inside(self.held) { Some(true) } else { (!is_inside(self.open)).then_some(false) }
    }
}

/// A stream that is a static function of the row.
#[derive(Clone)]
pub(super) struct Computed {
    pub(super) var: Var,
    pub(super) tree: Expr,
    slot: usize,
    rule: Rule,
}

#[derive(Clone)]
enum Rule {
    Truth(Formula),
    Number(Quantity),
}

impl Streams {
    /// Streams that come after the slots of these `wires`.
    pub(super) fn after(wires: impl IntoIterator<Item = Var>) -> Self {
        Self { slots: wires.into_iter().zip(0..).collect(), ..Self::default() }
    }

    /// How many slots a row needs.
    pub(in crate::tools::monitor) fn width(&self) -> usize {
        self.slots.len()
    }

    pub(in crate::tools::monitor) fn step(&self) -> u64 {
        self.step
    }

    /// The slot of `var`. One that has none yet gets one that stays a gap.
    pub(super) fn slot(&mut self, var: &Var) -> usize {
        let next = self.slots.len();
        *self.slots.entry(var.clone()).or_insert(next)
    }

    /// A variable that no wire can be called, with the sort and the unit or modes of `like`, and its slot.
    fn fresh(&mut self, like: &Var) -> (Var, usize) {
        let var = like.renamed(&format!("#{}", self.slots.len()));
        let slot = self.slot(&var);
        (var, slot)
    }

    /// Adds a memory, and gives its variable and its position, with which to [`connect`](Self::connect) it.
    pub(super) fn remember(&mut self, recall: Recall, like: &Var) -> (Var, usize) {
        let (var, slot) = self.fresh(like);
        self.memories.push(Memory { slot, source: None, recall });
        (var, self.memories.len() - 1)
    }

    /// Has the memory at `position` record `source`.
    pub(super) fn connect(&mut self, position: usize, source: &Var) {
        self.memories[position].source = Some(self.slot(source));
    }

    /// Adds a stream with the value of `tree`, which is static, and gives its variable.
    pub(super) fn compute(&mut self, tree: Expr, like: &Var) -> Var {
        let compiler = self.compiler();
        let rule = match tree.is_formula() {
            true => Rule::Truth(compiler.condition(&tree)),
            false => Rule::Number(compiler.number(&tree)),
        };
        let (var, slot) = self.fresh(like);
        self.computed.push(Computed { var: var.clone(), tree, slot, rule });
        var
    }

    pub(super) fn compiler(&self) -> Compiler<'_> {
        Compiler { slots: &self.slots, outputs: FxHashSet::default() }
    }

    /// Writes into `row` what the earlier steps leave to this one.
    #[inline]
    pub(in crate::tools::monitor) fn recall(&self, row: &mut Row) {
        for Memory { slot, recall, .. } in &self.memories {
            let reading = match recall {
                Recall::Delayed { steps, first, past } => {
                    past.front().filter(|_| past.len() == *steps).unwrap_or(first).clone()
                }
                Recall::Recently { steps, sightings } => Reading::of_truth(sightings.within(*steps, self.step)),
                Recall::During(steps) => steps.contains(&self.step).into(),
            };
            row.set(*slot, reading);
        }
    }

    /// Fills in the rest of `row`, which has its wires and what is [recalled](Self::recall).
    #[inline]
    pub(in crate::tools::monitor) fn evaluate(&self, row: &mut Row) {
        for Computed { slot, rule, .. } in &self.computed {
            let reading = match rule {
                Rule::Truth(formula) => Reading::of_truth(formula.holds(row)),
                Rule::Number(quantity) => quantity.reading(row),
            };
            row.set(*slot, reading);
        }
    }

    /// Ends the step whose values are in `row`.
    #[inline]
    pub(in crate::tools::monitor) fn advance(&mut self, row: &Row) {
        for Memory { source, recall, .. } in &mut self.memories {
            let Some(reading) = source.map(|slot| &row.cells[slot]) else { continue };
            match recall {
                Recall::Delayed { steps, past, .. } => {
                    if past.len() == *steps {
                        past.pop_front();
                    }
                    past.push_back(reading.clone());
                }
                Recall::Recently { sightings, .. } => {
                    sightings.record(self.step, if let Cell::Truth(truth) = reading.0 { Some(truth) } else { None });
                }
                Recall::During(_) => {}
            }
        }
        self.step += 1;
    }

    /// Goes back to before step 0.
    pub(in crate::tools::monitor) fn restart(&mut self) {
        self.step = 0;
        for memory in &mut self.memories {
            match &mut memory.recall {
                Recall::Delayed { past, .. } => past.clear(),
                Recall::Recently { sightings, .. } => *sightings = Sightings::default(),
                Recall::During(_) => {}
            }
        }
    }
}
