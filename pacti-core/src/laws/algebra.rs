//! The laws of the operations on contracts. Each result is held against its definition, which is
//! worked out here from entailment and satisfiability alone.

use proptest::collection::vec;
use proptest::prelude::*;

use super::cases::*;
use super::theory::round_trip;
use super::{Generator, Stop, Tested, check, ensure};
use crate::syntax::{Expr, Node};
use crate::{Assembly, Behaviour, Budget, Cited, Contract, Failure, Operand, Rational, Theory, Var, Violation};

type ContractOf<G> = Contract<<G as Generator>::Theory>;

/// Checks the laws of composition, quotient, merge, refinement and verification, each on `cases` random inputs.
///
/// # Panics
/// If a law is broken, or too few cases put it to the test.
pub fn check_algebra<G: Generator>(cases: u32) {
    let source = || Draft::any::<G>(&["x"], 1, &["m", "n"]);
    let sink = || Draft::any::<G>(&["m", "u", "n"], 3, &["y"]);
    let top = || Draft::any::<G>(&["x", "u"], 2, &["y"]);
    let pair = || (prop_oneof![3 => source(), 1 => Draft::any::<G>(&["x", "y"], 1, &["m", "n"])], sink());
    let division = || (top(), prop_oneof![source(), sink()]);

    check("a composition is sound, tight and minimal", cases, (pair(), any::<bool>(), points::<G>()), |case| {
        let ((first, second), keep, points) = case;
        let keep = vars::<G>(if *keep { &["m"] } else { &[] });
        composition::<G>(&[first.contract::<G>(), second.contract::<G>()], &keep, points)
    });
    check("composition is the same in either order", cases, pair(), |(a, b)| commutes::<G>(a, b));
    check("a quotient and its part meet the top level", cases, (division(), any::<bool>()), |((top, part), add)| {
        quotient::<G>(&top.contract::<G>(), &part.contract::<G>(), &vars::<G>(if *add { &["x"] } else { &[] }))
    });
    check("merge equals its definition", cases, (top(), top()), |(a, b)| merge::<G>([a, b].map(Draft::contract::<G>)));
    check("refinement is reflexive and transitive", cases, [top(), top(), top()], refinement::<G>);
    check("verify equals its definition", cases, (pair(), top()), |((first, second), top)| {
        verification::<G>(&[first.contract::<G>(), second.contract::<G>()], &top.contract::<G>())
    });
    check("a stuck input is one", cases, (source(), points::<G>()), stuck::<G>);
    check("scaling and reordering keep every verdict", cases, (pair(), top(), top()), restated::<G>);
    // Large assemblies take other paths through the algebra, which forget wires as they go.
    let stages = vec(Draft::any::<G>(&["x"], 1, &["y"]), 3);
    check("a long chain is sound", cases.div_ceil(3), (stages, points::<G>()), chain::<G>);
}

/// What is known once every part is admitted, each when its assumptions follow; none if one never is.
fn admit_all<T: Theory>(given: &[T::Term], parts: &[Contract<T>]) -> Result<Option<Vec<T::Term>>, Stop> {
    let mut known = given.to_vec();
    let mut waiting = parts.to_vec();
    'admit: while !waiting.is_empty() {
        for at in 0..waiting.len() {
            if follows::<T>(&[&known], waiting[at].assumptions())? {
                known.extend_from_slice(waiting.remove(at).guarantees());
                continue 'admit;
            }
        }
        return Ok(None);
    }
    Ok(Some(known))
}

/// The definition of verification: every part is admitted, and then the guarantees of `specification` follow.
fn parts_meet<T: Theory>(parts: &[Contract<T>], specification: &Contract<T>) -> Result<bool, Stop> {
    let known = admit_all(specification.assumptions(), parts)?;
    known.map_or(Ok(false), |known| follows::<T>(&[&known], specification.guarantees()))
}

/// Fails unless `result` fits its interface, is minimal, and reads back as it prints.
fn well_formed<G: Generator>(result: &ContractOf<G>) -> Result<(), Stop> {
    let assumed = result.assumptions().to_vec();
    let promised = result.guarantees().to_vec();
    minimal::<G::Theory>(&assumed, &[])?;
    minimal::<G::Theory>(&promised, &assumed)?;
    round_trip::<G>(&[&assumed[..], &promised].concat())?;
    let rebuilt = ContractOf::<G>::new(result.inputs().to_vec(), result.outputs().to_vec(), assumed, promised);
    ensure!(rebuilt.is_ok(), "{result:?} does not fit its own interface");
    Ok(())
}

