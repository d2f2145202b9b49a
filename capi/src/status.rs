//! Statuses, and the guard that turns every outcome into one.

use core::ffi::{CStr, c_char, c_int};

use dynhuff::Error;
use dynhuff::internal::status_of;

/// The result of a call. 0 is success, errors are negative, and other outcomes are positive. Later
/// releases may add errors.
pub type dynhuff_status = c_int;

/// Success.
pub const DYNHUFF_OK: dynhuff_status = 0;
/// All input was used, and more is needed to go on.
pub const DYNHUFF_NEED_INPUT: dynhuff_status = 1;
/// The output is full. Call again with more room.
pub const DYNHUFF_NEED_OUTPUT: dynhuff_status = 2;
/// The 0-node's path was sent or received. You must now send or receive the letter yourself.
pub const DYNHUFF_NEW_LETTER: dynhuff_status = 3;
/// The stream, frame or file ended where it should.
pub const DYNHUFF_END: dynhuff_status = 4;
/// Transmit refused a digit. Repeat the call to go on from that digit.
pub const DYNHUFF_STOPPED: dynhuff_status = 5;

/// A required pointer is null.
pub const DYNHUFF_ERROR_NULL_POINTER: dynhuff_status = -1;
/// An allocation failed.
pub const DYNHUFF_ERROR_OUT_OF_MEMORY: dynhuff_status = -2;
/// A callback used the handle that is calling it.
pub const DYNHUFF_ERROR_BUSY: dynhuff_status = -3;
/// The input and the output overlap.
pub const DYNHUFF_ERROR_OVERLAP: dynhuff_status = -4;
/// An array is misaligned, or its size is impossible.
pub const DYNHUFF_ERROR_BAD_ARRAY: dynhuff_status = -5;
/// A position lies beyond the end of its buffer.
pub const DYNHUFF_ERROR_POSITION: dynhuff_status = -6;
/// The call is not valid at this point of the stream.
pub const DYNHUFF_ERROR_OUT_OF_ORDER: dynhuff_status = -7;
/// A bug in dynhuff. Free the handle.
pub const DYNHUFF_ERROR_INTERNAL: dynhuff_status = -8;

/// The call or the data needs Vitter's algorithm or FGK, and the library was built with CODERS but
/// without "tree".
pub const DYNHUFF_ERROR_BUILT_WITHOUT_TREE: dynhuff_status = -10;
/// The same for "periodic".
pub const DYNHUFF_ERROR_BUILT_WITHOUT_PERIODIC: dynhuff_status = -11;
/// The same for "contexts", which an order above 0, repeats and dictionaries need.
pub const DYNHUFF_ERROR_BUILT_WITHOUT_CONTEXTS: dynhuff_status = -12;
/// The same for "models".
pub const DYNHUFF_ERROR_BUILT_WITHOUT_MODELS: dynhuff_status = -13;

