//! The operations that the algebra asks for. Convex linear real questions go to the kernel, and the rest to Z3.

use pacti_core::structure::{self, Direct, Query, Shortcuts};
use pacti_core::syntax::{Expr, SyntaxError};
use pacti_core::theory::{
    Breach, Entailment, Hidden, Logic, Notation, Optimize, Optimum, Refined, Relaxed, Round, Rounding, Sense,
};
use pacti_core::{Behaviour, Budget, Rational, Substitution, Theory, Undecided, Var};
use rustc_hash::FxHashSet;

use crate::constraint::{Constraint, as_written, constraints, formulas};
use crate::direct::optima_directly;
use crate::eliminate::project;
use crate::formula::{Connective, Formula, Relation, connected, vars_of};
use crate::kernel::Secured;
use crate::optimize::Objective;
use crate::polynomial::{Function, Polynomial};
use crate::simplify::{reduce, tidy};
use crate::solver::{self, Session};
use crate::unfold::unfold;
use crate::{kernel, lower, print, round};

/// The theory of constraints over reals, integers and Booleans, nonlinear ones included.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Smt;

fn hidden_among<'a>(formulas: impl IntoIterator<Item = &'a Formula>, hidden: Hidden) -> FxHashSet<Var> {
    vars_of(formulas).into_iter().filter(hidden).collect()
}

/// The result of `refine` for a goal that holds wherever `safe` does: `safe`, shortened under `context`, as the one
/// candidate. There is none if it contradicts the context.
fn candidate(
    session: &Session,
    safe: &Formula,
    context: &[Formula],
    complete: bool,
) -> Result<Refined<Constraint>, Undecided> {
    let safe = tidy(session, safe, context)?;
    let reduced = reduce(session, std::slice::from_ref(&safe), &connected(&safe, context, &|_| true))?;
    Ok(Refined::new(reduced.into_iter().map(|parts| constraints(&[Formula::all(parts)])).collect(), complete))
}

/// The greatest value of `number`, if there is one and it can be proved.
fn greatest(premises: &[Constraint], number: Polynomial, budget: &Budget) -> Result<Option<Rational>, Undecided> {
    match Smt::optimize(premises, &[(Sense::Maximize, Objective(number))], budget).map(|mut optima| optima.pop()) {
        Ok(Some(Optimum::Attained(value, _) | Optimum::Approached(value))) => Ok(Some(value)),
        Ok(_) | Err(Undecided::Unknown(_)) => Ok(None),
        Err(stop) => Err(stop),
    }
}

/// The number that is by how much a behaviour breaks `goal`: the negation of its margin.
fn excess(goal: &Formula) -> Option<Polynomial> {
    match goal {
        _ if goal.is_cut() => None,
        Formula::Compare(polynomial, Relation::Equal) => {
            Some(Polynomial::apply(Function::Abs, vec![(**polynomial).clone()]))
        }
        Formula::Compare(polynomial, relation) if relation.is_loose() => Some((**polynomial).clone()),
        _ => None,
    }
}

/// As [`excess`], where alternatives are broken by the least of theirs, and a conjunction by the greatest.
fn excess_of_cases(goal: &Formula) -> Option<Polynomial> {
    match goal {
        Formula::Join(connective, parts) if !parts.is_empty() => {
            let function = if *connective == Connective::Or { Function::Min } else { Function::Max };
            Some(Polynomial::apply(function, parts.iter().map(excess_of_cases).collect::<Option<_>>()?))
        }
        _ => excess(goal),
    }
}

impl Theory for Smt {
    type Term = Constraint;

    const NAME: &'static str = "smt";
    const SHORTCUTS: Option<Shortcuts<Self>> = Shortcuts::OFFERED;

    fn lower(constraint: &Expr) -> Result<Vec<Constraint>, SyntaxError> {
        lower::conjuncts(constraint)
    }

    fn write(terms: &[Constraint], subjects: &[Var], notation: Notation) -> Vec<String> {
        print::lines(terms, subjects, notation)
    }

    fn raise(terms: &[Constraint], subjects: &[Var]) -> Option<Vec<Expr>> {
        Some(terms.iter().map(|term| crate::raise::as_printed(term, subjects)).collect())
    }

    fn converted(term: &Constraint, substitution: &Substitution) -> Option<Constraint> {
        term.converted(substitution)
    }

