//! Threads for C callers. Rust's own abort when an allocation fails, and leave thread-local
//! destructors behind that keep a library from being unloaded.

use std::ffi::c_void;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr;
use std::sync::atomic::{AtomicBool, Ordering};

type Job<'a> = &'a (dyn Fn() + Sync);

/// A [`Spawn`](crate::io::Spawn). The threads that do start share the work of any that do not.
pub(super) fn spawn(threads: u32, job: Job<'_>) {
    // A panic must not skip a join, so it is passed on afterwards.
    let has_panicked = AtomicBool::new(false);
    run_on(threads, &|| {
        has_panicked.fetch_or(catch_unwind(AssertUnwindSafe(job)).is_err(), Ordering::Relaxed);
    });
    if has_panicked.into_inner() {
        resume_unwind(Box::new(()));
    }
}

/// `job` does not panic.
fn run_on(threads: u32, job: Job<'_>) {
    let argument = ptr::from_ref(&job).cast_mut().cast();
    let mut thread = std::mem::MaybeUninit::uninit();
    // SAFETY: `argument` is what `start` expects, and outlives the thread, which is joined below.
    let has_started = threads > 1
        && unsafe { libc::pthread_create(thread.as_mut_ptr(), ptr::null(), start, argument) } == 0;
    if has_started {
        run_on(threads - 1, job);
        // SAFETY: `pthread_create` succeeded, so it filled in a thread that nothing else joins.
        unsafe { libc::pthread_join(thread.assume_init(), ptr::null_mut()) };
    } else {
        job();
    }
}

extern "C" fn start(argument: *mut c_void) -> *mut c_void {
    // SAFETY: `run_on` passes a pointer to its job, and waits for this thread.
    let job = unsafe { *argument.cast::<Job<'_>>() };
    job();
    ptr::null_mut()
}
