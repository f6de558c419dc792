use pacti_core::syntax::{Expr, Scope};
use pacti_core::theory::Notation;
use pacti_core::time::ContractText;
use pacti_core::{Behaviour, Contract, Role, Sort, Term, Violation};
use pacti_poly::{Poly, Union};

use super::*;
use crate::window::{self, Clock, Memories, stamp, unstamp};

/// How many steps of a run the laws are checked for.
const STEPS: i64 = 7;

/// Names between spaces. One that ends in `?` is a Boolean.
fn vars(names: &str) -> Vec<Var> {
    let var = |name: &str| name.strip_suffix('?').map_or(Var::new(name), |name| Var::with_sort(name, Sort::Bool));
    names.split_whitespace().map(var).collect()
}

/// `ports` are the inputs, the outputs and the delayed outputs. Constraints stand between semicolons.
fn contract(ports: [&str; 3], assume: &str, guarantee: &str) -> TimedContract {
    let constraints = [assume, guarantee].map(|list| list.split_terminator(';').map(|text| (text, None)).collect());
    let [inputs, outputs, delayed] = ports.map(vars);
    let text = ContractText { ports: [inputs, outputs], delayed, constraints, definitions: Vec::new() };
    text.parse(&Scope::default()).unwrap_or_else(|faults| panic!("{assume}; {guarantee}: {faults:?}"))
}

/// One known part. Only [`Problem::proved`] lets it act before the missing one.
#[derive(Debug)]
struct Problem {
    known: TimedContract,
    specification: TimedContract,
    hole: Hole,
}

impl Problem {
    fn new(known: TimedContract, specification: TimedContract, inputs: &str, outputs: &str) -> Self {
        Self { known, specification, hole: Hole { inputs: vars(inputs), outputs: vars(outputs) } }
    }

    /// The result before it is verified, so that only plain unrolling vouches for it.
    fn solve<T: Round + Optimize>(&self, digits: Option<u32>) -> Result<Draft, Failure> {
        let mut system = System::default();
        system.push("known", self.known.clone());
        let found = system.draft::<T>(&self.specification, &self.hole, digits, &Budget::default());
        match &found {
            Ok(draft) => self.check_laws(&read_back(&draft.contract)),
            Err(Failure::Unmet(violation)) => self.check_trace(violation),
            Err(_) => {}
        }
        found
    }

    /// The result as a user gets it: proved for all steps, with the known part before or after the missing one.
    fn proved<T: Round + Optimize>(&self) -> Quotient {
        let mut system = System::default();
        system.push("known", self.known.clone());
        let reasoner = Reasoner::new::<Union>(pacti_poly::incremental_solver);
        let found = system.quotient::<T>(&self.specification, &self.hole, None, &reasoner, &Budget::default());
        found.unwrap_or_else(|failure| panic!("{failure}\n{self:?}"))
    }

    /// With the known part, `missing` meets the specification. It has a move whenever its assumptions have held.
    fn check_laws(&self, missing: &TimedContract) {
        let all = [missing.clone(), self.known.clone(), self.specification.clone()];
        let mut memories = Memories::new(&all);
        let [own, known, top] = all.map(|contract| memories.bounded(&contract));
        let mut run = Vec::new();
        let mut alone = Vec::new();
        for step in 0..STEPS {
            let terms = |contract, role| lower(&Clock::FromStart.conjuncts(contract, role, step).unwrap());
            let definitions = |contract| lower(&Clock::FromStart.definitions(contract, step).unwrap());
            let require = |premises: &[_], goals: &[_], what: &str| {
                let holds = Union::follows(premises, goals, &Budget::default()).unwrap();
                assert!(holds, "{what} at step {step}\n{missing:?}\n{self:?}");
            };
            let early = known.conjuncts(Role::Guarantee).iter().filter(|conjunct| conjunct.is_early);
            run.extend(arena::terms_at::<Union>(early.map(|conjunct| &conjunct.tree), step as u32).unwrap());
            run.extend([&own, &known, &top].into_iter().flat_map(definitions).chain(terms(&top, Role::Assumption)));
            for part in [&own, &known] {
                require(&run, &terms(part, Role::Assumption), "an assumption fails");
                run.extend(terms(part, Role::Guarantee));
            }
            require(&run, &terms(&top, Role::Guarantee), "the specification fails");

            let moves = terms(&own, Role::Guarantee);
            let is_move = |var: &Var| self.hole.outputs.iter().any(|output| stamp(output, step) == *var);
            let has_move = Union::relax(&moves, &[], &is_move, &Budget::default()).unwrap().unwrap();
            alone.extend(definitions(&own).into_iter().chain(terms(&own, Role::Assumption)));
            require(&alone, &has_move.terms, "a dead end");
            alone.extend(moves);
        }
        assert!(Union::satisfiable(&run, &Budget::default()).unwrap(), "there is no run\n{missing:?}");
    }

