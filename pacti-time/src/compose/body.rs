//! Conjuncts with the definitions that they read, and the exact ways to shorten them.

use pacti_core::Var;
use pacti_core::syntax::{Comparison, Expr};
use pacti_core::time::Definition;
use pacti_core::{Budget, Undecided};
use rustc_hash::{FxHashMap, FxHashSet};

use super::stream::{Row, Steps, Stream};
use crate::window::equation;

/// One side of a contract in the making.
#[derive(Clone, Default)]
pub(super) struct Body {
    /// Each comes after those whose present value it reads.
    pub(super) definitions: Vec<Definition>,
    pub(super) conjuncts: Vec<Expr>,
}

/// A conjunct, or the equation of a definition, during substitution.
struct Line {
    tree: Expr,
    /// None if it is not linear.
    rows: Option<Vec<Row>>,
    /// The variables of one that is not linear.
    vars: FxHashSet<Var>,
    is_changed: bool,
}

impl Line {
    fn new(tree: Expr) -> Self {
        let rows = Row::all_of(&tree);
        let vars = if rows.is_none() { tree.vars().into_iter().cloned().collect() } else { FxHashSet::default() };
        Self { tree, rows, vars, is_changed: false }
    }

    /// The stream that the equation of a linear definition makes zero.
    fn zero(&self) -> Option<&Stream> {
        Some(&self.rows.as_ref()?.first()?.stream)
    }

    /// Whether it would say the same with `var` [eliminated](Stream::eliminate).
    fn can_lose(&self, var: &Var, is_recursive: bool) -> bool {
        let survives_filter = |row: &Row| row.comparison == Comparison::Equal && row.steps == Steps::From(0);
        let allows = |row: &Row| !is_recursive || survives_filter(row) || row.stream.taps_of(var).next().is_none();
        !self.vars.contains(var) && self.rows.iter().flatten().all(allows)
    }

    fn lose(&mut self, var: &Var, zero: &Stream) {
        for row in self.rows.iter_mut().flatten().filter(|row| row.stream.taps_of(var).next().is_some()) {
            row.stream = row.stream.eliminate(var, zero);
            self.is_changed = true;
        }
    }
}

impl Body {
    /// The variables of the definitions and of the conjuncts, some of them more than once.
    pub(super) fn vars(&self) -> impl Iterator<Item = &Var> {
        self.definitions.iter().map(|definition| &definition.tree).chain(&self.conjuncts).flat_map(Expr::vars)
    }

    /// `conjuncts`, with those of `definitions` that they read, directly or not.
    pub(super) fn reading<'a>(conjuncts: Vec<Expr>, definitions: impl Iterator<Item = &'a Definition> + Clone) -> Self {
        let mut unread: FxHashMap<&Var, &Expr> = definitions.clone().map(|one| (&one.var, &one.tree)).collect();
        let mut pending: Vec<&Expr> = conjuncts.iter().collect();
        while let Some(tree) = pending.pop() {
            pending.extend(tree.vars().into_iter().filter_map(|var| unread.remove(var)));
        }
        let definitions = definitions.filter(|definition| !unread.contains_key(&definition.var)).cloned().collect();
        Self { definitions, conjuncts }
    }

    /// The same with each linear definition put into the lines that read it, where those are linear too. One that
    /// reads its own past can be put only into equations, and gives them a higher order.
    pub(super) fn substituted(self, subjects: &[Var], budget: &Budget) -> Result<Self, Undecided> {
        let mut equations: Vec<Option<Line>> = self.definitions.iter().map(equation).map(Line::new).map(Some).collect();
        let mut lines: Vec<Line> = self.conjuncts.into_iter().map(Line::new).collect();
        for (position, Definition { var, .. }) in self.definitions.iter().enumerate() {
            budget.check()?;
            let own = equations[position].take();
            let zero = own.as_ref().and_then(Line::zero).filter(|zero| {
                let is_recursive = zero.taps_of(var).count() > 1;
                equations.iter().flatten().chain(&lines).all(|line| line.can_lose(var, is_recursive))
            });
            match zero {
                Some(zero) => equations.iter_mut().flatten().chain(&mut lines).for_each(|line| line.lose(var, zero)),
                None => equations[position] = own,
            }
        }

        let mut definitions = Vec::new();
        for (definition, line) in self.definitions.into_iter().zip(equations) {
            let Some(line) = line else { continue };
            let changed = line.zero().filter(|_| line.is_changed).map(|zero| zero.solved_for(&definition.var));
            definitions.push(Definition { tree: changed.unwrap_or(definition.tree), ..definition });
        }
        let conjuncts = lines.into_iter().flat_map(|line| match line.rows {
            Some(rows) if line.is_changed => rows.iter().flat_map(|row| row.conjuncts(subjects)).collect(),
            _ => vec![line.tree],
        });
        Ok(Self::reading(conjuncts.collect(), definitions.iter()))
    }

    /// Takes in the definitions of `other`, and gives its conjuncts. A definition that both have is shared. One whose
    /// name is that of another, or of one of `ports`, gets a number.
    pub(super) fn adopt(&mut self, other: Self, ports: &FxHashSet<Var>) -> Vec<Expr> {
        let own: FxHashMap<Var, Expr> =
            self.definitions.iter().map(|one| (one.var.clone(), one.tree.clone())).collect();
        let mut names: FxHashMap<Var, Var> = FxHashMap::default();
        let mut taken: FxHashSet<Var> = other.definitions.iter().map(|definition| definition.var.clone()).collect();
        loop {
            let clashes = |Definition { var, tree, .. }: &&Definition| {
                let differs = |own: &Expr| !own.is_same(tree) || tree.vars().iter().any(|var| names.contains_key(var));
                !names.contains_key(var) && (ports.contains(var) || own.get(var).is_some_and(differs))
            };
            let Some(Definition { var, .. }) = other.definitions.iter().find(clashes) else { break };
            // The number goes before an index or a prime, as in `x_2[1]`.
            let (stem, tail) = var.name().split_at(var.name().find(['[', '\'']).unwrap_or(var.name().len()));
            let mut numbered = (2..).map(|number| var.renamed(&format!("{stem}_{number}{tail}")));
            let name =
                numbered.find(|name| !ports.contains(name) && !own.contains_key(name) && taken.insert(name.clone()));
            names.extend(name.map(|name| (var.clone(), name)));
        }
        let new_name = |var: &Var| names.get(var).unwrap_or(var).clone();
        for Definition { var, tree, is_sort_given } in other.definitions {
            let var = new_name(&var);
            if !own.contains_key(&var) {
                self.definitions.push(Definition { var, tree: tree.rename(&new_name), is_sort_given });
            }
        }
        other.conjuncts.iter().map(|conjunct| conjunct.rename(&new_name)).collect()
    }
}
