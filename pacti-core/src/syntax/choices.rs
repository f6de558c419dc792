//! `if` and defined names in a static constraint. Both are written out here, so that no theory has to know them.

use super::build::{Builder, and, implies, not, or, size};
use super::{Comparison, Expr, MAX_COPIES, MAX_NESTING, Node, Reading, Span, SyntaxError, SyntaxErrorKind};
use crate::Behaviour;

type Built = Result<Expr, SyntaxError>;

/// How deep a definition may be once those that it uses are written out. Walks of a tree recurse.
const DEEPEST_DEFINITION: usize = 2 * MAX_NESTING;

impl Expr {
    /// This formula, which has no function over time, as the parser makes a static one: with constants folded, and
    /// with `if` and `=` between conditions written out.
    ///
    /// For Pacti's own crates. It is not part of the stable interface.
    #[doc(hidden)]
    pub fn to_static(&self) -> Built {
        Builder::new("", Reading::Static).rebuild(self)
    }
}

impl Builder<'_> {
    fn rebuild(&mut self, tree: &Expr) -> Built {
        let tree = tree.try_map_operands(|operand| self.rebuild(operand))?;
        let span = 0..0;
        match tree.node {
            Node::If(operands) => self.choice(*operands, span),
            Node::Iff(left, right) => self.equivalent(*left, *right, span),
            Node::Compare(left, comparison, right) => self.compare_by_cases([*left, *right], comparison, &span),
            Node::Not(operand) => Ok(not(*operand, span)),
            Node::And(operands) => Ok(and(operands, span)),
            Node::Or(operands) => Ok(or(operands, span)),
            Node::Implies(premise, conclusion) => Ok(implies(*premise, *conclusion, span)),
            _ if tree.operands().any(|operand| operand.constant().is_none()) => Ok(tree),
            _ => Ok(tree.value(&Behaviour::new()).map_or(tree, |number| Node::Number(number).into())),
        }
    }

    /// `if(condition, then, otherwise)`. A static choice between numbers stays until they are compared.
    pub(super) fn choice(&mut self, [condition, then, otherwise]: [Expr; 3], span: Span) -> Built {
        const ADVICE: &str = "`if` needs a condition here";
        let condition = self.formula(condition, ADVICE)?;
        let otherwise = if then.is_formula() { self.formula(otherwise, ADVICE)? } else { self.numeric(otherwise)? };
        if let Node::Bool(truth) = condition.node
            && self.may_fold([&then, &otherwise])
        {
            return Ok(Expr { span, ..if truth { then } else { otherwise } });
        }
        if then.is_formula() && self.is_static() {
            return self.cases(condition, then, otherwise, span);
        }
        self.has_choice = true;
        Ok(Expr { node: Node::If(Box::new([condition, then, otherwise])), span })
    }

    /// The tree of a defined name, which is used at `span`.
    pub(super) fn written_out(&mut self, definition: &Expr, span: Span) -> Built {
        self.copy(size(definition), &span)?;
        if depth(definition) > DEEPEST_DEFINITION {
            let message = format!("written out, a definition may be nested at most {DEEPEST_DEFINITION} deep");
            return Err(SyntaxError::new(SyntaxErrorKind::Limit, span, message));
        }
        self.has_choice = true;
        Ok(placed(definition, &span))
    }

    /// The comparison of two numbers, with one case for each way in which their `if`s can go.
    pub(super) fn compare_by_cases(&mut self, sides: [Expr; 2], comparison: Comparison, span: &Span) -> Built {
        self.split(sides, comparison, span, 0)
    }

    fn split(&mut self, sides: [Expr; 2], comparison: Comparison, span: &Span, nesting: usize) -> Built {
        let Some(condition) = sides.iter().find_map(first_condition).cloned() else {
            let [left, right] = sides;
            return Ok(Expr { span: span.clone(), ..Expr::compare(left, comparison, right) });
        };
        // Past this nesting the limit on copies is near anyway, and the cases would overflow the stack first.
        let cost = if nesting < DEEPEST_DEFINITION { sides.iter().map(size).sum() } else { usize::MAX };
        self.copy(cost, span)?;
        let [then, otherwise] = [true, false].map(|truth| sides.each_ref().map(|side| taken(side, &condition, truth)));
        let then = self.split(then, comparison, span, nesting + 1)?;
        let otherwise = self.split(otherwise, comparison, span, nesting + 1)?;
        self.cases(condition, then, otherwise, span.clone())
    }

    fn cases(&mut self, condition: Expr, then: Expr, otherwise: Expr, span: Span) -> Built {
        self.copy(size(&condition), &span)?;
        let opposite = not(condition.clone(), condition.span.clone());
        Ok(and(vec![implies(condition, then, span.clone()), implies(opposite, otherwise, span.clone())], span))
    }

    pub(super) fn copy(&mut self, operations: usize, span: &Span) -> Result<(), SyntaxError> {
        self.copies_left = self.copies_left.checked_sub(operations).ok_or_else(|| {
            let message = format!(
                "`if` and definitions may expand to at most {MAX_COPIES} operations in a static constraint; \
                 make some of them outputs"
            );
            SyntaxError::new(SyntaxErrorKind::Limit, span.clone(), message)
        })?;
        Ok(())
    }
}

/// The condition of the first and outermost `if` in `number`.
pub(super) fn first_condition(number: &Expr) -> Option<&Expr> {
    match &number.node {
        Node::If(operands) => Some(&operands[0]),
        _ => number.operands().find_map(first_condition),
    }
}

/// `number` where `condition` has this `truth`.
fn taken(number: &Expr, condition: &Expr, truth: bool) -> Expr {
    match &number.node {
        Node::If(operands) if operands[0].is_same(condition) => {
            taken(&operands[if truth { 1 } else { 2 }], condition, truth)
        }
        _ => number.map_operands(|operand| taken(operand, condition, truth)),
    }
}

fn depth(tree: &Expr) -> usize {
    1 + tree.operands().map(depth).max().unwrap_or(0)
}

/// A copy of `tree` that is all at `span`, since its own spans are in another text.
fn placed(tree: &Expr, span: &Span) -> Expr {
    Expr { span: span.clone(), ..tree.map_operands(|operand| placed(operand, span)) }
}
