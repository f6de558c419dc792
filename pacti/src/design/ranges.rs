//! Ranges and optima of a system, which is never composed for them.
//!
//! The contract of a whole can be exponentially larger than its parts. Its behaviours are those that meet its
//! assumptions and the guarantees of all the parts, so only the assumptions are derived, and the inner wires stay in.

use std::sync::Arc;

use pacti_core::{Behaviour, Budget, Role, Term, Var};
use pacti_system::{Instance, Parameters, Place};
use rustc_hash::FxHashSet;

use super::netlist::{compose, explain_assumptions, wires};
use super::{Item, Netlist};
use crate::backend::{Backend, Contract, Label, Provenance, Source, Typed, simplest_for_design};
use crate::model::{Error, Explanation, Options, Remark, Theory, warning_budget, within_share};
use crate::operations::{Bounds, BoundsOverTime, FlatTerms, Objective, Optimum, time};

/// A system of at most so many parts is composed for the sake of an explanation.
const FEW_PARTS: usize = 8;

impl Netlist {
    /// As [`Contract::bounds`] of the contract that the system stands for. The expressions and `at` may name inner
    /// wires too, as `keep` does in [`compose`](Self::compose). With no expression, the ranges are of the ports.
    ///
    /// ```
    /// use pacti::{Behaviour, Component, Design, Options, Part, Rational, System};
    ///
    /// let amp = Component::new().inputs(["i"]).outputs(["o"]).assume("|i| <= 2").guarantee("o = 2*i");
    /// let chain = System::new().part("first", Part::of("amp").wire("o", "m")).part("second", Part::of("amp").wire("i", "m"));
    /// let mut design = Design::new();
    /// design.define("amp", amp)?.define("chain", chain)?;
    ///
    /// let ranges = design.system("chain")?.bounds(&["m"], &Behaviour::new(), &Options::default())?;
    /// assert_eq!(ranges[0].max.value(), Some(&Rational::from(2)));
    /// # Ok::<(), pacti::Error>(())
    /// ```
    pub fn bounds(&self, expressions: &[&str], at: &Behaviour, options: &Options) -> Result<Vec<Bounds>, Error> {
        self.flat_terms(&options.clone().with_explain(false))?.bounds(expressions, at, options)
    }

    /// As [`Contract::bounds_over_time`]. The expressions may name inner wires. The runs keep the assumptions of the
    /// parts, and those of the specification that the system `refines`, if it names one.
    pub fn bounds_over_time(
        &self,
        expressions: &[&str],
        steps: usize,
        options: &Options,
    ) -> Result<BoundsOverTime, Error> {
        time::bounds(self.timed_with_specification(options)?, &self.parameters(), expressions, steps, options)
    }

    /// As [`Contract::optimize`], likewise. The point has the ports, and the inner wires that `wanted` names.
    pub fn optimize(&self, wanted: &Objective, options: &Options) -> Result<Optimum, Error> {
        self.flat_terms(&options.clone().with_explain(false))?.optimize(wanted, options)
    }

    /// As [`Contract::unit_of`]. The expression may name inner wires.
    pub fn unit_of(&self, expression: &str, options: &Options) -> Result<Option<pacti_core::Unit>, Error> {
        self.flat_terms(&options.clone().with_explain(false))?.unit_of(expression)
    }

    /// As [`Contract::explain_bounds`], down to the terms of the parts.
    pub fn explain_bounds(&self, bounds: &[Bounds], at: &Behaviour, options: &Options) -> Result<Explanation, Error> {
        self.flat_terms(&options.clone().with_explain(true))?.explain_bounds(bounds, at, options)
    }

    /// As [`Contract::explain_optimum`], down to the terms of the parts.
    pub fn explain_optimum(
        &self,
        objective: &Objective,
        optimum: &Optimum,
        options: &Options,
    ) -> Result<Explanation, Error> {
        self.flat_terms(&options.clone().with_explain(true))?.explain_optimum(objective, optimum, options)
    }

    /// As [`Contract::bounds_warnings`], but over the parts, whose composition may not show a division.
    pub fn bounds_warnings(
        &self,
        expressions: &[&str],
        at: &Behaviour,
        options: &Options,
    ) -> Result<Vec<Remark>, Error> {
        self.range_warnings(options, |flat| flat.bounds_warnings(expressions, at, options))
    }

