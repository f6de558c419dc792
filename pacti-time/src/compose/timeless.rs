//! Parts in which time plays no role are composed by the static algebra, so that both give one answer.

use pacti_core::{Assembly, Contract, Role, Theory};

use super::Composer;
use super::body::Body;
use crate::timeless::Static;
use crate::window::laid_out;

impl Composer<'_> {
    /// The assumptions and the guarantees that the static algebra gives, and whether they are the tightest. None if
    /// it does not apply or has no result: the methods over time then say why, with a trace.
    pub(super) fn timeless<T: Theory>(&self) -> Option<([Body; 2], bool)> {
        if self.parts.iter().any(|part| part.looks_back() || !part.delayed().is_empty()) {
            return None;
        }
        let parts: Vec<Contract<T>> =
            self.parts.iter().map(|part| Some(Static::of(part).ok()?.contract)).collect::<Option<_>>()?;
        let whole = Assembly::new(&parts).compose_onto(&self.outputs, self.budget).ok()?;
        let [assumed, guaranteed] = [Role::Assumption, Role::Guarantee].map(|role| {
            let trees = T::raise(whole.contract().terms(role), &[])?;
            let conjuncts = trees.iter().map(|tree| laid_out(tree, &self.outputs)).collect();
            Some(Body { definitions: Vec::new(), conjuncts })
        });
        Some(([assumed?, guaranteed?], whole.is_tightest() && whole.choices().is_empty()))
    }
}
