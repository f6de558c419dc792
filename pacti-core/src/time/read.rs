//! From text to a [`TimedContract`].

use rustc_hash::FxHashSet;

use super::MAX_STATE;
use super::contract::{Constraint, Definition, Tag, TimedContract, present_vars, reading};
use super::definitions::{self, DefinitionText};
use crate::syntax::{Expr, Node, Reading, Scope, SyntaxError, SyntaxErrorKind, Temporal, parse_any, parse_each};
use crate::{Role, Var};

/// A contract over time as it was written. Its names have been checked, and its expressions have not.
#[derive(Default)]
pub struct ContractText<'a> {
    /// The inputs and the outputs.
    pub ports: [Vec<Var>; 2],
    /// The outputs that do not react within a step.
    pub delayed: Vec<Var>,
    /// The definitions, in any order.
    pub definitions: Vec<DefinitionText<'a>>,
    /// The assumptions and the guarantees, each with its origin.
    pub constraints: [Vec<(&'a str, Option<Tag>)>; 2],
}

/// One expression of a [`ContractText`], by its position.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Spot {
    /// A definition.
    Definition(usize),
    /// An assumption or a guarantee.
    Constraint(Role, usize),
}

/// An error in one expression.
#[derive(Debug, Clone)]
pub struct Fault {
    /// Which.
    pub spot: Spot,
    /// The error.
    pub error: SyntaxError,
}

/// Parses a number or a condition that may look at earlier steps.
pub fn parse_over_time(text: &str, scope: &Scope) -> Result<Expr, SyntaxError> {
    let mut scope = scope.clone();
    scope.reading = Reading::OverTime;
    parse_any(text, &scope)
}

/// The unit in which the tree that [`parse_over_time`] gives for the number `text` has its value, if it has one.
pub fn unit_over_time(text: &str, scope: &Scope) -> Option<crate::Unit> {
    let mut scope = scope.clone();
    scope.reading = Reading::OverTime;
    crate::syntax::parse_measured(text, &scope).ok()?.1
}

impl ContractText<'_> {
    /// The expression at `spot`.
    pub fn text(&self, spot: Spot) -> &str {
        match spot {
            Spot::Definition(position) => self.definitions[position].text,
            Spot::Constraint(role, position) => self.constraints[role as usize][position].0,
        }
    }

    /// The contract, with the values of the `parameters` put in; or else at least one fault, and all that were found.
    pub fn parse(&self, parameters: &Scope) -> Result<TimedContract, Vec<Fault>> {
        self.parse_tagging(parameters, |role, position, _| self.constraints[role as usize][position].1.clone())
    }

    /// As [`parse`](Self::parse), with the tag that `tag` gives for a role and a position. A constraint that ends in
    /// `for` is one for each turn, and `tag` is then told the values of its indices.
    pub fn parse_tagging(
        &self,
        parameters: &Scope,
        tag: impl Fn(Role, usize, Option<&str>) -> Option<Tag>,
    ) -> Result<TimedContract, Vec<Fault>> {
        let mut scope = parameters.clone();
        scope.reading = Reading::OverTime;
        self.ports.iter().flatten().for_each(|port| scope.declare(port));
        let defined = definitions::sorted_vars(&self.definitions, &scope)?;
        defined.iter().for_each(|var| scope.declare(var));

        let mut faults = Vec::new();
        let definitions = definitions::parse(&self.definitions, &defined, &scope).unwrap_or_else(|found| {
            faults = found;
            Vec::new()
        });
        let outputs: FxHashSet<&Var> = self.ports[1].iter().collect();
        let reading_outputs = reading(&definitions, |port| outputs.contains(port));
        let mut constraints: [Vec<Constraint>; 2] = Default::default();
        let mut states = Vec::new();
        for role in [Role::Assumption, Role::Guarantee] {
            for (position, (text, _)) in self.constraints[role as usize].iter().enumerate() {
                let spot = Spot::Constraint(role, position);
                let mut add = |(tree, indices): (Expr, String)| {
                    let indices = Some(indices.as_str()).filter(|indices| !indices.is_empty());
                    let tree = match role {
                        Role::Assumption => about_inputs(tree, &outputs, &reading_outputs, indices)?,
                        Role::Guarantee => tree,
                    };
                    states.push((spot, state(&tree)));
                    constraints[role as usize].push(Constraint { tree, tag: tag(role, position, indices) });
                    Ok(())
                };
                if let Err(error) = parse_each(text, &scope).and_then(|turns| turns.into_iter().try_for_each(&mut add))
                {
                    faults.push(Fault { spot, error });
                }
            }
        }
        if faults.is_empty() {
            faults.extend(self.too_much_state(&definitions, &states));
        }
        match faults.is_empty() {
            true => Ok(TimedContract::new(self.ports.clone(), self.delayed.clone(), definitions, constraints)),
            false => Err(faults),
        }
    }

    /// A fault at the expression with which the state passes its limit, if it does. `constraints` has the state of each.
    fn too_much_state(&self, definitions: &[Definition], constraints: &[(Spot, usize)]) -> Option<Fault> {
        let mut total = 0;
        let mut passes = |state: usize| {
            total += state;
            total > MAX_STATE
        };
        let in_definition = definitions.iter().find(|it| passes(state(&it.tree))).and_then(|definition| {
            self.definitions.iter().position(|written| written.name == definition.var.name()).map(Spot::Definition)
        });
        let spot =
            in_definition.or_else(|| constraints.iter().find(|(_, state)| passes(*state)).map(|(spot, _)| *spot))?;
        let message = format!("a contract may have to remember at most {MAX_STATE} past values");
        Some(Fault { spot, error: SyntaxError::new(SyntaxErrorKind::Limit, 0..self.text(spot).len(), message) })
    }
}

impl TimedContract {
    /// The scope in which its constraints were read, given that of its `parameters`.
    pub fn scope<'a>(&'a self, mut parameters: Scope<'a>) -> Scope<'a> {
        parameters.reading = Reading::OverTime;
        let defined = self.definitions().iter().map(|definition| &definition.var);
        self.ports().chain(defined).for_each(|var| parameters.declare(var));
        parameters
    }

    /// How many past values it has to remember, at most.
    pub fn state(&self) -> usize {
        self.trees().map(state).sum()
    }
}

fn state(tree: &Expr) -> usize {
    let own = match tree.node {
        Node::Time(Temporal::Delay(steps) | Temporal::Responds(steps), _) => steps as usize,
        // A count of steps is enough for the others.
        Node::Time(..) => 1,
        _ => 0,
    };
    own + tree.operands().map(state).sum::<usize>()
}

/// `assumption`, unless it reads the present value of one of `outputs` or of a definition that does.
fn about_inputs(
    assumption: Expr,
    outputs: &FxHashSet<&Var>,
    through: &FxHashSet<&Var>,
    indices: Option<&str>,
) -> Result<Expr, SyntaxError> {
    let mut culprit = None;
    present_vars(&assumption, &mut |var| {
        if culprit.is_none() && (outputs.contains(var) || through.contains(var)) {
            culprit = Some(var.clone());
        }
    });
    let Some(var) = culprit else { return Ok(assumption) };
    let what = match outputs.contains(&var) {
        true => format!("the output `{var}`"),
        false => format!("`{var}`, which reads an output"),
    };
    let at = indices.map(|indices| format!(" (at {indices})")).unwrap_or_default();
    let message =
        format!("an assumption mentions {what}; it may read only earlier values of outputs, as in `prev({var})`{at}");
    Err(SyntaxError::invalid(assumption.span, message))
}
