//! The instruction sets of x86-64, which are detected at run time.

#![allow(unsafe_code)]

mod avx2_lanes;
mod avx2_vectors;
mod avx512;
mod sse2;

pub(crate) use sse2::{common_length, find_masked, first_at_least, try_add};

use super::{Kernel, VectorKernel, Vectors};

/// Proof that the CPU has AVX2, and the scalar instructions that came with it.
#[derive(Clone, Copy)]
struct Avx2(());

/// Proof that the CPU has AVX-512 with its instructions for bytes.
#[derive(Clone, Copy)]
struct Avx512(());

#[derive(Clone, Copy)]
pub(crate) struct Simd {
    avx2: Avx2,
    avx512: Option<Avx512>,
}

impl Simd {
    pub(super) fn detect() -> Option<Self> {
        let has_avx2 = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("movbe")
            && is_x86_feature_detected!("popcnt");
        if !has_avx2 {
            return None;
        }
        let has_avx512 = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("avx512vbmi2")
            && is_x86_feature_detected!("avx512vpopcntdq");
        Some(Self { avx2: Avx2(()), avx512: has_avx512.then_some(Avx512(())) })
    }

    /// The same CPU without its best instruction set.
    #[cfg(test)]
    pub(super) fn older(&self) -> Option<Self> {
        self.avx512.map(|_| Self { avx512: None, ..*self })
    }

    #[inline]
    pub(super) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        avx2_lanes::run(self.avx2, kernel)
    }

    #[inline]
    pub(super) fn run_on_vectors<K: VectorKernel>(self, kernel: K) -> K::Output {
        match self.avx512 {
            Some(avx512) => avx512.run(kernel),
            None => self.avx2.run(kernel),
        }
    }
}
