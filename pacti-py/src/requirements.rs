//! Constraints with their ids and rationales, on their way from and to Python.

use pacti::Constraint;

/// The term, the id and the rationale.
pub(crate) type Fields = (String, Option<String>, Option<String>);

pub(crate) fn constraint((term, id, rationale): &Fields) -> Constraint {
    Constraint::stating(term, id.as_deref(), rationale.as_deref())
}

pub(crate) fn fields(constraint: &Constraint) -> Fields {
    (constraint.term().to_owned(), constraint.id().map(str::to_owned), constraint.rationale().map(str::to_owned))
}
