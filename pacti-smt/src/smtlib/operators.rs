//! What SMT-LIB's functions mean.

use std::rc::Rc;

use pacti_core::syntax::Comparison;
use pacti_core::{Sort, Var};

use crate::eliminate::is_whole;
use crate::formula::{Formula, Relation};
use crate::lower;
use crate::polynomial::{Factor, Function, MAX_DEGREE, Polynomial};

/// The most cases that the `ite`s in one number may make.
pub(super) const MAX_CASES: usize = 1024;
/// The most operands of `xor`.
const MAX_PARITY: usize = 128;
/// The most operands of `distinct`, which compares each pair of them.
const MAX_DISTINCT: usize = 256;

/// A number as its value in each of some cases, which exclude each other and cover everything.
type Cases = Rc<[(Formula, Polynomial)]>;

/// What a term of a script stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Meaning {
    Formula(Formula),
    Number(Cases),
}

impl From<Polynomial> for Meaning {
    fn from(value: Polynomial) -> Self {
        Self::Number([(Formula::truth(true), value)].into())
    }
}

impl Meaning {
    pub(crate) fn of(var: &Var) -> Self {
        match var.sort() {
            Sort::Bool => Self::Formula(Formula::Flag(var.clone(), true)),
            _ => Polynomial::from(var.clone()).into(),
        }
    }

    pub(super) fn check_sort(&self, sort: Sort) -> Result<(), String> {
        match sort {
            Sort::Bool => self.formula().map(drop),
            Sort::Int if !self.is_integer()? => Err("a real stands where an integer is needed".into()),
            _ => self.number().map(drop),
        }
    }

    fn is_integer(&self) -> Result<bool, String> {
        Ok(self.number()?.iter().all(|(_, value)| value.is_integer()))
    }

    /// Whether it is a number below zero, whatever the variables are.
    pub(super) fn is_negative(&self) -> bool {
        let Self::Number(cases) = self else { return false };
        cases.iter().all(|(_, value)| value.as_constant().is_some_and(|number| number.is_negative()))
    }

    pub(crate) fn formula(&self) -> Result<Formula, String> {
        match self {
            Self::Formula(formula) => Ok(formula.clone()),
            Self::Number(_) => Err("a number stands where a condition is needed".into()),
        }
    }

    pub(super) fn number(&self) -> Result<&Cases, String> {
        match self {
            Self::Number(cases) => Ok(cases),
            Self::Formula(_) => Err("a condition stands where a number is needed".into()),
        }
    }

    pub(super) fn size(&self) -> usize {
        match self {
            Self::Formula(formula) => formula.size(),
            Self::Number(cases) => cases.iter().map(|(guard, value)| guard.size() + value.size()).sum(),
        }
    }

    pub(super) fn depth(&self) -> usize {
        match self {
            Self::Formula(formula) => formula.depth(),
            Self::Number(cases) => {
                cases.iter().map(|(guard, value)| guard.depth().max(value.depth())).max().unwrap_or(0)
            }
        }
    }
}

/// The guard of a case within a case. None if they plainly exclude each other.
fn both(one: &Formula, other: &Formula) -> Option<Formula> {
    let guard = Formula::all([one.clone(), other.clone()]);
    let denies = |part: &Formula| guard.conjuncts().binary_search(&part.not()).is_ok();
    let shorter = std::cmp::min_by_key(one.conjuncts(), other.conjuncts(), |parts| parts.len());
    let is_empty = guard.as_truth() == Some(false) || shorter.iter().any(denies);
    (!is_empty).then_some(guard)
}

/// Each way to take one case of each of `numbers`.
fn combinations(numbers: &[Meaning]) -> Result<Vec<(Formula, Vec<Polynomial>)>, String> {
    let mut all = vec![(Formula::truth(true), Vec::new())];
    for number in numbers {
        let cases = number.number()?;
        if let [(_, value)] = &cases[..] {
            all.iter_mut().for_each(|(_, values)| values.push(value.clone()));
        } else if all.len() * cases.len() > MAX_CASES {
            return Err(format!("the `ite`s in this make more than the limit of {MAX_CASES} cases"));
        } else {
            let pairs = all.iter().flat_map(|before| cases.iter().map(move |case| (before, case)));
            let extend = |((guard, values), (case, value)): (&(Formula, Vec<Polynomial>), &(Formula, Polynomial))| {
                Some((both(guard, case)?, [values, std::slice::from_ref(value)].concat()))
            };
            all = pairs.filter_map(extend).collect();
        }
    }
    Ok(all)
}

