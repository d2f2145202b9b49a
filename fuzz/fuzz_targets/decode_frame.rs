//! Any bytes as `.dh` frames, helped past the header and the chunks' parity.

#![no_main]

use arbitrary::Arbitrary;
use dynhuff::Decoder;
use dynhuff_fuzz::{FrameOptions, Repeats, assert_one_outcome, frame_options};

#[derive(Arbitrary, Debug)]
enum Piece<'a> {
    Bytes(&'a [u8]),
    Septets(&'a [u8]),
    Magic,
    Header,
    /// Its kind, the bits that its payload lacks, and the payload.
    Chunk(u8, u8, Repeats<'a>),
    /// A true frame, in which one byte is then changed.
    Frame(Repeats<'a>, u16, u8),
}

fn sealed(septet: u8) -> u8 {
    septet & 0x7F | u8::from((septet & 0x7F).count_ones().is_multiple_of(2)) << 7
}

libfuzzer_sys::fuzz_target!(|case: (FrameOptions, u8, Vec<Piece<'_>>)| {
    let (choice, cut, pieces) = case;
    let mut options = frame_options(choice);
    let mut input = Vec::new();
    for piece in pieces.into_iter().take(8) {
        match piece {
            Piece::Bytes(bytes) => input.extend(bytes),
            Piece::Septets(septets) => input.extend(septets.iter().copied().map(sealed)),
            Piece::Magic => input.extend(b"\x89DHF\x01"),
            Piece::Header => {
                let empty = dynhuff::compress(&[], &options).unwrap();
                input.extend(&empty[..empty.len() - 8]);
            }
            Piece::Chunk(kind, lack, payload) => {
                let payload = payload.bytes();
                let bits = (8 * payload.len()).saturating_sub(usize::from(lack % 8));
                let header = (8 + usize::from(kind % 8)) << 24 | bits;
                let shifts: &[u32] =
                    if kind >= 8 && bits < 1 << 13 { &[7, 0] } else { &[21, 14, 7, 0] };
                input.extend(shifts.iter().map(|shift| sealed((header >> shift) as u8)));
                input.extend(payload);
            }
            Piece::Frame(content, index, change) => {
                let mut frame = dynhuff::compress(&content.bytes(), &options).unwrap();
                let index = usize::from(index) % frame.len();
                frame[index] ^= change;
                input.extend(frame);
            }
        }
    }

    let (output, error) = assert_one_outcome(&input, &mut options, 0, cut);
    if cut.is_multiple_of(16) && input.starts_with(b"\x89") {
        let (mut decoder, mut parallel) = (Decoder::new(options.threads(2)).unwrap(), Vec::new());
        let failure = dynhuff::io::decompress(&mut decoder, &input[..], &mut parallel).err();
        assert_eq!(failure.as_ref().and_then(dynhuff::Error::from_io), error);
        assert!(parallel == output);
    }
});
