//! Where text goes: results to standard output or a file, all else to standard error.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use pacti::{Error, Remark};

pub(crate) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(crate) const DOUBTFUL: Style = AnsiColor::Yellow.on_default().bold();
pub(crate) const BAD: Style = AnsiColor::Red.on_default().bold();
pub(crate) const STRONG: Style = Style::new().bold();

/// Whether text for some destination may have colour.
#[derive(Clone, Copy)]
pub(crate) struct Palette(bool);

impl Palette {
    fn of(stream: &(impl anstream::stream::RawStream + IsTerminal)) -> Self {
        Self(IsTerminal::is_terminal(stream) && AutoStream::choice(stream) != ColorChoice::Never)
    }

    /// For a result that goes to `file`, or else to standard output.
    pub(crate) fn for_result(file: Option<&Path>) -> Self {
        if file.is_some() { Self(false) } else { Self::of(&io::stdout()) }
    }

    pub(crate) fn paint(self, style: Style, text: impl Display) -> String {
        if self.0 { format!("{style}{text}{style:#}") } else { text.to_string() }
    }
}

/// Says something that is not a result. If standard error is closed there is nowhere to report that.
pub(crate) fn say(style: Style, label: &str, message: impl Display) {
    let line = format!("{}: {message}\n", Palette::of(&io::stderr()).paint(style, label));
    let _ = write_to(io::stderr(), line.as_bytes());
}

fn write_to(mut stream: impl Write + IsTerminal, bytes: &[u8]) -> io::Result<()> {
    if stream.is_terminal() {
        return stream.write_all(for_a_terminal(&String::from_utf8_lossy(bytes)).as_bytes());
    }
    stream.write_all(bytes)
}

/// `text` with its control characters spelt out, but for layout and colour, so that no name can steer a terminal.
fn for_a_terminal(text: &str) -> String {
    let sets_colour = |rest: &str| {
        let after_numbers =
            |codes: &str| codes.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';').starts_with('m');
        rest.strip_prefix("\x1b[").is_some_and(after_numbers)
    };
    let mut safe = String::new();
    for (at, c) in text.char_indices() {
        match c.is_control() && !matches!(c, '\n' | '\t') && !sets_colour(&text[at..]) {
            true => safe.extend(c.escape_default()),
            false => safe.push(c),
        }
    }
    safe
}

/// Says each warning and note.
pub(crate) fn remark<'a>(remarks: impl IntoIterator<Item = &'a Remark>) {
    for remark in remarks {
        say(if remark.is_warning() { DOUBTFUL } else { STRONG }, remark.label(), remark);
    }
}

/// Writes a whole result to `file`, or else to standard output.
pub(crate) fn emit(file: Option<&Path>, text: &str) -> Result<(), Error> {
    let mut sink = Sink::open(file)?;
    let written = sink.write_all(text.as_bytes());
    sink.finish(written)
}

/// The destination of a result. A file keeps what it had until [`finish`](Self::finish) replaces it whole.
pub(crate) struct Sink<'a> {
    path: Option<&'a Path>,
    target: Target,
}

enum Target {
    Stdout,
    /// A device or a named pipe, which cannot be replaced.
    Special(File),
    /// A file with no name, so that an interrupted command leaves nothing behind, and the file that it is for.
    Staged(File, PathBuf),
}

impl<'a> Sink<'a> {
    pub(crate) fn open(path: Option<&'a Path>) -> Result<Self, Error> {
        let path = path.filter(|path| *path != Path::new("-"));
        let target = path.map_or(Ok(Target::Stdout), Target::at).map_err(|error| cannot_write(path, &error))?;
        Ok(Self { path, target })
    }

    pub(crate) fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        match &mut self.target {
            Target::Stdout => write_to(io::stdout().lock(), bytes),
            Target::Special(file) | Target::Staged(file, _) => file.write_all(bytes),
        }
    }

    /// Puts the file in place if all was `written`. A reader that has gone away is no error.
    pub(crate) fn finish(self, written: io::Result<()>) -> Result<(), Error> {
        let finished = written.and_then(|()| match self.target {
            Target::Stdout => io::stdout().flush(),
            Target::Special(_) => Ok(()),
            Target::Staged(file, path) => replace(&path, file),
        });
        match finished {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(cannot_write(self.path, &error)),
            _ => Ok(()),
        }
    }
}

impl Target {
    fn at(path: &Path) -> io::Result<Self> {
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return File::options().write(true).open(path).map(Self::Special);
        }
        // Through a symbolic link, it is the file that is replaced and not the link.
        let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        if old.is_some_and(|old| old.permissions().readonly()) {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        Ok(Self::Staged(tempfile::tempfile_in(path.parent().unwrap_or(&path))?, path))
    }
}

/// Gives `path` all that is in `staged`, in one step, and keeps its permissions.
fn replace(path: &Path, mut staged: File) -> io::Result<()> {
    let create = |temporary: &Path| File::options().write(true).create_new(true).open(temporary);
    let mut new = tempfile::Builder::new().prefix(".pacti").make_in(path.parent().unwrap_or(path), create)?;
    if let Ok(old) = fs::metadata(path) {
        new.as_file().set_permissions(old.permissions())?;
    }
    staged.rewind()?;
    io::copy(&mut staged, new.as_file_mut())?;
    new.as_file().sync_all()?;
    new.persist(path).map(drop).map_err(Into::into)
}

fn cannot_write(path: Option<&Path>, error: &io::Error) -> Error {
    let name = path.map_or("standard output".into(), Path::to_string_lossy);
    Error::invalid(format!("cannot write {name}: {error}"))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_terminal_gets_colour_and_no_other_command() {
        let shown = super::for_a_terminal("\x1b[1;32mok\x1b[0m \x1b[2J\x1b]0;θ\x07\r\n");
        assert_eq!(shown, "\x1b[1;32mok\x1b[0m \\u{1b}[2J\\u{1b}]0;θ\\u{7}\\r\n");
    }
}
