//! Linear expressions, and the terms that compare them with zero.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::Arc;

use pacti_core::number::Integer;
use pacti_core::syntax::{Comparison, Expr, Node};
use pacti_core::{Behaviour, Rational, Term, Value, Var};
use smallvec::SmallVec;

use crate::kernel::make_primitive;
use crate::write::{Layout, Subjects};

/// How the left side of a [`Linear`] term stands to its bound.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Relation {
    /// `=`
    Equal,
    /// `<=`
    AtMost,
    /// `<`
    Less,
}

impl Relation {
    /// Whether the relation holds when the bound less the left side is `slack`.
    pub(crate) fn allows_slack(self, slack: &Rational) -> bool {
        match self {
            Self::Equal => slack.is_zero(),
            Self::AtMost => !slack.is_negative(),
            Self::Less => slack.is_positive(),
        }
    }
}

/// A sum of multiples of variables, and a constant.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct LinearExpr {
    /// Nonzero, in order of name.
    coefficients: SmallVec<[(Var, Rational); 3]>,
    constant: Rational,
}

impl LinearExpr {
    /// The sum of these multiples, in which a variable may recur, and `constant`.
    pub fn new(coefficients: impl IntoIterator<Item = (Var, Rational)>, constant: Rational) -> Self {
        Self::gathered(coefficients.into_iter().collect(), constant)
    }

    /// Sorts `coefficients`, adds up those of one variable, and drops the zeros.
    fn gathered(mut coefficients: SmallVec<[(Var, Rational); 3]>, constant: Rational) -> Self {
        if coefficients.len() > 1 {
            coefficients.sort_unstable_by(|a, b| a.0.cmp(&b.0));
            coefficients.dedup_by(|later, earlier| {
                let same = later.0 == earlier.0;
                if same {
                    earlier.1 = &earlier.1 + &later.1;
                }
                same
            });
        }
        coefficients.retain(|(_, value)| !value.is_zero());
        Self { coefficients, constant }
    }

    /// The variables, in order of name, with their coefficients, none of which is zero.
    pub fn coefficients(&self) -> impl ExactSizeIterator<Item = (&Var, &Rational)> {
        self.coefficients.iter().map(|(var, value)| (var, value))
    }

    /// The constant.
    pub fn constant(&self) -> &Rational {
        &self.constant
    }

    /// The value in `behaviour`, if that has a number for every variable.
    pub fn evaluate(&self, behaviour: &Behaviour) -> Option<Rational> {
        self.coefficients()
            .try_fold(self.constant.clone(), |sum, (var, value)| Some(sum + value * behaviour.number(var)?))
    }

    /// Whole coefficients with no common factor, and the positive number that they are to be multiplied by.
    pub(crate) fn into_primitive(self) -> (Coefficients, Rational) {
        // The least common multiple of the denominators.
        let mut denominator = Integer::ONE;
        for (_, value) in &self.coefficients {
            let own = value.denominator();
            if denominator.is_one() {
                denominator = own.clone();
            } else if !own.is_one() {
                denominator = own / denominator.gcd(own) * denominator;
            }
        }
        // The fractions are in lowest terms, so the whole coefficients share just the factor that the numerators
        // do, and it is cheaper to find among those shorter numbers.
        let mut numerators: SmallVec<[((), Integer); 3]> =
            self.coefficients.iter().map(|(_, value)| ((), value.numerator().clone())).collect();
        let common = make_primitive(&mut numerators);
        let to_whole = |(var, value): (Var, Rational)| match value.denominator() == &denominator {
            true => (var, value.numerator().clone()),
            false => (var, value.numerator() * (&denominator / value.denominator())),
        };
        let mut coefficients: Coefficients = self.coefficients.into_iter().map(to_whole).collect();
        if !common.is_one() {
            coefficients.iter_mut().for_each(|(_, value)| *value = &*value / &common);
        }
        (coefficients, Rational::new(common, denominator))
    }
}

impl From<&LinearExpr> for Expr {
    fn from(expression: &LinearExpr) -> Self {
        let summands = expression.coefficients().map(|(var, value)| (value.clone(), Node::Var(var.clone()).into()));
        Self::weighted_sum(summands, expression.constant.clone())
    }
}

impl From<&Linear> for Expr {
    fn from(term: &Linear) -> Self {
        if let Some(flag) = term.as_flag() {
            return flag.to_expr();
        }
        let mut left = term.expression();
        let right = Node::Number(-std::mem::take(&mut left.constant));
        let comparison = match term.relation() {
            Relation::Equal => Comparison::Equal,
            Relation::AtMost => Comparison::AtMost,
            Relation::Less => Comparison::Less,
        };
        Self::compare((&left).into(), comparison, right.into())
    }
}

