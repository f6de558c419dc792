//! A contract in which time plays no part, as a static one. The algebra over time hands such to the static algebra, so
//! that both give one answer.

use pacti_core::syntax::Expr;
use pacti_core::time::{TimedContract, written_out};
use pacti_core::{Contract, Failure, Role, Theory, Undecided};
use rustc_hash::FxHashMap;

use crate::window::lower;

/// How many operations a definition may have once it is written out.
const LARGEST_DEFINITION: usize = 400;

/// A contract in a theory, and for each list the position of the conjunct that each of its terms came from.
pub(crate) struct Static<T: Theory> {
    pub(crate) contract: Contract<T>,
    pub(crate) conjuncts: [Vec<usize>; 2],
}

impl<T: Theory> Static<T> {
    /// `timed`, which must not look back, with its definitions written out.
    pub(crate) fn of(timed: &TimedContract) -> Result<Self, Failure> {
        let mut defined = FxHashMap::default();
        for definition in timed.definitions() {
            let value = written_out(&definition.tree, &defined);
            if size(&value) > LARGEST_DEFINITION {
                return Err(Undecided::Unknown(format!("`{}` is too large to write out", definition.var)).into());
            }
            defined.insert(&definition.var, value);
        }
        let mut lists: [Vec<T::Term>; 2] = Default::default();
        let mut conjuncts: [Vec<usize>; 2] = Default::default();
        for role in [Role::Assumption, Role::Guarantee] {
            let terms = &mut lists[role as usize];
            for (position, conjunct) in timed.conjuncts(role).iter().enumerate() {
                let formula = written_out(&conjunct.tree, &defined).to_static();
                terms.extend(lower::<T>(&[formula.map_err(|error| Undecided::Unknown(error.to_string()))?])?);
                conjuncts[role as usize].resize(terms.len(), position);
            }
        }
        let [assumptions, guarantees] = lists;
        let contract = Contract::new(timed.inputs().to_vec(), timed.outputs().to_vec(), assumptions, guarantees)?;
        Ok(Self { contract, conjuncts })
    }
}

fn size(tree: &Expr) -> usize {
    1 + tree.operands().map(size).sum::<usize>()
}
