//! The scanner finds a sound file's frames exactly, and calls no sound file damaged.

#![no_main]

use std::io::Cursor;

use dynhuff::internal::{Frames, RangeReader};
use dynhuff::{Decoder, Format, Options, Status};
use dynhuff_fuzz::logs::{MemoryFile, Piece, file_of};

libfuzzer_sys::fuzz_target!(|pieces: Vec<Piece<'_>>| {
    let (bytes, options) =
        (file_of(&pieces), Options::new().format(Format::Dh).memory(1 << 16).simd(false).clone());
    let mut file = MemoryFile(Cursor::new(bytes.clone()));
    let frames =
        Frames::find(&mut RangeReader::new(&mut file).unwrap(), bytes.len() as u64, &options)
            .unwrap();
    assert!(frames.starts.is_sorted_by(|earlier, later| earlier < later));
    assert!(frames.starts[1..].iter().all(|&start| start < bytes.len() as u64));

    let (mut decoder, mut rest, mut ends) = (Decoder::new(&options).unwrap(), &bytes[..], vec![0]);
    while !rest.is_empty() && decoder.decode(&mut rest, &mut &mut [0; 999][..]) == Ok(Status::Done)
    {
        ends.push(decoder.total_in());
    }
    let end = ends.pop().unwrap();
    assert!(frames.damage.is_none_or(|damage| damage.start >= end));
    // A frame that had to be decoded may hide the start of the next.
    assert!(frames.starts.iter().all(|start| *start >= end || ends.contains(start)));
    if end == bytes.len() as u64 {
        assert!(frames.damage.is_none() && !frames.is_last_from_search);
    }
});
