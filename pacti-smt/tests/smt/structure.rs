//! The structured search against each theory's own solver, on random netlists of the parts that engineers use.

use pacti_core::structure::{Direct, Query, stuck_input, stuck_input_by_projection};
use pacti_core::syntax::{Scope, parse_expression};
use pacti_core::theory::{Entailment, Optimum, Sense};
use pacti_core::{Assembly, Behaviour, Budget, Contract, Rational, Sort, Term, Theory, Var, Verdict};
use pacti_poly::{Poly, Union};
use pacti_smt::Smt;
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

/// The kinds of part that a netlist may have. Each has all those before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Kinds {
    Convex,
    Modes,
    Switches,
    Products,
}

struct Netlist {
    rng: TestRng,
    vars: Vec<Var>,
    /// The wires that carry numbers, and those among them that nothing reads yet.
    wires: Vec<String>,
    unread: Vec<String>,
    constraints: Vec<String>,
}

impl Netlist {
    fn random(seed: u8, kinds: Kinds, parts: usize) -> Self {
        let rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
        let mut netlist =
            Self { rng, vars: Vec::new(), wires: Vec::new(), unread: Vec::new(), constraints: Vec::new() };
        let rail = netlist.input();
        for _ in 0..parts {
            netlist.add_part(kinds, &rail);
        }
        let total = netlist.unread.join(" + ");
        let output = netlist.wire();
        netlist.constraints.push(format!("{output} = {total}"));
        netlist
    }

    fn number(&mut self, least: i32, most: i32) -> i32 {
        self.rng.random_range(least..=most)
    }

    fn at_most(&mut self) -> &'static str {
        if self.number(0, 11) == 0 { "<" } else { "<=" }
    }

    fn var(&mut self, sort: Sort) -> String {
        let name = format!("w{}", self.vars.len());
        self.vars.push(Var::with_sort(&name, sort));
        name
    }

    fn wire(&mut self) -> String {
        let name = self.var(Sort::Real);
        self.wires.push(name.clone());
        self.unread.push(name.clone());
        name
    }

    fn input(&mut self) -> String {
        let name = self.var(Sort::Real);
        let low = self.number(-3, 2);
        let high = low + self.number(1, 5);
        let at_most = self.at_most();
        self.constraints.push(format!("{low} <= {name} {at_most} {high}"));
        self.wires.push(name.clone());
        name
    }

    /// A new input, the rail, a wire that nothing reads yet, or now and then any wire.
    fn source(&mut self, rail: &str) -> String {
        match self.number(0, 9) {
            0..=3 => self.input(),
            4 | 5 => rail.to_owned(),
            6..=8 if !self.unread.is_empty() => self.unread.pop().unwrap(),
            _ => {
                let position = self.rng.random_range(0..self.wires.len());
                self.wires[position].clone()
            }
        }
    }

    fn add_part(&mut self, kinds: Kinds, rail: &str) {
        let x = self.source(rail);
        let z = self.source(rail);
        let y = self.wire();
        let [a, b, t] = [self.number(-3, 3), self.number(1, 4), self.number(-1, 2)];
        let at_most = self.at_most();
        let last_kind = [3, 8, 10, 13][kinds as usize];
        let text = match self.number(0, last_kind) {
            0 => format!("|{y} - ({a})*{x}| {at_most} {b}/4"),
            1 => format!("{y} = {x} + ({a})*{z}"),
            2 => format!("{y} <= {b}*{x} + 9 and {y} <= {z} + 12 and {y} >= -{b}"),
            3 => format!("{y} {at_most} {x}/{b} and {y} >= {x}/{b} - 1"),
            4 => format!("({x} < {t} => 0 <= {y} <= 1/{b}) and ({x} >= {t} => 1 <= {y} {at_most} {b} + 1)"),
            5 => format!("|{y} - max(-2, min(2, {x}))| <= {b}/8"),
            6 => format!("({x} <= {t} => {y} = {z}) and ({x} > {t} => {y} = {a} - {z})"),
            7 => {
                let other = self.wire();
                format!("0 <= {y} <= {b} and 0 <= {other} <= 3 and ({y} <= 0.5 or {other} <= 0.25) and {y} != {x}")
            }
            8 => format!("({y} = 0 or {y} = {b} or {y} = {a}) and ({x} > {t} => {y} >= 0)"),
            9 => {
                let on = self.var(Sort::Bool);
                format!("({on} => {y} = {b} and {x} >= {t}) and (not {on} => {y} = 0)")
            }
            10 => {
                let count = self.var(Sort::Int);
                format!("0 <= {count} <= 4 and 2*{count} <= {x} + 5 and {y} = mod({count}, 3) + div({count}, 2)")
            }
            11 => format!("{y} = {x}*{z}"),
            12 => format!("{y} = {x}^2 - {z}"),
            _ => format!("{y} = {x}/({z} - {t})"),
        };
        self.constraints.push(text);
    }

    fn terms<T: Theory>(&self, constraints: &[String]) -> Vec<T::Term> {
        let mut terms = Vec::new();
        for text in constraints {
            T::parse(text, &Scope::new(&self.vars), &mut terms).unwrap();
        }
        terms
    }
}

