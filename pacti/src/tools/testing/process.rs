//! A program under test: a line of JSON in, a line of JSON out.
//!
//! Threads do all the reading and writing, so that nothing the program does can block the tester. On Unix it
//! runs in a process group of its own, which is killed whole.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStderr, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle, ThreadId};
use std::time::{Duration, Instant};

use pacti_core::{Behaviour, Budget, Undecided, Value, Var};
use serde_json::value::RawValue;

use super::report::{Fault, TestReport};
use super::tester::Tester;
use super::trial::{Reply, Subject};
use crate::formats::json::to_string;
use crate::model::Error;
use crate::tools::monitor::{Reading, quoted};

/// The most bytes in one answer.
const LONGEST: u64 = 16 << 20;
/// How many bytes of standard error are kept.
const TAIL: usize = 1500;
/// How often the clock, the budget and the program's life are looked at.
const TICK: Duration = Duration::from_millis(10);
/// How long a program has to finish once its input is closed.
const GRACE: Duration = Duration::from_millis(300);
/// How long its pipes have to drain once it has ended. All of it is spent only if another process holds them open.
const DRAIN: Duration = Duration::from_secs(2);

impl Tester {
    /// Tests a program. It is run without a shell, gets each input as a JSON object on a line of its own, and
    /// has `patience` to answer with one. It may serve all inputs, or exit after each. Over time, it is started
    /// afresh for each sequence.
    pub fn run_command(&self, command: &[impl AsRef<OsStr>], patience: Duration) -> Result<TestReport, Error> {
        let command = command.iter().map(|word| word.as_ref().to_owned()).collect();
        self.test(&mut Program {
            command,
            patience,
            budget: self.sampler().budget,
            running: None,
            stderr: Arc::default(),
        })
    }
}

/// `input` as the line that a program gets.
pub(super) fn request(input: &Behaviour) -> String {
    let spelt = |var: &Var, value: &Value| match (value.number(), var.modes()) {
        (Some(number), Some(modes)) => to_string(&modes.name_at(number)),
        (Some(number), None) if number.decimal_places().is_none() => number.round_nearest(17).to_string(),
        _ => value.to_string(),
    };
    let members: Vec<String> =
        input.iter().map(|(var, value)| format!("{}:{}", to_string(&var.name()), spelt(var, value))).collect();
    format!("{{{}}}", members.join(","))
}

fn reply(answer: &str) -> Reply {
    let members: BTreeMap<String, &RawValue> =
        serde_json::from_str(answer.trim_start_matches('\u{feff}')).map_err(|_| {
            let unspelt = ["NaN", "Infinity"].into_iter().find(|word| answer.contains(word));
            let cause = unspelt.map(|word| format!(": JSON has no {word}")).unwrap_or_default();
            Fault::Rubbish(format!("`{}` is not a JSON object{cause}", quoted(answer.trim())))
        })?;
    // A number is read from its digits, and so exactly. A string may have escapes, as the name of a mode may need.
    let reading = |value: &RawValue| match value.get() {
        string if string.starts_with('"') => Reading::parse(&serde_json::from_str(string).unwrap_or(string.to_owned())),
        other => Reading::parse(other),
    };
    Ok(members.into_iter().map(|(name, value)| (name, reading(value))).collect())
}

struct Program {
    command: Vec<OsString>,
    patience: Duration,
    budget: Budget,
    running: Option<Running>,
    stderr: Arc<Mutex<Vec<u8>>>,
}

struct Running {
    child: Child,
    requests: Option<Sender<String>>,
    answers: Receiver<String>,
    listener: JoinHandle<()>,
    has_answered: bool,
    is_stopped: bool,
}

/// The programs that are running, by process number, and the thread that started each.
static STARTED: Mutex<BTreeMap<u32, ThreadId>> = Mutex::new(BTreeMap::new());

/// On Unix, kills the programs that `thread` is testing and all that they started, for when it cannot be waited for.
pub fn kill_programs_of(thread: ThreadId) {
    let started = STARTED.lock().unwrap_or_else(PoisonError::into_inner);
    started.iter().filter(|(_, starter)| **starter == thread).for_each(|(process, _)| kill_group(*process));
}

/// An error means that the group has ended already.
#[cfg(unix)]
fn kill_group(leader: u32) {
    if let Some(leader) = rustix::process::Pid::from_raw(leader.cast_signed()) {
        let _ = rustix::process::kill_process_group(leader, rustix::process::Signal::KILL);
    }
}

#[cfg(not(unix))]
fn kill_group(_: u32) {}

enum Heard {
    Line(String),
    End,
    Silence,
}

impl Program {
    fn start(&mut self) -> Result<Running, Error> {
        let (program, arguments) = self.command.split_first().ok_or_else(|| Error::invalid("no command is given"))?;
        let mut command = Command::new(program);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut child =
            command.spawn().map_err(|error| Error::invalid(format!("cannot run `{}`: {error}", program.display())))?;
        STARTED.lock().unwrap_or_else(PoisonError::into_inner).insert(child.id(), thread::current().id());
        let piped = "all three streams are piped";
        self.stderr = Arc::default();
        Ok(Running {
            requests: Some(write_requests(child.stdin.take().expect(piped))),
            answers: read_answers(child.stdout.take().expect(piped)),
            listener: keep_tail(child.stderr.take().expect(piped), Arc::clone(&self.stderr)),
            child,
            has_answered: false,
            is_stopped: false,
        })
    }
}

