//! A job's constraints, which may have ids.

use std::borrow::Cow;
use std::fmt;

use pacti_core::Role;
use pacti_system::Constraint;
use serde::Deserialize;
use serde::de::value::MapAccessDeserializer;
use serde::de::{Deserializer, MapAccess, Visitor};

use super::read::Written;
use crate::backend::Contract;
use crate::model::Error;

/// An item of `assumptions` or `guarantees`: a string, or a [`Table`].
pub(super) struct Item<'a> {
    pub(super) term: Cow<'a, str>,
    /// Boxed, since jobs come in their thousands and few have one.
    table: Option<Box<Table>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Table {
    id: Option<String>,
    term: String,
    rationale: Option<String>,
}

/// An item of `requirements`, by which an answer gives the id of one of its strings.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with `role`, `term`, and `id` or `rationale`")]
pub(super) struct Requirement {
    role: RoleName,
    id: Option<String>,
    term: String,
    rationale: Option<String>,
}

#[derive(Deserialize, Clone, Copy)]
#[serde(rename_all = "lowercase", variant_identifier, expecting = "`assumption` or `guarantee`")]
enum RoleName {
    Assumption,
    Guarantee,
}

impl AsRef<str> for Item<'_> {
    fn as_ref(&self) -> &str {
        &self.term
    }
}

impl<'de: 'a, 'a> Deserialize<'de> for Item<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Either;

        impl<'de> Visitor<'de> for Either {
            type Value = Item<'de>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a string, or an object with `id` and `term`")
            }

            fn visit_borrowed_str<E: serde::de::Error>(self, term: &'de str) -> Result<Item<'de>, E> {
                Ok(Item { term: term.into(), table: None })
            }

            fn visit_str<E: serde::de::Error>(self, term: &str) -> Result<Item<'de>, E> {
                Ok(Item { term: term.to_owned().into(), table: None })
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Item<'de>, A::Error> {
                let table = Table::deserialize(MapAccessDeserializer::new(map))?;
                Ok(Item { term: table.term.clone().into(), table: Some(table.into()) })
            }
        }

        deserializer.deserialize_any(Either)
    }
}

impl Written<'_> {
    pub(super) fn has_ids_or_description(&self) -> bool {
        let mut items = self.assumptions.iter().chain(&self.guarantees);
        self.description.is_some() || !self.requirements.is_empty() || items.any(|item| item.table.is_some())
    }

    /// Rounds the terms of `requirements`, which have to stay equal to the constraints that they are for.
    pub(super) fn round_requirements(&mut self, digits: u32) {
        for Requirement { term, .. } in &mut self.requirements {
            *term = pacti_system::round_numbers(term, digits).into_owned();
        }
    }

    /// `contract`, which was parsed from this, with its ids and its description.
    pub(super) fn described(&self, contract: Contract) -> Result<Contract, Error> {
        if !self.has_ids_or_description() {
            return Ok(contract);
        }
        let constraint = |item: &Item| match item.table.as_deref() {
            Some(Table { id, rationale, .. }) => Constraint::stating(&item.term, id.as_deref(), rationale.as_deref()),
            None => Constraint::new(item),
        };
        let mut lists =
            [&self.assumptions, &self.guarantees].map(|items| items.iter().map(constraint).collect::<Vec<_>>());
        for Requirement { role, id, term, rationale } in &self.requirements {
            let role = match role {
                RoleName::Assumption => Role::Assumption,
                RoleName::Guarantee => Role::Guarantee,
            };
            let is_free = |listed: &&mut Constraint| listed.id().or(listed.rationale()).is_none();
            let listed = lists[role as usize].iter_mut().filter(is_free).find(|listed| listed.term() == term);
            let listed =
                listed.ok_or_else(|| Error::invalid(format!("`requirements` has `{term}`, which is no {role}")))?;
            *listed = Constraint::stating(term, id.as_deref(), rationale.as_deref());
        }
        let contract = contract.with_ids_of(lists)?;
        Ok(match &self.description {
            Some(description) => contract.with_description(description),
            None => contract,
        })
    }
}
