//! Reads the body of `raw` and the legacy formats.

use super::MAX_STEP;
use super::legacy_header::LegacyHeader;
use crate::bits::BitReader;
use crate::bits::reverse_each_byte;
use crate::engine::{MAX_CODEWORD_BYTES, TreeEngine};
use crate::error::require;
use crate::format::buffers::{FieldBuffer, Status, advance};
use crate::{Error, Format, Result};

/// Where the body ends.
#[derive(Clone, Copy)]
enum End {
    /// After this many more letters.
    Letters(u64),
    /// This many bits before the end of the input.
    Padding(u8),
    /// The end has been reached, and any further input is trailing data.
    Reached,
}

#[derive(Clone, Copy)]
pub(in crate::format) struct UnframedDecoder {
    end: End,
    is_low_bit_first: bool,
    simd: bool,
    /// Input that was taken earlier and is decoded before the caller's. It is either bytes that
    /// were read with the header or, in `v`, a byte that may turn out to be the last.
    held: FieldBuffer<8>,
    /// How many bits of the next byte have been read.
    bit_offset: usize,
    /// Whether zero bytes after the body are ignored.
    skips_zero_tail: bool,
}

impl UnframedDecoder {
    /// A decoder for a body of `length` letters that starts with `first_bytes`.
    pub fn with_length(format: Format, length: u64, first_bytes: &[u8], simd: bool) -> Self {
        let mut held = FieldBuffer::EMPTY;
        held.push(first_bytes);
        Self {
            end: End::Letters(length),
            is_low_bit_first: LegacyHeader::of(format).is_some(),
            simd,
            held,
            bit_offset: 0,
            skips_zero_tail: false,
        }
    }

    /// A decoder for the body of a `v` file, whose first byte was `padding_bits`.
    pub fn with_padding(padding_bits: u8) -> Result<Self> {
        require(padding_bits < 8, Error::PaddingCount)?;
        let empty = Self::with_length(Format::V, 0, &[], false);
        Ok(Self { end: End::Padding(padding_bits), ..empty })
    }

    pub fn skip_zero_tail(&mut self) {
        self.skips_zero_tail = true;
    }

    /// How many more bytes are sure to come, since each letter takes at least one bit.
    pub fn bytes_expected(&self) -> usize {
        match self.end {
            End::Letters(left) => (left / 8).max(1).try_into().unwrap_or(usize::MAX),
            End::Padding(_) | End::Reached => usize::MAX,
        }
    }

    pub fn decode(
        &mut self,
        engine: &mut TreeEngine,
        input: &mut &[u8],
        output: &mut &mut [u8],
        has_ended: bool,
    ) -> Result<Status> {
        loop {
            let available = self.held.length + input.len();
            match self.end {
                End::Letters(0) => {
                    // The rest of a partly read byte is padding.
                    if self.bit_offset > 0 {
                        self.bit_offset = 0;
                        self.consume(input, 1);
                    }
                    self.end = End::Reached;
                    if self.held.length == 0 {
                        return Ok(Status::Done);
                    }
                }
                End::Reached if available == 0 => return Ok(Status::Done),
                End::Reached => self.skip_trailing_bytes(input)?,
                End::Letters(_) if available == 0 => return Ok(Status::NeedInput),
                End::Padding(padding) if available <= 1 => {
                    self.held.fill_to(1, input);
                    if !has_ended {
                        return Ok(Status::NeedInput);
                    }
                    return self.decode_last_byte(engine, padding, output);
                }
                _ if output.is_empty() => return Ok(Status::NeedOutput),
                _ => self.decode_some(engine, input, output)?,
            }
        }
    }

    fn skip_trailing_bytes(&mut self, input: &mut &[u8]) -> Result<()> {
        let mut trailing = self.held.bytes().iter().chain(*input);
        require(self.skips_zero_tail && trailing.all(|&byte| byte == 0), Error::TrailingData)?;
        self.held = FieldBuffer::EMPTY;
        *input = &[];
        Ok(())
    }

    fn decode_some(
        &mut self,
        engine: &mut TreeEngine,
        input: &mut &[u8],
        output: &mut &mut [u8],
    ) -> Result<()> {
        // In `v`, the last byte at hand is kept back, because it may end in padding.
        let (kept_back, wanted) = match self.end {
            End::Letters(left) => (0, output.len().min(left.try_into().unwrap_or(usize::MAX))),
            _ => (1, output.len()),
        };
        let mut bytes = if self.held.length > 0 {
            self.held.bytes()
        } else {
            &input[..input.len() - kept_back]
        };
        let useful = wanted.saturating_mul(MAX_CODEWORD_BYTES).min(MAX_STEP);
        bytes = &bytes[..bytes.len().min(useful)];
        let mut copy;
        if self.is_low_bit_first {
            copy = [0; MAX_STEP];
            let reversed = &mut copy[..bytes.len()];
            reversed.copy_from_slice(bytes);
            reverse_each_byte(reversed, self.simd);
            bytes = reversed;
        }

        let mut reader = BitReader { position: self.bit_offset, ..BitReader::new(bytes) };
        let mut written = 0;
        let result = engine.decode(&mut reader, &mut output[..wanted], &mut written);
        let position = reader.position;
        let letters = advance(output, written);
        if self.is_low_bit_first {
            reverse_each_byte(letters, self.simd);
        }
        if let End::Letters(left) = &mut self.end {
            *left -= written as u64;
        }
        self.bit_offset = position % 8;
        self.consume(input, position / 8);
        result
    }

    fn consume(&mut self, input: &mut &[u8], count: usize) {
        if self.held.length == 0 {
            *input = &input[count..];
        } else {
            self.held.bytes.copy_within(count.., 0);
            self.held.length -= count;
        }
    }

    fn decode_last_byte(
        &mut self,
        engine: &mut TreeEngine,
        padding: u8,
        output: &mut &mut [u8],
    ) -> Result<Status> {
        // The partly read byte is missing if the caller finished without passing it in again.
        let held_bits = 8 * self.held.length;
        require(held_bits >= self.bit_offset + usize::from(padding), Error::Truncated)?;
        let end = held_bits - usize::from(padding);
        let mut reader = BitReader { bytes: self.held.bytes(), position: self.bit_offset, end };
        let mut written = 0;
        let result = engine.decode(&mut reader, output, &mut written);
        advance(output, written);
        result?;
        self.bit_offset = reader.position;
        if reader.remaining() > 0 {
            return Ok(Status::NeedOutput);
        }
        // A cut shows only if the file ends inside a codeword, or if its padding is not zeros.
        let is_padded =
            self.held.bytes().iter().all(|byte| byte.trailing_zeros() >= padding.into());
        require(is_padded && !engine.is_pending(), Error::Truncated)?;
        self.end = End::Reached;
        self.held = FieldBuffer::EMPTY;
        Ok(Status::Done)
    }
}
