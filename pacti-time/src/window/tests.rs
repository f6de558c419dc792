use pacti_core::syntax::Scope;
use pacti_core::time::parse_over_time;
use pacti_poly::Poly;

use super::*;

fn parse(text: &str) -> Expr {
    let vars = [Var::new("x"), Var::new("y"), Var::with_sort("p", Sort::Bool), Var::with_sort("q", Sort::Bool)];
    parse_over_time(text, &Scope::new(&vars)).unwrap()
}

#[test]
fn a_formula_is_written_out_at_a_step() {
    for (text, clock, step, expected) in [
        ("y = prev(x, 2*3) + 1", Clock::FromStart, 0, "t0.y = 7"),
        ("y = prev(x, 2*3) + 1", Clock::Late, 0, "t0.y = t_1.x + 1"),
        ("y <= delay(x, 2)", Clock::FromStart, 1, "true"),
        ("at(1, y = 0)", Clock::FromStart, 1, "t1.y = 0"),
        ("at(1, y = 0)", Clock::Late, 1, "true"),
        ("held(p, 1) or once(q, 5)", Clock::FromStart, 0, "t0.q"),
        ("responds(p, q, 1)", Clock::FromStart, 1, "t0.p => t0.q or t1.q"),
        ("y = if(rose(p), x, 0)", Clock::FromStart, 0, "t0.y = 0"),
        ("y = if(p, x, 0)", Clock::Late, 0, "(t0.p => t0.y = t0.x) and (not t0.p => t0.y = 0)"),
    ] {
        assert_eq!(clock.formula(&parse(text), step).unwrap().to_text(), expected, "{text}");
    }
}

#[test]
fn terms_come_back_as_they_were_written() {
    for text in ["y = x - 2*prev(x) + delay(x, 2)", "|x - prev(x)| <= 0.2", "0 <= y < 5"] {
        let terms = lower::<Poly>(&[Clock::Late.formula(&parse(text), 0).unwrap()]).unwrap();
        let lines = joined(raise::<Poly>(&terms, &[Var::new("y")], 0).unwrap());
        assert_eq!(lines.iter().map(Expr::to_text).collect::<Vec<_>>(), [text]);
    }
}

#[test]
fn a_conjunct_from_a_later_step_reads_back_with_that_start() {
    for text in ["y <= prev(x)", "p or q"] {
        assert_eq!(parse(&from_step(3, parse(text)).to_text()).start(), 3);
    }
}

#[test]
fn a_look_back_without_end_becomes_a_definition() {
    let ports = [vec![Var::with_sort("p", Sort::Bool)], vec![Var::with_sort("q", Sort::Bool)]];
    let guarantee = parse("q => once(p)");
    let contract = TimedContract::new(ports, Vec::new(), Vec::new(), [Vec::new(), vec![guarantee.clone().into()]]);
    let mut memories = Memories::new(std::slice::from_ref(&contract));
    let bounded = memories.bounded(&contract);
    assert_eq!(bounded.definitions()[0].tree.to_text(), "p or prev(memory_1, false)");
    let named = &bounded.conjuncts(Role::Guarantee)[0].tree;
    assert!(memories.recall(&guarantee).unwrap().is_same(named));
    assert!(memories.restore(named).is_same(&guarantee));
}
