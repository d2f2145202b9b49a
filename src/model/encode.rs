//! A message to codewords.
//!
//! Each context has a slot for each symbol, most of them empty. A symbol's slot is at the context's
//! **base** plus the symbol. The contexts overlap in one array, so that the entries of one fall in
//! the gaps of others. This is Tarjan and Yao's way to store a sparse table.

use alloc::vec::Vec;

use super::file::{Contexts, Entry};
use super::packet::{MessageEncoder, write_codewords};
use super::records::{ESCAPE, ROOT, START, SYMBOLS};
use crate::bits::BitWriter;
use crate::cpu::{Cpu, run_on};
use crate::{Result, memory};

#[derive(Clone, Copy, PartialEq, Eq)]
struct Slot {
    /// The next context's base.
    next: u32,
    codeword: u16,
    /// The symbol tells whose slot it is. The codeword's length is in the low four bits.
    symbol_and_length: u16,
}

impl Slot {
    const EMPTY: Self = Self { next: 0, codeword: 0, symbol_and_length: u16::MAX };

    #[inline(always)]
    fn put(self, writer: &mut BitWriter<'_>) -> usize {
        writer.put(self.codeword.into(), u32::from(self.symbol_and_length & 0xF));
        self.next as usize
    }
}

pub(super) struct EncodingTable {
    slots: Vec<Slot>,
    root_base: usize,
    start_base: usize,
}

impl EncodingTable {
    pub fn new(contexts: &Contexts) -> Result<Self> {
        let (bases, size) = choose_bases(contexts)?;
        let mut slots = memory::filled(Slot::EMPTY, size)?;
        for (context, &base) in bases.iter().enumerate() {
            for &Entry { symbol, codeword, length, next } in contexts.entries(context) {
                let symbol_and_length = symbol << 4 | u16::from(length);
                slots[base + usize::from(symbol)] =
                    Slot { next: bases[next] as u32, codeword, symbol_and_length };
            }
        }
        Ok(Self { slots, root_base: bases[ROOT], start_base: bases[START] })
    }

    /// Returns the number of bytes, or `None` if they do not fit.
    pub fn encode(&self, message: &[u8], output: &mut [u8], cpu: Cpu) -> Option<usize> {
        let encoder = TableEncoder { table: self, base: self.start_base };
        run_on!(cpu, write_codewords(encoder, message, output))
    }
}

struct TableEncoder<'a> {
    table: &'a EncodingTable,
    /// That of the longest context for the next byte.
    base: usize,
}

impl MessageEncoder for TableEncoder<'_> {
    #[inline(always)]
    fn put_next(&mut self, message: &[u8], writer: &mut BitWriter<'_>) -> usize {
        let (slots, byte) = (&self.table.slots, message[0]);
        loop {
            let slot = slots[self.base + usize::from(byte)];
            if slot.symbol_and_length >> 4 == byte.into() {
                self.base = slot.put(writer);
                return 1;
            }
            let shorter = slots[self.base + usize::from(ESCAPE)].put(writer);
            if self.base == self.table.root_base {
                writer.put(byte.into(), 8);
                return 1;
            }
            self.base = shorter;
        }
    }

    #[inline(always)]
    fn put_padding(&mut self, end: usize, writer: &mut BitWriter<'_>) {
        while writer.position() < end {
            let shorter = self.table.slots[self.base + usize::from(ESCAPE)].put(writer);
            if self.base == self.table.root_base {
                break;
            }
            self.base = shorter;
        }
    }
}

/// Each context's base, and the size of the array. Each context takes the first place where
/// it fits, but looks back only a little way, so that the time stays linear.
fn choose_bases(contexts: &Contexts) -> Result<(Vec<usize>, usize)> {
    let mut bases = memory::reserved(contexts.count())?;
    let mut is_taken = Vec::new();
    for context in 0..contexts.count() {
        let end = is_taken.len();
        let symbols = || contexts.entries(context).iter().map(|entry| usize::from(entry.symbol));
        let fits = |&base: &usize| symbols().all(|symbol| is_taken.get(base + symbol) != Some(&1));
        let base = (end.saturating_sub(SYMBOLS + SYMBOLS / 4)..end).find(fits).unwrap_or(end);
        memory::grow_to(&mut is_taken, base + SYMBOLS)?;
        for symbol in symbols() {
            is_taken[base + symbol] = 1;
        }
        bases.push(base);
    }
    Ok((bases, is_taken.len()))
}
