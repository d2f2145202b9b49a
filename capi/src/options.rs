//! `dynhuff_options`.

use core::ffi::c_int;

use crate::handle::{self, Opaque};
use crate::pointers::array;
use crate::status::require;
use crate::status::{
    CallResult, DYNHUFF_ERROR_ALGORITHM, DYNHUFF_ERROR_ESCAPE, DYNHUFF_ERROR_FORMAT,
    DYNHUFF_ERROR_HALVING, DYNHUFF_OK, ErrorStatus, dynhuff_status, guard,
};
use dynhuff::{Algorithm, Error, Escape, Format, Halving, MAX_ALPHABET_SIZE, Options, internal};

/// Options for any handle or one-shot call. Wherever options are taken, NULL means the defaults.
/// They are copied when a handle is made, and their values and combination are checked then.
pub struct dynhuff_options;

impl Opaque for dynhuff_options {
    type Value = Options;
}

/// Vitter's algorithm, which the paper calls Algorithm Lambda. This is the default.
pub const DYNHUFF_ALGORITHM_VITTER: c_int = 0;
/// The older algorithm of Faller, Gallager and Knuth. It is the default with an arity above 2.
pub const DYNHUFF_ALGORITHM_FGK: c_int = 1;
/// A Huffman code that is rebuilt at intervals, and not after every byte. This is the fastest. It
/// works only on bytes in the dh format.
pub const DYNHUFF_ALGORITHM_PERIODIC: c_int = 2;

/// The escape is the new letter's index in a list of the unseen letters, as in the paper. This is the
/// default.
pub const DYNHUFF_ESCAPE_SHRINKING: c_int = 0;
/// The escape is the new letter's index in the whole alphabet, which for a byte is its 8 bits. If
/// the size is not a power of two, the higher indexes take one bit less; see docs/algorithms.md.
pub const DYNHUFF_ESCAPE_FIXED: c_int = 1;
/// The library sends no escape. It returns DYNHUFF_NEW_LETTER, and you send or receive the letter
/// in your own way.
pub const DYNHUFF_ESCAPE_CALLER: c_int = 2;

/// The total weight is compared with the limit at the end of an update. After halving, the tree is
/// rebuilt in the algorithm's own order.
pub const DYNHUFF_HALVING_DEFAULT: c_int = 0;
/// This is the rule of the program LZHUF. The total is compared with the limit at the start of an
/// update, and the rebuild puts a leaf before an internal node of the same weight. The limit is
/// 32768 unless another is set; above 16384 letters it is 12 times their number.
pub const DYNHUFF_HALVING_LZHUF: c_int = 1;

/// This is the default. Encoders write dh, and decoders recognise dh, fgk, fgk32, vtr and vtr32.
pub const DYNHUFF_FORMAT_AUTO: c_int = 0;
/// dynhuff's own format. It records the options, has checksums, and can be flushed.
pub const DYNHUFF_FORMAT_DH: c_int = 1;
/// Only the codewords, with no header. The decoder must be given the same options, and the original
/// length.
pub const DYNHUFF_FORMAT_RAW: c_int = 2;
/// FGK.C's file with a 16-byte header. The encoder needs the length in advance.
pub const DYNHUFF_FORMAT_FGK: c_int = 3;
/// FGK.C's file with an 8-byte header. The encoder needs the length in advance.
pub const DYNHUFF_FORMAT_FGK32: c_int = 4;
/// VIT.C's file with a 16-byte header. The encoder needs the length in advance.
pub const DYNHUFF_FORMAT_VTR: c_int = 5;
/// VIT.C's file with an 8-byte header. The encoder needs the length in advance.
pub const DYNHUFF_FORMAT_VTR32: c_int = 6;
/// The .v file of Luke Mao's vitter. Its first byte is known only once the stream is finished.
pub const DYNHUFF_FORMAT_V: c_int = 7;

const ALGORITHMS: [(c_int, Algorithm); 3] = [
    (DYNHUFF_ALGORITHM_VITTER, Algorithm::Vitter),
    (DYNHUFF_ALGORITHM_FGK, Algorithm::Fgk),
    (DYNHUFF_ALGORITHM_PERIODIC, Algorithm::Periodic),
];

