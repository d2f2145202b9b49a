//! Lanes in eight AVX2 registers. Kernels also get BMI2's shifts and MOVBE's loads and stores.

#![allow(unsafe_code)]

use std::arch::x86_64::{
    __m256i, _mm256_add_epi16, _mm256_movemask_epi8, _mm256_or_si256, _mm256_packs_epi16,
    _mm256_permute4x64_epi64, _mm256_sub_epi16,
};
use std::mem::transmute;

use super::{Kernel, LANES, Lanes};

const REGISTERS: usize = LANES / 16;

/// The high byte of each lane, in a mask of bytes.
const SIGNS: i32 = 0xAAAA_AAAA_u32 as i32;

/// Proof that this CPU has the features: only [`detect`] makes one.
#[derive(Clone, Copy)]
pub(in crate::engine) struct Detected(());

pub(super) fn detect() -> Option<Detected> {
    let found = is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("movbe");
    found.then_some(Detected(()))
}

impl Detected {
    #[inline]
    pub(super) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        // SAFETY: `self` proves that the CPU has every feature that `run` enables.
        unsafe { run(kernel) }
    }
}

#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,movbe")]
fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Registers>()
}

/// Private, and named only in [`run`]: its methods execute only where AVX2 was detected.
struct Registers([__m256i; REGISTERS]);

impl Lanes for Registers {
    #[inline(always)]
    fn load(values: &[i16; LANES]) -> Self {
        // SAFETY: the two types have one size, and every bit pattern is valid in both.
        Self(unsafe { transmute::<[i16; LANES], [__m256i; REGISTERS]>(*values) })
    }

    #[inline(always)]
    fn store(&self, values: &mut [i16; LANES]) {
        // SAFETY: as in `load`.
        *values = unsafe { transmute::<[__m256i; REGISTERS], [i16; LANES]>(self.0) };
    }

    #[inline(always)]
    fn add(&mut self, row: &[i16; LANES]) -> bool {
        let row = Self::load(row);
        // SAFETY: AVX2 was detected (see `Registers`), and these touch no memory.
        unsafe {
            for index in 0..REGISTERS {
                self.0[index] = _mm256_add_epi16(self.0[index], row.0[index]);
            }
            let mut signs = self.0[0];
            for index in 1..REGISTERS {
                signs = _mm256_or_si256(signs, self.0[index]);
            }
            _mm256_movemask_epi8(signs) & SIGNS == 0
        }
    }

    #[inline(always)]
    fn subtract(&mut self, row: &[i16; LANES]) {
        let row = Self::load(row);
        for index in 0..REGISTERS {
            // SAFETY: as in `add`.
            self.0[index] = unsafe { _mm256_sub_epi16(self.0[index], row.0[index]) };
        }
    }

    #[inline(always)]
    fn last_negative(&self) -> usize {
        let mut signs = 0;
        for pair in 0..REGISTERS / 2 {
            // SAFETY: as in `add`.
            let mask = unsafe {
                // Packing keeps the signs but interleaves the halves; the permutation undoes that.
                let packed = _mm256_packs_epi16(self.0[2 * pair], self.0[2 * pair + 1]);
                _mm256_movemask_epi8(_mm256_permute4x64_epi64::<0b11_01_10_00>(packed))
            };
            signs |= u128::from(mask as u32) << (32 * pair);
        }
        (signs | 1).ilog2() as usize
    }
}
