//! Numbers that depend on variables: sums of products of variables and of a few functions.

mod function;

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::sync::Arc;

use pacti_core::number::Integer;
use pacti_core::{Budget, Rational, Sort, Var};

pub(crate) use self::function::Function;

/// The highest degree that a polynomial may be written with, or reach by substitution.
pub(crate) const MAX_DEGREE: u32 = 64;
/// The most products of two monomials that multiplying out may take at a time.
const MAX_PRODUCTS: usize = 4096;
/// How many terms a polynomial gains between two looks at the clock.
const TERMS_BETWEEN_CHECKS: usize = 64;

#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Factor {
    Var(Var),
    Apply(Function, Arc<[Polynomial]>),
}

/// Factors in order, each with a positive exponent. The empty monomial is one.
pub(crate) type Monomial = Vec<(Factor, u32)>;

/// Monomials and their coefficients, none of which is zero.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Polynomial(BTreeMap<Monomial, Rational>);

impl Factor {
    pub(crate) fn is_integer(&self) -> bool {
        match self {
            Self::Var(var) => var.sort() == Sort::Int,
            Self::Apply(Function::Floor | Function::Div | Function::Mod, _) => true,
            Self::Apply(Function::Recip, _) => false,
            Self::Apply(_, arguments) => arguments.iter().all(Polynomial::is_integer),
        }
    }

    pub(crate) fn arguments(&self) -> &[Polynomial] {
        match self {
            Self::Var(_) => &[],
            Self::Apply(_, arguments) => arguments,
        }
    }

    /// Whether `test` accepts one of its variables, which it is shown in order.
    pub(crate) fn mentions(&self, test: &mut dyn FnMut(&Var) -> bool) -> bool {
        match self {
            Self::Var(var) => test(var),
            Self::Apply(_, arguments) => arguments.iter().any(|argument| argument.mentions(test)),
        }
    }

    fn degree(&self) -> u32 {
        let inner = self.arguments().iter().map(Polynomial::degree);
        match self {
            Self::Var(_) => 1,
            // Dividing by a variable must count as nonlinear.
            Self::Apply(Function::Recip, _) => inner.fold(1, u32::saturating_add),
            Self::Apply(Function::Div | Function::Mod, _) => inner.fold(0, u32::saturating_add),
            Self::Apply(..) => inner.max().unwrap_or(0),
        }
    }
}

pub(crate) fn is_integer(monomial: &Monomial) -> bool {
    monomial.iter().all(|(factor, _)| factor.is_integer())
}

pub(crate) fn is_variable(monomial: &Monomial) -> bool {
    matches!(monomial[..], [(Factor::Var(_), 1)])
}

fn times(left: &Monomial, right: &Monomial) -> Monomial {
    let mut product = left.clone();
    for (factor, exponent) in right {
        match product.binary_search_by(|(known, _)| known.cmp(factor)) {
            Ok(at) => product[at].1 = product[at].1.saturating_add(*exponent),
            Err(at) => product.insert(at, (factor.clone(), *exponent)),
        }
    }
    product
}

impl Polynomial {
    /// The monomials and their coefficients; the constant, if there is one, comes first.
    pub(crate) fn terms(&self) -> impl ExactSizeIterator<Item = (&Monomial, &Rational)> + Clone {
        self.0.iter()
    }

    /// The terms other than the constant.
    pub(crate) fn varying(&self) -> impl Iterator<Item = (&Monomial, &Rational)> + Clone {
        self.terms().filter(|(monomial, _)| !monomial.is_empty())
    }

    pub(crate) fn factors(&self) -> impl Iterator<Item = &Factor> {
        self.0.keys().flatten().map(|(factor, _)| factor)
    }

    pub(crate) fn coefficient(&self, monomial: &[(Factor, u32)]) -> Rational {
        self.0.get(monomial).cloned().unwrap_or_default()
    }

    pub(crate) fn constant(&self) -> Rational {
        self.coefficient(&[])
    }

    pub(crate) fn as_constant(&self) -> Option<Rational> {
        self.varying().next().is_none().then(|| self.constant())
    }

    pub(crate) fn without_constant(&self) -> Self {
        self.plus_constant(&-self.constant())
    }

