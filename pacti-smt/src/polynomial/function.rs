//! The functions in a polynomial, and what they mean.

use pacti_core::Rational;

use super::{Factor, Polynomial};

/// What a polynomial cannot say by sums and products alone.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Function {
    /// A sum in parentheses. Products stay as they were written until something needs them multiplied out.
    Group,
    Abs,
    Min,
    Max,
    Floor,
    /// The Euclidean quotient of integers; zero if the divisor is.
    Div,
    /// The Euclidean remainder of integers; the dividend if the divisor is zero.
    Mod,
    /// One over the argument; zero if the argument is. So it does not cancel against the argument.
    Recip,
}

impl Polynomial {
    /// The value of `function`, worked out as far as the arguments allow.
    pub(crate) fn apply(function: Function, arguments: Vec<Self>) -> Self {
        let first = &arguments[0];
        match function {
            Function::Group => first.clone(),
            Function::Abs => match first.as_constant() {
                Some(number) => number.abs().into(),
                None if first.leads_negative() => Self::unevaluated(function, vec![first.negated()]),
                None => Self::unevaluated(function, arguments),
            },
            Function::Min | Function::Max => Self::extreme(function, &arguments),
            Function::Floor => first.floor(),
            Function::Div | Function::Mod => Self::euclid(function, first.floor(), arguments[1].floor()),
            Function::Recip => first.recip(),
        }
    }

    /// The function and its arguments, if this is nothing but one application.
    fn as_application(&self) -> Option<(Function, &[Self])> {
        match self.as_term().map(|(monomial, coefficient)| (&monomial[..], coefficient))? {
            ([(Factor::Apply(function, arguments), 1)], one) if *one == Rational::ONE => Some((*function, arguments)),
            _ => None,
        }
    }

    /// The application as it stands, with nothing worked out.
    fn unevaluated(function: Function, arguments: Vec<Self>) -> Self {
        Factor::Apply(function, arguments.into()).into()
    }

    /// `min` or `max` in one form: nested calls flattened, the arguments in order, and at most one number, last.
    fn extreme(function: Function, arguments: &[Self]) -> Self {
        let mut flat = Vec::new();
        for argument in arguments {
            match argument.as_application() {
                Some((inner, arguments)) if inner == function => flat.extend_from_slice(arguments),
                _ => flat.push(argument.clone()),
            }
        }
        let numbers = flat.iter().filter_map(Self::as_constant);
        let number = if function == Function::Min { numbers.min() } else { numbers.max() };
        flat.retain(|argument| argument.as_constant().is_none());
        flat.sort();
        flat.dedup();
        flat.extend(number.map(Self::from));
        match &flat[..] {
            [only] => only.clone(),
            // `max(a, -a)` is `|a|`.
            [one, other] if *one == other.negated() => {
                let size = Self::apply(Function::Abs, vec![one.clone()]);
                if function == Function::Max { size } else { size.negated() }
            }
            _ => Self::unevaluated(function, flat),
        }
    }

    pub(crate) fn floor(&self) -> Self {
        if self.is_integer() {
            return self.clone();
        }
        if !self.is_discrete() {
            return Self::unevaluated(Function::Floor, vec![self.clone()]);
        }
        // Among integers, `floor(n/3)` is `div(n, 3)`, which keeps Z3 within integer arithmetic.
        let divisor = Rational::from(self.content().denominator().clone());
        let dividend = self.scaled(&divisor);
        let whole = dividend.without_constant().plus_constant(&dividend.constant().floor().into());
        Self::euclid(Function::Div, whole, divisor.into())
    }

    /// `div` or `mod`, worked out where the divisor is a number that divides the dividend, or both are numbers.
    fn euclid(function: Function, dividend: Self, divisor: Self) -> Self {
        let quotient = match (dividend.as_constant(), divisor.as_constant()) {
            (_, Some(by)) if by.is_zero() => Self::default(),
            (_, Some(by)) if dividend.scaled(&by.recip()).is_integer() => dividend.scaled(&by.recip()),
            (Some(number), Some(by)) => (Rational::from((number / by.abs()).floor()) * by.abs() / by).into(),
            // The sign of the divisor changes only the sign of the quotient, and Z3 eliminates only by positive ones.
            (None, Some(by)) if by.is_negative() => {
                let by_magnitude = Self::unevaluated(function, vec![dividend, by.abs().into()]);
                return if function == Function::Div { by_magnitude.negated() } else { by_magnitude };
            }
            _ => return Self::unevaluated(function, vec![dividend, divisor]),
        };
        if function == Function::Div { quotient } else { dividend.minus(&quotient.scaled(&divisor.constant())) }
    }

    /// One over this. A product is inverted factor by factor, so that equal quotients have one form.
    fn recip(&self) -> Self {
        let inverse = |factor: &Factor| match factor {
            Factor::Apply(Function::Recip, argument) => argument[0].clone(),
            Factor::Apply(Function::Group, sum) => sum[0].recip(),
            _ => Self::unevaluated(Function::Recip, vec![factor.clone().into()]),
        };
        match self.as_term() {
            Some((monomial, coefficient)) => {
                let powers = monomial.iter().map(|(factor, exponent)| (inverse(factor), *exponent));
                Self::product(powers).scaled(&coefficient.recip())
            }
            None if self.is_zero() => Self::default(),
            None if self.0.values().all(Rational::is_negative) => self.negated().recip().negated(),
            None => Self::unevaluated(Function::Recip, vec![self.clone()]),
        }
    }
}
