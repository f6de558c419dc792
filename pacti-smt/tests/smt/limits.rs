//! Time limits, cancellation and threads.

use std::time::{Duration, Instant};

use pacti_core::{Behaviour, Budget, Theory, Undecided};
use pacti_smt::{Constraint, Smt};

use crate::{terms, vars};

/// The least solution has sixteen digits, and took a supercomputer to find.
fn too_hard() -> Vec<Constraint> {
    terms("k^3 + m^3 + n^3 = 33")
}

fn still_works() {
    assert_eq!(Smt::satisfiable(&terms("p or n > 0; not p; n < 1"), &Budget::default()), Ok(false));
    assert_eq!(Smt::satisfiable(&terms("x*y = 2; p"), &Budget::default()), Ok(true));
}

#[test]
fn a_timeout_is_undecided() {
    let budget = || Budget::default().with_timeout(Duration::from_millis(150));
    let is_undecided = |outcome| matches!(outcome, Some(Undecided::Timeout | Undecided::Unknown(_)));
    assert!(is_undecided(Smt::satisfiable(&too_hard(), &budget()).err()));
    assert!(is_undecided(Smt::entails(&too_hard(), &terms("false"), &budget()).err()));
    assert!(is_undecided(Smt::relax(&too_hard(), &[], &|_| true, &budget()).err()));
    still_works();
}

#[test]
fn cancelling_interrupts_z3() {
    for delay in [0, 30, 200] {
        let end = Instant::now() + Duration::from_millis(delay);
        // Without the interrupt, this would run for a day.
        let budget =
            Budget::default().with_timeout(Duration::from_secs(86_400)).with_cancel(move || Instant::now() >= end);
        assert_eq!(Smt::satisfiable(&too_hard(), &budget), Err(Undecided::Cancelled));
        still_works();
    }
}

#[test]
fn results_do_not_depend_on_what_a_thread_did_before() {
    let jobs = [
        "h <= x or h >= y + 2; |h - z| <= 1; h != x + y",
        "n <= 2*m or p; 3*n >= k + 1; mod(n + k, 2) = 0",
        "h*x >= y; 1 <= h <= 2; x + y + z > 7",
    ];
    let answer = |texts: &&str| {
        let terms = terms(texts);
        let budget = Budget::default();
        let relaxed = Smt::relax(&terms, &[], &|var| vars("h n").contains(var), &budget).unwrap();
        format!("{relaxed:?} {:?}", Smt::satisfy(&terms, &Behaviour::new(), &budget).unwrap())
    };
    std::thread::scope(|scope| {
        let forwards = scope.spawn(|| jobs.iter().map(answer).collect::<Vec<_>>());
        still_works();
        let mut backwards: Vec<String> = jobs.iter().rev().map(answer).collect();
        backwards.reverse();
        assert_eq!(forwards.join().unwrap(), backwards);
    });
}
