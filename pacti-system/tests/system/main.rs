//! Design files and netlists, through the public interface and in the polyhedral theory.

mod definitions;
mod drawing;
mod errors;
mod garbage;
mod limits;
mod mission;
mod netlists;
mod properties;
mod python;
mod reading;
mod repetition;
mod rewriting;
mod tables;
mod units;
mod writing;

use std::path::{Path, PathBuf};

use pacti_core::{Budget, Contract};
use pacti_poly::Poly;
use pacti_system::{Design, Error, Library, Netlist, Reader};

const AMP: &str = r#"
[contract.amp]
inputs = ["i"]
outputs = ["o"]
params = { gain = 2 }
assume = ["|i| <= 2"]
guarantee = ["o = gain*i"]
"#;

fn parse(text: &str) -> Result<Design, Error> {
    Reader::new().parse(text, "design")
}

fn design(text: &str) -> Design {
    parse(text).unwrap_or_else(|error| panic!("{error}"))
}

fn library(design: &Design) -> Library<'_, Poly> {
    Library::new(design, &Budget::default())
}

fn contract(design: &Design, name: &str) -> Contract<Poly> {
    library(design).contract(name).unwrap_or_else(|error| panic!("{error}")).contract().clone()
}

fn netlist(design: &Design, name: &str) -> Netlist<Poly> {
    library(design).netlist(name).unwrap_or_else(|error| panic!("{error}"))
}

/// The first error in reading `text` and lowering all that it defines.
#[track_caller]
fn first_error(text: &str) -> Error {
    let lower = |design: Design| {
        design.entries().iter().try_for_each(|entry| library(&design).contract(entry.name()).map(drop))
    };
    parse(text).and_then(lower).expect_err("the design should be refused")
}

/// Checks that the first error in `text` has its carets under `marked`, and says `message`.
#[track_caller]
fn assert_refused(text: &str, marked: &str, message: &str) -> Error {
    let error = first_error(text);
    let place = error.place().unwrap_or_else(|| panic!("no place in: {error}"));
    assert!(error.message().contains(message), "{error}");
    assert_eq!(&place.source_line()[place.span()], marked, "{error}");
    error
}

/// Checks that `found` has this interface and meaning. Ports are parted by spaces, and constraints by `;`.
#[track_caller]
fn assert_means(found: &Contract<Poly>, inputs: &str, outputs: &str, assumptions: &str, guarantees: &str) {
    fn split(list: &str, separator: char) -> Vec<&str> {
        list.split(separator).filter(|item| !item.is_empty()).collect()
    }
    let inputs = split(inputs, ' ');
    let outputs = split(outputs, ' ');
    let expected =
        Contract::<Poly>::parse(&inputs, &outputs, &split(assumptions, ';'), &split(guarantees, ';')).unwrap();
    let sorted = |vars: &[pacti_core::Var]| vars.iter().cloned().collect::<std::collections::BTreeSet<_>>();
    assert_eq!((sorted(found.inputs()), found.outputs()), (sorted(expected.inputs()), expected.outputs()));
    let refines = |a: &Contract<Poly>, b| a.refines(b, &Budget::default()).unwrap().holds();
    assert!(refines(found, &expected) && refines(&expected, found), "found\n{found}\nexpected\n{expected}");
}

/// A folder of its own for one test, with these files in it.
fn folder(test: &str, files: &[(&str, &[u8])]) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("pacti-system").join(test);
    for (name, bytes) in files {
        let path = folder.join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    folder
}

fn example(name: &str) -> Design {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples").join(name);
    Design::open(path).unwrap_or_else(|error| panic!("{error}"))
}
