//! Reads frames.
//!
//! If a writer was killed and another has appended to its file, the new frame's header lies where a chunk
//! should, or inside a torn one. Decoding it would invent text. So the output of a chunk that has a header
//! in it is held back. It is given only if a checksum confirms it, or if it has that header too, as a
//! stored `.dh` file does.

use alloc::vec::Vec;

use super::chunk::{CHECKSUM, Chunk, Kind, LONG_HEADER};
use super::header::MAX_HEADER;
use super::parser::{Event, Parser};
use super::search::{find_header, has_magic, header_spans};
use crate::bits::BitReader;
use crate::block::BlockLimits;
use crate::checksum::Crc32;
use crate::engine::{Engine, TreeEngine, block_limits};
use crate::error::require;
use crate::format::buffers::{Status, advance, copy_what_fits};
use crate::memory::{self, TryClone};
use crate::method::Method;
use crate::{Error, Options, Result, contexts};

/// A tree is given at least this much of a payload at a time.
const MIN_PIECE: usize = 64;

/// Why [`FrameDecoder::decode_chunk`] has returned.
pub(super) enum Step {
    NeedInput,
    NeedOutput,
    BetweenFrames,
    StartOfPart,
    EndOfChunk(Kind),
}

pub(in crate::format) struct FrameDecoder {
    pub parser: Parser,
    checksum: Crc32,
    /// The engine is restarted only at a part's first payload, so that empty parts cost nothing.
    is_engine_ready: bool,
    /// `None` for a tree.
    limits: Option<BlockLimits>,
    /// How much of the input's first byte a tree engine has read.
    bit_offset: usize,
    /// A block that is arriving in pieces.
    block: Vec<u8>,
    /// A block's letters that wait for room in the output, from `delivered` on.
    letters: Vec<u8>,
    delivered: usize,
    /// Whether the chunk has a frame's header in it, so that its letters wait for its end.
    is_holding: bool,
    /// A chunk that has ended, but whose letters are not all delivered.
    ended: Option<Kind>,
    letters_since_checksum: u64,
}

impl TryClone for FrameDecoder {
    fn try_clone(&self) -> Result<Self> {
        let (block, letters) = (self.block.try_clone()?, self.letters.try_clone()?);
        Ok(Self { checksum: self.checksum.clone(), block, letters, ..*self })
    }
}

impl FrameDecoder {
    /// `parser` stands at the start of a frame or of a part.
    pub fn new(parser: Parser) -> Self {
        Self {
            parser,
            checksum: Crc32::default(),
            is_engine_ready: false,
            limits: None,
            bit_offset: 0,
            block: Vec::new(),
            letters: Vec::new(),
            delivered: 0,
            is_holding: false,
            ended: None,
            letters_since_checksum: 0,
        }
    }

    /// Abandons the frame. The input goes on with another.
    pub(super) fn skip_to_frame(&mut self) {
        let mut parser = Parser::new(false);
        parser.parts_begun = self.parser.parts_begun;
        *self = Self::new(parser);
    }

    /// How many of the bytes that it has given no checksum has confirmed yet.
    pub fn unverified(&self) -> u64 {
        self.letters_since_checksum.saturating_sub((self.letters.len() - self.delivered) as u64)
    }

    /// Whether the chunk that it has begun may hold its letters as they are.
    pub(super) fn may_be_in_stored_block(&self) -> bool {
        match (self.parser.header.method, self.block.first()) {
            (Method::Contexts(_), Some(&first)) => contexts::may_be_uncoded(first),
            (Method::Periodic { .. }, Some(_)) => true,
            _ => self.is_holding && has_magic(&self.letters),
        }
    }

    /// The chunk that would end the frame here. The decoder must stand between two chunks.
    pub fn last_chunk(&self) -> [u8; LONG_HEADER + CHECKSUM] {
        let mut chunk = [0; LONG_HEADER + CHECKSUM];
        Chunk { kind: Kind::EndOfFrame, bits: 0 }.write(&mut chunk[..LONG_HEADER], false);
        chunk[LONG_HEADER..].copy_from_slice(&self.checksum.clone().finalize().to_le_bytes());
        chunk
    }

