//! Guessing lemmas, and weakening each that a step can break until those that are left are inductive together.
//!
//! That is Flanagan and Leino's Houdini, with Karr's equations among the guesses. Frames are poor at finding that a sum
//! is conserved, and this is good at it.

use pacti_core::time::Form;
use pacti_core::{Rational, Value};

use super::{Knowledge, Lemma, Method};
use crate::circuit::{Allowance, Atom, Bit, Gate, Prover, Row, Stop};
use crate::machine::{Machine, Run, Start};

/// With at most so many guesses in all, each truth value that is remembered is a premise for a guess about every other
/// register. Otherwise only latches are.
const MOST_GUESSES: usize = 1_500;
/// How many numbers equations are guessed among, since weakening them takes time with the square.
const MOST_IN_EQUATIONS: usize = 100;
/// How many times a bound moves out to the next constant of the design before it is given up.
const MOST_MOVES: u8 = 3;

#[derive(Default)]
pub(super) struct Guesses(Option<Pool>);

struct Pool {
    cases: Vec<Case>,
    /// The constants that the design compares with or chooses, and their negatives, in order.
    thresholds: Vec<Rational>,
    /// The steps on which the guesses are being tried: first those from step 0, and then two late ones.
    run: Run,
    prover: Prover,
    step: usize,
    is_late: bool,
}

/// What has been true of the registers in each state so far that met a premise.
struct Case {
    premise: Bit,
    /// The registers that it speaks of.
    flags: Vec<Bit>,
    numbers: Vec<u32>,
    has_equations: bool,
    /// None until there has been such a state.
    known: Option<Known>,
}

struct Known {
    truths: Vec<Bit>,
    /// Forms that have been at most zero, each with the number of times that it has moved.
    bounds: Vec<(Form, u8)>,
    /// Forms that have been zero. Any other that has is a combination of them.
    equations: Vec<Form>,
}

/// The values of the registers, by gate.
struct State(Vec<Value>);

impl State {
    fn holds(&self, bit: Bit) -> bool {
        (bit.index() == 0 || self.0[bit.index()] == Value::Bool(true)) != bit.is_negated()
    }

    fn value(&self, form: &Form) -> Rational {
        let zero = Rational::ZERO;
        form.value(|gate| self.0[gate as usize].number().unwrap_or(&zero))
    }
}

impl Case {
    /// Weakens it so that `state` meets it.
    fn admit(&mut self, state: &State, thresholds: &[Rational]) {
        if !state.holds(self.premise) {
            return;
        }
        // The same form, bounded by the first threshold that allows its value.
        let moved = |form: &Form| {
            let value = state.value(&form.with_constant(Rational::ZERO));
            thresholds.get(thresholds.partition_point(|limit| *limit < value)).map(|limit| form.with_constant(-limit))
        };
        let Some(Known { truths, bounds, equations }) = &mut self.known else {
            let numbers = self.numbers.iter().map(|&gate| Form::unknown(gate));
            let fixed = numbers.clone().filter(|_| self.has_equations).map(|own| own.with_constant(-state.value(&own)));
            self.known = Some(Known {
                truths: self.flags.iter().map(|&flag| flag.is(state.holds(flag))).collect(),
                bounds: numbers.flat_map(|own| [-&own, own]).filter_map(|side| Some((moved(&side)?, 0))).collect(),
                equations: fixed.collect(),
            });
            return;
        };
        truths.retain(|&truth| state.holds(truth));
        bounds.retain_mut(|(form, moves)| {
            if !state.value(form).is_positive() {
                return true;
            }
            *moves += 1;
            moved(form).filter(|_| *moves <= MOST_MOVES).map(|wider| *form = wider).is_some()
        });
        let broken = (0..equations.len()).filter(|&at| !state.value(&equations[at]).is_zero());
        if let Some(shortest) = broken.min_by_key(|&at| equations[at].terms().len()) {
            // One broken equation is spent on mending the others.
            let spent = equations.remove(shortest);
            let unit = &spent * &state.value(&spent).recip();
            equations.iter_mut().for_each(|form| *form = (&*form - &(&unit * &state.value(form))).primitive());
        }
    }

