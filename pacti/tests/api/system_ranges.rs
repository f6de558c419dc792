//! Ranges, optima and plots of a system, which is not composed for them.

use pacti::plot::{Boundary, Plot};
use pacti::{
    Behaviour, Bounds, Budget, Component, Design, Error, Netlist, Objective, Optimum, Options, Outcome, Part, Rational,
    System, Theory,
};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::number;

fn part(inputs: &[&str], output: &str, assumptions: &[&str], guarantees: &[&str]) -> Component {
    let mut part = Component::new().inputs(inputs.iter().copied()).outputs([output]);
    for assumption in assumptions {
        part = part.assume(*assumption);
    }
    for guarantee in guarantees {
        part = part.guarantee(*guarantee);
    }
    part
}

/// The design whose system `top` has these parts, called `p0` and so on, and the output `y`.
fn design(parts: Vec<Component>, assumptions: &[String]) -> Design {
    let mut design = Design::new();
    let mut top = System::new().outputs(["y"]);
    for (position, part) in parts.into_iter().enumerate() {
        design.define(&format!("c{position}"), part).unwrap();
        top = top.part(format!("p{position}"), Part::of(&format!("c{position}")));
    }
    for assumption in assumptions {
        top = top.assume(assumption);
    }
    design.define("top", top).unwrap();
    design
}

fn system(parts: Vec<Component>) -> Netlist {
    design(parts, &[]).system("top").unwrap()
}

/// The value of one end of a range, and whether it is reached.
type End = (Option<Rational>, bool);

fn ends(ranges: &[Bounds]) -> Vec<(String, [End; 2])> {
    let end = |end: &Optimum| (end.value().cloned(), end.point().is_some());
    ranges.iter().map(|range| (range.expression.clone(), [end(&range.min), end(&range.max)])).collect()
}

fn span(system: &Netlist, expression: &str, at: &Behaviour) -> [Rational; 2] {
    let range = system.bounds(&[expression], at, &Options::default()).unwrap().remove(0);
    [range.min, range.max].map(|end| end.value().unwrap().clone())
}

/// Parts in a row that each read the one before and some earlier wire. Some assume more than they are given.
fn random_design(rng: &mut TestRng, has_modes: bool) -> Design {
    let mut below = |count: usize| rng.next_u32() as usize % count;
    let count = [2, 3, 4, 10][below(4)];
    let mut wires = vec!["u".to_owned(), "x".to_owned()];
    let mut parts = Vec::new();
    for position in 0..count {
        let last = wires[wires.len() - 1].clone();
        let other = wires[if position == 0 { 0 } else { below(wires.len() - 1) }].clone();
        let out = if position + 1 == count { "y".to_owned() } else { format!("w{position}") };
        let size = 1 + below(3);
        let law = match below(if has_modes && position < 3 { 7 } else { 5 }) {
            0 => format!("{out} = {last} - {other}/{size}"),
            1 => format!("|{out} - {last}| <= {size}"),
            2 => format!("{last} - {size} < {out} <= {last}"),
            3 => format!("|{out} - {last}/2 - {other}| <= 1/{size}"),
            4 => format!("{out} <= {last} and {out} <= {other} + {size}"),
            5 => format!("{out} = max({last}, {size})"),
            _ => format!("({last} <= 0 and {out} = {size}) or ({last} > 0 and {out} = {other})"),
        };
        let assumption = match below(count + 2) {
            0 => format!("{last} <= {}", below(6)),
            1 => format!("|{last}| <= {}", 1 + below(40)),
            _ => "true".to_owned(),
        };
        parts.push(part(&[&last, &other], &out, &[&assumption], &[&law]));
        wires.push(out);
    }
    let assumptions = [format!("|x| <= {}", 1 + below(4)), format!("0 <= u < {}", 1 + below(4))];
    design(parts, &assumptions[..below(3)])
}

