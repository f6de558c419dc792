//! Hierarchy, order, and composing apart.

use std::collections::{HashMap, HashSet};

use pacti_core::syntax::is_name;
use pacti_core::{Assembly, Budget, Contract, Failure, Var};
use pacti_poly::Poly;
use pacti_system::{Component, Design, Instance, Netlist, Part, System, canonical_order};

use crate::{AMP, assert_means, contract, design, example, library, netlist};

fn holds(design: &Design, system: &str, specification: &str) -> bool {
    netlist(design, system).verify(&contract(design, specification), &Budget::default()).unwrap().verdict.holds()
}

#[test]
fn the_amplifier_chain_meets_its_specification_until_it_is_overdriven() {
    let mut design = example("amplifier-chain.toml");
    assert!(holds(&design, "chain", "spec"));
    design.set("first_gain", 5).unwrap();
    let chain = netlist(&design, "chain");
    let verification = chain.verify(&contract(&design, "spec"), &Budget::default()).unwrap();
    let origin = chain.origin(&verification.verdict.violation().unwrap().term, None).unwrap();
    assert_eq!((origin.path(), origin.written()), ("second", Some("|i| <= 2")));
}

#[test]
fn a_system_s_assume_is_a_hypothesis_alone_and_an_obligation_elsewhere() {
    let text = r#"
[system.gentle]
assume = ["i <= 1"]
parts.a = "amp"
[system.top]
parts.drive = { use = "amp", wires = { i = "x", o = "i" } }
parts.inner = "gentle"
[contract]
wide = { inputs = ["i"], outputs = ["o"], assume = ["|i| <= 2"] }
narrow = { inputs = ["i"], outputs = ["o"], assume = ["|i| <= 1"] }
"#;
    let design = design(&[AMP, text].concat());
    assert_means(&contract(&design, "gentle"), "i", "o", "-2 <= i <= 1", "o = 2i");
    assert_means(&contract(&design, "top"), "x", "o", "-1 <= x <= 0.5", "o = 4x");
    assert!(holds(&design, "gentle", "narrow") && !holds(&design, "gentle", "wide"));
    let top = netlist(&design, "top");
    let paths: Vec<_> = top.parts().iter().map(|part| (part.path(), part.is_system_assumption())).collect();
    assert_eq!(paths, [("drive".into(), false), ("inner".into(), true), ("inner.a".into(), false)]);
}

#[test]
fn private_wires_get_valid_names_that_nobody_else_has() {
    let mut design = design(AMP);
    let pair = System::new().part("a", Part::of("amp").wire("o", "m")).part("b", Part::of("amp").wire("i", "m"));
    let names = ["s", "a b", "a-b", "a_b", "", "9", "x'", "<script>", "end.", "not", "θ[0]", "\u{301}"];
    let mut top = System::new().part("user", Part::of("amp").wire("o", "s.m"));
    for (number, name) in names.iter().enumerate() {
        top = top.part(name, Part::of("pair").wire("o", format!("o{number}")));
    }
    design.define("pair", pair).unwrap().define("top", top).unwrap();
    design.define("spec", Component::new().outputs(["not.m"])).unwrap();
    let wires = netlist(&design, "top").wires();
    assert_eq!(wires.len(), 2 + 2 * names.len());
    assert!(wires.iter().all(|wire| is_name(wire.var().name()) && wire.var().name() != "not.m"), "{wires:?}");
    assert!(wires.iter().any(|wire| wire.var().name() == "θ[0].m"), "{wires:?}");
}

#[test]
fn a_subsystem_s_interface_is_all_that_its_parent_and_a_hole_see() {
    let text = r#"
[system.tapped]
outputs = ["m"]
parts.a = { use = "amp", wires = { o = "m" }, params = { gain = 1 } }
parts.b = { use = "amp", wires = { i = "m", o = "spare" } }
[system.top]
parts.t = "tapped"
[contract]
spec = { inputs = ["i"], outputs = ["y"], assume = ["|i| <= 1"], guarantee = ["y = 3*i"] }
hole.quotient = ["spec", "top"]
"#;
    let design = design(&[AMP, text].concat());
    assert_means(&contract(&design, "top"), "i", "m", "|i| <= 2", "m = i");
    assert_means(&contract(&design, "hole"), "m", "y", "|m| <= 1", "y = 3m");
}

