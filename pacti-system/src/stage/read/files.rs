//! Where files come from.

use std::fs;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use crate::limits::FILE_BYTES;

/// A source of design files, for [`Reader::open_in`](crate::Reader::open_in). An editor supplies its unsaved
/// buffers through this.
pub trait Files {
    /// The content of the file at `path`. The path of an included file is the folder of the file that includes it,
    /// joined with the name as written, so it may have `..` in it.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// One path for all the ways to name the file at `path`. It tells that a file is reached twice, or includes itself.
    ///
    /// By default this is `path` with each `.` and `..` worked out.
    fn identity(&self, path: &Path) -> PathBuf {
        let mut direct = PathBuf::new();
        for step in path.components() {
            match step {
                Component::CurDir => {}
                Component::ParentDir if direct.file_name().is_some() => drop(direct.pop()),
                _ => direct.push(step),
            }
        }
        direct
    }

    /// Whether `path` is a folder, a pipe or a device. Such a path is not included, as reading it might never end.
    fn is_special(&self, _path: &Path) -> bool {
        false
    }
}

/// The file system.
pub(super) struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let limit = FILE_BYTES as u64;
        let file = fs::File::open(path)?;
        if file.metadata().is_ok_and(|metadata| metadata.len() > limit) {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        // A pipe does not know its length. One byte past the limit is enough to have it refused.
        let mut bytes = Vec::new();
        file.take(limit + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
    }

    fn is_special(&self, path: &Path) -> bool {
        fs::metadata(path).is_ok_and(|metadata| !metadata.is_file())
    }
}
