//! Replacing a file in one step, so that a command which is cut off leaves the old file and nothing else.

use std::fs::{self, File};
use std::io::{self, Seek};
use std::path::{Path, PathBuf};

use crate::signals;

/// The new content of a file. It has no name until it is [put in place](Self::put_in_place).
pub(crate) struct Staged {
    pub(crate) file: File,
    path: PathBuf,
}

impl Staged {
    /// Starts on new content for `path`, which is absolute.
    pub(crate) fn new(path: PathBuf) -> io::Result<Self> {
        let folder = path.parent().unwrap_or(&path);
        let file = nameless::create(folder).or_else(|_| tempfile::tempfile_in(folder))?;
        Ok(Self { file, path })
    }

    /// Replaces the file, and keeps its permissions.
    pub(crate) fn put_in_place(mut self) -> io::Result<()> {
        let folder = self.path.parent().unwrap_or(&self.path);
        let permissions = fs::metadata(&self.path).ok().map(|old| old.permissions());
        let make_durable = |file: &File| {
            permissions.iter().try_for_each(|old| file.set_permissions(old.clone()))?;
            file.sync_all()
        };
        make_durable(&self.file)?;

        // Only a rename replaces a file in one step, so the content needs a name of its own for a moment.
        signals::deferred(|| {
            let mut hidden = tempfile::Builder::new();
            hidden.prefix(".pacti");
            if let Ok(link) = hidden.make_in(folder, |name| nameless::link(&self.file, name)) {
                return Ok(link.persist(&self.path)?);
            }
            // This file system cannot give a name to a nameless file, so its content is copied.
            let mut copy = hidden.make_in(folder, |name| File::create_new(name))?;
            self.file.rewind()?;
            io::copy(&mut self.file, copy.as_file_mut())?;
            make_durable(copy.as_file())?;
            copy.persist(&self.path)?;
            Ok(())
        })
    }
}

/// Files that have no name and can be given one, which saves a copy. Not every file system has them.
#[cfg(target_os = "linux")]
mod nameless {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::{File, Path, io};

    pub(super) fn create(folder: &Path) -> io::Result<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        Ok(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666))?.into())
    }

    pub(super) fn link(file: &File, name: &Path) -> io::Result<()> {
        let source = format!("/proc/self/fd/{}", file.as_raw_fd());
        Ok(rustix::fs::linkat(CWD, source, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use super::{File, Path, io};

    pub(super) fn create(_: &Path) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub(super) fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
