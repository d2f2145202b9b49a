//! `dynhuff_model`: messages that are each coded alone.

use alloc::vec::Vec;
use core::ffi::{c_int, c_void};

use dynhuff::{Error, Model};

use crate::handle::{self, Opaque};
use crate::pointers::{ArgumentPointer, array, array_mut, input_and_output};
use crate::status::{CallResult, DYNHUFF_OK, dynhuff_status, guard, require};

/// Huffman codes for the contexts of one kind of message, trained once on samples. It never changes,
/// so threads can share it. Each message is coded alone, so packets may be lost or reordered.
///
/// A packet has no header, no length and no checksum. One that is damaged or cut, or was made with
/// another model, decodes to wrong bytes without an error. The transport must check for that.
pub struct dynhuff_model;

impl Opaque for dynhuff_model {
    type Value = Model;
}

/// A limit for the size of a model's file that suits most uses.
pub const DYNHUFF_MODEL_DEFAULT_MAX_SIZE: usize = 65536;
const _: () = assert!(DYNHUFF_MODEL_DEFAULT_MAX_SIZE == Model::DEFAULT_MAX_SIZE);

/// Trains a model, and stores it in *model; free it with dynhuff_model_free. The `count` samples
/// lie one after another at `samples`, and `sizes` has their sizes. The model's file will have at
/// most `max_size` bytes, and never more than 256 KiB; 0 means DYNHUFF_MODEL_DEFAULT_MAX_SIZE. A few
/// hundred samples are usually enough, and their order does not matter.
///
/// Returns DYNHUFF_OK, DYNHUFF_ERROR_MODEL_SIZE, DYNHUFF_ERROR_TOO_FEW_SAMPLES,
/// DYNHUFF_ERROR_TOO_MANY_SAMPLES or DYNHUFF_ERROR_OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_model_train(
    samples: *const c_void,
    sizes: *const usize,
    count: usize,
    max_size: usize,
    model: *mut *mut dynhuff_model,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { train(samples, sizes, count, model, |samples| Model::train(samples, max_size)) }
}

/// Does the same as dynhuff_model_train, but the model also holds samples, and a packet can repeat
/// parts of them. That suits logs and records. If plain codes do as well, training keeps those
/// instead. Either way the model's file can serve as a dynhuff_dictionary. Later samples count for
/// more.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_model_train_with_repeats(
    samples: *const c_void,
    sizes: *const usize,
    count: usize,
    max_size: usize,
    model: *mut *mut dynhuff_model,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe {
        train(samples, sizes, count, model, |samples| Model::train_with_repeats(samples, max_size))
    }
}

/// # Safety
/// The contract, for each pointer.
unsafe fn train(
    samples: *const c_void,
    sizes: *const usize,
    count: usize,
    model: *mut *mut dynhuff_model,
    call: impl FnOnce(&[&[u8]]) -> dynhuff::Result<Model>,
) -> dynhuff_status {
    let train = || {
        // SAFETY: the contract.
        let sizes = unsafe { array(sizes, count) }?;
        let total = sizes.iter().fold(0usize, |total, &size| total.saturating_add(size));
        // SAFETY: the contract.
        let mut rest = unsafe { array(samples.cast::<u8>(), total) }?;
        let mut samples = Vec::new();
        samples.try_reserve_exact(count).map_err(|_| Error::OutOfMemory)?;
        samples.extend(sizes.iter().filter_map(|&size| rest.split_off(..size)));
        Ok(call(&samples)?)
    };
    // SAFETY: the contract.
    unsafe { handle::create(model, train) }
}

/// Reads a model's file, and stores the model in *model; free it with dynhuff_model_free. The data
/// is copied.
///
/// Returns DYNHUFF_OK, or one of the errors of dynhuff_restore.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_model_load(
    data: *const u8,
    size: usize,
    model: *mut *mut dynhuff_model,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::create(model, || Ok(Model::load(array(data, size)?)?)) }
}

/// Does the same as dynhuff_model_load, but needs very little memory. It is meant for a file in a
/// microcontroller's flash. The data is NOT copied: it must stay where it is, unchanged, until the
/// model is freed. The model builds no tables, so it takes at most half of the file's size, plus a
/// few hundred bytes. Its packets are the same, but it is far slower. A model that has repeats
/// saves only the copy of its file.
///
/// Returns DYNHUFF_OK, or one of the errors of dynhuff_restore.
#[cfg(not(target_family = "wasm"))]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_model_load_in_place(
    data: *const u8,
    size: usize,
    model: *mut *mut dynhuff_model,
) -> dynhuff_status {
    // SAFETY: the contract, and the data outlives the model, as the header demands.
    unsafe { handle::create(model, || Ok(Model::load_in_place(array(data, size)?)?)) }
}

