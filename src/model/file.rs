//! A model's contexts with the links between them, and the writing of its file.

use alloc::vec::Vec;
use core::ops::Range;

use super::records::{self, Cursor, ENVELOPE, ESCAPE, IS_EXTENDED, ModelFile, ROOT};
use crate::envelope::Envelope;
use crate::{Result, memory};

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub symbol: u16,
    pub codeword: u16,
    pub length: u8,
    /// The context that follows a byte. For the escape, the next shorter context.
    pub next: usize,
}

struct Context {
    /// The longest context that this one ends with.
    shorter: usize,
    entries: Range<usize>,
}

pub(super) struct Contexts {
    contexts: Vec<Context>,
    entries: Vec<Entry>,
}

impl Contexts {
    pub fn read(file: &ModelFile<'_>) -> Result<Self> {
        let mut model = Self {
            contexts: memory::reserved(file.contexts)?,
            entries: memory::reserved(file.entries())?,
        };
        model.announce_context(ROOT);
        model.announce_context(ROOT);
        let mut cursor = Cursor::FIRST;
        for index in 0..file.contexts {
            let first = model.entries.len();
            for entry in file.next_record(&mut cursor).entries() {
                model.add_entry(index, entry);
            }
            model.contexts[index].entries = first..model.entries.len();
        }
        Ok(model)
    }

    fn announce_context(&mut self, shorter: usize) -> usize {
        self.contexts.push(Context { shorter, entries: 0..0 });
        self.contexts.len() - 1
    }

    fn add_entry(&mut self, context: usize, entry: records::Entry) {
        let records::Entry { symbol, codeword, length, is_extended } = entry;
        let mut next = self.contexts[context].shorter;
        if symbol != ESCAPE && context != ROOT {
            next = self.follow(next, symbol as u8);
        }
        if is_extended {
            next = self.announce_context(next);
        }
        self.entries.push(Entry { symbol, codeword, length, next });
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

    pub fn finish(&self, scaled_ratio: u16) -> Result<Vec<u8>> {
        let ratio = scaled_ratio.to_le_bytes();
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
