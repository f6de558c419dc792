//! Links to the Z3 of the `z3-solver` package, which pip provides both for the build and beside the result.

use std::env;
use std::path::Path;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-env-changed=Z3_LIBRARY_PATH_OVERRIDE");
    if !env::var_os("Z3_LIBRARY_PATH_OVERRIDE").is_some_and(|directory| Path::new(&directory).is_dir()) {
        println!("cargo::rerun-if-env-changed=PYO3_PYTHON");
        if let Some(package) = z3_package() {
            // pip builds in an environment that it then deletes.
            println!("cargo::rerun-if-changed={package}/lib");
            println!("cargo::rustc-link-search=native={package}/lib");
        }
    }
    if env::var("CARGO_CFG_TARGET_VENDOR").is_ok_and(|vendor| vendor == "apple") {
        println!("cargo::rustc-link-arg=-Wl,-undefined,dynamic_lookup,-rpath,@loader_path/../z3/lib");
    } else if env::var_os("CARGO_CFG_UNIX").is_some() {
        println!("cargo::rustc-link-arg=-Wl,-rpath,$ORIGIN/../z3/lib");
    }
}

/// The directory of the package `z3`, if the interpreter that we build for has it.
fn z3_package() -> Option<String> {
    let python = env::var_os("PYO3_PYTHON").unwrap_or_else(|| "python3".into());
    let script = "from importlib.util import find_spec; print(find_spec('z3').submodule_search_locations[0])";
    let output = Command::new(python).args(["-c", script]).output().ok().filter(|output| output.status.success())?;
    Some(String::from_utf8(output.stdout).ok()?.trim().to_owned())
}
