//! Warnings that an answer ranges over behaviours in which a divisor is zero.

use std::collections::BTreeSet;

use pacti_core::syntax::{Comparison, Expr, Node};
use pacti_core::{Behaviour, Budget, Operand, Role, Var};
use pacti_system::Parameters;

use crate::backend::{Attribution, Backend, Contract, Operands, Typed, theories};
use crate::model::{Error, Options, Remark, Theory, has_value, in_sorts, is_whole};
use crate::operations::{Claim, FlatTerms, Objective, Question, each_expression, expression, unlabelled};

/// An operand, and its contract.
type Member<'a, T> = (Operand, &'a pacti_core::Contract<T>);

fn all_terms<T: Backend>(contract: &pacti_core::Contract<T>) -> impl Iterator<Item = T::Term> {
    contract.assumptions().iter().chain(contract.guarantees()).cloned()
}

/// The warnings for the terms of `members`, over the behaviours that meet `known`.
fn warnings<T: Backend>(
    attribution: &dyn Attribution<Term = T::Term>,
    members: &[Member<T>],
    known: &[T::Term],
    budget: &Budget,
) -> Vec<Remark> {
    let mut terms = Vec::new();
    let mut origins = Vec::new();
    for &(operand, contract) in members {
        for role in [Role::Assumption, Role::Guarantee] {
            terms.extend_from_slice(contract.terms(role));
            origins.extend((0..contract.terms(role).len()).map(|index| (operand, contract, role, index)));
        }
    }
    let warning = |(at, found): (usize, _)| {
        let (operand, contract, role, index) = origins[at];
        let term = Box::new(attribution.cite(&contract.cite(operand, role, index)));
        match found {
            Ok(behaviour) => Remark::ZeroDivisor { term, behaviour, trace: Vec::new() },
            Err(reason) => Remark::UncheckedDivisor { text: term.term.as_str().to_owned(), reason },
        }
    };
    T::zero_divisors(&terms, known, budget).into_iter().map(warning).collect()
}

/// The warnings for one contract, the first of `attribution`, over its own behaviours.
pub(crate) fn of_contract<T: Backend>(
    attribution: &dyn Attribution<Term = T::Term>,
    contract: &pacti_core::Contract<T>,
    budget: &Budget,
) -> Vec<Remark> {
    Question { attribution, parts: std::slice::from_ref(contract), specification: None }
        .zero_divisors(&Claim::Composition, budget)
}

impl<T: Backend> Question<'_, T> {
    /// The warnings for the operands, over the behaviours that `claim` is about.
    pub(crate) fn zero_divisors(&self, claim: &Claim<T>, budget: &Budget) -> Vec<Remark> {
        // The linear theories cannot divide by a variable.
        if T::THEORY != Theory::Smt {
            return Vec::new();
        }
        let mut members: Vec<Member<T>> = (0..).map(Operand::Part).zip(self.parts).collect();
        if let Claim::Conjunction(_) = claim {
            // Each mode holds in a case of its own.
            let alone =
                |mode: Member<T>| warnings(self.attribution, &[mode], &Vec::from_iter(all_terms(mode.1)), budget);
            return members.into_iter().flat_map(alone).collect();
        }
        let mut known: Vec<T::Term> = self.parts.iter().flat_map(all_terms).collect();
        if let Some(specification) = self.specification {
            members.push((Operand::Specification, specification));
            known.extend_from_slice(specification.assumptions());
            // A verdict has to prove these guarantees, while the missing part of a quotient sees to them.
            if let Claim::Quotient = claim {
                known.extend_from_slice(specification.guarantees());
            }
        }
        warnings(self.attribution, &members, &known, budget)
    }
}

/// What is asked of the range of some expressions.
struct RangeQuery<'a> {
    texts: Vec<String>,
    integers: Vec<Var>,
    at: &'a Behaviour,
    parameters: &'a Parameters,
}

