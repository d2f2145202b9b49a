//! A vector in two AVX2 registers.

use core::arch::x86_64::*;
use core::mem::transmute;

use super::Avx2;
use crate::cpu::vectors::shuffles::{self, Bytes, Shuffles};
use crate::cpu::{Vector, VectorKernel, Vectors};

#[inline(always)]
fn load(bytes: &Vector) -> [__m256i; 2] {
    // SAFETY: the two types have one size, and every bit pattern is valid in both.
    unsafe { transmute(*bytes) }
}

#[inline(always)]
fn to_bytes(registers: [__m256i; 2]) -> Vector {
    // SAFETY: as in `load`.
    unsafe { transmute(registers) }
}

#[inline(always)]
fn load_16(bytes: Bytes) -> __m128i {
    // SAFETY: as in `load`.
    unsafe { transmute(bytes) }
}

#[inline(always)]
fn to_16_bytes(register: __m128i) -> Bytes {
    // SAFETY: as in `load`.
    unsafe { transmute(register) }
}

impl Shuffles for Avx2 {
    #[inline(always)]
    fn shuffle(self, bytes: Bytes, indexes: Bytes) -> Bytes {
        // SAFETY: as in `test_bit`.
        to_16_bytes(unsafe { _mm_shuffle_epi8(load_16(bytes), load_16(indexes)) })
    }

    #[inline(always)]
    fn add(self, left: Bytes, right: Bytes) -> Bytes {
        // SAFETY: as in `test_bit`.
        to_16_bytes(unsafe { _mm_add_epi8(load_16(left), load_16(right)) })
    }

    #[inline(always)]
    fn shuffle_either(self, zeros: Bytes, ones: Bytes, indexes: Bytes) -> Bytes {
        // SAFETY: as in `test_bit`.
        let complements = to_16_bytes(unsafe { _mm_xor_si128(load_16(indexes), _mm_set1_epi8(-1)) });
        self.add(self.shuffle(zeros, complements), self.shuffle(ones, indexes))
    }
}

impl Vectors for Avx2 {
    #[inline(always)]
    fn run<K: VectorKernel>(self, kernel: K) -> K::Output {
        // SAFETY: `self` proves that the CPU has every feature that this function enables.
        unsafe { kernel.avx2(self) }
    }

    #[inline(always)]
    fn test_bit(self, bytes: &Vector, bit: u8) -> u64 {
        let mut mask = 0;
        for (half, register) in load(bytes).into_iter().enumerate() {
            // SAFETY: `self` proves that the CPU has these instructions, and they touch no memory.
            let top_bits = unsafe {
                _mm256_movemask_epi8(_mm256_sll_epi16(register, _mm_cvtsi32_si128(7 - i32::from(bit))))
            };
            mask |= u64::from(top_bits.cast_unsigned()) << (32 * half);
        }
        mask
    }

    #[inline(always)]
    fn shift_in(self, bytes: &Vector, mask: u64) -> Vector {
        let mut registers = load(bytes);
        let mask_bytes = load(&core::array::from_fn(|index| index as u8 / 8));
        for (register, mask_bytes) in registers.iter_mut().zip(mask_bytes) {
            // SAFETY: as in `test_bit`.
            *register = unsafe {
                let bits = _mm256_shuffle_epi8(_mm256_set1_epi64x(mask.cast_signed()), mask_bytes);
                let own_bit = _mm256_set1_epi64x(0x8040_2010_0804_0201_u64.cast_signed());
                let minus_bit = _mm256_cmpeq_epi8(_mm256_and_si256(bits, own_bit), own_bit);
                _mm256_sub_epi8(_mm256_add_epi8(*register, *register), minus_bit)
            };
        }
        to_bytes(registers)
    }

    /// Looks in each 16 entries in turn. A shuffle gives 0 for an index of 128 or more.
    #[inline(always)]
    fn look_up(self, indexes: &Vector, table: &[u8; 256], size: usize) -> Vector {
        let (mut indexes, mut found) = (load(indexes), load(&[0; _]));
        for &entries in &table.as_chunks().0[..size.div_ceil(16)] {
            for (indexes, found) in indexes.iter_mut().zip(&mut found) {
                // SAFETY: as in `load` and `test_bit`.
                unsafe {
                    let entries = _mm256_broadcastsi128_si256(transmute::<[u8; 16], __m128i>(entries));
                    let those_here = _mm256_adds_epu8(*indexes, _mm256_set1_epi8(0x70));
                    *found = _mm256_or_si256(*found, _mm256_shuffle_epi8(entries, those_here));
                    *indexes = _mm256_sub_epi8(*indexes, _mm256_set1_epi8(16));
                }
            }
        }
        to_bytes(found)
    }

    #[inline(always)]
    fn partition(self, mask: u64, bytes: &Vector, zeros: &mut Vector, ones: &mut Vector) {
        shuffles::partition(self, mask, bytes, zeros, ones);
    }

    #[inline(always)]
    fn merge(self, mask: u64, zeros: &Vector, ones: &Vector) -> Vector {
        shuffles::merge(self, mask, zeros, ones)
    }
}
