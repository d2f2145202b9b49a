//! Takes the output of parts in any order, and writes it in the right order.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::PART_BUFFER_SIZE;
use crate::error::require;
use crate::format::OutputBuffer;
use crate::os::lock;
use crate::{Error, Result, memory};

/// A part's buffer grows by this much at a time.
const GROWTH: usize = 128 << 10;

/// Stops a thread after another has failed or panicked. The caller never sees this error.
pub(super) const ABANDONED: Error = Error::OutOfOrder;

/// Where the output goes. The threads take turns at it.
pub(crate) trait Destination: Send {
    /// Writes all of `bytes`.
    fn write(&mut self, bytes: &[u8]) -> Result<()>;

    fn flush(&mut self) -> Result<()>;
}

pub(super) struct OrderedOutput<'a> {
    state: Mutex<State<'a>>,
    state_changed: Condvar,
}

struct State<'a> {
    destination: &'a mut dyn Destination,
    /// How many more bytes the output limit allows.
    output_left: u64,
    /// The part whose turn it is.
    next_part: u64,
    /// The error of the earliest part that had one. Nothing is written after it.
    error: Option<Error>,
    /// Parts that were finished before their turn. With these, a fast core need not wait for a
    /// slow one.
    waiting_parts: Vec<WaitingPart>,
    /// A thread that leaves its buffer in `waiting_parts` takes one of these instead.
    spare_buffers: Vec<Vec<u8>>,
}

struct WaitingPart {
    number: u64,
    buffer: Vec<u8>,
    length: usize,
    result: Result<()>,
}

impl<'a> OrderedOutput<'a> {
    pub fn new(
        destination: &'a mut dyn Destination,
        output_limit: u64,
        threads: u32,
    ) -> Result<Self> {
        let spares = threads as usize / 2;
        let state = State {
            destination,
            output_left: output_limit,
            next_part: 0,
            error: None,
            waiting_parts: memory::reserved(spares)?,
            spare_buffers: memory::filled(Vec::new(), spares)?,
        };
        Ok(Self { state: Mutex::new(state), state_changed: Condvar::new() })
    }

    pub fn start_part<'r>(&'r self, number: u64, buffer: &'r mut Vec<u8>) -> PartOutput<'r, 'a> {
        PartOutput { ordered: self, number, buffer, filled: 0 }
    }

    pub fn has_failed(&self) -> bool {
        lock(&self.state).error.is_some()
    }

    /// If the thread panics while it holds this guard, no other thread is left waiting for it.
    pub fn stop_on_panic(&self) -> PanicGuard<'_, 'a> {
        PanicGuard(self)
    }

    /// Returns how many more bytes the output limit allows, or the error of the earliest part.
    pub fn finish(self) -> Result<u64> {
        let state = lock(&self.state);
        match state.error {
            Some(error) => Err(error),
            None => Ok(state.output_left),
        }
    }

    /// Waits until `is_ready`, or until the stream has failed.
    fn wait_until(&self, is_ready: impl Fn(&State<'a>) -> bool) -> MutexGuard<'_, State<'a>> {
        let must_wait = |state: &mut State<'a>| state.error.is_none() && !is_ready(state);
        let result = self.state_changed.wait_while(lock(&self.state), must_wait);
        result.unwrap_or_else(PoisonError::into_inner)
    }
}

impl State<'_> {
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        if self.error.is_some() {
            return Err(ABANDONED);
        }
        let allowed = self.output_left.min(bytes.len() as u64) as usize;
        self.output_left -= allowed as u64;
        self.destination.write(&bytes[..allowed])?;
        require(allowed == bytes.len(), Error::OutputLimit)
    }

    /// Writes the last bytes of the part whose turn it is, and passes the turn on.
    #[inline(never)]
    fn end_part(&mut self, last_bytes: &[u8], result: Result<()>) {
        let written = self.write(last_bytes);
        if let Err(error) = written.and(result) {
            self.error.get_or_insert(error);
        }
        self.next_part += 1;
    }

    fn end_waiting_parts(&mut self) {
        while let Some(index) =
            self.waiting_parts.iter().position(|part| part.number == self.next_part)
        {
            let part = self.waiting_parts.swap_remove(index);
            self.end_part(&part.buffer[..part.length], part.result);
            self.spare_buffers.push(part.buffer);
        }
    }
}

/// The output of one part.
pub(super) struct PartOutput<'r, 'a> {
    ordered: &'r OrderedOutput<'a>,
    number: u64,
    buffer: &'r mut Vec<u8>,
    filled: usize,
}

impl PartOutput<'_, '_> {
    /// Returns whether it has flushed.
    pub fn flush_if_its_turn(&mut self) -> Result<bool> {
        let state = lock(&self.ordered.state);
        let is_ready = state.next_part == self.number || state.error.is_some();
        drop(state);
        if is_ready {
            self.flush()?;
        }
        Ok(is_ready)
    }

    /// Waits for this part's turn, writes what it has so far, and flushes the destination.
    pub fn flush(&mut self) -> Result<()> {
        let length = std::mem::take(&mut self.filled);
        let mut state = self.ordered.wait_until(|state| state.next_part == self.number);
        state.write(&self.buffer[..length])?;
        state.destination.flush()
    }

    /// Writes the rest of the part if it is its turn, and otherwise leaves it to be written later.
    pub fn finish(self, result: Result<()>) {
        let Self { ordered, number, buffer, filled } = self;
        let mut state = ordered
            .wait_until(|state| state.next_part == number || !state.spare_buffers.is_empty());
        if state.next_part == number {
            state.end_part(&buffer[..filled], result);
            state.end_waiting_parts();
        } else if let Some(spare) = state.spare_buffers.pop() {
            let buffer = std::mem::replace(buffer, spare);
            state.waiting_parts.push(WaitingPart { number, buffer, length: filled, result });
        }
        drop(state);
        ordered.state_changed.notify_all();
    }
}

impl OutputBuffer for PartOutput<'_, '_> {
    type Error = Error;

    fn room(&mut self) -> &mut [u8] {
        &mut self.buffer[self.filled..]
    }

    fn advance(&mut self, count: usize) {
        self.filled += count;
    }

    fn make_room(&mut self) -> Result<()> {
        if self.filled >= PART_BUFFER_SIZE {
            return self.flush();
        }
        memory::grow_to(self.buffer, self.filled + GROWTH)
    }
}

pub(super) struct PanicGuard<'r, 'a>(&'r OrderedOutput<'a>);

impl Drop for PanicGuard<'_, '_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            lock(&self.0.state).error.get_or_insert(ABANDONED);
            self.0.state_changed.notify_all();
        }
    }
}