    fn satisfy(terms: &[Constraint], given: &Behaviour, budget: &Budget) -> Result<Option<Behaviour>, Undecided> {
        structure::satisfy::<Self>(terms, given, budget)
    }

    fn satisfiable(terms: &[Constraint], budget: &Budget) -> Result<bool, Undecided> {
        structure::satisfiable::<Self>(terms, budget)
    }

    fn entails(premises: &[Constraint], goals: &[Constraint], budget: &Budget) -> Result<Entailment, Undecided> {
        if let Some(answer) = structure::entails::<Self>(premises, goals, budget)? {
            return Ok(answer);
        }
        // Yes or no is cheap. A behaviour needs a Z3 context of its own, so it is sought only after a no.
        if Self::follows(premises, goals, budget)? {
            return Ok(Entailment::Holds);
        }
        for (at, goal) in goals.iter().enumerate() {
            if !Self::follows(premises, std::slice::from_ref(goal), budget)? {
                let breaking = [premises, &[Constraint::new(goal.formula().not())]].concat();
                if let Some(mut behaviour) = Self::satisfy(&breaking, &Behaviour::new(), budget)? {
                    behaviour.fill(&vars_of(goals.iter().map(Constraint::formula)));
                    return Ok(Entailment::Broken(at, behaviour));
                }
            }
        }
        Err(Undecided::Unknown("Z3 found that a term does not follow, but no behaviour that shows it".into()))
    }

    fn follows(premises: &[Constraint], goals: &[Constraint], budget: &Budget) -> Result<bool, Undecided> {
        structure::follows::<Self>(premises, goals, budget)
    }

    fn reduce(
        terms: &[Constraint],
        context: &[Constraint],
        budget: &Budget,
    ) -> Result<Option<Vec<Constraint>>, Undecided> {
        let context = formulas(context);
        solver::shared(budget, |session| {
            let Some(reduced) = reduce(session, &formulas(terms), &context)? else { return Ok(None) };
            round::keep_short(session, constraints(&reduced), terms, &context).map(Some)
        })
    }

    fn relax(
        terms: &[Constraint],
        context: &[Constraint],
        hidden: Hidden,
        budget: &Budget,
    ) -> Result<Option<Relaxed<Constraint>>, Undecided> {
        let conjuncts = formulas(terms);
        let known = formulas(context);
        let hidden = hidden_among(&conjuncts, hidden);
        if hidden.is_empty() {
            return Ok(Self::reduce(terms, context, budget)?.map(|terms| Relaxed::new(terms, true)));
        }
        if let Some((rows, context)) = kernel::rows(&conjuncts).zip(kernel::rows(&known)) {
            let projection = kernel::relax(&rows, &context, &|var| hidden.contains(var), budget)?;
            return Ok(projection.map(|it| Relaxed::new(constraints(&it.conjuncts), it.exact)));
        }
        solver::isolated(budget, |session| {
            let projection = project(session, &conjuncts, &known, &hidden)?;
            // A projection that is not exact may hide that the terms have no behaviour at all.
            if !projection.exact && !session.prover(conjuncts.iter().chain(&known)).decide()? {
                return Ok(None);
            }
            let mut parts = projection.conjuncts;
            // What came through unchanged stays as its author wrote it. Only the results of eliminations are tidied.
            for at in 0..parts.len() {
                if !conjuncts.contains(&parts[at]) {
                    let beside = parts.iter().filter(|part| part.is_literal() && **part != parts[at]);
                    parts[at] = tidy(session, &parts[at], &beside.chain(&known).cloned().collect::<Vec<_>>())?;
                }
            }
            Ok(reduce(session, &parts, &known)?.map(|parts| Relaxed::new(constraints(&parts), projection.exact)))
        })
    }

