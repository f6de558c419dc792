//! The quotient: the contract of a missing part.
//!
//! Each goal is projected onto the ports of the missing part. In a tangled netlist, that projection grows exponentially
//! with the number of ports. So where they are many, a search that outgrows a share of the work limit gives way to one
//! whose guarantees use fewer inputs. Its result is sound, and is marked as not the tightest.

use rustc_hash::FxHashSet;

use super::choose::Asked;
use super::fold::Fold;
use super::operands::Operands;
use super::orders::Orders;
use super::wiring::Wiring;
use super::{Assembly, Derived};
use crate::theory::Hidden;
use crate::{Budget, Contract, Failure, InterfaceError, Term, Theory, Undecided, Var};

/// Projections onto this many inputs stay small, so they need no fallback.
const FEW_INPUTS: usize = 4;
/// A frugal search gets the limit on rows divided by this.
const FRUGAL_DIVISOR: usize = 100;

impl<T: Theory> Contract<T> {
    /// The contract of the part that `part` needs beside it to meet this top-level contract.
    ///
    /// The missing part may also read `added_inputs`, which are top-level inputs or outputs of `part`.
    pub fn quotient(&self, part: &Self, added_inputs: &[Var], budget: &Budget) -> Result<Derived<T>, Failure> {
        Assembly::new(std::slice::from_ref(part)).quotient(self, added_inputs, budget)
    }
}

/// The ports of a missing part.
struct Hole {
    inputs: Vec<Var>,
    /// How many of the inputs come before those that the user added.
    plain_inputs: usize,
    /// The inputs that the user named, whether or not they are plain ones too.
    named_inputs: Vec<Var>,
    outputs: Vec<Var>,
}

/// Which projections of a quotient get the whole limit on rows.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Effort {
    /// None. The search ends at the first goal that may have lost a candidate.
    Frugal,
    /// Those that find the guarantees.
    GuaranteesOnly,
    Full,
}

fn frugal(budget: &Budget) -> Budget {
    budget.clone().with_max_rows(budget.max_rows() / FRUGAL_DIVISOR)
}

impl Hole {
    fn new<T: Theory>(
        wiring: &Wiring,
        specification: &Contract<T>,
        added_inputs: &[Var],
    ) -> Result<Self, InterfaceError> {
        let top_inputs: FxHashSet<&Var> = specification.inputs().iter().collect();
        let top_outputs: FxHashSet<&Var> = specification.outputs().iter().collect();

        // It reads what would otherwise go unused.
        let mut inputs: Vec<Var> = specification.inputs().iter().filter(|var| !wiring.is_read(var)).cloned().collect();
        inputs.extend(wiring.select(|var| !wiring.is_read(var) && !top_outputs.contains(var)));
        let plain_inputs = inputs.len();
        for var in added_inputs {
            let found = top_inputs.get(var).copied().or(wiring.find(var).filter(|var| wiring.is_driven(var)));
            let var = found.ok_or_else(|| InterfaceError::NotAvailable(var.clone()))?;
            if !inputs.contains(var) {
                inputs.push(var.clone());
            }
        }

        // It drives what is needed, and has no other source.
        let mut outputs: Vec<Var> =
            specification.outputs().iter().filter(|var| !wiring.is_driven(var)).cloned().collect();
        outputs.extend(
            wiring.select(|var| !wiring.is_driven(var) && !top_inputs.contains(var) && !top_outputs.contains(var)),
        );
        Ok(Self { inputs, plain_inputs, named_inputs: added_inputs.to_vec(), outputs })
    }
}

