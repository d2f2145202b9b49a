//! Frames of the context coder, with or without repeats, a limit for memory and a dictionary.

#![no_main]

use dynhuff_fuzz::ContextOptions;
use dynhuff_fuzz::frames::{Chunks, check_frame};

libfuzzer_sys::fuzz_target!(|case: (ContextOptions, u8, Chunks<'_>)| {
    let (contexts, cut, chunks) = case;
    check_frame(contexts.options(), &chunks, cut, 300);
});
