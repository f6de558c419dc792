//! The polyhedral theory.

use pacti_core::structure::{self, Direct, Shortcuts};
use pacti_core::syntax::{self, Expr, Scope, SyntaxError};
use pacti_core::theory::{Breach, Entailment, Hidden, Notation, Optimum, Refined, Relaxed, Sense};
use pacti_core::{Behaviour, Budget, Rational, Theory, Undecided, Var, WorstCase};

use crate::kernel::{self, Eliminator, Program, Row, Status, sift, unless_empty};
use crate::optimize::{linear_objective, optima_directly, peaks, worst_case};
use crate::space::Space;
use crate::write::{self, Subjects};
use crate::{Linear, Relation};

/// Conjunctions of linear equations and inequalities, strict or not, over the rationals.
///
/// Every answer is exact. A projection is the tightest there is and a refusal is never needless, unless
/// the [`Budget`]'s limit on rows is reached, which the result then says.
#[derive(Debug, Clone, Copy)]
pub struct Poly;

/// For each goal, whether `premises` entail it.
pub(crate) fn each_follows(premises: &[Linear], goals: &[Linear], budget: &Budget) -> Result<Vec<bool>, Undecided> {
    let (mut space, mut rows) = Space::of(&[premises]);
    let mut status = vec![Status::Kept; rows.len()];
    rows.extend(goals.iter().flat_map(|goal| space.row(goal).into_halves()));
    status.resize(rows.len(), Status::Probe);
    if unless_empty(sift(&mut rows, &mut status, space.len(), false, budget))?.is_none() {
        return Ok(vec![true; goals.len()]);
    }
    let mut verdicts = status[premises.len()..].iter().map(|&status| status != Status::Unimplied);
    let halves = |goal: &Linear| 1 + usize::from(goal.relation() == Relation::Equal);
    // `all` would stop early, and leave an equation's second verdict for the next goal.
    Ok(goals.iter().map(|goal| verdicts.by_ref().take(halves(goal)).fold(true, |all, half| all & half)).collect())
}

/// Sifts `rows`, of which the first have a `status` and the rest are context, and returns the terms that stay.
/// `original` gives the term that a row was made from, if there is one.
fn survivors<'a>(
    mut rows: Vec<Row>,
    mut status: Vec<Status>,
    original: impl Fn(usize) -> Option<&'a Linear>,
    space: &Space,
    budget: &Budget,
) -> Result<Option<Vec<Linear>>, Undecided> {
    let open = status.len();
    status.resize(rows.len(), Status::Kept);
    if unless_empty(sift(&mut rows, &mut status, space.len(), true, budget))?.is_none() {
        return Ok(None);
    }
    let mut terms = Vec::with_capacity(open);
    for (at, row) in rows.into_iter().take(open).enumerate() {
        if status[at] != Status::Kept {
            continue;
        }
        // The original term remembers the scale in which it was written. Sifting may have made it an equation.
        terms.push(match original(at) {
            Some(term) if term.relation() == row.relation => term.clone(),
            Some(term) => term.with_relation(row.relation),
            None => space.term(row),
        });
    }
    Ok(Some(terms))
}

impl Theory for Poly {
    type Term = Linear;

    const NAME: &'static str = "poly";
    const SHORTCUTS: Option<Shortcuts<Self>> = Shortcuts::OFFERED;

    fn lower(constraint: &Expr) -> Result<Vec<Linear>, SyntaxError> {
        let mut terms = Vec::new();
        crate::lower::lower(constraint, true, &mut terms)?;
        Ok(terms)
    }

    fn parse(text: &str, scope: &Scope, terms: &mut Vec<Linear>) -> Result<(), SyntaxError> {
        match crate::scan::scan(text, scope) {
            Some(term) => terms.push(term),
            None => terms.extend(Self::lower(&syntax::parse_constraint(text, scope)?)?),
        }
        Ok(())
    }

    fn write(terms: &[Linear], subjects: &[Var], notation: Notation) -> Vec<String> {
        let subjects = Subjects::new(subjects);
        match notation {
            Notation::Readable | Notation::Uncut => write::readable(terms, &subjects, notation == Notation::Uncut),
            _ => terms.iter().map(|term| write::exact(term, &subjects)).collect(),
        }
    }

    fn raise(terms: &[Linear], subjects: &[Var]) -> Option<Vec<Expr>> {
        let subjects = Subjects::new(subjects);
        Some(terms.iter().map(|term| write::tree(term, &subjects)).collect())
    }

    fn satisfy(terms: &[Linear], given: &Behaviour, budget: &Budget) -> Result<Option<Behaviour>, Undecided> {
        structure::satisfy::<Self>(terms, given, budget)
    }

    fn satisfiable(terms: &[Linear], budget: &Budget) -> Result<bool, Undecided> {
        structure::satisfiable::<Self>(terms, budget)
    }

    fn conflict(terms: &[Linear], budget: &Budget) -> Result<Option<Vec<usize>>, Undecided> {
        let (space, rows) = Space::of(&[terms]);
        kernel::conflict(&rows, space.len(), budget)
    }

