//! DOT and Mermaid.

use pacti_system::{Part, System};

use crate::{AMP, design, netlist};

const NESTED: &str = r#"
[system.pair]
assume = ["i <= 1"]
parts.a = { use = "amp", wires = { o = "m" } }
parts.b = { use = "amp", wires = { i = "m" } }
[system.top]
outputs = ["o", "y"]
parts.front = "pair"
parts.back = { use = "amp", wires = { i = "o", o = "y" } }
"#;

#[test]
fn subsystems_are_clusters() {
    let top = netlist(&design(&[AMP, NESTED].concat()), "top");
    let dot = r#"digraph "top" {
  rankdir=LR;
  node [shape=box];
  p3 [label="back\n(amp)"];
  subgraph cluster_s0 { label="front";
    p1 [label="a\n(amp)"];
    p2 [label="b\n(amp)"];
  }
  w0 [label="i", shape=plaintext];
  w0 -> p1;
  p1 -> p2 [label="front.m"];
  w2 [label="o", shape=plaintext];
  p2 -> p3 [label="o"];
  p2 -> w2;
  w3 [label="y", shape=plaintext];
  p3 -> w3;
}
"#;
    assert_eq!(top.to_dot(), dot);
    let mermaid = r#"flowchart LR
  p3["back<br>(amp)"]
  subgraph s0 ["front"]
    p1["a<br>(amp)"]
    p2["b<br>(amp)"]
  end
  w0(["i"])
  w0 --> p1
  p1 -->|"front.m"| p2
  w2(["o"])
  p2 -->|"o"| p3
  p2 --> w2
  w3(["y"])
  p3 --> w3
"#;
    assert_eq!(top.to_mermaid(), mermaid);
}

#[test]
fn users_text_stays_text() {
    let mut design = design(AMP);
    let name = "<b>\"\\N&lt;`_x_`\n%%";
    design.define(name, System::new().part(name, Part::of("amp"))).unwrap();
    let drawn = netlist(&design, name);
    assert_eq!(drawn.to_dot().matches(r#""<b>\"\\N&amp;lt;`_x_` %%"#).count(), 2);
    assert!(drawn.to_mermaid().contains("p0[\"#60;b#62;#34;#92;N#38;lt#59;#96;#95;x#95;#96;#32;#37;#37;<br>(amp)\"]"));
    design.define("turned", System::new().part("motor direction LR", Part::of("amp"))).unwrap();
    assert!(netlist(&design, "turned").to_mermaid().contains("motor direction#32;LR"));
}
