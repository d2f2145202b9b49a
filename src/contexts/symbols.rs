//! All the contexts: how a symbol is sent in them, and what they learn from it.

use alloc::vec::Vec;

use super::code::Symbol;
use super::heap::{Context, Heap};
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
impl Contexts {
    /// Codes and counts a symbol. Returns the next context, if the symbol is a byte.
    #[inline(always)]
    pub fn encode(
        &mut self,
        mut context: usize,
        symbol: Symbol,
        writer: &mut BitWriter<'_>,
    ) -> Result<usize> {
        if let Some(entry) = self.find(context, symbol) {
            let length = self.put_codeword(context, entry, writer);
            return Ok(self.count(context, entry, symbol, length));
        }
        let mut misses = Misses::default();
        let successor = loop {
            self.put_escape(context, writer);
            let Some(shorter) = self.next_to_try(context, &mut misses) else {
                self.spell(symbol, writer);
                break ROOT;
            };
            context = shorter;
            if let Some(entry) = self.find(context, symbol) {
                let length = self.put_codeword(context, entry, writer);
                break self.count(context, entry, symbol, length);
            }
        };
        self.learn(symbol, &misses, successor)
    }

    /// The reverse of [`encode`](Self::encode).
    #[inline(always)]
    pub fn decode(
        &mut self,
        mut context: usize,
        reader: &mut BitReader<'_>,
    ) -> Result<(Symbol, usize)> {
        if let Some((symbol, entry, length)) = self.take_codeword(context, reader) {
            return Ok((symbol, self.count(context, entry, symbol, length)));
        }
        let mut misses = Misses::default();
        let (symbol, successor) = loop {
            let Some(shorter) = self.next_to_try(context, &mut misses) else {
                break (self.read_spelling(reader), ROOT);
            };
            if let Some((symbol, entry, length)) = self.take_codeword(shorter, reader) {
                break (symbol, self.count(shorter, entry, symbol, length));
            }
            context = shorter;
        };
        // The last context that escaped has every symbol of the longer ones.
        require(self.find(context, symbol).is_none(), Error::Corrupt)?;
        Ok((symbol, self.learn(symbol, &misses, successor)?))
    }

    #[inline(always)]
    pub fn find(&self, context: usize, symbol: Symbol) -> Option<usize> {
        self.list[context].code().find(&self.heap.words, symbol)
    }

    /// Returns its length.
    #[inline(always)]
    pub fn put_codeword(&self, context: usize, entry: usize, writer: &mut BitWriter<'_>) -> u32 {
        let codeword = self.list[context].code().codeword(&self.heap.words, entry);
        writer.put(codeword.bits, codeword.length);
        codeword.length
    }

    #[inline(always)]
    pub fn put_escape(&self, context: usize, writer: &mut BitWriter<'_>) {
        if self.list[context].entries > 0 {
            self.put_codeword(context, self.list[context].escape.into(), writer);
        }
    }

    /// Reads a codeword. Unless it is the escape, this returns its symbol, its entry and its length.
    #[inline(always)]
    pub fn take_codeword(
        &self,
        context: usize,
        reader: &mut BitReader<'_>,
    ) -> Option<(Symbol, usize, u32)> {
        let code = self.list[context].code();
        if code.entries == 0 {
            return None;
        }
        let (entry, length) = code.decode(&self.heap.words, reader.peek());
        reader.position += length as usize;
        let is_escape = entry == usize::from(self.list[context].escape);
        (!is_escape).then(|| (code.symbol(&self.heap.words, entry), entry, length))
    }

    /// After an escape from `context`, the next shorter one that has other symbols. A shorter context
    /// has all the symbols of a longer one, so one of the same size cannot help, and costs no bits.
    #[inline(always)]
    pub fn next_to_try(&self, mut context: usize, misses: &mut Misses) -> Option<usize> {
        let entries = self.list[context].entries;
        loop {
            misses.contexts[misses.count] = context;
            misses.count += usize::from(self.list[context].order != MISSING.order);
            if context == ROOT {
                return None;
            }
            context = self.list[context].shorter as usize;
            if self.list[context].entries > entries {
                return Some(context);
            }
        }
    }

