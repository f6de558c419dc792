//! Reading a contract over time, and finding which of its guarantees are early.

use std::collections::HashSet;
use std::fmt;

use pacti_core::Var;
use pacti_core::syntax::{Comparison, Expr, Node, Scope, Temporal, is_name};
use pacti_core::time::parse_over_time;

use super::rows;
use crate::claim::Ports;
use crate::format::Contract;
use crate::row::Row;

/// A contract that is well formed, under the label by which sums cite it.
pub(super) struct Party<'a> {
    pub(super) label: String,
    pub(super) ports: Ports<'a>,
    pub(super) defined: Vec<&'a str>,
    /// The equation of each definition.
    pub(super) definitions: Vec<Term<'a>>,
    pub(super) assumptions: Vec<Term<'a>>,
    /// The guarantees that are owed if the assumptions held at all earlier steps, and those that need the present too.
    pub(super) early: Vec<Term<'a>>,
    pub(super) late: Vec<Term<'a>>,
}

/// Something that holds at every step, under a label such as `p0.g1`.
pub(super) struct Term<'a> {
    pub(super) label: String,
    text: &'a str,
    pub(super) tree: Expr,
}

impl fmt::Display for Term<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, `{}`,", self.label, self.text)
    }
}

impl<'a> Term<'a> {
    /// Every name in `text` is a real number.
    pub(super) fn new(label: String, text: &'a str) -> Result<Self, String> {
        match parse_over_time(text, &Scope::open()) {
            Ok(tree) if rows::has_other_functions(&tree) => Err(format!(
                "{label}, `{text}`, has a function over time other than `prev`, `delay`, `at` and `initially`"
            )),
            Ok(tree) => Ok(Self { label, text, tree }),
            Err(cause) => Err(format!("{label}, `{text}`, cannot be read: {cause}")),
        }
    }

    /// The inequalities that it stands for at `step`. There are none before it is in force.
    pub(super) fn rows(&self, step: usize) -> Result<Vec<Row>, String> {
        if step < rows::start(&self.tree) { Ok(Vec::new()) } else { rows::of_formula(&self.tree, step) }
    }
}

impl<'a> Party<'a> {
    pub(super) fn new(label: String, contract: &'a Contract) -> Result<Self, String> {
        let ports = Ports::new(contract)?;
        let delayed: HashSet<&str> = contract.delayed.iter().flatten().map(String::as_str).collect();
        if let Some(wire) = delayed.iter().filter(|wire| !ports.outputs.contains(*wire)).min() {
            return Err(format!("`{wire}` is delayed, and is no output of `{}`", contract.name));
        }
        let written = contract.define.as_deref().unwrap_or_default();
        let defined: Vec<&str> = written.iter().map(|(name, _)| name.as_str()).collect();
        let own: HashSet<&str> = ports.inputs.iter().chain(&ports.outputs).chain(&defined).copied().collect();
        let read = |role: char, index: usize, text: &'a str| {
            let term = Term::new(format!("{label}.{role}{index}"), text)?;
            match term.tree.vars().into_iter().find(|var| !own.contains(var.name())) {
                Some(var) => Err(format!("{term} has `{var}`, which is not a name of `{}`", contract.name)),
                None => Ok(term),
            }
        };

        // The names whose present value is fixed by now; that follows no output; and that follows only delayed ports.
        let mut fixed: HashSet<&str> = ports.inputs.union(&ports.outputs).copied().collect();
        let mut outside: HashSet<&str> = ports.inputs.iter().copied().collect();
        let mut slow = delayed.clone();
        let mut definitions = Vec::new();
        for (index, (name, text)) in written.iter().enumerate() {
            let value = read('d', index, text)?;
            // With these rules a definition has exactly one value, so its equation rules no run out.
            if !is_name(name) || value.tree.is_formula() || rows::start(&value.tree) > 0 {
                return Err(format!("{value} must give a name a number at every step"));
            }
            if !reads_only(&value.tree, &fixed) {
                return Err(format!("{value} reads the present value of itself or of a later definition"));
            }
            for names in [&mut fixed, &mut outside, &mut slow] {
                if reads_only(&value.tree, names) {
                    names.insert(name);
                }
            }
            let name = Expr::from(Node::Var(Var::new(name)));
            let equation = Node::Compare(name.into(), Comparison::Equal, value.tree.into());
            definitions.push(Term { tree: equation.into(), ..value });
        }

        let conjuncts = |role: char, texts: &'a [String]| {
            let conjunct = |(index, text): (usize, &'a String)| match read(role, index, text)? {
                // Each conjunct has a first step of its own, and is early or not on its own.
                term if matches!(term.tree.node, Node::And(_)) => Err(format!("{term} is more than one conjunct")),
                term if !term.tree.is_formula() => Err(format!("{term} is not a condition")),
                term => Ok(term),
            };
            texts.iter().enumerate().map(conjunct).collect::<Result<Vec<_>, String>>()
        };
        let assumptions = conjuncts('a', &contract.assumptions)?;
        if let Some(term) = assumptions.iter().find(|term| !reads_only(&term.tree, &outside)) {
            return Err(format!("{term} is an assumption on the present value of an output"));
        }
        let is_early = |term: &Term| !delayed.is_empty() && reads_only(&term.tree, &slow);
        let (early, late) = conjuncts('g', &contract.guarantees)?.into_iter().partition(is_early);
        Ok(Self { label, ports, defined, definitions, assumptions, early, late })
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = &Term<'a>> + Clone {
        self.definitions.iter().chain(&self.assumptions).chain(&self.early).chain(&self.late)
    }
}

/// Whether each name whose value at the present step `tree` reads is one of `names`.
fn reads_only(tree: &Expr, names: &HashSet<&str>) -> bool {
    match &tree.node {
        Node::Var(var) => names.contains(var.name()),
        // A first value is taken at the present step.
        Node::Time(Temporal::Delay(_), operands) => operands[1..].iter().all(|first| reads_only(first, names)),
        _ => tree.operands().all(|operand| reads_only(operand, names)),
    }
}
