//! Comparisons of modes, as bounds at the cuts that `crate::modes` describes.

use super::{Built, Measure};
use crate::syntax::build::{covering, size};
use crate::syntax::{Comparison, Expr, Node, Span, SyntaxError, Temporal, nearest};
use crate::{Modes, Rational};

/// The names and variables of which `tree` always has the value of one.
fn choices(tree: &Expr) -> Vec<&Expr> {
    match &tree.node {
        Node::If(operands) => operands[1..].iter().flat_map(choices).collect(),
        Node::Time(Temporal::Delay(_), operands) => operands.iter().flat_map(choices).collect(),
        _ => vec![tree],
    }
}

impl Expr {
    /// Whether its value is a mode.
    pub(in crate::syntax) fn is_mode(&self) -> bool {
        match &self.node {
            Node::If(operands) => operands[1..].iter().any(Self::is_mode),
            Node::Time(Temporal::Delay(_), operands) => operands.iter().any(Self::is_mode),
            node => matches!(node, Node::Mode(_)) || self.modes().is_some(),
        }
    }

    /// The modes of the variable whose value this may have, if that has any. It is for Pacti's own crates.
    #[doc(hidden)]
    pub fn modes(&self) -> Option<&Modes> {
        match &self.node {
            Node::Var(var) => var.modes(),
            Node::If(operands) => operands[1..].iter().find_map(Self::modes),
            Node::Time(Temporal::Delay(_), operands) => operands.iter().find_map(Self::modes),
            _ => None,
        }
    }
}

impl Measure<'_, '_> {
    /// The modes that `trees` range over.
    pub(super) fn modes_of(&self, trees: &[&Expr]) -> Result<Modes, SyntaxError> {
        if let Some(modes) = trees.iter().find_map(|tree| tree.modes()) {
            return Ok(modes.clone());
        }
        let has = |modes: &Modes, choice: &Expr| match &choice.node {
            Node::Mode(name) => modes.position(name).is_some(),
            _ => true,
        };
        let choices: Vec<&Expr> = trees.iter().flat_map(|tree| choices(tree)).collect();
        let mut fitting = self.known_modes.iter().filter(|modes| choices.iter().all(|choice| has(modes, choice)));
        let message = match (fitting.next(), fitting.next()) {
            (Some(modes), None) => return Ok(modes.clone()),
            (Some(first), Some(second)) => {
                format!("these modes may be of {first} or of {second}; say which in `sorts`")
            }
            (None, _) => "no variable has all of these modes".to_owned(),
        };
        Err(SyntaxError::invalid(trees[0].span.clone(), message))
    }

    /// The bare number that stands for the mode `tree`.
    pub(super) fn position(&mut self, tree: Expr, modes: &Modes) -> Built {
        let span = tree.span;
        let node = match tree.node {
            Node::Mode(name) => Node::Number(modes.number_of(&name).ok_or_else(|| {
                let hint = nearest(&name, modes.names()).map(|near| format!("; did you mean `{near}`?"));
                SyntaxError::invalid(
                    span.clone(),
                    format!("`{name}` is not one of {modes}{}", hint.unwrap_or_default()),
                )
            })?),
            Node::Var(var) if var.modes() == Some(modes) => Node::Var(var),
            Node::If(operands) => {
                let [condition, then, otherwise] = *operands;
                let operands =
                    [self.formula(condition)?, self.position(then, modes)?, self.position(otherwise, modes)?];
                return self.build.choice(operands, span);
            }
            Node::Time(function @ Temporal::Delay(_), operands) => {
                let positions = operands.into_iter().map(|operand| self.position(operand, modes));
                Node::Time(function, positions.collect::<Result<_, _>>()?)
            }
            other => {
                let found = if let Node::Var(var) = other { var.kind() } else { "a number".to_owned() };
                let message = format!("{} is {found}, but one of {modes} is needed here", self.build.quote(&span));
                return Err(SyntaxError::invalid(span, message));
            }
        };
        Ok(Expr { node, span })
    }

    pub(super) fn compare_modes(&mut self, left: Expr, comparison: Comparison, right: Expr) -> Built {
        let span = covering(&left.span, &right.span);
        let is_equal = match comparison {
            Comparison::Equal => true,
            Comparison::Unequal => false,
            _ => return Err(SyntaxError::invalid(span, "modes have no order; compare them with `=` or `!=`")),
        };
        if let (Node::Mode(left), Node::Mode(right)) = (&left.node, &right.node) {
            return Ok(Expr { node: Node::Bool((left == right) == is_equal), span });
        }
        let modes = self.modes_of(&[&left, &right])?;
        let left = self.position(left, &modes)?;
        let right = self.position(right, &modes)?;
        for (variable, name) in [(&left, &right), (&right, &left)] {
            if let Some(number) = name.constant() {
                return self.is_in_mode(variable, modes.position_at(number), &modes, is_equal, &span);
            }
        }
        // A case is printed by its premise, which can name a mode only if it has a variable.
        let [left, right] = if left.modes().is_some() { [left, right] } else { [right, left] };
        // Two numbers in one interval are the same mode, so the two cannot simply be equated.
        let mut cases = Vec::with_capacity(modes.len());
        for position in 0..modes.len() {
            self.build.copy(2 * (size(&left) + size(&right)), &span)?;
            let premise = self.is_in_mode(&left, position, &modes, true, &span)?;
            let conclusion = self.is_in_mode(&right, position, &modes, is_equal, &span)?;
            cases.push(self.build.implies(premise, conclusion, span.clone()));
        }
        Ok(self.build.connect(true, cases, span))
    }

    /// The formula that `number` is the mode at `position`, or with `is_wanted` false, that it is not.
    fn is_in_mode(&mut self, number: &Expr, position: usize, modes: &Modes, is_wanted: bool, span: &Span) -> Built {
        let cuts = [(position, is_wanted), (position + 1, !is_wanted)];
        let mut bounds = Vec::new();
        for (cut, is_above) in cuts.into_iter().filter(|(cut, _)| (1..modes.len()).contains(cut)) {
            let comparison = if is_above { Comparison::AtLeast } else { Comparison::Less };
            let cut = Expr { node: Node::Number(Rational::from(cut as i32)), span: span.clone() };
            bounds.push(Expr { span: span.clone(), ..self.build.compare(number.clone(), comparison, cut)? });
        }
        Ok(self.build.connect(is_wanted, bounds, span.clone()))
    }
}