    /// The trace keeps every constraint until its last step, where it breaks the one that is cited.
    fn check_trace(&self, violation: &Violation) {
        let stamped = (0..)
            .zip(&violation.trace)
            .flat_map(|(step, values)| values.iter().map(move |(wire, value)| (stamp(wire, step), value.clone())));
        let values: Behaviour = stamped.collect();
        let holds = |tree: &Expr, step| {
            let terms = lower(&[Clock::FromStart.formula(tree, step).unwrap()]);
            terms.iter().all(|term| term.holds(&values).expect("a value is missing"))
        };
        let last = violation.trace.len() as i64 - 1;
        for tree in self.known.trees().chain(self.specification.trees()) {
            assert!((0..last).all(|step| holds(tree, step)), "{}\n{violation:?}", tree.to_text());
        }
        let is_known = violation.term.operand == pacti_core::Operand::Part(0);
        let cited = if is_known { &self.known } else { &self.specification };
        assert!(!holds(&cited.conjuncts(violation.term.role)[violation.term.index].tree, last), "{violation:?}");
    }
}

fn lower(formulas: &[Expr]) -> Vec<<Union as Theory>::Term> {
    window::lower::<Union>(formulas).unwrap()
}

fn read_back(written: &TimedContract) -> TimedContract {
    let lines = [Role::Assumption, Role::Guarantee].map(|role| written.write(role, Notation::Exact));
    let constraints = lines.each_ref().map(|lines| lines.iter().map(|line| (line.as_str(), None)).collect());
    let ports = [written.inputs().to_vec(), written.outputs().to_vec()];
    let text = ContractText { ports, delayed: written.delayed().to_vec(), constraints, definitions: Vec::new() };
    text.parse(&Scope::default()).unwrap()
}

fn lines(draft: &Draft, role: Role) -> String {
    draft.contract.write(role, Notation::Exact).join("; ")
}

/// Whether the guarantees of `draft` are `expected` at a late step, where its assumptions hold.
fn guarantees(draft: &Draft, expected: &str) -> bool {
    let late = |contract: &TimedContract, role| lower(&Clock::Late.conjuncts(contract, role, 0).unwrap());
    let scope = Scope::new(draft.contract.ports());
    let expected = pacti_core::time::parse_over_time(expected, &scope).unwrap();
    let expected = lower(&[Clock::Late.formula(&expected, 0).unwrap()]);
    let assumed = late(&draft.contract, Role::Assumption);
    let found = late(&draft.contract, Role::Guarantee);
    let follows = |premises: &[_], goals| Union::follows(&[&assumed, premises].concat(), goals, &Budget::default());
    follows(&found, &expected).unwrap() && follows(&expected, &found).unwrap()
}

/// The delayed outputs, the definitions, the assumptions and the guarantees, between slashes.
fn summary(found: &Quotient) -> String {
    let contract = &found.contract;
    let delayed = contract.delayed().iter().map(Var::to_string).collect();
    let defined = contract.definitions().iter().map(|one| format!("{} = {}", one.var, one.tree.to_text())).collect();
    let [assumed, guaranteed] = [Role::Assumption, Role::Guarantee].map(|role| contract.write(role, Notation::Exact));
    [delayed, defined, assumed, guaranteed].map(|lines: Vec<String>| lines.join("; ")).join(" / ")
}

fn cart(inputs: &str) -> Problem {
    let motion = "initially(p = 0 and v = 0); p = prev(p) + prev(v); v = prev(v) + prev(a)";
    let cart = contract(["a", "p v", "p v"], "|a| <= 1", motion);
    Problem::new(cart, contract(["", "p v", ""], "", "p <= 20; 0 <= v <= 3"), inputs, "a")
}

