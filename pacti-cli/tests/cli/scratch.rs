use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

/// A design that most tests start from.
pub(crate) const AMPLIFIERS: &str = r#"[contract.amp]
inputs = ["i"]
outputs = ["o"]
params = { gain = 2 }
assume = ["|i| <= 2"]
guarantee = ["|o - gain*i| <= 0.01"]

[contract.spec]
inputs = ["x"]
outputs = ["y"]
params = { reach = 0.5, error = 0.02 }
assume = ["|x| <= reach"]
guarantee = ["|y - x| <= error"]

[system.chain]
refines = "spec"

[system.chain.parts]
first = { use = "amp", wires = { i = "x", o = "m" } }
second = { use = "amp", wires = { i = "m", o = "y" }, params = { gain = 0.5 } }
"#;

/// A `[contract.NAME]` table. Each list is one string, with `;` between its items.
pub(crate) fn contract(name: &str, inputs: &str, outputs: &str, assume: &str, guarantee: &str) -> String {
    let [inputs, outputs, assume, guarantee] = [inputs, outputs, assume, guarantee].map(list);
    format!("[contract.{name}]\ninputs = {inputs}\noutputs = {outputs}\nassume = {assume}\nguarantee = {guarantee}\n")
}

/// Items with `;` between them, as a list in TOML or JSON.
pub(crate) fn list(items: &str) -> String {
    serde_json::to_string(&items.split(';').map(str::trim).filter(|item| !item.is_empty()).collect::<Vec<_>>()).unwrap()
}

pub(crate) struct Scratch(TempDir);

pub(crate) struct Ran {
    pub(crate) status: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Ran {
    pub(crate) fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {}{}", self.stdout, self.stderr))
    }
}

impl Scratch {
    pub(crate) fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        Self(TempDir::new().unwrap()).and(name, content)
    }

    pub(crate) fn and(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `pacti` with these arguments. Spaces part them, except between single quotes.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pacti"));
        for (position, piece) in arguments.split('\'').enumerate() {
            if position % 2 == 0 {
                command.args(piece.split_whitespace())
            } else {
                command.arg(piece)
            };
        }
        command.current_dir(self.0.path());
        command
    }

    pub(crate) fn run(&self, arguments: &str) -> Ran {
        let output = self.command(arguments).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Ran { status: output.status.code().expect("pacti was killed by a signal"), stdout, stderr }
    }

    /// Each command, its standard error behind `! `, its standard output, and any exit status but zero.
    pub(crate) fn transcript(&self, commands: &[&str]) -> String {
        let entry = |arguments: &&str| {
            let Ran { status, stdout, stderr } = self.run(arguments);
            let stderr: String = stderr.lines().map(|line| format!("! {line}").trim_end().to_owned() + "\n").collect();
            let status = if status == 0 { String::new() } else { format!("[exit {status}]\n") };
            format!("$ pacti {arguments}\n{stderr}{stdout}{status}")
        };
        commands.iter().map(entry).collect::<Vec<_>>().join("\n")
    }
}