pub(super) fn defined_by<G: Generator>(
    result: &ContractOf<G>,
    assumed: &Terms<G>,
    promised: &Terms<G>,
) -> Result<(), Stop> {
    ensure!(equivalent::<G::Theory>(result.assumptions(), assumed, &[])?, "{result:?} has the wrong assumptions");
    ensure!(equivalent::<G::Theory>(result.guarantees(), promised, assumed)?, "{result:?} has the wrong guarantees");
    ensure!(satisfiable::<G::Theory>(&[assumed, promised])?, "{result:?} has no behaviour");
    well_formed::<G>(result)
}

/// The contracts that an operation was given.
struct Operands<'a, T: Theory> {
    parts: &'a [Contract<T>],
    specification: Option<&'a Contract<T>>,
}

impl<T: Theory> Operands<'_, T> {
    fn term(&self, cited: &Cited) -> T::Term {
        let contract = match cited.operand {
            Operand::Part(position) => &self.parts[position],
            Operand::Specification => self.specification.expect("only an operation with a specification cites one"),
        };
        contract.terms(cited.role)[cited.index].clone()
    }

    fn check_violation(&self, violation: &Violation) -> Result<(), Stop> {
        let closest: Vec<_> = violation.closest.iter().map(|cited| self.term(cited)).collect();
        ensure!(breaks(&violation.behaviour, &[self.term(&violation.term)]), "untrue: {violation}");
        ensure!(meets(&violation.behaviour, &closest), "{violation}, but that breaks one of {closest:?}");
        for part in self.parts {
            let is_broken =
                meets(&violation.behaviour, part.assumptions()) && breaks(&violation.behaviour, part.guarantees());
            ensure!(!is_broken, "{violation}, but {part:?} does not allow {}", violation.behaviour);
        }
        Ok(())
    }

    /// Fails unless the evidence in `failure` is true. The case has then had no result to test.
    fn check_refusal(&self, failure: Failure) -> Tested {
        match &failure {
            Failure::Unmet(violation) => self.check_violation(violation)?,
            Failure::Conflict(conflict) => {
                let terms: Vec<_> = conflict.terms.iter().map(|cited| self.term(cited)).collect();
                minimal_conflict::<T>(&terms)?;
                ensure!(meets(&conflict.behaviour, &terms[..terms.len() - 1]), "a wrong behaviour in {conflict:?}");
            }
            Failure::Circular(circle) => ensure!(circle.steps.len() > 1, "this is no loop: {circle}"),
            _ => return Err(failure.into()),
        }
        Ok(false)
    }
}

fn composition<G: Generator>(parts: &[ContractOf<G>], keep: &[Var], points: &[Behaviour]) -> Tested {
    let promised: Vec<_> = parts.iter().flat_map(Contract::guarantees).cloned().collect();
    let derived = match Assembly::new(parts).compose(keep, &Budget::default()) {
        Ok(derived) => derived,
        Err(Failure::Undecided(stop)) => return Err(stop.into()),
        Err(failure) => {
            // Assuming a single input would have been an answer, if the parts work on it.
            let assumed: Vec<_> = parts.iter().flat_map(Contract::assumptions).cloned().collect();
            for point in probes::<G::Theory>(&[assumed, promised.clone()].concat(), points)? {
                let input = visible(&point, |var| parts.iter().any(|part| part.outputs().contains(var)));
                let works = is_exact(&input)
                    && extends::<G::Theory>(&input, &[&promised])?
                    && admit_all(&pin::<G>(&input), parts)?.is_some();
                ensure!(!works, "the parts work when {input}, yet {failure}");
            }
            return Operands { parts, specification: None }.check_refusal(failure);
        }
    };
    let result = derived.contract();
    ensure!(parts_meet(parts, result)?, "{result:?} is unsound");
    ensure!(satisfiable::<G::Theory>(&[result.assumptions(), &promised])?, "{result:?} is vacuous");
    ensure!(keep.iter().all(|var| result.outputs().contains(var)), "{result:?} hides a kept wire");
    let region = [result.assumptions(), result.guarantees()].concat();
    for point in
        probes::<G::Theory>(&region, points)?.iter().filter(|point| derived.is_tightest() && meets(point, &region))
    {
        let point = visible(point, |var| result.vars().all(|port| port != var));
        ensure!(extends::<G::Theory>(&point, &[&promised])?, "{result:?} admits {point}, which the parts do not");
    }
    well_formed::<G>(result)?;
    Ok(true)
}

/// The value of an operation; none if it is refused.
fn answer<V>(result: Result<V, Failure>) -> Result<Option<V>, Stop> {
    if let Err(Failure::Undecided(stop)) = result { Err(stop.into()) } else { Ok(result.ok()) }
}

