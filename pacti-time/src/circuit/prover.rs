//! Questions about a circuit, put to an incremental solver. Only the gates that a question reaches are encoded.

use std::cell::Cell;

use pacti_core::time::{Form, Literal, Peak, Solver};
use pacti_core::{Budget, Rational, Undecided, Value};
use rustc_hash::FxHashMap;

use super::{Bit, Circuit, Constraints, Gate, Model};
use crate::Reasoner;

/// How many nested choices may share one unknown of the solver.
const MOST_BRANCHES: usize = 24;
/// What encoding a gate counts for, in the solver's units of work.
const WORK_OF_A_GATE: u64 = 30;
/// What a question to the theory counts for, and each constraint in it.
const WORK_OF_THE_THEORY: [u64; 2] = [200_000, 2_000];

/// Why a method stopped before it was done.
#[derive(Debug)]
pub(crate) enum Stop {
    /// It has had its share of the work, and may go on later.
    Spent,
    Undecided(Undecided),
}

impl From<Undecided> for Stop {
    fn from(reason: Undecided) -> Self {
        Self::Undecided(reason)
    }
}

/// A share of work. It is counted and not timed, so that an answer is the same on any machine.
pub(crate) struct Allowance<'b> {
    left: Cell<u64>,
    pub(crate) budget: &'b Budget,
}

impl<'b> Allowance<'b> {
    pub(crate) fn new(work: u64, budget: &'b Budget) -> Self {
        Self { left: Cell::new(work), budget }
    }

    pub(crate) fn left(&self) -> u64 {
        self.left.get()
    }

    pub(crate) fn spend(&self, work: u64) {
        self.left.set(self.left.get().saturating_sub(work));
    }
}

/// How large a number can be.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Supremum {
    /// The conditions cannot hold, so it has no value.
    Empty,
    AtMost(Rational),
    Unbounded,
}

#[derive(Clone, Copy)]
enum Encoded {
    Not,
    Literal(Literal),
    Unknown(u32),
}

/// What is required of a circuit, which may grow between questions.
pub(crate) struct Prover {
    reasoner: Reasoner,
    solver: Box<dyn Solver>,
    encoded: Vec<Encoded>,
    /// The clauses that were required, which the theory needs if the circuit is not linear.
    required: Vec<Vec<Bit>>,
    /// Whether a gate that is not linear has been encoded, as a number that may have any value.
    is_loose: bool,
    /// The values that the theory found for the last question, if it was asked.
    from_theory: Option<FxHashMap<u32, Value>>,
    blamed: Vec<Bit>,
    /// How many gates have been encoded, how large the circuit was at the last question, and how much work has been paid for.
    gates: u64,
    circuit_size: usize,
    paid: u64,
}

impl Prover {
    pub(crate) fn new(reasoner: &Reasoner) -> Self {
        Self {
            reasoner: *reasoner,
            solver: (reasoner.new_solver)(),
            encoded: vec![Encoded::Literal(Literal::TRUE)],
            required: Vec::new(),
            is_loose: false,
            from_theory: None,
            blamed: Vec::new(),
            gates: 0,
            circuit_size: 0,
            paid: 0,
        }
    }

    pub(crate) fn require(&mut self, circuit: &Circuit, bit: Bit) {
        let mut due = vec![bit];
        while let Some(bit) = due.pop() {
            match &**circuit.gate(bit.index() as u32) {
                Gate::And(bits) if bit.is_negated() => self.require_any(circuit, bits.iter().map(|&bit| !bit)),
                Gate::And(bits) => due.extend(bits.iter().rev()),
                _ => self.require_any(circuit, [bit]),
            }
        }
    }

    pub(crate) fn require_any(&mut self, circuit: &Circuit, bits: impl IntoIterator<Item = Bit>) {
        let bits: Vec<Bit> = bits.into_iter().collect();
        let literals: Vec<Literal> = bits.iter().map(|&bit| self.literal(circuit, bit)).collect();
        self.solver.require(&literals);
        self.required.push(bits);
    }