fn value_of(optimum: &Optimum) -> Option<&Rational> {
    if let Optimum::Attained(value, _) | Optimum::Approached(value) = optimum { Some(value) } else { None }
}

fn meets(terms: &[impl Term], behaviour: &Behaviour) -> bool {
    terms.iter().all(|term| term.vars().all(|var| behaviour.get(var).is_some()) && term.holds(behaviour) != Some(false))
}

/// Whether the total can be `value`, and whether it stays on either side of that.
fn check_around<T: Direct>(netlist: &Netlist, terms: &[T::Term], value: &Rational) {
    let budget = Budget::default();
    let mut query = Query::<T>::new(terms, &budget);
    let total = netlist.wires.last().unwrap();
    let given = Behaviour::from_iter([(total.as_str(), value.clone())]);
    let found = query.satisfy(&given).unwrap();
    let pinned = [terms, &netlist.terms::<T>(&[format!("{total} = {value}")])].concat();
    assert_eq!(found.is_some(), T::satisfiable_directly(&pinned, &budget).unwrap(), "{given} in {terms:?}");
    assert!(found.is_none_or(|found| meets(&pinned, &found)), "{given} in {terms:?}");
    for goal in netlist.terms::<T>(&["<=", "<", ">="].map(|comparison| format!("{total} {comparison} {value}"))) {
        let expected = T::follows_directly(terms, std::slice::from_ref(&goal), &budget).unwrap();
        assert_eq!(query.follows(std::slice::from_ref(&goal)).unwrap(), expected, "{goal} from {terms:?}");
        match query.entails_by_structure(std::slice::from_ref(&goal)).unwrap() {
            Some(Entailment::Holds) => assert!(expected, "{goal} from {terms:?}"),
            Some(Entailment::Broken(_, found)) => assert!(!expected && meets(terms, &found), "{found} in {terms:?}"),
            None => {}
        }
    }
}

fn check_netlists<T: Direct>(kinds: Kinds, seeds: u8, most_parts: usize) {
    let budget = Budget::default();
    let mut finite = 0;
    for seed in 0..seeds {
        let netlist = Netlist::random(seed, kinds, 1 + usize::from(seed) % most_parts);
        let terms = netlist.terms::<T>(&netlist.constraints);
        let total = parse_expression(netlist.wires.last().unwrap(), &Scope::new(&netlist.vars)).unwrap();
        let mut query = Query::<T>::new(&terms, &budget);
        for sense in [Sense::Minimize, Sense::Maximize] {
            let found = query.optimize(sense, &total).unwrap();
            let expected = T::optimize_directly(&terms, sense, &total, &budget).unwrap();
            assert_eq!(std::mem::discriminant(&found), std::mem::discriminant(&expected), "{found:?} in {terms:?}");
            assert_eq!(value_of(&found), value_of(&expected), "{sense:?} in {terms:?}");
            if let Optimum::Attained(value, behaviour) = &found {
                assert!(meets(&terms, behaviour) && total.value(behaviour).as_ref() == Some(value), "{behaviour}");
            }
            let Some(value) = value_of(&found) else { continue };
            finite += 1;
            for step in [-13, -1, 0, 1] {
                check_around::<T>(&netlist, &terms, &(value + Rational::new(step, 8)));
            }
        }
    }
    assert!(finite > seeds, "only {finite} optima were finite");
}