    /// The same for [`Contract::optimum_warnings`].
    pub fn optimum_warnings(&self, objective: &Objective, options: &Options) -> Result<Vec<Remark>, Error> {
        self.range_warnings(options, |flat| flat.optimum_warnings(objective, options))
    }

    fn range_warnings(
        &self,
        options: &Options,
        search: impl FnOnce(FlatTerms) -> Result<Vec<Remark>, Error>,
    ) -> Result<Vec<Remark>, Error> {
        match self.flat_terms(&options.clone().with_explain(false)).and_then(search) {
            Err(Error::Undecided(reason)) => {
                Ok(vec![Remark::UncheckedDivisor { text: self.name().to_owned(), reason }])
            }
            found => found,
        }
    }

    /// The terms of the parts, and exactly what their composition assumes.
    fn flat_terms(&self, options: &Options) -> Result<FlatTerms, Error> {
        self.flat_terms_for(Precision::Exact, options)
    }

    fn flat_terms_for(&self, precision: Precision, options: &Options) -> Result<FlatTerms, Error> {
        if self.is_over_time() {
            return Err(Error::of_one_step(Some(self.name())));
        }
        simplest_for_design!(self.theory_of_parts(options), options, T => {
            let netlist = T::library(&self.design.definitions, options.budget()).netlist(self.name())?;
            flat_terms(&netlist, self.parameters(), precision, options)
        })
    }
}

impl Item {
    /// As [`Contract::is_over_time`] or [`Netlist::is_over_time`].
    pub fn is_over_time(&self) -> bool {
        match self {
            Self::Contract(contract) => contract.is_over_time(),
            Self::System(system) => system.is_over_time(),
        }
    }

    /// As [`Contract::bounds_over_time`] or [`Netlist::bounds_over_time`].
    pub fn bounds_over_time(
        &self,
        expressions: &[&str],
        steps: usize,
        options: &Options,
    ) -> Result<BoundsOverTime, Error> {
        match self {
            Self::Contract(contract) => contract.bounds_over_time(expressions, steps, options),
            Self::System(system) => system.bounds_over_time(expressions, steps, options),
        }
    }

    /// What ranges and optima are asked of. For Pacti's own fronts.
    #[doc(hidden)]
    pub fn flat_terms(&self, options: &Options) -> Result<FlatTerms, Error> {
        match self {
            Self::Contract(contract) => Ok(contract.into()),
            Self::System(system) => system.flat_terms(options),
        }
    }

    /// What a picture is drawn from. Unlike a range, it can say that it is not exact. For Pacti's own fronts.
    #[doc(hidden)]
    pub fn flat_terms_to_draw(&self, options: &Options) -> Result<FlatTerms, Error> {
        match self {
            Self::Contract(contract) => Ok(contract.into()),
            Self::System(system) => system.flat_terms_for(Precision::Sound, &options.clone().with_explain(false)),
        }
    }
}

/// How close to what a system needs its assumptions must be.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Precision {
    Exact,
    /// They may ask more, where no theory that may be used is exact.
    Sound,
}

