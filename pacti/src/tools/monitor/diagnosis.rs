//! What one row shows of a group.
//!
//! The row is *explained* if some values of the missing wires meet every assumption and guarantee of the group's
//! parts. If it is not, parts are presumed to keep their contracts for as long as the row allows it:
//!
//! 1. If no values let them all keep their contracts, some part is at fault. Parts that the contradiction does not
//!    need are cleared, the others are the *suspects*, and the rest of the group is examined without them.
//! 2. Otherwise an assumption has to give: the first that cannot hold along with those before it. It is *certain* to
//!    be broken if the other parts' contracts alone rule it out. If not, its own part may be at fault instead. Either
//!    way that part owes nothing more, and the rest is examined without it.

use pacti_core::{Budget, Undecided, subset};

use super::flat::Stance;
use super::formula::{Formula, Row};
use super::group::Group;
use super::summary::Blame;

/// How many terms the questions about one row may have in all, before the search for fewer suspects and for further
/// faults ends: so many, and so many times those of the group. It is counted, so no blame depends on the clock.
const LEAST_WORK: usize = 10_000;
const WORK_PER_TERM: usize = 4;
/// A question of more terms than this, if it could only clear some suspects, gets only so many of the solver's choices.
const LARGE: usize = 200;
const FEW_CHOICES: usize = 32;

/// A [claim](super::claims::Claims::all) of a group.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ClaimId {
    pub(super) group: usize,
    pub(super) claim: usize,
}

/// What the groups have made of one row. Parts are known by their units.
#[derive(Default)]
pub(super) struct Diagnosis {
    pub(super) charges: Vec<(ClaimId, Blame)>,
    pub(super) suspects: Vec<usize>,
    pub(super) unmet: Vec<Unmet>,
    /// The parts that could not be judged.
    pub(super) unjudged: Vec<usize>,
    /// Groups, each with a term that divides by zero.
    pub(super) undefined: Vec<(usize, String)>,
    /// Groups, each with the reason why the solver could not tell whether it explains the row.
    pub(super) undecided: Vec<(usize, Undecided)>,
}

/// An assumption about a missing wire that has to give.
pub(super) struct Unmet {
    pub(super) unit: usize,
    pub(super) claim: ClaimId,
    /// The slots of its wires.
    pub(super) slots: Vec<usize>,
    pub(super) is_certain: bool,
}

impl Diagnosis {
    pub(super) fn clear(&mut self) {
        self.charges.clear();
        self.suspects.clear();
        self.unmet.clear();
        self.unjudged.clear();
        self.undefined.clear();
        self.undecided.clear();
    }

    /// Whether there is nothing to tell of the row.
    pub(super) fn is_empty(&self) -> bool {
        self.charges.is_empty() && self.unmet.is_empty() && self.unjudged.is_empty()
    }
}

/// Whether `reason` ends the whole log, and not only one question.
fn ends_log(reason: &Undecided, budget: &Budget) -> bool {
    matches!(reason, Undecided::Timeout | Undecided::Cancelled) && budget.check().is_err()
}

/// The examination of one group on one row.
pub(super) struct Examination<'a> {
    pub(super) group: &'a mut Group,
    /// The position of the group.
    pub(super) position: usize,
    pub(super) row: &'a Row,
    pub(super) budget: &'a Budget,
    pub(super) diagnosis: &'a mut Diagnosis,
}

/// How far an examination has come.
struct Progress {
    /// The members that nothing has been said of yet.
    left: Vec<usize>,
    work_left: usize,
    /// Room for a question.
    question: Vec<Stance>,
}