    pub fn decode(
        &mut self,
        engine: &mut Engine,
        options: &Options,
        input: &mut &[u8],
        output: &mut &mut [u8],
        has_ended: bool,
    ) -> Result<Status> {
        loop {
            match self.decode_chunk(engine, options, input, output) {
                Ok(Step::NeedInput) if has_ended => return Err(self.explain(Error::Truncated)),
                Ok(Step::NeedInput) => return Ok(Status::NeedInput),
                Ok(Step::NeedOutput) => return Ok(Status::NeedOutput),
                Ok(Step::BetweenFrames | Step::EndOfChunk(Kind::EndOfFrame)) => {
                    return Ok(Status::Done);
                }
                Ok(Step::StartOfPart | Step::EndOfChunk(_)) => {}
                Err(error) => return Err(self.explain(error)),
            }
        }
    }

    #[cold]
    fn explain(&self, error: Error) -> Error {
        let is_in_data = matches!(error, Error::Truncated | Error::Corrupt | Error::Checksum);
        if is_in_data && self.is_holding && !has_magic(&self.letters) {
            Error::UnfinishedFrame
        } else {
            error
        }
    }

    pub(super) fn decode_chunk(
        &mut self,
        engine: &mut Engine,
        options: &Options,
        input: &mut &[u8],
        output: &mut &mut [u8],
    ) -> Result<Step> {
        loop {
            if self.delivered < self.letters.len() && !self.is_holding {
                self.delivered += copy_what_fits(&self.letters[self.delivered..], output);
                if self.delivered < self.letters.len() {
                    return Ok(Step::NeedOutput);
                }
            }
            if let Some(kind) = self.ended.take() {
                return Ok(Step::EndOfChunk(kind));
            }
            match self.parser.next_event(input)? {
                Event::BetweenFrames => return Ok(Step::BetweenFrames),
                Event::NeedInput => return Ok(Step::NeedInput),
                Event::StartOfPart => {
                    require(self.parser.parts_begun <= options.max_frames, Error::FrameLimit)?;
                    self.parser.header.check_against(options)?;
                    self.checksum = self.parser.start_checksum();
                    self.is_engine_ready = false;
                    return Ok(Step::StartOfPart);
                }
                Event::Payload { .. } if !self.is_engine_ready => self.restart(engine, options)?,
                Event::Payload { .. } if input.is_empty() => return Ok(Step::NeedInput),
                Event::Payload { kind, bits } => match self.limits {
                    Some(limits) => {
                        self.decode_block(engine, limits, Chunk { kind, bits }, input, output)?
                    }
                    None if output.is_empty() && !self.is_holding => return Ok(Step::NeedOutput),
                    None => {
                        // Under a limit for memory, there is no room to hold a long chunk.
                        let may_hold = kind == Kind::Unchecked || options.memory.is_none();
                        self.decode_codewords(engine.tree(), bits, may_hold, input, output)?;
                    }
                },
                Event::EndOfChunk { kind, checksum } => {
                    if let Some(stored) = checksum {
                        require(stored == self.checksum.clone().finalize(), Error::Checksum)?;
                        self.letters_since_checksum = 0;
                    } else if self.is_holding {
                        require(has_magic(&self.letters), Error::UnfinishedFrame)?;
                    }
                    (self.is_holding, self.ended) = (false, Some(kind));
                }
            }
        }
    }

    fn count(&mut self, letters: &[u8]) {
        self.checksum.update(letters);
        self.letters_since_checksum += letters.len() as u64;
    }

    fn start_holding(&mut self) {
        self.letters.clear();
        (self.is_holding, self.delivered) = (true, 0);
    }

    fn restart(&mut self, engine: &mut Engine, options: &Options) -> Result<()> {
        let header = self.parser.header;
        self.is_engine_ready = true;
        self.limits = block_limits(header.method);
        if engine.method != Some(header.method) {
            *engine = Engine::default();
            (self.block, self.letters, self.delivered) = (Vec::new(), Vec::new(), 0);
        }
        // A buffer that grows needs its old and its new size at once, which a limit has no room for.
        if let Some(limits) = self.limits
            && (options.memory.is_some() || header.method.memory_limit().is_some())
            && self.letters.capacity() == 0
        {
            self.block = memory::reserved(limits.payload)?;
            self.letters = memory::reserved(limits.decoded)?;
        }
        let dictionary = header.dictionary.and_then(|id| options.dictionary_with(id));
        engine.restart(header.method, header.table.is_some(), dictionary, options)
    }

