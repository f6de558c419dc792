//! Property-directed reachability, after Bradley, and Komuravelli, Gurfinkel and Chaki.
//!
//! Frame `n` holds of every state that a run reaches within `n` steps. A state that can fail is excluded from the last
//! frame by first excluding its predecessors from the one before, and each exclusion is made as wide as it can be.
//! When two frames are the same, they hold for ever.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use pacti_core::Rational;
use pacti_core::time::Form;

use super::{Knowledge, Lemma, Method};
use crate::circuit::{Allowance, Atom, Bit, Circuit, Prover, Row, Signal, Stop, project};
use crate::machine::Machine;

/// After so many questions the solver is made afresh, since each leaves comparisons behind that slow the next.
const QUESTIONS_PER_SOLVER: usize = 150;
/// How many sums of two rows are tried in place of them, in one cube.
const MOST_SUMS: usize = 12;

/// States, as atoms about the registers that all hold.
type Cube = Vec<Atom>;

#[derive(Default)]
pub(super) struct Frames {
    /// For each frame from 1, the cubes that are excluded from it and all before it, and not from the next.
    excluded: Vec<Vec<Cube>>,
    /// The cubes that lead to a failure and that must be excluded from a frame, lowest frame and newest first.
    obligations: BinaryHeap<(Reverse<usize>, usize, Cube)>,
    obligations_made: usize,
    /// The frame whose cubes are being moved on, and how many of them have stayed.
    pushing: Option<(usize, usize)>,
    oracle: Option<Oracle>,
}

/// One step of the machine, with each frame under a flag of its own.
struct Oracle {
    circuit: Circuit,
    prover: Prover,
    flags: Vec<Bit>,
    lemmas: usize,
    questions: usize,
}

impl Oracle {
    fn new(known: &Knowledge, excluded: &[Vec<Cube>]) -> Self {
        let machine = &*known.machine;
        let mut circuit = machine.circuit.clone();
        let mut prover = Prover::new(known.reasoner);
        let is_first = circuit.flag();
        for register in machine.live_registers() {
            let is_clear = match circuit.signal(register.gate) {
                Signal::Bit(bit) => !bit,
                Signal::Number(form) => circuit.is_zero(form),
            };
            prover.require_any(&circuit, [!is_first, is_clear]);
        }
        prover.require_any(&circuit, [!is_first, !machine.has_started]);
        for atoms in known.lemmas.iter().filter_map(|lemma| lemma.state.as_ref()) {
            let clause: Vec<Bit> =
                atoms.iter().map(|atom| atom.now(&mut circuit)).chain([!machine.has_started]).collect();
            prover.require_any(&circuit, clause);
        }
        let mut oracle = Self { circuit, prover, flags: vec![is_first], lemmas: known.lemmas.len(), questions: 0 };
        for (position, cubes) in excluded.iter().enumerate() {
            cubes.iter().for_each(|cube| oracle.exclude(cube, position + 1));
        }
        oracle
    }

    /// The flag of `frame`, which implies those of the later ones.
    fn flag(&mut self, frame: usize) -> Bit {
        while self.flags.len() <= frame {
            let flag = self.circuit.flag();
            self.prover.require_any(&self.circuit, self.flags.last().map(|&last| !last).into_iter().chain([flag]));
            self.flags.push(flag);
        }
        self.flags[frame]
    }

    fn exclude(&mut self, cube: &[Atom], frame: usize) {
        let flag = self.flag(frame);
        self.exclude_under(cube, flag);
    }

    fn exclude_under(&mut self, cube: &[Atom], flag: Bit) {
        let clause: Vec<Bit> = cube.iter().map(|atom| !atom.now(&mut self.circuit)).chain([!flag]).collect();
        self.prover.require_any(&self.circuit, clause);
    }

    /// The states round the one just found in which `bits` and `atoms` can be made to hold.
    fn states(&self, machine: &Machine, mut bits: Vec<Bit>, atoms: &[Atom], share: &Allowance) -> Cube {
        share.spend(4 * machine.circuit.len() as u64);
        let model = self.prover.model(&machine.circuit, machine.circuit.len());
        let mut rows = Vec::new();
        for atom in atoms {
            match atom {
                Atom::Flag(bit) => bits.push(*bit),
                Atom::Row(row) => rows.push(row),
            }
        }
        let forms: Vec<Form> = rows.iter().map(|row| row.form.clone()).collect();
        let (mut case, forms) = machine.circuit.implicant(&model, &bits, &forms);
        let resolved = forms.into_iter().zip(rows).filter(|(form, _)| form.as_constant().is_none());
        case.extend(
            resolved.map(|(form, row)| Atom::Row(Row { form, is_strict: row.is_strict }.normal(&machine.circuit))),
        );
        project(&machine.circuit, &model, case, |gate| machine.register(gate).is_some())
    }
}

