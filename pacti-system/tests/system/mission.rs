//! The space mission of the examples.

use pacti_core::{Budget, Contract, Failure, Theory};
use pacti_poly::Poly;

use crate::{contract, example, library, netlist};

/// The assumptions that carrying the worst rates through the twenty steps shows to be enough.
fn worst_case_assumptions() -> Vec<String> {
    let mut enough: Vec<String> =
        ["0 <= soc[0] <= 100", "0 <= d[0] <= 100", "c[0] >= 0", "u[0] >= 0", "r[0] >= 0"].map(String::from).into();
    let [mut lowest, mut highest, mut stored] = ["soc[0]", "soc[0]", "d[0]"].map(String::from);
    for step in 1..=20 {
        let task = (step - 1) % 5;
        let power = ["2.2", "4.5", "0.25", "0.6", "0.25"][task];
        enough.push(format!("T[{step}] >= 0"));
        if task == 1 {
            lowest += &format!(" + 0.95*{power}*T[{step}]");
            highest += &format!(" + 1.05*{power}*T[{step}]");
            enough.push(format!("{highest} <= 100"));
        } else {
            lowest += &format!(" - 1.05*{power}*T[{step}]");
            highest += &format!(" - 0.95*{power}*T[{step}]");
            enough.push(format!("{lowest} >= 0"));
        }
        if task == 0 {
            stored += &format!(" - 0.95*0.5*T[{step}]");
        } else if task == 2 {
            stored += &format!(" + 1.05*3*T[{step}]");
            enough.push(format!("{stored} <= 100"));
        }
    }
    enough
}

#[test]
fn the_composed_assumptions_admit_all_that_the_worst_case_admits_and_are_sound() {
    let design = example("space-mission/mission.toml");
    let budget = Budget::default();
    let mission = contract(&design, "mission");
    assert_eq!((mission.inputs().len(), mission.outputs().len()), (25, 100));
    let inputs: Vec<&str> = mission.inputs().iter().map(|input| input.name()).collect();
    let enough = worst_case_assumptions();
    let enough =
        Contract::<Poly>::parse(&inputs, &[], &enough.iter().map(String::as_str).collect::<Vec<_>>(), &[]).unwrap();
    assert!(Poly::follows(enough.assumptions(), mission.assumptions(), &budget).unwrap(), "{mission}");

    let mut known = mission.assumptions().to_vec();
    for step in netlist(&design, "mission").parts() {
        assert!(Poly::follows(&known, step.contract().assumptions(), &budget).unwrap(), "{step:?}");
        known.extend_from_slice(step.contract().guarantees());
    }
    assert!(Poly::follows(&known, mission.guarantees(), &budget).unwrap());
}

#[test]
fn its_length_is_one_parameter() {
    let mut design = example("space-mission/schedulable.toml");
    design.set("cycles", 2).unwrap();
    let schedule = contract(&design, "schedule");
    assert_eq!((schedule.inputs().len(), schedule.outputs().len()), (15, 50));
}

#[test]
fn a_schedulable_requirement_has_a_schedule() {
    let schedule = contract(&example("space-mission/schedulable.toml"), "schedule");
    assert!(schedule.conflict(&Budget::default()).unwrap().is_none());
}

#[test]
fn an_unschedulable_requirement_is_answered_with_four_terms() {
    let error = library(&example("space-mission/unschedulable.toml")).contract("schedule").unwrap_err();
    let Some(Failure::Conflict(conflict)) = error.failure() else { panic!("{error}") };
    let origins = conflict.terms.iter().map(|term| error.origin(term).unwrap());
    let mut cited: Vec<_> = origins.map(|origin| (origin.path(), origin.written().unwrap_or_default())).collect();
    cited.sort_unstable();
    let expected = [
        ("mission.downlink[1]", "lo*T <= x - x' <= hi*T"),
        ("requirement", "T[j] >= shortest for j in 1..steps"),
        ("requirement", "soc[0] = start_charge"),
        ("requirement", "soc[j] >= reserve for j in 1..steps"),
    ];
    assert_eq!(cited, expected, "{error}");
}