fn arithmetic(
    operands: &[Meaning],
    value: impl Fn(Vec<Polynomial>) -> Result<Polynomial, String>,
) -> Result<Meaning, String> {
    let case = |(guard, values)| match value(values)? {
        value if value.degree() > MAX_DEGREE => Err(lower::degree_limit()),
        value => Ok((guard, value)),
    };
    combinations(operands)?.into_iter().map(case).collect::<Result<_, _>>().map(Meaning::Number)
}

/// The formula which says that `holds` is true of the operands' values, in each of their cases.
fn in_every_case(operands: &[Meaning], holds: impl Fn(&[Polynomial]) -> Formula) -> Result<Formula, String> {
    Ok(Formula::all(combinations(operands)?.iter().map(|(guard, values)| Formula::any([guard.not(), holds(values)]))))
}

fn compare(pair: &[Meaning], comparison: Comparison) -> Result<Formula, String> {
    match (pair, comparison) {
        ([Meaning::Formula(one), other], Comparison::Equal) => Ok(one.select(other.formula()?, other.formula()?.not())),
        ([Meaning::Formula(one), other], Comparison::Unequal) => {
            Ok(one.select(other.formula()?.not(), other.formula()?))
        }
        _ => in_every_case(pair, |values| lower::comparison(values[0].minus(&values[1]), comparison)),
    }
}

/// `ite` of two plain numbers as one, if it is a `min`, a `max`, or a guard against dividing by zero.
fn idiom(condition: &Formula, then: &Polynomial, otherwise: &Polynomial) -> Option<Polynomial> {
    let Formula::Compare(tested, relation) = condition else { return None };
    // `(ite (= b 0) 0 (/ a b))` is our `a/b`: the guard gives what the quotient is anyway where `b` is zero.
    if *relation == Relation::Equal {
        let is_zero = |divisor: &Polynomial| Formula::normal(divisor, Relation::Equal) == condition.normalized();
        let by_zero = otherwise.replace(&|factor| match factor {
            Factor::Apply(function @ (Function::Recip | Function::Div | Function::Mod), arguments) => {
                let (divisor, rest) = arguments.split_last()?;
                is_zero(divisor).then(|| Polynomial::apply(*function, [rest, &[Polynomial::default()]].concat()))
            }
            _ => None,
        });
        return (by_zero == *then).then(|| otherwise.clone());
    }
    let difference = then.minus(otherwise).primitive();
    let function = match tested.primitive() {
        _ if !relation.is_loose() => return None,
        tested if tested == difference.negated() => Function::Max,
        tested if tested == difference => Function::Min,
        _ => return None,
    };
    Some(Polynomial::apply(function, vec![then.clone(), otherwise.clone()]))
}

fn ite(condition: &Formula, then: &Meaning, otherwise: &Meaning) -> Result<Meaning, String> {
    let Meaning::Number(then_cases) = then else {
        return Ok(Meaning::Formula(condition.select(then.formula()?, otherwise.formula()?)));
    };
    let other_cases = otherwise.number()?;
    if let ([(_, then)], [(_, otherwise)]) = (&then_cases[..], &other_cases[..])
        && let Some(value) = idiom(condition, then, otherwise).or_else(|| idiom(&condition.not(), otherwise, then))
    {
        return Ok(value.into());
    }
    let mut cases = Vec::new();
    for (condition, branch) in [(condition.clone(), then_cases), (condition.not(), other_cases)] {
        cases.extend(branch.iter().filter_map(|(guard, value)| Some((both(&condition, guard)?, value.clone()))));
    }
    Ok(Meaning::Number(cases.into()))
}

