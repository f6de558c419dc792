//! Diffs of small designs, against what arithmetic says of them.

use pacti::diff::{Change, Diff, Relation};
use pacti::{Component, Constraint, Design, Options, Outcome, Role, System, Violation};

/// A part that accepts `x <= accepts` and gives `y <= gives`, under a specification that allows `x <= 1` and wants
/// `y <= wanted`. All are in amperes.
#[derive(Debug, Clone, Copy)]
struct Numbers {
    accepts: i32,
    gives: i32,
    wanted: i32,
}

impl Numbers {
    fn all() -> Vec<Self> {
        let of_bits = |bits: i32| Self { accepts: bits & 1, gives: 1 + (bits >> 1 & 1), wanted: 1 + (bits >> 2 & 1) };
        (0..8).map(of_bits).collect()
    }

    fn design(self, in_milli: bool) -> Design {
        let (unit, scale) = if in_milli { ("mA", 1000) } else { ("A", 1) };
        let at_most = |port: &str, amperes: i32| format!("{port} <= {} {unit}", amperes * scale);
        let ports = Component::new().inputs(["x"]).outputs(["y"]).unit("x", unit).unit("y", unit);
        let part = ports.clone().assume(at_most("x", self.accepts)).guarantee(at_most("y", self.gives));
        let spec = ports.assume(at_most("x", 1)).guarantee(Constraint::new(at_most("y", self.wanted)).with_id("R"));
        let mut design = Design::new();
        design.define("part", part).unwrap().define("spec", spec).unwrap();
        design.define("whole", System::new().part("part", "part").refines("spec")).unwrap();
        design
    }

    /// Whether the part's assumption fails, and whether the specification's guarantee does.
    fn failures(self) -> [bool; 2] {
        [self.accepts < 1, self.gives > self.wanted]
    }
}

/// Checks that the behaviour of `witness` is one in which the part of `ours` cannot stand in for that of `theirs`.
fn assert_shows(witness: &Violation, ours: &Design, theirs: &Design) {
    let broken = |design: &Design| {
        let part = design.contract("part", &Options::default()).unwrap();
        part.check_behaviour(&witness.behaviour).unwrap().violation.map(|violation| violation.term.role)
    };
    match witness.term.role {
        Role::Assumption => assert!(broken(ours) == Some(Role::Assumption) && broken(theirs) != Some(Role::Assumption)),
        Role::Guarantee => assert!(broken(theirs) == Some(Role::Guarantee) && broken(ours) != Some(Role::Guarantee)),
    }
}

#[test]
fn relations_and_regressions_agree_with_arithmetic_in_any_unit() {
    for (old, new) in Numbers::all().into_iter().flat_map(|old| Numbers::all().into_iter().map(move |new| (old, new))) {
        let before = old.design(false);
        let after = new.design(true);
        let diff = Diff::between(&before, &after, &Options::default()).unwrap();

        let newly_fails = old.failures().into_iter().zip(new.failures()).any(|(failed, fails)| fails && !failed);
        let has_regressed = newly_fails || new.wanted > old.wanted;
        assert_eq!(
            diff.outcome(),
            if has_regressed { Outcome::Fail } else { Outcome::Pass },
            "{old:?} {new:?}\n{diff}"
        );

        let has_lost = new.accepts < old.accepts || new.gives > old.gives;
        let has_gained = new.accepts > old.accepts || new.gives < old.gives;
        let expected = match (has_lost, has_gained) {
            (false, false) => Relation::Same,
            (false, true) => Relation::Stronger,
            (true, false) => Relation::Weaker,
            (true, true) => Relation::Neither,
        };
        let Change { relation, lost, gained, .. } = diff.changes.iter().find(|change| change.name == "part").unwrap();
        assert_eq!((*relation, lost.is_some(), gained.is_some()), (Some(expected), has_lost, has_gained));
        lost.iter().for_each(|witness| assert_shows(witness, &after, &before));
        gained.iter().for_each(|witness| assert_shows(witness, &before, &after));
    }
}