    fn follows(premises: &[Linear], goals: &[Linear], budget: &Budget) -> Result<bool, Undecided> {
        structure::follows::<Self>(premises, goals, budget)
    }

    /// The witness breaks an inequality by as much as any behaviour does, if there is a most.
    fn entails(premises: &[Linear], goals: &[Linear], budget: &Budget) -> Result<Entailment, Undecided> {
        if let Some(answer) = structure::entails::<Self>(premises, goals, budget)? {
            return Ok(answer);
        }
        // One sieve clears most goals at once. For a single goal, the search for a witness is the whole answer.
        let verdicts = if goals.len() > 1 { each_follows(premises, goals, budget)? } else { vec![false; goals.len()] };
        for (at, goal) in goals.iter().enumerate().filter(|&(at, _)| !verdicts[at]) {
            if let Some(mut behaviour) = worst_case(premises, goal, budget)? {
                behaviour.fill(goals.iter().flat_map(pacti_core::Term::vars));
                return Ok(Entailment::Broken(at, behaviour));
            }
        }
        Ok(Entailment::Holds)
    }

    fn support(premises: &[Linear], goal: &Linear, budget: &Budget) -> Result<Option<Vec<usize>>, Undecided> {
        let mut support = Vec::new();
        for negation in goal.negation() {
            let Some(conflict) = Self::conflict(&[premises, &[negation]].concat(), budget)? else { return Ok(None) };
            support.extend(conflict);
        }
        support.sort_unstable();
        support.dedup();
        // One conflict that involves the goal is minimal. Two together, or one among the premises, may not be.
        if support.pop_if(|at| *at == premises.len()).is_none() || goal.relation() == Relation::Equal {
            for position in (0..support.len()).rev() {
                let others = support.iter().enumerate().filter(|&(other, _)| other != position);
                let rest: Vec<Linear> = others.map(|(_, &at)| premises[at].clone()).collect();
                if Self::follows(&rest, std::slice::from_ref(goal), budget)? {
                    support.remove(position);
                }
            }
        }
        Ok(Some(support))
    }

    fn reduce(terms: &[Linear], context: &[Linear], budget: &Budget) -> Result<Option<Vec<Linear>>, Undecided> {
        if context.is_empty() && terms.len() <= 1 && terms.iter().all(|term| !term.whole_coefficients().is_empty()) {
            return Ok(Some(terms.to_vec()));
        }
        let (space, rows) = Space::of(&[terms, context]);
        survivors(rows, vec![Status::Open; terms.len()], |at| terms.get(at), &space, budget)
    }

    fn relax(
        terms: &[Linear],
        context: &[Linear],
        hidden: Hidden,
        budget: &Budget,
    ) -> Result<Option<Relaxed<Linear>>, Undecided> {
        let (space, mut rows) = Space::of(&[terms, context]);
        let is_hidden: Vec<bool> = space.vars().map(hidden).collect();
        if !is_hidden.contains(&true) {
            let reduced = survivors(rows, vec![Status::Open; terms.len()], |at| terms.get(at), &space, budget)?;
            return Ok(reduced.map(|terms| Relaxed::new(terms, true)));
        }
        // The rows that no elimination touches help to prune, as the context does.
        let mut originals: Vec<&Linear> = Vec::with_capacity(terms.len());
        let mut given = terms.iter();
        let touched: Vec<Row> = rows
            .extract_if(..terms.len(), |row| {
                let touched = row.columns().any(|column| is_hidden[column as usize]);
                originals.extend(given.next().filter(|_| !touched));
                touched
            })
            .collect();
        let mut eliminator = Eliminator::new(is_hidden.iter().copied(), touched.len(), &rows, budget);
        let loaded = eliminator.load(touched.into_iter().map(|row| (row, false)));
        let Some(projection) = unless_empty(loaded.and_then(|()| eliminator.project()))? else { return Ok(None) };
        // The rows are put in the order that `survivors` takes: the untouched terms, the projection, the context.
        let mut status = vec![Status::Open; originals.len()];
        status.extend(projection.rows.iter().map(|survivor| if survivor.needed { Status::Kept } else { Status::Open }));
        rows.splice(originals.len()..originals.len(), projection.rows.into_iter().map(|survivor| survivor.row));
        // A projection that left consequences out may have lost a contradiction.
        if !projection.exact && !Self::satisfiable(&[terms, context].concat(), budget)? {
            return Ok(None);
        }
        let reduced = survivors(rows, status, |at| originals.get(at).copied(), &space, budget)?;
        Ok(reduced.map(|terms| Relaxed::new(terms, projection.exact)))
    }

    fn refine(
        goals: &[Linear],
        context: &[Linear],
        hidden: Hidden,
        budget: &Budget,
    ) -> Result<Vec<Refined<Linear>>, Undecided> {
        crate::refine::refine(goals, context, hidden, budget)
    }