const ESCAPES: [(c_int, Escape); 3] = [
    (DYNHUFF_ESCAPE_SHRINKING, Escape::Shrinking),
    (DYNHUFF_ESCAPE_FIXED, Escape::Fixed),
    (DYNHUFF_ESCAPE_CALLER, Escape::Caller),
];

const HALVINGS: [(c_int, Halving); 2] =
    [(DYNHUFF_HALVING_DEFAULT, Halving::Default), (DYNHUFF_HALVING_LZHUF, Halving::Lzhuf)];

const FORMATS: [(c_int, Option<Format>); 8] = [
    (DYNHUFF_FORMAT_AUTO, None),
    (DYNHUFF_FORMAT_DH, Some(Format::Dh)),
    (DYNHUFF_FORMAT_RAW, Some(Format::Raw)),
    (DYNHUFF_FORMAT_FGK, Some(Format::Fgk)),
    (DYNHUFF_FORMAT_FGK32, Some(Format::Fgk32)),
    (DYNHUFF_FORMAT_VTR, Some(Format::Vtr)),
    (DYNHUFF_FORMAT_VTR32, Some(Format::Vtr32)),
    (DYNHUFF_FORMAT_V, Some(Format::V)),
];

/// The choice that a C constant stands for.
fn choice_of<T: Copy>(
    table: &[(c_int, T)],
    constant: c_int,
    error: dynhuff_status,
) -> CallResult<T> {
    match table.iter().find(|(known, _)| *known == constant) {
        Some(&(_, choice)) => Ok(choice),
        None => Err(ErrorStatus(error)),
    }
}

pub(crate) fn format_number(format: Option<Format>) -> c_int {
    match FORMATS.iter().find(|(_, known)| *known == format) {
        Some(&(constant, _)) => constant,
        None => DYNHUFF_FORMAT_AUTO,
    }
}

/// # Safety
/// As for [`handle::borrow`].
pub(crate) unsafe fn or_defaults<'a>(options: *const dynhuff_options) -> CallResult<&'a Options> {
    static DEFAULTS: Options = Options::new();
    // SAFETY: the caller's promise is the same.
    if options.is_null() { Ok(&DEFAULTS) } else { unsafe { handle::borrow(options) } }
}

/// Stores new options with the defaults in *options. Free them with dynhuff_options_free.
///
/// Returns DYNHUFF_OK or DYNHUFF_ERROR_OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_options_new(options: *mut *mut dynhuff_options) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::create(options, || Ok(Options::new())) }
}

/// Frees options. Handles made with them are not affected. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_options_free(options: *mut dynhuff_options) {
    // SAFETY: the contract.
    unsafe { handle::free(options) }
}

/// Chooses a DYNHUFF_ALGORITHM_*. Returns DYNHUFF_OK or DYNHUFF_ERROR_ALGORITHM.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_options_set_algorithm(
    options: *mut dynhuff_options,
    algorithm: c_int,
) -> dynhuff_status {
    guard(|| {
        let algorithm = choice_of(&ALGORITHMS, algorithm, DYNHUFF_ERROR_ALGORITHM)?;
        // SAFETY: the contract.
        Ok(unsafe { handle::modify(options, |options| _ = options.algorithm(algorithm)) })
    })
}

/// Chooses a DYNHUFF_ESCAPE_*. Returns DYNHUFF_OK or DYNHUFF_ERROR_ESCAPE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_options_set_escape(
    options: *mut dynhuff_options,
    escape: c_int,
) -> dynhuff_status {
    guard(|| {
        let escape = choice_of(&ESCAPES, escape, DYNHUFF_ERROR_ESCAPE)?;
        // SAFETY: the contract.
        Ok(unsafe { handle::modify(options, |options| _ = options.escape(escape)) })
    })
}

/// Chooses a DYNHUFF_FORMAT_* for the byte API. Returns DYNHUFF_OK or DYNHUFF_ERROR_FORMAT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_options_set_format(
    options: *mut dynhuff_options,
    format: c_int,
) -> dynhuff_status {
    guard(|| {
        let format = choice_of(&FORMATS, format, DYNHUFF_ERROR_FORMAT)?;
        // SAFETY: the contract.
        Ok(unsafe { handle::modify(options, |options| options.format = format) })
    })
}

