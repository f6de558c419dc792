//! Hiding variables, one at a time, so that unions that do not share one are never multiplied out.
//!
//! To hide a variable, only the terms that mention it, its *bucket*, need be looked at. They are replaced by their
//! projection: [by pairs](Projector::by_pairs) of terms where that is exact, which keeps the result in factors, and
//! otherwise [by pieces](Projector::by_pieces), as one union.

use pacti_core::number::Integer;
use pacti_core::theory::{Hidden, Refined, Relaxed};
use pacti_core::{Budget, Term, Theory, Undecided, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::blocks::connected;
use super::disjunction::{Disjunction, Piece, atoms, convex, lifted, unions};
use super::logic::{allow_pieces, not, outside};
use super::reduce::reduce;
use super::region::Region;
use crate::{Linear, Poly, Relation};

type Terms = Vec<Disjunction>;

/// The projection of `terms`, in which a new union of several long pieces is restated as
/// implications if that is no longer.
pub(super) fn relax(
    terms: &[Disjunction],
    context: &[Disjunction],
    hidden: Hidden,
    budget: &Budget,
) -> Result<Option<Relaxed<Disjunction>>, Undecided> {
    let Some(mut relaxed) = project(terms, context, hidden, budget)? else { return Ok(None) };
    let mut restated = Vec::new();
    let mut changed = false;
    for (at, term) in relaxed.terms.iter().enumerate() {
        let cases = if term.pieces().filter(|piece| piece.len() > 1).count() < 2 || terms.contains(term) {
            None
        } else {
            as_implications(term, &[&restated, &relaxed.terms[at + 1..], context].concat(), budget)?
        };
        changed |= cases.is_some();
        restated.extend(cases.unwrap_or_else(|| vec![term.clone()]));
    }
    if changed && let Some(terms) = reduce(&restated, context, budget)? {
        relaxed.terms = terms;
    }
    Ok(Some(relaxed))
}

/// The weakest way to secure `goal`: to stay out of the projection of the behaviours that break it.
pub(super) fn refine(
    goal: &Disjunction,
    context: &[Disjunction],
    hidden: Hidden,
    budget: &Budget,
) -> Result<Refined<Disjunction>, Undecided> {
    let mut safe = vec![goal.clone()];
    let mut complete = true;
    let near = connected(context, &safe, &|_| true);
    if goal.vars().any(hidden) {
        // Only terms that hidden variables link to the goal need projecting. The rest just help to shorten the result.
        let mut broken = connected(&near, &safe, hidden);
        broken.extend(goal.pieces().flat_map(outside));
        let visible: Terms = near.iter().filter(|term| !term.vars().any(hidden)).cloned().collect();
        safe = Vec::new();
        if let Some(projection) = project(&broken, &visible, hidden, budget)? {
            complete = projection.exact;
            if let Some(unsafe_values) = reduce(&projection.terms, &near, budget)? {
                safe = not(&unsafe_values, budget)?;
            }
        }
    }
    Ok(Refined::new(Vec::from_iter(reduce(&safe, &near, budget)?), complete))
}

/// The projection of `terms`, reduced against `context`. None if the two have no behaviour in common.
fn project(
    terms: &[Disjunction],
    context: &[Disjunction],
    hidden: Hidden,
    budget: &Budget,
) -> Result<Option<Relaxed<Disjunction>>, Undecided> {
    if let (Some(terms), Some(context)) = (convex(terms), convex(context)) {
        let relaxed = Poly::relax(&terms, &context, hidden, budget)?;
        return Ok(relaxed.map(|relaxed| Relaxed::new(lifted(relaxed.terms), relaxed.exact)));
    }
    let Some(mut terms) = reduce(terms, context, budget)? else { return Ok(None) };
    if !terms.iter().flat_map(Term::vars).any(hidden) {
        return Ok(Some(Relaxed::new(terms, true)));
    }
    let mut projector = Projector { exact: true, budget };
    while let Some(mut going) = cheapest(&terms, hidden) {
        let (bucket, rest): (Terms, Terms) =
            terms.into_iter().partition(|term| term.vars().any(|var| going.contains(var)));
        let around = connected(&[&rest, context].concat(), &bucket, &|_| true);
        let paired = match going.iter().next() {
            Some(var) if unions(&bucket).next().is_some() => projector.by_pairs(&bucket, var)?,
            _ => Some(Disjunction::of(projector.piece(&atoms(&bucket), &|var| going.contains(var))?)),
        };
        let new = match paired {
            Some(new) => new,
            None => {
                // The bucket is multiplied out in any case, so the hidden variables that it alone
                // mentions go with this one.
                let is_local = |var: &&Var| hidden(var) && !rest.iter().any(|term| term.mentions(var));
                going.extend(bucket.iter().flat_map(Term::vars).filter(is_local).cloned());
                projector.by_pieces(&bucket, &around, &|var| going.contains(var))?
            }
        };
        let Some(new) = reduce(&new, &around, budget)? else { return Ok(None) };
        terms = [rest, new].concat();
    }
    Ok(reduce(&terms, context, budget)?.map(|terms| Relaxed::new(terms, projector.exact)))
}

/// What hiding a variable would cost, ordered from cheap to dear.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    lacks_equation: bool,
    /// How many pieces its bucket would have if multiplied out.
    pieces: usize,
}

