//! The buffers of the streaming calls, and the one loop that repeats a call until it is done.

use crate::Error;

/// Why a streaming call returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub enum Status {
    /// The call has done all that it was asked to. From
    /// [`Decoder::decode`](crate::Decoder::decode), it means that a frame or file has ended and has
    /// passed its checks.
    Done,
    /// The decoder has used all its input, and has written all that it can decode from it.
    NeedInput,
    /// The output is full. Call again with more room, and the input that is left.
    NeedOutput,
}

/// A call of an encoder or decoder, which is given the room to write in.
type StreamingCall<'a> = &'a mut dyn FnMut(&mut &mut [u8]) -> crate::Result<Status>;

/// Where a whole stream goes: a slice, a vector, or a buffer in front of a file. They differ only in
/// what they do when they are full.
pub trait OutputBuffer {
    /// The core's errors, and any of the destination's own.
    type Error: From<Error>;

    /// The part of the buffer that is not filled yet.
    fn room(&mut self) -> &mut [u8];

    /// Records that the first `count` bytes of the room are now filled.
    fn advance(&mut self, count: usize);

    /// Grows the buffer or empties it. This is called when there is no room left.
    fn make_room(&mut self) -> Result<(), Self::Error>;

    /// Passes on all that has been written, if there is someone to pass it to.
    fn flush(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }

    /// Repeats a streaming call for as long as it asks for more room. What the call writes before
    /// an error stays in the buffer.
    fn fill(&mut self, call: StreamingCall<'_>) -> Result<(), Self::Error> {
        loop {
            let mut room = self.room();
            let capacity = room.len();
            let result = call(&mut room);
            let written = capacity - room.len();
            self.advance(written);
            if result? != Status::NeedOutput {
                return Ok(());
            }
            self.make_room()?;
        }
    }

    /// Adds bytes that are coded already.
    fn append(&mut self, mut bytes: &[u8]) -> Result<(), Self::Error> {
        self.fill(&mut |room| {
            bytes = &bytes[copy_what_fits(bytes, room)..];
            Ok(if bytes.is_empty() { Status::Done } else { Status::NeedOutput })
        })
    }

    /// Encodes all of `input`.
    fn fill_by_encoding(
        &mut self,
        encoder: &mut crate::Encoder,
        mut input: &[u8],
    ) -> Result<(), Self::Error> {
        self.fill(&mut |room| encoder.encode(&mut input, room))
    }

    /// Decodes all of `input`, which may hold several frames.
    fn fill_by_decoding(
        &mut self,
        decoder: &mut crate::Decoder,
        mut input: &[u8],
    ) -> Result<(), Self::Error> {
        while !input.is_empty() {
            self.fill(&mut |room| decoder.decode(&mut input, room))?;
        }
        Ok(())
    }
}

/// An output buffer that keeps everything that is written to it.
pub type InMemory<'a> = dyn OutputBuffer<Error = Error> + Send + 'a;

/// Advances `output` past `count` bytes, and returns those bytes.
pub(super) fn advance<'a>(output: &mut &'a mut [u8], count: usize) -> &'a mut [u8] {
    output.split_off_mut(..count).expect("no more is written than fits")
}

/// Copies as many of `bytes` as fit to `output`, advances it, and returns their number.
pub(super) fn copy_what_fits(bytes: &[u8], output: &mut &mut [u8]) -> usize {
    let count = bytes.len().min(output.len());
    advance(output, count).copy_from_slice(&bytes[..count]);
    count
}

/// Collects a header or a field whose bytes may arrive in separate calls.
#[derive(Clone, Copy)]
pub(super) struct FieldBuffer<const CAPACITY: usize> {
    pub bytes: [u8; CAPACITY],
    pub length: usize,
}

impl<const CAPACITY: usize> FieldBuffer<CAPACITY> {
    pub const EMPTY: Self = Self { bytes: [0; CAPACITY], length: 0 };

    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.length]
    }

    /// Appends bytes that are known to fit.
    pub fn push(&mut self, bytes: &[u8]) {
        self.bytes[self.length..][..bytes.len()].copy_from_slice(bytes);
        self.length += bytes.len();
    }

    /// Takes from `input` until the buffer has `length` bytes. Returns whether it has them.
    #[inline(never)]
    pub fn fill_to(&mut self, length: usize, input: &mut &[u8]) -> bool {
        let missing = length.min(CAPACITY).saturating_sub(self.length);
        let (taken, rest) = input.split_at(missing.min(input.len()));
        self.push(taken);
        *input = rest;
        self.length >= length
    }
}
