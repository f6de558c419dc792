//! Verifying the parts against the contract that was derived for them.
//!
//! To prove what the end of a cascade does takes an induction as long as the cascade. Beside a lemma for each wire on
//! the way, it takes one step.

use pacti_core::syntax::{Comparison, Expr, Node, Temporal};
use pacti_core::time::TimedContract;
use pacti_core::{Failure, Role, Undecided, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Composer;
use super::body::Body;
use crate::Verification;
use crate::window::stamp;

/// A system of at most so many parts is verified with no lemmas, which keeps its proof short.
const FEW_PARTS: usize = 3;

impl Composer<'_> {
    /// Whether the parts meet `whole`. The `lemmas` are guesses about hidden wires, which are proved with it.
    pub(super) fn verify(&self, whole: &TimedContract, lemmas: &[Expr]) -> Result<Verification, Failure> {
        if self.parts.len() > FEW_PARTS {
            let defined: FxHashSet<&Var> = whole.definitions().iter().map(|definition| &definition.var).collect();
            let is_wire =
                |var: &&Var| (self.drivers.contains_key(var) || self.ports.contains(var)) && !defined.contains(var);
            let mut lemmas = [self.equations_of_hidden_wires()?, lemmas.to_vec()].concat();
            lemmas.retain(|lemma| {
                !matches!(lemma.node, Node::Time(Temporal::At(_), _)) && lemma.vars().iter().all(is_wire)
            });
            if !lemmas.is_empty() {
                match self.system.verify(&with_lemmas(whole, &lemmas), self.reasoner, self.budget) {
                    Ok(Verification::Holds(mut proof)) => {
                        proof.invariant.append(&mut lemmas);
                        return Ok(Verification::Holds(proof));
                    }
                    Ok(Verification::Fails(_)) | Err(Failure::Undecided(_)) => self.budget.check()?,
                    Err(failure) => return Err(failure),
                }
            }
        }
        self.system.verify(whole, self.reasoner, self.budget)
    }

    /// For each hidden wire that can be substituted, an equation that mentions no other such wire.
    fn equations_of_hidden_wires(&self) -> Result<Vec<Expr>, Undecided> {
        let hidden =
            self.functions.iter().map(|function| &function.definition).filter(|one| !self.ports.contains(&one.var));
        // Each wire is equated with a stand-in, which substitution leaves alone.
        let wires = hidden.clone().map(|one| &one.var).filter(|var| self.drivers.contains_key(var));
        let stand_ins: Vec<(Var, &Var)> = wires.map(|wire| (stamp(wire, 0), wire)).collect();
        let var = |var: &Var| Expr::from(Node::Var(var.clone()));
        let numbers = stand_ins.iter().filter(|(_, wire)| !wire.is_finite());
        let equations = numbers.map(|(stand_in, wire)| Expr::compare(var(stand_in), Comparison::Equal, var(wire)));
        let body = Body::reading(equations.collect(), hidden).substituted(&[], self.budget)?;

        let kept: FxHashSet<&Var> = body.definitions.iter().map(|definition| &definition.var).collect();
        let wires: FxHashMap<Var, &Var> = stand_ins.into_iter().collect();
        let solved = body.conjuncts.iter().filter(|equation| !equation.vars().iter().any(|var| kept.contains(var)));
        Ok(solved.map(|equation| equation.rename(&|var| wires.get(var).copied().unwrap_or(var).clone())).collect())
    }
}

/// `whole` with `lemmas` as further guarantees, and their wires as further outputs.
fn with_lemmas(whole: &TimedContract, lemmas: &[Expr]) -> TimedContract {
    let mut seen: FxHashSet<&Var> = whole.ports().collect();
    let further = lemmas.iter().flat_map(Expr::vars).filter(|wire| seen.insert(wire));
    let outputs = whole.outputs().iter().chain(further).cloned().collect();
    let mut guarantees = whole.constraints(Role::Guarantee);
    guarantees.extend(lemmas.iter().cloned().map(Into::into));
    let constraints = [whole.constraints(Role::Assumption), guarantees];
    TimedContract::new(
        [whole.inputs().to_vec(), outputs],
        whole.delayed().to_vec(),
        whole.definitions().to_vec(),
        constraints,
    )
}