/// The alphabet size is not 1 to DYNHUFF_MAX_ALPHABET_SIZE.
pub const DYNHUFF_ERROR_ALPHABET_SIZE: dynhuff_status = -20;
/// The algorithm is not a DYNHUFF_ALGORITHM_* value.
pub const DYNHUFF_ERROR_ALGORITHM: dynhuff_status = -21;
/// The escape is not a DYNHUFF_ESCAPE_* value.
pub const DYNHUFF_ERROR_ESCAPE: dynhuff_status = -22;
/// The format is not a DYNHUFF_FORMAT_* value.
pub const DYNHUFF_ERROR_FORMAT: dynhuff_status = -23;
/// The count given to dynhuff_options_set_update_every is 0.
pub const DYNHUFF_ERROR_UPDATE_EVERY: dynhuff_status = -24;
/// The arity is not 2 to 256.
pub const DYNHUFF_ERROR_ARITY: dynhuff_status = -25;
/// The halving limit is below twice the alphabet size.
pub const DYNHUFF_ERROR_HALVE_AT: dynhuff_status = -26;
/// The number of threads is not 1 to 256.
pub const DYNHUFF_ERROR_THREADS: dynhuff_status = -27;
/// The table does not have one weight for each letter.
pub const DYNHUFF_ERROR_WEIGHT_COUNT: dynhuff_status = -28;
/// The table's weights add up to more than 2^62.
pub const DYNHUFF_ERROR_WEIGHT_TOTAL: dynhuff_status = -29;
/// Vitter's algorithm was asked for with an arity above 2.
pub const DYNHUFF_ERROR_VITTER_ARITY: dynhuff_status = -30;
/// Digits were to be packed into bytes, but the arity is not a power of two.
pub const DYNHUFF_ERROR_PACKED_ARITY: dynhuff_status = -31;
/// The caller escape does not work with packed bits.
pub const DYNHUFF_ERROR_CALLER_ESCAPE: dynhuff_status = -32;
/// The periodic coder was given an option that only a tree has, or was used outside the dh format.
pub const DYNHUFF_ERROR_PERIODIC_OPTION: dynhuff_status = -33;
/// A legacy format was given a coding option other than its own.
pub const DYNHUFF_ERROR_LEGACY_OPTION: dynhuff_status = -34;
/// Only the dh format can flush, restart, recover or use threads.
pub const DYNHUFF_ERROR_NEEDS_FRAME: dynhuff_status = -35;
/// The rule for halving is not a DYNHUFF_HALVING_* value.
pub const DYNHUFF_ERROR_HALVING: dynhuff_status = -36;
/// The order is not 0 to DYNHUFF_MAX_ORDER.
pub const DYNHUFF_ERROR_ORDER: dynhuff_status = -37;
/// An order above 0 was given another coding option, or used outside the dh format.
pub const DYNHUFF_ERROR_ORDER_OPTION: dynhuff_status = -38;
/// Repeats or a dictionary were given an option of the trees, or used outside the dh format.
pub const DYNHUFF_ERROR_REPEATS_OPTION: dynhuff_status = -39;
/// The limit for memory is below DYNHUFF_MIN_MEMORY.
pub const DYNHUFF_ERROR_MEMORY: dynhuff_status = -19;

/// A letter is not below the alphabet size.
pub const DYNHUFF_ERROR_LETTER_OUT_OF_RANGE: dynhuff_status = -40;
/// Receive gave a digit that is not below the arity.
pub const DYNHUFF_ERROR_DIGIT_OUT_OF_RANGE: dynhuff_status = -41;
/// A codeword is partly sent or received, and this call does not resume it.
pub const DYNHUFF_ERROR_CODEWORD_PENDING: dynhuff_status = -42;
/// Every letter has been seen under the shrinking escape, so the 0-node is gone.
pub const DYNHUFF_ERROR_NO_ZERO_NODE: dynhuff_status = -43;
/// Receive reported an error.
pub const DYNHUFF_ERROR_RECEIVE: dynhuff_status = -44;

/// The format needs the original length, and it was not given.
pub const DYNHUFF_ERROR_LENGTH_REQUIRED: dynhuff_status = -50;
/// The input's length is not the one that was declared.
pub const DYNHUFF_ERROR_LENGTH_MISMATCH: dynhuff_status = -51;
/// The input does not fit a 32-bit header.
pub const DYNHUFF_ERROR_TOO_LONG: dynhuff_status = -52;
/// The output buffer is too small.
pub const DYNHUFF_ERROR_OUTPUT_TOO_SMALL: dynhuff_status = -53;
/// The decoded data is longer than the cap in the options.
pub const DYNHUFF_ERROR_OUTPUT_LIMIT: dynhuff_status = -54;
/// The v format was to be written to a FILE that cannot seek, or that appends.
pub const DYNHUFF_ERROR_NOT_SEEKABLE: dynhuff_status = -55;
/// Reading a FILE failed; errno says why.
pub const DYNHUFF_ERROR_READ: dynhuff_status = -56;
/// Writing a FILE failed; errno says why.
pub const DYNHUFF_ERROR_WRITE: dynhuff_status = -57;
/// Another writer is appending to the file.
pub const DYNHUFF_ERROR_LOCKED: dynhuff_status = -58;

