//! An [`Expr`] as text that parses back to it. A theory prints its own terms; this is for trees that are in none.

use std::fmt::Write;

use super::{Comparison, Expr, Node, Temporal, dress};
use crate::theory::Notation;
use crate::units::Quantity;
use crate::{Rational, Var};

/// How tightly an expression holds together, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Implies,
    Or,
    And,
    Not,
    Compare,
    Sum,
    Product,
    Power,
    Atom,
}

/// Ways to print a tree, for Pacti's own crates. They are not part of the stable interface.
#[doc(hidden)]
impl Expr {
    /// Exact text, with units and the names of modes. It is in ASCII but for names and units.
    pub fn to_text(&self) -> String {
        self.write(None, Notation::Exact)
    }

    /// Text for a person, in which long numbers are cut and marked `≈`.
    pub fn to_readable(&self) -> String {
        self.write(None, Notation::Readable)
    }

    /// Exact text of the tree as it is, with no units or modes. Only [a bare scope](super::Scope::bare) reads it back.
    pub fn to_bare_text(&self) -> String {
        print(self, Notation::Exact, &|_| false)
    }

    /// Text with units and the names of modes. A number is given in those of `like`, or else in those that suit it.
    pub fn write(&self, like: Option<&Var>, notation: Notation) -> String {
        self.write_among(like, notation, &|name| self.vars().iter().any(|var| var.name() == name))
    }

    /// As [`write`](Self::write), for a reader to whom a name that `is_declared` is no unit.
    pub(crate) fn write_among(&self, like: Option<&Var>, notation: Notation, is_declared: Declared) -> String {
        if self.is_plain() && like.is_none_or(Var::is_plain) {
            return print(self, notation, is_declared);
        }
        print(&dress::any(self, like), notation, is_declared)
    }
}

/// Says which names are those of variables, and so cannot stand bare for a unit.
type Declared<'a> = &'a dyn Fn(&str) -> bool;

/// The text of `tree` as it is.
pub(super) fn print(tree: &Expr, notation: Notation, is_declared: Declared) -> String {
    let mut printer = Printer { out: String::new(), is_exact: notation != Notation::Readable, is_declared };
    printer.write(tree, Level::Implies);
    printer.out
}

struct Printer<'a> {
    out: String,
    is_exact: bool,
    is_declared: Declared<'a>,
}

impl Printer<'_> {
    /// Writes `expr`, in parentheses if it holds together less tightly than `least`.
    fn write(&mut self, expr: &Expr, least: Level) {
        if level(expr) >= least {
            return self.bare(expr);
        }
        self.out.push('(');
        self.bare(expr);
        self.out.push(')');
    }

    fn bare(&mut self, expr: &Expr) {
        match &expr.node {
            Node::Number(number) => self.out += &self.number(number),
            Node::Bool(truth) => self.out += if *truth { "true" } else { "false" },
            Node::Var(var) => self.out += var.name(),
            Node::Quantity(quantity) => self.out += &self.quantity(quantity),
            Node::Mode(name) => self.out += name,
            Node::Neg(operand) => self.prefixed("-", operand, Level::Power),
            Node::Sum(addends) => self.sum(addends),
            Node::Product(factors) => self.product(factors),
            Node::Ratio(above, below) => {
                self.write(above, Level::Product);
                self.prefixed("/", below, Level::Power);
            }
            Node::Power(base, exponent) => {
                self.write(base, Level::Atom);
                let _ = write!(self.out, "^{exponent}");
            }
            // Bars inside bars are hard to read.
            Node::Abs(operand) if has_bars(operand) => self.call("abs", expr, None),
            Node::Abs(operand) => {
                self.prefixed("|", operand, Level::Sum);
                self.out.push('|');
            }
            Node::Min(_) => self.call("min", expr, None),
            Node::Max(_) => self.call("max", expr, None),
            Node::Mod(..) => self.call("mod", expr, None),
            Node::Div(..) => self.call("div", expr, None),
            Node::If(_) => self.call("if", expr, None),
            Node::Compare(left, comparison, right) => {
                self.write(left, Level::Sum);
                self.prefixed(symbol(*comparison), right, Level::Sum);
            }
            Node::Iff(left, right) => {
                self.write(left, Level::Sum);
                self.prefixed(" = ", right, Level::Sum);
            }
            Node::Not(operand) => self.prefixed("not ", operand, Level::Sum),
            Node::And(operands) => self.conjunction(operands),
            Node::Or(operands) => {
                for (position, operand) in operands.iter().enumerate() {
                    self.prefixed(if position == 0 { "" } else { " or " }, operand, Level::Not);
                }
            }
            Node::Implies(premise, conclusion) => {
                self.write(premise, Level::Or);
                self.prefixed(" => ", conclusion, Level::Implies);
            }
            Node::Time(function, _) => self.temporal(*function, expr),
        }
    }

    fn number(&self, number: &Rational) -> String {
        if self.is_exact { number.to_string() } else { number.readable() }
    }

    fn quantity(&self, quantity: &Quantity) -> String {
        let needs_brackets = self.is_exact || (self.is_declared)(&quantity.unit.to_string());
        if needs_brackets { quantity.to_string() } else { quantity.readable() }
    }

    fn prefixed(&mut self, prefix: &str, operand: &Expr, least: Level) {
        self.out += prefix;
        self.write(operand, least);
    }

    fn sum(&mut self, addends: &[Expr]) {
        for (position, addend) in addends.iter().enumerate() {
            match opposite(addend).filter(|_| position > 0) {
                Some(subtracted) => self.prefixed(" - ", &subtracted, Level::Product),
                None if position == 0 => self.write(addend, Level::Sum),
                None => self.prefixed(" + ", addend, Level::Product),
            }
        }
    }

    fn product(&mut self, factors: &[Expr]) {
        if let [coefficient, factor] = factors
            && coefficient.constant() == Some(&-Rational::ONE)
        {
            return self.prefixed("-", factor, Level::Power);
        }
        for (position, factor) in factors.iter().enumerate() {
            match position {
                0 if factor.constant().is_some() => self.bare(factor),
                0 => self.write(factor, Level::Product),
                _ => self.prefixed("*", factor, Level::Power),
            }
        }
    }

    fn conjunction(&mut self, operands: &[Expr]) {
        for (position, links) in operands.chunk_by(are_chained).enumerate() {
            self.prefixed(if position == 0 { "" } else { " and " }, &links[0], Level::Not);
            for link in &links[1..] {
                if let Node::Compare(_, comparison, right) = &link.node {
                    self.prefixed(symbol(*comparison), right, Level::Sum);
                }
            }
        }
    }

    fn temporal(&mut self, function: Temporal, call: &Expr) {
        let (name, steps) = match function {
            Temporal::Delay(1) => ("prev", None),
            Temporal::Delay(steps) => ("delay", Some(steps)),
            Temporal::At(0) => ("initially", None),
            Temporal::At(step) => ("at", Some(step)),
            Temporal::Once(window) => ("once", window),
            Temporal::Historically => ("historically", None),
            Temporal::Held(window) => ("held", Some(window)),
            Temporal::Since => ("since", None),
            Temporal::Rose => ("rose", None),
            Temporal::Fell => ("fell", None),
            Temporal::Responds(window) => ("responds", Some(window)),
        };
        self.call(name, call, steps);
    }

    /// Writes `name` with the operands of `call`, and with `steps` where that function has its number of steps.
    fn call(&mut self, name: &str, call: &Expr, steps: Option<u32>) {
        let count = steps.map(|steps| Expr::from(Node::Number(steps.into())));
        let mut arguments: Vec<&Expr> = call.operands().collect();
        if let (Some(count), Some(position)) = (&count, super::temporal::counting_argument(name)) {
            arguments.insert(position, count);
        }
        self.out += name;
        for (position, argument) in arguments.into_iter().enumerate() {
            self.prefixed(if position == 0 { "(" } else { ", " }, argument, Level::Implies);
        }
        self.out.push(')');
    }
}

