//! Lanes in eight NEON registers.

use core::arch::aarch64::*;
use core::array::from_fn;
use core::mem::transmute;

use crate::cpu::{LANES, Lanes};

const REGISTERS: usize = LANES / 16;

#[derive(Clone, Copy)]
pub(super) struct Registers([int8x16_t; REGISTERS]);

#[inline(always)]
fn load(lanes: [i8; 16]) -> int8x16_t {
    // SAFETY: the two types have one size, and every bit pattern is valid in both.
    unsafe { transmute(lanes) }
}

#[inline(always)]
fn to_lanes(register: int8x16_t) -> [i8; 16] {
    // SAFETY: as in `load`.
    unsafe { transmute(register) }
}

/// Adds a row to the registers, and tells whether every lane is still non-negative.
#[inline(always)]
fn add<const N: usize>(registers: &mut [int8x16_t; N], row: &[[i8; 16]]) -> bool {
    // SAFETY: NEON is enabled for this target, and these touch no memory.
    unsafe {
        let mut signs = vdupq_n_s8(0);
        for (register, &changes) in registers.iter_mut().zip(row) {
            *register = vaddq_s8(*register, load(changes));
            signs = vorrq_s8(signs, *register);
        }
        // One pairwise step brings all the signs into a word, and is faster than a whole reduction.
        let pairs = vreinterpretq_u64_s8(vpminq_s8(signs, signs));
        vgetq_lane_u64::<0>(pairs) & 0x8080_8080_8080_8080 == 0
    }
}

/// Adds the first `N` vectors of `row` to those of `lanes`, unless that would make a lane negative.
/// Returns whether it did.
#[inline(always)]
pub(crate) fn try_add<const N: usize>(lanes: &mut [[i8; 16]; N], row: &[[i8; 16]; N]) -> bool {
    let mut sums: [_; N] = from_fn(|index| load(lanes[index]));
    let is_kept = add(&mut sums, row);
    if is_kept {
        *lanes = from_fn(|index| to_lanes(sums[index]));
    }
    is_kept
}

impl Lanes for Registers {
    #[inline(always)]
    fn load(values: &[i8; LANES]) -> Self {
        Self(from_fn(|index| load(values.as_chunks().0[index])))
    }

    #[inline(always)]
    fn store(&self, values: &mut [i8; LANES]) {
        for (lanes, &register) in values.as_chunks_mut().0.iter_mut().zip(&self.0) {
            *lanes = to_lanes(register);
        }
    }

    #[inline(always)]
    fn add(&mut self, row: &[i8; LANES]) -> bool {
        add(&mut self.0, row.as_chunks().0)
    }

    #[inline(always)]
    fn subtract(&mut self, row: &[i8; LANES]) {
        for (register, &changes) in self.0.iter_mut().zip(row.as_chunks().0) {
            // SAFETY: as in `add`.
            *register = unsafe { vsubq_s8(*register, load(changes)) };
        }
    }

    #[inline(always)]
    fn last_negative(&self) -> usize {
        // SAFETY: as in `add`.
        unsafe {
            let mut last = vdupq_n_s8(0);
            for (index, &register) in self.0.iter().enumerate() {
                let numbers = load(from_fn(|lane| (16 * index + lane) as i8));
                last = vbslq_s8(vcltzq_s8(register), numbers, last);
            }
            vmaxvq_s8(last) as usize
        }
    }

    #[inline(always)]
    fn rebalance(&mut self, reserve: &mut [i16; LANES], level: i8) {
        for (lanes, reserve) in self.0.iter_mut().zip(reserve.as_chunks_mut::<16>().0) {
            // SAFETY: as in `add` and `load`.
            unsafe {
                let [low, high] = transmute::<[i16; 16], [int16x8_t; 2]>(*reserve);
                let (low, high) = (vaddw_s8(low, vget_low_s8(*lanes)), vaddw_high_s8(high, *lanes));
                *lanes = vminq_s8(vqmovn_high_s16(vqmovn_s16(low), high), vdupq_n_s8(level));
                let rest = [vsubw_s8(low, vget_low_s8(*lanes)), vsubw_high_s8(high, *lanes)];
                *reserve = transmute::<[int16x8_t; 2], [i16; 16]>(rest);
            }
        }
    }
}