    /// Sends a symbol that no context has. With repeats, a first bit tells the two kinds apart.
    #[inline(always)]
    pub fn spell(&self, symbol: Symbol, writer: &mut BitWriter<'_>) {
        if symbol.is_byte() {
            writer.put(symbol.value().into(), 8 + u32::from(self.rules.has_repeats));
        } else {
            writer.put(1 << REPEAT_BITS | u64::from(symbol.value()), 1 + REPEAT_BITS);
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

/// Finding the next context.
impl Contexts {
    #[inline(always)]
    fn has_successors(&self) -> bool {
        self.rules.order > 1
    }

    /// The context of order 1 for a byte, or the root at order 0.
    #[inline(always)]
    fn after_byte(&self, byte: u8) -> usize {
        if self.rules.order > 0 { 1 + usize::from(byte) } else { ROOT }
    }

    /// The context that follows an entry's byte.
    #[inline(always)]
    pub fn successor(&self, context: usize, entry: usize, symbol: Symbol) -> usize {
        if self.has_successors() {
            self.list[context].code().successor(&self.heap.words, entry)
        } else {
            self.after_byte(symbol.value())
        }
    }

    /// The longest context that these bytes end with.
    #[inline(always)]
    pub fn longest(&self, bytes: [u8; 4]) -> usize {
        if self.has_successors() { self.search(bytes) } else { self.after_byte(bytes[3]) }
    }

    #[inline(never)]
    fn search(&self, bytes: [u8; 4]) -> usize {
        'suffixes: for start in bytes.len() - self.rules.order..bytes.len() - 1 {
            let mut context = self.after_byte(bytes[start]);
            for symbol in bytes[start + 1..].iter().map(|&byte| Symbol::byte(byte)) {
                let Some(entry) = self.find(context, symbol) else { continue 'suffixes };
                context = self.successor(context, entry, symbol);
            }
            return context;
        }
        self.after_byte(bytes[3])
    }
}

/// Learning.
impl Contexts {
    pub fn new(rules: Rules) -> Result<Self> {
        let has_successors = rules.order > 1;
        let longer_contexts = if rules.is_limited && has_successors { rules.groups } else { 0 };
        let mut contexts = Self {
            rules,
            list: memory::reserved(FIXED_CONTEXTS + longer_contexts)?,
            heap: Heap::new(&rules, has_successors)?,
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

    /// Counts a symbol that was sent in `length` bits, and returns its successor.
    #[inline(always)]
    fn count(&mut self, context: usize, entry: usize, symbol: Symbol, length: u32) -> usize {
        let successor = self.successor(context, entry, symbol);
        let counted = &mut self.list[context];
        self.heap.words[counted.code().counts() + entry] += SYMBOL_STEP;
        counted.budget -= 1 + (length as i16 - 1) * COST_PER_EXTRA_BIT;
        if counted.budget <= 0 {
            self.rebuild(context);
        }
        successor
    }

    /// Adds a symbol to the contexts that lacked it. For a byte, `successor` is the longest context
    /// that ends with it and exists already. The longer ones are made here, and the longest is returned.
    #[inline(never)]
    fn learn(&mut self, symbol: Symbol, misses: &Misses, mut successor: usize) -> Result<usize> {
        for &context in misses.contexts[..misses.count].iter().rev() {
            let order = self.list[context].order;
            if symbol.is_byte() && usize::from(order) < self.rules.order {
                let longer = Context::new(successor, order + 1, FIRST_BUDGET);
                if context == ROOT {
                    successor = self.after_byte(symbol.value());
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
        let successor = self.has_successors().then_some(successor);
        let code = self.list[index].code();
        if code.entries == code.capacity {
            self.heap.enlarge(&mut self.list, index)?;
        }
        let (context, words) = (&mut self.list[index], &mut self.heap.words[..]);
        if context.entries == 0 {
            context.code().put_escape(words);
            context.entries = 1;
        }
        let code = context.code();
        words[code.counts() + usize::from(context.escape)] += ESCAPE_STEP;
        let length = code.append(words, symbol, successor);
        self.groups += usize::from(code.entries.is_multiple_of(ENTRIES_PER_GROUP));
        context.entries += 1;
        context.budget -= COST_OF_NEW_SYMBOL;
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
        let has_successors = self.has_successors();
        let (context, words) = (&mut self.list[context], self.heap.with_spare_room());
        let code = context.code();
        code.rebuild(words, has_successors, self.queues.as_mut_array().expect("its length"));
        context.escape = code.find(words, Symbol::ESCAPE).expect("every code has it") as u16;
        context.budget = self.rules.budget(code.entries);
    }
}
