//! Any headers, of frames and of chunks, and anything between frames.

#![no_main]

use std::sync::LazyLock;

use arbitrary::Arbitrary;
use dynhuff::{Algorithm, Options};
use dynhuff_fuzz::frames::{check_any_input, sealed};

#[derive(Arbitrary, Debug)]
enum Piece<'a> {
    Bytes(&'a [u8]),
    Septets(&'a [u8]),
    Magic,
    WholeFrame(u8),
}

static FRAMES: LazyLock<[Vec<u8>; 4]> = LazyLock::new(|| {
    [
        &Options::new(),
        Options::new().algorithm(Algorithm::Periodic),
        Options::new().order(1),
        Options::new().repeats(true),
    ]
    .map(|options| dynhuff::compress(b"abb", options).unwrap())
});

libfuzzer_sys::fuzz_target!(|case: (u8, Vec<Piece<'_>>)| {
    let (cut, pieces) = case;
    let mut input = Vec::new();
    for piece in pieces.into_iter().take(6) {
        match piece {
            Piece::Bytes(bytes) => input.extend(bytes),
            Piece::Septets(septets) => input.extend(septets.iter().copied().map(sealed)),
            Piece::Magic => input.extend(b"\x89DHF\x01"),
            Piece::WholeFrame(which) => input.extend(&FRAMES[usize::from(which % 4)]),
        }
    }
    check_any_input(&input, cut);
});
