//! The repair of a file's end loses no byte that recovery would have given, and what is appended can be read.

#![no_main]

use std::io::Cursor;

use dynhuff::{Error, Options, internal};
use dynhuff_fuzz::decode;
use dynhuff_fuzz::logs::{MAX_PIECES, MemoryFile, Piece, file_of, frame, small_options};

libfuzzer_sys::fuzz_target!(|pieces: Vec<Piece<'_>>| {
    let before = file_of(&pieces);
    let mut file = MemoryFile(Cursor::new(before.clone()));
    let repair = internal::repair(&mut file, &small_options(0));
    let mut after = file.0.into_inner();
    let Ok(repair) = repair else {
        return assert!(after == before && !before.starts_with(b"\x89DHF"));
    };
    assert!(after.starts_with(&before[..before.len() - repair.dropped as usize]));

    let recovering = Options::new().recover(true).simd(false).clone();
    if after != before {
        assert!(
            decode(&after, &recovering, 0, 999)
                .0
                .starts_with(&decode(&before, &recovering, 0, 999).0)
        );
    }
    // One crash after whole frames leaves no trace.
    if let [whole @ .., Piece::Cut(..)] = &pieces[..pieces.len().min(MAX_PIECES)]
        && whole.iter().all(|piece| matches!(piece, Piece::Whole(_)))
        && repair.damage.is_none_or(|damage| damage.cause != Error::UnfinishedFrame)
    {
        after.extend(&frame(0).bytes);
        assert!(
            dynhuff::decompress(&after, Options::new().simd(false))
                .unwrap()
                .ends_with(&frame(0).text)
        );
    }
});
