//! Letters to segments.

use core::array::from_fn;

use super::bitmap::{self, Bitmap};
use super::plan::{self, Choice};
use super::tree::{CodeTree, Node};
use super::{
    HEADER_BYTES, MAX_OVERHEAD, NEW_CODE, SAME_CODE, STORED, SemiStatic, reserve_scratch, round_up,
    two_buffers,
};
use crate::Result;
use crate::bits::BitString;
use crate::cpu::{Cpu, VECTOR_BYTES, Vector, VectorKernel, Vectors, entry_points, vector_at_mut};
use crate::memory::Boxed;

impl SemiStatic {
    /// Appends the segments for up to [`BLOCK`](super::BLOCK) letters. Returns `false`, and appends
    /// nothing, if all of them should be stored.
    pub fn encode(&mut self, mut letters: &[u8], output: &mut BitString, cpu: Cpu) -> Result<bool> {
        // Growing the output step by step would leave holes in the heap.
        output.room(letters.len() + MAX_OVERHEAD)?;
        let (block_letters, mut next_step) = (letters.len(), None);
        while !letters.is_empty() {
            let lengths = self.code.as_ref().map(|tree| &tree.lengths);
            let (count, choice) = plan::next_segment(letters, lengths, &mut next_step);
            match choice {
                Choice::Store if count == block_letters => return Ok(false),
                Choice::Store => {}
                _ => reserve_scratch(&mut self.scratch, block_letters)?,
            }
            self.put_segment(&letters[..count], choice, output, cpu)?;
            letters = &letters[count..];
        }
        Ok(true)
    }

    fn put_segment(
        &mut self,
        letters: &[u8],
        choice: Choice,
        output: &mut BitString,
        cpu: Cpu,
    ) -> Result<()> {
        let start = output.bytes().len();
        let [low, high] = (letters.len() as u16).to_le_bytes();
        match choice {
            Choice::Store => {
                output.push_bytes(&[STORED, low, high])?;
                return output.push_bytes(letters);
            }
            Choice::SameCode => output.push_bytes(&[SAME_CODE, low, high])?,
            Choice::NewCode(lengths) => {
                output.push_bytes(&[NEW_CODE, low, high])?;
                lengths.write(output)?;
                self.code = Some(Boxed::new(|| CodeTree::new(lengths))?);
            }
        }
        let end_if_stored = start + HEADER_BYTES + letters.len();
        if self.put_bitmaps(letters, output, end_if_stored, cpu)? {
            return Ok(());
        }
        // The sample has misled us. The decoder will not get a table that is taken back.
        output.commit(8 * start);
        self.forget_code();
        self.put_segment(letters, Choice::Store, output, cpu)
    }

    /// Returns `false` if the output would grow past `limit` bytes.
    fn put_bitmaps(
        &mut self,
        letters: &[u8],
        output: &mut BitString,
        limit: usize,
        cpu: Cpu,
    ) -> Result<bool> {
        let tree = self.code.as_deref().expect("a segment is coded only with a code");
        let Some(max_bytes) = limit.checked_sub(output.bytes().len()) else { return Ok(false) };
        let (buffer, spare) = two_buffers(&mut self.scratch);
        cpu.run_on_vectors(Rank { tree, letters, ranks: buffer });

        let mut room = &mut output.room(max_bytes)?[..max_bytes + WORD_BYTES];
        let (node, count) = (tree.root(), letters.len());
        if cpu.run_on_vectors(Partition { node, room: &mut room, count, buffer, spare }).is_none() {
            return Ok(false);
        }
        let unused = room.len() - WORD_BYTES;
        output.commit(8 * (limit - unused));
        Ok(true)
    }
}

/// Bitmaps are written a word at a time.
const WORD_BYTES: usize = VECTOR_BYTES / 8;

/// Writes the letters' ranks.
struct Rank<'a> {
    tree: &'a CodeTree,
    letters: &'a [u8],
    ranks: &'a mut [u8],
}