/// Writes the model's file to `buffer`, and its size to *size. To learn the size, pass NULL and a
/// `capacity` of 0.
///
/// Returns DYNHUFF_OK; or DYNHUFF_ERROR_OUTPUT_TOO_SMALL, with the size needed in *size and
/// nothing in `buffer`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_model_save(
    model: *const dynhuff_model,
    buffer: *mut u8,
    capacity: usize,
    size: *mut usize,
) -> dynhuff_status {
    guard(|| {
        // SAFETY: the contract.
        let size = unsafe { ArgumentPointer::preset(size, 0) }?;
        // SAFETY: the contract.
        let (model, buffer) = unsafe { (handle::borrow(model)?, array_mut(buffer, capacity)?) };
        let file = model.save();
        if let Some(room) = buffer.get_mut(..file.len()) {
            room.copy_from_slice(file);
        }
        size.set(file.len());
        require(file.len() <= capacity, Error::OutputTooSmall)?;
        Ok(DYNHUFF_OK)
    })
}

/// Frees a model. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_model_free(model: *mut dynhuff_model) {
    // SAFETY: the contract.
    unsafe { handle::free(model) }
}

/// Codes one message, and stores the packet's size in *written. A `capacity` of `size` + 1 is always
/// enough. It allocates nothing.
///
/// Returns DYNHUFF_OK, DYNHUFF_ERROR_OUTPUT_TOO_SMALL or DYNHUFF_ERROR_OVERLAP.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_model_compress(
    model: *const dynhuff_model,
    message: *const c_void,
    size: usize,
    packet: *mut c_void,
    capacity: usize,
    written: *mut usize,
) -> dynhuff_status {
    // SAFETY: the contract.
    guard(|| unsafe {
        code(Model::compress_into, model, (message, size), (packet, capacity), written)
    })
}

/// Decodes one whole packet, and stores the message's size in *written. A `capacity` of 8 * `size`
/// is always enough, or DYNHUFF_MAX_EXPANSION * `size` if the model has repeats. So is the message's
/// own size. Any of the `capacity` bytes may change. It allocates nothing.
///
/// Returns DYNHUFF_OK, DYNHUFF_ERROR_OUTPUT_TOO_SMALL or DYNHUFF_ERROR_OVERLAP; or
/// DYNHUFF_ERROR_CORRUPT for a repeat of bytes that the model does not have.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_model_decompress(
    model: *const dynhuff_model,
    packet: *const c_void,
    size: usize,
    message: *mut c_void,
    capacity: usize,
    written: *mut usize,
) -> dynhuff_status {
    // SAFETY: the contract.
    guard(|| unsafe {
        code(Model::decompress_into, model, (packet, size), (message, capacity), written)
    })
}

/// Stores in *id a number that two peers can compare, to check that they have the same model. It is
/// the CRC-32 with which the model's file ends. Returns DYNHUFF_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_model_id(
    model: *const dynhuff_model,
    id: *mut u32,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::query(model, id, |model| Ok(model.id())) }
}

/// Stores the length of the model's longest context in *order. Returns DYNHUFF_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_model_order(
    model: *const dynhuff_model,
    order: *mut u32,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::query(model, order, |model| Ok(model.order())) }
}

/// Stores in *has_repeats 1 if the model's packets can have repeats, and otherwise 0. Returns
/// DYNHUFF_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_model_has_repeats(
    model: *const dynhuff_model,
    has_repeats: *mut c_int,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::query(model, has_repeats, |model| Ok(model.has_repeats().into())) }
}

/// Stores in *ratio the packets' size divided by the messages', on samples that training set aside.
/// Returns DYNHUFF_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_model_expected_ratio(
    model: *const dynhuff_model,
    ratio: *mut f64,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::query(model, ratio, |model| Ok(model.expected_ratio())) }
}

/// # Safety
/// The contract, for each pointer.
#[inline(always)]
unsafe fn code(
    call: impl FnOnce(&Model, &[u8], &mut [u8]) -> dynhuff::Result<usize>,
    model: *const dynhuff_model,
    (input, size): (*const c_void, usize),
    (output, capacity): (*mut c_void, usize),
    written: *mut usize,
) -> CallResult {
    // SAFETY: the caller's promise.
    let (written, model, (input, output)) = unsafe {
        (
            ArgumentPointer::preset(written, 0)?,
            handle::borrow(model)?,
            input_and_output((input.cast(), size), (output.cast(), capacity))?,
        )
    };
    written.set(call(model, input, output)?);
    Ok(DYNHUFF_OK)
}