    /// Its guesses, each as atoms of which one holds.
    fn clauses(&self, machine: &Machine) -> Vec<Vec<Atom>> {
        let unless = (self.premise != Bit::TRUE).then_some(Atom::Flag(!self.premise));
        let Some(Known { truths, bounds, equations }) = &self.known else { return vec![Vec::from_iter(unless)] };
        let halves = equations.iter().flat_map(|form| [form.clone(), -form]);
        let forms = bounds.iter().map(|(form, _)| form.clone()).chain(halves);
        let rows = forms.map(|form| Atom::Row(Row { form, is_strict: false }.normal(&machine.circuit)));
        let atoms = truths.iter().map(|&truth| Atom::Flag(truth)).chain(rows);
        atoms.map(|atom| unless.iter().cloned().chain([atom]).collect()).collect()
    }
}

impl Method for Guesses {
    fn advance(&mut self, known: &mut Knowledge, share: &Allowance) -> Result<bool, Stop> {
        let pool = match &mut self.0 {
            Some(pool) => pool,
            empty => empty.insert(Pool::new(known, share)?),
        };
        loop {
            if pool.weaken(known.machine, share)? {
                continue;
            }
            if pool.is_late {
                break;
            }
            pool.next_step(known);
        }
        // What holds with no premise need not be said again under each.
        let mut said: Vec<Atom> = Vec::new();
        for clause in pool.cases.iter().flat_map(|case| case.clauses(known.machine)).collect::<Vec<_>>() {
            if !clause.iter().any(|atom| said.iter().any(|plain| plain.implies(atom))) {
                said.extend(clause.first().filter(|_| clause.len() == 1).cloned());
                let lemma = Lemma::of_clause(known.machine, clause, 1);
                known.add(lemma);
            }
        }
        Ok(false)
    }
}

impl Pool {
    fn new(known: &Knowledge, share: &Allowance) -> Result<Self, Stop> {
        let machine = &*known.machine;
        let registers = machine.live_registers();
        let gates = registers.iter().filter(|register| register.settled.is_none()).map(|register| register.gate);
        let (numbers, flags): (Vec<u32>, Vec<u32>) = gates.partition(|&gate| machine.circuit.gate(gate).is_number());
        let flags: Vec<Bit> = flags.into_iter().map(|gate| Bit::positive(gate as usize)).collect();
        let latches = latches(known, &flags, share)?;
        let is_small = 2 * flags.len() * (flags.len() / 2 + 2 * numbers.len()) <= MOST_GUESSES;

        let mut cases = Vec::new();
        let mut add = |premise: Bit, is_main: bool| {
            // `p => q` is also `not q => not p`, so one of the two is enough.
            let is_wanted =
                |flag: &&Bit| flag.index() != premise.index() && (is_main || flag.index() > premise.index());
            let has_equations = is_main && numbers.len() <= MOST_IN_EQUATIONS;
            let flags = flags.iter().filter(is_wanted).copied().collect();
            cases.push(Case { premise, flags, numbers: numbers.clone(), has_equations, known: None });
        };
        add(Bit::TRUE, true);
        let most_latches = MOST_GUESSES / (1 + flags.len() + 4 * numbers.len());
        latches.iter().take(most_latches).for_each(|&latch| add(latch, true));
        let others =
            flags.iter().flat_map(|&flag| [flag, !flag]).filter(|premise| is_small && !latches.contains(premise));
        others.for_each(|premise| add(premise, false));

        let mut run = Run::new(Start::First);
        let mut prover = Prover::new(known.reasoner);
        let passes = run.bit(machine, 0, machine.passes);
        prover.require(&run.circuit, passes);
        Ok(Self { cases, thresholds: thresholds(machine), run, prover, step: 0, is_late: false })
    }

