//! Whole blocks of the periodic coder, which are too slow for the other targets. Only its segments use
//! AVX-512. The vector instructions must write and read what the portable code does.

#![no_main]

use dynhuff::{Algorithm, Options, compress, decompress};
use dynhuff_fuzz::letters::Stretch;

/// A whole block, and the start of one that may keep its code.
const MAX_CONTENT: usize = 32_768 + 9000;

libfuzzer_sys::fuzz_target!(|stretches: Vec<(Stretch, u16)>| {
    let mut content = Vec::new();
    for (stretch, length) in stretches {
        let letters = Vec::from_iter(stretch.letters(256).into_iter().map(|letter| letter as u8));
        let length = usize::from(length).min(MAX_CONTENT - content.len());
        content.extend(&letters.repeat(length.div_ceil(letters.len()))[..length]);
        if content.len() == MAX_CONTENT {
            break;
        }
    }
    let mut options = Options::new();
    let frame = compress(&content, options.algorithm(Algorithm::Periodic)).unwrap();
    assert!(decompress(&frame, &options).unwrap() == content);
    assert!(compress(&content, options.simd(false)).unwrap() == frame);
    assert!(decompress(&frame, &options).unwrap() == content);
});
