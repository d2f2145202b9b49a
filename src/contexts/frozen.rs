//! ContextCoder and a window that have learned sample messages, and then code each message from that
//! same state. Nothing changes, so threads can share them.

use super::coder::{Current, SymbolCoder, read_spelling, spell};
use super::codes::ROOT;
use super::group::{Symbol, find_symbol};
use super::repeats::{Distances, LEAD_IN, MAX_REPEAT, Window, common_length};
use super::{ContextCoder, MAX_WINDOW};
use crate::bits::{BitReader, BitWriter};
use crate::block::BLOCK;
use crate::error::require;
use crate::method::ContextParameters;
use crate::{Error, Result};

/// A sample is one block.
pub(crate) const MAX_SAMPLE: usize = BLOCK;

/// Codes a model's samples one after another, and learns them.
pub(crate) struct SampleCoder(crate::memory::Boxed<ContextCoder>);

impl SampleCoder {
    pub fn new(order: u32) -> Result<Self> {
        let mut coder = Self(ContextCoder::new(
            ContextParameters { order, repeats: true, memory: None },
            true,
        )?);
        coder.start_message()?;
        Ok(coder)
    }

    /// Returns the block's size. After `None`, which says that it does not fit `block` or the
    /// window, the coder is of no further use.
    pub fn encode(&mut self, sample: &[u8], block: &mut [u8]) -> Result<Option<usize>> {
        let bits = self.0.put_codewords(sample, block)?;
        let fits = self.start_message()?;
        Ok(bits.filter(|_| fits).map(|bits| bits / 8))
    }

    pub fn decode(&mut self, block: &[u8]) -> Result<&[u8]> {
        require(block.last().is_some_and(|&last| last != 0), Error::Corrupt)?;
        let length = self.0.decode_repeats(block)?.len();
        require(self.start_message()?, Error::Corrupt)?;
        let window = self.window();
        Ok(&window.bytes[window.end - LEAD_IN - length..][..length])
    }

    pub fn freeze(self) -> Frozen {
        let ContextCoder { mut coder, window, .. } = self.0.into_inner();
        coder.codes.rebuild_all();
        Frozen { coder, window: window.expect("it has repeats") }
    }

    /// Zeros come before each message, as before a stream. Returns whether the window still holds
    /// every sample.
    fn start_message(&mut self) -> Result<bool> {
        let SymbolCoder { codes, message_start, current, .. } = &mut self.0.coder;
        codes.make_room()?;
        let context = *message_start.get_or_insert_with(|| codes.add_context(ROOT));
        *current = Current { context, order: 1 };

        let window = self.window();
        window.put_ahead(&[0; LEAD_IN])?;
        window.end += LEAD_IN;
        window.last_distance = 0;
        Ok(window.end - LEAD_IN <= MAX_WINDOW)
    }

    fn window(&mut self) -> &mut Window {
        self.0.window.as_mut().expect("it has repeats")
    }
}

pub(crate) struct Frozen {
    coder: SymbolCoder,
    window: Window,
}

impl Frozen {
    pub fn start(&self) -> FrozenCoder<'_> {
        FrozenCoder { frozen: self, context: self.coder.current.context, last_distance: 0 }
    }
}

/// The state within one message. The message is taken to follow the window, but a repeat comes
/// wholly from the window.
pub(crate) struct FrozenCoder<'a> {
    frozen: &'a Frozen,
    context: usize,
    last_distance: usize,
}

impl FrozenCoder<'_> {
    /// Puts the codewords for the symbol at `index`, and returns its number of bytes.
    #[inline(always)]
    pub fn put_symbol(
        &mut self,
        message: &[u8],
        index: usize,
        writer: &mut BitWriter<'_>,
    ) -> usize {
        let codes = &self.frozen.coder.codes;
        let ahead = &message[index..message.len().min(index + MAX_REPEAT)];
        let distances = self.distances(message, index);
        let found = distances.choose(
            common_length(self.source(index, distances.predicted), ahead),
            common_length(self.source(index, distances.last), ahead),
        );
        let symbol = found.map_or(Symbol::byte(ahead[0]), |(symbol, _)| symbol);

        let mut context = self.context;
        self.context = loop {
            if let Some(entry) = find_symbol(&codes.groups, context, symbol) {
                codes.put_codeword(entry, writer);
                break codes.successor(entry);
            }
            codes.put_codeword(codes.context(context).escape(), writer);
            let Some(shorter) = codes.next_to_try(context, |_| ()) else {
                spell::<true>(symbol, writer);
                break ROOT;
            };
            context = shorter;
        };
        let Some((_, repeat)) = found else { return 1 };
        self.end_repeat(&message[..index + repeat.length], repeat.distance);
        repeat.length
    }

    /// Puts escapes, until they reach bit `end` or there are no more.
    #[inline(always)]
    pub fn put_escapes(&self, end: usize, writer: &mut BitWriter<'_>) {
        let codes = &self.frozen.coder.codes;
        let mut next = Some(self.context);
        while let Some(context) = next
            && writer.position() < end
        {
            codes.put_codeword(codes.context(context).escape(), writer);
            next = codes.next_to_try(context, |_| ());
        }
    }

    /// Returns the message's size. A symbol that is unfinished at the end is padding.
    #[inline(always)]
    pub fn decode(mut self, mut codewords: &[u8], message: &mut [u8]) -> Result<usize> {
        let (mut size, mut position) = (0, 0);
        loop {
            let mut reader = BitReader::of_start(codewords, position);
            let symbol = self.take_symbol(&mut reader);
            if reader.position > reader.end {
                return Ok(size);
            }
            (codewords, position) = (reader.bytes, reader.position);
            if symbol.is_byte() {
                *message.get_mut(size).ok_or(Error::OutputTooSmall)? = symbol.value;
                size += 1;
                continue;
            }
            let repeat = self.distances(message, size).repeat(symbol.value);
            let source = self.source(size, repeat.distance);
            require(source.len() >= repeat.length, Error::Corrupt)?;
            let room = message.get_mut(size..size + repeat.length).ok_or(Error::OutputTooSmall)?;
            room.copy_from_slice(&source[..repeat.length]);
            size += repeat.length;
            self.end_repeat(&message[..size], repeat.distance);
        }
    }

    #[inline(always)]
    fn take_symbol(&mut self, reader: &mut BitReader<'_>) -> Symbol {
        let codes = &self.frozen.coder.codes;
        loop {
            if let (entry, Some(symbol)) = codes.take_codeword(self.context, reader) {
                self.context = codes.successor(entry);
                return symbol;
            }
            let Some(shorter) = codes.next_to_try(self.context, |_| ()) else {
                self.context = ROOT;
                return read_spelling::<true>(reader);
            };
            self.context = shorter;
        }
    }

    #[inline(always)]
    fn distances(&self, message: &[u8], index: usize) -> Distances {
        let window = &self.frozen.window;
        let source = window.predicted_index(&message[..index]);
        Distances { predicted: window.end + index - source, last: self.last_distance }
    }

    /// What the window has from this distance on, which may be nothing.
    #[inline(always)]
    fn source(&self, index: usize, distance: usize) -> &[u8] {
        let window = &self.frozen.window;
        window.bytes.get(window.end + index - distance..window.end).unwrap_or_default()
    }

    #[inline(always)]
    fn end_repeat(&mut self, message_so_far: &[u8], distance: usize) {
        self.last_distance = distance;
        self.context = self.frozen.coder.after_repeat(message_so_far).context;
    }
}