/// Updates the tree less often: a letter changes it only on its first occurrence, and when its
/// number of occurrences is a multiple of `count`. The default, 1, is the plain algorithm. Returns
/// DYNHUFF_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_options_set_update_every(
    options: *mut dynhuff_options,
    count: u32,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::modify(options, |options| _ = options.update_every(count)) }
}

/// Gives each node `arity` children, 2 (the default) to 256. The callbacks then carry digits below
/// `arity`. Packed bits need a power of two. Returns DYNHUFF_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_options_set_arity(
    options: *mut dynhuff_options,
    arity: u32,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::modify(options, |options| _ = options.arity(arity)) }
}

/// Halves all weights whenever their total reaches `limit`, which is at least twice the alphabet
/// size. The default, 0, never does. Returns DYNHUFF_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_options_set_halve_at(
    options: *mut dynhuff_options,
    limit: u64,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::modify(options, |options| _ = options.halve_at(limit)) }
}

/// Chooses a DYNHUFF_HALVING_*. Returns DYNHUFF_OK or DYNHUFF_ERROR_HALVING.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_options_set_halving(
    options: *mut dynhuff_options,
    halving: c_int,
) -> dynhuff_status {
    guard(|| {
        let halving = choice_of(&HALVINGS, halving, DYNHUFF_ERROR_HALVING)?;
        // SAFETY: the contract.
        Ok(unsafe { handle::modify(options, |options| _ = options.halving(halving)) })
    })
}

/// The longest context, in bytes.
pub const DYNHUFF_MAX_ORDER: u32 = 3;
const _: () = assert!(DYNHUFF_MAX_ORDER == dynhuff::MAX_ORDER);

/// Predicts each byte from the `order` bytes before it, 0 to DYNHUFF_MAX_ORDER. The default, 0, is
/// one tree for all bytes. A higher order works only in the dh format, and takes no other coding
/// option. Each handle or thread then allocates as it learns, up to the limit in docs/limits.md.
/// Returns DYNHUFF_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_options_set_order(
    options: *mut dynhuff_options,
    order: u32,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::modify(options, |options| _ = options.order(order)) }
}

/// Nothing decodes to more than this many times its size. Without repeats, the factor is 8.
pub const DYNHUFF_MAX_EXPANSION: usize = 536;
const _: () = assert!(DYNHUFF_MAX_EXPANSION == dynhuff::MAX_EXPANSION);

/// If `enabled` is not 0, the contexts can also code strings that have come before, which suits logs
/// and records. Unless an order is set, this picks the one for live streams. It works only in the dh
/// format, and takes none of a tree's options. A decoder needs no such option, so if it takes data
/// that you do not trust, set its output limit. Returns DYNHUFF_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_options_set_repeats(
    options: *mut dynhuff_options,
    enabled: c_int,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::modify(options, |options| _ = options.repeats(enabled != 0)) }
}

/// The lowest limit for a stream's memory.
pub const DYNHUFF_MIN_MEMORY: usize = 32768;
const _: () = assert!(DYNHUFF_MIN_MEMORY == dynhuff::MIN_MEMORY);

/// Keeps an encoder or a decoder within `bytes` of heap, with its buffers. The limit is at least
/// DYNHUFF_MIN_MEMORY, or 0 for none, which is the default. An encoder compresses less well to fit,
/// and the frame records what it needs. A decoder refuses a frame that needs more, at its header,
/// with DYNHUFF_ERROR_MEMORY_LIMIT. Only one thread is used for each 64 MiB. A dictionary, and the
/// buffers of the FILE calls, are not counted. Returns DYNHUFF_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_options_set_memory(
    options: *mut dynhuff_options,
    bytes: usize,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::modify(options, |options| _ = options.memory(bytes)) }
}

/// Sets the coding options to those that compress typical files best. A later release may choose
/// others. In the dh format, that is order 3, or less if the memory is limited. It does not turn
/// repeats on. Elsewhere, or with a table of weights, or if one of the tree's options is then set, it
/// is a tree with halving. If the periodic algorithm is then set, it is just that. Returns DYNHUFF_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_options_set_best(options: *mut dynhuff_options) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::modify(options, |options| _ = options.best()) }
}

