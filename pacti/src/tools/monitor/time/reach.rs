//! How many steps a tree looks back.

use pacti_core::Var;
use pacti_core::syntax::{Expr, Node, Temporal};
use pacti_core::time::TimedContract;
use rustc_hash::FxHashMap;

/// The reach of a tree that may depend on every earlier step.
pub(super) const ENDLESS: u64 = u64::MAX;

/// The reach of each definition of one contract.
pub(super) struct Reaches<'a>(FxHashMap<&'a Var, u64>);

impl<'a> Reaches<'a> {
    pub(super) fn new(contract: &'a TimedContract) -> Self {
        let definitions = contract.definitions();
        let positions: FxHashMap<&Var, usize> = definitions.iter().map(|definition| &definition.var).zip(0..).collect();
        let mut users = vec![Vec::new(); definitions.len()];
        let mut awaited = vec![0_usize; definitions.len()];
        for (user, definition) in definitions.iter().enumerate() {
            for &used in definition.tree.vars().into_iter().filter_map(|var| positions.get(var)) {
                users[used].push(user);
                awaited[user] += 1;
            }
        }
        // A definition is measured after all that it uses. One that is never reached rests on a circle, and is endless.
        let mut reaches = Self(positions.keys().map(|&var| (var, ENDLESS)).collect());
        let mut ready: Vec<usize> = (0..definitions.len()).filter(|&position| awaited[position] == 0).collect();
        // A clock is a circle too, but no row can disturb it.
        let is_clock = |&position: &usize| {
            awaited[position] > 0 && contract.ports_read(&definitions[position].tree, false).is_empty()
        };
        let clocks: Vec<usize> = (0..definitions.len()).filter(is_clock).collect();
        for &clock in &clocks {
            reaches.0.insert(&definitions[clock].var, 0);
            awaited[clock] = 0;
        }
        ready.extend(clocks);
        while let Some(position) = ready.pop() {
            let reach = reaches.0[&definitions[position].var].min(reaches.of(&definitions[position].tree));
            reaches.0.insert(&definitions[position].var, reach);
            for &user in &users[position] {
                if awaited[user] == 1 {
                    ready.push(user);
                }
                awaited[user] = awaited[user].saturating_sub(1);
            }
        }
        reaches
    }

    /// How many steps before the present the earliest is on which `tree` depends.
    pub(super) fn of(&self, tree: &Expr) -> u64 {
        let furthest = || tree.operands().map(|operand| self.of(operand)).max().unwrap_or(0);
        match &tree.node {
            Node::Var(var) => self.0.get(var).copied().unwrap_or(0),
            Node::Time(Temporal::Delay(steps), operands) => {
                let first = operands.get(1).map_or(0, |first| self.of(first));
                self.of(&operands[0]).saturating_add((*steps).into()).max(first)
            }
            Node::Time(function, _) => window(*function).map_or(ENDLESS, |steps| furthest().saturating_add(steps)),
            _ => furthest(),
        }
    }
}

/// How far `function` itself looks back. None if there is no end to that.
fn window(function: Temporal) -> Option<u64> {
    match function {
        Temporal::At(_) => Some(0),
        Temporal::Rose | Temporal::Fell => Some(1),
        Temporal::Delay(steps) | Temporal::Held(steps) | Temporal::Responds(steps) | Temporal::Once(Some(steps)) => {
            Some(steps.into())
        }
        Temporal::Once(None) | Temporal::Historically | Temporal::Since => None,
    }
}

/// The step by which every window of `contract` has filled, and every `at` has come.
pub(super) fn span(contract: &TimedContract) -> u64 {
    fn span_of(tree: &Expr, defined: &FxHashMap<&Var, u64>) -> u64 {
        let inner = tree.operands().map(|operand| span_of(operand, defined)).max().unwrap_or(0);
        match &tree.node {
            Node::Var(var) => defined.get(var).copied().unwrap_or(0),
            Node::Time(Temporal::At(step), _) => inner.max((*step).into()),
            Node::Time(function, _) => inner + window(*function).unwrap_or(1),
            _ => inner,
        }
    }
    let mut defined = FxHashMap::default();
    for definition in contract.definitions() {
        defined.insert(&definition.var, span_of(&definition.tree, &defined));
    }
    contract.trees().map(|tree| span_of(tree, &defined)).max().unwrap_or(0)
}
