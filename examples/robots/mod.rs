//! Shortest plans for robots on a grid, in which the contracts say which joint moves are safe.

mod draw;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use pacti::{Behaviour, Contract, Design, Options, Part};

use crate::{Findings, Result, design};

type Cell = [i32; 2];
/// Where each robot is.
type Cells = Vec<Cell>;

struct Layout {
    size: Cell,
    starts: Cells,
    goals: Cells,
}

/// The layout of the paper's figure.
fn five_robots() -> Layout {
    let starts = (0..5).map(|y| [0, y]).collect();
    let goals = vec![[2, 4], [4, 4], [4, 2], [4, 0], [2, 0]];
    Layout { size: [5, 5], starts, goals }
}

/// What keeps two robots from trading cells.
#[derive(Clone, Copy, PartialEq)]
enum Rule {
    NoSwap,
    /// The paper's, which forbids some safe moves too.
    NoSharpTurn,
}

struct Planner<'a> {
    layout: &'a Layout,
    design: Design,
    /// Every robot's dynamics and deadline, and every pair's collision and swap contracts, merged.
    tick: Contract,
    /// The paper's rule is linear only once the present cells are known: one contract for each pair and offset.
    turns: HashMap<([usize; 2], Cell), Contract>,
}

fn pairs(robots: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..robots).flat_map(|b| (0..b).map(move |a| [a, b]))
}

/// `part` with its next cell `x{role}'`, `y{role}'` as that of `robot`.
fn wire_next(part: Part, role: &str, robot: usize) -> Part {
    ["x", "y"].iter().fold(part, |part, axis| part.wire(&format!("{axis}{role}'"), format!("{axis}{robot}'")))
}

/// `part` with both its present and its next cell as those of `robot`.
fn wire_move(part: Part, role: &str, robot: usize) -> Part {
    let wired =
        ["x", "y"].iter().fold(part, |part, axis| part.wire(&format!("{axis}{role}"), format!("{axis}{robot}")));
    wire_next(wired, role, robot)
}

impl<'a> Planner<'a> {
    fn new(layout: &'a Layout) -> Result<Self> {
        let [width, height] = layout.size;
        let mut parts = Vec::new();
        for (robot, [x, y]) in layout.goals.iter().enumerate() {
            parts.push(wire_move(Part::of("dynamics"), "", robot).param("width", width).param("height", height));
            parts.push(wire_next(Part::of("on_time"), "", robot).param("goal_x", x).param("goal_y", y));
        }
        for [a, b] in pairs(layout.goals.len()) {
            parts.push(wire_next(wire_next(Part::of("no_collision"), "a", a), "b", b));
            parts.push(wire_move(wire_move(Part::of("no_swap"), "a", a), "b", b));
        }
        let mut design = design("robots")?;
        let tick = design.define("tick", pacti::Operation::merge(parts))?.contract("tick", &Options::default())?;
        Ok(Self { layout, design, tick, turns: HashMap::new() })
    }

    /// The safe joint moves from `cells` that keep every goal within reach of `ticks`.
    fn moves(&mut self, cells: &[Cell], ticks: i32, rule: Rule) -> Result<Vec<Cells>> {
        let mut now = Behaviour::from_iter([("ticks", ticks)]);
        for (robot, &[x, y]) in cells.iter().enumerate() {
            now.set(format!("x{robot}").as_str().into(), x);
            now.set(format!("y{robot}").as_str().into(), y);
        }
        let mut moves = Vec::new();
        for step in self.tick.whole_behaviours(&now, &Options::default())? {
            if rule == Rule::NoSwap || self.turns_gently(cells, &step)? {
                let value = |name: String| step.number(&name.as_str().into()).map_or(0, |value| value.to_f64() as i32);
                moves.push(
                    (0..cells.len()).map(|robot| ["x", "y"].map(|axis| value(format!("{axis}{robot}'")))).collect(),
                );
            }
        }
        Ok(moves)
    }

