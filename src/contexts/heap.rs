//! The memory of all the contexts.
//!
//! A context that outgrows its room moves to the end. Links to it are not looked for. Instead its first
//! place always names its latest, and each later place names the first, so it is found in two steps. When
//! the memory is used up or is wasted, the contexts slide together over the gaps, and all links are corrected.
//!
//! A context of n entries never takes more than the format allows for its ⌈n / 8⌉ groups, but for
//! [`LOW_ORDER_EXTRA`].

use alloc::vec::Vec;

use super::context::{Address, COPY_STEP, Context, MAX_WORDS, Words};
use super::rebuild::rebuild;
use super::rules::{GROUP_SIZE, Rules};
use crate::huffman::Queues;
use crate::memory::{self, Boxed, try_clone_fields};
use crate::{MAX_ORDER, Result};

/// The words are cleared this many at a time, as they come into use.
const GROWTH: usize = 512;

/// Up to this many words, the gaps are closed before they take a quarter, so that a young stream is small.
const YOUNG_WORDS: usize = 64 << 10;

/// Up to order 1, a context may take this many words more than its groups.
const LOW_ORDER_EXTRA: usize = 8;

/// An address that is kept outside the contexts. It stays right when they slide together.
#[derive(Clone, Copy)]
pub(super) struct Slot(usize);

impl Slot {
    pub const ROOT: Self = Self(256);
    /// In a model, the context of a message's first symbol, or else the root.
    pub const MESSAGE_START: Self = Self(257);
    /// While a symbol is learned, the context that follows it.
    pub const SUCCESSOR: Self = Self(258);
    const COUNT: usize = 259 + MAX_ORDER as usize + 1;

    /// The context of order 1 for a byte, or else the root.
    #[inline(always)]
    pub fn after(byte: u8) -> Self {
        Self(byte.into())
    }

    /// While a symbol is learned, a context that lacks it.
    #[inline(always)]
    pub fn miss(index: usize) -> Self {
        Self(259 + index)
    }
}

pub(super) struct Heap {
    /// After the contexts, there is always room for one more.
    words: Vec<u16>,
    used: usize,
    /// How many of those are places that contexts have left.
    gaps: usize,
    limit: usize,
    has_successors: bool,
    slots: Boxed<[u32; Slot::COUNT]>,
    queues: Vec<u32>,
}

try_clone_fields!(Heap: words, slots, queues);

impl Heap {
    /// [`clear`](Self::clear) must follow.
    pub fn new(rules: &Rules) -> Result<Self> {
        let extra = if rules.has_successors() {
            0
        } else {
            LOW_ORDER_EXTRA * rules.groups.min(1 + 256 * rules.order)
        };
        let limit = rules.groups * GROUP_SIZE / 2 + extra + MAX_WORDS;
        let mut words = memory::reserved(if rules.is_limited { limit } else { 2 * MAX_WORDS })?;
        words.resize(2 * MAX_WORDS, 0);
        let slots = Boxed::new(|| [0; Slot::COUNT])?;
        let queues = memory::filled(0, size_of::<Queues>() / size_of::<u32>())?;
        Ok(Self {
            words,
            used: 0,
            gaps: 0,
            limit,
            has_successors: rules.has_successors(),
            slots,
            queues,
        })
    }

    /// Leaves only an empty root.
    pub fn clear(&mut self) {
        (self.used, self.gaps) = (0, 0);
        self.slots.fill(0);
        self.put_at_end(0, 0);
    }

    #[inline(always)]
    pub fn slot(&self, slot: Slot) -> Address {
        self.slots[slot.0] as usize
    }

    #[inline(always)]
    pub fn set_slot(&mut self, slot: Slot, address: Address) {
        self.slots[slot.0] = address as u32;
    }

    /// `has_successors` is the heap's own. A caller that passes it as a constant saves work.
    #[inline(always)]
    pub fn get(&self, has_successors: bool, address: Address) -> Context<&Words> {
        let start = 2 * (address as u32 as usize);
        Context::at(
            self.words[start..start + MAX_WORDS].as_array().expect("its length"),
            has_successors,
        )
    }

    #[inline(always)]
    pub fn get_mut(&mut self, has_successors: bool, address: Address) -> Context<&mut Words> {
        Context::at(self.words_mut(address), has_successors)
    }

    #[inline(always)]
    fn words_mut(&mut self, address: Address) -> &mut Words {
        let start = 2 * (address as u32 as usize);
        self.words[start..start + MAX_WORDS].as_mut_array().expect("its length")
    }

    /// Where a context is now. The slots for orders 0 and 1 need no such correction.
    #[inline(always)]
    pub fn latest(&self, mut address: Address) -> Address {
        while self.get(self.has_successors, address).has_moved() {
            address = self.get(self.has_successors, address).new_address();
        }
        address
    }

    /// Makes a context, and puts it in a slot. After this and the next, other addresses may be wrong.
    #[inline(always)]
    pub fn add(&mut self, slot: Slot, order: usize, shorter: Address) -> Result<()> {
        self.set_slot(slot, self.used / 2);
        self.put_at_end(order, shorter);
        self.keep_room()
    }

