//! The context coder: a small adaptive Huffman code for each context of one to three bytes.
//! docs/contexts.md specifies it.
//!
//! Why it is fast: each entry of a code names the context that follows it, so no context is ever
//! looked up. Eight entries are searched at once, without a branch. A code is not updated for each
//! byte, as a tree would be, but is rebuilt from its counts when that is likely to pay.
//!
//! With [`repeats`], a code's symbols are not only bytes, but also "the next n bytes have come before".
//!
//! This file chooses how each block is sent, since contexts make some data larger.

mod coder;
mod codes;
mod frozen;
mod group;
mod kernels;
mod noise;
mod rebuild;
mod repeats;
mod sizes;

use alloc::vec::Vec;

use crate::bits::{BitReader, BitString};
use crate::block::BlockLimits;
use crate::cpu::Cpu;
use crate::error::require;
use crate::memory::{self, Boxed, TryClone};
use crate::method::ContextParameters;
use crate::periodic::{self, Periodic, letters_in};
use crate::{Error, Result};

use coder::SymbolCoder;
pub(crate) use frozen::{Frozen, FrozenCoder, MAX_SAMPLE, SampleCoder};
use kernels::{
    BoundedWriter, DecodeContexts, DecodeRepeats, EncodeContexts, EncodeRepeats, ROOM_FOR_SYMBOL,
};
use noise::{RecentNoise, looks_like_noise};
use repeats::{MAX_REPEAT, Window};
pub(crate) use sizes::MAX_WINDOW;
use sizes::Sizes;

/// Nothing decodes to more than this many times its size: 536. Without repeats, it is 8.
pub const MAX_EXPANSION: usize = 8 * MAX_REPEAT;

/// A block that is not one of codewords starts with one of these bytes. The contexts learn from the
/// first two kinds as if they had coded them.
const STORED: u8 = 0;
const PERIODIC: u8 = 1;
const PERIODIC_UNLEARNED: u8 = 2;

/// A shorter block is too little to judge by, and too little for the periodic coder to learn from.
const MIN_PERIODIC_BLOCK: usize = 2048;

pub(crate) fn limits(parameters: ContextParameters) -> BlockLimits {
    BlockLimits::new(
        parameters.memory,
        1 + periodic::MAX_OVERHEAD + usize::from(parameters.repeats),
    )
}

pub(crate) struct ContextCoder {
    coder: SymbolCoder,
    /// `None` without repeats.
    window: Option<Window>,
    sizes: Sizes,
    /// It is made when first needed, and starts anew for each block.
    periodic: Option<Periodic>,
    /// It is made when first needed.
    recent_noise: Option<Boxed<RecentNoise>>,
    scratch: BitString,
    simd: bool,
}

/// The periodic coder and the scratch space hold nothing between blocks.
impl TryClone for ContextCoder {
    fn try_clone(&self) -> Result<Self> {
        let (coder, window) = (self.coder.try_clone()?, self.window.try_clone()?);
        let (recent_noise, scratch) = (self.recent_noise.try_clone()?, BitString::default());
        Ok(Self { coder, window, periodic: None, recent_noise, scratch, ..*self })
    }
}

impl ContextCoder {
    pub fn new(parameters: ContextParameters, simd: bool) -> Result<Boxed<Self>> {
        require(cfg!(coder = "contexts"), Error::BuiltWithoutContexts)?;
        let sizes = Sizes::of(parameters);
        Boxed::of(Self {
            coder: SymbolCoder::new(parameters, sizes)?,
            window: if parameters.repeats { Some(Window::new(sizes)?) } else { None },
            sizes,
            periodic: None,
            recent_noise: None,
            scratch: BitString::default(),
            simd,
        })
    }

    /// Learns as much of a dictionary's end as the window holds. Each line is a block, as it will be
    /// in a live stream.
    pub fn learn_dictionary(&mut self, bytes: &[u8]) -> Result<()> {
        let end = &bytes[bytes.len().saturating_sub(self.sizes.window)..];
        for line in end.split_inclusive(|&byte| byte == b'\n') {
            for block in line.chunks(self.sizes.block) {
                self.learn(block)?;
            }
        }
        if !self.sizes.is_limited {
            self.recent_noise()?.insert(end);
        }
        Ok(())
    }

    /// The most memory that it can come to hold.
    pub fn largest_size(&self) -> usize {
        self.sizes.total()
    }

    fn recent_noise(&mut self) -> Result<&mut RecentNoise> {
        let recent_noise = match self.recent_noise.take() {
            Some(recent_noise) => recent_noise,
            None => Boxed::new(|| RecentNoise::EMPTY)?,
        };
        Ok(self.recent_noise.insert(recent_noise))
    }

    fn is_worth_learning(&mut self, bytes: &[u8]) -> Result<bool> {
        if !looks_like_noise(bytes) {
            return Ok(true);
        }
        Ok(self.window.is_some() && self.recent_noise()?.insert(bytes))
    }

    fn learn(&mut self, bytes: &[u8]) -> Result<()> {
        self.put_codewords(bytes, &mut [0; 256]).map(drop)
    }

    /// Writes a block of codewords, and returns its number of bits if they fit. Without repeats it
    /// starts with a 1 bit. With repeats it ends with one, which shows where the padding starts.
    fn put_codewords(&mut self, bytes: &[u8], room: &mut [u8]) -> Result<Option<usize>> {
        let (coder, writer, cpu) =
            (&mut self.coder, BoundedWriter::new(room), Cpu::choose(self.simd));
        let Some(window) = &mut self.window else {
            return cpu.run(EncodeContexts { coder, bytes, writer });
        };
        window.put_ahead(bytes)?;
        let bits = cpu.run(EncodeRepeats { coder, window, count: bytes.len(), writer })?;
        Ok(bits.map(|bits| bits.next_multiple_of(8)))
    }

