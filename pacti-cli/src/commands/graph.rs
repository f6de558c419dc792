use std::path::PathBuf;

use pacti::Error;

use super::Command;
use crate::flags::Solving;
use crate::operands::ReadFlags;
use crate::output::emit;
use crate::results::has_extension;
use crate::status::Status;

/// Draw a system's parts and wires, as Graphviz DOT or as Mermaid
#[derive(clap::Args)]
pub(super) struct Graph {
    /// FILE:NAME, or a FILE with one system
    system: String,

    /// The language of the drawing [default: mermaid for -o FILE.mmd, and otherwise dot]
    #[arg(long)]
    format: Option<Format>,

    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    reading: ReadFlags,
    #[command(flatten)]
    solving: Solving,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq)]
enum Format {
    Dot,
    Mermaid,
}

impl Command for Graph {
    const NAME: &str = "graph";
    const EXAMPLES: &str = "  pacti graph design.toml:chain | dot -Tsvg > chain.svg
  pacti graph design.toml --format mermaid";

    fn run(&self) -> Result<Status, Error> {
        let options = self.solving.options()?;
        let file = self.output.as_deref();
        let operand = self.reading.open(std::slice::from_ref(&self.system))?.swap_remove(0);
        let name = match (operand.name, &operand.design.system_names()[..]) {
            (Some(name), _) | (None, &[name]) => name,
            (None, []) => return Err(Error::invalid(format!("{} defines no system", operand.file))),
            (None, [first, ..]) => {
                return Err(Error::invalid(format!(
                    "{0} has several systems; name one, as in {0}:{first}",
                    operand.file
                )));
            }
        };
        let system = operand.design.system(name)?;
        let mermaid = self.format.map_or(has_extension(file, "mmd"), |format| format == Format::Mermaid);
        let drawing = if mermaid { system.to_mermaid(&options)? } else { system.to_dot(&options)? };
        emit(file, &drawing)?;
        Ok(Status::Done)
    }
}
