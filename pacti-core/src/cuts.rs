//! Variables with modes, as the theories see them.
//!
//! A comparison with one of the cuts that `crate::modes` describes is a condition, as a Boolean is: it holds or not, and
//! nothing is ever measured to it. All the numbers between two cuts are one value, and the whole one stands for them.
//!
//! All of this is for Pacti's own crates.

use std::ops::RangeInclusive;

use crate::syntax::{Comparison, Expr, Node, Temporal};
use crate::{Modes, Rational, Var};

#[doc(hidden)]
impl Modes {
    /// The numbers at which the line is cut, ascending.
    pub fn cuts(&self) -> impl Iterator<Item = Rational> + use<> {
        (1..self.len() as i64).map(Rational::from)
    }

    /// The whole number that stands for the last mode. Zero stands for the first.
    pub fn last_number(&self) -> Rational {
        Rational::from(self.len() as i64 - 1)
    }

    /// The whole number that stands for the mode in which `number` lies.
    pub fn whole(&self, number: &Rational) -> Rational {
        Rational::from(self.position_at(number) as i64)
    }
}

#[doc(hidden)]
impl Var {
    /// Whether it has only a few values, which are no amounts: it is a Boolean, or has modes.
    pub fn is_finite(&self) -> bool {
        self.sort() == crate::Sort::Bool || self.modes().is_some()
    }

    /// The cuts that keep this among the modes with these whole numbers. A variable with no modes has none.
    pub fn cuts_around(&self, numbers: RangeInclusive<Rational>) -> Vec<Expr> {
        let Some(modes) = self.modes() else { return Vec::new() };
        let (first, last) = numbers.into_inner();
        let itself = || Expr::from(Node::Var(self.clone()));
        let lower = first.is_positive().then(|| itself().cut(Comparison::AtLeast, first));
        let upper = (last < modes.last_number()).then(|| itself().cut(Comparison::Less, last + Rational::ONE));
        lower.into_iter().chain(upper).collect()
    }
}

#[doc(hidden)]
impl Expr {
    /// The condition that this mode is on one `side` of a cut, which is `Less` or `AtLeast`.
    pub fn cut(self, side: Comparison, at: Rational) -> Self {
        Self::compare(self, side, Node::Number(at).into())
    }

    /// Whether this compares a mode with a cut.
    pub fn is_cut(&self) -> bool {
        matches!(&self.node, Node::Compare(left, _, right) if left.modes().or(right.modes()).is_some())
    }

    /// Two modes and a whole number, if this says that the second is the mode of that number whenever the first is. The
    /// parser writes an equation of modes as one such implication for each number.
    pub fn as_same_mode(&self) -> Option<([&Self; 2], Rational)> {
        let Node::Implies(premise, conclusion) = &self.node else { return None };
        let modes = premise.compared_modes().or_else(|| conclusion.compared_modes())?;
        let (first, number) = premise.as_in_mode(modes)?;
        let (second, other_number) = conclusion.as_in_mode(modes)?;
        // A choice among names alone has no variable that would show its modes.
        let is_of_modes = |mode: &Self| mode.modes().map_or_else(|| mode.picks_a_constant(), |own| own == modes);
        (number == other_number && is_of_modes(first) && is_of_modes(second)).then_some(([first, second], number))
    }

    fn picks_a_constant(&self) -> bool {
        match &self.node {
            Node::If(operands) => operands[1..].iter().all(Self::picks_a_constant),
            Node::Time(Temporal::Delay(_), operands) => operands.iter().all(Self::picks_a_constant),
            _ => self.constant().is_some(),
        }
    }

    /// The modes of what this compares, if it is a cut or starts with one.
    fn compared_modes(&self) -> Option<&Modes> {
        match &self.node {
            Node::Compare(mode, ..) => mode.modes(),
            Node::And(sides) => sides.first()?.compared_modes(),
            _ => None,
        }
    }

    /// A number and the whole number of one of `modes`, if this says just that it lies between the cuts of that mode.
    fn as_in_mode(&self, modes: &Modes) -> Option<(&Self, Rational)> {
        match &self.node {
            Node::Compare(mode, Comparison::Less, cut) if cut.constant() == Some(&Rational::ONE) => {
                Some((mode, Rational::ZERO))
            }
            Node::Compare(mode, Comparison::AtLeast, cut) if cut.constant() == Some(&modes.last_number()) => {
                Some((mode, modes.last_number()))
            }
            Node::And(sides) => {
                let [lower, upper] = &sides[..] else { return None };
                let Node::Compare(mode, Comparison::AtLeast, from) = &lower.node else { return None };
                let Node::Compare(same, Comparison::Less, to) = &upper.node else { return None };
                let number = from.constant()?;
                (mode.is_same(same) && *to.constant()? == number + Rational::ONE).then(|| (&**mode, number.clone()))
            }
            _ => None,
        }
    }
}
