//! Parameters, operations, wiring errors, and the way back from a term to its source.

use pacti_core::{Budget, Contract, Failure, Role, Sort, Var};
use pacti_poly::{Poly, Union};
use pacti_system::{Component, Design, ErrorKind, Library, Operation, Origin, Part, System};

use crate::{AMP, assert_means, assert_refused, contract, design, first_error, library, netlist};

const PAIR: &str = r#"
[system.pair]
params = { k = 1 }
parts.first = { use = "amp", wires = { i = "x", o = "m" } }
parts.second = { use = "amp", wires = { i = "m", o = "y" }, params = { gain = "3*k" } }
"#;

fn ports(origin: &Origin) -> Vec<String> {
    let mut ports: Vec<_> = origin.ports().iter().map(|(port, wire)| format!("{port}={wire}")).collect();
    ports.sort();
    ports
}

#[test]
fn overrides_reach_defaults_and_named_parts() {
    let cases = [
        ("k", "2", "|x| <= 1", "y = 12x"),
        ("gain", "2^2", "|x| <= 0.5", "y = 12x"),
        ("amp.gain", "1", "|x| <= 2", "y = 3x"),
        ("pair.k", "1/3", "|x| <= 1", "y = 2x"),
        ("pair.second.gain", "5", "|x| <= 1", "y = 10x"),
        ("pair.first.gain", "-1", "|x| <= 2", "y = -3x"),
    ];
    for (name, value, assumption, guarantee) in cases {
        let mut design = design(&[AMP, PAIR].concat());
        design.set(name, value).unwrap();
        assert_means(&contract(&design, "pair"), "x", "y", assumption, guarantee);
    }
    let mut design = design(&[AMP, PAIR].concat());
    assert!(design.set("gian", 1).unwrap_err().message().ends_with("did you mean `gain`?"));
    assert!(design.set("amp.gian", 1).unwrap_err().message().ends_with("did you mean `amp.gain`?"));
    assert!(design.set("gain", "1,5").unwrap_err().message().contains("comma"));
}

#[test]
fn a_path_sets_one_part_inside_a_subsystem_and_leaves_its_twin() {
    let nested = r#"
[system.quad]
parts.front = { use = "pair", wires = { y = "w" } }
parts.back = { use = "pair", wires = { x = "w" }, params = { "second.gain" = 1 } }
[system.top]
parts.all = "quad"
"#;
    let text = [AMP, PAIR, nested].concat();
    assert_means(&contract(&design(&text), "top"), "x", "y", "|x| <= 1/6", "y = 12x");
    let cases = [
        ("top.all.front.second.gain", "1/3", "|x| <= 1", "y = 4x/3"),
        ("top.all.back.first.gain", "1", "|x| <= 1/3", "y = 6x"),
        ("top.all.back.second.gain", "-5", "|x| <= 1/6", "y = -60x"),
        ("top.all.front.k", "2", "|x| <= 1/12", "y = 24x"),
    ];
    for (name, value, assumption, guarantee) in cases {
        let mut design = design(&text);
        design.set(name, value).unwrap();
        assert_means(&contract(&design, "top"), "x", "y", assumption, guarantee);
        assert_means(&contract(&design, "quad"), "x", "y", "|x| <= 1/6", "y = 12x");
        assert_means(&contract(&crate::design(&design.to_toml().unwrap()), "top"), "x", "y", assumption, guarantee);
    }
    for typo in ["top.all.back.first.gian", "top.all.back.frist.gain"] {
        let message = design(&text).set(typo, 1).unwrap_err().message().to_owned();
        assert!(message.ends_with("did you mean `top.all.back.first.gain`?"), "{message}");
    }
    assert_refused(&text.replace("second.gain", "second.gian"), "\"second.gian\"", "did you mean `second.gain`?");
}

