//! The first stage: from a file in any of the formats, and those that it includes, to a [`Design`].

mod files;
mod tables;
mod twins;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use files::Disk;
pub use files::Files;

use super::audit::{self, Gaps};
use crate::definition::Bindings;
use crate::faults::Faults;
use crate::format::{self, clean, decode_text, rounding};
use crate::limits::{DEPTH, FILE_BYTES};
use crate::place::{File, Text};
use crate::{Design, Entry, Error, ErrorKind, History, Place};

/// Reads design files in TOML or JSON, and Python Pacti's files. The content decides which it is.
///
/// If a file is at fault, the error has [all](Error::all) that can be found wrong with the design.
#[derive(Debug, Clone, Copy, Default)]
#[must_use]
pub struct Reader {
    pub(crate) exact: bool,
    pub(crate) digits: Option<u32>,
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
        self.open_in(&Disk, path)
    }

    /// As [`open`](Self::open), with the file and all that it includes taken from `files`.
    pub fn open_in(self, files: &dyn Files, path: impl AsRef<Path>) -> Result<Design, Error> {
        let path = path.as_ref();
        let mut history = History::default();
        let text = read_text(files, path, None, &mut history)?;
        self.load(files, path, text, history)
    }

    /// The text of the file at `path`, decoded and limited in size as a design file is, for a format that is read elsewhere.
    pub fn text(path: impl AsRef<Path>) -> Result<String, Error> {
        read_text(&Disk, path.as_ref(), None, &mut History::default())
    }

    /// As [`text`](Self::text), with the history of a design that is made of it. For Pacti's own crates.
    #[doc(hidden)]
    pub fn text_with_history(path: &Path) -> Result<(String, History), Error> {
        let mut history = History::default();
        Ok((read_text(&Disk, path, None, &mut history)?, history))
    }

    /// Reads `text` as if it were the file at `path`, which names it in errors and anchors its includes.
    pub fn parse(self, text: &str, path: impl AsRef<Path>) -> Result<Design, Error> {
        let path = path.as_ref();
        if text.len() > FILE_BYTES {
            return Err(too_large(path, None));
        }
        self.load(&Disk, path, clean(text.to_owned()), History { is_edited: true, ..History::default() })
    }

    fn load(self, files: &dyn Files, path: &Path, text: String, history: History) -> Result<Design, Error> {
        let mut loading = Loading {
            reader: self,
            files,
            design: Design::new().with_history(History { reader: self, ..history }),
            chain: Vec::new(),
            reached: FxHashSet::default(),
            tables: Vec::new(),
            faults: Faults::default(),
            gaps: Gaps::default(),
        };
        loading.add(path, text);
        let has_tables = loading.add_tables();
        let Loading { mut design, mut faults, gaps, .. } = loading;
        // Without a table, each use of it would be an error of its own.
        if faults.count() > 0 && has_tables {
            // The user will get no design to go on with, so this is the only chance to tell of its other errors.
            audit::whole(&design, &gaps, &mut faults);
        }
        if let Some(error) = faults.into_error(&design) {
            return Err(error);
        }
        if let Some(digits) = self.digits {
            rounding::round(&mut design, digits);
        }
        Ok(design)
    }
}

/// A design that is being read.
struct Loading<'f> {
    reader: Reader,
    files: &'f dyn Files,
    design: Design,
    /// The files that are being read, each included by the one before.
    chain: Vec<OpenFile>,
    /// The identity of each file that has been included, whether or not it could be read.
    reached: FxHashSet<PathBuf>,
    tables: Vec<tables::Pending>,
    faults: Faults,
    gaps: Gaps,
}

struct OpenFile {
    identity: PathBuf,
    path: PathBuf,
}

