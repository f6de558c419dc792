//! The values of parameters for which a system meets its specification.

mod random;

use std::num::NonZero;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use pacti::solve::{Cause, Coverage, Problem, Solution, Unknown};
use pacti::{Budget, Design, Error, Optimum, Options, Outcome, Theory, ToJson, Undecided};

use crate::number;

/// A system `s` of the one part `part`, from `x` to `y`, under `[params]`.
fn single(params: &str, part: &str, specification: &str) -> Design {
    let ports = "inputs = ['x']\noutputs = ['y']";
    let text = format!(
        "params = {{ {params} }}\n[contract.part]\n{ports}\n{part}\n[contract.spec]\n{ports}\n{specification}\n\
         [system.s]\nrefines = 'spec'\nparts.part = 'part'"
    );
    Design::parse(&text, "d.toml").unwrap()
}

fn unknowns(names: &[&str]) -> Problem {
    Problem::new(names.iter().map(|name| Unknown::new(name)))
}

fn try_solve(design: &Design, problem: &Problem, options: &Options) -> Result<Solution, Error> {
    design.system("s").unwrap().solve(problem, options)
}

fn solve(design: &Design, problem: &Problem) -> Solution {
    try_solve(design, problem, &Options::default()).unwrap()
}

fn region(solution: &Solution) -> Vec<&str> {
    solution.region.as_ref().unwrap_or_else(|| panic!("{solution}")).iter().map(|term| term.as_str()).collect()
}

/// A catalogue of `rows` parts, of which every third is strong enough. The last is the cheapest.
fn catalogue(rows: usize) -> Design {
    let part = "assume = ['x <= parts.rating[pick] + slack']\nguarantee = ['y = x']";
    let mut design = single("pick = 1, slack = 0", part, "assume = ['x <= 2']\nguarantee = ['y <= 2 + 1 - slack']");
    let column = |cell: &dyn Fn(usize) -> String| (1..=rows).map(cell).collect::<Vec<_>>();
    let columns = [
        ("name", column(&|row| format!("part {row}"))),
        ("rating", column(&|row| (row % 3).to_string())),
        ("price [mm]", column(&|row| ((rows - row) / 6).to_string())),
    ];
    design.set_table("parts", columns).unwrap();
    design
}

#[test]
fn a_region_is_in_the_unit_of_its_parameter_whatever_those_of_the_range_and_the_wires() {
    let part = "units = { x = 'W', y = 'K' }\nguarantee = ['y = ambient + 10 [K/W]*x']";
    let specification = "units = { x = 'mW', y = 'degC' }\nassume = ['x <= 2 W']\nguarantee = ['y <= 85 degC']";
    let design = single("ambient = '25 degC'", part, specification);
    let solution = solve(&design, &Problem::new([Unknown::new("ambient").at_least("233.15 K")]).maximize("ambient"));
    assert_eq!(region(&solution), ["-40 degC <= ambient <= 65 degC"]);
    assert_eq!(solution.optimum.unwrap().value(), Some(&number("65")));
    assert_eq!(solution.unit.unwrap().to_string(), "degC");
}

#[test]
fn a_plain_zero_takes_its_unit_from_its_range() {
    let part = "units = { x = 'V', y = 'V' }\nguarantee = ['y = x + offset']";
    let design = single("offset = 0", part, "units = { x = 'V', y = 'V' }\nguarantee = ['y <= x + 0.25 V']");
    let solution = solve(&design, &Problem::new([Unknown::new("offset").at_least(-5).at_most("900 mV")]));
    assert_eq!(region(&solution), ["-5 mV <= offset <= 250 mV"]);
    let refusal = try_solve(&design, &unknowns(&["offset"]), &Options::default()).unwrap_err();
    assert!(refusal.to_string().contains("give its value or its range a unit"), "{refusal}");
}