fn flat_terms<T: Backend>(
    netlist: &pacti_system::Netlist<T>,
    parameters: Parameters,
    precision: Precision,
    options: &Options,
) -> Result<FlatTerms, Error> {
    let assumed = netlist.assumptions(options.budget()).map_err(|failure| netlist.locate(failure, None))?;
    let exactness = netlist.require_exact(&assumed).map_err(Error::from);
    let is_exact = exactness.is_ok();
    if let Err(error) = exactness {
        let has_cure = options.theory().is_none() && T::THEORY == Theory::Poly && error.needs().is_some();
        if precision == Precision::Exact || has_cure {
            return Err(error);
        }
    }

    let inputs = assumed.contract().inputs().to_vec();
    let is_input: FxHashSet<&Var> = inputs.iter().collect();
    let is_on_inputs = |term: &T::Term| term.vars().all(|var| is_input.contains(var));
    let parts = netlist.parts().iter().map(|part| with_assumptions(part, is_on_inputs)).collect::<Result<_, _>>()?;
    let whole_parts = netlist.parts().iter().map(|part| with_assumptions(part, |_| true)).collect::<Result<_, _>>()?;

    // What a part assumes of the inputs stays with that part, so that it is cited where it was written.
    let written: FxHashSet<&T::Term> = netlist.contracts().iter().flat_map(|part| part.assumptions()).collect();
    let derived: Vec<T::Term> =
        assumed.contract().assumptions().iter().filter(|term| !written.contains(term)).cloned().collect();
    let explanation =
        if options.explain() && !derived.is_empty() { explain_assumptions(netlist, assumed, options)? } else { None };
    let provenance = Outside {
        explanation: explanation.map(Arc::new),
        is_tightest: netlist.parts().iter().all(Instance::is_tightest),
    };

    let mut seen: FxHashSet<&Var> = inputs.iter().collect();
    let outputs = netlist.outputs().iter().filter(|wire| seen.insert(wire)).cloned().collect();
    let inner = wires(netlist).filter(|wire| seen.insert(wire)).cloned().collect();
    let contract = pacti_core::Contract::<T>::new(inputs, outputs, derived, Vec::new()).map_err(invalid)?;
    let outside = Typed { contract, label: Label::new(Some(netlist.name().into()), provenance) }.erase();
    let composition = explained_composition(netlist, options);
    Ok(FlatTerms { outside, parts, whole_parts, inner, composition, parameters, is_exact })
}

/// The composition with its explanation, if that is asked for, and is short, exact and quickly found.
fn explained_composition<T: Backend>(netlist: &pacti_system::Netlist<T>, options: &Options) -> Option<Contract> {
    if !options.explain() || netlist.parts().len() > FEW_PARTS {
        return None;
    }
    let explaining = |share: &Budget| Options::default().with_budget(share.clone()).with_explain(true);
    let composed = |share: &Budget| compose(netlist, &[], &explaining(share));
    let whole = within_share(&warning_budget(options.budget()), netlist.contracts(), composed).ok()?;
    let is_inexact = |remark: &Remark| matches!(remark, Remark::NotTightest | Remark::Choice(_));
    (!whole.remarks.iter().any(is_inexact)).then(|| whole.contract.named(netlist.name()))
}

/// `part` under its path, with only the assumptions that are `wanted`.
fn with_assumptions<T: Backend>(part: &Instance<T>, wanted: impl Fn(&T::Term) -> bool) -> Result<Contract, Error> {
    let whole = part.contract();
    let positions: Vec<usize> = (0..whole.assumptions().len()).filter(|&at| wanted(&whole.assumptions()[at])).collect();
    let contract = if positions.len() == whole.assumptions().len() {
        whole.clone()
    } else {
        let assumptions = positions.iter().map(|&at| whole.assumptions()[at].clone()).collect();
        let guarantees = whole.guarantees().to_vec();
        pacti_core::Contract::new(whole.inputs().to_vec(), whole.outputs().to_vec(), assumptions, guarantees)
            .map_err(invalid)?
    };
    let label = Label::new(Some(part.path().into()), Trimmed { part: part.clone(), positions });
    Ok(Typed { contract, label }.erase())
}

fn invalid(error: pacti_core::InterfaceError) -> Error {
    Error::invalid(error.to_string())
}

/// A part that may lack some of its assumptions.
struct Trimmed<T: Backend> {
    part: Instance<T>,
    /// Where each assumption that is left stands among all of them.
    positions: Vec<usize>,
}

impl<T: Backend> Provenance for Trimmed<T> {
    fn source(&self, role: Role, index: usize) -> Option<Source> {
        let index = if role == Role::Assumption { *self.positions.get(index)? } else { index };
        Provenance::source(&self.part, role, index)
    }

    fn place(&self) -> Option<Place> {
        Provenance::place(&self.part)
    }
}

/// The assumptions that were derived for a system. Nobody wrote them.
struct Outside {
    explanation: Option<Arc<Explanation>>,
    is_tightest: bool,
}

impl Provenance for Outside {
    fn source(&self, _: Role, _: usize) -> Option<Source> {
        None
    }

    fn explanation(&self) -> Option<Arc<Explanation>> {
        self.explanation.clone()
    }

    fn is_tightest(&self) -> bool {
        self.is_tightest
    }
}
