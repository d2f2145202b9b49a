//! A vector in one AVX-512 register. VBMI2 has instructions that partition and merge bytes.

use core::arch::x86_64::*;
use core::mem::transmute;

use super::Avx512;
use crate::cpu::{Vector, VectorKernel, Vectors};

#[inline(always)]
fn load(bytes: &Vector) -> __m512i {
    // SAFETY: the two types have one size, and every bit pattern is valid in both.
    unsafe { transmute(*bytes) }
}

#[inline(always)]
fn to_bytes(register: __m512i) -> Vector {
    // SAFETY: as in `load`.
    unsafe { transmute(register) }
}

impl Vectors for Avx512 {
    #[inline(always)]
    fn run<K: VectorKernel>(self, kernel: K) -> K::Output {
        // SAFETY: `self` proves that the CPU has every feature that this function enables.
        unsafe { kernel.avx512(self) }
    }

    #[inline(always)]
    fn test_bit(self, bytes: &Vector, bit: u8) -> u64 {
        // SAFETY: `self` proves that the CPU has these instructions, and they touch no memory.
        unsafe { _mm512_test_epi8_mask(load(bytes), _mm512_set1_epi8(1 << bit)) }
    }

    #[inline(always)]
    fn at_least(self, bytes: &Vector, least: u8) -> u64 {
        // SAFETY: as in `test_bit`.
        unsafe { _mm512_cmpge_epu8_mask(load(bytes), _mm512_set1_epi8(least.cast_signed())) }
    }

    #[inline(always)]
    fn shift_in(self, bytes: &Vector, mask: u64) -> Vector {
        // SAFETY: as in `test_bit`.
        to_bytes(unsafe {
            let doubled = _mm512_add_epi8(load(bytes), load(bytes));
            _mm512_mask_add_epi8(doubled, mask, doubled, _mm512_set1_epi8(1))
        })
    }

    #[inline(always)]
    fn look_up(self, indexes: &Vector, table: &[u8; 256], _size: usize) -> Vector {
        let (indexes, quarters) = (load(indexes), table.as_chunks().0);
        // SAFETY: as in `test_bit`.
        to_bytes(unsafe {
            let low = _mm512_permutex2var_epi8(load(&quarters[0]), indexes, load(&quarters[1]));
            let high = _mm512_permutex2var_epi8(load(&quarters[2]), indexes, load(&quarters[3]));
            _mm512_mask_blend_epi8(_mm512_movepi8_mask(indexes), low, high)
        })
    }

    #[inline(always)]
    fn partition(self, mask: u64, bytes: &Vector, zeros: &mut Vector, ones: &mut Vector) {
        // The forms that zero the other bytes wait for their destination register on AMD's CPUs.
        let bytes = load(bytes);
        // SAFETY: as in `test_bit`.
        unsafe {
            *zeros = to_bytes(_mm512_mask_compress_epi8(bytes, !mask, bytes));
            *ones = to_bytes(_mm512_mask_compress_epi8(bytes, mask, bytes));
        }
    }

    #[inline(always)]
    fn merge(self, mask: u64, zeros: &Vector, ones: &Vector) -> Vector {
        let (zeros, ones) = (load(zeros), load(ones));
        // SAFETY: as in `test_bit`.
        to_bytes(unsafe {
            _mm512_mask_expand_epi8(_mm512_mask_expand_epi8(zeros, !mask, zeros), mask, ones)
        })
    }
}