impl Loading<'_> {
    /// Adds the definitions of the files that this one includes, and then its own.
    fn add(&mut self, path: &Path, text: String) {
        let file = File::new(path, text);
        let mut contents = format::read(&file, self.reader, &mut self.design.notes, &mut self.faults, &mut self.gaps);
        twins::tell_apart(&mut contents.definitions, &mut self.design.notes);

        self.chain.push(OpenFile { identity: self.files.identity(path), path: path.to_owned() });
        let folder = path.parent().unwrap_or(path);
        for include in &contents.includes {
            if self.faults.is_full() {
                break;
            }
            if let Err(error) = self.include(&folder.join(include.as_str()), include) {
                self.faults.report(error);
                self.gaps.lacks_definitions = true;
            }
        }
        self.chain.pop();

        let pending = |(name, declared)| tables::Pending { name, declared, folder: folder.to_owned() };
        self.tables.extend(contents.tables.into_iter().map(pending));
        self.design.files.push(file);
        self.design.units.append(&mut contents.units);
        self.add_params(contents.params);
        let included = !self.chain.is_empty();
        for (name, body) in contents.definitions {
            let key = Arc::clone(&name.value);
            if let Err(error) = self.design.insert(Entry { name, body, included, parsed_from: None }) {
                self.faults.report(error);
                // A use of the name may mean either definition.
                self.gaps.broken.insert(key);
            }
        }
    }

    /// Adds the `[params]` of one file. Like definitions, they share one set of names with those of the others.
    fn add_params(&mut self, params: Bindings) {
        let earlier = self.design.params.len();
        for (name, value) in params {
            match self.design.params[..earlier].iter().find(|(first, _)| first.as_str() == name.as_str()) {
                None => self.design.params.push((name, value)),
                Some((first, _)) => {
                    let error = Error::invalid(&name, format!("the parameter `{name}` is defined twice"));
                    self.faults.report(error.with_note("it is first defined here", first.place.as_ref()));
                }
            }
        }
    }

    /// Adds the file at `path`, which the text `written` asks for.
    fn include(&mut self, path: &Path, written: &Text) -> Result<(), Error> {
        let identity = self.files.identity(path);
        if let Some(start) = self.chain.iter().position(|open| open.identity == identity) {
            let paths = self.chain[start..].iter().map(|open| open.path.as_path()).chain([path]);
            let circle: Vec<String> = paths.map(|path| path.display().to_string()).collect();
            return Err(Error::invalid(written, format!("a file includes itself: {}", circle.join(" -> "))));
        }
        if !self.reached.insert(identity) {
            return Ok(());
        }
        if self.chain.len() >= DEPTH {
            return Err(Error::at(ErrorKind::Limit, written, format!("includes may be nested at most {DEPTH} deep")));
        }
        if self.files.is_special(path) {
            return Err(Error::at(ErrorKind::Io, written, format!("`{}` is not a plain file", path.display())));
        }
        self.design.included.push(path.to_owned());
        let text = read_text(self.files, path, written.place.as_ref(), &mut self.design.history)?;
        self.add(path, text);
        Ok(())
    }
}

/// The text of the file at `path`. An error points at `asked_at`, where another file includes it.
fn read_text(files: &dyn Files, path: &Path, asked_at: Option<&Place>, history: &mut History) -> Result<String, Error> {
    let bytes = history.add_file(path, read_bytes(files, path, asked_at)?);
    decode_text(&bytes).map_err(|error| unreadable(path, error.kind(), error.message(), asked_at))
}

fn read_bytes(files: &dyn Files, path: &Path, asked_at: Option<&Place>) -> Result<Vec<u8>, Error> {
    match files.read(path) {
        Ok(bytes) if bytes.len() > FILE_BYTES => Err(too_large(path, asked_at)),
        Ok(bytes) => Ok(bytes),
        Err(error) if error.kind() == io::ErrorKind::FileTooLarge => Err(too_large(path, asked_at)),
        Err(error) => Err(unreadable(path, ErrorKind::Io, &error.to_string(), asked_at)),
    }
}

fn unreadable(path: &Path, kind: ErrorKind, cause: &str, asked_at: Option<&Place>) -> Error {
    Error::new(kind, format!("cannot read `{}`: {cause}", path.display()), asked_at.cloned())
}

fn too_large(path: &Path, asked_at: Option<&Place>) -> Error {
    let message = format!("`{}` is too large: a file may have at most {} MiB", path.display(), FILE_BYTES >> 20);
    Error::new(ErrorKind::Limit, message, asked_at.cloned())
}
