//! From counts to an order of symbols and their codeword lengths.

/// The symbol that stands for every letter not yet counted.
pub(super) const ESCAPE: u16 = 256;

pub(super) const MAX_LENGTH: usize = 11;

/// Weights keep their top four bits, so that there are few enough for a counting sort.
const CLASSES: usize = 128;

/// Weights are at least 1/4096 of their total, so Huffman's tree is far shallower than this.
const MAX_DEPTH: usize = 32;

/// The symbols in order of weight. There are at most 256, since the escape is dropped once every
/// letter has been counted.
pub(super) struct Ranking {
    /// Lightest first.
    symbols: [u16; 256],
    /// Their weights, then at least two of `u32::MAX`.
    weights: [u32; 258],
    count: usize,
}

impl Ranking {
    #[inline(always)]
    pub fn new(counts: &[u16; 256], escape_count: u16) -> Self {
        let total: u16 = counts.iter().sum();
        let floor = (total >> MAX_LENGTH).max(1);

        let mut present = [0; 257];
        let mut count = 0;
        for (letter, &letter_count) in (0..).zip(counts) {
            present[count % 256] = letter;
            count += usize::from(letter_count > 0);
        }
        present[count] = ESCAPE;
        let present = &present[..(count + 1).min(256)];

        let mut classes = [0; 256];
        let mut starts = [0u16; CLASSES];
        for (class, &symbol) in classes.iter_mut().zip(present) {
            let count = counts.get(usize::from(symbol)).unwrap_or(&escape_count);
            *class = class_of(floor.max(*count));
            starts[usize::from(*class) % CLASSES] += 1;
        }
        let mut start = 0;
        for size in &mut starts {
            let next_start = start + *size;
            *size = start;
            start = next_start;
        }
        let mut ranking =
            Self { symbols: [0; 256], weights: [u32::MAX; 258], count: present.len() };
        for (&class, &symbol) in classes.iter().zip(present) {
            let class = usize::from(class) % CLASSES;
            let rank = usize::from(starts[class] as u8);
            starts[class] += 1;
            ranking.symbols[rank] = symbol;
            ranking.weights[rank] = CLASS_WEIGHTS[class];
        }
        ranking
    }

    pub fn symbols(&self) -> &[u16] {
        &self.symbols[..self.count]
    }

    /// How many symbols get each length.
    #[inline(always)]
    pub fn length_counts(&self) -> [u16; MAX_LENGTH + 1] {
        let mut counts = self.huffman_length_counts();
        // Two siblings that are too deep: one takes their parent's place, and the other goes to
        // share the place of the deepest leaf that is at least two levels up.
        for length in (MAX_LENGTH + 1..MAX_DEPTH).rev() {
            while counts[length] > 0 {
                let shallower = (1..length - 1)
                    .rfind(|&shorter| counts[shorter] > 0)
                    .expect("256 leaves fit 8 levels");
                counts[length] -= 2;
                counts[length - 1] += 1;
                counts[shallower] -= 1;
                counts[shallower + 1] += 2;
            }
        }
        *counts.first_chunk().expect("MAX_LENGTH is below MAX_DEPTH")
    }

    /// Huffman's algorithm with two queues, one of leaves and one of internal nodes.
    #[inline(always)]
    fn huffman_length_counts(&self) -> [u16; MAX_DEPTH] {
        let root = self.count - 2;
        let mut internal = [u32::MAX; 258];
        // For each internal node, how many internal nodes had a parent when it was made.
        let mut joined_before = [0u8; 256];
        let (mut next_leaf, mut next_internal) = (0, 0);
        for node in 0..=root {
            joined_before[node % 256] = next_internal as u8;
            // Both children at once and without branches, which would be mispredicted.
            let (leaf, second_leaf) = (self.weights[next_leaf], self.weights[next_leaf + 1]);
            let (inner, second_inner) = (internal[next_internal], internal[next_internal + 1]);
            let leaves = usize::from(leaf <= second_inner) + usize::from(second_leaf <= inner);
            internal[node] = leaf.min(second_inner) + inner.min(second_leaf);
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

/// Numbers the weights that have at most four significant bits, in order.
#[inline(always)]
fn class_of(weight: u16) -> u8 {
    let dropped = (weight | 8).ilog2() - 3;
    (8 * dropped + u32::from(weight >> dropped)) as u8
}

static CLASS_WEIGHTS: [u32; CLASSES] = {
    let mut weights = [0; CLASSES];
    let mut class = 0;
    while class < CLASSES {
        weights[class] = if class < 8 { class } else { (8 + class % 8) << (class / 8 - 1) } as u32;
        class += 1;
    }
    weights
};
