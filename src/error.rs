//! Everything that can go wrong, each with a message that names its cause.

use core::fmt;

/// The result of a dynhuff operation.
pub type Result<T> = core::result::Result<T, Error>;

/// Fails with `error` unless `condition` holds.
#[inline]
pub(crate) fn require(condition: bool, error: Error) -> Result<()> {
    if condition { Ok(()) } else { Err(error) }
}

/// Why an operation failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Error {
    /// An allocation failed.
    OutOfMemory,
    /// The alphabet size is not 1 to 2^24.
    AlphabetSize,
    /// A letter is not below the alphabet size.
    LetterOutOfRange,
    /// A received digit is not below the arity.
    DigitOutOfRange,
    /// A codeword is partly sent or received, and this call does not resume it.
    CodewordPending,
    /// Every letter has been seen under the shrinking escape, so the 0-node is gone.
    NoZeroNode,
    /// A position lies beyond the end of its buffer.
    Position,

    /// The updating point is 0.
    UpdateEvery,
    /// The arity is not 2 to 256.
    Arity,
    /// The halving limit is below twice the alphabet size.
    HalveAt,
    /// The thread count is not 1 to 256.
    Threads,
    /// The table does not have one weight for each letter.
    WeightCount,
    /// The table's weights add up to more than 2^62.
    WeightTotal,
    /// Algorithm Λ was asked for with an arity above 2.
    VitterArity,
    /// Digits were to be packed into bits, but the arity is not a power of two.
    PackedArity,
    /// The caller escape was used with packed bits.
    CallerEscape,
    /// The periodic coder was given an option of the trees, or used outside a `.dh` frame.
    PeriodicOption,
    /// A legacy format was given a coding option other than its own.
    LegacyOption,
    /// Flushing, restarts, recovery or threads were asked of a format other than `dh`.
    NeedsFrame,
    /// The order is not 0 to 3.
    Order,
    /// An order above 0 was given another coding option, or used outside a `.dh` frame.
    OrderOption,

    /// The format needs the original length, and it was not given.
    LengthRequired,
    /// The input's length is not the one that was declared.
    LengthMismatch,
    /// The input does not fit a 32-bit header.
    TooLong,
    /// The `v` format was to be written where its first byte cannot be patched.
    NotSeekable,
    /// The call is not valid at this point of the stream.
    OutOfOrder,
    /// The output buffer is too small.
    OutputTooSmall,
    /// The decoded data is longer than the cap in the options.
    OutputLimit,

    /// A model's size limit is below 1,024 bytes.
    ModelSize,
    /// Training was given fewer than 10 samples that are not empty.
    TooFewSamples,
    /// The samples add up to more than 1 GiB.
    TooManySamples,

    /// The input does not start with the magic number of a known (or the named) format.
    UnknownFormat,
    /// A legacy header could be either of its two layouts.
    AmbiguousHeader,
    /// The frame, the saved state or the model has this version, which this release does not know.
    UnsupportedVersion(u8),
    /// The frame has the option with this number, or a value of it, unknown to this release.
    UnsupportedOption(u8),
    /// The frame has a chunk of this kind, which this release does not know.
    UnsupportedChunk(u8),
    /// The frame was made with a table of weights, and none was given.
    WeightsRequired,
    /// The frame was made with another table of weights.
    WeightsMismatch,
    /// The input ends too early.
    Truncated,
    /// The input breaks a rule of its format.
    Corrupt,
    /// The first byte of a `v` file is not 0 to 7.
    PaddingCount,
    /// The decoded data does not match its checksum.
    Checksum,
    /// Other bytes follow the compressed data. The output is complete.
    TrailingData,

    /// Repeats or a dictionary were given an option of the trees, or used outside a `.dh` frame.
    RepeatsOption,
    /// The limit for memory is below 32 KiB.
    Memory,
    /// The frame needs this many bytes of memory, which is more than the limit in the options.
    MemoryLimit(u32),
    /// The frame was made with the dictionary that has this ID, and none was given.
    DictionaryRequired(u32),
    /// The frame was made with the dictionary that has this ID, and another was given.
    DictionaryMismatch(u32),
    /// The input has more frames, or parts of frames, than the limit in the options.
    FrameLimit,
    /// A frame is unfinished, and another starts in its place. [`Options::recover`](crate::Options::recover)
    /// reads both.
    UnfinishedFrame,
    /// Recovery has given all that it could, but the input was damaged or unfinished.
    DataSkipped,
    /// Another writer is appending to the file.
    Locked,

    /// This needs Algorithm Λ or FGK, and `DYNHUFF_CODERS` has left `tree` out of the build.
    BuiltWithoutTree,
    /// The same for `periodic`.
    BuiltWithoutPeriodic,
    /// The same for `contexts`, which an order above 0, repeats and dictionaries need.
    BuiltWithoutContexts,
    /// The same for `models`.
    BuiltWithoutModels,
}

