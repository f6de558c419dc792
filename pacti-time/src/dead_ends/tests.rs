use fastrand::Rng;
use pacti_core::syntax::Scope;
use pacti_core::time::ContractText;
use pacti_core::{Sort, Value, Var};

use super::*;
use crate::Verification;

/// What a clause can read. Bit `n` of a step is the value of the `n`th.
const SIGNALS: [&str; 5] = ["p", "q", "prev(p, false)", "prev(q, false)", "x"];

fn reasoner() -> Reasoner {
    Reasoner::new::<pacti_poly::Union>(pacti_poly::incremental_solver)
}

fn contract(sort: Sort, ports: [&str; 2], assume: &[String], guarantee: &[String]) -> TimedContract {
    let constraints = [assume, guarantee].map(|texts| texts.iter().map(|text| (text.as_str(), None)).collect());
    let ports = ports.map(|names| names.split_whitespace().map(|name| Var::with_sort(name, sort)).collect());
    ContractText { ports, constraints, ..ContractText::default() }.parse(&Scope::default()).unwrap()
}

/// Signals by their positions, of which one must have the truth that goes with it.
#[derive(Debug, Clone)]
struct Clause(Vec<(usize, bool)>);

impl Clause {
    fn random(rng: &mut Rng, first: usize, others: &[usize]) -> Self {
        let mut others = others.to_vec();
        rng.shuffle(&mut others);
        others.truncate(rng.usize(1..=2));
        Self([first].into_iter().chain(others).map(|signal| (signal, rng.bool())).collect())
    }

    fn holds(&self, step: u8) -> bool {
        self.0.iter().any(|&(signal, truth)| (step >> signal & 1 == 1) == truth)
    }

    fn text(&self) -> String {
        let literal =
            |&(signal, truth): &(usize, bool)| format!("{}{}", if truth { "" } else { "not " }, SIGNALS[signal]);
        self.0.iter().map(literal).collect::<Vec<_>>().join(" or ")
    }
}

/// Guarantees about `p` and about `q`, and an assumption about `x`. A state is the earlier values of `p` and `q`.
#[derive(Debug)]
struct Design {
    guarantees: [Vec<Clause>; 2],
    assumption: Clause,
}

impl Design {
    fn random(rng: &mut Rng) -> Self {
        let guarantees =
            [0, 1].map(|own| (0..rng.usize(1..=3)).map(|_| Clause::random(rng, own, &[1 - own, 2, 3, 4])).collect());
        Self { guarantees, assumption: Clause::random(rng, 4, &[2, 3]) }
    }

    /// For each input that is allowed in `state`, the states that can follow.
    fn moves(&self, state: u8) -> Vec<(bool, Vec<u8>)> {
        let given = [false, true].map(|x| (x, state << 2 | u8::from(x) << 4));
        let is_allowed = |step: u8| self.guarantees.iter().flatten().all(|clause| clause.holds(step));
        let assumed = given.into_iter().filter(|(_, given)| self.assumption.holds(*given));
        assumed.map(|(x, given)| (x, (0..4).filter(|outputs| is_allowed(given | outputs)).collect())).collect()
    }

    /// The length of the shortest run to a dead end.
    fn shortest(&self) -> Option<usize> {
        let mut states = vec![0];
        (1..=4).find(|_| {
            let moves: Vec<Vec<u8>> =
                states.iter().flat_map(|&state| self.moves(state)).map(|(_, next)| next).collect();
            states = moves.concat();
            moves.iter().any(Vec::is_empty)
        })
    }

    /// Whether the environment can force a dead end within `steps` steps of `state`.
    fn is_lost(&self, state: u8, steps: usize) -> bool {
        steps > 0 && self.moves(state).iter().any(|(_, next)| next.iter().all(|&next| self.is_lost(next, steps - 1)))
    }

