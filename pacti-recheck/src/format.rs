//! The format: version 1 for a static claim, and 2 for one over time. Every later release must go on reading both.

use std::collections::BTreeMap;

use serde::Deserialize;

#[derive(Debug, Clone)]
pub(crate) struct Certificate {
    pub(crate) name: Option<String>,
    pub(crate) claim: Claim,
    pub(crate) parts: Vec<Contract>,
    pub(crate) specification: Option<Contract>,
    pub(crate) result: Option<Contract>,
    pub(crate) argument: Argument,
    pub(crate) legend: Legend,
}

/// What the numbers of each wire stand for. It is shown with the claim, and has no part in the proof.
#[derive(Debug, Clone)]
pub(crate) struct Legend {
    pub(crate) units: BTreeMap<String, String>,
    /// The first is every number below 1, the second every number from 1 to below 2, and the last has no upper end.
    pub(crate) modes: BTreeMap<String, Vec<String>>,
}

#[derive(Debug, Clone)]
pub(crate) enum Argument {
    Static(Moment),
    OverTime(Induction),
}

/// The argument for a static claim, or for one step in time.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Moment {
    /// The labels of the parts, in their order of admission. Over time, those of the outer contract and of the
    /// invariant's terms are among them.
    pub(crate) order: Vec<String>,
    pub(crate) steps: Vec<Step>,
}

#[derive(Debug, Clone)]
pub(crate) struct Induction {
    pub(crate) invariant: Vec<String>,
    pub(crate) from_step: usize,
    pub(crate) induction_steps: usize,
    pub(crate) base: Vec<Moment>,
    pub(crate) induction: Moment,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Version1 {
    #[serde(rename = "format")]
    _format: String,
    #[serde(rename = "version")]
    _version: u64,
    name: Option<String>,
    claim: Claim,
    #[serde(default)]
    units: BTreeMap<String, String>,
    #[serde(default)]
    modes: BTreeMap<String, Vec<String>>,
    parts: Vec<Contract>,
    specification: Option<Contract>,
    result: Option<Contract>,
    order: Vec<String>,
    steps: Vec<Step>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Version2 {
    #[serde(rename = "format")]
    _format: String,
    #[serde(rename = "version")]
    _version: u64,
    name: Option<String>,
    claim: Claim,
    #[serde(default)]
    units: BTreeMap<String, String>,
    #[serde(default)]
    modes: BTreeMap<String, Vec<String>>,
    parts: Vec<Contract>,
    specification: Option<Contract>,
    result: Option<Contract>,
    invariant: Vec<String>,
    from_step: usize,
    induction_steps: usize,
    base: Vec<Moment>,
    induction: Moment,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Claim {
    Composition,
    Quotient,
    Merge,
    RoundedMerge,
    Refinement,
    Verification,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Contract {
    pub(crate) name: String,
    pub(crate) input_vars: Vec<String>,
    pub(crate) output_vars: Vec<String>,
    /// Only version 2 may have this and `define`.
    pub(crate) delayed: Option<Vec<String>>,
    /// Each name and its value.
    pub(crate) define: Option<Vec<(String, String)>>,
    pub(crate) assumptions: Vec<String>,
    pub(crate) guarantees: Vec<String>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Step {
    pub(crate) goal: String,
    /// The label of each premise, and its multiplier.
    pub(crate) sum: Vec<(String, String)>,
}

/// The version is read first, since another may have any shape.
pub(crate) fn read(json: &str) -> Result<Certificate, String> {
    #[derive(Deserialize)]
    struct Header {
        format: String,
        version: u64,
    }

    let header = serde_json::from_str::<Header>(json).ok().filter(|header| header.format == "pacti-certificate");
    let Some(header) = header else {
        return Err("this is not a certificate: it needs `\"format\": \"pacti-certificate\"` and a `version`".into());
    };
    let read = match header.version {
        1 => version_1(json),
        2 => version_2(json),
        other => return Err(format!("the certificate has version {other}, and this release reads only 1 and 2")),
    };
    read.map_err(|error| format!("the certificate is malformed: {error}"))
}

fn version_1(json: &str) -> Result<Certificate, serde_json::Error> {
    let Version1 { name, claim, units, modes, parts, specification, result, order, steps, .. } =
        serde_json::from_str(json)?;
    let is_over_time = |contract: &Contract| contract.delayed.is_some() || contract.define.is_some();
    if parts.iter().chain(&specification).chain(&result).any(is_over_time) {
        return Err(serde::de::Error::custom("a contract of version 1 has neither `delayed` nor `define`"));
    }
    let argument = Argument::Static(Moment { order, steps });
    Ok(Certificate { name, claim, parts, specification, result, argument, legend: Legend { units, modes } })
}

fn version_2(json: &str) -> Result<Certificate, serde_json::Error> {
    let read: Version2 = serde_json::from_str(json)?;
    let Version2 { invariant, from_step, induction_steps, base, induction, .. } = read;
    let argument = Argument::OverTime(Induction { invariant, from_step, induction_steps, base, induction });
    let Version2 { name, claim, units, modes, parts, specification, result, .. } = read;
    Ok(Certificate { name, claim, parts, specification, result, argument, legend: Legend { units, modes } })
}
