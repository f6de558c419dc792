//! The conditions under which a guarantee asks for anything. A log in which one never holds has not tested the rest.

use pacti_core::syntax::{Comparison, Expr, Node, Temporal};

use super::lower::{Lean, Lowering, choices, due_and_done, not, taken};
use crate::tools::monitor::formula::Formula;

/// The most premises that are followed in one guarantee.
const MOST: usize = 32;

/// A condition under which a guarantee, or a part of it, binds.
pub(in crate::tools::monitor) struct Premise {
    /// The position of its guarantee among the checks, and of that one's unit.
    pub(super) check: usize,
    pub(super) unit: usize,
    /// As it was written. None stands for the guarantee as a whole, which binds if it is in force and owed.
    pub(super) text: Option<String>,
    /// The position, among all premises, of the one that it is nested in.
    pub(super) outer: Option<usize>,
    pub(super) formula: Formula,
}

/// Finds the premises of one guarantee.
pub(super) struct Finder<'a, 'l> {
    lowering: &'a mut Lowering<'l>,
    /// How a premise leans: one that is in doubt binds nothing.
    lean: Lean,
    premises: &'a mut Vec<Premise>,
    /// The position of the guarantee's own.
    root: usize,
}

impl<'a, 'l> Finder<'a, 'l> {
    /// Adds those of `guarantee`, which is the `check` of `unit`, to `premises`.
    pub(super) fn add(
        guarantee: &Expr,
        [unit, check]: [usize; 2],
        lean: Lean,
        lowering: &'a mut Lowering<'l>,
        premises: &'a mut Vec<Premise>,
    ) {
        let root = premises.len();
        premises.push(Premise { check, unit, text: None, outer: None, formula: Formula::All(Vec::new()) });
        Self { lowering, lean, premises, root }.search(guarantee, root);
    }

    /// Finds those in `tree`, which must hold wherever the premise at `outer` does.
    fn search(&mut self, tree: &Expr, outer: usize) {
        if self.premises.len() - self.root > MOST {
            return;
        }
        // An equation of modes has an implication for each mode. Nobody wrote those, so only its `if`s are premises,
        // and they are looked for in one of them.
        if let Some(([left, right], position)) = tree.as_same_mode() {
            if position.is_zero() {
                self.search(&Expr::compare(left.clone(), Comparison::Equal, right.clone()), outer);
            }
            return;
        }
        match &tree.node {
            Node::And(parts) => parts.iter().for_each(|part| self.search(part, outer)),
            Node::Implies(premise, conclusion) => self.under(premise, conclusion, outer),
            Node::If(operands) => self.branches(&operands[0], [&operands[1], &operands[2]], outer),
            // `alarm = held(hot, 2)` is met by a log in which nothing ever happens.
            Node::Iff(_, condition) => {
                let nothing = Node::Bool(true).into();
                self.branches(condition, [&nothing, &nothing], outer);
            }
            Node::Compare(..) => {
                if let Some(choice) = choices(tree).first() {
                    self.branches(&choice[0], [&taken(tree, choice, 1), &taken(tree, choice, 2)], outer);
                }
            }
            Node::Time(Temporal::At(step), operands) => {
                let has_come = self.lowering.during((*step).into()..u64::from(*step) + 1);
                let premise = self.push(format!("at({step}, …)"), &has_come, outer);
                self.search(&operands[0], premise);
            }
            Node::Time(Temporal::Responds(steps), operands) => {
                // A trigger whose deadline is after the end of the log has tested nothing.
                let [due, _] = due_and_done(&operands[0], &operands[1], *steps);
                let due = self.lowering.lower(&due, self.lean);
                self.push(operands[0].to_readable(), &due, outer);
            }
            _ => {}
        }
    }

    fn branches(&mut self, condition: &Expr, [then, otherwise]: [&Expr; 2], outer: usize) {
        self.under(condition, then, outer);
        let opposite = if let Node::Not(inner) = &condition.node { (**inner).clone() } else { not(condition.clone()) };
        self.under(&opposite, otherwise, outer);
    }

    fn under(&mut self, premise: &Expr, conclusion: &Expr, outer: usize) {
        let lowered = self.lowering.lower(premise, self.lean);
        let position = self.push(premise.to_readable(), &lowered, outer);
        self.search(conclusion, position);
    }

    fn push(&mut self, text: String, lowered: &Expr, outer: usize) -> usize {
        let Premise { check, unit, formula: context, .. } = &self.premises[outer];
        let formula = Formula::All(vec![context.clone(), self.lowering.streams.compiler().condition(lowered)]);
        self.premises.push(Premise { check: *check, unit: *unit, text: Some(text), outer: Some(outer), formula });
        self.premises.len() - 1
    }
}
