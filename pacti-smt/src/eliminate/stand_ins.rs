//! Variables that stand for products and functions, so that a linear method can be used on what is left.

use pacti_core::{Rational, Sort, Var};
use rustc_hash::FxHashMap;

use crate::formula::Formula;
use crate::polynomial::{Factor, Monomial, Polynomial, is_integer};

pub(crate) struct StandIns {
    /// What the new variables' names begin with; no name that a user can write does.
    prefix: String,
    vars: FxHashMap<Monomial, Var>,
    meanings: Vec<(Var, Polynomial)>,
}

impl StandIns {
    pub(crate) fn new(purpose: &str) -> Self {
        Self { prefix: format!(" {purpose} "), vars: FxHashMap::default(), meanings: Vec::new() }
    }

    /// Each new variable, and what it stands for.
    pub(super) fn meanings(&self) -> &[(Var, Polynomial)] {
        &self.meanings
    }

    /// `formula` with a variable for each monomial that `chosen` accepts. If `keep_sorts` is false, all are real.
    pub(crate) fn replace(
        &mut self,
        formula: &Formula,
        keep_sorts: bool,
        chosen: &dyn Fn(&Monomial) -> bool,
    ) -> Formula {
        let mut monomial = |monomial: &Monomial| {
            if monomial.is_empty() || !chosen(monomial) {
                return monomial.clone();
            }
            let var = self.vars.entry(monomial.clone()).or_insert_with(|| {
                let sort = if keep_sorts && is_integer(monomial) { Sort::Int } else { Sort::Real };
                let var = Var::with_sort(&format!("{}{}", self.prefix, self.meanings.len()), sort);
                self.meanings.push((var.clone(), Polynomial::term(monomial.clone(), Rational::ONE)));
                var
            });
            vec![(Factor::Var(var.clone()), 1)]
        };
        formula.map_comparisons(&mut |polynomial, relation| {
            let terms = polynomial.terms().map(|(factors, coefficient)| (monomial(factors), coefficient.clone()));
            Formula::compare(terms.collect(), relation)
        })
    }

    /// `formula` with each new variable replaced by what it stands for, in normal form.
    pub(super) fn restore(&self, formula: &Formula) -> Formula {
        let meanings: FxHashMap<&Var, &Polynomial> = self.meanings.iter().map(|(var, value)| (var, value)).collect();
        formula.substitute(&|var| meanings.get(var).copied().cloned()).normalized()
    }
}
