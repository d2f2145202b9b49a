//! Frames of the context coder.

#![no_main]

use dynhuff::Options;
use dynhuff_fuzz::frames::{Chunks, check_frame};

libfuzzer_sys::fuzz_target!(|case: (u8, u8, Chunks<'_>)| {
    let (order, cut, chunks) = case;
    check_frame(Options::new().order(1 + u32::from(order % 3)).clone(), &chunks, cut, 600);
});
