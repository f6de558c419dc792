//! From the trees of contracts to a [`Machine`]: the static operators. [`memory`](super::memory) has the others.

use pacti_core::syntax::{Comparison, Expr, Node};
use pacti_core::time::{Conjunct, Form, MAX_STATE, TimedContract};
use pacti_core::{Budget, Rational, Role, Sort, Undecided, Var};
use rustc_hash::FxHashMap;

use super::memory::Memory;
use super::{Goal, Machine};
use crate::Reasoner;
use crate::circuit::{Bit, Circuit, Operator, Signal};
use crate::reasoner::Admission;

pub(super) struct Builder<'a> {
    pub(super) circuit: Circuit,
    pub(super) memory: Memory<'a>,
    /// The present value of each wire, and of each definition so far.
    pub(super) signals: FxHashMap<&'a Var, Signal>,
    pub(super) has_integers: bool,
}

impl Machine {
    /// The machine of `contracts`, of which the last is the specification and the others are parts. No two of them
    /// may [share a private name](crate::System::apart). It also computes each of `watched`.
    pub(crate) fn new(
        contracts: &[&TimedContract],
        watched: &[Expr],
        reasoner: &Reasoner,
        budget: &Budget,
    ) -> Result<Self, Undecided> {
        if contracts.iter().map(|contract| contract.state()).sum::<usize>() > MAX_STATE {
            return Err(Undecided::Unknown(format!("a system may have to remember at most {MAX_STATE} past values")));
        }
        let mut builder = Builder {
            circuit: Circuit::new(),
            memory: Memory::new(contracts),
            signals: FxHashMap::default(),
            has_integers: reasoner.has_integers,
        };
        let mut wires = Vec::new();
        for wire in contracts.iter().flat_map(|contract| contract.ports()) {
            if !builder.signals.contains_key(wire) {
                let gate = builder.leaf(wire.sort());
                builder.signals.insert(wire, builder.circuit.signal(gate));
                wires.push((wire.clone(), gate));
            }
        }

        let mut goals = Vec::new();
        let mut every_conjunct = Vec::new();
        let mut early = Vec::new();
        let mut parts = Vec::new();
        let mut assumed = Bit::TRUE;
        for (position, contract) in contracts.iter().enumerate() {
            budget.check()?;
            for definition in contract.definitions() {
                let signal = builder.signal(&definition.tree);
                builder.signals.insert(&definition.var, signal);
            }
            let [assumptions, guarantees] = [Role::Assumption, Role::Guarantee].map(|role| {
                contract.conjuncts(role).iter().map(|conjunct| builder.in_force(conjunct)).collect::<Vec<Bit>>()
            });
            every_conjunct.extend(assumptions.iter().chain(&guarantees));
            let is_assumed = builder.circuit.all(assumptions.iter().copied());
            let (role, owed) = if position + 1 == contracts.len() {
                assumed = is_assumed;
                (Role::Guarantee, guarantees)
            } else {
                let mut late = Vec::new();
                for (conjunct, holds) in contract.conjuncts(Role::Guarantee).iter().zip(guarantees) {
                    (if conjunct.is_early { &mut early } else { &mut late }).push(holds);
                }
                parts.push(Admission { needs: is_assumed, gives: builder.circuit.all(late) });
                (Role::Assumption, assumptions)
            };
            for (index, (conjunct, holds)) in contract.conjuncts(role).iter().zip(owed).enumerate() {
                let margin = builder.margin(&conjunct.tree);
                goals.push(Goal { contract: position, role, index, is_early: conjunct.is_early, holds, margin });
            }
        }
        let watched = watched.iter().map(|tree| builder.signal(tree)).collect();

        let circuit = &mut builder.circuit;
        let passes = circuit.all(every_conjunct);
        let [breaks_early, breaks_late] = [true, false]
            .map(|is_early| circuit.any(goals.iter().filter(|goal| goal.is_early == is_early).map(|goal| !goal.holds)));
        let breaks_late = circuit.all([assumed, breaks_late]);
        let early = circuit.all(early);
        let mut given: Vec<Bit> =
            parts.iter().map(|part| circuit.implies(part.needs, part.gives)).chain([early]).collect();
        given.push(circuit.any([breaks_early, breaks_late]));
        let fails = circuit.all(given);
        let guaranteed = circuit.all(goals.iter().filter(|goal| goal.role == Role::Guarantee).map(|goal| goal.holds));
        let kept_early = circuit.all(goals.iter().filter(|goal| goal.is_early).map(|goal| goal.holds));
        let alone = |needs, gives| vec![Admission { needs, gives }];
        let stages = [alone(Bit::TRUE, early), alone(kept_early, assumed), parts, alone(guaranteed, Bit::TRUE)];

        let (registers, horizon, has_started) = builder.finish_memory(budget)?;
        let register_at = registers.iter().enumerate().map(|(position, register)| (register.gate, position)).collect();
        let circuit = builder.circuit;
        Ok(Self {
            circuit,
            registers,
            register_at,
            wires,
            goals,
            passes,
            fails,
            stages,
            assumed,
            has_started,
            horizon,
            watched,
        })
    }
}

