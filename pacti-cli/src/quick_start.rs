//! A shorter way from `exec` to `main`, on Linux with glibc. `build.rs` says when it is taken.
//!
//! A batch of forty small jobs takes under 3 ms in all. What each part below saves is from 400 or more alternating runs,
//! with glibc 2.36. Only the command has these parts: no library or Python module does.

#![expect(unsafe_code, reason = "this defines and calls functions of C")]

use std::ffi::{c_char, c_int};

/// The exit status that Rust gives a program that panics.
const PANICKED: c_int = 101;

/// Takes the place of Rust's own entry, which has glibc parse `/proc/self/maps` to find the end of the stack.
///
/// This saves 0.12 ms, and does the rest of what that entry does. What is lost is the main thread's name, and the
/// message for an overflow of the stack, which still ends the process with a signal.
// SAFETY: under `no_main` nothing else defines this symbol, and it has the signature that glibc calls.
#[unsafe(export_name = "main")]
extern "C" fn start(_: c_int, _: *const *const c_char) -> c_int {
    fill_closed_streams();
    // Writing to a closed pipe is then an error, which the commands handle.
    // SAFETY: no handler is installed, and no other thread runs yet.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_IGN) };
    map_first_heap();
    std::panic::catch_unwind(|| -> c_int { crate::main() }).unwrap_or(PANICKED)
}

/// Opens `/dev/null` for each standard stream that is closed. A file that got its number would be written to in its place.
fn fill_closed_streams() {
    for stream in 0..=2 {
        // SAFETY: this only asks whether the descriptor is open.
        let is_closed = unsafe { libc::fcntl(stream, libc::F_GETFD) } == -1;
        // A new descriptor gets the lowest free number, which is this one.
        // SAFETY: the path ends with a zero.
        if is_closed && unsafe { libc::open(c"/dev/null".as_ptr(), libc::O_RDWR) } == -1 {
            std::process::abort();
        }
    }
}

/// Has the kernel map the start of the heap in one call, and not by one fault for each page. This saves 0.05 ms.
fn map_first_heap() {
    // This fits in the heap that glibc starts with, so the block stays mapped when it is freed.
    const BYTES: usize = 120 << 10;
    const PAGE: usize = 4 << 10;
    let mut block = Vec::<u8>::with_capacity(BYTES);
    let first_page = block.as_mut_ptr().map_addr(|address| address.next_multiple_of(PAGE));
    // SAFETY: the range is within `block`, and the advice changes no byte. A kernel that does not know it, or has
    // larger pages, refuses, and the pages then come one by one.
    unsafe { libc::madvise(first_page.cast(), BYTES - PAGE, libc::MADV_POPULATE_WRITE) };
}

/// Defines functions of C's `libm` by their ports to Rust.
macro_rules! in_place_of_libm {
    ($($name:ident($($argument:ident),*);)*) => {$(
        // SAFETY: the symbol has the signature and the meaning that C gives it.
        #[unsafe(no_mangle)]
        extern "C" fn $name($($argument: f64),*) -> f64 {
            libm::$name($($argument),*)
        }
    )*};
}

// These are all that the command calls, so the linker leaves that library out, which saves 0.12 ms. A call of any other
// brings it back, and does no further harm. These serve pictures, the progress bar and guesses that are checked, so no
// verdict rests on their last bit.
in_place_of_libm! {
    atan2(y, x);
    hypot(x, y);
    log10(x);
    log2(x);
    pow(x, y);
}
