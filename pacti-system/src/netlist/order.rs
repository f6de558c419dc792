//! The order in which parts are folded.
//!
//! Parts are first ranked by the names of their wires, which is all that later steps see of how they were
//! listed. Each feedback loop is then one node of an acyclic graph, and that is sorted depth first.
//!
//! A step of the fold costs more the more wires are live, and no one walk suits every shape. Pulling from
//! the sinks finishes one input tree before it starts the next; following the readers finishes one branch
//! of a fan-out before it starts the next. Both are linear, so both are tried, and the narrower is kept.

use std::cmp::{Ordering, Reverse};

use pacti_core::{Contract, Term, Theory, Var};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::unionfind::UnionFind;
use petgraph::visit::{DfsPostOrder, EdgeRef, NodeFiltered};
use rustc_hash::FxHashMap;

/// The positions of `parts`, wired by name, in the order in which to give them to an
/// [`Assembly`](pacti_core::Assembly).
///
/// Drivers come before readers, except round a loop, and few wires are live at once. The order in which
/// the parts are listed has no effect on the order of the contracts.
pub fn canonical_order<T: Theory>(parts: &[Contract<T>]) -> Vec<usize> {
    arrange(&parts.iter().collect::<Vec<_>>()).0
}

/// The canonical order, and where in it each run of parts that shares no wire with the others ends.
pub(super) fn arrange<T: Theory>(parts: &[&Contract<T>]) -> (Vec<usize>, Vec<usize>) {
    let ranked = rank(parts);
    let parts: Vec<&Contract<T>> = ranked.iter().map(|&position| parts[position]).collect();
    let mut graph = DiGraph::<(), ()>::with_capacity(parts.len(), parts.len());
    let mut connected = UnionFind::new(parts.len());
    // For each wire: its driver, or failing that its first reader, and which of the two that is.
    let mut owners: FxHashMap<&Var, (usize, bool)> = FxHashMap::default();
    for (node, part) in parts.iter().enumerate() {
        graph.add_node(());
        for wire in part.outputs() {
            connected.union(node, owners.entry(wire).or_insert((node, true)).0);
        }
    }
    for (node, part) in parts.iter().enumerate() {
        for wire in part.inputs() {
            let (owner, drives) = *owners.entry(wire).or_insert((node, false));
            connected.union(node, owner);
            if drives {
                graph.add_edge(NodeIndex::new(owner), NodeIndex::new(node), ());
            }
        }
    }
    let mut groups = Groups::new(&graph);
    groups.order_loops(&graph, |node, is_in_loop| {
        let mut wires = parts[node].assumptions().iter().flat_map(Term::vars);
        !wires.any(|wire| owners.get(wire).is_some_and(|&(owner, drives)| drives && is_in_loop(owner)))
    });

    // A component is known by its lowest rank.
    let (roots, mut lowest) = (connected.into_labeling(), vec![usize::MAX; parts.len()]);
    (0..parts.len()).rev().for_each(|node| lowest[roots[node]] = node);
    let component = |group: usize| lowest[roots[groups.members[group][0].index()]];
    let walks = [false, true].map(|follow_readers| {
        let mut walk = groups.walk(follow_readers);
        walk.sort_by_key(|&group| component(group));
        walk
    });
    let walk = walks.into_iter().min_by_key(|walk| groups.width(walk)).unwrap_or_default();
    let (mut order, mut ends) = (Vec::with_capacity(parts.len()), Vec::new());
    for run in walk.chunk_by(|&a, &b| component(a) == component(b)) {
        order.extend(run.iter().flat_map(|&group| &groups.members[group]).map(|node| ranked[node.index()]));
        ends.push(order.len());
    }
    (order, ends)
}

/// The positions of `parts` by the first name among their outputs. Those with no output come first.
fn rank<T: Theory>(parts: &[&Contract<T>]) -> Vec<usize> {
    let first_output = |part: &Contract<T>| part.outputs().iter().min_by(|a, b| natural(a.name(), b.name())).cloned();
    let keys: Vec<Option<Var>> = parts.iter().map(|part| first_output(part)).collect();
    let (mut silent, mut driving): (Vec<_>, Vec<_>) = (0..parts.len()).partition(|&position| keys[position].is_none());
    let name = |position: usize| keys[position].as_ref().map_or("", Var::name);
    driving.sort_by(|&a, &b| natural(name(a), name(b)));
    if silent.len() > 1 {
        silent.sort_by_cached_key(|&position| format!("{:?}", parts[position]));
    }
    silent.extend(driving);
    silent
}

