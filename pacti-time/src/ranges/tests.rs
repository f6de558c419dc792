use fastrand::Rng;
use pacti_core::syntax::Scope;
use pacti_core::time::{ContractText, parse_over_time};

use super::*;
use crate::Verification;
use crate::observe::no_specification;

/// How many steps of a filter are worked out by hand. By then it is within a thousandth of its limit.
const STEPS: usize = 70;

fn reasoner() -> Reasoner {
    Reasoner::new::<pacti_poly::Union>(pacti_poly::incremental_solver)
}

fn contract(input: &str, output: &str, assume: &[&str], guarantee: &[&str]) -> TimedContract {
    let constraints = [assume, guarantee].map(|texts| texts.iter().map(|&text| (text, None)).collect());
    let ports = [input, output].map(|name| vec![Var::new(name)]);
    ContractText { ports, constraints, ..ContractText::default() }.parse(&Scope::default()).unwrap()
}

fn system(parts: impl IntoIterator<Item = TimedContract>) -> System {
    let mut system = System::default();
    parts.into_iter().enumerate().for_each(|(position, part)| system.push(&format!("p{position}"), part));
    system
}

fn range(system: &System, text: &str, steps: usize) -> Range {
    let tree = parse_over_time(text, &Scope::new(system.parts.iter().flat_map(TimedContract::ports))).unwrap();
    system.ranges(&no_specification(), &[tree], steps, &reasoner(), &Budget::default()).unwrap().remove(0)
}

fn margins(system: &System, specification: &TimedContract) -> Vec<Option<Margin>> {
    let budget = Budget::default();
    let Ok(Verification::Holds(proof)) = system.verify(specification, &reasoner(), &budget) else {
        panic!("{system:?} does not meet {specification:?}");
    };
    system.margins(specification, &proof, &reasoner(), &budget)
}

/// `y = a*prev(y, first) + b*x + c*prev(x, 0)`, for `x` from -1 to `most`.
#[derive(Debug)]
struct Filter {
    weights: [Rational; 3],
    first: Rational,
    most: Rational,
}

impl Filter {
    fn random(rng: &mut Rng) -> Self {
        let mut quarters = |most: i32| Rational::from(rng.i32(-most..=most)) / Rational::from(4);
        Self { weights: [quarters(3), quarters(8), quarters(4)], first: quarters(40), most: quarters(3) }
    }

    fn assumption(&self) -> String {
        format!("-1 <= x <= {}", self.most)
    }

    fn system(&self) -> System {
        let [a, b, c] = &self.weights;
        let law = format!("y = ({a})*prev(y, {}) + ({b})*x + ({c})*prev(x, 0)", self.first);
        system([contract("x", "y", &[&self.assumption()], &[&law])])
    }

    /// The range of `y` at each step. It is a sum over the inputs so far, each of which can be at either end.
    fn unrolled(&self) -> Vec<[Rational; 2]> {
        let [a, b, c] = &self.weights;
        let mut unforced = self.first.clone();
        let mut response = b.clone();
        let mut forced = [Rational::ZERO, Rational::ZERO];
        let step = |step: usize| {
            unforced = &unforced * a;
            let mut effects = [-&response, &response * &self.most];
            effects.sort();
            forced = [0, 1].map(|end| &forced[end] + &effects[end]);
            response = if step == 0 { a * b + c } else { &response * a };
            forced.each_ref().map(|forced| forced + &unforced)
        };
        (0..STEPS).map(step).collect()
    }
}

fn is_near(one: &Rational, other: &Rational) -> bool {
    (one - other).abs() < Rational::from_decimal(1, -3)
}

#[test]
fn ranges_agree_with_plain_unrolling() {
    let mut approached = 0;
    for seed in 0..25 {
        let filter = Filter::random(&mut Rng::with_seed(seed));
        let unrolled = filter.unrolled();
        let found = range(&filter.system(), "y", 6);
        for (ends, wanted) in found.steps.iter().zip(&unrolled) {
            assert_eq!(ends.clone().unwrap().map(|end| end.value.unwrap()), *wanted, "{filter:?}");
        }
        let extremes = [unrolled.iter().map(|[low, _]| low).min(), unrolled.iter().map(|[_, high]| high).max()];
        for (side, (end, extreme)) in found.always.unwrap().iter().zip(extremes).enumerate() {
            let [value, extreme] = [end.value.as_ref(), extreme].map(Option::unwrap);
            assert!(if side == 0 { value <= extreme } else { value >= extreme }, "{filter:?}: {end:?}");
            assert!(!end.is_tightest || is_near(value, extreme), "{filter:?}: {end:?}");
            assert!(end.attained_at.is_none_or(|step| unrolled[step][side] == *value), "{filter:?}: {end:?}");
            approached += usize::from(end.is_tightest && end.attained_at.is_none());
        }
    }
    assert!(approached >= 5, "only {approached} limits were shown to be approached");
}

