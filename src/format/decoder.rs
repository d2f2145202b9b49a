//! The streaming decoder for every format.

use core::fmt;

use super::buffers::{Status, advance};
use super::dh::{FrameDecoder, MAGIC, Parser, Recovery, Skipped, end_of_data};
use super::unframed::{LegacyHeaderReader, ParsedHeader, UnframedDecoder};
use crate::engine::Engine;
use crate::error::{message_about, require};
use crate::memory::{Boxed, TryClone, try_clone_fields};
use crate::method::Method;
use crate::{Error, Format, Options, Result};

#[allow(clippy::large_enum_variant, reason = "a box would be one more allocation for each stream")]
enum Stage {
    Fresh,
    LegacyHeader(LegacyHeaderReader),
    Frames(FrameDecoder),
    Unframed(UnframedDecoder),
    Recovering,
    Finished,
    Failed(Error),
}

impl TryClone for Stage {
    fn try_clone(&self) -> Result<Self> {
        Ok(match self {
            Self::Fresh => Self::Fresh,
            Self::Recovering => Self::Recovering,
            Self::Finished => Self::Finished,
            Self::LegacyHeader(header) => Self::LegacyHeader(*header),
            Self::Frames(frames) => Self::Frames(frames.try_clone()?),
            Self::Unframed(unframed) => Self::Unframed(*unframed),
            Self::Failed(error) => Self::Failed(*error),
        })
    }
}

/// Decompresses a stream of bytes, through buffers of any size.
///
/// Bytes are written as they are decoded. A `dh` frame has a checksum at its end, and at the first
/// flush after each 2 KiB, so its latest bytes may not be [verified](Self::total_verified) yet. After an
/// error in the data every call repeats it, until [`reset`](Self::reset).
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
    pub(crate) options: Options,
    /// For the formats that do not carry their own.
    method: Method,
    engine: Engine,
    stage: Stage,
    /// It outlasts its stage, because it has the ranges that were skipped.
    recovery: Option<Boxed<Recovery>>,
    format: Option<Format>,
    input_size: Option<u64>,
    length: Option<u64>,
    has_ended: bool,
    pub(crate) total_in: u64,
    pub(crate) total_out: u64,
    /// How much of the output no checksum has confirmed.
    unverified: u64,
    needed_dictionary: Option<u32>,
    error_offset: Option<u64>,
    skips_zero_tail: bool,
}

try_clone_fields!(Decoder: options, engine, stage, recovery);

impl fmt::Debug for Decoder {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Decoder")
            .field("format", &self.format)
            .field("error", &self.error())
            .finish_non_exhaustive()
    }
}

impl Decoder {
    /// A decoder at the start of a stream. A `dh` frame carries its own coding options, all but the
    /// table of weights and the dictionary.
    pub fn new(options: &Options) -> Result<Self> {
        // A dictionary is only for the frames that name it, so here it conflicts with no option.
        let mut copy = options.try_clone()?;
        let dictionary = copy.dictionary.take();
        let method = copy.byte_method()?;
        copy.dictionary = dictionary;
        require(
            options.recover.is_none() || options.format.unwrap_or_default() == Format::Dh,
            Error::NeedsFrame,
        )?;
        Ok(Self {
            method,
            options: copy,
            engine: Engine::default(),
            stage: Stage::Fresh,
            recovery: None,
            format: options.format,
            input_size: None,
            length: None,
            has_ended: false,
            total_in: 0,
            total_out: 0,
            unverified: 0,
            needed_dictionary: None,
            error_offset: None,
            skips_zero_tail: false,
        })
    }

    /// The format, once it is named or recognised.
    pub fn format(&self) -> Option<Format> {
        self.format
    }

    /// How many bytes it has taken since it was made or reset.
    pub fn total_in(&self) -> u64 {
        self.total_in
    }

    /// How many bytes it has written since then.
    pub fn total_out(&self) -> u64 {
        self.total_out
    }

    /// How many of those a checksum has confirmed. Without recovery, they are the first ones. If the
    /// sender [checks every flush](Options::check_every), a message is sound once this equals
    /// [`total_out`](Self::total_out).
    pub fn total_verified(&self) -> u64 {
        self.total_out.saturating_sub(self.unverified)
    }

    /// The [ID](crate::Dictionary::id) of the dictionary that the latest frame needs, if it needs one.
    pub fn dictionary_id(&self) -> Option<u32> {
        self.needed_dictionary
    }

    /// With [recovery](Options::recover), the oldest skipped range that has not been taken yet. If 4,096
    /// are waiting, the last one grows to cover any more.
    pub fn take_skipped(&mut self) -> Option<Skipped> {
        self.recovery.as_mut()?.take_skipped()
    }

