//! All the contexts: how a symbol is sent in them, and what they learn from it.

use alloc::vec::Vec;

use super::code::{Code, Codeword, Symbol, Words};
use super::heap::{Context, FIRST_CAPACITY, Heap};
use super::rules::{
    COST_OF_NEW_SYMBOL, COST_PER_EXTRA_BIT, ENTRIES_PER_GROUP, ESCAPE_STEP, FIRST_BUDGET,
    MAX_LENGTH, REPEAT_BITS, Rules, SPARE_GROUPS, SYMBOL_STEP,
};
use crate::bits::{BitReader, BitWriter};
use crate::error::require;
use crate::huffman::Queues;
use crate::memory::{self, try_clone_fields};
use crate::{Error, MAX_ORDER, Result};

/// The context of order 0.
pub(super) const ROOT: usize = 0;

/// The contexts of order 1 follow the root in the order of their bytes, so they need no look-up.
const FIXED_CONTEXTS: usize = 1 + 256;

/// This stands for a context of order 1 that does not exist yet.
const MISSING: Context = Context::new(ROOT, u8::MAX, 0);

pub(super) struct Contexts {
    pub rules: Rules,
    list: Vec<Context>,
    heap: Heap,
    queues: Vec<u32>,
    /// The memory that is in use, as the format counts it.
    groups: usize,
    /// In a model, the context of a message's first symbol.
    message_start: Option<usize>,
}

try_clone_fields!(Contexts: list, heap, queues);

/// The contexts that lack a symbol, the longest first.
#[derive(Default)]
pub(super) struct Misses {
    contexts: [usize; MAX_ORDER as usize + 1],
    count: usize,
}

/// Sending and receiving a symbol. Each function takes the longest context that the history ends with.
/// `order` is that of the rules: a loop for one order passes a constant, and so saves work.
impl Contexts {
    /// Codes and counts a symbol. Returns the next context, if the symbol is a byte.
    #[inline(always)]
    pub fn encode(
        &mut self,
        order: usize,
        context: usize,
        symbol: Symbol,
        writer: &mut BitWriter<'_>,
    ) -> Result<usize> {
        if let Some(successor) = self.encode_in(order, context, symbol, writer) {
            return Ok(successor);
        }
        // With a copy, the writer can stay in registers.
        let mut copy = core::mem::take(writer);
        let result = self.encode_escaped(context, symbol, &mut copy);
        *writer = copy;
        result
    }

    /// Does nothing if the context lacks the symbol.
    #[inline(always)]
    fn encode_in(
        &mut self,
        order: usize,
        index: usize,
        symbol: Symbol,
        writer: &mut BitWriter<'_>,
    ) -> Option<usize> {
        let context = &mut self.list[index];
        let (code, words) = (context.code(order), self.heap.words_mut(context));
        let entry = code.find(words, symbol)?;
        let Codeword { bits, length } = code.codeword(words, entry);
        let successor = successor(order, code, words, entry, symbol);
        let is_spent = count(context, code, words, entry, length);
        writer.put_or_count(bits, length);
        if is_spent {
            self.rebuild(index);
        }
        Some(successor)
    }

    #[inline(never)]
    fn encode_escaped(
        &mut self,
        mut context: usize,
        symbol: Symbol,
        writer: &mut BitWriter<'_>,
    ) -> Result<usize> {
        let mut misses = Misses::default();
        let successor = loop {
            self.put_escape(context, writer);
            let Some(shorter) = self.next_to_try(context, &mut misses) else {
                self.spell(symbol, writer);
                break ROOT;
            };
            if let Some(successor) = self.encode_in(self.rules.order, shorter, symbol, writer) {
                break successor;
            }
            context = shorter;
        };
        self.learn(symbol, &misses, successor)
    }

    /// The reverse of [`encode`](Self::encode).
    #[inline(always)]
    pub fn decode(
        &mut self,
        order: usize,
        context: usize,
        reader: &mut BitReader<'_>,
    ) -> Result<(Symbol, usize)> {
        if let Some(found) = self.decode_in(order, context, reader) {
            return Ok(found);
        }
        let mut copy = *reader;
        let result = self.decode_escaped(context, &mut copy);
        reader.position = copy.position;
        result
    }

    /// Returns `None` after the escape.
    #[inline(always)]
    fn decode_in(
        &mut self,
        order: usize,
        index: usize,
        reader: &mut BitReader<'_>,
    ) -> Option<(Symbol, usize)> {
        let context = &mut self.list[index];
        let (code, words) = (context.code(order), self.heap.words_mut(context));
        let (symbol, entry, length) = code.take_codeword(words, reader)?;
        let successor = successor(order, code, words, entry, symbol);
        if count(context, code, words, entry, length) {
            self.rebuild(index);
        }
        Some((symbol, successor))
    }

