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
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    /// Flushing or threads were asked of a format other than `dh`.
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
}

impl Error {
    /// The error's number in the C API, and its message without any number that the error carries.
    pub(crate) const fn status_and_message(self) -> (i32, &'static core::ffi::CStr) {
        match self {
            Self::OutOfMemory => (-2, c"out of memory"),
            Self::AlphabetSize => (-20, c"the alphabet size must be 1 to 16777216"),
            Self::LetterOutOfRange => {
                (-40, c"a letter is out of range: it must be below the alphabet size")
            }
            Self::DigitOutOfRange => (-41, c"a digit is out of range: it must be below the arity"),
            Self::CodewordPending => (
                -42,
                c"a codeword is pending, because it is only partly sent or received: resume it, \
                  or reset the coder",
            ),
            Self::NoZeroNode => {
                (-43, c"there is no 0-node any more, because every letter has been seen")
            }
            Self::Position => (-6, c"a position lies beyond the end of its buffer"),
            Self::UpdateEvery => (-24, c"update-every must be at least 1"),
            Self::Arity => (-25, c"the arity must be 2 to 256"),
            Self::HalveAt => {
                (-26, c"halve-at must be at least twice the alphabet size (512 for bytes)")
            }
            Self::Threads => (-27, c"the number of threads must be 1 to 256"),
            Self::WeightCount => {
                (-28, c"the table must have one weight for each letter (256 for bytes)")
            }
            Self::WeightTotal => (-29, c"the table's weights must add up to at most 2^62"),
            Self::VitterArity => (
                -30,
                c"the vitter algorithm works only on binary trees, so an arity above 2 needs fgk",
            ),
            Self::PackedArity => {
                (-31, c"the arity must be a power of two for digits to be packed into bytes")
            }
            Self::CallerEscape => {
                (-32, c"the caller escape works only with callbacks, and not with packed bits")
            }
            Self::PeriodicOption => (
                -33,
                c"the periodic (fast) coder works only on bytes in the dh format, and cannot be \
                  combined with escape, update-every, arity, halve-at, halving or weights",
            ),
            Self::LegacyOption => (
                -34,
                c"a legacy format has its own algorithm and escape, and cannot be combined with \
                  best, update-every, arity, halve-at, halving or weights",
            ),
            Self::NeedsFrame => (-35, c"only the dh format can flush or use threads"),
            Self::Order => (-37, c"the order must be 0 to 3"),
            Self::OrderOption => (
                -38,
                c"an order above 0 works only on bytes in the dh format, and cannot be combined \
                  with algorithm, escape, update-every, arity, halve-at, halving or weights",
            ),
            Self::RepeatsOption => (
                -39,
                c"repeats and dictionaries work only on bytes in the dh format, and cannot be \
                  combined with algorithm, escape, update-every, arity, halve-at, halving or weights",
            ),
            Self::Memory => (-19, c"the memory limit must be at least 32 KiB (32768 bytes)"),
            Self::MemoryLimit(_) => (-82, c"the frame needs more memory than the limit allows"),
            Self::DictionaryRequired(_) => {
                (-83, c"the frame was made with a dictionary, and none was given")
            }
            Self::DictionaryMismatch(_) => (-84, c"the frame was made with a different dictionary"),
            Self::FrameLimit => (-85, c"the input has more frames or parts than the limit allows"),
            Self::LengthRequired => (-50, c"this format needs the original length in advance"),
            Self::LengthMismatch => (-51, c"the input's length is not the declared length"),
            Self::TooLong => (-52, c"the input is too long for a 32-bit header (4 GiB or more)"),
            Self::NotSeekable => (
                -55,
                c"the v format needs an output that can seek, because its first byte is written \
                  last",
            ),
            Self::OutOfOrder => (-7, c"this call is not valid at this point of the stream"),
            Self::OutputTooSmall => (-53, c"the output buffer is too small"),
            Self::OutputLimit => (-54, c"the decoded data exceeds the output limit"),
            Self::ModelSize => (-60, c"a model's size limit must be at least 1024 bytes"),
            Self::TooFewSamples => {
                (-61, c"there are too few samples: training needs at least 10 that are not empty")
            }
            Self::TooManySamples => {
                (-62, c"there are too many samples: they must add up to at most 1 GiB")
            }
            Self::UnknownFormat => {
                (-70, c"unknown format: the input does not start with the right magic number")
            }
            Self::AmbiguousHeader => (
                -80,
                c"the legacy header may be 32-bit or 64-bit, so name its format (--format fgk, \
                  fgk32, vtr or vtr32)",
            ),
            Self::UnsupportedVersion(_) => {
                (-75, c"unsupported version of the stream, model or saved coder")
            }
            Self::UnsupportedOption(_) => (-76, c"unsupported frame option"),
            Self::UnsupportedChunk(_) => (-77, c"unsupported chunk kind"),
            Self::WeightsRequired => {
                (-78, c"the frame was made with a table of weights, and none was given")
            }
            Self::WeightsMismatch => (-79, c"the frame was made with a different table of weights"),
            Self::Truncated => (-71, c"truncated input: the data ends too early"),
            Self::Corrupt => (-72, c"corrupt data: the input breaks a rule of its format"),
            Self::PaddingCount => (
                -81,
                c"corrupt data: the first byte of a v file is its padding count, and must be 0 \
                  to 7",
            ),
            Self::Checksum => (-73, c"corrupt data: the checksum does not match"),
            Self::TrailingData => (-74, c"there are trailing bytes after the compressed data"),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (_, message) = self.status_and_message();
        formatter.write_str(&message.to_string_lossy())?;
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
