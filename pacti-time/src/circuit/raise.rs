//! From a circuit to constraints of the one grammar, which any theory with logic can lower.
//!
//! Each constraint is at most a choice between conjunctions. What lies deeper gets a variable and a constraint of its
//! own, so that nothing has to be multiplied out.

use pacti_core::syntax::{Comparison, Expr, Node};
use pacti_core::time::Form;
use pacti_core::{Rational, Sort, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Bit, Circuit, Gate, Operator};

pub(crate) struct Constraints<'c> {
    circuit: &'c Circuit,
    /// Whether whole numbers are variables of the sort `int`.
    has_integers: bool,
    trees: Vec<Expr>,
    pub(crate) vars: FxHashMap<u32, Var>,
    /// The conditions whose variable must imply them, and the numbers whose variable must equal them, for which that
    /// has not been said. `named` has the conditions that are here or have been.
    pending: Vec<Bit>,
    named: FxHashSet<Bit>,
}

/// `form` against zero, with the constant on the right and, unless there is only that, no minus on the left.
pub(crate) fn comparison(form: &Form, how: Comparison, mut name: impl FnMut(u32) -> Expr) -> Expr {
    if form.terms().iter().all(|(_, coefficient)| coefficient.is_negative()) && form.as_constant().is_none() {
        let flipped = match how {
            Comparison::AtMost => Comparison::AtLeast,
            Comparison::Less => Comparison::Greater,
            Comparison::AtLeast => Comparison::AtMost,
            Comparison::Greater => Comparison::Less,
            other => other,
        };
        return comparison(&-form, flipped, name);
    }
    let mut side = |is_left: bool, constant| {
        let terms = form.terms().iter().filter(|(_, coefficient)| coefficient.is_positive() == is_left);
        Expr::weighted_sum(terms.map(|(gate, coefficient)| (coefficient.abs(), name(*gate))), constant)
    };
    Expr::compare(side(true, Rational::ZERO), how, side(false, -&form.constant))
}

impl<'c> Constraints<'c> {
    pub(crate) fn new(circuit: &'c Circuit) -> Self {
        // A choice between whole numbers is whole without being told so, which a theory of reals could not be.
        Self { has_integers: circuit.has_integers(), ..Self::in_reals(circuit) }
    }

    /// Constraints that every model of the circuit meets, and in which every number is real.
    pub(crate) fn in_reals(circuit: &'c Circuit) -> Self {
        Self {
            circuit,
            has_integers: false,
            trees: Vec::new(),
            vars: FxHashMap::default(),
            pending: Vec::new(),
            named: FxHashSet::default(),
        }
    }

    pub(crate) fn require(&mut self, bit: Bit) {
        self.under(None, bit);
    }

    /// A constraint that can be made to hold just where `bit` does.
    pub(crate) fn literal(&mut self, bit: Bit) -> Expr {
        let position = bit.index() as u32;
        match &**self.circuit.gate(position) {
            Gate::True => return Node::Bool(bit == Bit::TRUE).into(),
            Gate::Compare { form, .. } if bit.is_negated() && self.circuit.is_whole_form(form) => {
                let less_one = form.with_constant(&form.constant - Rational::ONE);
                return comparison(&less_one, Comparison::AtLeast, |gate| self.var(gate));
            }
            Gate::Compare { form, is_strict } => {
                let how = match (bit.is_negated(), is_strict) {
                    (false, false) => Comparison::AtMost,
                    (false, true) => Comparison::Less,
                    (true, false) => Comparison::Greater,
                    (true, true) => Comparison::AtLeast,
                };
                return comparison(form, how, |gate| self.var(gate));
            }
            Gate::Flag => {}
            _ => self.pending.extend(self.named.insert(bit).then_some(bit)),
        }
        self.flag(bit)
    }

    /// `form = 0`
    pub(crate) fn equation(&mut self, form: &Form) -> Expr {
        comparison(form, Comparison::Equal, |gate| self.var(gate))
    }

    /// All that has been required, with what its variables mean.
    pub(crate) fn finish(&mut self) -> Vec<Expr> {
        while let Some(bit) = self.pending.pop() {
            match self.circuit.gate(bit.index() as u32).is_number() {
                true => self.define(bit.index() as u32),
                false => self.under(Some(bit), bit),
            }
        }
        std::mem::take(&mut self.trees)
    }

    fn flag(&mut self, bit: Bit) -> Expr {
        let var = self.var(bit.index() as u32);
        if bit.is_negated() { Node::Not(var.into()).into() } else { var }
    }

