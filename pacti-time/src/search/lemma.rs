//! What has been proved of every run.

use pacti_core::syntax::Expr;

use crate::circuit::{Atom, Bit, Circuit, Signal};
use crate::machine::Machine;

/// A condition that holds at each step that passes, from the horizon on.
#[derive(Clone)]
pub(crate) struct Lemma {
    pub(crate) holds: Bit,
    /// The same in the user's names.
    pub(crate) tree: Expr,
    /// Over how many steps it is inductive, together with the lemmas before it and those found with it.
    pub(crate) depth: usize,
    /// Atoms about the registers of which one holds at every step but step 0, if it gives such.
    pub(crate) state: Option<Vec<Atom>>,
}

impl Atom {
    /// The atom that holds just when this does not.
    pub(crate) fn negated(&self, circuit: &Circuit) -> Self {
        match self {
            Self::Flag(bit) => Self::Flag(!*bit),
            Self::Row(row) => {
                Self::Row(crate::circuit::Row { form: -&row.form, is_strict: !row.is_strict }.normal(circuit))
            }
        }
    }

    /// That it holds of the registers at this step. `circuit` is that of the machine, or a copy.
    pub(crate) fn now(&self, circuit: &mut Circuit) -> Bit {
        match self {
            Self::Flag(bit) => *bit,
            Self::Row(row) => circuit.compare(row.form.clone(), row.is_strict),
        }
    }

    /// The same atom about what the registers will hold at the next step. It is then about any gates.
    pub(crate) fn next(&self, machine: &Machine) -> Self {
        let next =
            |gate: u32| machine.register(gate).map_or_else(|| machine.circuit.signal(gate), |it| it.next.clone());
        match self {
            Self::Flag(bit) => Self::Flag(next(bit.index() as u32).bit().is(!bit.is_negated())),
            Self::Row(row) => Self::Row(crate::circuit::Row {
                form: row.form.substitute(|gate| Signal::into_form(next(gate))),
                is_strict: row.is_strict,
            }),
        }
    }
}

impl Lemma {
    /// That one of `atoms` holds of the registers after every step that passes.
    pub(crate) fn of_clause(machine: &mut Machine, atoms: Vec<Atom>, depth: usize) -> Self {
        let bits: Vec<Bit> = atoms.iter().map(|atom| atom.next(machine).now(&mut machine.circuit)).collect();
        let tree = Expr::any(atoms.iter().map(|atom| machine.describe(atom, true)));
        Self { holds: machine.circuit.any(bits), tree, depth, state: Some(atoms) }
    }
}
