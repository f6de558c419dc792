//! The functions over time, as registers.

use std::borrow::Cow;
use std::rc::Rc;

use pacti_core::syntax::{Comparison, Expr, Node, Temporal};
use pacti_core::time::{Form, TimedContract, is_whole};
use pacti_core::{Budget, Modes, Rational, Sort, Undecided, Var};
use rustc_hash::FxHashMap;

use super::Register;
use super::build::{Builder, sum};
use crate::circuit::{Bit, Signal};

/// A window of at most so many steps has a register for each, which proofs find easiest. A longer one has a counter.
const SHORT_WINDOW: u32 = 12;

pub(super) struct Memory<'a> {
    registers: Vec<Register>,
    /// For each expression, by its text, the registers that hold it as it was one step ago, two steps ago, and so on.
    /// The text is the key since a definition may look back at itself, or at one that has no signal yet.
    lines: FxHashMap<String, Vec<usize>>,
    /// The registers whose next value is an expression that has yet to be built.
    deferred: Vec<(usize, Remembered<'a>)>,
    /// The value of each function that keeps a register of its own, by its operands.
    known: FxHashMap<(Temporal, [Bit; 2]), Bit>,
    /// The definitions that are only another name.
    aliases: FxHashMap<&'a Var, &'a Expr>,
    /// Whether the run has reached each of the steps that matter.
    reached: FxHashMap<u32, Bit>,
}

/// What a line of registers holds.
#[derive(Clone)]
enum Remembered<'a> {
    Value(&'a Expr),
    /// Whether a mode is at or above a cut.
    Cut(&'a Expr, Rational),
}

impl Remembered<'_> {
    fn to_expr(&self) -> Cow<'_, Expr> {
        match self {
            Self::Value(tree) => Cow::Borrowed(tree),
            Self::Cut(mode, cut) => Cow::Owned((*mode).clone().cut(Comparison::AtLeast, cut.clone())),
        }
    }
}

impl<'a> Memory<'a> {
    pub(super) fn new(contracts: &[&'a TimedContract]) -> Self {
        let mut aliases: FxHashMap<&Var, &Expr> = FxHashMap::default();
        for definition in contracts.iter().flat_map(|contract| contract.definitions()) {
            if let Node::Var(other) = &definition.tree.node {
                aliases.insert(&definition.var, aliases.get(other).copied().unwrap_or(&definition.tree));
            }
        }
        Self {
            registers: Vec::new(),
            lines: FxHashMap::default(),
            deferred: Vec::new(),
            known: FxHashMap::default(),
            aliases,
            reached: FxHashMap::default(),
        }
    }
}

impl<'a> Builder<'a> {
    pub(super) fn temporal(&mut self, function: Temporal, operands: &'a [Expr]) -> Signal {
        let first = &operands[0];
        let last = &operands[operands.len() - 1];
        Signal::Bit(match function {
            Temporal::Delay(steps) if operands.len() == 1 => return self.past(first, steps),
            Temporal::Delay(steps) => {
                let early = self.signal(last);
                return self.past_or(first, steps, early);
            }
            Temporal::At(step) => {
                let bits = [!self.reached(step), self.reached(step + 1), self.bit(first)];
                self.circuit.any(bits)
            }
            Temporal::Once(Some(window)) => self.window(first, window, false),
            Temporal::Held(window) => self.window(first, window, true),
            Temporal::Once(None) => {
                let trigger = self.bit(first);
                self.since(Bit::TRUE, trigger, Node::Time(function, operands.into()).into())
            }
            Temporal::Since => {
                let [keep, trigger] = [first, last].map(|operand| self.bit(operand));
                self.since(keep, trigger, Node::Time(function, operands.into()).into())
            }
            Temporal::Historically => {
                let trigger = !self.bit(first);
                !self.since(
                    Bit::TRUE,
                    trigger,
                    Node::Not(Box::new(Node::Time(function, operands.into()).into())).into(),
                )
            }
            Temporal::Rose | Temporal::Fell => {
                let rises = function == Temporal::Rose;
                let before = self.past_or(first, 1, Signal::Bit(Bit::TRUE.is(rises))).bit();
                let bits = [self.bit(first).is(rises), before.is(!rises)];
                self.circuit.all(bits)
            }
            Temporal::Responds(window) => {
                let was_asked = self.past_or(first, window, Signal::Bit(Bit::FALSE)).bit();
                let has_answered = self.window(last, window, false);
                self.circuit.implies(was_asked, has_answered)
            }
        })
    }

