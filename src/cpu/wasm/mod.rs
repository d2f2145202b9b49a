//! WebAssembly's 128-bit vectors. A module either has them or not, so nothing is chosen at run time.

#![allow(unsafe_code)]

mod lanes;
mod search;
mod vectors;

use core::arch::wasm32::v128;
use core::mem::transmute;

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

    #[inline]
    pub(super) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        kernel.baseline::<lanes::Registers>()
    }

    #[inline]
    pub(super) fn run_on_vectors<K: VectorKernel>(self, kernel: K) -> K::Output {
        Vectors::run(self, kernel)
    }
}

/// An array of integers that fills a register.
trait Packed: Copy {
    fn load(self) -> v128;
    fn from_register(register: v128) -> Self;
}

macro_rules! packed {
    ($($array:ty),+) => {$(
        impl Packed for $array {
            #[inline(always)]
            fn load(self) -> v128 {
                // SAFETY: the two types have one size, and every bit pattern is valid in both.
                unsafe { transmute(self) }
            }

            #[inline(always)]
            fn from_register(register: v128) -> Self {
                // SAFETY: as above.
                unsafe { transmute(register) }
            }
        }
    )+};
}

packed!([u8; 16], [i8; 16], [i16; 8], [u16; 8]);
