//! The places in a contract's terms at which a component may have to change its behaviour.

use pacti_core::syntax::{Comparison, Expr, Node, Scope, parse_constraint};
use pacti_core::theory::Optimize;
use pacti_core::{Behaviour, Rational, Role, Var};
use pacti_poly::{LinearExpr, Poly};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::backend::Contract;
use crate::tools::monitor::is_cut;

/// The most conditions that go with a threshold, and the most bends within it whose sides are tried.
const MOST: usize = 16;
/// With how many of those before it a bound on an output is crossed.
const NEIGHBOURS: usize = 3;

/// Where two numbers that depend on inputs alone are equal.
#[derive(Clone)]
pub(super) struct Threshold {
    left: Expr,
    right: Expr,
    /// The conditions under which it decides its term: for `x > 1` in `x > 1 and y > 2 => …`, that `y > 2`.
    pub(super) context: Vec<Expr>,
}

fn number(number: Rational) -> Expr {
    Expr::from(Node::Number(number))
}

fn compare(left: &Expr, comparison: Comparison, right: &Expr) -> Expr {
    Expr::from(Node::Compare(left.clone().into(), comparison, right.clone().into()))
}

fn not(formula: &Expr) -> Expr {
    Expr::from(Node::Not(formula.clone().into()))
}

impl Threshold {
    fn difference(&self) -> Expr {
        Expr::from(Node::Sum(vec![self.left.clone(), Expr::from(Node::Neg(self.right.clone().into()))]))
    }

    pub(super) fn equation(&self) -> Expr {
        compare(&self.left, Comparison::Equal, &self.right)
    }

    /// That the two numbers differ by at most `width`.
    pub(super) fn band(&self, width: Rational) -> Expr {
        compare(&Expr::from(Node::Abs(self.difference().into())), Comparison::AtMost, &number(width))
    }

    /// How the first number compares with the second at `point`.
    pub(super) fn side(&self, point: &Behaviour) -> Option<std::cmp::Ordering> {
        Some(self.left.value(point)?.cmp(&self.right.value(point)?))
    }

    /// The size of the largest thing that is added up in it at `point`, which sets what a float can tell apart.
    pub(super) fn scale(&self, point: &Behaviour) -> Rational {
        let summands = self.summands();
        summands
            .iter()
            .filter_map(|(summand, _)| summand.value(point))
            .map(|value| value.abs())
            .max()
            .unwrap_or_default()
    }

    /// Whether a program that works in floats finds that `point` is on it too, whether it moves the constant to the
    /// other side or not. It would not for `x + y >= 0.3` at 0.1 and 0.2, and would be blamed for that.
    pub(super) fn is_met_in_floats(&self, point: &Behaviour) -> bool {
        let mut varying = 0.0;
        let mut constant = 0.0;
        for (summand, sign) in self.summands() {
            match summand.constant() {
                Some(number) => constant -= sign * number.to_f64(),
                None => varying += sign * float(summand, point),
            }
        }
        varying == constant && float(&self.left, point) == float(&self.right, point)
    }

    /// The parts of the first number less the second, each with its sign.
    fn summands(&self) -> Vec<(&Expr, f64)> {
        let mut summands = Vec::new();
        let mut pending = vec![(&self.right, -1.0), (&self.left, 1.0)];
        while let Some((part, sign)) = pending.pop() {
            match &part.node {
                Node::Sum(parts) => pending.extend(parts.iter().rev().map(|part| (part, sign))),
                Node::Neg(inner) => pending.push((inner, -sign)),
                _ => summands.push((part, sign)),
            }
        }
        summands
    }
}

/// The value of `number` with the rounding of sums and products that a program has.
fn float(number: &Expr, point: &Behaviour) -> f64 {
    let operands = number.operands().map(|operand| float(operand, point));
    match &number.node {
        Node::Sum(_) => operands.sum(),
        Node::Product(_) => operands.product(),
        Node::Neg(inner) => -float(inner, point),
        Node::Abs(inner) => float(inner, point).abs(),
        Node::Ratio(above, below) => float(above, point) / float(below, point),
        Node::Power(base, exponent) => float(base, point).powi(*exponent),
        _ => number.value(point).map_or(f64::NAN, |value| value.to_f64()),
    }
}

/// The thresholds on `inputs` in `contracts`: those of guarantees, then those of assumptions, and then the places
/// where two bounds on an output cross. A term that is one plain comparison counts only if `with_faces`.
pub(super) fn thresholds(contracts: &[&Contract], inputs: &[Var], with_faces: bool) -> Vec<Threshold> {
    let mut finder = Finder { inputs: inputs.iter().collect(), ..Finder::default() };
    for role in [Role::Guarantee, Role::Assumption] {
        for contract in contracts {
            // A program is written from the contract's text. So a threshold takes from that text, and not from the
            // term's own tree, which side each number is on: `is_met_in_floats` and the order of samples depend on it.
            let scope = Scope::new(contract.vars());
            let texts = if role == Role::Guarantee { contract.guarantees() } else { contract.assumptions() };
            for term in texts.iter().filter_map(|text| parse_constraint(text, &scope).ok()) {
                if with_faces || !matches!(term.node, Node::Compare(..)) {
                    finder.formula(&term, &[]);
                }
            }
        }
    }
    finder.found.append(&mut finder.crossings);
    finder.found
}

