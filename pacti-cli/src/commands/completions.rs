use clap_complete::Shell;
use pacti::Error;

use super::{COMMANDS, Command, program};
use crate::output::emit;
use crate::status::Status;

/// Print a script that completes pacti's commands and flags in a shell
#[derive(clap::Args)]
pub(super) struct Completions {
    /// The shell
    shell: Shell,
}

impl Command for Completions {
    const NAME: &str = "completions";
    const EXAMPLES: &str = "  source <(pacti completions bash)
  pacti completions fish > ~/.config/fish/completions/pacti.fish";

    fn run(&self) -> Result<Status, Error> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut program(COMMANDS), "pacti", &mut script);
        emit(None, &String::from_utf8_lossy(&script))?;
        Ok(Status::Done)
    }
}
