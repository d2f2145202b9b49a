//! NEON, which every 64-bit ARM CPU has.

#![allow(unsafe_code)]

mod lanes;
mod search;
mod vectors;

pub(crate) use lanes::try_add;
pub(crate) use search::{find_masked, first_at_least};

pub(crate) use super::search::portable::common_length;
use super::{Kernel, VectorKernel, Vectors};

#[derive(Clone, Copy)]
pub(crate) struct Simd;

impl Simd {
    pub(super) fn detect() -> Option<Self> {
        Some(Self)
    }

    #[cfg(test)]
    pub(super) fn older(&self) -> Option<Self> {
        None
    }

    #[inline]
    pub(super) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        kernel.baseline::<lanes::Registers>()
    }

    #[inline]
    pub(super) fn run_on_vectors<K: VectorKernel>(self, kernel: K) -> K::Output {
        Vectors::run(self, kernel)
    }
}
