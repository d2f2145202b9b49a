//! For targets that have only the portable paths.

pub(crate) use super::portable::try_add;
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
