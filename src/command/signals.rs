//! Removes the unfinished output when a signal ends the process.

use std::ffi::c_int;
use std::io;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
use signal_hook::iterator::Signals;

static UNFINISHED: Mutex<Option<PathBuf>> = Mutex::new(None);

/// The file to remove. A signal waits while this is held, so hold it to create or rename the file.
pub(super) fn unfinished() -> MutexGuard<'static, Option<PathBuf>> {
    static WATCHER: OnceLock<io::Result<()>> = OnceLock::new();
    // Without a watcher, a signal leaves a temporary file but still never a partial output.
    WATCHER.get_or_init(watch);
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

fn watch() -> io::Result<()> {
    let ignored = ignored_signals();
    let fatal = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU]
        .into_iter()
        .filter(|signal| ignored >> (signal - 1) & 1 == 0);
    let (ready, started) = std::sync::mpsc::channel::<Signals>();
    std::thread::Builder::new().spawn(move || {
        let Ok(mut signals) = started.recv() else { return };
        // Once SIGXFSZ is caught, the write fails with an ordinary error.
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            let unfinished = unfinished();
            _ = unfinished.as_ref().map(std::fs::remove_file);
            die_of(signal);
        }
    })?;
    // Only now that someone listens may the signals be caught.
    _ = ready.send(Signals::new(fatal.chain([SIGXFSZ]))?);
    Ok(())
}

/// As a mask. What `nohup` or a shell has set to be ignored must stay so.
fn ignored_signals() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok()).unwrap_or(0)
}

/// Ends the process as the signal would have, so that a shell sees why.
pub(super) fn die_of(signal: c_int) -> ! {
    _ = signal_hook::low_level::emulate_default_handler(signal);
    std::process::exit(128 + signal)
}
