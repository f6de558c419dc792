//! With the feature `smt`, lets what this crate links find Z3 when it runs.

fn main() {
    println!("cargo::rerun-if-env-changed=Z3_LIBRARY_PATH_OVERRIDE");
    let links_z3 = ["CARGO_FEATURE_SMT", "CARGO_CFG_UNIX"].iter().all(|name| std::env::var_os(name).is_some());
    if let (true, Ok(directory)) = (links_z3, std::env::var("Z3_LIBRARY_PATH_OVERRIDE")) {
        println!("cargo::rustc-link-arg=-Wl,-rpath,{directory}");
    }
}
