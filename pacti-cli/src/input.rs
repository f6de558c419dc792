//! Streams that are read from a file, or from standard input.

use std::fs::File;
use std::io::{self, BufRead, Cursor, Read, Write};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::Duration;

use pacti::Budget;

pub(crate) fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

pub(crate) fn open(path: &Path) -> io::Result<Box<dyn Read + Send>> {
    Ok(if is_stdin(path) { Box::new(io::stdin()) } else { Box::new(File::open(path)?) })
}

/// As [`open`], but reading fails once the time of `budget` is up, even if nothing arrives.
pub(crate) fn open_within(path: &Path, budget: &Budget) -> io::Result<Box<dyn Read + Send>> {
    if budget.remaining().is_none() || (!is_stdin(path) && path.is_file()) {
        return open(path);
    }
    let (sender, chunks) = mpsc::sync_channel(1);
    let path = path.to_owned();
    // Even opening a named pipe waits for its writer.
    thread::Builder::new().spawn(move || {
        if let Err(error) = open(&path).and_then(|mut input| io::copy(&mut input, &mut Relay(&sender))) {
            let _ = sender.send(Err(error));
        }
    })?;
    Ok(Box::new(Timed { chunks, chunk: Cursor::default(), budget: budget.clone() }))
}

type Chunk = io::Result<Vec<u8>>;

/// Hands what is written to it to another thread.
struct Relay<'a>(&'a SyncSender<Chunk>);

impl Write for Relay<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.send(Ok(bytes.to_vec())).map(|()| bytes.len()).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Reads what a [`Relay`] hands over.
struct Timed {
    chunks: Receiver<Chunk>,
    chunk: Cursor<Vec<u8>>,
    budget: Budget,
}

impl Read for Timed {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.chunk.fill_buf()?.is_empty() {
            self.budget.check().map_err(|_| io::ErrorKind::TimedOut)?;
            match self.chunks.recv_timeout(self.budget.remaining().unwrap_or(Duration::MAX)) {
                Ok(chunk) => self.chunk = Cursor::new(chunk?),
                Err(RecvTimeoutError::Disconnected) => break,
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
        self.chunk.read(out)
    }
}
