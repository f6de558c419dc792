//! A contract whose constraints may look at earlier steps.

use std::any::Any;
use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::algebra::{Interface, Wiring};
use crate::cited_tree::CitedTree;
use crate::syntax::{Expr, Node, Temporal};
use crate::theory::Notation;
use crate::{Cited, InterfaceError, Operand, Portable, Role, Sort, Substitution, Var};

/// What the reader of a constraint knows of where it was written. It follows the constraint through merges and renamings.
pub type Tag = Arc<dyn Any + Send + Sync + RefUnwindSafe>;

/// A name for an expression, private to a contract.
#[derive(Debug, Clone)]
pub struct Definition {
    /// The name, with the sort that was given or inferred.
    pub var: Var,
    /// Its value at each step.
    pub tree: Expr,
    /// Whether the sort was given. One that is only inferred to be whole asks for no theory with integers.
    pub is_sort_given: bool,
}

impl Definition {
    /// Its expression as text, in its own unit or modes.
    pub fn write(&self, notation: Notation) -> String {
        self.tree.write(Some(&self.var), notation)
    }
}

/// A constraint as it was written.
#[derive(Clone)]
pub struct Constraint {
    /// What it says.
    pub tree: Expr,
    /// Where it came from.
    pub tag: Option<Tag>,
}

impl From<Expr> for Constraint {
    fn from(tree: Expr) -> Self {
        Self { tree, tag: None }
    }
}

/// A part of a constraint that `and` or a chain joins at the top level. Failures cite conjuncts by their positions.
#[derive(Clone)]
pub struct Conjunct {
    /// What it says.
    pub tree: Expr,
    /// The position of its constraint.
    pub constraint: usize,
    /// The first step at which it is in force.
    pub start: u32,
    /// Whether it is a guarantee that is owed even at the step at which an assumption first fails.
    pub is_early: bool,
    /// Where its constraint came from.
    pub tag: Option<Tag>,
}

/// What a component assumes at each step, and what it guarantees as long as that has held. It is cheap to clone.
#[derive(Clone)]
pub struct TimedContract(Arc<Lists>);

struct Lists {
    inputs: Vec<Var>,
    outputs: Vec<Var>,
    delayed: Vec<Var>,
    definitions: Vec<Definition>,
    conjuncts: [Vec<Conjunct>; 2],
}

/// Calls `visit` with each variable whose value at the present step `tree` reads.
pub fn present_vars<'e>(tree: &'e Expr, visit: &mut impl FnMut(&'e Var)) {
    match &tree.node {
        Node::Var(var) => visit(var),
        Node::Time(Temporal::Delay(_), operands) => operands[1..].iter().for_each(|first| present_vars(first, visit)),
        Node::Time(Temporal::Responds(1..), operands) => present_vars(&operands[1], visit),
        _ => tree.operands().for_each(|operand| present_vars(operand, visit)),
    }
}

/// Whether the form of `number` and the sorts of its variables show that it is always whole.
pub fn is_whole(number: &Expr) -> bool {
    crate::syntax::is_whole_given(number, &|var| var.sort() == Sort::Int)
}

/// `tree` with each variable that is `defined` replaced by its value.
pub fn written_out(tree: &Expr, defined: &FxHashMap<&Var, Expr>) -> Expr {
    match &tree.node {
        Node::Var(var) => defined.get(var).unwrap_or(tree).clone(),
        _ => tree.map_operands(|operand| written_out(operand, defined)),
    }
}

fn split(tree: Expr, conjuncts: &mut Vec<Expr>) {
    match tree.node {
        Node::And(operands) => operands.into_iter().for_each(|operand| split(operand, conjuncts)),
        _ => conjuncts.push(tree),
    }
}

/// Those of `definitions` that read, at the present step and perhaps through others, a port that `is_marked`.
pub(super) fn reading(definitions: &[Definition], is_marked: impl Fn(&Var) -> bool) -> FxHashSet<&Var> {
    let defined: FxHashSet<&Var> = definitions.iter().map(|definition| &definition.var).collect();
    let mut marked = FxHashSet::default();
    for definition in definitions {
        let mut reads = false;
        present_vars(&definition.tree, &mut |var| {
            reads |= if defined.contains(var) { marked.contains(var) } else { is_marked(var) };
        });
        if reads {
            marked.insert(&definition.var);
        }
    }
    marked
}

