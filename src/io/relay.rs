//! Threads that work on parts in any order, and write them in order.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::{Failure, Outcome, Output};
use crate::Error;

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

struct Baton<'a> {
    output: Output<'a>,
    output_left: u64,
    part: u64,
    /// The failure of the earliest part that had one.
    failure: Option<Failure>,
}

/// The output, which the parts get in turn.
pub(super) struct Relay<'a> {
    baton: Mutex<Baton<'a>>,
    passed: Condvar,
}

impl<'a> Relay<'a> {
    pub fn new(output: Output<'a>, output_left: u64) -> Self {
        Self {
            baton: Mutex::new(Baton { output, output_left, part: 0, failure: None }),
            passed: Condvar::new(),
        }
    }

    /// Runs the job of one part, which writes through its argument. Tells whether to go on.
    pub fn run_part(
        &self,
        part: u64,
        job: impl FnOnce(&dyn Fn(&[u8]) -> Outcome) -> Outcome,
    ) -> bool {
        let mut turn = Turn { relay: self, part, outcome: ABANDONED };
        turn.outcome = job(&|bytes| self.write(part, bytes));
        drop(turn);
        lock(&self.baton).failure.is_none()
    }

    pub fn into_outcome(self) -> Outcome {
        lock(&self.baton).failure.take().map_or(Ok(()), Err)
    }

    fn wait_for(&self, part: u64) -> MutexGuard<'_, Baton<'a>> {
        let waiting = self.passed.wait_while(lock(&self.baton), |baton| baton.part < part);
        waiting.unwrap_or_else(PoisonError::into_inner)
    }

    fn write(&self, part: u64, bytes: &[u8]) -> Outcome {
        if bytes.is_empty() {
            return Ok(());
        }
        let mut baton = self.wait_for(part);
        if baton.failure.is_some() {
            return ABANDONED;
        }
        let allowed = baton.output_left.min(bytes.len() as u64);
        baton.output_left -= allowed;
        baton.output.write_all(&bytes[..allowed as usize]).map_err(Failure::Write)?;
        if allowed < bytes.len() as u64 { Err(Error::OutputLimit.into()) } else { Ok(()) }
    }
}

/// Never reported: an earlier failure, or a panic, takes precedence.
const ABANDONED: Outcome = Err(Failure::Coding(Error::OutOfOrder));

/// Passes the baton when dropped, so that a panic in a reader or writer leaves no thread waiting.
struct Turn<'r, 'a> {
    relay: &'r Relay<'a>,
    part: u64,
    outcome: Outcome,
}

impl Drop for Turn<'_, '_> {
    fn drop(&mut self) {
        let mut baton = self.relay.wait_for(self.part);
        if let Err(failure) = std::mem::replace(&mut self.outcome, Ok(())) {
            baton.failure.get_or_insert(failure);
        }
        baton.part += 1;
        self.relay.passed.notify_all();
    }
}
