//! The laws of the methods of [`Term`] and [`Theory`].

use proptest::prelude::*;

use super::cases::*;
use super::{Generator, Tested, check, ensure};
use crate::theory::{Entailment, Notation};
use crate::{Behaviour, Budget, Rational, Term, Theory, Var};

/// Two lists of constraints, and behaviours at which to try what is said of them.
#[derive(Debug)]
pub(super) struct Lists {
    pub(super) terms: Vec<String>,
    pub(super) others: Vec<String>,
    pub(super) points: Vec<Behaviour>,
}

/// Up to `most` constraints on `x`, `y`, `m` and `n`, and one or two on the variables `of_others`.
pub(super) fn lists<G: Generator>(most: usize, of_others: &[&str]) -> impl Strategy<Value = Lists> + use<G> {
    (texts::<G>(&["m", "x", "y", "n"], &[], 1, most), texts::<G>(of_others, &[], 1, 2), points::<G>())
        .prop_map(|(terms, others, points)| Lists { terms, others, points })
}

fn hidden(var: &Var) -> bool {
    matches!(var.name(), "m" | "n")
}

/// Checks the laws of the methods of [`Term`] and [`Theory`], each on `cases` random inputs.
///
/// # Panics
/// If a law is broken, or too few cases put it to the test.
pub fn check_theory<G: Generator>(cases: u32) {
    let ordinary = || lists::<G>(4, &["x", "y", "m"]);
    // Many constraints on few variables often conflict.
    let crowded = || {
        (texts::<G>(&["x", "m"], &[], 2, 10), texts::<G>(&["x", "m"], &[], 1, 2), points::<G>())
            .prop_map(|(terms, others, points)| Lists { terms, others, points })
    };
    check("terms mean their text", cases, ordinary(), meaning::<G>);
    check("print then parse is the identity", cases, ordinary(), |case| round_trip::<G>(&read::<G>(&case.terms)));
    check("raise then lower is the identity", cases, ordinary(), raising::<G>);
    check("renaming is simultaneous", cases, ordinary(), renaming::<G>);
    check("a witness is one", cases, ordinary(), witness::<G>);
    check("a conflict is minimal", cases, crowded(), conflict::<G>);
    check("a counterexample is one", cases, ordinary(), counterexample::<G>);
    check("a support is minimal", cases, crowded(), support::<G>);
    check("reduce is equivalent and minimal", cases, prop_oneof![ordinary(), crowded()], reduce::<G>);
    check("relax is the projection", cases, lists::<G>(5, &["x", "y"]), relax::<G>);
    check("refine secures its goal", cases, lists::<G>(5, &["m", "x"]), refine::<G>);
}

fn meaning<G: Generator>(case: &Lists) -> Tested {
    for text in &case.terms {
        let expr = parse::<G>(text);
        let terms = read::<G>(std::slice::from_ref(text));
        ensure!(G::Theory::lower(&expr).as_ref() == Ok(&terms), "`lower` and `parse` differ on `{text}`");
        let split: Vec<_> = terms.iter().flat_map(G::Theory::split).collect();
        for point in probes::<G::Theory>(&terms, &case.points)? {
            let Some(truth) = expr.holds(&point) else { continue };
            ensure!(meets(&point, &terms) == truth, "`{text}` and {terms:?} differ at {point}");
            ensure!(meets(&point, &split) == truth, "`{text}` and its split {split:?} differ at {point}");
            for term in &terms {
                let own = visible(&point, |var| term.vars().all(|listed| listed != var));
                ensure!(own.iter().len() == term.vars().count(), "`{term}` lists a variable twice");
                ensure!(term.holds(&own) == term.holds(&point), "`{term}` reads a variable that it does not list");
                if let Some(margin) = term.margin(&point).filter(|margin| !margin.is_zero()) {
                    ensure!(
                        term.holds(&point) == Some(margin.is_positive()),
                        "`{term}` has margin {margin} at {point}"
                    );
                }
            }
        }
    }
    Ok(true)
}

pub(super) fn round_trip<G: Generator>(terms: &Terms<G>) -> Tested {
    let plain: Vec<_> = terms.iter().map(ToString::to_string).collect();
    for lines in [plain, G::Theory::write(terms, &vars::<G>(&["y", "m"]), Notation::Exact)] {
        ensure!(lines.len() == terms.len() && lines.iter().all(|line| line.is_ascii()), "{terms:?} print as {lines:?}");
        ensure!(read::<G>(&lines) == *terms, "{terms:?} print as {lines:?}, which read as {:?}", read::<G>(&lines));
    }
    Ok(!terms.is_empty())
}

