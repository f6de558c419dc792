//! JSON text to a tree.

use jsonc_parser::ast;
use jsonc_parser::common::Ranged;
use jsonc_parser::errors::ParseErrorKind;
use jsonc_parser::{CollectOptions, ParseOptions};

use super::tree::{Key, Node, Source, Table, Value};
use crate::Error;
use crate::limits::TABLE_DEPTH;

/// JSON, with the liberties of hand-edited files that cannot change a meaning.
const OPTIONS: ParseOptions = ParseOptions {
    allow_comments: true,
    allow_trailing_commas: true,
    allow_loose_object_property_names: false,
    allow_missing_commas: false,
    allow_single_quoted_strings: false,
    allow_hexadecimal_numbers: false,
    allow_unary_plus_numbers: false,
    allow_bare_decimal_point_numbers: false,
    allow_non_finite_numbers: true,
    allow_extended_string_escapes: false,
};

pub(super) fn parse(source: Source<'_>) -> Result<Node<'_>, Error> {
    let parsed = jsonc_parser::parse_to_ast(&source.0.text, &CollectOptions::default(), &OPTIONS).map_err(|error| {
        let span = error.range().start..error.range().end;
        match error.kind() {
            ParseErrorKind::NestingDepthExceeded => source.too_deep(&span),
            kind => source.malformed(span, format!("this is not JSON: {}", kind.to_string().to_lowercase())),
        }
    })?;
    convert(parsed.value.ok_or_else(|| source.error(&(0..0), "the file is empty"))?, 0, source)
}

fn convert<'a>(value: ast::Value<'a>, depth: usize, source: Source) -> Result<Node<'a>, Error> {
    let span = value.start()..value.end();
    if depth > TABLE_DEPTH {
        return Err(source.too_deep(&span));
    }
    let value = match value {
        ast::Value::StringLit(string) => Value::String(string.value),
        // These are `NaN` and `Infinity`.
        ast::Value::NumberLit(number) if number.value.ends_with(['N', 'y']) => {
            Value::Other("a number that is not finite")
        }
        ast::Value::NumberLit(number) => Value::Number(number.value.into()),
        ast::Value::BooleanLit(_) => Value::Other("a Boolean"),
        ast::Value::NullKeyword(_) => Value::Other("null"),
        ast::Value::Array(array) => {
            let items = array.elements.into_iter().map(|item| convert(item, depth + 1, source));
            Value::List(items.collect::<Result<_, _>>()?)
        }
        ast::Value::Object(object) => {
            let mut table = Table::default();
            for property in object.properties {
                let span = property.name.start()..property.name.end();
                let name = match property.name {
                    ast::ObjectPropName::String(string) => string.value,
                    ast::ObjectPropName::Word(word) => word.value.into(),
                };
                table.insert(Key { name, span }, convert(property.value, depth + 1, source)?, source)?;
            }
            Value::Table(table)
        }
    };
    Ok(Node { span, value })
}
