//! Putting the ports of a contract into other units.
//!
//! A term is about plain numbers, each variable's value in its own unit. If `i` goes from mA to A, then `1000*i` takes
//! the place of `i`, which is exact. Both sides of each comparison are then scaled back, so that `i <= 120` becomes
//! `i <= 0.12`, and not `1000*i <= 120`.

use rustc_hash::FxHashMap;

use crate::syntax::{Expr, Node, Temporal};
use crate::units::Conversion;
use crate::{Contract, InterfaceError, Rational, Term, Theory, Var};

/// The ports of one contract that change their unit. It is for our own crates.
pub struct Substitution<'a> {
    changes: FxHashMap<&'a Var, Change>,
    outputs: &'a [Var],
    /// The position of each output.
    ranks: FxHashMap<&'a Var, usize>,
    /// Whether comparisons are not scaled back, so that each keeps its margin.
    keeps_scale: bool,
}

struct Change {
    /// The port with its new unit.
    var: Var,
    /// Gives the old value from the new one.
    to_old: Conversion,
}

impl<T: Theory> Contract<T> {
    /// This with each port in the unit of the variable that `like` gives for it, if that has one. A port with no unit
    /// keeps its numbers. Every term keeps its position. It is for our own crates.
    #[doc(hidden)]
    pub fn converted(&self, like: &dyn Fn(&Var) -> Option<Var>) -> Result<Self, InterfaceError> {
        let Some(substitution) = Substitution::of(self.inputs(), self.outputs(), like)? else {
            return Ok(self.clone());
        };
        let term = |term: &T::Term| match term.vars().find(|var| substitution.changes(var)) {
            Some(var) => T::converted(term, &substitution)
                .ok_or_else(|| InterfaceError::Units(var.clone(), substitution.var(var))),
            None => Ok(term.clone()),
        };
        let terms = |terms: &[T::Term]| terms.iter().map(term).collect::<Result<Vec<_>, _>>();
        let inputs = substitution.vars(self.inputs());
        let outputs = substitution.vars(self.outputs());
        let contract = Self::trusted(inputs, outputs, terms(self.assumptions())?, terms(self.guarantees())?);
        Ok(contract.with_written(self.written().map_terms(|old| terms(old).ok())))
    }
}

impl<'a> Substitution<'a> {
    /// What it takes to put each port in the unit of the variable that `like` gives. None if nothing changes.
    pub(crate) fn of(
        inputs: &'a [Var],
        outputs: &'a [Var],
        like: &dyn Fn(&Var) -> Option<Var>,
    ) -> Result<Option<Self>, InterfaceError> {
        let mut changes = FxHashMap::default();
        for port in inputs.iter().chain(outputs) {
            let Some(model) = like(port) else { continue };
            if model.sort() != port.sort() {
                return Err(InterfaceError::Sorts(port.clone(), model.sort(), port.sort()));
            }
            let misfit = || InterfaceError::Units(model.renamed(port.name()), port.clone());
            let to_old = model.conversion_to(port).map_err(|_| misfit())?.unwrap_or_else(identity);
            if model.unit().is_none() || model.unit() == port.unit() {
                continue;
            }
            let var = if model == *port { model } else { model.renamed(port.name()) };
            changes.insert(port, Change { var, to_old });
        }
        let ranks = || outputs.iter().zip(0..).collect();
        Ok((!changes.is_empty()).then(|| Self { changes, outputs, ranks: ranks(), keeps_scale: false }))
    }

    pub(crate) fn keeping_scale(self) -> Self {
        Self { keeps_scale: true, ..self }
    }

    /// Whether `var` gets another unit.
    pub fn changes(&self, var: &Var) -> bool {
        self.changes.contains_key(var)
    }

    /// The outputs of the contract, for which its terms are solved when they are written.
    pub fn outputs(&self) -> &[Var] {
        self.outputs
    }

