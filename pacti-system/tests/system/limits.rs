//! Designs that would take for ever, or all of the stack, are refused by name.

use pacti_system::{Design, ErrorKind};

use crate::{AMP, assert_means, assert_refused, contract, design, first_error, folder, library};

fn levels(count: usize, level: impl Fn(usize) -> String) -> String {
    format!("{AMP}[system.s0]\nparams.n = 1\nparts.a = 'amp'\n{}", (1..=count).map(level).collect::<String>())
}

#[track_caller]
fn assert_limit(text: &str, name: &str, message: &str) {
    let error = library(&design(text)).contract(name).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.message().contains(message), "{error}");
}

#[test]
fn nothing_may_contain_itself() {
    assert_refused("system.a.parts.x = 'b'\nsystem.b.parts.y = \"a\"", "\"a\"", "`a` contains itself: a -> b -> a");
    assert_refused("contract.c.merge = ['c']", "'c'", "`c` is defined by itself");
}

#[test]
fn doubling_through_forty_levels_is_refused_before_it_starts() {
    let halves = |k: usize| [0, 1].map(|odd| format!("{{ use = 's{}', params.n = '2*n + {odd}' }}", k - 1));
    let systems = levels(40, |k| {
        format!("[system.s{k}]\nparams.n = 1\nparts = {{ l = {}, r = {} }}\n", halves(k)[0], halves(k)[1])
    });
    assert_limit(&systems, "s40", "at most 1000000 parts");
    let merges = levels(40, |k| format!("[contract.s{k}]\nparams.n = 1\nmerge = [{}]\n", halves(k).join(", ")));
    assert_limit(&merges, "s40", "at most 1000000 parts");
}

#[test]
fn a_few_parts_that_are_each_huge_are_refused_too() {
    let heavy = format!("[contract.s0]\ninputs = ['x']\nassume = [{}]\n", "'x <= 1',".repeat(1000));
    let doubling = (1..=17).map(|k| format!("system.s{k}.parts = {{ l = 's{0}', r = 's{0}' }}\n", k - 1));
    assert_limit(&(doubling.collect::<String>() + &heavy), "s17", "ports and coefficients");
}

#[test]
fn definitions_nest_up_to_the_limit_and_no_further() {
    for level in ["[system.s{}]\nparts.a = 's{-}'\n", "[contract.s{}]\nmerge = ['s{-}']\n"] {
        let text = levels(5000, |k| level.replace("{}", &k.to_string()).replace("{-}", &(k - 1).to_string()));
        assert_limit(&text, "s5000", "at most 100 deep");
        let design = design(&text);
        assert_means(&contract(&design, "s98"), "i", "o", "|i| <= 2", "o = 2i");
        // What is already lowered still counts towards the depth.
        let mut library = library(&design);
        assert!(library.contract("s60").is_ok() && library.contract("s99").is_err());
    }
}

#[test]
fn deep_files_are_refused() {
    let deep = ["a = ".to_owned() + &"[".repeat(100_000), "a = ".to_owned() + &"{ a = ".repeat(100_000)];
    let dotted = ["a.".repeat(100_000) + "a = 1", format!("[{}a]", "a.".repeat(100_000))];
    let json = ["{\"a\":".repeat(100_000), format!("{{\"a\": {}{}}}", "[".repeat(40), "]".repeat(40))];
    for text in deep.iter().chain(&dotted).chain(&json) {
        let error = first_error(text);
        assert!(error.kind() == ErrorKind::Limit && error.message().contains("32 deep"), "{error}");
    }
}

#[test]
fn huge_numbers_are_refused() {
    for gain in ["1e999999999", "'9^9^9^9'"] {
        assert_eq!(first_error(&AMP.replace("gain = 2", &format!("gain = {gain}"))).kind(), ErrorKind::Limit);
    }
    let squares: String = (1..60).map(|k| format!("p{k} = 'p{0}*p{0}'\n", k - 1)).collect();
    assert_eq!(first_error(&format!("[contract.c.params]\np0 = 3\n{squares}")).kind(), ErrorKind::Limit);
}

#[test]
fn a_huge_file_or_a_long_chain_of_includes_is_refused() {
    let files: Vec<_> = (0..120).map(|k| (format!("{k}.toml"), format!("include = ['{}.toml']", k + 1))).collect();
    let folder =
        folder("limits", &files.iter().map(|(name, text)| (name.as_str(), text.as_bytes())).collect::<Vec<_>>());
    assert!(Design::open(folder.join("0.toml")).unwrap_err().message().contains("at most 100 deep"));
    let huge = folder.join("huge.toml");
    std::fs::File::create(&huge).unwrap().set_len(129 << 20).unwrap();
    assert!(Design::open(&huge).unwrap_err().message().contains("at most 128 MiB"));
    std::fs::remove_file(huge).unwrap();
}