impl From<Var> for LinearExpr {
    fn from(var: Var) -> Self {
        Self::new([(var, Rational::ONE)], Rational::ZERO)
    }
}

impl From<Rational> for LinearExpr {
    fn from(constant: Rational) -> Self {
        Self { constant, ..Self::default() }
    }
}

impl Add for LinearExpr {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        [self, other].into_iter().sum()
    }
}

impl Sub for LinearExpr {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Neg for LinearExpr {
    type Output = Self;
    fn neg(self) -> Self {
        self * &-Rational::ONE
    }
}

impl Mul<&Rational> for LinearExpr {
    type Output = Self;
    fn mul(mut self, factor: &Rational) -> Self {
        if factor.is_zero() {
            return Self::default();
        }
        self.coefficients.iter_mut().for_each(|(_, value)| *value = &*value * factor);
        Self { constant: self.constant * factor, ..self }
    }
}

impl std::iter::Sum for LinearExpr {
    fn sum<I: Iterator<Item = Self>>(addends: I) -> Self {
        let mut coefficients = SmallVec::new();
        let mut constant = Rational::ZERO;
        for addend in addends {
            coefficients.extend(addend.coefficients);
            constant = constant + addend.constant;
        }
        Self::gathered(coefficients, constant)
    }
}

pub(crate) type Coefficients = SmallVec<[(Var, Integer); 3]>;

/// A linear equation or inequality over the reals: the term of [`Poly`](crate::Poly).
///
/// Terms that differ only by a positive factor are equal. A term remembers the scale in which it was
/// written, prints in that scale, and measures margins in it.
///
/// Among the pieces of a [`Disjunction`](crate::Disjunction), it may also say that a Boolean is true, or false. It then
/// prints as `on` or `not on` and has no margin, and its [expression](Self::expression) is that of `on > 0` or `on <= 0`.
#[derive(Clone)]
pub struct Linear(Arc<Normal>);

/// A term in the one form that all its positive multiples share: `coefficients · x  relation  bound`.
struct Normal {
    /// In order of name, with no common factor. An equation's first is positive.
    coefficients: Coefficients,
    relation: Relation,
    /// With no coefficients, this is one of -1, 0 and 1.
    bound: Rational,
    /// The positive factor that gives the term as it was written; none for a derived term.
    unit: Option<Rational>,
}

impl Linear {
    /// The term `expression relation 0`.
    pub fn new(mut expression: LinearExpr, relation: Relation) -> Self {
        let constant = std::mem::take(&mut expression.constant);
        let (coefficients, mut unit) = expression.into_primitive();
        if coefficients.is_empty() && !constant.is_zero() {
            unit = constant.abs();
        }
        let bound = if unit == Rational::ONE { -constant } else { -constant / &unit };
        Self::normal(coefficients, relation, bound, Some(unit))
    }

    /// A term from coefficients that are in order of name and have no common factor.
    // The parts are large, and a call would copy them once more.
    #[inline(always)]
    pub(crate) fn normal(
        mut coefficients: Coefficients,
        relation: Relation,
        mut bound: Rational,
        unit: Option<Rational>,
    ) -> Self {
        if relation == Relation::Equal && coefficients.first().is_some_and(|(_, value)| value.is_negative()) {
            coefficients.iter_mut().for_each(|(_, value)| *value = -&*value);
            bound = -bound;
        }
        Self(Arc::new(Normal { coefficients, relation, bound, unit }))
    }

    /// The term that always holds, or never.
    pub fn truth(holds: bool) -> Self {
        Self::new(Rational::from(i32::from(!holds)).into(), Relation::AtMost)
    }

    /// The expression that this compares with zero, in the scale in which it was written.
    pub fn expression(&self) -> LinearExpr {
        let scale = self.scale();
        let coefficients = self.whole_coefficients().iter().map(|(var, value)| (var.clone(), &scale * value)).collect();
        LinearExpr { coefficients, constant: -(self.bound() * scale) }
    }

    /// How the expression stands to zero.
    pub fn relation(&self) -> Relation {
        self.0.relation
    }

    /// The inequalities of which one holds exactly when this does not: two for an equation, else one.
    pub fn negation(&self) -> Vec<Self> {
        match self.relation() {
            Relation::Equal => vec![self.with_relation(Relation::Less), self.flipped(Relation::Less)],
            Relation::AtMost => vec![self.flipped(Relation::Less)],
            Relation::Less => vec![self.flipped(Relation::AtMost)],
        }
    }

    /// The whole coefficients of the left side.
    pub(crate) fn whole_coefficients(&self) -> &[(Var, Integer)] {
        &self.0.coefficients
    }