/// A model's size limit is below 1024 bytes.
pub const DYNHUFF_ERROR_MODEL_SIZE: dynhuff_status = -60;
/// Training was given fewer than 10 samples that are not empty.
pub const DYNHUFF_ERROR_TOO_FEW_SAMPLES: dynhuff_status = -61;
/// The samples add up to more than 1 GiB.
pub const DYNHUFF_ERROR_TOO_MANY_SAMPLES: dynhuff_status = -62;

/// The input does not start with the magic number of a known (or the named) format.
pub const DYNHUFF_ERROR_UNKNOWN_FORMAT: dynhuff_status = -70;
/// The input ends too early.
pub const DYNHUFF_ERROR_TRUNCATED: dynhuff_status = -71;
/// The input breaks a rule of its format.
pub const DYNHUFF_ERROR_CORRUPT: dynhuff_status = -72;
/// The decoded data does not match its checksum.
pub const DYNHUFF_ERROR_CHECKSUM: dynhuff_status = -73;
/// Other bytes follow the compressed data. The output is complete.
pub const DYNHUFF_ERROR_TRAILING_DATA: dynhuff_status = -74;
/// The version of the frame, the saved state or the model is unknown to this release.
pub const DYNHUFF_ERROR_UNSUPPORTED_VERSION: dynhuff_status = -75;
/// One of the frame's options, or its value, is unknown to this release.
pub const DYNHUFF_ERROR_UNSUPPORTED_OPTION: dynhuff_status = -76;
/// The kind of one of the frame's chunks is unknown to this release.
pub const DYNHUFF_ERROR_UNSUPPORTED_CHUNK: dynhuff_status = -77;
/// The frame was made with a table of weights, and none was given.
pub const DYNHUFF_ERROR_WEIGHTS_REQUIRED: dynhuff_status = -78;
/// The frame was made with another table of weights.
pub const DYNHUFF_ERROR_WEIGHTS_MISMATCH: dynhuff_status = -79;
/// A legacy header could be 32-bit or 64-bit. Give the input's size, or name the format.
pub const DYNHUFF_ERROR_AMBIGUOUS_HEADER: dynhuff_status = -80;
/// The first byte of a v file is not 0 to 7.
pub const DYNHUFF_ERROR_PADDING_COUNT: dynhuff_status = -81;
/// The frame needs more memory than the limit in the options.
pub const DYNHUFF_ERROR_MEMORY_LIMIT: dynhuff_status = -82;
/// The frame was made with a dictionary, and none was given.
pub const DYNHUFF_ERROR_DICTIONARY_REQUIRED: dynhuff_status = -83;
/// The frame was made with another dictionary.
pub const DYNHUFF_ERROR_DICTIONARY_MISMATCH: dynhuff_status = -84;
/// The input has more frames, or parts of frames, than the limit in the options.
pub const DYNHUFF_ERROR_FRAME_LIMIT: dynhuff_status = -85;
/// A frame is unfinished, and another starts in its place. See dynhuff_options_set_recover.
pub const DYNHUFF_ERROR_UNFINISHED_FRAME: dynhuff_status = -86;
/// Recovery has given all that it could, but the input was damaged or unfinished.
pub const DYNHUFF_ERROR_DATA_SKIPPED: dynhuff_status = -87;

/// A status's message, in English. The string is static: never null, and not to be freed.
#[unsafe(no_mangle)]
pub extern "C" fn dynhuff_status_message(status: dynhuff_status) -> *const c_char {
    message(status).as_ptr()
}