    fn var(&mut self, position: u32) -> Expr {
        let gate = self.circuit.gate(position);
        let var = self.vars.entry(position).or_insert_with(|| {
            self.pending.extend(gate.is_number().then(|| Bit::positive(position as usize)));
            let sort = match self.circuit.is_whole(position) {
                true if self.has_integers => Sort::Int,
                _ if gate.is_number() => Sort::Real,
                _ => Sort::Bool,
            };
            Var::with_sort(&format!("g{position}"), sort)
        });
        Node::Var(var.clone()).into()
    }

    /// Says that `bit` holds where the variable of `guard` says so, or everywhere.
    fn under(&mut self, guard: Option<Bit>, bit: Bit) {
        let mut plain = Vec::new();
        let mut due = vec![bit];
        while let Some(next) = due.pop() {
            let cases: Vec<Vec<Bit>> = match &**self.circuit.gate(next.index() as u32) {
                // Under a guard only the first level is opened, so that what is shared stays shared.
                Gate::And(bits) if !next.is_negated() && (guard.is_none() || next == bit) => {
                    due.extend(bits.iter().rev());
                    continue;
                }
                _ if guard.is_some() && next != bit => Vec::new(),
                Gate::And(bits) => bits.iter().map(|&operand| self.opened(!operand)).collect(),
                Gate::Iff(left, right) => {
                    let right = right.is(!next.is_negated());
                    vec![vec![*left, right], vec![!*left, !right]]
                }
                Gate::Select([condition, then, otherwise]) => {
                    let truth = !next.is_negated();
                    vec![vec![*condition, then.is(truth)], vec![!*condition, otherwise.is(truth)]]
                }
                _ => Vec::new(),
            };
            if cases.is_empty() {
                plain.push(self.literal(next));
                continue;
            }
            let cases: Vec<Expr> =
                cases.iter().map(|case| Expr::all(case.iter().map(|&it| self.literal(it)))).collect();
            self.push(guard, Expr::any(cases));
        }
        if !plain.is_empty() {
            self.push(guard, Expr::all(plain));
        }
    }

    /// The conjuncts of `bit`, if they are few.
    fn opened(&self, bit: Bit) -> Vec<Bit> {
        match &**self.circuit.gate(bit.index() as u32) {
            Gate::And(bits) if !bit.is_negated() && bits.len() <= 4 => bits.to_vec(),
            _ => vec![bit],
        }
    }

    fn push(&mut self, guard: Option<Bit>, tree: Expr) {
        let unless = guard.map(|guard| self.flag(!guard));
        self.trees.push(Expr::any(unless.into_iter().chain([tree])));
    }

    fn define(&mut self, position: u32) {
        let own = Form::unknown(position);
        let tree = match &**self.circuit.gate(position) {
            Gate::If(condition, branches) => {
                // These follow from the cases, and spare the theory a search through them.
                for excess in self.circuit.enclosure(position, &[&branches[0], &branches[1]]) {
                    let tree = comparison(&excess, Comparison::AtMost, |gate| self.var(gate));
                    self.trees.push(tree);
                }
                let cases = [*condition, !*condition].into_iter().zip(branches).map(|(condition, branch)| {
                    let is_taken = comparison(&(&own - branch), Comparison::Equal, |gate| self.var(gate));
                    Expr::all([self.literal(condition), is_taken])
                });
                Expr::any(cases.collect::<Vec<_>>())
            }
            Gate::Floor(operand) => {
                let fraction = operand - &own;
                let beyond = fraction.with_constant(&fraction.constant - Rational::ONE);
                let sides = [(fraction, Comparison::AtLeast), (beyond, Comparison::Less)];
                Expr::all(sides.map(|(form, how)| comparison(&form, how, |gate| self.var(gate))))
            }
            Gate::NotLinear(operator, operands) => {
                let [left, right] = operands.each_ref().map(|form| {
                    let terms = form.terms().iter().map(|(gate, coefficient)| (coefficient.clone(), self.var(*gate)));
                    Expr::weighted_sum(terms, form.constant.clone())
                });
                let value = match operator {
                    Operator::Product => Node::Product(vec![left, right]),
                    Operator::Ratio => Node::Ratio(left.into(), right.into()),
                    Operator::Div => Node::Div(left.into(), right.into()),
                    Operator::Mod => Node::Mod(left.into(), right.into()),
                };
                Expr::compare(self.var(position), Comparison::Equal, value.into())
            }
            _ => return,
        };
        self.trees.push(tree);
    }
}