    /// Whether all that is required can hold with the `assumptions`.
    pub(crate) fn solve(&mut self, circuit: &Circuit, assumptions: &[Bit], share: &Allowance) -> Result<bool, Stop> {
        if share.left() == 0 {
            return Err(Stop::Spent);
        }
        let literals: Vec<Literal> = assumptions.iter().map(|&bit| self.literal(circuit, bit)).collect();
        share.spend(
            WORK_OF_A_GATE * (circuit.size() - std::mem::replace(&mut self.circuit_size, circuit.size())) as u64,
        );
        let found = self.solver.solve(&literals, share.left(), share.budget)?;
        self.pay(share);
        self.from_theory = None;
        match found.ok_or(Stop::Spent)? {
            true if self.is_loose => self.ask_theory(circuit, assumptions, share),
            true => Ok(true),
            false => {
                let mut blamed = self.solver.blamed().to_vec();
                blamed.sort_unstable();
                let is_blamed = |(_, literal): &(&Bit, &Literal)| blamed.binary_search(literal).is_ok();
                self.blamed = assumptions.iter().zip(&literals).filter(is_blamed).map(|(bit, _)| *bit).collect();
                Ok(false)
            }
        }
    }

    fn pay(&mut self, share: &Allowance) {
        let work = self.solver.work() + self.gates * WORK_OF_A_GATE;
        share.spend(1 + work - std::mem::replace(&mut self.paid, work));
    }

    fn ask_theory(&mut self, circuit: &Circuit, assumptions: &[Bit], share: &Allowance) -> Result<bool, Stop> {
        let mut constraints = Constraints::new(circuit);
        assumptions.iter().for_each(|&bit| constraints.require(bit));
        let clause = |bits: &Vec<Bit>| pacti_core::syntax::Expr::any(bits.iter().map(|&bit| constraints.literal(bit)));
        let mut trees: Vec<_> = self.required.iter().map(clause).collect();
        trees.extend(constraints.finish());
        share.spend(WORK_OF_THE_THEORY[0] + WORK_OF_THE_THEORY[1] * trees.len() as u64);
        let found = (self.reasoner.satisfy)(&trees, share.budget)?;
        self.blamed = assumptions.to_vec();
        self.from_theory = found.map(|behaviour| {
            constraints.vars.iter().filter_map(|(gate, var)| Some((*gate, behaviour.get(var)?.clone()))).collect()
        });
        Ok(self.from_theory.is_some())
    }

    /// After a no, assumptions that cannot hold together.
    pub(crate) fn blamed(&self) -> &[Bit] {
        &self.blamed
    }

    /// After a yes, the values of the first `count` gates.
    pub(crate) fn model(&self, circuit: &Circuit, count: usize) -> Model {
        if let Some(values) = &self.from_theory {
            return Model::new(circuit, count, |gate| values.get(&gate).cloned());
        }
        let numbers = self.solver.values();
        Model::new(circuit, count, |gate| match self.encoded.get(gate as usize)? {
            Encoded::Not => None,
            Encoded::Literal(literal) => Some(self.solver.truth(*literal).into()),
            Encoded::Unknown(unknown) => Some(numbers[*unknown as usize].clone().into()),
        })
    }

    /// The greater of `known` and a bound on `form` under the `assumptions`. That bound is the least, except that whole
    /// numbers may count as real, and a product as any number.
    pub(crate) fn supremum(
        &mut self,
        circuit: &mut Circuit,
        form: &Form,
        assumptions: &[Bit],
        mut known: Supremum,
        share: &Allowance,
    ) -> Result<Supremum, Stop> {
        // Each turn finds a case that passes the bound so far, and the most that this case allows.
        while let Some(greater) = self.exceed(circuit, form, assumptions, &known, share)? {
            known = greater;
        }
        Ok(known)
    }