fn tank(most_pumped: &str) -> Problem {
    let flow = "initially(level = 50); level = prev(level) + prev(pump) - prev(drain)";
    let tank = contract(["pump drain", "level", "level"], &format!("0 <= pump <= {most_pumped}"), flow);
    Problem::new(tank, contract(["drain", "level", ""], "0 <= drain <= 2", "10 <= level <= 90"), "level", "pump")
}

/// `x` grows by `factor` at each step, unless `u` holds it back.
fn unstable(factor: &str) -> Problem {
    let motion = format!("initially(x = 0); x = {factor}*prev(x) + prev(u) + prev(w)");
    let plant = contract(["u w", "x", "x"], "|u| <= 1", &motion);
    Problem::new(plant, contract(["w", "x", ""], "|w| <= 0.1", "|x| <= 10"), "x", "u")
}

#[test]
fn a_cart_gets_its_braking_envelope() {
    let envelope = cart("p v").solve::<Poly>(None).unwrap();
    let expected = "|a| <= 1 and 0 <= v + a <= 3 and p + 2*v + a <= 20 and p + 3*v + 2*a <= 21 and p + 4*v + 3*a <= 23";
    assert!(envelope.is_tightest && !envelope.contract.looks_back() && guarantees(&envelope, expected));
}

#[test]
fn a_speed_that_is_not_read_is_worked_out_from_the_past() {
    let envelope = cart("p").solve::<Poly>(None).unwrap();
    assert!(envelope.is_tightest && envelope.contract.looks_back());
}

#[test]
fn a_part_that_reads_nothing_of_a_drifting_plant_is_undecided() {
    let blind = Problem { hole: Hole { inputs: Vec::new(), outputs: vars("pump") }, ..tank("5") };
    assert!(matches!(blind.solve::<Poly>(None), Err(Failure::Undecided(Undecided::Unknown(_)))));
}

#[test]
fn a_tank_is_kept_from_a_drain_that_is_not_read() {
    let control = tank("5").solve::<Poly>(None).unwrap();
    assert_eq!(lines(&control, Role::Assumption), "10 <= level <= 90");
    assert!(control.is_tightest && guarantees(&control, "0 <= pump <= 5 and 12 <= level + pump <= 90"));
}

#[test]
fn a_weak_pump_is_refused_with_the_run_that_lasts_longest() {
    let Err(Failure::Unmet(violation)) = tank("1").solve::<Poly>(None) else { panic!("no refusal") };
    // The level falls by one a step from 50.
    assert_eq!((violation.trace.len(), violation.term.text.as_str()), (42, "10 <= level"));
    assert!(violation.trace[..41].iter().all(|step| step.float("pump") == Some(1.0)));
}

#[test]
fn the_first_stages_of_a_pipeline_get_what_is_left_of_the_delay() {
    for first in ["0", "7"] {
        let register = contract(["m", "y", ""], "|m| <= 10", &format!("y = prev(m, {first})"));
        let latency = contract(["x", "y", ""], "|x| <= 10", &format!("y = delay(x, 3, {first})"));
        let stages = Problem::new(register, latency, "x", "m").solve::<Poly>(None).unwrap();
        assert_eq!(lines(&stages, Role::Assumption), "|x| <= 10");
        assert_eq!(lines(&stages, Role::Guarantee), format!("m = delay(x, 2, {first})"));
        assert!(stages.is_tightest);
    }
}

#[test]
fn a_part_that_would_have_to_foresee_its_input_is_refused() {
    let slow = contract(["m", "y", ""], "", "y = delay(m, 2, 0)");
    let quick = contract(["x", "y", ""], "|x| <= 1", "y = prev(x, 0)");
    let Err(Failure::Unmet(violation)) = Problem::new(slow, quick, "x", "m").solve::<Poly>(None) else { panic!() };
    assert_eq!(violation.trace.len(), 2);
}

