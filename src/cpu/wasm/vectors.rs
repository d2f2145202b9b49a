//! A vector in four registers.

use core::arch::wasm32::*;
use core::array::from_fn;

use super::{Packed, Simd};
use crate::cpu::vectors::shuffles::{self, Bytes, Shuffles};
use crate::cpu::{VECTOR_BYTES, Vector, VectorKernel, Vectors};

#[inline(always)]
fn quarter(bytes: &Vector, index: usize) -> v128 {
    bytes.as_chunks::<16>().0[index].load()
}

#[inline(always)]
fn to_vector(quarter: impl Fn(usize) -> v128) -> Vector {
    let mut vector = [0; VECTOR_BYTES];
    for (index, bytes) in vector.as_chunks_mut::<16>().0.iter_mut().enumerate() {
        *bytes = Packed::from_register(quarter(index));
    }
    vector
}

/// The mask of the bytes for which `test` sets the high bit.
#[inline(always)]
fn mask_where(bytes: &Vector, test: impl Fn(v128) -> v128) -> u64 {
    let bits = |index| u64::from(u8x16_bitmask(test(quarter(bytes, index)))) << (16 * index);
    bits(0) | bits(1) | bits(2) | bits(3)
}

impl Shuffles for Simd {
    #[inline(always)]
    fn shuffle(self, bytes: Bytes, indexes: Bytes) -> Bytes {
        Packed::from_register(u8x16_swizzle(bytes.load(), indexes.load()))
    }

    #[inline(always)]
    fn add(self, left: Bytes, right: Bytes) -> Bytes {
        Packed::from_register(u8x16_add(left.load(), right.load()))
    }

    #[inline(always)]
    fn shuffle_either(self, zeros: Bytes, ones: Bytes, indexes: Bytes) -> Bytes {
        let from_zeros = u8x16_swizzle(zeros.load(), v128_not(indexes.load()));
        Packed::from_register(v128_or(from_zeros, u8x16_swizzle(ones.load(), indexes.load())))
    }
}

impl Vectors for Simd {
    #[inline(always)]
    fn run<K: VectorKernel>(self, kernel: K) -> K::Output {
        kernel.baseline(self)
    }

    #[inline(always)]
    fn test_bit(self, bytes: &Vector, bit: u8) -> u64 {
        // A wider shift is faster, and still brings each byte's own bit to its top.
        mask_where(bytes, |bytes| u16x8_shl(bytes, 7 - u32::from(bit)))
    }

    #[inline(always)]
    fn at_least(self, bytes: &Vector, least: u8) -> u64 {
        mask_where(bytes, |bytes| u8x16_ge(bytes, u8x16_splat(least)))
    }

    #[inline(always)]
    fn shift_in(self, bytes: &Vector, mask: u64) -> Vector {
        let own_bits = u64x2_splat(0x8040_2010_0804_0201);
        to_vector(|index| {
            let mask_bytes: Bytes = from_fn(|byte| (2 * index + byte / 8) as u8);
            let bits = v128_and(u8x16_swizzle(u64x2_splat(mask), mask_bytes.load()), own_bits);
            let doubled = u8x16_add(quarter(bytes, index), quarter(bytes, index));
            // A comparison gives −1 where it holds.
            u8x16_sub(doubled, u8x16_eq(bits, own_bits))
        })
    }

    /// Looks in each 16 entries in turn. An index beyond them gives 0.
    #[inline(always)]
    fn look_up(self, indexes: &Vector, table: &[u8; 256], size: usize) -> Vector {
        let mut found = [u8x16_splat(0); 4];
        for (first, entries) in (0..size).step_by(16).zip(table.as_chunks::<16>().0) {
            for (index, found) in found.iter_mut().enumerate() {
                let indexes = u8x16_sub(quarter(indexes, index), u8x16_splat(first as u8));
                *found = v128_or(*found, u8x16_swizzle(entries.load(), indexes));
            }
        }
        to_vector(|index| found[index])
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