fn message(status: dynhuff_status) -> &'static CStr {
    match status {
        DYNHUFF_OK => c"success",
        DYNHUFF_NEED_INPUT => c"more input is needed",
        DYNHUFF_NEED_OUTPUT => c"more room for output is needed",
        DYNHUFF_NEW_LETTER => c"a new letter, which the caller spells",
        DYNHUFF_END => c"end of stream",
        DYNHUFF_STOPPED => c"the transmit callback refused a digit",
        DYNHUFF_ERROR_NULL_POINTER => c"a required pointer is null",
        DYNHUFF_ERROR_BUSY => c"the handle is in use: a callback must not call its own handle",
        DYNHUFF_ERROR_OVERLAP => c"the input and the output overlap",
        DYNHUFF_ERROR_BAD_ARRAY => c"an array is misaligned, or its size is impossible",
        DYNHUFF_ERROR_INTERNAL => c"internal error: this is a bug in dynhuff",
        DYNHUFF_ERROR_ALGORITHM => c"no such algorithm",
        DYNHUFF_ERROR_ESCAPE => c"no such escape",
        DYNHUFF_ERROR_FORMAT => c"no such format",
        DYNHUFF_ERROR_HALVING => c"no such rule for halving",
        DYNHUFF_ERROR_RECEIVE => c"the receive callback reported an error",
        DYNHUFF_ERROR_READ => c"reading the input failed",
        DYNHUFF_ERROR_WRITE => c"writing the output failed",
        _ => error_of(status).map_or(c"unknown status", Error::message),
    }
}

/// A negative status, so that `?` can return it.
pub(crate) struct ErrorStatus(pub dynhuff_status);

pub(crate) type CallResult<T = dynhuff_status> = Result<T, ErrorStatus>;

pub(crate) fn require(condition: bool, error: Error) -> CallResult<()> {
    if condition { Ok(()) } else { Err(error.into()) }
}

/// Turns a call's result, or its panic, into a status.
#[inline(always)]
pub(crate) fn guard(call: impl FnOnce() -> CallResult) -> dynhuff_status {
    #[cfg(not(no_std))]
    let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(call))
        .unwrap_or(Ok(DYNHUFF_ERROR_INTERNAL));
    #[cfg(no_std)]
    let result = call();
    let (Ok(status) | Err(ErrorStatus(status))) = result;
    status
}

impl From<Error> for ErrorStatus {
    #[cold]
    fn from(error: Error) -> Self {
        Self(status_of(error))
    }
}

/// Finds the [`Error`] of each status. The build fails unless the core gives it the same number.
macro_rules! statuses {
    ($($error:ident $(($number:literal))? => $status:ident,)+) => {
        $(const _: () = assert!(status_of(Error::$error $(($number))?) == $status);)+

        fn error_of(status: dynhuff_status) -> Option<Error> {
            match status { $($status => Some(Error::$error $(($number))?),)+ _ => None }
        }
    };
}

