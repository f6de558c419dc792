//! A job as it is written. Its strings are borrowed from the line wherever they have no escapes.

use std::borrow::{Borrow, Cow};
use std::collections::BTreeMap;
use std::fmt;

use pacti_core::Sort;
use serde::Deserialize;
use serde::de::value::{SeqAccessDeserializer, StrDeserializer};
use serde::de::{Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::constraint::{Item, Requirement};
use crate::backend::suspects_in;
use crate::model::{Error, Remark};

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a job such as {\"op\": \"compose\", \"contracts\": […]}")]
pub(super) struct Job<'a> {
    #[serde(borrow)]
    pub(super) id: Option<&'a RawValue>,
    pub(super) op: Op,
    pub(super) contracts: Vec<Written<'a>>,
    pub(super) keep: Option<Vec<Text<'a>>>,
    pub(super) window: Option<u32>,
    pub(super) additional_inputs: Option<Vec<Text<'a>>>,
    pub(super) objective: Option<Text<'a>>,
    pub(super) expressions: Option<Vec<Text<'a>>>,
    pub(super) steps: Option<usize>,
    #[serde(default)]
    pub(super) sorts: Sorts<'a>,
    #[serde(default)]
    pub(super) units: Units<'a>,
    #[serde(borrow, default, deserialize_with = "entries")]
    pub(super) unit_definitions: Vec<(Text<'a>, Text<'a>)>,
    /// Each value is a number, a truth value, or a string with a quantity or a mode.
    #[serde(borrow, default)]
    pub(super) at: BTreeMap<Text<'a>, &'a RawValue>,
}

#[derive(Deserialize, Clone, Copy, PartialEq, Eq)]
#[serde(rename_all = "lowercase", variant_identifier, expecting = "the name of an operation")]
pub(super) enum Op {
    Compose,
    Quotient,
    Merge,
    Conjoin,
    Refines,
    Maximize,
    Minimize,
    Bounds,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a contract with `input_vars`, `output_vars`, `assumptions` and `guarantees`")]
pub(super) struct Written<'a> {
    #[serde(borrow)]
    pub(super) input_vars: Vec<Text<'a>>,
    pub(super) output_vars: Vec<Text<'a>>,
    pub(super) assumptions: Vec<Item<'a>>,
    pub(super) guarantees: Vec<Item<'a>>,
    #[serde(default)]
    pub(super) requirements: Vec<Requirement>,
    pub(super) description: Option<String>,
    #[serde(default)]
    pub(super) sorts: Sorts<'a>,
    #[serde(default)]
    pub(super) units: Units<'a>,
    #[serde(borrow, default, deserialize_with = "entries")]
    pub(super) unit_definitions: Vec<(Text<'a>, Text<'a>)>,
    pub(super) name: Option<Text<'a>>,
    #[serde(borrow, default, deserialize_with = "entries")]
    pub(super) define: Vec<(Text<'a>, Text<'a>)>,
    #[serde(default)]
    pub(super) delayed: Vec<Text<'a>>,
}

/// The entries of an object in their order. A map would drop one whose key is repeated, which has to be refused.
fn entries<'de: 'a, 'a, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<(Text<'a>, Text<'a>)>, D::Error> {
    struct Entries;

    impl<'de> Visitor<'de> for Entries {
        type Value = Vec<(Text<'de>, Text<'de>)>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("an object with an expression for each name")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
            std::iter::from_fn(|| map.next_entry().transpose()).collect()
        }
    }

    deserializer.deserialize_map(Entries)
}

pub(super) type Sorts<'a> = BTreeMap<Text<'a>, Values>;
pub(super) type Units<'a> = BTreeMap<Text<'a>, Text<'a>>;

/// An entry of `sorts`.
pub(super) enum Values {
    Sort(Sort),
    Modes(Vec<String>),
}

/// An untagged enum would not say what is wrong with a name that is misspelt.
impl<'de> Deserialize<'de> for Values {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Either;

        impl<'de> Visitor<'de> for Either {
            type Value = Values;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("the name of a sort, or a list of modes")
            }

            fn visit_str<E: serde::de::Error>(self, name: &str) -> Result<Values, E> {
                SortName::deserialize(StrDeserializer::new(name)).map(|name| Values::Sort(name.into()))
            }

