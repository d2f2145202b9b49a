//! One context, and its Huffman code.
//!
//! Its entries lie in the order of their codewords, and a later codeword is never shorter. So the code
//! is canonical, and no codeword is stored. It is enough to know, for each length, the last entry and the
//! last codeword that have at most that length. One vector comparison with either list gives the length,
//! and a subtraction then leads from an entry to its codeword or back.
//!
//! A context is one piece of 16-bit words. A header comes first, and then these lists:
//!
//! | list | its size | what it has |
//! |---|---|---|
//! | last codewords | the capacity, up to 16 | by length, with ones appended; −1 if none is that short |
//! | last entries | the same | by length |
//! | symbols | the capacity | each with its successor's high bits above it |
//! | counts | the same | |
//! | successors | the same | their low 16 bits. Up to order 1, there are none. |

use core::ops::{Deref, DerefMut};

use super::rules::{
    COST_OF_NEW_SYMBOL, COST_PER_EXTRA_BIT, ESCAPE_STEP, FIRST_BUDGET, FIRST_ESCAPE_COUNT,
    MAX_LENGTH, Rules, SYMBOL_STEP,
};
use crate::bits::{BitReader, BitWriter};
use crate::cpu::search::{find_masked, first_at_least};
use crate::huffman::MAX_SYMBOLS;

/// A byte, a repeat, or the escape.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Symbol(u16);

impl Symbol {
    pub const ESCAPE: Self = Self(384);
    const BITS: u32 = 9;

    #[inline(always)]
    pub fn byte(byte: u8) -> Self {
        Self(byte.into())
    }

    #[inline(always)]
    pub fn repeat(number: u8) -> Self {
        Self(256 + u16::from(number))
    }

    #[inline(always)]
    pub fn is_byte(self) -> bool {
        self.0 < 256
    }

    /// The byte, or the repeat's number.
    #[inline(always)]
    pub fn value(self) -> u8 {
        self.0 as u8
    }
}

/// Where a context starts in the [heap](super::heap), in pairs of words.
pub(super) type Address = usize;

// The header's words.
const CAPACITY: usize = 0;
/// This is 0 in a context that has moved.
const ENTRIES: usize = 1;
/// What is left to spend before the code is rebuilt.
const BUDGET: usize = 2;
const ESCAPE_ENTRY: usize = 3;
/// Two words: the same context without its oldest byte, and in the top byte the order.
const SHORTER: usize = 4;
/// Two words, which the heap uses to find a context that has moved.
const NEW_ADDRESS: usize = 6;
const LAST_CODEWORDS: usize = 8;

const LAST_CODEWORD: u16 = (1 << MAX_LENGTH) - 1;

/// Most contexts of a high order never get more entries than this.
const FIRST_CAPACITY: usize = 4;
const MAX_CAPACITY: usize = MAX_SYMBOLS.next_multiple_of(COPY_STEP);

/// A list is copied this many words at a time.
pub(super) const COPY_STEP: usize = 16;

/// No context takes more words.
pub(super) const MAX_WORDS: usize = LAST_CODEWORDS + 2 * (MAX_LENGTH + 1) + 3 * MAX_CAPACITY;

/// The words from a context's start on. With a fixed size, few indexes need a bounds check.
pub(super) type Words = [u16; MAX_WORDS];

pub(super) struct Context<W> {
    words: W,
    capacity: usize,
    has_successors: bool,
}

pub(super) struct Counted {
    pub successor: Option<Address>,
    pub needs_rebuild: bool,
}

#[inline(always)]
fn vector<const N: usize>(words: &[u16], start: usize) -> &[u16; N] {
    words[start..start + N].as_array().expect("its length")
}

/// Compiles `body` once for each value of `has_successors`, where there is room for that.
#[inline(always)]
pub(super) fn with_constant_layout<R>(has_successors: bool, body: impl FnOnce(bool) -> R) -> R {
    match has_successors {
        _ if cfg!(small) => body(has_successors),
        true => body(true),
        false => body(false),
    }
}

/// Where things are.
impl<W: Deref<Target = Words>> Context<W> {
    #[inline(always)]
    pub fn at(words: W, has_successors: bool) -> Self {
        Self { capacity: words[CAPACITY].into(), words, has_successors }
    }

    /// A code of n entries has no codeword longer than n − 1. The few contexts of a low order do not
    /// save that room, so that their lists start at fixed places.
    #[inline(always)]
    fn lengths(&self) -> usize {
        if self.has_successors { self.capacity.min(MAX_LENGTH + 1) } else { MAX_LENGTH + 1 }
    }

    #[inline(always)]
    fn last_entries(&self) -> usize {
        LAST_CODEWORDS + self.lengths()
    }