#[test]
fn a_deadline_is_shared_with_a_bus() {
    let bus = contract(["fault?", "seen?", ""], "", "responds(fault, seen, 2)");
    let deadline = contract(["hot?", "seen?", ""], "", "responds(hot, seen, 5)");
    let detector = Problem::new(bus, deadline, "hot?", "fault?").solve::<Union>(None).unwrap();
    assert_eq!(lines(&detector, Role::Assumption), "");
    assert_eq!((lines(&detector, Role::Guarantee).as_str(), detector.is_tightest), ("responds(hot, fault, 3)", false));
}

#[test]
fn a_look_back_without_end_stays_as_it_was_written() {
    let lamp = contract(["on?", "lit?", ""], "", "lit = prev(on, false)");
    let honest = contract(["hot?", "lit?", ""], "", "lit => once(hot)");
    let driver = Problem::new(lamp, honest, "hot?", "on?").solve::<Union>(None).unwrap();
    assert_eq!((lines(&driver, Role::Guarantee).as_str(), driver.is_tightest), ("on => once(hot)", true));
}

#[test]
fn what_follows_from_the_parts_own_past_is_not_assumed() {
    let bus = contract(["fault?", "seen?", ""], "", "responds(fault, seen, 2); seen => once(fault, 2)");
    let top = contract(["hot?", "seen?", ""], "", "responds(hot, seen, 3); seen => once(hot)");
    let detector = Problem::new(bus, top, "hot?", "fault?").solve::<Union>(None).unwrap();
    assert_eq!(lines(&detector, Role::Assumption), "");
    assert_eq!(lines(&detector, Role::Guarantee), "fault => once(hot); responds(hot, fault, 1)");
}

#[test]
fn a_noisy_sensor_gives_a_smaller_result_that_says_so() {
    let motion = "initially(x = 0); x = prev(x) + prev(u) + prev(w); |y - x| <= 0.5";
    let plant = contract(["u w", "x y", "x y"], "|u| <= 2", motion);
    let top = contract(["w", "x", ""], "|w| <= 1", "|x| <= 10");
    let control = Problem::new(plant, top, "y", "u").solve::<Poly>(None).unwrap();
    assert!(!control.is_tightest && guarantees(&control, "|u| <= 2 and |u + y| <= 8.5"));
}

#[test]
fn digits_bound_every_number_as_it_is_written() {
    let motion = "initially(x = 0 and v = 0); x = prev(x) + 0.5*prev(v); v = 0.95*prev(v) + 0.1*prev(u)";
    let plant = contract(["u", "x v", "x v"], "|u| <= 1", motion);
    let short =
        Problem::new(plant, contract(["", "x v", ""], "", "|x| <= 1"), "x v", "u").solve::<Poly>(Some(3)).unwrap();
    assert!(short.unrounded == 0 && !short.contract.trees().any(|tree| phrases::has_long_number(tree, 3)));
}

#[test]
fn a_limit_that_no_round_reaches_is_closed_by_rounding() {
    let control = unstable("2").solve::<Poly>(None).unwrap();
    assert_eq!((lines(&control, Role::Assumption).as_str(), control.is_tightest), ("|x| <= 0.9", false));
}

#[test]
fn digits_round_inward_and_leave_no_dead_end() {
    let short = tank("5.4321").solve::<Poly>(Some(2)).unwrap();
    assert!(guarantees(&short, "0 <= pump <= 5.4 and 12 <= level + pump <= 90"));
    assert_eq!((short.unrounded, short.is_tightest), (0, false));
    assert!(tank("5").solve::<Poly>(Some(2)).unwrap().is_tightest);
    assert_eq!(unstable("1.2345").solve::<Poly>(Some(3)).unwrap().unrounded, 0);
}

#[test]
fn safe_moves_that_are_not_convex_are_all_kept_with_disjunction() {
    // The load changes slowly within its range, so it is bounded by either of two things.
    let sum = contract(["u w", "y", "y"], "", "initially(y = 0); y = prev(u)");
    let top = contract(["w", "y", ""], "0 <= w <= 5; w <= prev(w, -1) + 1", "y >= w");
    let problem = Problem::new(sum, top, "w", "u");
    let convex = problem.solve::<Poly>(None).unwrap();
    assert!(convex.has_chosen && !convex.is_tightest);
    let exact = problem.solve::<Union>(None).unwrap();
    assert!(exact.is_tightest && guarantees(&exact, "u >= min(5, w + 1)"));
}

