//! The terms of an invariant, as a person would write them. A search finds clauses such as `not a or b`.

use pacti_core::syntax::{Expr, Node, Temporal};

/// A condition that means what `clause` does from the step `from` on, as an implication where it has a premise.
pub(super) fn plainly(clause: &Expr, from: usize) -> Expr {
    let Node::Or(cases) = &clause.node else { return clause.clone() };
    let mut premises = Vec::new();
    let mut conclusions = Vec::new();
    for case in cases {
        match &case.node {
            Node::Not(premise) if has_begun(premise, from) => {}
            Node::Not(premise) => premises.push((**premise).clone()),
            _ => conclusions.push(case.clone()),
        }
    }
    match (premises.is_empty(), conclusions.is_empty()) {
        (true, _) => Expr::any(conclusions),
        (false, true) => Node::Not(Expr::all(premises).into()).into(),
        (false, false) => Node::Implies(Expr::all(premises).into(), Expr::any(conclusions).into()).into(),
    }
}

/// Whether `condition` only says that so many steps have passed, as they have by the step `from`.
fn has_begun(condition: &Expr, from: usize) -> bool {
    let Node::Time(Temporal::Delay(steps), operands) = &condition.node else { return false };
    matches!(operands[0].node, Node::Bool(true)) && *steps as usize <= from
}

#[cfg(test)]
mod tests {
    use pacti_core::syntax::Scope;
    use pacti_core::time::parse_over_time;
    use pacti_core::{Sort, Var};

    #[test]
    fn a_clause_becomes_an_implication_without_the_steps_that_have_passed() {
        let vars = ["a", "b", "c"].map(|name| Var::with_sort(name, Sort::Bool));
        for (clause, from, expected) in [
            ("not a or b or not c", 0, "a and c => b"),
            ("not a or not b", 0, "not (a and b)"),
            ("a or not delay(true, 2, false) or b", 2, "a or b"),
            ("a or not delay(true, 2, false)", 1, "delay(true, 2, false) => a"),
        ] {
            let clause = parse_over_time(clause, &Scope::new(&vars)).unwrap();
            assert_eq!(super::plainly(&clause, from).to_text(), expected);
        }
    }
}
