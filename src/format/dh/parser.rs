//! Follows the structure of frames without decoding their payloads.

use crc32fast::Hasher;

use super::chunk::{CHECKSUM, Chunk, Kind, LONG_HEADER};
use super::header::{self, Header, HeaderBytes};
use crate::format::Gathered;
use crate::{Error, Result};

#[derive(Clone, Copy)]
enum State {
    FrameHeader,
    StartOfPart,
    ChunkHeader,
    /// `bits` counts from the first byte not yet consumed.
    Payload(Chunk),
    Checksum(Kind),
}

pub(super) enum Event {
    NeedInput,
    /// No byte is left over from one frame, and none of the next has come.
    BetweenFrames,
    StartOfPart,
    /// So many bits of a payload are at hand or still to come; see [`Parser::consume_payload`].
    Payload {
        bits: usize,
    },
    EndOfChunk {
        kind: Kind,
        checksum: Option<u32>,
    },
}

#[derive(Clone, Copy)]
pub(crate) struct Parser {
    state: State,
    header_bytes: HeaderBytes,
    pub(super) header: Header,
    field: Gathered<LONG_HEADER>,
    part: u64,
    follows_a_frame: bool,
}

impl Parser {
    pub const START: Self = Self {
        state: State::FrameHeader,
        header_bytes: HeaderBytes::EMPTY,
        header: Header::DEFAULT,
        field: Gathered::EMPTY,
        part: 0,
        follows_a_frame: false,
    };

    pub(super) fn start_checksum(&self) -> Hasher {
        header::start_checksum(&self.header_bytes, self.part)
    }

    pub(super) fn next(&mut self, input: &mut &[u8]) -> Result<Event> {
        loop {
            match self.state {
                State::FrameHeader => {
                    if !self.header_bytes.fill_to(self.header_bytes.length + 1, input) {
                        let is_between = self.follows_a_frame && self.header_bytes.length == 0;
                        return Ok(if is_between {
                            Event::BetweenFrames
                        } else {
                            Event::NeedInput
                        });
                    }
                    match Header::read(self.header_bytes.bytes()) {
                        Ok(header) => (self.header, self.state) = (header, State::StartOfPart),
                        Err(Error::Truncated) => {}
                        Err(Error::UnknownFormat) if self.follows_a_frame => {
                            return Err(Error::TrailingData);
                        }
                        Err(error) => return Err(error),
                    }
                }
                State::StartOfPart => {
                    self.state = State::ChunkHeader;
                    return Ok(Event::StartOfPart);
                }
                State::ChunkHeader => {
                    let field = &mut self.field;
                    if !(field.fill_to(1, input)
                        && field.fill_to(Chunk::header_length(field.bytes[0])?, input))
                    {
                        return Ok(Event::NeedInput);
                    }
                    self.state = State::Payload(Chunk::read(field.bytes())?);
                    self.field = Gathered::EMPTY;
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

    fn end_chunk(&mut self, kind: Kind) {
        self.field = Gathered::EMPTY;
        match kind {
            Kind::Unchecked | Kind::Checked => self.state = State::ChunkHeader,
            Kind::EndOfPart => (self.state, self.part) = (State::StartOfPart, self.part + 1),
            Kind::EndOfFrame => *self = Self { follows_a_frame: true, ..Self::START },
        }
    }

    /// Moves `input` past `count` bytes of the payload.
    pub(super) fn consume_payload(&mut self, input: &mut &[u8], count: usize) {
        *input = &input[count..];
        if let State::Payload(chunk) = &mut self.state {
            chunk.bits = chunk.bits.saturating_sub(8 * count);
        }
    }

    /// Moves `input` to the end of the present part, and tells whether it got there.
    pub fn skip_part(&mut self, input: &mut &[u8]) -> Result<bool> {
        loop {
            match self.next(input)? {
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
