//! The `pacti` command.

#![cfg_attr(all(quick_start, not(test)), no_main)]

mod allocator;
#[cfg(all(quick_start, not(test)))]
mod quick_start;

#[global_allocator]
static ALLOCATOR: allocator::Recycling = allocator::Recycling;

#[cfg(unix)]
const UNDECIDED: u8 = 3;

fn main() -> ! {
    let status = pacti_cli::run(std::env::args_os());
    // After a timeout a thread may still be in a solver, whose data an ordinary exit would destroy under it.
    #[cfg(unix)]
    if status == UNDECIDED {
        signal_hook::low_level::exit(status.into());
    }
    std::process::exit(status.into())
}
