//! The signals that end a process.

use std::ffi::c_int;
use std::mem::MaybeUninit;
use std::sync::mpsc;
use std::{io, ptr, thread};

use signal_hook::consts::{SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
use signal_hook::iterator::Signals;

#[derive(Clone, Copy)]
pub(crate) struct Signal(c_int);

impl Signal {
    pub const BROKEN_PIPE: Self = Self(SIGPIPE);

    /// Whether the signal asks the process to stop in good order, rather than at once.
    pub fn is_stop_request(self) -> bool {
        matches!(self.0, SIGHUP | SIGINT | SIGTERM)
    }

    /// Ends the process as this signal would have, so that the shell sees why.
    pub fn end_process(self) -> ! {
        _ = signal_hook::low_level::emulate_default_handler(self.0);
        std::process::exit(128 + self.0)
    }
}

/// Makes a write past the file size limit fail with an error, instead of killing the process.
pub(crate) fn ignore_file_size_signal() {
    // SAFETY: ignoring a signal installs no handler.
    unsafe { libc::signal(SIGXFSZ, libc::SIG_IGN) };
}

/// From now on, calls `handle` on a thread of its own for each signal that would end the process.
/// A signal that `nohup` or a shell has set to be ignored stays ignored.
pub(crate) fn watch(handle: fn(Signal)) -> io::Result<()> {
    // The thread starts first. If it could not, signals would be caught and then never handled.
    let (sender, receiver) = mpsc::channel::<Signals>();
    thread::Builder::new().spawn(move || {
        if let Ok(mut signals) = receiver.recv() {
            for number in signals.forever() {
                handle(Signal(number));
            }
        }
    })?;
    let mut numbers = vec![SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU];
    numbers.retain(|&number| !is_ignored(number));
    _ = sender.send(Signals::new(numbers)?);
    Ok(())
}

fn is_ignored(number: c_int) -> bool {
    let mut action = MaybeUninit::<libc::sigaction>::zeroed();
    // SAFETY: with no new action, this only writes the current one to `action`.
    unsafe { libc::sigaction(number, ptr::null(), action.as_mut_ptr()) };
    // SAFETY: zeros are a valid action, should the call have failed.
    unsafe { action.assume_init() }.sa_sigaction == libc::SIG_IGN
}
