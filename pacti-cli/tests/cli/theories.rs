//! The theory is the simplest that can hold the operands and the operation.

use insta::assert_snapshot;

use crate::batch::{job, written};
use crate::scratch::{Scratch, contract};

fn mixed() -> Scratch {
    let contracts = [
        contract("off", "i", "o", "i <= 0", "o = 0"),
        contract("on", "i", "o", "1 <= i <= 2", "o = 3*i"),
        contract("least", "x; y", "o", "", "o <= x; o <= y"),
        contract("load", "o", "p", "|o| <= 4.5", "p = o"),
        contract("cap", "o", "p", "o <= 5", ""),
        contract("gap", "", "o", "", "1 <= |o| <= 4.5"),
        contract("high", "", "o", "", "o >= 6 or o <= -6"),
    ];
    let more = "[contract.modes]\nconjoin = ['off', 'on']\n[system.loaded]\nparts = { s = { use = 'modes' }, l = { use = 'load' } }\n";
    Scratch::with("d.toml", contracts.concat() + more)
}

#[test]
fn convex_and_other_operands_meet_in_unions() {
    assert_snapshot!(mixed().transcript(&[
        "check d.toml",
        "conjoin d.toml:off d.toml:on",
        "conjoin d.toml:off d.toml:on --theory poly",
        "compose d.toml:loaded",
        "compose d.toml:least d.toml:cap --theory union",
        "compose d.toml:high d.toml:load",
        "bounds d.toml:gap",
        "bounds d.toml:load '|p - 1|'",
        "optimize d.toml:gap --max o --integer o",
    ]));
}

#[test]
fn a_union_is_saved_as_python_pactis_compound_contract_and_read_back() {
    let scratch = mixed();
    assert_eq!(scratch.run("show d.toml:modes --format python-pacti -o saved.json").status, 0);
    assert!(scratch.read("saved.json").contains("PolyhedralIoContractCompound"));
    for both_ways in ["saved.json d.toml:modes", "d.toml:modes saved.json"] {
        assert_eq!(scratch.run(&format!("refines {both_ways}")).status, 0);
    }
}

#[test]
fn each_job_gets_its_own_theory() {
    let convex = written("i", "o", "i <= 2", "o = i");
    let split = written("o", "", "o != 0", "");
    let jobs = [
        job(r#""id":1,"op":"compose""#, &[&convex, &split]),
        job(r#""id":2,"op":"conjoin""#, &[&convex, &written("i", "o", "i >= 3", "o = 3")]),
        job(r#""id":3,"op":"merge""#, &[&convex]),
    ];
    assert_snapshot!(Scratch::with("jobs", jobs.concat()).transcript(&["batch jobs", "batch jobs --theory poly"]));
}

#[cfg(not(feature = "smt"))]
#[test]
fn a_build_without_a_theory_names_the_feature() {
    let sorted = job(r#""op":"merge","sorts":{"n":"int"}"#, &[&written("n", "", "n <= 1", "")]);
    let scratch = Scratch::with("d.toml", contract("power", "v; i", "p", "", "p = v*i")).and("jobs", sorted);
    for arguments in ["check d.toml", "show d.toml", "batch jobs", "batch jobs --theory smt"] {
        let ran = scratch.run(arguments);
        assert!(ran.status == 2 && (ran.stdout + &ran.stderr).contains("`--features smt`"), "{arguments}");
    }
}

#[test]
fn a_system_that_stands_for_a_contract_loses_nothing_to_a_choice() {
    let design = [
        contract("least", "x; y", "m", "", "m <= x; m <= y"),
        contract("load", "m", "", "m <= 5", ""),
        contract("narrow", "x; y", "", "x <= 5", ""),
        contract("wish", "x", "", "x >= 6", ""),
        contract("top", "", "m", "", "m <= 5"),
        "[system.reference]\nparts = { a = 'least', b = 'load' }\n[contract.both]\nmerge = ['reference', 'wish']\n"
            .into(),
        "[system.copy]\nrefines = 'reference'\nparts.only = 'narrow'\n[contract.rest]\nquotient = ['top', 'least']\n"
            .into(),
    ];
    let scratch = Scratch::with("d.toml", design.concat());
    let commands = [
        "check d.toml:copy",
        "refines d.toml:narrow d.toml:reference",
        "check d.toml:both",
        "compose d.toml:reference d.toml:wish",
    ];
    assert_eq!(commands.map(|command| scratch.run(command).status), [1, 1, 0, 0]);
    let forced = scratch.run("check d.toml:both --theory poly");
    assert!(forced.status == 2 && forced.stderr.contains("this needs `union`"), "{}", forced.stderr);
    let notes = ["", "--theory union"].map(|theory| scratch.run(&format!("show d.toml:rest {theory}")).stderr);
    assert_eq!(notes.map(|notes| notes.contains("`rest` rests on a quotient")), [true, false]);
}
