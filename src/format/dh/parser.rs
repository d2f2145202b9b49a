//! Follows the structure of frames without decoding their payloads.

use super::chunk::{CHECKSUM, Chunk, Kind, LONG_HEADER};
use super::header::{self, Header, HeaderBytes};
use crate::checksum::Crc32;
use crate::error::require;
use crate::format::buffers::FieldBuffer;
use crate::{Error, Result};

#[derive(Clone, Copy)]
enum State {
    FrameHeader,
    StartOfPart,
    ChunkHeader,
    /// `bits` counts from the first byte not yet consumed.
    Payload(Chunk),
    Checksum(Kind),
    /// In the zero bytes after the last frame.
    ZeroTail,
}

pub enum Event {
    NeedInput,
    /// The input is used up, and a frame has ended without another one starting.
    BetweenFrames,
    StartOfPart,
    /// This many bits of a payload are left. The caller moves on with [`Parser::consume_payload`].
    Payload {
        bits: usize,
    },
    EndOfChunk {
        kind: Kind,
        checksum: Option<u32>,
    },
}

#[derive(Clone, Copy)]
pub struct Parser {
    state: State,
    header_bytes: HeaderBytes,
    /// The last header that was read.
    pub header: Header,
    field: FieldBuffer<LONG_HEADER>,
    part: u64,
    /// Counted over all the frames so far.
    pub parts_begun: u64,
    follows_a_frame: bool,
    skips_zero_tail: bool,
}

impl Parser {
    pub fn new(skips_zero_tail: bool) -> Self {
        Self {
            state: State::FrameHeader,
            header_bytes: HeaderBytes::EMPTY,
            header: Header::DEFAULT,
            field: FieldBuffer::EMPTY,
            part: 0,
            parts_begun: 0,
            follows_a_frame: false,
            skips_zero_tail,
        }
    }

    pub(super) fn start_checksum(&self) -> Crc32 {
        header::start_checksum(&self.header_bytes, self.part)
    }

    pub fn is_between_frames(&self) -> bool {
        let is_at_header = matches!(self.state, State::FrameHeader);
        is_at_header && self.follows_a_frame && self.header_bytes.length == 0
    }

    pub fn next_event(&mut self, input: &mut &[u8]) -> Result<Event> {
        loop {
            match self.state {
                State::FrameHeader => {
                    let is_between_frames = self.is_between_frames();
                    match input.first() {
                        None if is_between_frames => return Ok(Event::BetweenFrames),
                        None => return Ok(Event::NeedInput),
                        Some(0) if is_between_frames && self.skips_zero_tail => {
                            self.state = State::ZeroTail;
                        }
                        Some(_) => self.read_header_byte(input)?,
                    }
                }
                State::ZeroTail => {
                    let is_all_zeros = input.iter().all(|&byte| byte == 0);
                    *input = &[];
                    require(is_all_zeros, Error::TrailingData)?;
                    return Ok(Event::BetweenFrames);
                }
                State::StartOfPart => {
                    self.state = State::ChunkHeader;
                    self.parts_begun += 1;
                    return Ok(Event::StartOfPart);
                }
                State::ChunkHeader => {
                    if !self.field.fill_to(1, input) {
                        return Ok(Event::NeedInput);
                    }
                    let has_repeats = self.header.method.has_repeats();
                    let length = Chunk::header_length(self.field.bytes[0], has_repeats)?;
                    if !self.field.fill_to(length, input) {
                        return Ok(Event::NeedInput);
                    }
                    self.state = State::Payload(Chunk::read(self.field.bytes(), has_repeats)?);
                    self.field = FieldBuffer::EMPTY;
                }
                State::Payload(Chunk { kind, bits: 0 }) => self.state = State::Checksum(kind),
                State::Payload(Chunk { bits, .. }) => return Ok(Event::Payload { bits }),
                State::Checksum(kind) => {
                    let is_checked = kind != Kind::Unchecked;
                    if is_checked && !self.field.fill_to(CHECKSUM, input) {
                        return Ok(Event::NeedInput);
                    }
                    let checksum = is_checked.then(|| u32::from_le_bytes(self.field.bytes));
                    self.end_chunk(kind);
                    return Ok(Event::EndOfChunk { kind, checksum });
                }
            }
        }
    }

    /// A header does not state its length, so it is tried again after each byte.
    fn read_header_byte(&mut self, input: &mut &[u8]) -> Result<()> {
        self.header_bytes.fill_to(self.header_bytes.length + 1, input);
        match Header::read(self.header_bytes.bytes()) {
            Ok(header) => {
                self.header = header;
                self.state = State::StartOfPart;
                Ok(())
            }
            Err(Error::Truncated) => Ok(()),
            Err(Error::UnknownFormat) if self.follows_a_frame => Err(Error::TrailingData),
            Err(error) => Err(error),
        }
    }

    fn end_chunk(&mut self, kind: Kind) {
        self.field = FieldBuffer::EMPTY;
        match kind {
            Kind::Unchecked | Kind::Checked => self.state = State::ChunkHeader,
            Kind::EndOfPart => {
                self.state = State::StartOfPart;
                self.part += 1;
            }
            Kind::EndOfFrame => {
                self.state = State::FrameHeader;
                self.header_bytes = HeaderBytes::EMPTY;
                self.part = 0;
                self.follows_a_frame = true;
            }
        }
    }

    /// Moves `input` past `count` bytes of the payload.
    pub fn consume_payload(&mut self, input: &mut &[u8], count: usize) {
        *input = &input[count..];
        if let State::Payload(chunk) = &mut self.state {
            chunk.bits = chunk.bits.saturating_sub(8 * count);
        }
    }

    /// The bytes up to the end of the chunk, or fewer if that is not known yet.
    pub fn bytes_expected(&self) -> usize {
        match self.state {
            State::FrameHeader | State::StartOfPart => 1,
            State::ChunkHeader if self.field.length == 0 => {
                Chunk::shortest_header(self.header.method.has_repeats())
            }
            State::ChunkHeader | State::Checksum(_) => 1,
            State::Payload(Chunk { kind: Kind::Unchecked, bits }) => bits.div_ceil(8),
            State::Payload(Chunk { bits, .. }) => bits.div_ceil(8) + CHECKSUM,
            State::ZeroTail => usize::MAX,
        }
    }

    /// Advances `input` towards the end of the current part. Returns whether it got there.
    pub fn skip_part(&mut self, input: &mut &[u8]) -> Result<bool> {
        loop {
            match self.next_event(input)? {
                Event::NeedInput | Event::BetweenFrames => return Ok(false),
                Event::Payload { .. } if input.is_empty() => return Ok(false),
                Event::Payload { bits } => {
                    self.consume_payload(input, bits.div_ceil(8).min(input.len()))
                }
                Event::EndOfChunk { kind: Kind::EndOfPart | Kind::EndOfFrame, .. } => {
                    return Ok(true);
                }
                Event::StartOfPart | Event::EndOfChunk { .. } => {}
            }
        }
    }
}
