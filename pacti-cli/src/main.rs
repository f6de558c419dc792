//! The `pacti` command.

fn main() -> std::process::ExitCode {
    pacti_cli::run(std::env::args_os()).into()
}
