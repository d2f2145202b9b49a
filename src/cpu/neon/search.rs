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
pub(crate) fn find_masked(words: &[u16; 32], mask: u16, value: u16) -> Option<usize> {
    // SAFETY: as in `first_at_least`.
    let found = unsafe {
        let words = transmute::<[u16; 32], [uint16x8_t; 4]>(*words);
        let equal = |index: usize| vceqq_u16(vandq_u16(words[index], vdupq_n_u16(mask)), vdupq_n_u16(value));
        u128::from(mask_of(equal(0), equal(1))) | u128::from(mask_of(equal(2), equal(3))) << 64
    };
    (found != 0).then_some(found.trailing_zeros() as usize / 4)
}