impl<'a> Builder<'a> {
    /// A new gate that no other decides.
    pub(super) fn leaf(&mut self, sort: Sort) -> u32 {
        match sort {
            Sort::Bool => self.circuit.flag().index() as u32,
            _ => self.circuit.unknown(sort == Sort::Int && self.has_integers),
        }
    }

    fn in_force(&mut self, conjunct: &'a Conjunct) -> Bit {
        let has_begun = self.reached(conjunct.start);
        let holds = self.bit(&conjunct.tree);
        self.circuit.implies(has_begun, holds)
    }

    /// By how much a comparison holds, in the units in which it is written.
    fn margin(&mut self, tree: &'a Expr) -> Option<Form> {
        let Node::Compare(left, comparison, right) = &tree.node else { return None };
        if tree.is_cut() {
            return None;
        }
        let difference = &self.number(right) - &self.number(left);
        match comparison {
            Comparison::Less | Comparison::AtMost => Some(difference),
            Comparison::Greater | Comparison::AtLeast => Some(-&difference),
            Comparison::Equal => Some(-&self.circuit.max(-&difference, difference)),
            Comparison::Unequal => None,
        }
    }

    pub(super) fn signal(&mut self, tree: &'a Expr) -> Signal {
        if tree.is_formula() { Signal::Bit(self.bit(tree)) } else { Signal::Number(self.number(tree)) }
    }

    pub(super) fn bit(&mut self, tree: &'a Expr) -> Bit {
        match &tree.node {
            Node::Bool(truth) => Bit::TRUE.is(*truth),
            Node::Compare(left, comparison, right) => self.comparison(left, *comparison, right),
            Node::Not(operand) => !self.bit(operand),
            Node::And(operands) | Node::Or(operands) => {
                let bits: Vec<Bit> = operands.iter().map(|operand| self.bit(operand)).collect();
                if matches!(tree.node, Node::And(_)) { self.circuit.all(bits) } else { self.circuit.any(bits) }
            }
            Node::Implies(premise, conclusion) => {
                let [premise, conclusion] = [premise, conclusion].map(|operand| self.bit(operand));
                self.circuit.implies(premise, conclusion)
            }
            Node::Iff(left, right) => {
                let [left, right] = [left, right].map(|operand| self.bit(operand));
                self.circuit.iff(left, right)
            }
            _ => self.either_sort(tree).bit(),
        }
    }

