//! Whether parts over time meet a specification.

use std::fmt;

use pacti_core::Var;
use pacti_core::time::TimedContract;
use pacti_time::{Proof, Verification};
use rustc_hash::FxHashSet;

use super::evidence::{Claim, Evidence, evidence};
use crate::backend::{Attribution, TimedSystem, within};
use crate::model::{Error, Options, Remark, TermText};
use crate::operations::Verdict;

/// How many terms of an invariant its text shows.
const LISTED: usize = 12;

/// What was found to hold for ever, so that a system over time meets its specification.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Invariant {
    /// Constraints on the wires and the parts' definitions. They hold at each step at which the specification's
    /// assumptions have held so far. There are none if the specification and the parts' assumptions are enough.
    pub terms: Vec<TermText>,
    /// The step from which they hold.
    pub from_step: usize,
    /// How many steps in a row the induction assumes, to prove the next.
    pub induction_steps: usize,
}

impl Invariant {
    fn of(proof: &Proof) -> Self {
        let terms = proof.invariant.iter().map(|clause| super::clauses::plainly(clause, proof.from));
        let terms = terms.map(|term| TermText::of_tree(&term));
        Self { terms: terms.collect(), from_step: proof.from, induction_steps: proof.depth }
    }
}

/// `{:#}` is exact, and lists every term.
impl fmt::Display for Invariant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("proved for all steps")?;
        if self.induction_steps > 1 {
            write!(f, ", by induction over {} steps", self.induction_steps)?;
        }
        match self.from_step {
            _ if self.terms.is_empty() => return Ok(()),
            0 => f.write_str(", with this invariant")?,
            step => write!(f, ", with this invariant from step {step} on")?,
        }
        let listed = if f.alternate() { self.terms.len() } else { LISTED };
        for term in self.terms.iter().take(listed) {
            write!(f, "\n  {}", if f.alternate() { term.exact() } else { term.as_str() })?;
        }
        match self.terms.len().saturating_sub(listed) {
            0 => Ok(()),
            more => write!(f, "\n  and {more} more"),
        }
    }
}

/// Whether the parts of `operands` meet its specification at all steps.
pub(crate) fn verify(operands: &TimedSystem, options: &Options) -> Result<Verdict, Error> {
    let Some(specification) = &operands.specification else {
        return Err(Error::invalid(format!("`{}` has no specification to meet", operands.name)));
    };
    let wanted = &specification.contract;
    let reasoner = operands.reasoner(options)?;
    let budget = options.budget();
    let found = within(budget, || operands.system.verify(wanted, &reasoner, budget).map_err(|no| operands.error(no)))?;
    let mut margins = Vec::new();
    let mut verdict = match &found {
        Verification::Holds(proof) => {
            let Evidence { explanation, certificate, remarks } =
                evidence(operands, proof, Claim::of_check(operands), options)?;
            let holds = Verdict::new(pacti_core::Verdict::Holds, operands);
            let mut verdict =
                Verdict { invariant: Some(Invariant::of(proof)), explanation, certificate, remarks, ..holds };
            margins = verdict.survey(operands, proof, &reasoner, options);
            verdict
        }
        Verification::Fails(violation) => {
            let cited = &violation.term;
            let is_early = cited.operand == pacti_core::Operand::Specification
                && wanted.conjuncts(cited.role)[cited.index].is_early;
            let mut verdict = Verdict::new(pacti_core::Verdict::Fails(violation.clone()), operands);
            verdict.violation.iter_mut().for_each(|violation| violation.is_early = is_early);
            verdict
        }
    };
    verdict.remarks.extend(interface_warnings(operands, wanted));
    if options.compliance() {
        let findings = pacti_time::Findings { verification: &found, margins: &margins };
        super::compliance::judge(&mut verdict, operands, findings, &reasoner, options);
    }
    Ok(verdict)
}

/// Warnings if the system and `specification` have different ports, or if that has wires which are not exposed.
fn interface_warnings(operands: &TimedSystem, specification: &TimedContract) -> impl Iterator<Item = Remark> {
    let parts = &operands.system.parts;
    let driven: FxHashSet<&Var> = parts.iter().flat_map(TimedContract::outputs).collect();
    let inputs = parts.iter().flat_map(TimedContract::inputs).filter(|wire| !driven.contains(wire));
    let specified = || specification.ports().filter(|port| driven.contains(port));
    let mut seen = FxHashSet::default();
    let ports = inputs.chain(&operands.outputs).chain(specified()).filter(|port| seen.insert(*port)).collect();
    let (specification_name, _) = operands.part(pacti_core::Operand::Specification);
    let sides = [(operands.name.clone(), ports), (specification_name, specification.ports().collect())];

    let exposed: FxHashSet<&Var> = operands.outputs.iter().collect();
    let wires: Vec<Var> = specified().filter(|wire| !exposed.contains(wire)).cloned().collect();
    let unexposed = (!wires.is_empty()).then(|| Remark::Unexposed { system: operands.name.clone(), wires });
    Remark::of_interfaces(sides).into_iter().chain(unexposed)
}
