//! The counts, and when the code is rebuilt from them.

use super::code::{Code, Side};
use crate::memory::try_clone_fields;

const FIRST_INTERVAL: usize = 32;
/// Once the interval has doubled up to this, it moves between this and the longest.
const SHORTEST_INTERVAL: usize = 2048;
const LONGEST_INTERVAL: usize = 32768;

/// Intervals of at least [`SHORTEST_INTERVAL`] count only every third letter, and intervals of at
/// least this length only every sixth.
const SPARSE_INTERVAL: usize = 16384;
/// The choice of letters starts anew after this many. The number is prime, so that no column of
/// fixed-size records is always missed.
const SAMPLE_PERIOD: usize = 31;

pub(super) struct Statistics {
    pub code: Code,
    /// Halved at each rebuild, rounding up, so a letter once counted is never forgotten.
    counts: [u16; 256],
    /// This interval's counts. Two tables take turns, so that a run of one letter does not wait
    /// for its own stores.
    sample: [[u16; 256]; 2],
    interval: usize,
    elapsed: usize,
}

try_clone_fields!(Statistics);

impl Statistics {
    pub fn new() -> Self {
        Self {
            code: Code::plain(),
            counts: [0; 256],
            sample: [[0; 256]; 2],
            interval: FIRST_INTERVAL,
            elapsed: 0,
        }
    }

    /// How many more letters the present code serves.
    pub fn letters_left(&self) -> usize {
        self.interval - self.elapsed
    }

    /// Takes note of up to [`letters_left`](Self::letters_left) coded letters.
    pub fn advance(&mut self, letters: &[u8], side: Side) {
        match self.interval {
            ..SHORTEST_INTERVAL => self.count(letters, 0, 1),
            SHORTEST_INTERVAL..SPARSE_INTERVAL => self.count_sample::<3>(letters),
            _ => self.count_sample::<6>(letters),
        }
        self.elapsed += letters.len();
        if self.elapsed == self.interval {
            self.rebuild(side);
        }
    }

    fn count_sample<const STRIDE: usize>(&mut self, letters: &[u8]) {
        let phase = self.elapsed % SAMPLE_PERIOD;
        let (head, rest) = letters.split_at(letters.len().min(SAMPLE_PERIOD - phase));
        let (periods, tail) = rest.as_chunks::<SAMPLE_PERIOD>();
        self.count(head, phase.next_multiple_of(STRIDE) - phase, STRIDE);
        for period in periods {
            for turn in 0..SAMPLE_PERIOD.div_ceil(STRIDE) {
                self.sample[turn % 2][usize::from(period[turn * STRIDE])] += 1;
            }
        }
        self.count(tail, 0, STRIDE);
    }

    #[inline(never)]
    fn count(&mut self, letters: &[u8], first: usize, stride: usize) {
        for &letter in letters.iter().skip(first).step_by(stride) {
            self.sample[0][usize::from(letter)] += 1;
        }
    }

    fn rebuild(&mut self, side: Side) {
        let [sample, other] = &mut self.sample;
        let (mut sampled, mut new_letters) = (0, 0);
        for letter in 0..256 {
            sample[letter] += other[letter];
            sampled += sample[letter];
            new_letters += u16::from(self.counts[letter] == 0 && sample[letter] > 0);
            self.counts[letter] = self.counts[letter].div_ceil(2) + sample[letter];
        }
        let old_cost = self.code.cost(sample);
        let symbols = self.code.rebuild(&self.counts, new_letters, side);
        let new_cost = self.code.cost(sample);

        // If the new code would have done much better, the data is changing: look again sooner.
        let is_changing = 4 * old_cost > 4 * new_cost + u32::from(sampled) + 2 * symbols as u32;
        self.interval = if is_changing && self.interval >= SHORTEST_INTERVAL {
            (self.interval / 2).max(SHORTEST_INTERVAL)
        } else {
            (self.interval * 2).min(LONGEST_INTERVAL)
        };
        self.sample = [[0; 256]; 2];
        self.elapsed = 0;
    }
}
