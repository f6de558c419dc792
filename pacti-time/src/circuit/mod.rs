//! Formulas as one graph, in which equal parts are shared and constants are folded.
//!
//! Each gate comes after its operands, so a pass over a circuit is a loop, however long its chains of definitions are.

mod arithmetic;
mod implicant;
mod model;
mod prover;
mod raise;
mod range;

use std::rc::Rc;

pub(crate) use implicant::{Atom, Row, project};
pub(crate) use model::Model;
use pacti_core::time::{Form, Literal};
pub(crate) use prover::{Allowance, Prover, Stop, Supremum};
pub(crate) use raise::{Constraints, comparison};
use rustc_hash::FxHashMap;

/// A condition: a gate that is true or false, or its negation. A number is a [`Form`] whose unknowns are gates.
pub(crate) type Bit = Literal;

/// A condition or a number.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Signal {
    Bit(Bit),
    Number(Form),
}

impl Signal {
    /// The condition. Sorts were checked by the parser, so a number is never asked for one.
    pub(crate) fn bit(&self) -> Bit {
        if let Self::Bit(bit) = self { *bit } else { Bit::FALSE }
    }

    pub(crate) fn number(&self) -> Option<&Form> {
        if let Self::Number(form) = self { Some(form) } else { None }
    }

    pub(crate) fn into_form(self) -> Form {
        if let Self::Number(form) = self { form } else { Form::default() }
    }

    /// The gates that it is made of.
    pub(crate) fn gates(&self) -> impl Iterator<Item = u32> {
        let bit = if let Self::Bit(bit) = self { Some(bit.index() as u32) } else { None };
        bit.into_iter().chain(self.number().into_iter().flat_map(Form::unknowns))
    }
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) enum Gate {
    True,
    /// A truth value that no other gate decides.
    Flag,
    And(Box<[Bit]>),
    Iff(Bit, Bit),
    /// If the first, then the second, and else the third.
    Select([Bit; 3]),
    /// `form <= 0`, or `form < 0`. The form is primitive, and its first coefficient is positive.
    Compare {
        form: Form,
        is_strict: bool,
    },
    /// A number that no other gate decides.
    Unknown,
    /// If the condition holds then the first, and else the second.
    If(Bit, [Form; 2]),
    Floor(Form),
    NotLinear(Operator, [Form; 2]),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Product,
    Ratio,
    Div,
    Mod,
}

impl Gate {
    /// Calls `visit` with each gate that it reads.
    pub(crate) fn operands(&self, mut visit: impl FnMut(u32)) {
        let (bits, forms): (&[Bit], &[Form]) = match self {
            Self::True | Self::Flag | Self::Unknown => (&[], &[]),
            Self::And(bits) => (bits, &[]),
            Self::Iff(left, right) => (&[*left, *right], &[]),
            Self::Select(bits) => (bits, &[]),
            Self::Compare { form, .. } | Self::Floor(form) => (&[], std::slice::from_ref(form)),
            Self::If(condition, forms) => (std::slice::from_ref(condition), forms),
            Self::NotLinear(_, forms) => (&[], forms),
        };
        bits.iter().for_each(|bit| visit(bit.index() as u32));
        forms.iter().flat_map(Form::unknowns).for_each(visit);
    }

    pub(crate) fn is_number(&self) -> bool {
        matches!(self, Self::Unknown | Self::If(..) | Self::Floor(_) | Self::NotLinear(..))
    }
}

#[derive(Clone)]
pub(crate) struct Circuit {
    gates: Vec<Rc<Gate>>,
    /// Whether each gate is a number that is always whole.
    is_whole: Vec<bool>,
    positions: FxHashMap<Rc<Gate>, u32>,
    choices: arithmetic::Choices,
    ranges: FxHashMap<u32, range::Range>,
    is_linear: bool,
    has_integers: bool,
}

