//! Making formulas short enough to read.
//!
//! Z3 removes what the context makes needless ([`prune`]) and finds a formula's prime clauses ([`tidy`]). Then egg
//! finds the shortest way to write what is left ([`shorten`]).

#[cfg(feature = "egg")]
mod egraph;
#[cfg(feature = "egg")]
mod fold;

use pacti_core::{Partition, Undecided};

use crate::formula::{Connective, Formula, Relation, connected, vars_of};
use crate::kernel;
use crate::solver::{Prover, Session};

/// The most prime clauses that are sought for one formula.
const MAX_CLAUSES: usize = 96;

pub(crate) fn size(formulas: &[Formula]) -> usize {
    formulas.iter().map(Formula::size).sum()
}

/// A formula that is the same as `formula` under the prover's facts, with no part that could be left out (Dillig).
pub(crate) fn prune(prover: &mut Prover, formula: &Formula) -> Result<Formula, Undecided> {
    if formula.as_truth().is_some() {
        return Ok(formula.clone());
    }
    Ok(match formula {
        _ if prover.refutes(&[formula.not()])? => Formula::truth(true),
        _ if prover.refutes(std::slice::from_ref(formula))? => Formula::truth(false),
        Formula::Join(Connective::And, parts) => Formula::all(prune_all(prover, parts)?),
        Formula::Join(Connective::Or, _) => Formula::all(prune_all(prover, formula.not().conjuncts())?).not(),
        _ => formula.clone(),
    })
}

/// Prunes each conjunct under the others, the largest and the last first. The order is kept.
fn prune_all(prover: &mut Prover, conjuncts: &[Formula]) -> Result<Vec<Formula>, Undecided> {
    /// By halves, so that each conjunct is asserted a logarithmic number of times.
    fn sweep(prover: &mut Prover, conjuncts: &mut [Formula]) -> Result<(), Undecided> {
        match conjuncts.split_at_mut(conjuncts.len() / 2) {
            ([], []) => {}
            ([], [only]) => *only = prune(prover, only)?,
            (first, last) => {
                prover.assuming(first, |prover| sweep(prover, last))?;
                prover.assuming(last, |prover| sweep(prover, first))?;
            }
        }
        Ok(())
    }
    let mut order: Vec<usize> = (0..conjuncts.len()).collect();
    order.sort_by_key(|&at| conjuncts[at].size());
    let mut pruned: Vec<Formula> = order.iter().map(|&at| conjuncts[at].clone()).collect();
    sweep(prover, &mut pruned)?;
    let mut placed: Vec<_> = order.into_iter().zip(pruned).collect();
    placed.sort_by_key(|(at, _)| *at);
    let pruned: Vec<Formula> = placed.iter().flat_map(|(_, formula)| formula.conjuncts()).cloned().collect();
    // A conjunct that lost a case says more than it did, and may now make another needless.
    let only_dropped = placed.iter().all(|(at, formula)| *formula == conjuncts[*at] || formula.as_truth().is_some());
    if only_dropped { Ok(pruned) } else { prune_all(prover, &pruned) }
}

/// Prime clauses that together mean `formula` under `context`. None if there are many, or Z3 cannot tell.
///
/// Each behaviour outside the formula that the clauses so far admit gives a case of its negation. The case is
/// widened for as long as it stays outside the formula, and its negation is a new clause.
fn clauses(
    session: &Session,
    formula: &Formula,
    context: &[Formula],
    most: usize,
) -> Result<Option<Formula>, Undecided> {
    let negation = formula.not();
    let mut inside = session.prover(context.iter().chain([formula]));
    let mut outside = session.prover(context.iter().chain([&negation]));
    // The sides of equations are tried too, since a run of whole numbers is better said by its ends.
    let mut literals: Vec<Formula> =
        formula.literals().flat_map(widenings).chain(formula.literals().cloned()).collect();
    literals.sort();
    literals.dedup();
    let mut found = Vec::new();
    // A literal that the formula implies is a clause by itself.
    for literal in literals {
        if inside.refutes(&[literal.not()])? {
            outside.assert(&literal);
            found.push(literal);
        }
    }
    for _ in 0..=most {
        match outside.try_decide()? {
            None => break,
            Some(false) => return Ok(Some(Formula::all(found))),
            Some(true) => {}
        }
        let case = widen(&mut inside, Formula::all(outside.implicant(&negation)?).conjuncts().to_vec())?;
        let clause = Formula::all(case).not().normalized();
        outside.assert(&clause);
        found.push(clause);
    }
    Ok(None)
}

