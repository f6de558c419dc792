//! Where text goes: results to standard output or a file, all else to standard error.

use std::borrow::Cow;
use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use pacti::{Error, OneLine, Remark, is_steering};

use crate::staged::Staged;
use crate::watchdog;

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

/// Prints `label: message` on one line of standard error.
pub(crate) fn say(style: Style, label: &str, message: impl Display) {
    say_lines(style, label, OneLine(message));
}

/// As [`say`], for a message that has a layout. If standard error is closed there is nowhere to report that.
pub(crate) fn say_lines(style: Style, label: &str, message: impl Display) {
    let palette = Palette::of(&io::stderr());
    let line = format!("{}: {message}\n", palette.paint(style, label));
    let _ = watchdog::check().and_then(|()| io::stderr().write_all(&escape_steering(line.as_bytes(), palette)));
}

/// `bytes` with each character that could command a terminal written as an escape, except line feeds, tabs and the
/// colours of `palette`. All output goes through this, since a pipe or a file may end at a terminal too. The escapes
/// are valid in JSON and TOML, which so keep their meaning.
fn escape_steering(bytes: &[u8], palette: Palette) -> Cow<'_, [u8]> {
    // A fold is quicker than a search that can stop.
    let is_control = |byte: u8| (byte < b' ') & (byte != b'\n');
    let has_control = bytes.iter().fold(0, |found, &byte| found | u8::from(is_control(byte))) != 0;
    // In UTF-8 every other steering character starts with one of three bytes, but so do signs such as `≈`.
    let starts_steering = |at: usize| {
        let head = &bytes[at..bytes.len().min(at + 3)];
        head.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next()).is_none_or(is_steering)
    };
    if !has_control && !memchr::memchr3_iter(0x7F, 0xC2, 0xE2, bytes).any(starts_steering) {
        return Cow::Borrowed(bytes);
    }
    let text = String::from_utf8_lossy(bytes);
    let colours = [GOOD, DOUBTFUL, BAD, STRONG].map(|style| [format!("{style}"), format!("{style:#}")]).concat();
    let mut safe = String::new();
    let mut rest = &*text;
    while let Some((at, steering)) = rest.char_indices().find(|&(_, c)| is_steering(c) && !matches!(c, '\n' | '\t')) {
        safe.push_str(&rest[..at]);
        rest = &rest[at..];
        match colours.iter().find(|colour| palette.0 && rest.starts_with(*colour)) {
            Some(colour) => {
                safe.push_str(colour);
                rest = &rest[colour.len()..];
            }
            None => {
                safe.push_str(&OneLine(steering).to_string());
                rest = &rest[steering.len_utf8()..];
            }
        }
    }
    Cow::Owned((safe + rest).into_bytes())
}

fn indented(table: &str) -> String {
    table.replace('\n', "\n       ")
}

/// Says each warning and note.
pub(crate) fn remark<'a>(remarks: impl IntoIterator<Item = &'a Remark>) {
    for remark in remarks {
        say(if remark.is_warning() { DOUBTFUL } else { STRONG }, remark.label(), remark);
        remark.trace_table(false).into_iter().for_each(|table| say_lines(STRONG, "trace", indented(&table)));
    }
}

/// Writes a whole result to `file`, or else to standard output.
pub(crate) fn emit(file: Option<&Path>, text: &str) -> Result<(), Error> {
    let mut sink = Sink::open(file)?;
    let written = sink.write_all(text.as_bytes());
    sink.finish(written)
}

/// Whether two results would go to one file, which need not exist yet.
pub(crate) fn is_same_file(one: &Path, other: &Path) -> bool {
    let resolved = |path: &Path| {
        let in_resolved_folder = || {
            let path = std::path::absolute(path).ok()?;
            Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
        };
        path.canonicalize().ok().or_else(in_resolved_folder).unwrap_or_else(|| path.to_owned())
    };
    resolved(one) == resolved(other)
}

/// The destination of a result. A file keeps what it had until [`finish`](Self::finish) replaces it whole.
pub(crate) struct Sink<'a> {
    path: Option<&'a Path>,
    target: Target,
    palette: Palette,
}

enum Target {
    Stdout,
    /// A device or a named pipe, which cannot be replaced.
    Special(File),
    Staged(Staged),
}

impl<'a> Sink<'a> {
    pub(crate) fn open(path: Option<&'a Path>) -> Result<Self, Error> {
        let path = path.filter(|path| *path != Path::new("-"));
        let target = path.map_or(Ok(Target::Stdout), Target::at).map_err(|error| cannot_write(path, &error))?;
        Ok(Self { path, target, palette: Palette::for_result(path) })
    }

    pub(crate) fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        watchdog::check()?;
        let bytes = escape_steering(bytes, self.palette);
        match &mut self.target {
            Target::Stdout => io::stdout().write_all(&bytes),
            Target::Special(file) | Target::Staged(Staged { file, .. }) => file.write_all(&bytes),
        }
    }

    /// Puts the file in place if all was `written`. A reader that has gone away is no error.
    pub(crate) fn finish(self, written: io::Result<()>) -> Result<(), Error> {
        let finished = written.and_then(|()| match self.target {
            Target::Stdout => io::stdout().flush(),
            Target::Special(_) => Ok(()),
            Target::Staged(staged) => watchdog::unless_abandoned(|| staged.put_in_place()),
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
        Staged::new(path).map(Self::Staged)
    }
}

fn cannot_write(path: Option<&Path>, error: &io::Error) -> Error {
    let name = path.map_or("standard output".into(), Path::to_string_lossy);
    Error::invalid(format!("cannot write {name}: {error}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_terminal_gets_our_colours_and_no_other_command() {
        let ok = Palette(true).paint(GOOD, "ok");
        let text = format!("{ok} \x1b[8m\x1b]0;θ\x07\u{9b}\u{202e}≈\r\n");
        let shown = format!("{ok} \\u001b[8m\\u001b]0;θ\\u0007\\u009b\\u202e≈\\r\n");
        assert_eq!(escape_steering(text.as_bytes(), Palette(true)), shown.as_bytes());
        assert!(!escape_steering(text.as_bytes(), Palette(false)).contains(&0x1b));
    }
}
