//! A value for each gate of a circuit.

use pacti_core::time::Form;
use pacti_core::{Rational, Value};

use super::{Bit, Circuit, Gate, Operator, Signal};

pub(crate) struct Model {
    truths: Vec<bool>,
    numbers: Vec<Rational>,
    /// Whether some number is only close to an irrational one, so that comparisons of it cannot be trusted.
    pub(crate) is_approximate: bool,
}

impl Model {
    /// The values of the first `count` gates of `circuit`, given those of the ones that no other decides.
    /// Any that `leaf` has no value for is zero or false.
    pub(crate) fn new(circuit: &Circuit, count: usize, leaf: impl Fn(u32) -> Option<Value>) -> Self {
        let mut model =
            Self { truths: vec![false; count], numbers: vec![Rational::ZERO; count], is_approximate: false };
        for position in 0..count {
            match &**circuit.gate(position as u32) {
                Gate::True => model.truths[position] = true,
                Gate::Flag => model.truths[position] = leaf(position as u32) == Some(Value::Bool(true)),
                Gate::And(bits) => model.truths[position] = bits.iter().all(|&bit| model.holds(bit)),
                Gate::Iff(left, right) => model.truths[position] = model.holds(*left) == model.holds(*right),
                Gate::Select([condition, then, otherwise]) => {
                    model.truths[position] = model.holds(if model.holds(*condition) { *then } else { *otherwise });
                }
                Gate::Compare { form, is_strict } => {
                    let value = model.value(form);
                    model.truths[position] = value.is_negative() || (value.is_zero() && !is_strict);
                }
                Gate::Unknown => {
                    let value = leaf(position as u32);
                    model.is_approximate |= matches!(value, Some(Value::Approximate(_)));
                    model.numbers[position] = value.as_ref().and_then(Value::number).cloned().unwrap_or_default();
                }
                Gate::If(condition, branches) => {
                    model.numbers[position] = model.value(&branches[usize::from(!model.holds(*condition))]);
                }
                Gate::Floor(form) => model.numbers[position] = model.value(form).floor().into(),
                Gate::NotLinear(operator, [left, right]) => {
                    let [left, right] = [left, right].map(|operand| Form::from(model.value(operand)));
                    model.numbers[position] = applied(*operator, left, right);
                }
            }
        }
        model
    }

    /// Whether it has a value for every gate of `signal`.
    pub(crate) fn has(&self, signal: &Signal) -> bool {
        signal.gates().all(|gate| (gate as usize) < self.truths.len())
    }

    /// This with values for the gates that `circuit` has gained since.
    pub(crate) fn extended(&self, circuit: &Circuit) -> Self {
        let leaf = |gate: u32| Some(circuit.signal(gate)).filter(|signal| self.has(signal)).map(|it| self.of(&it));
        Self::new(circuit, circuit.len(), leaf)
    }

    pub(crate) fn holds(&self, bit: Bit) -> bool {
        self.truths[bit.index()] != bit.is_negated()
    }

    pub(crate) fn value(&self, form: &Form) -> Rational {
        form.value(|gate| &self.numbers[gate as usize])
    }

    pub(crate) fn of(&self, signal: &Signal) -> Value {
        match signal {
            Signal::Bit(bit) => self.holds(*bit).into(),
            Signal::Number(form) => self.value(form).into(),
        }
    }
}

/// The operator on two constants, which a circuit folds.
fn applied(operator: Operator, left: Form, right: Form) -> Rational {
    Circuit::new().apply(operator, left, right).constant
}
