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

mod choices;
mod labels;
mod limits;
mod names;
mod notes;
mod operators;
mod quotients;
mod read;
mod sexpr;
mod sorts;
mod term;
mod write;

use std::ops::Range;

use pacti_core::{Contract, InterfaceError, Rational, Role, Sort, Term, Var};

use self::choices::Ites;
pub(crate) use self::limits::{Effort, within_limits};
#[doc(hidden)]
pub use self::notes::Note;
pub(crate) use self::operators::{Meaning, apply};
use self::quotients::Effect;
use self::read::{ByZero, Script};
use self::sexpr::{Fault, Tree};
use self::term::TermReader;
use crate::constraint::as_written;
use crate::formula::vars_of;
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

/// The line and the column, from one, of the byte at `offset`.
fn place(text: &str, offset: usize) -> (usize, usize) {
    let before = text[..offset].trim_start_matches('\u{feff}').replace("\r\n", "\n");
    let lines = before.split(['\n', '\r']);
    let column = 1 + lines.clone().next_back().map_or(0, |line| line.chars().count());
    (lines.count(), column)
}

/// `message` with its control characters, which a symbol may have, spelt out.
fn printable(message: &str) -> String {
    let spelt = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.to_string() };
    message.chars().map(spelt).collect()
}

fn syntax_error(text: &str, (span, message): Fault) -> Error {
    let (line, column) = place(text, span.start);
    Error::Syntax { line, column, span, message: printable(&message) }
}

/// The variables that a script declares, under their own names, and the terms that it asserts at its end.
///
/// It reads what Z3 writes for reals, integers and Booleans without quantifiers: `let`, `define-fun`, `ite`,
/// `to_int` and the rest. Where SMT-LIB leaves division by zero open, it gets this theory's meaning. A symbol that
/// cannot be a variable is an error here; [`read_contract`] takes any.
pub fn read_terms(script: &str) -> Result<(Vec<Var>, Vec<Constraint>), Error> {
    let read = sexpr::parse(script).and_then(|tree| {
        let mut read = read::script(&tree, ByZero::Ours, Ites::WrittenOut)?;
        if let Some(&(at, _)) = read.renamed.first() {
            let symbol = tree.symbol(at)?;
            return Err(tree[at].fault(format!("`{symbol}` cannot be the name of a variable in a constraint")));
        }
        if !read.foreign.is_empty() {
            return Err(read.foreign.swap_remove(0).1);
        }
        Ok((read.vars, as_written(&read.asserted)))
    });
    read.map_err(|fault| syntax_error(script, fault))
}

/// The contract in a script: what is asserted at its end. `(set-info :inputs "x y")` lists the inputs, and all other
/// variables are outputs. An assertion whose `:named` label starts with `assumption` is one, and all others are
/// guarantees.
///
/// A symbol that cannot be a variable's name is spelt out, and a declaration that no constraint can hold is left out
/// if nothing uses it. Division by zero gets this theory's meaning, unless the script would then have no behaviour.
pub fn read_contract(script: &str) -> Result<Contract<Smt>, Error> {
    read_contract_with_notes(script).map(|(contract, _)| contract)
}

/// As [`read_contract`], with what its user should know: which symbols have other names, whether a divisor can be
/// zero, and what was left out. This is for our own crates: `pacti` gives the notes as remarks.
#[doc(hidden)]
pub fn read_contract_with_notes(script: &str) -> Result<(Contract<Smt>, Vec<Note>), Error> {
    let tree = sexpr::parse(script).map_err(|fault| syntax_error(script, fault))?;
    let (read, loses_behaviours) = nearest_reading(&tree).map_err(|fault| syntax_error(script, fault))?;
    let notes = notes::of(script, &tree, &read, loses_behaviours);
    let Script { mut vars, inputs, assumptions, guarantees, .. } = read;
    let labelled = labels::read(&tree, &vars).map_err(|fault| syntax_error(script, fault))?;
    let is_input: rustc_hash::FxHashSet<&Var> = inputs.iter().collect();
    vars.retain(|var| !is_input.contains(var));

    let label = |var: &Var| labelled.get(var).unwrap_or(var).clone();
    let [inputs, outputs] = [inputs, vars].map(|ports| ports.iter().map(label).collect());
    let [assumptions, guarantees] = [assumptions, guarantees].map(|formulas| match as_written(&formulas) {
        terms if labelled.is_empty() => terms,
        terms => terms.iter().map(|term| term.rename(&label)).collect(),
    });
    Ok((Contract::new(inputs, outputs, assumptions, guarantees)?, notes))
}