fn commutes<G: Generator>(a: &Draft, b: &Draft) -> Tested {
    let a = a.contract::<G>();
    let b = b.contract::<G>();
    let budget = Budget::default();
    let one = answer(a.compose(&b, &[], &budget))?;
    let other = answer(b.compose(&a, &[], &budget))?;
    ensure!(one.is_some() == other.is_some(), "one order gives {one:?}, and the other {other:?}");
    let (Some(one), Some(other)) = (one, other) else { return Ok(false) };
    let one = one.contract();
    let other = other.contract();
    // Where the parts have no behaviour, any assumption will do.
    let live = [a.guarantees(), b.guarantees()].concat();
    let both = [one.assumptions(), other.assumptions()].concat();
    let same = equivalent::<G::Theory>(one.assumptions(), other.assumptions(), &live)?
        && equivalent::<G::Theory>(one.guarantees(), other.guarantees(), &both)?;
    ensure!(same, "one order gives {one:?}, and the other {other:?}");
    Ok(true)
}

fn quotient<G: Generator>(top: &ContractOf<G>, part: &ContractOf<G>, added: &[Var]) -> Tested {
    let missing = match top.quotient(part, added, &Budget::default()) {
        Ok(derived) => derived.into_contract(),
        Err(failure) => {
            return Operands { parts: std::slice::from_ref(part), specification: Some(top) }.check_refusal(failure);
        }
    };
    let both = [part.clone(), missing.clone()];
    ensure!(parts_meet(&both, top)?, "{missing:?} is unsound");
    ensure!(Assembly::new(&both).verify(top, &Budget::default())?.verdict.holds(), "{missing:?} does not verify");
    ensure!(
        satisfiable::<G::Theory>(&[top.assumptions(), part.guarantees(), missing.guarantees()])?,
        "{missing:?} is vacuous"
    );
    well_formed::<G>(&missing)?;
    Ok(true)
}

fn merge<G: Generator>(both: [ContractOf<G>; 2]) -> Tested {
    let [a, b] = &both;
    match a.merge(b, &Budget::default()) {
        Ok(merged) => {
            let assumed = [a.assumptions(), b.assumptions()];
            let promised = [a.guarantees(), b.guarantees()];
            defined_by::<G>(&merged, &assumed.concat(), &promised.concat()).map(|()| true)
        }
        Err(failure @ Failure::Conflict(_)) => Operands { parts: &both, specification: None }.check_refusal(failure),
        Err(failure) => Err(failure.into()),
    }
}

/// Whether `low` refines `high`, with the evidence for a no checked.
fn refines<T: Theory>(low: &Contract<T>, high: &Contract<T>) -> Result<bool, Stop> {
    let verdict = low.refines(high, &Budget::default())?;
    let low = std::slice::from_ref(low);
    ensure!(verdict.holds() == parts_meet(low, high)?, "for {low:?} and {high:?}, the verdict is {verdict:?}");
    if let Some(violation) = verdict.violation() {
        Operands { parts: low, specification: Some(high) }.check_violation(violation)?;
        ensure!(meets(&violation.behaviour, high.assumptions()), "{violation}, but that is not assumed");
    }
    Ok(verdict.holds())
}

fn refinement<G: Generator>(drafts: &[Draft; 3]) -> Tested {
    // Random contracts seldom refine each other, so two more are made that refine the first.
    let [a, b, c] = drafts.each_ref().map(Draft::contract::<G>);
    let below = |high: &ContractOf<G>, extra: &ContractOf<G>| {
        let fewer = high.assumptions().iter().skip(1).cloned();
        let more = [extra.guarantees(), high.guarantees()];
        ContractOf::<G>::trusted(high.inputs().to_vec(), high.outputs().to_vec(), fewer.collect(), more.concat())
    };
    let middle = below(&a, &b);
    let all = [below(&middle, &c), middle, a, b];
    // Whether the contract at one index refines that at the other.
    let mut order = [[false; 4]; 4];
    for (i, j) in (0..16).map(|at| (at / 4, at % 4)) {
        order[i][j] = refines(&all[i], &all[j])?;
    }
    ensure!((0..4).all(|i| order[i][i]), "a contract does not refine itself");
    ensure!(order[0][1] && order[1][2], "assuming less and guaranteeing more does not refine");
    for (i, j, k) in (0..64).map(|at| (at / 16, at / 4 % 4, at % 4)) {
        ensure!(order[i][k] || !(order[i][j] && order[j][k]), "{:?} does not refine {:?}", all[i], all[k]);
    }
    Ok(!order[2][0])
}

