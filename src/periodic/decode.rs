//! A block to letters.

use super::code::{Code, Side};
use super::lengths::MAX_LENGTH;
use super::{COUNT_BYTES, MAX_BLOCK, Periodic, STREAMS, UNCOUNTED, streams_for};
use crate::bits::BitReader;
use crate::error::require;
use crate::{Error, Result};

/// Letters from a stream between two loads: five codewords always fit a word.
const LETTERS_PER_WORD: usize = 5;

/// The registers hold the state of this many streams.
const STREAMS_AT_ONCE: usize = STREAMS / 2;

/// The number of letters in a block.
pub fn letters_in(block: &[u8]) -> Result<usize> {
    let (count, body) = split_count(block)?;
    let letters = match count % UNCOUNTED {
        0 => body.len(),
        letters => letters,
    };
    require((1..=MAX_BLOCK).contains(&letters), Error::Corrupt)?;
    Ok(letters)
}

impl Periodic {
    /// `output` is as long as [`letters_in`] says.
    pub fn decode_block(&mut self, block: &[u8], output: &mut [u8]) -> Result<()> {
        let (count, body) = split_count(block)?;
        if count == UNCOUNTED {
            output.copy_from_slice(body);
            return Ok(());
        }
        if count > UNCOUNTED {
            return self.semi_static.decode(body, output, self.cpu);
        }
        let streams = if count == 0 { 0 } else { streams_for(output.len()) };
        let mut input = Streams::split(body, streams)?;
        if streams == 0 {
            output.copy_from_slice(body);
        }
        let mut start = 0;
        while start < output.len() {
            let end = output.len().min(start + self.statistics.letters_left());
            let (code, letters) = (&self.statistics.code, &mut output[start..end]);
            match streams {
                0 => {}
                1 => letters.fill_with(|| input.decode_one(code, 0)),
                _ => input.decode_interleaved(code, letters, start),
            }
            self.statistics.advance(letters, Side::Decoder);
            start = end;
        }
        require((0..streams).all(|stream| input.is_at_end(stream)), Error::Corrupt)
    }
}

fn split_count(block: &[u8]) -> Result<(usize, &[u8])> {
    let (&[low, middle, high], body) =
        block.split_first_chunk::<COUNT_BYTES>().ok_or(Error::Corrupt)?;
    Ok((u32::from_le_bytes([low, middle, high, 0]) as usize, body))
}

/// A block's bit streams. A corrupt one may run into the next, or past the block and into zeros. That is harmless,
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
    fn is_at_end(&self, stream: usize) -> bool {
        let padding = self.ends[stream].wrapping_sub(self.positions[stream]);
        padding < 8 && self.peek(stream) >> 56 >> (8 - padding) == 0
    }

    /// A word of letters from every other stream, in lockstep. Neighbouring streams would tempt
    /// the compiler to gather their letters in a vector, which is slower.
    #[inline(always)]
    fn decode_alternate_streams<const FIRST: usize>(
        &mut self,
        code: &Code,
        round: &mut [u8; STREAMS * LETTERS_PER_WORD],
    ) {
        // Each window gets a 1 in its lowest bit. It is shifted along with the codewords, so its
        // place afterwards is the number of bits that they took.
        let (mut windows, mut entries) = ([0; STREAMS_AT_ONCE], [0; STREAMS_AT_ONCE]);
        for (index, window) in windows.iter_mut().enumerate() {
            *window = self.peek(FIRST + 2 * index) | 1;
        }
        for letters in round.as_chunks_mut::<STREAMS>().0 {
            for (index, window) in windows.iter_mut().enumerate() {
                entries[index] = code.lookup[(*window >> (64 - MAX_LENGTH)) as usize];
                *window = window.wrapping_shl(entries[index].into());
                letters[FIRST + 2 * index] = (entries[index] >> 8) as u8;
            }
        }
        for (index, window) in windows.into_iter().enumerate() {
            if entries[index] != 0 {
                self.positions[FIRST + 2 * index] += window.trailing_zeros() as usize;
            } else {
                self.redo_word(code, round, FIRST + 2 * index);
            }
        }
    }

    /// Decodes a stream's word again, one letter at a time, because it has an escape.
    #[cold]
    #[inline(never)]
    fn redo_word(
        &mut self,
        code: &Code,
        round: &mut [u8; STREAMS * LETTERS_PER_WORD],
        stream: usize,
    ) {
        for letters in round.as_chunks_mut::<STREAMS>().0 {
            letters[stream] = self.decode_one(code, stream);
        }
    }

    fn decode_one_by_one(&mut self, code: &Code, output: &mut [u8], start: usize) {
        for (index, letter) in (start..).zip(output) {
            *letter = self.decode_one(code, index % STREAMS);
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
    /// `start` is the index of the first letter in its block.
    #[inline(never)]
    fn decode_interleaved(&mut self, code: &Code, letters: &mut [u8], start: usize) {
        let (head, rest) =
            letters.split_at_mut(letters.len().min(start.next_multiple_of(STREAMS) - start));
        self.decode_one_by_one(code, head, start);
        let (rounds, tail) = rest.as_chunks_mut();
        for round in rounds {
            self.decode_alternate_streams::<0>(code, round);
            self.decode_alternate_streams::<1>(code, round);
        }
        self.decode_one_by_one(code, tail, 0);
    }
}