impl TimedContract {
    /// The contract with these constraints, which must mention only its ports and definitions. Each definition must
    /// come after those whose present value it reads.
    pub fn new(
        [inputs, outputs]: [Vec<Var>; 2],
        delayed: Vec<Var>,
        definitions: Vec<Definition>,
        constraints: [Vec<Constraint>; 2],
    ) -> Self {
        let mut conjuncts = constraints.map(|constraints| {
            let mut conjuncts = Vec::with_capacity(constraints.len());
            for (constraint, Constraint { tree, tag }) in constraints.into_iter().enumerate() {
                let mut trees = Vec::new();
                split(tree, &mut trees);
                let conjunct =
                    |tree: Expr| Conjunct { start: tree.start(), tree, constraint, is_early: false, tag: tag.clone() };
                conjuncts.extend(trees.into_iter().map(conjunct));
            }
            conjuncts
        });
        if !delayed.is_empty() {
            let delayed: FxHashSet<&Var> = delayed.iter().collect();
            let reacting: FxHashSet<&Var> =
                inputs.iter().chain(&outputs).filter(|port| !delayed.contains(port)).collect();
            let reacting_definitions = reading(&definitions, |port| reacting.contains(port));
            for guarantee in &mut conjuncts[Role::Guarantee as usize] {
                let mut reacts = false;
                present_vars(&guarantee.tree, &mut |var| {
                    reacts |= reacting.contains(var) || reacting_definitions.contains(var);
                });
                guarantee.is_early = !reacts;
            }
        }
        Self(Arc::new(Lists { inputs, outputs, delayed, definitions, conjuncts }))
    }

    /// A static contract, read as one that holds at each step. `tag` gives the origin of each of its terms.
    pub fn of_static(contract: &Portable, tag: impl Fn(Role, usize) -> Option<Tag>) -> Self {
        let constraints = [Role::Assumption, Role::Guarantee].map(|role| {
            let trees = contract.trees(role).iter().enumerate();
            trees.map(|(index, tree)| Constraint { tree: tree.clone(), tag: tag(role, index) }).collect()
        });
        Self::new(contract.ports(), Vec::new(), Vec::new(), constraints)
    }

    /// The variables that the environment sets.
    pub fn inputs(&self) -> &[Var] {
        &self.0.inputs
    }

    /// The variables that the component sets.
    pub fn outputs(&self) -> &[Var] {
        &self.0.outputs
    }

    /// The inputs, then the outputs.
    pub fn ports(&self) -> impl Iterator<Item = &Var> + Clone {
        self.inputs().iter().chain(self.outputs())
    }

    /// The outputs that do not react within a step.
    pub fn delayed(&self) -> &[Var] {
        &self.0.delayed
    }

    /// The definitions, each after those whose present value it reads.
    pub fn definitions(&self) -> &[Definition] {
        &self.0.definitions
    }

    /// The conjuncts of the assumptions or of the guarantees.
    pub fn conjuncts(&self, role: Role) -> &[Conjunct] {
        &self.0.conjuncts[role as usize]
    }

    /// The assumptions or the guarantees, with their conjuncts joined again.
    pub fn constraints(&self, role: Role) -> Vec<Constraint> {
        let joined = |conjuncts: &[Conjunct]| {
            let tree = match conjuncts {
                [only] => only.tree.clone(),
                _ => Node::And(conjuncts.iter().map(|conjunct| conjunct.tree.clone()).collect()).into(),
            };
            Constraint { tree, tag: conjuncts[0].tag.clone() }
        };
        self.conjuncts(role).chunk_by(|one, other| one.constraint == other.constraint).map(joined).collect()
    }

    /// The tree of each definition and each conjunct.
    pub fn trees(&self) -> impl Iterator<Item = &Expr> + Clone {
        let conjuncts = self.0.conjuncts.iter().flatten().map(|conjunct| &conjunct.tree);
        self.definitions().iter().map(|definition| &definition.tree).chain(conjuncts)
    }

    /// Whether any of it reads an earlier step, or depends on which step this is.
    pub fn looks_back(&self) -> bool {
        fn has_time(tree: &Expr) -> bool {
            matches!(tree.node, Node::Time(..)) || tree.operands().any(has_time)
        }
        self.trees().any(has_time)
    }