#[test]
fn wiring_errors_point_at_their_cause() {
    let cases = [
        ("\"amp\", wires = { i = \"x\"", "\"amq\", wires = { i = \"x\"", "\"amq\"", "did you mean `amp`?"),
        ("i = \"x\"", "in = \"x\"", "in", "`amp` has no port `in`"),
        ("i = \"x\"", "x = \"i\"", "x", "the port comes first, as in `i = \"x\"`"),
        ("i = \"x\"", "i = \"x y\"", "\"x y\"", "cannot be a name"),
        ("i = \"x\"", "i = \"m\"", "first", "circular: `first` drives `m`"),
        ("gain = \"3*k\"", "gian = 3", "gian", "did you mean `gain`?"),
        ("3*k", "3*q", "q", "not declared"),
        ("params = { k", "outputs = ['y', 'x']\nparams = { k", "'x'", "no part drives"),
        ("params = { k", "outputs = ['y', \"y\"]\nparams = { k", "\"y\"", "listed twice"),
        ("params = { k", "assume = ['m <= k']\nparams = { k", "'m <= k'", "`first` drives `m`"),
        ("params = { k", "assume = ['x <= 1']\nparams = { x = 1, k", "x", "both a parameter and a wire"),
        (
            "use = \"amp\", wires = { i = \"x\"",
            "wires = { i = \"x\"",
            "{ wires = { i = \"x\", o = \"m\" } }",
            "needs the key `use`",
        ),
    ];
    for (old, new, marked, message) in cases {
        assert_refused(&[AMP, &PAIR.replace(old, new)].concat(), marked, message);
    }
    let text = [AMP, &PAIR.replace("o = \"y\"", "o = 'm'")].concat();
    let error = assert_refused(&text, "'m'", "the wire `m` has two drivers, `first` and `second`");
    assert_eq!(error.kind(), ErrorKind::Wiring);
    assert_eq!((error.place().unwrap().line(), error.notes()[0].place().unwrap().line()), (12, 11));
}

#[test]
fn a_wire_has_one_sort() {
    let counter = Contract::<Poly>::new(vec![], vec![Var::with_sort("i", Sort::Int)], vec![], vec![]).unwrap();
    let mut design = design(AMP);
    design.define("counter", counter).unwrap();
    design.define("s", System::new().part("a", "counter").part("b", "amp")).unwrap();
    assert_eq!(library(&design).netlist("s").unwrap_err().to_string(), "the wire `i` is int at `a` and real at `b`");
}

#[test]
fn a_circular_argument_is_told_by_path() {
    let ring = "[system.ring]\nparts.forth = 'pair'\nparts.back = { use = 'amp', wires = { i = 'y', o = 'x' } }";
    let design = [AMP, PAIR, ring].concat();
    // A part that can drive the next out of its range is at fault, whether or not they are in a loop.
    assert!(matches!(first_error(&design).failure(), Some(Failure::Unmet(_))));

    let error = first_error(&design.replace("gain = 2", "gain = 1").replace("3*k", "k"));
    let Some(Failure::Circular(circle)) = error.failure() else { panic!("{error}") };
    let mut paths: Vec<_> = circle.steps.iter().map(|(term, _)| error.origin(term).unwrap().path()).collect();
    paths.sort_unstable();
    assert_eq!(paths, ["back", "forth.first", "forth.second"]);
    assert!(error.notes().iter().all(|note| note.place().unwrap().line() == 6), "{error}");
}

#[test]
fn what_needs_a_richer_theory_says_which() {
    let kind = |old, new| first_error(&AMP.replace(old, new)).kind();
    assert_eq!(kind("|i| <= 2", "|i| >= 2"), ErrorKind::NotConvex);
    assert_eq!(kind("gain*i", "i*i"), ErrorKind::NotLinear);
    assert_eq!(kind("params", "sorts = { i = 'int' }\nparams"), ErrorKind::NotLinear);
    assert_eq!(kind("[contract.amp]", "contract.modes.conjoin = ['amp', 'amp']\n[contract.amp]"), ErrorKind::NotConvex);
}

