//! From formulas to Z3's terms, and from its models back.

use pacti_core::{Rational, Sort, Value, Var};
use rustc_hash::FxHashMap;
use z3::ast::{Ast, Bool, Dynamic, Int, Real};
use z3::{DeclKind, Model};

use super::decode;
use crate::formula::{Connective, Formula, Relation};
use crate::polynomial::{Factor, Function, Polynomial};
use crate::smtlib;

/// The decimal places to which an irrational value is given.
pub(crate) const APPROXIMATE_PLACES: i32 = 30;

/// Translates within one Z3 context. Variables are numbered, so Z3 never sees a user's name.
#[derive(Default)]
pub(super) struct Encoder {
    constants: FxHashMap<Var, Dynamic>,
    literals: FxHashMap<Formula, Bool>,
    has_integers: bool,
}

/// The arithmetic that Z3's integers and reals share.
trait Number: Ast + Clone {
    fn number(number: &Rational) -> Self;
    fn from_integer(integer: Int) -> Self;
    fn from_real(real: Real) -> Self;
    fn sum(parts: &[Self]) -> Self;
    fn product(parts: &[Self]) -> Self;
    fn at_most(&self, other: &Self) -> Bool;
    fn equals(&self, other: &Self) -> Bool;
}

macro_rules! number {
    ($type:ident, $number:expr, $from_integer:expr, $from_real:expr) => {
        impl Number for $type {
            fn number(number: &Rational) -> Self {
                $number(&number.numerator().to_string(), &number.denominator().to_string()).expect("Z3 reads digits")
            }
            fn from_integer(integer: Int) -> Self {
                $from_integer(integer)
            }
            fn from_real(real: Real) -> Self {
                $from_real(real)
            }
            fn sum(parts: &[Self]) -> Self {
                match parts {
                    [] => Self::number(&Rational::ZERO),
                    [only] => only.clone(),
                    _ => Self::add(parts),
                }
            }
            fn product(parts: &[Self]) -> Self {
                if let [only] = parts { only.clone() } else { Self::mul(parts) }
            }
            fn at_most(&self, other: &Self) -> Bool {
                self.le(other)
            }
            fn equals(&self, other: &Self) -> Bool {
                Self::eq(self, other)
            }
        }
    };
}

number!(Int, |digits: &str, _| digits.parse::<Int>().ok(), std::convert::identity, |real: Real| real.to_int());
number!(Real, Real::from_rational_str, |integer: Int| integer.to_real(), std::convert::identity);

impl Encoder {
    /// Whether anything translated so far needs integer arithmetic.
    pub(super) fn has_integers(&self) -> bool {
        self.has_integers
    }

    pub(super) fn constant(&mut self, var: &Var) -> Dynamic {
        let number = self.constants.len();
        let fresh = || {
            let name = format!("v{number}");
            match var.sort() {
                Sort::Bool => Bool::new_const(name).into(),
                Sort::Int => Int::new_const(name).into(),
                _ => Real::new_const(name).into(),
            }
        };
        self.constants.entry(var.clone()).or_insert_with(fresh).clone()
    }

    pub(super) fn formula(&mut self, formula: &Formula) -> Bool {
        match formula {
            Formula::Flag(var, value) => {
                let flag = self.constant(var).as_bool().expect("a flag is a Boolean variable");
                if *value { flag } else { flag.not() }
            }
            Formula::Compare(polynomial, relation) => {
                if let Some(known) = self.literals.get(formula) {
                    return known.clone();
                }
                // A comparison among integers is scaled to whole numbers, so that Z3 need not mix in reals.
                let encoded = if polynomial.is_discrete() {
                    let whole = polynomial.primitive();
                    self.comparison::<Int>(&whole.scaled(&whole.constant().denominator().clone().into()), *relation)
                } else {
                    self.comparison::<Real>(polynomial, *relation)
                };
                self.literals.insert(formula.clone(), encoded.clone());
                encoded
            }
            Formula::Join(connective, parts) if parts.is_empty() => Bool::from_bool(*connective == Connective::And),
            Formula::Join(connective, parts) => {
                let parts: Vec<Bool> = parts.iter().map(|part| self.formula(part)).collect();
                if *connective == Connective::And { Bool::and(&parts) } else { Bool::or(&parts) }
            }
        }
    }

