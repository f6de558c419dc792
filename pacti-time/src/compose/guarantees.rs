//! What the parts guarantee of the ports.
//!
//! A hidden wire whose value is fixed becomes a definition, which loses nothing. Each other one is projected away over
//! a window of steps: once for each of the first steps, and once for all later ones.

use pacti_core::syntax::{Expr, Node, Temporal};
use pacti_core::time::{Definition, TimedContract};
use pacti_core::{Role, Term, Theory, Undecided, Var};
use rustc_hash::FxHashSet;

use super::Composer;
use super::body::Body;
use super::steps::{Stepwise, contradiction, written};
use super::stream::Row;
use crate::window::{Clock, Memories, equation, lower, raise, settled, unstamp};

impl Composer<'_> {
    /// The guarantees of the whole, and whether they are exactly what the parts allow. What is found on the way
    /// about wires that are then hidden too is added to `lemmas`.
    pub(super) fn guarantees<T: Theory>(&self, lemmas: &mut Vec<Expr>) -> Result<(Body, bool), Undecided> {
        let body = self.with_hidden_functions().substituted(&self.outputs, self.budget)?;
        let defined: FxHashSet<&Var> = body.definitions.iter().map(|definition| &definition.var).collect();
        let mentioned: FxHashSet<&Var> = body.vars().collect();
        let is_open = |wire: &&Var| !self.ports.contains(wire) && !defined.contains(wire) && mentioned.contains(wire);
        let open: Vec<Var> = self.parts.iter().flat_map(TimedContract::outputs).filter(is_open).cloned().collect();
        if open.is_empty() {
            return Ok((body, true));
        }

        let (mut body, hidden) = self.exposed(body, open);
        let mut is_exact = true;
        for var in &hidden {
            let (about, mut others): (Vec<_>, Vec<_>) =
                body.conjuncts.into_iter().partition(|conjunct| lags(conjunct, var).is_some());
            let projection = Projection::new(var, about, self.window);
            let is_initial = |conjunct: &&Expr| {
                let is_of_ports = || conjunct.vars().iter().all(|var| self.ports.contains(var));
                matches!(conjunct.node, Node::Time(Temporal::At(_), _))
                    && is_of_ports()
                    && Row::all_of(conjunct).is_some()
            };
            let initial: Vec<Expr> = others.iter().filter(is_initial).cloned().collect();
            let found = projection.conjuncts::<T>(self, &initial, &mut is_exact)?;
            let is_lemma = |one: &&Expr| one.vars().iter().any(|var| !self.ports.contains(var));
            lemmas.extend(found.iter().filter(is_lemma).cloned());
            others.extend(found);
            body.conjuncts = others;
        }
        Ok((Body::reading(body.conjuncts, body.definitions.iter()), is_exact))
    }

    /// The guarantees of the parts, in which each hidden wire whose value is fixed is a definition.
    fn with_hidden_functions(&self) -> Body {
        let mut replaced: FxHashSet<(usize, usize)> = FxHashSet::default();
        let mut conjuncts = Vec::new();
        let mut definitions: Vec<&Definition> = Vec::new();
        for function in &self.functions {
            let definition = &function.definition;
            if !self.ports.contains(&definition.var) {
                definitions.push(definition);
                replaced.extend(&function.guarantees);
            } else if function.guarantees.len() > 1 && self.is_linear_in_hidden(definition) {
                // As one equation for all steps, an output's first value and its later ones can lose a hidden state.
                conjuncts.push(equation(definition));
                replaced.extend(&function.guarantees);
            }
        }
        for (position, part) in self.parts.iter().enumerate() {
            let guarantees = part.conjuncts(Role::Guarantee).iter().enumerate();
            let kept = guarantees.filter(|(index, _)| !replaced.contains(&(position, *index)));
            conjuncts.extend(kept.map(|(_, guarantee)| guarantee.tree.clone()));
        }
        Body::reading(conjuncts, definitions.into_iter())
    }

    fn is_linear_in_hidden(&self, definition: &Definition) -> bool {
        Row::all_of(&equation(definition)).is_some()
            && definition.tree.vars().iter().any(|var| !self.ports.contains(var))
    }

    /// `body` ready for windows, and all that must be projected out of it: the `open` wires, and the definitions that
    /// read them. Those have become conjuncts.
    fn exposed(&self, body: Body, open: Vec<Var>) -> (Body, Vec<Var>) {
        let mut hidden: FxHashSet<Var> = open.iter().cloned().collect();
        let reads = |tree: &Expr, hidden: &FxHashSet<Var>| tree.vars().iter().any(|var| hidden.contains(var));
        let spread = |definitions: &[Definition], hidden: &mut FxHashSet<Var>| {
            while let Some(next) = definitions.iter().find(|one| !hidden.contains(&one.var) && reads(&one.tree, hidden))
            {
                hidden.insert(next.var.clone());
            }
        };
        spread(&body.definitions, &mut hidden);
        let (affected, mut conjuncts): (Vec<_>, Vec<_>) =
            body.conjuncts.into_iter().partition(|one| reads(one, &hidden));

        let constraints = [Vec::new(), affected.into_iter().map(Into::into).collect()];
        let wires = self.ports.iter().chain(&open).cloned().collect();
        let contract = TimedContract::new([wires, Vec::new()], Vec::new(), body.definitions, constraints);
        let bounded = Memories::new(std::slice::from_ref(&contract)).bounded(&contract);
        spread(bounded.definitions(), &mut hidden);

        let (lost, definitions): (Vec<_>, Vec<_>) =
            bounded.definitions().iter().cloned().partition(|definition| hidden.contains(&definition.var));
        conjuncts.extend(bounded.conjuncts(Role::Guarantee).iter().map(|conjunct| conjunct.tree.clone()));
        conjuncts.extend(lost.iter().map(equation));
        (Body { definitions, conjuncts }, lost.into_iter().map(|definition| definition.var).chain(open).collect())
    }
}

