//! Formulas in negation normal form, in one canonical order, so that equal texts are equal values.

use std::sync::Arc;

use pacti_core::{Partition, Rational, Var};
use rustc_hash::FxHashSet;

use crate::polynomial::{Factor, Function, Polynomial};

/// The longest coefficient that a comparison of reals is scaled to whole numbers for.
const MAX_WHOLE_BITS: usize = 10;

/// How a polynomial compares with zero.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Relation {
    AtMost,
    Less,
    Equal,
    Unequal,
}

impl Relation {
    pub(crate) fn is_loose(self) -> bool {
        matches!(self, Self::AtMost | Self::Less)
    }

    /// Whether it holds of a number that compares so with zero.
    pub(crate) fn admits(self, sign: std::cmp::Ordering) -> bool {
        match self {
            Self::AtMost => sign.is_le(),
            Self::Less => sign.is_lt(),
            Self::Equal => sign.is_eq(),
            Self::Unequal => sign.is_ne(),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Connective {
    And,
    Or,
}

impl Connective {
    pub(crate) fn dual(self) -> Self {
        if self == Self::And { Self::Or } else { Self::And }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Formula {
    /// A Boolean variable has this value.
    Flag(Var, bool),
    Compare(Arc<Polynomial>, Relation),
    /// Two or more parts in order, none with the same connective; or none, for true and false.
    Join(Connective, Arc<[Formula]>),
}

impl Formula {
    pub(crate) fn truth(value: bool) -> Self {
        Self::Join(if value { Connective::And } else { Connective::Or }, Arc::default())
    }

    pub(crate) fn as_truth(&self) -> Option<bool> {
        match self {
            Self::Join(connective, parts) if parts.is_empty() => Some(*connective == Connective::And),
            _ => None,
        }
    }

    /// `polynomial` related to zero, at the scale that it has.
    pub(crate) fn compare(polynomial: Polynomial, relation: Relation) -> Self {
        match polynomial.as_constant() {
            Some(number) => Self::truth(relation.admits(number.cmp(&Rational::ZERO))),
            None if !relation.is_loose() && polynomial.leads_negative() => {
                Self::Compare(polynomial.negated().into(), relation)
            }
            None => Self::Compare(polynomial.into(), relation),
        }
    }

    /// `polynomial` related to zero, in the form that all its multiples share. Among integers, bounds are tight.
    pub(crate) fn normal(polynomial: &Polynomial, relation: Relation) -> Self {
        let whole = polynomial.primitive();
        if !whole.is_discrete() {
            // Coefficients such as 1000 and 1237 read better as 1 and 1.237.
            let is_long = whole.varying().any(|(_, coefficient)| coefficient.numerator().bits() > MAX_WHOLE_BITS);
            let unit = match whole.varying().next() {
                Some((_, first)) if is_long => first.abs(),
                _ => Rational::ONE,
            };
            return Self::compare(whole.scaled(&unit.recip()), relation);
        }
        // The varying part is a whole number, so `n < 2.5` is `n <= 2`, and `n = 2.5` is false.
        let constant = whole.constant();
        let bound =
            |constant: Rational| Self::compare(whole.without_constant().plus_constant(&constant), Relation::AtMost);
        match relation {
            Relation::AtMost => bound(constant.ceil().into()),
            Relation::Less => bound(Rational::from(constant.floor()) + Rational::ONE),
            _ if !constant.is_integer() => Self::truth(relation == Relation::Unequal),
            _ => Self::compare(congruence(&whole).unwrap_or(whole), relation),
        }
    }

    /// This with every comparison in normal form.
    pub(crate) fn normalized(&self) -> Self {
        self.map_comparisons(&mut Self::normal)
    }

    /// This with each `!=` as `<` or `>`, so that every literal is convex.
    pub(crate) fn sided(&self) -> Self {
        self.map_comparisons(&mut |polynomial, relation| match relation {
            Relation::Unequal => {
                Self::any([polynomial.clone(), polynomial.negated()].map(|side| Self::compare(side, Relation::Less)))
            }
            _ => Self::compare(polynomial.clone(), relation),
        })
    }

    pub(crate) fn join(connective: Connective, parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match &part {
                Self::Join(inner, parts) if *inner == connective => flat.extend_from_slice(parts),
                // False in a conjunction, or true in a disjunction, decides it.
                Self::Join(_, parts) if parts.is_empty() => return part,
                _ => flat.push(part),
            }
        }
        flat.sort();
        flat.dedup();
        if flat.len() == 1 { flat.swap_remove(0) } else { Self::Join(connective, flat.into()) }
    }

    pub(crate) fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(Connective::And, parts)
    }

    pub(crate) fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(Connective::Or, parts)
    }

    pub(crate) fn not(&self) -> Self {
        match self {
            Self::Flag(var, value) => Self::Flag(var.clone(), !value),
            Self::Compare(polynomial, Relation::AtMost) => Self::compare(polynomial.negated(), Relation::Less),
            Self::Compare(polynomial, Relation::Less) => Self::compare(polynomial.negated(), Relation::AtMost),
            Self::Compare(polynomial, Relation::Equal) => Self::Compare(polynomial.clone(), Relation::Unequal),
            Self::Compare(polynomial, Relation::Unequal) => Self::Compare(polynomial.clone(), Relation::Equal),
            Self::Join(connective, parts) => Self::join(connective.dual(), parts.iter().map(Self::not)),
        }
    }

    /// `then` where this holds, and `otherwise` where it does not.
    pub(crate) fn select(&self, then: Self, otherwise: Self) -> Self {
        Self::all([Self::any([self.not(), then]), Self::any([self.clone(), otherwise])])
    }

    /// The parts that `connective` joins to make this.
    pub(crate) fn parts(&self, connective: Connective) -> &[Self] {
        match self {
            Self::Join(inner, parts) if *inner == connective => parts,
            _ => std::slice::from_ref(self),
        }
    }

    pub(crate) fn conjuncts(&self) -> &[Self] {
        self.parts(Connective::And)
    }

    /// Whether this says on which side of a cut a mode is. Like a flag, that has no amount.
    pub(crate) fn is_cut(&self) -> bool {
        matches!(self, Self::Compare(polynomial, _) if polynomial.mentions(&mut |var| var.modes().is_some()))
    }

    pub(crate) fn is_literal(&self) -> bool {
        !matches!(self, Self::Join(..))
    }

    /// The flags and comparisons in it.
    pub(crate) fn literals(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    Self::Join(_, parts) => pending.extend(parts.iter().rev()),
                    literal => return Some(literal),
                }
            }
        })
    }

    pub(crate) fn comparisons(&self) -> impl Iterator<Item = (&Polynomial, Relation)> {
        self.literals().filter_map(|literal| match literal {
            Self::Compare(polynomial, relation) => Some((&**polynomial, *relation)),
            _ => None,
        })
    }

    /// This with each literal replaced. None if `change` has no replacement for one.
    pub(crate) fn try_map(&self, change: &mut dyn FnMut(&Self) -> Option<Self>) -> Option<Self> {
        match self {
            Self::Join(connective, parts) => {
                let parts: Option<Vec<Self>> = parts.iter().map(|part| part.try_map(change)).collect();
                Some(Self::join(*connective, parts?))
            }
            literal => change(literal),
        }
    }

    pub(crate) fn map(&self, change: &mut dyn FnMut(&Self) -> Self) -> Self {
        self.try_map(&mut |literal| Some(change(literal))).expect("every literal has a replacement")
    }

    pub(crate) fn try_map_comparisons(
        &self,
        change: &mut dyn FnMut(&Polynomial, Relation) -> Option<Self>,
    ) -> Option<Self> {
        self.try_map(&mut |literal| match literal {
            Self::Compare(polynomial, relation) => change(polynomial, *relation),
            flag => Some(flag.clone()),
        })
    }

    pub(crate) fn map_comparisons(&self, change: &mut dyn FnMut(&Polynomial, Relation) -> Self) -> Self {
        self.try_map_comparisons(&mut |polynomial, relation| Some(change(polynomial, relation)))
            .expect("every comparison has a replacement")
    }

    /// This with each numeric variable that `value` knows replaced at once.
    pub(crate) fn substitute(&self, value: &dyn Fn(&Var) -> Option<Polynomial>) -> Self {
        self.map_comparisons(&mut |polynomial, relation| Self::compare(polynomial.substitute(value), relation))
    }

    /// Whether `test` accepts one of its variables, which it is shown in order.
    pub(crate) fn mentions(&self, test: &mut dyn FnMut(&Var) -> bool) -> bool {
        match self {
            Self::Flag(var, _) => test(var),
            Self::Compare(polynomial, _) => polynomial.mentions(test),
            Self::Join(_, parts) => parts.iter().any(|part| part.mentions(test)),
        }
    }

    pub(crate) fn has(&self, var: &Var) -> bool {
        self.mentions(&mut |known| known == var)
    }

    /// The highest degree of its comparisons. It is at most one if this is piecewise linear.
    pub(crate) fn degree(&self) -> u32 {
        self.comparisons().map(|(polynomial, _)| polynomial.degree()).max().unwrap_or(0)
    }

    /// About how many names, numbers and relations it takes to write.
    pub(crate) fn size(&self) -> usize {
        match self {
            Self::Flag(..) => 2,
            Self::Compare(polynomial, _) => 1 + polynomial.size(),
            Self::Join(_, parts) => 1 + parts.iter().map(Self::size).sum::<usize>(),
        }
    }

    /// How deeply its connectives and functions nest.
    pub(crate) fn depth(&self) -> usize {
        match self {
            Self::Flag(..) => 0,
            Self::Compare(polynomial, _) => polynomial.depth(),
            Self::Join(_, parts) => 1 + parts.iter().map(Self::depth).max().unwrap_or(0),
        }
    }

    /// Literals that together entail this, from among those that `holds` accepts. None if those are not enough.
    pub(crate) fn implicant(&self, holds: &mut dyn FnMut(&Self) -> bool) -> Option<Vec<Self>> {
        match self {
            Self::Join(Connective::And, parts) => {
                parts.iter().map(|part| part.implicant(holds)).collect::<Option<Vec<_>>>().map(|parts| parts.concat())
            }
            Self::Join(Connective::Or, parts) => {
                parts.iter().filter_map(|part| part.implicant(holds)).min_by_key(Vec::len)
            }
            literal => holds(literal).then(|| vec![literal.clone()]),
        }
    }
}