    #[inline(always)]
    fn put_at_end(&mut self, order: usize, shorter: Address) {
        let (address, has_successors) = (self.used / 2, self.has_successors);
        let mut context = Context::new(self.words_mut(address), has_successors, order, shorter);
        context.set_new_address(address);
        self.used += context.size();
    }

    /// Moves the context in a slot to where it has room for more entries.
    #[inline(never)]
    pub fn enlarge(&mut self, slot: Slot) -> Result<()> {
        let (has_successors, from, to) = (self.has_successors, self.slot(slot), self.used / 2);
        let old = self.get(has_successors, from);
        let (old_lists, capacity, first_place) =
            (old.lists(), old.larger_capacity(), old.new_address());
        let may_be_in_any_slot = old.order() <= 1;

        self.words.copy_within(2 * from..2 * from + COPY_STEP, 2 * to);
        let mut new = self.get_mut(has_successors, to);
        new.set_capacity(capacity);
        let new_lists = new.lists();
        // A list is copied in whole steps, and the next one overwrites what is too much.
        for (&[start, end], new_start) in old_lists.array_windows().zip(new_lists) {
            for done in (0..end - start).step_by(COPY_STEP) {
                let source = 2 * from + start + done;
                self.words.copy_within(source..source + COPY_STEP, 2 * to + new_start + done);
            }
        }
        self.used += new_lists[5];
        self.gaps += old_lists[5];

        self.get_mut(has_successors, from).mark_as_moved(first_place);
        self.get_mut(has_successors, first_place).set_new_address(to);
        self.set_slot(slot, to);
        if may_be_in_any_slot {
            for address in &mut *self.slots {
                *address = if *address == from as u32 { to as u32 } else { *address };
            }
        }
        self.keep_room()
    }

    #[inline(always)]
    fn keep_room(&mut self) -> Result<()> {
        if self.used + MAX_WORDS > self.words.len() { self.make_room() } else { Ok(()) }
    }

    #[cold]
    fn make_room(&mut self) -> Result<()> {
        let must_allocate = self.used + MAX_WORDS + GROWTH > self.words.capacity();
        let is_wasteful = must_allocate && self.used < YOUNG_WORDS && 4 * self.gaps > self.used;
        if is_wasteful || self.used + MAX_WORDS > self.limit {
            self.close_gaps();
        }
        let length = self.limit.min(self.used + MAX_WORDS + GROWTH).max(self.words.len());
        memory::reserve_within(&mut self.words, length, self.limit)?;
        self.words.resize(length, 0);
        Ok(())
    }

    /// The address of each context that has not moved.
    pub fn for_each(&mut self, mut visit: impl FnMut(&mut Self, Address)) {
        let mut address = 0;
        while 2 * address < self.used {
            let context = self.get(self.has_successors, address);
            let next = address + context.size() / 2;
            if !context.has_moved() {
                visit(self, address);
            }
            address = next;
        }
    }

    pub fn close_gaps(&mut self) {
        let (has_successors, mut used) = (self.has_successors, 0);
        self.for_each(|heap, address| {
            let mut context = heap.get_mut(has_successors, address);
            context.set_new_address(used / 2);
            used += context.size();
        });

        let destination =
            |heap: &Self, address| heap.get(has_successors, heap.latest(address)).new_address();
        for slot in 0..Slot::COUNT {
            self.slots[slot] = destination(self, self.slots[slot] as usize) as u32;
        }
        self.for_each(|heap, address| {
            let shorter = destination(heap, heap.get(has_successors, address).shorter());
            heap.get_mut(has_successors, address).set_shorter(shorter);
            for entry in
                0..if has_successors { heap.get(has_successors, address).entries() } else { 0 }
            {
                if heap.get(has_successors, address).symbol(entry).is_byte() {
                    let successor =
                        destination(heap, heap.get(has_successors, address).successor(entry));
                    heap.get_mut(has_successors, address).set_successor(entry, successor);
                }
            }
        });

        self.for_each(|heap, address| {
            let context = heap.get(has_successors, address);
            let (size, destination) = (context.size(), context.new_address());
            heap.words.copy_within(2 * address..2 * address + size, 2 * destination);
        });
        (self.used, self.gaps) = (used, 0);
    }

    #[inline(never)]
    pub fn rebuild(&mut self, address: Address, rules: &Rules) {
        let context = self.get(self.has_successors, address);
        let ([first, _, symbols, counts, _, end], entries) = (context.lists(), context.entries());
        let (contexts, spare) = self.words.split_at_mut(self.used);
        let (by_length, by_entry) =
            contexts[2 * address..][first..end].split_at_mut(symbols - first);
        let queues = self.queues.as_mut_array().expect("its length");
        rebuild(by_length, by_entry, (entries, counts - symbols), spare, queues);
        self.get_mut(self.has_successors, address).after_rebuild(rules);
    }
}