    /// A new register, which holds `source` as it was `age` steps ago. Its next value is for the caller to set.
    fn register(&mut self, sort: Sort, source: Rc<Expr>, age: u32) -> (usize, Signal) {
        let gate = self.leaf(sort);
        let own = self.circuit.signal(gate);
        self.memory.registers.push(Register { gate, next: own.clone(), source, age, line: None, settled: None });
        (self.memory.registers.len() - 1, own)
    }

    /// Whether this is step `step` or a later one.
    pub(super) fn reached(&mut self, step: u32) -> Bit {
        if step == 0 {
            return Bit::TRUE;
        }
        if let Some(&known) = self.memory.reached.get(&step) {
            return known;
        }
        let (position, reached, next, settled) = if step <= SHORT_WINDOW {
            let next = Signal::Bit(self.reached(step - 1));
            let (position, own) = self.register(Sort::Bool, Rc::new(Node::Bool(true).into()), step);
            (position, own.bit(), next, Signal::Bit(Bit::TRUE))
        } else {
            let (position, count) = self.register(Sort::Int, counter(format!("steps so far, up to {step}")), 1);
            let count = count.into_form();
            let end = Form::from(Rational::from(step));
            let next = self.circuit.min(count.with_constant(Rational::ONE), end.clone());
            (position, self.circuit.compare(&end - &count, false), Signal::Number(next), Signal::Number(end))
        };
        self.memory.registers[position].next = next;
        self.memory.registers[position].settled = Some(settled);
        self.memory.reached.insert(step, reached);
        reached
    }

    /// `tree` as it was `steps` ago, or `early` before there was such a step.
    fn past_or(&mut self, tree: &'a Expr, steps: u32, early: Signal) -> Signal {
        let past = self.past(tree, steps);
        let is_as_registers_start = match (&past, &early) {
            (Signal::Bit(past), Signal::Bit(early)) => past.index() != 0 && *early == Bit::TRUE.is(past.is_negated()),
            (Signal::Number(past), Signal::Number(early)) => early.as_constant() == Some(&past.constant),
            _ => false,
        };
        if is_as_registers_start || steps == 0 {
            return past;
        }
        let is_inside = self.reached(steps);
        self.circuit.either(is_inside, past, early)
    }

    /// `tree` as it was `steps` ago, once there was such a step. It is taken apart as far as it is linear, so that
    /// `prev(x - y)` shares the registers of `prev(x)` and `prev(y)`.
    fn past(&mut self, tree: &'a Expr, steps: u32) -> Signal {
        match &tree.node {
            _ if steps == 0 => self.signal(tree),
            Node::Bool(_) | Node::Number(_) => self.signal(tree),
            Node::Var(var) if self.memory.aliases.contains_key(var) => self.past(self.memory.aliases[var], steps),
            Node::Not(operand) => Signal::Bit(!self.past(operand, steps).bit()),
            Node::Neg(operand) => Signal::Number(-&self.past(operand, steps).into_form()),
            Node::Sum(addends) => Signal::Number(sum(&self.past_numbers(addends, steps))),
            Node::Product(factors) if factors.len() == 2 && factors[0].constant().is_some() => {
                let factors = self.past_numbers(factors, steps);
                Signal::Number(&factors[1] * &factors[0].constant)
            }
            Node::Time(Temporal::Delay(more), operands) if operands.len() == 1 => self.past(&operands[0], steps + more),
            _ => match tree.modes() {
                Some(modes) => Signal::Number(self.past_mode(tree, modes, steps)),
                None => self.line(&Remembered::Value(tree), steps),
            },
        }
    }

    /// The mode that `tree` was `steps` ago. It is remembered as a Boolean for each cut, so that an invariant says
    /// which modes there can be, and never adds one to a number.
    fn past_mode(&mut self, tree: &'a Expr, modes: &Modes, steps: u32) -> Form {
        let mut mode = Form::default();
        for cut in modes.cuts() {
            let is_above = self.line(&Remembered::Cut(tree, cut.clone()), steps).bit();
            mode = self.circuit.choose(is_above, cut.into(), mode);
        }
        mode
    }

    fn past_numbers(&mut self, trees: &'a [Expr], steps: u32) -> Vec<Form> {
        trees.iter().map(|tree| self.past(tree, steps).into_form()).collect()
    }