/// Optima that are sought together, and goals that are proved from the terms round them.
fn check_many_questions<T: Direct>(kinds: Kinds, seeds: u8, parts: usize) {
    let budget = Budget::default();
    let mut margins_found = 0;
    for seed in 0..seeds {
        let netlist = Netlist::random(seed, kinds, parts);
        let terms = netlist.terms::<T>(&netlist.constraints);
        let differences =
            netlist.wires.windows(2).step_by(7).take(6).map(|pair| format!("{} - 2*{}", pair[1], pair[0]));
        let numbers: Vec<String> = differences.chain(netlist.wires.iter().step_by(11).take(4).cloned()).collect();
        let parsed = numbers.iter().map(|text| parse_expression(text, &Scope::new(&netlist.vars)).unwrap());
        let objectives: Vec<_> = parsed.map(|number| (Sense::Maximize, number)).collect();
        let mut query = Query::<T>::new(&terms, &budget);
        let optima = query.optimize_each(&objectives).unwrap();
        let mut goals = Vec::new();
        for ((text, (sense, number)), found) in numbers.iter().zip(&objectives).zip(optima) {
            let expected = T::optimize_directly(&terms, *sense, number, &budget).unwrap();
            if let Some(found) = &found {
                assert_eq!(value_of(found), value_of(&expected), "{text} in {terms:?}");
            }
            if let Some(Optimum::Attained(value, behaviour)) = &found {
                assert!(meets(&terms, behaviour) && number.value(behaviour).as_ref() == Some(value), "{behaviour}");
            }
            let Some(most) = value_of(&expected) else { continue };
            let [met, broken] = ["+", "-"].map(|sign| netlist.terms::<T>(&[format!("{text} <= {most} {sign} 1/8")]));
            assert!(query.follows(&met).unwrap() && !query.follows(&broken).unwrap(), "{text} in {terms:?}");
            goals.extend(met);
        }
        for margin in query.margins_at_corners(&goals).unwrap().into_iter().flatten() {
            assert_eq!(margin, Rational::new(1, 8), "{goals:?} in {terms:?}");
            margins_found += 1;
        }
    }
    assert!(margins_found > seeds, "only {margins_found} margins were found together");
}

#[test]
fn many_questions_of_one_netlist_have_the_answers_that_each_has_alone() {
    check_many_questions::<Poly>(Kinds::Convex, 6, 90);
    check_many_questions::<Union>(Kinds::Modes, 20, 10);
}

/// Whether `jobs` can each pass through every machine within `horizon`, when a machine takes one job at a time.
fn schedule(seed: u8, jobs: usize, horizon: i32) -> Netlist {
    let mut shop = Netlist::random(seed, Kinds::Convex, 1);
    shop.constraints.clear();
    let mut on_machine: Vec<Vec<(String, i32)>> = vec![Vec::new(); 3];
    for job in 0..jobs {
        let mut ready = "0".to_owned();
        for step in 0..3 {
            let start = shop.var(Sort::Real);
            let length = shop.number(1, 5);
            shop.constraints.push(format!("{ready} <= {start} <= {horizon} - {length}"));
            let machine = &mut on_machine[(job + step) % 3];
            for (other, its_length) in machine.iter() {
                shop.constraints.push(format!("{start} + {length} <= {other} or {other} + {its_length} <= {start}"));
            }
            ready = format!("{start} + {length}");
            machine.push((start, length));
        }
    }
    shop
}

