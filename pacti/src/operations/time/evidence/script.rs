//! What an induction speaks of: the contracts, the lemmas, and the order in which a step is likely to admit them.

use pacti_core::syntax::{Expr, Node, is_name};
use pacti_core::time::TimedContract;
use pacti_core::{Role, Undecided, Var};
use pacti_time::window::{self, Clock, Memories};
use pacti_time::{Proof, System};
use rustc_hash::FxHashMap;

/// Something that holds at every step. An `owner` is a position among the parts and then the specification.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Statement {
    Lemma(usize),
    Conjunct { owner: usize, role: Role, index: usize },
    Definition { owner: usize, index: usize },
}

/// One move within a step.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Turn {
    /// A part's assumptions are proved, and its guarantees become known. Or else the early guarantees of the
    /// specification are proved, and its assumptions become known.
    Admit(usize),
    Lemma(usize),
}

pub(super) struct Lemma {
    pub(super) tree: Expr,
    /// As the proof has it. None for one that says only that two memories of the same thing agree.
    pub(super) written: Option<Expr>,
}

pub(super) struct Script {
    /// The parts and then the specification, with no private name shared and no look-back without end.
    pub(super) contracts: Vec<TimedContract>,
    pub(super) memories: Memories,
    pub(super) lemmas: Vec<Lemma>,
    /// The step from which the lemmas are owed, and from which every step is like the next.
    pub(super) from: usize,
    /// How many steps the induction assumes.
    pub(super) depth: usize,
    /// The equation of each definition of each contract.
    equations: Vec<Vec<Expr>>,
}

impl Script {
    /// The script of `proof`, with those of its lemmas that are `wanted` and that the language can say.
    pub(super) fn new(
        system: &System,
        specification: &TimedContract,
        proof: &Proof,
        wanted: fn(&Expr) -> bool,
    ) -> Self {
        let apart = system.apart(Some(specification));
        let mut memories = Memories::new(&apart);
        let contracts: Vec<TimedContract> = apart.iter().map(|contract| memories.bounded(contract)).collect();

        // The search counts the steps of a long window in a variable whose name is none of the language's.
        let is_sayable = |tree: &Expr| tree.vars().iter().all(|var| is_name(var.name()));
        let kept = proof.invariant.iter().filter(|tree| is_sayable(tree) && wanted(tree));
        let recalled =
            kept.filter_map(|tree| Some(Lemma { tree: memories.recall(tree)?, written: Some(tree.clone()) }));
        let lemmas: Vec<Lemma> = agreements(&contracts, &memories).chain(recalled).collect();

        let trees = contracts.iter().flat_map(TimedContract::trees).chain(lemmas.iter().map(|lemma| &lemma.tree));
        let from = trees.map(|tree| window::settled(tree) as usize).fold(proof.from, usize::max);
        let equations = |contract: &TimedContract| contract.definitions().iter().map(window::equation).collect();
        let equations = contracts.iter().map(equations).collect();
        Self { contracts, memories, lemmas, from, depth: proof.depth, equations }
    }

    /// The position of the specification, which is also the number of parts.
    pub(super) fn specification(&self) -> usize {
        self.contracts.len() - 1
    }

    /// How many steps a statement looks back at most.
    pub(super) fn reach(&self) -> usize {
        self.statements().map(|statement| window::reach(self.tree(statement)) as usize).max().unwrap_or(0)
    }

    pub(super) fn tree(&self, statement: Statement) -> &Expr {
        match statement {
            Statement::Lemma(index) => &self.lemmas[index].tree,
            Statement::Conjunct { owner, role, index } => &self.contracts[owner].conjuncts(role)[index].tree,
            Statement::Definition { owner, index } => &self.equations[owner][index],
        }
    }

    /// What `statement` says at `step`, of variables that are stamped with their steps.
    pub(super) fn formula(&self, statement: Statement, step: usize) -> Result<Expr, Undecided> {
        let tree = self.tree(statement);
        match step < tree.start() as usize {
            true => Ok(Node::Bool(true).into()),
            false => Clock::FromStart.stamped(tree, step as i64),
        }
    }

