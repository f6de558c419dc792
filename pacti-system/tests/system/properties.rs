//! Laws of random netlists, with fan-out and feedback.

use std::cell::Cell;

use pacti_core::{Budget, Contract, Failure, Theory, Var};
use pacti_poly::Poly;
use pacti_system::{Component, Definition, Design, Instance, Netlist, Part, System, Wire};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::{contract, library, netlist};

const CASES: u32 = 70;

/// A part that drives the wire `w{its position}` from the wires on its ports `a` and `b`.
#[derive(Debug, Clone)]
struct Block {
    /// For each port: whether it may read a later part, and which wire it reads.
    sources: [(bool, Index); 2],
    gains: [i32; 2],
    noise: u32,
    /// What it assumes of `|a|`, and what it guarantees of its output's magnitude.
    tolerates: Option<u32>,
    clips: Option<u32>,
    /// How deep in the hierarchy it goes when the system is nested.
    depth: usize,
}

#[derive(Debug, Clone)]
struct Case {
    blocks: Vec<Block>,
    shuffled: Vec<usize>,
    hole: Index,
    /// The specification: under `|x0|, |x1| <= 1`, the last wire's magnitude is at most this.
    bound: u32,
}

fn cases() -> impl Strategy<Value = Case> {
    let source = || (prop::bool::weighted(0.15), any::<Index>());
    let limits = (prop::option::weighted(0.6, 2..12u32), prop::option::weighted(0.3, 2..6u32));
    let block = ([source(), source()], [-2..=2, -2..=2], 0..3u32, limits, 0..3usize).prop_map(
        |(sources, gains, noise, (tolerates, clips), depth)| Block { sources, gains, noise, tolerates, clips, depth },
    );
    prop::collection::vec(block, 2..12).prop_flat_map(|blocks| {
        let shuffled = Just((0..blocks.len()).collect::<Vec<_>>()).prop_shuffle();
        (Just(blocks), shuffled, any::<Index>(), 1..8u32).prop_map(|(blocks, shuffled, hole, bound)| Case {
            blocks,
            shuffled,
            hole,
            bound,
        })
    })
}

impl Case {
    fn reads(&self, position: usize) -> [String; 2] {
        self.blocks[position].sources.map(|(feeds_back, index)| {
            let later = self.blocks.len() - position - 1;
            match index.index(position + 2) {
                _ if feeds_back && later > 0 => format!("w{}", position + 1 + index.index(later)),
                input @ 0..2 => format!("x{input}"),
                earlier => format!("w{}", earlier - 2),
            }
        })
    }

    fn last(&self) -> String {
        format!("w{}", self.blocks.len() - 1)
    }

    /// A system of the blocks at `positions`, whose parts are named after `name`.
    fn system(&self, name: &str, positions: impl Iterator<Item = usize>) -> System {
        positions.enumerate().fold(System::new(), |system, (number, position)| {
            let [a, b] = self.reads(position);
            let part =
                Part::of(&format!("block{position}")).wire("a", a).wire("b", b).wire("o", format!("w{position}"));
            system.part(format!("{name}{number}"), part)
        })
    }

    /// The blocks, `spec`, and the systems `flat`, `shuffled`, `nested` and `holed`.
    fn design(&self) -> Design {
        let mut design = Design::new();
        let mut define = |name: &str, definition: Definition| {
            design.define(name, definition).unwrap();
        };
        for (position, Block { gains: [p, q], noise, tolerates, clips, .. }) in self.blocks.iter().enumerate() {
            let mut block = Component::new().inputs(["a", "b"]).outputs(["o"]);
            block = match clips {
                Some(limit) => block.guarantee(format!("|o| <= {limit}")),
                None => block.guarantee(format!("|o - ({p}*a + {q}*b)/2| <= {noise}/4")),
            };
            block = tolerates.iter().fold(block, |block, limit| block.assume(format!("|a| <= {limit}")));
            define(&format!("block{position}"), block.into());
        }
        let spec = Component::new().inputs(["x0", "x1"]).outputs([self.last()]).assume("|x0| <= 1").assume("|x1| <= 1");
        define("spec", spec.guarantee(format!("|{}| <= {}", self.last(), self.bound)).into());
        let all = || 0..self.blocks.len();
        define("flat", self.system("p", all()).outputs([self.last()]).into());
        define("shuffled", self.system("q", self.shuffled.iter().copied()).outputs([self.last()]).into());
        define("holed", self.system("p", all().filter(|&at| at != self.hole.index(self.blocks.len()))).into());
        for (depth, name) in ["nested", "middle", "core"].into_iter().enumerate() {
            let is_read_outside =
                |wire: &String| all().any(|at| self.blocks[at].depth < depth && self.reads(at).contains(wire));
            let driven = all().filter(|&at| self.blocks[at].depth >= depth).map(|at| format!("w{at}"));
            let level = self.system("p", all().filter(|&at| self.blocks[at].depth == depth));
            let level = level.outputs(driven.filter(|wire| *wire == self.last() || is_read_outside(wire)));
            define(
                name,
                ["middle", "core"]
                    .get(depth)
                    .into_iter()
                    .fold(level, |level, inner| level.part("inner", *inner))
                    .into(),
            );
        }
        design
    }
}