    #[inline(always)]
    fn symbols(&self) -> usize {
        LAST_CODEWORDS + 2 * self.lengths()
    }

    #[inline(always)]
    fn counts(&self) -> usize {
        self.symbols() + self.capacity
    }

    #[inline(always)]
    fn successors(&self) -> usize {
        self.counts() + self.capacity
    }

    /// The number of its words, which is even.
    #[inline(always)]
    pub fn size(&self) -> usize {
        self.successors() + if self.has_successors { self.capacity } else { 0 }
    }

    /// Where each list starts, and where the last one ends.
    #[inline(always)]
    pub fn lists(&self) -> [usize; 6] {
        [
            LAST_CODEWORDS,
            self.last_entries(),
            self.symbols(),
            self.counts(),
            self.successors(),
            self.size(),
        ]
    }

    pub fn larger_capacity(&self) -> usize {
        match self.capacity {
            small @ ..16 => 2 * small,
            large => MAX_CAPACITY.min(large + (1 << (large.ilog2() - 1))),
        }
    }

    #[inline(always)]
    fn pair(&self, index: usize) -> usize {
        usize::from(self.words[index]) | usize::from(self.words[index + 1]) << 16
    }
}

/// Reading.
impl<W: Deref<Target = Words>> Context<W> {
    /// The escape is one of them.
    #[inline(always)]
    pub fn entries(&self) -> usize {
        self.words[ENTRIES].into()
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.entries() == self.capacity
    }

    #[inline(always)]
    pub fn has_moved(&self) -> bool {
        self.entries() == 0
    }

    #[inline(always)]
    pub fn new_address(&self) -> Address {
        self.pair(NEW_ADDRESS)
    }

    #[inline(always)]
    pub fn order(&self) -> usize {
        self.pair(SHORTER) >> 24
    }

    #[inline(always)]
    pub fn shorter(&self) -> Address {
        self.pair(SHORTER) % (1 << 24)
    }

    #[inline(always)]
    pub fn symbol(&self, entry: usize) -> Symbol {
        Symbol(self.words[self.symbols() + entry] & self.symbol_mask())
    }

    #[inline(always)]
    fn symbol_mask(&self) -> u16 {
        if self.has_successors { (1 << Symbol::BITS) - 1 } else { u16::MAX }
    }

    /// The context that follows an entry's byte.
    #[inline(always)]
    pub fn successor(&self, entry: usize) -> Address {
        let high_bits = usize::from(self.words[self.symbols() + entry] >> Symbol::BITS);
        high_bits << 16 | usize::from(self.words[self.successors() + entry])
    }

    #[inline(always)]
    pub fn find(&self, symbol: Symbol) -> Option<usize> {
        let (mut found, mut first) = if self.has_successors {
            // Most of these contexts are small, and to read past them would miss the cache.
            (self.find_among::<16>(0, symbol), 16)
        } else {
            (self.find_among::<32>(0, symbol), 32)
        };
        while found.is_none() && first < self.entries().min(MAX_CAPACITY) {
            found = self.find_among::<32>(first, symbol);
            first += 32;
        }
        found.filter(|&entry| entry < self.entries())
    }

    #[inline(always)]
    fn find_among<const N: usize>(&self, first: usize, symbol: Symbol) -> Option<usize> {
        let symbols = vector::<N>(&*self.words, self.symbols() + first);
        Some(first + find_masked(symbols, self.symbol_mask(), symbol.0)?)
    }

    /// The first length at which a list reaches `value`. What follows the longest does not matter.
    #[inline(always)]
    fn first_length(&self, list: usize, value: u16) -> usize {
        first_at_least(vector(&*self.words, list), value)
    }

    /// Writes an entry's codeword, and returns its length.
    #[inline(always)]
    pub fn put_codeword(&self, entry: usize, writer: &mut BitWriter<'_>) -> usize {
        let length = self.first_length(self.last_entries(), entry as u16);
        let entries_after = usize::from(self.words[self.last_entries() + length]) - entry;
        let last = usize::from(self.words[LAST_CODEWORDS + length]) >> (MAX_LENGTH - length);
        writer.put_or_count((last - entries_after) as u64, length as u32);
        length
    }

    #[inline(always)]
    pub fn put_escape(&self, writer: &mut BitWriter<'_>) {
        self.put_codeword(self.words[ESCAPE_ENTRY].into(), writer);
    }

    /// Reads a codeword, and returns its entry and its length.
    #[inline(always)]
    pub fn take_codeword(&self, reader: &mut BitReader<'_>) -> (usize, usize) {
        let bits = (reader.peek_near_end() >> (64 - MAX_LENGTH)) as u16;
        let length = self.first_length(LAST_CODEWORDS, bits);
        let distance = usize::from(self.words[LAST_CODEWORDS + length]) - usize::from(bits);
        let last_entry = usize::from(self.words[self.last_entries() + length]);
        reader.position += length;
        (last_entry - (distance >> (MAX_LENGTH - length)), length)
    }
}

