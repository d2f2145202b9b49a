//! The header of FGK.C and VIT.C. It is a C struct written straight to disk, so it has 8 or 16
//! bytes, depending on the compiler that built the program.

use crate::error::require;
use crate::format::buffers::FieldBuffer;
use crate::{Error, Format, Result};

const SHORT_HEADER_SIZE: usize = 8;
pub(in crate::format) const LONG_HEADER_SIZE: usize = 16;

/// Those of FGK.C and VIT.C.
pub const LEGACY_MAGIC_NUMBERS: [[u8; 4]; 2] = [*b"FGK\0", *b"VTR\0"];

/// The two formats that one program writes, which share a magic number.
#[derive(Clone, Copy)]
struct Program {
    magic: [u8; 4],
    long_format: Format,
    short_format: Format,
}

const PROGRAMS: [Program; 2] = [
    Program {
        magic: LEGACY_MAGIC_NUMBERS[0],
        long_format: Format::Fgk,
        short_format: Format::Fgk32,
    },
    Program {
        magic: LEGACY_MAGIC_NUMBERS[1],
        long_format: Format::Vtr,
        short_format: Format::Vtr32,
    },
];

impl Program {
    fn writes(&self, format: Format) -> bool {
        format == self.long_format || format == self.short_format
    }

    /// Whether `bytes` agree with the magic number, as far as they go.
    fn may_have_written(&self, bytes: &[u8]) -> bool {
        self.magic.starts_with(&bytes[..bytes.len().min(self.magic.len())])
    }
}

/// The layout of one format's header.
#[derive(Clone, Copy)]
pub(in crate::format) struct LegacyHeader {
    magic: [u8; 4],
    size: usize,
}

impl LegacyHeader {
    /// Returns `None` for a format that has no such header.
    pub fn of(format: Format) -> Option<Self> {
        let program = PROGRAMS.iter().find(|program| program.writes(format))?;
        let size = if format == program.long_format { LONG_HEADER_SIZE } else { SHORT_HEADER_SIZE };
        Some(Self { magic: program.magic, size })
    }

    pub fn check_length(self, length: u64) -> Result<()> {
        let fits = self.size == LONG_HEADER_SIZE || u32::try_from(length).is_ok();
        require(fits, Error::TooLong)
    }

    /// In both layouts, the length fills the second half of the header.
    pub fn write(self, length: u64, bytes: &mut [u8; LONG_HEADER_SIZE]) -> &[u8] {
        let half = self.size / 2;
        bytes[..4].copy_from_slice(&self.magic);
        bytes[half..self.size].copy_from_slice(&length.to_le_bytes()[..half]);
        &bytes[..self.size]
    }
}

/// What a header says.
pub(in crate::format) struct ParsedHeader<'a> {
    pub format: Format,
    pub length: u64,
    /// The first bytes of the body, if they had to be read to tell the layouts apart.
    pub body: &'a [u8],
}

#[derive(Clone, Copy)]
pub(in crate::format) struct LegacyHeaderReader(FieldBuffer<LONG_HEADER_SIZE>);

impl LegacyHeaderReader {
    pub const START: Self = Self(FieldBuffer::EMPTY);

    /// Returns `None` until there is enough input. `named` is the format, if the caller named one.
    pub fn read(
        &mut self,
        input: &mut &[u8],
        named: Option<Format>,
        file_size: Option<u64>,
        has_ended: bool,
    ) -> Result<Option<ParsedHeader<'_>>> {
        let is_small_file = file_size.is_some_and(|size| size < LONG_HEADER_SIZE as u64);
        let needed = match named.and_then(LegacyHeader::of) {
            Some(header) => header.size,
            None if has_ended || is_small_file => SHORT_HEADER_SIZE,
            None => LONG_HEADER_SIZE,
        };
        let is_complete = self.0.fill_to(needed, input);
        let bytes = self.0.bytes();

        let program = PROGRAMS
            .iter()
            .find(|program| program.may_have_written(bytes))
            .ok_or(Error::UnknownFormat)?;
        require(named.is_none_or(|format| program.writes(format)), Error::UnknownFormat)?;
        if !is_complete {
            return Ok(None);
        }

        let short_length = little_endian(&bytes[4..8]);
        let long_length = little_endian(&bytes[8..]);
        let is_long = match named {
            Some(format) => format == program.long_format,
            None if bytes.len() < LONG_HEADER_SIZE => false,
            None => is_long_layout(short_length, long_length, file_size)?,
        };
        let header = if is_long {
            ParsedHeader { format: program.long_format, length: long_length, body: &[] }
        } else {
            let body = &bytes[SHORT_HEADER_SIZE..];
            ParsedHeader { format: program.short_format, length: short_length, body }
        };
        Ok(Some(header))
    }
}

/// Tells the layouts apart by the length that each would give. In a long header, the bytes of the
/// short length are uninitialised padding. After a short header, the bytes of the long length are
/// codewords, which usually make an absurdly large number.
fn is_long_layout(short_length: u64, long_length: u64, file_size: Option<u64>) -> Result<bool> {
    let is_modest_length = long_length < 1 << 24;
    let has_zero_padding = short_length == 0 && long_length < 1 << 56;
    if is_modest_length || has_zero_padding {
        return Ok(true);
    }
    match file_size {
        // Each byte takes at least one bit.
        Some(size) => Ok(long_length.div_ceil(8) <= size.saturating_sub(LONG_HEADER_SIZE as u64)),
        None if long_length >= 1 << 40 => Ok(false),
        None => Err(Error::AmbiguousHeader),
    }
}

/// Reads a number of up to 8 bytes.
fn little_endian(bytes: &[u8]) -> u64 {
    let mut padded = [0; 8];
    padded[..bytes.len()].copy_from_slice(bytes);
    u64::from_le_bytes(padded)
}