    /// The only term, if there is just one.
    pub(crate) fn as_term(&self) -> Option<(&Monomial, &Rational)> {
        self.terms().next().filter(|_| self.0.len() == 1)
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether the first coefficient after the constant is negative.
    pub(crate) fn leads_negative(&self) -> bool {
        self.varying().next().is_some_and(|(_, coefficient)| coefficient.is_negative())
    }

    /// Whether its form shows that its value is always whole.
    pub(crate) fn is_integer(&self) -> bool {
        self.terms().all(|(monomial, coefficient)| coefficient.is_integer() && is_integer(monomial))
    }

    /// Whether some multiple of it is always whole.
    pub(crate) fn is_discrete(&self) -> bool {
        self.0.keys().all(is_integer)
    }

    pub(crate) fn mentions(&self, test: &mut dyn FnMut(&Var) -> bool) -> bool {
        self.factors().any(|factor| factor.mentions(test))
    }

    /// Whether a variable that `test` accepts is inside a function or parentheses, where it cannot be solved for.
    pub(crate) fn buries(&self, test: &dyn Fn(&Var) -> bool) -> bool {
        self.factors().flat_map(Factor::arguments).any(|argument| argument.mentions(&mut |var| test(var)))
    }

    /// The degree, through functions. It is at most one if this is piecewise linear, as `|x| + max(y, 0)` is.
    pub(crate) fn degree(&self) -> u32 {
        let of_monomial = |monomial: &Monomial| {
            monomial.iter().map(|(factor, power)| factor.degree().saturating_mul(*power)).fold(0, u32::saturating_add)
        };
        self.0.keys().map(of_monomial).max().unwrap_or(0)
    }

    /// About how many names and numbers it takes to write.
    pub(crate) fn size(&self) -> usize {
        let numbers = self.terms().filter(|(monomial, number)| monomial.is_empty() || number.abs() != Rational::ONE);
        let factors = self.factors().map(|factor| 1 + factor.arguments().iter().map(Self::size).sum::<usize>());
        numbers.count() + factors.sum::<usize>()
    }

    /// At most how many monomials it has once it is multiplied out, and its functions' arguments too.
    pub(crate) fn expanded_size(&self) -> usize {
        let of_factor = |(factor, power): &(Factor, u32)| {
            let inside = factor.arguments().iter().map(Self::expanded_size).fold(0, usize::saturating_add).max(1);
            // A power of a sum has a monomial for each multiset of the sum's terms.
            let count = (1..=*power as usize)
                .try_fold(1, |count: usize, times| Some(count.checked_mul(inside.checked_add(times - 1)?)? / times));
            count.unwrap_or(usize::MAX)
        };
        let of_monomial = |monomial: &Monomial| monomial.iter().map(of_factor).fold(1, usize::saturating_mul);
        self.0.keys().map(of_monomial).fold(0, usize::saturating_add)
    }

    /// The bits of its longest numerator or denominator.
    pub(crate) fn longest_number(&self) -> usize {
        let own = self.0.values().map(|number| number.numerator().bits().max(number.denominator().bits()));
        let inside = self.factors().flat_map(Factor::arguments).map(Self::longest_number);
        own.chain(inside).max().unwrap_or(0)
    }

    /// How deeply its functions nest.
    pub(crate) fn depth(&self) -> usize {
        self.factors().flat_map(Factor::arguments).map(|argument| 1 + argument.depth()).max().unwrap_or(0)
    }

    /// The positive number that leaves the coefficients after the constant whole and coprime when divided out.
    pub(crate) fn content(&self) -> Rational {
        let mut numerators_gcd = Integer::ZERO;
        let mut denominators_lcm = Integer::ONE;
        for (_, coefficient) in self.varying() {
            numerators_gcd = numerators_gcd.gcd(coefficient.numerator());
            let shared = denominators_lcm.gcd(coefficient.denominator());
            denominators_lcm = &(&denominators_lcm / &shared) * coefficient.denominator();
        }
        if numerators_gcd.is_zero() { Rational::ONE } else { Rational::new(numerators_gcd, denominators_lcm) }
    }

    /// The positive multiple whose coefficients after the constant are whole and coprime.
    pub(crate) fn primitive(&self) -> Self {
        self.scaled(&self.content().recip())
    }

    fn add_term(&mut self, monomial: Monomial, coefficient: Rational) {
        // Every operation on polynomials comes through here, and those on long ones are slow.
        if (self.0.len() + 1).is_multiple_of(TERMS_BETWEEN_CHECKS) {
            Budget::stop_if_spent();
        }
        match self.0.entry(monomial) {
            Entry::Vacant(_) if coefficient.is_zero() => {}
            Entry::Vacant(entry) => drop(entry.insert(coefficient)),
            Entry::Occupied(mut entry) => match entry.get() + coefficient {
                sum if sum.is_zero() => drop(entry.remove()),
                sum => drop(entry.insert(sum)),
            },
        }
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        Self::sum([self.clone(), other.clone()])
    }

    pub(crate) fn plus_constant(&self, constant: &Rational) -> Self {
        self.plus(&constant.clone().into())
    }

    pub(crate) fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    pub(crate) fn negated(&self) -> Self {
        self.scaled(&-Rational::ONE)
    }

    pub(crate) fn scaled(&self, by: &Rational) -> Self {
        self.terms().map(|(monomial, coefficient)| (monomial.clone(), coefficient * by)).collect()
    }

    pub(crate) fn sum(parts: impl IntoIterator<Item = Self>) -> Self {
        parts.into_iter().flat_map(|part| part.0).collect()
    }

    /// The product of powers. A sum is multiplied out by a number only, and otherwise kept in parentheses.
    pub(crate) fn product(powers: impl IntoIterator<Item = (Self, u32)>) -> Self {
        let mut monomial = Monomial::new();
        let mut coefficient = Rational::ONE;
        for (base, exponent) in powers.into_iter().filter(|(_, exponent)| *exponent > 0) {
            let group = |sum: Self| vec![(Factor::Apply(Function::Group, [sum].into()), 1)];
            let (mut factors, number) = match base.as_term() {
                Some((factors, number)) => (factors.clone(), number.clone()),
                None if base.is_zero() => return base,
                None if base.0.values().all(Rational::is_negative) => (group(base.negated()), -Rational::ONE),
                None => (group(base), Rational::ONE),
            };
            factors.iter_mut().for_each(|(_, power)| *power = power.saturating_mul(exponent));
            monomial = times(&monomial, &factors);
            coefficient = coefficient * number.pow(exponent.cast_signed());
        }
        Self::term(monomial, coefficient)
    }

    /// One term, without the parentheses round a sum that stands alone.
    pub(crate) fn term(monomial: Monomial, coefficient: Rational) -> Self {
        match &monomial[..] {
            [(Factor::Apply(Function::Group, sum), 1)] => sum[0].scaled(&coefficient),
            _ => Self::from_iter([(monomial, coefficient)]),
        }
    }

    /// The product, multiplied out. None if that is too large.
    pub(crate) fn times(&self, other: &Self) -> Option<Self> {
        if self.0.len() * other.0.len() > MAX_PRODUCTS || self.degree().saturating_add(other.degree()) > MAX_DEGREE {
            return None;
        }
        let pairs = self.terms().flat_map(|left| other.terms().map(move |right| (left, right)));
        Some(pairs.map(|((left, a), (right, b))| (times(left, right), a * b)).collect())
    }

    /// This with no sum in parentheses outside a function. None if that is too large.
    pub(crate) fn expanded(&self) -> Option<Self> {
        let mut parts = Vec::new();
        for (monomial, coefficient) in self.terms() {
            let mut part = Self::from(coefficient.clone());
            for (factor, exponent) in monomial {
                let base = match factor {
                    Factor::Apply(Function::Group, sum) => sum[0].expanded()?,
                    _ => factor.clone().into(),
                };
                part = (0..*exponent).try_fold(part, |part, _| part.times(&base))?;
            }
            parts.push(part);
        }
        Some(Self::sum(parts))
    }

    /// The coefficient of each power of `factor`, from the zeroth to the highest.
    pub(crate) fn in_powers_of(&self, factor: &Factor) -> Vec<Self> {
        let mut coefficients = vec![Self::default()];
        for (monomial, coefficient) in self.terms() {
            let mut rest = monomial.clone();
            let power = rest.iter().position(|(known, _)| known == factor).map_or(0, |at| rest.remove(at).1 as usize);
            coefficients.resize(coefficients.len().max(power + 1), Self::default());
            coefficients[power].add_term(rest, coefficient.clone());
        }
        coefficients
    }

    /// This with each factor that `value` knows replaced at once, inside functions too.
    pub(crate) fn replace(&self, value: &dyn Fn(&Factor) -> Option<Self>) -> Self {
        let replaced = |factor: &Factor| match (value(factor), factor) {
            (Some(value), _) => value,
            (None, Factor::Var(var)) => var.clone().into(),
            (None, Factor::Apply(function, arguments)) => {
                Self::apply(*function, arguments.iter().map(|argument| argument.replace(value)).collect())
            }
        };
        Self::sum(self.terms().map(|(monomial, coefficient)| {
            Self::product(monomial.iter().map(|(factor, power)| (replaced(factor), *power))).scaled(coefficient)
        }))
    }

    /// This with each variable that `value` knows replaced at once.
    pub(crate) fn substitute(&self, value: &dyn Fn(&Var) -> Option<Self>) -> Self {
        self.replace(&|factor| if let Factor::Var(var) = factor { value(var) } else { None })
    }
}

/// The order in which results are listed: bounds on one thing stand together, the lower first, and values ascend.
impl Ord for Polynomial {
    fn cmp(&self, other: &Self) -> Ordering {
        let monomials = self.varying().map(|(monomial, _)| monomial).cmp(other.varying().map(|(monomial, _)| monomial));
        monomials.then_with(|| self.varying().cmp(other.varying())).then_with(|| other.constant().cmp(&self.constant()))
    }
}

impl PartialOrd for Polynomial {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl FromIterator<(Monomial, Rational)> for Polynomial {
    fn from_iter<I: IntoIterator<Item = (Monomial, Rational)>>(terms: I) -> Self {
        let mut sum = Self::default();
        terms.into_iter().for_each(|(monomial, coefficient)| sum.add_term(monomial, coefficient));
        sum
    }
}

impl From<Rational> for Polynomial {
    fn from(number: Rational) -> Self {
        Self::term(Monomial::new(), number)
    }
}

impl From<Factor> for Polynomial {
    fn from(factor: Factor) -> Self {
        Self::term(vec![(factor, 1)], Rational::ONE)
    }
}

impl From<Var> for Polynomial {
    fn from(var: Var) -> Self {
        Factor::Var(var).into()
    }
}