statuses! {
    OutOfMemory => DYNHUFF_ERROR_OUT_OF_MEMORY,
    Position => DYNHUFF_ERROR_POSITION,
    OutOfOrder => DYNHUFF_ERROR_OUT_OF_ORDER,
    AlphabetSize => DYNHUFF_ERROR_ALPHABET_SIZE,
    UpdateEvery => DYNHUFF_ERROR_UPDATE_EVERY,
    Arity => DYNHUFF_ERROR_ARITY,
    HalveAt => DYNHUFF_ERROR_HALVE_AT,
    Threads => DYNHUFF_ERROR_THREADS,
    WeightCount => DYNHUFF_ERROR_WEIGHT_COUNT,
    WeightTotal => DYNHUFF_ERROR_WEIGHT_TOTAL,
    VitterArity => DYNHUFF_ERROR_VITTER_ARITY,
    PackedArity => DYNHUFF_ERROR_PACKED_ARITY,
    CallerEscape => DYNHUFF_ERROR_CALLER_ESCAPE,
    PeriodicOption => DYNHUFF_ERROR_PERIODIC_OPTION,
    LegacyOption => DYNHUFF_ERROR_LEGACY_OPTION,
    NeedsFrame => DYNHUFF_ERROR_NEEDS_FRAME,
    Order => DYNHUFF_ERROR_ORDER,
    OrderOption => DYNHUFF_ERROR_ORDER_OPTION,
    LetterOutOfRange => DYNHUFF_ERROR_LETTER_OUT_OF_RANGE,
    DigitOutOfRange => DYNHUFF_ERROR_DIGIT_OUT_OF_RANGE,
    CodewordPending => DYNHUFF_ERROR_CODEWORD_PENDING,
    NoZeroNode => DYNHUFF_ERROR_NO_ZERO_NODE,
    LengthRequired => DYNHUFF_ERROR_LENGTH_REQUIRED,
    LengthMismatch => DYNHUFF_ERROR_LENGTH_MISMATCH,
    TooLong => DYNHUFF_ERROR_TOO_LONG,
    OutputTooSmall => DYNHUFF_ERROR_OUTPUT_TOO_SMALL,
    OutputLimit => DYNHUFF_ERROR_OUTPUT_LIMIT,
    NotSeekable => DYNHUFF_ERROR_NOT_SEEKABLE,
    ModelSize => DYNHUFF_ERROR_MODEL_SIZE,
    TooFewSamples => DYNHUFF_ERROR_TOO_FEW_SAMPLES,
    TooManySamples => DYNHUFF_ERROR_TOO_MANY_SAMPLES,
    UnknownFormat => DYNHUFF_ERROR_UNKNOWN_FORMAT,
    Truncated => DYNHUFF_ERROR_TRUNCATED,
    Corrupt => DYNHUFF_ERROR_CORRUPT,
    Checksum => DYNHUFF_ERROR_CHECKSUM,
    TrailingData => DYNHUFF_ERROR_TRAILING_DATA,
    UnsupportedVersion(0) => DYNHUFF_ERROR_UNSUPPORTED_VERSION,
    UnsupportedOption(0) => DYNHUFF_ERROR_UNSUPPORTED_OPTION,
    UnsupportedChunk(0) => DYNHUFF_ERROR_UNSUPPORTED_CHUNK,
    WeightsRequired => DYNHUFF_ERROR_WEIGHTS_REQUIRED,
    WeightsMismatch => DYNHUFF_ERROR_WEIGHTS_MISMATCH,
    AmbiguousHeader => DYNHUFF_ERROR_AMBIGUOUS_HEADER,
    PaddingCount => DYNHUFF_ERROR_PADDING_COUNT,
    RepeatsOption => DYNHUFF_ERROR_REPEATS_OPTION,
    Memory => DYNHUFF_ERROR_MEMORY,
    MemoryLimit(0) => DYNHUFF_ERROR_MEMORY_LIMIT,
    DictionaryRequired(0) => DYNHUFF_ERROR_DICTIONARY_REQUIRED,
    DictionaryMismatch(0) => DYNHUFF_ERROR_DICTIONARY_MISMATCH,
    FrameLimit => DYNHUFF_ERROR_FRAME_LIMIT,
    UnfinishedFrame => DYNHUFF_ERROR_UNFINISHED_FRAME,
    DataSkipped => DYNHUFF_ERROR_DATA_SKIPPED,
    Locked => DYNHUFF_ERROR_LOCKED,
    BuiltWithoutTree => DYNHUFF_ERROR_BUILT_WITHOUT_TREE,
    BuiltWithoutPeriodic => DYNHUFF_ERROR_BUILT_WITHOUT_PERIODIC,
    BuiltWithoutContexts => DYNHUFF_ERROR_BUILT_WITHOUT_CONTEXTS,
    BuiltWithoutModels => DYNHUFF_ERROR_BUILT_WITHOUT_MODELS,
}
