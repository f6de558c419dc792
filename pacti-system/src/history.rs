//! What a design was made from, so that a page about it can say which design it is about.
//!
//! This is for Pacti's own crates, and is no part of the stable interface.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use pacti_core::syntax::Constant;

use crate::{Design, Reader};

/// A file as it was read. The bytes are kept, since the file may have changed by the time that they are asked for.
#[derive(Clone)]
pub struct SourceFile {
    /// As it was named when opened or included.
    pub path: PathBuf,
    /// Before any decoding.
    pub bytes: Arc<Vec<u8>>,
}

impl fmt::Debug for SourceFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.fmt(f)
    }
}

/// The files of a design, and all that makes it differ from what they say.
#[derive(Debug, Clone, Default)]
pub struct History {
    /// The file that was opened, then its includes, then its tables.
    pub files: Vec<SourceFile>,
    /// The name and the value of each override, in the order in which they take effect.
    pub overrides: Vec<(String, String)>,
    /// Whether some of it comes from no file.
    pub is_edited: bool,
    pub(crate) reader: Reader,
}

impl History {
    /// The number of significant digits to which every number was read, if they were rounded.
    pub fn digits(&self) -> Option<u32> {
        self.reader.digits
    }

    /// Whether Python Pacti's floats were read exactly.
    pub fn is_exact(&self) -> bool {
        self.reader.exact
    }

    /// Notes that `bytes` were read from `path`, and gives them back.
    pub(crate) fn add_file(&mut self, path: &Path, bytes: Vec<u8>) -> Arc<Vec<u8>> {
        let bytes = Arc::new(bytes);
        // Two tables may come from one file.
        if !self.files.iter().any(|known| known.path == path && known.bytes == bytes) {
            self.files.push(SourceFile { path: path.to_owned(), bytes: Arc::clone(&bytes) });
        }
        bytes
    }

    pub(crate) fn add_override(&mut self, name: &str, value: &str) {
        self.overrides.retain(|(earlier, _)| earlier != name);
        self.overrides.push((name.to_owned(), value.to_owned()));
    }
}

impl Design {
    /// What it was made from.
    #[doc(hidden)]
    pub fn history(&self) -> &History {
        &self.history
    }

    /// This with the history of a file in a format that is read elsewhere.
    #[doc(hidden)]
    #[must_use]
    pub fn with_history(mut self, history: History) -> Self {
        self.history = history;
        self
    }

    /// Each of its `[params]` that has a value, in the order written.
    #[doc(hidden)]
    pub fn constants(&self) -> impl Iterator<Item = (&str, &Constant)> {
        let values = &self.globals().shared.constants;
        self.params.iter().filter_map(|(name, _)| Some((name.as_str(), values.get(name.as_str())?)))
    }
}
