//! The order in which parts are folded.
//!
//! Parts are first ranked by the names of their wires, which is all that later steps see of how they were
//! listed. Each feedback loop is then one node of an acyclic graph, and that is sorted depth first.
//!
//! A step of the fold costs more the more wires are live, and no one walk suits every shape. Pulling from
//! the sinks finishes one input tree before it starts the next; following the readers finishes one branch
//! of a fan-out before it starts the next. Both are linear, so both are tried, and the narrower is kept.

use std::cmp::{Ordering, Reverse};

use pacti_core::{Contract, Partition, Term, Theory, Var};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{DfsPostOrder, EdgeRef, NodeFiltered};
use rustc_hash::FxHashMap;

/// The positions of `parts`, wired by name, in the order in which to give them to an
/// [`Assembly`](pacti_core::Assembly).
///
/// Drivers come before readers, except round a loop, and few wires are live at once. The order in which
/// the parts are listed has no effect on the order of the contracts.
pub fn canonical_order<T: Theory>(parts: &[Contract<T>]) -> Vec<usize> {
    arrange(&parts.iter().collect::<Vec<_>>()).order
}

pub(super) struct Arrangement {
    /// The positions of the parts, in the canonical order.
    pub(super) order: Vec<usize>,
    /// Where in that order each component ends. A component is a run of parts that shares no wire with the others.
    pub(super) component_ends: Vec<usize>,
}

pub(super) fn arrange<T: Theory>(parts: &[&Contract<T>]) -> Arrangement {
    // From here on, a part is the node whose number is its rank.
    let ranked = rank(parts);
    let parts: Vec<&Contract<T>> = ranked.iter().map(|&position| parts[position]).collect();
    let Connections { graph, owners, components } = Connections::new(&parts);

    let mut groups = Groups::new(&graph);
    groups.order_loops(&graph, |node, is_in_loop| {
        let mut assumed = parts[node].assumptions().iter().flat_map(Term::vars);
        !assumed.any(|wire| owners.get(wire).is_some_and(|owner| owner.drives && is_in_loop(owner.node)))
    });

    let component = |group: usize| components[groups.members[group][0].index()];
    let walks = [Strategy::PullFromSinks, Strategy::FollowReaders].map(|strategy| {
        let mut walk = groups.walk(strategy);
        walk.sort_by_key(|&group| component(group));
        walk
    });
    let narrowest = walks.into_iter().min_by_key(|walk| groups.width(walk)).unwrap_or_default();

    let mut order = Vec::with_capacity(parts.len());
    let mut component_ends = Vec::new();
    for run in narrowest.chunk_by(|&a, &b| component(a) == component(b)) {
        order.extend(run.iter().flat_map(|&group| &groups.members[group]).map(|node| ranked[node.index()]));
        component_ends.push(order.len());
    }
    Arrangement { order, component_ends }
}

/// How parts are joined by their wires.
struct Connections<'p> {
    /// An edge from each driver to each of its readers.
    graph: DiGraph<(), ()>,
    owners: FxHashMap<&'p Var, Owner>,
    /// For each node, the lowest node of its component.
    components: Vec<usize>,
}

/// The driver of a wire or, if it has none, its first reader.
#[derive(Clone, Copy)]
struct Owner {
    node: usize,
    drives: bool,
}

impl<'p> Connections<'p> {
    fn new<T: Theory>(parts: &[&'p Contract<T>]) -> Self {
        let mut graph = DiGraph::with_capacity(parts.len(), parts.len());
        let mut connected = Partition::new(parts.len());
        let mut owners = FxHashMap::default();
        for (node, part) in parts.iter().enumerate() {
            graph.add_node(());
            for wire in part.outputs() {
                let owner = *owners.entry(wire).or_insert(Owner { node, drives: true });
                connected.join(owner.node, node);
            }
        }
        for (node, part) in parts.iter().enumerate() {
            for wire in part.inputs() {
                let owner = *owners.entry(wire).or_insert(Owner { node, drives: false });
                connected.join(owner.node, node);
                if owner.drives {
                    graph.add_edge(NodeIndex::new(owner.node), NodeIndex::new(node), ());
                }
            }
        }
        // A root depends on the order of the joins, and the lowest node does not.
        let mut lowest = vec![None; parts.len()];
        let roots = connected.into_roots().into_iter().enumerate();
        let components = roots.map(|(node, root)| *lowest[root].get_or_insert(node)).collect();
        Self { graph, owners, components }
    }
}

/// The two ways to walk the graph.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Strategy {
    PullFromSinks,
    FollowReaders,
}