#[test]
fn seeded_plants_are_kept_safe_or_shown_to_be_lost() {
    let mut outcomes = [0; 2];
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut pick = |options: &[&'static str]| options[random.usize(..options.len())];
        let motion = format!(
            "initially(x = {} and v = 0); x = {}*prev(x) + {}*prev(v) + prev(w); v = {}*prev(v) + {}",
            pick(&["0", "2"]),
            pick(&["1", "1", "0", "-1"]),
            pick(&["1", "-1", "2"]),
            pick(&["1", "0"]),
            pick(&["prev(u)", "prev(u) - prev(w)", "delay(u, 2, 0)"]),
        );
        let plant = contract(["u w", "x v", "x v"], pick(&["|u| <= 1", "|u| <= 2", "|u| <= 0.25"]), &motion);
        let assumed = pick(&["w = 0", "|w| <= 0.5", "0 <= w <= 1"]);
        let top = contract(["w", "x v", ""], assumed, pick(&["|x| <= 4; |v| <= 2", "-1 <= x <= 3; |v| <= 3"]));
        match Problem::new(plant, top, pick(&["x v", "x v w"]), "u").solve::<Poly>(None) {
            Ok(_) => outcomes[0] += 1,
            Err(Failure::Unmet(_)) => outcomes[1] += 1,
            Err(other) => panic!("seed {seed}: {other}"),
        }
    }
    assert!(outcomes.iter().all(|&count| count >= 8), "{outcomes:?}");
}

#[test]
fn with_no_look_back_the_quotient_is_the_static_one() {
    let budget = Budget::default();
    for seed in 0..30 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut number = || random.u32(1..6);
        let known = [format!("|m| <= {}", 20 + number()), format!("|y - {}*m| <= {}", number(), number())];
        let top = [format!("|x| <= {}", number()), format!("|y - {}*x| <= {}", number(), 5 + number())];
        let expected = Contract::<Poly>::parse(&["x"], &["y"], &[&top[0]], &[&top[1]]).unwrap();
        let part = Contract::<Poly>::parse(&["m"], &["y"], &[&known[0]], &[&known[1]]).unwrap();
        let expected = expected.quotient(&part, &[], &budget).unwrap().into_contract();

        // A look-back that says nothing takes the way through the fixed point, which must come to the same.
        for idle in ["", "; prev(y) <= prev(y) + 1"] {
            let part = contract(["m", "y", ""], &known[0], &format!("{}{idle}", known[1]));
            let found =
                Problem::new(part, contract(["x", "y", ""], &top[0], &top[1]), "x", "m").solve::<Poly>(None).unwrap();
            let terms = |role| {
                let stamped =
                    arena::terms_at::<Poly>(found.contract.conjuncts(role).iter().map(|conjunct| &conjunct.tree), 0);
                stamped.unwrap().iter().map(|term| term.rename(&|var| Var::new(unstamp(var).unwrap().0))).collect()
            };
            let found =
                Contract::<Poly>::new(vars("x"), vars("m"), terms(Role::Assumption), terms(Role::Guarantee)).unwrap();
            let refines = |one: &Contract<Poly>, other| one.refines(other, &budget).unwrap().holds();
            assert!(refines(&found, &expected) && refines(&expected, &found), "seed {seed}: {found} and {expected}");
        }
    }
}

#[test]
fn a_delayed_output_reads_a_present_input_in_a_guarantee_that_is_not_early() {
    for (owed, expected) in [
        ("y = x", "y /  / |m| <= 2 / y = 0.5*m"),
        ("|y| <= 5; y >= x", "y /  / |m| <= 2 / y <= 5; y - 0.5*m >= 0; y >= -5"),
    ] {
        let double = contract(["x", "m", ""], "|x| <= 1", "m = 2*x");
        let found = Problem::new(double, contract(["x", "y", "y"], "|x| <= 1", owed), "m", "y").proved::<Poly>();
        assert_eq!((summary(&found).as_str(), found.is_tightest), (expected, true));
    }
}

#[test]
fn an_early_guarantee_is_kept_through_a_part_that_reacts_at_once() {
    let double = contract(["m", "y", ""], "", "y = 2*m");
    let found = Problem::new(double, contract(["x", "y", "y"], "|x| <= 1", "|y| <= 1"), "x", "m").proved::<Poly>();
    assert_eq!((summary(&found).as_str(), found.is_tightest), ("m /  / |x| <= 1 / |m| <= 0.5", true));
}

