//! Repeats: where the next bytes may have come before. This is the idea of Charles Bloom's LZP.
//!
//! A repeat has a length but no distance. Both sides predict two distances, and the repeat says only
//! which of them it means.

use alloc::vec::Vec;

use super::group::Symbol;
use super::sizes::Sizes;
use crate::memory::{self, try_clone_fields};
use crate::{Error, Result};

pub(super) const MIN_REPEAT: usize = 4;
const LENGTHS: usize = 64;
pub(super) const MAX_REPEAT: usize = MIN_REPEAT + LENGTHS - 1;

/// A repeat's number takes this many bits: one for its source, and the rest for its length.
pub(super) const REPEAT_BITS: u32 = 1 + LENGTHS.ilog2();

/// The most by which a repeat is read or written past its start, since it goes by whole words.
pub(super) const SLACK: usize = MAX_REPEAT.next_multiple_of(WORD);
const WORD: usize = 16;

/// Zeros before a stream's first byte, so that every byte has a whole word before it.
pub(super) const LEAD_IN: usize = 4;

/// The two distances from which the next bytes can be repeated. Either may be out of reach.
#[derive(Clone, Copy)]
pub(super) struct Distances {
    /// To where the last three bytes were last followed by a symbol.
    pub predicted: usize,
    /// That of the last repeat.
    pub last: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Repeat {
    pub length: usize,
    pub distance: usize,
}

impl Distances {
    /// The longer repeat, if it is long enough. The arguments are the lengths of the two.
    #[inline(always)]
    pub fn choose(self, predicted: usize, last: usize) -> Option<(Symbol, Repeat)> {
        let (first_number, length, distance) = if predicted >= last {
            (0, predicted, self.predicted)
        } else {
            (LENGTHS, last, self.last)
        };
        let number = first_number + length.checked_sub(MIN_REPEAT)?;
        Some((Symbol::repeat(number as u8), Repeat { length, distance }))
    }

    #[inline(always)]
    pub fn repeat(self, number: u8) -> Repeat {
        let number = usize::from(number);
        let distance = if number < LENGTHS { self.predicted } else { self.last };
        Repeat { length: MIN_REPEAT + number % LENGTHS, distance }
    }
}

/// The latest bytes of a stream, and where short strings of them last occurred.
pub(super) struct Window {
    /// The stream's bytes lie from [`LEAD_IN`] to `end`. The rest is room for a block.
    pub bytes: Vec<u8>,
    pub end: usize,
    /// How many bytes have left the window. A **position** is that plus an index into `bytes`.
    /// Positions wrap at 2^32, which is harmless because only their differences are used.
    dropped: u32,
    /// By a hash of the bytes before it: the last position at which a symbol started.
    positions: Vec<u32>,
    pub last_distance: usize,
    sizes: Sizes,
}

try_clone_fields!(Window: bytes, positions);

impl Window {
    pub fn new(sizes: Sizes) -> Result<Self> {
        let capacity = if sizes.is_limited { sizes.window_buffer() } else { 0 };
        Ok(Self {
            bytes: memory::reserved(capacity)?,
            end: LEAD_IN,
            dropped: 0,
            positions: memory::filled(LEAD_IN as u32, sizes.positions)?,
            last_distance: 0,
            sizes,
        })
    }

    pub fn reset(&mut self) {
        self.bytes.clear();
        self.positions.fill(LEAD_IN as u32);
        (self.end, self.dropped, self.last_distance) = (LEAD_IN, 0, 0);
    }

    /// Makes room for `count` bytes, at most a block, after `end`.
    pub fn make_room(&mut self, count: usize) -> Result<()> {
        if self.end + count + SLACK > self.sizes.window_buffer() {
            let kept = LEAD_IN + self.sizes.window;
            self.bytes.copy_within(self.end - kept..self.end, 0);
            self.dropped = self.dropped.wrapping_add((self.end - kept) as u32);
            self.end = kept;
        }
        let length = self.end + count + SLACK;
        if length > self.bytes.capacity() {
            // To double without a limit could take nearly twice the room that is ever used.
            let more = (2 * length).min(self.sizes.window_buffer()) - self.bytes.len();
            self.bytes.try_reserve_exact(more).map_err(|_| Error::OutOfMemory)?;
        }
        memory::grow_to(&mut self.bytes, length)
    }

    /// Puts bytes after `end`, where they wait to be coded.
    pub fn put_ahead(&mut self, bytes: &[u8]) -> Result<()> {
        self.make_room(bytes.len())?;
        self.bytes[self.end..][..bytes.len()].copy_from_slice(bytes);
        Ok(())
    }

    /// The distances for a symbol that starts at `index`. That position is noted for later.
    #[inline(always)]
    pub fn start_symbol(&mut self, index: usize) -> Distances {
        let slot = self.slot(&self.bytes[..index]);
        let position = self.dropped.wrapping_add(index as u32);
        let earlier = core::mem::replace(&mut self.positions[slot], position);
        Distances { predicted: position.wrapping_sub(earlier) as usize, last: self.last_distance }
    }

    /// The index of what last followed the end of these bytes, in a window that has dropped nothing.
    #[inline(always)]
    pub fn predicted_index(&self, before: &[u8]) -> usize {
        self.positions[self.slot(before)] as usize
    }

    /// A hash of the last three bytes. Zeros stand for any that are missing.
    #[inline(always)]
    fn slot(&self, before: &[u8]) -> usize {
        let last_four = match before.last_chunk() {
            Some(&word) => u32::from_le_bytes(word),
            None => before.iter().fold(0, |word, &byte| word >> 8 | u32::from(byte) << 24),
        };
        ((last_four >> 8).wrapping_mul(0x9E37_79B1) >> 18) as usize & (self.positions.len() - 1)
    }

    #[inline(always)]
    pub fn reaches(&self, index: usize, distance: usize) -> bool {
        distance.wrapping_sub(1) < self.sizes.window.min(index - LEAD_IN)
    }

    /// How many bytes from `index` up to `end` repeat those at this distance.
    #[inline(always)]
    pub fn repeat_length(&self, index: usize, end: usize, distance: usize) -> usize {
        if !self.reaches(index, distance) {
            return 0;
        }
        let (source, ahead) =
            (&self.bytes[index - distance..][..SLACK], &self.bytes[index..][..SLACK]);
        common_length(source, ahead).min(MAX_REPEAT).min(end - index)
    }

    /// The distance has been checked. This may write up to [`SLACK`] bytes.
    #[inline(always)]
    pub fn copy(&mut self, index: usize, Repeat { length, distance }: Repeat) {
        let bytes = &mut self.bytes[index - distance..index + SLACK];
        if distance >= WORD {
            for start in (0..length).step_by(WORD) {
                bytes.copy_within(start..start + WORD, distance + start);
            }
        } else {
            for start in 0..length {
                bytes[distance + start] = bytes[start];
            }
        }
    }
}

/// The number of bytes with which both start.
#[inline(always)]
pub(super) fn common_length(first: &[u8], second: &[u8]) -> usize {
    let mut length = 0;
    for (&first, &second) in first.as_chunks().0.iter().zip(second.as_chunks().0) {
        let difference = u128::from_le_bytes(first) ^ u128::from_le_bytes(second);
        if difference != 0 {
            return length + difference.trailing_zeros() as usize / 8;
        }
        length += WORD;
    }
    let rest = first[length..].iter().zip(&second[length..]);
    length + rest.take_while(|(first, second)| first == second).count()
}
