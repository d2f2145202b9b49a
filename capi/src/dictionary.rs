//! `dynhuff_dictionary`: bytes that streams start from.

use core::ffi::{c_int, c_void};

use dynhuff::{Dictionary, Error, Options};

use crate::handle::{self, Opaque};
use crate::options::dynhuff_options;
use crate::pointers::array;
use crate::status::{DYNHUFF_OK, dynhuff_status};

/// Bytes that both sides of a stream start from, so that it is small from its first line. Threads
/// can share it. It is learned when the first stream starts from it, and later streams copy the
/// result. In a small build, each stream learns it anew.
pub struct dynhuff_dictionary;

impl Opaque for dynhuff_dictionary {
    type Value = Dictionary;
}

/// Stores a new dictionary in *dictionary; free it with dynhuff_dictionary_free. The data may be
/// any bytes, of which the last 1 MiB are copied and used. The file of a model from
/// dynhuff_model_train_with_repeats stands for its samples.
///
/// Returns DYNHUFF_OK or DYNHUFF_ERROR_OUT_OF_MEMORY. For a model's file that has the right
/// checksum but cannot be read, it returns one of the errors of dynhuff_model_load.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_dictionary_new(
    data: *const c_void,
    size: usize,
    dictionary: *mut *mut dynhuff_dictionary,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::create(dictionary, || Ok(Dictionary::new(array(data.cast(), size)?)?)) }
}

/// Frees a dictionary. Options, encoders and decoders that have been given it go on working. NULL is
/// ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_dictionary_free(dictionary: *mut dynhuff_dictionary) {
    // SAFETY: the contract.
    unsafe { handle::free(dictionary) }
}

/// Stores in *id the number by which a frame names this dictionary. It is the CRC-32 of the data. If
/// the data ends with the CRC-32 of the rest, as a model does, it is that one. Returns DYNHUFF_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_dictionary_id(
    dictionary: *const dynhuff_dictionary,
    id: *mut u32,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::query(dictionary, id, |dictionary| Ok(dictionary.id())) }
}

/// Stores 1 in *is_from_model if the dictionary is made of a model's samples, and otherwise 0. Any
/// other data is taken as plain bytes. That includes a damaged model and one that was trained without
/// repeats, which make poor dictionaries. Returns DYNHUFF_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_dictionary_is_from_model(
    dictionary: *const dynhuff_dictionary,
    is_from_model: *mut c_int,
) -> dynhuff_status {
    // SAFETY: the contract.
    unsafe { handle::query(dictionary, is_from_model, |made| Ok(made.is_from_model().into())) }
}

/// Starts each stream from a dictionary, and turns repeats on. A decoder needs the same one for the
/// frames that name it, and ignores it for others. NULL removes all dictionaries. Returns DYNHUFF_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_options_set_dictionary(
    options: *mut dynhuff_options,
    dictionary: *const dynhuff_dictionary,
) -> dynhuff_status {
    let set = |options: &mut Options| {
        if dictionary.is_null() {
            options.dictionary = None;
            options.older_dictionaries.0.clear();
        } else {
            // SAFETY: the contract.
            options.dictionary(unsafe { handle::borrow(dictionary) }?);
        }
        Ok(DYNHUFF_OK)
    };
    // SAFETY: the contract.
    unsafe { handle::with_exclusive(options, set) }
}

/// As dynhuff_options_set_dictionary, but the earlier ones are kept. A decoder picks the one that each
/// frame names, and an encoder uses the last.
///
/// Returns DYNHUFF_OK or DYNHUFF_ERROR_OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dynhuff_options_add_dictionary(
    options: *mut dynhuff_options,
    dictionary: *const dynhuff_dictionary,
) -> dynhuff_status {
    let add = |options: &mut Options| {
        // SAFETY: the contract.
        let dictionary = unsafe { handle::borrow(dictionary) }?;
        options.older_dictionaries.0.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
        options.add_dictionary(dictionary);
        Ok(DYNHUFF_OK)
    };
    // SAFETY: the contract.
    unsafe { handle::with_exclusive(options, add) }
}
