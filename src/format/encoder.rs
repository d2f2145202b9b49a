//! The streaming encoder for every format.

use super::Status;
use super::bare::{BareEncoder, Stamp};
use super::dh::FrameEncoder;
use super::engines::EngineSlot;
use super::outbox::Outbox;
use crate::memory::{TryClone, try_clone_fields};
use crate::options::require;
use crate::{Error, Format, Options, Result};

enum Container {
    Frame(FrameEncoder),
    Bare(BareEncoder),
}

impl TryClone for Container {
    fn try_clone(&self) -> Result<Self> {
        match self {
            Self::Frame(frame) => frame.try_clone().map(Self::Frame),
            Self::Bare(bare) => Ok(Self::Bare(*bare)),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Fresh,
    Open,
    /// The finish waits for room.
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
    threads: u32,
    container: Container,
    engine: EngineSlot,
    outbox: Outbox,
    phase: Phase,
    length: Option<u64>,
    taken: u64,
}

try_clone_fields!(Encoder: container, engine, outbox);

impl Encoder {
    /// An encoder at the start of a stream.
    pub fn new(options: &Options) -> Result<Self> {
        let (rules, format) = (options.encoding_rules()?, options.format.unwrap_or(Format::Dh));
        let mut engine = EngineSlot::default();
        engine.restart(rules, options.weights.is_some(), options)?;
        Ok(Self {
            format,
            threads: options.threads,
            container: match format {
                Format::Dh => Container::Frame(FrameEncoder::new(rules, options)),
                _ => Container::Bare(BareEncoder::new(format, options.simd)),
            },
            engine,
            outbox: Outbox::default(),
            phase: Phase::Fresh,
            length: None,
            taken: 0,
        })
    }

    /// The format that it writes.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Whether it cannot start before [`set_length`](Self::set_length).
    pub fn needs_length(&self) -> bool {
        self.phase == Phase::Fresh && self.length.is_none() && Stamp::of(self.format).is_some()
    }

    /// Declares the input's length, before any of it is encoded. The `fgk` and `vtr` formats need
    /// this; any format then refuses more or less input.
    pub fn set_length(&mut self, length: u64) -> Result<()> {
        require(self.phase == Phase::Fresh, Error::OutOfOrder)?;
        Stamp::of(self.format).map_or(Ok(()), |stamp| stamp.check_length(length))?;
        self.length = Some(length);
        Ok(())
    }

    /// Encodes `input`, and moves both slices past what it used. [`Status::Done`] means that all
    /// input was taken; some of its output may wait for a flush or the finish.
    pub fn encode(&mut self, input: &mut &[u8], output: &mut &mut [u8]) -> Result<Status> {
        require(!matches!(self.phase, Phase::Finishing | Phase::Finished), Error::OutOfOrder)?;
        require(
            self.length.is_none_or(|length| input.len() as u64 <= length - self.taken),
            Error::LengthMismatch,
        )?;
        self.begin()?;
        while self.outbox.drain(output) {
            if input.is_empty() {
                return Ok(Status::Done);
            }
            let taken = match &mut self.container {
                Container::Frame(frame) => frame.take(input, &mut self.engine, &mut self.outbox),
                Container::Bare(bare) => bare.take(input, self.engine.tree(), &mut self.outbox),
            };
            let taken = self.note_failure(taken)?;
            *input = &input[taken..];
            self.taken += taken as u64;
        }
        Ok(Status::NeedOutput)
    }

    /// Writes out all that is needed to decode the input so far. The tree carries on. Only for
    /// the `dh` format. Repeat until [`Status::Done`].
    pub fn flush(&mut self, output: &mut &mut [u8]) -> Result<Status> {
        require(self.format == Format::Dh, Error::NeedsFrame)?;
        self.begin()?;
        if let (true, Container::Frame(frame)) = (self.outbox.drain(output), &mut self.container) {
            let flushed = frame.flush(&mut self.engine, &mut self.outbox);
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
        if self.outbox.drain(output) && self.phase == Phase::Finishing {
            self.phase = Phase::Finished;
            let finished = match &mut self.container {
                Container::Frame(frame) => frame.finish(&mut self.engine, &mut self.outbox),
                Container::Bare(bare) => {
                    bare.finish(&mut self.outbox);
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
            (Container::Bare(bare), Format::V, Phase::Finished) => Some(bare.padding_bits),
            _ => None,
        }
    }

    /// Starts a new stream with the same options, and forgets any declared length.
    pub fn reset(&mut self) {
        self.restart_at_part(0);
    }

    /// An independent copy in the same state.
    #[inline(never)]
    pub fn try_clone(&self) -> Result<Self> {
        TryClone::try_clone(self)
    }

    pub(crate) fn threads(&self) -> u32 {
        self.threads
    }

    /// Checks that it can take a whole stream.
    pub(crate) fn check_fresh(&self) -> Result<()> {
        require(self.phase == Phase::Fresh, Error::OutOfOrder)?;
        require(!self.needs_length(), Error::LengthRequired)
    }

    /// Records how a whole stream ended, which copies of this encoder may have written.
    pub(crate) fn conclude(&mut self, error: Option<Error>) {
        (self.phase, self.length) = (error.map_or(Phase::Finished, Phase::Failed), None);
    }

    pub(crate) fn length(&self) -> Option<u64> {
        self.length
    }

    /// Goes to the start of a part, as if those before it had been written.
    pub(crate) fn restart_at_part(&mut self, part: u64) {
        if let Container::Frame(frame) = &mut self.container {
            frame.start_part(part);
        }
        self.engine.reset();
        self.outbox.clear();
        (self.phase, self.length, self.taken) = (Phase::Fresh, None, 0);
    }

    fn begin(&mut self) -> Result<()> {
        match self.phase {
            Phase::Failed(error) => return Err(error),
            Phase::Open | Phase::Finishing | Phase::Finished => return Ok(()),
            Phase::Fresh => match &self.container {
                Container::Frame(frame) => frame.begin(&mut self.outbox)?,
                Container::Bare(bare) => bare.begin(self.length, &mut self.outbox)?,
            },
        }
        self.phase = Phase::Open;
        Ok(())
    }

    fn drain(&mut self, output: &mut &mut [u8]) -> Status {
        if self.outbox.drain(output) { Status::Done } else { Status::NeedOutput }
    }

    fn note_failure<T>(&mut self, result: Result<T>) -> Result<T> {
        result.inspect_err(|&error| self.phase = Phase::Failed(error))
    }
}
