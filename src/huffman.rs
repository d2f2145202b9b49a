//! Static Huffman codes: their lengths from the weights, and canonical codewords from the lengths.

/// The most symbols: every byte, 128 repeats, and an escape.
pub(crate) const MAX_SYMBOLS: usize = 385;

/// Every caller keeps its weights within a ratio that makes a tree far shallower than this.
pub(crate) const MAX_DEPTH: usize = 32;

/// Each of the two queues ends with two weights that are never taken.
const QUEUE_SIZE: usize = MAX_SYMBOLS + 2;
const NEVER: u32 = u32::MAX;

/// The algorithm's working memory: a queue of leaves, and then one of internal nodes. The caller puts
/// the symbols' weights at its start, lightest first.
pub(crate) type Queues = [u32; 2 * QUEUE_SIZE];

/// The least weight for a symbol, when the counts add up to `total`. This keeps the lengths within 14
/// bits. A longer one would need a total of 1,597 times the lightest weight, and it is at most 1,024 + 385.
#[inline(always)]
pub(crate) fn least_weight(total: u32) -> u32 {
    total.div_ceil(1024)
}

/// Huffman's algorithm for the first `symbols` weights, of which there are at least two. It gives the
/// number of codewords of each length, from 1 to the longest. On equal weights, a leaf is joined before
/// an internal node.
#[inline(always)]
pub(crate) fn length_counts(queues: &mut Queues, symbols: usize) -> impl Iterator<Item = u16> {
    let (weights, internal) = queues.split_at_mut(QUEUE_SIZE);
    assert!((2..=MAX_SYMBOLS).contains(&symbols));
    weights[symbols..symbols + 2].fill(NEVER);
    let (root, mut joined) = (symbols - 2, 0);
    // Until a leaf is heavier than the first internal node, the leaves just pair up.
    let lightest_internal = weights[0] + weights[1];
    while weights[2 * joined + 1] <= lightest_internal {
        internal[joined] = weights[2 * joined] + weights[2 * joined + 1];
        weights[joined] = 0;
        joined += 1;
    }
    internal[joined..joined + 2].fill(NEVER);
    let (mut next_leaf, mut next_internal) = (2 * joined, 0);
    for node in joined..root + 1 {
        // Both children at once and without branches, which would be mispredicted.
        assert!(next_leaf <= MAX_SYMBOLS && next_internal <= MAX_SYMBOLS);
        let (leaf, second_leaf) = (weights[next_leaf], weights[next_leaf + 1]);
        let (inner, second_inner) = (internal[next_internal], internal[next_internal + 1]);
        let leaves = usize::from(leaf <= second_inner) + usize::from(second_leaf <= inner);
        internal[node] = leaf.min(second_inner) + inner.min(second_leaf);
        internal[node + 2] = NEVER;
        // This leaf has been joined, so its place can say how many internal nodes had been before.
        weights[node] = next_internal as u32;
        next_leaf += leaves;
        next_internal += 2 - leaves;
    }

    // The internal nodes of one level were made one after another.
    let (joined_before, mut first, mut internal_above) = (&*weights, root, 1);
    core::iter::from_fn(
        #[inline(always)]
        move || {
            if internal_above == 0 {
                return None;
            }
            let first_below = joined_before[first] as usize;
            let count = 2 * internal_above - (first - first_below);
            (first, internal_above) = (first_below, first - first_below);
            Some(count as u16)
        },
    )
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
