//! The streaming decoder for every format.

use super::bare::{BareDecoder, StampReader};
use super::dh::FrameDecoder;
use super::engines::EngineSlot;
use super::{MAGIC, Parser, Status, advance};
use crate::memory::{TryClone, try_clone_fields};
use crate::options::{Rules, require};
use crate::{Error, Format, Options, Result};

enum Stage {
    Fresh,
    Stamp(StampReader),
    Frames(FrameDecoder),
    Bare(BareDecoder),
    Finished,
    Failed(Error),
}

impl TryClone for Stage {
    fn try_clone(&self) -> Result<Self> {
        Ok(match self {
            Self::Fresh => Self::Fresh,
            Self::Finished => Self::Finished,
            Self::Stamp(stamp) => Self::Stamp(*stamp),
            Self::Frames(frames) => Self::Frames(frames.try_clone()?),
            Self::Bare(bare) => Self::Bare(*bare),
            Self::Failed(error) => Self::Failed(*error),
        })
    }
}

/// Decompresses a stream of bytes, through buffers of any size.
///
/// Bytes are written as they are decoded, so they are verified only once [`Status::Done`] has
/// followed. After an error in the data every call repeats it, until [`reset`](Self::reset).
///
/// ```
/// use dynhuff::{Decoder, Options, Status};
///
/// let frame = dynhuff::compress(b"abracadabra", &Options::new())?;
/// let mut decoder = Decoder::new(&Options::new())?;
/// let mut buffer = [0; 11];
/// let mut room = &mut buffer[..];
/// assert_eq!(decoder.decode(&mut &frame[..10], &mut room)?, Status::NeedInput);
/// assert_eq!(decoder.decode(&mut &frame[10..], &mut room)?, Status::Done);
/// assert_eq!(&buffer, b"abracadabra");
/// # Ok::<(), dynhuff::Error>(())
/// ```
pub struct Decoder {
    options: Options,
    /// For the formats that do not carry their own.
    rules: Rules,
    engine: EngineSlot,
    stage: Stage,
    format: Option<Format>,
    input_size: Option<u64>,
    length: Option<u64>,
    has_ended: bool,
    output_left: u64,
}

try_clone_fields!(Decoder: options, engine, stage);

impl Decoder {
    /// A decoder at the start of a stream. A `dh` frame carries its own coding options, all but the
    /// table of weights.
    pub fn new(options: &Options) -> Result<Self> {
        Ok(Self {
            rules: options.byte_rules()?,
            options: options.try_clone()?,
            engine: EngineSlot::default(),
            stage: Stage::Fresh,
            format: options.format,
            input_size: None,
            length: None,
            has_ended: false,
            output_left: options.max_output,
        })
    }

    /// The format, once it is named or recognised.
    pub fn format(&self) -> Option<Format> {
        self.format
    }

    /// The error that has stopped it, if any.
    pub fn error(&self) -> Option<Error> {
        if let Stage::Failed(error) = self.stage { Some(error) } else { None }
    }

    /// Gives the size of the whole compressed input, before any is decoded. It settles the rare
    /// legacy header that could be either 32-bit or 64-bit.
    pub fn set_input_size(&mut self, size: u64) -> Result<()> {
        require(matches!(self.stage, Stage::Fresh), Error::OutOfOrder)?;
        self.input_size = Some(size);
        Ok(())
    }

    /// Gives the number of bytes to decode from `raw`, before any is decoded. Other formats know
    /// their own length, and ignore this.
    pub fn set_length(&mut self, length: u64) -> Result<()> {
        require(matches!(self.stage, Stage::Fresh), Error::OutOfOrder)?;
        self.length = Some(length);
        Ok(())
    }

    /// Decodes `input`, and moves both slices past what it used, also on an error. It stops with
    /// [`Status::Done`] right after a frame; another call goes on with the next.
    pub fn decode(&mut self, input: &mut &[u8], output: &mut &mut [u8]) -> Result<Status> {
        self.error().map_or(Ok(()), Err)?;
        require(!self.has_ended || input.is_empty(), Error::OutOfOrder)?;
        self.check_length_is_known()?;

        let allowed = output.len().min(self.output_left.try_into().unwrap_or(usize::MAX));
        let mut room = &mut output[..allowed];
        let outcome = self.step(input, &mut room);
        let written = allowed - room.len();
        advance(output, written);
        self.output_left -= written as u64;
        match outcome {
            Ok(Status::NeedOutput) if self.output_left == 0 => Err(Error::OutputLimit),
            Ok(Status::NeedInput) if self.has_ended => Err(Error::Truncated),
            other => other,
        }
        .inspect_err(|&error| self.fail(error))
    }