    /// After an error in a `dh` frame, the offset in the input of the chunk or header where it was noticed.
    pub fn error_offset(&self) -> Option<u64> {
        self.error_offset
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
        if let Some(error) = self.error() {
            return Err(error);
        }
        require(!self.has_ended || input.is_empty(), Error::OutOfOrder)?;
        self.check_length_is_known()?;

        let allowed = (self.options.max_output - self.total_out).min(output.len() as u64) as usize;
        let (offered, mut room) = (input.len(), &mut output[..allowed]);
        let result = self.step(input, &mut room);
        let written = allowed - room.len();
        advance(output, written);
        self.total_in += (offered - input.len()) as u64;
        self.total_out += written as u64;
        match (&self.stage, &self.recovery) {
            (Stage::Frames(frames), _) => {
                self.unverified = frames.unverified();
                self.needed_dictionary = frames.parser.header.dictionary;
            }
            (_, Some(recovery)) => {
                self.unverified = recovery.unverified();
                self.needed_dictionary = recovery.needed_dictionary();
            }
            _ => self.unverified += written as u64,
        }
        let error = match result {
            Ok(Status::NeedOutput) if self.total_out == self.options.max_output => {
                Error::OutputLimit
            }
            Ok(Status::NeedInput) if self.has_ended => Error::Truncated,
            Ok(status) => return Ok(status),
            Err(error) => error,
        };
        self.fail(error);
        Err(error)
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
        (self.stage, self.recovery) = (Stage::Fresh, None);
        self.format = self.options.format;
        self.input_size = None;
        self.length = None;
        self.has_ended = false;
        (self.total_in, self.total_out, self.unverified) = (0, 0, 0);
        (self.needed_dictionary, self.error_offset) = (None, None);
        self.skips_zero_tail = false;
    }

    /// An independent copy in the same state.
    #[inline(never)]
    pub fn try_clone(&self) -> Result<Self> {
        TryClone::try_clone(self)
    }

    fn fail(&mut self, error: Error) {
        if let Stage::Frames(frames) = &self.stage {
            let parser = &frames.parser;
            let taken = if error == Error::Truncated { parser.torn_length() } else { parser.taken };
            self.error_offset = Some(self.total_in - taken as u64);
        }
        self.stage = Stage::Failed(error);
        if error == Error::UnknownFormat {
            self.format = self.options.format;
        }
    }

    fn check_length_is_known(&self) -> Result<()> {
        require(self.format != Some(Format::Raw) || self.length.is_some(), Error::LengthRequired)
    }

    /// Whether a stream that starts with these bytes is read as `dh` frames.
    pub(crate) fn is_frame(&self, first_bytes: &[u8]) -> bool {
        match self.format {
            Some(format) => format == Format::Dh,
            None => self.recovers() || first_bytes.first() == MAGIC.first(),
        }
    }

    fn step(&mut self, input: &mut &[u8], output: &mut &mut [u8]) -> Result<Status> {
        loop {
            match &mut self.stage {
                Stage::Frames(frames) => {
                    return frames.decode(
                        &mut self.engine,
                        &self.options,
                        input,
                        output,
                        self.has_ended,
                    );
                }
                Stage::Fresh | Stage::Recovering if let Some(recover) = self.options.recover => {
                    return (recover.0)(self, input, output);
                }
                Stage::Recovering => unreachable!(),
                Stage::Unframed(body) => {
                    return body.decode(self.engine.tree(), input, output, self.has_ended);
                }
                Stage::Finished => return Ok(Status::Done),
                Stage::Failed(error) => return Err(*error),
                Stage::LegacyHeader(reader) => {
                    let header =
                        reader.read(input, self.format, self.input_size, self.has_ended)?;
                    let Some(ParsedHeader { format, length, body }) = header else {
                        return Ok(Status::NeedInput);
                    };
                    let mut body =
                        UnframedDecoder::with_length(format, length, body, self.options.simd);
                    // A long header that is cut short can look like an empty file and zeros.
                    if self.skips_zero_tail && length > 0 {
                        body.skip_zero_tail();
                    }
                    let algorithm = format.legacy_algorithm().expect("a legacy format");
                    self.format = Some(format);
                    self.start_body(body, Method::legacy(algorithm), false)?;
                }
                // An empty `raw` stream has no bytes at all.
                Stage::Fresh if input.is_empty() && self.format != Some(Format::Raw) => {
                    return Ok(Status::NeedInput);
                }
                Stage::Fresh => self.start(input)?,
            }
        }
    }

    /// Chooses the first stage, by the named format or else by the first byte.
    fn start(&mut self, input: &mut &[u8]) -> Result<()> {
        match (self.format, self.length) {
            (Some(Format::Raw), Some(length)) => {
                let body =
                    UnframedDecoder::with_length(Format::Raw, length, &[], self.options.simd);
                self.start_body(body, self.method, self.options.weights.is_some())?;
            }
            (Some(Format::V), _) => {
                let padding_bits = input[0];
                *input = &input[1..];
                self.start_body(UnframedDecoder::with_padding(padding_bits)?, self.method, false)?;
            }
            _ if self.is_frame(input) => self.start_frames(self.new_parser()),
            _ => self.stage = Stage::LegacyHeader(LegacyHeaderReader::START),
        }
        Ok(())
    }

    fn start_body(&mut self, body: UnframedDecoder, method: Method, has_table: bool) -> Result<()> {
        self.engine.restart(method, has_table, None, &self.options)?;
        self.stage = Stage::Unframed(body);
        Ok(())
    }