#[test]
fn the_ranges_of_ports_and_the_refusals_are_those_of_the_composition() {
    for &theory in Theory::ALL.iter().filter(|theory| theory.require().is_ok()) {
        let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[13; 32]);
        let options = Options::default().with_theory(theory);
        let mut answers = 0;
        let mut refusals = 0;
        for case in 0..if theory == Theory::Smt { 24 } else { 80 } {
            let system = random_design(&mut rng, theory != Theory::Poly).system("top").unwrap();
            let at = if case % 3 == 0 { Behaviour::from_iter([("x", 1)]) } else { Behaviour::new() };
            for expressions in [&[][..], &["y - x", "y + 2*u"]] {
                let composed = system.to_contract(&options).and_then(|whole| whole.bounds(expressions, &at, &options));
                match (composed, system.bounds(expressions, &at, &options)) {
                    (Err(Error::Undecided(_)), _) => {}
                    (Ok(composed), Ok(flat)) => {
                        assert_eq!(ends(&flat), ends(&composed), "{theory}, case {case}");
                        answers += 1;
                    }
                    (Err(composed), Err(flat)) => {
                        assert_eq!(flat.kind(), composed.kind(), "{theory}, case {case}");
                        refusals += 1;
                    }
                    (composed, flat) => panic!("{theory}, case {case}: {composed:?} against {flat:?}"),
                }
            }
        }
        assert!(answers >= 20 && refusals >= 2, "{theory}: {answers} answers and {refusals} refusals");
    }
}

#[test]
fn an_inner_wire_has_the_range_that_it_has_when_it_is_kept() {
    let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[14; 32]);
    let options = Options::default().with_theory(Theory::Union);
    let mut compared = 0;
    for case in 0..40 {
        let system = random_design(&mut rng, true).system("top").unwrap();
        let Ok(kept) = system.compose(&["w0"], &options) else { continue };
        for at in [Behaviour::new(), Behaviour::from_iter([("w0", 1)])] {
            let composed = kept.contract.bounds(&["w0", "y - w0"], &at, &options);
            let flat = system.bounds(&["w0", "y - w0"], &at, &options);
            assert_eq!(flat.ok().as_deref().map(ends), composed.ok().as_deref().map(ends), "case {case}");
            compared += 1;
        }
    }
    assert!(compared >= 40, "{compared}");
}

/// Loads with these laws of `u` and `i`, and the sum `y` of their currents.
fn loads(count: usize, laws: &[&str]) -> Design {
    let currents: Vec<String> = (0..count).map(|load| format!("i{load}")).collect();
    let currents: Vec<&str> = currents.iter().map(String::as_str).collect();
    let mut parts = vec![part(&currents, "y", &[], &[&format!("y = {}", currents.join(" + "))])];
    for (load, current) in currents.iter().enumerate() {
        let demand = format!("u{load}");
        let laws: Vec<String> = laws.iter().map(|law| law.replace('u', &demand).replace('i', current)).collect();
        let laws: Vec<&str> = laws.iter().map(String::as_str).collect();
        parts.push(part(&[&demand], current, &[&format!("0 <= {demand} <= 1")], &laws));
    }
    design(parts, &[])
}

const FOLLOWING: [&str; 2] = ["|i - u| <= 0.5", "i >= 0"];

#[test]
fn a_system_whose_contract_is_exponential_has_ranges_and_an_exact_plot() {
    let system = loads(40, &FOLLOWING).system("top").unwrap();
    assert_eq!(span(&system, "y", &Behaviour::new()), [number("0"), number("60")]);
    assert_eq!(span(&system, "y", &Behaviour::from_iter([("i7", 1)])), [number("1"), number("59.5")]);

    let options = Options::default();
    let figure = Plot::new("i7", "y").with_system(&system, &options).unwrap().figure(&options).unwrap();
    let layer = &figure.layers[0];
    let mut corners = layer.polygons.concat();
    corners.sort_by(|one, other| one.partial_cmp(other).unwrap());
    assert_eq!(corners, [[0.0, 0.0], [0.0, 58.5], [1.5, 1.5], [1.5, 60.0]]);
    assert!(!layer.is_approximate);
}