/// For `mod(a, m) - r`, a polynomial with the same zeros that reads best: `mod(n, 3) - 1` for `mod(1 - n, 3)`.
fn congruence(polynomial: &Polynomial) -> Option<Polynomial> {
    let varying = polynomial.without_constant();
    let (monomial, sign) = varying.as_term()?;
    let [(Factor::Apply(Function::Mod, arguments), 1)] = &monomial[..] else { return None };
    let modulus = arguments[1].as_constant()?.abs();
    let remainder = -polynomial.constant() * sign;
    if remainder.is_negative() || remainder >= modulus {
        // No remainder has that value, so any polynomial without zeros will do.
        return Some(Rational::ONE.into());
    }
    let remainder_of = |number: Polynomial| Polynomial::apply(Function::Mod, vec![number, modulus.clone().into()]);
    let nearest_zero = |number: &Rational| match remainder_of(number.clone().into()).constant() {
        least if &least + &least > modulus => least - &modulus,
        least => least,
    };
    let multiple = arguments[0].plus_constant(&-remainder);
    let multiple: Polynomial =
        multiple.terms().map(|(factors, number)| (factors.clone(), nearest_zero(number))).collect();
    let multiple = if multiple.leads_negative() { multiple.negated() } else { multiple };
    Some(remainder_of(multiple.without_constant()).minus(&remainder_of((-multiple.constant()).into())))
}