fn raising<G: Generator>(case: &Lists) -> Tested {
    let terms = read::<G>(&case.terms);
    let plain: Option<Vec<_>> = terms.iter().map(Term::to_expr).collect();
    for trees in [plain, G::Theory::raise(&terms, &vars::<G>(&["y", "m"]))] {
        let trees = trees.unwrap_or_default();
        ensure!(trees.len() == terms.len(), "{terms:?} are raised to {} trees", trees.len());
        for (term, tree) in terms.iter().zip(&trees) {
            let lowered = G::Theory::lower(tree);
            ensure!(lowered == Ok(vec![term.clone()]), "the tree of `{term}` is lowered to {lowered:?}");
        }
    }
    Ok(!terms.is_empty())
}

fn renaming<G: Generator>(case: &Lists) -> Tested {
    // Swaps two variables, and makes a third one with the first.
    let new_name = |var: &Var| match var.name() {
        "x" | "n" => Var::with_sort("m", var.sort()),
        "m" => Var::with_sort("x", var.sort()),
        _ => var.clone(),
    };
    for term in read::<G>(&case.terms) {
        let renamed = [term.rename(&new_name)];
        for point in probes::<G::Theory>(&renamed, &case.points)? {
            let before = point.iter().filter_map(|(var, _)| Some((var.clone(), point.get(&new_name(var))?.clone())));
            ensure!(term.holds(&before.collect()) == renamed[0].holds(&point), "`{term}` became {renamed:?}");
        }
    }
    Ok(true)
}

fn witness<G: Generator>(case: &Lists) -> Tested {
    let terms = read::<G>(&case.terms);
    let mut found = false;
    for point in &case.points {
        let given = visible(point, hidden);
        let Some(witness) = G::Theory::satisfy(&terms, &given, &Budget::default())? else {
            ensure!(!meets(point, &terms), "no witness extends {given}, yet {point} is one");
            continue;
        };
        ensure!(meets(&witness, &terms), "{witness} is no witness");
        ensure!(given.iter().all(|(var, value)| witness.get(var) == Some(value)), "{witness} does not extend {given}");
        ensure!(terms.iter().flat_map(Term::vars).all(|var| witness.get(var).is_some()), "{witness} lacks a value");
        ensure!(G::Theory::satisfiable(&terms, &Budget::default())?, "`satisfiable` overlooks {witness}");
        found = true;
    }
    Ok(found)
}

fn pick<T: Clone>(items: &[T], indices: &[usize]) -> Result<Vec<T>, super::Stop> {
    ensure!(indices.is_sorted_by(|a, b| a < b), "the indices {indices:?} do not ascend");
    Ok(indices.iter().map(|&at| items[at].clone()).collect())
}

fn conflict<G: Generator>(case: &Lists) -> Tested {
    let terms = [read::<G>(&case.terms), read::<G>(&case.others)].concat();
    let Some(indices) = G::Theory::conflict(&terms, &Budget::default())? else {
        ensure!(satisfiable::<G::Theory>(&[&terms])?, "there is neither a conflict nor a witness");
        return Ok(false);
    };
    let conflict = pick(&terms, &indices)?;
    minimal_conflict::<G::Theory>(&conflict)?;
    for point in probes::<G::Theory>(&conflict, &case.points)? {
        ensure!(!meets(&point, &conflict), "{point} meets the conflict {conflict:?}");
    }
    Ok(true)
}

fn counterexample<G: Generator>(case: &Lists) -> Tested {
    let premises = read::<G>(&case.terms);
    let others = read::<G>(&case.others);
    ensure!(follows::<G::Theory>(&[&premises], &premises)?, "the premises do not entail themselves");
    let goals = [&premises[..premises.len().min(1)], &others].concat();
    let answer = G::Theory::entails(&premises, &goals, &Budget::default())?;
    ensure!(
        follows::<G::Theory>(&[&premises], &goals)? == (answer == Entailment::Holds),
        "`follows` and `entails` differ"
    );
    let mut proved = &goals[..];
    if let Entailment::Broken(at, behaviour) = &answer {
        ensure!(
            meets(behaviour, &premises) && breaks(behaviour, &goals[*at..=*at]),
            "{behaviour} is no counterexample"
        );
        let complete = premises.iter().chain(&goals).flat_map(Term::vars).all(|var| behaviour.get(var).is_some());
        ensure!(complete, "{behaviour} lacks a value");
        proved = &goals[..*at];
        ensure!(follows::<G::Theory>(&[&premises], proved)?, "goal {at} is not the first that fails");
    }
    for point in probes::<G::Theory>(&premises, &case.points)?.iter().filter(|point| meets(point, &premises)) {
        ensure!(meets(point, proved), "{proved:?} are said to follow, but not at {point}");
        for goal in &goals {
            let least: Option<Rational> = G::Theory::least_margin(&premises, goal, &Budget::default())?;
            if let (Some(least), Some(margin)) = (least, goal.margin(point)) {
                ensure!(least <= margin, "the margin of `{goal}` at {point} is under its least, {least}");
            }
        }
    }
    Ok(answer != Entailment::Holds)
}

