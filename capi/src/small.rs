//! What Rust needs from the C program in a small build: `malloc`, `free` and `abort`.

use core::alloc::{GlobalAlloc, Layout};
use core::ffi::c_void;

unsafe extern "C" {
    safe fn malloc(size: usize) -> *mut c_void;
    fn free(memory: *mut c_void);
    safe fn abort() -> !;
}

/// Few C libraries for firmware have `aligned_alloc`. So this asks `malloc` for a little more,
/// and keeps that pointer right before the aligned memory.
struct Malloc;

const POINTER_SIZE: usize = size_of::<*mut c_void>();

// SAFETY: each allocation is aligned, and lies within its own block from `malloc`.
unsafe impl GlobalAlloc for Malloc {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // A layout's size, rounded up to its alignment, is at most half of the address space.
        let block = malloc(layout.size() + (layout.align() - 1) + POINTER_SIZE);
        if block.is_null() {
            return block.cast();
        }
        let memory =
            block.map_addr(|start| (start + POINTER_SIZE).next_multiple_of(layout.align()));
        // SAFETY: the block has room for a pointer before `memory`.
        unsafe { memory.cast::<*mut c_void>().sub(1).write_unaligned(block) };
        memory.cast()
    }

    unsafe fn dealloc(&self, memory: *mut u8, _layout: Layout) {
        // SAFETY: `alloc` has left the block's pointer there.
        unsafe { free(memory.cast::<*mut c_void>().sub(1).read_unaligned()) };
    }
}

#[global_allocator]
static ALLOCATOR: Malloc = Malloc;

/// Only a bug in dynhuff leads here. A small build cannot unwind.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    abort()
}