impl Circuit {
    pub(crate) fn new() -> Self {
        Self {
            gates: vec![Rc::new(Gate::True)],
            is_whole: vec![false],
            positions: FxHashMap::default(),
            choices: arithmetic::Choices::default(),
            ranges: FxHashMap::default(),
            is_linear: true,
            has_integers: false,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.gates.len()
    }

    pub(crate) fn gate(&self, position: u32) -> &Rc<Gate> {
        &self.gates[position as usize]
    }

    /// The signal that is just the gate at `position`.
    pub(crate) fn signal(&self, position: u32) -> Signal {
        match self.gate(position).is_number() {
            true => Signal::Number(Form::unknown(position)),
            false => Signal::Bit(Bit::positive(position as usize)),
        }
    }

    pub(crate) fn is_linear(&self) -> bool {
        self.is_linear
    }

    /// Whether some number is whole for another reason than being a choice between whole constants.
    pub(crate) fn has_integers(&self) -> bool {
        self.has_integers
    }

    pub(crate) fn is_whole(&self, position: u32) -> bool {
        self.is_whole[position as usize]
    }

    /// Whether the form of `number` shows that it is always whole.
    pub(crate) fn is_whole_form(&self, number: &Form) -> bool {
        number.constant.is_integer()
            && number.terms().iter().all(|(gate, coefficient)| self.is_whole(*gate) && coefficient.is_integer())
    }

    fn push(&mut self, gate: Rc<Gate>, is_whole: bool) -> u32 {
        self.has_integers |= is_whole && !matches!(*gate, Gate::If(..));
        self.gates.push(gate);
        self.is_whole.push(is_whole);
        self.gates.len() as u32 - 1
    }

    /// The position of `gate`, which is added unless it is there.
    fn shared(&mut self, gate: Gate, is_whole: bool) -> u32 {
        if let Some(&position) = self.positions.get(&gate) {
            return position;
        }
        let gate = Rc::new(gate);
        let position = self.push(Rc::clone(&gate), is_whole);
        self.positions.insert(gate, position);
        position
    }

    fn condition(&mut self, gate: Gate) -> Bit {
        Bit::positive(self.shared(gate, false) as usize)
    }

    /// A new truth value.
    pub(crate) fn flag(&mut self) -> Bit {
        Bit::positive(self.push(Rc::new(Gate::Flag), false) as usize)
    }

    /// A new number.
    pub(crate) fn unknown(&mut self, is_whole: bool) -> u32 {
        self.push(Rc::new(Gate::Unknown), is_whole)
    }

    pub(crate) fn all(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        let mut bits: Vec<Bit> = bits.into_iter().filter(|&bit| bit != Bit::TRUE).collect();
        bits.sort_unstable();
        bits.dedup();
        match bits[..] {
            [] => Bit::TRUE,
            [only] => only,
            [Bit::FALSE, ..] => Bit::FALSE,
            _ if bits.windows(2).any(|pair| pair[0] == !pair[1]) => Bit::FALSE,
            _ => self.condition(Gate::And(bits.into())),
        }
    }

    pub(crate) fn any(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        !self.all(bits.into_iter().map(|bit| !bit))
    }

    pub(crate) fn implies(&mut self, premise: Bit, conclusion: Bit) -> Bit {
        self.any([!premise, conclusion])
    }

    pub(crate) fn iff(&mut self, left: Bit, right: Bit) -> Bit {
        let agree = left.is_negated() == right.is_negated();
        let [low, high] = [left.min(right), left.max(right)].map(|bit| Bit::positive(bit.index()));
        let same = match low {
            Bit::TRUE => high,
            _ if low == high => Bit::TRUE,
            _ => self.condition(Gate::Iff(low, high)),
        };
        same.is(agree)
    }

    /// `then` if `condition` holds, and else `otherwise`.
    pub(crate) fn select(&mut self, condition: Bit, then: Bit, otherwise: Bit) -> Bit {
        if condition.is_negated() {
            return self.select(!condition, otherwise, then);
        }
        let given = |bit: Bit, truth: bool| match bit.index() == condition.index() {
            true => Bit::TRUE.is(bit.is_negated() != truth),
            false => bit,
        };
        match (given(then, true), given(otherwise, false)) {
            _ if condition == Bit::TRUE => then,
            (then, otherwise) if then == otherwise => then,
            (Bit::TRUE, otherwise) => self.any([condition, otherwise]),
            (Bit::FALSE, otherwise) => self.all([!condition, otherwise]),
            (then, Bit::TRUE) => self.implies(condition, then),
            (then, Bit::FALSE) => self.all([condition, then]),
            (then, otherwise) if then == !otherwise => self.iff(condition, then),
            (then, otherwise) if then.is_negated() => !self.condition(Gate::Select([condition, !then, !otherwise])),
            (then, otherwise) => self.condition(Gate::Select([condition, then, otherwise])),
        }
    }

    /// `then` if `condition` holds, and else `otherwise`, which is of the same sort.
    pub(crate) fn either(&mut self, condition: Bit, then: Signal, otherwise: Signal) -> Signal {
        match (then, otherwise) {
            (Signal::Number(then), otherwise) => Signal::Number(self.choose(condition, then, otherwise.into_form())),
            (then, otherwise) => Signal::Bit(self.select(condition, then.bit(), otherwise.bit())),
        }
    }

    /// The gate of another circuit, on operands of this one.
    pub(crate) fn copy(&mut self, gate: &Gate, bit: impl Fn(Bit) -> Bit, form: impl Fn(&Form) -> Form) -> Signal {
        match gate {
            Gate::True => Signal::Bit(Bit::TRUE),
            Gate::Flag => Signal::Bit(self.flag()),
            Gate::And(bits) => Signal::Bit(self.all(bits.iter().copied().map(bit))),
            Gate::Iff(left, right) => Signal::Bit(self.iff(bit(*left), bit(*right))),
            Gate::Select([condition, then, otherwise]) => {
                Signal::Bit(self.select(bit(*condition), bit(*then), bit(*otherwise)))
            }
            Gate::Compare { form: compared, is_strict } => Signal::Bit(self.compare(form(compared), *is_strict)),
            Gate::Unknown => Signal::Number(Form::unknown(self.unknown(false))),
            Gate::If(condition, [then, otherwise]) => {
                Signal::Number(self.choose(bit(*condition), form(then), form(otherwise)))
            }
            Gate::Floor(operand) => Signal::Number(self.floor(form(operand))),
            Gate::NotLinear(operator, [left, right]) => Signal::Number(self.apply(*operator, form(left), form(right))),
        }
    }
}