#[test]
fn a_system_that_cannot_be_projected_is_covered_and_said_to_be() {
    let system = loads(12, &["u < 0.5 => i = 0", "u >= 0.5 => 1 <= i <= 1 + u"]).system("top").unwrap();
    let options = Options::default().with_budget(Budget::default().with_max_rows(1).with_max_choices(30));
    let figure = Plot::new("y", "u0").with_system(&system, &options).unwrap().figure(&options).unwrap();
    assert!(figure.layers[0].is_approximate);
    let covers = |point: [f64; 2]| {
        let is_within = |corners: &[[f64; 2]], at: usize| {
            corners.iter().any(|corner| corner[at] <= point[at]) && corners.iter().any(|corner| corner[at] >= point[at])
        };
        figure.layers[0].polygons.iter().any(|corners| is_within(corners, 0) && is_within(corners, 1))
    };
    for inside in [[0.0, 0.0], [22.0, 0.25], [1.0, 0.5], [23.75, 0.75], [24.0, 1.0]] {
        assert!(covers(inside), "{inside:?}");
    }
    for outside in [[22.5, 0.25], [0.5, 0.75], [23.8, 0.75], [12.0, 1.01]] {
        assert!(!covers(outside), "{outside:?}");
    }
}

#[test]
fn the_strips_of_an_unbounded_region_are_narrow_throughout_the_frame() {
    let bent = part(&["x"], "y", &[], &["x < 0.5 => y = x", "x >= 0.5 => y = 3*x"]);
    // A sum this long is never projected by cases.
    let inputs: Vec<String> = (0..300).map(|input| format!("u{input}")).collect();
    let inputs: Vec<&str> = inputs.iter().map(String::as_str).collect();
    let sum = part(&inputs, "z", &[], &[&format!("z = {}", inputs.join(" + "))]);
    let options = Options::default();
    let alone = Plot::new("x", "y").with_system(&system(vec![bent, sum]), &options).unwrap();
    let wide = pacti::Contract::parse(&["x"], &["y"], &["|x| <= 20"], &["|y| <= 1"]).unwrap();

    for plot in [alone.clone(), alone.with_contract(&wide)] {
        let figure = plot.figure(&options).unwrap();
        let strips = &figure.layers[0];
        assert!(strips.is_approximate && strips.polygons.len() > 1);
        for corners in &strips.polygons {
            let width = corners.iter().map(|corner| (corner[0] - corners[0][0]).abs()).fold(0.0, f64::max);
            assert!(width < (figure.x.max - figure.x.min) / 50.0, "{corners:?}");
        }
        assert!(strips.points.is_empty() && strips.edges.iter().any(|edge| edge.boundary == Boundary::Frame));
        let caption = "for some value of u0, u1, u2, u3, u4, u5, u6, u7, u8, u9, u10, u11, u12 and 287 more<";
        assert!(figure.to_svg().contains(caption));
    }
}

fn doubler(input: &str, output: &str) -> Component {
    part(&[input], output, &[&format!("|{input}| <= 3")], &[&format!("{output} = 2*{input}")])
}

#[test]
fn a_point_has_the_ports_and_the_wires_that_are_named() {
    let chain = system(vec![doubler("x", "a"), doubler("a", "b"), doubler("b", "y")]);
    let point = |objective| chain.optimize(&objective, &Options::default()).unwrap().point().unwrap().to_string();
    assert_eq!(point(Objective::maximize("y")), "x = 0.75, y = 6");
    assert_eq!(point(Objective::minimize("b")), "b = -3, x = -0.75, y = -6");
    assert_eq!(point(Objective::maximize("y").with_integers(&["a"])), "a = 1, x = 0.5, y = 4");
}