#[test]
fn an_assumption_that_an_early_guarantee_needs_is_kept_early() {
    let register = contract(["m", "y", ""], "|m| <= 1", "y = prev(m, 0)");
    let top = contract(["x", "y", "y"], "|x| <= 1", "y = delay(x, 2, 0)");
    let found = Problem::new(register, top, "x", "m").proved::<Poly>();
    assert_eq!((summary(&found).as_str(), found.is_tightest), ("m /  / |x| <= 1 / m = prev(x, 0)", true));
}

#[test]
fn an_early_move_that_follows_from_another_is_left_out() {
    let register = contract(["m", "y", ""], "|m| <= 10", "y = prev(m, 0)");
    let top = contract(["x", "y m", "m"], "|x| <= 1", "y = delay(x, 2, 0); |m| <= 3");
    let found = Problem::new(register, top, "x", "m").proved::<Poly>();
    assert_eq!((summary(&found).as_str(), found.is_tightest), ("m /  / |x| <= 1 / m = prev(x, 0)", true));
}

#[test]
fn delayed_specifications_that_a_constant_keeps_all_have_a_quotient() {
    for reaction in ["y = 2*m", "|y - m| <= 0.5", "y = prev(m, 0)", "y = m + prev(m, 0)", "y = 0.5*prev(y, 0) + m"] {
        for (assumed, delayed) in [("", ""), ("|m| <= 1", ""), ("|m| <= 1", "y")] {
            for owed in ["|y| <= 2", "|y| <= 2; y >= x - 1", "|y - prev(x, 0)| <= 2"] {
                let known = contract(["m", "y", delayed], assumed, reaction);
                let found =
                    Problem::new(known, contract(["x", "y", "y"], "|x| <= 0.5", owed), "x", "m").proved::<Poly>();
                assert!(!found.contract.conjuncts(Role::Guarantee).is_empty(), "{reaction}; {owed}");
            }
        }
    }
}

#[test]
fn a_deadline_after_a_bus_allows_what_is_left_of_it() {
    let reasoner = Reasoner::new::<Union>(pacti_poly::incremental_solver);
    for (whole, spent) in [(3, 1), (5, 2), (10, 3)] {
        let bus = contract(["r?", "m?", ""], "", &format!("responds(r, m, {spent})"));
        let deadline = contract(["r?", "y?", ""], "", &format!("responds(r, y, {whole})"));
        let found = Problem::new(bus, deadline, "m?", "y?").proved::<Union>();
        let allows = |steps: u32| {
            let mut system = System::default();
            system.push("part", contract(["m?", "y?", ""], "", &format!("responds(m, y, {steps})")));
            matches!(system.verify(&found.contract, &reasoner, &Budget::default()), Ok(Verification::Holds(_)))
        };
        assert!(allows(whole - spent) && !allows(whole - spent + 1), "{}", summary(&found));
    }
}

fn filter(assumed: &str, owed: &str) -> Problem {
    let filter = contract(["m", "y", ""], "", "y = 0.5*prev(y, 0) + m");
    Problem::new(filter, contract(["x", "y", ""], assumed, owed), "x", "m")
}

#[test]
fn earlier_goals_tell_the_state_of_a_filter_that_is_not_read() {
    let inverse = filter("", "y = x").solve::<Poly>(None).unwrap();
    assert_eq!((lines(&inverse, Role::Guarantee).as_str(), inverse.is_tightest), ("m = x - 0.5*prev(x, 0)", true));
    let bounded = filter("|x| <= 1", "|y| <= 1").solve::<Poly>(None).unwrap();
    assert!(!bounded.is_tightest && guarantees(&bounded, "|m| <= 0.5"));
}

#[test]
fn a_state_that_the_ports_determine_is_defined() {
    let found = filter("|x| <= 1", "|y| <= 1").proved::<Poly>();
    let expected = " / y = 0.5*prev(y, 0) + m / |x| <= 1 / |m + 0.5*prev(y, 0)| <= 1";
    assert_eq!((summary(&found).as_str(), found.is_tightest), (expected, true));
}
