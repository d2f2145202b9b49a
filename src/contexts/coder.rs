//! Symbols to codewords and back, falling from the longest context to shorter ones.

use super::codes::{Codes, ROOT};
use super::group::{Symbol, find_symbol};
use super::repeats::REPEAT_BITS;
use super::sizes::Sizes;
use crate::bits::{BitReader, BitWriter};
use crate::error::require;
use crate::memory::try_clone_fields;
use crate::method::{ContextParameters, MAX_ORDER};
use crate::{Error, Result};

pub(super) struct SymbolCoder {
    pub codes: Codes,
    pub order: usize,
    /// Where the last block ended.
    pub current: Current,
    /// In a model, the context of a message's first symbol.
    pub message_start: Option<usize>,
}

try_clone_fields!(SymbolCoder: codes);

/// The longest context for the next symbol.
#[derive(Clone, Copy)]
pub(super) struct Current {
    pub context: usize,
    /// This is below the coder's order at the start, and after a repeat whose end is a new string.
    pub order: usize,
}

impl Current {
    const ROOT: Self = Self { context: ROOT, order: 0 };
}

/// The contexts that lack a symbol, the longest first.
#[derive(Default)]
struct Misses {
    contexts: [usize; MAX_ORDER as usize + 1],
    count: usize,
}

impl Misses {
    #[inline(always)]
    fn push(&mut self, context: usize) {
        self.contexts[self.count] = context;
        self.count += 1;
    }
}

/// `REPEATS` says whether a symbol can be a repeat. After one, the caller must call
/// [`after_repeat`](SymbolCoder::after_repeat).
impl SymbolCoder {
    pub fn new(parameters: ContextParameters, sizes: Sizes) -> Result<Self> {
        Ok(Self {
            codes: Codes::new(parameters, sizes)?,
            order: parameters.order as usize,
            current: Current::ROOT,
            message_start: None,
        })
    }

    pub fn reset(&mut self) {
        self.codes.clear();
        self.current = Current::ROOT;
        self.message_start = None;
    }

    /// Codes and counts one symbol, and moves `current` past a byte.
    #[inline(always)]
    pub fn encode<const REPEATS: bool>(
        &mut self,
        current: &mut Current,
        symbol: Symbol,
        writer: &mut BitWriter<'_>,
    ) -> Result<()> {
        *current = match find_symbol(&self.codes.groups, current.context, symbol) {
            Some(entry) => {
                self.codes.put_codeword(entry, writer);
                let successor = self.codes.count(current.context, entry);
                self.after_hit::<REPEATS>(*current, successor)
            }
            None => self.encode_escaped::<REPEATS>(*current, symbol, writer)?,
        };
        Ok(())
    }

    /// The reverse of [`encode`](Self::encode).
    #[inline(always)]
    pub fn decode<const REPEATS: bool>(
        &mut self,
        current: &mut Current,
        reader: &mut BitReader<'_>,
    ) -> Result<Symbol> {
        let symbol;
        (symbol, *current) = match self.codes.take_codeword(current.context, reader) {
            (entry, Some(symbol)) => {
                let successor = self.codes.count(current.context, entry);
                (symbol, self.after_hit::<REPEATS>(*current, successor))
            }
            (_, None) => self.decode_escaped::<REPEATS>(*current, reader)?,
        };
        Ok(symbol)
    }

    /// The context after a repeat. `bytes` end where the repeat does.
    #[inline(always)]
    pub fn after_repeat(&self, bytes: &[u8]) -> Current {
        let (context, order) = self.codes.longest_context(&bytes[bytes.len() - self.order..]);
        Current { context, order }
    }

    /// Without repeats, a context that is shorter than the order is empty, and so has no hits.
    #[inline(always)]
    fn after_hit<const REPEATS: bool>(&self, current: Current, successor: usize) -> Current {
        let order = if REPEATS { self.order.min(current.order + 1) } else { current.order };
        Current { context: successor, order }
    }

    /// Encodes a symbol that the current context lacks.
    #[inline(always)]
    fn encode_escaped<const REPEATS: bool>(
        &mut self,
        current: Current,
        symbol: Symbol,
        writer: &mut BitWriter<'_>,
    ) -> Result<Current> {
        let (mut context, mut misses) = (current.context, Misses::default());
        let successor = loop {
            self.codes.put_codeword(self.codes.context(context).escape(), writer);
            let Some(shorter) = self.codes.next_to_try(context, |miss| misses.push(miss)) else {
                spell::<REPEATS>(symbol, writer);
                break ROOT;
            };
            context = shorter;
            if let Some(entry) = find_symbol(&self.codes.groups, context, symbol) {
                self.codes.put_codeword(entry, writer);
                break self.codes.count(context, entry);
            }
        };
        self.learn(current, symbol, &misses, successor)
    }

    /// Decodes the rest of a symbol after the current context's escape.
    #[inline(always)]
    fn decode_escaped<const REPEATS: bool>(
        &mut self,
        current: Current,
        reader: &mut BitReader<'_>,
    ) -> Result<(Symbol, Current)> {
        let (mut context, mut misses) = (current.context, Misses::default());
        let (symbol, successor) = loop {
            let Some(shorter) = self.codes.next_to_try(context, |miss| misses.push(miss)) else {
                break (read_spelling::<REPEATS>(reader), ROOT);
            };
            let (entry, symbol) = self.codes.take_codeword(shorter, reader);
            if let Some(symbol) = symbol {
                break (symbol, self.codes.count(shorter, entry));
            }
            context = shorter;
        };
        // The last context that escaped has every symbol of the longer ones.
        require(find_symbol(&self.codes.groups, context, symbol).is_none(), Error::Corrupt)?;
        Ok((symbol, self.learn(current, symbol, &misses, successor)?))
    }

    /// Adds a symbol to the contexts that lacked it. For a byte, `successor` is the longest context
    /// that ends with it and exists already, and the longer ones are made here.
    #[inline(always)]
    fn learn(
        &mut self,
        current: Current,
        symbol: Symbol,
        misses: &Misses,
        mut successor: usize,
    ) -> Result<Current> {
        self.codes.make_room()?;
        for index in (0..misses.count).rev() {
            if symbol.is_byte() && current.order - index < self.order {
                successor = self.codes.add_context(successor);
            }
            self.codes.add_symbol(misses.contexts[index], symbol, successor);
        }
        if self.codes.is_full() {
            self.reset();
            return Ok(Current::ROOT);
        }
        Ok(Current { context: successor, order: self.order.min(current.order + 1) })
    }
}

/// Sends a symbol that no context has. With repeats, a first bit tells the two kinds apart.
#[inline(always)]
pub(super) fn spell<const REPEATS: bool>(symbol: Symbol, writer: &mut BitWriter<'_>) {
    if symbol.is_byte() {
        writer.put(symbol.value.into(), 8 + u32::from(REPEATS));
    } else {
        writer.put(1 << REPEAT_BITS | u64::from(symbol.value), 1 + REPEAT_BITS);
    }
}

#[inline(always)]
pub(super) fn read_spelling<const REPEATS: bool>(reader: &mut BitReader<'_>) -> Symbol {
    let mut take = |length: u32| {
        let bits = reader.peek() >> (64 - length);
        reader.position += length as usize;
        bits as u8
    };
    if REPEATS && take(1) == 1 { Symbol::repeat(take(REPEAT_BITS)) } else { Symbol::byte(take(8)) }
}
