//! Threads on any system but Unix.

/// Starts `job` on up to `count` new threads, runs `main` with the number that did start, and then
/// waits for them all.
pub(crate) fn with_threads(count: u32, job: &(dyn Fn() + Sync), main: &mut dyn FnMut(u32)) {
    std::thread::scope(|scope| {
        let mut started = 0;
        while started < count && std::thread::Builder::new().spawn_scoped(scope, job).is_ok() {
            started += 1;
        }
        main(started);
    });
}