/// The least and the greatest number of steps by which `tree` looks back to `var`, if it reads that.
fn lags(tree: &Expr, var: &Var) -> Option<(u32, u32)> {
    if matches!(&tree.node, Node::Var(own) if own == var) {
        return Some((0, 0));
    }
    let each = tree.operands().enumerate().filter_map(|(position, operand)| {
        let (least, most) = lags(operand, var)?;
        Some(match tree.node {
            Node::Time(Temporal::Delay(steps), _) if position == 0 => (least + steps, most + steps),
            Node::Time(Temporal::Once(Some(steps)) | Temporal::Held(steps) | Temporal::Responds(steps), _) => {
                (least, most + steps)
            }
            Node::Time(Temporal::Rose | Temporal::Fell, _) => (least, most + 1),
            _ => (least, most),
        })
    });
    each.reduce(|one, other| (one.0.min(other.0), one.1.max(other.1)))
}

/// How many earlier values of `var` it takes to cancel it between any two `conjuncts`, which look back to it by at
/// most `longest` steps. Every pair counts, as the form of a conjunct does not show whether it is only a loose bound.
fn cancelling_depth(var: &Var, conjuncts: &[Expr], longest: u32) -> u32 {
    struct Reading<'a> {
        vars: FxHashSet<&'a Var>,
        /// How many steps ago the latest value is that it reads.
        lag: u32,
        /// How many steps before that the earliest one is.
        order: u32,
    }
    let lasting = conjuncts.iter().filter(|conjunct| !matches!(conjunct.node, Node::Time(Temporal::At(_), _)));
    let readings: Vec<Reading> = lasting
        .filter_map(|conjunct| {
            let (least, most) = lags(conjunct, var)?;
            Some(Reading { vars: conjunct.vars().into_iter().collect(), lag: least, order: most - least })
        })
        .collect();
    let lowest_order = readings.iter().filter(|one| one.vars.len() > 1).map(|one| one.order).min();
    let mut depth = longest + lowest_order.unwrap_or(0);
    for (position, one) in readings.iter().enumerate() {
        // Two difference equations in the same variables are mostly the sides of one band, which cancel as they stand.
        let is_partner = |other: &&Reading| one.order == 0 || other.order == 0 || one.vars != other.vars;
        for other in readings[..position].iter().filter(is_partner) {
            // The two must meet at the later lag, and from there it takes the orders of both.
            depth = depth.max(one.lag.max(other.lag) + one.order + other.order);
        }
    }
    depth
}

