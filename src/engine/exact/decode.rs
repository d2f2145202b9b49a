//! Decoding, from the cache or by walking the tree.

use super::cache::{Cache, Entry, LOOKUP_BITS};
use super::gear::{Buffered, Gear, Vector};
use super::{Exact, GROUP};
use crate::Result;
use crate::coder::{Descent, Model, Reached};
use crate::engine::bits::{BitReader, WORD_BITS};
use crate::engine::cpu::{Cpu, Kernel, Lanes};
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
                    cpu: self.cpu,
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
    cpu: Cpu,
}

impl Kernel for Decode<'_, '_> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes>(mut self) -> usize {
        let Model { tree, buffer, .. } = self.model;
        match buffer {
            Some(buffer) => decode(
                Buffered { buffer, cpu: self.cpu },
                tree,
                &mut self.cache,
                self.input,
                self.output,
            ),
            None => decode(
                Vector::<L>::engage(tree, self.cpu),
                tree,
                &mut self.cache,
                self.input,
                self.output,
            ),
        }
    }
}

/// The input, 56 bits or more at a time.
struct Window<'a> {
    bytes: &'a [u8],
    /// Its top `held` bits come right before the byte at `next`.
    bits: u64,
    held: u32,
    next: usize,
}

impl<'a> Window<'a> {
    #[inline(always)]
    fn new(input: &BitReader<'a>) -> Self {
        let held = WORD_BITS - input.position as u32 % 8;
        Self {
            bytes: &input.bytes[..input.end / 8],
            bits: input.peek(),
            held,
            next: input.position / 8 + 7,
        }
    }

    #[inline(always)]
    fn position(&self) -> usize {
        8 * self.next - self.held as usize
    }

    /// Fails near the end of the input.
    #[inline(always)]
    fn refill(&mut self) -> bool {
        let Some(word) = self.bytes.get(self.next..).and_then(<[u8]>::first_chunk) else {
            return false;
        };
        self.bits |= u64::from_be_bytes(*word) >> self.held;
        self.next += (63 - self.held as usize) / 8;
        self.held |= WORD_BITS;
        true
    }

    #[inline(always)]
    fn look_up(&self, cache: &Cache<'_>) -> Entry {
        cache.lookup[(self.bits >> (64 - LOOKUP_BITS)) as usize]
    }

    #[inline(always)]
    fn consume(&mut self, length: u32) {
        self.bits <<= length;
        self.held -= length;
    }
}

#[inline(always)]
fn decode<G: Gear>(
    mut gear: G,
    tree: &mut GapTree,
    cache: &mut Cache<'_>,
    input: &mut BitReader<'_>,
    output: &mut [u8],
) -> usize {
    let mut window = Window::new(input);
    let mut written = 0;
    'letters: loop {
        // The hot loop: letters that one look-up finds, as long as their updates are easy. Each
        // look-up comes before the refill, which so stays out of the chain from letter to letter.
        let mut entry = window.look_up(cache);
        let unfinished = 'groups: loop {
            let Some(group) = output[written..].first_chunk_mut::<GROUP>() else { break None };
            if !window.refill() {
                break None;
            }
            for slot in group {
                let leaf = entry.place();
                let Some(byte) = (leaf < G::WATCHED).then(|| tree.letter_at(leaf)).flatten() else {
                    break 'groups None;
                };
                window.consume(entry.length());
                entry = window.look_up(cache);
                *slot = byte;
                written += 1;
                if !gear.try_update(cache, byte, leaf) {
                    break 'groups Some(leaf);
                }
            }
        };
        if let Some(leaf) = unfinished {
            gear.finish_update(tree, cache, leaf);
            continue;
        }

        if written == output.len() || !window.refill() {
            break;
        }
        let (mut place, mut length) = (entry.place(), entry.length());
        while let Some(last_child) = tree.last_child(place) {
            if length == MAX_PATH {
                break 'letters;
            }
            place = last_child - (window.bits << length >> 63) as usize;
            length += 1;
        }
        let Some(byte) = tree.letter_at(place) else { break };
        window.consume(length);
        output[written] = byte;
        written += 1;
        gear.update(tree, cache, byte, place);
    }
    gear.disengage(tree);
    input.position = window.position();
    written
}