/// The hidden variables to eliminate next: all that no union mentions, or else the one that an
/// equation defines or that the fewest pieces depend on.
fn cheapest(terms: &[Disjunction], hidden: Hidden) -> Option<FxHashSet<Var>> {
    let mut costs: FxHashMap<&Var, Cost> = FxHashMap::default();
    for term in terms {
        for var in term.vars().filter(|var| hidden(var)) {
            let cost = costs.entry(var).or_insert(Cost { lacks_equation: true, pieces: 1 });
            cost.lacks_equation &= !term.is_equation();
            cost.pieces = cost.pieces.saturating_mul(term.pieces().len());
        }
    }
    let plain: FxHashSet<Var> =
        costs.iter().filter(|(_, cost)| cost.pieces == 1).map(|(&var, _)| var.clone()).collect();
    let (_, best) = costs.into_iter().map(|(var, cost)| (cost, var)).min()?;
    Some(if plain.is_empty() { FxHashSet::from_iter([best.clone()]) } else { plain })
}

struct Projector<'a> {
    exact: bool,
    budget: &'a Budget,
}

/// A term's pieces, sorted by whether they mention the variable that is going.
struct Split {
    with: Vec<Piece>,
    without: Vec<Piece>,
    /// Whether an atom bounds the variable from below, and whether one does from above.
    below: bool,
    above: bool,
}

impl Split {
    fn new(term: &Disjunction, var: &Var) -> Self {
        let (with, without): (Vec<_>, _) =
            term.to_pieces().into_iter().partition(|piece| piece.iter().flat_map(Term::vars).any(|own| own == var));
        let bounds = |negative: bool| {
            with.iter().flatten().any(|atom| {
                let on_this_side =
                    |value: &Integer| atom.relation() == Relation::Equal || value.is_negative() == negative;
                atom.whole_coefficients().iter().any(|(own, value)| own == var && on_this_side(value))
            })
        };
        Self { below: bounds(true), above: bounds(false), with, without }
    }

    fn opposes(&self, other: &Self) -> bool {
        (self.below && other.above) || (self.above && other.below)
    }

    /// Whether the values that it leaves the variable are an interval, whatever the others are.
    fn is_interval(&self) -> bool {
        self.with.len() == 1 || !(self.below && self.above)
    }
}

