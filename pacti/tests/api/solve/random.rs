//! Random designs, whose regions are compared with a plain check on both sides of each edge.

use pacti::solve::{Coverage, Problem, Solution, Unknown};
use pacti::{Behaviour, Contract, Design, Options, Outcome, Rational, Remark, Theory};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

const NAMES: [&str; 2] = ["p", "q"];
/// Each unknown is sought from minus this to this.
const REACH: i32 = 6;

struct Maker(TestRng);

impl Maker {
    fn new(seed: u8) -> Self {
        Self(TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]))
    }

    fn below(&mut self, limit: usize) -> usize {
        self.0.next_u32() as usize % limit
    }

    fn pick<'t>(&mut self, texts: &[&'t str]) -> &'t str {
        texts[self.below(texts.len())]
    }

    /// A number near `size`, which often depends on the unknowns.
    fn amount(&mut self, size: i32) -> String {
        let constant = size + self.below(3) as i32;
        format!("({constant}{})", self.pick(&["", "", "", " + p", " - p", " + q", " - 2*q", " + p + q"]))
    }

    /// A stage from `i` to `o`. It may have modes, and guarantees that bind its input or leave no behaviour.
    fn stage(&mut self, name: &str, has_product: bool) -> String {
        let gain = if has_product { "(1 + p/4)" } else { self.pick(&["1", "1", "-1", "0.5"]) };
        let [error, offset, limit, cap] = [0, -1, 7, 9].map(|size| self.amount(size));
        let guarantee = match self.below(6) {
            0 => format!(r#""o = {gain}*i ± {error}""#),
            1 => format!(r#""o = {gain}*i + {offset}", "o <= {cap}""#),
            2 => format!(r#""mode = on => |o - {gain}*i| <= {error}", "mode = off => o = {offset}""#),
            3 => format!(r#""|o| <= {limit}", "o <= {gain}*i + {cap}""#),
            _ => format!(r#""|o - {gain}*i - {offset}| <= 1""#),
        };
        let comparison = self.pick(&["<=", "<=", "<"]);
        let assumption = match self.below(4) {
            0 => String::new(),
            1 => format!(r#""mode = on => i {comparison} {limit}""#),
            _ => format!(r#""|i| {comparison} {limit}""#),
        };
        format!(
            "[contract.{name}]\ninputs = ['i', 'mode']\noutputs = ['o']\nsorts.mode = ['on', 'off']\n\
             assume = [{assumption}]\nguarantee = [{guarantee}]\n"
        )
    }

    /// Three stages, two of them in a subsystem, and a supply whose rating closes a loop through a `delayed` output.
    fn design(&mut self, has_product: bool) -> String {
        let stages = [self.stage("a", has_product), self.stage("b", false), self.stage("c", false)].concat();
        let [reach, wanted, rating, ripple, known] = [1, 12, 14, 0, 5].map(|size| self.amount(size));
        let delayed = self.pick(&["['v']", "['v']", "['v']", "['v']", "[]"]);
        format!(
            r#"params = {{ p = 0, q = 0 }}
{stages}
[contract.supply]
inputs = ["load"]
outputs = ["v"]
delayed = {delayed}
assume = ["load <= {rating}"]
guarantee = ["|v| <= {ripple}"]
[contract.drain]
inputs = ["v", "y"]
outputs = ["load"]
assume = ["v <= 5"]
guarantee = ["load = y + v"]
[contract.spec]
inputs = ["x", "mode"]
outputs = ["y"]
sorts.mode = ["on", "off"]
assume = ["|x| <= {reach}"]
guarantee = ["y <= {wanted} + p", "mode = on => y >= q - 15"]
[system.front]
assume = ["x <= {known}"]
parts.a = {{ use = "a", wires = {{ i = "x", o = "m" }} }}
parts.b = {{ use = "b", wires = {{ i = "m", o = "n" }} }}
[system.whole]
refines = "spec"
outputs = ["y"]
parts = {{ front = "front", c = {{ use = "c", wires = {{ i = "n", o = "y" }} }}, supply = "supply", drain = "drain" }}
"#
        )
    }
}

/// Whether `check` passes with these values, and not vacuously.
fn passes(design: &Design, values: &Behaviour) -> bool {
    let mut design = design.clone();
    for (var, value) in values.iter() {
        design.set(var.name(), value).unwrap();
    }
    ["spec", "whole"].into_iter().all(|name| match design.check_one(name, &Options::default()) {
        Ok(report) => {
            assert_eq!(report.count(Outcome::Undecided), 0);
            report.passed() && !report.checks[0].remarks.iter().any(|remark| matches!(remark, Remark::Vacuous { .. }))
        }
        Err(_) => false,
    })
}

fn solve(design: &Design, names: &[&str], options: &Options) -> Solution {
    let unknowns = names.iter().map(|name| Unknown::new(name).at_least(-REACH).at_most(REACH));
    design.system("whole").unwrap().solve(&Problem::new(unknowns), options).unwrap()
}

fn assuming(terms: &[&str]) -> Contract {
    Contract::parse(&NAMES, &[], terms, &[]).unwrap()
}

/// Points on each edge of `solution` and just to each side of it, and some others.
fn probes(solution: &Solution) -> Vec<Behaviour> {
    let mut points: Vec<Behaviour> =
        [(0, 0), (1, -1), (-2, 1)].into_iter().map(|(p, q)| Behaviour::from_iter([("p", p), ("q", q)])).collect();
    let edges = solution.edges.iter().map(|edge| edge.term.as_ref().unwrap().exact());
    for (edge, [moving, fixed]) in edges.flat_map(|edge| [(edge, NAMES), (edge, ["q", "p"])]) {
        // A line through the region meets an edge where that matters.
        let region: Vec<&str> = solution.region.iter().flatten().map(|term| term.exact()).collect();
        let level = match assuming(&region).bounds(&[fixed], &Behaviour::new(), &Options::default()) {
            Ok(span) => (span[0].min.value().unwrap() + span[0].max.value().unwrap()) * Rational::new(1, 2),
            Err(_) => Rational::ZERO,
        };
        let line = Behaviour::from_iter([(fixed, level.clone())]);
        let Ok(crossings) = assuming(&[edge]).bounds(&[moving], &line, &Options::default()) else { continue };
        for crossing in [&crossings[0].min, &crossings[0].max].into_iter().filter_map(|end| end.value()) {
            let beside = [-1, 0, 1].map(|step| crossing + &Rational::new(step, 1000));
            points.extend(beside.map(|value| Behaviour::from_iter([(fixed, level.clone()), (moving, value)])));
        }
    }
    points.retain(|point| point.iter().all(|(_, value)| value.number().unwrap().abs() <= Rational::from(REACH)));
    points
}

#[test]
fn an_exact_region_agrees_with_check_on_both_sides_of_each_edge() {
    let mut inside = 0;
    let mut outside = 0;
    for seed in 0..24 {
        let text = Maker::new(seed).design(false);
        let design = Design::parse(&text, "random.toml").unwrap();
        let solution = solve(&design, &NAMES, &Options::default());
        assert_eq!(solution.coverage, Coverage::Exact, "{text}\n{solution}");
        let region = assuming(&solution.region.iter().flatten().map(|term| term.exact()).collect::<Vec<_>>());
        for point in probes(&solution) {
            let is_inside = region.check_behaviour(&point).unwrap().holds();
            assert_eq!(is_inside, passes(&design, &point), "at {point}\n{text}\n{solution}");
            *if is_inside { &mut inside } else { &mut outside } += 1;
        }
    }
    assert!(inside > 100 && outside > 100, "{inside} points inside and {outside} outside");
}

#[test]
fn each_bracket_has_a_value_that_passes_and_a_near_one_that_fails() {
    let options = Options::default().with_theory(Theory::Union).with_digits(3);
    let mut brackets = 0;
    for seed in 0..6 {
        let text = Maker::new(seed).design(true);
        let design = Design::parse(&text, "random.toml").unwrap();
        let solution = solve(&design, &["p"], &options);
        assert!(solution.coverage == Coverage::Sampled && solution.region.is_none(), "{text}\n{solution}");
        for edge in &solution.edges {
            let beyond = edge.beyond.as_ref().unwrap();
            assert!(passes(&design, &edge.at) && !passes(&design, beyond), "{text}\n{solution}");
            let [near, far] = [&edge.at, beyond].map(|point| point.float("p").unwrap());
            assert!((near - far).abs() <= 0.0101 * near.abs().max(1e-6), "{text}\n{solution}");
            brackets += 1;
        }
    }
    assert!(brackets >= 4, "{brackets}");
}
