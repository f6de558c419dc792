//! Who waits for whom when a fold has stalled, and the loops that this makes.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::operands::{Operands, TermRef};
use crate::{Circularity, Operand, Role, Term, Theory, Var};

/// The parts of a fold that has stalled. Here a part is *waiting* if it is not admitted, whether or not it is ready.
pub(super) struct Standstill<'a, T: Theory> {
    operands: &'a Operands<'a, T>,
    admitted: &'a [usize],
    is_waiting: Vec<bool>,
}

/// A waiting part that could settle `wire`.
#[derive(Clone, Copy)]
struct Awaited<'a> {
    part: usize,
    wire: &'a Var,
}

/// How far up the wires to look for waiting parts.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Depth {
    /// As far as the first one on each path.
    Nearest,
    All,
}

/// A part on the path of the search for a loop.
struct Visit<'a> {
    part: usize,
    /// The index of an assumption, and what it waits for. The last entry is the one being followed.
    untried: Vec<(usize, Awaited<'a>)>,
}

impl<'a, T: Theory> Standstill<'a, T> {
    pub(super) fn new(operands: &'a Operands<'a, T>, admitted: &'a [usize]) -> Self {
        let mut is_waiting = vec![true; operands.parts().len()];
        for &position in admitted {
            is_waiting[position] = false;
        }
        Self { operands, admitted, is_waiting }
    }

    pub(super) fn waiting(&self) -> impl Iterator<Item = usize> {
        (0..self.is_waiting.len()).filter(|&position| self.is_waiting[position])
    }

    /// The waiting parts, other than `owner`, that feed any of `terms`, directly or through other parts.
    pub(super) fn feeders(&self, terms: impl IntoIterator<Item = &'a T::Term>, owner: Option<usize>) -> Vec<usize> {
        let mut seen = FxHashSet::default();
        let upstream = terms.into_iter().flat_map(|term| self.upstream(term, owner, Depth::All));
        upstream.map(|feeder| feeder.part).filter(|&feeder| seen.insert(feeder)).collect()
    }

    /// A loop of waiting parts, each of which assumes something of a wire that the next one feeds.
    pub(super) fn loop_of_wires(&self) -> Option<Circularity> {
        self.find_loop(&|term, owner| self.upstream(term, Some(owner), Depth::Nearest))
    }

    /// A loop in which a part may also wait for what the next one guarantees of an input that they share.
    pub(super) fn loop_of_guarantees(&self) -> Option<Circularity> {
        self.find_loop(&|term, owner| {
            [self.upstream(term, Some(owner), Depth::Nearest), self.beside(term, owner)].concat()
        })
    }

    /// The waiting parts, other than `owner`, that feed `term`, nearest first.
    fn upstream(&self, term: &'a T::Term, owner: Option<usize>, depth: Depth) -> Vec<Awaited<'a>> {
        let mut found = Vec::new();
        let mut seen: FxHashSet<usize> = owner.into_iter().collect();
        let mut wires: VecDeque<&Var> = term.vars().collect();
        while let Some(wire) = wires.pop_front() {
            let Some(driver) = self.operands.wiring.driver(wire) else { continue };
            if !seen.insert(driver) {
                continue;
            }
            if self.is_waiting[driver] {
                found.push(Awaited { part: driver, wire });
            }
            if depth == Depth::All || !self.is_waiting[driver] {
                wires.extend(self.operands.part(driver).inputs());
            }
        }
        found
    }

    /// The waiting parts, other than `owner`, that guarantee something of a variable that known terms tie to `term`.
    fn beside(&self, term: &'a T::Term, owner: usize) -> Vec<Awaited<'a>> {
        let mut unused: Vec<&T::Term> = self.operands.known_with(self.admitted).collect();
        let mut tied: FxHashSet<&Var> = term.vars().collect();
        while let Some(at) = unused.iter().position(|known| known.vars().any(|var| tied.contains(var))) {
            tied.extend(unused.swap_remove(at).vars());
        }
        let awaited = |part| {
            let mut mentioned = self.operands.part(part).guarantees().iter().flat_map(Term::vars);
            mentioned.find(|var| tied.contains(var)).map(|wire| Awaited { part, wire })
        };
        self.waiting().filter(|&other| other != owner).filter_map(awaited).collect()
    }

    /// A loop in which an assumption of each part has the next part among those `awaited`.
    ///
    /// The search is depth first. It keeps its own stack, since a loop may pass through every part of a large system.
    fn find_loop(&self, awaited: &dyn Fn(&'a T::Term, usize) -> Vec<Awaited<'a>>) -> Option<Circularity> {
        let visit = |part: usize| {
            let mut untried = Vec::new();
            for (index, term) in self.operands.part(part).assumptions().iter().enumerate() {
                untried.extend(awaited(term, part).into_iter().map(|next| (index, next)));
            }
            untried.reverse();
            Visit { part, untried }
        };
        let mut is_seen = vec![false; self.is_waiting.len()];
        for start in self.waiting() {
            if is_seen[start] {
                continue;
            }
            is_seen[start] = true;
            let mut path = vec![visit(start)];
            while let Some(last) = path.last() {
                let Some(&(_, next)) = last.untried.last() else {
                    path.pop();
                    continue;
                };
                if !is_seen[next.part] {
                    is_seen[next.part] = true;
                    path.push(visit(next.part));
                } else if let Some(first) = path.iter().position(|earlier| earlier.part == next.part) {
                    return Some(self.cite_loop(&path[first..]));
                } else {
                    // That part has been searched to the end, and leads to no loop.
                    path.last_mut()?.untried.pop();
                }
            }
        }
        None
    }

    fn cite_loop(&self, path: &[Visit]) -> Circularity {
        let steps = path.iter().filter_map(|visit| {
            let &(index, next) = visit.untried.last()?;
            let assumption = TermRef { operand: Operand::Part(visit.part), role: Role::Assumption, index };
            Some((self.operands.cite(assumption), next.wire.clone()))
        });
        Circularity { steps: steps.collect() }
    }
}
