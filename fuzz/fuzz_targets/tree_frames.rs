//! Frames of Λ and FGK, with any options.

#![no_main]

use dynhuff_fuzz::TreeOptions;
use dynhuff_fuzz::frames::{Chunks, check_frame};

libfuzzer_sys::fuzz_target!(|case: (TreeOptions, u8, Chunks<'_>)| {
    let (tree, cut, chunks) = case;
    // A tree starts to use its cache after 1,000 letters.
    check_frame(tree.options(), &chunks, cut, 1200);
});