impl VectorKernel for Rank<'_> {
    type Output = ();
    entry_points!(VectorKernel);

    #[inline(always)]
    fn run<V: Vectors>(self, cpu: V) {
        let mut by_letter = [0; 256];
        for (rank, &letter) in (0..=u8::MAX).zip(&self.tree.letters) {
            by_letter[usize::from(letter)] = rank;
        }
        let (vectors, rest) = self.letters.as_chunks();
        for (ranks, letters) in self.ranks.as_chunks_mut().0.iter_mut().zip(vectors) {
            let is_ascii = cpu.test_bit(letters, 7) == 0;
            *ranks = cpu.look_up(letters, &by_letter, if is_ascii { 128 } else { 256 });
        }
        for (rank, &letter) in self.ranks[vectors.as_flattened().len()..].iter_mut().zip(rest) {
            *rank = by_letter[usize::from(letter)];
        }
    }
}

/// Writes the bitmaps for the `count` letters below a node, whose ranks are at the start of
/// `buffer`. It may overwrite all of that, and all of `spare`. It fails if the room is too small.
struct Partition<'a, 'o> {
    node: Node<'a>,
    room: &'a mut &'o mut [u8],
    count: usize,
    buffer: &'a mut [u8],
    spare: &'a mut [u8],
}

impl VectorKernel for Partition<'_, '_> {
    type Output = Option<()>;
    entry_points!(VectorKernel);

    #[inline(always)]
    fn run<V: Vectors>(self, cpu: V) -> Option<()> {
        let Self { node, room, count, buffer, spare } = self;
        if count == 0 {
            return Some(());
        }
        let Some([zero, one]) = node.children() else {
            let subtree = node.first_subtree();
            for bit in (0..subtree.width).rev() {
                write_bitmap(
                    buffer,
                    count,
                    room,
                    #[inline(always)]
                    |ranks| {
                        cpu.test_bit(&from_fn(|index| ranks[index].wrapping_sub(subtree.base)), bit)
                    },
                )?;
                room.split_off_mut(..count.div_ceil(8))?;
            }
            return Some(());
        };
        let first_of_ones = one.first_subtree().first_rank;
        write_bitmap(
            buffer,
            count,
            room,
            #[inline(always)]
            |ranks| cpu.at_least(ranks, first_of_ones),
        )?;
        let bitmap = Bitmap::at_start_of(room, count);

        let (mut next_zero, mut next_one) = (0, 0);
        for index in 0..count.div_ceil(VECTOR_BYTES) {
            let (mask, ranks) = (bitmap.mask(index), buffer.as_chunks().0[index]);
            let (zeros, ones) = (vector_at_mut(buffer, next_zero), vector_at_mut(spare, next_one));
            cpu.partition(mask, &ranks, zeros, ones);
            next_zero += u64::BITS - mask.count_ones();
            next_one += mask.count_ones();
        }
        let ones = bitmap.count_ones();
        room.split_off_mut(..count.div_ceil(8))?;
        let free = &mut spare[round_up(ones)..];
        cpu.run(Partition { node: zero, room, count: count - ones, buffer, spare: free })?;
        cpu.run(Partition { node: one, room, count: ones, buffer: spare, spare: buffer })
    }
}

/// Writes a bitmap at the start of `room`, unless that would leave less than a word.
#[inline(always)]
fn write_bitmap(
    ranks: &[u8],
    count: usize,
    room: &mut [u8],
    test: impl Fn(&Vector) -> u64,
) -> Option<()> {
    let room = room.get_mut(..count.div_ceil(8) + WORD_BYTES)?;
    let vectors = &ranks.as_chunks().0[..count.div_ceil(VECTOR_BYTES)];
    for (word, ranks) in room.as_chunks_mut().0.iter_mut().zip(vectors) {
        *word = test(ranks).to_le_bytes();
    }
    room[(count - 1) / 8] &= !bitmap::padding(count);
    Some(())
}
