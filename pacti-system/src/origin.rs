//! Where a term came from.

use std::any::Any;
use std::sync::Arc;

use pacti_core::Var;
use pacti_core::time::Conjunct;

use crate::place::Text;
use crate::{Error, ErrorKind, Place};

/// Where a term came from.
#[derive(Debug, Clone)]
pub struct Origin {
    pub(crate) path: String,
    pub(crate) row: Option<String>,
    pub(crate) source: Option<String>,
    definition: Arc<str>,
    place: Option<Place>,
    written: Option<Text>,
    indices: Option<Box<str>>,
    pub(crate) ports: Vec<(Var, Var)>,
}

impl Origin {
    /// That of the constraint `text` of `definition`, at these `indices` of its `for`.
    pub(crate) fn of_text(definition: &Text, text: &Text, indices: Option<&str>) -> Self {
        Self {
            place: text.place.clone(),
            written: Some(text.clone()),
            indices: indices.map(Box::from),
            ..Self::of_definition(definition)
        }
    }

    /// That of a conjunct of `definition`, which is over time.
    pub(crate) fn of_conjunct(definition: &Text, conjunct: &Conjunct) -> Self {
        let tag = conjunct.tag.as_deref().map(|tag| tag as &dyn Any);
        if let Some(crate::Constraint(text)) = tag.and_then(<dyn Any>::downcast_ref) {
            return Self::of_text(definition, text, None);
        }
        tag.and_then(<dyn Any>::downcast_ref).cloned().unwrap_or_else(|| Self::of_definition(definition))
    }

    /// That of a term which `definition` derived.
    pub(crate) fn of_definition(definition: &Text) -> Self {
        Self {
            path: String::new(),
            row: None,
            source: None,
            definition: Arc::clone(&definition.value),
            place: definition.place.clone(),
            written: None,
            indices: None,
            ports: Vec::new(),
        }
    }

    /// The part that has the term, by its [path](crate::Instance::path) in the hierarchy. In a merge or a conjunction,
    /// the path goes on to the operand that the term came from.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// If that part stands for a row of a table, or is in a subsystem that does, what the column `name` calls the row.
    pub fn row(&self) -> Option<&str> {
        self.row.as_deref()
    }

    /// If that part is a merge or a conjunction, the operand that the term came from, by its path through any others.
    pub fn source(&self) -> Option<&str> {
        self.source.as_deref()
    }

    /// The name of the contract or system in which it was written, or which derived it.
    pub fn definition(&self) -> &str {
        &self.definition
    }

    /// The constraint in its file, or for a derived term the definition.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }

    /// The constraint as it was written, which may have lowered to several terms. None if an
    /// operation derived the term, or it was never text.
    pub fn written(&self) -> Option<&str> {
        self.written.as_ref().map(Text::as_str)
    }

    /// The id of that constraint, if it has one.
    pub fn id(&self) -> Option<&str> {
        self.written.as_ref()?.id()
    }

    /// Why that constraint is required, if the design says.
    pub fn rationale(&self) -> Option<&str> {
        self.written.as_ref()?.rationale()
    }

    /// If that constraint ends in `for`, the values of its indices that gave the term, as in `k = 3`.
    pub fn indices(&self) -> Option<&str> {
        self.indices.as_deref()
    }

    /// The constraint and its place.
    pub(crate) fn text(&self) -> Text {
        Text::at(self.written().unwrap_or_default(), self.place.clone()).stating(self.id(), self.rationale())
    }

    /// An error in the constraint.
    pub(crate) fn error(&self, message: String) -> Error {
        Error::new(ErrorKind::Invalid, message, self.place.clone()).at_indices(self.indices())
    }

    /// Each variable of the term: the port by which the constraint names it, and the wire that it is on.
    pub fn ports(&self) -> &[(Var, Var)] {
        &self.ports
    }
}

/// The constraints that gave a list of terms, in order.
#[derive(Default)]
pub(crate) struct Constraints(Vec<Constraint>);

struct Constraint {
    text: Text,
    indices: Option<Box<str>>,
    /// The position after that of its last term.
    end: usize,
}

impl Constraints {
    /// Notes that `text`, at these `indices` of its `for`, gave the terms up to the position `end`.
    pub(crate) fn push(&mut self, text: &Text, indices: Option<&str>, end: usize) {
        self.0.push(Constraint { text: text.clone(), indices: indices.map(Box::from), end });
    }

    /// That of the term at `index` of `definition`.
    pub(crate) fn origin(&self, definition: &Text, index: usize) -> Origin {
        let constraint = &self.0[self.0.partition_point(|constraint| constraint.end <= index)];
        Origin::of_text(definition, &constraint.text, constraint.indices.as_deref())
    }
}
