//! Threads on any system but Unix.

/// Starts `job` on up to `count` new threads, runs `main` with the number that did start, and then
/// waits for them all.
pub(crate) fn with_threads(count: u32, job: &(dyn Fn() + Sync), main: &mut dyn FnMut(u32)) {
    std::thread::scope(|scope| {
        let start = |_| std::thread::Builder::new().spawn_scoped(scope, job).ok();
        let threads = Vec::from_iter((0..count).map_while(start));
        main(threads.len() as u32);
        // The scope waits only for the jobs. A thread runs our code a little longer, and the caller may
        // be about to unload the library.
        for thread in threads {
            if let Err(panic) = thread.join() {
                std::panic::resume_unwind(panic);
            }
        }
    });
}
