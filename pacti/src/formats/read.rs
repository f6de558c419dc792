//! Reading designs from files.

use std::path::{Path, PathBuf};

use pacti_system::Reader;

use crate::backend::Contract;
use crate::design::Design;
use crate::model::{Error, Remark};

/// How the numbers in files are read. By default all are exact, except that those of Python Pacti's `_machine`
/// entries are read to 12 significant digits, with a [remark](Design::remarks) if that changes one.
#[derive(Debug, Clone, Default)]
pub struct ReadOptions(Reader);

impl ReadOptions {
    /// Takes the numbers of `_machine` entries exactly too.
    #[must_use]
    pub fn with_exact(self, exact: bool) -> Self {
        Self(self.0.with_exact(exact))
    }

    /// Reads every number to this many significant digits, and at least one.
    #[must_use]
    pub fn with_round(self, digits: impl Into<Option<u32>>) -> Self {
        Self(self.0.with_round(digits))
    }
}

impl Design {
    /// Reads a design file in TOML or JSON, or one that Python Pacti saved, and those that it includes.
    /// A file named `*.smt2` is one contract, with the file's name, as [`Contract::from_smtlib`] reads it.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open_with(path, &ReadOptions::default())
    }

    /// As [`open`](Self::open), with numbers read as `options` say.
    pub fn open_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, Error> {
        let path = path.as_ref();
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("smt2")) {
            return Ok(Self { definitions: options.0.open(path)?.into(), script_remarks: Vec::new() });
        }
        let (script, history) = Reader::text_with_history(path)?;
        if script.trim().is_empty() {
            return Err(Error::invalid(format!("{} is empty", path.display())));
        }
        let (contract, mut remarks) =
            Contract::from_smtlib_with_remarks(&script).map_err(|error| error.within(path.display()))?;
        for remark in &mut remarks {
            if let Remark::Reading { message, .. } | Remark::Suspect { message, .. } = remark {
                *message = format!("in {}: {message}", path.display());
            }
        }
        let mut definitions = pacti_system::Design::new();
        definitions.define(&path.file_stem().unwrap_or_default().to_string_lossy(), contract)?;
        Ok(Self { definitions: definitions.with_history(history).into(), script_remarks: remarks })
    }

    /// The files that were read because another includes them.
    pub fn included_files(&self) -> &[PathBuf] {
        self.definitions.included_files()
    }

    /// Reads `text` as if it were the file at `path`, which names it in errors and anchors its includes.
    pub fn parse(text: &str, path: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self { definitions: Reader::new().parse(text, path)?.into(), script_remarks: Vec::new() })
    }
}