/// The hiding of one variable.
struct Projection<'a> {
    var: &'a Var,
    /// The conjuncts that read it, each with how many steps earlier it is written out too.
    conjuncts: Vec<(Expr, u32)>,
    /// How many of its earlier values the window holds.
    depth: u32,
    /// Whether the window holds all that is said of each value: so if no conjunct ties two of them together.
    is_whole: bool,
}

impl<'a> Projection<'a> {
    fn new(var: &'a Var, conjuncts: Vec<Expr>, window: Option<u32>) -> Self {
        let lags: Vec<(u32, u32)> = conjuncts.iter().filter_map(|conjunct| lags(conjunct, var)).collect();
        let longest = lags.iter().map(|(_, most)| *most).max().unwrap_or(0);
        let depth = window.unwrap_or_else(|| cancelling_depth(var, &conjuncts, longest));
        let is_whole = depth >= longest && lags.iter().all(|(least, most)| least == most);
        let copies = lags.iter().map(|(_, most)| depth.saturating_sub(*most));
        Self { var, conjuncts: conjuncts.into_iter().zip(copies).collect(), depth, is_whole }
    }

    /// What its conjuncts say of the other variables, beside those `known`. Clears `is_exact` if that may not be all.
    fn conjuncts<T: Theory>(
        &self,
        composer: &Composer,
        known: &[Expr],
        is_exact: &mut bool,
    ) -> Result<Vec<Expr>, Undecided> {
        let budget = composer.budget;
        *is_exact &= self.is_whole;
        let is_hidden = |stamped: &Var| unstamp(stamped).is_some_and(|(name, _)| name == self.var.name());
        let mut shadow = |clock: Clock, now: i64| {
            budget.check()?;
            let mut terms = Vec::new();
            for (conjunct, copies) in &self.conjuncts {
                terms.extend(written::<T>(std::slice::from_ref(conjunct), clock, now - i64::from(*copies)..=now)?);
            }
            let Some(relaxed) = T::relax(&terms, &[], &is_hidden, budget)? else { return contradiction::<T>() };
            *is_exact &= relaxed.exact;
            Ok(relaxed.terms)
        };
        let first_steps = self.conjuncts.iter().map(|(conjunct, copies)| settled(conjunct) + copies).max().unwrap_or(0);
        let first = (0..first_steps).map(|step| shadow(Clock::FromStart, step.into())).collect::<Result<_, _>>()?;
        let later = shadow(Clock::Late, 0)?;

        // Much of a window only repeats what was said a step before.
        let is_present = |term: &&T::Term| term.vars().any(|var| unstamp(var).is_some_and(|(_, step)| step == 0));
        let present: Vec<T::Term> = later.iter().filter(is_present).cloned().collect();
        let mut repeats = Vec::new();
        for formula in raise::<T>(&present, &[], 0)? {
            for step in 1..=i64::from(self.depth) {
                repeats.push(Clock::Late.formula(&formula, -step)?);
            }
        }
        let fresh = T::reduce(&later, &lower::<T>(&repeats)?, budget)?.unwrap_or(later);
        Stepwise::<T> { first, later: fresh, depth: self.depth, may_be_stricter: false }.conjuncts(
            known,
            &composer.outputs,
            budget,
        )
    }
}
