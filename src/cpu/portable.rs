//! Lanes as a plain array, which the compiler vectorises with the target's baseline instructions.

use super::{LANES, Lanes, Row};

impl Lanes for Row {
    #[inline(always)]
    fn load(values: &[i8; LANES]) -> Self {
        Self(*values)
    }

    #[inline(always)]
    fn store(&self, values: &mut [i8; LANES]) {
        *values = self.0;
    }

    #[inline(always)]
    fn add(&mut self, row: &[i8; LANES]) -> bool {
        let mut signs = 0;
        for (lane, change) in self.0.iter_mut().zip(row) {
            *lane = lane.wrapping_add(*change);
            signs |= *lane;
        }
        signs >= 0
    }

    #[inline(always)]
    fn subtract(&mut self, row: &[i8; LANES]) {
        for (lane, change) in self.0.iter_mut().zip(row) {
            *lane = lane.wrapping_sub(*change);
        }
    }

    #[inline(always)]
    fn last_negative(&self) -> usize {
        let mut last = 0;
        for (index, &lane) in (0..=u8::MAX).zip(&self.0) {
            last = last.max(index & (lane >> 7).cast_unsigned());
        }
        last.into()
    }

    #[inline(never)]
    fn rebalance(&mut self, reserve: &mut [i16; LANES], level: i8) {
        for (lane, reserve) in self.0.iter_mut().zip(reserve) {
            let sum = reserve.wrapping_add((*lane).into());
            let kept = sum.min(level.into());
            (*lane, *reserve) = (kept as i8, sum.wrapping_sub(kept));
        }
    }
}