#[test]
fn margins_agree_with_plain_unrolling() {
    let mut exact = 0;
    for seed in 100..140 {
        let filter = Filter::random(&mut Rng::with_seed(seed));
        let greatest = filter.unrolled().into_iter().flatten().map(|end| end.abs()).max().unwrap();
        let least = Rational::from(60) - greatest * Rational::from(2);
        let specification = contract("x", "y", &[&filter.assumption()], &["|2*y| <= 60"]);
        let margin = margins(&filter.system(), &specification).remove(0).unwrap();
        assert!(margin.amount.is_positive() && margin.amount <= least, "{filter:?}: {margin:?}");
        assert!(!margin.is_least || margin.amount == least, "{filter:?}: {margin:?}");
        exact += usize::from(margin.is_least);
    }
    assert!((5..40).contains(&exact), "{exact} margins were exact");
}

#[test]
fn a_look_back_counts_only_once_it_is_inside_the_run() {
    let slow = system([contract("x", "y", &[], &["initially(y = 100)", "|y - prev(y)| <= 1"])]);
    let found = range(&slow, "y - prev(y)", 2);
    assert_eq!(found.steps[0], None);
    assert_eq!(
        found.always.unwrap().map(|end| (end.value, end.attained_at)),
        [-1, 1].map(|it| (Some(it.into()), Some(1)))
    );
    let specification = contract("x", "y", &[], &["y - prev(y) <= 3", "y != 0.5 or y > 0"]);
    assert_eq!(margins(&slow, &specification), [Some(Margin { amount: 2.into(), is_least: true }), None]);
}

#[test]
fn a_missing_bound_is_tightest_only_where_runs_pass_every_bound() {
    let total = system([contract("x", "y", &["0 <= x <= 1"], &["y = prev(y, 0) + x"])]);
    let [_, max] = range(&total, "y", 0).always.unwrap();
    assert_eq!(max, End { value: None, is_tightest: true, attained_at: None });

    // It climbs just as steadily, but only for a while.
    let capped = system([contract("x", "y", &["0 <= x <= 1"], &["y = min(prev(y, 0) + x, 30)"])]);
    let [_, max] = range(&capped, "y", 0).always.unwrap();
    assert_eq!(max, End { value: Some(30.into()), is_tightest: true, attained_at: Some(29) });
}

#[test]
fn a_cycle_that_no_run_nears_makes_no_bound_tightest() {
    // From above 5 it would tend to 10, but it starts below and tends to 4.
    let law = "y = if(prev(y, 0) > 5, 0.5*prev(y, 0) + 5, 0.5*prev(y, 0) + 2)";
    let parts = system([contract("x", "y", &[], &[law])]);
    let quantities = [Quantity { tree: Node::Var(Var::new("y")).into(), start: 0 }];
    let budget = Budget::default();
    let reasoner = reasoner();
    let mut survey = Survey::new(&[&parts.parts[0], &no_specification()], [], &quantities, &reasoner, &budget).unwrap();
    let share = &Allowance::new(u64::MAX, &budget);
    let objective = &survey.objectives[0];
    let mut laps = Laps { machine: &mut survey.machine, reasoner: &reasoner, objective, period: 1, share };
    assert!(!laps.converge(&10.into()).unwrap());
    assert!(laps.converge(&4.into()).unwrap());
}

#[test]
fn a_long_chain_has_its_margin_and_range_from_the_nearest_parts() {
    let stage = |at: usize| {
        let [input, output] = [at, at + 1].map(|at| format!("x{at}"));
        let assumption = format!("|{input}| <= 1");
        contract(&input, &output, &[&assumption], &[&format!("{output} = 0.5*prev({output}, 0) + 0.5*{input}")])
    };
    let chain = system((0..40).map(stage));
    let specification = contract("x0", "x40", &["|x0| <= 1"], &["x40 <= 3"]);
    assert_eq!(margins(&chain, &specification), [Some(Margin { amount: 2.into(), is_least: false })]);
    assert_eq!(range(&chain, "x40", 0).always.unwrap().map(|end| end.value), [-1, 1].map(|end| Some(end.into())));
}
