//! Decoding, from the cache or by walking the tree.

use super::Exact;
use super::cache::{Cache, LOOKUP_BITS};
use super::gear::{Buffered, Gear, Vector};
use crate::Result;
use crate::coder::{Descent, Model, Reached};
use crate::engine::bits::{BitReader, WORD_BITS};
use crate::engine::cpu::{Kernel, Lanes};
use crate::tree::GapTree;

impl Exact {
    pub fn decode(
        &mut self,
        input: &mut BitReader<'_>,
        output: &mut [u8],
        written: &mut usize,
    ) -> Result<()> {
        while *written < output.len() {
            let start = *written;
            let end = output.len().min(start + self.begin_run(true));
            let outcome = self.decode_run(input, &mut output[..end], written);
            self.end_run(*written - start);
            if outcome.is_err() || *written < end {
                return outcome;
            }
        }
        Ok(())
    }

    fn decode_run(
        &mut self,
        input: &mut BitReader<'_>,
        output: &mut [u8],
        written: &mut usize,
    ) -> Result<()> {
        while *written < output.len() {
            if let Some(contents) =
                self.cached.filter(|_| !self.is_pending() && input.remaining() >= KERNEL_BITS)
            {
                let cache = self.storage.cache(contents);
                *written += self.cpu.run(Decode {
                    model: &mut self.model,
                    cache,
                    input,
                    output: &mut output[*written..],
                });
            }
            // What the kernel leaves is a new letter, a very long path, or the last few bytes.
            let Some(slot) = output.get_mut(*written) else { break };
            let Some(byte) = self.read_codeword(input)? else { break };
            *slot = byte;
            *written += 1;
            match self.cached {
                Some(contents) => self.update_cached(byte, contents),
                None => self.model.count(byte.into()),
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn read_codeword(&mut self, input: &mut BitReader<'_>) -> Result<Option<u8>> {
        let mut receive = || input.next_bit();
        let byte = match self.descent.follow_path(&self.model.tree, &mut receive)? {
            Reached::Letter(letter) => Some(letter as u8),
            Reached::ZeroNode => {
                self.descent.read_escape(&self.model, &mut receive)?.map(|letter| letter as u8)
            }
            Reached::EndOfDigits => None,
        };
        if byte.is_some() {
            self.descent = Descent::default();
        }
        Ok(byte)
    }
}

/// With fewer bits than this, the kernel could not even start.
const KERNEL_BITS: usize = 192;

/// The most bits that the kernel takes for one letter: it must keep enough for the next look-up.
const MAX_PATH: u32 = WORD_BITS - LOOKUP_BITS;

/// Decodes from the cache as far as it can, and returns the number of bytes.
struct Decode<'a, 'r> {
    model: &'a mut Model<GapTree>,
    cache: Cache<'a>,
    input: &'a mut BitReader<'r>,
    output: &'a mut [u8],
}

impl Kernel for Decode<'_, '_> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes>(mut self) -> usize {
        let Model { tree, buffer, .. } = self.model;
        match buffer {
            Some(buffer) => {
                decode(Buffered(buffer), tree, &mut self.cache, self.input, self.output)
            }
            None => {
                decode(Vector::<L>::engage(tree), tree, &mut self.cache, self.input, self.output)
            }
        }
    }
}

#[inline(always)]
fn decode(
    mut gear: impl Gear,
    tree: &mut GapTree,
    cache: &mut Cache<'_>,
    input: &mut BitReader<'_>,
    output: &mut [u8],
) -> usize {
    let bytes = &input.bytes[..input.end / 8];
    // The top `held` bits of `window` come right before the byte at `next`.
    let mut window = input.peek();
    let mut held = WORD_BITS - input.position as u32 % 8;
    let mut next = input.position / 8 + 7;
    let mut written = 0;
    'letters: while written < output.len() {
        // Looking up before the refill keeps the refill out of the chain from letter to letter.
        let entry = cache.lookup[(window >> (64 - LOOKUP_BITS)) as usize];
        let Some(word) = bytes.get(next..next + 8) else { break };
        window |= u64::from_be_bytes(word.try_into().expect("8 bytes")) >> held;
        next += (63 - held as usize) / 8;
        held |= WORD_BITS;

        let (mut place, mut length) = (entry.place(), entry.length());
        let byte = loop {
            if let Some(byte) = tree.letter_at(place) {
                break byte;
            }
            match tree.last_child(place) {
                Some(last_child) if length < MAX_PATH => {
                    place = last_child - (window << length >> 63) as usize
                }
                _ => break 'letters,
            }
            length += 1;
        };
        window <<= length;
        held -= length;
        output[written] = byte;
        written += 1;
        gear.update(tree, cache, byte, place);
    }
    gear.disengage(tree);
    input.position = 8 * next - held as usize;
    written
}
