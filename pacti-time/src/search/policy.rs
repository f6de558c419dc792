//! Where bounds end up if each always rises by one convex case of the step.

use pacti_core::Partition;
use pacti_core::time::{Form, Literal, Solver};
use rustc_hash::FxHashMap;

use crate::Reasoner;
use crate::circuit::{Allowance, Atom, Row, Stop, Supremum};

/// One convex case of a window of steps, in which a template rises.
pub(super) struct Policy {
    /// The template after the window.
    objective: Form,
    rows: Vec<Row>,
    /// Templates within the window, each with its position.
    bounded: Vec<(usize, Form)>,
}

impl Policy {
    /// Keeps only what is tied to `objective`.
    pub(super) fn new(objective: Form, atoms: Vec<Atom>, mut bounded: Vec<(usize, Form)>) -> Self {
        let row = |atom| if let Atom::Row(row) = atom { Some(row) } else { None };
        let mut rows: Vec<Row> = atoms.into_iter().filter_map(row).collect();
        let forms = || rows.iter().map(|row| &row.form).chain(bounded.iter().map(|(_, form)| form)).chain([&objective]);
        let mut tied = Partition::new(forms().flat_map(Form::unknowns).max().map_or(0, |last| last as usize + 1));
        for pair in forms().flat_map(|form| form.terms().windows(2)) {
            tied.join(pair[0].0 as usize, pair[1].0 as usize);
        }
        let mut group = |form: &Form| form.unknowns().next().map(|unknown| tied.root(unknown as usize));
        let wanted = group(&objective);
        rows.retain(|row| group(&row.form) == wanted);
        bounded.retain(|(_, form)| group(form) == wanted);
        Self { objective, rows, bounded }
    }
}

/// Raises each of `bounds` that has a policy to the greatest fixed point of the policies.
///
/// That is one linear program. Each policy gets a copy of the window, in which the templates are within their bounds,
/// and its own bound is at most what it reaches there.
pub(super) fn follow(
    policies: &[Option<Policy>],
    bounds: &mut [Supremum],
    reasoner: &Reasoner,
    share: &Allowance,
) -> Result<(), Stop> {
    let mut solver = (reasoner.new_solver)();
    let mut limits: Vec<Option<Form>> = Vec::with_capacity(bounds.len());
    for (policy, bound) in policies.iter().zip(&*bounds) {
        limits.push(match (policy, bound) {
            (Some(_), Supremum::AtMost(_)) => Some(Form::unknown(solver.unknown(false))),
            (None, Supremum::AtMost(limit)) => Some(limit.clone().into()),
            _ => None,
        });
    }
    for (policy, own) in policies.iter().zip(&limits) {
        let (Some(Policy { objective, rows, bounded }), Some(own)) = (policy, own) else { continue };
        let mut copies = FxHashMap::default();
        let mut copy = |form: &Form, solver: &mut dyn Solver| {
            form.substitute(|gate| Form::unknown(*copies.entry(gate).or_insert_with(|| solver.unknown(false))))
        };
        let mut excesses = vec![own - &copy(objective, &mut *solver)];
        excesses.extend(rows.iter().map(|row| copy(&row.form, &mut *solver)));
        for (other, form) in bounded {
            excesses.extend(limits[*other].as_ref().map(|limit| &copy(form, &mut *solver) - limit));
        }
        // Strict rows count as closed, which leaves every supremum as it is.
        for excess in excesses {
            let holds: Literal = solver.at_most(&excess, false);
            solver.require(&[holds]);
        }
    }
    // If whole numbers were rounded on the way there may be no solution, and the bounds then rise step by step.
    if solver.solve(&[], u64::MAX, share.budget)? == Some(true) {
        for (limit, bound) in limits.iter().zip(bounds) {
            if let Some(limit) = limit.as_ref().filter(|limit| limit.as_constant().is_none()) {
                let peak = solver.maximize(limit, share.budget)?;
                *bound = peak.map_or(Supremum::Unbounded, |peak| Supremum::AtMost(peak.value)).max(bound.clone());
            }
        }
    }
    share.spend(solver.work());
    Ok(())
}