/// Runs `law`, which says whether a case put it to the test. At least `least` cases must, some with feedback.
fn check(least: u32, law: impl Fn(&Case, &Design) -> bool) {
    let tested = Cell::new(0);
    let with_feedback = Cell::new(0);
    let mut runner =
        TestRunner::new_with_rng(Config::with_cases(CASES), TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let run = |case: Case| {
        let design = case.design();
        if law(&case, &design) {
            let feeds_back = |wire: &Wire| wire.readers().first().is_some_and(|&first| Some(first) < wire.driver());
            tested.set(tested.get() + 1);
            with_feedback.set(with_feedback.get() + u32::from(netlist(&design, "flat").wires().iter().any(feeds_back)));
        }
        Ok(())
    };
    runner.run(&cases(), run).unwrap();
    assert!(tested.get() >= least && with_feedback.get() >= 3, "{tested:?} cases, {with_feedback:?} with feedback");
}

/// The definition of meeting a specification, with nothing forgotten and no order preferred.
fn meets_by_definition(parts: &[Contract<Poly>], specification: &Contract<Poly>) -> bool {
    let follows = |known: &[_], goals| Poly::follows(known, goals, &Budget::default()).unwrap();
    let mut known = specification.assumptions().to_vec();
    let mut waiting = parts.iter().collect::<Vec<_>>();
    while let Some(position) = waiting.iter().position(|part| follows(&known, part.assumptions())) {
        known.extend_from_slice(waiting.swap_remove(position).guarantees());
    }
    waiting.is_empty() && follows(&known, specification.guarantees())
}

fn verifies(netlist: &Netlist<Poly>, specification: &Contract<Poly>) -> bool {
    match netlist.verify(specification, &Budget::default()) {
        Ok(verification) => verification.verdict.holds(),
        Err(Failure::Circular(_)) => false,
        Err(failure) => panic!("{failure}"),
    }
}

#[test]
fn a_composition_is_sound_by_the_flat_definition_and_has_a_behaviour() {
    check(CASES / 2, |_, design| {
        ["flat", "nested"].into_iter().all(|name| {
            let system = netlist(design, name);
            let budget = Budget::default();
            let Ok(composed) = system.compose(&[], &budget) else { return false };
            assert!(meets_by_definition(system.contracts(), composed.contract()), "{composed:?}");
            assert!(composed.contract().conflict(&budget).unwrap().is_none(), "{composed:?}");
            true
        })
    });
}

#[test]
fn shuffling_and_renaming_the_parts_changes_nothing() {
    check(CASES, |case, design| {
        let [flat, shuffled] = ["flat", "shuffled"].map(|name| netlist(design, name));
        assert_eq!(flat.contracts(), shuffled.contracts());
        let compose =
            |system: &Netlist<Poly>| system.compose(&[], &Budget::default()).map(|derived| derived.into_contract());
        assert_eq!(compose(&flat), compose(&shuffled));
        let bare = Netlist::new(case.shuffled.iter().map(|&position| flat.parts()[position].clone()));
        assert_eq!(bare.contracts(), flat.contracts());
        true
    });
}

#[test]
fn nesting_changes_no_verdict() {
    let failures = Cell::new(0);
    check(CASES / 5, |_, design| {
        let specification = contract(design, "spec");
        let truth = meets_by_definition(netlist(design, "flat").contracts(), &specification);
        for name in ["flat", "nested"] {
            assert_eq!(verifies(&netlist(design, name), &specification), truth, "{name}");
        }
        failures.set(failures.get() + u32::from(!truth));
        truth
    });
    assert!(failures.get() >= CASES / 10, "{failures:?}");
}

#[test]
fn a_hole_anywhere_filled_with_its_quotient_verifies() {
    let in_the_middle = Cell::new(0);
    check(CASES / 4, |case, design| {
        let specification = contract(design, "spec");
        let hole = case.hole.index(case.blocks.len());
        let holed = library(design).netlist_with_hole("holed").unwrap();
        let added = case.reads(hole).map(|wire| Var::new(&wire));
        let quotient = match holed.quotient(&specification, &added, &Budget::default()) {
            Ok(quotient) => quotient.into_contract(),
            Err(Failure::Undecided(stop)) => panic!("{stop}"),
            Err(_) => return false,
        };
        let is_read = holed.wires().iter().any(|wire| wire.var().name() == format!("w{hole}"));
        in_the_middle
            .set(in_the_middle.get() + u32::from(is_read && added.iter().any(|wire| wire.name().starts_with('w'))));
        let filled = Netlist::new(holed.parts().iter().cloned().chain([Instance::new("hole", quotient)]));
        assert!(
            verifies(&filled, &specification) && meets_by_definition(filled.contracts(), &specification),
            "{filled:?}"
        );
        true
    });
    assert!(in_the_middle.get() >= 5, "{in_the_middle:?}");
}
