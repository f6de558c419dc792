//! Parts that are judged together, since the log lacks the wires between them.

use pacti_core::syntax::{Comparison, Expr, Node};
use pacti_core::{Operand, Partition, Rational, Role, Term, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::claims::Claims;
use super::flat::{Formulas, Solver, Stance, solver};
use super::formula::{Compiler, Formula};
use super::plan::{Slots, mentioned};
use super::questions::Questions;
use super::tolerance::{eased, normal_form, unmonitorable};
use crate::backend::{Attribution, Backend, Operands, Typed};
use crate::model::{Citation, Error, list};

pub(super) struct Group {
    /// Drivers before readers.
    pub(super) members: Vec<Member>,
    pub(super) questions: Questions,
    pub(super) claims: Claims,
    /// If a term divides: the same terms, in which a comparison that divides by zero holds.
    pub(super) lenient: Option<Box<dyn Solver>>,
}

/// One part of a group.
pub(super) struct Member {
    pub(super) name: String,
    /// Its position in [`Plan::units`](super::plan::Plan::units).
    pub(super) unit: usize,
    /// The slots of the logged wires that its terms mention.
    pub(super) logged: Vec<usize>,
    pub(super) missing_inputs: Vec<Var>,
    pub(super) missing_outputs: Vec<Var>,
    /// Those of its assumptions that mention a missing wire.
    pub(super) assumptions: Vec<Assumption>,
    /// The guarantee that stands for its contract in a finding: the last, and one with a logged output if there is one.
    pub(super) guarantee: Option<Citation>,
    /// For each divisor, the formula that it is not zero if its wires are all logged, and its term.
    pub(super) divisors: Vec<(Option<Formula>, Citation)>,
    /// How many terms it brings to a question.
    pub(super) size: usize,
}

pub(super) struct Assumption {
    pub(super) citation: Citation,
    /// The slots of its wires, whether they are logged or not.
    pub(super) slots: Vec<usize>,
    pub(super) missing_wire: Var,
}

/// The sets of parts that are joined by wires which matter and are not logged.
pub(super) fn joined<T: Backend>(parts: &[Typed<T>], slots: &Slots) -> Vec<Vec<usize>> {
    let missing_wires = |position: usize| parts[position].contract.vars().filter(|var| slots.is_missing(var));
    let mut sets = Partition::by_shared_keys((0..parts.len()).map(missing_wires)).into_groups();
    // A part whose wires are all logged is alone in its set, and is judged as it is.
    sets.retain(|members| missing_wires(members[0]).next().is_some());
    sets
}

/// The note that `members` of `parts` are a group.
pub(super) fn note<T: Backend>(parts: &[Typed<T>], members: &[usize], slots: &Slots) -> String {
    let outputs = members.iter().flat_map(|&member| parts[member].contract.outputs());
    let missing = list(outputs.filter(|var| !slots.logged.contains_key(var)).map(Var::name));
    let names = distinct(members.iter().map(|&member| parts[member].label.name_at(0)));
    let quoted = list(names.iter().map(String::as_str));
    match names.len() {
        1 => format!("the log lacks {missing}, so {quoted} is judged on its other wires"),
        _ => format!("the log lacks {missing}, so {quoted} are judged together"),
    }
}

impl Group {
    /// The group of the `parts` at these `positions`.
    pub(super) fn new<T: Backend>(
        parts: &[Typed<T>],
        positions: &[usize],
        slots: &Slots,
        tolerance: &Rational,
    ) -> Result<Self, Error> {
        let mut members = Vec::new();
        let mut formulas = Vec::new();
        for &position in positions {
            let (member, own) = Member::new(&parts[position], position, slots, tolerance)?;
            members.push(member);
            formulas.push(own);
        }
        let wires = positions.iter().flat_map(|&position| mentioned(&parts[position]));
        let logged: FxHashMap<Var, usize> =
            wires.filter_map(|var| Some((var.clone(), *slots.logged.get(var)?))).collect();
        let whole = members.iter().map(Member::at_work).collect();
        let mut lenient = None;
        if members.iter().any(|member| !member.divisors.is_empty()) {
            lenient = Some(solver(T::THEORY, rewritten(&formulas, or_undefined), logged.clone())?);
            formulas = rewritten(&formulas, where_defined);
        }
        let questions = Questions::new(solver(T::THEORY, formulas, logged)?, whole);
        Ok(Self { members, questions, claims: Claims::default(), lenient })
    }

    pub(super) fn name(&self) -> String {
        joint_name(&distinct(self.members.iter().map(|member| member.name.clone())))
    }
}

/// `names`, each once. A part with `delayed` outputs can be two members.
pub(super) fn distinct(names: impl Iterator<Item = String>) -> Vec<String> {
    let mut seen = FxHashSet::default();
    names.filter(|name| seen.insert(name.clone())).collect()
}

/// What the parts with these names are called together.
pub(super) fn joint_name(names: &[String]) -> String {
    match names {
        [first, _, _, _, .., last] => format!("{first} + … + {last}"),
        few => few.join(" + "),
    }
}

impl Member {
    fn new<T: Backend>(
        part: &Typed<T>,
        unit: usize,
        slots: &Slots,
        tolerance: &Rational,
    ) -> Result<(Self, Formulas), Error> {
        let contract = &part.contract;
        let outputs = contract.outputs();
        let missing = |wires: &[Var]| wires.iter().filter(|var| slots.is_missing(var)).cloned().collect();
        let mut seen = FxHashSet::default();
        let mut member = Self {
            name: part.label.name_at(0),
            unit,
            logged: mentioned(part).filter_map(|var| slots.logged.get(var).copied()).collect(),
            missing_inputs: missing(contract.inputs()),
            missing_outputs: missing(outputs),
            assumptions: Vec::new(),
            guarantee: None,
            divisors: Vec::new(),
            size: 1,
        };
        member.logged.retain(|&slot| seen.insert(slot));

        let attribution = Operands::parts(std::slice::from_ref(part));
        let cite = |role, index| attribution.cite(&contract.cite(Operand::Part(0), role, index));
        let mut formulas = Formulas { assumptions: Vec::new(), guarantees: Vec::new(), outputs: outputs.to_vec() };
        for (index, term) in contract.assumptions().iter().enumerate() {
            let Some(missing_wire) = term.vars().find(|var| slots.is_missing(var)).cloned() else { continue };
            let formula = for_solver(term, outputs, tolerance, &|_| false)?;
            let citation = cite(Role::Assumption, index);
            member.add_divisors(&formula, slots, &|| citation.clone());
            let slots = term.vars().filter_map(|var| slots.of(var)).collect();
            member.assumptions.push(Assumption { citation, slots, missing_wire });
            formulas.assumptions.push(formula);
        }

        // Easing the premises of two modes leaves a gap in which neither binds, and a missing wire could always be in it.
        let is_missing_premise = |vars: &[&Var]| {
            vars.iter().any(|var| slots.is_missing(var)) && !vars.iter().any(|var| outputs.contains(var))
        };
        let mut ranks = Vec::new();
        for (index, term) in contract.guarantees().iter().enumerate() {
            // A guarantee is checked on its own if the row shows both whether it is owed and whether it holds.
            if member.assumptions.is_empty() && !term.vars().any(|var| slots.is_missing(var)) {
                continue;
            }
            let formula = for_solver(term, outputs, tolerance, &is_missing_premise)?;
            member.add_divisors(&formula, slots, &|| cite(Role::Guarantee, index));
            formulas.guarantees.push(formula);
            ranks.push((term.vars().any(|var| outputs.contains(var) && !slots.is_missing(var)), index));
        }
        member.guarantee = ranks.into_iter().max().map(|(_, index)| cite(Role::Guarantee, index));
        member.size += formulas.assumptions.len() + formulas.guarantees.len();
        Ok((member, formulas))
    }

    /// The stance that all its assumptions and guarantees hold.
    pub(super) fn at_work(&self) -> Stance {
        Stance { skipped: 0, assumed: self.assumptions.len() as u32, keeps_contract: true }
    }

    fn add_divisors(&mut self, formula: &Expr, slots: &Slots, cite: &dyn Fn() -> Citation) {
        let compiler = Compiler { slots: &slots.logged, outputs: FxHashSet::default() };
        for divisor in divisors(formula) {
            let is_logged = !divisor.vars().into_iter().any(|var| slots.is_missing(var));
            let formula = if is_logged { compiler.formula(&is_not_zero(divisor)) } else { None };
            self.divisors.push((formula, cite()));
        }
    }
}

/// `term` as the solver is to have it: [eased] if there is a tolerance, and in normal form if it divides.
fn for_solver(
    term: &impl Term,
    outputs: &[Var],
    tolerance: &Rational,
    stays: &dyn Fn(&[&Var]) -> bool,
) -> Result<Expr, Error> {
    let tree = term.to_expr().ok_or_else(|| unmonitorable(term))?;
    if tolerance.is_zero() && divisors(&tree).is_empty() {
        // The normal form would split each equation, which solvers make use of.
        return Ok(tree);
    }
    Ok(eased(&normal_form(term, outputs)?, tolerance, stays))
}

/// `parts`, with each formula that divides put through `rewrite`.
fn rewritten(parts: &[Formulas], rewrite: fn(&Expr) -> Expr) -> Vec<Formulas> {
    let one = |formula: &Expr| if divisors(formula).is_empty() { formula.clone() } else { rewrite(formula) };
    let each = |part: &Formulas| Formulas {
        assumptions: part.assumptions.iter().map(one).collect(),
        guarantees: part.guarantees.iter().map(one).collect(),
        outputs: part.outputs.clone(),
    };
    parts.iter().map(each).collect()
}

/// A [normal form](normal_form) whose comparisons also hold where they have no value.
fn or_undefined(normal: &Expr) -> Expr {
    let is_zero = |divisor| Node::Not(is_not_zero(divisor).into()).into();
    match &normal.node {
        Node::And(parts) => Expr::all(parts.iter().map(or_undefined)),
        Node::Or(parts) => Expr::any(parts.iter().map(or_undefined)),
        _ => Expr::any(divisors(normal).into_iter().map(is_zero).chain([normal.clone()])),
    }
}

/// A [normal form](normal_form) whose comparisons hold only where they have a value. To a theory, `x/0` is zero.
fn where_defined(normal: &Expr) -> Expr {
    match &normal.node {
        Node::And(parts) => Expr::all(parts.iter().map(where_defined)),
        Node::Or(parts) => Expr::any(parts.iter().map(where_defined)),
        _ => Expr::all(divisors(normal).into_iter().map(is_not_zero).chain([normal.clone()])),
    }
}

fn divisors(expr: &Expr) -> Vec<&Expr> {
    let mut found: Vec<&Expr> = expr.operands().flat_map(divisors).collect();
    if let Node::Ratio(_, divisor) | Node::Mod(_, divisor) | Node::Div(_, divisor) | Node::Power(divisor, ..0) =
        &expr.node
        && divisor.constant().is_none()
    {
        found.push(divisor);
    }
    found
}

fn is_not_zero(number: &Expr) -> Expr {
    Expr::compare(number.clone(), Comparison::Unequal, Node::Number(Rational::ZERO).into())
}