    /// The right side, for the [whole coefficients](Self::whole_coefficients).
    pub(crate) fn bound(&self) -> &Rational {
        &self.0.bound
    }

    pub(crate) fn unit(&self) -> Option<&Rational> {
        self.0.unit.as_ref()
    }

    /// The factor that takes the whole coefficients to those that are printed.
    pub(crate) fn scale(&self) -> Rational {
        self.unit().cloned().unwrap_or_else(|| crate::write::natural_scale(self))
    }

    pub(crate) fn with_relation(&self, relation: Relation) -> Self {
        self.with_bound(relation, self.bound().clone())
    }

    pub(crate) fn with_bound(&self, relation: Relation, bound: Rational) -> Self {
        Self::normal(self.0.coefficients.clone(), relation, bound, self.0.unit.clone())
    }

    /// This with both sides negated, under `relation`.
    pub(crate) fn flipped(&self, relation: Relation) -> Self {
        let coefficients = self.whole_coefficients().iter().map(|(var, value)| (var.clone(), -value)).collect();
        Self::normal(coefficients, relation, -self.bound(), self.0.unit.clone())
    }

    /// The bound less the left side, for the whole coefficients.
    fn slack(&self, behaviour: &Behaviour) -> Option<Rational> {
        self.whole_coefficients()
            .iter()
            .try_fold(self.bound().clone(), |slack, (var, value)| Some(slack - behaviour.number(var)? * value))
    }

    /// Whether this term alone shows that the left side of `other` can be no greater than it is in `behaviour`.
    pub(crate) fn caps_at(&self, other: &Self, behaviour: &Behaviour) -> bool {
        let own = self.whole_coefficients();
        let theirs = other.whole_coefficients();
        let is_opposite = || own.iter().zip(theirs).all(|(own, theirs)| own.1 == -&theirs.1);
        let caps = self.vars().eq(other.vars())
            && match self.relation() {
                Relation::Equal => own == theirs || is_opposite(),
                Relation::AtMost => own == theirs,
                Relation::Less => false,
            };
        caps && self.slack(behaviour).is_some_and(|slack| slack.is_zero())
    }

    /// What sorts terms, whatever scale they were written in.
    fn key(&self) -> (&[(Var, Integer)], &Rational, Relation) {
        (self.whole_coefficients(), self.bound(), self.relation())
    }
}

impl Term for Linear {
    fn vars(&self) -> impl Iterator<Item = &Var> {
        self.whole_coefficients().iter().map(|(var, _)| var)
    }

    fn rename(&self, new_name: &dyn Fn(&Var) -> Var) -> Self {
        let mut coefficients: Coefficients =
            self.whole_coefficients().iter().map(|(var, value)| (new_name(var), value.clone())).collect();
        if coefficients.iter().zip(self.vars()).all(|((new, _), old)| new == old && new.unit() == old.unit()) {
            return self.clone();
        }
        coefficients.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        if coefficients.windows(2).all(|pair| pair[0].0 != pair[1].0) {
            return Self::normal(coefficients, self.relation(), self.bound().clone(), self.0.unit.clone());
        }
        // Two variables have become one, so coefficients add up and may cancel.
        let merged = LinearExpr::new(coefficients.into_iter().map(|(var, value)| (var, value.into())), -self.bound());
        Self::new(merged * &self.scale(), self.relation())
    }

    fn holds(&self, behaviour: &Behaviour) -> Option<bool> {
        if let Some(flag) = self.as_flag() {
            let Value::Bool(truth) = behaviour.get(flag.var)? else { return None };
            return Some(*truth == flag.truth);
        }
        Some(self.relation().allows_slack(&self.slack(behaviour)?))
    }

    fn to_expr(&self) -> Option<Expr> {
        Some(self.into())
    }

    fn margin(&self, behaviour: &Behaviour) -> Option<Rational> {
        if self.is_condition() {
            return None;
        }
        let slack = self.slack(behaviour)? * self.scale();
        Some(if self.relation() == Relation::Equal { -slack.abs() } else { slack })
    }

    fn as_shown(&self, subjects: &[Var]) -> Self {
        if self.whole_coefficients().is_empty() {
            return self.clone();
        }
        let unit = Layout::new(self, &Subjects::new(subjects), true).scale.abs();
        Self::normal(self.0.coefficients.clone(), self.relation(), self.bound().clone(), Some(unit))
    }
}

impl PartialEq for Linear {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.key() == other.key()
    }
}

impl Eq for Linear {}

impl Hash for Linear {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

/// An order that depends only on the terms' meaning and the names in them.
impl Ord for Linear {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.key().cmp(&other.key())
    }
}

impl PartialOrd for Linear {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Linear {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&crate::write::exact(self, &Subjects::new(&[])))
    }
}

impl fmt::Debug for Linear {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
