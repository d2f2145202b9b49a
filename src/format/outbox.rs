//! Encoded bytes on their way to the caller's buffer.

use super::deliver;
use crate::engine::BitString;
use crate::memory::try_clone_fields;

#[derive(Default)]
pub(super) struct Outbox {
    /// Formats append here, but only while nothing is posted.
    pub bits: BitString,
    /// Once the whole bytes are posted, the next of them to deliver.
    next: Option<usize>,
}

try_clone_fields!(Outbox: bits);

impl Outbox {
    /// Releases the whole bytes from index `start` on.
    pub fn post(&mut self, start: usize) {
        self.next = Some(start);
    }

    /// Delivers what is posted, and tells whether all of it fitted.
    pub fn drain(&mut self, output: &mut &mut [u8]) -> bool {
        let Some(next) = &mut self.next else { return true };
        let posted = self.bits.whole_bytes();
        *next += deliver(&posted[*next..], output);
        if *next < posted.len() {
            return false;
        }
        self.bits.drop_whole_bytes();
        self.next = None;
        true
    }

    pub fn clear(&mut self) {
        self.bits.clear();
        self.next = None;
    }
}
