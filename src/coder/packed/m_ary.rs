//! The loops for an arity above 2. Each function returns the number of letters that it has coded.

use super::Letter;
use super::bit_buffer::BitBuffer;
use super::encode::{WRITER_SLACK, put_digit_by_digit};
use crate::bits::{BitReader, BitWriter, WORD_BITS};
use crate::coder::code::AdaptiveCode;
use crate::tree::m_ary::Rest;
use crate::tree::{MAryTree, Node, ROOT, Tree};

pub(super) fn encode(
    code: &mut AdaptiveCode<MAryTree>,
    letters: &[impl Letter],
    writer: &mut BitWriter<'_>,
    escape_digits: &mut u64,
) -> usize {
    let mut coded = 0;
    loop {
        if code.is_plain {
            coded += encode_in_one_walk(&mut code.tree, &letters[coded..], writer);
        }
        let Some(&letter) = letters.get(coded) else { return coded };
        if writer.room() < WRITER_SLACK {
            return coded;
        }
        *escape_digits += put_digit_by_digit(code, letter.into(), writer);
        code.update(letter.into());
        coded += 1;
    }
}

/// Stops before a new letter or a very long path.
#[inline(never)]
fn encode_in_one_walk(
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

/// Decodes the paths of letters that have been seen, and stops before anything else.
pub(super) fn decode(
    code: &mut AdaptiveCode<MAryTree>,
    reader: &mut BitReader<'_>,
    letters: &mut [impl Letter],
) -> usize {
    if code.is_plain && BitBuffer::can_start(reader) {
        return decode_in_one_walk(&mut code.tree, reader, letters);
    }
    let digit_bits = code.tree.arity().ilog2();
    for (index, slot) in letters.iter_mut().enumerate() {
        let (mut node, mut unread, mut length) = (code.tree.node(ROOT), reader.peek(), 0);
        while let Node::Internal { last_child } = node {
            node = code.tree.node(last_child - (unread >> (64 - digit_bits)) as usize);
            unread <<= digit_bits;
            length += digit_bits as usize;
        }
        let Node::Letter(letter) = node else { return index };
        if length > reader.remaining().min(WORD_BITS as usize) {
            return index;
        }
        reader.position += length;
        *slot = Letter::from_number(letter);
        code.update(letter);
    }
    letters.len()
}

/// This also stops near the end of the input.
#[inline(never)]
fn decode_in_one_walk(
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