/// The variables of `formulas`, each once, in order of name.
pub(crate) fn vars_of<'a>(formulas: impl IntoIterator<Item = &'a Formula>) -> Vec<Var> {
    let mut vars = FxHashSet::default();
    for formula in formulas {
        formula.mentions(&mut |var| {
            vars.insert(var.clone());
            false
        });
    }
    let mut vars = Vec::from_iter(vars);
    vars.sort();
    vars
}

/// `formulas` in blocks that share no variable that `links` accepts.
pub(crate) fn blocks(formulas: &[Formula], links: &dyn Fn(&Var) -> bool) -> Vec<Vec<Formula>> {
    let keys = formulas.iter().map(|formula| vars_of([formula]).into_iter().filter(links));
    let groups = Partition::by_shared_keys(keys).into_groups();
    groups.iter().map(|group| group.iter().map(|&at| formulas[at].clone()).collect()).collect()
}

/// Those of `context` that a chain of variables that `links` accepts connects to `formula`.
pub(crate) fn connected(formula: &Formula, context: &[Formula], links: &dyn Fn(&Var) -> bool) -> Vec<Formula> {
    let all: Vec<Formula> = std::iter::once(formula).chain(context).cloned().collect();
    // `formula` is first, so it is the first member of the first block.
    blocks(&all, links).swap_remove(0).split_off(1)
}
