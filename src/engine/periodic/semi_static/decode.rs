//! Segments to letters.

use super::bitmap::Bitmap;
use super::table::Lengths;
use super::tree::{CodeTree, Group, Node};
use super::{
    BLOCK, HEADER_BYTES, NEW_CODE, SAME_CODE, STORED, SemiStatic, reserve_scratch, round_up, take,
    two_buffers,
};
use crate::cpu::{Cpu, VECTOR_BYTES, VectorKernel, Vectors, vector_at};
use crate::error::require;
use crate::memory::Boxed;
use crate::{Error, Result};

impl SemiStatic {
    /// Decodes segments until `output` is full, which must use up `input`.
    pub fn decode(&mut self, mut input: &[u8], mut output: &mut [u8], cpu: Cpu) -> Result<()> {
        let block_letters = output.len();
        while !output.is_empty() {
            let [kind, count @ ..] = take::<HEADER_BYTES>(&mut input)?;
            let count = usize::from(u16::from_le_bytes(count));
            require((1..=BLOCK).contains(&count), Error::Corrupt)?;
            let letters = output.split_off_mut(..count).ok_or(Error::Corrupt)?;
            match kind {
                STORED => {
                    letters.copy_from_slice(input.split_off(..count).ok_or(Error::Corrupt)?);
                    continue;
                }
                SAME_CODE => {}
                NEW_CODE => {
                    let lengths = Lengths::read(&mut input)?;
                    self.code = Some(Boxed::new(|| CodeTree::new(lengths))?);
                }
                _ => return Err(Error::Corrupt),
            }
            let tree = self.code.as_deref().ok_or(Error::Corrupt)?;
            reserve_scratch(&mut self.scratch, block_letters)?;
            let (buffer, spare) = two_buffers(&mut self.scratch);
            let node = tree.root();
            cpu.run_on_vectors(Decode { tree, node, input: &mut input, count, buffer, spare })?;
            letters.copy_from_slice(&buffer[..count]);
        }
        require(input.is_empty(), Error::Corrupt)
    }
}

/// Decodes the `count` letters below a node to the start of `buffer`. It may overwrite all the rest
/// of that, and all of `spare`.
struct Decode<'a, 'i> {
    tree: &'a CodeTree,
    node: Node<'a>,
    input: &'a mut &'i [u8],
    count: usize,
    buffer: &'a mut [u8],
    spare: &'a mut [u8],
}

impl VectorKernel for Decode<'_, '_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run<V: Vectors>(self, cpu: V) -> Result<()> {
        let Self { tree, node, input, count, buffer, spare } = self;
        if count == 0 {
            return Ok(());
        }
        let Some([zero, one]) = node.children() else {
            return decode_group(cpu, tree, node.first_group(), input, count, buffer);
        };
        let bitmap = Bitmap::take(input, count)?;
        let ones = bitmap.count_ones();
        let zeros = count - ones;
        cpu.run(Decode { tree, node: zero, input, count: zeros, buffer: spare, spare: buffer })?;
        // These letters go where the merge will have read them before it writes there.
        let (after_zeros, free) = (&mut buffer[round_up(zeros)..], &mut spare[round_up(zeros)..]);
        cpu.run(Decode { tree, node: one, input, count: ones, buffer: after_zeros, spare: free })?;

        let (mut next_zero, mut next_one) = (0, round_up(zeros) as u32);
        for index in 0..count.div_ceil(VECTOR_BYTES) {
            let mask = bitmap.mask(index);
            let merged = cpu.merge(mask, vector_at(spare, next_zero), vector_at(buffer, next_one));
            buffer.as_chunks_mut().0[index] = merged;
            next_zero += u64::BITS - mask.count_ones();
            next_one += mask.count_ones();
        }
        Ok(())
    }
}

/// A group has a bitmap for each bit of its letters' indexes, from the highest down.
#[inline(always)]
fn decode_group(
    cpu: impl Vectors,
    tree: &CodeTree,
    group: Group,
    input: &mut &[u8],
    count: usize,
    buffer: &mut [u8],
) -> Result<()> {
    let bitmaps = &mut [Bitmap::at_start_of(&[], 0); 8][..group.width.into()];
    for bitmap in &mut *bitmaps {
        *bitmap = Bitmap::take(input, count)?;
    }
    let letters = tree.letters[group.base.into()..].first_chunk().expect("twice as long");
    let vectors = &mut buffer.as_chunks_mut().0[..count.div_ceil(VECTOR_BYTES)];
    for (index, vector) in vectors.iter_mut().enumerate() {
        let mut indexes = [0; VECTOR_BYTES];
        for bitmap in &*bitmaps {
            indexes = cpu.shift_in(&indexes, bitmap.mask(index));
        }
        *vector = cpu.look_up(&indexes, letters, 1 << group.width);
    }
    Ok(())
}