    /// The register that holds what is `remembered` as it was `steps` ago.
    fn line(&mut self, remembered: &Remembered<'a>, steps: u32) -> Signal {
        let tree = &*remembered.to_expr();
        let key = tree.to_bare_text();
        let mut line = self.memory.lines.remove(&key).unwrap_or_default();
        let sort = match tree.is_formula() {
            true => Sort::Bool,
            false if is_whole(tree) => Sort::Int,
            false => Sort::Real,
        };
        while line.len() < steps as usize {
            let before = line.last().map(|&last| &self.memory.registers[last]);
            let source = before.map_or_else(|| Rc::new(tree.clone()), |before| Rc::clone(&before.source));
            let next = before.map(|before| self.circuit.signal(before.gate));
            let (position, _) = self.register(sort, source, line.len() as u32 + 1);
            match next {
                Some(next) => self.memory.registers[position].next = next,
                None => self.memory.deferred.push((position, remembered.clone())),
            }
            line.push(position);
        }
        let gate = self.memory.registers[line[steps as usize - 1]].gate;
        self.memory.lines.insert(key, line);
        self.circuit.signal(gate)
    }

    /// Whether `trigger` has held, and `keep` ever since. That is what `meaning` says.
    fn since(&mut self, keep: Bit, trigger: Bit, meaning: Expr) -> Bit {
        let key = (Temporal::Since, [keep, trigger]);
        if let Some(&known) = self.memory.known.get(&key) {
            return known;
        }
        let (position, before) = self.register(Sort::Bool, Rc::new(meaning), 1);
        let is_kept = self.circuit.all([keep, before.bit()]);
        let now = self.circuit.any([trigger, is_kept]);
        self.memory.registers[position].next = Signal::Bit(now);
        self.memory.known.insert(key, now);
        now
    }

    /// Whether `tree` held `throughout` the last `steps` steps and this one, or else whether it held at any of them.
    fn window(&mut self, tree: &'a Expr, steps: u32, throughout: bool) -> Bit {
        let now = self.bit(tree);
        if steps <= SHORT_WINDOW {
            let earlier = (1..=steps).map(|age| self.past_or(tree, age, Signal::Bit(Bit::FALSE)).bit());
            let samples: Vec<Bit> = earlier.chain([now]).collect();
            return if throughout { self.circuit.all(samples) } else { self.circuit.any(samples) };
        }
        let key = (if throughout { Temporal::Held(steps) } else { Temporal::Once(Some(steps)) }, [now; 2]);
        if let Some(&known) = self.memory.known.get(&key) {
            return known;
        }
        let text = tree.to_bare_text();
        let meaning = match throughout {
            true => format!("steps in a row with {text}, up to {steps}"),
            false => format!("steps left of {steps} after {text}"),
        };
        let (position, count) = self.register(Sort::Int, counter(meaning), 1);
        let count = count.into_form();
        let full = Form::from(Rational::from(steps));
        let (holds, next) = if throughout {
            let is_full = self.circuit.compare(&full - &count, false);
            let longer = self.circuit.min(count.with_constant(Rational::ONE), full);
            (self.circuit.all([now, is_full]), self.circuit.choose(now, longer, Form::default()))
        } else {
            let less = count.with_constant(-Rational::ONE);
            let is_open = self.circuit.compare(-&less, false);
            let shorter = self.circuit.choose(is_open, less, Form::default());
            (self.circuit.any([now, is_open]), self.circuit.choose(now, full, shorter))
        };
        self.memory.registers[position].next = Signal::Number(next);
        self.memory.known.insert(key, holds);
        holds
    }

    /// The registers, each with its next value; the horizon; and whether this is not step 0.
    pub(super) fn finish_memory(&mut self, budget: &Budget) -> Result<(Vec<Register>, usize, Bit), Undecided> {
        while let Some((position, remembered)) = self.memory.deferred.pop() {
            budget.check()?;
            self.memory.registers[position].next = match remembered {
                Remembered::Value(tree) => self.signal(tree),
                Remembered::Cut(mode, cut) => {
                    let shortfall = &Form::from(cut) - &self.number(mode);
                    Signal::Bit(self.circuit.compare(shortfall, false))
                }
            };
        }
        for line in self.memory.lines.drain().map(|(_, line)| Rc::<[usize]>::from(line)) {
            line.iter().for_each(|&position| self.memory.registers[position].line = Some(Rc::clone(&line)));
        }
        let horizon = self.memory.reached.keys().max().map_or(0, |&step| step as usize);
        let has_started = self.reached(1);
        if horizon == 0 {
            // It was made only now, for lemmas to use, and a late step may still be step 0.
            self.memory.registers.last_mut().into_iter().for_each(|register| register.settled = None);
        }
        Ok((std::mem::take(&mut self.memory.registers), horizon, has_started))
    }
}

/// What stands for a counter in an invariant. The language has no name for one.
fn counter(meaning: String) -> Rc<Expr> {
    Rc::new(Node::Var(Var::new(&format!("<{meaning}>"))).into())
}