#[derive(Default)]
struct Finder<'a> {
    inputs: FxHashSet<&'a Var>,
    found: Vec<Threshold>,
    crossings: Vec<Threshold>,
    /// For each sum of outputs, the sums of inputs that it has been compared with.
    bounds: FxHashMap<LinearExpr, Vec<LinearExpr>>,
}

impl Finder<'_> {
    fn is_on_inputs(&self, expr: &Expr) -> bool {
        let vars = expr.vars();
        !vars.is_empty() && vars.iter().all(|var| self.inputs.contains(var))
    }

    fn formula(&mut self, formula: &Expr, context: &[Expr]) {
        match &formula.node {
            // Nothing lies between two modes, so there is nothing to aim at.
            Node::Compare(left, _, right) if is_cut(left, right) => {}
            Node::Compare(left, _, right) => self.comparison(left, right, context),
            Node::Not(inner) => self.formula(inner, context),
            Node::And(parts) => self.alternatives(&parts.iter().map(not).collect::<Vec<_>>(), context),
            Node::Or(parts) => self.alternatives(parts, context),
            Node::Implies(premise, conclusion) => self.alternatives(&[not(premise), (**conclusion).clone()], context),
            _ => {}
        }
    }

    /// One of several alternatives decides only where the others fail.
    fn alternatives(&mut self, parts: &[Expr], context: &[Expr]) {
        let on_inputs = parts.iter().enumerate().filter(|(_, part)| self.is_on_inputs(part));
        let on_inputs: Vec<(usize, &Expr)> = on_inputs.take(MOST).collect();
        for (position, part) in parts.iter().enumerate() {
            let others = on_inputs.iter().filter(|(other, _)| *other != position).map(|(_, other)| not(other));
            let context: Vec<Expr> = context.iter().cloned().chain(others).take(MOST).collect();
            self.formula(part, &context);
        }
    }

    fn comparison(&mut self, left: &Expr, right: &Expr, context: &[Expr]) {
        let threshold = Threshold { left: left.clone(), right: right.clone(), context: context.to_vec() };
        let difference = threshold.difference();
        let mut bends = bends(&difference);
        bends.retain(|bend| self.is_on_inputs(&bend.difference()));
        bends.truncate(MOST);
        if !self.is_on_inputs(&difference) {
            self.cross(&difference, context);
        } else if bends.is_empty() {
            self.found.push(threshold);
        } else {
            // `|x - 5| = 2` has a part on each side of its bend.
            for (bend, side) in bends.iter().flat_map(|bend| [(bend, Comparison::AtMost), (bend, Comparison::AtLeast)])
            {
                let mut part = threshold.clone();
                part.context.push(compare(&bend.left, side, &bend.right));
                self.found.push(part);
            }
        }
        self.found.extend(bends.into_iter().map(|bend| Threshold { context: context.to_vec(), ..bend }));
    }

    /// The linear theories hold `y >= |x - 3|` as two bounds on `y`, and its bend is where they cross.
    fn cross(&mut self, difference: &Expr, context: &[Expr]) {
        // The comparison is solved for its outputs, scaled so that equal sums of them are the same key.
        let Ok(linear) = Poly::objective(difference) else { return };
        let outputs = || linear.coefficients().filter(|(var, _)| !self.inputs.contains(var));
        let Some(scale) = outputs().next().map(|(_, first)| first.recip()) else { return };
        let bounded = LinearExpr::new(outputs().map(|(var, factor)| (var.clone(), factor * &scale)), Rational::ZERO);
        let bound = bounded.clone() - linear * &scale;
        let earlier = self.bounds.entry(bounded).or_default();
        if earlier.contains(&bound) {
            return;
        }
        for other in earlier.iter().rev().take(NEIGHBOURS) {
            let gap = bound.clone() - other.clone();
            let product = |(var, factor): (&Var, &Rational)| {
                Expr::from(Node::Product(vec![number(factor.clone()), Expr::from(Node::Var(var.clone()))]))
            };
            if gap.coefficients().len() > 0 {
                let left = Expr::from(Node::Sum(gap.coefficients().map(product).collect()));
                self.crossings.push(Threshold { left, right: number(-gap.constant()), context: context.to_vec() });
            }
        }
        earlier.push(bound);
    }
}

/// Where an `abs`, a `min`, a `max` or an even power within `whole` turns.
fn bends(whole: &Expr) -> Vec<Threshold> {
    let bend = |left: &Expr, right: &Expr| Threshold { left: left.clone(), right: right.clone(), context: Vec::new() };
    let mut found = match &whole.node {
        Node::Abs(inner) => vec![bend(inner, &number(Rational::ZERO))],
        Node::Power(base, exponent) if *exponent > 0 && exponent % 2 == 0 => vec![bend(base, &number(Rational::ZERO))],
        Node::Min(options) | Node::Max(options) => options.windows(2).map(|pair| bend(&pair[0], &pair[1])).collect(),
        _ => Vec::new(),
    };
    found.extend(whole.operands().flat_map(bends));
    found
}
