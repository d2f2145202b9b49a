//! dynhuff and its peers behind one interface.

#![allow(dead_code, unsafe_code)]

mod brotli;
mod huff0;
mod letter_coders;
mod programs;
mod shared_library;
mod zlib;
mod zstd;

use dynhuff::{Encoder, Model, Options};

#[allow(unused_imports, reason = "only the report uses it")]
pub use brotli::Brotli;
pub use huff0::Huff0;
#[allow(unused_imports, reason = "only the report uses them")]
pub use letter_coders::{Calls, Dynhuff, LetterCoder, Malbrain, Wire};
pub use programs::Programs;
#[allow(unused_imports, reason = "only the report uses it")]
pub use shared_library::build_c;
pub use zlib::Zlib;
#[allow(unused_imports, reason = "only the report uses them")]
pub use zstd::{Zstd, ZstdWithDictionary};

/// Each call makes and frees whatever handle it needs, and returns the size of its output.
pub trait Codec {
    fn encode(&self, input: &[u8], output: &mut [u8]) -> usize;

    /// `output` has the original's length.
    fn decode(&self, input: &[u8], output: &mut [u8]) -> usize;

    /// The compressed form, checked by decoding it.
    fn compressed(&self, input: &[u8]) -> Vec<u8> {
        let (mut compressed, mut restored) = (room_for(input), vec![0; input.len()]);
        let size = self.encode(input, &mut compressed);
        compressed.truncate(size);
        assert_eq!(self.decode(&compressed, &mut restored), input.len());
        assert!(restored == input);
        compressed
    }
}

pub trait Flushing: Codec {
    /// Encodes one stream, with a flush between each two pieces.
    fn encode_pieces(&self, pieces: &[&[u8]], output: &mut [u8]) -> usize;
}

/// A codec for the one input that these pieces make up.
pub struct Flushed<'a> {
    pub codec: &'a dyn Flushing,
    pub pieces: &'a [&'a [u8]],
}

impl Codec for Flushed<'_> {
    fn encode(&self, _: &[u8], output: &mut [u8]) -> usize {
        self.codec.encode_pieces(self.pieces, output)
    }

    fn decode(&self, input: &[u8], output: &mut [u8]) -> usize {
        self.codec.decode(input, output)
    }
}

impl Flushing for Options {
    fn encode_pieces(&self, pieces: &[&[u8]], output: &mut [u8]) -> usize {
        let (mut encoder, capacity, mut room) = (Encoder::new(self).unwrap(), output.len(), output);
        for mut piece in pieces.iter().copied() {
            _ = encoder.flush(&mut room).unwrap();
            _ = encoder.encode(&mut piece, &mut room).unwrap();
        }
        _ = encoder.finish(&mut room).unwrap();
        capacity - room.len()
    }
}

pub fn room_for(input: &[u8]) -> Vec<u8> {
    vec![0; 2 * input.len() + 1024]
}

impl Codec for Model {
    fn encode(&self, input: &[u8], output: &mut [u8]) -> usize {
        self.compress_into(input, output).unwrap()
    }

    fn decode(&self, input: &[u8], output: &mut [u8]) -> usize {
        self.decompress_into(input, output).unwrap()
    }
}

impl Codec for Options {
    fn encode(&self, input: &[u8], output: &mut [u8]) -> usize {
        dynhuff::compress_into(input, output, self).unwrap()
    }

    fn decode(&self, input: &[u8], output: &mut [u8]) -> usize {
        dynhuff::decompress_into(input, output, self).unwrap()
    }
}