    /// Whether every pair of robots keeps the paper's rule in going from `cells` by `step`.
    fn turns_gently(&mut self, cells: &[Cell], step: &Behaviour) -> Result<bool> {
        for pair @ [a, b] in pairs(cells.len()) {
            let offset @ [dx, dy] = [0, 1].map(|axis| cells[a][axis] - cells[b][axis]);
            if !self.turns.contains_key(&(pair, offset)) {
                let part =
                    wire_next(wire_next(Part::of("no_sharp_turn"), "a", a), "b", b).param("dx", dx).param("dy", dy);
                self.turns.insert((pair, offset), self.design.instance(&part, &Options::default())?);
            }
            if !self.turns[&(pair, offset)].check_behaviour(step)?.holds() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// How many joint moves are safe at the start, with no hurry.
    fn first_moves(&mut self, rule: Rule) -> Result<usize> {
        let Layout { size: [width, height], starts, .. } = self.layout;
        Ok(self.moves(starts, width + height, rule)?.len())
    }

    /// A plan with the fewest ticks, from the starts to the goals: each deadline is searched in full before the next.
    fn plan(&mut self, rule: Rule) -> Result<Vec<Cells>> {
        let mut plan = vec![self.layout.starts.clone()];
        let mut tried = HashSet::new();
        for ticks in 0..=self.layout.size.iter().product() {
            if self.extend(&mut plan, ticks, rule, &mut tried)? {
                return Ok(plan);
            }
        }
        Err("no plan is shorter than the grid has cells".into())
    }

    /// Extends `plan` to the goals in `ticks` more, if that can be done, trying first the moves that end nearest them.
    fn extend(
        &mut self,
        plan: &mut Vec<Cells>,
        ticks: i32,
        rule: Rule,
        tried: &mut HashSet<(Cells, i32)>,
    ) -> Result<bool> {
        let cells = plan[plan.len() - 1].clone();
        let goals = &self.layout.goals;
        if cells == *goals {
            return Ok(true);
        }
        // The search ends at its first success, so a state that was tried before has failed.
        if !tried.insert((cells.clone(), ticks)) {
            return Ok(false);
        }
        let mut moves = self.moves(&cells, ticks, rule)?;
        moves.sort_by_key(|cells| cells.iter().zip(goals).map(|(cell, goal)| distance(*cell, *goal)).sum::<i32>());
        for cells in moves {
            plan.push(cells);
            if self.extend(plan, ticks - 1, rule, tried)? {
                return Ok(true);
            }
            plan.pop();
        }
        Ok(false)
    }
}

fn distance(one: Cell, other: Cell) -> i32 {
    (one[0] - other[0]).abs() + (one[1] - other[1]).abs()
}

pub(crate) fn run() -> Result<Findings> {
    let layout = five_robots();
    let mut planner = Planner::new(&layout)?;
    let plans = [planner.plan(Rule::NoSwap)?, planner.plan(Rule::NoSharpTurn)?];
    findings(&mut planner, &plans)
}

fn findings(planner: &mut Planner, plans: &[Vec<Cells>; 2]) -> Result<Findings> {
    let variables = planner.tick.vars().count();
    let guarantees = planner.tick.guarantees().len();
    let mut text = format!("One tick, merged, has {variables} variables and {guarantees} guarantees.\n");
    let rules = [("No swap", Rule::NoSwap), ("No sharp turn, the paper's rule", Rule::NoSharpTurn)];
    let mut panels = Vec::new();
    for ((name, rule), plan) in rules.into_iter().zip(plans) {
        let title = format!("{name}: {} ticks", plan.len() - 1);
        writeln!(text, "\n{title}, and {} safe first moves", planner.first_moves(rule)?)?;
        for robot in 0..planner.layout.starts.len() {
            let path: String = plan.iter().map(|cells| format!("  {},{}", cells[robot][0], cells[robot][1])).collect();
            writeln!(text, "robot {robot}{path}")?;
        }
        panels.push((title, &plan[..]));
    }
    Ok(Findings { text, svg: draw::plans(planner.layout.size, &panels)? })
}
