//! A contract and its terms as text, with the units and modes of its ports.

use std::fmt;

use rustc_hash::FxHashSet;

use crate::cited_tree::CitedTree;
use crate::shown::ports;
use crate::syntax::{Lines, MarginUnit, margin_unit_of_terms};
use crate::theory::{Notation, Term, Theory};
use crate::{Cited, Contract, Operand, Role, Var};

impl<T: Theory> Contract<T> {
    /// The assumptions or the guarantees, as lines of text.
    pub fn write(&self, role: Role, notation: Notation) -> Vec<String> {
        if self.vars().all(Var::is_plain) {
            return T::write(self.terms(role), self.outputs(), notation);
        }
        Lines::of::<T>(self.terms(role), self.outputs(), self.vars(), notation).write(notation)
    }

    /// Cites one of this contract's terms, as a failure would if the contract were `operand`.
    ///
    /// # Panics
    /// If there is no term at `index`.
    pub fn cite(&self, operand: Operand, role: Role, index: usize) -> Cited {
        let term = &self.terms(role)[index];
        let tree = CitedTree::new(self, role, index);
        if term.vars().all(Var::is_plain) {
            let mut lines = T::write(std::slice::from_ref(term), self.outputs(), Notation::Readable);
            let text = if lines.len() == 1 { lines.swap_remove(0) } else { lines.join(" and ") };
            let is_rounded = !text.is_ascii() && text.contains('≈');
            let exact = is_rounded.then(|| term.as_shown(self.outputs()).to_string());
            let margin_in = MarginUnit::Plain;
            return Cited { operand, role, index, text, exact, margin_in, excess_in: MarginUnit::Plain, tree };
        }

        let lines = Lines::of::<T>(self.cited_terms(role, index), self.outputs(), term.vars(), Notation::Readable);
        let implication = self.written().constraint_of(role, index).and_then(|written| written.implication.as_ref());
        // A failure is measured on the consequence as it was written, however the term prints.
        let of_consequence = implication.and_then(|it| margin_unit_of_terms::<T>(&it.consequence, self.outputs()));
        Cited {
            operand,
            role,
            index,
            text: lines.write(Notation::Readable).join(" and "),
            exact: Some(lines.write(Notation::Exact).join(" and ")),
            margin_in: lines.margin(),
            excess_in: of_consequence.unwrap_or_else(|| lines.excess()),
            tree,
        }
    }

    /// The term at `index`, with the other half of it if they were written as `mode = run`.
    fn cited_terms(&self, role: Role, index: usize) -> &[T::Term] {
        let terms = self.terms(role);
        let is_one_mode = |terms: &&[T::Term]| {
            let vars: FxHashSet<&Var> = terms.iter().flat_map(Term::vars).collect();
            vars.len() == 1 && vars.iter().all(|var| var.modes().is_some())
        };
        let written = self.written().constraint_of(role, index).and_then(|written| terms.get(written.terms.clone()));
        written.filter(is_one_mode).unwrap_or(&terms[index..=index])
    }
}

/// For a person; `{:#}` is exact.
impl<T: Theory> fmt::Display for Contract<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let notation = if f.alternate() { Notation::Exact } else { Notation::Readable };
        let lines = |role| match self.write(role, notation) {
            lines if lines.is_empty() => "true".to_owned(),
            lines => lines.join("\n           "),
        };
        writeln!(f, "inputs     {}", ports(self.inputs()))?;
        writeln!(f, "outputs    {}", ports(self.outputs()))?;
        writeln!(f, "assume     {}", lines(Role::Assumption))?;
        write!(f, "guarantee  {}", lines(Role::Guarantee))
    }
}

impl<T: Theory> fmt::Debug for Contract<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Contract")
            .field("inputs", &self.inputs())
            .field("outputs", &self.outputs())
            .field("assumptions", &self.write(Role::Assumption, Notation::Exact))
            .field("guarantees", &self.write(Role::Guarantee, Notation::Exact))
            .finish()
    }
}
