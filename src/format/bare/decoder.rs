//! Reads the body of `raw` and the legacy formats.

use super::stamp::Stamp;
use crate::engine::{BitReader, MAX_CODEWORD_BYTES, SLICE, TreeEngine, reverse_each_byte};
use crate::format::{Gathered, Status, advance};
use crate::options::require;
use crate::{Error, Format, Result};

/// How a body's end is known.
#[derive(Clone, Copy)]
enum End {
    /// After so many more letters.
    Letters(u64),
    /// So many bits before the end of the input.
    Padding(u8),
    Passed,
}

#[derive(Clone, Copy)]
pub(in crate::format) struct BareDecoder {
    end: End,
    is_reversed: bool,
    simd: bool,
    /// Input that comes before the caller's: bytes that were read with the header, or in `v` a
    /// byte that may be the last.
    held: Gathered<8>,
    /// How much of the next byte has been read.
    bit_offset: usize,
}

impl BareDecoder {
    pub fn counted(format: Format, length: u64, mut first_bytes: &[u8], simd: bool) -> Self {
        let mut held = Gathered::EMPTY;
        held.fill_to(first_bytes.len(), &mut first_bytes);
        Self {
            end: End::Letters(length),
            is_reversed: Stamp::of(format).is_some(),
            simd,
            held,
            bit_offset: 0,
        }
    }

    /// For `v`, from the byte after the padding count.
    pub fn padded(padding_bits: u8) -> Result<Self> {
        require(padding_bits < 8, Error::PaddingCount)?;
        Ok(Self { end: End::Padding(padding_bits), ..Self::counted(Format::V, 0, &[], false) })
    }

    pub fn decode(
        &mut self,
        engine: &mut TreeEngine,
        input: &mut &[u8],
        output: &mut &mut [u8],
        has_ended: bool,
    ) -> Result<Status> {
        loop {
            match self.end {
                End::Letters(0) => {
                    // The rest of a begun byte is padding.
                    let begun = std::mem::take(&mut self.bit_offset).div_ceil(8);
                    self.consume(input, begun);
                    self.end = End::Passed;
                    if self.held.length == 0 {
                        return Ok(Status::Done);
                    }
                }
                End::Passed if self.held.length + input.len() > 0 => {
                    return Err(Error::TrailingData);
                }
                End::Passed => return Ok(Status::Done),
                End::Letters(_) if self.held.length + input.len() == 0 => {
                    return Ok(Status::NeedInput);
                }
                End::Padding(padding) if self.held.length + input.len() <= 1 => {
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

    fn decode_some(
        &mut self,
        engine: &mut TreeEngine,
        input: &mut &[u8],
        output: &mut &mut [u8],
    ) -> Result<()> {
        let (kept_back, wanted) = match self.end {
            End::Letters(left) => (0, output.len().min(left.try_into().unwrap_or(usize::MAX))),
            _ => (1, output.len()),
        };
        let mut bytes = if self.held.length > 0 {
            self.held.bytes()
        } else {
            &input[..input.len() - kept_back]
        };
        bytes = &bytes[..bytes.len().min(wanted.saturating_mul(MAX_CODEWORD_BYTES)).min(SLICE)];
        let mut copy;
        if self.is_reversed {
            copy = [0; SLICE];
            let reversed = &mut copy[..bytes.len()];
            reversed.copy_from_slice(bytes);
            reverse_each_byte(reversed, self.simd);
            bytes = reversed;
        }

        let mut reader = BitReader { position: self.bit_offset, ..BitReader::new(bytes) };
        let mut written = 0;
        let outcome = engine.decode(&mut reader, &mut output[..wanted], &mut written);
        let position = reader.position;
        let letters = advance(output, written);
        if self.is_reversed {
            reverse_each_byte(letters, self.simd);
        }
        if let End::Letters(left) = &mut self.end {
            *left -= written as u64;
        }
        self.bit_offset = position % 8;
        self.consume(input, position / 8);
        outcome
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
        // The byte that was begun is missing if the caller finished without handing it back.
        let end = (8 * self.held.length).checked_sub(padding.into());
        let end = end.filter(|&end| end >= self.bit_offset).ok_or(Error::Truncated)?;
        let mut reader = BitReader { bytes: self.held.bytes(), position: self.bit_offset, end };
        let mut written = 0;
        let outcome = engine.decode(&mut reader, output, &mut written);
        advance(output, written);
        outcome?;
        self.bit_offset = reader.position;
        if reader.remaining() > 0 {
            return Ok(Status::NeedOutput);
        }
        // Nothing else shows a cut: the file ends inside a codeword, or its padding is not zeros.
        let is_padded =
            self.held.bytes().iter().all(|byte| byte.trailing_zeros() >= padding.into());
        require(is_padded && !engine.is_pending(), Error::Truncated)?;
        (self.end, self.held) = (End::Passed, Gathered::EMPTY);
        Ok(Status::Done)
    }
}
