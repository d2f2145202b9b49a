//! Letters to a block.

use super::code::Code;
use super::lengths::MAX_LENGTH;
use super::model::Model;
use super::{COUNT_BYTES, GROUP, Periodic, STREAMS, streams_for};
use crate::Result;
use crate::engine::bits::{BitString, BitWriter, WORD_BITS};
use crate::engine::cpu::{Kernel, Lanes};

impl Periodic {
    /// Appends the block for 1 to [`MAX_BLOCK`](super::MAX_BLOCK) letters.
    pub fn encode(&mut self, letters: &[u8], output: &mut BitString) -> Result<()> {
        let streams = &mut self.streams[..streams_for(letters.len())];
        streams.iter_mut().for_each(BitString::clear);
        self.cpu.run(Encode { model: &mut self.model, letters, streams })?;

        let sized = streams.len() - 1;
        let coded_size =
            2 * sized + streams.iter().map(|stream| stream.bytes().len()).sum::<usize>();
        if coded_size >= letters.len() {
            output.push_bytes(&[0; COUNT_BYTES])?;
            return output.push_bytes(letters);
        }
        output.push_bytes(&letters.len().to_le_bytes()[..COUNT_BYTES])?;
        for stream in &streams[..sized] {
            output.push_bytes(&(stream.bytes().len() as u16).to_le_bytes())?;
        }
        streams.iter().try_for_each(|stream| output.push_bytes(stream.bytes()))
    }
}

struct Encode<'a> {
    model: &'a mut Model,
    letters: &'a [u8],
    streams: &'a mut [BitString],
}

impl Kernel for Encode<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Result<()> {
        if self.streams.len() == 1 { self.encode::<1>() } else { self.encode::<STREAMS>() }
    }
}

impl Encode<'_> {
    #[inline(always)]
    fn encode<const N: usize>(self) -> Result<()> {
        let mut start = 0;
        while start < self.letters.len() {
            let end = self.letters.len().min(start + self.model.letters_left());
            let max_bytes = ((end - start).div_ceil(N) * (MAX_LENGTH + 8)).div_ceil(8);
            for first in start..end.min(start + N) {
                let stream = &mut self.streams[first % N];
                let mut writer = stream.writer(max_bytes)?;
                encode_every_nth::<N>(&self.model.code, &self.letters[first..end], &mut writer);
                let written = writer.position();
                stream.commit(written);
            }
            self.model.advance::<false>(&self.letters[start..end]);
            start = end;
        }
        Ok(())
    }
}

#[inline(always)]
fn encode_every_nth<const N: usize>(code: &Code, letters: &[u8], output: &mut BitWriter<'_>) {
    let groups = letters.chunks_exact(N * GROUP);
    let tail = groups.remainder();
    for group in groups {
        let (mut bits, mut length) = (0, 0);
        for index in 0..GROUP {
            let letter = usize::from(group[index * N]);
            bits = bits << code.lengths[letter] | u64::from(code.bits[letter]);
            length += u32::from(code.lengths[letter]);
        }
        if length <= WORD_BITS {
            output.put(bits, length);
        } else {
            std::hint::cold_path();
            encode_singly::<N>(code, group, output);
        }
    }
    encode_singly::<N>(code, tail, output);
}

#[inline(always)]
fn encode_singly<const N: usize>(code: &Code, letters: &[u8], output: &mut BitWriter<'_>) {
    for letter in letters.iter().step_by(N).map(|&letter| usize::from(letter)) {
        output.put(code.bits[letter].into(), code.lengths[letter].into());
    }
}
