//! Arrays, lists and `for`: what they stand for, and where their errors point.

use pacti_core::{Budget, Role};
use pacti_system::{Component, Design, ErrorKind, Part, Reader, System};
use proptest::collection::vec;
use proptest::test_runner::{Config, TestRng, TestRunner};

use crate::{AMP, assert_means, assert_refused, contract, design, first_error, folder, library, netlist};

const CHAIN: &str = r#"
[params]
n = 3
h = [2, 0.5, 3]

[system.chain.parts]
cell = { use = "amp", for = "k in 1..n", wires = { i = "v[k-1]", o = "v[k]" }, params = { gain = "h[k]" } }
"#;

const NODE: &str = r#"
[contract.node]
params = { n = 2 }
inputs = ["i[1..n]"]
outputs = ["total"]
guarantee = ["total = sum(k*i[k] for k in 1..n)"]
"#;

fn chain() -> Design {
    design(&format!("{CHAIN}{AMP}"))
}

/// Each part of the system `name` by its path, with its contract.
fn parts(design: &Design, name: &str) -> Vec<String> {
    netlist(design, name).parts().iter().map(|part| format!("{}\n{:#}", part.path(), part.contract())).collect()
}

fn gains(design: &Design, name: &str) -> Vec<String> {
    let gain = |part: &pacti_system::Instance<_>| format!("{}={}", part.path(), part.params().next().unwrap().1);
    let mut gains: Vec<String> = netlist(design, name).parts().iter().map(gain).collect();
    gains.sort();
    gains
}

fn unused(design: &Design, root: &str) -> Vec<String> {
    design.unused_overrides(&[design.entry(root).unwrap()]).into_iter().map(|(name, _)| name.to_owned()).collect()
}

#[test]
fn a_repeated_design_equals_the_same_written_out_and_reads_back() {
    let config = Config { cases: 32, failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config.clone(), TestRng::deterministic_rng(config.rng_algorithm));
    let same = |(gains, rows, first): (Vec<i32>, usize, usize)| {
        let n = gains.len();
        let last = first + n;
        let short = format!(
            r#"params = {{ h = {gains:?}, n = "count(h)", first = {first} }}
            [contract.node]
            inputs = ["i[1..n]"]
            outputs = ["total"]
            assume = ["i[k] <= k for k in 1..n"]
            guarantee = ["total = sum(h[k]*i[k] for k in 1..n)"]
            [system.row]
            outputs = ["total"]
            parts.cell = {{ use = "amp", for = "k in 1..n", wires = {{ i = "v[first+k-1]", o = "v[first+k]" }}, params.gain = "h[k]" }}
            parts.node = {{ use = "node", wires.i = "v[first+1..first+n]" }}
            [system.all]
            parts.row = {{ use = "row", for = "j in 1..{rows}", wires = {{ v = "in[j]", total = "t[j]" }} }}
            {AMP}"#
        );
        let each =
            |count: usize, line: &dyn Fn(usize) -> String, joint| (1..=count).map(line).collect::<Vec<_>>().join(joint);
        let cell = |k| {
            let [from, to] = [first + k - 1, first + k];
            format!(
                "parts.'cell[{k}]' = {{ use = 'amp', wires = {{ i = 'v[{from}]', o = 'v[{to}]' }}, params.gain = {} }}",
                gains[k - 1]
            )
        };
        let row = |j| {
            format!(
                "parts.'row[{j}]' = {{ use = 'row', wires = {{ 'v[{first}]' = 'in[{j}][{first}]', total = 't[{j}]' }} }}"
            )
        };
        let long = format!(
            "[contract.node]\ninputs = [{}]\noutputs = ['total']\nassume = [{}]\nguarantee = ['total = {}']\n\
             [system.row]\noutputs = ['total']\n{}\nparts.node = {{ use = 'node', wires = {{ {} }} }}\n[system.all]\n{}\n{AMP}",
            each(n, &|k| format!("'i[{k}]'"), ", "),
            each(n, &|k| format!("'i[{k}] <= {k}'"), ", "),
            each(n, &|k| format!("({})*i[{k}]", gains[k - 1]), " + "),
            each(n, &cell, "\n"),
            each(n, &|k| format!("'i[{k}]' = 'v[{}]'", last - n + k), ", "),
            each(rows, &row, "\n"),
        );
        let short = design(&short);
        let expected = parts(&design(&long), "all");
        assert_eq!(expected.len(), rows * (n + 1));
        assert_eq!(parts(&short, "all"), expected);
        for saved in [short.to_toml().unwrap(), short.to_json().unwrap()] {
            assert!(saved.contains("k in 1..n"), "{saved}");
            assert_eq!(parts(&design(&saved), "all"), expected);
        }
        Ok(())
    };
    runner.run(&(vec(-3..4, 1..12), 1..4usize, 0..3usize), same).unwrap();
}

