//! POSIX threads. The standard library's threads abort when an allocation fails, and they leave
//! thread-local destructors behind, which keep a shared library from being unloaded.

use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr;
use std::sync::Mutex;

use crate::os::lock;

type Job<'a> = &'a (dyn Fn() + Sync);

/// Runs `job` on up to `count` threads, the caller's among them, and waits for them all. The
/// threads that do start share the work of any that do not.
pub(crate) fn run_on_threads(count: u32, job: Job<'_>) {
    // A panic must not skip a join, so it is caught, and passed on afterwards.
    let first_panic = Mutex::new(None);
    start_and_join(count, &|| {
        if let Err(panic) = catch_unwind(AssertUnwindSafe(job)) {
            lock(&first_panic).get_or_insert(panic);
        }
    });
    if let Some(panic) = lock(&first_panic).take() {
        resume_unwind(panic);
    }
}

/// `job` does not panic. The recursion keeps the threads' handles on the stack.
fn start_and_join(count: u32, job: Job<'_>) {
    if count <= 1 {
        return job();
    }
    let argument = ptr::from_ref(&job).cast_mut().cast();
    let mut thread = MaybeUninit::uninit();
    // SAFETY: `argument` is what `thread_main` expects. It outlives the thread, which is joined below.
    let error =
        unsafe { libc::pthread_create(thread.as_mut_ptr(), ptr::null(), thread_main, argument) };
    if error != 0 {
        return job();
    }
    start_and_join(count - 1, job);
    // SAFETY: `pthread_create` succeeded, so it filled in a thread that nothing else joins.
    unsafe { libc::pthread_join(thread.assume_init(), ptr::null_mut()) };
}

extern "C" fn thread_main(argument: *mut c_void) -> *mut c_void {
    // SAFETY: `start_and_join` passes a pointer to its job, and waits for this thread.
    let job = unsafe { *argument.cast::<Job<'_>>() };
    job();
    ptr::null_mut()
}
