//! What is written reads back.

use pacti_core::{Contract, Sort, Var};
use pacti_poly::Poly;
use pacti_system::{Component, Design, Operation, Part, System};
use proptest::test_runner::TestRunner;

use crate::{contract, design, example, library};

fn both(design: &Design) -> [Design; 2] {
    [design.to_toml().unwrap(), design.to_json().unwrap()].map(|text| crate::design(&text))
}

#[test]
fn any_name_and_any_number_come_back_exactly() {
    let exact = ["θ/3 + x[0]' < 0.12345678901234567890123", "a.b = 1e-40*θ"];
    let ready = Contract::<Poly>::parse(&["θ", "x[0]'"], &["a.b"], &exact[..1], &exact[1..]).unwrap();
    let check = |name: String| {
        let mut built = Design::new();
        let system = format!("{name}!");
        built.define(&name, ready.clone()).unwrap();
        built.define(&system, System::new().part(&name, Part::of(&name).wire("x[0]'", "w"))).unwrap();
        for read in both(&built) {
            assert_eq!(contract(&read, &name), ready);
            assert_eq!(library(&read).netlist(&system).unwrap().parts()[0].name(), name);
        }
        Ok(())
    };
    for name in ["", "parts", "a\"b", "<script>", "a.b", "\\u0041", "\r\n\t\0\u{7F}\u{85}\u{2028}\u{FEFF}\u{1A}", "𝑥"]
    {
        check(name.to_owned()).unwrap();
    }
    TestRunner::deterministic().run(&"(?s).{0,8}", check).unwrap();
}

#[test]
fn every_key_survives_either_format() {
    let mut built = Design::new();
    let counter = Component::new().outputs(["n"]).sort("n", Sort::Int).param("top", "1/3").param("big", "1e400");
    let system = System::new()
        .param("k", 0.5)
        .outputs(Vec::<&str>::new())
        .assume("true")
        .refines(Part::of("c").param("top", "k"));
    built.define("c", counter.param("long", "0.12345678901234567890").guarantee("n <= top")).unwrap();
    built.define("q", Operation::quotient("c", Part::of("c").wire("n", "m"), &["m"]).param("k", -2)).unwrap();
    built.define("j", Operation::conjoin(["c", "q"])).unwrap().define("s", system.part("p", "c")).unwrap();
    let expected = r#"format = 1

[contract.c]
inputs = []
outputs = ["n"]
sorts = { n = "int" }
params = { top = "1/3", big = "1e400", long = "0.12345678901234567890" }
assume = []
guarantee = ["n <= top"]

[contract.q]
params = { k = -2 }
quotient = ["c", { use = "c", wires = { n = "m" } }]
additional_inputs = ["m"]

[contract.j]
conjoin = ["c", "q"]

[system.s]
params = { k = 0.5 }
outputs = []
assume = ["true"]
refines = { use = "c", params = { top = "k" } }

[system.s.parts]
p = "c"
"#;
    for read in both(&built) {
        assert_eq!(read.to_toml().unwrap(), expected);
    }
    assert_eq!(design("").to_json().unwrap(), "{\"format\": 1}\n");
}

#[test]
fn a_design_with_includes_is_written_as_one_file() {
    let mission = example("space-mission/mission.toml");
    for read in both(&mission) {
        assert_eq!(crate::netlist(&read, "mission").contracts(), crate::netlist(&mission, "mission").contracts());
    }
}

#[test]
fn a_variable_that_could_not_be_read_back_is_refused() {
    let mut built = Design::new();
    built.define("c", Contract::<Poly>::new(vec![Var::new("a b")], vec![], vec![], vec![]).unwrap()).unwrap();
    assert!(built.to_toml().unwrap_err().message().contains("`a b` cannot be a name") && built.to_json().is_err());
}