    /// With repeats, a last byte of 0 tells the other kinds of block from one of codewords.
    fn end_other_block(&self, output: &mut BitString) -> Result<()> {
        if self.window.is_some() { output.push_bytes(&[0]) } else { Ok(()) }
    }

    fn decode_codewords(&mut self, block: &[u8], bits: usize, bytes: &mut Vec<u8>) -> Result<()> {
        let padding = BitReader { bytes: block, position: bits, end: bits }.peek();
        require(padding == 0 && bits > 1, Error::Corrupt)?;
        memory::set_length(bytes, bits.min(self.sizes.block))?;
        let reader = BitReader { bytes: block, position: 1, end: bits };
        let count =
            Cpu::choose(self.simd).run(DecodeContexts { coder: &mut self.coder, reader, bytes })?;
        bytes.truncate(count);
        Ok(())
    }

    /// Decodes a block whose last byte is not 0, and returns its bytes, which are in the window.
    fn decode_repeats(&mut self, block: &[u8]) -> Result<&[u8]> {
        let window = self.window.as_mut().expect("the caller has checked");
        let end = 8 * block.len() - 1 - block[block.len() - 1].trailing_zeros() as usize;
        require(end > 0, Error::Corrupt)?;
        let max_count = self.sizes.block.min(end * MAX_REPEAT);
        window.make_room(max_count)?;
        let (start, reader) = (window.end, BitReader { bytes: block, position: 0, end });
        Cpu::choose(self.simd).run(DecodeRepeats {
            coder: &mut self.coder,
            window,
            max_count,
            reader,
        })?;
        Ok(&window.bytes[start..window.end])
    }

    fn decode_other_block(&mut self, block: &[u8], bytes: &mut Vec<u8>) -> Result<()> {
        let (&kind, body) = block.split_first().ok_or(Error::Corrupt)?;
        let last_kind = if self.sizes.is_limited { STORED } else { PERIODIC_UNLEARNED };
        require(kind <= last_kind, Error::Corrupt)?;
        let count = if kind == STORED { body.len() } else { letters_in(body)? };
        require((1..=self.sizes.block).contains(&count), Error::Corrupt)?;
        memory::set_length(bytes, count)?;
        if kind == STORED {
            bytes.copy_from_slice(body);
        } else {
            fresh(&mut self.periodic, self.simd)?.decode_block(body, bytes)?;
        }
        if kind == PERIODIC_UNLEARNED { Ok(()) } else { self.learn(bytes) }
    }
}

impl ContextCoder {
    pub fn reset(&mut self) {
        self.coder.reset();
        self.recent_noise = None;
        if let Some(window) = &mut self.window {
            window.reset();
        }
    }

    pub fn encode(&mut self, bytes: &[u8], output: &mut BitString) -> Result<()> {
        // Limited memory has no room for a periodic coder.
        let may_be_periodic = bytes.len() >= MIN_PERIODIC_BLOCK && !self.sizes.is_limited;
        if may_be_periodic && !self.is_worth_learning(bytes)? {
            output.push_bytes(&[PERIODIC_UNLEARNED])?;
            fresh(&mut self.periodic, self.simd)?.encode(bytes, output)?;
            return self.end_other_block(output);
        }
        let room = bytes.len() + periodic::MAX_OVERHEAD + 2 + ROOM_FOR_SYMBOL;
        let coded_bits =
            self.put_codewords(bytes, &mut output.room(room)?[..room])?.unwrap_or(usize::MAX);

        // Where contexts gain this little, they may be doing worse than no contexts.
        if may_be_periodic && coded_bits > 4 * bytes.len() {
            self.scratch.clear();
            self.scratch.push_bytes(&[PERIODIC])?;
            fresh(&mut self.periodic, self.simd)?.encode(bytes, &mut self.scratch)?;
            if self.scratch.bits() < coded_bits {
                output.push_bytes(self.scratch.bytes())?;
                return self.end_other_block(output);
            }
        }
        let stored_bytes = 1 + bytes.len() + usize::from(self.window.is_some());
        if coded_bits > 8 * stored_bytes {
            output.push_bytes(&[STORED])?;
            output.push_bytes(bytes)?;
            return self.end_other_block(output);
        }
        output.commit(output.bits() + coded_bits);
        Ok(())
    }

    pub fn decode(
        &mut self,
        block: &[u8],
        bits: usize,
        room: &mut [u8],
        spill: &mut Vec<u8>,
    ) -> Result<Option<usize>> {
        let has_repeats = self.window.is_some();
        if !has_repeats && block[0] & 0x80 != 0 {
            self.decode_codewords(block, bits, spill)?;
            return Ok(None);
        }
        require(bits.is_multiple_of(8), Error::Corrupt)?;
        match block {
            _ if !has_repeats => self.decode_other_block(block, spill)?,
            [other @ .., 0] => self.decode_other_block(other, spill)?,
            _ => {
                let bytes = self.decode_repeats(block)?;
                if let Some(room) = room.get_mut(..bytes.len()) {
                    room.copy_from_slice(bytes);
                    return Ok(Some(bytes.len()));
                }
                spill.clear();
                memory::append(spill, bytes)?;
            }
        }
        Ok(None)
    }
}

fn fresh(periodic: &mut Option<Periodic>, simd: bool) -> Result<&mut Periodic> {
    match periodic {
        Some(periodic) => {
            periodic.reset();
            Ok(periodic)
        }
        None => Ok(periodic.insert(Periodic::new(None, simd)?)),
    }
}