impl<T: Theory> Assembly<'_, T> {
    /// The contract of the part that these parts lack to meet `specification`, wherever it sits.
    ///
    /// It drives the wires that nothing else drives, and reads those that nothing else reads and
    /// `added_inputs`. Of several quotients, one that can be implemented is preferred.
    pub fn quotient(
        &self,
        specification: &Contract<T>,
        added_inputs: &[Var],
        budget: &Budget,
    ) -> Result<Derived<T>, Failure> {
        let wiring = Wiring::new(self.parts)?;
        wiring.fits_under(specification)?;
        let hole = Hole::new(&wiring, specification, added_inputs)?;
        self.derive(Some(specification), budget, |parts| parts.fill(&wiring, specification, &hole, budget))
    }

    /// The quotient with or without the help of the added inputs, whichever is better.
    fn fill(
        &self,
        wiring: &Wiring,
        specification: &Contract<T>,
        hole: &Hole,
        budget: &Budget,
    ) -> Result<Derived<T>, Failure> {
        let mut derived = self.divide_or_narrow(wiring, specification, hole, &hole.inputs, budget)?;
        if hole.plain_inputs < hole.inputs.len() && !derived.contract.is_surely_implementable(budget)? {
            // A guarantee that leans on an added input may bound it, where one that does not need not.
            match self.divide_or_narrow(wiring, specification, hole, &hole.inputs[..hole.plain_inputs], budget) {
                Ok(plain) if plain.contract.is_surely_implementable(budget)? => {
                    let live =
                        specification.assumptions().iter().chain(self.parts.iter().flat_map(Contract::guarantees));
                    let premises: Vec<_> = live.chain(derived.contract.guarantees()).cloned().collect();
                    // The plain one is taken if it asks no more, or if the other was only one choice of several.
                    if !derived.choices.is_empty() || T::follows(&premises, plain.contract.guarantees(), budget)? {
                        derived = plain;
                    }
                }
                Err(Failure::Undecided(stop @ (Undecided::Timeout | Undecided::Cancelled))) => return Err(stop.into()),
                _ => {}
            }
        }
        Ok(derived)
    }

    /// The quotient whose guarantees use only the `usable` inputs of `hole`, or fewer if that is too much work.
    fn divide_or_narrow(
        &self,
        wiring: &Wiring,
        specification: &Contract<T>,
        hole: &Hole,
        usable: &[Var],
        budget: &Budget,
    ) -> Result<Derived<T>, Failure> {
        let divide = |usable: &[Var], effort| self.divide(wiring, specification, hole, usable, effort, budget);
        if !self.is_large() || usable.len() <= FEW_INPUTS {
            return divide(usable, Effort::Full);
        }
        match divide(usable, Effort::Frugal) {
            Err(Failure::Undecided(Undecided::Limit { .. } | Undecided::Unknown(_))) => {}
            outcome => return outcome,
        }
        let named: Vec<Var> = usable.iter().filter(|var| hole.named_inputs.contains(var)).cloned().collect();
        let with_named = (!named.is_empty() && named.len() < usable.len()).then_some((&named[..], Effort::Frugal));
        for (inputs, effort) in with_named.into_iter().chain([(&[][..], Effort::GuaranteesOnly)]) {
            match divide(inputs, effort) {
                Ok(derived) => return Ok(Derived { tightest: false, ..derived }),
                Err(Failure::Undecided(stop @ (Undecided::Timeout | Undecided::Cancelled))) => return Err(stop.into()),
                // A refusal says nothing here, since an input that was left out may be just what is needed.
                Err(_) => {}
            }
        }
        divide(usable, Effort::Full)
    }

    /// The quotient whose guarantees use only the `usable` inputs of `hole`.
    fn divide(
        &self,
        wiring: &Wiring,
        specification: &Contract<T>,
        hole: &Hole,
        usable: &[Var],
        effort: Effort,
        budget: &Budget,
    ) -> Result<Derived<T>, Failure> {
        let frugal = frugal(budget);
        let for_guarantees = if effort == Effort::Frugal { &frugal } else { budget };
        let for_assumptions = if effort == Effort::Full { budget } else { &frugal };
        let visible: FxHashSet<&Var> = usable.iter().chain(&hole.outputs).collect();
        let hidden = |var: &Var| !visible.contains(var);
        let wanted: FxHashSet<&Var> = specification.guarantees().iter().flat_map(Term::vars).collect();
        let forgettable = |var: &Var| hidden(var) && !wanted.contains(var);
        let mut orders = Orders::new(self, wiring);
        while let Some(order) = orders.next() {
            let operands = Operands { assembly: self, wiring, specification: Some(specification) };
            let mut fold = Fold::new(operands, order, &forgettable, for_guarantees);
            fold.requests.must_be_complete = effort == Effort::Frugal;
            let derived = fold.divide(specification, hole, &hidden, for_assumptions);
            if let Some(derived) = orders.report(&fold, derived, budget)? {
                let tightest = derived.tightest && (orders.are_exhausted() || !fold.was_contested());
                return Ok(Derived { tightest, ..derived });
            }
        }
        Err(orders.refusal(budget, |parts, wiring| parts.divide(wiring, specification, hole, usable, effort, budget)))
    }
}

impl<'a, T: Theory> Fold<'a, T> {
    fn divide(
        &mut self,
        specification: &Contract<T>,
        hole: &Hole,
        hidden: Hidden<'a>,
        for_assumptions: &Budget,
    ) -> Result<Derived<T>, Failure> {
        // The missing part may assume what the parts that do not need it give.
        self.run()?;
        let budget = self.budget;
        let readable: FxHashSet<&Var> = hole.inputs.iter().collect();
        let unreadable = |var: &Var| !readable.contains(var);
        let assumptions = self.operands.assembly.project(
            specification.assumptions(),
            self.schedule.admitted(),
            &[],
            &unreadable,
            for_assumptions,
        )?;
        let assumptions = assumptions.ok_or_else(|| self.blame_vacuity(None))?;

        // What the other parts and the specification still need, it must guarantee.
        self.allow_asking(hidden);
        if let Some(stall) = self.run()? {
            return Err(self.blame(stall));
        }
        if let Some(stall) = self.conclude(specification)? {
            return Err(self.blame(stall));
        }
        let contract = |guarantees| {
            Contract::trusted(hole.inputs.clone(), hole.outputs.clone(), assumptions.terms.clone(), guarantees)
        };
        let implementable = |guarantees: &[T::Term]| contract(guarantees.to_vec()).is_surely_implementable(budget);
        let Asked { terms, choices, tightest } = self.choose(Some(&implementable))?;
        if !self.operands.can_meet(&terms, budget)? {
            return Err(self.blame_vacuity(None));
        }
        let guarantees = T::reduce(&terms, &assumptions.terms, budget)?.ok_or_else(|| self.blame_vacuity(None))?;
        Ok(Derived { contract: contract(guarantees), tightest: tightest && assumptions.exact, choices, unrounded: 0 })
    }
}