fn support<G: Generator>(case: &Lists) -> Tested {
    let premises = read::<G>(&case.terms);
    let mut found = false;
    for goal in read::<G>(&case.others).chunks(1) {
        let Some(indices) = G::Theory::support(&premises, &goal[0], &Budget::default())? else {
            ensure!(!follows::<G::Theory>(&[&premises], goal)?, "{goal:?} follows, but has no support");
            continue;
        };
        let support = pick(&premises, &indices)?;
        ensure!(follows::<G::Theory>(&[&support], goal)?, "{support:?} is no support for {goal:?}");
        for at in 0..support.len() {
            ensure!(!follows::<G::Theory>(&[&without(&support, at)], goal)?, "the support {support:?} is not minimal");
        }
        found = true;
    }
    Ok(found)
}

fn reduce<G: Generator>(case: &Lists) -> Tested {
    let terms = read::<G>(&case.terms);
    let context = read::<G>(&case.others);
    let reduced = G::Theory::reduce(&terms, &context, &Budget::default())?;
    ensure!(reduced.is_some() == satisfiable::<G::Theory>(&[&terms, &context])?, "`reduce` gives {reduced:?}");
    let Some(reduced) = reduced else { return Ok(false) };
    ensure!(equivalent::<G::Theory>(&terms, &reduced, &context)?, "{reduced:?} is not equivalent");
    minimal::<G::Theory>(&reduced, &context)?;
    round_trip::<G>(&reduced)
}

fn relax<G: Generator>(case: &Lists) -> Tested {
    let terms = read::<G>(&case.terms);
    let context = read::<G>(&case.others);
    let relaxed = G::Theory::relax(&terms, &context, &hidden, &Budget::default())?;
    ensure!(relaxed.is_some() == satisfiable::<G::Theory>(&[&terms, &context])?, "`relax` gives {relaxed:?}");
    let Some(relaxed) = relaxed else { return Ok(false) };
    let result = relaxed.terms;
    ensure!(!result.iter().flat_map(Term::vars).any(hidden), "{result:?} mentions a hidden variable");
    ensure!(follows::<G::Theory>(&[&terms, &context], &result)?, "{result:?} does not follow");
    minimal::<G::Theory>(&result, &context)?;
    let region = [&result[..], &context].concat();
    for point in
        probes::<G::Theory>(&region, &case.points)?.iter().filter(|point| relaxed.exact && meets(point, &region))
    {
        let point = visible(point, hidden);
        ensure!(extends::<G::Theory>(&point, &[&terms])?, "{result:?} is called exact, but admits {point}");
    }
    round_trip::<G>(&result)
}

fn refine<G: Generator>(case: &Lists) -> Tested {
    let context = read::<G>(&case.terms);
    let budget = Budget::default();
    let mut tested = false;
    let goals: Vec<_> = read::<G>(&case.others).iter().flat_map(G::Theory::split).collect();
    let answers = G::Theory::refine(&goals, &context, &hidden, &budget)?;
    ensure!(answers.len() == goals.len(), "{} goals have {} answers", goals.len(), answers.len());
    for (goal, refined) in goals.chunks(1).zip(answers) {
        let candidates = refined.candidates;
        if follows::<G::Theory>(&[&context], goal)? {
            ensure!(candidates == [[]], "{goal:?} needs nothing, but has the candidates {candidates:?}");
            continue;
        }
        let mut ranked = candidates.clone();
        G::Theory::rank(&mut ranked, &context, &budget)?;
        ensure!(ranked.len() == candidates.len() && candidates.iter().all(|c| ranked.contains(c)), "`rank` lost one");
        for candidate in &candidates {
            ensure!(!candidate.iter().flat_map(Term::vars).any(hidden), "{candidate:?} mentions a hidden variable");
            ensure!(follows::<G::Theory>(&[candidate, &context], goal)?, "{candidate:?} does not secure {goal:?}");
            if let [chosen] = &candidate[..] {
                let loose = Vec::from_iter(G::Theory::loosen(chosen, &goal[0], &context, &budget)?);
                ensure!(follows::<G::Theory>(&[&loose, &context], goal)?, "`{chosen}` is loosened too far: {loose:?}");
                ensure!(follows::<G::Theory>(&[candidate, &context], &loose)?, "`{chosen}` is tightened: {loose:?}");
            }
        }
        let all = [&context[..], goal, &candidates.concat()].concat();
        for point in probes::<G::Theory>(&all, &case.points)?.iter().filter(|_| refined.complete) {
            let point = visible(point, hidden);
            if is_exact(&point)
                && !candidates.iter().any(|candidate| meets(&point, candidate))
                && extends::<G::Theory>(&point, &[&context])?
            {
                let pinned = [&context[..], &pin::<G>(&point)].concat();
                ensure!(!follows::<G::Theory>(&[&pinned], goal)?, "{point} is safe, but outside {candidates:?}");
            }
        }
        tested |= !candidates.is_empty();
    }
    Ok(tested)
}