#[test]
fn a_value_with_which_the_design_is_refused_or_vacuous_is_no_solution() {
    // A negative tolerance would switch the premise off, and so make the guarantee hold.
    let premise = single("t = 1", "guarantee = ['y = x']", "guarantee = ['x = 0 ± t => y <= 2']");
    assert_eq!(region(&solve(&premise, &unknowns(&["t"]))), ["0 <= t <= 2"]);

    let no_input = single("r = 1", "guarantee = ['y = x']", "assume = ['|x| <= r']\nguarantee = ['y <= 2']");
    assert_eq!(region(&solve(&no_input, &unknowns(&["r"]))), ["0 <= r <= 2"]);
    let whole = Problem::new([Unknown::new("r").at_least(-2).at_most(4).integer()]);
    assert_eq!(region(&solve(&no_input, &whole)), ["0 <= r <= 2"]);

    let some_inputs = single("cap = 9", "guarantee = ['y = x', 'y <= cap']", "assume = ['x <= 2']");
    let solution = solve(&some_inputs, &unknowns(&["cap"]));
    assert_eq!(region(&solution), ["cap >= 2"]);
    assert!(matches!(solution.edges[0].cause, Cause::Vacuous(_)));
}

#[test]
fn an_assumption_leans_neither_on_its_own_part_nor_on_one_that_needs_it() {
    let text = r#"
params.reach = 1
contract.a = { inputs = ["x"], outputs = ["m"], assume = ["x <= 2"], guarantee = ["m = x"] }
contract.b = { inputs = ["m"], outputs = ["y"], assume = ["m <= 3"], guarantee = ["y = m"] }
contract.source = { outputs = ["x"], guarantee = ["0 <= x <= reach"] }
contract.spec = { outputs = ["y"] }
system.s = { refines = "spec", parts = { a = "a", b = "b", source = "source" } }
"#;
    for binding in [r#"["m = x"]"#, r#"["y = m"]"#] {
        let capped = text.replace(binding, &binding.replace(']', r#", "m <= 2"]"#));
        let solution = solve(&Design::parse(&capped, "d.toml").unwrap(), &unknowns(&["reach"]));
        assert_eq!(region(&solution), ["0 <= reach <= 2"]);
        assert_eq!(solution.edges[1].cause.to_string(), "`a` assumes `x <= 2`");
    }
}

#[test]
fn a_region_need_not_be_convex_or_closed() {
    let design = single("c = 0", "guarantee = ['|y - c| <= 1']", "guarantee = ['y < 2 or y >= 3']");
    let solution = solve(&design, &Problem::new([Unknown::new("c").at_most(3)]).maximize("c"));
    assert_eq!(solution.optimum, Some(Optimum::Approached(number("1"))));
    let solution = solve(&design, &unknowns(&["c"]).maximize("c"));
    assert!(matches!(region(&solution)[..], ["c < 1 or c >= 4" | "c >= 4 or c < 1"]), "{solution}");
    assert_eq!(solution.optimum, Some(Optimum::Unbounded));
}

#[test]
fn with_no_solution_the_edges_are_bounds_that_conflict() {
    let design = single("c = 0", "guarantee = ['|y - c| <= 1']", "guarantee = ['y <= 1', 'y >= 0', 'y <= 5']");
    let solution = solve(&design, &unknowns(&["c"]));
    let edges: Vec<&str> = solution.edges.iter().map(|edge| edge.term.as_ref().unwrap().as_str()).collect();
    assert_eq!((solution.outcome, region(&solution), edges), (Outcome::Fail, vec!["false"], vec!["c <= 0", "c >= 1"]));
}

#[test]
fn a_quotient_that_depends_on_an_unknown_is_taken_for_each_value() {
    let text = r#"
params.most = 3
contract.top = { inputs = ["x"], outputs = ["y"], guarantee = ["y <= most"] }
contract.known = { inputs = ["m"], outputs = ["y"], guarantee = ["y = m + 1"] }
contract.missing.quotient = ["top", "known"]
contract.spec = { inputs = ["x"], outputs = ["m"], guarantee = ["m <= 4"] }
system.s = { refines = "spec", parts.part = "missing" }
"#;
    let solution = solve(&Design::parse(text, "d.toml").unwrap(), &unknowns(&["most"]));
    assert_eq!(solution.coverage, Coverage::Sampled);
    assert_eq!(solution.edges[0].at.to_string(), "most = 5");
}

#[test]
fn the_best_row_of_a_catalogue_does_not_depend_on_the_threads() {
    let design = catalogue(60);
    let answers = [1, 2, 7].map(|jobs| {
        let cheapest = unknowns(&["pick"]).minimize("parts.price[pick]").with_jobs(NonZero::new(jobs));
        [solve(&design, &cheapest), solve(&design, &unknowns(&["pick"]).with_jobs(NonZero::new(jobs)))]
    });
    let [cheapest, all] = &answers[0];
    // Rows 56 and 59 cost the same, and no row after the first of them is tried.
    assert_eq!(cheapest.optimum.as_ref().unwrap().point().unwrap().to_string(), "pick = 56");
    assert_eq!((cheapest.coverage, cheapest.trials.len(), cheapest.region.is_none()), (Coverage::Partial, 2, true));
    assert_eq!(cheapest.row("pick", &number("56")), Some("part 56"));
    assert_eq!(all.trials.iter().filter(|trial| trial.outcome == Outcome::Pass).count(), 20);
    for others in &answers[1..] {
        assert_eq!(others.each_ref().map(Solution::to_json), answers[0].each_ref().map(Solution::to_json));
    }
}

#[test]
fn an_index_ranges_over_its_own_list_and_not_over_that_of_a_namesake() {
    let part = "params.pick = 1\nguarantee = ['y <= long[pick]', 'y >= sum(short[n] for n in 1..2) - 2^n']";
    let specification = "params.pick = 1\nguarantee = ['y <= short[pick]']";
    let design = single("long = [9, 9, 9, 1], short = [1, 2], n = 2", part, specification);
    for name in ["part.pick", "s.part.pick"] {
        assert_eq!(region(&solve(&design, &unknowns(&[name]))), [format!("{name} = 4")]);
    }
    let refusal = try_solve(&design, &unknowns(&["n"]), &Options::default()).unwrap_err();
    assert!(refusal.to_string().contains("give its range two ends"), "{refusal}");
}

#[test]
fn a_whole_and_a_real_unknown_have_a_region_for_each_whole_value() {
    let design = catalogue(3);
    let solution = solve(&design, &unknowns(&["slack", "pick"]).minimize("slack"));
    assert_eq!(region(&solution), ["(pick = 1 and slack = 1) or (pick = 2 and 0 <= slack <= 1)"]);
    assert_eq!(solution.optimum.unwrap().point().unwrap().to_string(), "pick = 2, slack = 0");
}

#[test]
fn a_count_is_whole_even_where_it_is_passed_on_under_another_name() {
    let part = "params.taps = 'n + 1'\nguarantee = ['y = sum(x for k in 1..taps)']";
    let design = single("n = 2", part, "assume = ['0 <= x <= 1']\nguarantee = ['y <= 4.5']");
    let solution = solve(&design, &Problem::new([Unknown::new("n").at_least(0.5).at_most(9)]));
    assert_eq!((region(&solution), solution.integers().count()), (vec!["1 <= n <= 3"], 1));
    let refusal = try_solve(&design, &unknowns(&["n"]), &Options::default()).unwrap_err();
    assert!(refusal.to_string().contains("give its range two ends"), "{refusal}");
}

#[test]
fn an_unknown_that_two_tolerances_pin_is_not_taken_for_whole() {
    let design = single("a = 0, b = 0", "guarantee = ['y = x ± a', 'y = x ± (b - a)']", "");
    let problem = Problem::new([Unknown::new("a"), Unknown::new("b").at_most(0.5)]).maximize("a");
    assert_eq!(solve(&design, &problem).optimum.unwrap().value(), Some(&number("0.5")));
}

#[test]
fn a_span_of_time_takes_only_whole_numbers_of_steps() {
    let specification = "guarantee = ['y <= 0', 'delay(y, wait/(2 [s]), 0) >= -1']";
    let design = single("wait = '4 s'", "guarantee = ['y = 0']", specification);
    let solution = solve(&design, &Problem::new([Unknown::new("wait").at_least(2).at_most(5)]));
    assert_eq!(region(&solution), ["wait = 2 s or wait = 4 s"]);
    assert!(solution.to_string().contains("only whole values of `wait`"), "{solution}");
}

#[test]
fn a_narrow_band_far_from_the_present_value_is_found_by_its_misses() {
    let design =
        single("gain = 1", "guarantee = ['y = gain*x']", "assume = ['|x| <= 1']\nguarantee = ['|y - 37*x| <= 0.05']");
    let solution = try_solve(&design, &unknowns(&["gain"]), &Options::default().with_theory(Theory::Union)).unwrap();
    let brackets = solution.edges.iter().map(|edge| format!("{}, not {}", edge.at, edge.beyond.as_ref().unwrap()));
    assert_eq!(brackets.collect::<Vec<_>>(), ["gain = 36.95, not gain = 36.94", "gain = 37.05, not gain = 37.06"]);
    assert_eq!((solution.outcome, solution.coverage), (Outcome::Pass, Coverage::Sampled));
}

#[test]
fn samples_that_all_fail_prove_nothing() {
    let design = single("gain = 1", "guarantee = ['y = gain*x']", "assume = ['x = 3']\nguarantee = ['y = 1']");
    let solution = try_solve(&design, &unknowns(&["gain"]), &Options::default().with_theory(Theory::Union)).unwrap();
    assert_eq!((solution.outcome, solution.region), (Outcome::Undecided, None));
}

#[cfg(feature = "smt")]
#[test]
fn a_product_is_exact_in_the_theory_that_has_products() {
    let specification = "assume = ['0 <= x <= 3']\nguarantee = ['y <= 1']";
    let scaled = single("gain = 1", "guarantee = ['y = gain*x']", specification);
    assert_eq!(region(&solve(&scaled, &unknowns(&["gain"]))), ["gain <= 1/3"]);
    // Z3 takes `x/0` to be 0, which would pass. With that value put in, the design is refused.
    let divided = single("r = 1", "guarantee = ['y = x/r']", specification);
    assert_eq!(region(&solve(&divided, &Problem::new([Unknown::new("r").at_least(0)]))), ["r >= 3"]);
}

#[test]
fn a_design_over_time_is_bracketed() {
    let part = "guarantee = ['y = prev(y, 0)/2 + x + bias']";
    let design = single("bias = 0", part, "assume = ['|x| <= 1']\nguarantee = ['y <= 3']");
    let problem = Problem::new([Unknown::new("bias").at_least(0).at_most(2)]).maximize("bias");
    let solution = try_solve(&design, &problem, &Options::default().with_digits(2)).unwrap();
    assert_eq!(
        [&solution.edges[0].at, solution.edges[0].beyond.as_ref().unwrap()].map(|it| it.to_string()),
        ["bias = 0.5", "bias = 0.51"]
    );
    assert!(matches!(&solution.optimum, Some(Optimum::Unproved { value, .. }) if *value == number("0.5")));
}

#[test]
fn a_value_that_reaches_a_limit_neither_passes_nor_fails() {
    // The level first passes the limit after a million steps, which is further than so few choices reach.
    let part = "guarantee = ['y = prev(y, 0) + steps[pick]']";
    let design = single("pick = 1, steps = [0, 0.000001, 1]", part, "guarantee = ['y <= 1']");
    let options = Options::default().with_budget(Budget::default().with_max_choices(30));
    let solution = try_solve(&design, &unknowns(&["pick"]).maximize("-|pick - 1.6|"), &options).unwrap();
    let outcomes: Vec<Outcome> = solution.trials.iter().map(|trial| trial.outcome).collect();
    assert_eq!(outcomes, [Outcome::Pass, Outcome::Undecided]);
    assert_eq!((solution.outcome, &solution.region, solution.edges.len()), (Outcome::Undecided, &None, 0));
    assert!(matches!(solution.optimum, Some(Optimum::Unproved { .. })));
}

#[test]
fn a_search_stops_when_it_is_cancelled() {
    let tried = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&tried);
    let problem = unknowns(&["pick"]).with_progress(move |count, _| counter.store(count, Ordering::SeqCst));
    let seen = Arc::clone(&tried);
    let budget = Budget::default().with_cancel(move || seen.load(Ordering::SeqCst) >= 5);
    let stopped =
        try_solve(&catalogue(300), &problem.with_jobs(NonZero::new(1)), &Options::default().with_budget(budget));
    assert!(matches!(stopped, Err(Error::Undecided(Undecided::Cancelled))));
    assert_eq!(tried.load(Ordering::SeqCst), 5);
}

#[test]
fn a_range_may_not_end_at_another_unknown() {
    let design =
        single("low = 1, high = 2, twice = '2*high'", "guarantee = ['low <= y <= high']", "guarantee = ['y <= 9']");
    let up_to = |end: &str| Problem::new([Unknown::new("low").at_most(end), Unknown::new("high")]);
    for end in ["high", "twice"] {
        let refusal = try_solve(&design, &up_to(end), &Options::default()).unwrap_err().to_string();
        assert!(refusal.contains("depends on the unknown `high`"), "{refusal}");
    }
    assert!(region(&solve(&design, &up_to("3*low"))).contains(&"low <= 3"));
}
