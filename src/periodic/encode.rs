//! Letters to a block.

use super::code::{Code, Side};
use super::lengths::MAX_LENGTH;
use super::{BLOCK, COUNT_BYTES, MIN_SEMI_STATIC, Periodic, STREAMS, UNCOUNTED, streams_for};
use crate::Result;
use crate::bits::{BitString, BitWriter, WORD_BITS};

impl Periodic {
    /// Appends the block for 1 to [`BLOCK`] letters to a string of whole bytes.
    pub fn encode(&mut self, letters: &[u8], output: &mut BitString) -> Result<()> {
        // The last letters of a long stretch are best served by the code of those before them.
        let has_segments = letters.len() >= MIN_SEMI_STATIC || self.follows_full_block;
        self.follows_full_block = letters.len() == BLOCK;
        if !has_segments {
            return self.encode_streams(letters, output);
        }
        let start = output.bits();
        put_count(UNCOUNTED + letters.len(), output)?;
        if !self.semi_static.encode(letters, output, self.cpu)? {
            output.commit(start);
            put_count(UNCOUNTED, output)?;
            output.push_bytes(letters)?;
        }
        Ok(())
    }

    fn encode_streams(&mut self, letters: &[u8], output: &mut BitString) -> Result<()> {
        let streams = &mut self.streams[..streams_for(letters.len())];
        streams.iter_mut().for_each(BitString::clear);
        let mut start = 0;
        while start < letters.len() {
            let end = letters.len().min(start + self.statistics.letters_left());
            let stride = streams.len();
            let max_bytes = ((end - start).div_ceil(stride) * (MAX_LENGTH + 8)).div_ceil(8);
            for first in start..end.min(start + stride) {
                let (code, letters) = (&self.statistics.code, &letters[first..end]);
                let stream = &mut streams[first % stride];
                let output = stream.writer(max_bytes)?;
                let position = match stride {
                    1 => encode_stream::<1>(code, letters, output),
                    _ => encode_stream::<STREAMS>(code, letters, output),
                };
                stream.commit(position);
            }
            self.statistics.advance(&letters[start..end], Side::Encoder);
            start = end;
        }

        let streams_with_size = streams.len() - 1;
        let coded_size = 2 * streams_with_size
            + streams.iter().map(|stream| stream.bytes().len()).sum::<usize>();
        if coded_size >= letters.len() {
            put_count(0, output)?;
            return output.push_bytes(letters);
        }
        put_count(letters.len(), output)?;
        for stream in &streams[..streams_with_size] {
            output.push_bytes(&(stream.bytes().len() as u16).to_le_bytes())?;
        }
        streams.iter().try_for_each(|stream| output.push_bytes(stream.bytes()))
    }
}

fn put_count(count: usize, output: &mut BitString) -> Result<()> {
    output.push_bytes(&count.to_le_bytes()[..COUNT_BYTES])
}

/// The codewords that are joined for one store. Without an escape, five always fit a word.
const LETTERS_PER_WORD: usize = 5;

/// Encodes one stream's letters, which are `STRIDE` apart, and returns the writer's position.
#[inline(never)]
fn encode_stream<const STRIDE: usize>(
    code: &Code,
    mut letters: &[u8],
    mut output: BitWriter<'_>,
) -> usize {
    while !letters.is_empty() {
        while let Some((word_letters, rest)) = letters.split_at_checked(STRIDE * LETTERS_PER_WORD) {
            // A codeword has its bits at the top and its length in the low byte. So shifting by
            // it makes room for it, and the low byte of the sum is their length.
            let (mut joined, mut lengths) = (0u64, 0u64);
            for index in (0..LETTERS_PER_WORD).rev() {
                let codeword = code.codewords[usize::from(word_letters[index * STRIDE])];
                joined = joined.wrapping_shr(codeword as u32) | codeword;
                lengths = lengths.wrapping_add(codeword);
            }
            let length = u32::from(lengths as u8);
            if length > WORD_BITS {
                break;
            }
            output.put(joined.wrapping_shr(64 - length), length);
            letters = rest;
        }
        // Near the end, or where those letters are too long for a word.
        if let Some(&letter) = letters.first() {
            let codeword = code.codewords[usize::from(letter)];
            let length = u32::from(codeword as u8);
            output.put(codeword >> (64 - length), length);
            letters = letters.get(STRIDE..).unwrap_or_default();
        }
    }
    output.position()
}