#[test]
fn each_use_has_the_ports_that_its_parameters_give() {
    let uses = "[system.s.parts]\na = { use = 'node', wires = { i = 'x', total = 'p' } }\n\
                b = { use = 'node', params.n = 3, wires = { 'i[1..2]' = 'x[1..2]', 'i[3]' = 'p' } }";
    let design = design(&format!("{NODE}{uses}"));
    design.validate().unwrap();
    assert_means(&contract(&design, "s"), "x[1] x[2]", "total", "", "total = 4*x[1] + 8*x[2]");
    assert_refused(
        &format!("{NODE}[system.s]\nparts.a = {{ use = 'node', wires.i = 'x[1..3]' }}"),
        "'x[1..3]'",
        "2 ports",
    );
}

#[test]
fn operands_repeat_and_a_specification_does_not() {
    let merged = "[contract.both]\nmerge = [{ use = 'amp', for = 'k in 1..2', wires.o = 'y[k]', params.gain = 'k' }]";
    assert_means(
        &contract(&design(&format!("{AMP}{merged}")), "both"),
        "i",
        "y[1] y[2]",
        "|i| <= 2",
        "y[1] = i;y[2] = 2i",
    );
    let refines = design(&format!("{AMP}[system.s]\nrefines = {{ use = 'amp', for = 'k in 1..2' }}"));
    assert!(library(&refines).specification("s").unwrap_err().message().contains("can have a `for`"));
}

#[test]
fn an_own_name_hides_the_designs_except_in_its_default() {
    let text = "params = { n = 3, i = 7 }\n[contract.c]\ninputs = ['i']\nparams.n = '2*n'\nassume = ['i <= n']";
    let mut design = design(text);
    assert_means(&contract(&design, "c"), "i", "", "i <= 6", "");
    assert_means(&contract(design.set("n", 4).unwrap(), "c"), "i", "", "i <= 8", "");
    assert_means(&contract(design.set("c.n", 1).unwrap(), "c"), "i", "", "i <= 1", "");
    assert_refused("params.n = 'n + 1'\n[contract.c]", "'n + 1'", "depends on itself");
    assert_eq!(first_error("params = { a = 'b', b = 'a', c = '2*a' }\n[contract.c]").all().len(), 1);
}

#[test]
fn overrides_reach_lists_items_and_single_parts() {
    let mut design = chain();
    design.set("h", "[1, 2, 3, 4]").unwrap().set("h[2]", 7).unwrap().set("h[1]", 6).unwrap().set("n", 4).unwrap();
    design.set("chain.cell[3].gain", 9).unwrap();
    let expected = ["cell[1]=6", "cell[2]=7", "cell[3]=9", "cell[4]=4"];
    assert_eq!(gains(&design, "chain"), expected);
    assert_eq!(gains(&crate::design(&design.to_toml().unwrap()), "chain"), expected);
    assert_eq!(unused(&design, "chain"), [""; 0]);

    design.set("chain.cell.gain", 1).unwrap();
    assert_eq!(gains(&design, "chain"), ["cell[1]=1", "cell[2]=1", "cell[3]=9", "cell[4]=1"]);
    assert_eq!(unused(&design, "chain"), ["h", "h[2]", "h[1]"]);

    assert!(design.set("h[5]", 1).unwrap_err().message().contains("such an item"));
    design.set("chain.cell[5].gain", 1).unwrap();
    assert!(library(&design).netlist("chain").unwrap_err().message().contains("the indices are 1..4"));
}

