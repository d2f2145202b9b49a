//! Lanes as a plain array, which the compiler vectorises with the target's baseline instructions.

use super::{Kernel, LANES, Lanes, Row};

#[inline(never)]
pub(super) fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Row>()
}

impl Lanes for Row {
    #[inline(always)]
    fn load(values: &[i16; LANES]) -> Self {
        Self(*values)
    }

    #[inline(always)]
    fn store(&self, values: &mut [i16; LANES]) {
        *values = self.0;
    }

    #[inline(always)]
    fn add(&mut self, row: &[i16; LANES]) -> bool {
        let mut signs = 0;
        for (lane, change) in self.0.iter_mut().zip(row) {
            *lane = lane.wrapping_add(*change);
            signs |= *lane;
        }
        signs >= 0
    }

    #[inline(always)]
    fn subtract(&mut self, row: &[i16; LANES]) {
        for (lane, change) in self.0.iter_mut().zip(row) {
            *lane = lane.wrapping_sub(*change);
        }
    }

    #[inline(always)]
    fn last_negative(&self) -> usize {
        let mut last = 0;
        for (index, &lane) in (0i16..).zip(&self.0) {
            last = last.max(index & lane >> 15);
        }
        last as usize
    }
}