/// Reads the script, and says whether that may have lost some of its behaviours.
///
/// SMT-LIB lets `x/0` be anything, and this theory makes it zero, which can lose behaviours. If it loses all of them,
/// each quotient by zero becomes a variable instead.
fn nearest_reading<'a>(tree: &'a Tree<'a>) -> Result<(Script, bool), Fault> {
    // To name the `ite`s adds outputs, so it is kept for a script that cannot be read otherwise.
    let (ours, ites) = match read::script(tree, ByZero::Ours, Ites::WrittenOut) {
        Ok(ours) => (ours, Ites::WrittenOut),
        Err(_) => (read::script(tree, ByZero::Ours, Ites::Named)?, Ites::Named),
    };
    let Some(quotient) = ours.quotient else { return Ok((ours, false)) };
    let open = read::script(tree, ByZero::Open, ites);
    match (quotients::effect(&ours, open.as_ref().ok()), open) {
        (Effect::Nothing, _) => Ok((ours, false)),
        (Effect::LosesSome, _) => Ok((ours, true)),
        (Effect::LosesAll, Ok(open)) => Ok((open, false)),
        (Effect::LosesAll, Err((_, reason))) => Err(tree[quotient].fault(format!(
            "the assertions can hold only by the value of a quotient by zero, if at all, and that cannot be left \
             open: {reason}"
        ))),
    }
}

/// `var` as a script has it: marked, if `is_taken` says that a solver has its name for itself.
fn disguised(var: &Var, is_taken: fn(&str) -> bool) -> Var {
    if is_taken(var.name()) { Var::with_sort(&names::marked(var.name()), var.sort()) } else { var.clone() }
}

fn declarations<'a>(vars: impl IntoIterator<Item = &'a Var>, is_taken: fn(&str) -> bool) -> Result<String, Error> {
    let declaration = |var: &Var| {
        let sort = match var.sort() {
            _ if !pacti_core::syntax::is_name(var.name()) => return Err(Error::Name(var.clone())),
            Sort::Bool => "Bool",
            Sort::Int => "Int",
            _ => "Real",
        };
        Ok(format!("(declare-const {} {sort})\n", write::symbol(&disguised(var, is_taken))))
    };
    vars.into_iter().map(declaration).collect()
}

fn assertion(term: &Constraint, is_taken: fn(&str) -> bool) -> String {
    if term.vars().any(|var| is_taken(var.name())) {
        write::formula(term.rename(&|var| disguised(var, is_taken)).formula())
    } else {
        write::formula(term.formula())
    }
}

/// A script that declares the variables of `terms`, under their own names, and has one assertion for each term.
///
/// It sets no logic. cvc5 needs one without other theories, such as `QF_NIRA`, to take a name such as `exp`.
pub fn write_terms(terms: &[Constraint]) -> Result<String, Error> {
    let mut script = declarations(&vars_of(terms.iter().map(Constraint::formula)), names::is_core)?;
    script.extend(terms.iter().map(|term| format!("(assert {})\n", assertion(term, names::is_core))));
    Ok(script)
}

/// A script that [`read_contract`] reads back, and that a solver finds satisfiable if the contract is consistent.
pub fn write_contract(contract: &Contract<Smt>) -> Result<String, Error> {
    let inputs = contract.inputs().iter().map(Var::name).collect::<Vec<_>>().join(" ");
    let mut script = format!("(set-logic ALL)\n{}", labels::note(":inputs", &inputs));
    script += &labels::write(contract.vars());
    script += &declarations(contract.vars(), names::is_built_in)?;
    for role in [Role::Assumption, Role::Guarantee] {
        for (number, term) in (1..).zip(contract.terms(role)) {
            script += &format!("(assert (! {} :named {role}-{number}))\n", assertion(term, names::is_built_in));
        }
    }
    Ok(script + "(check-sat)\n")
}

/// The rational number that Z3 wrote.
pub(crate) fn read_number(text: &str) -> Option<Rational> {
    let tree = sexpr::parse(text).ok()?;
    TermReader::new(&tree).term(*tree.roots().first()?).ok()?.number().ok()?.first()?.1.as_constant()
}
