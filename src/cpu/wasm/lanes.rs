//! Lanes in eight registers.

use core::arch::wasm32::*;
use core::array::from_fn;

use super::Packed;
use crate::cpu::{LANES, Lanes};

#[derive(Clone, Copy)]
pub(super) struct Registers([v128; LANES / 16]);

/// Adds a row to the registers, and tells whether every lane is still non-negative.
#[inline(always)]
fn add<const N: usize>(registers: &mut [v128; N], row: &[[i8; 16]]) -> bool {
    let mut signs = i8x16_splat(0);
    for (register, changes) in registers.iter_mut().zip(row) {
        *register = i8x16_add(*register, changes.load());
        signs = v128_or(signs, *register);
    }
    i8x16_bitmask(signs) == 0
}

/// Adds the first `N` vectors of `row` to those of `lanes`, unless that would make a lane negative.
/// Returns whether it did.
#[inline(always)]
pub(crate) fn try_add<const N: usize>(lanes: &mut [[i8; 16]; N], row: &[[i8; 16]; N]) -> bool {
    let mut sums = lanes.map(Packed::load);
    let is_kept = add(&mut sums, row);
    if is_kept {
        *lanes = sums.map(Packed::from_register);
    }
    is_kept
}

impl Lanes for Registers {
    #[inline(always)]
    fn load(values: &[i8; LANES]) -> Self {
        Self(from_fn(|index| values.as_chunks::<16>().0[index].load()))
    }

    #[inline(always)]
    fn store(&self, values: &mut [i8; LANES]) {
        for (lanes, &register) in values.as_chunks_mut::<16>().0.iter_mut().zip(&self.0) {
            *lanes = Packed::from_register(register);
        }
    }

    #[inline(always)]
    fn add(&mut self, row: &[i8; LANES]) -> bool {
        add(&mut self.0, row.as_chunks().0)
    }

    #[inline(always)]
    fn subtract(&mut self, row: &[i8; LANES]) {
        for (register, changes) in self.0.iter_mut().zip(row.as_chunks::<16>().0) {
            *register = i8x16_sub(*register, changes.load());
        }
    }

    #[inline(always)]
    fn last_negative(&self) -> usize {
        let mut signs = 0;
        for (index, &register) in self.0.iter().enumerate() {
            signs |= u128::from(i8x16_bitmask(register)) << (16 * index);
        }
        signs.ilog2() as usize
    }

    #[inline(always)]
    fn rebalance(&mut self, reserve: &mut [i16; LANES], level: i8) {
        let halves = reserve.as_chunks_mut::<8>().0.as_chunks_mut::<2>().0;
        for (lanes, [low_reserve, high_reserve]) in self.0.iter_mut().zip(halves) {
            let low = i16x8_add(low_reserve.load(), i16x8_extend_low_i8x16(*lanes));
            let high = i16x8_add(high_reserve.load(), i16x8_extend_high_i8x16(*lanes));
            *lanes = i8x16_min(i8x16_narrow_i16x8(low, high), i8x16_splat(level));
            *low_reserve = Packed::from_register(i16x8_sub(low, i16x8_extend_low_i8x16(*lanes)));
            *high_reserve = Packed::from_register(i16x8_sub(high, i16x8_extend_high_i8x16(*lanes)));
        }
    }
}
