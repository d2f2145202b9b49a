//! Codewords to bytes.

use super::bit_buffer::{BitBuffer, GROUP, MIN_HOT_BITS};
use super::{Exact, Stop};
use crate::Result;
use crate::coder::{AdaptiveCode, NO_DIGIT, PartialCodeword, Reached, Spelling};
use crate::cpu::{Kernel, Lanes};
use crate::engine::bits::{BitReader, WORD_BITS};
use crate::tree::bytes::{Batch, MAX_PLACES};
use crate::tree::{ByteTree, ROOT, Tree};

impl Exact {
    pub fn decode(
        &mut self,
        input: &mut BitReader<'_>,
        output: &mut [u8],
        written: &mut usize,
    ) -> Result<()> {
        self.code.tree.keep_lookup();
        while *written < output.len() {
            let run = &mut output[*written..];
            let length = run.len().min(self.run_length());
            let run = &mut run[..length];
            let is_hot = self.code.tree.has_cache()
                && !self.is_pending()
                && input.remaining() >= MIN_HOT_BITS;
            let (is_buffered, code) = (self.is_buffered(), &mut self.code);
            let decoded = match (is_hot, is_buffered) {
                (false, _) => 0,
                (true, true) => self.cpu.run(Buffered { code, input, output: run }),
                (true, false) => self.cpu.run(Plain { tree: &mut code.tree, input, output: run }),
            };
            if decoded > 0 {
                *written += decoded;
                self.end_run(decoded);
                continue;
            }

            // What a hot loop leaves is a new letter, a very long path, or the last few bytes.
            let count = if is_hot || self.is_pending() { 1 } else { length };
            for slot in &mut run[..count] {
                let Some((byte, leaf)) = self.read_codeword(input)? else { return Ok(()) };
                *slot = byte;
                *written += 1;
                self.count(byte, leaf);
            }
            self.end_walk(count);
        }
        Ok(())
    }

    /// A byte, and its leaf if that was found on the way; `None` if the bits run out.
    #[inline(always)]
    fn read_codeword(&mut self, input: &mut BitReader<'_>) -> Result<Option<(u8, Option<usize>)>> {
        let (shape, bits) = (self.code.tree.shape(), input.peek());
        let at_hand = input.remaining().min(WORD_BITS as usize) as u32;
        if !self.is_pending()
            && let Some((place, length)) = shape.descend(bits, (ROOT, 0), at_hand)
        {
            input.position += length as usize;
            if let Some(byte) = shape.letter_at(place) {
                return Ok(Some((byte, Some(place))));
            }
            let digits = self.code.unseen.fewest_digits().min(at_hand - length);
            let value = (bits << length >> 32 >> (32 - digits)) as u32;
            input.position += digits as usize;
            self.partial = PartialCodeword {
                place,
                path_digits: length,
                spelling: Spelling { value, digits },
            };
        }
        Ok(self.read_bit_by_bit(input)?.map(|byte| (byte, None)))
    }

    #[inline(never)]
    fn read_bit_by_bit(&mut self, input: &mut BitReader<'_>) -> Result<Option<u8>> {
        let mut receive = || input.next_bit().map_or(NO_DIGIT, u32::from);
        let mut reached = self.partial.follow_path(&self.code.tree, &mut receive)?;
        if let Reached::ZeroNode = reached {
            reached = self.partial.read_escape(&self.code.unseen, &mut receive)?;
        }
        let Reached::Letter(letter) = reached else { return Ok(None) };
        self.partial = PartialCodeword::default();
        Ok(Some(letter as u8))
    }
}

/// Decodes as far as it can, with an update for every letter. Returns the number of bytes.
struct Plain<'a, 'r> {
    tree: &'a mut ByteTree,
    input: &'a mut BitReader<'r>,
    output: &'a mut [u8],
}

impl Kernel for Plain<'_, '_> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes>(self) -> usize {
        let Some(mut batch_update) = self.tree.engage::<L>() else { return 0 };
        let (mut window, output) = (BitBuffer::new(self.input), self.output);
        let (mut written, mut batch_end) = (0, 0);
        loop {
            if written + GROUP > batch_end {
                batch_update.rebalance();
                batch_end = output.len().min(written + Batch::<L>::BATCH);
            }
            let ((tree, lanes), batch) = (batch_update.split(), &mut output[written..batch_end]);
            let (count, stop) =
                window.take_groups(batch, tree, |_, leaf| lanes.add(tree.row(leaf)));
            written += count;
            let unfinished = match stop {
                Stop::AtEnd => continue,
                Stop::InUpdate(leaf) => Some(leaf),
                Stop::Before => {
                    let Some(slot) = output.get_mut(written) else { break };
                    let Some((byte, leaf)) = window.take_one(tree) else { break };
                    *slot = byte;
                    written += 1;
                    batch_update.try_update(leaf)
                }
            };
            if let Some(place) = unfinished {
                batch_update.finish_update(place);
            }
        }
        batch_update.disengage();
        window.close(self.input);
        written
    }
}

/// The same, with an update only for the letters that the buffer lets through.
struct Buffered<'a, 'r> {
    code: &'a mut AdaptiveCode<ByteTree>,
    input: &'a mut BitReader<'r>,
    output: &'a mut [u8],
}

impl Kernel for Buffered<'_, '_> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes>(self) -> usize {
        let AdaptiveCode { tree, counters: Some(counters), .. } = self.code else { return 0 };
        let (mut window, output, mut written) = (BitBuffer::new(self.input), self.output, 0);
        while let Some(cached) = tree.cached::<MAX_PLACES>() {
            let (count, stop) = window.take_groups(&mut output[written..], cached, |byte, _| {
                !counters.count(byte.into())
            });
            written += count;
            if !matches!(stop, Stop::InUpdate(_)) {
                let Some(slot) = output.get_mut(written) else { break };
                let Some((byte, _)) = window.take_one(cached) else { break };
                *slot = byte;
                written += 1;
                if !counters.count(byte.into()) {
                    continue;
                }
            }
            tree.update(output[written - 1].into());
        }
        window.close(self.input);
        written
    }
}
