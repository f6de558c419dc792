//! Writing contracts and designs to files, exactly.

use pacti_core::Sort;
use pacti_core::syntax::Comparison;
use pacti_poly::{Linear, Poly, Relation};
use pacti_system::{PythonContract, Row, write_python};

use crate::backend::{Backend, Contract, Typed, theories};
use crate::design::Design;
use crate::model::{Error, Options, Theory};

/// The kinds of file that can be written. All of them are read back by [`Design::open`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileFormat {
    /// A design file in TOML.
    Toml,
    /// A design file in JSON.
    DesignJson,
    /// A file that Python Pacti 0.3.1 reads. It has no systems, parameters or strict inequalities.
    PythonPacti,
    /// One contract as an SMT-LIB script, as [`Contract::to_smtlib`] writes it, for a file named `*.smt2`.
    SmtLib,
}

/// The text of a file with `contracts` in it, each under its name.
pub fn write_contracts(contracts: &[Contract], format: FileFormat, options: &Options) -> Result<String, Error> {
    match (format, contracts) {
        (FileFormat::SmtLib, [contract]) => return contract.to_smtlib(),
        (FileFormat::SmtLib, _) => {
            return Err(Error::invalid(format!("an SMT-LIB script holds one contract, and not {}", contracts.len())));
        }
        _ => {}
    }
    let named = contracts.iter().enumerate().map(|(position, contract)| (contract.label().name_at(position), contract));
    if format == FileFormat::PythonPacti {
        let entries = named.map(|(name, contract)| python(&name, contract, options)).collect::<Result<Vec<_>, _>>()?;
        return Ok(write_python::<Poly>(&entries, options.budget())?);
    }
    let mut design = Design::new();
    for (name, contract) in named {
        design.define(&name, contract.clone())?;
    }
    design.write(format, options)
}

impl Design {
    /// The text of one file with all of the design in it. For Python Pacti, systems are composed.
    pub fn write(&self, format: FileFormat, options: &Options) -> Result<String, Error> {
        match format {
            FileFormat::Toml => Ok(self.definitions.to_toml()?),
            FileFormat::DesignJson => Ok(self.definitions.to_json()?),
            FileFormat::PythonPacti | FileFormat::SmtLib => {
                let names: Vec<&str> = self.all_names().collect();
                write_contracts(&self.contracts(&names, options)?, format, options)
            }
        }
    }
}

/// `contract` as Python Pacti has one: its assumptions and its guarantees each as a union of polyhedra.
fn python(name: &str, contract: &Contract, options: &Options) -> Result<PythonContract, Error> {
    contract.require_static("Python Pacti's files")?;
    if let Some(var) = contract.vars().find(|var| !var.is_plain()) {
        let what = var.unit().map_or("named modes".to_owned(), |unit| format!("the unit `{unit}`"));
        let refusal = Error::invalid(format!("`{name}` cannot be saved for Python Pacti, since `{var}` has {what}"));
        return Err(refusal.with_help("Python Pacti's files have no units or modes; save it as a design file".into()));
    }
    if contract.vars().any(|var| var.sort() == Sort::Bool) {
        // The writer refuses the port, whatever the terms are, and listing their cases could take long.
        return Ok(PythonContract::new(name, contract.inputs(), contract.outputs(), Vec::new(), Vec::new()));
    }
    theories!(contract.theory().min(Theory::Union), T => {
        let refusal = |error: Error| error.with_help("Python Pacti's files hold only linear constraints over reals".into());
        let typed = Typed::<T>::of(contract).map_err(refusal)?;
        let cases = |terms: &[_]| T::cases(terms, options.budget()).map(Option::unwrap_or_default);
        let assumed = typed.contract.assumptions();
        let guaranteed = typed.contract.guarantees();
        let mut guarantees = cases(guaranteed)?;
        if guarantees.iter().flatten().any(|term| term.relation() == Relation::Less) {
            // An implication has a strict case, which often lies outside the assumptions.
            guarantees = cases(&[assumed, guaranteed].concat())?;
        }
        let rows = |cases: Vec<Vec<Linear>>| cases.iter().map(|case| case.iter().map(row).collect()).collect();
        Ok(PythonContract::new(name, contract.inputs(), contract.outputs(), rows(cases(assumed)?), rows(guarantees)))
    })
}

fn row(term: &Linear) -> Row {
    let expression = term.expression();
    let comparison = match term.relation() {
        Relation::Equal => Comparison::Equal,
        Relation::AtMost => Comparison::AtMost,
        Relation::Less => Comparison::Less,
    };
    let coefficients = expression.coefficients().map(|(var, value)| (var.clone(), value.clone())).collect();
    Row::new(coefficients, comparison, -expression.constant())
}
