//! The counts, and when the code is rebuilt from them.

use super::code::Code;

const FIRST_INTERVAL: usize = 32;
/// Once the interval has doubled up to this, it moves between this and the longest.
const SHORTEST_INTERVAL: usize = 2048;
const LONGEST_INTERVAL: usize = 32768;

/// In intervals from the shortest on, of each 31 letters every third is counted. The period is
/// prime so that no column of fixed-size records is always missed.
const SAMPLE_PERIOD: usize = 31;
const SAMPLE_STRIDE: usize = 3;

#[derive(Clone)]
pub(super) struct Model {
    pub code: Code,
    /// Halved at each rebuild, rounding up, so a letter once counted is never forgotten.
    counts: [u16; 256],
    /// This interval's counts. Two tables take turns, so that a run of one letter does not wait
    /// for its own stores.
    sample: [[u16; 256]; 2],
    interval: usize,
    elapsed: usize,
}

impl Model {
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

    /// Takes note of up to [`letters_left`](Self::letters_left) coded letters. With `DECODING`,
    /// a new code gets the decoder's table and not the encoder's.
    #[inline(always)]
    pub fn advance<const DECODING: bool>(&mut self, letters: &[u8]) {
        if self.interval < SHORTEST_INTERVAL {
            letters.iter().for_each(|&letter| self.sample[0][usize::from(letter)] += 1);
        } else {
            let phase = self.elapsed % SAMPLE_PERIOD;
            let (head, rest) = letters.split_at(letters.len().min(SAMPLE_PERIOD - phase));
            let (periods, tail) = rest.as_chunks::<SAMPLE_PERIOD>();
            self.count_sample(head, phase);
            for period in periods {
                for turn in 0..SAMPLE_PERIOD.div_ceil(SAMPLE_STRIDE) {
                    self.sample[turn % 2][usize::from(period[turn * SAMPLE_STRIDE])] += 1;
                }
            }
            self.count_sample(tail, 0);
        }
        self.elapsed += letters.len();
        if self.elapsed == self.interval {
            self.rebuild::<DECODING>();
        }
    }

    /// For letters within one period, from `phase` on.
    #[inline(always)]
    fn count_sample(&mut self, letters: &[u8], phase: usize) {
        let skipped = phase.next_multiple_of(SAMPLE_STRIDE) - phase;
        for &letter in letters.iter().skip(skipped).step_by(SAMPLE_STRIDE) {
            self.sample[0][usize::from(letter)] += 1;
        }
    }

    #[inline(always)]
    fn rebuild<const DECODING: bool>(&mut self) {
        let [sample, other] = &mut self.sample;
        let (mut sampled, mut newcomers) = (0, 0);
        for letter in 0..256 {
            sample[letter] += other[letter];
            sampled += sample[letter];
            newcomers += u16::from(self.counts[letter] == 0 && sample[letter] > 0);
            self.counts[letter] = self.counts[letter].div_ceil(2) + sample[letter];
        }
        let old_cost = self.code.cost(sample);
        let symbols = self.code.rebuild::<DECODING>(&self.counts, newcomers);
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