#[test]
fn a_conflict_and_an_explanation_cite_the_parts() {
    let chain = system(vec![part(&["x"], "m", &["0 <= x <= 1"], &["m = 2*x"]), doubler("m", "y")]);
    let options = Options::default();
    let Err(Error::Conflict(conflict)) = chain.bounds(&[], &Behaviour::from_iter([("m", 3)]), &options) else {
        panic!("`m` is at most 2");
    };
    let cited: Vec<_> = conflict.terms.iter().map(|term| (term.part.as_str(), term.term.as_str())).collect();
    assert_eq!(cited[..2], [("p0", "x <= 1"), ("p0", "m = 2*x")]);

    let objective = Objective::maximize("y + m");
    let optimum = chain.optimize(&objective, &options).unwrap();
    let why = chain.explain_optimum(&objective, &optimum, &options).unwrap();
    let premises: Vec<&str> = why.reasons[0].premises.iter().map(|fact| fact.term().as_str()).collect();
    assert_eq!(premises, ["x <= 1", "m = 2*x", "y = 2*m"]);
}

#[test]
fn an_assumption_that_nothing_secures_and_a_loop_are_refused() {
    let refusal = |parts| system(parts).bounds(&["y"], &Behaviour::new(), &Options::default()).unwrap_err();
    let unmet = refusal(vec![part(&["x"], "m", &[], &["m >= x"]), doubler("m", "y")]);
    assert!(matches!(unmet, Error::Unmet(_)), "{unmet}");
    let bounded = |input: &str, output: &str| {
        part(&[input], output, &[&format!("|{input}| <= 1")], &[&format!("|{output}| <= 1")])
    };
    let circular = refusal(vec![bounded("y", "m"), bounded("m", "y")]);
    assert!(matches!(circular, Error::Circular(_)), "{circular}");
}

#[test]
fn assumptions_that_are_not_convex_are_taken_whole() {
    // Either `x` or `u` may be the one that keeps `m` low.
    let least = part(&["x", "u"], "m", &["0 <= x <= 9", "0 <= u <= 9"], &["0 <= m <= x", "m <= u"]);
    let system = system(vec![least, doubler("m", "y")]);
    assert_eq!(span(&system, "x + u", &Behaviour::new()), [number("0"), number("12")]);
    assert_eq!(span(&system, "x - u", &Behaviour::new()), [number("-9"), number("9")]);
}

#[test]
fn a_review_has_the_verdict_of_the_check_whatever_its_extras_cost() {
    let text = |load| format!("parts.p{load} = {{ use = 'load', wires = {{ u = 'u{load}', i = 'i{load}' }} }}\n");
    let each = |form: &dyn Fn(usize) -> String, between| (0..60).map(form).collect::<Vec<_>>().join(between);
    let design = format!(
        "contract.load = {{ inputs = ['u'], outputs = ['i'], guarantee = ['u < 0 => i = 0', 'u >= 0 => 1 <= i <= 2'] }}
         contract.sum = {{ inputs = [{}], outputs = ['y'], guarantee = ['y = {}'] }}
         contract.spec = {{ inputs = [{}], outputs = ['y'], guarantee = ['y <= 120'] }}
         [system.top]\nrefines = 'spec'\nparts.sum = 'sum'\n{}",
        each(&|load| format!("'i{load}'"), ", "),
        each(&|load| format!("i{load}"), " + "),
        each(&|load| format!("'u{load}'"), ", "),
        each(&text, ""),
    );
    let design = Design::parse(&design, "design.toml").unwrap();
    let mut notes = 0;
    for max_choices in [1, 5, 20, 10_000] {
        let options = Options::default().with_budget(Budget::default().with_max_choices(max_choices));
        let checked = design.check_one("top", &options).unwrap();
        let page = design.html_report("review", Some("top"), &options).unwrap();
        assert_eq!(page.report.checks[0].outcome(), checked.checks[0].outcome(), "{max_choices}");
        assert_eq!(page.report.count(Outcome::Undecided), checked.count(Outcome::Undecided), "{max_choices}");
        notes += usize::from(checked.passed() && page.html.contains("left out"));
    }
    assert!(notes > 0);
}