/// The literals of `case`, each dropped or weakened if `inside` still rules out the result. The largest go first.
fn widen(inside: &mut Prover, mut case: Vec<Formula>) -> Result<Vec<Formula>, Undecided> {
    case.sort_by_key(Formula::size);
    for at in (0..case.len()).rev() {
        let literal = case.remove(at);
        if inside.refutes(&case)? {
            continue;
        }
        let mut kept = literal.clone();
        for wider in widenings(&literal) {
            if inside.refutes(&[&case[..], std::slice::from_ref(&wider)].concat())? {
                kept = wider;
            }
        }
        case.insert(at, kept);
    }
    Ok(case)
}

/// The half-spaces that `literal` could give way to. Splitting into cases leaves borders that need not be there.
fn widenings(literal: &Formula) -> Vec<Formula> {
    match literal {
        Formula::Compare(polynomial, Relation::Equal) if polynomial.depth() == 0 => {
            [polynomial.negated(), (**polynomial).clone()].map(|side| Formula::compare(side, Relation::AtMost)).into()
        }
        _ => Vec::new(),
    }
}

/// A short formula that is the same as `formula`, the raw result of an elimination, under `context`.
pub(crate) fn tidy(session: &Session, formula: &Formula, context: &[Formula]) -> Result<Formula, Undecided> {
    if formula.conjuncts().iter().all(Formula::is_literal) {
        return Ok(formula.clone());
    }
    let context = connected(formula, context, &|_| true);
    let mut prover = session.prover(&context);
    let mut forms = Vec::new();
    if let Some(clauses) = clauses(session, formula, &context, MAX_CLAUSES)? {
        forms.push(prune(&mut prover, &clauses)?);
    }
    // Where the clauses repeat each other, a list of cases, or the shape that the formula has, may be shorter.
    let repeats = |form: &Formula| form.conjuncts().iter().filter(|clause| !clause.is_literal()).count();
    if forms.first().is_none_or(|form| repeats(form) > 2) {
        forms.push(prune(&mut prover, formula)?);
        if let Some(cases) = clauses(session, &formula.not(), &context, forms[0].literals().count() / 2)? {
            forms.push(prune(&mut prover, &cases.not())?);
        }
    }
    // Several small terms read better than one large one of the same size.
    let weight = |form: &Formula| form.size() + form.conjuncts().iter().map(Formula::size).max().unwrap_or(0);
    Ok(forms.into_iter().min_by_key(weight).expect("there is at least one form"))
}

/// Conjuncts that are the same as `conjuncts` under `context`, short, and none implied by the rest. None if the two
/// lists have no behaviour in common.
pub(crate) fn reduce(
    session: &Session,
    conjuncts: &[Formula],
    context: &[Formula],
) -> Result<Option<Vec<Formula>>, Undecided> {
    let conjuncts: Vec<Formula> = conjuncts.iter().flat_map(Formula::conjuncts).cloned().collect();
    let all = [&conjuncts, context].concat();
    let mut reduced = Vec::new();
    for group in Partition::by_shared_keys(all.iter().map(|formula| vars_of([formula]))).into_groups() {
        let members: Vec<Formula> = group.iter().map(|&at| all[at].clone()).collect();
        // A group is in order of position, so its conjuncts come before its context.
        let (own, context) = members.split_at(group.partition_point(|&at| at < conjuncts.len()));
        if let Some((own, context)) = kernel::rows(own).zip(kernel::rows(context)) {
            let Some(kept) = kernel::reduce(&own, &context, session.budget())? else { return Ok(None) };
            reduced.extend(kept);
            continue;
        }
        let mut prover = session.prover(context);
        if !prover.assuming(own, Prover::decide)? {
            return Ok(None);
        }
        let pruned = prune_all(&mut prover, own)?;
        let short = shorten(session, &pruned)?;
        reduced.extend(if short == pruned { pruned } else { prune_all(&mut prover, &short)? });
    }
    Ok(Some(reduced))
}

/// `conjuncts`, each group of like ones in the shortest form that egg finds and Z3 confirms.
#[cfg(feature = "egg")]
fn shorten(session: &Session, conjuncts: &[Formula]) -> Result<Vec<Formula>, Undecided> {
    let mut short = Vec::new();
    for group in Partition::by_shared_keys(conjuncts.iter().map(fold::shapes)).into_groups() {
        let members: Vec<Formula> = group.iter().map(|&at| conjuncts[at].clone()).collect();
        let long = Formula::all(members.iter().cloned());
        let candidate = egraph::shortest(&long, session.budget())?;
        let differs = || {
            Formula::any([Formula::all([long.not(), candidate.clone()]), Formula::all([candidate.not(), long.clone()])])
        };
        if candidate != long && session.prover([]).refutes(&[differs()])? {
            short.extend_from_slice(candidate.conjuncts());
        } else {
            short.extend(members);
        }
    }
    Ok(short)
}

#[cfg(not(feature = "egg"))]
fn shorten(_: &Session, conjuncts: &[Formula]) -> Result<Vec<Formula>, Undecided> {
    Ok(conjuncts.to_vec())
}