    /// Goes on to the next step, once the guesses hold after this one.
    fn next_step(&mut self, known: &Knowledge) {
        let machine = &*known.machine;
        self.step += 1;
        let mut given = vec![(self.step, machine.passes)];
        if self.step > machine.horizon {
            self.run = Run::new(Start::Late);
            self.prover = Prover::new(known.reasoner);
            self.step = 1;
            self.is_late = true;
            let conditions = known.lemmas.iter().map(|lemma| lemma.holds).chain([machine.passes]);
            given = conditions.flat_map(|holds| [(0, holds), (1, holds)]).collect();
        }
        for (step, holds) in given {
            let holds = self.run.bit(machine, step, holds);
            self.prover.require(&self.run.circuit, holds);
        }
    }

    /// Weakens the guesses if the present step can break one. Returns whether it can.
    fn weaken(&mut self, machine: &Machine, share: &Allowance) -> Result<bool, Stop> {
        let clauses: Vec<Vec<Atom>> = self.cases.iter().flat_map(|case| case.clauses(machine)).collect();
        share.spend(40 * clauses.len() as u64);
        let mut assumptions = vec![!self.hold(&clauses, machine, self.step + 1)];
        if self.is_late {
            assumptions.push(self.hold(&clauses, machine, self.step));
        }
        let gates = || self.cases[0].flags.iter().map(|flag| flag.index() as u32).chain(self.cases[0].numbers.clone());
        let signals: Vec<_> = gates().map(|gate| (gate, self.run.signal(machine, self.step + 1, gate))).collect();
        if !self.prover.solve(&self.run.circuit, &assumptions, share)? {
            return Ok(false);
        }
        let model = self.prover.model(&self.run.circuit, self.run.circuit.len());
        share.spend(4 * self.run.circuit.len() as u64);
        let mut state = State(vec![Value::Bool(false); machine.circuit.len()]);
        signals.iter().for_each(|(gate, signal)| state.0[*gate as usize] = model.of(signal));
        self.cases.iter_mut().for_each(|case| case.admit(&state, &self.thresholds));
        Ok(true)
    }

    /// That all of `clauses` hold of the registers at `step`.
    fn hold(&mut self, clauses: &[Vec<Atom>], machine: &Machine, step: usize) -> Bit {
        let run = &mut self.run;
        let mut each = Vec::with_capacity(clauses.len());
        for clause in clauses {
            let bit = |atom: &Atom| match atom {
                Atom::Flag(bit) => run.bit(machine, step, *bit),
                Atom::Row(Row { form, is_strict }) => {
                    let form = run.form(machine, step, form);
                    run.circuit.compare(form, *is_strict)
                }
            };
            let bits: Vec<Bit> = clause.iter().map(bit).collect();
            each.push(run.circuit.any(bits));
        }
        run.circuit.all(each)
    }
}

/// Those of `flags` and their negations that can never become true again at a late step, such as `historically(p)`.
/// What holds only as long as nothing has gone wrong is found under such a premise.
fn latches(known: &Knowledge, flags: &[Bit], share: &Allowance) -> Result<Vec<Bit>, Stop> {
    let machine = &*known.machine;
    let mut run = Run::new(Start::Late);
    let mut prover = Prover::new(known.reasoner);
    let mut latches = Vec::new();
    for candidate in flags.iter().flat_map(|&flag| [flag, !flag]) {
        let rises = [!run.bit(machine, 0, candidate), run.bit(machine, 1, candidate)];
        if !prover.solve(&run.circuit, &rises, share)? {
            latches.push(candidate);
        }
    }
    Ok(latches)
}

fn thresholds(machine: &Machine) -> Vec<Rational> {
    let mut constants = vec![Rational::ZERO, Rational::ONE];
    for position in 0..machine.circuit.len() as u32 {
        match &**machine.circuit.gate(position) {
            Gate::Compare { form, .. } if form.terms().len() == 1 => {
                constants.push(-&form.constant);
                // Between whole numbers, `x < 3` is held as `x <= 2`.
                constants.extend(machine.circuit.is_whole_form(form).then(|| Rational::ONE - &form.constant));
            }
            Gate::If(_, branches) => constants.extend(branches.iter().filter_map(Form::as_constant).cloned()),
            _ => {}
        }
    }
    let mut thresholds: Vec<Rational> = constants.into_iter().flat_map(|constant| [-&constant, constant]).collect();
    thresholds.sort_unstable();
    thresholds.dedup();
    thresholds
}
