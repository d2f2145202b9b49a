//! The loops over one block of codewords, without repeats and with them.

use super::coder::SymbolCoder;
use super::group::Symbol;
use super::repeats::Window;
use crate::bits::{BitReader, BitWriter};
use crate::cpu::{Kernel, Lanes, entry_points};
use crate::error::require;
use crate::{Error, Result};

/// Room for one symbol, which is at most four codewords of 15 bits and a spelling, and for the word
/// that a writer stores.
pub(super) const ROOM_FOR_SYMBOL: usize = 9 + 8;

/// A writer for codewords that are of no use once they outgrow their room. The contexts must still
/// learn the rest of the block, so it then starts again from its first byte.
pub(super) struct BoundedWriter<'a> {
    writer: BitWriter<'a>,
    has_overflowed: bool,
}

impl<'a> BoundedWriter<'a> {
    /// `room` has more than [`ROOM_FOR_SYMBOL`] bytes.
    pub fn new(room: &'a mut [u8]) -> Self {
        Self { writer: BitWriter::new(room, 0), has_overflowed: false }
    }

    #[inline(always)]
    pub fn for_symbol(&mut self) -> &mut BitWriter<'a> {
        if self.writer.room() < ROOM_FOR_SYMBOL {
            core::hint::cold_path();
            self.writer.rewind();
            self.has_overflowed = true;
        }
        &mut self.writer
    }

    /// The number of bits, if they fitted.
    #[inline(always)]
    fn finish(self) -> Option<usize> {
        (!self.has_overflowed).then(|| self.writer.position())
    }
}

/// Encodes all the bytes after a 1 bit, and returns the number of bits if they fit.
pub(super) struct EncodeContexts<'a> {
    pub coder: &'a mut SymbolCoder,
    pub bytes: &'a [u8],
    pub writer: BoundedWriter<'a>,
}

impl Kernel for EncodeContexts<'_> {
    type Output = Result<Option<usize>>;
    entry_points!(Kernel);

    #[inline(always)]
    fn run<L: Lanes>(self) -> Self::Output {
        let Self { coder, bytes, mut writer } = self;
        let mut current = coder.current;
        writer.for_symbol().put(1, 1);
        for &byte in bytes {
            coder.encode::<false>(&mut current, Symbol::byte(byte), writer.for_symbol())?;
        }
        coder.current = current;
        Ok(writer.finish())
    }
}

/// Decodes all the reader's bits, and returns the number of bytes. It is an error if they do not fit.
pub(super) struct DecodeContexts<'a> {
    pub coder: &'a mut SymbolCoder,
    pub reader: BitReader<'a>,
    pub bytes: &'a mut [u8],
}

impl Kernel for DecodeContexts<'_> {
    type Output = Result<usize>;
    entry_points!(Kernel);

    #[inline(always)]
    fn run<L: Lanes>(self) -> Result<usize> {
        let Self { coder, mut reader, bytes } = self;
        let (mut current, mut count) = (coder.current, 0);
        while reader.position < reader.end && count < bytes.len() {
            bytes[count] = coder.decode::<false>(&mut current, &mut reader)?.value;
            count += 1;
        }
        coder.current = current;
        require(reader.position == reader.end, Error::Corrupt)?;
        Ok(count)
    }
}

/// Encodes the `count` bytes that wait after the window's end, and then a 1 bit. Returns the number
/// of bits if they fit.
pub(super) struct EncodeRepeats<'a> {
    pub coder: &'a mut SymbolCoder,
    pub window: &'a mut Window,
    pub count: usize,
    pub writer: BoundedWriter<'a>,
}

impl Kernel for EncodeRepeats<'_> {
    type Output = Result<Option<usize>>;
    entry_points!(Kernel);

    #[inline(always)]
    fn run<L: Lanes>(self) -> Self::Output {
        let Self { coder, window, count, mut writer } = self;
        let (mut current, mut index, end) = (coder.current, window.end, window.end + count);
        while index < end {
            let distances = window.start_symbol(index);
            let predicted = window.repeat_length(index, end, distances.predicted);
            let is_same = distances.last == distances.predicted;
            let last = if is_same { 0 } else { window.repeat_length(index, end, distances.last) };
            let found = distances.choose(predicted, last);
            let symbol = match found {
                Some((symbol, _)) => symbol,
                None => Symbol::byte(window.bytes[index]),
            };
            coder.encode::<true>(&mut current, symbol, writer.for_symbol())?;
            match found {
                Some((_, repeat)) => {
                    index += repeat.length;
                    window.last_distance = repeat.distance;
                    current = coder.after_repeat(&window.bytes[..index]);
                }
                None => index += 1,
            }
        }
        (coder.current, window.end) = (current, end);
        writer.for_symbol().put(1, 1);
        Ok(writer.finish())
    }
}

/// Decodes all the reader's bits to the window's end. It is an error if they give more than
/// `max_count` bytes, for which the window has room.
pub(super) struct DecodeRepeats<'a> {
    pub coder: &'a mut SymbolCoder,
    pub window: &'a mut Window,
    pub max_count: usize,
    pub reader: BitReader<'a>,
}

impl Kernel for DecodeRepeats<'_> {
    type Output = Result<()>;
    entry_points!(Kernel);

    #[inline(always)]
    fn run<L: Lanes>(self) -> Result<()> {
        let Self { coder, window, max_count, mut reader } = self;
        let (mut current, mut index, end) = (coder.current, window.end, window.end + max_count);
        while reader.position < reader.end && index < end {
            let distances = window.start_symbol(index);
            let symbol = coder.decode::<true>(&mut current, &mut reader)?;
            if symbol.is_byte() {
                window.bytes[index] = symbol.value;
                index += 1;
                continue;
            }
            let repeat = distances.repeat(symbol.value);
            require(window.reaches(index, repeat.distance), Error::Corrupt)?;
            window.copy(index, repeat);
            index += repeat.length;
            window.last_distance = repeat.distance;
            current = coder.after_repeat(&window.bytes[..index]);
        }
        require(reader.position == reader.end && index <= end, Error::Corrupt)?;
        (coder.current, window.end) = (current, index);
        Ok(())
    }
}
