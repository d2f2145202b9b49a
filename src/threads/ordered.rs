//! Takes the output of parts in any order, and writes it in the right order.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::{PART_BUFFER_SIZE, Stop};
use crate::error::require;
use crate::format::OutputBuffer;
use crate::os::lock;
use crate::{Error, memory};

/// A part's buffer grows by this much at a time.
const GROWTH: usize = 128 << 10;

/// The threads take turns at it.
pub(super) type SharedOutput<'a, E> = dyn OutputBuffer<Error = E> + Send + 'a;

pub(super) struct OrderedOutput<'a, E> {
    state: Mutex<State<'a, E>>,
    state_changed: Condvar,
}

struct State<'a, E> {
    output: &'a mut SharedOutput<'a, E>,
    /// How many more bytes the output limit allows.
    output_left: u64,
    /// The part whose turn it is.
    next_part: u64,
    /// Whether a part has failed, or a thread has panicked. Nothing is written after that.
    has_stopped: bool,
    /// The error of the earliest part that had one.
    error: Option<E>,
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
    result: Result<(), Stop>,
}

impl<'a, E: From<Error>> OrderedOutput<'a, E> {
    pub fn new(
        output: &'a mut SharedOutput<'a, E>,
        output_limit: u64,
        threads: u32,
    ) -> Result<Self, Error> {
        let spares = threads as usize / 2;
        let state = State {
            output,
            output_left: output_limit,
            next_part: 0,
            has_stopped: false,
            error: None,
            waiting_parts: memory::reserved(spares)?,
            spare_buffers: memory::filled(Vec::new(), spares)?,
        };
        Ok(Self { state: Mutex::new(state), state_changed: Condvar::new() })
    }

    pub fn start_part<'r>(&'r self, number: u64, buffer: &'r mut Vec<u8>) -> PartOutput<'r, 'a, E> {
        PartOutput { ordered: self, number, buffer, filled: 0 }
    }

    pub fn has_stopped(&self) -> bool {
        lock(&self.state).has_stopped
    }

    /// If the thread panics while it holds this guard, no other thread is left waiting for it.
    pub fn stop_on_panic(&self) -> PanicGuard<'_, 'a, E> {
        PanicGuard(self)
    }

    /// Returns how many more bytes the output limit allows, and the error of the earliest part.
    pub fn finish(self) -> (u64, Option<E>) {
        let mut state = lock(&self.state);
        (state.output_left, state.error.take())
    }

    /// Waits until `is_ready`, or until the stream has failed.
    fn wait_until(&self, is_ready: impl Fn(&State<'a, E>) -> bool) -> MutexGuard<'_, State<'a, E>> {
        let must_wait = |state: &mut State<'a, E>| !state.has_stopped && !is_ready(state);
        let result = self.state_changed.wait_while(lock(&self.state), must_wait);
        result.unwrap_or_else(PoisonError::into_inner)
    }
}

impl<E: From<Error>> State<'_, E> {
    /// Makes a call unless the stream has stopped, and stops the stream if it fails.
    fn attempt(&mut self, call: impl FnOnce(&mut Self) -> Result<(), E>) {
        if !self.has_stopped {
            self.error = call(self).err();
            self.has_stopped = self.error.is_some();
        }
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), E> {
        let allowed = self.output_left.min(bytes.len() as u64) as usize;
        self.output_left -= allowed as u64;
        self.output.append(&bytes[..allowed])?;
        Ok(require(allowed == bytes.len(), Error::OutputLimit)?)
    }

    /// Writes the last bytes of the part whose turn it is, and passes the turn on.
    #[inline(never)]
    fn end_part(&mut self, last_bytes: &[u8], result: Result<(), Stop>) {
        self.attempt(|state| state.write(last_bytes));
        if let Err(Stop::Failed(error)) = result {
            self.attempt(|_| Err(error.into()));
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
pub(super) struct PartOutput<'r, 'a, E> {
    ordered: &'r OrderedOutput<'a, E>,
    number: u64,
    buffer: &'r mut Vec<u8>,
    filled: usize,
}

/// A part's output, whatever the errors of the stream's output are.
pub(super) trait OutputInTurn: OutputBuffer<Error = Stop> {
    /// Returns whether it has flushed.
    fn flush_if_its_turn(&mut self) -> Result<bool, Stop>;
}

impl<E: From<Error>> OutputInTurn for PartOutput<'_, '_, E> {
    fn flush_if_its_turn(&mut self) -> Result<bool, Stop> {
        let state = lock(&self.ordered.state);
        let is_ready = state.next_part == self.number || state.has_stopped;
        drop(state);
        if is_ready {
            self.flush()?;
        }
        Ok(is_ready)
    }
}

impl<E: From<Error>> PartOutput<'_, '_, E> {
    /// Writes the rest of the part if it is its turn, and otherwise leaves it to be written later.
    pub fn finish(self, result: Result<(), Stop>) {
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

impl<E: From<Error>> OutputBuffer for PartOutput<'_, '_, E> {
    type Error = Stop;

    fn room(&mut self) -> &mut [u8] {
        &mut self.buffer[self.filled..]
    }

    fn advance(&mut self, count: usize) {
        self.filled += count;
    }

    fn make_room(&mut self) -> Result<(), Stop> {
        if self.filled >= PART_BUFFER_SIZE {
            return self.flush();
        }
        Ok(memory::grow_to(self.buffer, self.filled + GROWTH)?)
    }

    /// Waits for this part's turn, writes what it has so far, and flushes the shared output.
    fn flush(&mut self) -> Result<(), Stop> {
        let length = std::mem::take(&mut self.filled);
        let mut state = self.ordered.wait_until(|state| state.next_part == self.number);
        state.attempt(|state| state.write(&self.buffer[..length]));
        state.attempt(|state| state.output.flush());
        if state.has_stopped { Err(Stop::Abandoned) } else { Ok(()) }
    }
}

pub(super) struct PanicGuard<'r, 'a, E>(&'r OrderedOutput<'a, E>);

impl<E> Drop for PanicGuard<'_, '_, E> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            lock(&self.0.state).has_stopped = true;
            self.0.state_changed.notify_all();
        }
    }
}
