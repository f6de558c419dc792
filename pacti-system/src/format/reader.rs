//! Opening a file in any of the formats, with those that it includes.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::text::{clean, decode_text};
use super::tree::{Source, Value};
use super::{answer, json, python_read, rounding, schema, toml};
use crate::limits::{DEPTH, FILE_BYTES};
use crate::place::{File, Text};
use crate::{Design, Entry, Error, ErrorKind};

/// Reads design files in TOML or JSON, and Python Pacti's files. The content decides which it is.
#[derive(Debug, Clone, Copy, Default)]
#[must_use]
pub struct Reader {
    pub(super) exact: bool,
    pub(super) digits: Option<u32>,
}

impl Reader {
    /// A reader that takes every number exactly, except that it rounds those of Python Pacti's
    /// `_machine` entries to 12 significant digits, with a [note](Design::notes) if that changes one.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether to take the numbers of `_machine` entries exactly too.
    pub fn with_exact(self, exact: bool) -> Self {
        Self { exact, ..self }
    }

    /// Rounds every number read to this many significant digits, and at least one.
    pub fn with_round(self, digits: impl Into<Option<u32>>) -> Self {
        Self { digits: digits.into().map(|digits| digits.max(1)), ..self }
    }

    /// Reads the file at `path`.
    pub fn open(self, path: impl AsRef<Path>) -> Result<Design, Error> {
        let path = path.as_ref();
        self.load(path, read(path, &Text::new(""))?)
    }

    /// The text of the file at `path`, decoded and limited in size as a design file is, for a format that is read elsewhere.
    pub fn text(path: impl AsRef<Path>) -> Result<String, Error> {
        read(path.as_ref(), &Text::new(""))
    }

    /// Reads `text` as if it were the file at `path`, which names it in errors and anchors its includes.
    pub fn parse(self, text: &str, path: impl AsRef<Path>) -> Result<Design, Error> {
        let path = path.as_ref();
        check_size(text.len(), path, &Text::new(""))?;
        self.load(path, clean(text.to_owned()))
    }

    fn load(self, path: &Path, text: String) -> Result<Design, Error> {
        let mut loading =
            Loading { reader: self, design: Design::new(), chain: Vec::new(), done: FxHashSet::default() };
        loading.add(path, text)?;
        if let Some(digits) = self.digits {
            rounding::round(&mut loading.design, digits);
        }
        Ok(loading.design)
    }
}

struct Loading {
    reader: Reader,
    design: Design,
    /// The files that are being read, each included by the one before: its identity and its name.
    chain: Vec<(PathBuf, PathBuf)>,
    done: FxHashSet<PathBuf>,
}

impl Loading {
    fn add(&mut self, path: &Path, text: String) -> Result<(), Error> {
        let file = File::new(path, text);
        let source = Source(&file);
        let root = if is_json(&file) { json::parse(source)? } else { toml::parse(source)? };
        let (includes, definitions) = match &root.value {
            Value::List(items) => (Vec::new(), python_read::read(items, source, self.reader, &mut self.design.notes)?),
            _ if answer::is_answer(&root) => (Vec::new(), answer::read(&root, source)?),
            _ => schema::read(&root, source)?,
        };
        drop(root);
        self.chain.push((identity(path), path.to_owned()));
        for include in &includes {
            self.include(&path.parent().unwrap_or(path).join(include.as_str()), include)?;
        }
        self.done.extend(self.chain.pop().map(|(identity, _)| identity));
        let included = !self.chain.is_empty();
        definitions.into_iter().try_for_each(|(name, body)| self.design.insert(Entry { name, body, included }))
    }

    fn include(&mut self, path: &Path, written: &Text) -> Result<(), Error> {
        let identity = identity(path);
        if self.done.contains(&identity) {
            return Ok(());
        }
        if let Some(start) = self.chain.iter().position(|(open, _)| *open == identity) {
            let names = self.chain[start..].iter().map(|(_, name)| name.as_path()).chain([path]);
            let circle = names.map(|name| name.display().to_string()).collect::<Vec<_>>().join(" -> ");
            return Err(Error::invalid(written, format!("a file includes itself: {circle}")));
        }
        if self.chain.len() >= DEPTH {
            return Err(Error::at(ErrorKind::Limit, written, format!("includes may be nested at most {DEPTH} deep")));
        }
        // Opening a pipe would wait for ever.
        if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
            return Err(Error::at(ErrorKind::Io, written, format!("`{}` is not a plain file", path.display())));
        }
        self.design.included.push(path.to_owned());
        self.add(path, read(path, written)?)
    }
}

fn identity(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// The text of the file that is asked for at `asked`.
fn read(path: &Path, asked: &Text) -> Result<String, Error> {
    let refuse = |kind, cause: String| Error::at(kind, asked, format!("cannot read `{}`: {cause}", path.display()));
    let mut bytes = Vec::new();
    let file = fs::File::open(path).map_err(|error| refuse(ErrorKind::Io, error.to_string()))?;
    check_size(file.metadata().map_or(0, |metadata| metadata.len().try_into().unwrap_or(usize::MAX)), path, asked)?;
    file.take(FILE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| refuse(ErrorKind::Io, error.to_string()))?;
    check_size(bytes.len(), path, asked)?;
    decode_text(&bytes).map_err(|error| refuse(error.kind(), error.message().to_owned()))
}

fn check_size(bytes: usize, path: &Path, asked: &Text) -> Result<(), Error> {
    if bytes <= FILE_BYTES {
        return Ok(());
    }
    let message = format!("`{}` is too large: a file may have at most {} MiB", path.display(), FILE_BYTES >> 20);
    Err(Error::at(ErrorKind::Limit, asked, message))
}

/// Whether the file starts as only JSON can, or is named as JSON and does not start as a design in TOML does.
fn is_json(file: &File) -> bool {
    let start = file.text.trim_start();
    let after_bracket = start.strip_prefix('[').map(str::trim_start);
    let named_json = file.path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"));
    start.starts_with('{')
        || after_bracket.is_some_and(|rest| rest.starts_with(['{', ']']))
        || (named_json && !after_bracket.is_some_and(|rest| rest.starts_with("contract") || rest.starts_with("system")))
}