    pub(super) fn conjuncts(&self, owner: usize, role: Role) -> impl Iterator<Item = Statement> + use<> {
        (0..self.contracts[owner].conjuncts(role).len()).map(move |index| Statement::Conjunct { owner, role, index })
    }

    /// The guarantees of a contract that are early, or else the others.
    pub(super) fn guarantees(&self, owner: usize, is_early: bool) -> Vec<Statement> {
        let each = self.conjuncts(owner, Role::Guarantee).zip(self.contracts[owner].conjuncts(Role::Guarantee));
        each.filter(|(_, conjunct)| conjunct.is_early == is_early).map(|(statement, _)| statement).collect()
    }

    pub(super) fn definitions(&self) -> impl Iterator<Item = Statement> {
        let owners = self.equations.iter().enumerate();
        owners.flat_map(|(owner, own)| (0..own.len()).map(move |index| Statement::Definition { owner, index }))
    }

    pub(super) fn statements(&self) -> impl Iterator<Item = Statement> {
        let of_contract = |owner| self.conjuncts(owner, Role::Assumption).chain(self.conjuncts(owner, Role::Guarantee));
        let conjuncts = (0..self.contracts.len()).flat_map(of_contract);
        self.definitions().chain(conjuncts).chain((0..self.lemmas.len()).map(Statement::Lemma))
    }

    /// Every turn, in the order to try them in. A lemma comes straight after the last part that it speaks of, so that
    /// the next part of a chain can lean on it and need not go back to the start.
    pub(super) fn turns(&self) -> Vec<Turn> {
        let mut ranked = Vec::new();
        let mut ranks: FxHashMap<&Var, usize> = FxHashMap::default();
        for (rank, owner) in [self.specification()].into_iter().chain(self.upstream_first()).enumerate() {
            let contract = &self.contracts[owner];
            let defined = contract.definitions().iter().map(|definition| &definition.var);
            ranks.extend(contract.outputs().iter().chain(defined).map(|var| (var, rank)));
            ranked.push((rank, Turn::Admit(owner)));
        }
        for (index, lemma) in self.lemmas.iter().enumerate() {
            let rank = lemma.tree.vars().into_iter().filter_map(|var| ranks.get(var).copied()).max();
            ranked.push((rank.unwrap_or(0), Turn::Lemma(index)));
        }
        ranked.sort_by_key(|&(rank, _)| rank);
        ranked.into_iter().map(|(_, turn)| turn).collect()
    }

    /// The parts, each after those whose reacting outputs it reads, as far as loops allow.
    fn upstream_first(&self) -> Vec<usize> {
        let parts = &self.contracts[..self.specification()];
        let mut drivers: FxHashMap<&Var, usize> = FxHashMap::default();
        for (position, part) in parts.iter().enumerate() {
            drivers.extend(part.outputs().iter().map(|wire| (wire, position)));
        }
        for wire in parts.iter().flat_map(TimedContract::delayed) {
            drivers.remove(wire);
        }
        let mut is_seen = vec![false; parts.len()];
        let mut order = Vec::with_capacity(parts.len());
        for root in 0..parts.len() {
            // The parts on the way from the root, each with the inputs that have yet to be followed.
            let mut path = Vec::new();
            if !std::mem::replace(&mut is_seen[root], true) {
                path.push((root, parts[root].inputs().iter()));
            }
            while let Some((position, inputs)) = path.last_mut() {
                match inputs.find_map(|wire| drivers.get(wire).copied().filter(|&driver| !is_seen[driver])) {
                    Some(driver) => {
                        is_seen[driver] = true;
                        path.push((driver, parts[driver].inputs().iter()));
                    }
                    None => {
                        order.push(*position);
                        path.pop();
                    }
                }
            }
        }
        order
    }
}

/// A lemma for each memory of a call that an earlier one remembers too. The search keeps only one for both.
fn agreements(contracts: &[TimedContract], memories: &Memories) -> impl Iterator<Item = Lemma> {
    contracts.iter().flat_map(TimedContract::definitions).filter_map(|definition| {
        let own = Expr::from(Node::Var(definition.var.clone()));
        let first = memories.recall(&memories.restore(&own)).filter(|first| !first.is_same(&own))?;
        Some(Lemma { tree: Node::Iff(own.into(), first.into()).into(), written: None })
    })
}
