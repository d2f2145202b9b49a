//! See [`search`](crate::cpu::search).

use core::arch::aarch64::*;
use core::mem::transmute;

/// Four bits for each of 16 results.
#[inline(always)]
fn mask_of(low: uint16x8_t, high: uint16x8_t) -> u64 {
    // SAFETY: NEON is enabled for this target, and these touch no memory.
    unsafe {
        let bytes = vuzp1q_u8(vreinterpretq_u8_u16(low), vreinterpretq_u8_u16(high));
        vget_lane_u64::<0>(vreinterpret_u64_u8(vshrn_n_u16::<4>(vreinterpretq_u16_u8(bytes))))
    }
}

#[inline(always)]
pub(crate) fn first_at_least(words: &[u16; 16], value: u16) -> usize {
    // SAFETY: as above. The types that are transmuted have one size, and every bit pattern is valid in both.
    let below = unsafe {
        let [low, high] = transmute::<[u16; 16], [int16x8_t; 2]>(*words);
        let value = vdupq_n_s16(value.cast_signed());
        mask_of(vcltq_s16(low, value), vcltq_s16(high, value))
    };
    below.trailing_ones() as usize / 4
}

#[inline(always)]
pub(crate) fn find_masked<const N: usize>(words: &[u16; N], mask: u16, value: u16) -> Option<usize> {
    let mut found = 0;
    for (index, &words) in words.as_chunks().0.iter().enumerate() {
        // SAFETY: as in `first_at_least`.
        unsafe {
            let [low, high] = transmute::<[u16; 16], [uint16x8_t; 2]>(words);
            let equal = |words| vceqq_u16(vandq_u16(words, vdupq_n_u16(mask)), vdupq_n_u16(value));
            found |= u128::from(mask_of(equal(low), equal(high))) << (64 * index);
        }
    }
    (found != 0).then_some(found.trailing_zeros() as usize / 4)
}
