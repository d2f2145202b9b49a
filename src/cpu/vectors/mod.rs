//! Operations on 64 bytes at once. In a **mask**, bit i belongs to byte i.

mod portable;
#[allow(dead_code, reason = "not every target can shuffle")]
pub(super) mod shuffles;
#[cfg(test)]
mod tests;

pub(super) use portable::Portable;

pub(crate) const VECTOR_BYTES: usize = 64;

pub(crate) type Vector = [u8; VECTOR_BYTES];

/// The start is not a `usize`, so that the bounds check need not test for overflow.
#[inline(always)]
pub(crate) fn vector_at(bytes: &[u8], start: u32) -> &Vector {
    bytes[start as usize..start as usize + VECTOR_BYTES].as_array().expect("its length")
}

#[inline(always)]
pub(crate) fn vector_at_mut(bytes: &mut [u8], start: u32) -> &mut Vector {
    bytes[start as usize..start as usize + VECTOR_BYTES].as_mut_array().expect("its length")
}

/// Like a [`Kernel`](super::Kernel), but for a loop over vectors.
pub(crate) trait VectorKernel {
    type Output;

    fn run<V: Vectors>(self, cpu: V) -> Self::Output;

    /// These three are written by [`entry_points`](super::entry_points).
    fn baseline<V: Vectors>(self, cpu: V) -> Self::Output;

    /// # Safety
    /// The CPU has AVX2, and the scalar instructions that came with it.
    #[cfg(all(target_arch = "x86_64", not(small)))]
    #[allow(unsafe_code)]
    unsafe fn avx2<V: Vectors>(self, cpu: V) -> Self::Output;

    /// # Safety
    /// The CPU has AVX-512, with its instructions for bytes.
    #[cfg(all(target_arch = "x86_64", not(small)))]
    #[allow(unsafe_code)]
    unsafe fn avx512<V: Vectors>(self, cpu: V) -> Self::Output;
}

/// An instruction set. A value of the type is proof that the CPU has it.
pub(crate) trait Vectors: Copy {
    /// Runs a kernel that is compiled for this instruction set.
    fn run<K: VectorKernel>(self, kernel: K) -> K::Output;

    /// The mask of the bytes that have this bit set.
    fn test_bit(self, bytes: &Vector, bit: u8) -> u64;

    /// The mask of the bytes that are at least `least`.
    #[inline(always)]
    fn at_least(self, bytes: &Vector, least: u8) -> u64 {
        self.test_bit(
            &core::array::from_fn(|index| if bytes[index] >= least { 0xFF } else { 0 }),
            7,
        )
    }

    /// Doubles each byte, which is below 128, and adds its bit of the mask.
    fn shift_in(self, bytes: &Vector, mask: u64) -> Vector;

    /// Replaces each index, which is below `size`, with its entry in the table.
    fn look_up(self, indexes: &Vector, table: &[u8; 256], size: usize) -> Vector;

    /// Puts the bytes at the start of `zeros` or of `ones`, as the mask says, and keeps their
    /// order. The rest of both may change.
    fn partition(self, mask: u64, bytes: &Vector, zeros: &mut Vector, ones: &mut Vector);

    /// The reverse of [`partition`](Self::partition).
    fn merge(self, mask: u64, zeros: &Vector, ones: &Vector) -> Vector;
}

/// How many of the bits below `position` are ones.
const fn ones_before(bits: usize, position: usize) -> u8 {
    (bits & ((1 << position) - 1)).count_ones() as u8
}
