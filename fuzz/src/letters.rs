//! Coders of any small alphabet, and messages that are long enough to change the form of their tree.

use arbitrary::Arbitrary;
use dynhuff::{Algorithm, Escape, Options};

#[derive(Arbitrary, Debug)]
pub struct Alphabet {
    size: u16,
    pub is_fgk: bool,
    pub is_fixed: bool,
    halving: Option<u16>,
}

impl Alphabet {
    pub fn size(&self) -> u32 {
        1 + u32::from(self.size % 400)
    }

    pub fn halve_at(&self) -> u64 {
        self.halving.map_or(0, |more| 2 * u64::from(self.size()) + u64::from(more % 4096))
    }

    pub fn options(&self) -> Options {
        let mut options = Options::new();
        options.algorithm(if self.is_fgk { Algorithm::Fgk } else { Algorithm::Vitter });
        options.escape(if self.is_fixed { Escape::Fixed } else { Escape::Shrinking });
        options.halve_at(self.halve_at());
        options
    }
}

/// Letters that are drawn from a range, where a higher `skew` favours its start.
#[derive(Arbitrary, Debug)]
pub struct Stretch {
    length: u8,
    first: u16,
    width: u16,
    skew: u8,
    seed: u8,
}

impl Stretch {
    pub fn letters(&self, alphabet_size: u32) -> Vec<u32> {
        let mut state = u32::from(self.seed);
        let mut letter = || {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            let offset = (state >> 16) % (1 + u32::from(self.width % 400));
            let shift = (state >> 8) % (1 + u32::from(self.skew % 9));
            (u32::from(self.first) + (offset >> shift)) % alphabet_size
        };
        (0..1 + usize::from(self.length).pow(2) / 64).map(|_| letter()).collect()
    }
}