    fn split(goal: &Linear) -> Vec<Linear> {
        match goal.relation() {
            Relation::Equal => vec![goal.with_relation(Relation::AtMost), goal.flipped(Relation::AtMost)],
            _ => vec![goal.clone()],
        }
    }

    fn rank(candidates: &mut [Vec<Linear>], region: &[Linear], budget: &Budget) -> Result<(), Undecided> {
        crate::refine::rank(candidates, region, budget)
    }

    fn loosen(
        chosen: &Linear,
        goal: &Linear,
        context: &[Linear],
        budget: &Budget,
    ) -> Result<Option<Linear>, Undecided> {
        crate::refine::loosen(chosen, goal, context, budget)
    }

    fn least_margin(premises: &[Linear], goal: &Linear, budget: &Budget) -> Result<Option<Rational>, Undecided> {
        if goal.is_condition() {
            return Ok(None);
        }
        let halves = Self::split(goal);
        let Some(peaks) = peaks(premises, &halves, budget)? else { return Ok(None) };
        let margins = halves.iter().zip(peaks).map(|(half, peak)| Some((half.bound() - peak?.value) * half.scale()));
        Ok(margins.collect::<Option<Vec<_>>>().and_then(|margins| margins.into_iter().min()))
    }

    fn worst_breach(
        premises: &[Linear],
        goal: &Linear,
        outputs: &[Var],
        found: &Behaviour,
        budget: &Budget,
    ) -> Result<Option<Breach>, Undecided> {
        if goal.is_condition() {
            return Ok(None);
        }
        // The witness of `entails` is usually the worst already.
        let excess = pacti_core::Term::excess(goal, found, outputs);
        // Where one range is too wide for another, the witness lies on a premise that shows this with no program.
        if goal.relation() != Relation::Equal && premises.iter().any(|premise| premise.caps_at(goal, found)) {
            return Ok(Some(Breach::new(found.clone(), excess, WorstCase::Attained)));
        }
        let worst_case = match Self::least_margin(premises, goal, budget)? {
            None => WorstCase::Unbounded,
            Some(least) if excess == Some(-&least) => WorstCase::Attained,
            Some(_) => {
                // Otherwise it takes the general search, in which a polyhedron is a union of one piece.
                let premises: Vec<_> = premises.iter().cloned().map(Into::into).collect();
                return crate::Union::worst_breach(&premises, &goal.clone().into(), outputs, found, budget);
            }
        };
        Ok(Some(Breach::new(found.clone(), excess, worst_case)))
    }

    fn negation(term: &Linear, _: &Budget) -> Result<Option<Vec<Vec<Linear>>>, Undecided> {
        Ok(Some(term.negation().into_iter().map(|side| vec![side]).collect()))
    }

    fn least_excess(premises: &[Linear], goal: &Linear, budget: &Budget) -> Result<Option<Rational>, Undecided> {
        if goal.is_condition() {
            return Ok(None);
        }
        let sides = goal.negation();
        let Some(peaks) = peaks(premises, &sides, budget)? else { return Ok(None) };
        let gaps = sides.iter().zip(peaks).filter_map(|(side, peak)| Some((side.bound() - peak?.value) * side.scale()));
        Ok(gaps.max().filter(|gap| !gap.is_negative()))
    }
}

impl Direct for Poly {
    fn are_linear(_: &[Linear]) -> bool {
        true
    }

    fn has_structure(terms: &[Linear]) -> bool {
        structure::meet_in_a_hub(terms)
    }

    fn satisfy_directly(terms: &[Linear], given: &Behaviour, budget: &Budget) -> Result<Option<Behaviour>, Undecided> {
        let (space, mut rows) = Space::of(&[terms]);
        for (column, var) in (0..).zip(space.vars()) {
            let Some(value) = given.number(var) else { continue };
            rows.push(Row {
                entries: [(column, 1.into())].into_iter().collect(),
                bound: value.clone(),
                relation: Relation::Equal,
            });
        }
        let Some(program) = Program::new(rows, &vec![false; space.len()], budget)? else { return Ok(None) };
        let mut behaviour = space.behaviour(program.point());
        given.iter().for_each(|(var, value)| behaviour.set(var.clone(), value.clone()));
        Ok(Some(behaviour))
    }

    fn satisfiable_directly(terms: &[Linear], budget: &Budget) -> Result<bool, Undecided> {
        let (space, mut rows) = Space::of(&[terms]);
        let mut status = vec![Status::Kept; rows.len()];
        Ok(unless_empty(sift(&mut rows, &mut status, space.len(), false, budget))?.is_some())
    }

    fn follows_directly(premises: &[Linear], goals: &[Linear], budget: &Budget) -> Result<bool, Undecided> {
        Ok(goals.is_empty() || each_follows(premises, goals, budget)?.into_iter().all(|follows| follows))
    }

    fn optimize_directly(
        terms: &[Linear],
        sense: Sense,
        objective: &Expr,
        budget: &Budget,
    ) -> Result<Optimum, Undecided> {
        Ok(optima_directly(terms, &[(sense, linear_objective(objective)?)], budget)?.swap_remove(0))
    }
}