/// Starts the tree from a table with one weight for each letter (256 for bytes); 0 means unseen.
/// Sender and receiver need the same table. It is copied. A `count` of 0 removes it.
///
/// Returns DYNHUFF_OK, DYNHUFF_ERROR_WEIGHT_COUNT or DYNHUFF_ERROR_OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_options_set_weights(
    options: *mut dynhuff_options,
    weights: *const u64,
    count: usize,
) -> dynhuff_status {
    let set = |options: &mut Options| {
        require(count <= MAX_ALPHABET_SIZE as usize, Error::WeightCount)?;
        // SAFETY: the contract.
        let weights = unsafe { array(weights, count) }?;
        options.weights = if count == 0 { None } else { Some(internal::copied(weights)?) };
        Ok(DYNHUFF_OK)
    };
    // SAFETY: the contract.
    unsafe { handle::with_exclusive(options, set) }
}

/// Sets the number of threads, from 1 (the default) to 256. With more than 1, an encoder cuts a dh
/// frame into independent parts. The one-shot and FILE calls then work on several at once, and join
/// their threads before they return. The output is the same for any number above 1. Returns
/// DYNHUFF_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_options_set_threads(
    options: *mut dynhuff_options,
    threads: u32,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::modify(options, |options| _ = options.threads(threads)) }
}

/// Makes decoding fail with DYNHUFF_ERROR_OUTPUT_LIMIT rather than produce more than `bytes` in
/// all. The default is UINT64_MAX. Returns DYNHUFF_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_options_set_max_output(
    options: *mut dynhuff_options,
    bytes: u64,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::modify(options, |options| _ = options.max_output(bytes)) }
}

/// Makes decoding fail with DYNHUFF_ERROR_FRAME_LIMIT rather than start more than `count` frames, of
/// which each part counts as one. Each starts a new coder, which with a dictionary takes milliseconds
/// however short it is. The default is UINT64_MAX. Returns DYNHUFF_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_options_set_max_frames(
    options: *mut dynhuff_options,
    count: u64,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::modify(options, |options| _ = options.max_frames(count)) }
}

/// Makes an encoder end its frame at the first line feed or flush after `bytes` of input, and at twice as
/// many in any case. It goes on with a new frame, which can be decoded without those before it. Such an
/// encoder uses one thread. The default, 0, never restarts. Returns DYNHUFF_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_options_set_restart(
    options: *mut dynhuff_options,
    bytes: u64,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::modify(options, |options| _ = options.restart(bytes)) }
}

/// Gives a flush a checksum if `bytes` have been written since the last one. With 0, every flush has one,
/// which costs 7 bytes. The default is 2048, and more than 1 MiB counts as that. Returns DYNHUFF_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_options_set_check_every(
    options: *mut dynhuff_options,
    bytes: u64,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::modify(options, |options| _ = options.check_every(bytes)) }
}

/// If `enabled` is not 0, a decoder goes on at the next frame, after one that is damaged or unfinished.
/// From a damaged frame it gives only what a checksum has confirmed, and from an unfinished one every whole
/// chunk. So output waits for the next checksum. If anything was skipped, the stream ends with
/// DYNHUFF_ERROR_DATA_SKIPPED, after all its output: see dynhuff_decoder_take_skipped. It works only in the
/// dh format, and uses one thread. What it holds back does not count towards a limit for memory. Returns
/// DYNHUFF_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_options_set_recover(
    options: *mut dynhuff_options,
    enabled: c_int,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::modify(options, |options| _ = options.recover(enabled != 0)) }
}

/// If `enabled` is 0, the library uses no vector instructions. A dynhuff_coder then also keeps the
/// paper's plain tree: it stays small, and allocates nothing after dynhuff_initialize. In a small
/// build it always does. The output is the same. The default is 1, which a
/// coder from dynhuff_restore also has. Returns DYNHUFF_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_options_set_simd(
    options: *mut dynhuff_options,
    enabled: c_int,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::modify(options, |options| _ = options.simd(enabled != 0)) }
}
