//! A chunk's header: its kind, and its payload's length.
//!
//! With repeats, a flushed line takes so few bytes that its header matters. There a payload is whole
//! bytes, a short header counts those instead of bits, and it often takes only one septet.

use super::septet;
use crate::{Error, Result};

const SHORT_HEADER: usize = 2;
pub(super) const LONG_HEADER: usize = 4;
pub(super) const CHECKSUM: usize = 4;

const SHORT_LENGTH_BITS: u32 = 13;
const LONG_LENGTH_BITS: u32 = 24;

/// The most that a short header can announce without repeats. The encoder keeps to it with them too.
pub(super) const MAX_UNCHECKED_BITS: usize = (1 << SHORT_LENGTH_BITS) - 1;

/// In a header's first septet, the mark of a long one.
const LONG: u8 = 0x40;

/// With repeats: in a short header's first septet, the mark of one that has a second.
const HAS_SECOND: u8 = 0x20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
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
    #[inline(always)]
    pub fn header_length(first_byte: u8, has_repeats: bool) -> Result<usize> {
        Ok(match septet::value_of(first_byte)? {
            LONG.. => LONG_HEADER,
            ..HAS_SECOND if has_repeats => 1,
            _ => SHORT_HEADER,
        })
    }

    /// The size, with its header, of a short chunk that starts with these bytes.
    #[inline(always)]
    pub fn short_size([first, second]: [u8; 2], has_repeats: bool) -> Option<usize> {
        let size = |header: &[u8]| {
            Some(header.len() + Self::read(header, has_repeats).ok()?.bits.div_ceil(8))
        };
        match Self::header_length(first, has_repeats) {
            Ok(1) => size(&[first]),
            Ok(SHORT_HEADER) => size(&[first, second]),
            _ => None,
        }
    }

    pub fn shortest_header(has_repeats: bool) -> usize {
        if has_repeats { 1 } else { SHORT_HEADER }
    }

    #[inline(always)]
    pub fn read(header: &[u8], has_repeats: bool) -> Result<Self> {
        let number = septet::read(header)? as usize;
        if header.len() < LONG_HEADER {
            let bits =
                if has_repeats { 8 * (number % (usize::from(HAS_SECOND) << 7)) } else { number };
            return Ok(Self { kind: Kind::Unchecked, bits });
        }
        let kind = match (number >> LONG_LENGTH_BITS) as u8 & 7 {
            0 => Kind::Checked,
            1 => Kind::EndOfPart,
            2 => Kind::EndOfFrame,
            unknown => return Err(Error::UnsupportedChunk(unknown)),
        };
        Ok(Self { kind, bits: number % (1 << LONG_LENGTH_BITS) })
    }

    pub fn header_size(self, has_repeats: bool) -> usize {
        match self.kind {
            Kind::Unchecked if has_repeats && self.bits / 8 < HAS_SECOND.into() => 1,
            Kind::Unchecked => SHORT_HEADER,
            _ => LONG_HEADER,
        }
    }

    /// `header` has the length that [`header_size`](Self::header_size) gives.
    pub fn write(self, header: &mut [u8], has_repeats: bool) {
        let (bits, bytes) = (self.bits as u64, self.bits as u64 / 8);
        // Above its length, a long header has a 1 bit and then three bits for the kind.
        let long = |kind: u64| (0b1000 | kind) << LONG_LENGTH_BITS | bits;
        let number = match self.kind {
            Kind::Unchecked if !has_repeats => bits,
            Kind::Unchecked if header.len() == 1 => bytes,
            Kind::Unchecked => u64::from(HAS_SECOND) << 7 | bytes,
            Kind::Checked => long(0),
            Kind::EndOfPart => long(1),
            Kind::EndOfFrame => long(2),
        };
        septet::write(number, header);
    }
}

/// Whether these bytes end with a whole chunk of the kind that ends a frame.
pub(super) fn ends_with_end_of_frame(bytes: &[u8]) -> bool {
    bytes.array_windows::<LONG_HEADER>().enumerate().any(|(start, header)| {
        let Ok(Chunk { kind: Kind::EndOfFrame, bits }) = Chunk::read(header, false) else {
            return false;
        };
        header[0] & LONG != 0 && start + LONG_HEADER + bits.div_ceil(8) + CHECKSUM == bytes.len()
    })
}
