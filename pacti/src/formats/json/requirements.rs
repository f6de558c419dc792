//! The ids of a contract's constraints as JSON. These types are the format.

use pacti_core::Role;
use serde::Serialize;

use crate::backend::Contract;
use crate::operations::Served;

/// The id and the rationale of a string of `assumptions` or `guarantees`. Those stay lists of strings, so that a
/// program which reads them need not know of ids.
#[derive(Serialize)]
pub(super) struct RequirementJson {
    role: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<String>,
    term: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    rationale: Option<String>,
}

#[derive(Serialize)]
pub(crate) struct ServedJson<'a> {
    term: &'a str,
    ids: &'a [String],
}

impl<'a> From<&'a Served> for ServedJson<'a> {
    fn from(served: &'a Served) -> Self {
        Self { term: served.term.exact(), ids: &served.ids }
    }
}

/// The assumptions and the guarantees of `contract`, and those among them that have an id or a rationale.
pub(super) fn of(contract: &Contract) -> ([Vec<String>; 2], Vec<RequirementJson>) {
    if !contract.has_ids() {
        return ([contract.assumptions(), contract.guarantees()], Vec::new());
    }
    let lists = contract.constraints();
    let mut requirements = Vec::new();
    for (role, constraints) in [Role::Assumption, Role::Guarantee].iter().zip(&lists) {
        for constraint in constraints.iter().filter(|constraint| constraint.id().or(constraint.rationale()).is_some()) {
            requirements.push(RequirementJson {
                role: role.to_string(),
                id: constraint.id().map(str::to_owned),
                term: constraint.term().to_owned(),
                rationale: constraint.rationale().map(str::to_owned),
            });
        }
    }
    (lists.map(|list| list.iter().map(|constraint| constraint.term().to_owned()).collect()), requirements)
}