impl Projector<'_> {
    /// The projection of one polyhedron; none if it is empty.
    fn piece(&mut self, piece: &[Linear], hidden: Hidden) -> Result<Option<Piece>, Undecided> {
        let relaxed = Poly::relax(piece, &[], hidden, self.budget)?;
        self.exact &= relaxed.as_ref().is_none_or(|relaxed| relaxed.exact);
        Ok(relaxed.map(|relaxed| relaxed.terms))
    }

    /// The projection as one term for each pair of terms, where that is exact.
    ///
    /// It is if an equation fixes `var`, since then each term need only agree with the equation. It
    /// also is if each term leaves `var` an interval, since intervals that meet in pairs all meet.
    fn by_pairs(&mut self, bucket: &[Disjunction], var: &Var) -> Result<Option<Terms>, Undecided> {
        let splits: Vec<Split> = bucket.iter().map(|term| Split::new(term, var)).collect();
        let all = 0..splits.len();
        let pairs: Vec<(usize, usize)> = match bucket.iter().position(Disjunction::is_equation) {
            Some(equation) => all.map(|at| (at, equation)).collect(),
            None if splits.iter().all(Split::is_interval) => {
                let pairs = all.flat_map(|last| (0..=last).map(move |first| (first, last)));
                pairs.filter(|&(a, b)| a == b || splits[a].opposes(&splits[b])).collect()
            }
            None => return Ok(None),
        };
        if pairs.len() > bucket.len().saturating_add(self.budget.max_rows()) {
            return Err(Undecided::Limit { unit: "rows in a projection", limit: self.budget.max_rows() });
        }
        let mut terms = Vec::new();
        for (a, b) in pairs {
            let first = &splits[a];
            let second = &splits[b];
            // A piece without the variable meets its term for every value of it, which leaves
            // nothing for the pair to agree on.
            let mut pieces = [&first.without[..], &second.without].concat();
            for one in &first.with {
                // A term that is paired with itself is projected piece by piece.
                for other in if a == b { const { &[Vec::new()] } } else { second.with.as_slice() } {
                    pieces.extend(self.piece(&[&one[..], other].concat(), &|own| own == var)?);
                    allow_pieces(pieces.len(), self.budget)?;
                }
            }
            terms.extend(Disjunction::of(pieces));
        }
        Ok(Some(terms))
    }

    /// The projection within `around` as one union. Each behaviour that the pieces so far do not
    /// cover lies in one piece of each term, and the projection of that polyhedron is the next piece.
    fn by_pieces(
        &mut self,
        bucket: &[Disjunction],
        around: &[Disjunction],
        hidden: Hidden,
    ) -> Result<Terms, Undecided> {
        let mut region = Region::new(bucket.iter().chain(around), self.budget);
        let mut pieces: Vec<Piece> = Vec::new();
        while region.has(&[], pieces.iter().map(Vec::as_slice))? {
            let found = region.polyhedron(bucket);
            pieces.extend(self.piece(&found, hidden)?);
            allow_pieces(pieces.len(), self.budget)?;
        }
        Ok(Disjunction::of(pieces))
    }
}

/// `term` as a list of simple unions, such as one implication for each mode, if within `context` that
/// is no longer. Each behaviour outside the term breaks some atoms, and a few of those make the next union.
fn as_implications(term: &Disjunction, context: &[Disjunction], budget: &Budget) -> Result<Option<Terms>, Undecided> {
    let context = connected(context, std::slice::from_ref(term), &|_| true);
    let mut atoms: Vec<&Linear> = term.pieces().flatten().collect();
    // The atoms that relate most variables are dropped first, which leaves the plainest conditions.
    atoms.sort_by_key(|atom| atom.vars().count());
    let attempt = || {
        let mut inside = Region::new(context.iter().chain([term]), budget);
        let mut rest = Region::new(&context, budget);
        let mut clauses = Vec::new();
        while rest.has(&[], term.pieces())? {
            if clauses.len() > 2 * term.size() {
                return Ok(None);
            }
            let mut broken: Vec<&Linear> =
                atoms.iter().copied().filter(|&atom| !rest.meets(std::slice::from_ref(atom))).collect();
            // Within the term, one of these atoms always holds. As many are dropped as leave that true.
            for at in (0..broken.len()).rev() {
                let others = broken[..at].iter().chain(&broken[at + 1..]);
                if !inside.has(&[], others.map(|&atom| std::slice::from_ref(atom)))? {
                    broken.remove(at);
                }
            }
            for clause in Disjunction::of(broken.into_iter().map(|atom| vec![atom.clone()])) {
                rest.add(&clause);
                clauses.push(clause);
            }
        }
        let clauses = reduce(&clauses, &context, budget)?;
        Ok(clauses.filter(|clauses| clauses.iter().map(Disjunction::size).sum::<usize>() <= term.size()))
    };
    match attempt() {
        Err(Undecided::Limit { .. }) => Ok(None),
        outcome => outcome,
    }
}
