//! Repeats: where the next bytes may have come before. This is the idea of Charles Bloom's LZP.
//!
//! A repeat has a length but no distance. Both sides predict two distances, and the repeat says only
//! which of them it means.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use super::context::Symbol;
use super::rules::{HASH_BITS, HASH_FACTOR, MAX_REPEAT, MIN_REPEAT, REPEAT_LENGTHS, Rules};
use crate::Result;
use crate::cpu::search::common_length;
use crate::memory::{self, try_clone_fields};

/// The most by which a repeat is read or written past its start, since it goes by whole vectors.
const SLACK: usize = MIN_REPEAT + REPEAT_LENGTHS;

/// Zeros before a stream's first byte, so that every byte has a whole word before it.
pub(super) const LEAD_IN: usize = 4;

/// The last distance before there is one. The format has 0, but that would match every byte.
pub(super) const NO_DISTANCE: usize = 1 << 30;

/// The two distances from which the next bytes can be repeated. Either may be out of reach.
#[derive(Clone, Copy)]
pub(super) struct Distances {
    /// Back to the last symbol that followed three bytes with the same hash as the latest three.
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
    /// The longer repeat, if it is long enough. This choice, with its ties, is part of the format, since a
    /// decoder repeats it to learn stored blocks and dictionaries.
    #[inline(always)]
    pub fn choose(self, predicted_length: usize, last_length: usize) -> Option<(Symbol, Repeat)> {
        let (first_number, distance) = select_unpredictable(
            predicted_length >= last_length,
            (0, self.predicted),
            (REPEAT_LENGTHS, self.last),
        );
        let length = predicted_length.max(last_length);
        let number = first_number + length.checked_sub(MIN_REPEAT)?;
        Some((Symbol::repeat(number as u8), Repeat { length, distance }))
    }

    #[inline(always)]
    pub fn repeat(self, symbol: Symbol) -> Repeat {
        let number = usize::from(symbol.value());
        let distance = select_unpredictable(number < REPEAT_LENGTHS, self.predicted, self.last);
        Repeat { length: MIN_REPEAT + number % REPEAT_LENGTHS, distance }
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
    max_distance: usize,
    max_buffer_size: usize,
}

try_clone_fields!(Window: bytes, positions);

impl Window {
    /// The most memory that its bytes take. With room for a second block, the window moves at most once
    /// for each block of new bytes.
    pub fn buffer_size(rules: &Rules) -> usize {
        LEAD_IN
            + rules.window
            + if rules.is_limited { 2 * rules.block } else { rules.window }
            + SLACK
    }

    pub fn new(rules: &Rules) -> Result<Self> {
        let max_buffer_size = Self::buffer_size(rules);
        Ok(Self {
            bytes: memory::reserved(if rules.is_limited { max_buffer_size } else { 0 })?,
            end: LEAD_IN,
            dropped: 0,
            positions: memory::filled(LEAD_IN as u32, rules.positions)?,
            last_distance: NO_DISTANCE,
            max_distance: rules.window,
            max_buffer_size,
        })
    }

    pub fn reset(&mut self) {
        self.bytes.clear();
        self.positions.fill(LEAD_IN as u32);
        (self.end, self.dropped, self.last_distance) = (LEAD_IN, 0, NO_DISTANCE);
    }

    /// Makes room for `count` bytes, at most a block, after `end`.
    #[inline(always)]
    pub fn make_room(&mut self, count: usize) -> Result<()> {
        if self.end + count + SLACK > self.bytes.len() { self.grow_or_move(count) } else { Ok(()) }
    }

    #[inline(never)]
    fn grow_or_move(&mut self, count: usize) -> Result<()> {
        if self.end + count + SLACK > self.max_buffer_size {
            let kept = LEAD_IN + self.max_distance;
            self.bytes.copy_within(self.end - kept..self.end, 0);
            self.dropped = self.dropped.wrapping_add((self.end - kept) as u32);
            self.end = kept;
        }
        let length = self.end + count + SLACK;
        memory::reserve_within(&mut self.bytes, length, self.max_buffer_size)?;
        // A little more saves coming here for each line.
        let length = self.bytes.capacity().min(self.max_buffer_size).min(length + 1024);
        memory::grow_to(&mut self.bytes, length)
    }

    /// Puts bytes after `end`, where they wait to be coded.
    #[inline(always)]
    pub fn put_ahead(&mut self, bytes: &[u8]) -> Result<()> {
        self.make_room(bytes.len())?;
        self.bytes[self.end..][..bytes.len()].copy_from_slice(bytes);
        Ok(())
    }

    /// The index of what last followed these bytes, in a window that has dropped nothing.
    #[inline(always)]
    pub fn predicted_index(&self, before: [u8; 4]) -> usize {
        self.positions[slot(before, &self.positions)] as usize
    }

