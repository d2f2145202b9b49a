//! Where a one-shot call writes: the caller's slice, or a new vector.

use alloc::vec::Vec;

use crate::format::OutputBuffer;
use crate::{Error, Result, memory};

pub(crate) struct FixedBuffer<'a> {
    bytes: &'a mut [u8],
    pub filled: usize,
}

impl<'a> FixedBuffer<'a> {
    pub fn new(bytes: &'a mut [u8]) -> Self {
        Self { bytes, filled: 0 }
    }
}

impl OutputBuffer for FixedBuffer<'_> {
    type Error = Error;

    fn room(&mut self) -> &mut [u8] {
        &mut self.bytes[self.filled..]
    }

    fn advance(&mut self, count: usize) {
        self.filled += count;
    }

    fn make_room(&mut self) -> Result<()> {
        Err(Error::OutputTooSmall)
    }
}

pub(crate) struct GrowingBuffer {
    bytes: Vec<u8>,
    filled: usize,
    /// A guess at the final length.
    expected: usize,
}

impl GrowingBuffer {
    pub fn expecting(length: usize) -> Self {
        Self { bytes: Vec::new(), filled: 0, expected: length }
    }

    pub fn into_vec(mut self) -> Vec<u8> {
        self.bytes.truncate(self.filled);
        self.bytes
    }
}

impl OutputBuffer for GrowingBuffer {
    type Error = Error;

    fn room(&mut self) -> &mut [u8] {
        &mut self.bytes[self.filled..]
    }

    fn advance(&mut self, count: usize) {
        self.filled += count;
    }

    fn make_room(&mut self) -> Result<()> {
        let length = self.expected.max(self.filled + self.filled / 2);
        memory::grow_to(&mut self.bytes, length.saturating_add(256))
    }
}
