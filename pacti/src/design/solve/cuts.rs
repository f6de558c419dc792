//! The exact region, as what is left of the ranges after some *cuts*.
//!
//! Each unknown is an input of the system, and every other variable is eliminated. A cut takes away only values that
//! are no solutions, and the cutting ends once the algebra proves the system for all the values that are left. So the
//! region is neither too small nor too large.
//!
//! The subtle part is what an assumption may lean on. A proof admits the parts one at a time, in an order that may
//! depend on the values. But no part ever leans on itself, or on a part that cannot be admitted before it. So a value
//! surely fails if the assumption does not follow from the guarantees of all the other parts.

use pacti_core::syntax::{Comparison, Expr, Node};
use pacti_core::theory::{Optimum, Relaxed, Sense};
use pacti_core::{Assembly, Budget, Contract, Operand, Role, Term, Undecided, Var};
use rustc_hash::FxHashSet;

use super::Cause;
use super::subject::Variant;
use crate::backend::{Attribution, Backend, Operands, Typed};
use crate::model::{Citation, Error, Options, TermText, Theory};

/// A condition on the unknowns, and what goes wrong without it.
pub(super) struct Cut {
    pub(super) condition: Expr,
    pub(super) cause: Cause,
}

/// Cuts whose conditions hold together for exactly the solutions of `variant`. `T` must have disjunction.
pub(super) fn cuts<T: Backend>(variant: &Variant, options: &Options) -> Result<Vec<Cut>, Error> {
    let (netlist, specification) = variant.system.flatten::<T>(options)?;
    let specification = specification.ok_or_else(|| inexact("the system has no specification"))?.converted;
    let mut cutter = Cutter {
        variant,
        netlist: &netlist,
        specification: &specification,
        budget: options.budget(),
        given: specification.contract.assumptions().to_vec(),
        region: Vec::new(),
        is_empty: false,
        cuts: Vec::new(),
    };
    let steps = [
        Cutter::keep_in_range,
        Cutter::keep_some_input,
        Cutter::keep_each_part_live,
        Cutter::secure_specification,
        Cutter::admit_every_part,
        Cutter::keep_live,
    ];
    for step in steps {
        if !cutter.is_empty {
            step(&mut cutter)?;
        }
    }
    Ok(cutter.cuts)
}

fn inexact(cause: &str) -> Error {
    Undecided::Unknown(cause.to_owned()).into()
}

const CUT_SHORT: &str = "the wires could not all be eliminated exactly";

struct Cutter<'a, T: Backend> {
    variant: &'a Variant<'a>,
    netlist: &'a pacti_system::Netlist<T>,
    specification: &'a Typed<T>,
    budget: &'a Budget,
    /// What is known before any part is admitted.
    given: Vec<T::Term>,
    /// The values that are left.
    region: Vec<T::Term>,
    is_empty: bool,
    cuts: Vec<Cut>,
}

impl<'a, T: Backend> Cutter<'a, T> {
    fn keep_in_range(&mut self) -> Result<(), Error> {
        for (stand_in, parameter) in &self.variant.stand_ins {
            for end in parameter.range() {
                self.cut(&lowered::<T>(&end.rename(&|_| stand_in.clone()))?, |_| Ok(Cause::Range))?;
            }
        }
        // Products are eliminated by cases on their signs, and a range rules out many of those.
        if T::THEORY == Theory::Smt {
            self.given.extend_from_slice(&self.region);
        }
        Ok(())
    }

    /// Cuts the values at which the specification allows no input.
    fn keep_some_input(&mut self) -> Result<(), Error> {
        let assumptions = self.specification.contract.assumptions();
        let possible = T::relax(assumptions, &[], &|var| self.is_wire(var), self.budget)?;
        for needed in exactly::<T>(possible)?.chunks(1) {
            self.cut(needed, |cutter| cutter.vacuous(Operand::Specification, Role::Assumption, &needed[0]))?;
        }
        Ok(())
    }

