//! What surrounds the body of a saved coder or a model: a magic number, a version and the whole
//! size before it, and a CRC-32 after it.

use crate::checksum::crc32;
use crate::error::require;
use crate::{Error, Result};

pub(crate) const HEADER_SIZE: usize = 9;
const CHECKSUM_SIZE: usize = 4;

pub struct Envelope {
    pub magic: [u8; 4],
    pub version: u8,
}

impl Envelope {
    pub const OVERHEAD: usize = HEADER_SIZE + CHECKSUM_SIZE;

    /// Fills all of `whole`. `write_body` is given the part that is the body.
    pub fn write(&self, whole: &mut [u8], write_body: impl FnOnce(&mut [u8])) {
        let size = whole.len() as u32;
        let (checked, checksum) = whole.split_at_mut(whole.len() - CHECKSUM_SIZE);
        checked[..4].copy_from_slice(&self.magic);
        checked[4] = self.version;
        checked[5..HEADER_SIZE].copy_from_slice(&size.to_le_bytes());
        write_body(&mut checked[HEADER_SIZE..]);
        checksum.copy_from_slice(&crc32(checked).to_le_bytes());
    }

    /// The checksum that ends an envelope which has been opened.
    pub fn checksum_of(whole: &[u8]) -> u32 {
        u32::from_le_bytes(*whole.last_chunk().expect("it ends in a checksum"))
    }

    /// Checks the envelope, and returns the body.
    pub fn open<'a>(&self, input: &'a [u8]) -> Result<&'a [u8]> {
        let magic = &input[..input.len().min(self.magic.len())];
        require(self.magic.starts_with(magic), Error::UnknownFormat)?;
        let &[_, _, _, _, version, ref size @ ..] =
            input.first_chunk::<HEADER_SIZE>().ok_or(Error::Truncated)?;
        require(version == self.version, Error::UnsupportedVersion(version))?;

        let whole = input.get(..u32::from_le_bytes(*size) as usize).ok_or(Error::Truncated)?;
        let (checked, checksum) = whole.split_last_chunk().ok_or(Error::Corrupt)?;
        require(crc32(checked) == u32::from_le_bytes(*checksum), Error::Checksum)?;
        require(whole.len() == input.len(), Error::TrailingData)?;
        checked.get(HEADER_SIZE..).ok_or(Error::Corrupt)
    }
}