    /// If `form` can be greater than `known` under the `assumptions`, its supremum in one case in which it is.
    pub(crate) fn exceed(
        &mut self,
        circuit: &mut Circuit,
        form: &Form,
        assumptions: &[Bit],
        known: &Supremum,
        share: &Allowance,
    ) -> Result<Option<Supremum>, Stop> {
        Ok(match self.can_exceed(circuit, form, assumptions, known, share)? {
            true => Some(self.peak(circuit, form, share)?),
            false => None,
        })
    }

    /// Whether `form` can be greater than `known` under the `assumptions`.
    pub(crate) fn can_exceed(
        &mut self,
        circuit: &mut Circuit,
        form: &Form,
        assumptions: &[Bit],
        known: &Supremum,
        share: &Allowance,
    ) -> Result<bool, Stop> {
        let beyond = match known {
            Supremum::Empty => Bit::TRUE,
            Supremum::AtMost(bound) => !circuit.at_most(form, bound),
            Supremum::Unbounded => return Ok(false),
        };
        self.form(circuit, form);
        self.solve(circuit, &[assumptions, &[beyond]].concat(), share)
    }

    /// After [`can_exceed`](Self::can_exceed) has said yes, the supremum of `form` in the case that it found.
    pub(crate) fn peak(&mut self, circuit: &Circuit, form: &Form, share: &Allowance) -> Result<Supremum, Stop> {
        let objective = self.encoded_form(form);
        let peak = self.solver.maximize(&objective, share.budget)?;
        self.pay(share);
        Ok(match peak {
            Some(Peak { value, .. }) if circuit.is_whole_form(form) => Supremum::AtMost(value.floor().into()),
            Some(Peak { value, .. }) => Supremum::AtMost(value),
            None => Supremum::Unbounded,
        })
    }

    fn literal(&mut self, circuit: &Circuit, bit: Bit) -> Literal {
        self.encode(circuit, bit.index() as u32);
        self.encoded_bit(bit)
    }

    fn form(&mut self, circuit: &Circuit, form: &Form) {
        form.unknowns().for_each(|gate| self.encode(circuit, gate));
    }

    fn is_encoded(&self, gate: u32) -> bool {
        !matches!(self.encoded.get(gate as usize), None | Some(Encoded::Not))
    }

    fn encoded_bit(&self, bit: Bit) -> Literal {
        let Encoded::Literal(literal) = self.encoded[bit.index()] else { return Literal::FALSE };
        literal.is(!bit.is_negated())
    }

    fn encoded_form(&self, form: &Form) -> Form {
        let term = |(gate, coefficient): &(u32, Rational)| match self.encoded[*gate as usize] {
            Encoded::Unknown(unknown) => Some((unknown, coefficient.clone())),
            _ => None,
        };
        Form::new(form.terms().iter().filter_map(term), form.constant.clone())
    }

    /// Encodes the gate at `root`, after all that it reads.
    fn encode(&mut self, circuit: &Circuit, root: u32) {
        if self.is_encoded(root) {
            return;
        }
        self.encoded.resize(circuit.len(), Encoded::Not);
        let mut due = vec![root];
        while let Some(&position) = due.last() {
            if self.is_encoded(position) {
                due.pop();
                continue;
            }
            let gate = &**circuit.gate(position);
            let branches = if let Gate::If(..) = gate { self.branches(circuit, position) } else { Vec::new() };
            let mut wait_for = |operand: u32| due.extend((!self.is_encoded(operand)).then_some(operand));
            if branches.is_empty() {
                gate.operands(&mut wait_for);
            }
            for (conditions, value) in &branches {
                conditions.iter().map(|bit| bit.index() as u32).chain(value.unknowns()).for_each(&mut wait_for);
            }
            if due.last() == Some(&position) {
                self.gates += 1;
                self.encoded[position as usize] = self.encode_gate(gate, circuit.is_whole(position), &branches);
                if !branches.is_empty() {
                    self.enclose(circuit, position, &branches);
                }
            }
        }
    }

