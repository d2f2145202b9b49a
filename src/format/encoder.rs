//! The streaming encoder for every format.

use core::fmt;

use super::buffers::Status;
use super::dh::{FrameEncoder, PART_SIZE};
use super::pending::PendingOutput;
use super::unframed::{LegacyHeader, UnframedEncoder};
use crate::engine::Engine;
use crate::error::require;
use crate::memory::{Boxed, TryClone, try_clone_fields};
use crate::method::Method;
use crate::{Error, Format, Options, Result};

enum Container {
    Frame(Boxed<FrameEncoder>),
    Unframed(UnframedEncoder),
}

impl TryClone for Container {
    fn try_clone(&self) -> Result<Self> {
        match self {
            Self::Frame(frame) => frame.try_clone().map(Self::Frame),
            Self::Unframed(unframed) => Ok(Self::Unframed(*unframed)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Fresh,
    Open,
    /// `finish` has been called, but earlier output has not all been taken yet.
    Finishing,
    Finished,
    Failed(Error),
}

/// Compresses a stream of bytes, through buffers of any size.
///
/// After [`Error::OutOfMemory`] every call fails until [`reset`](Self::reset). Other errors change
/// nothing.
///
/// ```
/// use dynhuff::{Encoder, Options, Status};
///
/// let mut encoder = Encoder::new(&Options::new())?;
/// let mut buffer = [0; 64];
/// let mut room = &mut buffer[..];
/// assert_eq!(encoder.encode(&mut &b"abracadabra"[..], &mut room)?, Status::Done);
/// assert_eq!(encoder.finish(&mut room)?, Status::Done);
///
/// let length = 64 - room.len();
/// assert_eq!(dynhuff::decompress(&buffer[..length], &Options::new())?, b"abracadabra");
/// # Ok::<(), dynhuff::Error>(())
/// ```
pub struct Encoder {
    format: Format,
    container: Container,
    options: Options,
    method: Method,
    engine: Engine,
    /// Whether the engine is in its starting state. It gets there only when it is next needed,
    /// because to start from a dictionary allocates, and a reset cannot fail.
    is_engine_fresh: bool,
    pending: PendingOutput,
    phase: Phase,
    length: Option<u64>,
    taken: u64,
}

try_clone_fields!(Encoder: container, options, engine, pending);

impl fmt::Debug for Encoder {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Encoder")
            .field("format", &self.format)
            .field("threads", &self.threads())
            .field("phase", &self.phase)
            .field("total_in", &self.taken)
            .finish_non_exhaustive()
    }
}

impl Encoder {
    /// An encoder at the start of a stream.
    pub fn new(options: &Options) -> Result<Self> {
        let method = options.encoding_method()?;
        let format = options.format.unwrap_or(Format::Dh);
        let mut engine = Engine::default();
        restart(&mut engine, method, options)?;
        Ok(Self {
            format,
            container: match format {
                Format::Dh => Container::Frame(FrameEncoder::new(method, options)?),
                _ => Container::Unframed(UnframedEncoder::new(format, options.simd)),
            },
            options: options.try_clone()?,
            method,
            engine,
            is_engine_fresh: true,
            pending: PendingOutput::new(method, options.memory)?,
            phase: Phase::Fresh,
            length: None,
            taken: 0,
        })
    }

    /// The format that it writes.
    pub fn format(&self) -> Format {
        self.format
    }

    /// How many bytes it has taken since it was made or reset.
    pub fn total_in(&self) -> u64 {
        self.taken
    }

    /// How many bytes it has written since then.
    pub fn total_out(&self) -> u64 {
        self.pending.total_out
    }

    /// Whether it cannot start before [`set_length`](Self::set_length).
    pub fn needs_length(&self) -> bool {
        self.phase == Phase::Fresh
            && self.length.is_none()
            && LegacyHeader::of(self.format).is_some()
    }

    /// Declares the input's length, before any of it is encoded. The `fgk` and `vtr` formats need
    /// this; any format then refuses more or less input.
    pub fn set_length(&mut self, length: u64) -> Result<()> {
        require(self.phase == Phase::Fresh, Error::OutOfOrder)?;
        if let Some(header) = LegacyHeader::of(self.format) {
            header.check_length(length)?;
        }
        self.length = Some(length);
        Ok(())
    }

    /// Encodes `input`, and moves both slices past what it used. [`Status::Done`] means that all
    /// input was taken; some of its output may wait for a flush or the finish.
    pub fn encode(&mut self, input: &mut &[u8], output: &mut &mut [u8]) -> Result<Status> {
        self.check_can_take(input.len())?;
        self.begin()?;
        while self.pending.drain(output) {
            if input.is_empty() {
                return Ok(Status::Done);
            }
            let taken = self.encode_some(input);
            let taken = self.note_failure(taken)?;
            *input = &input[taken..];
            self.taken += taken as u64;
        }
        Ok(Status::NeedOutput)
    }

    /// Writes out all that is needed to decode the input so far. The coder keeps what it has learned.
    /// Only for the `dh` format. Repeat until [`Status::Done`].
    pub fn flush(&mut self, output: &mut &mut [u8]) -> Result<Status> {
        require(self.format == Format::Dh, Error::NeedsFrame)?;
        self.begin()?;
        if self.pending.drain(output)
            && let Container::Frame(frame) = &mut self.container
        {
            let flushed = frame.flush(&mut self.engine, &mut self.pending);
            self.note_failure(flushed)?;
        }
        Ok(self.drain(output))
    }

    /// Ends the stream. Repeat until [`Status::Done`].
    pub fn finish(&mut self, output: &mut &mut [u8]) -> Result<Status> {
        require(self.length.is_none_or(|length| length == self.taken), Error::LengthMismatch)?;
        self.begin()?;
        if self.phase == Phase::Open {
            self.phase = Phase::Finishing;
        }
        if self.pending.drain(output) && self.phase == Phase::Finishing {
            self.phase = Phase::Finished;
            let finished = match &mut self.container {
                Container::Frame(frame) => frame.finish(&mut self.engine, &mut self.pending),
                Container::Unframed(unframed) => {
                    unframed.finish(&mut self.pending);
                    Ok(())
                }
            };
            self.note_failure(finished)?;
        }
        Ok(self.drain(output))
    }

    /// For the `v` format, once finished: the byte to write over the first one of the output.
    pub fn first_byte(&self) -> Option<u8> {
        match (&self.container, self.format, self.phase) {
            (Container::Unframed(unframed), Format::V, Phase::Finished) => {
                Some(unframed.padding_bits)
            }
            _ => None,
        }
    }

    /// Starts a new stream with the same options, and forgets any declared length.
    pub fn reset(&mut self) {
        self.restart_at_part(0);
        self.length = None;
    }

    /// An independent copy in the same state.
    #[inline(never)]
    pub fn try_clone(&self) -> Result<Self> {
        TryClone::try_clone(self)
    }

    /// Goes to the start of a part, as if those before it had been written.
    pub(crate) fn restart_at_part(&mut self, part: u64) {
        if let Container::Frame(frame) = &mut self.container {
            frame.start_part(part);
        }
        self.pending.clear();
        self.phase = Phase::Fresh;
        self.taken = part * PART_SIZE as u64;
    }

    pub(crate) fn has_begun_to_finish(&self) -> bool {
        matches!(self.phase, Phase::Finishing | Phase::Finished)
    }

    /// Encodes the first bytes of `input`, and returns their number.
    fn encode_some(&mut self, input: &[u8]) -> Result<usize> {
        let is_at_start = match &mut self.container {
            Container::Frame(frame) if frame.is_between_frames() => {
                frame.begin(&mut self.pending)?;
                return Ok(0);
            }
            Container::Frame(frame) => frame.is_at_start_of_part(),
            Container::Unframed(_) => self.taken == 0,
        };
        if is_at_start && !self.is_engine_fresh {
            restart(&mut self.engine, self.method, &self.options)?;
        }
        self.is_engine_fresh = false;
        match &mut self.container {
            Container::Frame(frame) => {
                frame.encode_some(input, &mut self.engine, &mut self.pending)
            }
            Container::Unframed(unframed) => {
                unframed.encode_some(input, self.engine.tree(), &mut self.pending)
            }
        }
    }

    #[inline(always)]
    fn begin(&mut self) -> Result<()> {
        if self.phase == Phase::Open { Ok(()) } else { self.open() }
    }

    fn open(&mut self) -> Result<()> {
        match self.phase {
            Phase::Failed(error) => return Err(error),
            Phase::Open | Phase::Finishing | Phase::Finished => return Ok(()),
            Phase::Fresh => match &mut self.container {
                Container::Frame(frame) => frame.begin(&mut self.pending)?,
                Container::Unframed(unframed) => unframed.begin(self.length, &mut self.pending)?,
            },
        }
        self.phase = Phase::Open;
        Ok(())
    }

    fn drain(&mut self, output: &mut &mut [u8]) -> Status {
        if self.pending.drain(output) { Status::Done } else { Status::NeedOutput }
    }

    fn note_failure<T>(&mut self, result: Result<T>) -> Result<T> {
        if let Err(error) = result {
            self.phase = Phase::Failed(error);
        }
        result
    }
}

fn restart(engine: &mut Engine, method: Method, options: &Options) -> Result<()> {
    engine.restart(method, options.weights.is_some(), options.dictionary.as_ref(), options)
}

/// What the I/O layer needs to run a whole stream, perhaps on copies of the encoder.
#[doc(hidden)]
impl Encoder {
    pub fn threads(&self) -> u32 {
        if self.options.restart.is_some() { 1 } else { self.options.usable_threads() }
    }

    pub fn check_can_take(&self, count: usize) -> Result<()> {
        require(!self.has_begun_to_finish(), Error::OutOfOrder)?;
        let fits = self.length.is_none_or(|length| self.taken + count as u64 <= length);
        require(fits, Error::LengthMismatch)
    }

    pub fn set_total_out(&mut self, bytes: u64) {
        self.pending.total_out = bytes;
    }

    pub fn declared_length(&self) -> Option<u64> {
        self.length
    }

    pub fn check_at_start(&self) -> Result<()> {
        require(self.phase == Phase::Fresh, Error::OutOfOrder)?;
        require(!self.needs_length(), Error::LengthRequired)
    }

    /// Records how the stream ended. Only a reset makes the encoder usable again.
    pub fn end_stream(&mut self, error: Option<Error>) {
        self.length = None;
        self.phase = match error {
            Some(error) => Phase::Failed(error),
            None => Phase::Finished,
        };
    }
}
