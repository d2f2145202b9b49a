//! What every x86-64 CPU can do, and so needs no choice at run time.

use core::arch::x86_64::*;
use core::mem::transmute;

/// Adds the first `N` vectors of `row` to those of `lanes`, unless that would make a lane negative.
/// Returns whether it did.
#[inline(always)]
pub(crate) fn try_add<const N: usize>(lanes: &mut [[i8; 16]; N], row: &[[i8; 16]; N]) -> bool {
    // SAFETY: SSE2 is enabled for this target, and these touch no memory. The types that are
    // transmuted have one size, and every bit pattern is valid in both.
    unsafe {
        let to_register = |vector| transmute::<[i8; 16], __m128i>(vector);
        let mut sums = [_mm_setzero_si128(); N];
        let mut signs = _mm_setzero_si128();
        for index in 0..N {
            sums[index] = _mm_add_epi8(to_register(lanes[index]), to_register(row[index]));
            signs = _mm_or_si128(signs, sums[index]);
        }
        if _mm_movemask_epi8(signs) != 0 {
            return false;
        }
        for index in 0..N {
            lanes[index] = transmute::<__m128i, [i8; 16]>(sums[index]);
        }
        true
    }
}

/// See [`search`](crate::cpu::search) for this and the next two.
#[inline(always)]
pub(crate) fn first_at_least(words: &[u16; 16], value: u16) -> usize {
    // SAFETY: as in `try_add`.
    unsafe {
        let [low, high] = transmute::<[u16; 16], [__m128i; 2]>(*words);
        let below = _mm_set1_epi16(value.cast_signed() - 1);
        let above = _mm_packs_epi16(_mm_cmpgt_epi16(low, below), _mm_cmpgt_epi16(high, below));
        (_mm_movemask_epi8(above) as u16).trailing_zeros() as usize
    }
}

#[inline(always)]
pub(crate) fn find_masked<const N: usize>(words: &[u16; N], mask: u16, value: u16) -> Option<usize> {
    let mut found = 0;
    for (index, &words) in words.as_chunks().0.iter().enumerate() {
        // SAFETY: as in `try_add`.
        unsafe {
            let [low, high] = transmute::<[u16; 16], [__m128i; 2]>(words);
            let (mask, value) = (_mm_set1_epi16(mask.cast_signed()), _mm_set1_epi16(value.cast_signed()));
            let equal = |words| _mm_cmpeq_epi16(_mm_and_si128(words, mask), value);
            found |= _mm_movemask_epi8(_mm_packs_epi16(equal(low), equal(high))) << (16 * index);
        }
    }
    (found != 0).then_some(found.trailing_zeros() as usize)
}

#[inline(always)]
pub(crate) fn common_length(first: &[u8; 64], second: &[u8; 64]) -> usize {
    // SAFETY: as in `try_add`.
    unsafe {
        let (first, second) =
            (transmute::<[u8; 64], [__m128i; 4]>(*first), transmute::<[u8; 64], [__m128i; 4]>(*second));
        let mut equal = 0;
        for index in 0..4 {
            equal |= (_mm_movemask_epi8(_mm_cmpeq_epi8(first[index], second[index])) as u64) << (16 * index);
        }
        equal.trailing_ones() as usize
    }
}
