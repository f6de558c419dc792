//! Lets this crate's tests and benchmarks find Z3 when they run. Cargo passes no rpath on to dependents.

fn main() {
    println!("cargo::rerun-if-env-changed=Z3_LIBRARY_PATH_OVERRIDE");
    if let (Ok(directory), Ok(_)) = (std::env::var("Z3_LIBRARY_PATH_OVERRIDE"), std::env::var("CARGO_CFG_UNIX")) {
        println!("cargo::rustc-link-arg=-Wl,-rpath,{directory}");
    }
}