#[test]
fn a_loop_with_no_behaviour_for_some_input_is_found() {
    let text = r#"
[contract]
add = { inputs = ["y", "u"], outputs = ["x"], guarantee = ["x = y + u"] }
spec = { inputs = ["u"], outputs = ["x"], assume = ["0 <= u <= 1"] }
[system.selfish]
outputs = ["x"]
parts.a = { use = "add", wires = { y = "x" } }
"#;
    let design = design(text);
    let stuck = netlist(&design, "selfish").stuck_input(&contract(&design, "spec"), &Budget::default()).unwrap();
    assert!(stuck.unwrap().number(&Var::new("u")).unwrap().is_positive());
}

#[test]
fn rounding_keeps_a_long_chain_of_gains_short_and_sound() {
    let mut design = design(AMP);
    let stage = |k: usize| Part::of("amp").wire("i", format!("x{k}")).wire("o", format!("x{}", k + 1));
    design.define("chain", (0..80).fold(System::new(), |chain, k| chain.part(k.to_string(), stage(k)))).unwrap();
    design.set("gain", "0.987654321").unwrap();
    let budget = Budget::default();
    let short = netlist(&design, "chain").rounded(4).compose(&[], &budget).unwrap().into_contract();
    assert!(
        !short.guarantees().is_empty() && short.guarantees().iter().all(|term| term.to_string().len() < 50),
        "{short:?}"
    );
    assert!(netlist(&design, "chain").verify(&short, &budget).unwrap().verdict.holds());
}

#[test]
fn rounding_does_not_hide_why_a_long_system_is_refused() {
    let part = |inputs: &[String], output: &str, assumed: &[&str], guaranteed: String| {
        let inputs: Vec<&str> = inputs.iter().map(String::as_str).collect();
        Contract::<Poly>::parse(&inputs, &[output], assumed, &[&guaranteed]).unwrap()
    };
    let mut parts = vec![part(&[], "w0", &[], "1 <= w0 <= 2".into())];
    let gain = |k| part(&[format!("w{k}")], &format!("w{}", k + 1), &[], format!("w{} = 0.987654321*w{k}", k + 1));
    parts.extend((0..80).map(gain));
    parts.push(part(&["w80".into()], "y", &["w80 <= 0.5"], "y = w80".into()));
    let refusal = pacti_core::Assembly::new(&parts).rounded(3).compose(&[], &Budget::default()).unwrap_err();
    assert!(matches!(&refusal, pacti_core::Failure::Unmet(why) if why.term.text == "w80 <= 0.5"), "{refusal}");
}

fn block(inputs: &[String], output: String) -> Contract<Poly> {
    Contract::new(inputs.iter().map(|name| Var::new(name)).collect(), vec![Var::new(&output)], vec![], vec![]).unwrap()
}

/// The most wires that are live at once in the canonical order, which must be topological.
fn most_live(parts: &[Contract<Poly>]) -> usize {
    let driven: HashSet<&Var> = parts.iter().flat_map(Contract::outputs).collect();
    let mut readers: HashMap<&Var, usize> = HashMap::new();
    parts.iter().flat_map(Contract::inputs).for_each(|wire| *readers.entry(wire).or_default() += 1);
    let mut live = HashSet::new();
    let mut most = 0;
    let order = canonical_order(parts);
    assert_eq!(order.iter().collect::<HashSet<_>>().len(), parts.len());
    for part in order.into_iter().map(|position| &parts[position]) {
        for wire in part.inputs().iter().filter(|wire| driven.contains(wire)) {
            assert!(live.contains(wire), "`{wire}` is read before it is driven");
            let left = readers.get_mut(wire).unwrap();
            *left -= 1;
            if *left == 0 {
                live.remove(wire);
            }
        }
        live.extend(part.outputs().iter().filter(|wire| readers.contains_key(wire)));
        most = most.max(live.len());
    }
    most
}