fn verification<G: Generator>(parts: &[ContractOf<G>], specification: &ContractOf<G>) -> Tested {
    let verdict = match Assembly::new(parts).verify(specification, &Budget::default()) {
        Err(Failure::Circular(circle)) => {
            ensure!(!parts_meet(parts, specification)?, "{specification:?} is met, yet {circle}");
            return Ok(false);
        }
        found => found?.verdict,
    };
    ensure!(
        verdict.holds() == parts_meet(parts, specification)?,
        "against {specification:?}, the verdict is {verdict:?}"
    );
    if let Some(violation) = verdict.violation() {
        Operands { parts, specification: Some(specification) }.check_violation(violation)?;
    }
    Ok(true)
}

fn stuck<G: Generator>((draft, points): &(Draft, Vec<Behaviour>)) -> Tested {
    let contract = draft.contract::<G>();
    let assumed = contract.assumptions();
    let promised = contract.guarantees();
    let Some(input) = contract.stuck_input(&Budget::default())? else {
        for point in probes::<G::Theory>(assumed, points)?.iter().filter(|point| meets(point, assumed)) {
            let input = visible(point, |var| contract.outputs().contains(var));
            ensure!(extends::<G::Theory>(&input, &[promised])?, "the stuck input {input} is overlooked");
        }
        return Ok(true);
    };
    ensure!(meets(&input, assumed) && !extends::<G::Theory>(&input, &[promised])?, "{input} is not stuck");
    Ok(true)
}

/// Multiplies both sides of every comparison by a factor that fits no machine word.
fn scale(expr: &mut Expr) {
    match &mut expr.node {
        Node::Compare(left, _, right) => {
            for side in [left, right].into_iter().map(Box::as_mut) {
                let factor = Expr { node: Node::Number(Rational::new(i128::MAX >> 60, 3)), span: side.span.clone() };
                side.node = match (factor.constant(), side.constant()) {
                    (Some(factor), Some(number)) => Node::Number(factor * number),
                    _ => Node::Product(vec![factor, side.clone()]),
                };
            }
        }
        Node::Not(operand) => scale(operand),
        Node::And(operands) | Node::Or(operands) => {
            operands.reverse();
            operands.iter_mut().for_each(scale);
        }
        Node::Implies(premise, conclusion) => [premise, conclusion].into_iter().for_each(|side| scale(side)),
        _ => {}
    }
}

fn restated<G: Generator>(((first, second), top, other): &((Draft, Draft), Draft, Draft)) -> Tested {
    let scaled = |texts: &[String]| -> Terms<G> {
        let lower = |text: &String| {
            let mut expr = parse::<G>(text);
            scale(&mut expr);
            G::Theory::lower(&expr).unwrap_or_else(|error| panic!("in a multiple of `{text}`: {error}"))
        };
        texts.iter().rev().flat_map(lower).collect()
    };
    let verdicts = |[first, second, top, other]: [ContractOf<G>; 4]| {
        let budget = Budget::default();
        Ok::<_, Stop>([
            ("compose", answer(first.compose(&second, &[], &budget))?.is_some()),
            ("quotient", answer(top.quotient(&second, &[], &budget))?.is_some()),
            ("merge", answer(top.merge(&other, &budget))?.is_some()),
            ("refines", top.refines(&other, &budget)?.holds()),
            ("implementable", first.stuck_input(&budget)?.is_none()),
            ("verify", Assembly::new(&[first, second]).verify(&top, &budget)?.verdict.holds()),
        ])
    };
    let drafts = [first, second, top, other];
    let before = verdicts(drafts.map(Draft::contract::<G>))?;
    let after = verdicts(drafts.map(|draft| draft.contract_by::<G>(scaled)))?;
    ensure!(before == after, "{before:?} became {after:?}");
    Ok(true)
}

/// Three random stages from `x` to `y`, with three plain wires after each of the first two.
fn chain<G: Generator>((stages, points): &(Vec<Draft>, Vec<Behaviour>)) -> Tested {
    const PARTS: usize = 9;
    let ends = vars::<G>(&["x", "y"]);
    let wire = |at: usize| match at {
        0 => ends[0].clone(),
        PARTS => ends[1].clone(),
        _ => Var::with_sort(&format!("w{at}"), ends[0].sort()),
    };
    let plain =
        ContractOf::<G>::trusted(ends[..1].to_vec(), ends[1..].to_vec(), Vec::new(), read::<G>(&["y = x".into()]));
    let mut parts = Vec::new();
    for at in 0..PARTS {
        let stage = if at % 4 == 0 { stages[at / 4].contract::<G>() } else { plain.clone() };
        let renamed = stage.rename(&[(ends[0].clone(), wire(at)), (ends[1].clone(), wire(at + 1))]);
        parts.push(renamed.map_err(Failure::from)?);
    }
    for stage in stages {
        verification::<G>(&parts, &stage.contract::<G>())?;
    }
    composition::<G>(&parts, &[], points)
}
