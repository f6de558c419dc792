//! Keeps freed small blocks for reuse.
//!
//! A small job makes a few hundred short-lived allocations, and the cache of glibc's allocator holds only seven blocks
//! of a size. On the real jobs of `docs/performance.md`, `batch --jobs 1` takes 155 ms of CPU with this and 166 ms
//! without (the profile `profiling`, least of 25 alternating runs). The allocators that do better are written in C,
//! which the default build must not need.

#![expect(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr;

/// Sizes are rounded up to a multiple of this, which is also the alignment of every block.
const STEP: usize = 16;
const CLASSES: usize = 64;
/// Each thread keeps at most this many bytes of each size, and does not return them when it ends.
const MOST_BYTES: usize = 1 << 17;

/// Free blocks of one size. Each begins with the address of the next.
struct FreeList {
    first: Cell<*mut u8>,
    bytes: Cell<usize>,
}

thread_local! {
    // With a constant initialiser and no destructor, this never allocates and is never torn down.
    static FREE: [FreeList; CLASSES] =
        const { [const { FreeList { first: Cell::new(ptr::null_mut()), bytes: Cell::new(0) } }; CLASSES] };
}

/// The system's allocator behind a cache. Every block comes from the system on its own, so any thread may free it.
pub(crate) struct Recycling;

/// The free list for `layout`, and the layout of its blocks.
#[inline]
fn class_of(layout: Layout) -> Option<(usize, Layout)> {
    let class = layout.size().wrapping_sub(1) / STEP;
    if class >= CLASSES || layout.align() > STEP {
        return None;
    }
    Some((class, Layout::from_size_align((class + 1) * STEP, STEP).ok()?))
}

// SAFETY: a block is on a free list only between its `dealloc` and the `alloc` that takes it off, and only
// on the list of its own class. It is at least as large and as aligned as any layout of that class, and as a
// pointer. The system sees each block with the one layout of its class.
unsafe impl GlobalAlloc for Recycling {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let Some((class, block)) = class_of(layout) else { return unsafe { System.alloc(layout) } };
        FREE.with(|lists| {
            let list = &lists[class];
            let first = lists[class].first.get();
            if first.is_null() {
                return unsafe { System.alloc(block) };
            }
            list.first.set(unsafe { first.cast::<*mut u8>().read() });
            list.bytes.set(list.bytes.get() - block.size());
            first
        })
    }

    #[inline]
    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        let Some((class, block)) = class_of(layout) else { return unsafe { System.dealloc(pointer, layout) } };
        FREE.with(|lists| {
            let list = &lists[class];
            if list.bytes.get() >= MOST_BYTES {
                return unsafe { System.dealloc(pointer, block) };
            }
            unsafe { pointer.cast::<*mut u8>().write(list.first.replace(pointer)) };
            list.bytes.set(list.bytes.get() + block.size());
        });
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if class_of(layout).is_none() {
            return unsafe { System.alloc_zeroed(layout) };
        }
        let pointer = unsafe { self.alloc(layout) };
        if !pointer.is_null() {
            unsafe { pointer.write_bytes(0, layout.size()) };
        }
        pointer
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let Ok(wanted) = Layout::from_size_align(size, layout.align()) else { return ptr::null_mut() };
        match (class_of(layout), class_of(wanted)) {
            (None, None) => unsafe { System.realloc(pointer, layout, size) },
            (old, new) if old == new => pointer,
            _ => unsafe {
                let moved = self.alloc(wanted);
                if !moved.is_null() {
                    ptr::copy_nonoverlapping(pointer, moved, layout.size().min(size));
                    self.dealloc(pointer, layout);
                }
                moved
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_keep_their_bytes_as_they_change_class_and_come_back_zeroed() {
        for align in [1, 16, 64] {
            let mut layout = Layout::from_size_align(1, align).unwrap();
            unsafe {
                let mut block = Recycling.alloc(layout);
                block.write(7);
                for size in [16, 17, 1024, 1025, 5000, 40] {
                    block = Recycling.realloc(block, layout, size);
                    assert_eq!(block.addr() % align, 0);
                    assert!(std::slice::from_raw_parts(block, layout.size().min(size)).iter().all(|&byte| byte == 7));
                    layout = Layout::from_size_align(size, align).unwrap();
                    block.write_bytes(7, size);
                }
                Recycling.dealloc(block, layout);
                let reused = Recycling.alloc_zeroed(layout);
                assert_eq!(std::slice::from_raw_parts(reused, 40), [0; 40]);
                Recycling.dealloc(reused, layout);
            }
        }
    }
}
