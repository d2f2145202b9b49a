//! What the JavaScript package needs beyond the C API: memory, callbacks and the tree's nodes.
//!
//! To keep its module small, the larger functions that it never calls are left out on this target.

use alloc::alloc::{Layout, alloc, dealloc};
use core::ffi::{c_int, c_uint, c_void};
use core::ptr;

use dynhuff::Node;

use crate::coder::{dynhuff_coder, dynhuff_receive_fn, dynhuff_transmit_fn};
use crate::handle;
use crate::pointers::{ArgumentPointer, array_mut};
use crate::status::{DYNHUFF_ERROR_OUTPUT_TOO_SMALL, DYNHUFF_OK, dynhuff_status, guard};

#[cfg(all(no_std, not(small)))]
mod runtime {
    #[global_allocator]
    static ALLOCATOR: dlmalloc::GlobalDlmalloc = dlmalloc::GlobalDlmalloc;

    /// Only a bug in dynhuff leads here. JavaScript sees a `RuntimeError`.
    #[panic_handler]
    fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
        core::arch::wasm32::unreachable()
    }
}

#[link(wasm_import_module = "callbacks")]
unsafe extern "C" {
    fn transmit(user: *mut c_void, digit: c_uint) -> c_int;
    fn receive(user: *mut c_void) -> c_int;
}

#[unsafe(no_mangle)]
pub extern "C" fn wasm_transmit_callback() -> dynhuff_transmit_fn {
    Some(transmit)
}

#[unsafe(no_mangle)]
pub extern "C" fn wasm_receive_callback() -> dynhuff_receive_fn {
    Some(receive)
}

fn layout_of(size: usize) -> Option<Layout> {
    Layout::from_size_align(size.max(1), align_of::<u64>()).ok()
}

/// Returns null if there is no memory.
#[unsafe(no_mangle)]
pub extern "C" fn wasm_allocate(size: usize) -> *mut u8 {
    // SAFETY: the layout is not empty.
    layout_of(size).map_or(ptr::null_mut(), |layout| unsafe { alloc(layout) })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn wasm_free(memory: *mut u8, size: usize) {
    if let Some(layout) = layout_of(size) {
        // SAFETY: the caller has this memory from `wasm_allocate`, with this size.
        unsafe { dealloc(memory, layout) };
    }
}

/// See `shorten_dictionary`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wasm_shorten_dictionary(file: *mut u8, size: usize) -> usize {
    // SAFETY: the contract.
    unsafe { array_mut(file, size) }.map_or(0, dynhuff::internal::shorten_dictionary)
}

/// `kind` is 0 for an internal node, 1 for a letter, 2 for the 0-node and 3 for a spare. `value` is
/// the place of the child with digit 0, or the letter.
#[repr(C)]
pub struct NodeRecord {
    kind: u32,
    value: u32,
    weight: u64,
}

/// Writes the tree's nodes by place. It stores their number in `*count` even if they do not fit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wasm_nodes(
    coder: *const dynhuff_coder,
    records: *mut NodeRecord,
    capacity: usize,
    count: *mut usize,
) -> dynhuff_status {
    guard(|| {
        // SAFETY: the contract.
        let (coder, records) = unsafe { (handle::borrow(coder)?, array_mut(records, capacity)?) };
        // SAFETY: the contract.
        unsafe { ArgumentPointer::preset(count, coder.nodes().len()) }?;
        if coder.nodes().len() > capacity {
            return Ok(DYNHUFF_ERROR_OUTPUT_TOO_SMALL);
        }
        for (record, (node, weight)) in records.iter_mut().zip(coder.nodes()) {
            let (kind, value) = match node {
                Node::Internal { last_child } => (0, last_child as u32),
                Node::Letter(letter) => (1, letter),
                Node::ZeroNode => (2, 0),
                _ => (3, 0),
            };
            *record = NodeRecord { kind, value, weight };
        }
        Ok(DYNHUFF_OK)
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn wasm_alphabet_size(
    coder: *const dynhuff_coder,
    size: *mut u32,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::query(coder, size, |coder| Ok(coder.alphabet_size())) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn wasm_arity(
    coder: *const dynhuff_coder,
    arity: *mut u32,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::query(coder, arity, |coder| Ok(coder.arity())) }
}

/// The number of digits that spell the letter in its codeword.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wasm_escape_digits(
    coder: *const dynhuff_coder,
    letter: u32,
    count: *mut usize,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::query(coder, count, |coder| Ok(coder.codeword(letter)?.escape().len())) }
}
