//! The one shape of argument, and the checking of its steps.

use std::collections::HashMap;

use pacti_core::syntax::Scope;
use pacti_core::{Rational, Var};

use crate::claim::Ports;
use crate::format::{Contract, Step};
use crate::row::Row;

/// A contract that is well formed, under the label by which steps cite it.
pub(crate) struct Party<'a> {
    pub(crate) label: String,
    pub(crate) name: &'a str,
    pub(crate) ports: Ports<'a>,
    assumptions: Vec<Term<'a>>,
    guarantees: Vec<Term<'a>>,
}

/// A constraint, under a label such as `p0.g1`: the second guarantee of the first part.
struct Term<'a> {
    label: String,
    text: &'a str,
    row: Row,
}

impl<'a> Party<'a> {
    /// Refuses an assumption on anything but inputs, and a guarantee on anything but ports.
    pub(crate) fn new(label: String, contract: &'a Contract) -> Result<Self, String> {
        let name = &contract.name;
        let ports = Ports::new(contract)?;
        let vars: Vec<Var> =
            contract.input_vars.iter().chain(&contract.output_vars).map(|port| Var::new(port)).collect();
        let terms = |role: char, texts: &'a [String], vars: &[Var]| {
            let scope = Scope::new(vars);
            let term = |(index, text): (usize, &'a String)| match Row::parse(text, &scope) {
                Ok(row) => Ok(Term { label: format!("{label}.{role}{index}"), text, row }),
                Err(cause) => Err(format!("{label}.{role}{index}, `{text}` of `{name}`, cannot be read: {cause}")),
            };
            texts.iter().enumerate().map(term).collect::<Result<Vec<_>, _>>()
        };
        // With only the inputs in scope, an assumption on an output fails to parse.
        let assumptions = terms('a', &contract.assumptions, &vars[..contract.input_vars.len()])?;
        let guarantees = terms('g', &contract.guarantees, &vars)?;
        Ok(Self { label, name, ports, assumptions, guarantees })
    }
}

/// Goes through the steps of a certificate, in order.
pub(crate) struct Checker<'a> {
    steps: &'a [Step],
    /// How many of them have been checked.
    done: usize,
    /// How many of those rest on premises that contradict each other.
    vacuous: usize,
    /// What a step may use, by label.
    known: HashMap<String, Row>,
}

impl<'a> Checker<'a> {
    pub(crate) fn new(steps: &'a [Step]) -> Self {
        Self { steps, done: 0, vacuous: 0, known: HashMap::new() }
    }

    /// Starts from the assumptions of `outer` and nothing else. The guarantees of a stage become known
    /// only once its assumptions are proved. The guarantees of `outer` are proved last.
    pub(crate) fn argue<'p>(
        &mut self,
        outer: &[&Party],
        stages: impl IntoIterator<Item = &'p [&'p Party<'p>]>,
    ) -> Result<(), String> {
        self.known.clear();
        for party in outer {
            self.learn(&party.assumptions);
        }
        for stage in stages {
            for party in stage {
                self.prove(party, &party.assumptions)?;
            }
            for party in stage {
                self.learn(&party.guarantees);
            }
        }
        outer.iter().try_for_each(|party| self.prove(party, &party.guarantees))
    }

    /// How many steps were vacuous, unless some are left over.
    pub(crate) fn finish(self) -> Result<usize, String> {
        match self.steps.get(self.done) {
            Some(step) => Err(format!("step {} is for {}, but nothing is left to prove", self.done, step.goal)),
            None => Ok(self.vacuous),
        }
    }

    fn learn(&mut self, terms: &[Term]) {
        self.known.extend(terms.iter().map(|term| (term.label.clone(), term.row.clone())));
    }

    /// Checks one step for each inequality in `terms`. The second half of an equation has a `-` before its label.
    fn prove(&mut self, party: &Party, terms: &[Term]) -> Result<(), String> {
        for Term { label, text, row } in terms {
            for (goal, sign) in row.halves().iter().zip(["", "-"]) {
                let label = format!("{sign}{label}");
                let number = self.done;
                let fault = |cause: String| format!("{label}, `{text}` of `{}`, is not proved: {cause}", party.name);
                let step = self.steps.get(number).filter(|step| step.goal == label);
                let step = step.ok_or_else(|| fault(format!("it is due at step {number}, and is left out")))?;
                let sum = self.add_up(step).map_err(|cause| fault(format!("in step {number}, {cause}")))?;
                // Anything follows from premises that contradict each other.
                if !sum.implies(goal) && !sum.is_false() {
                    return Err(fault(format!("the multiples in step {number} do not add up to it")));
                }
                self.vacuous += usize::from(sum.is_false());
                self.known.insert(format!("s{number}"), sum);
                self.done += 1;
            }
        }
        Ok(())
    }

    /// The sum of the multiples that `step` lists, which is true wherever all that is known is.
    fn add_up(&self, step: &Step) -> Result<Row, String> {
        let mut sum = Row::default();
        for (label, multiplier) in &step.sum {
            let premise = self.known.get(label).ok_or_else(|| format!("{label} is used, but is not known by then"))?;
            let multiplier: Rational = multiplier.parse().map_err(|_| format!("`{multiplier}` is not a number"))?;
            sum.add(&multiplier, premise).map_err(|cause| format!("for {label}, {cause}"))?;
        }
        Ok(sum)
    }
}
