//! A coder's saved state, as docs/state.md specifies it.
//!
//! It lists leaves and places, and nothing of how a tree keeps them. This file has the magic
//! number, version, size and checksum that surround the body.

mod numbers;
mod restore;
mod save;

use alloc::vec::Vec;

use super::Coder;
use crate::error::require;
use crate::{Error, Result, memory};
use numbers::{NumberReader, NumberWriter};

const MAGIC: [u8; 4] = [0x89, b'D', b'H', b'C'];
const VERSION: u8 = 1;
/// The magic number, the version, and the size in 4 bytes.
const HEADER_SIZE: usize = 9;
const CHECKSUM_SIZE: usize = 4;

const NOTHING_PENDING: u64 = 0;
const SENDING_LETTER: u64 = 1;
const SENDING_ZERO_NODE: u64 = 2;
const RECEIVING: u64 = 3;

impl Coder {
    /// The coder's whole state, for [`restore`](Self::restore): its options and table, its tree, its
    /// totals, and any pending codeword. It takes a few bytes for each letter seen.
    ///
    /// ```
    /// use dynhuff::{Coder, Options};
    ///
    /// let mut coder = Coder::new(1_000_000, &Options::new())?;
    /// coder.update(673)?;
    /// let restored = Coder::restore(&coder.save()?)?;
    /// assert_eq!(restored.codeword(673)?.digits(), [1]);
    /// # Ok::<(), dynhuff::Error>(())
    /// ```
    pub fn save(&self) -> Result<Vec<u8>> {
        let mut state = memory::filled(0, self.saved_size())?;
        self.write_state(&mut state);
        Ok(state)
    }

    /// As [`save`](Self::save), into a buffer. Returns the size. If that is more than the buffer's,
    /// it writes nothing and fails with [`Error::OutputTooSmall`].
    pub fn save_into(&self, buffer: &mut [u8]) -> Result<usize> {
        let state = buffer.get_mut(..self.saved_size()).ok_or(Error::OutputTooSmall)?;
        self.write_state(state);
        Ok(state.len())
    }

    /// The exact size of the state that would be saved now.
    pub fn saved_size(&self) -> usize {
        let mut counter = NumberWriter::new(&mut []);
        self.write_body(&mut counter);
        HEADER_SIZE + counter.size() + CHECKSUM_SIZE
    }

    /// Makes a coder that goes on exactly as the saved one would. It reserves as much memory as
    /// [`new`](Self::new) does for that alphabet. A damaged or impossible state is refused.
    pub fn restore(state: &[u8]) -> Result<Self> {
        Self::read_body(NumberReader::new(checked_body(state)?))
    }

    /// `state` has the exact size.
    fn write_state(&self, state: &mut [u8]) {
        let size = state.len() as u32;
        let (checked, checksum) = state.split_at_mut(state.len() - CHECKSUM_SIZE);
        checked[..4].copy_from_slice(&MAGIC);
        checked[4] = VERSION;
        checked[5..HEADER_SIZE].copy_from_slice(&size.to_le_bytes());
        self.write_body(&mut NumberWriter::new(&mut checked[HEADER_SIZE..]));
        checksum.copy_from_slice(&crc32fast::hash(checked).to_le_bytes());
    }
}

fn checked_body(input: &[u8]) -> Result<&[u8]> {
    let magic = &input[..input.len().min(MAGIC.len())];
    require(MAGIC.starts_with(magic), Error::UnknownFormat)?;
    let &[_, _, _, _, version, ref size @ ..] =
        input.first_chunk::<HEADER_SIZE>().ok_or(Error::Truncated)?;
    require(version == VERSION, Error::UnsupportedVersion(version))?;

    let state = input.get(..u32::from_le_bytes(*size) as usize).ok_or(Error::Truncated)?;
    let (checked, checksum) = state.split_last_chunk().ok_or(Error::Corrupt)?;
    require(crc32fast::hash(checked) == u32::from_le_bytes(*checksum), Error::Checksum)?;
    require(state.len() == input.len(), Error::TrailingData)?;
    checked.get(HEADER_SIZE..).ok_or(Error::Corrupt)
}
