//! The `.dh` frame, `raw` and the legacy formats, as resumable encoders and decoders.
//!
//! Calls take their buffers as `&mut &[u8]` and `&mut &mut [u8]`, and move them past what they
//! read and write, as [`Read`](std::io::Read) and [`Write`](std::io::Write) do for slices.

mod bare;
mod bound;
mod decoder;
mod dh;
mod encoder;
mod engines;
mod outbox;

pub use bound::compress_bound;
pub use decoder::Decoder;
pub(crate) use dh::{MAGIC, PART_SIZE, Parser};
pub use encoder::Encoder;

/// Why a streaming call returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum Status {
    /// The call has done all that it was asked to. From [`Decoder::decode`]: a frame or file has
    /// ended, and passed its checks.
    Done,
    /// The decoder has used all its input, and has written all that it can decode from it.
    NeedInput,
    /// The output is full. Call again with more room, and the input that is left.
    NeedOutput,
}

/// Moves `output` past `count` bytes, and returns those.
fn advance<'a>(output: &mut &'a mut [u8], count: usize) -> &'a mut [u8] {
    output.split_off_mut(..count).expect("no more is written than fits")
}

/// Copies as much as fits, and returns how much that was.
fn deliver(bytes: &[u8], output: &mut &mut [u8]) -> usize {
    let count = bytes.len().min(output.len());
    advance(output, count).copy_from_slice(&bytes[..count]);
    count
}

/// Collects a header whose bytes may come in separate calls.
#[derive(Clone, Copy)]
struct Gathered<const CAPACITY: usize> {
    bytes: [u8; CAPACITY],
    length: usize,
}

impl<const CAPACITY: usize> Gathered<CAPACITY> {
    const EMPTY: Self = Self { bytes: [0; CAPACITY], length: 0 };

    fn bytes(&self) -> &[u8] {
        &self.bytes[..self.length]
    }

    /// Takes from `input` until there are `length` bytes, and tells whether there are.
    fn fill_to(&mut self, length: usize, input: &mut &[u8]) -> bool {
        if let Some(mut room) = self.bytes.get_mut(self.length..length) {
            let count = deliver(input, &mut room);
            *input = &input[count..];
            self.length += count;
        }
        self.length >= length
    }
}
