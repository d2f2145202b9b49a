//! The hot loops for an arity above 2, which code and update in one walk. Each function returns the number of letters that it has coded.

use super::Letter;
use super::bit_buffer::BitBuffer;
use super::encode::WRITER_SLACK;
use crate::bits::{BitReader, BitWriter};
use crate::tree::MAryTree;
use crate::tree::m_ary::Rest;

/// Stops before a new letter or a very long path.
#[inline(never)]
pub(super) fn encode(
    tree: &mut MAryTree,
    letters: &[impl Letter],
    shared_writer: &mut BitWriter<'_>,
) -> usize {
    // A local writer stays in registers.
    let mut writer = core::mem::take(shared_writer);
    let (mut walker, mut coded) = (tree.walker(), 0);
    while let Some(&letter) = letters.get(coded)
        && writer.room() >= WRITER_SLACK
        && let Some((path, rest)) = walker.encode(letter.into())
    {
        writer.put(path.bits, path.length);
        coded += 1;
        if let Rest::From(place) = rest {
            tree.increment_from(place);
            walker = tree.walker();
        }
    }
    *shared_writer = writer;
    coded
}

/// This also stops near the end of the input.
#[inline(never)]
pub(super) fn decode(
    tree: &mut MAryTree,
    reader: &mut BitReader<'_>,
    letters: &mut [impl Letter],
) -> usize {
    let mut input = BitBuffer::new(reader);
    let (mut walker, mut decoded) = (tree.walker(), 0);
    while let Some(slot) = letters.get_mut(decoded)
        && input.refill()
        && let Some((letter, length, rest)) = walker.decode(input.bits())
    {
        input.consume(length);
        *slot = Letter::from_number(letter);
        decoded += 1;
        if let Rest::From(place) = rest {
            tree.increment_from(place);
            walker = tree.walker();
        }
    }
    input.give_back_to(reader);
    decoded
}