/// Whether a step from a frame can lead into a cube.
enum Entry {
    /// It can, from these states if they were asked for.
    From(Cube),
    /// It cannot, nor into this wider cube.
    Barred(Cube),
}

/// Whether the state at step 0, in which every register is zero or false, meets `atom`.
fn is_met_at_first(atom: &Atom) -> bool {
    match atom {
        Atom::Flag(bit) => bit.is_negated(),
        Atom::Row(Row { form, is_strict }) => form.constant.is_negative() || (form.constant.is_zero() && !is_strict),
    }
}

fn is_within(cube: &[Atom], wider: &[Atom]) -> bool {
    wider.iter().all(|wide| cube.iter().any(|atom| atom.implies(wide)))
}

impl Method for Frames {
    fn advance(&mut self, known: &mut Knowledge, share: &Allowance) -> Result<bool, Stop> {
        loop {
            if let Some((frame, stayed)) = self.pushing {
                if self.push_one(known, frame, stayed, share)? {
                    self.publish(known, frame);
                    return Ok(false);
                }
            } else if let Some((Reverse(frame), _, cube)) = self.obligations.peek().cloned() {
                // A run fails. To find a shortest one is left to unrolling.
                if frame == 0 || cube.iter().all(is_met_at_first) {
                    return Ok(false);
                }
                self.block(known, cube, frame, share)?;
            } else {
                let last = self.excluded.len();
                let oracle = self.oracle(known);
                let assumptions = [oracle.flag(last), known.machine.fails];
                if oracle.prover.solve(&oracle.circuit, &assumptions, share)? {
                    let cube = oracle.states(known.machine, vec![known.machine.fails], &[], share);
                    self.oblige(cube, last);
                } else {
                    self.excluded.push(Vec::new());
                    self.pushing = (last > 0).then_some((1, 0));
                }
            }
        }
    }
}

impl Frames {
    fn oracle(&mut self, known: &Knowledge) -> &mut Oracle {
        self.oracle.take_if(|oracle| oracle.questions >= QUESTIONS_PER_SOLVER || oracle.lemmas < known.lemmas.len());
        let oracle = self.oracle.get_or_insert_with(|| Oracle::new(known, &self.excluded));
        oracle.questions += 1;
        oracle
    }

    fn oblige(&mut self, cube: Cube, frame: usize) {
        self.obligations_made += 1;
        self.obligations.push((Reverse(frame), self.obligations_made, cube));
    }

    /// Whether a step from the frame before `frame`, and from outside `cube`, can lead into `cube`.
    fn entry(
        &mut self,
        known: &Knowledge,
        cube: &[Atom],
        frame: usize,
        wants_states: bool,
        share: &Allowance,
    ) -> Result<Entry, Stop> {
        let machine = &*known.machine;
        let oracle = self.oracle(known);
        let is_outside = oracle.circuit.flag();
        oracle.exclude_under(cube, is_outside);
        let next: Vec<Atom> = cube.iter().map(|atom| atom.next(machine)).collect();
        let bits: Vec<Bit> = next.iter().map(|atom| atom.now(&mut oracle.circuit)).collect();
        let assumptions = [&[oracle.flag(frame - 1), is_outside, machine.passes], &bits[..]].concat();
        let entry = match oracle.prover.solve(&oracle.circuit, &assumptions, share)? {
            true if wants_states => Entry::From(oracle.states(machine, vec![machine.passes], &next, share)),
            true => Entry::From(Cube::new()),
            false => {
                let blamed = cube.iter().zip(&bits).filter(|(_, bit)| oracle.prover.blamed().contains(bit));
                let mut wider: Cube = blamed.map(|(atom, _)| atom.clone()).collect();
                if wider.iter().all(is_met_at_first) {
                    wider.extend(cube.iter().find(|atom| !is_met_at_first(atom)).cloned());
                }
                Entry::Barred(wider)
            }
        };
        oracle.prover.require(&oracle.circuit, !is_outside);
        Ok(entry)
    }

    /// `cube` or a wider one, if it can be excluded from `frame`.
    fn barred(
        &mut self,
        known: &Knowledge,
        cube: &[Atom],
        frame: usize,
        share: &Allowance,
    ) -> Result<Option<Cube>, Stop> {
        if cube.iter().all(is_met_at_first) {
            return Ok(None);
        }
        Ok(if let Entry::Barred(wider) = self.entry(known, cube, frame, false, share)? { Some(wider) } else { None })
    }

