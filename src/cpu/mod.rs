//! Picks the CPU's best instructions at run time.
//!
//! A hot loop is written once, in safe code, as a [`Kernel`]. [`Cpu::run`] compiles it once for
//! each instruction set, and hands it that set's [`Lanes`]. A [`VectorKernel`] is the same for the
//! operations of [`Vectors`].

mod portable;
pub(crate) mod search;
mod vectors;

cfg_select! {
    all(target_arch = "x86_64", not(small)) => {
        mod x86;
        use x86 as target;
    }
    all(target_arch = "aarch64", target_endian = "little", target_feature = "neon", not(small)) => {
        mod neon;
        use neon as target;
    }
    all(target_arch = "wasm32", target_feature = "simd128") => {
        mod wasm;
        use wasm as target;
    }
    _ => {
        mod no_simd;
        use no_simd as target;
    }
}

pub(crate) use target::try_add;
pub(crate) use vectors::{VECTOR_BYTES, Vector, VectorKernel, Vectors, vector_at, vector_at_mut};

pub(crate) const LANES: usize = 128;

/// A WebAssembly module is downloaded, so one with vectors leaves the portable paths out.
const HAS_PORTABLE_PATHS: bool = !cfg!(all(target_arch = "wasm32", target_feature = "simd128"));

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

    /// This and the next are written by [`entry_points`].
    fn baseline<L: Lanes>(self) -> Self::Output;

    /// # Safety
    /// The CPU has AVX2, and the scalar instructions that came with it.
    #[cfg(all(target_arch = "x86_64", not(small)))]
    #[allow(unsafe_code)]
    unsafe fn avx2<L: Lanes>(self) -> Self::Output;
}

/// Gives a kernel a function of its own for each instruction set, so that a profile shows its name.
macro_rules! entry_points {
    (Kernel) => {
        $crate::cpu::entry_points!(baseline, avx2, L: Lanes);
    };
    (VectorKernel) => {
        $crate::cpu::entry_points!(baseline, avx2, V: Vectors, cpu);

        #[cfg(all(target_arch = "x86_64", not(small)))]
        #[allow(unsafe_code)]
        #[inline(never)]
        #[target_feature(enable = "avx512f,avx512bw,avx512vbmi,avx512vbmi2,avx512vpopcntdq,popcnt")]
        unsafe fn avx512<V: Vectors>(self, cpu: V) -> Self::Output {
            self.run(cpu)
        }
    };
    (baseline, avx2, $set:ident: $bound:ident $(, $cpu:ident)?) => {
        #[inline(never)]
        fn baseline<$set: $bound>(self $(, $cpu: $set)?) -> Self::Output {
            self.run::<$set>($($cpu)?)
        }

        #[cfg(all(target_arch = "x86_64", not(small)))]
        #[allow(unsafe_code)]
        #[inline(never)]
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,movbe,popcnt")]
        unsafe fn avx2<$set: $bound>(self $(, $cpu: $set)?) -> Self::Output {
            self.run::<$set>($($cpu)?)
        }
    };
}
pub(crate) use entry_points;

/// Runs a loop that needs no lanes, but gains from the CPU's other instructions.
macro_rules! run_on {
    ($cpu:expr, $body:expr) => {{
        use $crate::cpu::{Kernel, Lanes};

        // With this bound the closure is called directly, and so gets the instructions too.
        struct Loop<R, F: FnOnce() -> R>(F);

        impl<R, F: FnOnce() -> R> Kernel for Loop<R, F> {
            type Output = R;
            $crate::cpu::entry_points!(Kernel);

            #[inline(always)]
            fn run<L: Lanes>(self) -> R {
                (self.0)()
            }
        }
        $cpu.run(Loop(
            #[inline(always)]
            move || $body,
        ))
    }};
}
pub(crate) use run_on;

#[derive(Clone, Copy)]
pub(crate) struct Cpu {
    /// `None` for the portable paths.
    simd: Option<target::Simd>,
}

impl Cpu {
    pub fn choose(simd: bool) -> Self {
        Self { simd: if simd || !HAS_PORTABLE_PATHS { target::Simd::detect() } else { None } }
    }

    /// Every choice that this machine can run, from the best to the portable one.
    #[cfg(test)]
    pub fn all() -> impl Iterator<Item = Self> {
        let choices = core::iter::successors(target::Simd::detect(), target::Simd::older);
        choices.map(Some).chain([None]).map(|simd| Self { simd })
    }

    #[inline]
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self.simd {
            Some(simd) => simd.run(kernel),
            None if HAS_PORTABLE_PATHS => kernel.baseline::<Row>(),
            None => unreachable!(),
        }
    }

    #[inline]
    pub fn run_on_vectors<K: VectorKernel>(self, kernel: K) -> K::Output {
        match self.simd {
            Some(simd) => simd.run_on_vectors(kernel),
            None if HAS_PORTABLE_PATHS => vectors::Portable.run(kernel),
            None => unreachable!(),
        }
    }
}
