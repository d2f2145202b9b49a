//! Coding straight from a model's file, which may lie in a microcontroller's flash.
//!
//! Nothing is worked out in advance but a bookmark for every eighth context. For each byte, the
//! coder finds the contexts that the history ends with, and reads their codes from the file.

use alloc::vec::Vec;

use super::packet::{MessageEncoder, write_codewords};
use super::records::{Cursor, ESCAPE, MAX_CONTEXT_LENGTH, ModelFile, ROOT, Record, START};
use crate::bits::{BitReader, BitWriter};
use crate::{Result, memory};

const CONTEXTS_PER_BOOKMARK: usize = 8;

pub(super) struct InPlace {
    file: ModelFile<'static>,
    bookmarks: Vec<Cursor>,
}

/// By order: the context that the history ends with, if the model has it.
type History = [Option<Record<'static>>; MAX_CONTEXT_LENGTH as usize + 1];

fn longest_first(history: &History) -> impl Iterator<Item = Record<'static>> {
    history.iter().rev().flatten().copied()
}

impl InPlace {
    #[cold]
    pub fn new(file: ModelFile<'static>) -> Result<Self> {
        let mut bookmarks = memory::reserved(file.contexts.div_ceil(CONTEXTS_PER_BOOKMARK))?;
        let mut cursor = Cursor::FIRST;
        for context in 0..file.contexts {
            if context % CONTEXTS_PER_BOOKMARK == 0 {
                bookmarks.push(cursor);
            }
            file.next_record(&mut cursor);
        }
        Ok(Self { file, bookmarks })
    }

    fn record(&self, context: usize) -> Record<'static> {
        let mut cursor = self.bookmarks[context / CONTEXTS_PER_BOOKMARK];
        for _ in 0..context % CONTEXTS_PER_BOOKMARK {
            self.file.next_record(&mut cursor);
        }
        self.file.next_record(&mut cursor)
    }

    fn empty_history(&self) -> History {
        let mut history = History::default();
        history[0] = Some(self.record(ROOT));
        history[1] = Some(self.record(START));
        history
    }

    fn append(&self, history: &mut History, byte: u8) {
        for order in (1..history.len()).rev() {
            let context = history[order - 1].and_then(|shorter| shorter.extended_by(byte));
            history[order] = context.map(|context| self.record(context));
        }
    }

    /// Returns the number of bytes, or `None` if they do not fit.
    #[cold]
    pub fn encode(&self, message: &[u8], output: &mut [u8]) -> Option<usize> {
        let encoder = InPlaceEncoder { model: self, history: self.empty_history() };
        write_codewords(encoder, message, output)
    }

    /// Returns the number of bytes, or `None` if they do not fit.
    #[cold]
    pub fn decode(&self, codewords: &[u8], message: &mut [u8]) -> Option<usize> {
        let (mut history, mut reader) = (self.empty_history(), BitReader::of_start(codewords, 0));
        let mut size = 0;
        let root = history[0];
        while let Some(byte) = take_byte(&mut history, &mut reader) {
            reader = BitReader::of_start(reader.bytes, reader.position);
            *message.get_mut(size)? = byte;
            size += 1;
            self.append(&mut history, byte);
            history[0] = root;
        }
        Some(size)
    }
}

struct InPlaceEncoder<'a> {
    model: &'a InPlace,
    history: History,
}

impl MessageEncoder for InPlaceEncoder<'_> {
    fn put_next(&mut self, message: &[u8], writer: &mut BitWriter<'_>) -> usize {
        if !put_symbol(&self.history, message[0].into(), writer) {
            writer.put(message[0].into(), 8);
        }
        self.model.append(&mut self.history, message[0]);
        1
    }

    fn put_padding(&mut self, _: usize, writer: &mut BitWriter<'_>) {
        put_symbol(&self.history, ESCAPE, writer);
    }
}

/// Puts escapes up to the first context that has the byte, and then its codeword. Returns whether
/// there was such a context.
fn put_symbol(history: &History, symbol: u16, writer: &mut BitWriter<'_>) -> bool {
    for record in longest_first(history) {
        let entry = record.entries().find(|entry| entry.symbol == symbol || entry.symbol == ESCAPE);
        let entry = entry.expect("every context has an escape");
        writer.put(entry.codeword.into(), entry.length.into());
        if entry.symbol != ESCAPE {
            return true;
        }
    }
    false
}

/// Returns `None` if the bits end first. A context whose escape comes is dropped from the history,
/// so that a damaged packet decodes as it does with tables.
fn take_byte(history: &mut History, reader: &mut BitReader<'_>) -> Option<u8> {
    for context in history.iter_mut().rev() {
        if let Some(record) = context
            && let Ok(byte) = record.read_symbol(reader)?.try_into()
        {
            return Some(byte);
        }
        *context = None;
    }
    reader.next_digit(8)
}
