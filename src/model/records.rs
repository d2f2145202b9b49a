//! Reading a model's file where it lies. Each context has one record in it.

use crate::bits::BitReader;
use crate::envelope::Envelope;
use crate::error::require;
use crate::huffman::CanonicalCode;
use crate::{Error, Result};

/// What surrounds a model of version 1.
pub const ENVELOPE: Envelope = Envelope { magic: [0x89, b'D', b'H', b'M'], version: 1 };

/// No model's file is larger.
pub const MAX_FILE_SIZE: usize = 256 << 10;
pub(super) const MAX_CONTEXT_LENGTH: u32 = 7;
const MAX_LENGTH: usize = 15;

/// The empty context, and the context of a message's first byte.
pub(super) const ROOT: usize = 0;
pub(super) const START: usize = 1;

/// The symbol after all the bytes.
pub(super) const ESCAPE: u16 = 256;
pub(super) const SYMBOLS: usize = ESCAPE as usize + 1;

/// In the byte with a codeword's length, this says that a longer context ends with this entry.
pub(super) const IS_EXTENDED: u8 = 0x80;

/// The expected ratio is stored as a multiple of 1 / this.
pub(super) const RATIO_SCALE: u16 = 10_000;

/// A file that has passed all its checks.
#[derive(Clone, Copy)]
pub(super) struct ModelFile<'a> {
    pairs: &'a [[u8; 2]],
    pub contexts: usize,
    /// The length of the longest context that has a byte.
    pub order: u32,
    pub scaled_ratio: u16,
}

/// Where a record starts, and how many contexts have joined the queue before it.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    pair: usize,
    queued: usize,
}

impl Cursor {
    pub const FIRST: Self = Self { pair: 0, queued: START + 1 };
}

impl<'a> ModelFile<'a> {
    pub fn check(file: &'a [u8]) -> Result<Self> {
        let (pairs, odd_byte) = ENVELOPE.open(file)?.as_chunks();
        require(file.len() <= MAX_FILE_SIZE && odd_byte.is_empty(), Error::Corrupt)?;
        let (&ratio, pairs) = pairs.split_first().ok_or(Error::Corrupt)?;
        let mut file =
            Self { pairs, contexts: 0, order: 0, scaled_ratio: u16::from_le_bytes(ratio) };

        // The contexts of one order end where the queue ended when the first of them was read.
        let (mut cursor, mut order, mut end_of_order) = (Cursor::FIRST, 0, START);
        while file.contexts < cursor.queued {
            if file.contexts == end_of_order {
                (order, end_of_order) = (order + 1, cursor.queued);
            }
            let record = file.try_next_record(&mut cursor).ok_or(Error::Corrupt)?;
            require(order <= MAX_CONTEXT_LENGTH && record.is_valid(), Error::Corrupt)?;
            if !record.bytes.is_empty() {
                file.order = order;
            }
            file.contexts += 1;
        }
        require(cursor.pair == pairs.len(), Error::Corrupt)?;
        Ok(file)
    }

    /// The number of entries in all the records, with their escapes.
    pub fn entries(&self) -> usize {
        self.pairs.len()
    }

    pub fn next_record(&self, cursor: &mut Cursor) -> Record<'a> {
        self.try_next_record(cursor).expect("a context of a checked file")
    }

    fn try_next_record(&self, cursor: &mut Cursor) -> Option<Record<'a>> {
        let (&heading, rest) = self.pairs[cursor.pair..].split_first()?;
        let heading = u16::from_le_bytes(heading);
        let bytes = rest.get(..usize::from(heading >> 4))?;
        let record =
            Record { bytes, escape_length: heading as u8 & 0xF, first_extension: cursor.queued };
        cursor.pair += 1 + bytes.len();
        cursor.queued += count_extended(bytes);
        Some(record)
    }
}

fn count_extended(bytes: &[[u8; 2]]) -> usize {
    bytes.iter().filter(|[_, length]| length & IS_EXTENDED != 0).count()
}

#[derive(Clone, Copy)]
pub(super) struct Record<'a> {
    /// Each byte, and its length with its flag.
    bytes: &'a [[u8; 2]],
    escape_length: u8,
    /// The number of the first context that this one adds to the queue.
    first_extension: usize,
}

pub(super) struct Entry {
    pub symbol: u16,
    pub codeword: u16,
    pub length: u8,
    pub is_extended: bool,
}

impl Record<'_> {
    /// The bytes in rising order, and then the escape. None has its codeword yet.
    fn symbols(self) -> impl Iterator<Item = Entry> {
        let entry = |symbol, length: u8| Entry {
            symbol,
            codeword: 0,
            length: length & !IS_EXTENDED,
            is_extended: length & IS_EXTENDED != 0,
        };
        let bytes = self.bytes.iter().map(move |&[byte, length]| entry(byte.into(), length));
        bytes.chain([entry(ESCAPE, self.escape_length)])
    }

    /// Whether the bytes rise, and the lengths leave no codeword over.
    fn is_valid(self) -> bool {
        let whole = 1u32 << MAX_LENGTH;
        self.bytes.is_sorted_by(|[before, _], [after, _]| before < after)
            && self.symbols().all(|entry| usize::from(entry.length) <= MAX_LENGTH)
            && self.symbols().map(|entry| whole >> entry.length).sum::<u32>() == whole
    }

    fn length_counts(self) -> [u32; MAX_LENGTH + 1] {
        let mut counts = [0; MAX_LENGTH + 1];
        for entry in self.symbols() {
            counts[usize::from(entry.length)] += 1;
        }
        counts
    }

    /// The symbols, with their canonical codewords.
    pub fn entries(self) -> impl Iterator<Item = Entry> {
        // The file has them in the order of their bytes, so each length takes its own turns.
        let mut code = CanonicalCode::<{ MAX_LENGTH as u32 }>::default();
        let mut by_length = [code; MAX_LENGTH + 1];
        for (length, count) in (0..).zip(self.length_counts()) {
            by_length[length as usize] = code;
            code.skip(count, length);
        }
        self.symbols().map(move |entry| {
            let codeword = by_length[usize::from(entry.length)].next_codeword(entry.length.into());
            Entry { codeword: codeword as u16, ..entry }
        })
    }

    /// Reads one codeword. Returns `None` if the bits end first.
    pub fn read_symbol(self, reader: &mut BitReader<'_>) -> Option<u16> {
        let window = reader.peek() >> (64 - MAX_LENGTH);
        let is_there = |entry: &Entry| {
            window >> (MAX_LENGTH - usize::from(entry.length)) == entry.codeword.into()
        };
        let entry = self.entries().find(is_there).expect("the code is complete");
        if usize::from(entry.length) > reader.remaining() {
            return None;
        }
        reader.position += usize::from(entry.length);
        Some(entry.symbol)
    }

    /// The number of the context that is this one and then `byte`, if there is one.
    pub fn extended_by(self, byte: u8) -> Option<usize> {
        let index = self.bytes.binary_search_by_key(&byte, |&[byte, _]| byte).ok()?;
        let is_extended = self.bytes[index][1] & IS_EXTENDED != 0;
        is_extended.then(|| self.first_extension + count_extended(&self.bytes[..index]))
    }
}
