//! Writing the proof of a polyhedral answer. These types are the format; the checker has its own.

use std::any::Any;
use std::collections::BTreeMap;
use std::fmt::Write;

use pacti_core::{Behaviour, Budget, Rational, Role, Term, Undecided, Var};
use pacti_poly::{Linear, Poly, Relation};
use serde::Serialize;

use super::prover::{Address, Ground, Party, Step};
use super::{Roster, unproved};
use crate::backend::Backend;
use crate::model::Error;

/// What every certificate says that it is.
pub(crate) const FORMAT: &str = "pacti-certificate";
/// How many digits the multipliers of one certificate may have in all.
const MOST_DIGITS: usize = 200_000_000;

/// The proof that a polyhedral answer is sound: the operands, the answer, and for each term that must
/// hold the multiples of other terms that add up to it. [`recheck`](crate::recheck) validates its
/// [JSON](crate::ToJson) with arithmetic alone.
///
/// ```
/// use pacti::{Contract, Options, ToJson};
///
/// let source = Contract::parse(&["i"], &["o"], &["i <= 2"], &["o <= i"])?;
/// let load = Contract::parse(&["o"], &["p"], &["o <= 1"], &["3*p <= o"])?;
/// let whole = pacti::compose(&[source, load], &[], &Options::default().with_certificate(true))?;
///
/// let json = whole.certificate.unwrap().to_json();
/// assert_eq!(pacti::recheck(&json).next().unwrap()?.steps(), 3);
/// assert!(pacti::recheck(&json.replace("3*p <= i", "4*p <= i")).next().unwrap().is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Certificate(Box<Document>);

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Document {
    pub(crate) format: &'static str,
    pub(crate) version: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) name: Option<String>,
    pub(crate) claim: Kind,
    #[serde(flatten)]
    pub(crate) legend: Legend,
    pub(crate) parts: Vec<ContractText>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) specification: Option<ContractText>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) result: Option<ContractText>,
    #[serde(flatten)]
    pub(crate) argument: Argument,
}

/// What the plain numbers of each wire stand for. The proof does not need it, but the reader of the claim does.
#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct Legend {
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    units: BTreeMap<String, String>,
    /// In the order of the numbers that stand for them.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    modes: BTreeMap<String, Vec<String>>,
}

impl Legend {
    pub(crate) fn of<'a>(ports: impl Iterator<Item = &'a Var>) -> Self {
        let mut legend = Self::default();
        for port in ports {
            if let Some(unit) = port.unit() {
                legend.units.insert(port.to_string(), unit.to_string());
            }
            if let Some(modes) = port.modes() {
                let name_at = |position| modes.name_at(&Rational::from(position as i64)).to_owned();
                legend.modes.insert(port.to_string(), (0..modes.len()).map(name_at).collect());
            }
        }
        legend
    }
}

#[derive(Debug, Clone, Serialize)]
#[serde(untagged)]
pub(crate) enum Argument {
    /// Version 1.
    Static(MomentText),
    /// Version 2.
    OverTime {
        invariant: Vec<String>,
        from_step: usize,
        induction_steps: usize,
        base: Vec<MomentText>,
        induction: MomentText,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Kind {
    Composition,
    Quotient,
    Merge,
    RoundedMerge,
    Refinement,
    Verification,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct ContractText {
    pub(crate) name: String,
    pub(crate) input_vars: Vec<String>,
    pub(crate) output_vars: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) delayed: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) define: Vec<(String, String)>,
    pub(crate) assumptions: Vec<String>,
    pub(crate) guarantees: Vec<String>,
}

/// The argument for a static claim, or for one step in time.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct MomentText {
    pub(crate) order: Vec<String>,
    pub(crate) steps: Vec<StepText>,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct StepText {
    pub(crate) goal: String,
    pub(crate) sum: Vec<(String, String)>,
}

/// How many digits the multipliers of a certificate have so far.
#[derive(Default)]
pub(crate) struct Digits(usize);

impl Digits {
    pub(crate) fn add(&mut self, step: &StepText) -> Result<(), Undecided> {
        self.0 += step.sum.iter().map(|(_, multiplier)| multiplier.len()).sum::<usize>();
        if self.0 > MOST_DIGITS {
            let message = format!("the certificate's multipliers would have more than {MOST_DIGITS} digits");
            return Err(Undecided::Unknown(message));
        }
        Ok(())
    }
}

impl Document {
    pub(crate) fn finish(self) -> Certificate {
        Certificate(Box::new(self))
    }
}

impl Certificate {
    /// This with a name, by which it is known among the others in a file.
    #[must_use]
    pub fn named(mut self, name: &str) -> Self {
        self.0.name = Some(name.to_owned());
        self
    }

    /// What its JSON holds.
    pub(crate) fn document(&self) -> &impl Serialize {
        &self.0
    }