            fn visit_seq<A: SeqAccess<'de>>(self, modes: A) -> Result<Values, A::Error> {
                Vec::deserialize(SeqAccessDeserializer::new(modes)).map(Values::Modes)
            }
        }

        deserializer.deserialize_any(Either)
    }
}

#[derive(Deserialize, Clone, Copy)]
#[serde(rename_all = "lowercase", variant_identifier, expecting = "the name of a sort")]
enum SortName {
    Real,
    Int,
    Bool,
}

impl From<SortName> for Sort {
    fn from(name: SortName) -> Self {
        match name {
            SortName::Real => Self::Real,
            SortName::Int => Self::Int,
            SortName::Bool => Self::Bool,
        }
    }
}

#[derive(Deserialize, PartialEq, Eq, PartialOrd, Ord)]
#[serde(transparent)]
pub(super) struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

impl AsRef<str> for Text<'_> {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl Borrow<str> for Text<'_> {
    fn borrow(&self) -> &str {
        &self.0
    }
}

impl<'a> Job<'a> {
    pub(super) fn read(line: &'a [u8]) -> Result<Self, Error> {
        let text = str::from_utf8(line).map_err(|error| {
            Error::invalid(format!("byte {} is not UTF-8; save the jobs as UTF-8", error.valid_up_to() + 1))
        })?;
        // serde would also take a list for a job, field by field.
        if !text.trim_ascii_start().starts_with('{') {
            return Err(Error::invalid("a job is one JSON object, on one line, that starts with `{`"));
        }
        serde_json::from_str(text).map_err(|error| reworded(&error))
    }

    pub(super) fn suspects(&self) -> Vec<Remark> {
        let mut found = Vec::new();
        for (position, written) in self.contracts.iter().enumerate() {
            let defined = written.define.iter().map(|(_, text)| &text.0);
            for text in written.assumptions.iter().chain(&written.guarantees).map(|item| &item.term).chain(defined) {
                found.extend(suspects_in(text, format_args!("`contracts[{position}]`: ")));
            }
        }
        found.extend(self.objective.iter().flat_map(|text| suspects_in(&text.0, "`objective`: ")));
        found.extend(self.expressions.iter().flatten().flat_map(|text| suspects_in(&text.0, "`expressions`: ")));
        found
    }

    pub(super) fn round(&mut self, digits: u32) {
        for written in &mut self.contracts {
            let defined = written.define.iter_mut().map(|(_, text)| &mut text.0);
            let constraints = written.assumptions.iter_mut().chain(&mut written.guarantees).map(|item| &mut item.term);
            for text in constraints.chain(defined) {
                *text = pacti_system::round_numbers(text, digits).into_owned().into();
            }
            written.round_requirements(digits);
        }
    }
}

/// serde's message, with a suggestion in place of its list of names, and without a line number that is always one.
fn reworded(error: &serde_json::Error) -> Error {
    let message = error.to_string();
    let message = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    for (opening, what) in [("unknown field `", "key"), ("unknown variant `", "value")] {
        if let Some((typed, known)) = message.strip_prefix(opening).and_then(|rest| rest.rsplit_once("`, expected")) {
            return Error::unknown(what, typed, known.split('`').skip(1).step_by(2));
        }
    }
    Error::invalid(match message.strip_prefix("missing field ") {
        Some(key) => format!("the key {key} is missing, in the object that ends at column {}", error.column()),
        None if message == "trailing characters" => {
            format!("more follows the job, at column {}; end each job with a line feed", error.column())
        }
        None if error.is_eof() => "the line ends before the job does; a job must be on one line".to_owned(),
        None => format!("{message}, at column {}", error.column()),
    })
}

/// The `id` of a line that is not a job, if it comes before the fault.
pub(super) fn salvage_id(line: &[u8]) -> Option<&RawValue> {
    struct Finder<'a, 'found>(&'found mut Option<&'a RawValue>);

    impl<'a> Visitor<'a> for Finder<'a, '_> {
        type Value = ();

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a job")
        }

        fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<(), A::Error> {
            while let Some(key) = map.next_key::<Text>()? {
                if key.0 == "id" {
                    *self.0 = Some(map.next_value()?);
                    break;
                }
                map.next_value::<IgnoredAny>()?;
            }
            Ok(())
        }
    }

    let mut id = None;
    // The line is known to be faulty; all that matters is how far the search got.
    let _ = serde_json::Deserializer::from_slice(line).deserialize_map(Finder(&mut id));
    id
}