    #[inline(never)]
    fn decode_escaped(
        &mut self,
        mut context: usize,
        reader: &mut BitReader<'_>,
    ) -> Result<(Symbol, usize)> {
        let mut misses = Misses::default();
        let (symbol, successor) = loop {
            let Some(shorter) = self.next_to_try(context, &mut misses) else {
                break (self.read_spelling(reader), ROOT);
            };
            if let Some(found) = self.decode_in(self.rules.order, shorter, reader) {
                break found;
            }
            context = shorter;
        };
        // The last context that escaped has every symbol of the longer ones.
        let (code, words) = self.code(context);
        require(code.find(words, symbol).is_none(), Error::Corrupt)?;
        Ok((symbol, self.learn(symbol, &misses, successor)?))
    }

    #[inline(always)]
    pub fn code(&self, context: usize) -> (Code, &Words) {
        (self.list[context].code(self.rules.order), self.heap.words(&self.list[context]))
    }

    #[inline(always)]
    pub fn put_escape(&self, context: usize, writer: &mut BitWriter<'_>) {
        let (code, words) = self.code(context);
        if code.entries > 0 {
            let Codeword { bits, length } = code.codeword(words, self.list[context].escape.into());
            writer.put_or_count(bits, length);
        }
    }

    /// After an escape from `context`, the next shorter one that has other symbols. A shorter context
    /// has all the symbols of a longer one, so one of the same size cannot help, and costs no bits.
    #[inline(always)]
    pub fn next_to_try(&self, mut context: usize, misses: &mut Misses) -> Option<usize> {
        let entries = self.list[context].entries;
        loop {
            misses.contexts[misses.count] = context;
            misses.count += usize::from(self.list[context].order() != MISSING.order());
            if context == ROOT {
                return None;
            }
            context = self.list[context].shorter();
            if self.list[context].entries > entries {
                return Some(context);
            }
        }
    }

    /// Sends a symbol that no context has. With repeats, a first bit tells the two kinds apart.
    #[inline(always)]
    pub fn spell(&self, symbol: Symbol, writer: &mut BitWriter<'_>) {
        if symbol.is_byte() {
            writer.put_or_count(symbol.value().into(), 8 + u32::from(self.rules.has_repeats));
        } else {
            writer.put_or_count(1 << REPEAT_BITS | u64::from(symbol.value()), 1 + REPEAT_BITS);
        }
    }

    #[inline(always)]
    pub fn read_spelling(&self, reader: &mut BitReader<'_>) -> Symbol {
        let mut take = |length: u32| {
            let bits = reader.peek() >> (64 - length);
            reader.position += length as usize;
            bits as u8
        };
        let is_repeat = self.rules.has_repeats && take(1) == 1;
        if is_repeat { Symbol::repeat(take(REPEAT_BITS)) } else { Symbol::byte(take(8)) }
    }
}

/// The context of order 1 for a byte, or the root at order 0.
#[inline(always)]
fn after_byte(order: usize, byte: u8) -> usize {
    if order > 0 { 1 + usize::from(byte) } else { ROOT }
}

/// The context that follows an entry's byte.
#[inline(always)]
pub(super) fn successor(
    order: usize,
    code: Code,
    words: &Words,
    entry: usize,
    symbol: Symbol,
) -> usize {
    if order > 1 { code.successor(words, entry) } else { after_byte(order, symbol.value()) }
}

/// Counts a symbol that was sent in `length` bits. Returns whether that has spent the budget.
#[inline(always)]
fn count(context: &mut Context, code: Code, words: &mut Words, entry: usize, length: u32) -> bool {
    words[code.counts() + entry] += SYMBOL_STEP;
    context.budget -= 1 + (length as i16 - 1) * COST_PER_EXTRA_BIT;
    context.budget <= 0
}

/// Finding the context after a repeat.
impl Contexts {
    /// The longest context that these bytes end with.
    #[inline(always)]
    pub fn longest(&self, order: usize, bytes: [u8; 4]) -> usize {
        if order > 1 { self.search(bytes) } else { after_byte(order, bytes[3]) }
    }

    #[inline(never)]
    fn search(&self, bytes: [u8; 4]) -> usize {
        'suffixes: for start in bytes.len() - self.rules.order..bytes.len() - 1 {
            let mut context = after_byte(1, bytes[start]);
            for &byte in &bytes[start + 1..] {
                let (code, words) = self.code(context);
                let Some(entry) = code.find(words, Symbol::byte(byte)) else { continue 'suffixes };
                context = code.successor(words, entry);
            }
            return context;
        }
        after_byte(1, bytes[3])
    }
}

