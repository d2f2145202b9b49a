//! The signals that end a process.

use std::ffi::c_int;
use std::mem::MaybeUninit;
use std::sync::OnceLock;
use std::{io, ptr, thread};

use libc::{SIG_BLOCK, SIG_DFL, SIG_IGN, SIG_UNBLOCK, SIGHUP, SIGINT, SIGPIPE, SIGTERM, sigset_t};

/// The signals that would have ended the process when it started. Any other is not ours to touch:
/// `nohup` or a shell has turned it off, or a preloaded library such as a profiler handles it.
static FATAL_AT_START: OnceLock<sigset_t> = OnceLock::new();

fn was_fatal(number: c_int) -> bool {
    // SAFETY: the set is valid.
    FATAL_AT_START.get().is_none_or(|set| unsafe { libc::sigismember(set, number) } == 1)
}

#[derive(Clone, Copy)]
pub(crate) struct Signal(c_int);

impl Signal {
    /// The signal for a write that nobody reads, unless the parent has asked for an error instead.
    pub fn of_broken_pipe() -> Option<Self> {
        was_fatal(SIGPIPE).then_some(Self(SIGPIPE))
    }

    /// Whether the signal asks the process to stop in good order, rather than at once.
    pub fn is_stop_request(self) -> bool {
        matches!(self.0, SIGHUP | SIGINT | SIGTERM)
    }

    /// Ends the process as this signal would have, so that the shell sees why.
    pub fn end_process(self) -> ! {
        // SAFETY: the default action is no handler.
        unsafe { libc::signal(self.0, SIG_DFL) };
        change_mask(SIG_UNBLOCK, &set_of([self.0]));
        // SAFETY: it takes no pointer.
        unsafe { libc::raise(self.0) };
        // The first process of a container survives its own signals.
        std::process::exit(128 + self.0)
    }
}

/// Must run before Rust's runtime does, which ignores SIGPIPE and handles SIGSEGV and SIGBUS.
pub(crate) fn set_up() {
    let numbers = fatal_signals().chain([SIGPIPE]);
    _ = FATAL_AT_START.set(set_of(numbers.filter(|&number| has_default_effect(number))));
    if has_default_effect(libc::SIGXFSZ) {
        // A write past the file size limit then fails with an error, instead of killing the process.
        // SAFETY: ignoring a signal installs no handler.
        unsafe { libc::signal(libc::SIGXFSZ, SIG_IGN) };
    }
}

/// From now on, calls `handle` on a thread of its own for each signal that would end the process.
/// No other thread may be running, since only new threads inherit the blocking of the signals.
pub(crate) fn watch(handle: fn(Signal)) -> io::Result<()> {
    let signals = set_of(fatal_signals().filter(|&number| was_fatal(number)));
    change_mask(SIG_BLOCK, &signals);
    let started = thread::Builder::new().spawn(move || {
        let mut number = 0;
        // SAFETY: both pointers are valid.
        while let error @ (0 | libc::EINTR) = unsafe { libc::sigwait(&signals, &mut number) } {
            if error == 0 {
                handle(Signal(number));
            }
        }
    });
    if started.is_err() {
        change_mask(SIG_UNBLOCK, &signals);
    }
    started.map(drop)
}

/// The signals that end a process by default, and that can be caught.
fn fatal_signals() -> impl Iterator<Item = c_int> {
    use libc::*;
    let requests = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2];
    let timers = [SIGALRM, SIGVTALRM, SIGPROF, SIGXCPU];
    // These are caught if someone sends them. After a real fault, the system ends the process.
    let faults = [SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP];
    let others = cfg_select! {
        any(target_os = "linux", target_os = "android") => {{
            // These processors have SIGEMT, which is 7, in place of SIGSTKFLT.
            let last = cfg_select! {
                any(
                    target_arch = "mips", target_arch = "mips32r6", target_arch = "mips64",
                    target_arch = "mips64r6", target_arch = "sparc", target_arch = "sparc64",
                ) => 7,
                _ => SIGSTKFLT,
            };
            [SIGIO, SIGPWR, last].into_iter().chain(SIGRTMIN()..=SIGRTMAX())
        }}
        any(
            target_vendor = "apple", target_os = "freebsd", target_os = "netbsd",
            target_os = "openbsd", target_os = "dragonfly", target_os = "illumos",
        ) => [SIGEMT],
        _ => [0; 0],
    };
    requests.into_iter().chain(timers).chain(faults).chain(others)
}

/// Whether the signal is not ignored, handled or blocked.
fn has_default_effect(number: c_int) -> bool {
    let mut action = MaybeUninit::<libc::sigaction>::zeroed();
    let blocked = change_mask(SIG_BLOCK, &set_of([]));
    // SAFETY: with no new action, this only writes the current one to `action`. Should it fail,
    // zeros are a valid action.
    unsafe {
        libc::sigaction(number, ptr::null(), action.as_mut_ptr());
        action.assume_init().sa_sigaction == SIG_DFL && libc::sigismember(&blocked, number) == 0
    }
}

fn set_of(numbers: impl IntoIterator<Item = c_int>) -> sigset_t {
    let mut set = MaybeUninit::zeroed();
    // SAFETY: the set is initialised by the first call. The second fails only for a bad number.
    unsafe {
        libc::sigemptyset(set.as_mut_ptr());
        for number in numbers {
            libc::sigaddset(set.as_mut_ptr(), number);
        }
        set.assume_init()
    }
}

/// Changes which signals this thread blocks, and returns those that it blocked before.
fn change_mask(how: c_int, signals: &sigset_t) -> sigset_t {
    let mut before = set_of([]);
    // SAFETY: both pointers are valid. It fails only for a bad `how`.
    unsafe { libc::pthread_sigmask(how, signals, &mut before) };
    before
}
