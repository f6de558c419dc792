//! Measuring goals along the flow of the wires, with each wire forgotten once nothing to come needs it.
//!
//! A goal is measured as soon as every part that leads to its wires has been taken in. Along a chain what is known is
//! then only a few terms, so all the margins together cost about as much as the proof did.

use super::margins::Goal;
use crate::algebra::Assembly;
use crate::algebra::context::{Context, Reach};
use crate::algebra::knowledge::Knowledge;
use crate::algebra::wiring::Wiring;
use crate::{Budget, Contract, Term, Theory, Undecided, Var};

/// Once what is known of a goal's wires has more terms than this, forgetting has failed, and the goal is passed over.
const MOST_PREMISES: usize = 400;

/// Settles those of `goals` that it finds to hold under `given` and the guarantees of `parts`.
pub(super) fn measure<T: Theory>(
    given: &[T::Term],
    parts: &[Contract<T>],
    goals: &mut [Goal<T>],
    budget: &Budget,
) -> Result<(), Undecided> {
    let Ok(wiring) = Wiring::new(parts) else { return Ok(()) };
    let order = upstream_first(parts, &wiring);
    let complete_at = completion(parts, &order, &wiring);
    // Each goal is due once so many parts are in. Until then it keeps its wires, as a part that reads them would.
    let mut due: Vec<(usize, Contract<T>, &mut Goal<T>)> = Vec::new();
    for goal in goals.iter_mut().filter(|goal| !goal.is_settled) {
        let mut wires: Vec<Var> = goal.terms().iter().flat_map(Term::vars).cloned().collect();
        wires.sort_unstable();
        wires.dedup();
        let step = wires.iter().filter_map(|wire| wiring.driver(wire)).map(|driver| complete_at[driver]).max();
        due.push((step.unwrap_or(0), Contract::trusted(wires, Vec::new(), Vec::new(), Vec::new()), goal));
    }
    due.sort_by_key(|(step, ..)| *step);

    let readers = due.iter().map(|(_, reader, _)| reader);
    let mut known = Knowledge::new(&Assembly::new(parts), given, parts.iter().chain(readers), &|_| true);
    let nothing_asked = Context::new(false);
    let mut taken_in = 0;
    let mut passed_over = 0;
    for (step, reader, goal) in due {
        for &position in &order[taken_in..step] {
            known.learn(&parts[position], &nothing_asked, budget)?;
        }
        taken_in = step;
        if known.is_contradictory {
            break;
        }
        let premises = known.terms.around(&goal.terms(), Reach::ALL);
        if premises.len() <= MOST_PREMISES {
            match goal.settle_if_it_holds(premises, budget) {
                Err(Undecided::Limit { .. } | Undecided::Unknown(_)) => {}
                outcome => outcome?,
            }
        } else {
            // Gathering the premises is itself a look at the whole system, which cannot be had for every goal.
            passed_over += premises.len();
            if passed_over > MOST_PREMISES * parts.len() {
                break;
            }
        }
        known.learn(&reader, &nothing_asked, budget)?;
    }
    Ok(())
}

fn drivers<'a, T: Theory>(part: &'a Contract<T>, wiring: &'a Wiring) -> impl Iterator<Item = usize> + 'a {
    part.inputs().iter().filter_map(|input| wiring.driver(input))
}

/// The positions of `parts`, each after the parts that drive it, as far as loops allow, and otherwise in their order.
fn upstream_first<T: Theory>(parts: &[Contract<T>], wiring: &Wiring) -> Vec<usize> {
    let mut order = Vec::with_capacity(parts.len());
    let mut is_seen = vec![false; parts.len()];
    for root in 0..parts.len() {
        // The parts that wait for their drivers, each with those that have not been looked at.
        let mut path = Vec::new();
        if !std::mem::replace(&mut is_seen[root], true) {
            path.push((root, drivers(&parts[root], wiring)));
        }
        while let Some((position, rest)) = path.last_mut() {
            match rest.find(|&driver| !std::mem::replace(&mut is_seen[driver], true)) {
                Some(driver) => path.push((driver, drivers(&parts[driver], wiring))),
                None => {
                    order.push(*position);
                    path.pop();
                }
            }
        }
    }
    order
}

/// For each part, how many parts of `order` must be in for it and all that lead to it to be among them.
fn completion<T: Theory>(parts: &[Contract<T>], order: &[usize], wiring: &Wiring) -> Vec<usize> {
    let mut readers = vec![Vec::new(); parts.len()];
    for (position, part) in parts.iter().enumerate() {
        drivers(part, wiring).for_each(|driver| readers[driver].push(position));
    }
    // From the last to the first, each part hands its step to all that it leads to and that have no later one.
    let mut complete_at = vec![0; parts.len()];
    for (step, &source) in order.iter().enumerate().rev() {
        let mut pending = vec![source];
        while let Some(position) = pending.pop() {
            if complete_at[position] == 0 {
                complete_at[position] = step + 1;
                pending.extend(&readers[position]);
            }
        }
    }
    complete_at
}