fn level(expr: &Expr) -> Level {
    match &expr.node {
        Node::Implies(..) => Level::Implies,
        Node::Or(_) => Level::Or,
        Node::And(operands) if operands.chunk_by(are_chained).count() == 1 => Level::Compare,
        Node::And(_) => Level::And,
        Node::Not(_) => Level::Not,
        Node::Compare(..) | Node::Iff(..) => Level::Compare,
        Node::Sum(_) => Level::Sum,
        Node::Neg(_) | Node::Product(_) | Node::Ratio(..) => Level::Product,
        Node::Number(number) if number.is_negative() || number.decimal_places().is_none() => Level::Product,
        // `x + -20 degC` is too like `x - 20 degC`, which is something else.
        Node::Quantity(quantity) if quantity.number.is_negative() && quantity.unit.has_offset() => Level::Sum,
        Node::Quantity(_) => Level::Product,
        Node::Power(..) => Level::Power,
        _ => Level::Atom,
    }
}

fn symbol(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Less => " < ",
        Comparison::AtMost => " <= ",
        Comparison::Equal => " = ",
        Comparison::Unequal => " != ",
        Comparison::AtLeast => " >= ",
        Comparison::Greater => " > ",
    }
}

/// Whether two comparisons can be written as one chain, such as `0 <= x < 1`.
pub(super) fn are_chained(first: &Expr, second: &Expr) -> bool {
    use Comparison::{AtLeast, AtMost, Greater, Less};
    let (Node::Compare(_, before, middle), Node::Compare(again, after, _)) = (&first.node, &second.node) else {
        return false;
    };
    matches!((before, after), (Less | AtMost, Less | AtMost) | (Greater | AtLeast, Greater | AtLeast))
        && middle.is_same(again)
}

/// Minus `addend`, if `addend` would be written with a minus sign.
fn opposite(addend: &Expr) -> Option<Expr> {
    match &addend.node {
        Node::Neg(operand) => Some((**operand).clone()),
        Node::Number(number) if number.is_negative() => Some(Node::Number(-number).into()),
        Node::Product(factors) => {
            let coefficient = -factors.first()?.constant().filter(|number| number.is_negative())?;
            let mut factors = factors[1..].to_vec();
            if coefficient != Rational::ONE || factors.is_empty() {
                factors.insert(0, Node::Number(coefficient).into());
            }
            Some(if factors.len() == 1 { factors.remove(0) } else { Node::Product(factors).into() })
        }
        _ => None,
    }
}

fn has_bars(expr: &Expr) -> bool {
    matches!(expr.node, Node::Abs(_)) || expr.operands().any(has_bars)
}