    /// The ports and definitions whose sort a file must state, since they are not real and it cannot be left to inference.
    pub fn stated_sorts(&self) -> impl Iterator<Item = &Var> {
        // A Boolean definition could be inferred, but other programs that read the file need not do that.
        let is_stated = |definition: &&Definition| definition.is_sort_given || definition.var.sort() == Sort::Bool;
        let defined = self.definitions().iter().filter(is_stated).map(|definition| &definition.var);
        self.ports().chain(defined).filter(|var| var.sort() != Sort::Real)
    }

    /// The assumptions or the guarantees, as lines of text.
    pub fn write(&self, role: Role, notation: Notation) -> Vec<String> {
        self.constraints(role).iter().map(|constraint| self.text(&constraint.tree, None, notation)).collect()
    }

    fn text(&self, tree: &Expr, like: Option<&Var>, notation: Notation) -> String {
        let names = || self.ports().chain(self.definitions().iter().map(|definition| &definition.var));
        tree.write_among(like, notation, &|name| names().any(|var| var.name() == name))
    }

    /// Cites the conjunct at `index`, as a failure would if the contract were `operand`.
    pub fn cite(&self, operand: Operand, role: Role, index: usize) -> Cited {
        let tree = &self.conjuncts(role)[index].tree;
        let text = self.text(tree, None, Notation::Readable);
        let exact = (text.contains('≈') || !tree.is_plain()).then(|| tree.to_text());
        let margin_in = tree.margin_unit();
        Cited { operand, role, index, text, exact, excess_in: margin_in.clone(), margin_in, tree: CitedTree::none() }
    }

    /// The ports that `tree` reads through any definitions, at the present step alone or at any.
    pub fn ports_read<'a>(&'a self, tree: &'a Expr, present_only: bool) -> Vec<&'a Var> {
        let defined: FxHashMap<&Var, &Expr> =
            self.definitions().iter().map(|definition| (&definition.var, &definition.tree)).collect();
        let mut seen = FxHashSet::default();
        let mut ports = Vec::new();
        let mut pending = vec![tree];
        while let Some(tree) = pending.pop() {
            let mut vars = Vec::new();
            if present_only {
                present_vars(tree, &mut |var| vars.push(var))
            } else {
                vars = tree.vars()
            }
            for var in vars.into_iter().filter(|var| seen.insert(*var)) {
                match defined.get(var) {
                    Some(definition) => pending.push(definition),
                    None => ports.push(var),
                }
            }
        }
        ports
    }

    /// This with each port on the wire that `wire` gives. Two inputs may become one, and an input may be joined to an
    /// output. A definition gets another name if a wire takes its own.
    pub fn wired(&self, wire: &dyn Fn(&Var) -> Var) -> Self {
        let outputs: Vec<Var> = self.outputs().iter().map(wire).collect();
        let mut taken: FxHashSet<Var> = outputs.iter().cloned().collect();
        let inputs: Vec<Var> = self.inputs().iter().map(wire).filter(|input| taken.insert(input.clone())).collect();
        let private = self.private_names(&mut taken);
        let new_name = |var: &Var| private.get(var).cloned().unwrap_or_else(|| wire(var));
        self.renamed([inputs, outputs], &new_name)
    }

    /// For each definition a name that is not `taken`, and its own where that is free. They are added to `taken`.
    pub(super) fn private_names(&self, taken: &mut FxHashSet<Var>) -> FxHashMap<&Var, Var> {
        let vars = self.definitions().iter().map(|definition| &definition.var);
        let (free, clashing): (Vec<&Var>, Vec<&Var>) = vars.partition(|var| taken.insert((*var).clone()));
        let mut names: FxHashMap<&Var, Var> = free.into_iter().map(|var| (var, var.clone())).collect();
        for var in clashing {
            // The number goes before an index, as in `x_2[1]`.
            let (stem, index) = var.name().split_at(var.name().find('[').unwrap_or(var.name().len()));
            let numbered = (2..).map(|number| var.renamed(&format!("{stem}_{number}{index}")));
            names.extend(numbered.into_iter().find(|name| taken.insert(name.clone())).map(|name| (var, name)));
        }
        names
    }

