//! Encoded bytes that have not yet been copied to the caller's buffer.

use super::buffers::copy_what_fits;
use crate::Result;
use crate::bits::BitString;
use crate::engine::{TreeLimits, block_limits};
use crate::memory::try_clone_fields;
use crate::method::Method;

#[derive(Default)]
pub(super) struct PendingOutput {
    /// The encoder appends to this, but only while no released bytes are waiting.
    pub bits: BitString,
    /// After a release, the index of the next byte to copy out.
    next_released: Option<usize>,
    pub total_out: u64,
}

try_clone_fields!(PendingOutput: bits);

impl PendingOutput {
    /// Under a limit, this takes all that it will need, since a buffer that grows needs its old and
    /// its new size at once.
    pub fn new(method: Method, memory: Option<usize>) -> Result<Self> {
        // This is more than a header, a checksum and the slack of the writers.
        const MARGIN: usize = 192;
        if memory.is_none() {
            return Ok(Self::default());
        }
        let payload = match block_limits(method) {
            Some(limits) => limits.bytes + limits.overhead,
            None => TreeLimits::of(memory).max_payload(),
        };
        Ok(Self { bits: BitString::with_room(payload + MARGIN)?, ..Self::default() })
    }

    /// Marks the whole bytes from index `start` on as ready for the caller.
    pub fn release(&mut self, start: usize) {
        self.next_released = Some(start);
    }

    /// Copies the released bytes to `output`. Returns whether all of them fitted.
    #[inline(always)]
    pub fn drain(&mut self, output: &mut &mut [u8]) -> bool {
        self.next_released.is_none_or(|next| self.copy_from(next, output))
    }

    fn copy_from(&mut self, next: usize, output: &mut &mut [u8]) -> bool {
        let bytes = self.bits.whole_bytes();
        let count = copy_what_fits(&bytes[next..], output);
        self.total_out += count as u64;
        if next + count < bytes.len() {
            self.next_released = Some(next + count);
            return false;
        }
        self.bits.drop_whole_bytes();
        self.next_released = None;
        true
    }

    pub fn clear(&mut self) {
        self.bits.clear();
        self.total_out = 0;
        self.next_released = None;
    }
}
