//! `--explain` and `--certificate`.

use std::path::{Path, PathBuf};

use pacti::{Certificate, Error, Explanation, Options, Remark, ToJson};

use crate::output::{STRONG, emit, is_same_file, remark, say};

/// Whether to say why an answer holds.
#[derive(clap::Args)]
#[command(next_help_heading = "Evidence")]
pub(crate) struct Explain {
    /// Say which terms the answer follows from, what was passed over, and what played no role
    #[arg(long)]
    pub(crate) explain: bool,
}

impl Explain {
    /// What `explain` finds, if that is asked for. The answer is known by now, so a limit costs only a note.
    pub(crate) fn find(
        &self,
        explain: impl FnOnce() -> Result<Explanation, Error>,
    ) -> Result<Option<Explanation>, Error> {
        match self.explain.then(explain).transpose() {
            Err(Error::Undecided(reason)) if reason != pacti::Undecided::Cancelled => {
                remark(&[Remark::Unexplained(reason)]);
                Ok(None)
            }
            found => found,
        }
    }
}

/// Whether to say why an answer holds, and whether to prove it.
#[derive(clap::Args)]
#[command(next_help_heading = "Evidence")]
pub(crate) struct Evidence {
    #[command(flatten)]
    why: Explain,

    /// Write the proof of each polyhedral answer to this file, for `pacti recheck`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
}

impl Evidence {
    pub(crate) fn file(&self) -> Option<&Path> {
        self.certificate.as_deref()
    }

    /// `options` with this evidence asked for. `output` is where the answer goes, which a certificate must not replace.
    pub(crate) fn add_to(&self, options: Options, output: Option<&Path>) -> Result<Options, Error> {
        if self.file().zip(output).is_some_and(|(one, other)| is_same_file(one, other)) {
            return Err(Error::invalid("`--certificate` and `--output` name the same file"));
        }
        Ok(options.with_explain(self.why.explain).with_certificate(self.certificate.is_some()))
    }

    /// Writes the certificate of one answer, and refuses an answer whose theory has none.
    pub(crate) fn certify(&self, certificate: &Option<Certificate>, remarks: &[Remark]) -> Result<(), Error> {
        match remarks.iter().find(|remark| matches!(remark, Remark::Uncertified(_) | Remark::Uncertifiable(_))) {
            Some(refusal) => Err(Error::invalid(refusal.to_string())),
            None => self.write(certificate.iter().map(ToJson::to_json)),
        }
    }

    /// Writes certificates, one a line. With none the file is emptied, so that it never holds the
    /// proof of an earlier answer beside a later no.
    pub(crate) fn write(&self, certificates: impl Iterator<Item = String>) -> Result<(), Error> {
        let Some(file) = self.file() else { return Ok(()) };
        let lines: String = certificates.map(|json| json + "\n").collect();
        if lines.is_empty() {
            say(STRONG, "note", format_args!("there is nothing to certify, so {} is empty", file.display()));
        }
        emit(Some(file), &lines)
    }
}