    /// The nodes that may be conditions or numbers.
    fn either_sort(&mut self, tree: &'a Expr) -> Signal {
        match &tree.node {
            Node::Var(var) => self.signals.get(var).cloned().unwrap_or_else(|| {
                // Only an expression that is watched can name what is no port. Nothing constrains that.
                let gate = self.leaf(var.sort());
                self.signals.entry(var).or_insert(self.circuit.signal(gate)).clone()
            }),
            Node::If(operands) => {
                let [condition, then, otherwise] = operands.each_ref().map(|operand| self.signal(operand));
                self.circuit.either(condition.bit(), then, otherwise)
            }
            Node::Time(function, operands) => self.temporal(*function, operands),
            _ => unreachable!("every other node is a condition or a number by its kind"),
        }
    }

    fn comparison(&mut self, left: &'a Expr, comparison: Comparison, right: &'a Expr) -> Bit {
        let (low, high, is_strict) = match comparison {
            Comparison::Less | Comparison::AtMost => (left, right, comparison == Comparison::Less),
            Comparison::Greater | Comparison::AtLeast => (right, left, comparison == Comparison::Greater),
            Comparison::Equal | Comparison::Unequal => {
                let difference = &self.number(left) - &self.number(right);
                return self.circuit.is_zero(difference).is(comparison == Comparison::Equal);
            }
        };
        // A maximum is small enough if each of its cases is, which spares the search a choice.
        let lows = match &low.node {
            Node::Abs(operand) => {
                let value = self.number(operand);
                vec![-&value, value]
            }
            Node::Max(cases) => self.numbers(cases),
            _ => vec![self.number(low)],
        };
        let highs = if let Node::Min(cases) = &high.node { self.numbers(cases) } else { vec![self.number(high)] };
        let pairs = lows.iter().flat_map(|low| highs.iter().map(move |high| low - high));
        let bits: Vec<Bit> = pairs.map(|difference| self.circuit.compare(difference, is_strict)).collect();
        self.circuit.all(bits)
    }

    fn numbers(&mut self, trees: &'a [Expr]) -> Vec<Form> {
        trees.iter().map(|tree| self.number(tree)).collect()
    }

    pub(super) fn number(&mut self, tree: &'a Expr) -> Form {
        let mut applied = |operator, operands: [&'a Expr; 2]| {
            let [left, right] = operands.map(|operand| self.number(operand));
            self.circuit.apply(operator, left, right)
        };
        match &tree.node {
            Node::Number(number) => number.clone().into(),
            Node::Neg(operand) => -&self.number(operand),
            Node::Sum(addends) => sum(&self.numbers(addends)),
            Node::Product(factors) => {
                let factors = self.numbers(factors);
                self.product(factors)
            }
            Node::Ratio(above, below) => applied(Operator::Ratio, [above, below]),
            Node::Mod(dividend, divisor) => applied(Operator::Mod, [dividend, divisor]),
            Node::Div(dividend, divisor) => applied(Operator::Div, [dividend, divisor]),
            Node::Power(base, exponent) => {
                let factors = vec![self.number(base); exponent.unsigned_abs() as usize];
                let power = self.product(factors);
                if *exponent < 0 { self.circuit.apply(Operator::Ratio, Rational::ONE.into(), power) } else { power }
            }
            Node::Abs(operand) => {
                let value = self.number(operand);
                self.circuit.max(-&value, value)
            }
            Node::Max(cases) => {
                self.numbers(cases).into_iter().reduce(|a, b| self.circuit.max(a, b)).unwrap_or_default()
            }
            Node::Min(cases) => {
                self.numbers(cases).into_iter().reduce(|a, b| self.circuit.min(a, b)).unwrap_or_default()
            }
            _ => self.either_sort(tree).into_form(),
        }
    }

    fn product(&mut self, factors: Vec<Form>) -> Form {
        factors.into_iter().reduce(|a, b| self.circuit.apply(Operator::Product, a, b)).unwrap_or(Rational::ONE.into())
    }
}

pub(super) fn sum(addends: &[Form]) -> Form {
    let constant = addends.iter().map(|addend| addend.constant.clone()).sum();
    Form::new(addends.iter().flat_map(|addend| addend.terms().iter().cloned()), constant)
}
