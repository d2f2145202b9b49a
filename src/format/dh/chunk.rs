//! A chunk's header: its kind, and its payload's length in bits.

use super::septet;
use crate::{Error, Result};

pub(super) const SHORT_HEADER: usize = 2;
pub(super) const LONG_HEADER: usize = 4;
pub(super) const CHECKSUM: usize = 4;

const SHORT_LENGTH_BITS: u32 = 13;
const LONG_LENGTH_BITS: u32 = 24;

/// The most that a short header can announce.
pub(super) const MAX_UNCHECKED_BITS: usize = (1 << SHORT_LENGTH_BITS) - 1;

/// In a header's first septet, the mark of a long one.
const LONG: u8 = 0x40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// The only kind with a short header and no checksum.
    Unchecked,
    Checked,
    EndOfPart,
    EndOfFrame,
}

#[derive(Clone, Copy)]
pub(super) struct Chunk {
    pub kind: Kind,
    pub bits: usize,
}

impl Chunk {
    pub fn header_length(first_byte: u8) -> Result<usize> {
        let is_long = septet::value_of(first_byte)? & LONG != 0;
        Ok(if is_long { LONG_HEADER } else { SHORT_HEADER })
    }

    pub fn read(header: &[u8]) -> Result<Self> {
        let number = septet::read(header)? as usize;
        if header.len() == SHORT_HEADER {
            return Ok(Self { kind: Kind::Unchecked, bits: number });
        }
        let kind = match (number >> LONG_LENGTH_BITS) as u8 & 7 {
            0 => Kind::Checked,
            1 => Kind::EndOfPart,
            2 => Kind::EndOfFrame,
            unknown => return Err(Error::UnsupportedChunk(unknown)),
        };
        Ok(Self { kind, bits: number % (1 << LONG_LENGTH_BITS) })
    }

    /// Writes the header at the end of `room`, and returns where it starts.
    pub fn write(self, room: &mut [u8]) -> usize {
        // Above its length, a long header has a 1 bit and then three bits for the kind.
        let long = |kind: u64| ((0b1000 | kind) << LONG_LENGTH_BITS, LONG_HEADER);
        let (mark, length) = match self.kind {
            Kind::Unchecked => (0, SHORT_HEADER),
            Kind::Checked => long(0),
            Kind::EndOfPart => long(1),
            Kind::EndOfFrame => long(2),
        };
        let start = room.len() - length;
        septet::write(mark | self.bits as u64, &mut room[start..]);
        start
    }
}