    pub(super) fn new<T: Backend>(
        claim: Kind,
        roster: &Roster<T>,
        order: &[Party],
        steps: &[Step<T::Term>],
        budget: &Budget,
    ) -> Result<Self, Error> {
        let contract = |party| ContractText::of(roster, party);
        let mut written = Vec::new();
        let mut digits = Digits::default();
        for step in steps {
            let sum: Vec<(String, String)> = sum(step, budget)?
                .map(|(ground, multiplier)| match ground {
                    Ground::Term(address) => (reference(address), multiplier.to_string()),
                    Ground::Lemma(earlier) => (format!("s{earlier}"), multiplier.to_string()),
                })
                .collect();
            // Only an equation has a second piece, which is its other direction.
            let sign = if step.piece > 0 { "-" } else { "" };
            let text = StepText { goal: format!("{sign}{}", reference(step.goal)), sum };
            digits.add(&text)?;
            written.push(text);
        }
        let parties = roster.parts().chain([Party::Specification, Party::Result]);
        let contracts = parties.filter_map(|party| roster.contract(party));
        Ok(Self(Box::new(Document {
            format: FORMAT,
            version: 1,
            name: None,
            claim,
            legend: Legend::of(contracts.flat_map(|contract| contract.inputs().iter().chain(contract.outputs()))),
            parts: roster.parts().filter_map(contract).collect(),
            specification: contract(Party::Specification),
            result: contract(Party::Result),
            argument: Argument::Static(MomentText {
                order: order.iter().copied().map(label).collect(),
                steps: written,
            }),
        })))
    }
}

impl ContractText {
    fn of<T: Backend>(roster: &Roster<T>, party: Party) -> Option<Self> {
        let contract = roster.contract(party)?;
        let attribution = roster.question.attribution;
        let name = match party.operand() {
            Some(operand) if attribution.is_delayed_half(operand) => {
                format!("{} (delayed outputs)", attribution.part(operand).0)
            }
            Some(operand) => attribution.part(operand).0,
            None => "result".to_owned(),
        };
        let names = |vars: &[Var]| vars.iter().map(Var::to_string).collect();
        let texts = |role| contract.terms(role).iter().filter_map(linear).map(|term| text(&term)).collect();
        Some(Self {
            name,
            input_vars: names(contract.inputs()),
            output_vars: names(contract.outputs()),
            delayed: Vec::new(),
            define: Vec::new(),
            assumptions: texts(Role::Assumption),
            guarantees: texts(Role::Guarantee),
        })
    }
}

/// The premises of `step` that prove it, each with its multiplier.
fn sum<T: Term>(step: &Step<T>, budget: &Budget) -> Result<impl Iterator<Item = (Ground, Rational)>, Undecided> {
    let goal = linear(&step.term).ok_or_else(|| unproved(&step.term))?;
    // A premise that is false on its own proves any goal, and the others are not needed.
    let is_false = |term: &T| term.holds(&Behaviour::new()) == Some(false);
    let (grounds, premises): (Vec<Ground>, Vec<Linear>) = match step.premises.iter().position(is_false) {
        Some(at) => (vec![step.grounds[at]], vec![Linear::truth(false)]),
        None => (step.grounds.clone(), step.premises.iter().filter_map(linear).collect()),
    };
    let multipliers = Poly::multipliers(&premises, &goal, budget)?.ok_or_else(|| unproved(format_args!("`{goal}`")))?;
    Ok(grounds.into_iter().zip(multipliers).filter(|(_, multiplier)| !multiplier.is_zero()))
}

/// `term` as the checker will read it, if it is polyhedral.
pub(super) fn linear(term: &impl Term) -> Option<Linear> {
    let term: &Linear = (term as &dyn Any).downcast_ref()?;
    Some(term.holds(&Behaviour::new()).map_or_else(|| term.clone(), Linear::truth))
}

/// `term` with no minus sign, and so that the left side less the right is exactly its expression.
fn text(term: &Linear) -> String {
    if let Some(holds) = term.holds(&Behaviour::new()) {
        return holds.to_string();
    }
    let expression = term.expression();
    let addends = expression.coefficients().map(|(var, value)| (Some(var), value));
    let mut sides = [String::new(), String::new()];
    for (var, value) in addends.chain([(None, expression.constant())]).filter(|(_, value)| !value.is_zero()) {
        // What is subtracted on the left is added on the right.
        let side = &mut sides[usize::from(value.is_negative())];
        let size = value.abs();
        side.push_str(if side.is_empty() { "" } else { " + " });
        // Writing to a string cannot fail.
        let _ = match var {
            None => write!(side, "{size}"),
            Some(var) if size == Rational::ONE => write!(side, "{var}"),
            Some(var) if size.decimal_places().is_some() => write!(side, "{size}*{var}"),
            Some(var) => write!(side, "({size})*{var}"),
        };
    }
    let [left, right] = sides.map(|side| if side.is_empty() { "0".to_owned() } else { side });
    let relation = match term.relation() {
        Relation::Equal => "=",
        Relation::AtMost => "<=",
        Relation::Less => "<",
    };
    format!("{left} {relation} {right}")
}

fn label(party: Party) -> String {
    match party {
        Party::Part(position) => format!("p{position}"),
        Party::Specification => "spec".to_owned(),
        Party::Result | Party::Unrounded => "result".to_owned(),
    }
}

fn reference(Address { party, role, index }: Address) -> String {
    format!("{}.{}{index}", label(party), if role == Role::Assumption { 'a' } else { 'g' })
}
