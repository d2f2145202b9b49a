//! Eight entries of a context's code, laid out so that all of them are searched at once.

/// The entries in a group.
pub(super) const SLOTS: usize = 8;

/// No codeword is longer.
pub(super) const MAX_LENGTH: u32 = 15;

/// Where a code's last codeword ends.
pub(super) const CODE_SPACE: u16 = 1 << MAX_LENGTH;

/// In `lengths`, this marks the entry of a byte, as against the escape or a vacant slot.
const IS_BYTE: u8 = 0x80;

/// What an entry keeps when its code is rebuilt.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    /// The context that follows this byte.
    pub successor: u32,
    pub count: u16,
    pub byte: u8,
    /// If not, this is the escape.
    pub is_byte: bool,
}

/// A context is a list of groups, and goes by the index of its first.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Group {
    /// A codeword, padded to [`MAX_LENGTH`] bits in every way, covers a range of numbers. These
    /// ranges follow one another in the order of the entries, and this is where each ends.
    ends: [u16; SLOTS],
    bytes: [u8; SLOTS],
    lengths: [u8; SLOTS],
    pub successors: [u32; SLOTS],
    pub counts: [u16; SLOTS],
    /// The context's next group, or 0 if there is none.
    pub next: u32,
    /// Only a context's first group uses this.
    pub context: Context,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    /// The same context without its oldest byte.
    pub shorter: u32,
    pub escape: Position,
    /// The number of bytes that have an entry.
    pub size: u16,
    pub budget: i16,
}

/// A slot in a group.
#[derive(Clone, Copy, Default)]
pub(super) struct Position(u32);

impl Position {
    #[inline(always)]
    pub fn new(group: usize, slot: usize) -> Self {
        Self((group * SLOTS + slot) as u32)
    }

    #[inline(always)]
    pub fn group(self) -> usize {
        self.0 as usize / SLOTS
    }

    #[inline(always)]
    pub fn slot(self) -> usize {
        self.0 as usize % SLOTS
    }
}

impl Group {
    pub const VACANT: Self = Self {
        ends: [CODE_SPACE; SLOTS],
        bytes: [0; SLOTS],
        lengths: [0; SLOTS],
        successors: [0; SLOTS],
        counts: [0; SLOTS],
        next: 0,
        context: Context { shorter: 0, escape: Position(0), size: 0, budget: 0 },
    };

    /// The slot of a byte's entry.
    #[inline(always)]
    pub fn find_byte(&self, byte: u8) -> Option<usize> {
        const LOW_BITS: u64 = u64::from_le_bytes([0x7F; SLOTS]);
        let differences = u64::from_le_bytes(self.bytes) ^ u64::from_le_bytes([byte; SLOTS]);
        // The top bit of each byte ends up set only if that byte of `differences` is 0.
        let equal = !(((differences & LOW_BITS) + LOW_BITS) | differences | LOW_BITS);
        let found = equal & u64::from_le_bytes(self.lengths);
        (found != 0).then(|| found.trailing_zeros() as usize / 8)
    }

    /// The slot of the codeword that these [`MAX_LENGTH`] bits start with, unless it is in a later
    /// group.
    #[inline(always)]
    pub fn find_codeword(&self, bits: u16) -> Option<usize> {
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
    pub fn byte(&self, slot: usize) -> Option<u8> {
        (self.lengths[slot] & IS_BYTE != 0).then_some(self.bytes[slot])
    }

    #[inline(always)]
    pub fn length(&self, slot: usize) -> u32 {
        (self.lengths[slot] & !IS_BYTE).into()
    }

    #[inline(always)]
    pub fn codeword(&self, slot: usize) -> u64 {
        u64::from(self.ends[slot] - 1) >> (MAX_LENGTH - self.length(slot))
    }

    #[inline(always)]
    pub fn entry(&self, slot: usize) -> Entry {
        Entry {
            successor: self.successors[slot],
            count: self.counts[slot],
            byte: self.bytes[slot],
            is_byte: self.lengths[slot] & IS_BYTE != 0,
        }
    }

    #[inline(always)]
    pub fn set(&mut self, slot: usize, entry: Entry, length: u32, end: u16) {
        self.successors[slot] = entry.successor;
        self.counts[slot] = entry.count;
        self.bytes[slot] = entry.byte;
        self.lengths[slot] = length as u8 | (IS_BYTE * u8::from(entry.is_byte));
        self.ends[slot] = end;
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
