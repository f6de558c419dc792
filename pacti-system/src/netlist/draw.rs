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
        let parts = self.parts.iter().enumerate().filter(|(_, part)| !part.is_system_assumption());
        let mut parts: Vec<_> = parts.map(|(position, part)| (part.subsystems(), position)).collect();
        parts.sort_unstable();
        let (mut open, mut clusters): (&[&str], usize) = (&[], 0);
        for (subsystems, position) in &parts {
            let shared = open.iter().zip(subsystems).take_while(|(a, b)| a == b).count();
            (shared..open.len()).rev().for_each(|depth| line(depth, Stroke::Close));
            for (depth, subsystem) in subsystems.iter().enumerate().skip(shared) {
                line(depth, Stroke::Open { id: format!("s{clusters}"), subsystem });
                clusters += 1;
            }
            open = subsystems;
            let part = &self.parts[*position];
            line(
                open.len(),
                Stroke::Part { id: format!("p{position}"), name: part.name(), definition: part.definition() },
            );
        }
        (0..open.len()).rev().for_each(|depth| line(depth, Stroke::Close));

        let exposed: FxHashSet<_> = self.outputs.iter().collect();
        for (number, wire) in self.wires().iter().enumerate() {
            let (name, terminal) = (wire.var.name(), format!("w{number}"));
            if wire.driver.is_none() || exposed.contains(&wire.var) {
                line(0, Stroke::Terminal { id: terminal.clone(), wire: name });
            }
            let (from, label) = wire.driver.map_or((terminal.clone(), ""), |driver| (format!("p{driver}"), name));
            for reader in &wire.readers {
                line(0, Stroke::Edge { from: from.clone(), to: format!("p{reader}"), wire: label });
            }
            if exposed.contains(&wire.var) {
                line(0, Stroke::Edge { from, to: terminal, wire: "" });
            }
        }
        out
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