    /// This with every name replaced, those of definitions too, on the given ports.
    pub fn renamed(&self, [inputs, outputs]: [Vec<Var>; 2], new_name: &dyn Fn(&Var) -> Var) -> Self {
        let definition =
            |old: &Definition| Definition { var: new_name(&old.var), tree: old.tree.rename(new_name), ..*old };
        let conjunct = |old: &Conjunct| Conjunct { tree: old.tree.rename(new_name), tag: old.tag.clone(), ..*old };
        Self(Arc::new(Lists {
            inputs,
            outputs,
            delayed: self.delayed().iter().map(new_name).collect(),
            definitions: self.definitions().iter().map(definition).collect(),
            conjuncts: self.0.conjuncts.each_ref().map(|conjuncts| conjuncts.iter().map(conjunct).collect()),
        }))
    }

    /// This with each port in the unit of the variable that `like` gives for it, as a static contract is
    /// [converted](crate::Contract::converted). A definition keeps its unit and its values.
    pub fn converted(&self, like: &dyn Fn(&Var) -> Option<Var>) -> Result<Self, InterfaceError> {
        let Some(substitution) = Substitution::of(self.inputs(), self.outputs(), like)? else {
            return Ok(self.clone());
        };
        let definition = |old: &Definition| Definition { tree: substitution.tree(&old.tree), ..old.clone() };
        let conjunct = |old: &Conjunct| Conjunct { tree: substitution.tree(&old.tree), tag: old.tag.clone(), ..*old };
        Ok(Self(Arc::new(Lists {
            inputs: substitution.vars(self.inputs()),
            outputs: substitution.vars(self.outputs()),
            delayed: substitution.vars(self.delayed()),
            definitions: self.definitions().iter().map(definition).collect(),
            conjuncts: self.0.conjuncts.each_ref().map(|conjuncts| conjuncts.iter().map(conjunct).collect()),
        })))
    }

    /// This with the tag that `new_tag` gives each conjunct.
    pub fn retagged(&self, new_tag: impl Fn(Role, usize, &Conjunct) -> Option<Tag>) -> Self {
        let conjuncts = [Role::Assumption, Role::Guarantee].map(|role| {
            let each = self.conjuncts(role).iter().enumerate();
            each.map(|(index, old)| Conjunct { tag: new_tag(role, index, old), ..old.clone() }).collect()
        });
        let Lists { inputs, outputs, delayed, definitions, .. } = &*self.0;
        Self(Arc::new(Lists {
            inputs: inputs.clone(),
            outputs: outputs.clone(),
            delayed: delayed.clone(),
            definitions: definitions.clone(),
            conjuncts,
        }))
    }

    /// Checks that `parts` can be wired by name, and that `specification`, if there is one, fits them.
    pub fn check_wiring(parts: &[Self], specification: Option<&Self>) -> Result<(), InterfaceError> {
        let wiring = Wiring::new(parts)?;
        specification.map_or(Ok(()), |specification| wiring.can_refine(specification))
    }
}

impl Interface for TimedContract {
    fn inputs(&self) -> &[Var] {
        self.inputs()
    }

    fn outputs(&self) -> &[Var] {
        self.outputs()
    }
}

/// For a person, laid out as a static contract is; `{:#}` is exact.
impl fmt::Display for TimedContract {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let notation = if f.alternate() { Notation::Exact } else { Notation::Readable };
        let lines = |lines: Vec<String>| if lines.is_empty() { "true".to_owned() } else { lines.join("\n           ") };
        writeln!(f, "inputs     {}", crate::shown::ports(self.inputs()))?;
        writeln!(f, "outputs    {}", crate::shown::ports(self.outputs()))?;
        if !self.delayed().is_empty() {
            writeln!(f, "delayed    {}", self.delayed().iter().map(Var::name).collect::<Vec<_>>().join(", "))?;
        }
        if !self.definitions().is_empty() {
            let line =
                |Definition { var, tree, .. }: &Definition| format!("{var} = {}", self.text(tree, Some(var), notation));
            writeln!(f, "define     {}", lines(self.definitions().iter().map(line).collect()))?;
        }
        writeln!(f, "assume     {}", lines(self.write(Role::Assumption, notation)))?;
        write!(f, "guarantee  {}", lines(self.write(Role::Guarantee, notation)))
    }
}

impl fmt::Debug for TimedContract {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "TimedContract {{\n{self:#}\n}}")
    }
}
