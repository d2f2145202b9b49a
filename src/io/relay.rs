//! Threads that work on parts in any order, and write them in order.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::{BUFFER_SIZE, Failure, Outcome, Output};
use crate::format::PART_SIZE;
use crate::{Error, Status, memory};

/// Runs a job on up to this many threads, the caller's among them, and waits for all. The C API
/// has its own, because Rust's threads abort when an allocation fails.
pub(crate) type Spawn = fn(u32, &(dyn Fn() + Sync));

pub(crate) fn spawn_scoped(threads: u32, job: &(dyn Fn() + Sync)) {
    std::thread::scope(|scope| {
        // The threads that did start share the work of any that did not.
        _ = (1..threads)
            .try_for_each(|_| std::thread::Builder::new().spawn_scoped(scope, job).map(drop));
        job();
    });
}

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Room for either form of a part, unless it grows by more than an eighth. A part that does not
/// fit is still coded, but partly while the other threads wait.
pub(super) const PART_BUFFER: usize = PART_SIZE + PART_SIZE / 8;

/// The output, and the part whose turn it is.
struct Outlet<'a> {
    output: Output<'a>,
    output_left: u64,
    part: u64,
    /// The failure of the earliest part that had one. Nothing is written after it.
    failure: Option<Failure>,
}

impl Outlet<'_> {
    fn write(&mut self, bytes: &[u8]) -> Outcome {
        if self.failure.is_some() {
            return Err(ABANDONED);
        }
        let allowed = self.output_left.min(bytes.len() as u64);
        self.output_left -= allowed;
        self.output.write_all(&bytes[..allowed as usize]).map_err(Failure::Write)?;
        if allowed < bytes.len() as u64 { Err(Error::OutputLimit.into()) } else { Ok(()) }
    }

    #[inline(never)]
    fn end_part(&mut self, last_bytes: &[u8], outcome: Outcome) {
        if let Err(failure) = self.write(last_bytes).and(outcome) {
            self.failure.get_or_insert(failure);
        }
        self.part += 1;
    }
}

/// Never reported: an earlier failure, or a panic, takes precedence.
const ABANDONED: Failure = Failure::Coding(Error::OutOfOrder);

/// Where a thread leaves a part that is done early, so that a fast core need not wait for a slow one.
#[derive(Default)]
struct Shelf {
    buffer: Vec<u8>,
    /// The part's number, the length of its bytes, and how it ended.
    part: Option<(u64, usize, Outcome)>,
}

type Shared<'a> = (Outlet<'a>, Vec<Shelf>);

/// The output, which the parts get in turn.
pub(super) struct Relay<'a> {
    shared: Mutex<Shared<'a>>,
    changed: Condvar,
}

impl<'a> Relay<'a> {
    pub fn new(output: Output<'a>, output_left: u64, threads: u32) -> Outcome<Self> {
        let mut shelves = memory::reserved(threads as usize / 2)?;
        shelves.resize_with(threads as usize / 2, Shelf::default);
        let outlet = Outlet { output, output_left, part: 0, failure: None };
        Ok(Self { shared: Mutex::new((outlet, shelves)), changed: Condvar::new() })
    }

    /// Runs the job of one part, which fills `buffer`. Tells whether to go on.
    pub fn run_part(
        &self,
        number: u64,
        buffer: &mut Vec<u8>,
        job: impl FnOnce(&mut Part<'_, 'a>) -> Outcome,
    ) -> bool {
        let _alarm = PanicAlarm(self);
        let mut part = Part { relay: self, number, buffer, filled: 0 };
        let (outcome, filled) = (job(&mut part), part.filled);
        self.hand_over(number, buffer, filled, outcome)
    }

    /// Writes a part or shelves it, and then writes the shelved parts whose turn has come.
    #[inline(never)]
    fn hand_over(
        &self,
        number: u64,
        buffer: &mut Vec<u8>,
        filled: usize,
        outcome: Outcome,
    ) -> bool {
        let is_free = |shelf: &Shelf| shelf.part.is_none();
        let (outlet, shelves) = &mut *self
            .wait_until(|(outlet, shelves)| outlet.part == number || shelves.iter().any(is_free));
        match shelves.iter_mut().find(|shelf| is_free(shelf) && outlet.part != number) {
            Some(shelf) => {
                std::mem::swap(&mut shelf.buffer, buffer);
                shelf.part = Some((number, filled, outcome));
            }
            None => outlet.end_part(&buffer[..filled], outcome),
        }
        while let Some((buffer, (_, filled, outcome))) = shelves.iter_mut().find_map(|shelf| {
            Some((&shelf.buffer, shelf.part.take_if(|part| part.0 == outlet.part)?))
        }) {
            outlet.end_part(&buffer[..filled], outcome);
        }
        self.changed.notify_all();
        outlet.failure.is_none()
    }

    pub fn into_outcome(self) -> Outcome {
        lock(&self.shared).0.failure.take().map_or(Ok(()), Err)
    }

    /// A failure ends every wait.
    fn wait_until(&self, is_ready: impl Fn(&Shared<'a>) -> bool) -> MutexGuard<'_, Shared<'a>> {
        let must_wait = |shared: &mut Shared<'a>| shared.0.failure.is_none() && !is_ready(shared);
        self.changed
            .wait_while(lock(&self.shared), must_wait)
            .unwrap_or_else(PoisonError::into_inner)
    }
}

/// The output of one part.
pub(super) struct Part<'r, 'a> {
    relay: &'r Relay<'a>,
    number: u64,
    buffer: &'r mut Vec<u8>,
    filled: usize,
}

impl Part<'_, '_> {
    /// Repeats a streaming call while it asks for room.
    #[inline(never)]
    pub fn fill(
        &mut self,
        call: &mut dyn FnMut(&mut &mut [u8]) -> crate::Result<Status>,
    ) -> Outcome {
        loop {
            let mut room = &mut self.buffer[self.filled..];
            let status = call(&mut room);
            let unused = room.len();
            self.filled = self.buffer.len() - unused;
            if status? != Status::NeedOutput {
                return Ok(());
            }
            if self.filled < PART_BUFFER {
                memory::grow_to(self.buffer, self.filled + BUFFER_SIZE)?;
            } else {
                let bytes = &self.buffer[..std::mem::take(&mut self.filled)];
                self.relay.wait_until(|(outlet, _)| outlet.part == self.number).0.write(bytes)?;
            }
        }
    }
}

/// After a panic in a reader or a writer, leaves no thread waiting.
struct PanicAlarm<'r, 'a>(&'r Relay<'a>);

impl Drop for PanicAlarm<'_, '_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            lock(&self.0.shared).0.failure.get_or_insert(ABANDONED);
            self.0.changed.notify_all();
        }
    }
}
