//! Terms and contracts as SMT-LIB 2 scripts.
//!
//! ```
//! use pacti_smt::smtlib;
//!
//! let script = "(declare-const n Int) (declare-const |x'| Real) (assert (=> (= (mod n 2) 0) (<= |x'| (* n n))))";
//! let (vars, terms) = smtlib::read_terms(script)?;
//! assert_eq!(terms[0].to_string(), "x' <= n^2 or mod(n, 2) != 0");
//! assert_eq!(smtlib::read_terms(&smtlib::write_terms(&terms)?)?, (vars, terms));
//!
//! let error = smtlib::read_terms("(assert (<= y 1))").unwrap_err();
//! assert_eq!(error.to_string(), "line 1, column 13: `y` is not declared");
//! # Ok::<(), smtlib::Error>(())
//! ```

mod operators;
mod read;
mod sexpr;
mod write;

use std::ops::Range;

use pacti_core::{Contract, InterfaceError, Rational, Role, Sort, Var};

use self::read::{Reader, Script};
use crate::constraint::as_written;
use crate::formula::{Formula, vars_of};
use crate::{Constraint, Smt};

/// Why a script cannot be read or written.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text is not a script that can be read.
    #[error("line {line}, column {column}: {message}")]
    #[non_exhaustive]
    Syntax {
        /// The line of the fault, from one.
        line: usize,
        /// Its column in characters, from one.
        column: usize,
        /// The bytes at fault.
        span: Range<usize>,
        /// The cause.
        message: String,
    },
    /// The terms do not fit the inputs and outputs.
    #[error(transparent)]
    Interface(#[from] InterfaceError),
    /// A variable has a name that no constraint can use.
    #[error("`{0}` cannot be the name of a variable in a constraint")]
    Name(Var),
}

fn script(text: &str) -> Result<Script, Error> {
    let script = sexpr::parse(text).and_then(|(items, commands)| Reader::new(&items, &[]).script(&commands));
    script.map_err(|(span, message)| {
        let lines = text[..span.start].trim_start_matches('\u{feff}').split('\n');
        let (line, column) =
            (lines.clone().count(), 1 + lines.clone().next_back().map_or(0, |line| line.chars().count()));
        Error::Syntax { line, column, span, message }
    })
}

/// The variables that a script declares, and the terms that it asserts.
///
/// It reads what Z3 writes for reals, integers and Booleans without quantifiers: `let`, `define-fun`, `ite`,
/// `to_int` and the rest. Where SMT-LIB leaves division by zero open, it gets this theory's meaning.
pub fn read_terms(script: &str) -> Result<(Vec<Var>, Vec<Constraint>), Error> {
    let Script { vars, asserted, .. } = self::script(script)?;
    Ok((vars, as_written(&asserted.into_iter().map(|(formula, _)| formula).collect::<Vec<_>>())))
}

/// The contract in a script. `(set-info :inputs "x y")` lists the inputs, and all other variables are outputs. An
/// assertion whose `:named` label starts with `assumption` is one, and all others are guarantees.
pub fn read_contract(script: &str) -> Result<Contract<Smt>, Error> {
    let Script { mut vars, inputs, asserted } = self::script(script)?;
    let is_input: rustc_hash::FxHashSet<&Var> = inputs.iter().collect();
    vars.retain(|var| !is_input.contains(var));
    let [assumptions, guarantees] = [true, false].map(|assumed| {
        as_written(&asserted.iter().filter(|(_, it)| *it == assumed).map(|(it, _)| it.clone()).collect::<Vec<_>>())
    });
    Ok(Contract::new(inputs, vars, assumptions, guarantees)?)
}

fn declarations<'a>(vars: impl IntoIterator<Item = &'a Var>) -> Result<String, Error> {
    let declaration = |var: &Var| {
        let sort = match var.sort() {
            _ if !pacti_core::syntax::is_name(var.name()) => return Err(Error::Name(var.clone())),
            Sort::Bool => "Bool",
            Sort::Int => "Int",
            _ => "Real",
        };
        Ok(format!("(declare-const {} {sort})\n", write::symbol(var)))
    };
    vars.into_iter().map(declaration).collect()
}

/// A script that declares the variables of `terms`, under their own names, and has one assertion for each term.
pub fn write_terms(terms: &[Constraint]) -> Result<String, Error> {
    let mut script = declarations(&vars_of(terms.iter().map(Constraint::formula)))?;
    script.extend(terms.iter().map(|term| format!("(assert {})\n", write::formula(term.formula()))));
    Ok(script)
}

/// A script that [`read_contract`] reads back, and that a solver finds satisfiable if the contract is consistent.
pub fn write_contract(contract: &Contract<Smt>) -> Result<String, Error> {
    let inputs: Vec<&str> = contract.inputs().iter().map(Var::name).collect();
    let mut script = format!("(set-logic ALL)\n(set-info :inputs \"{}\")\n", inputs.join(" "));
    script += &declarations(contract.vars())?;
    for role in [Role::Assumption, Role::Guarantee] {
        for (number, term) in (1..).zip(contract.terms(role)) {
            script += &format!("(assert (! {} :named {role}-{number}))\n", write::formula(term.formula()));
        }
    }
    Ok(script + "(check-sat)\n")
}

/// The formula that Z3 wrote, in which variables have these names.
pub(crate) fn read_formula(text: &str, names: &[(String, Var)]) -> Option<Formula> {
    let (items, terms) = sexpr::parse(text).ok()?;
    Reader::new(&items, names).formula(*terms.first()?).ok()
}

/// The rational number that Z3 wrote.
pub(crate) fn read_number(text: &str) -> Option<Rational> {
    let (items, terms) = sexpr::parse(text).ok()?;
    Reader::new(&items, &[]).term(*terms.first()?, 0).ok()?.number().ok()?.first()?.1.as_constant()
}
