//! What a signal does. Usually it removes the temporary output and ends the process. During a live
//! stream it ends only the input, so that the frame can be finished first.

use std::io::{self, PipeReader, PipeWriter};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, Once};
use std::time::{Duration, Instant};

use super::os::signals::{self, Signal};
use crate::os::lock;

/// A second signal ends the process even if the frame cannot be finished. It must come this much
/// later, because `timeout` and some supervisors send their one request twice.
const SECOND_SIGNAL_DELAY: Duration = Duration::from_secs(1);

pub(super) struct State {
    /// The file to remove before the process ends.
    pub temporary_file: Option<PathBuf>,
    /// The write end of a pipe that a live input watches. Closing it wakes that input.
    wakeup: Option<PipeWriter>,
    stop_request: Option<(Signal, Instant)>,
}

static STATE: Mutex<State> =
    Mutex::new(State { temporary_file: None, wakeup: None, stop_request: None });

/// A signal waits while this is held, so hold it to create or rename the temporary file.
pub(super) fn state() -> MutexGuard<'static, State> {
    static WATCH: Once = Once::new();
    // If this fails, a signal leaves a temporary file behind, but still no partial output.
    WATCH.call_once(|| _ = signals::watch(handle));
    lock(&STATE)
}

fn handle(signal: Signal) {
    let mut state = lock(&STATE);
    if signal.is_stop_request() {
        if let Some(wakeup) = state.wakeup.take() {
            state.stop_request = Some((signal, Instant::now()));
            drop(wakeup);
            return;
        }
        if state.stop_request.is_some_and(|(_, time)| time.elapsed() < SECOND_SIGNAL_DELAY) {
            return;
        }
    }
    if let Some(path) = &state.temporary_file {
        _ = std::fs::remove_file(path);
    }
    signal.end_process();
}

/// From now on, a request to stop does not end the process, but makes the returned pipe readable.
pub(super) fn begin_live_stream() -> io::Result<PipeReader> {
    let (reader, writer) = io::pipe()?;
    state().wakeup = Some(writer);
    Ok(reader)
}

pub(super) fn is_stop_requested() -> bool {
    lock(&STATE).stop_request.is_some()
}

/// Ends the process now if a signal has asked for that.
pub(super) fn end_live_stream() {
    let mut state = lock(&STATE);
    state.wakeup = None;
    if let Some((signal, _)) = state.stop_request {
        signal.end_process();
    }
}
