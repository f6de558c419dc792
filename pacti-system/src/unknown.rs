//! What a search for the values of parameters asks of a design. This is for Pacti's own crates.

use std::sync::Arc;

use pacti_core::Var;
use pacti_core::syntax::{Constant, Scope, SyntaxError, evaluate_constant, names_in};

use crate::faults::Faults;
use crate::place::Text;
use crate::stage::check::{Setting, Values};
use crate::stage::expand::split_index;
use crate::table::Table;
use crate::{Design, Entry, Error};

/// The lists of which a parameter picks an item.
#[derive(Debug, Clone)]
pub struct Catalogue {
    /// How many items the shortest has.
    pub len: usize,
    /// The table, if they are all columns of one.
    table: Option<Arc<Table>>,
}

impl Catalogue {
    /// What the table calls `row`, which is counted from one.
    pub fn label(&self, row: usize) -> Option<&str> {
        self.table.as_ref()?.label(row)
    }
}

#[doc(hidden)]
impl Design {
    /// Puts a variable with the unit of `param` in the place of the parameter of that name, and returns it. Each
    /// contract that then depends on the variable has it as one more input.
    pub fn set_unknown(&mut self, param: &Var) -> Result<Var, Error> {
        // The last underscore keeps one such name from being the start of another.
        let mut name = format!("_unknown_{}_", self.unknowns.len());
        while self.entries.iter().flat_map(|entry| entry.body.port_texts()).any(|port| port.as_str().contains(&name)) {
            name.push('_');
        }
        let unknown = param.renamed(&name);
        self.unknowns.push(unknown.clone());
        self.globals.take();
        self.set(param.name(), name)?;
        Ok(unknown)
    }

    /// The value of `text` among the parameters of `system`, and of those that are `given` under any name.
    pub fn evaluate_in(&self, system: &Entry, text: &str, given: &[(&str, Constant)]) -> Result<Constant, SyntaxError> {
        let values = self.defaults(system);
        let mut scope = values.scope();
        for (name, value) in given {
            scope.define_constant(name, value);
        }
        evaluate_constant(text, &scope)
    }

    /// The value that [`set`](Self::set) of `name` would replace. Of several, it is the first that `system` uses.
    pub fn value_of(&self, system: &Entry, name: &str) -> Option<Constant> {
        let in_definition = |entry: &Entry, text: &str| evaluate_constant(text, &self.defaults(entry).scope()).ok();
        let used = self.needed_by(&[system]);
        let as_declared = |entry: &&Entry| in_definition(entry, name);
        let by_path = |entry: &Entry| {
            let path = name.strip_prefix(entry.name())?.strip_prefix('.')?;
            // The value that a part gives comes before the default of what it uses.
            self.along(entry, path).into_iter().find_map(|(owner, rest)| {
                let given = owner.body.named_parts().into_iter().find_map(|(part_name, part)| {
                    let key = self.param_within(part_name.as_str(), part, rest)?;
                    let is_for = |wanted: &str| part.params.iter().find(|(own, _)| own.as_str() == wanted);
                    is_for(key).or_else(|| is_for(split_index(key).1))
                });
                in_definition(owner, given.map_or(rest, |(_, value)| value.as_str()))
            })
        };
        let of_design = || evaluate_constant(name, &Values::of_design(self).scope()).ok();
        of_design()
            .or_else(|| used.iter().find_map(as_declared))
            .or_else(|| self.entries.iter().find_map(by_path))
            .or_else(|| self.entries.iter().find_map(|entry| as_declared(&entry)))
    }

    /// The lists that have the parameter `name` alone for an index, in what `system` uses. This is read off the text,
    /// where the same word may be another parameter, or the index of a `for`.
    pub fn catalogue_of(&self, system: &Entry, name: &str) -> Option<Catalogue> {
        // Each definition that may know the parameter, and what it is called there.
        let mut owners: Vec<(&Entry, &str)> =
            self.needed_by(&[system]).into_iter().map(|entry| (entry, name)).collect();
        for entry in &self.entries {
            let path = name.strip_prefix(entry.name()).and_then(|rest| rest.strip_prefix('.'));
            owners.extend(path.into_iter().flat_map(|path| self.along(entry, path)));
        }
        let of_design = Values::of_design(self);
        let mut lists = Vec::new();
        for (_, value) in &self.params {
            lists.extend(lists_indexed(value, name, &of_design.scope()));
        }
        for (entry, index) in owners {
            let values = self.defaults(entry);
            lists.extend(entry.body.expressions().flat_map(|text| lists_indexed(text, index, &values.scope())));
        }
        let has_all = |table: &&Arc<Table>| {
            let prefix = format!("{}.", table.name);
            lists.iter().all(|(list, _)| list.starts_with(&prefix))
        };
        let len = lists.iter().map(|(_, len)| *len).min()?;
        Some(Catalogue { len, table: self.tables.iter().find(has_all).cloned() })
    }

    /// The parameters of `entry` at their defaults, less any that are at fault.
    fn defaults(&self, entry: &Entry) -> Values {
        Setting::at_defaults(self, entry, &mut Faults::ignored()).own
    }
}

/// The name and the length of each list of `scope` that `text` has with `index` in brackets after it.
fn lists_indexed<'t>(text: &'t Text, index: &str, scope: &Scope) -> Vec<(&'t str, usize)> {
    let solid: String = text.as_str().split_whitespace().collect();
    let indexed = names_in(text.as_str()).filter(|list| solid.contains(&format!("{list}[{index}]")));
    let with_length = |list: &'t str| match scope.constant(list) {
        Ok(Some(Constant::List(items))) => Some((list, items.len())),
        _ => None,
    };
    indexed.filter_map(with_length).collect()
}
