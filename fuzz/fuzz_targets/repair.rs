//! The repair of a file's end loses no byte that recovery would have given, and what is appended can be read.

#![no_main]

use std::io::Cursor;

use dynhuff::{Error, Options, internal};
use dynhuff_fuzz::logs::{MAX_PIECES, MemoryFile, Piece, file_of, frame, small_options};
use dynhuff_fuzz::{decode, has_inner_magic};

libfuzzer_sys::fuzz_target!(|pieces: Vec<Piece<'_>>| {
    let before = file_of(&pieces);
    let mut file = MemoryFile(Cursor::new(before.clone()));
    let repair = internal::repair(&mut file, &small_options(0));
    let mut after = file.0.into_inner();
    let Ok(repair) = repair else {
        return assert!(after == before && !before.starts_with(b"\x89DHF"));
    };
    let (kept, dropped) = before.split_at(before.len() - repair.dropped as usize);
    assert!(after.starts_with(kept));

    let recovering = Options::new().recover(true).simd(false).clone();
    // An unfinished frame within a torn stored block cannot be told from the block's own bytes.
    let pieces = &pieces[..pieces.len().min(MAX_PIECES)];
    let may_be_stored = has_inner_magic(dropped) && !matches!(pieces, [.., Piece::Whole(_)]);
    if after != before && !may_be_stored {
        let [earlier, later] = [&before, &after].map(|file| decode(file, &recovering, 0, 999).0);
        assert!(
            later.starts_with(&earlier),
            "{before:02x?}\n{after:02x?}\n{earlier:02x?}\n{later:02x?}"
        );
    }
    // One crash after whole frames leaves no trace.
    if let [whole @ .., Piece::Cut(..)] = pieces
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
