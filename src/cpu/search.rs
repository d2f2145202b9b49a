//! Searches of short arrays. They use only the vector instructions that every CPU of a target has.

pub(crate) use super::target::{common_length, find_masked, first_at_least};

/// The number of bytes with which both start.
#[inline(always)]
pub(crate) fn common_start(first: &[u8], second: &[u8]) -> usize {
    let mut length = 0;
    for (&first, &second) in first.as_chunks().0.iter().zip(second.as_chunks().0) {
        let difference = usize::from_le_bytes(first) ^ usize::from_le_bytes(second);
        if difference != 0 {
            return length + difference.trailing_zeros() as usize / 8;
        }
        length += size_of::<usize>();
    }
    let rest = first[length..].iter().zip(&second[length..]);
    length + rest.take_while(|(first, second)| first == second).count()
}

/// What each search means, for a target without vectors.
#[allow(dead_code, reason = "most targets have their own")]
pub(super) mod portable {
    /// The index of the first word that is at least `value`, as signed numbers. `value` is
    /// not negative.
    #[inline(always)]
    pub(crate) fn first_at_least(words: &[u16; 16], value: u16) -> usize {
        words.iter().take_while(|word| word.cast_signed() < value.cast_signed()).count()
    }

    /// The index of the first word that is `value` in the bits of `mask`. `N` is 16 or 32.
    #[inline(always)]
    pub(crate) fn find_masked<const N: usize>(
        words: &[u16; N],
        mask: u16,
        value: u16,
    ) -> Option<usize> {
        words.iter().position(|word| word & mask == value)
    }

    #[inline(always)]
    pub(crate) fn common_length(first: &[u8; 64], second: &[u8; 64]) -> usize {
        super::common_start(first, second)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_targets_searches_agree_with_the_portable_ones() {
        for seed in 0..2000u32 {
            let random = |index: usize| {
                (seed * 64 + index as u32)
                    .wrapping_mul(0x9E37_79B1)
                    .swap_bytes()
                    .wrapping_mul(0x85EB_CA6B)
            };
            let mut words: [u16; 32] = core::array::from_fn(|index| (random(index) >> 16) as u16);
            words[15] = 0x7FFF;
            let (lists, value) = (words.first_chunk().unwrap(), (random(40) >> 17) as u16);
            assert_eq!(first_at_least(lists, value), portable::first_at_least(lists, value));
            assert_eq!(
                find_masked(&words, 31, value % 32),
                portable::find_masked(&words, 31, value % 32)
            );

            let first: [u8; 64] = core::array::from_fn(|index| (random(index) >> 24) as u8);
            let (mut second, length) = (first, seed as usize % 65);
            second.iter_mut().skip(length).step_by(3).for_each(|byte| *byte ^= 1 << (seed % 8));
            assert_eq!(
                (common_length(&first, &second), common_start(&first, &second)),
                (length, length)
            );
        }
    }
}
