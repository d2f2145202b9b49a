//! A message to codewords.
//!
//! Each context has a row with a slot for each symbol, most of them empty. The rows overlap in one
//! array, so that the entries of one fall in the gaps of others: Tarjan and Yao's row displacement.

use alloc::vec::Vec;

use super::file::{Contexts, Entry};
use super::records::{ESCAPE, ROOT, START};
use crate::bits::BitWriter;
use crate::cpu::{Cpu, Kernel, Lanes};
use crate::{Result, memory};

const ROW_SIZE: usize = ESCAPE as usize + 1;

/// The codewords go through a buffer of this size, since the writer stores whole words.
const BUFFER_SIZE: usize = 192;
/// Room for a byte's longest codeword, for as many bits of padding, and for a word.
const SLACK: usize = 48;

#[derive(Clone, Copy, PartialEq, Eq)]
struct Slot {
    /// Where the next context's row starts.
    next: u32,
    codeword: u16,
    /// The symbol tells whose row the slot is in. The codeword's length is in the low four bits.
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
    root_row: usize,
    start_row: usize,
}

impl EncodingTable {
    pub fn new(contexts: &Contexts) -> Result<Self> {
        let (rows, size) = place_rows(contexts)?;
        let mut slots = memory::filled(Slot::EMPTY, size)?;
        for (context, &row) in rows.iter().enumerate() {
            for &Entry { symbol, codeword, length, next } in contexts.entries(context) {
                let symbol_and_length = symbol << 4 | u16::from(length);
                slots[row + usize::from(symbol)] =
                    Slot { next: rows[next] as u32, codeword, symbol_and_length };
            }
        }
        Ok(Self { slots, root_row: rows[ROOT], start_row: rows[START] })
    }

    /// Returns the number of bytes, or `None` if they do not fit.
    pub fn encode(&self, message: &[u8], output: &mut [u8], cpu: Cpu) -> Option<usize> {
        cpu.run(Encode { table: self, message, output })
    }

    /// Returns the next context's row.
    #[inline(always)]
    fn put_byte(&self, mut row: usize, byte: u8, writer: &mut BitWriter<'_>) -> usize {
        loop {
            let slot = self.slots[row + usize::from(byte)];
            if slot.symbol_and_length >> 4 == byte.into() {
                return slot.put(writer);
            }
            let shorter = self.slots[row + usize::from(ESCAPE)].put(writer);
            if row == self.root_row {
                writer.put(byte.into(), 8);
                return row;
            }
            row = shorter;
        }
    }

    /// Fills the last byte with the start of a codeword that cannot end in it: escapes, then zeros.
    /// Returns the end of that byte.
    #[inline(always)]
    fn pad(&self, mut row: usize, writer: &mut BitWriter<'_>) -> usize {
        let end = writer.position().next_multiple_of(8);
        while writer.position() < end {
            let shorter = self.slots[row + usize::from(ESCAPE)].put(writer);
            if row == self.root_row {
                break;
            }
            row = shorter;
        }
        end
    }
}

/// Where each context's row starts, and the size of the array. Each row takes the first place where
/// it fits, but looks back only a little way, so that the time stays linear.
fn place_rows(contexts: &Contexts) -> Result<(Vec<usize>, usize)> {
    let mut rows = memory::reserved(contexts.count())?;
    let mut is_taken = Vec::new();
    for context in 0..contexts.count() {
        let end = is_taken.len();
        let symbols = || contexts.entries(context).iter().map(|entry| usize::from(entry.symbol));
        let fits = |&row: &usize| symbols().all(|symbol| is_taken.get(row + symbol) != Some(&1));
        let row = (end.saturating_sub(ROW_SIZE + ROW_SIZE / 4)..end).find(fits).unwrap_or(end);
        memory::grow_to(&mut is_taken, row + ROW_SIZE)?;
        for symbol in symbols() {
            is_taken[row + symbol] = 1;
        }
        rows.push(row);
    }
    Ok((rows, is_taken.len()))
}

struct Encode<'a> {
    table: &'a EncodingTable,
    message: &'a [u8],
    output: &'a mut [u8],
}

impl Kernel for Encode<'_> {
    type Output = Option<usize>;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Option<usize> {
        let Self { table, mut message, output } = self;
        let mut buffer = [0; BUFFER_SIZE];
        let (mut row, mut bits, mut size) = (table.start_row, 0, 0);
        loop {
            let mut writer = BitWriter::new(&mut buffer, bits);
            while let [byte, rest @ ..] = message
                && writer.room() >= SLACK
            {
                row = table.put_byte(row, *byte, &mut writer);
                message = rest;
            }
            bits = if message.is_empty() { table.pad(row, &mut writer) } else { writer.position() };
            let whole_bytes = &buffer[..bits / 8];
            output.get_mut(size..size + whole_bytes.len())?.copy_from_slice(whole_bytes);
            size += whole_bytes.len();
            if message.is_empty() {
                return Some(size);
            }
            buffer[0] = buffer[bits / 8];
            bits %= 8;
        }
    }
}
