//! The console's events that end a process: Ctrl-C, Ctrl-Break, and closing its window.

use std::io;
use std::sync::OnceLock;

use windows_sys::Win32::Foundation::STATUS_CONTROL_C_EXIT;
use windows_sys::Win32::System::Console::{CTRL_BREAK_EVENT, CTRL_C_EVENT, SetConsoleCtrlHandler};

use super::check;

#[derive(Clone, Copy)]
pub(crate) struct Signal {
    exit_code: i32,
}

impl Signal {
    /// For a write that nobody reads. It has the status that a Unix shell would report.
    pub fn of_broken_pipe() -> Option<Self> {
        Some(Self { exit_code: 141 })
    }

    /// Every event asks the process to stop in good order. A parent can send only Ctrl-Break to one
    /// child alone.
    pub fn is_stop_request(self) -> bool {
        true
    }

    /// Ends the process as this event would have, so that the shell sees why.
    pub fn end_process(self) -> ! {
        std::process::exit(self.exit_code)
    }
}

static HANDLER: OnceLock<fn(Signal)> = OnceLock::new();

/// From now on, calls `handle` on a thread of its own for each event that would end the process.
pub(crate) fn watch(handle: fn(Signal)) -> io::Result<()> {
    HANDLER.get_or_init(|| handle);
    // SAFETY: the function lives as long as the process.
    check(unsafe { SetConsoleCtrlHandler(Some(on_event), 1) })
}

extern "system" fn on_event(event: u32) -> i32 {
    if let Some(handle) = HANDLER.get() {
        handle(Signal { exit_code: STATUS_CONTROL_C_EXIT });
    }
    if matches!(event, CTRL_C_EVENT | CTRL_BREAK_EVENT) {
        return 1;
    }
    // After any other event, Windows ends the process once this returns, or after a few seconds.
    // Meanwhile, the main thread finishes its frame.
    loop {
        std::thread::park();
    }
}