    /// The length of `trace`, which must be a run to a dead end.
    fn replay(&self, trace: &[Behaviour]) -> usize {
        let mut state = 0;
        for (position, step) in trace.iter().enumerate() {
            let value = |name: &str| step.get(&Var::with_sort(name, Sort::Bool)) == Some(&Value::Bool(true));
            let (_, next) = self.moves(state).into_iter().find(|(x, _)| *x == value("x")).unwrap();
            state = u8::from(value("p")) | u8::from(value("q")) << 1;
            assert!(if position + 1 == trace.len() { next.is_empty() } else { next.contains(&state) }, "{self:?}");
        }
        trace.len()
    }
}

fn texts<'a>(clauses: impl IntoIterator<Item = &'a Clause>) -> Vec<String> {
    clauses.into_iter().map(Clause::text).collect()
}

#[test]
fn dead_ends_agree_with_brute_force() {
    let budget = Budget::default();
    let mut kinds = [0; 3];
    for seed in 0..400 {
        let design = Design::random(&mut Rng::with_seed(seed));
        let assumed = texts([&design.assumption]);
        let mut system = System::default();
        system.push("first", contract(Sort::Bool, ["x q", "p"], &[], &texts(&design.guarantees[0])));
        system.push("second", contract(Sort::Bool, ["x p", "q"], &[], &texts(&design.guarantees[1])));
        let specification = contract(Sort::Bool, ["x", "p q"], &assumed, &[]);
        let Ok(Verification::Holds(proof)) = system.verify(&specification, &reasoner(), &budget) else {
            panic!("nothing is asked of {design:?}");
        };
        let reached = system.dead_end(&specification, &proof, &reasoner(), &budget).unwrap();
        assert_eq!(reached.as_ref().map(|trace| design.replay(trace)), design.shortest(), "{design:?}");

        let whole = contract(Sort::Bool, ["x", "p q"], &assumed, &texts(design.guarantees.iter().flatten()));
        let forced = forced_dead_end(&whole, &reasoner(), &budget).unwrap();
        let wanted = (1..=4).find(|&steps| design.is_lost(0, steps));
        assert_eq!(forced.as_ref().map(|trace| design.replay(trace)), wanted, "{design:?}");
        kinds[usize::from(reached.is_some()) + usize::from(forced.is_some())] += 1;
    }
    assert!(kinds.iter().all(|&count| count >= 10), "live, avoidable and forced: {kinds:?}");
}

#[test]
fn only_what_always_leaves_room_is_live_by_its_form() {
    let cases = [
        (Sort::Real, "y = x*x + prev(y, 0)", true),
        (Sort::Real, "|2*y - prev(y, 0) - x| <= 0.1*|x|", true),
        (Sort::Real, "x - 1 < y <= x", true),
        (Sort::Real, "initially(y = 0) and y = prev(y) + x", true),
        (Sort::Real, "y >= x and y >= prev(y)", true),
        (Sort::Int, "y = prev(y, 0) + x", true),
        (Sort::Bool, "responds(x, y, 2)", true),
        (Sort::Real, "x < y <= x", false),
        (Sort::Real, "|y - x| <= x", false),
        (Sort::Real, "|y - x| <= 1 - |x|", false),
        (Sort::Real, "at(1, y = 0) and y = prev(y) + x", false),
        (Sort::Real, "y - y = prev(x)", false),
        (Sort::Real, "y = prev(x, y + 1)", false),
        (Sort::Real, "y*x = 1", false),
        (Sort::Real, "y = x and prev(y) <= 1", false),
        (Sort::Int, "2*y = prev(x, 0)", false),
        (Sort::Int, "x < y < x + 1", false),
        (Sort::Bool, "responds(x, y, 2) and (y => x)", false),
        (Sort::Bool, "y = (not y)", false),
    ];
    for (sort, text, is_live) in cases {
        let parts = [contract(sort, ["x", "y"], &[], &[text.to_owned()])];
        assert_eq!(Guarantees::new(&parts, &Budget::default()).unwrap().open().next().is_none(), is_live, "{text}");
    }
}