    /// Runs a loop over the symbols from `end` on.
    #[inline(always)]
    pub fn with_cursor<T>(&mut self, run: impl FnOnce(&mut Cursor<'_>) -> T) -> T {
        let Self { end: index, dropped, last_distance, max_distance, .. } = *self;
        let (bytes, positions) = (&mut self.bytes[..], &mut self.positions[..]);
        assert!(!positions.is_empty());
        let recent = *at(bytes, index - LEAD_IN);
        let mut cursor =
            Cursor { bytes, positions, index, recent, dropped, last_distance, max_distance };
        let result = run(&mut cursor);
        (self.end, self.last_distance) = (cursor.index, cursor.last_distance);
        result
    }
}

/// A hash of the last three bytes.
#[inline(always)]
fn slot(before: [u8; 4], positions: &[u32]) -> usize {
    let hash = (u32::from_le_bytes(before) >> 8).wrapping_mul(HASH_FACTOR) >> (32 - HASH_BITS);
    hash as usize & (positions.len() - 1)
}

/// No index is above 2^32, and to say so saves a test for overflow.
#[inline(always)]
fn at<const N: usize>(bytes: &[u8], index: usize) -> &[u8; N] {
    let index = index as u32 as usize;
    bytes[index..index + N].as_array().expect("its length")
}

/// A window as a loop sees it, with all that changes in registers.
pub(super) struct Cursor<'a> {
    bytes: &'a mut [u8],
    positions: &'a mut [u32],
    pub index: usize,
    /// The bytes before `index`. To read them back right after they were written would stall.
    pub recent: [u8; 4],
    dropped: u32,
    last_distance: usize,
    max_distance: usize,
}

impl Cursor<'_> {
    /// The distances for a symbol that starts here. This position is noted for later.
    #[inline(always)]
    pub fn start_symbol(&mut self) -> Distances {
        let position = self.dropped.wrapping_add(self.index as u32);
        let earlier =
            core::mem::replace(&mut self.positions[slot(self.recent, self.positions)], position);
        Distances { predicted: position.wrapping_sub(earlier) as usize, last: self.last_distance }
    }

    #[inline(always)]
    pub fn reaches(&self, distance: usize) -> bool {
        distance.wrapping_sub(1) < self.max_distance.min(self.index - LEAD_IN)
    }

    /// Chooses the encoder's next symbol from the bytes up to `end`, and moves past it.
    #[inline(always)]
    pub fn next_symbol(&mut self, end: usize) -> Symbol {
        let distances = self.start_symbol();
        let ahead: &[u8; MIN_REPEAT] = at(self.bytes, self.index);
        let starts_alike = |distance| {
            let source = (self.index as u32).wrapping_sub(distance as u32) as usize;
            self.bytes
                .get(source..source.wrapping_add(MIN_REPEAT))
                .is_some_and(|bytes| bytes == ahead)
        };
        if starts_alike(distances.last) || starts_alike(distances.predicted) {
            let predicted = self.repeat_length(distances.predicted, end);
            let last = self.repeat_length(distances.last, end);
            if let Some((symbol, repeat)) = distances.choose(predicted, last) {
                self.recent = *at(self.bytes, self.index + repeat.length - LEAD_IN);
                self.index += repeat.length;
                self.last_distance = repeat.distance;
                return symbol;
            }
        }
        let byte = ahead[0];
        self.pass_byte(byte);
        Symbol::byte(byte)
    }

    /// How many bytes from here up to `end` repeat those at this distance, or 0 if they are too few.
    #[inline(always)]
    fn repeat_length(&self, distance: usize, end: usize) -> usize {
        // There is no branch here, since it would often be mispredicted.
        let reaches = self.reaches(distance);
        let source: &[u8; SLACK] =
            at(self.bytes, select_unpredictable(reaches, self.index.wrapping_sub(distance), 0));
        let ahead: &[u8; SLACK] = at(self.bytes, self.index);
        let length = MIN_REPEAT + common_length(at(source, MIN_REPEAT), at(ahead, MIN_REPEAT));
        let is_repeat = reaches & (at::<MIN_REPEAT>(source, 0) == at(ahead, 0));
        select_unpredictable(is_repeat, length.min(MAX_REPEAT.min(end - self.index)), 0)
    }

    #[inline(always)]
    fn pass_byte(&mut self, byte: u8) {
        self.recent = (u32::from_le_bytes(self.recent) >> 8 | u32::from(byte) << 24).to_le_bytes();
        self.index += 1;
    }

    #[inline(always)]
    pub fn put_byte(&mut self, byte: u8) {
        self.bytes[self.index] = byte;
        self.pass_byte(byte);
    }

    /// The distance has been checked. This may write up to [`SLACK`] bytes.
    #[inline(always)]
    pub fn put_repeat(&mut self, Repeat { length, distance }: Repeat) {
        let bytes = &mut self.bytes[self.index - distance..self.index + SLACK];
        if distance >= length {
            self.recent = *at(bytes, length - LEAD_IN);
            let source: [u8; SLACK] = *at(bytes, 0);
            bytes[distance..].copy_from_slice(&source);
        } else {
            for start in 0..length {
                bytes[distance + start] = bytes[start];
            }
            self.recent = *at(bytes, length - LEAD_IN);
        }
        self.index += length;
        self.last_distance = distance;
    }
}
