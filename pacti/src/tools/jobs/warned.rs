//! Adding warnings about the input to an answer in JSON.

use serde::Deserialize;
use serde_json::value::RawValue;

use crate::formats::ToJson;
use crate::formats::json::{Answer, to_string};
use crate::model::Remark;
use crate::operations::Verdict;

/// The answer with these warnings before its own.
impl<A: ToJson + ?Sized> ToJson for (&A, &[Remark]) {
    fn to_json(&self) -> String {
        with_warnings(self.0.to_json(), self.1)
    }
}

/// The JSON object `answer`, which is not empty, with `warnings` before its own.
pub(super) fn with_warnings(answer: String, warnings: &[Remark]) -> String {
    #[derive(Deserialize)]
    struct Found<'a> {
        #[serde(borrow)]
        warnings: Option<&'a RawValue>,
    }

    // Every answer writes its warnings alike, and a verdict needs nothing else.
    let remarks = warnings.to_vec();
    let carrier = Verdict { violation: None, margins: Vec::new(), remarks, explanation: None, certificate: None };
    let Some(added) = Answer::of_verdict(&carrier).warnings else { return answer };
    let added = to_string(&added);
    match serde_json::from_str(&answer) {
        Ok(Found { warnings: Some(own) }) => {
            let start = own.get().as_ptr().addr() - answer.as_ptr().addr();
            format!("{}{},{}", &answer[..start], &added[..added.len() - 1], &answer[start + 1..])
        }
        Ok(Found { warnings: None }) => format!("{},\"warnings\":{added}}}", &answer[..answer.len() - 1]),
        Err(_) => answer,
    }
}
