//! A contract and a system that one file gives the same name, as in `weak = { parts = { control = "weak" } }`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Note;
use crate::definition::Body;
use crate::place::Text;

/// Renames each contract that is used under the name of a system of the same file, with its uses there.
///
/// A system cannot be its own part, so inside the file the name means the contract. From outside it means the system.
/// A twin that nothing uses is more likely a slip, and stays for the error that a name is defined twice.
pub(super) fn tell_apart(definitions: &mut [(Text, Body)], notes: &mut Vec<Note>) {
    let is_system = |body: &Body| matches!(body, Body::System(_));
    let systems: FxHashSet<&str> =
        definitions.iter().filter(|(_, body)| is_system(body)).map(|(name, _)| name.as_str()).collect();
    let contracts = definitions.iter().filter(|(_, body)| !is_system(body)).map(|(name, _)| name);
    let twins: Vec<&Text> = contracts.filter(|name| systems.contains(name.as_str())).collect();
    if twins.is_empty() {
        return;
    }
    let used: FxHashSet<&str> =
        definitions.iter().flat_map(|(_, body)| body.uses()).map(|part| part.uses.as_str()).collect();
    let taken: FxHashSet<&str> = definitions.iter().map(|(name, _)| name.as_str()).collect();
    let mut new_names = FxHashMap::default();
    for name in twins.into_iter().filter(|name| used.contains(name.as_str())) {
        let new_name = format!("{name}_contract");
        if !taken.contains(new_name.as_str()) {
            let message = format!(
                "`{name}` names a contract and a system; within this file it means the contract, which elsewhere is `{new_name}`"
            );
            notes.push(Note::new(message, name.place.clone()));
            new_names.insert(name.to_string(), new_name);
        }
    }

    let rename = |name: &mut Text| {
        if let Some(new_name) = new_names.get(name.as_str()) {
            name.value = new_name.as_str().into();
        }
    };
    for (name, body) in definitions {
        match body {
            Body::System(system) => {
                let parts = system.parts.iter_mut().map(|(_, part)| part);
                parts.chain(&mut system.refines).for_each(|part| rename(&mut part.uses));
                continue;
            }
            Body::Operation(operation) => operation.operands.iter_mut().for_each(|part| rename(&mut part.uses)),
            Body::Component(_) | Body::Ready(_) | Body::Timed(_) => {}
        }
        rename(name);
    }
}