#[test]
fn a_path_reaches_one_part_of_one_repeated_subsystem() {
    let rack = "[system.rack]\nparts.row = { use = 'chain', for = 'j in 1..2', wires.v = 'w[j]' }";
    let mut design = design(&format!("{CHAIN}{AMP}{rack}"));
    design.set("n", 2).unwrap().set("rack.row[2].cell[1].gain", 9).unwrap();
    let expected = ["row[1].cell[1]=2", "row[1].cell[2]=0.5", "row[2].cell[1]=9", "row[2].cell[2]=0.5"];
    assert_eq!(gains(&design, "rack"), expected);
    assert_eq!(unused(&design, "rack"), [""; 0]);
}

#[test]
fn a_part_sets_one_item_of_a_list() {
    let text = "[contract.c]\noutputs = ['o']\nparams.h = [1, 2]\nguarantee = ['o = h[1] + 10*h[2]']\n\
                [system.s]\nparts.a = { use = 'c', params.'h[2]' = 5 }";
    assert_means(&contract(&design(text), "s"), "", "o", "", "o = 51");
    assert_refused(&text.replace("params.'h[2]'", "params.'h[3]'"), "'h[3]'", "no such item");
}

#[test]
fn the_items_of_a_list_use_parameters_and_indices() {
    let text = "params = { w = ['a', '2*a'], a = 3 }\n\
                [contract.c]\noutputs = ['o']\nparams.h = [0]\nguarantee = ['o = h[1] + h[2]']\n\
                [system.s]\nparts.p = { use = 'c', for = 'k in 1..2', wires.o = 'y[k]', params.h = ['k', 'w[2]'] }";
    assert_means(&contract(&design(text), "s"), "", "y[1] y[2]", "", "y[1] = 7;y[2] = 8");
}

#[test]
fn errors_point_at_what_was_written_and_name_the_index() {
    let with = |old: &str, new: &str| format!("{}{AMP}", CHAIN.replace(old, new));
    assert_refused(&with("n = 3", "n = 4"), "h[k]", "(in `cell[4]`, at k = 4)");
    assert_refused(&with("v[k-1]", "v[k/2]"), "k/2", "(in `cell[1]`, at k = 1)");
    assert_refused(&with("\"v[k]\"", "\"v[n]\""), "\"v[n]\"", "two drivers, `cell[1]` and `cell[2]`");
    assert_refused(&with("0.5", "'1 + gian'"), "gian", "`gian` is not declared");
    assert_refused(&with("0.5", "'0,5'"), "'0,5'", "decimal point");
    let assumes = "[contract.c]\ninputs = ['v[1..2]']\noutputs = ['v[3]']\nassume = ['v[k] <= 1 for k in 1..3']";
    assert_refused(assumes, "'v[k] <= 1 for k in 1..3'", "(at k = 3)");
    assert_refused(&assumes.replace("v[3]", "v[2..3]"), "'v[2..3]'", "`v[2]`");
}

#[test]
fn a_term_knows_its_index() {
    let text = "[contract.c]\noutputs = ['v[1..3]']\nguarantee = ['v[1] >= 0', '|v[k]| <= k for k in 2..3']";
    let instance = library(&design(text)).contract("c").unwrap();
    let origins: Vec<_> = (0..5).map(|index| instance.origin(Role::Guarantee, index).unwrap()).collect();
    let indices: Vec<_> = origins.iter().map(|origin| origin.indices().unwrap_or_default()).collect();
    assert_eq!(indices, ["", "k = 2", "k = 2", "k = 3", "k = 3"]);
    assert_eq!(origins[4].written(), Some("|v[k]| <= k for k in 2..3"));
}

#[test]
fn delayed_arrays_are_split_by_conjunct() {
    let text = "[contract.c]\ninputs = ['u']\noutputs = ['x[1..2]', 'y']\ndelayed = ['x']\ndefine.top = '2*x[2]'\n\
                guarantee = ['x[k] = k ± 1 and y <= u + k for k in 1..2', 'top <= 5']\n[system.s]\nparts.c = 'c'";
    let netlist = netlist(&design(text), "s");
    let half = |is_early| netlist.parts().iter().find(|part| part.is_delayed_half() == is_early).unwrap();
    assert_means(half(true).contract(), "", "x[1] x[2]", "", "0 <= x[1] <= 2;1 <= x[2] <= 2.5");
    assert_means(half(false).contract(), "u", "y", "", "y <= u + 1");
    assert_eq!(half(false).origin(Role::Guarantee, 1).unwrap().indices(), Some("k = 2"));
}

