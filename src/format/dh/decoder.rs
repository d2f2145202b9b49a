//! Reads frames.

use alloc::vec::Vec;

use super::chunk::Kind;
use super::parser::{Event, Parser};
use crate::bits::BitReader;
use crate::block::BlockLimits;
use crate::checksum::Crc32;
use crate::engine::{Engine, TreeEngine, block_limits};
use crate::error::require;
use crate::format::buffers::{Status, advance, copy_what_fits};
use crate::memory::{self, TryClone};
use crate::{Error, Options, Result};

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
        }
    }

    pub fn decode(
        &mut self,
        engine: &mut Engine,
        options: &Options,
        input: &mut &[u8],
        output: &mut &mut [u8],
    ) -> Result<Status> {
        loop {
            self.delivered += copy_what_fits(&self.letters[self.delivered..], output);
            if self.delivered < self.letters.len() {
                return Ok(Status::NeedOutput);
            }
            match self.parser.next_event(input)? {
                Event::BetweenFrames => return Ok(Status::Done),
                Event::NeedInput => return Ok(Status::NeedInput),
                Event::StartOfPart => {
                    require(self.parser.parts_begun <= options.max_frames, Error::FrameLimit)?;
                    self.parser.header.check_against(options)?;
                    self.checksum = self.parser.start_checksum();
                    self.is_engine_ready = false;
                }
                Event::Payload { .. } if !self.is_engine_ready => self.restart(engine, options)?,
                Event::Payload { .. } if input.is_empty() => return Ok(Status::NeedInput),
                Event::Payload { bits } => match self.limits {
                    Some(limits) => self.decode_block(engine, limits, bits, input, output)?,
                    None if output.is_empty() => return Ok(Status::NeedOutput),
                    None => self.decode_codewords(engine.tree(), bits, input, output)?,
                },
                Event::EndOfChunk { kind, checksum } => {
                    if let Some(stored) = checksum {
                        require(stored == self.checksum.clone().finalize(), Error::Checksum)?;
                    }
                    if kind == Kind::EndOfFrame {
                        return Ok(Status::Done);
                    }
                }
            }
        }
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
        engine.restart(
            header.method,
            header.table.is_some() || header.dictionary.is_some(),
            options,
        )
    }

    fn decode_codewords(
        &mut self,
        engine: &mut TreeEngine,
        bits: usize,
        input: &mut &[u8],
        output: &mut &mut [u8],
    ) -> Result<()> {
        let end = bits.min(input.len().saturating_mul(8));
        let mut reader = BitReader { bytes: input, position: self.bit_offset, end };
        let mut written = 0;
        let result = engine.decode(&mut reader, output, &mut written);
        self.checksum.update(advance(output, written));
        result?;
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

    /// `bits` are what is left of the block.
    fn decode_block(
        &mut self,
        engine: &mut Engine,
        limits: BlockLimits,
        bits: usize,
        input: &mut &[u8],
        output: &mut &mut [u8],
    ) -> Result<()> {
        let block_bits = 8 * self.block.len() + bits;
        require(block_bits <= 8 * limits.payload, Error::Corrupt)?;
        let Some(block) = gather_block(&mut self.parser, &mut self.block, bits, input)? else {
            return Ok(());
        };
        match engine.decode_block(block, block_bits, output, &mut self.letters)? {
            Some(count) => self.checksum.update(advance(output, count)),
            None => {
                self.checksum.update(&self.letters);
                self.delivered = 0;
            }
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
