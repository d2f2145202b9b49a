//! Frames of the periodic coder, with every kind of block.

#![no_main]

use dynhuff::{Algorithm, Options};
use dynhuff_fuzz::frames::{Chunks, check_frame};

libfuzzer_sys::fuzz_target!(|case: (u8, Chunks<'_>)| {
    let (cut, chunks) = case;
    // The encoder makes segments from 8,192 letters on.
    check_frame(Options::new().algorithm(Algorithm::Periodic).clone(), &chunks, cut, 8500);
});
