//! The `pacti` command.

mod allocator;

#[global_allocator]
static ALLOCATOR: allocator::Recycling = allocator::Recycling;

fn main() -> std::process::ExitCode {
    pacti_cli::run(std::env::args_os()).into()
}
