//! The `pacti` command.

mod allocator;

#[global_allocator]
static ALLOCATOR: allocator::Recycling = allocator::Recycling;

#[cfg(unix)]
const UNDECIDED: u8 = 3;

fn main() -> std::process::ExitCode {
    let status = pacti_cli::run(std::env::args_os());
    // After a timeout a thread may still be in a solver, whose data an ordinary exit would destroy under it.
    #[cfg(unix)]
    if status == UNDECIDED {
        signal_hook::low_level::exit(status.into());
    }
    status.into()
}
