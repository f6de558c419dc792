//! Lets what this crate links find Z3 when it runs, and spares the command some shared libraries where it can.

use std::env;
use std::path::PathBuf;
use std::process::Command;

fn main() {
    find_z3_at_run_time();

    println!("cargo::rustc-check-cfg=cfg(quick_start)");
    if starts_quickly() {
        println!("cargo::rustc-cfg=quick_start");
        link_unwinder();
    }
}

fn find_z3_at_run_time() {
    println!("cargo::rerun-if-env-changed=Z3_LIBRARY_PATH_OVERRIDE");
    let links_z3 = ["CARGO_FEATURE_SMT", "CARGO_CFG_UNIX"].iter().all(|name| env::var_os(name).is_some());
    if let (true, Ok(directory)) = (links_z3, env::var("Z3_LIBRARY_PATH_OVERRIDE")) {
        println!("cargo::rustc-link-arg=-Wl,-rpath,{directory}");
    }
}

/// Whether the command starts as `src/quick_start.rs` says: on Linux with a shared glibc, and with no solver in C++,
/// which would load the same libraries anyway.
fn starts_quickly() -> bool {
    let setting = |name: &str| env::var(name).unwrap_or_default();
    let has_foreign_solver = ["CARGO_FEATURE_SMT", "CARGO_FEATURE_CBC"].iter().any(|name| env::var_os(name).is_some());
    setting("CARGO_CFG_TARGET_OS") == "linux"
        && setting("CARGO_CFG_TARGET_ENV") == "gnu"
        && !setting("CARGO_CFG_TARGET_FEATURE").contains("crt-static")
        && !has_foreign_solver
}

/// Links GCC's unwinder into the command, as `-static-libgcc` does for C. Not loading `libgcc_s` saves 0.1 ms.
fn link_unwinder() {
    let Some(archive) = unwinder_archive() else { return };
    // Rust names `libgcc_s` before these arguments, so nothing would be taken from the archive unless all of it is.
    for argument in ["-Wl,--whole-archive", &archive, "-Wl,--no-whole-archive"] {
        println!("cargo::rustc-link-arg-bins={argument}");
    }
}

/// None unless the system's `cc` does the linking, for its own machine, and has the archive.
fn unwinder_archive() -> Option<String> {
    let has_own_linker = env::var_os("RUSTC_LINKER").is_some()
        || env::var("CARGO_ENCODED_RUSTFLAGS").is_ok_and(|flags| flags.contains("link"));
    if has_own_linker || env::var_os("HOST") != env::var_os("TARGET") {
        return None;
    }
    let printed = Command::new("cc").arg("-print-file-name=libgcc_eh.a").output().ok()?.stdout;
    let archive = String::from_utf8(printed).ok()?.trim_end().to_owned();
    // A compiler that has no such file prints the bare name.
    let path = PathBuf::from(&archive);
    (path.is_absolute() && path.is_file()).then_some(archive)
}
