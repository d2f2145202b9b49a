//! Reads frames.

use alloc::vec::Vec;

use crc32fast::Hasher;

use super::chunk::Kind;
use super::header;
use super::parser::{Event, Parser};
use crate::bits::BitReader;
use crate::engine::{MAX_BLOCK, MAX_BLOCK_OVERHEAD, Periodic, TreeEngine};
use crate::error::require;
use crate::format::buffers::{Status, advance, copy_what_fits};
use crate::format::engine::{Engine, ReusableEngine};
use crate::memory::{self, TryClone};
use crate::{Error, Options, Result};

pub(in crate::format) struct FrameDecoder {
    parser: Parser,
    checksum: Hasher,
    /// How much of the input's first byte a tree engine has read.
    bit_offset: usize,
    /// A periodic block that is arriving in pieces.
    block: Vec<u8>,
    /// A periodic block's letters that did not fit the output, from `delivered` on.
    letters: Vec<u8>,
    delivered: usize,
}

impl TryClone for FrameDecoder {
    fn try_clone(&self) -> Result<Self> {
        let (block, letters) = (memory::copied(&self.block)?, memory::copied(&self.letters)?);
        Ok(Self { checksum: self.checksum.clone(), block, letters, ..*self })
    }
}

impl FrameDecoder {
    /// `parser` stands at the start of a frame or of a part.
    pub fn new(parser: Parser) -> Self {
        Self {
            parser,
            checksum: Hasher::new(),
            bit_offset: 0,
            block: Vec::new(),
            letters: Vec::new(),
            delivered: 0,
        }
    }

    pub fn decode(
        &mut self,
        engine: &mut ReusableEngine,
        options: &Options,
        input: &mut &[u8],
        output: &mut &mut [u8],
    ) -> Result<Status> {
        loop {
            self.delivered += copy_what_fits(&self.letters[self.delivered..], output);
            if self.delivered < self.letters.len() {
                return Ok(Status::NeedOutput);
            }
            match self.parser.next(input)? {
                Event::BetweenFrames => return Ok(Status::Done),
                Event::NeedInput => return Ok(Status::NeedInput),
                Event::StartOfPart => self.start_part(engine, options)?,
                Event::Payload { .. } if input.is_empty() => return Ok(Status::NeedInput),
                Event::Payload { bits } => match engine.get() {
                    Engine::Tree(_) if output.is_empty() => return Ok(Status::NeedOutput),
                    Engine::Tree(engine) => self.decode_codewords(engine, bits, input, output)?,
                    Engine::Periodic(engine) => self.decode_block(engine, bits, input, output)?,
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

    fn start_part(&mut self, engine: &mut ReusableEngine, options: &Options) -> Result<()> {
        let header = self.parser.header;
        if let Some(table) = header.table {
            let weights = options.weights.as_deref().ok_or(Error::WeightsRequired)?;
            require(header::table_id(weights) == table, Error::WeightsMismatch)?;
        }
        self.checksum = self.parser.start_checksum();
        engine.restart(header.parameters, header.table.is_some(), options)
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

    /// Copies nothing if the whole block is in `input` and all its letters fit `output`.
    fn decode_block(
        &mut self,
        engine: &mut Periodic,
        bits: usize,
        input: &mut &[u8],
        output: &mut &mut [u8],
    ) -> Result<()> {
        let missing = bits / 8;
        require(
            bits.is_multiple_of(8) && missing <= MAX_BLOCK + MAX_BLOCK_OVERHEAD,
            Error::Corrupt,
        )?;
        let mut block = &input[..missing.min(input.len())];
        self.parser.consume_payload(input, block.len());
        if block.len() < missing {
            return memory::append(&mut self.block, block);
        }
        if !self.block.is_empty() {
            memory::append(&mut self.block, block)?;
            block = &self.block;
        }

        let count = Periodic::letters_in(block)?;
        if count <= output.len() {
            engine.decode(block, &mut output[..count])?;
            self.checksum.update(advance(output, count));
        } else {
            self.letters.truncate(count);
            memory::grow_to(&mut self.letters, count)?;
            engine.decode(block, &mut self.letters)?;
            self.checksum.update(&self.letters);
            self.delivered = 0;
        }
        self.block.clear();
        Ok(())
    }
}