#[test]
fn modes_are_conjoined_in_a_theory_with_logic_whatever_theory_they_were_made_in() {
    let saturated = Contract::<Poly>::parse(&["i"], &["o"], &["i >= 3"], &["o = 4"]).unwrap();
    let mut design = design(&[AMP, "[contract.modes]\nconjoin = ['amp', 'saturated']"].concat());
    design.define("saturated", saturated).unwrap();
    let budget = Budget::default();
    let modes = Library::<Union>::new(&design, &budget).with_logic().contract("modes").unwrap();
    let assume = ["|i| <= 2 or i >= 3"];
    let guarantee = ["i <= 2 => o = 2i", "i >= 3 => o = 4"];
    let expected = Contract::<Union>::parse(&["i"], &["o"], &assume, &guarantee).unwrap();
    assert!(modes.contract().refines(&expected, &budget).unwrap().holds());
    assert!(expected.refines(modes.contract(), &budget).unwrap().holds());
}

#[test]
fn each_term_knows_its_part_line_and_ports() {
    let text = r#"
[contract.limited]
merge = [{ use = "amp", wires = { o = "out" } }, "limit"]
[contract.limit]
outputs = ["out"]
guarantee = ["out <= 3"]
[system.inner]
parts.a = { use = "limited", wires = { out = "m" } }
parts.b = { use = "amp", wires = { i = "m" } }
[system.top]
parts.front = { use = "inner", wires = { i = "x" } }
"#;
    let design = design(&[AMP, text].concat());
    let top = netlist(&design, "top");
    let [a, b] = top.parts() else { panic!("{top:?}") };
    assert_eq!((a.path(), a.definition(), a.subsystems()), ("front.a".into(), "limited", vec!["front"]));
    let describe = |origin: Origin| {
        let line = origin.place().unwrap().line();
        let written = origin.written().unwrap();
        format!("{} {} {line} `{written}` {}", origin.path(), origin.definition(), ports(&origin).join(" "))
    };
    let mut guarantees: Vec<_> = (0..).map_while(|index| a.origin(Role::Guarantee, index)).map(describe).collect();
    guarantees.sort();
    assert_eq!(guarantees, ["front.a amp 7 `o = gain*i` i=x o=front.m", "front.a limit 13 `out <= 3` out=front.m"]);
    let assumptions: Vec<_> = (0..).map_while(|index| b.origin(Role::Assumption, index)).map(describe).collect();
    assert_eq!(assumptions, ["front.b amp 6 `|i| <= 2` i=front.m"; 2]);

    let composed = library(&design).contract("top").unwrap();
    let origins: Vec<_> = (0..).map_while(|index| composed.origin(Role::Guarantee, index)).collect();
    assert_eq!((origins[0].path(), origins[0].definition(), origins[0].written()), ("top", "top", None));
}

#[test]
fn a_merge_that_conflicts_cites_its_sources() {
    let text =
        "[contract.big]\noutputs = ['o']\nguarantee = ['o >= -9', 'o >= 5']\n[contract.both]\nmerge = ['amp', 'big']";
    let error = assert_refused(&[AMP, text].concat(), "both", "cannot hold together");
    let Some(Failure::Conflict(conflict)) = error.failure() else { panic!("{error}") };
    let mut written: Vec<_> =
        conflict.terms.iter().map(|term| error.origin(term).unwrap().written().unwrap()).collect();
    written.sort_unstable();
    assert_eq!(written, ["o = gain*i", "o >= 5", "|i| <= 2"]);
}

