//! All the contexts: how a symbol is sent in them, and what they learn from it.

use super::context::{Address, Counted, Symbol, with_constant_layout};
use super::heap::{Heap, Slot};
use super::rules::{ENTRIES_PER_GROUP, REPEAT_BITS, Rules, SPARE_GROUPS};
use crate::bits::{BitReader, BitWriter};
use crate::error::require;
use crate::memory::try_clone_fields;
use crate::{Error, MAX_ORDER, Result};

pub(super) struct Contexts {
    pub rules: Rules,
    pub heap: Heap,
    /// The memory that is in use, as the format counts it.
    groups: usize,
}

try_clone_fields!(Contexts: heap);

/// The contexts that lack a symbol, the longest first.
#[derive(Default)]
pub(super) struct Misses {
    contexts: [Address; MAX_ORDER as usize + 1],
    count: usize,
}

/// Sending and receiving a symbol. Each function takes the longest context that the history ends with.
/// `has_successors` is that of the rules, and a constant in a caller that is to be fast.
impl Contexts {
    /// Codes and counts a symbol. Returns the next context, if the symbol is a byte.
    #[inline(always)]
    pub fn encode(
        &mut self,
        has_successors: bool,
        context: Address,
        symbol: Symbol,
        writer: &mut BitWriter<'_>,
    ) -> Result<Address> {
        if let Some(successor) = self.encode_in(has_successors, context, symbol, writer) {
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
        has_successors: bool,
        address: Address,
        symbol: Symbol,
        writer: &mut BitWriter<'_>,
    ) -> Option<Address> {
        let mut context = self.heap.get_mut(has_successors, address);
        let entry = context.find(symbol)?;
        let length = context.put_codeword(entry, writer);
        let counted = context.count(entry, length);
        Some(self.after_hit(has_successors, address, entry, symbol, counted))
    }

    #[inline(never)]
    fn encode_escaped(
        &mut self,
        mut context: Address,
        symbol: Symbol,
        writer: &mut BitWriter<'_>,
    ) -> Result<Address> {
        with_constant_layout(
            self.rules.has_successors(),
            #[inline(always)]
            |has_successors| {
                let mut misses = Misses::default();
                let successor = loop {
                    self.heap.get(has_successors, context).put_escape(writer);
                    let Some(shorter) = self.next_to_try(has_successors, context, &mut misses)
                    else {
                        self.spell(symbol, writer);
                        break self.root();
                    };
                    self.shorten_link(has_successors, &misses, shorter);
                    if let Some(successor) = self.encode_in(has_successors, shorter, symbol, writer)
                    {
                        break successor;
                    }
                    context = shorter;
                };
                self.learn(has_successors, symbol, &misses, successor)
            },
        )
    }

    /// The reverse of [`encode`](Self::encode).
    #[inline(always)]
    pub fn decode(
        &mut self,
        has_successors: bool,
        context: Address,
        reader: &mut BitReader<'_>,
    ) -> Result<(Symbol, Address)> {
        if let Some(found) = self.decode_in(has_successors, context, reader) {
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
        has_successors: bool,
        address: Address,
        reader: &mut BitReader<'_>,
    ) -> Option<(Symbol, Address)> {
        let mut context = self.heap.get_mut(has_successors, address);
        let (entry, length) = context.take_codeword(reader);
        let symbol = context.symbol(entry);
        if symbol == Symbol::ESCAPE {
            return None;
        }
        let counted = context.count(entry, length);
        Some((symbol, self.after_hit(has_successors, address, entry, symbol, counted)))
    }

    #[inline(never)]
    fn decode_escaped(
        &mut self,
        mut context: Address,
        reader: &mut BitReader<'_>,
    ) -> Result<(Symbol, Address)> {
        with_constant_layout(
            self.rules.has_successors(),
            #[inline(always)]
            |has_successors| {
                let mut misses = Misses::default();
                let (symbol, successor) = loop {
                    let Some(shorter) = self.next_to_try(has_successors, context, &mut misses)
                    else {
                        break (self.read_spelling(reader), self.root());
                    };
                    self.shorten_link(has_successors, &misses, shorter);
                    if let Some(found) = self.decode_in(has_successors, shorter, reader) {
                        break found;
                    }
                    context = shorter;
                };
                // The last context that escaped has every symbol of the longer ones.
                require(
                    self.heap.get(has_successors, context).find(symbol).is_none(),
                    Error::Corrupt,
                )?;
                Ok((symbol, self.learn(has_successors, symbol, &misses, successor)?))
            },
        )
    }

    /// After an escape from a context, the next shorter one that has other symbols. A shorter context
    /// has all the symbols of a longer one, so one of the same size cannot help, and costs no bits.
    #[inline(always)]
    pub fn next_to_try(
        &self,
        has_successors: bool,
        mut address: Address,
        misses: &mut Misses,
    ) -> Option<Address> {
        let get = |address| self.heap.get(has_successors, address);
        let entries = get(address).entries();
        loop {
            misses.contexts[misses.count] = address;
            misses.count += 1;
            address = match get(address).order() {
                0 => return None,
                2.. if has_successors => self.heap.latest(get(address).shorter()),
                _ => self.root(),
            };
            if get(address).entries() > entries {
                return Some(address);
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

/// Finding a context by its bytes.
impl Contexts {
    #[inline(always)]
    pub fn root(&self) -> Address {
        self.heap.slot(Slot::ROOT)
    }

    /// The longest context that these bytes end with.
    #[inline(always)]
    pub fn longest(&self, has_successors: bool, bytes: [u8; 4]) -> Address {
        if has_successors { self.search(bytes) } else { self.heap.slot(Slot::after(bytes[3])) }
    }

    #[inline(never)]
    fn search(&self, bytes: [u8; 4]) -> Address {
        let order = self.rules.order;
        'suffixes: for start in bytes.len() - order..bytes.len() - 1 {
            let mut address = self.heap.slot(Slot::after(bytes[start]));
            if address == self.root() {
                continue;
            }
            for &byte in &bytes[start + 1..] {
                let context = self.heap.get(true, address);
                let Some(entry) = context.find(Symbol::byte(byte)) else { continue 'suffixes };
                address = self.heap.latest(context.successor(entry));
            }
            return address;
        }
        self.heap.slot(Slot::after(bytes[3]))
    }
}

/// Learning.
impl Contexts {
    pub fn new(rules: Rules) -> Result<Self> {
        let mut contexts = Self { rules, heap: Heap::new(&rules)?, groups: 0 };
        contexts.forget();
        Ok(contexts)
    }

    pub fn forget(&mut self) {
        self.heap.clear();
        self.groups = 1;
    }

    pub fn message_start(&mut self) -> Result<Address> {
        if self.heap.slot(Slot::MESSAGE_START) == self.root() {
            self.heap.add(Slot::MESSAGE_START, 1, self.root())?;
            self.groups += 1;
        }
        Ok(self.heap.slot(Slot::MESSAGE_START))
    }

    /// Rebuilds the context that has sent a symbol, if that is due. Returns the successor of a byte.
    #[inline(always)]
    fn after_hit(
        &mut self,
        has_successors: bool,
        address: Address,
        entry: usize,
        symbol: Symbol,
        counted: Counted,
    ) -> Address {
        let successor = match counted.successor {
            None => self.heap.slot(Slot::after(symbol.value())),
            Some(successor)
                if symbol.is_byte() && self.heap.get(has_successors, successor).has_moved() =>
            {
                self.correct_successor(address, entry)
            }
            Some(successor) => successor,
        };
        if counted.needs_rebuild {
            self.heap.rebuild(address, &self.rules);
        }
        successor
    }

    /// The last miss has led to `shorter`, perhaps by way of places that it has left.
    #[inline(always)]
    fn shorten_link(&mut self, has_successors: bool, misses: &Misses, shorter: Address) {
        if has_successors {
            self.heap.get_mut(true, misses.contexts[misses.count - 1]).set_shorter(shorter);
        }
    }

    #[cold]
    fn correct_successor(&mut self, address: Address, entry: usize) -> Address {
        let successor = self.heap.latest(self.heap.get(true, address).successor(entry));
        self.heap.get_mut(true, address).set_successor(entry, successor);
        successor
    }

    /// Adds a symbol to the contexts that lacked it. For a byte, `successor` is the longest context
    /// that ends with it and exists already. The longer ones are made here, and the longest is returned.
    #[cfg_attr(not(small), inline(always))]
    fn learn(
        &mut self,
        has_successors: bool,
        symbol: Symbol,
        misses: &Misses,
        successor: Address,
    ) -> Result<Address> {
        let Self { heap, groups, rules } = self;
        heap.set_slot(
            Slot::SUCCESSOR,
            if symbol.is_byte() { successor } else { heap.slot(Slot::ROOT) },
        );
        for (index, &address) in misses.contexts.iter().enumerate() {
            heap.set_slot(Slot::miss(index), address);
        }
        for miss in (0..misses.count).rev().map(Slot::miss) {
            let context = heap.get(has_successors, heap.slot(miss));
            let (order, is_full) = (context.order(), context.is_full());
            *groups += usize::from(context.entries().is_multiple_of(ENTRIES_PER_GROUP));
            if symbol.is_byte() && order < rules.order {
                heap.add(Slot::SUCCESSOR, order + 1, heap.slot(Slot::SUCCESSOR))?;
                *groups += 1;
                if order == 0 {
                    heap.set_slot(Slot::after(symbol.value()), heap.slot(Slot::SUCCESSOR));
                }
            }
            if is_full {
                heap.enlarge(miss)?;
            }
            let (address, successor) = (heap.slot(miss), heap.slot(Slot::SUCCESSOR));
            if heap.get_mut(has_successors, address).append(symbol, successor) {
                heap.rebuild(address, rules);
            }
        }
        if *groups > rules.groups - SPARE_GROUPS {
            self.forget();
        }
        let successor = self.heap.slot(Slot::SUCCESSOR);
        Ok(if has_successors { self.heap.latest(successor) } else { successor })
    }

    /// Brings every code up to date with its counts, and every link with the moves.
    pub fn settle(&mut self) {
        let Self { heap, rules, .. } = self;
        heap.close_gaps();
        heap.for_each(|heap, address| {
            if heap.get(rules.has_successors(), address).entries() > 1 {
                heap.rebuild(address, rules);
            }
        });
    }
}
