//! From Z3's terms back to formulas.
//!
//! Z3 calls its functions by their SMT-LIB names, so they get their meanings, and their limits, from the reader of
//! scripts.

use pacti_core::Var;
use rustc_hash::FxHashMap;
use z3::AstKind;
use z3::ast::{Ast, Bool, Dynamic};

use crate::formula::Formula;
use crate::polynomial::Polynomial;
use crate::smtlib::{Effort, Meaning, apply, read_number, within_limits};

/// The formula that `root` means, where `constants` stand for our variables. None if it has a quantifier, a function
/// that we lack, or passes a limit.
pub(super) fn formula(root: &Bool, constants: &FxHashMap<Var, Dynamic>) -> Option<Formula> {
    let root = Dynamic::from_ast(root);
    // Z3 shares equal terms, so each is decoded once however often it is used.
    let mut meanings: FxHashMap<Dynamic, Meaning> =
        constants.iter().map(|(var, constant)| (constant.clone(), Meaning::of(var))).collect();
    let mut effort = Effort::default();
    // A list of pending terms, since Z3's may nest deeper than the stack allows.
    let mut pending = vec![root.clone()];
    while let Some(term) = pending.pop() {
        if meanings.contains_key(&term) {
            continue;
        }
        let name = term.safe_decl().ok()?.name();
        let children = term.children();
        let operands: Option<Vec<Meaning>> = children.iter().map(|child| meanings.get(child).cloned()).collect();
        let meaning = match operands {
            Some(operands) if operands.is_empty() => leaf(&term)?,
            Some(operands) => {
                effort.apply(&name, &operands).ok()?;
                apply(&name, &operands).and_then(within_limits).ok()?
            }
            None => {
                pending.push(term);
                pending.extend(children);
                continue;
            }
        };
        meanings.insert(term, meaning);
    }
    meanings[&root].formula().ok()
}

/// The meaning of a truth value or a number.
fn leaf(term: &Dynamic) -> Option<Meaning> {
    match term.as_bool() {
        Some(truth) => Some(Meaning::Formula(Formula::truth(truth.as_bool()?))),
        // Z3 hands over a number of any length only as digits.
        None if term.kind() == AstKind::Numeral => Some(Polynomial::from(read_number(&term.to_string())?).into()),
        None => None,
    }
}
