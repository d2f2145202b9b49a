//! From counts to an order of symbols and their codeword lengths.

use crate::huffman::{MAX_DEPTH, Queues, length_counts};

/// The symbol that stands for every letter not yet counted.
pub(super) const ESCAPE: u16 = 256;

pub(super) const MAX_LENGTH: usize = 11;

/// Weights keep their top four bits, so that there are few enough for a counting sort.
const CLASSES: usize = 128;

/// The symbols in order of weight. There are at most 256, since the escape is dropped once every
/// letter has been counted.
pub(super) struct Ranking {
    /// Lightest first.
    symbols: [u16; 256],
    /// This has their weights.
    queues: Queues,
    count: usize,
}

impl Ranking {
    #[inline(never)]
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
        let mut ranking = Self { symbols: [0; 256], queues: [0; _], count: present.len() };
        for (&class, &symbol) in classes.iter().zip(present) {
            let class = usize::from(class) % CLASSES;
            let rank = usize::from(starts[class] as u8);
            starts[class] += 1;
            ranking.symbols[rank] = symbol;
            ranking.queues[rank] = CLASS_WEIGHTS[class];
        }
        ranking
    }

    pub fn symbols(&self) -> &[u16] {
        &self.symbols[..self.count]
    }

    /// How many symbols get each length.
    #[inline(never)]
    pub fn length_counts(&mut self) -> [u16; MAX_LENGTH + 1] {
        let mut counts = [0; MAX_DEPTH];
        for (slot, count) in counts[1..].iter_mut().zip(length_counts(&mut self.queues, self.count))
        {
            *slot = count;
        }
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
