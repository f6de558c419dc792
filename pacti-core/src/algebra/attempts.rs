//! What a fold remembers of its failed attempts to admit a part. All of it goes stale once any part is admitted.

use super::operands::TermRef;
use super::requests::Goal;
use crate::Theory;

pub(super) struct Attempts<T: Theory> {
    /// For each part, the step of its last glance. Another glance at that step would see nothing new.
    glanced_at: Vec<Option<usize>>,
    /// The last part that a glance did not admit, and its goals, so that a closer look need not find them again.
    last_goals: Option<(usize, Vec<Goal<T>>)>,
    /// The terms that nothing could secure.
    blocked: Vec<TermRef>,
}

impl<T: Theory> Attempts<T> {
    pub(super) fn new(parts: usize) -> Self {
        Self { glanced_at: vec![None; parts], last_goals: None, blocked: Vec::new() }
    }

    pub(super) fn note_glance(&mut self, position: usize, step: usize) {
        self.glanced_at[position] = Some(step);
    }

    pub(super) fn has_glanced(&self, position: usize, step: usize) -> bool {
        self.glanced_at[position] == Some(step)
    }

    pub(super) fn keep_goals(&mut self, position: usize, goals: Vec<Goal<T>>) {
        self.last_goals = Some((position, goals));
    }

    /// The goals that were kept, if they are those of the part at `position`.
    pub(super) fn take_goals(&mut self, position: usize) -> Option<Vec<Goal<T>>> {
        self.last_goals.take_if(|(owner, _)| *owner == position).map(|(_, goals)| goals)
    }

    /// Notes those of `goals` that nothing can secure.
    pub(super) fn note_blocked(&mut self, goals: &[Goal<T>]) {
        self.blocked.extend(goals.iter().filter(|goal| goal.is_hopeless()).map(|goal| goal.source));
    }

    pub(super) fn blocked(&self) -> &[TermRef] {
        &self.blocked
    }

    /// Forgets what an admission makes stale. Glances carry their step, and so go stale by themselves.
    pub(super) fn expire(&mut self) {
        self.last_goals = None;
        self.blocked.clear();
    }
}