impl Error {
    /// The message, without any number that the error carries.
    #[doc(hidden)]
    pub const fn message(self) -> &'static core::ffi::CStr {
        match self {
            Self::OutOfMemory => c"out of memory",
            Self::AlphabetSize => c"the alphabet size must be 1 to 16777216",
            Self::LetterOutOfRange => c"a letter is out of range: it must be below the alphabet size",
            Self::DigitOutOfRange => c"a digit is out of range: it must be below the arity",
            Self::CodewordPending => c"a codeword is pending, because it is only partly sent or received: resume it, \
                  or reset the coder",
            Self::NoZeroNode => c"there is no 0-node any more, because every letter has been seen",
            Self::Position => c"a position lies beyond the end of its buffer",
            Self::UpdateEvery => c"update-every must be at least 1",
            Self::Arity => c"the arity must be 2 to 256",
            Self::HalveAt => c"halve-at must be at least twice the alphabet size (512 for bytes)",
            Self::Threads => c"the number of threads must be 1 to 256",
            Self::WeightCount => c"the table must have one weight for each letter (256 for bytes)",
            Self::WeightTotal => c"the table's weights must add up to at most 2^62",
            Self::VitterArity => c"the vitter algorithm works only on binary trees, so an arity above 2 needs fgk",
            Self::PackedArity => c"the arity must be a power of two for digits to be packed into bytes",
            Self::CallerEscape => c"the caller escape works only with callbacks, and not with packed bits",
            Self::PeriodicOption => c"the periodic (fast) coder works only on bytes in the dh format, and cannot be \
                  combined with escape, update-every, arity, halve-at, halving or weights",
            Self::LegacyOption => c"a legacy format has its own algorithm and escape, and cannot be combined with \
                  best, update-every, arity, halve-at, halving or weights",
            Self::NeedsFrame => c"only the dh format can flush or use threads, restarts or recovery",
            Self::Order => c"the order must be 0 to 3",
            Self::OrderOption => c"an order above 0 works only on bytes in the dh format, and cannot be combined \
                  with algorithm, escape, update-every, arity, halve-at, halving or weights",
            Self::RepeatsOption => c"repeats and dictionaries work only on bytes in the dh format, and cannot be \
                  combined with algorithm, escape, update-every, arity, halve-at, halving or weights",
            Self::Memory => c"the memory limit must be at least 32 KiB (32768 bytes)",
            Self::MemoryLimit(_) => c"the frame needs more memory than the limit allows",
            Self::DictionaryRequired(_) => c"the frame was made with a dictionary, and none was given",
            Self::DictionaryMismatch(_) => c"the frame was made with a different dictionary",
            Self::FrameLimit => c"the input has more frames or parts than the limit allows",
            Self::UnfinishedFrame => c"corrupt data: an unfinished frame is followed by another",
            Self::DataSkipped => c"the input is damaged or unfinished, and only a part may have been recovered",
            Self::Locked => c"another writer is appending to the file",
            Self::LengthRequired => c"this format needs the original length in advance",
            Self::LengthMismatch => c"the input's length is not the declared length",
            Self::TooLong => c"the input is too long for a 32-bit header (4 GiB or more)",
            Self::NotSeekable => c"the v format needs an output that can seek, because its first byte is written \
                  last",
            Self::OutOfOrder => c"this call is not valid at this point of the stream",
            Self::OutputTooSmall => c"the output buffer is too small",
            Self::OutputLimit => c"the decoded data exceeds the output limit",
            Self::ModelSize => c"a model's size limit must be at least 1024 bytes",
            Self::TooFewSamples => c"there are too few samples: training needs at least 10 that are not empty",
            Self::TooManySamples => c"there are too many samples: they must add up to at most 1 GiB",
            Self::UnknownFormat => c"unknown format: the input does not start with the right magic number",
            Self::AmbiguousHeader => c"the legacy header may be 32-bit or 64-bit, so name its format",
            Self::UnsupportedVersion(_) => c"unsupported version of the stream, model or saved coder",
            Self::UnsupportedOption(_) => c"unsupported frame option",
            Self::UnsupportedChunk(_) => c"unsupported chunk kind",
            Self::WeightsRequired => c"the frame was made with a table of weights, and none was given",
            Self::WeightsMismatch => c"the frame was made with a different table of weights",
            Self::Truncated => c"truncated input: the data ends too early",
            Self::Corrupt => c"corrupt data: the input breaks a rule of its format",
            Self::PaddingCount => c"corrupt data: the first byte of a v file is its padding count, and must be 0 \
                  to 7",
            Self::Checksum => c"corrupt data: the checksum does not match",
            Self::TrailingData => c"there are trailing bytes after the compressed data",
            Self::BuiltWithoutTree => c"this build of dynhuff leaves out the tree coders (see CODERS)",
            Self::BuiltWithoutPeriodic => c"this build of dynhuff leaves out the periodic coder (see CODERS)",
            Self::BuiltWithoutContexts => c"this build of dynhuff leaves out contexts and repeats (see CODERS)",
            Self::BuiltWithoutModels => c"this build of dynhuff leaves out models (see CODERS)",
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message().to_string_lossy())?;
        match self {
            Self::UnsupportedVersion(number) => write!(formatter, ": {number}"),
            Self::UnsupportedOption(number) | Self::UnsupportedChunk(number) => {
                write!(formatter, " {number}")
            }
            Self::MemoryLimit(bytes) => write!(formatter, " (it needs {bytes} bytes)"),
            Self::DictionaryRequired(id) | Self::DictionaryMismatch(id) => {
                write!(formatter, " (it needs the one with ID {id:08x})")
            }
            _ => Ok(()),
        }
    }
}

impl core::error::Error for Error {}

/// The error's message, for a caller that knows what it was reading: a "frame", a "model" or a
/// "saved coder".
pub fn message_about(error: Error, subject: &str) -> impl fmt::Display {
    fmt::from_fn(move |formatter| match error {
        Error::UnsupportedVersion(version) => {
            write!(formatter, "unsupported {subject} version {version}")
        }
        Error::UnknownFormat if subject != "frame" => {
            write!(formatter, "not a {subject}: it does not start with the right magic number")
        }
        _ => write!(formatter, "{error}"),
    })
}