#[test]
fn a_quotient_may_divide_by_a_contract_or_by_a_system_with_a_hole() {
    let text = r#"
[contract.spec]
inputs = ["x"]
outputs = ["y"]
assume = ["|x| <= 1"]
guarantee = ["y = 2*x"]
[system.ends]
outputs = ["y"]
parts.first = { use = "amp", wires = { i = "x", o = "a" } }
parts.last = { use = "amp", wires = { i = "b", o = "y" } }
[system.start]
outputs = ["y"]
parts.first = { use = "amp", wires = { i = "x", o = "a" } }
[contract]
middle.quotient = ["spec", "ends"]
renamed.quotient = ["spec", { use = "ends", wires = { b = "c" } }]
rest.quotient = ["spec", "start"]
after = { quotient = ["spec", { use = "amp", wires = { i = "x" } }], additional_inputs = ["x"] }
"#;
    let mut design = design(&[AMP, text].concat());
    assert_means(&contract(&design, "middle"), "a", "b", "|a| <= 2", "2b = a");
    assert_means(&contract(&design, "rest"), "a", "y", "|a| <= 2", "y = a");
    assert_means(&contract(&design, "after"), "o x", "y", "|x| <= 1;o = 2x", "y = o");
    assert_means(&contract(&design, "renamed"), "a", "c", "|a| <= 2", "2c = a");
    design.define("clash", Operation::quotient("spec", Part::of("ends").wire("b", "a"), &[])).unwrap();
    assert_eq!(library(&design).contract("clash").unwrap_err().message(), "`ends` has a wire `a` of its own");
}

#[test]
fn a_specification_may_take_the_system_s_parameters() {
    let text = PAIR.replace(
        "params = { k",
        "refines = { use = 'amp', wires = { i = 'x', o = 'y' }, params = { gain = '6*k' } }\nparams = { k",
    );
    let design = design(&[AMP, &text].concat());
    assert_eq!(design.entry("pair").unwrap().refines(), Some("amp"));
    assert_means(library(&design).specification("pair").unwrap().unwrap().contract(), "x", "y", "|x| <= 2", "y = 6x");
    assert!(library(&design).specification("amp").unwrap().is_none());
}

#[test]
fn the_builder_says_what_a_file_says() -> Result<(), pacti_system::Error> {
    let amp = Component::new().inputs(["i"]).outputs(["o"]).param("gain", 2).assume("|i| <= 2").guarantee("o = gain*i");
    let pair = System::new()
        .param("k", 1)
        .part("first", Part::of("amp").wire("i", "x").wire("o", "m"))
        .part("second", Part::of("amp").wire("i", "m").wire("o", "y").param("gain", "3*k"));
    let mut built = Design::new();
    built.define("amp", amp)?.define("pair", pair)?;
    assert_eq!(built.to_toml()?, design(&[AMP, PAIR].concat()).to_toml()?);

    let ready = Contract::<Poly>::parse(&["p"], &["q"], &["p <= 3"], &["3q = p"]).unwrap();
    built
        .define("third", ready)?
        .define("all", System::new().part("a", "pair").part("b", Part::of("third").wire("p", "y")))?;
    assert_means(&contract(&built, "all"), "x", "q", "-1 <= x <= 0.5", "q = 2x");

    built.define("twins", System::new().part("a", "amp").part("a", "third"))?;
    built.define("rewired", System::new().part("a", Part::of("amp").wire("i", "x").wire("i", "y")))?;
    built.define("typo", Component::new().inputs(["x"]).assume("x <= <"))?;
    built.define("nothing", Operation::merge(Vec::<Part>::new()))?;
    for (name, message) in
        [("twins", "two parts"), ("rewired", "wired twice"), ("typo", "in `x <= <`"), ("nothing", "of nothing")]
    {
        assert!(library(&built).contract(name).unwrap_err().to_string().contains(message), "{name}");
    }
    assert!(built.define("amp", System::new()).is_err());
    Ok(())
}

#[test]
fn a_cancelled_budget_stops_lowering() {
    let design = design(AMP);
    let error = Library::<Poly>::new(&design, &Budget::default().with_cancel(|| true)).contract("amp");
    assert!(matches!(error.unwrap_err().failure(), Some(Failure::Undecided(_))));
}