#[test]
fn what_would_be_too_large_is_refused_by_counting() {
    let repeated = |name: &str, used: &str, range: &str, params: &str| {
        format!("[system.{name}]\nparams.n = 1\nparts.p = {{ use = '{used}', for = 'k in {range}'{params} }}\n")
    };
    let empty = "[contract.e]\n";
    let nested = repeated("a", "b", "1..10^5", "") + &repeated("b", "e", "1..10^5", "") + empty;
    let growing = repeated("a", "b", "1..10^4", ", params.n = 'k'") + &repeated("b", "e", "1..1000*n", "") + empty;
    let wide = repeated("a", "w", "1..10^5", "") + "[contract.w]\ninputs = ['x[1..10^4]']";
    for text in [repeated("a", "e", "1..10^12", "") + empty, nested, growing, wide] {
        assert_eq!(first_error(&text).kind(), ErrorKind::Limit, "{text}");
        let budget = Budget::default();
        let design = design(&text);
        assert_eq!(pacti_system::Needs::new(&design, &budget, |_| Some(())).of_part(&Part::of("a")), None);
    }
}

#[test]
fn a_private_wire_keeps_off_a_name_that_a_range_stands_for() {
    let outer = "[system.s.parts]\nrow = 'chain'\n\
                 tap = { use = 'amp', for = 'k in 1..2', wires = { i = 'row.v[k]', o = 'y[k]' } }";
    let netlist = netlist(&design(&format!("{CHAIN}{AMP}{outer}")), "s");
    let wires = netlist.wires();
    assert!(wires.iter().find(|wire| wire.var().name() == "row.v[1]").unwrap().driver().is_none());
}

#[test]
fn what_counts_is_not_rounded() {
    let text = "params = { n = 'm + 1', m = 12, h = [1.26, 7] }\n\
                [contract.c]\noutputs = ['v[11..n]']\nguarantee = ['v[k] <= h[count(h) - 1] for k in 11..n']";
    let design = Reader::new().with_round(1).parse(text, "design").unwrap();
    assert_means(&contract(&design, "c"), "", "v[11] v[12] v[13]", "", "v[11] <= 1;v[12] <= 1;v[13] <= 1");
}

#[test]
fn included_files_share_one_set_of_parameters() {
    let files: [(&str, &[u8]); 3] = [
        ("sizes.toml", b"params.n = 2"),
        ("uses.toml", b"include = ['sizes.toml']\ncontract.c.inputs = ['x[1..n]']"),
        ("twice.toml", b"include = ['sizes.toml']\nparams.n = 3"),
    ];
    let folder = folder("shared-params", &files);
    assert_eq!(contract(&Design::open(folder.join("uses.toml")).unwrap(), "c").inputs().len(), 2);
    assert!(Design::open(folder.join("twice.toml")).unwrap_err().message().contains("defined twice"));
}

#[test]
fn the_builders_say_the_same() {
    let amp = Component::new().inputs(["i"]).outputs(["o"]).param("gain", 2).assume("|i| <= 2").guarantee("o = gain*i");
    let cell = Part::of("amp").for_each("k in 1..n").wire("i", "v[k-1]").wire("o", "v[k]").param("gain", "h[k]");
    let mut built = Design::new();
    built.param("n", 3).param("h", "[2, 0.5, 3]");
    built.define("amp", amp).unwrap().define("chain", System::new().part("cell", cell)).unwrap();
    assert_eq!(parts(&built, "chain"), parts(&chain(), "chain"));
    assert_eq!(parts(built.param("n", 1), "chain").len(), 1);
}

#[test]
fn the_new_words_are_still_names() {
    let text = "[contract.c]\ninputs = ['V', 'sum', 'for', 'in', 'x', 'x[1]']\nsorts.x = 'real'\n\
                assume = ['2 V + sum <= 3 for + 4 in']\n[system.s]\nparts.c = { use = 'c', wires.x = 'y' }";
    assert_means(&contract(&design(text), "s"), "V sum for in y x[1]", "", "2*V + sum <= 3*for + 4*in", "");
}
