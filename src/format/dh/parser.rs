//! Follows the structure of frames without decoding their payloads.

use super::chunk::{CHECKSUM, Chunk, Kind, LONG_HEADER};
use super::header::{self, Header, HeaderBytes, MAGIC};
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
        kind: Kind,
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
    /// How many bytes it has taken of the latest chunk, or of the latest frame's header.
    pub taken: usize,
    /// The last byte of the chunk's header, in which another frame may have begun.
    pub(super) last_header_byte: u8,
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
            taken: 0,
            last_header_byte: 0,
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

    pub fn is_between_chunks(&self) -> bool {
        matches!(self.state, State::ChunkHeader) && self.field.length == 0
    }

    /// How many bytes it has taken of a chunk or a header that is not whole yet.
    pub fn torn_length(&self) -> usize {
        match self.state {
            State::FrameHeader => self.header_bytes.length,
            State::ChunkHeader => self.field.length,
            State::StartOfPart | State::ZeroTail => 0,
            State::Payload(_) | State::Checksum(_) => self.taken,
        }
    }

    pub(super) fn payload_left(&self) -> usize {
        if let State::Payload(chunk) = self.state { chunk.bits.div_ceil(8) } else { 0 }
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
                            (self.state, self.taken) = (State::ZeroTail, 0);
                        }
                        Some(_) => self.read_header_byte(input)?,
                    }
                }
                State::ZeroTail => {
                    let is_all_zeros = input.iter().all(|&byte| byte == 0);
                    self.taken = self.taken.saturating_add(input.len());
                    *input = &[];
                    require(is_all_zeros, Error::TrailingData)?;
                    return Ok(Event::BetweenFrames);
                }
                State::StartOfPart => {
                    self.state = State::ChunkHeader;
                    self.parts_begun += 1;
                    return Ok(Event::StartOfPart);
                }
                State::ChunkHeader => match self.read_chunk_header(input)? {
                    Some(chunk) => self.state = State::Payload(chunk),
                    None => return Ok(Event::NeedInput),
                },
                State::Payload(Chunk { kind, bits: 0 }) => self.state = State::Checksum(kind),
                State::Payload(Chunk { kind, bits }) => return Ok(Event::Payload { kind, bits }),
                State::Checksum(kind) => {
                    let is_checked = kind != Kind::Unchecked;
                    if is_checked && !self.fill_field(CHECKSUM, input) {
                        return Ok(Event::NeedInput);
                    }
                    let checksum = is_checked.then(|| u32::from_le_bytes(self.field.bytes));
                    self.end_chunk(kind);
                    return Ok(Event::EndOfChunk { kind, checksum });
                }
            }
        }
    }

    /// Returns `None` until the header is whole.
    #[inline(always)]
    fn read_chunk_header(&mut self, input: &mut &[u8]) -> Result<Option<Chunk>> {
        let has_repeats = self.header.method.has_repeats();
        if self.field.length == 0 {
            let Some(first) = input.split_off_first() else { return Ok(None) };
            (self.taken, self.last_header_byte) = (1, *first);
            if Chunk::header_length(*first, has_repeats)? == 1 {
                return Chunk::read(&[*first], has_repeats).map(Some);
            }
            self.field.push(&[*first]);
        }
        if !self.fill_field(Chunk::header_length(self.field.bytes[0], has_repeats)?, input) {
            return Ok(None);
        }
        let header = core::mem::replace(&mut self.field, FieldBuffer::EMPTY);
        require(header.bytes() != &MAGIC[..2], Error::UnfinishedFrame)?;
        self.last_header_byte = header.bytes[header.length - 1];
        Chunk::read(header.bytes(), has_repeats).map(Some)
    }

    fn fill_field(&mut self, length: usize, input: &mut &[u8]) -> bool {
        let offered = input.len();
        let is_full = self.field.fill_to(length, input);
        self.taken += offered - input.len();
        is_full
    }

    /// A header does not state its length, so it is tried again after each byte.
    fn read_header_byte(&mut self, input: &mut &[u8]) -> Result<()> {
        self.header_bytes.fill_to(self.header_bytes.length + 1, input);
        self.taken = self.header_bytes.length;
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
        self.taken += count;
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
            if self.is_between_chunks() {
                skip_short_chunks(input, self.header.method.has_repeats());
            }
            match self.next_event(input)? {
                Event::NeedInput | Event::BetweenFrames => return Ok(false),
                Event::Payload { .. } if input.is_empty() => return Ok(false),
                Event::Payload { bits, .. } => {
                    self.consume_payload(input, bits.div_ceil(8).min(input.len()))
                }
                Event::EndOfChunk { kind: Kind::EndOfPart | Kind::EndOfFrame, .. } => {
                    return Ok(true);
                }
                Event::StartOfPart | Event::EndOfChunk { .. } => {}
            }
        }
    }

    /// The parser after all of `input`.
    pub fn after(mut self, mut input: &[u8]) -> Result<Self> {
        while self.skip_part(&mut input)? {}
        Ok(self)
    }
}

/// A log has a short chunk for each line, so this loop decides how fast its end is found.
fn skip_short_chunks(input: &mut &[u8], has_repeats: bool) {
    let mut rest = *input;
    while let Some(&header) = rest.first_chunk()
        && let Some(size) = Chunk::short_size(header, has_repeats)
        && size <= rest.len()
    {
        rest = &rest[size..];
    }
    *input = rest;
}