    fn var(&self, var: &Var) -> Var {
        self.changes.get(var).map_or(var, |change| &change.var).clone()
    }

    pub(crate) fn vars(&self, vars: &[Var]) -> Vec<Var> {
        vars.iter().map(|var| self.var(var)).collect()
    }

    /// The tree over the new units that has the value, or the truth, of `tree` over the old ones.
    pub fn tree(&self, tree: &Expr) -> Expr {
        if !self.touches(tree) {
            return tree.clone();
        }
        if !tree.is_formula() {
            return self.number(tree, &identity());
        }
        match &tree.node {
            Node::Compare(left, _, right) => {
                let outer = if self.keeps_scale { identity() } else { self.scaling_back(left, right) };
                tree.map_operands(|side| self.number(side, &outer))
            }
            _ => tree.map_operands(|operand| self.tree(operand)),
        }
    }

    fn touches(&self, tree: &Expr) -> bool {
        match &tree.node {
            Node::Var(var) => self.changes(var),
            _ => tree.operands().any(|operand| self.touches(operand)),
        }
    }

    /// What to do to both sides of a comparison, so that its leading variable keeps its coefficient.
    fn scaling_back(&self, left: &Expr, right: &Expr) -> Conversion {
        if let Some(var) = lone_var(if left.constant().is_some() { right } else { left }) {
            return self.to_old(var).inverse();
        }
        let mut vars = Vec::new();
        push_measured(left, &mut vars);
        push_measured(right, &mut vars);
        // A term is written solved for the last of its outputs.
        let outputs = vars.iter().filter(|var| self.ranks.contains_key(**var));
        let lead = outputs.max_by_key(|var| self.ranks[**var]).or(vars.first());
        // An offset would leave a constant on each side of `a - b <= 5`, where the two that come of `a` and `b` cancel.
        lead.map_or_else(identity, |var| scaling(self.to_old(var).inverse().scale))
    }

    /// What gives the old value of `var` from its new one.
    fn to_old(&self, var: &Var) -> Conversion {
        self.changes.get(var).map_or_else(identity, |change| change.to_old.clone())
    }

    /// The tree over the new units whose value is `outer` of that of `number`. The scale of `outer` is positive.
    fn number(&self, number: &Expr, outer: &Conversion) -> Expr {
        if outer.is_identity() && !self.touches(number) {
            return number.clone();
        }
        if let Some(var) = lone_var(number) {
            // A look-back stays one of the variable itself, so it is converted from outside.
            let to_old = self.to_old(var);
            let in_new_unit = self.in_new_unit(number, &to_old.inverse());
            return plus(times(&outer.scale * &to_old.scale, vec![in_new_unit]), outer.apply(&to_old.offset));
        }
        let scale = scaling(outer.scale.clone());
        let scaled = match &number.node {
            Node::Number(constant) => return Node::Number(outer.apply(constant)).into(),
            // Each of these picks one of its numbers, and picks the same after an increasing function.
            Node::Min(_) | Node::Max(_) | Node::If(_) | Node::Time(..) => {
                let operand = |it: &Expr| if it.is_formula() { self.tree(it) } else { self.number(it, outer) };
                return number.map_operands(operand);
            }
            Node::Sum(addends) => sum(addends.iter().map(|addend| self.number(addend, &scale))),
            Node::Neg(operand) => times(-Rational::ONE, vec![self.number(operand, &scale)]),
            Node::Abs(_) => number.map_operands(|operand| self.number(operand, &scale)),
            Node::Product(factors) => times(outer.scale.clone(), factors.iter().map(|it| self.tree(it)).collect()),
            _ => times(outer.scale.clone(), vec![number.map_operands(|operand| self.tree(operand))]),
        };
        plus(scaled, outer.offset.clone())
    }

    /// A variable, or a look-back of one, in the unit that `to_new` takes that variable to.
    fn in_new_unit(&self, number: &Expr, to_new: &Conversion) -> Expr {
        match &number.node {
            Node::Var(var) => Node::Var(self.var(var)).into(),
            _ => number.map_operands(|operand| self.number(operand, to_new)),
        }
    }
}

