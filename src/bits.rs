//! Packed bits, high bit first.

use alloc::vec::Vec;

use crate::Result;
use crate::cpu::{Cpu, run_on};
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
    /// An empty string that can take so many bytes without allocating again.
    pub fn with_room(bytes: usize) -> Result<Self> {
        Ok(Self { bytes: memory::reserved(bytes)?, bits: 0 })
    }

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
    #[inline]
    pub fn push_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.room(bytes.len())?[..bytes.len()].copy_from_slice(bytes);
        self.bits += 8 * bytes.len();
        Ok(())
    }

    /// At least `bytes` bytes from the end of the string on, and slack for a whole word.
    #[inline]
    pub fn room(&mut self, bytes: usize) -> Result<&mut [u8]> {
        let (start, end) = (self.bits / 8, self.bits / 8 + bytes + 9);
        if end > self.bytes.len() {
            memory::grow_to(&mut self.bytes, end)?;
        }
        Ok(&mut self.bytes[start..])
    }

    /// A writer that can append `max_bytes` bytes. Give its last position to
    /// [`commit`](Self::commit).
    #[inline(always)]
    pub fn writer(&mut self, max_bytes: usize) -> Result<BitWriter<'_>> {
        self.room(max_bytes)?;
        Ok(BitWriter::new(&mut self.bytes, self.bits))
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
    /// This is not a `usize`, so that a bounds check need not test for overflow.
    whole_bytes: u32,
    /// The low `held` bits come after the whole bytes.
    word: u64,
    held: u32,
}

impl<'a> BitWriter<'a> {
    /// Writes from bit `position` on, and keeps the bits before it.
    #[inline(always)]
    pub fn new(bytes: &'a mut [u8], position: usize) -> Self {
        let held = position as u32 % 8;
        let word = u64::from(bytes[position / 8]) >> (8 - held);
        Self { bytes, whole_bytes: (position / 8) as u32, word, held }
    }

    /// The number of bytes that are left.
    #[inline(always)]
    pub fn room(&self) -> usize {
        self.bytes.len() - self.whole_bytes as usize
    }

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

    /// As [`put`](Self::put), but where the room ends it only counts the bits.
    #[inline(always)]
    pub fn put_or_count(&mut self, bits: u64, length: u32) {
        self.hold(bits, length);
        if self.whole_bytes as usize + 8 <= self.bytes.len() {
            self.store();
        } else {
            core::hint::cold_path();
            self.whole_bytes += self.held / 8;
            self.held %= 8;
        }
    }

    /// Takes bits without storing them, up to [`WORD_BITS`] between two stores.
    #[inline(always)]
    pub fn hold(&mut self, bits: u64, length: u32) {
        self.word = self.word << length | bits;
        self.held += length;
    }

    /// Stores the held bits. To avoid a branch, a whole word is stored however few they are.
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

    /// A reader for the bits from `position` on, or for at least the first thousand of them. The
    /// number of all the bits might not fit a `usize`.
    #[inline(always)]
    pub fn of_start(bytes: &'a [u8], position: usize) -> Self {
        let bytes = &bytes[position / 8..];
        Self { bytes, position: position % 8, end: 8 * bytes.len().min(1 << 10) }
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

    /// As [`peek`](Self::peek), for input so short that its end would often be mispredicted. From the
    /// last byte's end on, the bits are arbitrary.
    #[inline(always)]
    pub fn peek_near_end(&self) -> u64 {
        let (word, start) = match self.bytes.len().checked_sub(8) {
            Some(last_start) => {
                let start = last_start.min(self.position / 8);
                (u64::from_be_bytes(*self.bytes[start..].first_chunk().expect("8 bytes")), start)
            }
            None => (short_word(self.bytes), 0),
        };
        word.wrapping_shl((self.position - 8 * start) as u32)
    }

    /// Whether this many bits lie within the input, and within one [`peek`](Self::peek).
    #[inline(always)]
    pub fn has_peeked(&self, bits: u32) -> bool {
        bits as usize <= self.remaining().min(WORD_BITS as usize)
    }

    /// Reads a digit of 1 to 8 bits, unless fewer than that are left.
    #[inline]
    pub fn next_digit(&mut self, digit_bits: u32) -> Option<u8> {
        if self.remaining() < digit_bits as usize {
            return None;
        }
        let digit = self.peek() >> (64 - digit_bits);
        self.position += digit_bits as usize;
        Some(digit as u8)
    }
}

/// The fewer than eight bytes from `start` on, at the top of a word.
#[cold]
#[inline(never)]
pub(crate) fn padded_word(bytes: &[u8], start: usize) -> u64 {
    short_word(bytes.get(start..).unwrap_or_default())
}

/// Fewer than eight bytes at the top of a word. Overlapping loads take the place of a loop.
#[inline(always)]
fn short_word(bytes: &[u8]) -> u64 {
    let at = |index: usize, value: u64| value << (56 - 8 * index);
    match (bytes, bytes.first_chunk().zip(bytes.last_chunk())) {
        (_, Some((&first, &last))) => {
            at(3, u32::from_be_bytes(first).into())
                | at(bytes.len() - 1, u32::from_be_bytes(last).into())
        }
        ([], _) => 0,
        _ => [0, bytes.len() / 2, bytes.len() - 1]
            .iter()
            .fold(0, |word, &index| word | at(index, bytes[index].into())),
    }
}

/// Reverses the bits of each byte, for formats that fill bytes from the low end.
pub(crate) fn reverse_each_byte(bytes: &mut [u8], simd: bool) {
    run_on!(Cpu::choose(simd), bytes.iter_mut().for_each(|byte| *byte = byte.reverse_bits()));
}