impl RangeQuery<'_> {
    /// The warnings for the terms of `parts` and for the expressions, where all the parts hold.
    fn warnings<T: Backend>(
        &self,
        attribution: &dyn Attribution<Term = T::Term>,
        parts: &[pacti_core::Contract<T>],
        budget: &Budget,
    ) -> Result<Vec<Remark>, Error> {
        let vars = BTreeSet::from_iter(parts.iter().flat_map(pacti_core::Contract::vars));
        let scope = self.parameters.scope(vars.iter().copied());
        let at = in_sorts(self.at, vars.iter().copied())?;
        let var = |name: &str| {
            let unknown = || Error::unknown("variable", name, vars.iter().map(|var| var.name()));
            vars.get(&Var::new(name)).copied().ok_or_else(unknown)
        };
        let fixed = at.iter().map(|(given, value)| has_value(var(given.name())?, value));
        let whole = self.integers.iter().map(|whole| var(whole.name()).map(is_whole));
        let mut known: Vec<T::Term> = parts.iter().flat_map(all_terms).collect();
        for fact in fixed.chain(whole) {
            known.extend(T::lower(&fact?).map_err(|error| Error::invalid(error.to_string()))?);
        }
        let members: Vec<Member<T>> = (0..).map(Operand::Part).zip(parts).collect();
        let mut remarks = warnings(attribution, &members, &known, budget);

        // An expression is searched as a term that compares it with a variable which nothing else has.
        let level = Var::new(" level");
        for text in &self.texts {
            let terms = T::lower(&at_most(&expression(text, &scope)?, &level));
            let terms = terms.map_err(|error| Error::syntax(text, &error))?;
            remarks.extend(T::zero_divisors(&terms, &known, budget).into_iter().map(|(_, found)| match found {
                Ok(mut behaviour) => {
                    behaviour.retain(|var| *var != level);
                    Remark::ZeroDivisorInExpression { expression: text.trim().to_owned(), behaviour, trace: Vec::new() }
                }
                Err(reason) => Remark::UncheckedDivisor { text: text.trim().to_owned(), reason },
            }));
        }
        Ok(remarks)
    }
}

impl Contract {
    /// The warnings that go with [`bounds`](Self::bounds): a divisor, in a term or an expression, that can be zero.
    pub fn bounds_warnings(
        &self,
        expressions: &[&str],
        at: &Behaviour,
        options: &Options,
    ) -> Result<Vec<Remark>, Error> {
        FlatTerms::from(self).bounds_warnings(expressions, at, options)
    }

    /// The same for [`optimize`](Self::optimize).
    pub fn optimum_warnings(&self, objective: &Objective, options: &Options) -> Result<Vec<Remark>, Error> {
        FlatTerms::from(self).optimum_warnings(objective, options)
    }
}

impl FlatTerms {
    /// As [`Contract::bounds_warnings`].
    pub fn bounds_warnings(
        &self,
        expressions: &[&str],
        at: &Behaviour,
        options: &Options,
    ) -> Result<Vec<Remark>, Error> {
        let texts = each_expression(expressions, self.vars(), &self.scope())?;
        self.range_warnings(&RangeQuery { texts, integers: Vec::new(), at, parameters: &self.parameters }, options)
    }

    /// As [`Contract::optimum_warnings`].
    pub fn optimum_warnings(&self, objective: &Objective, options: &Options) -> Result<Vec<Remark>, Error> {
        let texts = vec![objective.expression.to_owned()];
        let integers = self.vars_named(objective.integers)?;
        self.range_warnings(&RangeQuery { texts, integers, at: &objective.at, parameters: &self.parameters }, options)
    }

    fn range_warnings(&self, range: &RangeQuery, options: &Options) -> Result<Vec<Remark>, Error> {
        if self.outside.theory() != Theory::Smt {
            let scope = self.scope();
            let parsed = range.texts.iter().map(|text| expression(text, &scope)).collect::<Result<Vec<_>, _>>()?;
            if !parsed.iter().any(divides) {
                return Ok(Vec::new());
            }
        }
        theories!(Theory::Smt, T => {
            let typed = Typed::<T>::all(self.whole_parts.iter().chain([&self.outside]))?;
            range.warnings(&Operands::parts(&typed), &unlabelled(&typed), options.budget())
        })
    }
}

fn divides(expr: &Expr) -> bool {
    matches!(expr.node, Node::Ratio(..) | Node::Div(..) | Node::Mod(..) | Node::Power(_, ..0))
        || expr.operands().any(divides)
}

fn at_most(number: &Expr, level: &Var) -> Expr {
    let level = Expr { node: Node::Var(level.clone()), span: 0..0 };
    Expr { node: Node::Compare(number.clone().into(), Comparison::AtMost, level.into()), span: number.span.clone() }
}
