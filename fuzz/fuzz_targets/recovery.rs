//! Recovery gives no verified byte that is wrong, and accounts for all that it skips.

#![no_main]

use dynhuff::{Decoder, Options, Status};
use dynhuff_fuzz::logs::{FRAMES, Piece, file_of};

/// Whether these bytes are a part of what some frame holds.
fn was_written(bytes: &[u8]) -> bool {
    let texts = FRAMES.iter().map(|frame| &frame.text[..]).chain([&b"\xFFinner\n"[..]]);
    texts.flat_map(|text| text.windows(bytes.len())).any(|part| part == bytes)
}

libfuzzer_sys::fuzz_target!(|case: (u8, Vec<Piece<'_>>)| {
    let (cut, file) = (1 + usize::from(case.0), file_of(&case.1));
    let mut decoder =
        Decoder::new(Options::new().recover(true).memory(1 << 16).simd(false)).unwrap();
    let (mut rest, mut verified) = (&file[..], Vec::new());
    let result = loop {
        // One byte of room shows which bytes are verified.
        let (mut byte, before) = ([0], decoder.total_verified());
        let mut piece = &rest[..rest.len().min(cut)];
        let has_ended = piece.is_empty();
        let result = if has_ended {
            decoder.finish(&mut &mut byte[..])
        } else {
            decoder.decode(&mut piece, &mut &mut byte[..])
        };
        rest = &file[decoder.total_in() as usize..];
        if decoder.total_verified() > before {
            verified.push(byte[0]);
        }
        if result.is_err() || (has_ended && result == Ok(Status::Done)) {
            break result;
        }
    };
    assert!(rest.is_empty() && verified.split_inclusive(|&byte| byte == b'\n').all(was_written));

    let skipped = Vec::from_iter(std::iter::from_fn(|| decoder.take_skipped()));
    let offsets = skipped.iter().flat_map(|range| [range.start, range.end]);
    assert!(offsets.chain([file.len() as u64]).is_sorted());
    assert_eq!(result.is_ok(), skipped.is_empty());
    if result.is_ok() && !file.is_empty() {
        assert_eq!(
            dynhuff::decompress(&file, Options::new().memory(1 << 16).simd(false)).unwrap(),
            verified
        );
    }
});