    /// The outcomes of the choice at `position`, each with its conditions. Choices nested in it are opened too, as a
    /// chain of equations between their unknowns would only make work for the simplex.
    fn branches<'c>(&self, circuit: &'c Circuit, position: u32) -> Vec<(Vec<Bit>, &'c Form)> {
        let mut branches = Vec::new();
        let mut open = std::collections::VecDeque::from([(Vec::new(), position)]);
        while let Some((conditions, choice)) = open.pop_front() {
            let Gate::If(condition, values) = &**circuit.gate(choice) else { continue };
            for (condition, value) in [*condition, !*condition].into_iter().zip(values) {
                let conditions = [&conditions[..], &[condition]].concat();
                let is_choice =
                    |inner: &u32| matches!(**circuit.gate(*inner), Gate::If(..)) && !self.is_encoded(*inner);
                match value.as_unknown().filter(is_choice) {
                    Some(inner) if branches.len() + 2 * open.len() < MOST_BRANCHES => {
                        open.push_back((conditions, inner))
                    }
                    _ => branches.push((conditions, value)),
                }
            }
        }
        branches
    }

    /// Says what holds of the choice at `position` whichever branch is taken.
    fn enclose(&mut self, circuit: &Circuit, position: u32, branches: &[(Vec<Bit>, &Form)]) {
        for excess in circuit.enclosure(position, &branches.iter().map(|(_, value)| *value).collect::<Vec<_>>()) {
            let holds = self.solver.at_most(&self.encoded_form(&excess), false);
            self.solver.require(&[holds]);
        }
    }

    fn encode_gate(&mut self, gate: &Gate, is_whole: bool, branches: &[(Vec<Bit>, &Form)]) -> Encoded {
        let literal = match gate {
            Gate::True => Literal::TRUE,
            Gate::Flag => self.solver.flag(),
            Gate::And(bits) => self.conjunction(bits),
            Gate::Iff(left, right) => self.selection([*left, *right, !*right]),
            Gate::Select(bits) => self.selection(*bits),
            Gate::Compare { form, is_strict } => self.solver.at_most(&self.encoded_form(form), *is_strict),
            Gate::Unknown | Gate::If(..) | Gate::Floor(_) | Gate::NotLinear(..) => {
                return Encoded::Unknown(self.encode_number(gate, is_whole, branches));
            }
        };
        Encoded::Literal(literal)
    }

    fn encode_number(&mut self, gate: &Gate, is_whole: bool, branches: &[(Vec<Bit>, &Form)]) -> u32 {
        let unknown = self.solver.unknown(is_whole);
        let own = Form::unknown(unknown);
        for (conditions, value) in branches {
            let condition = self.conjunction(conditions);
            self.solver.require_zero(condition, &(&own - &self.encoded_form(value)));
        }
        if let Gate::Floor(operand) = gate {
            let fraction = &self.encoded_form(operand) - &own;
            let is_negative = self.solver.at_most(&fraction, true);
            let is_proper = self.solver.at_most(&fraction.with_constant(&fraction.constant - Rational::ONE), true);
            self.solver.require(&[!is_negative]);
            self.solver.require(&[is_proper]);
        }
        self.is_loose |= matches!(gate, Gate::NotLinear(..));
        unknown
    }

    fn conjunction(&mut self, bits: &[Bit]) -> Literal {
        if let [only] = bits {
            return self.encoded_bit(*only);
        }
        let own = self.solver.flag();
        let mut unless: Vec<Literal> = bits.iter().map(|&bit| !self.encoded_bit(bit)).collect();
        unless.iter().for_each(|&broken| self.solver.require(&[!own, !broken]));
        unless.push(own);
        self.solver.require(&unless);
        own
    }

    fn selection(&mut self, bits: [Bit; 3]) -> Literal {
        let [condition, then, otherwise] = bits.map(|bit| self.encoded_bit(bit));
        let own = self.solver.flag();
        for (case, value) in [(condition, then), (!condition, otherwise)] {
            self.solver.require(&[!case, !value, own]);
            self.solver.require(&[!case, value, !own]);
        }
        // These follow, but only by trying both cases.
        self.solver.require(&[!then, !otherwise, own]);
        self.solver.require(&[then, otherwise, !own]);
        own
    }
}
