//! Which operand's term each term of a merge or of a conjunction came from.

use std::sync::OnceLock;

use pacti_core::{Budget, Contract, Failure, Role, Term, Theory, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// [`Contract::conjoin_all`], in a theory that has it.
pub(crate) type Conjoin<T> = fn(&[Contract<T>], &Budget) -> Result<Contract<T>, Failure>;

/// The position of an operand, and the index of a term in it.
type Address = (usize, usize);

/// Traces the terms of a merge or of a conjunction to its operands. It does no work until it is asked.
pub struct Lineage<T: Theory> {
    result: Contract<T>,
    operands: Vec<Contract<T>>,
    conjoin: Option<Conjoin<T>>,
    budget: Budget,
    /// For the assumptions and for the guarantees.
    contributions: [OnceLock<Contributions<T>>; 2],
}

/// What each term of the operands adds to the result.
struct Contributions<T: Theory> {
    all: Vec<(Address, Vec<T::Term>)>,
    /// For each added term, the first operand's term that adds it.
    first_with: FxHashMap<T::Term, Address>,
}

impl<T: Theory> Lineage<T> {
    /// For `result`, which is the merge of `operands` or, if `conjoin` is given, their conjunction by it.
    pub fn new(result: Contract<T>, operands: Vec<Contract<T>>, conjoin: Option<Conjoin<T>>, budget: &Budget) -> Self {
        Self { result, operands, conjoin, budget: budget.clone(), contributions: Default::default() }
    }

    /// The position of the operand, and the index there, of the term that the result's term at `index` came from.
    /// None if it took several, or the budget ran out.
    pub fn source(&self, role: Role, index: usize) -> Option<(usize, usize)> {
        let term = self.result.terms(role).get(index)?;
        let contributions = self.contributions[role as usize].get_or_init(|| self.contributions(role));
        if let Some(&address) = contributions.first_with.get(term) {
            return Some(address);
        }
        // What a conjunction assumes comes from all its modes.
        if role == Role::Assumption && self.conjoin.is_some() {
            return None;
        }
        // The term was rewritten when the result was simplified.
        let vars: FxHashSet<&Var> = term.vars().collect();
        let is_related = |terms: &[T::Term]| terms.iter().flat_map(Term::vars).any(|var| vars.contains(var));
        let mut related = contributions.all.iter().filter(|(_, terms)| is_related(terms));
        related.find(|(_, terms)| self.implies(terms, term, role) == Some(true)).map(|(address, _)| *address)
    }

    fn contributions(&self, role: Role) -> Contributions<T> {
        let mut all = Vec::new();
        let mut first_with = FxHashMap::default();
        for (position, operand) in self.operands.iter().enumerate() {
            for (index, term) in operand.terms(role).iter().enumerate() {
                let added = match self.conjoin.filter(|_| role == Role::Guarantee) {
                    Some(conjoin) => self.promise(conjoin, operand, term).unwrap_or_default(),
                    None => vec![term.clone()],
                };
                for term in &added {
                    first_with.entry(term.clone()).or_insert((position, index));
                }
                all.push(((position, index), added));
            }
        }
        Contributions { all, first_with }
    }

    /// The terms that say that `guarantee` holds wherever `mode` applies.
    fn promise(&self, conjoin: Conjoin<T>, mode: &Contract<T>, guarantee: &T::Term) -> Option<Vec<T::Term>> {
        let over_mode = |assumptions, guarantees| {
            Contract::new(mode.inputs().to_vec(), mode.outputs().to_vec(), assumptions, guarantees).ok()
        };
        let in_its_case = over_mode(mode.assumptions().to_vec(), vec![guarantee.clone()])?;
        // Conjoined with a mode that always applies and promises nothing, it becomes "if in this case, then …".
        let otherwise_free = over_mode(Vec::new(), Vec::new())?;
        Some(conjoin(&[in_its_case, otherwise_free], &self.budget).ok()?.guarantees().to_vec())
    }

    /// Whether `premises` imply `term`: for a guarantee, where the result's assumptions hold.
    fn implies(&self, premises: &[T::Term], term: &T::Term, role: Role) -> Option<bool> {
        let assumed = if role == Role::Guarantee { self.result.assumptions() } else { &[] };
        let guaranteeing = |terms: &[T::Term]| {
            let ports = self.result.vars().cloned().collect();
            Contract::<T>::new(ports, Vec::new(), assumed.to_vec(), terms.to_vec()).ok()
        };
        let verdict = guaranteeing(premises)?.refines(&guaranteeing(std::slice::from_ref(term))?, &self.budget);
        Some(verdict.ok()?.holds())
    }
}
