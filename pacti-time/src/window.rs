//! A contract over time, written out over some steps as static trees that any theory lowers; and the way back.
//!
//! Every variable there is [stamped](stamp) with a step: `t3.level` is `level` at step 3. A [`Clock`] says whether the
//! steps count from the start of the run, or from some late step.
//!
//! To write contracts out, make them [`apart`](crate::System::apart), then [`bounded`](Memories::bounded), and give the
//! trees of [`Clock::definitions`] and [`Clock::conjuncts`] to [`lower`]. To come back, use [`raise`], and then
//! [`at`] for what holds at one step or [`from_step`] for what holds from one on.

mod back;
mod layout;
mod memories;
#[cfg(test)]
mod tests;

use pacti_core::syntax::{Comparison, Expr, Node, Temporal};
use pacti_core::time::{Definition, TimedContract};
use pacti_core::{Rational, Role, Sort, Theory, Undecided, Var};

pub use back::{at, from_step, joined, over_time, raise};
pub use layout::{Sum, laid_out};
pub use memories::Memories;

/// The value of `var` at `step`, as a variable whose name the parser reads: `t3.x`, or `t_3.x` for step −3.
pub fn stamp(var: &Var, step: i64) -> Var {
    let sign = if step < 0 { "_" } else { "" };
    var.renamed(&format!("t{sign}{}.{var}", step.unsigned_abs()))
}

/// The name and the step of a [stamped](stamp) variable.
pub fn unstamp(stamped: &Var) -> Option<(&str, i64)> {
    let (step, name) = stamped.name().strip_prefix('t')?.split_once('.')?;
    let step = match step.strip_prefix('_') {
        Some(steps_ago) => -steps_ago.parse::<i64>().ok()?,
        None => step.parse().ok()?,
    };
    Some((name, step))
}

/// What the numbers of steps count from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Clock {
    /// Step 0 is the first of the run, and no step is negative.
    FromStart,
    /// Steps count from any one, and may be negative. First values and `at` play no part, so a tree is right at
    /// each step of the run from the one at which it has [`settled`].
    Late,
}

impl Clock {
    /// The static formula that says that `formula` holds at `step`. It is `true` before `formula` is in force.
    /// `formula` must be [bounded](Memories).
    pub fn formula(self, formula: &Expr, step: i64) -> Result<Expr, Undecided> {
        if !self.has_step(step - i64::from(formula.start())) {
            return Ok(Node::Bool(true).into());
        }
        without_choices(&self.stamped(formula, step)?)
    }

    /// The value of a number or a condition at `step`, which may not be before its [start](Expr::start). It may hold
    /// an `if`, which no theory lowers: [`formula`](Self::formula) writes those out.
    pub fn stamped(self, tree: &Expr, step: i64) -> Result<Expr, Undecided> {
        match &tree.node {
            Node::Var(var) => Ok(Node::Var(stamp(var, step)).into()),
            Node::Time(function, operands) => self.call(*function, operands, step),
            _ => tree.try_map_operands(|operand| self.stamped(operand, step)),
        }
    }

    /// A formula for each assumption or guarantee of `contract` at `step`, in the order of its conjuncts.
    pub fn conjuncts(self, contract: &TimedContract, role: Role, step: i64) -> Result<Vec<Expr>, Undecided> {
        contract.conjuncts(role).iter().map(|conjunct| self.formula(&conjunct.tree, step)).collect()
    }

    /// A formula for each definition of `contract`, which gives it its value at `step`.
    pub fn definitions(self, contract: &TimedContract, step: i64) -> Result<Vec<Expr>, Undecided> {
        contract.definitions().iter().map(|definition| self.formula(&equation(definition), step)).collect()
    }

    fn has_step(self, step: i64) -> bool {
        self == Self::Late || step >= 0
    }