    /// Goes to the start of the frame or part at which `parser` stands.
    pub(crate) fn start_frames(&mut self, parser: Parser) {
        self.format = Some(Format::Dh);
        self.stage = Stage::Frames(FrameDecoder::new(parser));
    }

    /// A parser that follows this decoder's frames from the start of the stream.
    fn new_parser(&self) -> Parser {
        Parser::new(self.skips_zero_tail)
    }
}

/// What the I/O layer needs to run a whole stream, perhaps on copies of the decoder.
#[doc(hidden)]
impl Decoder {
    pub fn threads(&self) -> u32 {
        if self.recovers() { 1 } else { self.options.usable_threads() }
    }

    pub fn recovers(&self) -> bool {
        self.options.recover.is_some()
    }

    /// The message for its error, with the offset if the data is damaged.
    pub fn message(&self, error: Error) -> impl fmt::Display {
        let is_damage = matches!(error, Error::Corrupt | Error::Checksum | Error::UnfinishedFrame);
        let offset = self.error_offset.filter(|_| is_damage);
        fmt::from_fn(move |formatter| {
            write!(formatter, "{}", message_about(error, "frame"))?;
            match offset {
                Some(offset) => write!(formatter, ", at offset {offset}"),
                None => Ok(()),
            }
        })
    }

    /// If it stands between two chunks of a frame, the chunk that would end the frame there.
    pub(crate) fn last_chunk(&self) -> Option<[u8; 8]> {
        let Stage::Frames(frames) = &self.stage else { return None };
        frames.parser.is_between_chunks().then(|| frames.last_chunk())
    }

    /// As a reset, for input that starts at this offset of a file.
    pub fn reset_at(&mut self, offset: u64) {
        self.reset();
        self.total_in = offset;
    }

    /// How much of `input` comes before a torn chunk, or before the zeros that a power cut has left. After
    /// any other fault it is all, since it is for the decoder to say what is wrong.
    pub fn length_of_whole_chunks(&self, input: &[u8]) -> usize {
        let Some(parser) = self.parser_for(input) else { return input.len() };
        let end_of_data = end_of_data(input).unwrap_or(0);
        for length in [input.len(), input.len().min(end_of_data + 1), end_of_data] {
            if let Ok(parser) = parser.after(&input[..length]) {
                return length.saturating_sub(parser.torn_length());
            }
        }
        input.len()
    }

    /// With recovery, the next call gives the whole chunks that still wait for a checksum.
    pub fn release_whole_chunks(&mut self) {
        if let Some(recovery) = &mut self.recovery {
            recovery.release_whole_chunks();
        }
    }

    /// Ignores zero bytes after the compressed data, until the next reset. `tar` pads an archive
    /// with them when it writes to a pipe or a tape. In `raw` they could be codewords, so there
    /// they remain trailing data.
    pub fn skip_zero_tail(&mut self) {
        self.skips_zero_tail = true;
    }

    pub fn check_at_start(&self) -> Result<()> {
        require(matches!(self.stage, Stage::Fresh), Error::OutOfOrder)?;
        self.check_length_is_known()
    }

    /// A parser that stands where the decoder does, if `input` goes on with frames.
    pub fn parser_for(&self, input: &[u8]) -> Option<Parser> {
        match &self.stage {
            Stage::Fresh if self.is_frame(input) => Some(self.new_parser()),
            Stage::Frames(frames) if !self.has_ended => Some(frames.parser),
            Stage::Recovering if !self.has_ended => self.recovery.as_ref()?.parser(),
            _ => None,
        }
    }

    /// How many more bytes are sure to come before the sender may have flushed. A caller whose
    /// reads wait for their whole size can ask for this many, and still be live.
    pub fn bytes_expected(&self) -> usize {
        match &self.stage {
            Stage::Frames(frames) => frames.parser.bytes_expected(),
            Stage::Unframed(body) => body.bytes_expected(),
            Stage::Recovering if let Some(parser) = self.parser_for(&[]) => parser.bytes_expected(),
            _ => 1,
        }
    }

    /// Records how the stream ended. Only a reset makes the decoder usable again.
    pub fn end_stream(&mut self, error: Option<Error>) {
        self.has_ended = true;
        match error {
            Some(error) => self.fail(error),
            None => self.stage = Stage::Finished,
        }
    }
}

/// How a decoder runs with recovery. Only [`Options::recover`] names this, so that a program which never
/// calls that links no recovery.
#[derive(Clone, Copy, Debug, Eq)]
pub(crate) struct Recover(fn(&mut Decoder, &mut &[u8], &mut &mut [u8]) -> Result<Status>);

impl Recover {
    pub const ENABLED: Self = Self(|decoder, input, output| {
        let recovery = match &mut decoder.recovery {
            Some(recovery) => recovery,
            none => none.insert(Boxed::new(|| Recovery::new(decoder.total_in))?),
        };
        (decoder.stage, decoder.format) = (Stage::Recovering, Some(Format::Dh));
        recovery.decode(&mut decoder.engine, &decoder.options, input, output, decoder.has_ended)
    });
}

/// There is only one, though the function may have several addresses.
impl PartialEq for Recover {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