    fn comparison<N: Number>(&mut self, polynomial: &Polynomial, relation: Relation) -> Bool {
        let left = self.polynomial::<N>(&polynomial.without_constant());
        let right = N::number(&-polynomial.constant());
        match relation {
            Relation::AtMost => left.at_most(&right),
            Relation::Less => right.at_most(&left).not(),
            Relation::Equal => left.equals(&right),
            Relation::Unequal => left.equals(&right).not(),
        }
    }

    /// If `N` is [`Int`], then `polynomial` must be an integer by its form.
    fn polynomial<N: Number>(&mut self, polynomial: &Polynomial) -> N {
        let mut terms = Vec::new();
        for (monomial, coefficient) in polynomial.terms() {
            let mut factors = Vec::new();
            if *coefficient != Rational::ONE || monomial.is_empty() {
                factors.push(N::number(coefficient));
            }
            for (factor, exponent) in monomial {
                factors.extend(std::iter::repeat_n(self.factor::<N>(factor), *exponent as usize));
            }
            terms.push(N::product(&factors));
        }
        N::sum(&terms)
    }

    fn factor<N: Number>(&mut self, factor: &Factor) -> N {
        self.has_integers |= factor.is_integer();
        let (function, arguments) = match factor {
            Factor::Apply(function, arguments) => (*function, arguments),
            Factor::Var(var) => {
                let constant = self.constant(var);
                let real = || N::from_real(constant.as_real().expect("a factor is a number"));
                return constant.as_int().map_or_else(real, N::from_integer);
            }
        };
        let first = &arguments[0];
        match function {
            Function::Group => self.polynomial(first),
            Function::Abs => self.extreme(Function::Max, &[first.clone(), first.negated()]),
            Function::Min | Function::Max => self.extreme(function, arguments),
            Function::Floor => N::from_integer(self.polynomial::<Real>(first).to_int()),
            Function::Div | Function::Mod => {
                let dividend = self.polynomial::<Int>(first);
                let divisor = self.polynomial::<Int>(&arguments[1]);
                let zero = Int::from_i64(0);
                // Z3 leaves division by zero open, so the value that it has in this theory is spelt out.
                let (value, by_zero) = match function {
                    Function::Div => (dividend.div(&divisor), &zero),
                    _ => (dividend.modulo(&divisor), &dividend),
                };
                let varies = arguments[1].as_constant().is_none();
                N::from_integer(if varies { divisor.equals(&zero).ite(by_zero, &value) } else { value })
            }
            Function::Recip => {
                let divisor = self.polynomial::<Real>(first);
                let zero = Real::number(&Rational::ZERO);
                N::from_real(divisor.equals(&zero).ite(&zero, &Real::number(&Rational::ONE).div(&divisor)))
            }
        }
    }

    fn extreme<N: Number>(&mut self, function: Function, arguments: &[Polynomial]) -> N {
        let (left, right): (N, N) = match arguments.split_at(arguments.len() / 2) {
            ([], only) => return self.polynomial(&only[0]),
            (left, right) => (self.extreme(function, left), self.extreme(function, right)),
        };
        let left_wins = if function == Function::Min { left.at_most(&right) } else { right.at_most(&left) };
        left_wins.ite(&left, &right)
    }

    /// The formula that Z3's term means, if it is free of quantifiers and within the reader's limits.
    pub(super) fn decode(&self, term: &Bool) -> Option<Formula> {
        decode::formula(term, &self.constants)
    }

    pub(super) fn holds(&mut self, model: &Model, literal: &Formula) -> bool {
        model.eval(&self.formula(literal), true).and_then(|value| value.as_bool()) == Some(true)
    }

    pub(super) fn value(&mut self, model: &Model, var: &Var) -> Option<Value> {
        let value = model.eval(&self.constant(var), true)?;
        if let Some(truth) = value.as_bool() {
            return truth.as_bool().map(Value::Bool);
        }
        match value.as_real() {
            Some(real) if real.decl().kind() == DeclKind::Agnum => {
                real.approx(APPROXIMATE_PLACES as usize).parse().ok().map(Value::Approximate)
            }
            // The crate's own accessors stop at 64 bits.
            _ => smtlib::read_number(&value.to_string()).map(Value::Number),
        }
    }
}
