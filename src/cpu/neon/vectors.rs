//! A vector in four NEON registers.

use core::arch::aarch64::*;
use core::array::from_fn;
use core::mem::transmute;

use super::Simd;
use crate::cpu::vectors::shuffles::{self, Bytes, Shuffles};
use crate::cpu::{Vector, VectorKernel, Vectors};

#[inline(always)]
fn load(bytes: Bytes) -> uint8x16_t {
    // SAFETY: the two types have one size, and every bit pattern is valid in both.
    unsafe { transmute(bytes) }
}

#[inline(always)]
fn to_bytes(register: uint8x16_t) -> Bytes {
    // SAFETY: as in `load`.
    unsafe { transmute(register) }
}

#[inline(always)]
fn quarter(bytes: &Vector, index: usize) -> uint8x16_t {
    load(bytes.as_chunks().0[index])
}

#[inline(always)]
fn to_vector(quarters: [uint8x16_t; 4]) -> Vector {
    // SAFETY: as in `load`.
    unsafe { transmute(quarters) }
}

/// For each byte, its bit in a byte of a mask.
#[inline(always)]
fn own_bits() -> uint8x16_t {
    load(from_fn(|index| 1 << (index % 8)))
}

/// The mask of the bytes for which `test` gives all ones.
#[inline(always)]
fn mask_where(bytes: &Vector, test: impl Fn(uint8x16_t) -> uint8x16_t) -> u64 {
    // SAFETY: NEON is enabled for this target, and these touch no memory.
    unsafe {
        let bits = |index| vandq_u8(test(quarter(bytes, index)), own_bits());
        let fours = vpaddq_u8(vpaddq_u8(bits(0), bits(1)), vpaddq_u8(bits(2), bits(3)));
        vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)))
    }
}

impl Shuffles for Simd {
    #[inline(always)]
    fn shuffle(self, bytes: Bytes, indexes: Bytes) -> Bytes {
        // SAFETY: as in `mask_where`.
        to_bytes(unsafe { vqtbl1q_u8(load(bytes), load(indexes)) })
    }

    #[inline(always)]
    fn add(self, left: Bytes, right: Bytes) -> Bytes {
        // SAFETY: as in `mask_where`.
        to_bytes(unsafe { vaddq_u8(load(left), load(right)) })
    }

    #[inline(always)]
    fn shuffle_either(self, zeros: Bytes, ones: Bytes, indexes: Bytes) -> Bytes {
        let from_ones = load(self.shuffle(ones, indexes));
        // SAFETY: as in `mask_where`.
        to_bytes(unsafe { vqtbx1q_u8(from_ones, load(zeros), vmvnq_u8(load(indexes))) })
    }
}

impl Vectors for Simd {
    #[inline(always)]
    fn run<K: VectorKernel>(self, kernel: K) -> K::Output {
        kernel.baseline(self)
    }

    #[inline(always)]
    fn test_bit(self, bytes: &Vector, bit: u8) -> u64 {
        // SAFETY: as in `mask_where`.
        mask_where(bytes, |bytes| unsafe { vtstq_u8(bytes, vdupq_n_u8(1 << bit)) })
    }

    #[inline(always)]
    fn at_least(self, bytes: &Vector, least: u8) -> u64 {
        // SAFETY: as in `mask_where`.
        mask_where(bytes, |bytes| unsafe { vcgeq_u8(bytes, vdupq_n_u8(least)) })
    }

    #[inline(always)]
    fn shift_in(self, bytes: &Vector, mask: u64) -> Vector {
        // SAFETY: as in `mask_where`.
        to_vector(from_fn(|index| unsafe {
            let mask_bytes = load(from_fn(|byte| (2 * index + byte / 8) as u8));
            let bits = vqtbl1q_u8(vreinterpretq_u8_u64(vdupq_n_u64(mask)), mask_bytes);
            // This shifts the bytes left, and keeps the low bit of the test.
            vsliq_n_u8::<1>(vtstq_u8(bits, own_bits()), quarter(bytes, index))
        }))
    }

    /// Looks in each 64 entries in turn. An index beyond them leaves its byte alone.
    #[inline(always)]
    fn look_up(self, indexes: &Vector, table: &[u8; 256], size: usize) -> Vector {
        let mut found = [load([0; 16]); 4];
        for (first, entries) in (0..size).step_by(64).zip(table.as_chunks().0) {
            // SAFETY: as in `load` and `mask_where`.
            unsafe {
                let entries = transmute::<Vector, uint8x16x4_t>(*entries);
                for (index, found) in found.iter_mut().enumerate() {
                    let indexes = vsubq_u8(quarter(indexes, index), vdupq_n_u8(first as u8));
                    *found = vqtbx4q_u8(*found, entries, indexes);
                }
            }
        }
        to_vector(found)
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
