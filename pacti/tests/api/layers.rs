//! Reads the sources, and holds them to two rules: each layer imports only from those below it, and no message names
//! a flag.
//!
//! It sees paths, in macros too, and not types. So it misses a call to a method that a higher layer adds to a type.

use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// From the bottom.
const LAYERS: [&str; 6] = ["model", "backend", "operations", "design", "formats", "tools"];

/// This crate, and those under it.
const LIBRARIES: [&str; 7] =
    ["pacti", "pacti-core", "pacti-poly", "pacti-recheck", "pacti-smt", "pacti-system", "pacti-time"];

fn rust_files(directory: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(directory).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(rust_files(&path));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            files.push(path);
        }
    }
    files
}

fn tokens(stream: TokenStream) -> Vec<TokenTree> {
    stream.into_iter().collect()
}

fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident == word)
}

fn is_mark(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == mark)
}

/// The names at the crate's root that `code` refers to, in a module that is `depth` levels below the root.
fn root_names(code: &[TokenTree], depth: usize, names: &mut Vec<String>) {
    for (at, token) in code.iter().enumerate() {
        if let TokenTree::Group(group) = token {
            let is_module = at >= 2 && is_word(&code[at - 2], "mod");
            root_names(&tokens(group.stream()), depth + usize::from(is_module), names);
        } else if ["crate", "super", "self"].iter().any(|word| is_word(token, word)) && !ends_in_path(&code[..at]) {
            follow(&code[at..], depth, names);
        }
    }
}

/// Whether the token that comes after `before` goes on with a path, and so does not start one.
fn ends_in_path(before: &[TokenTree]) -> bool {
    matches!(before, [.., one, two] if is_mark(one, ':') && is_mark(two, ':'))
}

/// Follows the path at the start of `path` from a module at `depth`, and notes the name that it takes from the root.
fn follow(path: &[TokenTree], depth: usize, names: &mut Vec<String>) {
    let Some((first, rest)) = path.split_first() else { return };
    let depth = match first {
        _ if is_word(first, "crate") => 0,
        _ if is_word(first, "super") => depth.saturating_sub(1),
        _ if is_word(first, "self") => depth,
        TokenTree::Group(list) if list.delimiter() == Delimiter::Brace => {
            for branch in tokens(list.stream()).split(|token| is_mark(token, ',')) {
                follow(branch, depth, names);
            }
            return;
        }
        name if depth == 0 => return names.push(name.to_string()),
        _ => return,
    };
    match rest {
        [one, two, next @ ..] if is_mark(one, ':') && is_mark(two, ':') => follow(next, depth, names),
        // Under another name, the root would give access to everything unseen.
        [word, ..] if depth == 0 && is_word(word, "as") => names.push("as".to_owned()),
        _ => {}
    }
}

/// What `source`, the text of `file` under `src`, takes from the root and should not: a higher layer, or a re-export
/// that hides which layer it is from.
fn forbidden(file: &Path, source: &str) -> Vec<String> {
    let module = file.with_extension("");
    let module: Vec<_> = module.iter().filter(|name| *name != "mod").collect();
    let Some(layer) = LAYERS.iter().position(|layer| module[0] == *layer) else {
        return vec!["a file in no layer".to_owned()];
    };
    let mut names = Vec::new();
    root_names(&tokens(source.parse().unwrap()), module.len(), &mut names);
    names.retain(|name| !LAYERS[..=layer].contains(&name.as_str()));
    names
}

/// The string literals in `code`, outside its docs, that have a word such as `--flag`.
fn flags(code: TokenStream) -> Vec<String> {
    let mut found = Vec::new();
    for token in code {
        match token {
            TokenTree::Group(group) => {
                let is_doc = group.stream().into_iter().next().is_some_and(|first| is_word(&first, "doc"));
                if !is_doc {
                    found.extend(flags(group.stream()));
                }
            }
            TokenTree::Literal(literal) => {
                let text = literal.to_string();
                // One letter after two minus signs is arithmetic, as in `--x`.
                let is_flag = |word: &str| {
                    word.strip_prefix("--")
                        .is_some_and(|name| name.bytes().take_while(u8::is_ascii_lowercase).count() > 1)
                };
                if text.split([' ', '`', '"']).any(is_flag) {
                    found.push(text);
                }
            }
            _ => {}
        }
    }
    found
}

#[test]
fn each_layer_imports_only_from_those_below_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut faults = Vec::new();
    let files = rust_files(&root);
    for path in files.iter().filter(|path| **path != root.join("lib.rs")) {
        let file = path.strip_prefix(&root).unwrap();
        for name in forbidden(file, &fs::read_to_string(path).unwrap()) {
            faults.push(format!("{}: {name}", file.display()));
        }
    }
    assert_eq!(faults, [""; 0]);
    for layer in LAYERS {
        assert!(files.contains(&root.join(layer).join("mod.rs")), "{layer}");
    }
}

#[test]
fn the_check_of_layers_tells_bad_imports_from_good() {
    let cases: &[(&str, &str, &[&str])] = &[
        ("design/check.rs", "use crate::model::Error; use crate::design::Item; use super::Design;", &[]),
        ("model/error/wording.rs", "use super::super::Theory; pub(crate) fn f(self) { self.g() }", &[]),
        ("model/mod.rs", "mod tests { use super::*; }", &[]),
        ("model/remark.rs", "/// See [`crate::Design`].\nconst A: &str = \"crate::tools\"; // crate::tools", &[]),
        ("model/remark.rs", "use crate::design::Design;", &["design"]),
        ("model/remark.rs", "use crate::Design;", &["Design"]),
        ("tools/plot/mod.rs", "use crate::{model::Error, Options, {plot::Axis}};", &["Options", "plot"]),
        ("model/remark.rs", "use super::super::backend::Contract;", &["backend"]),
        ("model/remark.rs", "use self::super::{super::tools, Error};", &["tools"]),
        ("model/mod.rs", "use super::Contract;", &["Contract"]),
        ("model/mod.rs", "mod tests { use super::super::*; }", &["*"]),
        ("model/mod.rs", "use crate as root;", &["as"]),
        ("design/check.rs", "fn f(x: crate::tools::A) { crate::formats::g(x) }", &["tools", "formats"]),
        ("backend/theory.rs", "macro_rules! m { () => { $crate::operations::f() } }", &["operations"]),
        ("stray.rs", "", &["a file in no layer"]),
    ];
    for (file, source, expected) in cases {
        assert_eq!(forbidden(Path::new(file), source), *expected, "{file}: {source}");
    }
}

#[test]
fn no_library_names_a_flag() {
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    for file in LIBRARIES.iter().flat_map(|library| rust_files(&workspace.join(library).join("src"))) {
        let code = fs::read_to_string(&file).unwrap().parse().unwrap();
        assert_eq!(flags(code), [""; 0], "{}", file.display());
    }
}

#[test]
fn the_check_of_flags_sees_messages_and_not_comments() {
    let source =
        "/// As `--set` does.\nfn f() { g(\"try `--round 12`\", \"--at\", \"  --> here\", \"--x <= 1\") } // --all";
    assert_eq!(flags(source.parse().unwrap()), ["\"try `--round 12`\"", "\"--at\""]);
}
