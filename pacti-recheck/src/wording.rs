//! What the checker says. Nothing here bears on whether a certificate is accepted.

use std::fmt::{self, Display, Formatter};

use crate::format::{Argument, Certificate, Claim, Contract, Legend};

/// How many parts a summary names.
const MOST_NAMED: usize = 6;

/// What a certificate has proved. It prints as the claim in full, with every contract that it is about.
#[derive(Debug, Clone)]
pub struct Proved {
    pub(crate) certificate: Certificate,
    pub(crate) vacuous: usize,
}

/// Why a certificate is not accepted.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Rejection {
    name: Option<String>,
    cause: String,
    is_unreadable: bool,
}

impl Proved {
    /// The name that the certificate gives itself.
    pub fn name(&self) -> Option<&str> {
        self.certificate.name.as_deref()
    }

    /// How many inequalities were proved.
    pub fn steps(&self) -> usize {
        match &self.certificate.argument {
            Argument::Static(argument) => argument.steps.len(),
            Argument::OverTime(it) => it.base.iter().chain([&it.induction]).map(|moment| moment.steps.len()).sum(),
        }
    }

    /// How many of them follow from premises that contradict each other.
    pub fn vacuous_steps(&self) -> usize {
        self.vacuous
    }

    /// The claim, in one line.
    pub fn summary(&self) -> String {
        let Certificate { claim, parts, specification, argument, .. } = &self.certificate;
        let mut names: Vec<String> =
            parts.iter().take(MOST_NAMED).map(|part| format!("`{}`", escaped(&part.name))).collect();
        names.extend((parts.len() > MOST_NAMED).then(|| format!("and {} more", parts.len() - MOST_NAMED)));
        let parts = if names.is_empty() { "no parts".to_owned() } else { names.join(", ") };
        let top = specification.as_ref().map(|top| escaped(&top.name)).unwrap_or_default();
        let summary = match claim {
            Claim::Composition => format!("the system of {parts} meets the result"),
            Claim::Quotient => format!("the result, beside {parts}, meets `{top}`"),
            Claim::Merge => format!("the result is equivalent to the merge of {parts}"),
            Claim::RoundedMerge => format!("the merge of {parts} refines the result"),
            Claim::Refinement => format!("{parts} refines `{top}`"),
            Claim::Verification => format!("the system of {parts} meets `{top}`"),
        };
        if let Argument::OverTime(_) = argument { summary + " at all steps" } else { summary }
    }
}

impl Display for Proved {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Certificate { parts, specification, result, legend, .. } = &self.certificate;
        write!(f, "{}{legend}", self.summary())?;
        parts.iter().try_for_each(|part| show(f, &format!("part `{}`", escaped(&part.name)), part))?;
        specification.iter().try_for_each(|top| show(f, &format!("specification `{}`", escaped(&top.name)), top))?;
        result.iter().try_for_each(|result| show(f, "result", result))
    }
}

impl Display for Legend {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.units.is_empty() && self.modes.is_empty() {
            return Ok(());
        }
        f.write_str("\n  in plain numbers, where")?;
        for (wire, unit) in &self.units {
            write!(f, "\n    {} is in {}", escaped(wire), escaped(unit))?;
        }
        for (wire, modes) in &self.modes {
            write!(f, "\n    {} is ", escaped(wire))?;
            for (position, mode) in modes.iter().enumerate() {
                match position {
                    0 => write!(f, "{} below 1", escaped(mode))?,
                    _ => write!(f, ", {} from {position}", escaped(mode))?,
                }
            }
        }
        Ok(())
    }
}

fn show(f: &mut Formatter<'_>, title: &str, contract: &Contract) -> fmt::Result {
    let list = |items: &[String], between, none: &str| match items {
        [] => none.to_owned(),
        _ => items.iter().map(|item| escaped(item)).collect::<Vec<_>>().join(between),
    };
    write!(f, "\n  {title}\n    inputs     {}", list(&contract.input_vars, ", ", "none"))?;
    write!(f, "\n    outputs    {}", list(&contract.output_vars, ", ", "none"))?;
    if let Some(delayed) = &contract.delayed {
        write!(f, "\n    delayed    {}", list(delayed, ", ", "none"))?;
    }
    if let Some(define) = &contract.define {
        let equations: Vec<String> = define.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        write!(f, "\n    define     {}", list(&equations, "\n               ", "nothing"))?;
    }
    write!(f, "\n    assume     {}", list(&contract.assumptions, "\n               ", "true"))?;
    write!(f, "\n    guarantee  {}", list(&contract.guarantees, "\n               ", "true"))
}

/// `text` with its control characters escaped, so that a certificate cannot write lines of its own.
fn escaped(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() }).collect()
}

impl Rejection {
    pub(crate) fn unreadable(cause: String) -> Self {
        Self { name: None, cause, is_unreadable: true }
    }

    pub(crate) fn wrong(name: Option<String>, cause: String) -> Self {
        Self { name, cause, is_unreadable: false }
    }

    /// The name that the certificate gives itself, if it could be read.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Whether the text is not a certificate that this release can read, as against one whose proof is wrong.
    pub fn is_unreadable(&self) -> bool {
        self.is_unreadable
    }
}

impl Display for Rejection {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&escaped(&self.cause))
    }
}

impl std::error::Error for Rejection {}
