//! Eight entries of a context's code, laid out so that all of them are searched at once.

/// The entries in a group.
pub(super) const SLOTS: usize = 8;

/// No codeword is longer.
pub(super) const MAX_LENGTH: u32 = 15;

/// Where a code's last codeword ends.
pub(super) const CODE_SPACE: u16 = 1 << MAX_LENGTH;

/// In `lengths`, these mark the entry of a byte and of a repeat. The escape and a vacant slot have neither.
const IS_BYTE: u8 = 0x80;
const IS_REPEAT: u8 = 0x40;
pub(super) const MARKS: u8 = IS_BYTE | IS_REPEAT;

/// A byte, or a repeat.
#[derive(Clone, Copy)]
pub(super) struct Symbol {
    /// The byte, or the repeat's number.
    pub value: u8,
    mark: u8,
}

impl Symbol {
    #[inline(always)]
    pub fn byte(value: u8) -> Self {
        Self { value, mark: IS_BYTE }
    }

    #[inline(always)]
    pub fn repeat(value: u8) -> Self {
        Self { value, mark: IS_REPEAT }
    }

    #[inline(always)]
    pub fn is_byte(self) -> bool {
        self.mark & IS_BYTE != 0
    }
}

/// A context is a list of groups, and goes by the index of its first.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Group {
    /// A codeword, padded to [`MAX_LENGTH`] bits in every way, covers a range of numbers. These
    /// ranges follow one another in the order of the entries, and this is where each ends.
    pub ends: [u16; SLOTS],
    pub values: [u8; SLOTS],
    pub lengths: [u8; SLOTS],
    /// The context that follows each byte. That after a repeat depends on the bytes repeated.
    pub successors: [u32; SLOTS],
    pub counts: [u16; SLOTS],
    /// The context's next group, or 0 if there is none.
    pub next: u32,
    /// Only a context's first group uses this.
    pub context: Context,
}

#[derive(Clone, Copy)]
pub(super) struct Context {
    /// The same context without its oldest byte.
    pub shorter: u32,
    escape: u32,
    /// The number of symbols that have an entry.
    pub size: u16,
    /// What is left to spend before the code is rebuilt.
    pub budget: i16,
}

/// Where an entry is.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub group: usize,
    pub slot: usize,
}

impl Context {
    #[inline(always)]
    pub fn escape(self) -> Position {
        Position { group: self.escape as usize / SLOTS, slot: self.escape as usize % SLOTS }
    }

    #[inline(always)]
    pub fn set_escape(&mut self, Position { group, slot }: Position) {
        self.escape = (group * SLOTS + slot) as u32;
    }
}

#[inline(always)]
pub(super) fn find_symbol(groups: &[Group], context: usize, symbol: Symbol) -> Option<Position> {
    let mut group = context;
    loop {
        if let Some(slot) = groups[group].find_symbol(symbol) {
            return Some(Position { group, slot });
        }
        group = groups[group].next as usize;
        if group == 0 {
            return None;
        }
    }
}

/// The entry whose codeword is at the top of `window`.
#[inline(always)]
pub(super) fn find_codeword(groups: &[Group], context: usize, window: u64) -> Position {
    let (mut group, bits) = (context, (window >> (64 - MAX_LENGTH)) as u16);
    loop {
        if let Some(slot) = groups[group].find_codeword(bits) {
            return Position { group, slot };
        }
        group = groups[group].next as usize;
    }
}

impl Group {
    pub const VACANT: Self = Self {
        ends: [CODE_SPACE; SLOTS],
        values: [0; SLOTS],
        lengths: [0; SLOTS],
        successors: [0; SLOTS],
        counts: [0; SLOTS],
        next: 0,
        context: Context { shorter: 0, escape: 0, size: 0, budget: 0 },
    };

    /// The slot of a symbol's entry.
    #[inline(always)]
    fn find_symbol(&self, symbol: Symbol) -> Option<usize> {
        const LOW_BITS: u64 = u64::from_le_bytes([0x7F; SLOTS]);
        let differences =
            u64::from_le_bytes(self.values) ^ u64::from_le_bytes([symbol.value; SLOTS]);
        // The top bit of each byte ends up set only if that byte of `differences` is 0.
        let equal = !(((differences & LOW_BITS) + LOW_BITS) | differences | LOW_BITS);
        // This moves the mark of the symbol's kind to the top of each byte.
        let marks = u64::from_le_bytes(self.lengths) << u32::from(!symbol.is_byte());
        let found = equal & marks;
        (found != 0).then(|| found.trailing_zeros() as usize / 8)
    }

    /// The slot of the codeword that these [`MAX_LENGTH`] bits start with, unless it is in a later
    /// group.
    #[inline(always)]
    fn find_codeword(&self, bits: u16) -> Option<usize> {
        const ONES: u64 = 0x0001_0001_0001_0001;
        const TOP_BITS: u64 = ONES * CODE_SPACE as u64;
        // Four subtractions in one word. Each keeps its top bit only if its range ends by `bits`.
        let ended = |ends: &[u16]| {
            let ends = ends.iter().rev().fold(0, |word, &end| word << 16 | u64::from(end));
            (ONES * u64::from(bits | CODE_SPACE) - ends) & TOP_BITS
        };
        let slot = (ended(&self.ends[..4]) | ended(&self.ends[4..]) >> 1).count_ones() as usize;
        (slot < SLOTS).then_some(slot)
    }

    #[inline(always)]
    pub fn symbol(&self, slot: usize) -> Option<Symbol> {
        let mark = self.lengths[slot] & MARKS;
        (mark != 0).then_some(Symbol { value: self.values[slot], mark })
    }

    #[inline(always)]
    pub fn length(&self, slot: usize) -> u32 {
        (self.lengths[slot] & !MARKS).into()
    }

    #[inline(always)]
    pub fn codeword(&self, slot: usize) -> u64 {
        u64::from(self.ends[slot] - 1) >> (MAX_LENGTH - self.length(slot))
    }

    /// Fills a vacant slot with the entry that has the code's last codeword.
    #[inline(always)]
    pub fn set_last(
        &mut self,
        slot: usize,
        symbol: Symbol,
        length: u32,
        count: u16,
        successor: usize,
    ) {
        self.values[slot] = symbol.value;
        self.lengths[slot] = length as u8 | symbol.mark;
        self.counts[slot] = count;
        self.successors[slot] = successor as u32;
    }

    /// Appends a 0 to the code's last codeword, and returns its new length. That frees the
    /// codeword that has a 1 there.
    #[inline(always)]
    pub fn lengthen_last(&mut self, slot: usize) -> u32 {
        self.lengths[slot] += 1;
        self.ends[slot] -= CODE_SPACE >> self.length(slot);
        self.length(slot)
    }
}
