//! The numbers of a circuit, and their comparisons.

use std::rc::Rc;

use pacti_core::Rational;
use pacti_core::time::Form;
use rustc_hash::FxHashMap;

use super::{Bit, Circuit, Gate, Operator};

/// A comparison is taken into the cases of a choice that has at most this many different outcomes.
const FEW_OUTCOMES: usize = 48;
/// And only if its `if`s are nested no deeper than this, since that recurses.
const SHALLOW: usize = 300;

/// The choices whose every outcome is a constant, or one number plus a constant. Modes and counters are such.
///
/// Comparing one with a constant is then logic on its conditions, which is far cheaper to search than arithmetic.
#[derive(Clone, Default)]
pub(super) struct Choices {
    simple: FxHashMap<u32, Simple>,
    compared: FxHashMap<(Form, bool), Bit>,
}

#[derive(Clone)]
struct Simple {
    outcomes: Rc<[Form]>,
    depth: usize,
}

impl Choices {
    /// What `branch` can come to, if that is little enough.
    fn outcomes(&self, branch: &Form, circuit: &Circuit) -> Option<(Vec<Form>, usize)> {
        match branch.terms() {
            [] => Some((vec![branch.clone()], 0)),
            [(gate, coefficient)] if coefficient.abs() == Rational::ONE => match **circuit.gate(*gate) {
                Gate::If(..) => {
                    let Simple { outcomes, depth } = self.simple.get(gate)?;
                    Some((outcomes.iter().map(|outcome| branch.substitute(|_| outcome)).collect(), *depth))
                }
                _ => Some((vec![branch.clone()], 0)),
            },
            _ => None,
        }
    }
}

impl Circuit {
    /// How many gates and comparisons have been made, as a measure of the work that building it took.
    pub(super) fn size(&self) -> usize {
        self.len() + 2 * self.choices.compared.len()
    }

    /// `form <= 0`, or if `is_strict`, `form < 0`.
    pub(crate) fn compare(&mut self, form: Form, is_strict: bool) -> Bit {
        let Some((_, first)) = form.terms().first() else {
            return Bit::TRUE.is(form.constant.is_negative() || (form.constant.is_zero() && !is_strict));
        };
        if first.is_negative() {
            return !self.compare(-&form, !is_strict);
        }
        let mut form = form.primitive();
        let mut is_strict = is_strict;
        if form.unknowns().all(|gate| self.is_whole(gate)) {
            let constant = &form.constant;
            form.constant =
                if is_strict { Rational::from(constant.floor()) + Rational::ONE } else { constant.ceil().into() };
            is_strict = false;
        }
        if let Some(truth) = self.truth_by_range(&form, is_strict) {
            return Bit::TRUE.is(truth);
        }
        if let [(gate, _)] = form.terms()
            && self.choices.simple.contains_key(gate)
            && let Gate::If(condition, branches) = &*Rc::clone(self.gate(*gate))
        {
            let key = (form, is_strict);
            if let Some(&known) = self.choices.compared.get(&key) {
                return known;
            }
            let [then, otherwise] =
                branches.each_ref().map(|branch| self.compare(key.0.substitute(|_| branch), is_strict));
            let bit = self.select(*condition, then, otherwise);
            self.choices.compared.insert(key, bit);
            return bit;
        }
        self.condition(Gate::Compare { form, is_strict })
    }

    /// `form <= bound`
    pub(crate) fn at_most(&mut self, form: &Form, bound: &Rational) -> Bit {
        self.compare(form.with_constant(&form.constant - bound), false)
    }

    /// `form = 0`
    pub(crate) fn is_zero(&mut self, form: Form) -> Bit {
        let sides = [self.compare(-&form, false), self.compare(form, false)];
        self.all(sides)
    }

    /// The form that `bit` says is zero, if that is all that it says of reals.
    pub(crate) fn as_equation(&self, bit: Bit) -> Option<&Form> {
        let Gate::And(sides) = &**self.gate(bit.index() as u32) else { return None };
        let [one, other] = sides[..] else { return None };
        let side = |side: Bit| match &**self.gate(side.index() as u32) {
            Gate::Compare { form, is_strict } if *is_strict == side.is_negated() => Some(form),
            _ => None,
        };
        side(one).filter(|form| !bit.is_negated() && side(other) == Some(form))
    }

    /// `then` if `condition` holds, and else `otherwise`.
    pub(crate) fn choose(&mut self, condition: Bit, then: Form, otherwise: Form) -> Form {
        if condition.is_negated() {
            return self.choose(!condition, otherwise, then);
        }
        if condition == Bit::TRUE || then == otherwise {
            return then;
        }
        let is_whole = self.is_whole_form(&then) && self.is_whole_form(&otherwise);
        let outcomes = self.choices.outcomes(&then, self).zip(self.choices.outcomes(&otherwise, self));
        let ranges = [self.range(&then), self.range(&otherwise)];
        let gate = self.shared(Gate::If(condition, [then, otherwise]), is_whole);
        self.note_range(gate, ranges);
        if let Some(((mut outcomes, depth), (more, other_depth))) = outcomes {
            outcomes.extend(more);
            outcomes.sort_unstable();
            outcomes.dedup();
            let depth = 1 + depth.max(other_depth);
            if outcomes.len() <= FEW_OUTCOMES && depth <= SHALLOW {
                self.choices.simple.insert(gate, Simple { outcomes: outcomes.into(), depth });
            }
        }
        Form::unknown(gate)
    }

    /// The greater of two numbers.
    pub(crate) fn max(&mut self, left: Form, right: Form) -> Form {
        let is_less = self.compare(&left - &right, true);
        self.choose(is_less, right, left)
    }

    /// The lesser of two numbers.
    pub(crate) fn min(&mut self, left: Form, right: Form) -> Form {
        let is_less = self.compare(&left - &right, true);
        self.choose(is_less, left, right)
    }

    pub(crate) fn floor(&mut self, form: Form) -> Form {
        match form.as_constant() {
            Some(constant) => Rational::from(constant.floor()).into(),
            None if self.is_whole_form(&form) => form,
            None => Form::unknown(self.shared(Gate::Floor(form), true)),
        }
    }

    /// As in every theory, `x/0` and `div(n, 0)` are 0, and `mod(n, 0)` is `n`.
    pub(crate) fn apply(&mut self, operator: Operator, left: Form, right: Form) -> Form {
        match (operator, left.as_constant(), right.as_constant()) {
            (Operator::Product, Some(factor), _) => &right * factor,
            (Operator::Product, _, Some(factor)) => &left * factor,
            (Operator::Mod, _, Some(divisor)) if divisor.is_zero() => left,
            (_, _, Some(divisor)) if divisor.is_zero() => Form::default(),
            (Operator::Ratio, _, Some(divisor)) => &left * &divisor.recip(),
            (Operator::Div, _, Some(divisor)) => {
                let down = self.floor(&left * &divisor.abs().recip());
                if divisor.is_negative() { -&down } else { down }
            }
            (Operator::Mod, _, Some(divisor)) => {
                &left - &(&self.apply(Operator::Div, left.clone(), right.clone()) * divisor)
            }
            _ => {
                self.is_linear = false;
                let is_whole = operator != Operator::Ratio && self.is_whole_form(&left) && self.is_whole_form(&right);
                Form::unknown(self.shared(Gate::NotLinear(operator, [left, right]), is_whole))
            }
        }
    }
}
