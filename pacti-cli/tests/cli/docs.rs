//! Runs the manual. Each page gets a scratch directory with a copy of `examples`, and its blocks are taken in order:
//!
//! - A block whose fence has `file=NAME` is added to the end of that file.
//! - In a `console` block, a line that starts with `$ ` is given to `sh`, and the lines below it are what it must
//!   print, standard error included. A line `...` stands for any lines. `console smt` needs that feature.
//! - A picture that the commands draw must equal the file of that name in the repository, if there is one.
//!
//! `INSTA_UPDATE=always` rewrites the outputs that have no `...`, and the pictures.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use tempfile::TempDir;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn updating() -> bool {
    env::var("INSTA_UPDATE").is_ok_and(|update| update == "always")
}

/// The files under `directory` of `base`, as paths from `base`.
fn files(base: &Path, directory: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(base.join(directory)).unwrap().map(|entry| directory.join(entry.unwrap().file_name()));
    entries.flat_map(|path| if base.join(&path).is_dir() { files(base, &path) } else { vec![path] }).collect()
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own == extension)
}

fn pages() -> Vec<(PathBuf, String)> {
    let all = ["docs", "examples"].iter().flat_map(|directory| files(root(), directory.as_ref()));
    let pages = all.filter(|path| has_extension(path, "md")).chain(["README.md".into()]);
    pages.map(|page| (page.clone(), fs::read_to_string(root().join(page)).unwrap())).collect()
}

struct Shell {
    directory: TempDir,
    status: i32,
}

impl Shell {
    fn new() -> Self {
        let directory = TempDir::new().unwrap();
        for file in ["docs", "examples"].iter().flat_map(|directory| files(root(), directory.as_ref())) {
            fs::create_dir_all(directory.path().join(&file).parent().unwrap()).unwrap();
            fs::copy(root().join(&file), directory.path().join(&file)).unwrap();
        }
        Self { directory, status: 0 }
    }

    fn append(&self, name: &str, text: &str) {
        let mut file = fs::File::options().create(true).append(true).open(self.directory.path().join(name)).unwrap();
        file.write_all(text.as_bytes()).unwrap();
    }

    fn run(&mut self, command: &str) -> String {
        let binaries = Path::new(env!("CARGO_BIN_EXE_pacti")).parent().unwrap();
        let command = command.replace("cargo run -- ", "pacti ");
        let output = Command::new("sh")
            .args(["-c", &format!("exec 2>&1; (exit {}); {command}", self.status)])
            .env("PATH", format!("{}:{}", binaries.display(), env::var("PATH").unwrap()))
            .current_dir(self.directory.path())
            .stdin(Stdio::null())
            .output()
            .unwrap();
        self.status = output.status.code().unwrap();
        String::from_utf8(output.stdout).unwrap().lines().map(|line| line.trim_end().to_owned() + "\n").collect()
    }

    /// The block with each output that is wrong replaced by what its command prints.
    fn replay(&mut self, block: &str, faults: &mut Vec<String>) -> String {
        let mut lines = block.split_inclusive('\n').peekable();
        let mut replayed = String::new();
        while let Some(line) = lines.next() {
            let mut command = line.strip_prefix("$ ").expect("a console block starts with `$ `").to_owned();
            while command.ends_with("\\\n") {
                command.push_str(lines.next().unwrap());
            }
            let mut shown: String = std::iter::from_fn(|| lines.next_if(|line| !line.starts_with("$ "))).collect();
            // The programs of other packages check their own pages.
            if !command.starts_with("cargo run -p ") {
                let printed = self.run(&command);
                if !fits(&shown.trim_end().lines().collect::<Vec<_>>(), &printed.trim_end().lines().collect::<Vec<_>>())
                {
                    faults.push(format!("$ {command}is shown to print\n{shown}but prints\n{printed}"));
                    if !shown.lines().any(|line| line.trim() == "...") {
                        shown = printed;
                    }
                }
            }
            replayed += &format!("$ {command}{shown}");
        }
        replayed
    }
}

fn fits(shown: &[&str], printed: &[&str]) -> bool {
    match shown.split_first() {
        Some((first, rest)) if first.trim() == "..." => (0..=printed.len()).any(|skip| fits(rest, &printed[skip..])),
        Some((first, rest)) => printed.first() == Some(first) && fits(rest, &printed[1..]),
        None => printed.is_empty(),
    }
}

/// The page as it should be, and what is wrong with it.
fn run(page: &str, shell: &mut Shell) -> (String, Vec<String>) {
    let mut lines = page.split_inclusive('\n');
    let mut mended = String::new();
    let mut faults = Vec::new();
    while let Some(line) = lines.next() {
        mended += line;
        let Some(fence) = line.strip_prefix("```") else { continue };
        let mut block: String = lines.by_ref().take_while(|line| !line.starts_with("```")).collect();
        match fence.split_whitespace().collect::<Vec<_>>()[..] {
            ["console", "smt"] if !cfg!(feature = "smt") => {}
            ["console", ..] => block = shell.replay(&block, &mut faults),
            [_, file] if file.starts_with("file=") => shell.append(&file["file=".len()..], &block),
            _ if block.lines().any(|line| line.trim_start_matches("$ ").starts_with("pacti ")) => {
                faults.push(format!("only a `console` block is run, so this is not checked:\n{block}"));
            }
            _ => {}
        }
        mended += &(block + "```\n");
    }
    (mended, faults)
}

#[test]
fn commands_print_and_draw_what_the_pages_show() {
    let mut all = Vec::new();
    for (path, page) in pages() {
        let mut shell = Shell::new();
        let (mended, mut faults) = run(&page, &mut shell);
        if updating() && mended != page {
            fs::write(root().join(&path), &mended).unwrap();
            faults = run(&mended, &mut Shell::new()).1;
        }
        for picture in files(shell.directory.path(), "".as_ref()).iter().filter(|file| has_extension(file, "svg")) {
            let drawn = fs::read(shell.directory.path().join(picture)).unwrap();
            if fs::read(root().join(picture)).is_ok_and(|kept| kept != drawn) {
                if updating() {
                    fs::write(root().join(picture), drawn).unwrap();
                } else {
                    faults.push(format!("{} is not what the page draws", picture.display()));
                }
            }
        }
        all.extend(faults.iter().map(|fault| format!("{}: {fault}", path.display())));
    }
    assert!(all.is_empty(), "{}", all.join("\n"));
}

#[test]
fn a_page_that_drifts_is_caught() {
    let faults = |page: &str| run(page, &mut Shell::new()).1.len();
    let page = "```toml file=a.toml\n[contract.a]\n```\n```console\n$ pacti check a.toml\nok  contract  a  is consistent\n...\n$ echo $?\n0\n```\n";
    assert_eq!(faults(page), 0);
    for (right, wrong) in [("is consistent", "is fine"), ("...\n", ""), ("\n0\n", "\n1\n"), ("console", "sh")] {
        assert_eq!(faults(&page.replace(right, wrong)), 1, "{wrong}");
    }
}
