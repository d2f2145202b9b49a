//! The header of FGK.C and VIT.C: a C struct, in the layout of whichever compiler built them.

use crate::format::Gathered;
use crate::options::require;
use crate::{Error, Format, Result};

const SHORT_STAMP: usize = 8;
pub(in crate::format) const LONG_STAMP: usize = 16;

/// Each magic number, with its formats of 16 and of 8 bytes.
const FAMILIES: [(&[u8; 4], Format, Format); 2] =
    [(b"FGK\0", Format::Fgk, Format::Fgk32), (b"VTR\0", Format::Vtr, Format::Vtr32)];

#[derive(Clone, Copy)]
pub(in crate::format) struct Stamp {
    magic: &'static [u8; 4],
    size: usize,
}

impl Stamp {
    pub fn of(format: Format) -> Option<Self> {
        let (magic, long, _) =
            FAMILIES.into_iter().find(|&(_, long, short)| format == long || format == short)?;
        Some(Self { magic, size: if format == long { LONG_STAMP } else { SHORT_STAMP } })
    }

    pub fn check_length(self, length: u64) -> Result<()> {
        require(self.size == LONG_STAMP || u32::try_from(length).is_ok(), Error::TooLong)
    }

    /// The length is the second half of either layout.
    pub fn write(self, length: u64, bytes: &mut [u8; LONG_STAMP]) -> &[u8] {
        let half = self.size / 2;
        bytes[..4].copy_from_slice(self.magic);
        bytes[half..self.size].copy_from_slice(&length.to_le_bytes()[..half]);
        &bytes[..self.size]
    }
}

/// A header that has been read.
pub(in crate::format) struct Found<'a> {
    pub format: Format,
    pub length: u64,
    /// The start of the body, if telling the layouts apart took some of it.
    pub body: &'a [u8],
}

#[derive(Clone, Copy)]
pub(in crate::format) struct StampReader(Gathered<LONG_STAMP>);

impl StampReader {
    pub const START: Self = Self(Gathered::EMPTY);

    /// `named` is the format if the caller named it. `None` until there is enough input.
    pub fn read(
        &mut self,
        input: &mut &[u8],
        named: Option<Format>,
        file_size: Option<u64>,
        has_ended: bool,
    ) -> Result<Option<Found<'_>>> {
        let is_short = has_ended || file_size.is_some_and(|size| size < LONG_STAMP as u64);
        let needed = named
            .and_then(Stamp::of)
            .map_or(if is_short { SHORT_STAMP } else { LONG_STAMP }, |stamp| stamp.size);
        let is_whole = self.0.fill_to(needed, input);
        let bytes = self.0.bytes();

        let matches = |&(magic, long, short): &(&[u8; 4], Format, Format)| {
            bytes.iter().zip(magic).all(|(byte, magic)| byte == magic)
                && named.is_none_or(|named| named == long || named == short)
        };
        let (_, long, short) = FAMILIES.into_iter().find(matches).ok_or(Error::UnknownFormat)?;
        if !is_whole {
            return Ok(None);
        }

        let (short_length, long_length) = (little_endian(&bytes[4..8]), little_endian(&bytes[8..]));
        let is_long = match named {
            Some(format) => format == long,
            None => {
                bytes.len() == LONG_STAMP && is_long_layout(short_length, long_length, file_size)?
            }
        };
        Ok(Some(if is_long {
            Found { format: long, length: long_length, body: &[] }
        } else {
            Found { format: short, length: short_length, body: &bytes[SHORT_STAMP..] }
        }))
    }
}

/// Tells the layouts apart by the length that each would give. In the long layout, the short
/// length is uninitialised padding; in the short one, the long length is codewords.
fn is_long_layout(short_length: u64, long_length: u64, file_size: Option<u64>) -> Result<bool> {
    if long_length < 1 << 24 || short_length == 0 && long_length < 1 << 56 {
        return Ok(true);
    }
    match file_size {
        // Each byte takes at least one bit.
        Some(size) => Ok(long_length.div_ceil(8) <= size.saturating_sub(LONG_STAMP as u64)),
        None if long_length >= 1 << 40 => Ok(false),
        None => Err(Error::AmbiguousHeader),
    }
}

fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}