/// Starts a thread that writes what is sent. Dropping the sender closes the program's input.
fn write_requests(mut stdin: ChildStdin) -> Sender<String> {
    let (requests, unsent) = mpsc::channel::<String>();
    thread::spawn(move || unsent.iter().try_for_each(|request| stdin.write_all(request.as_bytes())));
    requests
}

/// Starts a thread that passes on each line that is not blank.
fn read_answers(stdout: ChildStdout) -> Receiver<String> {
    // With room for one line, a program that floods its output cannot fill our memory.
    let (heard, answers) = mpsc::sync_channel(1);
    thread::spawn(move || {
        let mut stdout = BufReader::new(stdout);
        let mut line = Vec::new();
        while stdout.by_ref().take(LONGEST).read_until(b'\n', &mut line).is_ok_and(|count| count > 0) {
            if !line.trim_ascii().is_empty() && heard.send(String::from_utf8_lossy(&line).into_owned()).is_err() {
                break;
            }
            line.clear();
        }
    });
    answers
}

/// Starts a thread that keeps the last bytes of `stderr` in `tail`.
fn keep_tail(mut stderr: ChildStderr, tail: Arc<Mutex<Vec<u8>>>) -> JoinHandle<()> {
    thread::spawn(move || {
        let mut chunk = [0; 4096];
        while let Ok(count @ 1..) = stderr.read(&mut chunk) {
            let mut tail = tail.lock().unwrap_or_else(PoisonError::into_inner);
            tail.extend_from_slice(&chunk[..count]);
            let excess = tail.len().saturating_sub(TAIL);
            tail.drain(..excess);
        }
    })
}

impl Running {
    fn listen(&mut self, patience: Duration, budget: &Budget) -> Result<Heard, Undecided> {
        let start = Instant::now();
        loop {
            let has_ended = self.has_ended();
            match self.answers.recv_timeout(if has_ended { DRAIN } else { TICK }) {
                Ok(line) => return Ok(Heard::Line(line)),
                Err(_) if has_ended => return Ok(Heard::End),
                // It has closed its output, and is about to exit or will never answer.
                Err(RecvTimeoutError::Disconnected) => thread::sleep(TICK / 10),
                Err(RecvTimeoutError::Timeout) => {}
            }
            budget.check()?;
            if start.elapsed() >= patience {
                return Ok(Heard::Silence);
            }
        }
    }

    /// It is not reaped here, so that the number of its group stays its own until that has been killed.
    #[cfg(unix)]
    fn has_ended(&mut self) -> bool {
        use rustix::process::{Pid, WaitId, WaitIdOptions, waitid};
        let look = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        !matches!(waitid(WaitId::Pid(Pid::from_child(&self.child)), look), Ok(None))
    }

    #[cfg(not(unix))]
    fn has_ended(&mut self) -> bool {
        !matches!(self.child.try_wait(), Ok(None))
    }

    /// Ends it and all that it started. Errors mean that they have ended already.
    fn stop(&mut self) -> Option<std::process::ExitStatus> {
        if !std::mem::replace(&mut self.is_stopped, true) {
            kill_group(self.child.id());
            STARTED.lock().unwrap_or_else(PoisonError::into_inner).remove(&self.child.id());
            let _ = self.child.kill();
            let start = Instant::now();
            while !self.listener.is_finished() && start.elapsed() < DRAIN {
                thread::sleep(TICK / 10);
            }
        }
        self.child.wait().ok()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.stop();
    }
}

impl Subject for Program {
    fn call(&mut self, input: &Behaviour) -> Result<Reply, Error> {
        loop {
            let mut running = self.running.take().map_or_else(|| self.start(), Ok)?;
            // A program that has gone is found out by listening.
            let _ = running.requests.as_ref().map(|requests| requests.send(request(input) + "\n"));
            match running.listen(self.patience, &self.budget)? {
                Heard::Line(answer) => {
                    let reply = reply(&answer);
                    running.has_answered = true;
                    self.running = reply.is_ok().then_some(running);
                    return Ok(reply);
                }
                Heard::Silence => return Ok(Err(Fault::Hung(self.patience))),
                Heard::End => match running.stop() {
                    // It is of the kind that exits after each answer, so it is started again.
                    Some(status) if status.success() && running.has_answered => {}
                    Some(status) => return Ok(Err(Fault::Died(format!("it ended without an answer ({status})")))),
                    None => return Ok(Err(Fault::Died("it ended without an answer".to_owned()))),
                },
            }
        }
    }

    fn restart(&mut self) -> Option<Fault> {
        let mut running = self.running.take()?;
        running.requests = None;
        match running.listen(GRACE, &self.budget).ok()? {
            Heard::Line(extra) => {
                Some(Fault::Rubbish(format!("`{}` is one line more than it was asked for", quoted(extra.trim()))))
            }
            Heard::End => {
                let status = running.stop().filter(|status| !status.success())?;
                Some(Fault::Died(format!("it answered, and then ended badly ({status})")))
            }
            Heard::Silence => None,
        }
    }

    fn stderr(&self) -> String {
        let tail = self.stderr.lock().unwrap_or_else(PoisonError::into_inner);
        String::from_utf8_lossy(&tail).trim().replace(|c: char| c.is_control() && c != '\n', " ")
    }
}