    fn call(self, function: Temporal, operands: &[Expr], step: i64) -> Result<Expr, Undecided> {
        let truth = |truth| Expr::from(Node::Bool(truth));
        let not = |formula: Expr| Expr::from(Node::Not(formula.into()));
        let ago = |steps: u32| step - i64::from(steps);
        let window = |operand: &Expr, steps: u32| -> Result<Vec<Expr>, Undecided> {
            (ago(steps)..=step).filter(|&step| self.has_step(step)).map(|step| self.stamped(operand, step)).collect()
        };
        let operand = &operands[0];
        Ok(match function {
            Temporal::Delay(steps) if self.has_step(ago(steps)) => self.stamped(operand, ago(steps))?,
            Temporal::Delay(_) => match operands.get(1) {
                Some(first) => self.stamped(first, step)?,
                None => return Err(Undecided::Unknown("a look-back reaches before the first step".to_owned())),
            },
            Temporal::At(when) if self == Self::FromStart && step == i64::from(when) => self.stamped(operand, step)?,
            Temporal::At(_) => truth(true),
            Temporal::Once(Some(steps)) => Expr::any(window(operand, steps)?),
            Temporal::Held(steps) if self.has_step(ago(steps)) => Expr::all(window(operand, steps)?),
            Temporal::Held(_) => truth(false),
            Temporal::Rose | Temporal::Fell if !self.has_step(ago(1)) => truth(false),
            Temporal::Rose => Expr::all([self.stamped(operand, step)?, not(self.stamped(operand, ago(1))?)]),
            Temporal::Fell => Expr::all([not(self.stamped(operand, step)?), self.stamped(operand, ago(1))?]),
            Temporal::Responds(steps) if self.has_step(ago(steps)) => {
                let response = Expr::any(window(&operands[1], steps)?);
                Node::Implies(self.stamped(operand, ago(steps))?.into(), response.into()).into()
            }
            Temporal::Responds(_) => truth(true),
            Temporal::Once(None) | Temporal::Historically | Temporal::Since => {
                return Err(Undecided::Unknown("no window of steps holds a look-back without end".to_owned()));
            }
        })
    }
}

/// The formula over time that a definition stands for.
pub fn equation(definition: &Definition) -> Expr {
    let name = Expr::from(Node::Var(definition.var.clone()));
    let value = definition.tree.clone();
    // An equation of numbers would let a projection compare modes with other things than their cuts.
    if let Some(modes) = definition.var.modes() {
        let below = |mode: &Expr, cut: &Rational| Box::new(mode.clone().cut(Comparison::Less, cut.clone()));
        return Expr::all(modes.cuts().map(|cut| Node::Iff(below(&name, &cut), below(&value, &cut)).into()));
    }
    match definition.var.sort() {
        Sort::Bool => Node::Iff(name.into(), value.into()).into(),
        _ => Expr::compare(name, Comparison::Equal, value),
    }
}

/// How many steps a function that is [bounded](Memories) looks back.
fn span(function: Temporal) -> u32 {
    match function {
        Temporal::Delay(steps) | Temporal::Once(Some(steps)) | Temporal::Held(steps) | Temporal::Responds(steps) => {
            steps
        }
        Temporal::Rose | Temporal::Fell => 1,
        Temporal::At(_) | Temporal::Once(None) | Temporal::Historically | Temporal::Since => 0,
    }
}

/// How many steps `tree` looks back at most, at a late step.
pub fn reach(tree: &Expr) -> u32 {
    match &tree.node {
        Node::Time(Temporal::At(_), _) => 0,
        Node::Time(Temporal::Delay(steps), operands) => steps + reach(&operands[0]),
        Node::Time(function, operands) => span(*function) + operands.iter().map(reach).max().unwrap_or(0),
        _ => tree.operands().map(reach).max().unwrap_or(0),
    }
}

/// The step of the run from which `tree` is what [`Clock::Late`] makes of it. It is at least its [`reach`].
pub fn settled(tree: &Expr) -> u32 {
    match &tree.node {
        Node::Time(Temporal::At(step), _) => step + 1,
        Node::Time(Temporal::Delay(steps), operands) => steps + settled(&operands[0]),
        Node::Time(function, operands) => span(*function) + operands.iter().map(settled).max().unwrap_or(0),
        _ => tree.operands().map(settled).max().unwrap_or(0),
    }
}

fn without_choices(formula: &Expr) -> Result<Expr, Undecided> {
    formula.to_static().map_err(|error| Undecided::Unknown(format!("a step cannot be written out: {error}")))
}

/// The terms that mean the static `formulas`. In a theory with no integers, a whole variable counts as real: only a
/// definition that is whole by its form can be one there, and its equation keeps it whole.
pub fn lower<T: Theory>(formulas: &[Expr]) -> Result<Vec<T::Term>, Undecided> {
    let as_real = |var: &Var| match (var.sort(), var.unit()) {
        (Sort::Int, Some(unit)) => Var::new(var.name()).with_unit(unit.clone()),
        (Sort::Int, None) => Var::new(var.name()),
        _ => var.clone(),
    };
    let mut terms = Vec::with_capacity(formulas.len());
    for formula in formulas.iter().filter(|formula| !matches!(formula.node, Node::Bool(true))) {
        let lowered = T::lower(formula).or_else(|_| T::lower(&formula.rename(&as_real)));
        let refused = |error| Undecided::Unknown(format!("the theory `{}` cannot hold a step: {error}", T::NAME));
        terms.extend(lowered.map_err(refused)?);
    }
    Ok(terms)
}