/// Adds the variables that have a say in the unit of `number`. Those in the condition of an `if` have none.
fn push_measured<'e>(number: &'e Expr, vars: &mut Vec<&'e Var>) {
    match &number.node {
        Node::Var(var) => vars.push(var),
        _ => number.operands().filter(|operand| !operand.is_formula()).for_each(|operand| push_measured(operand, vars)),
    }
}

fn identity() -> Conversion {
    scaling(Rational::ONE)
}

fn scaling(scale: Rational) -> Conversion {
    Conversion { scale, offset: Rational::ZERO }
}

/// The variable of which `number` is the present or an earlier value.
fn lone_var(number: &Expr) -> Option<&Var> {
    match &number.node {
        Node::Var(var) => Some(var),
        Node::Time(Temporal::Delay(_), operands) => lone_var(&operands[0]),
        _ => None,
    }
}

/// `coefficient` times `factors`, with all their constant factors as one.
fn times(mut coefficient: Rational, mut factors: Vec<Expr>) -> Expr {
    let mut varying = Vec::new();
    while let Some(factor) = factors.pop() {
        match factor.node {
            Node::Number(constant) => coefficient = coefficient * constant,
            Node::Product(inner) => factors.extend(inner),
            _ => varying.push(factor),
        }
    }
    varying.reverse();
    // A multiple of a sum is multiplied out, so that the offset of a temperature can meet the other constants.
    if let [Expr { node: Node::Sum(addends), .. }] = &varying[..] {
        return sum(addends.iter().map(|addend| times(coefficient.clone(), vec![addend.clone()])));
    }
    if coefficient != Rational::ONE || varying.is_empty() {
        varying.insert(0, Node::Number(coefficient).into());
    }
    if varying.len() == 1 { varying.swap_remove(0) } else { Node::Product(varying).into() }
}

fn plus(number: Expr, constant: Rational) -> Expr {
    if constant.is_zero() { number } else { sum([number, Node::Number(constant).into()].into_iter()) }
}

/// The sum of `addends`, with all their constants as one.
fn sum(addends: impl Iterator<Item = Expr>) -> Expr {
    let mut constant = Rational::ZERO;
    let mut varying = Vec::new();
    for addend in addends {
        let parts = if let Node::Sum(parts) = addend.node { parts } else { vec![addend] };
        for part in parts {
            match part.constant() {
                Some(number) => constant = constant + number,
                None => varying.push((Rational::ONE, part)),
            }
        }
    }
    Expr::weighted_sum(varying, constant)
}

/// Checks that two variables of one name can be one wire as they stand: they have one sort and the same modes, and
/// a number means the same in both.
#[inline]
pub(crate) fn check_alike(first: &Var, second: &Var) -> Result<(), InterfaceError> {
    if first.sort() != second.sort() {
        return Err(InterfaceError::Sorts(second.clone(), first.sort(), second.sort()));
    }
    let are_plain = first.is_plain() && second.is_plain();
    if are_plain || matches!(first.conversion_to(second), Ok(None)) {
        Ok(())
    } else {
        Err(InterfaceError::Units(first.clone(), second.clone()))
    }
}

/// The message of [`InterfaceError::Units`], with what to call the contract of each variable. It is for our own crates.
pub fn misfit([first, second]: [&Var; 2], [one, other]: [&str; 2]) -> String {
    let reason = match first.unit().zip(second.unit()) {
        Some((from, to)) if from.conversion_to(to).is_none() => ", and these measure different things",
        Some(_) if first.conversion_to(second).is_err() => ", and a whole number cannot change its unit",
        Some(_) => ", and has not been converted",
        None => "",
    };
    format!("`{first}` is {} in {one} and {} in {other}{reason}", first.kind(), second.kind())
}
