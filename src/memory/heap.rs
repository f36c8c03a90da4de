//! Counts what each thread allocates, which tells how much memory a copy takes.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// About what an allocator adds to each block.
const OVERHEAD_BYTES: usize = 16;

thread_local! {
    static HELD_BYTES: Cell<usize> = const { Cell::new(0) };
}

/// The system's allocator, counting. A program that shows the window makes it its global one.
pub struct CountingAllocator;

fn count(taken_bytes: usize, freed_bytes: usize) {
    HELD_BYTES.set(HELD_BYTES.get().wrapping_add(taken_bytes).wrapping_sub(freed_bytes));
}

// SAFETY: every call goes unchanged to `System`. The counter has no destructor, so using it never allocates.
unsafe impl GlobalAlloc for CountingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() + OVERHEAD_BYTES, 0);
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size() + OVERHEAD_BYTES, 0);
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(0, layout.size() + OVERHEAD_BYTES);
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, bytes: usize) -> *mut u8 {
        count(bytes, layout.size());
        unsafe { System.realloc(block, layout, bytes) }
    }
}

/// What this thread has allocated, less what it has freed. It wraps round.
pub fn held_bytes() -> usize {
    HELD_BYTES.get()
}

/// What `make` gives, and the bytes that it has left allocated.
pub fn measured<T>(make: impl FnOnce() -> T) -> (T, usize) {
    let (before, made) = (held_bytes(), make());
    (made, held_bytes().wrapping_sub(before).cast_signed().max(0).cast_unsigned())
}

#[cfg(test)]
#[global_allocator]
static HEAP: CountingAllocator = CountingAllocator;
