//! See [`search`](crate::cpu::search).

use core::arch::wasm32::*;

use super::Packed;

/// A bit for each of 16 words.
#[inline(always)]
fn mask_of(words: &[u16], test: impl Fn(v128) -> v128) -> u32 {
    let (vectors, _) = words.as_chunks::<8>();
    i8x16_bitmask(i8x16_narrow_i16x8(test(vectors[0].load()), test(vectors[1].load()))).into()
}

#[inline(always)]
pub(crate) fn first_at_least(words: &[u16; 16], value: u16) -> usize {
    mask_of(words, |words| i16x8_lt(words, u16x8_splat(value))).trailing_ones() as usize
}

#[inline(always)]
pub(crate) fn find_masked<const N: usize>(words: &[u16; N], mask: u16, value: u16) -> Option<usize> {
    let is_equal = |words| u16x8_eq(v128_and(words, u16x8_splat(mask)), u16x8_splat(value));
    let mut found = 0;
    for (index, words) in words.as_chunks::<16>().0.iter().enumerate() {
        found |= mask_of(words, is_equal) << (16 * index);
    }
    (found != 0).then_some(found.trailing_zeros() as usize)
}
