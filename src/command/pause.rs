//! Tells a live input that has nothing more to give from a fast one that is briefly behind.
//!
//! A pipe from a fast program is empty for a moment many times a second. To flush each time would
//! cost size, and would keep threads from working side by side.

use std::fs::File;
use std::time::{Duration, Instant};

use super::os::{Direction, descriptors};

/// The input has paused when nothing arrives for this long.
const SILENCE: Duration = Duration::from_millis(2);

/// A steady trickle is never silent. It counts as paused whenever it runs dry, once it has taken
/// this long over fewer than [`FAST_INPUT_BYTES`].
const MAX_DELAY: Duration = Duration::from_millis(50);
const FAST_INPUT_BYTES: usize = 256 << 10;

#[derive(Default)]
pub(super) struct PauseDetector {
    /// When the bytes that are being counted began to arrive.
    start: Option<Instant>,
    bytes: usize,
}

impl PauseDetector {
    pub fn record_read(&mut self, count: usize) {
        self.start.get_or_insert_with(Instant::now);
        self.bytes += count;
        if self.bytes >= FAST_INPUT_BYTES {
            *self = Self::default();
        }
    }

    pub fn has_paused(&mut self, file: &File) -> bool {
        let is_overdue = self.start.is_some_and(|start| start.elapsed() >= MAX_DELAY);
        let timeout = if is_overdue { Duration::ZERO } else { SILENCE };
        // If the wait fails, a needless flush does no harm.
        let is_ready = descriptors::wait_until_ready(file, Direction::Read, Some(timeout), None);
        if is_ready.unwrap_or(false) {
            return false;
        }
        *self = Self::default();
        true
    }
}