/// These have many dead ends, so the search among unions learns on the way.
#[test]
fn tight_schedules_have_the_answers_of_z3() {
    let budget = Budget::default();
    let mut outcomes = [0, 0];
    for seed in 0..24 {
        let shop = schedule(seed, 5, 17 + i32::from(seed % 3));
        let terms = shop.terms::<Union>(&shop.constraints);
        let found = Union::satisfy_directly(&terms, &Behaviour::new(), &budget).unwrap();
        let expected = Smt::satisfiable_directly(&shop.terms::<Smt>(&shop.constraints), &budget).unwrap();
        assert_eq!(found.is_some(), expected, "{terms:?}");
        assert!(found.is_none_or(|found| meets(&terms, &found)), "{terms:?}");
        outcomes[usize::from(expected)] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 4), "{outcomes:?}");
}

/// A verification of the flat terms, held to Z3 on the same terms.
#[test]
fn a_large_netlist_with_modes_has_the_verdict_and_the_margin_of_its_flat_terms() {
    let budget = Budget::default();
    let mut outcomes = [0, 0];
    for seed in 0..12 {
        let mut netlist = Netlist::random(seed, Kinds::Convex, 1);
        netlist.constraints.clear();
        let rail = netlist.var(Sort::Real);
        let mut parts = vec![Contract::<Union>::parse(&[], &[&rail], &[], &[&format!("4 <= {rail} <= 5")]).unwrap()];
        netlist.constraints.push(format!("4 <= {rail} <= 5"));
        let mut enables = Vec::new();
        let mut currents = Vec::new();
        for _ in 0..10 {
            let [enable, current] = [(); 2].map(|()| netlist.var(Sort::Real));
            let gain = netlist.number(1, 9);
            let laws =
                [format!("{enable} < 1 => {current} = 0"), format!("{enable} >= 1 => 0 <= {current} <= {gain}*{rail}")];
            let assumed = format!("{rail} >= 3");
            parts.push(Contract::parse(&[&enable, &rail], &[&current], &[&assumed], &[&laws[0], &laws[1]]).unwrap());
            netlist.constraints.extend(laws);
            enables.push(enable);
            currents.push(current);
        }
        let total = netlist.var(Sort::Real);
        let sum = format!("{total} = {}", currents.join(" + "));
        let currents: Vec<&str> = currents.iter().map(String::as_str).collect();
        parts.push(Contract::parse(&currents, &[&total], &[], &[&sum]).unwrap());
        let exclusions: Vec<String> =
            (0..4).map(|at| format!("{} < 1 or {} < 1", enables[at], enables[netlist.number(4, 9) as usize])).collect();
        netlist.constraints.extend(exclusions.iter().cloned().chain([sum]));

        let objective = parse_expression(&total, &Scope::new(&netlist.vars)).unwrap();
        let most =
            Smt::optimize_directly(&netlist.terms::<Smt>(&netlist.constraints), Sense::Maximize, &objective, &budget);
        let limit = Rational::from(180);
        let room = &limit - value_of(&most.unwrap()).unwrap();
        let [enables, exclusions] =
            [&enables, &exclusions].map(|texts| texts.iter().map(String::as_str).collect::<Vec<_>>());
        let specification =
            Contract::parse(&enables, &[&total], &exclusions, &[&format!("{total} <= {limit}")]).unwrap();
        let found = Assembly::new(&parts).verify(&specification, &budget).unwrap();
        outcomes[usize::from(found.verdict.holds())] += 1;
        match found.verdict {
            Verdict::Fails(violation) => assert_eq!(violation.excess, Some(-room)),
            _ => assert!(!room.is_negative() && found.margins == [Some(room)]),
        }
    }
    assert!(outcomes.iter().all(|&count| count > 1), "{outcomes:?}");
}

#[test]
fn convex_netlists_have_the_answers_of_the_simplex() {
    check_netlists::<Poly>(Kinds::Convex, 60, 30);
}

#[test]
fn netlists_with_modes_have_the_answers_of_the_search_among_unions() {
    check_netlists::<Union>(Kinds::Modes, 48, 16);
}

#[test]
fn netlists_with_booleans_and_integers_have_the_answers_of_z3() {
    check_netlists::<Smt>(Kinds::Switches, 16, 4);
}

