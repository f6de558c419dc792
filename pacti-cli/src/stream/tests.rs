use std::io::{self, Read, Write};
use std::sync::atomic::{AtomicU64, Ordering};

use pacti::decode_stream;

use super::{Answers, BACKLOG, Line, Stopped, run};

/// Gives at most so many bytes a read.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let most = self.1.min(out.len());
        self.0.read(&mut out[..most])
    }
}

fn echo(line: Line, answers: &mut Answers) {
    let text = if line.overlong { "too long".into() } else { String::from_utf8_lossy(line.text) };
    writeln!(answers.text, "{}:{text}", line.number).unwrap();
}

fn echoed(input: &[u8], step: usize, workers: usize) -> String {
    let mut out = Vec::new();
    run(decode_stream(Trickle(input, step)).unwrap(), workers, 10, echo, |answers| out.write_all(&answers.text))
        .unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn answers_keep_their_order_on_any_number_of_threads() {
    let input: String = (1..=20_000).map(|number| format!("{number}\n")).collect();
    let expected: String = (1..=20_000).map(|number| format!("{number}:{number}\n")).collect();
    for (step, workers) in [(usize::MAX, 1), (usize::MAX, 4), (7, 3)] {
        assert!(echoed(input.as_bytes(), step, workers) == expected, "{workers} workers, {step} bytes a read");
    }
}

#[test]
fn blank_lines_are_counted_and_an_overlong_one_is_skipped_to_its_end() {
    let input = b"a\n\n \r\n0123456789\n0123456789abcdef\nb\nthe last is too long";
    for step in [1, 2, 5, 13] {
        assert_eq!(echoed(input, step, 2), "1:a\n4:0123456789\n5:too long\n6:b\n7:too long\n", "{step} bytes a read");
    }
    assert_eq!(echoed(b"", 1, 1), "");
    assert_eq!(echoed(b"a", 1, 1), "1:a\n");
}

#[test]
fn byte_order_marks_and_utf16_read_like_utf8() {
    for text in ["\u{feff}{θ𝑥\nb", "{θ𝑥\nb"] {
        let wide = |unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<_>>();
        for input in [text.as_bytes().to_vec(), wide(u16::to_le_bytes), wide(u16::to_be_bytes)] {
            for step in [1, 3, 100] {
                assert_eq!(echoed(&input, step, 1), "1:{θ𝑥\n2:b\n");
            }
        }
    }
    assert_eq!(echoed(b"\xFF\xFEa\0\0\xD8\n\0b", 1, 1), "1:a\u{fffd}\n2:\u{fffd}\n");
}

#[test]
fn workers_run_only_so_far_ahead_of_a_slow_line() {
    let input = "x\n".repeat(5000);
    let latest = AtomicU64::new(0);
    let ahead = AtomicU64::new(0);
    let answer = |line: Line, _: &mut Answers| {
        latest.fetch_max(line.number, Ordering::Relaxed);
        if line.number == 1 {
            std::thread::sleep(std::time::Duration::from_millis(100));
            ahead.store(latest.load(Ordering::Relaxed), Ordering::Relaxed);
        }
    };
    run(Trickle(input.as_bytes(), 2), 2, 10, answer, |_| Ok(())).unwrap();
    assert!(ahead.into_inner() <= 2 * BACKLOG as u64 + 2);
    assert_eq!(latest.into_inner(), 5000);
}

#[test]
fn a_failed_write_ends_an_endless_input() {
    let stopped = run(io::repeat(b'\n'), 3, 10, echo, |_| Err(io::ErrorKind::BrokenPipe.into()));
    assert!(matches!(stopped, Err(Stopped::Writing(_))));
}
