//! Lanes in AVX2 registers. Kernels also get BMI2's shifts and MOVBE's loads and stores.

use core::arch::x86_64::*;
use core::mem::transmute;

use crate::cpu::{Kernel, LANES, Lanes};

const REGISTERS: usize = LANES / 32;

#[inline(always)]
pub(super) fn run<K: Kernel>(_proof: super::Avx2, kernel: K) -> K::Output {
    // SAFETY: the proof is that the CPU has every feature that this function enables.
    unsafe { kernel.avx2::<Registers>() }
}

/// Private, and named only in [`run`]: its methods execute only where AVX2 was detected.
#[derive(Clone, Copy)]
struct Registers([__m256i; REGISTERS]);

impl Lanes for Registers {
    #[inline(always)]
    fn load(values: &[i8; LANES]) -> Self {
        // SAFETY: the two types have one size, and every bit pattern is valid in both.
        Self(unsafe { transmute::<[i8; LANES], [__m256i; REGISTERS]>(*values) })
    }

    #[inline(always)]
    fn store(&self, values: &mut [i8; LANES]) {
        // SAFETY: as in `load`.
        *values = unsafe { transmute::<[__m256i; REGISTERS], [i8; LANES]>(self.0) };
    }

    #[inline(always)]
    fn add(&mut self, row: &[i8; LANES]) -> bool {
        let row = Self::load(row);
        // SAFETY: AVX2 was detected (see `Registers`), and these touch no memory.
        unsafe {
            for index in 0..REGISTERS {
                self.0[index] = _mm256_add_epi8(self.0[index], row.0[index]);
            }
            let mut signs = self.0[0];
            for index in 1..REGISTERS {
                signs = _mm256_or_si256(signs, self.0[index]);
            }
            _mm256_movemask_epi8(signs) == 0
        }
    }

    #[inline(always)]
    fn subtract(&mut self, row: &[i8; LANES]) {
        let row = Self::load(row);
        for index in 0..REGISTERS {
            // SAFETY: as in `add`.
            self.0[index] = unsafe { _mm256_sub_epi8(self.0[index], row.0[index]) };
        }
    }

    #[inline(always)]
    fn last_negative(&self) -> usize {
        let mut signs = 0;
        for index in 0..REGISTERS {
            // SAFETY: as in `add`.
            let here = unsafe { _mm256_movemask_epi8(self.0[index]) };
            signs |= u128::from(here.cast_unsigned()) << (32 * index);
        }
        LANES - 1 - (signs | 1).leading_zeros() as usize
    }

    #[inline(always)]
    fn rebalance(&mut self, reserve: &mut [i16; LANES], level: i8) {
        for (lanes, reserve) in self.0.iter_mut().zip(reserve.as_chunks_mut::<32>().0) {
            // SAFETY: as in `add` and `load`.
            unsafe {
                let [low, high] = transmute::<[i16; 32], [__m256i; 2]>(*reserve);
                let low =
                    _mm256_add_epi16(low, _mm256_cvtepi8_epi16(_mm256_castsi256_si128(*lanes)));
                let high = _mm256_add_epi16(
                    high,
                    _mm256_cvtepi8_epi16(_mm256_extracti128_si256::<1>(*lanes)),
                );
                // Packing saturates but interleaves the halves; the permutation undoes that.
                let sums = _mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_packs_epi16(low, high));
                *lanes = _mm256_min_epi8(sums, _mm256_set1_epi8(level));
                let level = _mm256_set1_epi16(level.into());
                let rest = [_mm256_subs_epu16(low, level), _mm256_subs_epu16(high, level)];
                *reserve = transmute::<[__m256i; 2], [i16; 32]>(rest);
            }
        }
    }
}
