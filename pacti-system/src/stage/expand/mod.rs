//! The third stage: what `for` and ranges stand for, one definition at a time.
//!
//! A design is never rewritten. Each name and part that a short form stands for keeps the place of that form, so an
//! error points at what the user wrote, and the design is saved as it was read.

mod census;
mod members;

use std::borrow::Cow;

use pacti_core::syntax::{Scope, expand_name, has_index};

pub(crate) use census::Census;
pub(crate) use members::{Member, Members, split_index};

use crate::faults::Faults;
use crate::limits::REPEATS;
use crate::place::Text;
use crate::{Error, ErrorKind};

/// The names that `written` stands for: `v[1]` to `v[3]` for `v[1..3]`.
pub(crate) fn name(written: &Text, scope: &Scope) -> Result<Vec<String>, Error> {
    if !has_index(written.as_str()) {
        return Ok(vec![written.as_str().to_owned()]);
    }
    expand_name(written.as_str(), scope).map_err(|error| Error::syntax(written, &error))
}

/// A list of names with its indices and ranges worked out. One that is at fault is left out.
pub(crate) fn names<'t>(written: &'t [Text], scope: &Scope, faults: &mut Faults) -> Cow<'t, [Text]> {
    if !written.iter().any(|text| has_index(text.as_str())) {
        return Cow::Borrowed(written);
    }
    let mut expanded = Vec::new();
    for text in written {
        let names = faults.take(name(text, scope)).unwrap_or_default();
        if expanded.len() + names.len() > REPEATS {
            let message = format!("a list may stand for at most {REPEATS} names");
            faults.report(Error::at(ErrorKind::Limit, text, message));
            break;
        }
        expanded.extend(names.iter().map(|name| text.standing_for(name)));
    }
    Cow::Owned(expanded)
}
