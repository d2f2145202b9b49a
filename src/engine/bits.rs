//! Packed bits, high bit first.

use alloc::vec::Vec;

use crate::Result;
use crate::cpu::{Cpu, Kernel, Lanes};
use crate::memory::{self, try_clone_fields};

/// The most bits that go to or come from memory in one step.
pub(crate) const WORD_BITS: u32 = 56;

/// A growing string of bits, never much longer than a chunk. Zeros pad its last byte.
#[derive(Default)]
pub(crate) struct BitString {
    /// Longer than the string: the rest is room to write in.
    bytes: Vec<u8>,
    bits: usize,
}

try_clone_fields!(BitString: bytes);

impl BitString {
    pub fn bits(&self) -> usize {
        self.bits
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.bits.div_ceil(8)]
    }

    pub fn whole_bytes(&mut self) -> &mut [u8] {
        &mut self.bytes[..self.bits / 8]
    }

    pub fn clear(&mut self) {
        self.bits = 0;
    }

    pub fn pad_to_byte(&mut self) {
        self.bits = self.bits.next_multiple_of(8);
    }

    /// Keeps only the bits of the unfinished last byte.
    pub fn drop_whole_bytes(&mut self) {
        if !self.bits.is_multiple_of(8) {
            self.bytes[0] = self.bytes[self.bits / 8];
        }
        self.bits %= 8;
    }

    /// Appends to a string of whole bytes.
    pub fn push_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.room(bytes.len())?[..bytes.len()].copy_from_slice(bytes);
        self.bits += 8 * bytes.len();
        Ok(())
    }

    /// At least `bytes` bytes from the end of the string on, and slack for a whole word.
    fn room(&mut self, bytes: usize) -> Result<&mut [u8]> {
        let start = self.bits / 8;
        memory::grow_to(&mut self.bytes, start + bytes + 9)?;
        Ok(&mut self.bytes[start..])
    }

    /// A writer that can append `max_bytes` bytes. Give its last position to
    /// [`commit`](Self::commit).
    #[inline(always)]
    pub fn writer(&mut self, max_bytes: usize) -> Result<BitWriter<'_>> {
        let (whole_bytes, held) = ((self.bits / 8) as u32, self.bits as u32 % 8);
        let word = u64::from(self.room(max_bytes)?[0]) >> (8 - held);
        Ok(BitWriter { bytes: &mut self.bytes, whole_bytes, word, held })
    }

    #[inline(always)]
    pub fn commit(&mut self, position: usize) {
        self.bits = position;
    }
}

/// Writes into a buffer that has room for the bits, and 8 bytes more.
#[derive(Default)]
pub(crate) struct BitWriter<'a> {
    bytes: &'a mut [u8],
    /// Narrow, so that a bounds check need not test for overflow.
    whole_bytes: u32,
    /// The low `held` bits come after the whole bytes.
    word: u64,
    held: u32,
}

impl BitWriter<'_> {
    #[inline(always)]
    pub fn position(&self) -> usize {
        8 * self.whole_bytes as usize + self.held as usize
    }

    /// Writes up to [`WORD_BITS`] bits.
    #[inline(always)]
    pub fn put(&mut self, bits: u64, length: u32) {
        self.hold(bits, length);
        self.store();
    }

    /// Takes bits without storing them, up to [`WORD_BITS`] between two stores.
    #[inline(always)]
    pub fn hold(&mut self, bits: u64, length: u32) {
        self.word = self.word << length | bits;
        self.held += length;
    }

    /// Takes no branch: the whole word is stored, however little of it is held.
    #[inline(always)]
    pub fn store(&mut self) {
        let aligned = self.word.wrapping_shl(self.held.wrapping_neg());
        let start = self.whole_bytes as usize;
        self.bytes[start..start + 8].copy_from_slice(&aligned.to_be_bytes());
        self.whole_bytes += self.held / 8;
        self.held %= 8;
    }
}

/// Reads the bits of `bytes` from `position` up to `end`.
#[derive(Clone, Copy)]
pub(crate) struct BitReader<'a> {
    pub bytes: &'a [u8],
    pub position: usize,
    pub end: usize,
}

impl<'a> BitReader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0, end: 8 * bytes.len() }
    }

    #[inline(always)]
    pub fn remaining(&self) -> usize {
        self.end - self.position
    }

    /// The next [`WORD_BITS`] bits or more at the top of a word, with zeros past the last byte.
    #[inline(always)]
    pub fn peek(&self) -> u64 {
        let start = self.position / 8;
        let word = match self.bytes.get(start..start + 8) {
            Some(word) => u64::from_be_bytes(word.try_into().expect("8 bytes")),
            None => padded_word(self.bytes, start),
        };
        word << (self.position % 8)
    }

    #[inline]
    pub fn next_bit(&mut self) -> Option<u8> {
        (self.position < self.end).then(|| {
            let bit = self.bytes[self.position / 8] >> (7 - self.position % 8) & 1;
            self.position += 1;
            bit
        })
    }
}

#[cold]
#[inline(never)]
fn padded_word(bytes: &[u8], start: usize) -> u64 {
    let tail = bytes.get(start..).unwrap_or_default();
    tail.iter()
        .zip((0..8).rev())
        .fold(0, |word, (&byte, index)| word | u64::from(byte) << (8 * index))
}

/// Reverses the bits of each byte, for formats that fill bytes from the low end.
pub(crate) fn reverse_each_byte(bytes: &mut [u8], simd: bool) {
    struct Reverse<'a>(&'a mut [u8]);

    impl Kernel for Reverse<'_> {
        type Output = ();

        #[inline(always)]
        fn run<L: Lanes>(self) {
            for byte in self.0 {
                *byte = byte.reverse_bits();
            }
        }
    }
    Cpu::choose(simd).run(Reverse(bytes));
}
