//! Segments to letters.

use super::bitmap::Bitmap;
use super::table::Lengths;
use super::tree::{CodeTree, Node, Subtree};
use super::{
    BLOCK, HEADER_BYTES, NEW_CODE, SAME_CODE, STORED, SemiStatic, reserve_scratch, round_up, take,
    two_buffers,
};
use crate::cpu::{Cpu, VECTOR_BYTES, VectorKernel, Vectors, entry_points, vector_at};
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
            cpu.run_on_vectors(Merge { tree, node, input: &mut input, count, buffer, spare })?;
            letters.copy_from_slice(&buffer[..count]);
        }
        require(input.is_empty(), Error::Corrupt)
    }
}

/// Decodes the `count` letters below a node to the start of `buffer`. It may overwrite all the rest
/// of that, and all of `spare`.
struct Merge<'a, 'i> {
    tree: &'a CodeTree,
    node: Node<'a>,
    input: &'a mut &'i [u8],
    count: usize,
    buffer: &'a mut [u8],
    spare: &'a mut [u8],
}

impl VectorKernel for Merge<'_, '_> {
    type Output = Result<()>;
    entry_points!(VectorKernel);

    #[inline(always)]
    fn run<V: Vectors>(self, cpu: V) -> Result<()> {
        let Self { tree, node, input, count, buffer, spare } = self;
        if count == 0 {
            return Ok(());
        }
        let Some([zero, one]) = node.children() else {
            return decode_subtree(cpu, tree, node.first_subtree(), input, count, buffer);
        };
        let bitmap = Bitmap::take(input, count)?;
        let ones = bitmap.count_ones();
        let zeros = count - ones;
        cpu.run(Merge { tree, node: zero, input, count: zeros, buffer: spare, spare: buffer })?;
        // The ones are merged in place. They start at or after index `zeros`, and the output is never
        // further on than `zeros` plus the ones that it has taken. So none is overwritten unread.
        let (after_zeros, free) = (&mut buffer[round_up(zeros)..], &mut spare[round_up(zeros)..]);
        cpu.run(Merge { tree, node: one, input, count: ones, buffer: after_zeros, spare: free })?;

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

/// A subtree has a bitmap for each bit of its letters' indexes, from the highest down.
#[inline(always)]
fn decode_subtree(
    cpu: impl Vectors,
    tree: &CodeTree,
    subtree: Subtree,
    input: &mut &[u8],
    count: usize,
    buffer: &mut [u8],
) -> Result<()> {
    let bitmaps = &mut [Bitmap::at_start_of(&[], 0); 8][..subtree.width.into()];
    for bitmap in &mut *bitmaps {
        *bitmap = Bitmap::take(input, count)?;
    }
    let letters = tree.letters[subtree.base.into()..].first_chunk().expect("twice as long");
    let vectors = &mut buffer.as_chunks_mut().0[..count.div_ceil(VECTOR_BYTES)];
    for (index, vector) in vectors.iter_mut().enumerate() {
        let mut indexes = [0; VECTOR_BYTES];
        for bitmap in &*bitmaps {
            indexes = cpu.shift_in(&indexes, bitmap.mask(index));
        }
        *vector = cpu.look_up(&indexes, letters, 1 << subtree.width);
    }
    Ok(())
}
