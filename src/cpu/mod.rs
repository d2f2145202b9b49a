//! Picks the CPU's best instructions at run time.
//!
//! A hot loop is written once, in safe code, as a [`Kernel`]. [`Cpu::run`] compiles it once for
//! each instruction set, and hands it that set's [`Lanes`].

#[cfg(all(target_arch = "x86_64", not(target_os = "none")))]
mod avx2;
mod portable;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod sse2;

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
pub(crate) use portable::try_add;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(crate) use sse2::try_add;

pub(crate) const LANES: usize = 128;

/// What to add to each lane.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Row(pub [i8; LANES]);

/// 8-bit lanes, held in registers if the CPU has enough.
pub(crate) trait Lanes: Copy {
    fn load(values: &[i8; LANES]) -> Self;

    fn store(&self, values: &mut [i8; LANES]);

    /// Adds a row, and tells whether every lane is still non-negative.
    fn add(&mut self, row: &[i8; LANES]) -> bool;

    fn subtract(&mut self, row: &[i8; LANES]);

    /// The index of the last negative lane, of which there is at least one.
    fn last_negative(&self) -> usize;

    /// Brings each lane as near to `level` as its reserve allows, and keeps their sum.
    fn rebalance(&mut self, reserve: &mut [i16; LANES], level: i8);
}

/// A loop to compile for each instruction set. `run`, and all that it calls in its hot path, must
/// be `#[inline(always)]` to get that set's instructions.
pub(crate) trait Kernel {
    type Output;

    fn run<L: Lanes>(self) -> Self::Output;
}

#[derive(Clone, Copy)]
pub(crate) enum Cpu {
    Portable,
    #[cfg(all(target_arch = "x86_64", not(target_os = "none")))]
    Avx2(avx2::Detected),
}

impl Cpu {
    pub fn choose(simd: bool) -> Self {
        if simd {
            #[cfg(all(target_arch = "x86_64", not(target_os = "none")))]
            if let Some(detected) = avx2::detect() {
                return Self::Avx2(detected);
            }
        }
        Self::Portable
    }

    #[inline]
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self {
            Self::Portable => portable::run(kernel),
            #[cfg(all(target_arch = "x86_64", not(target_os = "none")))]
            Self::Avx2(detected) => detected.run(kernel),
        }
    }
}
