//! Threads on any system but Unix.

/// Runs `job` on up to `count` threads, the caller's among them, and waits for them all.
pub(crate) fn run_on_threads(count: u32, job: &(dyn Fn() + Sync)) {
    std::thread::scope(|scope| {
        for _ in 1..count {
            // The threads that did start share the work of any that did not.
            if std::thread::Builder::new().spawn_scoped(scope, job).is_err() {
                break;
            }
        }
        job();
    });
}