/// The optimum of a product may be irrational, so these are asked only for yes or no.
#[test]
fn netlists_with_products_have_the_answers_of_z3() {
    for seed in 0..40 {
        let netlist = Netlist::random(seed, Kinds::Products, 1 + usize::from(seed) % 3);
        let terms = netlist.terms::<Smt>(&netlist.constraints);
        for value in [-9, 0, 3, 16] {
            check_around::<Smt>(&netlist, &terms, &value.into());
        }
    }
}

#[test]
fn an_input_is_stuck_mode_by_mode_exactly_when_it_is_in_the_projection() {
    let budget = Budget::default();
    let mut outcomes = [0, 0];
    for seed in 0..120 {
        let mut netlist = Netlist::random(seed, Kinds::Modes, 1 + usize::from(seed) % 3);
        let (assumed, mut guaranteed): (Vec<String>, Vec<String>) = {
            let is_range_of_input = |text: &String| text.split(' ').count() == 5 && !text.starts_with(['w', '|']);
            netlist.constraints.iter().cloned().partition(is_range_of_input)
        };
        let ceiling = netlist.number(-2, 8);
        guaranteed.push(format!("w0 > 0 => {} <= {ceiling}", netlist.wires.last().unwrap()));
        let [assumed, guaranteed] = [assumed, guaranteed].map(|texts| netlist.terms::<Union>(&texts));
        let is_output = |var: &Var| !assumed.iter().flat_map(Term::vars).any(|input| input == var);

        let found = stuck_input::<Union>(&assumed, &guaranteed, &is_output, &budget).unwrap();
        let expected = stuck_input_by_projection::<Union>(&assumed, &guaranteed, &is_output, &budget).unwrap();
        assert_eq!(found.is_some(), expected.is_some(), "{guaranteed:?} under {assumed:?}");
        outcomes[usize::from(found.is_some())] += 1;
        if let Some(input) = found {
            assert!(meets(&assumed, &input));
            assert_eq!(
                Union::satisfy_directly(&guaranteed, &input, &budget).unwrap(),
                None,
                "{input} in {guaranteed:?}"
            );
        }
    }
    assert!(outcomes.iter().all(|&count| count > 15), "{outcomes:?}");
}

/// Loads that sleep or run, in pairs of which one sleeps, and totals all over their range.
#[test]
fn a_total_of_loads_with_modes_is_hit_exactly_when_z3_can() {
    let budget = Budget::default();
    let mut outcomes = [0, 0];
    for seed in 0..4 {
        let mut loads = Netlist::random(seed, Kinds::Convex, 1);
        loads.constraints.clear();
        let mut currents = Vec::new();
        let mut most = 0;
        for _ in 0..9 {
            let pair = [loads.wire(), loads.wire()];
            let draws = [loads.number(10, 99), loads.number(10, 99)];
            for (current, draw) in pair.iter().zip(draws) {
                loads.constraints.push(format!("0 <= {current} <= 1 or {draw} - 4 <= {current} <= {draw}"));
            }
            loads.constraints.push(format!("{} <= 1 or {} <= 1", pair[0], pair[1]));
            most += draws[0].max(draws[1]) + 1;
            currents.extend(pair);
        }
        for total in [most / 3, most / 2, most - 45, most - 38, most, most + 1] {
            let constraints = [&loads.constraints[..], &[format!("{} = {total}", currents.join(" + "))]].concat();
            let terms = loads.terms::<Union>(&constraints);
            let found = Query::<Union>::new(&terms, &budget).satisfy(&Behaviour::new()).unwrap();
            let expected = Smt::satisfiable_directly(&loads.terms::<Smt>(&constraints), &budget).unwrap();
            assert_eq!(found.is_some(), expected, "{constraints:?}");
            assert!(found.is_none_or(|found| meets(&terms, &found)), "{constraints:?}");
            outcomes[usize::from(expected)] += 1;
        }
    }
    assert!(outcomes.iter().all(|&count| count > 0), "{outcomes:?}");
}
