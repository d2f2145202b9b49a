//! Files that writers, crashes and damage have left.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::sync::LazyLock;

use arbitrary::Arbitrary;
use dynhuff::internal::{LogFile, Source};
use dynhuff::{Algorithm, Encoder, MIN_MEMORY, Options};

use crate::drain;
use crate::frames::sealed;

/// A frame of some lines that are flushed, and then finished.
pub struct Frame {
    pub bytes: Vec<u8>,
    pub text: Vec<u8>,
}

/// Small coders start fastest.
pub fn small_options(which: u8) -> Options {
    let mut options = Options::new();
    match which % 4 {
        0 => options.repeats(true),
        1 => options.order(1),
        2 => options.algorithm(Algorithm::Periodic),
        _ => &mut options,
    }
    .memory(MIN_MEMORY)
    .simd(false)
    .clone()
}

/// The lines of the frame with a number n all start with the byte n. In some, a frame is stored.
pub static FRAMES: LazyLock<Vec<Frame>> = LazyLock::new(|| {
    let stored = dynhuff::compress(b"\xFFinner\n", &small_options(0)).unwrap();
    let frame = |number: u8| {
        let mut encoder =
            Encoder::new(small_options(number).check_every(u64::from(number / 4 % 3) * 20))
                .unwrap();
        let (mut bytes, mut text) = (Vec::new(), Vec::new());
        for count in 0..4 {
            let middle = if number >= 12 && count == 1 { &stored[..] } else { b"line " };
            let line = [&[number][..], middle, &[b'0' + count, b'\n']].concat();
            let mut rest = &line[..];
            drain(&mut bytes, 99, |room| encoder.encode(&mut rest, room)).unwrap();
            drain(&mut bytes, 99, |room| encoder.flush(room)).unwrap();
            text.extend(line);
        }
        drain(&mut bytes, 99, |room| encoder.finish(room)).unwrap();
        Frame { bytes, text }
    };
    (0..16).map(frame).collect()
});

#[derive(Arbitrary, Debug)]
pub enum Piece<'a> {
    Whole(u8),
    Cut(u8, u8),
    /// A position, and the bits to flip there.
    Damaged(u8, u8, u8),
    Zeros(u8),
    Signature,
    Septets(&'a [u8]),
    Bytes(&'a [u8]),
}

pub fn frame(number: u8) -> &'static Frame {
    &FRAMES[usize::from(number) % FRAMES.len()]
}

pub const MAX_PIECES: usize = 4;

pub fn file_of(pieces: &[Piece<'_>]) -> Vec<u8> {
    let mut file = Vec::new();
    for piece in pieces.iter().take(MAX_PIECES) {
        match *piece {
            Piece::Whole(number) => file.extend(&frame(number).bytes),
            Piece::Cut(number, length) => {
                file.extend(frame(number).bytes.iter().take(length.into()))
            }
            Piece::Damaged(number, position, flips) => {
                let mut bytes = frame(number).bytes.clone();
                crate::apply(&vec![(position.into(), flips)], &mut bytes);
                file.extend(bytes);
            }
            Piece::Zeros(count) => file.resize(file.len() + usize::from(count), 0),
            Piece::Signature => file.extend(b"\x89DHF\x01"),
            Piece::Septets(septets) => file.extend(septets.iter().copied().map(sealed)),
            // The fuzzer sees what memcmp compares, and with the bytes as they are it would forge checksums.
            Piece::Bytes(bytes) => file.extend(bytes.iter().map(|byte| byte.reverse_bits())),
        }
    }
    file
}

pub struct MemoryFile(pub Cursor<Vec<u8>>);

impl Source for MemoryFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }

    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.0.seek(target)
    }
}

impl LogFile for MemoryFile {
    fn replace_end(&mut self, length: u64, bytes: &[u8]) -> io::Result<()> {
        self.0.get_mut().truncate(length as usize);
        self.0.get_mut().extend(bytes);
        Ok(())
    }
}