    /// Works on the first obligation, which is to exclude `cube` from `frame`.
    fn block(&mut self, known: &Knowledge, cube: Cube, frame: usize, share: &Allowance) -> Result<(), Stop> {
        let mut reached = frame;
        if !self.excluded[frame - 1..].iter().flatten().any(|wider| is_within(&cube, wider)) {
            let mut wide = match self.entry(known, &cube, frame, true, share)? {
                Entry::From(predecessors) => {
                    self.oblige(predecessors, frame - 1);
                    return Ok(());
                }
                Entry::Barred(wider) => self.widen(known, wider, frame, share)?,
            };
            while reached < self.excluded.len()
                && let Some(wider) = self.barred(known, &wide, reached + 1, share)?
            {
                wide = wider;
                reached += 1;
            }
            self.exclude(wide, reached);
        }
        self.obligations.pop();
        // These states lead to a failure whenever they are reached, so later frames must lose them too.
        if reached < self.excluded.len() {
            self.oblige(cube, reached + 1);
        }
        Ok(())
    }

    /// A cube round `cube` that can still be excluded from `frame`, and is as wide as a few tries make it.
    fn widen(&mut self, known: &Knowledge, mut cube: Cube, frame: usize, share: &Allowance) -> Result<Cube, Stop> {
        for atom in cube.clone().iter().rev() {
            if cube.len() > 1 && cube.contains(atom) {
                let without: Cube = cube.iter().filter(|other| *other != atom).cloned().collect();
                cube = self.barred(known, &without, frame, share)?.unwrap_or(cube);
            }
        }
        // If two rows are excluded together, it is often for their sum, which holds of far more states.
        let mut tries = 0..MOST_SUMS;
        'again: loop {
            for summed in sums(&cube, &known.machine.circuit).into_iter().zip(&mut tries).map(|(summed, _)| summed) {
                if let Some(wider) = self.barred(known, &summed, frame, share)? {
                    cube = wider;
                    continue 'again;
                }
            }
            return Ok(cube);
        }
    }

    fn exclude(&mut self, cube: Cube, frame: usize) {
        self.excluded[..frame].iter_mut().for_each(|cubes| cubes.retain(|narrower| !is_within(narrower, &cube)));
        self.oracle.iter_mut().for_each(|oracle| oracle.exclude(&cube, frame));
        self.excluded[frame - 1].push(cube);
    }

    /// Moves one cube of `frame` on to the next frame if it can. Returns whether that leaves the two frames the same.
    fn push_one(&mut self, known: &Knowledge, frame: usize, stayed: usize, share: &Allowance) -> Result<bool, Stop> {
        let Some(cube) = self.excluded[frame - 1].get(stayed).cloned() else {
            self.pushing = (frame + 1 < self.excluded.len()).then_some((frame + 1, 0));
            return Ok(self.excluded[frame - 1].is_empty());
        };
        match self.barred(known, &cube, frame + 1, share)? {
            Some(wider) => self.exclude(wider, frame + 1),
            None => self.pushing = Some((frame, stayed + 1)),
        }
        Ok(false)
    }

    /// Makes a lemma of each cube that is excluded from the frames after `frame`.
    fn publish(&mut self, known: &mut Knowledge, frame: usize) {
        for cube in self.excluded.drain(frame..).flatten() {
            let atoms = cube.iter().map(|atom| atom.negated(&known.machine.circuit)).collect();
            let lemma = Lemma::of_clause(known.machine, atoms, 1);
            known.add(lemma);
        }
    }
}

/// The cubes that have, in place of two rows of `cube`, their sum.
fn sums(cube: &[Atom], circuit: &Circuit) -> Vec<Cube> {
    let rows =
        cube.iter().enumerate().filter_map(|(at, atom)| if let Atom::Row(row) = atom { Some((at, row)) } else { None });
    let mut cubes = Vec::new();
    for (first, one) in rows.clone() {
        for (second, other) in rows.clone().filter(|(second, _)| *second > first) {
            // If they bound an unknown from opposite sides, the weight is the one that cancels it.
            let cancelling =
                one.form.terms().iter().filter_map(|(gate, own)| Some(-(own / other.form.coefficient(*gate)?)));
            let weight = cancelling.into_iter().find(Rational::is_positive).unwrap_or(Rational::ONE);
            let form = &one.form + &(&other.form * &weight);
            if form.as_constant().is_none() {
                let rest = cube.iter().enumerate().filter(|(at, _)| ![first, second].contains(at));
                let sum = Atom::Row(Row { form, is_strict: one.is_strict || other.is_strict }.normal(circuit));
                cubes.push(rest.map(|(_, atom)| atom.clone()).chain([sum]).collect());
            }
        }
    }
    cubes
}