    /// Cuts the values at which one part alone has no behaviour for some allowed input. Mostly there are no other
    /// vacuous values, and these are found without projecting the whole system.
    fn keep_each_part_live(&mut self) -> Result<(), Error> {
        let driven = self.driven();
        for (position, part) in self.parts().iter().enumerate() {
            if !self.mentions_unknown(part.guarantees()) {
                continue;
            }
            // A projection that is not exact still has only terms that are needed.
            let possible = T::relax(part.guarantees(), &[], &|var| driven.contains(var), self.budget)?;
            for needed in possible.map_or_else(never::<T>, |possible| Ok(possible.terms))? {
                let safe = self.safe_values(&needed, &self.given)?;
                self.cut(&safe, |cutter| cutter.vacuous(Operand::Part(position), Role::Guarantee, &needed))?;
            }
        }
        Ok(())
    }

    /// That the terms of `operand` have no behaviour without `needed`, which follows from them.
    fn vacuous(&self, operand: Operand, role: Role, needed: &T::Term) -> Result<Cause, Error> {
        let terms = self.contract(operand).terms(role);
        let support = T::support(terms, needed, self.budget)?.unwrap_or_default();
        let index = support.into_iter().find(|&index| self.mentions_unknown(&terms[index..=index]));
        Ok(Cause::Vacuous(index.map(|index| self.cite(operand, role, index))))
    }

    fn secure_specification(&mut self) -> Result<(), Error> {
        self.secure(Operand::Specification, Role::Guarantee, &self.known_from(|_| true)).map(drop)
    }

    /// Cuts until the assumptions of every part are proved, for all the values that are left.
    fn admit_every_part(&mut self) -> Result<(), Error> {
        let mut is_secured = vec![false; self.parts().len()];
        let mut from_the_end = false;
        while !self.is_empty {
            let admitted = Assembly::new(self.parts()).admitted_under(&self.environment()?, self.budget);
            let admitted = admitted.map_err(|failure| self.netlist.locate(failure, None))?;
            let mut is_admitted = vec![false; self.parts().len()];
            admitted.into_iter().for_each(|position| is_admitted[position] = true);
            let mut stalled: Vec<usize> = (0..is_admitted.len()).filter(|&position| !is_admitted[position]).collect();
            if stalled.is_empty() {
                break;
            }
            // In a chain the tightest assumption is at one end, and its cut spares those of all the other parts.
            if from_the_end {
                stalled.reverse();
            }
            from_the_end = !from_the_end;

            let has_cut = self.cut_by_other_parts(&stalled, &mut is_secured)?
                || self.cut_by_earlier_parts(&stalled, &is_admitted)?
                || self.cut_stuck_inputs()?;
            if !has_cut {
                return Err(inexact("the order in which the parts are proved depends on the values"));
            }
        }
        Ok(())
    }

