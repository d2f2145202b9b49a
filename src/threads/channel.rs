//! A queue between threads. The standard library's channels abort when an allocation fails, and
//! they leave thread-local destructors behind, which keep a shared library from being unloaded.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use crate::os::lock;
use crate::{Result, memory};

pub(super) struct Channel<T> {
    state: Mutex<State<T>>,
    state_changed: Condvar,
}

struct State<T> {
    /// It never grows past the capacity that it was made with.
    items: VecDeque<T>,
    is_closed: bool,
}

impl<T> State<T> {
    fn may_get_an_item(&mut self) -> bool {
        self.items.is_empty() && !self.is_closed
    }
}

impl<T> Channel<T> {
    pub fn new(capacity: usize) -> Result<Self> {
        let state = State { items: memory::reserved(capacity)?.into(), is_closed: false };
        Ok(Self { state: Mutex::new(state), state_changed: Condvar::new() })
    }

    /// Waits for room. Returns `false` if the channel is closed.
    pub fn send(&self, item: T) -> bool {
        let is_full =
            |state: &mut State<T>| state.items.len() == state.items.capacity() && !state.is_closed;
        let waited = self.state_changed.wait_while(lock(&self.state), is_full);
        let mut state = waited.unwrap_or_else(PoisonError::into_inner);
        if state.is_closed {
            return false;
        }
        state.items.push_back(item);
        drop(state);
        self.state_changed.notify_all();
        true
    }

    /// Lets `change` work on the newest item, if that has not been received yet.
    pub fn change_last<R>(&self, change: impl FnOnce(Option<&mut T>) -> R) -> R {
        change(lock(&self.state).items.back_mut())
    }

    /// Waits for an item. Returns `None` once the channel is closed and empty.
    pub fn receive(&self) -> Option<T> {
        let waited = self.state_changed.wait_while(lock(&self.state), State::may_get_an_item);
        let item = waited.unwrap_or_else(PoisonError::into_inner).items.pop_front();
        self.state_changed.notify_all();
        item
    }

    /// Whether [`receive`](Self::receive) would still have to wait after this long.
    pub fn stays_empty_for(&self, time: Duration) -> bool {
        let waited =
            self.state_changed.wait_timeout_while(lock(&self.state), time, State::may_get_an_item);
        let (_state, outcome) = waited.unwrap_or_else(PoisonError::into_inner);
        outcome.timed_out()
    }

    pub fn close(&self) {
        lock(&self.state).is_closed = true;
        self.state_changed.notify_all();
    }
}
