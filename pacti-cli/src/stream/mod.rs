//! Answering a stream of lines on several threads, in order and in constant memory.
//!
//! There is no thread for reading or writing. Each worker takes some lines, answers them, and writes
//! whatever is next in order, so one worker is the calling thread and nothing more. A worker takes as
//! many lines as it can answer in about [`PACE`]: quick jobs share a system call, and slow ones are
//! spread over the workers and come out one by one.

mod lines;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

pub(crate) use lines::MAX_LINE;
use lines::{Chunk, Lines};

const PACE: Duration = Duration::from_millis(4);
/// How many finished chunks, for each worker, may wait behind a slow one.
const BACKLOG: usize = 64;
/// As much as a main thread has, so that a job that runs on one runs on any.
const STACK: usize = 8 << 20;

/// A line of the input that is not blank.
pub(crate) struct Line<'a> {
    /// Its number, counted from one.
    pub(crate) number: u64,
    /// Its bytes, without the line feed.
    pub(crate) text: &'a [u8],
    /// Whether it is past the limit, in which case `text` is only its start.
    pub(crate) overlong: bool,
}

/// Which end of the stream failed.
#[derive(Debug)]
pub(crate) enum Stopped {
    Reading(io::Error),
    Writing(io::Error),
}

/// The answers to some lines.
#[derive(Default)]
pub(crate) struct Answers {
    pub(crate) text: Vec<u8>,
    /// The certificates of those answers, if any were asked for.
    pub(crate) certificates: Vec<u8>,
    /// How many lines were answered.
    pub(crate) count: u64,
    /// How many bytes of input they took.
    pub(crate) consumed: u64,
}

/// Puts answers back in the order of their lines.
struct Order<W> {
    write: W,
    /// The number of the line whose answer is written next.
    next: u64,
    /// By first line: answers that are early, and the line that follows them.
    early: BTreeMap<u64, (Answers, u64)>,
    stopped: Option<Stopped>,
}

struct Shared<R, W> {
    lines: Mutex<Lines<R>>,
    order: Mutex<Order<W>>,
    /// Signalled when the backlog of early answers shrinks, or the stream stops.
    room: Condvar,
    workers: usize,
}

/// Has `answer` append an answer for each line of `input`, and gives them to `write` in order.
/// `answer` must not panic.
pub(crate) fn run(
    input: impl Read + Send,
    workers: usize,
    max_line: usize,
    answer: impl Fn(Line, &mut Answers) + Sync,
    write: impl FnMut(&Answers) -> io::Result<()> + Send,
) -> Result<(), Stopped> {
    let shared = Shared {
        lines: Mutex::new(Lines::new(input, max_line)),
        order: Mutex::new(Order { write, next: 1, early: BTreeMap::new(), stopped: None }),
        room: Condvar::new(),
        workers,
    };
    thread::scope(|scope| {
        // Where the system has no more threads to give, those that it gave do the work.
        for _ in 1..workers {
            if thread::Builder::new().stack_size(STACK).spawn_scoped(scope, || shared.work(&answer)).is_err() {
                break;
            }
        }
        shared.work(&answer);
    });
    lock(&shared.order).stopped.take().map_or(Ok(()), Err)
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Replaces `answers` with those to the lines of `chunk`, and keeps their buffers.
fn answer_chunk(chunk: &Chunk, answer: &impl Fn(Line, &mut Answers), answers: &mut Answers) {
    answers.text.clear();
    answers.certificates.clear();
    answers.count = 0;
    answers.consumed = chunk.text.len() as u64;
    let mut start = 0;
    for (number, end) in (chunk.first..).zip(memchr::memchr_iter(b'\n', &chunk.text)) {
        let text = &chunk.text[start..end];
        start = end + 1;
        if chunk.overlong || !text.trim_ascii().is_empty() {
            answer(Line { number, text, overlong: chunk.overlong }, answers);
            answers.count += 1;
        }
    }
}

impl<R: Read, W: FnMut(&Answers) -> io::Result<()>> Shared<R, W> {
    fn work(&self, answer: &impl Fn(Line, &mut Answers)) {
        let mut chunk = Chunk::default();
        let mut answers = Answers::default();
        let mut most_lines = 1;
        loop {
            // A statement of its own, so that the lock is released before the `match` takes the other.
            let taken = lock(&self.lines).take(most_lines, &mut chunk);
            let taken = match taken {
                Ok(0) => return,
                Ok(taken) => taken,
                Err(error) => {
                    lock(&self.order).stopped.get_or_insert(Stopped::Reading(error));
                    return self.room.notify_all();
                }
            };
            let began = Instant::now();
            answer_chunk(&chunk, answer, &mut answers);
            // The chunk grows by a bounded factor, since a few quick lines say little about those to come.
            let nanos_per_line = began.elapsed().as_nanos() / taken as u128;
            most_lines = ((PACE.as_nanos() / nanos_per_line.max(1)) as usize).clamp(1, 32 * taken);
            if !self.deliver(chunk.first, chunk.first + taken as u64, &mut answers) {
                return;
            }
        }
    }

    /// Writes the answers to lines `first..after` in their turn, and says whether work should go on.
    fn deliver(&self, first: u64, mut after: u64, answers: &mut Answers) -> bool {
        let mut order = lock(&self.order);
        if first != order.next {
            // Whoever answers the lines before these will write these too.
            order.early.insert(first, (std::mem::take(answers), after));
            let crowded = |order: &mut Order<W>| order.stopped.is_none() && order.early.len() > BACKLOG * self.workers;
            return self.room.wait_while(order, crowded).unwrap_or_else(PoisonError::into_inner).stopped.is_none();
        }
        loop {
            if let Err(error) = (order.write)(answers) {
                order.stopped = Some(Stopped::Writing(error));
                break;
            }
            order.next = after;
            let Some(waiting) = order.early.remove(&after) else { break };
            (*answers, after) = waiting;
        }
        if self.workers > 1 {
            self.room.notify_all();
        }
        order.stopped.is_none()
    }
}
