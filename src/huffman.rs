//! Static Huffman codes: their lengths from the weights, and canonical codewords from the lengths.

/// The most symbols: every byte, 128 repeats, and an escape.
pub(crate) const MAX_SYMBOLS: usize = 385;

/// Every caller keeps its weights within a ratio that makes a tree far shallower than this.
pub(crate) const MAX_DEPTH: usize = 32;

/// Each of the two queues ends with two weights that are never taken.
const QUEUE_SIZE: usize = MAX_SYMBOLS + 2;
const NEVER: u32 = u32::MAX;

const VECTOR: usize = 16;

/// The algorithm's working memory, with a queue of leaves and a queue of internal nodes.
#[derive(Clone, Copy)]
pub(crate) struct Huffman {
    /// The caller puts the symbols' weights here, lightest first.
    pub weights: [u32; QUEUE_SIZE],
    internal: [u32; QUEUE_SIZE],
    /// For each internal node, how many internal nodes had a parent when it was made.
    joined_before: [u16; MAX_SYMBOLS],
    lengths: [u8; MAX_SYMBOLS + VECTOR],
}

impl Huffman {
    pub const BLANK: Self = Self {
        weights: [0; QUEUE_SIZE],
        internal: [0; QUEUE_SIZE],
        joined_before: [0; MAX_SYMBOLS],
        lengths: [0; MAX_SYMBOLS + VECTOR],
    };

    /// The codeword lengths for two or more counts that add up to `total`. Both are in order of
    /// falling count.
    ///
    /// Counts are raised to 1/1024 of the total, which keeps the lengths within 14 bits. A longer
    /// one would need a total of 1,597 times the lightest weight, and it is at most 1,024 + 385.
    #[inline(always)]
    pub fn lengths(
        &mut self,
        counts: impl ExactSizeIterator<Item = u32> + DoubleEndedIterator,
        total: u32,
    ) -> &[u8] {
        let (symbols, floor) = (counts.len(), total.div_ceil(1024));
        for (weight, count) in self.weights.iter_mut().zip(counts.rev()) {
            *weight = count.max(floor);
        }
        let mut filled = 0;
        for (length, count) in (0..).zip(self.length_counts(symbols)) {
            // A whole vector is the usual case, and needs no loop. The next length overwrites its end.
            self.lengths[filled..filled + VECTOR].fill(length);
            if usize::from(count) > VECTOR {
                self.lengths[filled..][..count.into()].fill(length);
            }
            filled += usize::from(count);
            if filled == symbols {
                break;
            }
        }
        &self.lengths[..symbols]
    }

    /// How many of the first `symbols` weights get each length. There are at least two. On equal
    /// weights, a leaf is joined before an internal node.
    #[inline(always)]
    pub fn length_counts(&mut self, symbols: usize) -> [u16; MAX_DEPTH] {
        let Self { weights, internal, joined_before, .. } = self;
        weights[symbols..symbols + 2].fill(NEVER);
        internal[..2].fill(NEVER);
        let root = symbols - 2;
        let (mut next_leaf, mut next_internal) = (0, 0);
        for node in 0..root + 1 {
            joined_before[node] = next_internal as u16;
            // Both children at once and without branches, which would be mispredicted.
            let (leaf, second_leaf) = (weights[next_leaf], weights[next_leaf + 1]);
            let (inner, second_inner) = (internal[next_internal], internal[next_internal + 1]);
            let leaves = usize::from(leaf <= second_inner) + usize::from(second_leaf <= inner);
            internal[node] = leaf.min(second_inner) + inner.min(second_leaf);
            internal[node + 2] = NEVER;
            next_leaf += leaves;
            next_internal += 2 - leaves;
        }

        // The internal nodes of one level were made one after another.
        let mut counts = [0; MAX_DEPTH];
        let (mut first, mut internal_above) = (root, 1);
        for count in &mut counts[1..] {
            let first_below = usize::from(joined_before[first]);
            let internal_here = first - first_below;
            *count = (2 * internal_above - internal_here) as u16;
            if internal_here == 0 {
                break;
            }
            first = first_below;
            internal_above = internal_here;
        }
        counts
    }
}

/// Hands out the codewords of a canonical code, for lengths that never fall. The first is all zeros,
/// and each further one is the one before plus 1, with zeros appended up to its length.
#[derive(Clone, Copy, Default)]
pub(crate) struct CanonicalCode<const MAX_LENGTH: u32> {
    /// A codeword, padded to `MAX_LENGTH` bits in every way, covers a range of numbers. Those that
    /// have been handed out cover all the numbers below this.
    pub covered: u32,
}

impl<const MAX_LENGTH: u32> CanonicalCode<MAX_LENGTH> {
    #[inline(always)]
    pub fn next_codeword(&mut self, length: u32) -> u32 {
        let codeword = self.covered >> (MAX_LENGTH - length);
        self.skip(1, length);
        codeword
    }

    #[inline(always)]
    pub fn skip(&mut self, count: u32, length: u32) {
        self.covered += count << (MAX_LENGTH - length);
    }
}
