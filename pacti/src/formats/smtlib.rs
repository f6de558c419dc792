//! Contracts as SMT-LIB scripts.

use crate::backend::Contract;
use crate::model::{Error, Remark};

impl Contract {
    /// The contract in an SMT-LIB 2 script, such as Z3 writes. It needs the cargo feature `smt`.
    ///
    /// `(set-info :inputs "x y")` lists the inputs, and all other variables are outputs. An assertion whose
    /// `:named` label starts with `assumption` is one, and all others are guarantees.
    pub fn from_smtlib(script: &str) -> Result<Self, Error> {
        backend::read(script).map(|(contract, _)| contract)
    }

    /// As [`from_smtlib`](Self::from_smtlib), with remarks on where the contract differs from the script: symbols
    /// that have other names, a divisor that may be zero, and what is left out.
    pub fn from_smtlib_with_remarks(script: &str) -> Result<(Self, Vec<Remark>), Error> {
        backend::read(script)
    }

    /// A script that [`from_smtlib`](Self::from_smtlib) reads back, with one assertion for each term. A solver
    /// finds it satisfiable if the contract is consistent. It needs the cargo feature `smt`.
    pub fn to_smtlib(&self) -> Result<String, Error> {
        self.require_static("SMT-LIB scripts")?;
        backend::write(self)
    }
}

#[cfg(feature = "smt")]
mod backend {
    use pacti_core::theory::Notation;
    use pacti_core::{Role, Theory};
    use pacti_smt::{Smt, smtlib};

    use crate::backend::{Contract, Draft, Typed};
    use crate::model::{Error, Remark};

    pub(super) fn read(script: &str) -> Result<(Contract, Vec<Remark>), Error> {
        let (read, notes) =
            smtlib::read_contract_with_notes(script).map_err(|error| Error::invalid(error.to_string()))?;
        let roles = [Role::Assumption, Role::Guarantee];
        let texts = roles.map(|role| read.write(role, Notation::Exact));
        // By way of a draft, so that it is held in the simplest theory.
        let mut draft = Draft::new(read.inputs().to_vec(), read.outputs().to_vec());
        for (role, texts) in roles.into_iter().zip(&texts) {
            let trees = Smt::raise(read.terms(role), read.outputs()).expect("every term of `smt` has a tree");
            for (text, tree) in texts.iter().zip(trees) {
                draft.add(role, text, tree);
            }
        }
        Ok((draft.into_contract()?, notes.iter().map(remark).collect()))
    }

    fn remark(note: &smtlib::Note) -> Remark {
        let message = note.to_string();
        if note.is_warning() {
            Remark::Suspect { message, place: None }
        } else {
            Remark::Reading { message, place: None }
        }
    }

    pub(super) fn write(contract: &Contract) -> Result<String, Error> {
        smtlib::write_contract(&Typed::of(contract)?.contract).map_err(|error| Error::invalid(error.to_string()))
    }
}

#[cfg(not(feature = "smt"))]
mod backend {
    use crate::backend::Contract;
    use crate::model::{Error, Remark, Theory};

    pub(super) fn read(_: &str) -> Result<(Contract, Vec<Remark>), Error> {
        Err(Theory::Smt.absence())
    }

    pub(super) fn write(_: &Contract) -> Result<String, Error> {
        Err(Theory::Smt.absence())
    }
}