/// The positions of `parts` by the first name among their outputs. Those with no output come first.
fn rank<T: Theory>(parts: &[&Contract<T>]) -> Vec<usize> {
    let first_output =
        |part: &Contract<T>| part.outputs().iter().min_by(|a, b| natural_order(a.name(), b.name())).cloned();
    let keys: Vec<Option<Var>> = parts.iter().map(|part| first_output(part)).collect();
    let (mut silent, mut driving): (Vec<_>, Vec<_>) = (0..parts.len()).partition(|&position| keys[position].is_none());
    let name = |position: usize| keys[position].as_ref().map_or("", Var::name);
    driving.sort_by(|&a, &b| natural_order(name(a), name(b)));
    // These have no name to go by, so all their content decides.
    if silent.len() > 1 {
        silent.sort_by_cached_key(|&position| format!("{:?}", parts[position]));
    }
    silent.extend(driving);
    silent
}

/// The order of names in which `x2` comes before `x10`.
pub fn natural_order(a: &str, b: &str) -> Ordering {
    let shared = a.bytes().zip(b.bytes()).take_while(|(x, y)| x == y).count();
    let (common, rest_of_a) = a.as_bytes().split_at(shared);
    let rest_of_b = &b.as_bytes()[shared..];
    let digits = |rest: &[u8]| rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let digits_of_a = digits(rest_of_a);
    let digits_of_b = digits(rest_of_b);
    // Where the names part inside a number, the one with more digits is the greater.
    let is_in_number = (digits_of_a > 0 && digits_of_b > 0) || common.last().is_some_and(u8::is_ascii_digit);
    let by_length = if is_in_number { digits_of_a.cmp(&digits_of_b) } else { Ordering::Equal };
    by_length.then_with(|| rest_of_a.cmp(rest_of_b))
}

/// The acyclic graph of feedback loops and single parts, numbered so that drivers come before readers.
struct Groups {
    members: Vec<Vec<NodeIndex>>,
    group_of: Vec<usize>,
    /// The groups that each reads from, the one with the longest way behind it first.
    drivers: Vec<Vec<usize>>,
    /// The groups that read from each, the one with the longest way ahead of it first.
    readers: Vec<Vec<usize>>,
    /// The groups that nothing reads, the one with the shortest way behind it first.
    sinks: Vec<usize>,
    /// The groups that read no other: those that stand alone, and then the one with the longest way ahead first.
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
        let mut drivers = vec![Vec::new(); count];
        let mut readers = vec![Vec::new(); count];
        for edge in graph.edge_references() {
            let from = group_of[edge.source().index()];
            let to = group_of[edge.target().index()];
            if from != to {
                drivers[to].push(from);
                readers[from].push(to);
            }
        }
        // The length of the longest path that ends at each group, and of the longest that starts there.
        let mut behind = vec![0usize; count];
        for group in 0..count {
            behind[group] = drivers[group].iter().map(|&driver| behind[driver] + 1).max().unwrap_or(0);
        }
        let mut ahead = vec![0usize; count];
        for group in (0..count).rev() {
            ahead[group] = readers[group].iter().map(|&reader| ahead[reader] + 1).max().unwrap_or(0);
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
    fn walk(&self, strategy: Strategy) -> Vec<usize> {
        let first_goals = match strategy {
            Strategy::PullFromSinks => &self.sinks,
            Strategy::FollowReaders => &self.sources,
        };
        let mut goals: Vec<usize> = first_goals.iter().rev().copied().collect();
        // For each group, how many of its drivers are not placed yet.
        let mut waiting: Vec<usize> = self.drivers.iter().map(Vec::len).collect();
        let mut order = Vec::with_capacity(waiting.len());
        let mut is_placed = vec![false; waiting.len()];
        // The stack of a depth-first search, as a chain of parts is too long to recurse on.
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
                if strategy == Strategy::FollowReaders {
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