    /// Makes the first cut that a `stalled` part needs although it leans on all the others. Returns whether there is one.
    fn cut_by_other_parts(&mut self, stalled: &[usize], is_secured: &mut [bool]) -> Result<bool, Error> {
        for &part in stalled {
            let is_new = !std::mem::replace(&mut is_secured[part], true);
            if is_new && self.secure(Operand::Part(part), Role::Assumption, &self.known_from(|other| other != part))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The same where a part leans only on those that some value lets in before it. That is dearer to find.
    fn cut_by_earlier_parts(&mut self, stalled: &[usize], is_admitted: &[bool]) -> Result<bool, Error> {
        for &part in stalled {
            let mut is_earlier = is_admitted.to_vec();
            let mut has_grown = true;
            while std::mem::take(&mut has_grown) {
                for &other in stalled.iter().filter(|&&other| other != part) {
                    if !is_earlier[other] && self.may_admit(other, &self.known_from(|known| is_earlier[known]))? {
                        is_earlier[other] = true;
                        has_grown = true;
                    }
                }
            }
            if self.secure(Operand::Part(part), Role::Assumption, &self.known_from(|known| is_earlier[known]))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the assumptions of `part` follow from what is `known`, for some value that is left.
    fn may_admit(&self, part: usize, known: &[T::Term]) -> Result<bool, Error> {
        let mut values = self.region.clone();
        for goal in self.parts()[part].assumptions() {
            values.extend(self.safe_values(goal, known)?);
        }
        Ok(T::satisfiable(&values, self.budget)?)
    }

    /// Cuts the values at which the proof would be vacuous.
    fn keep_live(&mut self) -> Result<(), Error> {
        if !self.is_plainly_live()? {
            self.cut_stuck_inputs()?;
        }
        Ok(())
    }

    /// Whether the parts can answer any input one after another, for every value that is left. That spares projecting
    /// the whole system.
    fn is_plainly_live(&self) -> Result<bool, Error> {
        let proof = self.netlist.verify(&self.environment()?, self.budget);
        let proof = proof.map_err(|failure| self.netlist.locate(failure, None))?;
        let mut in_order = Vec::with_capacity(proof.admitted.len());
        for part in proof.admitted.iter().map(|&position| &self.parts()[position]) {
            let depends_on_values = part.inputs().iter().any(|input| !self.is_wire(input));
            in_order.push(if depends_on_values { self.within_region(part, part.guarantees())? } else { part.clone() });
        }
        Ok(proof.verdict.holds() && Assembly::new(&in_order).is_plainly_live(self.budget)?)
    }

    /// Cuts the values at which the system has no behaviour for some allowed input. Returns whether there were any.
    fn cut_stuck_inputs(&mut self) -> Result<bool, Error> {
        let driven = self.driven();
        let possible = Assembly::new(self.parts()).shadow(&self.given, &|var| driven.contains(var), self.budget)?;
        let mut has_cut = false;
        for needed in &exactly::<T>(possible)? {
            has_cut |= self.cut(&self.safe_values(needed, &self.given)?, |_| Ok(Cause::Vacuous(None)))?;
        }
        Ok(has_cut)
    }

    /// Cuts the values at which a term of `operand` does not follow from what is `known`. Returns whether there were any.
    fn secure(&mut self, operand: Operand, role: Role, known: &[T::Term]) -> Result<bool, Error> {
        let mut has_cut = false;
        for (index, goal) in self.contract(operand).terms(role).iter().enumerate() {
            // To prove a goal is far cheaper than to find all the values that secure it.
            if self.is_empty || T::follows(&[known, &self.region].concat(), std::slice::from_ref(goal), self.budget)? {
                continue;
            }
            let safe = self.safe_values(goal, known)?;
            has_cut |= self.cut(&safe, |cutter| Ok(Cause::Obligation(cutter.cite(operand, role, index))))?;
        }
        Ok(has_cut)
    }

    /// The values for which `goal` follows from `known`, among those for which `known` has a behaviour.
    fn safe_values(&self, goal: &T::Term, known: &[T::Term]) -> Result<Vec<T::Term>, Error> {
        let mut safe = Vec::new();
        for mut ways in T::refine(&T::split(goal), known, &|var| self.is_wire(var), self.budget)? {
            if !ways.complete || ways.candidates.len() > 1 {
                return Err(inexact(CUT_SHORT));
            }
            safe.extend(ways.candidates.pop().map_or_else(never::<T>, Ok)?);
        }
        Ok(safe)
    }

    /// Leaves only the values that meet `condition`. Returns whether that took any away.
    fn cut(&mut self, condition: &[T::Term], cause: impl FnOnce(&Self) -> Result<Cause, Error>) -> Result<bool, Error> {
        if self.is_empty || T::follows(&self.region, condition, self.budget)? {
            return Ok(false);
        }
        let mut tree = Expr::all(T::raise(condition, &[]).ok_or_else(|| inexact("a bound is too large to write"))?);
        if Theory::of_constraint(&tree) == Theory::Smt {
            tree = self.as_interval(condition)?.unwrap_or(tree);
        }
        let cut = Cut { condition: self.variant.as_given(&tree), cause: cause(self)? };
        self.cuts.push(cut);
        self.region.extend_from_slice(condition);
        self.is_empty = !T::satisfiable(&self.region, self.budget)?;
        Ok(true)
    }

    /// Plain bounds that mean `condition` among the values that are left, if it is an interval with rational ends.
    fn as_interval(&self, condition: &[T::Term]) -> Result<Option<Expr>, Error> {
        let vars: FxHashSet<&Var> = condition.iter().flat_map(Term::vars).collect();
        let Some(var) = vars.iter().next().filter(|_| vars.len() == 1) else { return Ok(None) };
        let Some(itself) = T::variable(var) else { return Ok(None) };
        let left: Vec<T::Term> =
            self.region.iter().filter(|term| term.vars().all(|own| own == *var)).cloned().collect();
        let objectives = [(Sense::Minimize, itself.clone()), (Sense::Maximize, itself)];
        let ends = match T::optimize(&[condition, &left].concat(), &objectives, self.budget) {
            Err(Undecided::Unknown(_)) => return Ok(None),
            ends => ends?,
        };
        let comparisons = [[Comparison::AtLeast, Comparison::Greater], [Comparison::AtMost, Comparison::Less]];
        let mut bounds = Vec::new();
        for (end, [closed, open]) in ends.into_iter().zip(comparisons) {
            let (comparison, value) = match end {
                Optimum::Attained(value, _) => (closed, value),
                Optimum::Approached(value) => (open, value),
                _ => continue,
            };
            let bound = Expr::compare(Node::Var((*var).clone()).into(), comparison, Node::Number(value).into());
            if !T::follows(&left, &lowered::<T>(&bound)?, self.budget)? {
                bounds.push(bound);
            }
        }
        let interval = Expr::all(bounds);
        let is_same = T::follows(&[&lowered::<T>(&interval)?[..], &left].concat(), condition, self.budget)?;
        Ok(is_same.then_some(interval))
    }

    /// What is given, and the guarantees of the parts that are `in_force`.
    fn known_from(&self, in_force: impl Fn(usize) -> bool) -> Vec<T::Term> {
        let parts = self.parts().iter().enumerate().filter(|(position, _)| in_force(*position));
        self.given.iter().chain(parts.flat_map(|(_, part)| part.guarantees())).cloned().collect()
    }

    /// What the specification assumes, for the values that are left.
    fn environment(&self) -> Result<Contract<T>, Error> {
        self.within_region(&self.specification.contract, &[])
    }

    /// `contract` with these `guarantees`, assuming besides that the values are among those that are left.
    fn within_region(&self, contract: &Contract<T>, guarantees: &[T::Term]) -> Result<Contract<T>, Error> {
        let wires = contract.inputs().iter().filter(|input| self.is_wire(input));
        let inputs = wires.chain(self.variant.stand_ins.iter().map(|(stand_in, _)| stand_in)).cloned().collect();
        let assumptions = [contract.assumptions(), &self.region].concat();
        Contract::new(inputs, contract.outputs().to_vec(), assumptions, guarantees.to_vec())
            .map_err(|error| Error::invalid(error.to_string()))
    }

    fn parts(&self) -> &'a [Contract<T>] {
        self.netlist.contracts()
    }

    fn contract(&self, operand: Operand) -> &'a Contract<T> {
        match operand {
            Operand::Part(position) => &self.parts()[position],
            Operand::Specification => &self.specification.contract,
        }
    }

    fn driven(&self) -> FxHashSet<&'a Var> {
        self.parts().iter().flat_map(Contract::outputs).collect()
    }

    fn is_wire(&self, var: &Var) -> bool {
        self.variant.stand_ins.iter().all(|(stand_in, _)| stand_in != var)
    }

    fn mentions_unknown(&self, terms: &[T::Term]) -> bool {
        terms.iter().flat_map(Term::vars).any(|var| !self.is_wire(var))
    }

    fn cite(&self, operand: Operand, role: Role, index: usize) -> Box<Citation> {
        let alone = Operand::Part(0);
        let cited = self.contract(operand).cite(alone, role, index);
        let citation = match operand {
            Operand::Part(position) => Operands::parts(&[self.netlist.parts()[position].clone().into()]).cite(&cited),
            Operand::Specification => Operands::parts(std::slice::from_ref(self.specification)).cite(&cited),
        };
        let term = TermText::rewritten(&citation.term, |text| self.variant.text_as_given(text));
        Box::new(Citation { term, operand, ..citation })
    }
}

/// The terms of a condition that we built, and that nobody wrote.
pub(super) fn lowered<T: Backend>(condition: &Expr) -> Result<Vec<T::Term>, Error> {
    T::lower(condition).map_err(|error| inexact(&error.to_string()))
}

/// The terms that nothing meets.
fn never<T: Backend>() -> Result<Vec<T::Term>, Error> {
    lowered::<T>(&Node::Bool(false).into())
}

/// The terms of a `projection`, if it is exact. There is none of terms that have no behaviour.
fn exactly<T: Backend>(projection: Option<Relaxed<T::Term>>) -> Result<Vec<T::Term>, Error> {
    match projection {
        Some(projection) if projection.exact => Ok(projection.terms),
        Some(_) => Err(inexact(CUT_SHORT)),
        None => never::<T>(),
    }
}