    /// Says that the input has ended, and writes what was waiting for that. Repeat until
    /// [`Status::Done`]; a stream that ends too early is [`Error::Truncated`].
    pub fn finish(&mut self, output: &mut &mut [u8]) -> Result<Status> {
        self.check_length_is_known()?;
        self.has_ended = true;
        self.decode(&mut &[][..], output)
    }

    /// Starts a new stream with the same options, and forgets any declared size or length.
    pub fn reset(&mut self) {
        (self.stage, self.format) = (Stage::Fresh, self.options.format);
        (self.input_size, self.length) = (None, None);
        (self.has_ended, self.output_left) = (false, self.options.max_output);
    }

    /// An independent copy in the same state.
    #[inline(never)]
    pub fn try_clone(&self) -> Result<Self> {
        TryClone::try_clone(self)
    }

    /// How many threads may share a stream that starts with these bytes.
    pub(crate) fn usable_threads(&self, input: &[u8]) -> u32 {
        if self.is_frame(input) { self.options.threads } else { 1 }
    }

    /// Checks that it can take a whole stream.
    pub(crate) fn check_fresh(&self) -> Result<()> {
        require(matches!(self.stage, Stage::Fresh), Error::OutOfOrder)?;
        self.check_length_is_known()
    }

    /// Records how a whole stream ended, which copies of this decoder may have read.
    pub(crate) fn conclude(&mut self, error: Option<Error>) {
        (self.stage, self.has_ended) = (Stage::Finished, true);
        error.inspect(|&error| self.fail(error));
    }

    pub(crate) fn output_left(&self) -> u64 {
        self.output_left
    }

    fn fail(&mut self, error: Error) {
        self.stage = Stage::Failed(error);
        if error == Error::UnknownFormat {
            self.format = self.options.format;
        }
    }

    /// Goes to the start of the frame or part at which `parser` stands.
    pub(crate) fn restart_at(&mut self, parser: Parser) {
        self.reset();
        (self.stage, self.format) = (Stage::Frames(FrameDecoder::new(parser)), Some(Format::Dh));
    }

    fn check_length_is_known(&self) -> Result<()> {
        require(self.format != Some(Format::Raw) || self.length.is_some(), Error::LengthRequired)
    }

    fn is_frame(&self, input: &[u8]) -> bool {
        self.format.map_or(input.first() == MAGIC.first(), |format| format == Format::Dh)
    }

    fn step(&mut self, input: &mut &[u8], output: &mut &mut [u8]) -> Result<Status> {
        let simd = self.options.simd;
        loop {
            self.stage = match &mut self.stage {
                Stage::Frames(frames) => {
                    return frames.decode(&mut self.engine, &self.options, input, output);
                }
                Stage::Bare(bare) => {
                    return bare.decode(self.engine.tree(), input, output, self.has_ended);
                }
                Stage::Finished => return Ok(Status::Done),
                Stage::Failed(error) => return Err(*error),
                Stage::Stamp(stamp) => {
                    let Some(found) =
                        stamp.read(input, self.format, self.input_size, self.has_ended)?
                    else {
                        return Ok(Status::NeedInput);
                    };
                    self.format = Some(found.format);
                    let bare = BareDecoder::counted(found.format, found.length, found.body, simd);
                    let algorithm = found.format.legacy_algorithm().expect("a format with a stamp");
                    self.engine.restart(Rules::legacy(algorithm), false, &self.options)?;
                    Stage::Bare(bare)
                }
                Stage::Fresh => match (self.format, self.length, input.first()) {
                    (Some(Format::Raw), Some(length), _) => {
                        self.start_bare(BareDecoder::counted(Format::Raw, length, &[], simd))?
                    }
                    (_, _, None) => return Ok(Status::NeedInput),
                    (Some(Format::V), _, Some(&padding_bits)) => {
                        *input = &input[1..];
                        self.start_bare(BareDecoder::padded(padding_bits)?)?
                    }
                    _ if self.is_frame(input) => {
                        self.format = Some(Format::Dh);
                        Stage::Frames(FrameDecoder::new(Parser::START))
                    }
                    _ => Stage::Stamp(StampReader::START),
                },
            };
        }
    }

    fn start_bare(&mut self, bare: BareDecoder) -> Result<Stage> {
        self.engine.restart(self.rules, self.options.weights.is_some(), &self.options)?;
        Ok(Stage::Bare(bare))
    }
}