/// The meaning of the function `name` at `operands`.
pub(crate) fn apply(name: &str, operands: &[Meaning]) -> Result<Meaning, String> {
    let conditions = || operands.iter().map(Meaning::formula).collect::<Result<Vec<_>, _>>();
    let chain =
        |how| operands.windows(2).map(|pair| compare(pair, how)).collect::<Result<Vec<_>, _>>().map(Formula::all);
    let function = |function| arithmetic(operands, |values| Ok(Polynomial::apply(function, values)));
    let product = |values: Vec<Polynomial>, divide: bool| {
        let recip = |value| Polynomial::apply(Function::Recip, vec![value]);
        Ok(Polynomial::product((0..).zip(values).map(|(at, it)| (if divide && at > 0 { recip(it) } else { it }, 1))))
    };
    let formula = match (name, operands) {
        ("+", [_, ..]) => return arithmetic(operands, |values| Ok(Polynomial::sum(values))),
        ("-", [_]) => return arithmetic(operands, |values| Ok(values[0].negated())),
        ("-", [_, ..]) => return arithmetic(operands, |it| Ok(it[0].minus(&Polynomial::sum(it[1..].to_vec())))),
        ("*", [_, ..]) => return arithmetic(operands, |values| product(values, false)),
        ("/", [_, _, ..]) => return arithmetic(operands, |values| product(values, true)),
        ("^", [_, _]) => return arithmetic(operands, |values| power(&values[0], &values[1])),
        ("to_real", [_]) => return function(Function::Group),
        ("to_int", [_]) => return function(Function::Floor),
        ("abs", [_]) => return function(Function::Abs),
        ("div" | "mod", [_, _]) if operands.iter().any(|operand| operand.is_integer() == Ok(false)) => {
            return Err(format!("`{name}` takes integers"));
        }
        ("div", [_, _]) => return function(Function::Div),
        ("mod", [_, _]) => return function(Function::Mod),
        ("ite" | "if", [condition, then, otherwise]) => return ite(&condition.formula()?, then, otherwise),
        ("is_int", [_]) => in_every_case(operands, |values| is_whole(&values[0]))?,
        ("not", [inner]) => inner.formula()?.not(),
        ("and", _) => Formula::all(conditions()?),
        ("or", _) => Formula::any(conditions()?),
        ("=>" | "implies", [premises @ .., last]) if !premises.is_empty() => {
            Formula::any(conditions()?[..premises.len()].iter().map(Formula::not).chain([last.formula()?]))
        }
        ("xor", [_, _, ..]) => parity(&conditions()?)?,
        ("=" | "iff", [_, _, ..]) => chain(Comparison::Equal)?,
        ("<=", [_, _, ..]) => chain(Comparison::AtMost)?,
        ("<", [_, _, ..]) => chain(Comparison::Less)?,
        (">=", [_, _, ..]) => chain(Comparison::AtLeast)?,
        (">", [_, _, ..]) => chain(Comparison::Greater)?,
        ("distinct", [_, _, ..]) if operands.len() > MAX_DISTINCT => {
            return Err(format!("`distinct` may have at most {MAX_DISTINCT} operands"));
        }
        ("distinct", [_, _, ..]) => {
            let pairs = (0..operands.len()).flat_map(|at| (0..at).map(move |earlier| [earlier, at]));
            let differs = |pair: [usize; 2]| compare(&pair.map(|at| operands[at].clone()), Comparison::Unequal);
            Formula::all(pairs.map(differs).collect::<Result<Vec<_>, _>>()?)
        }
        _ => {
            let count = operands.len();
            return Err(format!(
                "`{name}` with {count} operand(s) is no function of reals, integers or Booleans that is read"
            ));
        }
    };
    Ok(Meaning::Formula(formula))
}

/// Whether an odd number of `conditions` hold. Halving keeps the formula's size to the square of their number.
fn parity(conditions: &[Formula]) -> Result<Formula, String> {
    if conditions.len() > MAX_PARITY {
        return Err(format!("`xor` may have at most {MAX_PARITY} operands"));
    }
    match conditions.split_at(conditions.len() / 2) {
        ([], only) => Ok(only[0].clone()),
        (left, right) => {
            let right = parity(right)?;
            Ok(parity(left)?.select(right.not(), right))
        }
    }
}

fn power(base: &Polynomial, exponent: &Polynomial) -> Result<Polynomial, String> {
    let whole =
        exponent.as_constant().filter(|exponent| exponent.is_integer()).ok_or("an exponent must be a whole number")?;
    let small = whole.numerator().to_i64().and_then(|exponent| i32::try_from(exponent).ok());
    small.and_then(|exponent| lower::power(base.clone(), exponent)).ok_or_else(lower::degree_limit)
}
