//! Version 1 of the format. Every later release must go on reading it.

use serde::Deserialize;

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Certificate {
    #[serde(rename = "format")]
    _format: String,
    #[serde(rename = "version")]
    _version: u64,
    pub(crate) name: Option<String>,
    pub(crate) claim: Claim,
    pub(crate) parts: Vec<Contract>,
    pub(crate) specification: Option<Contract>,
    pub(crate) result: Option<Contract>,
    /// The labels of the parts, in their order of admission.
    pub(crate) order: Vec<String>,
    pub(crate) steps: Vec<Step>,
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
    match header.version {
        1 => serde_json::from_str(json).map_err(|error| format!("the certificate is malformed: {error}")),
        other => Err(format!("the certificate has version {other}, and this release reads only version 1")),
    }
}
