//! Bytes to a block: the choice of its kind, and the loops that write codewords.

use super::ContextCoder;
use super::context::{Address, Symbol, with_constant_layout};
use super::noise::{RecentNoise, looks_like_noise};
use super::rules::{PERIODIC, PERIODIC_UNLEARNED, STORED};
use super::symbols::Contexts;
use super::window::Window;
use crate::Result;
use crate::bits::{BitString, BitWriter};
use crate::cpu::run_on;
use crate::memory::Boxed;

/// A shorter block is too little to judge by, and too little for the periodic coder to learn from.
const MIN_PERIODIC_BLOCK: usize = 2048;

/// Where the codewords take more bits than this for each byte, the periodic coder may do better.
const MAX_USEFUL_BITS: usize = 4;

impl ContextCoder {
    /// Appends a block of codewords, or a periodic or stored block where the contexts do badly.
    pub fn encode(&mut self, bytes: &[u8], output: &mut BitString) -> Result<()> {
        let may_be_periodic = self.may_use_periodic() && bytes.len() >= MIN_PERIODIC_BLOCK;
        if may_be_periodic && !self.is_worth_learning(bytes)? {
            return self.put_periodic(PERIODIC_UNLEARNED, bytes, output);
        }
        let end_marker = usize::from(self.window.is_some());
        let stored_bytes = 1 + bytes.len() + end_marker;
        // Codewords that do not fit here are of no use.
        let coded_bits = self.put_codewords(bytes, output.room(stored_bytes)?)?;

        if may_be_periodic && coded_bits > MAX_USEFUL_BITS * bytes.len() {
            let mut other = core::mem::take(&mut self.scratch);
            other.clear();
            self.put_periodic(PERIODIC, bytes, &mut other)?;
            self.scratch = other;
            // With repeats, the periodic block wins a tie.
            if self.scratch.bits() - 8 * end_marker < coded_bits {
                return output.push_bytes(self.scratch.bytes());
            }
        }
        if coded_bits > 8 * stored_bytes {
            output.push_bytes(&[STORED])?;
            output.push_bytes(bytes)?;
            return self.end_other_block(output);
        }
        output.commit(output.bits() + coded_bits);
        Ok(())
    }

    /// Limited memory has no room for a periodic coder.
    #[inline(always)]
    fn may_use_periodic(&self) -> bool {
        cfg!(coder = "periodic") && !self.contexts.rules.is_limited
    }

    fn put_periodic(&mut self, kind: u8, bytes: &[u8], output: &mut BitString) -> Result<()> {
        output.push_bytes(&[kind])?;
        self.fresh_periodic()?.encode(bytes, output)?;
        self.end_other_block(output)
    }

    /// With repeats, a last byte of 0 tells the other kinds of block from one of codewords.
    fn end_other_block(&self, output: &mut BitString) -> Result<()> {
        if self.window.is_some() { output.push_bytes(&[0]) } else { Ok(()) }
    }

    fn is_worth_learning(&mut self, bytes: &[u8]) -> Result<bool> {
        if !looks_like_noise(bytes) {
            return Ok(true);
        }
        Ok(self.window.is_some() && self.recent_noise()?.insert(bytes))
    }

    fn recent_noise(&mut self) -> Result<&mut RecentNoise> {
        let recent_noise = match self.recent_noise.take() {
            Some(recent_noise) => recent_noise,
            None => Boxed::new(|| RecentNoise::EMPTY)?,
        };
        Ok(self.recent_noise.insert(recent_noise))
    }

    /// Learns as much of a dictionary's end as the window holds. Each line is a block, as it will be
    /// in a live stream.
    pub fn learn_dictionary(&mut self, bytes: &[u8]) -> Result<()> {
        let rules = self.contexts.rules;
        let end = &bytes[bytes.len().saturating_sub(rules.window)..];
        for line in end.split_inclusive(|&byte| byte == b'\n') {
            for block in line.chunks(rules.block) {
                self.learn(block)?;
            }
        }
        if self.may_use_periodic() {
            self.recent_noise()?.insert(end);
        }
        Ok(())
    }

    pub(super) fn learn(&mut self, bytes: &[u8]) -> Result<()> {
        self.put_codewords(bytes, &mut [0]).map(drop)
    }

    /// Codes and learns all the bytes, and returns the number of bits. Bits that reach the last 8 bytes of `room`
    /// may be only counted, so with no room it just learns.
    #[inline(never)]
    pub(super) fn put_codewords(&mut self, bytes: &[u8], room: &mut [u8]) -> Result<usize> {
        let Self { contexts, current, cpu, .. } = self;
        let window = self.window.as_mut();
        // The body runs once. It is compiled for each instruction set, and with and without successors.
        run_on!(
            cpu,
            with_constant_layout(
                contexts.rules.has_successors(),
                #[inline(always)]
                |has_successors| match window {
                    Some(window) =>
                        encode_with_repeats(has_successors, contexts, current, window, bytes, room),
                    None => encode_bytes(has_successors, contexts, current, bytes, room),
                }
            )
        )
    }
}

/// The block starts with a 1 bit.
#[inline(always)]
fn encode_bytes(
    has_successors: bool,
    contexts: &mut Contexts,
    current: &mut Address,
    bytes: &[u8],
    room: &mut [u8],
) -> Result<usize> {
    let (mut context, mut writer) = (*current, BitWriter::new(room, 0));
    writer.put_or_count(1, 1);
    for &byte in bytes {
        context = contexts.encode(has_successors, context, Symbol::byte(byte), &mut writer)?;
    }
    *current = context;
    Ok(writer.position())
}

/// The block ends with a 1 bit, which shows where the padding starts.
#[inline(always)]
fn encode_with_repeats(
    has_successors: bool,
    contexts: &mut Contexts,
    current: &mut Address,
    window: &mut Window,
    bytes: &[u8],
    room: &mut [u8],
) -> Result<usize> {
    window.put_ahead(bytes)?;
    let (mut context, mut writer) = (*current, BitWriter::new(room, 0));
    let end = window.end + bytes.len();
    window.with_cursor(
        #[inline(always)]
        |cursor| {
            while cursor.index < end {
                let symbol = cursor.next_symbol(end);
                let successor = contexts.encode(has_successors, context, symbol, &mut writer)?;
                context = if has_successors && symbol.is_byte() {
                    successor
                } else {
                    contexts.longest(has_successors, cursor.recent)
                };
            }
            Ok(())
        },
    )?;
    *current = context;
    writer.put_or_count(1, 1);
    Ok(writer.position().next_multiple_of(8))
}
