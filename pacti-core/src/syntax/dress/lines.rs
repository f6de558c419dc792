//! A theory's terms as dressed text. The theory lays them out, and its bare lines are read again as trees.

use super::modes::{Test, gather, gathered};
use super::{MarginUnit, connected, formula};
use crate::syntax::print::print;
use crate::syntax::{Expr, Node, Reading, Scope, parse_any};
use crate::theory::Notation;
use crate::{Term, Theory, Var};

/// Follows a line that passes a limit of the parser, so that its numbers are not taken for more than they are.
const UNDRESSED: &str = " (in the variables' own units)";

/// Some terms as bare trees, a line each.
pub(crate) struct Lines<'a> {
    /// Each tree, or the text of a line that could not be read.
    trees: Vec<Result<Expr, String>>,
    scope: Scope<'a>,
}

impl<'a> Lines<'a> {
    /// The lines that `T` writes in `notation`. Their variables have the units and modes of `vars`.
    pub(crate) fn of<T: Theory>(
        terms: &[T::Term],
        subjects: &[Var],
        vars: impl IntoIterator<Item = &'a Var>,
        notation: Notation,
    ) -> Self {
        if notation == Notation::Exact {
            return Self::read(T::write(terms, subjects, notation), vars);
        }
        // A number is cut only once it is in its unit, since 273.15 less than six digits may be no digits at all.
        let mut lines = Self::read(T::write(terms, subjects, Notation::Uncut), vars);
        if lines.trees.iter().all(Result::is_ok) {
            lines.trees = gather(Node::And, lines.trees.iter().flatten()).into_iter().map(Ok).collect();
        }
        lines
    }

    fn read(lines: Vec<String>, vars: impl IntoIterator<Item = &'a Var>) -> Self {
        let mut scope = Scope::bare(vars);
        // This reading keeps `on = (x <= 1)` as it is written.
        scope.reading = Reading::OverTime;
        let read = |line: String| parse_any(&line, &scope).map(|tree| with_modes_as_premises(&tree)).map_err(|_| line);
        Self { trees: lines.into_iter().map(read).collect(), scope }
    }

    pub(crate) fn write(&self, notation: Notation) -> Vec<String> {
        let write = |line: &Result<Expr, String>| match line {
            Ok(tree) => print(&formula(tree), notation, &|name| self.scope.get(name).is_some()),
            Err(bare) => format!("{bare}{UNDRESSED}"),
        };
        self.trees.iter().map(write).collect()
    }

    /// What the margin of these lines is in. It is the distance to any comparison in them.
    pub(crate) fn margin(&self) -> MarginUnit {
        MarginUnit::shared_by(self.trees.iter().flatten()).unwrap_or(MarginUnit::Nothing)
    }

    /// What the amount is in by which these lines fail. An implication fails by as much as its conclusion does.
    pub(crate) fn excess(&self) -> MarginUnit {
        let conclusions = self.trees.iter().flatten().map(|tree| match &tree.node {
            Node::Implies(_, conclusion) => conclusion,
            _ => tree,
        });
        MarginUnit::shared_by(conclusions).unwrap_or_else(|| self.margin())
    }
}

/// What the margins of `terms` are in; none if they compare no numbers.
pub(crate) fn margin_unit_of_terms<T: Theory>(terms: &[T::Term], subjects: &[Var]) -> Option<MarginUnit> {
    let lines = Lines::of::<T>(terms, subjects, terms.iter().flat_map(Term::vars), Notation::Readable);
    MarginUnit::shared_by(lines.trees.iter().flatten())
}

/// As [`Theory::write`], with units and the names of modes.
pub fn write_terms<T: Theory>(terms: &[T::Term], subjects: &[Var], notation: Notation) -> Vec<String> {
    let vars = || terms.iter().flat_map(Term::vars);
    if vars().all(Var::is_plain) {
        return T::write(terms, subjects, notation);
    }
    Lines::of::<T>(terms, subjects, vars(), notation).write(notation)
}

/// As a term's `Display`, with units and the names of modes.
pub fn dress_term(term: &impl Term) -> String {
    if term.vars().all(Var::is_plain) {
        return term.to_string();
    }
    Lines::read(vec![term.to_string()], term.vars()).write(Notation::Exact).concat()
}

/// `line` with `mode != run or p` as `mode = run => p`. A theory knows a mode only as a number, and so does not.
fn with_modes_as_premises(line: &Expr) -> Expr {
    let (premise, conclusion) = match &line.node {
        Node::Implies(premise, conclusion) => (Some(&**premise), &**conclusion),
        _ => (None, line),
    };
    if !matches!(conclusion.node, Node::Or(_)) || Test::of(conclusion).is_some() {
        return line.clone();
    }
    let (mut tests, mut cases): (Vec<_>, Vec<_>) =
        gathered(conclusion).into_iter().partition(|case| Test::of(case).is_some());
    if cases.is_empty() {
        // Among modes alone, the test that allows the fewest is what the others lead to.
        let breadth = |position: &usize| Test::of(&tests[*position]).map(|test| test.allowed_count());
        let narrowest = (0..tests.len()).rev().min_by_key(breadth);
        cases.extend(narrowest.map(|position| tests.remove(position)));
    }
    if tests.is_empty() {
        return line.clone();
    }
    let negated = tests.into_iter().map(|test| Expr::from(Node::Not(Box::new(test))));
    let premises = connected(Node::And, negated.chain(premise.cloned()).collect());
    Node::Implies(Box::new(premises), Box::new(connected(Node::Or, cases))).into()
}
