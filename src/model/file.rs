//! A model's file: the contexts, and the lengths of their codewords.

use alloc::vec::Vec;
use core::ops::Range;

use crate::envelope::Envelope;
use crate::error::require;
use crate::{Error, Result, memory};

const ENVELOPE: Envelope = Envelope { magic: [0x89, b'D', b'H', b'M'], version: 1 };

pub(crate) const MAX_FILE_SIZE: usize = 256 << 10;
pub(super) const MAX_CONTEXT_LENGTH: u32 = 7;
const MAX_LENGTH: usize = 15;

/// The empty context, and the context of a message's first byte.
pub(super) const ROOT: usize = 0;
pub(super) const START: usize = 1;

/// The symbol after all the bytes.
pub(super) const ESCAPE: u16 = 256;

/// In the byte with a codeword's length, this says that a longer context ends with this entry.
const IS_EXTENDED: u8 = 0x80;

/// The expected ratio is stored as a multiple of 1 / this.
const RATIO_SCALE: u64 = 10_000;

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub symbol: u16,
    pub codeword: u16,
    pub length: u8,
    /// The context that follows a byte. For the escape, the next shorter context.
    pub next: usize,
}

struct Context {
    order: u32,
    /// The longest context that this one ends with.
    shorter: usize,
    entries: Range<usize>,
}

pub(super) struct Contexts {
    contexts: Vec<Context>,
    entries: Vec<Entry>,
    pub expected_ratio: f64,
}

impl Contexts {
    pub fn read(file: &[u8]) -> Result<Self> {
        let body = ENVELOPE.open(file)?;
        let (pairs, odd_byte) = body.as_chunks();
        require(file.len() <= MAX_FILE_SIZE && odd_byte.is_empty(), Error::Corrupt)?;
        let mut pairs = pairs.iter().copied();
        let ratio = u16::from_le_bytes(pairs.next().ok_or(Error::Corrupt)?);
        let mut model = Self {
            contexts: Vec::new(),
            entries: memory::reserved(pairs.len())?,
            expected_ratio: f64::from(ratio) / RATIO_SCALE as f64,
        };
        model.announce_context(0, ROOT)?;
        model.announce_context(1, ROOT)?;
        let mut index = ROOT;
        while index < model.contexts.len() {
            model.read_context(index, &mut pairs)?;
            index += 1;
        }
        require(pairs.len() == 0, Error::Corrupt)?;
        Ok(model)
    }

    fn announce_context(&mut self, order: u32, shorter: usize) -> Result<usize> {
        require(order <= MAX_CONTEXT_LENGTH, Error::Corrupt)?;
        memory::push(&mut self.contexts, Context { order, shorter, entries: 0..0 })?;
        Ok(self.contexts.len() - 1)
    }

    fn read_context(
        &mut self,
        index: usize,
        pairs: &mut impl Iterator<Item = [u8; 2]>,
    ) -> Result<()> {
        let Context { order, shorter, .. } = self.contexts[index];
        let heading = u16::from_le_bytes(pairs.next().ok_or(Error::Corrupt)?);
        let first = self.entries.len();
        for _ in 0..heading >> 4 {
            let [byte, length] = pairs.next().ok_or(Error::Corrupt)?;
            let is_rising =
                self.entries[first..].last().is_none_or(|last| last.symbol < byte.into());
            require(is_rising, Error::Corrupt)?;
            let mut next = if index == ROOT { ROOT } else { self.follow(shorter, byte) };
            if length & IS_EXTENDED != 0 {
                next = self.announce_context(order + 1, next)?;
            }
            let length = length & !IS_EXTENDED;
            self.entries.push(Entry { symbol: byte.into(), codeword: 0, length, next });
        }
        let length = heading as u8 & 0xF;
        self.entries.push(Entry { symbol: ESCAPE, codeword: 0, length, next: shorter });
        self.contexts[index].entries = first..self.entries.len();
        assign_codewords(&mut self.entries[first..])
    }

    /// The context after a byte. This is the failure function of Aho and Corasick.
    fn follow(&self, mut context: usize, byte: u8) -> usize {
        loop {
            let entries = self.entries(context);
            match entries.binary_search_by_key(&byte.into(), |entry| entry.symbol) {
                Ok(found) => return entries[found].next,
                Err(_) if context == ROOT => return ROOT,
                Err(_) => context = self.contexts[context].shorter,
            }
        }
    }

    pub fn count(&self) -> usize {
        self.contexts.len()
    }

    /// In the order of their symbols, so the escape is last.
    pub fn entries(&self, context: usize) -> &[Entry] {
        &self.entries[self.contexts[context].entries.clone()]
    }

    pub fn order(&self) -> u32 {
        let with_bytes = self.contexts.iter().filter(|context| context.entries.len() > 1);
        with_bytes.map(|context| context.order).max().unwrap_or(0)
    }
}

/// The canonical code for these lengths, which must leave no codeword over.
fn assign_codewords(entries: &mut [Entry]) -> Result<()> {
    let mut counts = [0u32; MAX_LENGTH + 1];
    for entry in &*entries {
        *counts.get_mut(usize::from(entry.length)).ok_or(Error::Corrupt)? += 1;
    }
    let mut next_codewords = [0; MAX_LENGTH + 1];
    let mut used = 0;
    for length in 0..=MAX_LENGTH {
        next_codewords[length] = 2 * used;
        used = 2 * used + counts[length];
    }
    require(used == 1 << MAX_LENGTH, Error::Corrupt)?;
    for entry in entries {
        entry.codeword = next_codewords[usize::from(entry.length)] as u16;
        next_codewords[usize::from(entry.length)] += 1;
    }
    Ok(())
}

/// Collects the contexts of a new model, from the last to the first.
#[derive(Default)]
pub(super) struct FileWriter {
    reversed_pairs: Vec<[u8; 2]>,
}

impl FileWriter {
    /// `lengths` has one for each symbol, and 0 for a byte without an entry.
    pub fn prepend_context(
        &mut self,
        lengths: &[u8; 257],
        is_extended: &[bool; 256],
    ) -> Result<()> {
        let mut count = 0u16;
        for byte in (0..256).rev().filter(|&byte| lengths[byte] > 0) {
            let flag = if is_extended[byte] { IS_EXTENDED } else { 0 };
            memory::push(&mut self.reversed_pairs, [byte as u8, lengths[byte] | flag])?;
            count += 1;
        }
        let heading = count << 4 | u16::from(lengths[usize::from(ESCAPE)]);
        memory::push(&mut self.reversed_pairs, heading.to_le_bytes())
    }

    pub fn size(&self) -> usize {
        Envelope::OVERHEAD + 2 + 2 * self.reversed_pairs.len()
    }

    /// The expected ratio is `packet_bytes` / `message_bytes`, which is at most 2.
    pub fn finish(&self, packet_bytes: u64, message_bytes: u64) -> Result<Vec<u8>> {
        let ratio = ((packet_bytes * RATIO_SCALE).div_ceil(message_bytes) as u16).to_le_bytes();
        let pairs = [&ratio].into_iter().chain(self.reversed_pairs.iter().rev());
        let mut file = memory::filled(0, self.size())?;
        ENVELOPE.write(&mut file, |body| {
            for (slot, pair) in body.as_chunks_mut().0.iter_mut().zip(pairs) {
                *slot = *pair;
            }
        });
        Ok(file)
    }
}