#[test]
fn few_wires_are_live_in_any_common_shape() {
    // Scrambled names, so that their order is no help.
    let w = |kind: &str, k: usize| format!("{kind}{}", k * 389 % 1031);
    let shape = |make: &dyn Fn(usize) -> Vec<Contract<Poly>>| (1..512).flat_map(make).collect::<Vec<_>>();
    let link = |from: &str, at: usize, to: &str, k: usize| block(&[w(from, at)], w(to, k));
    let adder_tree = shape(&|k| vec![block(&[w("s", 2 * k), w("s", 2 * k + 1)], w("s", k))]);
    let fan_out = shape(&|k| vec![link("s", k / 2, "s", k)]);
    let probed = shape(&|k| vec![link("x", k - 1, "x", k), link("x", k, "p", k), link("p", k, "q", k)]);
    let sum = |k: usize, to: &str| block(&[w("a", k - 1), w("m", k)], w(to, k));
    let slow_sums = shape(&|k| vec![link("d", k - 1, "d", k), link("d", k, "m", k), sum(k, "b"), link("b", k, "a", k)]);
    let slow_taps = shape(&|k| vec![link("d", k - 1, "e", k), link("e", k, "d", k), link("d", k, "m", k), sum(k, "a")]);
    for (parts, most) in [(adder_tree, 10), (fan_out, 10), (probed, 3), (slow_sums, 4), (slow_taps, 4)] {
        assert!(most_live(&parts) <= most, "{} live, from {:?}", most_live(&parts), parts[0]);
    }
}

#[test]
fn a_very_long_chain_or_ring_is_ordered_along_its_flow() {
    const LENGTH: usize = 50_000;
    for modulus in [LENGTH + 1, LENGTH] {
        let parts: Vec<_> =
            (0..LENGTH).rev().map(|k| block(&[format!("x{k}")], format!("x{}", (k + 1) % modulus))).collect();
        let order = canonical_order(&parts);
        assert_eq!(order.len(), LENGTH);
        assert!(order.windows(2).all(|pair| parts[pair[0]].outputs() == parts[pair[1]].inputs()));
    }
}

/// Pairs of stages that share no wire. The second stage of pair `broken` asks the impossible.
fn lanes(broken: &[usize]) -> Netlist<Poly> {
    let lane = |k: usize| {
        let x = format!("x{k}");
        let m = format!("m{k}");
        let y = format!("y{k}");
        let limit = if broken.contains(&k) { "0.5".to_owned() } else { (k + 2).to_string() };
        let first = Contract::parse(&[&x], &[&m], &[], &[&format!("|{m} - {x}| <= 1")]).unwrap();
        let second =
            Contract::parse(&[&m], &[&y], &[&format!("|{m}| <= {limit}")], &[&format!("{y} = 2*{m}")]).unwrap();
        [Instance::new(&format!("first{k}"), first), Instance::new(&format!("second{k}"), second)]
    };
    Netlist::new((0..120).flat_map(lane))
}

#[test]
fn parts_that_share_no_wire_compose_alike_on_any_number_of_threads() {
    let budget = Budget::default();
    let keep = [Var::new("m7"), Var::new("y3")];
    let on = |threads: usize, netlist: &Netlist<Poly>| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| netlist.compose(&keep, &budget).map(|derived| derived.into_contract()))
    };
    let sound = lanes(&[]);
    let apart = on(1, &sound).unwrap();
    assert_eq!(apart, on(3, &sound).unwrap());
    let together = Assembly::new(sound.contracts()).compose_onto(apart.outputs(), &budget).unwrap().into_contract();
    assert_eq!((apart.inputs(), apart.outputs()), (together.inputs(), &[sound.outputs(), &keep[..1]].concat()[..]));
    assert!(apart.refines(&together, &budget).unwrap().holds() && together.refines(&apart, &budget).unwrap().holds());

    let faulty = lanes(&[40, 100]);
    let failure = on(3, &faulty).unwrap_err();
    assert_eq!(failure, on(1, &faulty).unwrap_err());
    let error = faulty.locate(failure, None);
    assert!(!error.notes().is_empty() && error.notes().iter().all(|note| note.message().ends_with("40`")), "{error}");
    assert!(matches!(sound.compose(&[Var::new("x1")], &budget), Err(Failure::Interface(_))));
}

#[test]
fn an_empty_system_or_a_lone_contract_is_a_netlist() {
    let design = design(&[AMP, "[system.empty]"].concat());
    assert_means(&contract(&design, "empty"), "", "", "", "");
    let lone = library(&design).netlist("amp").unwrap().compose(&[], &Budget::default()).unwrap();
    assert_means(lone.contract(), "i", "o", "|i| <= 2", "o = 2i");
}