impl Examination<'_> {
    /// Examines the group without the members that are `left_out`, in order. It fails only if the budget is spent.
    #[inline]
    pub(super) fn run(mut self, left_out: &[usize]) -> Result<(), Undecided> {
        let count = self.group.members.len();
        let whole = left_out.is_empty().then(|| self.group.questions.is_explained(self.row, self.budget));
        if whole == Some(Ok(true)) {
            return Ok(());
        }
        let size: usize = self.group.members.iter().map(|member| member.size).sum();
        let mut progress = Progress {
            left: (0..count).filter(|member| left_out.binary_search(member).is_err()).collect(),
            work_left: LEAST_WORK + WORK_PER_TERM * size,
            question: vec![Stance::LEFT_OUT; count],
        };
        let mut explained = whole.unwrap_or_else(|| self.is_explained(&mut progress));
        while explained == Ok(false) {
            if let Err(reason) = self.find_cause(&mut progress) {
                if ends_log(&reason, self.budget) {
                    return Err(reason);
                }
                // The row has failed all the same.
                self.charge(&std::mem::take(&mut progress.left), Blame::Unknown);
            }
            if progress.work_left == 0 {
                self.give_up_on(&progress.left);
                return Ok(());
            }
            explained = self.is_explained(&mut progress);
        }
        match explained {
            Err(reason) if ends_log(&reason, self.budget) => return Err(reason),
            Err(reason) => {
                self.diagnosis.undecided.push((self.position, reason));
                self.give_up_on(&progress.left);
            }
            Ok(_) => {}
        }
        Ok(())
    }

    fn give_up_on(&mut self, members: &[usize]) {
        self.diagnosis.unjudged.extend(members.iter().map(|&member| self.group.members[member].unit));
    }

    /// Whether the row allows these stances, whatever the other members do.
    fn ask(
        &mut self,
        stances: impl Iterator<Item = (usize, Stance)>,
        progress: &mut Progress,
    ) -> Result<bool, Undecided> {
        let size = self.pose(stances, progress);
        self.answer(size, progress, self.budget)
    }

    /// Makes these stances the question of `progress`, pays for it, and gives its size.
    fn pose(&self, stances: impl Iterator<Item = (usize, Stance)>, progress: &mut Progress) -> usize {
        progress.question.fill(Stance::LEFT_OUT);
        let mut size = 0;
        for (member, stance) in stances {
            progress.question[member] = stance;
            size += self.group.members[member].size;
        }
        progress.work_left = progress.work_left.saturating_sub(size);
        size
    }

    fn answer(&mut self, size: usize, progress: &Progress, budget: &Budget) -> Result<bool, Undecided> {
        Ok(size == 0 || self.group.questions.is_possible(&progress.question, self.row, budget)?)
    }

    fn is_explained(&mut self, progress: &mut Progress) -> Result<bool, Undecided> {
        let at_work: Vec<_> =
            progress.left.iter().map(|&member| (member, self.group.members[member].at_work())).collect();
        self.ask(at_work.into_iter(), progress)
    }

    /// Reports one reason why the members that are left do not explain the row, and takes out those that it is about.
    fn find_cause(&mut self, progress: &mut Progress) -> Result<(), Undecided> {
        let left = progress.left.clone();
        let Some(suspects) = self.suspects_among(&left, progress)? else {
            let member = self.find_unmet(&left, progress)?;
            progress.left.retain(|&other| other != member);
            return Ok(());
        };
        progress.left.retain(|member| suspects.binary_search(member).is_err());
        let name = |suspect: &usize| &self.group.members[*suspect].name;
        let is_one_part = suspects.len() == 1 || matches!(&suspects[..], [one, other] if name(one) == name(other));
        self.charge(&suspects, if is_one_part { Blame::Component } else { Blame::Group });
        Ok(())
    }

    /// As few of `members` as are found that cannot all keep their contracts. None if they all can.
    fn suspects_among(&mut self, members: &[usize], progress: &mut Progress) -> Result<Option<Vec<usize>>, Undecided> {
        let assume_nothing = members.iter().all(|&member| self.group.members[member].assumptions.is_empty());
        let needed = subset::minimal(members, |some| {
            let is_all = some.len() == members.len();
            if is_all && assume_nothing {
                // Their contracts are their guarantees, which are known not to explain the row.
                return Ok(true);
            }
            if !is_all && progress.work_left == 0 {
                return Ok(false);
            }
            let stances = some.iter().map(|&member| (member, Stance::KEEPS_CONTRACT));
            let size = self.pose(stances, progress);
            let small = (!is_all && size > LARGE).then(|| self.budget.clone().with_max_choices(FEW_CHOICES));
            match self.answer(size, progress, small.as_ref().unwrap_or(self.budget)) {
                // Parts that cannot be cleared stay suspects.
                Err(reason) if !is_all && !ends_log(&reason, self.budget) => Ok(false),
                answer => answer.map(|is_possible| !is_possible),
            }
        })?;
        Ok(needed.map(|positions| positions.into_iter().map(|position| members[position]).collect()))
    }

    /// The term that divides by zero, if that alone keeps the row from allowing these stances. The solver has such a
    /// term as false, but that is nobody's fault.
    fn undefined_term(&self, stances: &[(usize, Stance)]) -> Option<String> {
        let lenient = self.group.lenient.as_ref()?;
        let mut question = vec![Stance::LEFT_OUT; self.group.members.len()];
        stances.iter().for_each(|&(member, stance)| question[member] = stance);
        let divisors = stances.iter().flat_map(|&(member, _)| &self.group.members[member].divisors);
        let is_zero = |formula: &Formula| formula.holds(self.row) == Some(false);
        let logged_as_zero = divisors.clone().find(|(is_not_zero, _)| is_not_zero.as_ref().is_some_and(is_zero));
        let (_, citation) =
            logged_as_zero.or_else(|| divisors.clone().find(|(is_not_zero, _)| is_not_zero.is_none()))?;
        // If the solver cannot tell, nobody is blamed.
        (lenient.is_possible(&question, self.row, self.budget) != Ok(false)).then(|| citation.term.to_string())
    }

    fn report_undefined(&mut self, term: String, members: &[usize]) {
        self.diagnosis.undefined.push((self.position, term));
        self.give_up_on(members);
    }

    fn charge(&mut self, suspects: &[usize], blame: Blame) {
        // Where the cause is unknown, all that is certain is that the suspects are not all at work.
        let stance = |suspect: usize| match blame {
            Blame::Unknown => self.group.members[suspect].at_work(),
            _ => Stance::KEEPS_CONTRACT,
        };
        let stances: Vec<(usize, Stance)> = suspects.iter().map(|&suspect| (suspect, stance(suspect))).collect();
        if let Some(term) = self.undefined_term(&stances) {
            return self.report_undefined(term, suspects);
        }
        let Group { members, questions, claims, .. } = &mut *self.group;
        let cited = claims.against(suspects, members, &*questions.solver, self.row, self.budget);
        self.diagnosis.charges.extend(cited.into_iter().map(|claim| (ClaimId { group: self.position, claim }, blame)));
        self.diagnosis.suspects.extend(suspects.iter().map(|&suspect| members[suspect].unit));
    }

    /// Reports the first assumption of `members` that has to give if they keep their contracts, and gives its member.
    fn find_unmet(&mut self, members: &[usize], progress: &mut Progress) -> Result<usize, Undecided> {
        let counts: Vec<usize> = members.iter().map(|&member| self.group.members[member].assumptions.len()).collect();
        let with_first = |mut wanted: usize| {
            members.iter().zip(&counts).map(move |(&member, &count)| {
                let assumed = wanted.min(count);
                wanted -= assumed;
                (member, Stance { skipped: 0, assumed: assumed as u32, keeps_contract: true })
            })
        };
        // The row allows none of the assumptions to be asked for, and not all.
        let mut allowed = 0;
        let mut too_many = counts.iter().sum::<usize>();
        while too_many - allowed > 1 {
            let middle = allowed.midpoint(too_many);
            if self.ask(with_first(middle), progress)? {
                allowed = middle;
            } else {
                too_many = middle;
            }
        }
        let stances: Vec<(usize, Stance)> = with_first(too_many).collect();
        let last = stances.iter().copied().rfind(|(_, stance)| stance.assumed > 0);
        let (member, stance) = last.expect("members with no assumption to give are suspects");

        if let Some(term) = self.undefined_term(&stances) {
            self.report_undefined(term, &[member]);
            return Ok(member);
        }
        // It may give way only to an earlier assumption of its own part, and then either might be the broken one.
        let only_assumed = Stance { skipped: stance.assumed - 1, keeps_contract: false, ..stance };
        let stance_of = |&other: &usize| (other, if other == member { only_assumed } else { Stance::KEEPS_CONTRACT });
        let is_certain = !self.ask(members.iter().map(stance_of), progress)?;

        let Group { members, claims, .. } = &mut *self.group;
        let index = stance.assumed as usize - 1;
        self.diagnosis.unmet.push(Unmet {
            unit: members[member].unit,
            claim: ClaimId { group: self.position, claim: claims.of_assumption(members, member, index) },
            slots: members[member].assumptions[index].slots.clone(),
            is_certain,
        });
        Ok(member)
    }
}