/// Changing.
impl<W: DerefMut<Target = Words>> Context<W> {
    /// Writes a context that has only its escape, whose codeword is empty.
    #[inline(always)]
    pub fn new(words: W, has_successors: bool, order: usize, shorter: Address) -> Self {
        let mut new = Self { words, capacity: FIRST_CAPACITY, has_successors };
        new.words[..SHORTER].copy_from_slice(&[
            FIRST_CAPACITY as u16,
            1,
            FIRST_BUDGET.cast_unsigned(),
            0,
        ]);
        new.set_pair(SHORTER, order << 24 | shorter);
        new.put_last(0, 0, Symbol::ESCAPE, FIRST_ESCAPE_COUNT);
        new
    }

    #[inline(always)]
    fn set(&mut self, index: usize, word: u16) {
        self.words[index] = word;
    }

    #[inline(always)]
    fn set_pair(&mut self, index: usize, number: usize) {
        (self.words[index], self.words[index + 1]) = (number as u16, (number >> 16) as u16);
    }

    #[inline(always)]
    pub fn set_new_address(&mut self, address: Address) {
        self.set_pair(NEW_ADDRESS, address);
    }

    #[inline(always)]
    pub fn set_shorter(&mut self, shorter: Address) {
        self.set_pair(SHORTER, self.order() << 24 | shorter);
    }

    #[inline(always)]
    pub fn set_successor(&mut self, entry: usize, successor: Address) {
        let high_bits = ((successor >> 16) as u16) << Symbol::BITS;
        self.set(self.symbols() + entry, self.symbol(entry).0 | high_bits);
        self.set(self.successors() + entry, successor as u16);
    }

    #[inline(always)]
    fn put_last(&mut self, entry: usize, length: usize, symbol: Symbol, count: u16) {
        self.set(LAST_CODEWORDS + length, LAST_CODEWORD);
        self.set(self.last_entries() + length, entry as u16);
        self.set(self.symbols() + entry, symbol.0);
        self.set(self.counts() + entry, count);
    }

    #[inline(always)]
    fn add_to_count(&mut self, entry: usize, step: u16) {
        self.set(self.counts() + entry, self.words[self.counts() + entry] + step);
    }

    /// Returns whether the budget is used up.
    #[inline(always)]
    fn spend(&mut self, cost: i16) -> bool {
        let budget = self.words[BUDGET].cast_signed() - cost;
        self.words[BUDGET] = budget.cast_unsigned();
        budget <= 0
    }

    /// Counts a symbol that was sent in `length` bits.
    #[inline(always)]
    pub fn count(&mut self, entry: usize, length: usize) -> Counted {
        let successor = if self.has_successors { Some(self.successor(entry)) } else { None };
        self.add_to_count(entry, SYMBOL_STEP);
        Counted {
            successor,
            needs_rebuild: self.spend(1 + (length as i16 - 1) * COST_PER_EXTRA_BIT),
        }
    }

    /// Gives a new symbol half of the last codeword, and counts the escape. Returns whether the code must
    /// be rebuilt.
    #[inline(always)]
    pub fn append(&mut self, symbol: Symbol, successor: Address) -> bool {
        let (entry, length) = (self.entries(), self.first_length(LAST_CODEWORDS, LAST_CODEWORD));
        self.set(LAST_CODEWORDS + length, LAST_CODEWORD.wrapping_sub(1 << (MAX_LENGTH - length)));
        self.set(self.last_entries() + length, (entry as u16).wrapping_sub(2));
        self.put_last(entry, length + 1, symbol, SYMBOL_STEP);
        if self.has_successors {
            self.set_successor(entry, successor);
        }
        self.words[ENTRIES] = entry as u16 + 1;
        self.add_to_count(self.words[ESCAPE_ENTRY].into(), ESCAPE_STEP);
        self.spend(COST_OF_NEW_SYMBOL) || length + 1 == MAX_LENGTH
    }

    /// This must follow a rebuild of its lists.
    #[inline(always)]
    pub fn after_rebuild(&mut self, rules: &Rules) {
        self.words[ESCAPE_ENTRY] = self.find(Symbol::ESCAPE).expect("every code has it") as u16;
        self.words[BUDGET] = rules.budget(self.entries()).cast_unsigned();
    }

    /// This leaves its lists for the caller to copy.
    pub fn set_capacity(&mut self, capacity: usize) {
        (self.capacity, self.words[CAPACITY]) = (capacity, capacity as u16);
    }

    pub fn mark_as_moved(&mut self, address: Address) {
        self.words[ENTRIES] = 0;
        self.set_new_address(address);
    }
}
