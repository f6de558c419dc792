//! The netlist as Graphviz DOT and as Mermaid.
//!
//! Nodes and clusters get numbered identifiers, so that users' text appears only in escaped labels.

use pacti_core::Theory;
use rustc_hash::FxHashSet;

use super::Netlist;

/// One line of a drawing, in either language.
enum Stroke<'a> {
    Terminal { id: String, wire: &'a str },
    Part { id: String, name: &'a str, definition: &'a str },
    Open { id: String, subsystem: &'a str },
    Close,
    Edge { from: String, to: String, wire: &'a str },
}

impl<T: Theory> Netlist<T> {
    /// The netlist for Graphviz, with each subsystem as a cluster.
    pub fn to_dot(&self) -> String {
        let head = format!("digraph \"{}\" {{\n  rankdir=LR;\n  node [shape=box];\n", dot(self.name()));
        let body = self.draw(|stroke| match stroke {
            Stroke::Terminal { id, wire } => format!("{id} [label=\"{}\", shape=plaintext];", dot(wire)),
            Stroke::Part { id, name, definition } => format!("{id} [label=\"{}\\n({})\"];", dot(name), dot(definition)),
            Stroke::Open { id, subsystem } => format!("subgraph cluster_{id} {{ label=\"{}\";", dot(subsystem)),
            Stroke::Close => "}".to_owned(),
            Stroke::Edge { from, to, wire: "" } => format!("{from} -> {to};"),
            Stroke::Edge { from, to, wire } => format!("{from} -> {to} [label=\"{}\"];", dot(wire)),
        });
        head + &body + "}\n"
    }

    /// The netlist as a Mermaid flowchart, with each subsystem as a subgraph.
    pub fn to_mermaid(&self) -> String {
        let body = self.draw(|stroke| match stroke {
            Stroke::Terminal { id, wire } => format!("{id}([\"{}\"])", mermaid(wire)),
            Stroke::Part { id, name, definition } => {
                format!("{id}[\"{}<br>({})\"]", mermaid(name), mermaid(definition))
            }
            Stroke::Open { id, subsystem } => format!("subgraph {id} [\"{}\"]", mermaid(subsystem)),
            Stroke::Close => "end".to_owned(),
            Stroke::Edge { from, to, wire: "" } => format!("{from} --> {to}"),
            Stroke::Edge { from, to, wire } => format!("{from} -->|\"{}\"| {to}", mermaid(wire)),
        });
        format!("flowchart LR\n{body}")
    }

    /// The drawing, a line for each stroke, indented by its depth in the hierarchy.
    fn draw(&self, spell: impl Fn(Stroke) -> String) -> String {
        let mut out = String::new();
        let mut line = |depth: usize, stroke: Stroke| out.extend(["  ".repeat(depth + 1), spell(stroke), "\n".into()]);
        self.draw_parts(&mut line);
        self.draw_wires(|stroke| line(0, stroke));
        out
    }

    /// Gives `line` the depth and the stroke of each part, and of each subsystem's start and end.
    fn draw_parts(&self, mut line: impl FnMut(usize, Stroke)) {
        let parts = self.parts.iter().enumerate().filter(|(_, part)| !part.is_system_assumption());
        let mut parts: Vec<_> = parts.map(|(position, part)| (part.subsystems(), position)).collect();
        // In order of their paths, the parts of each subsystem are together.
        parts.sort_unstable();
        let mut open: &[&str] = &[];
        let mut clusters = 0;
        for (subsystems, position) in &parts {
            let shared = open.iter().zip(subsystems).take_while(|(a, b)| a == b).count();
            for depth in (shared..open.len()).rev() {
                line(depth, Stroke::Close);
            }
            for (depth, subsystem) in subsystems.iter().enumerate().skip(shared) {
                line(depth, Stroke::Open { id: format!("s{clusters}"), subsystem });
                clusters += 1;
            }
            open = subsystems;
            let part = &self.parts[*position];
            let id = format!("p{position}");
            line(open.len(), Stroke::Part { id, name: part.name(), definition: part.definition() });
        }
        for depth in (0..open.len()).rev() {
            line(depth, Stroke::Close);
        }
    }

    fn draw_wires(&self, mut line: impl FnMut(Stroke)) {
        let exposed: FxHashSet<_> = self.outputs.iter().collect();
        for (number, wire) in self.wires().iter().enumerate() {
            let name = &*wire.var.heading();
            let terminal = format!("w{number}");
            let is_exposed = exposed.contains(&wire.var);
            if wire.driver.is_none() || is_exposed {
                line(Stroke::Terminal { id: terminal.clone(), wire: name });
            }
            let from = wire.driver.map_or_else(|| terminal.clone(), |driver| format!("p{driver}"));
            // An edge at a terminal needs no label, as the terminal has the wire's name.
            let label = if wire.driver.is_some() { name } else { "" };
            for reader in &wire.readers {
                line(Stroke::Edge { from: from.clone(), to: format!("p{reader}"), wire: label });
            }
            if is_exposed {
                line(Stroke::Edge { from, to: terminal, wire: "" });
            }
        }
    }
}

/// Text for a quoted DOT label, in which Graphviz reads both backslashes and HTML entities.
fn dot(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace(char::is_control, " ")
}

/// Text for a quoted Mermaid label, which is read as Markdown and HTML: all that could be markup is an entity.
fn mermaid(text: &str) -> String {
    let letters: Vec<char> = text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect();
    let is_letter = |at: usize| letters.get(at).is_some_and(|c| c.is_alphanumeric());
    let spell = |(at, &c): (usize, &char)| {
        // Mermaid takes `direction LR` for a statement, even inside quotes.
        let is_plain = matches!(c, '_' | '.') || (c == ' ' && !letters[..at].ends_with(&['i', 'o', 'n']));
        let is_inside_word = is_plain && is_letter(at.wrapping_sub(1)) && is_letter(at + 1);
        if c.is_alphanumeric() || is_inside_word { c.to_string() } else { format!("#{};", u32::from(c)) }
    };
    if letters.is_empty() { "#32;".to_owned() } else { letters.iter().enumerate().map(spell).collect() }
}