    fn refine(
        goals: &[Constraint],
        context: &[Constraint],
        hidden: Hidden,
        budget: &Budget,
    ) -> Result<Vec<Refined<Constraint>>, Undecided> {
        let goals = formulas(goals);
        let context = formulas(context);
        let hidden = hidden_among(goals.iter().chain(&context), hidden);
        let is_hidden = |var: &Var| hidden.contains(var);
        if let Some(ways) = kernel::refine(&goals, &context, &is_hidden, budget)? {
            let refined = |Secured { condition, complete }| {
                let candidates =
                    if condition.as_truth() == Some(false) { Vec::new() } else { vec![constraints(&[condition])] };
                Refined::new(candidates, complete)
            };
            return Ok(ways.into_iter().map(refined).collect());
        }
        let known: Vec<Formula> =
            context.iter().filter(|it| !it.mentions(&mut |var| is_hidden(var))).cloned().collect();
        solver::isolated(budget, |session| {
            let mut prover = session.prover(&context);
            let refine = |goal: &Formula| {
                if prover.refutes(&[goal.not()])? {
                    return Ok(Refined::new(vec![Vec::new()], true));
                }
                // The goal is safe where no values of the hidden variables meet the context and break it.
                let breaking = [connected(goal, &context, &is_hidden), vec![goal.not()]].concat();
                let breakable = project(session, &breaking, &known, &hidden)?;
                candidate(session, &Formula::all(breakable.conjuncts).not().normalized(), &context, breakable.exact)
            };
            goals.iter().map(refine).collect()
        })
    }

    fn split(goal: &Constraint) -> Vec<Constraint> {
        match unfold(goal.formula(), &|_| true) {
            Some(pieces) if pieces.conjuncts().len() > 1 && pieces.conjuncts().iter().all(Formula::is_literal) => {
                as_written(&[pieces])
            }
            _ => vec![goal.clone()],
        }
    }

    fn least_margin(
        premises: &[Constraint],
        goal: &Constraint,
        budget: &Budget,
    ) -> Result<Option<Rational>, Undecided> {
        let Some(excess) = excess_of_cases(goal.formula()) else { return Ok(None) };
        Ok(greatest(premises, excess, budget)?.map(|most| -most))
    }

    fn worst_breach(
        premises: &[Constraint],
        goal: &Constraint,
        outputs: &[Var],
        found: &Behaviour,
        budget: &Budget,
    ) -> Result<Option<Breach>, Undecided> {
        crate::breach::worst(premises, goal, outputs, found, budget)
    }

    fn negation(term: &Constraint, _: &Budget) -> Result<Option<Vec<Vec<Constraint>>>, Undecided> {
        Ok(Some(vec![constraints(&[term.formula().not()])]))
    }

    fn least_excess(
        premises: &[Constraint],
        goal: &Constraint,
        budget: &Budget,
    ) -> Result<Option<Rational>, Undecided> {
        let Some(excess) = excess(goal.formula()) else { return Ok(None) };
        Ok(greatest(premises, excess.negated(), budget)?.map(|most| -most))
    }
}

impl Logic for Smt {
    fn not(terms: &[Constraint], _: &Budget) -> Result<Vec<Constraint>, Undecided> {
        Ok(constraints(&[Formula::all(formulas(terms)).not()]))
    }

    fn any(cases: &[Vec<Constraint>], _: &Budget) -> Result<Vec<Constraint>, Undecided> {
        Ok(constraints(&[Formula::any(cases.iter().map(|case| Formula::all(formulas(case))))]))
    }
}

impl Optimize for Smt {
    type Objective = Objective;

    fn objective(expression: &Expr) -> Result<Objective, SyntaxError> {
        lower::number(expression).map(Objective)
    }

    fn optimize(
        terms: &[Constraint],
        objectives: &[(Sense, Objective)],
        budget: &Budget,
    ) -> Result<Vec<Optimum>, Undecided> {
        // The worst case of a product mostly lies at a corner, which is found sooner than Z3 could prove it.
        let has_products = terms.iter().any(|term| term.formula().degree() > 1)
            || objectives.iter().any(|(_, Objective(number))| number.degree() > 1);
        let trees = objectives.iter().map(|(sense, Objective(number))| (*sense, crate::raise::number(number)));
        let found = match has_products || Self::has_structure(terms) {
            true => Query::<Self>::new(terms, budget).optimize_each(&trees.collect::<Vec<_>>())?,
            false => vec![None; objectives.len()],
        };
        structure::complete_optima(found, objectives, |left| optima_directly(terms, left, objectives.len() > 1, budget))
    }
}

impl Round for Smt {
    fn round(
        term: &Constraint,
        subjects: &[Var],
        digits: u32,
        rounding: Rounding,
        context: &[Constraint],
        budget: &Budget,
    ) -> Result<Option<Vec<Constraint>>, Undecided> {
        let context = formulas(context);
        let round = |session: &Session| round::round(session, term, subjects, digits, rounding, &context);
        solver::shared(budget, round)
    }
}
