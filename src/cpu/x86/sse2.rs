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