    /// `bits` are what is left of the payload.
    fn decode_codewords(
        &mut self,
        engine: &mut TreeEngine,
        bits: usize,
        may_hold: bool,
        input: &mut &[u8],
        output: &mut &mut [u8],
    ) -> Result<()> {
        // Not much more is searched than can be decoded.
        let mut piece = input.len().min(bits.div_ceil(8)).min(output.len().max(MIN_PIECE));
        if may_hold && !self.is_holding {
            let before = [core::mem::take(&mut self.parser.last_header_byte)];
            match find_header(&input[..input.len().min(piece + MAX_HEADER)]) {
                _ if header_spans(&before, input) => self.start_holding(),
                Some(0) => self.start_holding(),
                Some(header) => piece = piece.min(header),
                None => {}
            }
        }
        let mut reader =
            BitReader { bytes: input, position: self.bit_offset, end: bits.min(8 * piece) };
        if self.is_holding {
            let (mut letters, mut written) = (core::mem::take(&mut self.letters), 0);
            let held = letters.len();
            memory::grow_to(&mut letters, held + reader.end + 1)?;
            let result = engine.decode(&mut reader, &mut letters[held..], &mut written);
            letters.truncate(held + written);
            self.count(&letters[held..]);
            self.letters = letters;
            result?;
        } else {
            let mut written = 0;
            let result = engine.decode(&mut reader, output, &mut written);
            self.count(advance(output, written));
            result?;
        }
        if reader.position == bits {
            require(!engine.is_pending(), Error::Corrupt)?;
            reader.end = bits.next_multiple_of(8);
            while let Some(padding_bit) = reader.next_digit(1) {
                require(padding_bit == 0, Error::Corrupt)?;
            }
        }
        self.bit_offset = reader.position % 8;
        self.parser.consume_payload(input, reader.position / 8);
        Ok(())
    }

    /// The chunk's bits are what is left of the block.
    fn decode_block(
        &mut self,
        engine: &mut Engine,
        limits: BlockLimits,
        Chunk { kind, bits }: Chunk,
        input: &mut &[u8],
        output: &mut &mut [u8],
    ) -> Result<()> {
        let block_bits = 8 * self.block.len() + bits;
        require(block_bits <= 8 * limits.payload, Error::Corrupt)?;
        let Some(block) = gather_block(&mut self.parser, &mut self.block, bits, input)? else {
            return Ok(());
        };
        let before = [self.parser.last_header_byte];
        let has_header = || {
            header_spans(&before, block)
                || find_header(block).is_some()
                || header_spans(block, input)
        };

        let count = match engine.decode_block(block, block_bits, output, &mut self.letters) {
            Err(Error::Corrupt) if has_header() => Err(Error::UnfinishedFrame),
            result => result,
        };
        if !matches!(count, Ok(Some(_))) {
            self.delivered = 0;
        }
        let letters = match count.inspect_err(|_| self.letters.clear())? {
            Some(count) => &output[..count],
            None => &self.letters[..],
        };
        self.checksum.update(letters);
        self.letters_since_checksum += letters.len() as u64;

        // A long block is decoded too fast to be searched as well, so its checksum is tried first.
        let is_confirmed = kind != Kind::Unchecked
            && input.starts_with(&self.checksum.clone().finalize().to_le_bytes());
        match (count?, !is_confirmed && has_header()) {
            (Some(count), false) => _ = advance(output, count),
            (Some(count), true) => {
                self.start_holding();
                memory::append(&mut self.letters, &output[..count])?;
            }
            (None, has_header) => self.is_holding = has_header,
        }
        self.block.clear();
        Ok(())
    }
}

/// Takes from `input` what it has of a block's remaining `bits`, and returns the block once it is
/// whole. Only a block that arrives in pieces is copied, into `pieces`.
fn gather_block<'a, 'i: 'a>(
    parser: &mut Parser,
    pieces: &'a mut Vec<u8>,
    bits: usize,
    input: &mut &'i [u8],
) -> Result<Option<&'a [u8]>> {
    let missing = bits.div_ceil(8);
    let piece = &input[..missing.min(input.len())];
    parser.consume_payload(input, piece.len());
    let is_whole = piece.len() == missing;
    if is_whole && pieces.is_empty() {
        return Ok(Some(piece));
    }
    memory::append(pieces, piece)?;
    Ok(is_whole.then_some(pieces))
}
