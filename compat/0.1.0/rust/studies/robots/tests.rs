use super::*;

/// The rules of the grid, with no contract.
fn is_safe(size: Cell, from: &[Cell], to: &[Cell]) -> bool {
    let inside = |cell: &Cell| (0..size[0]).contains(&cell[0]) && (0..size[1]).contains(&cell[1]);
    from.iter().zip(to).all(|(from, to)| distance(*from, *to) <= 1 && inside(to))
        && pairs(from.len()).all(|[a, b]| to[a] != to[b] && (to[a], to[b]) != (from[b], from[a]))
}

fn assert_safe(layout: &Layout, plan: &[Cells], ticks: usize) {
    assert_eq!((&plan[0], &plan[plan.len() - 1], plan.len() - 1), (&layout.starts, &layout.goals, ticks));
    assert!(plan.windows(2).all(|tick| is_safe(layout.size, &tick[0], &tick[1])), "{plan:?}");
}

#[test]
fn smaller_layouts() {
    for (size, starts, goals, first_moves, ticks) in [
        ([6, 3], vec![[0, 0], [0, 2]], vec![[5, 2], [5, 0]], 8, 7),
        ([5, 5], vec![[0, 1], [0, 3]], vec![[4, 3], [4, 1]], 15, 6),
        ([5, 5], vec![[0, 0], [0, 2], [0, 4]], vec![[4, 4], [4, 2], [4, 0]], 30, 8),
    ] {
        let layout = Layout { size, starts, goals };
        let mut planner = Planner::new(&layout).unwrap();
        assert_eq!(planner.first_moves(Rule::NoSwap).unwrap(), first_moves);
        assert_safe(&layout, &planner.plan(Rule::NoSwap).unwrap(), ticks);
    }
}

#[test]
fn the_contracts_allow_exactly_the_safe_moves_of_a_pair() {
    let layout = Layout { size: [3, 2], starts: Vec::new(), goals: vec![[0, 0], [2, 1]] };
    let mut planner = Planner::new(&layout).unwrap();
    let cells = || (0..3).flat_map(|x| (0..2).map(move |y| [x, y]));
    let placements: Vec<Cells> = cells().flat_map(|a| cells().map(move |b| vec![a, b])).collect();
    for from in placements.iter().filter(|from| from[0] != from[1]) {
        let safe: Vec<Cells> = placements.iter().filter(|to| is_safe(layout.size, from, to)).cloned().collect();
        assert_eq!(planner.moves(from, 9, Rule::NoSwap).unwrap(), safe);
    }
}
