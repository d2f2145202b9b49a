//! A block to letters.

use super::code::Code;
use super::lengths::MAX_LENGTH;
use super::model::Model;
use super::{COUNT_BYTES, GROUP, MAX_BLOCK, Periodic, STREAMS, streams_for};
use crate::engine::bits::BitReader;
use crate::engine::cpu::{Kernel, Lanes};
use crate::options::require;
use crate::{Error, Result};

impl Periodic {
    /// The number of letters in a block.
    pub fn letters_in(block: &[u8]) -> Result<usize> {
        let (count, body) = split_count(block)?;
        let letters = if count == 0 { body.len() } else { count };
        require((1..=MAX_BLOCK).contains(&letters), Error::Corrupt)?;
        Ok(letters)
    }

    /// `output` is as long as [`letters_in`](Self::letters_in) says.
    pub fn decode(&mut self, block: &[u8], output: &mut [u8]) -> Result<()> {
        let (count, body) = split_count(block)?;
        self.cpu.run(Decode { model: &mut self.model, is_stored: count == 0, body, output })
    }
}

fn split_count(block: &[u8]) -> Result<(usize, &[u8])> {
    let (&[low, middle, high], body) =
        block.split_first_chunk::<COUNT_BYTES>().ok_or(Error::Corrupt)?;
    Ok((u32::from_le_bytes([low, middle, high, 0]) as usize, body))
}

struct Decode<'a> {
    model: &'a mut Model,
    is_stored: bool,
    body: &'a [u8],
    output: &'a mut [u8],
}

impl Kernel for Decode<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Result<()> {
        let Self { model, is_stored, body, output } = self;
        let count = if is_stored { 0 } else { streams_for(output.len()) };
        let mut streams = Streams::split(body, count)?;
        if is_stored {
            output.copy_from_slice(body);
        }
        let mut start = 0;
        while start < output.len() {
            let end = output.len().min(start + model.letters_left());
            let letters = &mut output[start..end];
            match count {
                0 => {}
                1 => streams.decode::<1>(&model.code, letters, start),
                _ => streams.decode::<STREAMS>(&model.code, letters, start),
            }
            model.advance::<true>(letters);
            start = end;
        }
        require((0..count).all(|stream| streams.is_spent(stream)), Error::Corrupt)
    }
}

/// A corrupt stream may run into the next, or past the block and into zeros. That is harmless,
/// and is found at the end.
struct Streams<'a> {
    bytes: &'a [u8],
    positions: [usize; STREAMS],
    ends: [usize; STREAMS],
}

impl<'a> Streams<'a> {
    fn split(body: &'a [u8], count: usize) -> Result<Self> {
        let (sizes, bytes) =
            body.split_at_checked(2 * count.saturating_sub(1)).ok_or(Error::Corrupt)?;
        let mut streams = Self { bytes, positions: [0; STREAMS], ends: [8 * bytes.len(); STREAMS] };
        for (stream, &size) in sizes.as_chunks().0.iter().enumerate() {
            streams.ends[stream] =
                streams.positions[stream] + 8 * usize::from(u16::from_le_bytes(size));
            streams.positions[stream + 1] = streams.ends[stream];
        }
        Ok(streams)
    }

    #[inline(always)]
    fn peek(&self, stream: usize) -> u64 {
        BitReader { bytes: self.bytes, position: self.positions[stream], end: 0 }.peek()
    }

    /// Whether only the zeros that pad its last byte are left.
    fn is_spent(&self, stream: usize) -> bool {
        let padding = self.ends[stream].wrapping_sub(self.positions[stream]);
        padding < 8 && self.peek(stream) >> 56 >> (8 - padding) == 0
    }

    /// `start` is the index of the first letter in its block.
    #[inline(always)]
    fn decode<const N: usize>(&mut self, code: &Code, output: &mut [u8], start: usize) {
        let (head, rest) = output.split_at_mut(output.len().min(start.next_multiple_of(N) - start));
        self.decode_singly::<N>(code, head, start);
        let mut rounds = rest.chunks_exact_mut(N * GROUP);
        for round in &mut rounds {
            for stream in 0..N {
                // The marker bit rises by as many places as the codewords take.
                let mut window = self.peek(stream) | 1;
                let mut entry = 0;
                for index in 0..GROUP {
                    entry = code.lookup[(window >> (64 - MAX_LENGTH)) as usize];
                    window = window.wrapping_shl(entry.into());
                    round[index * N + stream] = (entry >> 8) as u8;
                }
                if entry != 0 {
                    self.positions[stream] += window.trailing_zeros() as usize;
                } else {
                    std::hint::cold_path();
                    for index in 0..GROUP {
                        round[index * N + stream] = self.decode_one(code, stream);
                    }
                }
            }
        }
        self.decode_singly::<N>(code, rounds.into_remainder(), 0);
    }

    #[inline(always)]
    fn decode_singly<const N: usize>(&mut self, code: &Code, output: &mut [u8], start: usize) {
        for (index, letter) in (start..).zip(output) {
            *letter = self.decode_one(code, index % N);
        }
    }

    #[inline(always)]
    fn decode_one(&mut self, code: &Code, stream: usize) -> u8 {
        let window = self.peek(stream);
        let (letter, length) = match code.lookup[(window >> (64 - MAX_LENGTH)) as usize] {
            0 => ((window << code.escape_length >> 56) as u8, code.escape_length as usize + 8),
            entry => ((entry >> 8) as u8, usize::from(entry as u8)),
        };
        self.positions[stream] += length;
        letter
    }
}
