//! What is cited when a group fails, since no one term of a part can be seen to be broken.

use std::ops::Range;

use pacti_core::{Budget, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::flat::Solver;
use super::formula::{Formula, Row};
use super::group::{Member, distinct, joint_name};
use super::probe::best_wire;
use crate::model::Citation;

/// How many logged values a claim shows, if it has no term over logged wires to choose them.
const SHOWN: usize = 8;
/// How many sets of suspects are told apart, so that memory does not grow with the log.
const MOST_SETS: usize = 1000;

/// What one finding is about.
pub(super) struct Claim {
    pub(super) citation: Citation,
    /// The slots whose values are shown.
    pub(super) slots: Vec<usize>,
    /// The cited term, if its wires are all logged.
    pub(super) formula: Option<Formula>,
    pub(super) suspects: Vec<String>,
    pub(super) wire_to_log: Option<Var>,
}

/// The claims that rows have needed so far.
#[derive(Default)]
pub(super) struct Claims {
    pub(super) all: Vec<Claim>,
    /// For a set of members: their joint guarantees, and last the claim that stands for their contracts as a whole.
    of_suspects: FxHashMap<Vec<usize>, Range<usize>>,
    /// For a member and one of its assumptions.
    of_assumption: FxHashMap<(usize, usize), usize>,
}

impl Claims {
    /// The claims to cite when `suspects` cannot all have kept their contracts on `row`.
    pub(super) fn against(
        &mut self,
        suspects: &[usize],
        members: &[Member],
        solver: &dyn Solver,
        row: &Row,
        budget: &Budget,
    ) -> Vec<usize> {
        let claims = match self.of_suspects.get(suspects) {
            Some(claims) => claims.clone(),
            // What is said of some members is true of all of them together too.
            None if self.of_suspects.len() >= MOST_SETS && (2..members.len()).contains(&suspects.len()) => {
                return self.against(&Vec::from_iter(0..members.len()), members, solver, row, budget);
            }
            None => self.add_suspects(suspects, members, solver, budget),
        };
        let is_broken = |formula: &Formula| formula.holds(row) == Some(false);
        let broken: Vec<usize> =
            claims.clone().filter(|&claim| self.all[claim].formula.as_ref().is_some_and(is_broken)).collect();
        if broken.is_empty() { vec![claims.end - 1] } else { broken }
    }

    fn add_suspects(
        &mut self,
        positions: &[usize],
        members: &[Member],
        solver: &dyn Solver,
        budget: &Budget,
    ) -> Range<usize> {
        let suspects: Vec<&Member> = positions.iter().map(|&position| &members[position]).collect();
        let names = distinct(suspects.iter().map(|suspect| suspect.name.clone()));
        let name = joint_name(&names);
        let wire_to_log = best_wire(&suspects);
        let claim = |citation, slots, formula| Claim {
            citation,
            slots,
            formula,
            suspects: names.clone(),
            wire_to_log: wire_to_log.clone(),
        };
        let start = self.all.len();
        for check in solver.joint_guarantees(positions, &name, budget) {
            self.all.push(claim(check.citation, check.slots, Some(check.formula)));
        }
        let last_guarantee = suspects.iter().rev().find_map(|suspect| suspect.guarantee.clone());
        let any_assumption = || Some(suspects.iter().find_map(|suspect| suspect.assumptions.first())?.citation.clone());
        let citation = last_guarantee.or_else(any_assumption).expect("parts that a row contradicts have a term");
        self.all.push(claim(
            Citation { part: name, row: None, id: None, rationale: None, ..citation },
            last_logged(suspects.into_iter()),
            None,
        ));
        self.of_suspects.insert(positions.to_vec(), start..self.all.len());
        start..self.all.len()
    }

    /// The claim that the assumption at `index` of `member` is broken.
    pub(super) fn of_assumption(&mut self, members: &[Member], member: usize, index: usize) -> usize {
        *self.of_assumption.entry((member, index)).or_insert_with(|| {
            let assumption = &members[member].assumptions[index];
            self.all.push(Claim {
                citation: assumption.citation.clone(),
                // The wires of the parts after it are shown only if there is room.
                slots: last_logged(members[member + 1..].iter().chain(&members[..=member])),
                formula: None,
                suspects: Vec::new(),
                wire_to_log: Some(assumption.missing_wire.clone()),
            });
            self.all.len() - 1
        })
    }
}

/// The slots of a few logged wires of `members`, those of the last by preference.
fn last_logged<'m>(members: impl DoubleEndedIterator<Item = &'m Member>) -> Vec<usize> {
    let mut seen = FxHashSet::default();
    members.rev().flat_map(|member| &member.logged).copied().filter(|&slot| seen.insert(slot)).take(SHOWN).collect()
}