/// Learning.
impl Contexts {
    pub fn new(rules: Rules) -> Result<Self> {
        let longer_contexts = if rules.is_limited && rules.order > 1 { rules.groups } else { 0 };
        let mut contexts = Self {
            rules,
            list: memory::reserved(FIXED_CONTEXTS + longer_contexts)?,
            heap: Heap::new(&rules)?,
            queues: memory::filled(0, size_of::<Queues>() / size_of::<u32>())?,
            groups: 0,
            message_start: None,
        };
        contexts.forget();
        Ok(contexts)
    }

    /// Leaves only an empty root.
    pub fn forget(&mut self) {
        self.list.clear();
        self.list.resize(FIXED_CONTEXTS, MISSING);
        self.list[ROOT] = Context::new(ROOT, 0, FIRST_BUDGET);
        self.heap.clear();
        (self.groups, self.message_start) = (1, None);
    }

    pub fn message_start(&mut self) -> Result<usize> {
        let context = match self.message_start {
            Some(context) => context,
            None => self.add_context(Context::new(ROOT, 1, FIRST_BUDGET))?,
        };
        Ok(*self.message_start.insert(context))
    }

    /// Adds a symbol to the contexts that lacked it. For a byte, `successor` is the longest context
    /// that ends with it and exists already. The longer ones are made here, and the longest is returned.
    #[inline(always)]
    fn learn(&mut self, symbol: Symbol, misses: &Misses, mut successor: usize) -> Result<usize> {
        for &context in misses.contexts[..misses.count].iter().rev() {
            let order = self.list[context].order();
            if symbol.is_byte() && usize::from(order) < self.rules.order {
                let longer = Context::new(successor, order + 1, FIRST_BUDGET);
                if context == ROOT {
                    successor = after_byte(1, symbol.value());
                    self.list[successor] = longer;
                    self.groups += 1;
                } else {
                    successor = self.add_context(longer)?;
                }
            }
            self.add_symbol(context, symbol, successor)?;
        }
        if self.groups > self.rules.groups - SPARE_GROUPS {
            self.forget();
            return Ok(ROOT);
        }
        Ok(successor)
    }

    #[inline(always)]
    fn add_context(&mut self, context: Context) -> Result<usize> {
        let index = self.list.len();
        memory::reserve_within(&mut self.list, index + 1, FIXED_CONTEXTS + self.rules.groups)?;
        self.list.push(context);
        self.groups += 1;
        Ok(index)
    }

    /// Appends an entry, and counts the escape.
    #[inline(always)]
    fn add_symbol(&mut self, index: usize, symbol: Symbol, successor: usize) -> Result<()> {
        let order = self.rules.order;
        let Code { entries, capacity, .. } = self.list[index].code(order);
        if entries == 0 {
            self.heap.allocate(&mut self.list, index, FIRST_CAPACITY)?;
            let context = &mut self.list[index];
            context.code(order).start(self.heap.words_mut(context), symbol, successor);
            (context.entries, context.budget) = (2, FIRST_BUDGET - COST_OF_NEW_SYMBOL);
            return Ok(());
        }
        if entries == capacity {
            self.heap.enlarge(&mut self.list, index)?;
        }
        let context = &mut self.list[index];
        let (code, words) = (context.code(order), self.heap.words_mut(context));
        let length = code.append(words, symbol, successor);
        words[code.counts() + usize::from(context.escape)] += ESCAPE_STEP;
        self.groups += usize::from(entries.is_multiple_of(ENTRIES_PER_GROUP));
        (context.entries, context.budget) =
            (entries as u16 + 1, context.budget - COST_OF_NEW_SYMBOL);
        if context.budget <= 0 || length == MAX_LENGTH {
            self.rebuild(index);
        }
        Ok(())
    }

    /// Brings every code up to date with its counts.
    pub fn rebuild_all(&mut self) {
        for context in 0..self.list.len() {
            if self.list[context].entries > 0 {
                self.rebuild(context);
            }
        }
    }

    #[inline(never)]
    fn rebuild(&mut self, context: usize) {
        let context = &mut self.list[context];
        let (code, (words, spare)) =
            (context.code(self.rules.order), self.heap.with_spare_room(context));
        code.rebuild(words, spare, self.queues.as_mut_array().expect("its length"));
        let words = self.heap.words(context);
        context.escape = code.find(words, Symbol::ESCAPE).expect("every code has it") as u16;
        context.budget = self.rules.budget(code.entries);
    }
}
