//! For targets that have only the portable paths.

pub(crate) use super::search::portable::{common_length, find_masked, first_at_least};
use super::{Kernel, VectorKernel};

#[derive(Clone, Copy)]
pub(crate) enum Simd {}

impl Simd {
    pub(super) fn detect() -> Option<Self> {
        None
    }

    #[cfg(test)]
    pub(super) fn older(&self) -> Option<Self> {
        None
    }

    pub(super) fn run<K: Kernel>(self, _kernel: K) -> K::Output {
        match self {}
    }

    pub(super) fn run_on_vectors<K: VectorKernel>(self, _kernel: K) -> K::Output {
        match self {}
    }
}

/// Adds the first `N` vectors of `row` to those of `lanes`, unless that would make a lane negative.
/// Returns whether it did.
#[inline(always)]
pub(crate) fn try_add<const N: usize>(lanes: &mut [[i8; 16]; N], row: &[[i8; 16]; N]) -> bool {
    let mut sums = *lanes;
    let mut signs = 0;
    for (sum, change) in sums.as_flattened_mut().iter_mut().zip(row.as_flattened()) {
        *sum = sum.wrapping_add(*change);
        signs |= *sum;
    }
    if signs >= 0 {
        *lanes = sums;
    }
    signs >= 0
}