/// The order of names in which `x2` comes before `x10`.
pub(crate) fn natural(a: &str, b: &str) -> Ordering {
    let (a, b) = (a.as_bytes(), b.as_bytes());
    let shared = a.iter().zip(b).take_while(|(x, y)| x == y).count();
    let digits = |name: &[u8]| name[shared..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let (in_a, in_b) = (digits(a), digits(b));
    let is_in_number = (in_a > 0 && in_b > 0) || (shared > 0 && a[shared - 1].is_ascii_digit());
    if is_in_number { in_a.cmp(&in_b) } else { Ordering::Equal }.then_with(|| a[shared..].cmp(&b[shared..]))
}

/// The acyclic graph of feedback loops and single parts, numbered so that drivers come before readers.
struct Groups {
    members: Vec<Vec<NodeIndex>>,
    group_of: Vec<usize>,
    /// The groups that each reads from, the one with the longest way behind it first.
    drivers: Vec<Vec<usize>>,
    /// The groups that read from each, the one with the longest way ahead of it first.
    readers: Vec<Vec<usize>>,
    /// The sinks, nearest first, and the sources, those with nothing ahead and then the longest first.
    sinks: Vec<usize>,
    sources: Vec<usize>,
}

impl Groups {
    fn new(graph: &DiGraph<(), ()>) -> Self {
        // Kosaraju's algorithm, unlike Tarjan's in petgraph, does not recurse.
        let mut members = kosaraju_scc(graph);
        members.reverse();
        let count = members.len();
        let mut group_of = vec![0; graph.node_count()];
        for (group, nodes) in members.iter_mut().enumerate() {
            nodes.sort_unstable();
            nodes.iter().for_each(|node| group_of[node.index()] = group);
        }
        let (mut drivers, mut readers) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        for edge in graph.edge_references() {
            let (from, to) = (group_of[edge.source().index()], group_of[edge.target().index()]);
            if from != to {
                drivers[to].push(from);
                readers[from].push(to);
            }
        }
        let (mut behind, mut ahead) = (vec![0usize; count], vec![0usize; count]);
        for (group, mirror) in (0..count).zip((0..count).rev()) {
            behind[group] = drivers[group].iter().map(|&driver| behind[driver] + 1).max().unwrap_or(0);
            ahead[mirror] = readers[mirror].iter().map(|&reader| ahead[reader] + 1).max().unwrap_or(0);
        }
        let rank = |group: usize| members[group][0];
        for (drivers, readers) in drivers.iter_mut().zip(&mut readers) {
            drivers.sort_unstable_by_key(|&driver| (Reverse(behind[driver]), rank(driver)));
            drivers.dedup();
            readers.sort_unstable_by_key(|&reader| Reverse((ahead[reader], rank(reader))));
            readers.dedup();
        }
        let mut sinks: Vec<usize> = (0..count).filter(|&group| ahead[group] == 0).collect();
        sinks.sort_unstable_by_key(|&group| (behind[group], rank(group)));
        let mut sources: Vec<usize> = (0..count).filter(|&group| behind[group] == 0).collect();
        sources.sort_unstable_by_key(|&group| (ahead[group] > 0, Reverse(ahead[group]), rank(group)));
        Self { members, group_of, drivers, readers, sinks, sources }
    }

    /// Puts each loop in the order of its flow, from a part that `can_start` as it assumes nothing of the loop.
    fn order_loops(&mut self, graph: &DiGraph<(), ()>, can_start: impl Fn(usize, &dyn Fn(usize) -> bool) -> bool) {
        let mut search = DfsPostOrder::empty(graph);
        for (group, nodes) in self.members.iter_mut().enumerate().filter(|(_, nodes)| nodes.len() > 1) {
            let is_in_loop = |node: usize| self.group_of[node] == group;
            search.move_to(*nodes.iter().find(|node| can_start(node.index(), &is_in_loop)).unwrap_or(&nodes[0]));
            let inside = NodeFiltered::from_fn(graph, |node| is_in_loop(node.index()));
            *nodes = std::iter::from_fn(|| search.next(&inside)).collect();
            nodes.reverse();
        }
    }

    /// A topological order. Each goal is placed after whatever it still needs, and a sink as soon as it can be.
    fn walk(&self, follow_readers: bool) -> Vec<usize> {
        let mut goals: Vec<usize> =
            if follow_readers { &self.sources } else { &self.sinks }.iter().rev().copied().collect();
        let mut waiting: Vec<usize> = self.drivers.iter().map(Vec::len).collect();
        let (mut order, mut is_placed) = (Vec::with_capacity(waiting.len()), vec![false; waiting.len()]);
        let mut path = Vec::new();
        while let Some(goal) = goals.pop() {
            if !is_placed[goal] {
                path.push((goal, self.drivers[goal].iter()));
            }
            while let Some((group, drivers)) = path.last_mut() {
                let group = *group;
                if let Some(&driver) = drivers.find(|&&driver| !is_placed[driver]) {
                    path.push((driver, self.drivers[driver].iter()));
                    continue;
                }
                path.pop();
                if std::mem::replace(&mut is_placed[group], true) {
                    continue;
                }
                order.push(group);
                for &reader in self.readers[group].iter().rev() {
                    waiting[reader] -= 1;
                    if waiting[reader] == 0 && self.readers[reader].is_empty() {
                        is_placed[reader] = true;
                        order.push(reader);
                    }
                }
                if follow_readers {
                    goals.extend(&self.readers[group]);
                }
            }
        }
        order
    }

    /// For how many steps, in all, the groups' outputs stay live.
    fn width(&self, order: &[usize]) -> usize {
        let mut steps = vec![0; order.len()];
        order.iter().enumerate().for_each(|(step, &group)| steps[group] = step);
        let last_read = |group: usize| self.readers[group].iter().map(|&reader| steps[reader]).max();
        order.iter().filter_map(|&group| Some(last_read(group)? - steps[group])).sum()
    }
}
