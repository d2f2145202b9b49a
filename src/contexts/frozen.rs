//! ContextCoder and a window that have learned sample messages, and then code each message from that
//! same state. Nothing changes, so threads can share them.

use super::context::{Address, Context, Symbol, Words};
use super::heap::Slot;
use super::rules::MAX_REPEAT;
use super::symbols::{Contexts, Misses};
use super::window::{Distances, LEAD_IN, NO_DISTANCE, Window};
use super::{ContextCoder, MAX_WINDOW};
use crate::bits::{BitReader, BitWriter};
use crate::block::BLOCK;
use crate::cpu::search::common_start;
use crate::error::require;
use crate::memory::Boxed;
use crate::method::ContextParameters;
use crate::{Error, Result};

/// A sample is one block.
pub(crate) const MAX_SAMPLE: usize = BLOCK;

/// Codes a model's samples one after another, and learns them.
pub(crate) struct SampleCoder(Boxed<ContextCoder>);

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
        Ok((fits && bits / 8 + 8 <= block.len()).then_some(bits / 8))
    }

    pub fn decode(&mut self, block: &[u8]) -> Result<&[u8]> {
        require(block.last().is_some_and(|&last| last != 0), Error::Corrupt)?;
        let length = self.0.decode_to_window(block)?.len();
        require(self.start_message()?, Error::Corrupt)?;
        let window = self.window();
        Ok(&window.bytes[window.end - LEAD_IN - length..][..length])
    }

    pub fn freeze(mut self) -> Frozen {
        self.0.contexts.settle();
        Frozen(self.0)
    }

    /// Zeros come before each message, as before a stream. Returns whether the window still holds
    /// every sample.
    fn start_message(&mut self) -> Result<bool> {
        self.0.current = self.0.contexts.message_start()?;
        let window = self.window();
        window.put_ahead(&[0; LEAD_IN])?;
        window.end += LEAD_IN;
        window.last_distance = NO_DISTANCE;
        Ok(window.end - LEAD_IN <= MAX_WINDOW)
    }

    fn window(&mut self) -> &mut Window {
        self.0.window.as_mut().expect("it has repeats")
    }
}

pub(crate) struct Frozen(Boxed<ContextCoder>);

impl Frozen {
    pub fn start(&self) -> FrozenCoder<'_> {
        let ContextCoder { contexts, window, .. } = &*self.0;
        let window = window.as_ref().expect("it has repeats");
        FrozenCoder {
            contexts,
            window,
            context: contexts.heap.slot(Slot::MESSAGE_START),
            last_distance: 0,
        }
    }
}

/// The state within one message. The message is taken to follow the window, but a repeat comes
/// wholly from the window.
pub(crate) struct FrozenCoder<'a> {
    contexts: &'a Contexts,
    window: &'a Window,
    context: Address,
    last_distance: usize,
}

impl<'a> FrozenCoder<'a> {
    #[inline(always)]
    fn get(&self, context: Address) -> Context<&'a Words> {
        self.contexts.heap.get(self.contexts.rules.has_successors(), context)
    }

    #[inline(always)]
    fn successor(&self, context: &Context<&Words>, entry: usize, symbol: Symbol) -> Address {
        let Contexts { rules, heap, .. } = self.contexts;
        if rules.has_successors() {
            context.successor(entry)
        } else {
            heap.slot(Slot::after(symbol.value()))
        }
    }

    /// Puts the codewords for the symbol at `index`, and returns its number of bytes.
    #[inline(always)]
    pub fn put_symbol(
        &mut self,
        message: &[u8],
        index: usize,
        writer: &mut BitWriter<'_>,
    ) -> usize {
        let contexts = self.contexts;
        let ahead = &message[index..message.len().min(index + MAX_REPEAT)];
        let distances = self.distances(message, index);
        let found = distances.choose(
            common_start(self.source(index, distances.predicted), ahead),
            common_start(self.source(index, distances.last), ahead),
        );
        let symbol = found.map_or(Symbol::byte(ahead[0]), |(symbol, _)| symbol);

        let mut context = self.context;
        self.context = loop {
            let here = self.get(context);
            if let Some(entry) = here.find(symbol) {
                here.put_codeword(entry, writer);
                break self.successor(&here, entry, symbol);
            }
            here.put_escape(writer);
            let Some(shorter) = contexts.next_to_try(
                contexts.rules.has_successors(),
                context,
                &mut Misses::default(),
            ) else {
                contexts.spell(symbol, writer);
                break contexts.root();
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
        let contexts = self.contexts;
        let mut next = Some(self.context);
        while let Some(context) = next
            && writer.position() < end
        {
            self.get(context).put_escape(writer);
            next = contexts.next_to_try(
                contexts.rules.has_successors(),
                context,
                &mut Misses::default(),
            );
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
                *message.get_mut(size).ok_or(Error::OutputTooSmall)? = symbol.value();
                size += 1;
                continue;
            }
            let repeat = self.distances(message, size).repeat(symbol);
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
        let contexts = self.contexts;
        loop {
            let here = self.get(self.context);
            let (entry, _) = here.take_codeword(reader);
            let symbol = here.symbol(entry);
            if symbol != Symbol::ESCAPE {
                self.context = self.successor(&here, entry, symbol);
                return symbol;
            }
            let Some(shorter) = contexts.next_to_try(
                contexts.rules.has_successors(),
                self.context,
                &mut Misses::default(),
            ) else {
                self.context = contexts.root();
                return contexts.read_spelling(reader);
            };
            self.context = shorter;
        }
    }

    #[inline(always)]
    fn distances(&self, message: &[u8], index: usize) -> Distances {
        let window = self.window;
        let source = window.predicted_index(last_four(&message[..index]));
        Distances { predicted: window.end + index - source, last: self.last_distance }
    }

    /// What the window has from this distance on, which may be nothing.
    #[inline(always)]
    fn source(&self, index: usize, distance: usize) -> &[u8] {
        let window = self.window;
        window.bytes.get(window.end + index - distance..window.end).unwrap_or_default()
    }

    #[inline(always)]
    fn end_repeat(&mut self, message_so_far: &[u8], distance: usize) {
        self.last_distance = distance;
        self.context =
            self.contexts.longest(self.contexts.rules.has_successors(), last_four(message_so_far));
    }
}

/// Zeros stand for any that are missing.
#[inline(always)]
fn last_four(bytes: &[u8]) -> [u8; 4] {
    match bytes.last_chunk() {
        Some(&last) => last,
        None => bytes.iter().fold(0, |word, &byte| word >> 8 | u32::from(byte) << 24).to_le_bytes(),
    }
}
