//! POSIX threads. The standard library's threads abort when an allocation fails, and they leave
//! thread-local destructors behind, which keep a shared library from being unloaded.

#![allow(unsafe_code)]

use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr;
use std::sync::Mutex;

use crate::os::lock;

type Job<'a> = &'a (dyn Fn() + Sync);

/// Starts `job` on up to `count` new threads, runs `main` with the number that did start, and then
/// waits for them all.
pub(crate) fn with_threads(count: u32, job: Job<'_>, main: &mut dyn FnMut(u32)) {
    // A panic must not skip a join, so it is caught, and passed on afterwards.
    let first_panic = Mutex::new(None);
    let catching = |call: &mut dyn FnMut()| {
        if let Err(panic) = catch_unwind(AssertUnwindSafe(call)) {
            lock(&first_panic).get_or_insert(panic);
        }
    };
    start_and_join(count, &|| catching(&mut || job()), &mut |not_started| {
        catching(&mut || main(count - not_started));
    });
    if let Some(panic) = lock(&first_panic).take() {
        resume_unwind(panic);
    }
}

/// Neither closure panics, and `main` is told how many threads could not be started. The recursion
/// keeps the threads' handles on the stack.
fn start_and_join(count: u32, job: Job<'_>, main: &mut dyn FnMut(u32)) {
    if count == 0 {
        return main(0);
    }
    let argument = ptr::from_ref(&job).cast_mut().cast();
    let mut thread = MaybeUninit::uninit();
    // SAFETY: `argument` is what `thread_main` expects. It outlives the thread, which is joined below.
    let error =
        unsafe { libc::pthread_create(thread.as_mut_ptr(), ptr::null(), thread_main, argument) };
    if error != 0 {
        return main(count);
    }
    start_and_join(count - 1, job, main);
    // SAFETY: `pthread_create` succeeded, so it filled in a thread that nothing else joins.
    unsafe { libc::pthread_join(thread.assume_init(), ptr::null_mut()) };
}

extern "C" fn thread_main(argument: *mut c_void) -> *mut c_void {
    // SAFETY: `start_and_join` passes a pointer to its job, and waits for this thread.
    let job = unsafe { *argument.cast::<Job<'_>>() };
    job();
    ptr::null_mut()
}
