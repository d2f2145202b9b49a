//! A coder's saved state, as docs/state.md specifies it.
//!
//! It lists leaves and places, and nothing of how a tree keeps them.

mod numbers;
mod restore;
mod save;

use alloc::vec::Vec;

use super::Coder;
use crate::envelope::Envelope;
use crate::{Error, MAX_ALPHABET_SIZE, Result, memory};
use numbers::{NumberReader, NumberWriter};

/// What surrounds a saved coder.
pub const ENVELOPE: Envelope = Envelope { magic: [0x89, b'D', b'H', b'C'], version: 1 };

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
        Envelope::OVERHEAD + counter.size()
    }

    /// Makes a coder that goes on exactly as the saved one would. It reserves as much memory as
    /// [`new`](Self::new) does for that alphabet, so check an untrusted state with
    /// [`saved_alphabet_size`](Self::saved_alphabet_size) first. A damaged or impossible state is
    /// refused.
    pub fn restore(state: &[u8]) -> Result<Self> {
        Self::read_body(NumberReader::new(ENVELOPE.open(state)?))
    }

    /// The alphabet size of a saved coder. This allocates nothing.
    pub fn saved_alphabet_size(state: &[u8]) -> Result<u32> {
        NumberReader::new(ENVELOPE.open(state)?).take_within(1..=MAX_ALPHABET_SIZE)
    }

    /// `state` has the exact size.
    fn write_state(&self, state: &mut [u8]) {
        ENVELOPE.write(state, |body| self.write_body(&mut NumberWriter::new(body)));
    }
}
