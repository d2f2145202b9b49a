//! What the fuzz targets share.

pub mod frames;
pub mod letters;
pub mod logs;
pub mod models;

use std::sync::LazyLock;

use arbitrary::Arbitrary;
use dynhuff::{Algorithm, Decoder, Dictionary, Error, Escape, Options, Result, Status};

/// Valid coding options for a tree over bytes.
#[derive(Arbitrary, Debug)]
pub struct TreeOptions {
    is_fgk: bool,
    is_fixed: bool,
    update_every: Option<u8>,
    digit_bits: Option<u8>,
    halve_at: Option<u16>,
    /// A letter, and its weight's mantissa and exponent.
    weights: Option<Vec<(u8, u8, u8)>>,
}

impl TreeOptions {
    pub fn options(&self) -> Options {
        let mut options = Options::new();
        options.escape(if self.is_fixed { Escape::Fixed } else { Escape::Shrinking });
        if self.is_fgk {
            options.algorithm(Algorithm::Fgk).arity(2 << (self.digit_bits.unwrap_or(0) % 8));
        }
        options.update_every(self.update_every.map_or(1, |count| u32::from(count) + 1));
        options.halve_at(self.halve_at.map_or(0, |limit| u64::from(limit) + 512));
        if let Some(entries) = &self.weights {
            let mut weights = [0; 256];
            for &(letter, mantissa, exponent) in entries {
                weights[usize::from(letter)] = u64::from(mantissa) << (exponent % 47);
            }
            options.weights(weights);
        }
        options
    }
}

pub static DICTIONARY: LazyLock<Dictionary> =
    LazyLock::new(|| Dictionary::new(b"level=info took=12ms\nlevel=warn took=940ms\n").unwrap());

/// Valid options for the context coder.
#[derive(Arbitrary, Debug)]
pub struct ContextOptions {
    order: u8,
    has_repeats: bool,
    has_dictionary: bool,
    memory: Option<u16>,
}

impl ContextOptions {
    pub fn options(&self) -> Options {
        let mut options = Options::new();
        options
            .order(u32::from(self.order % 4).max((!self.has_repeats).into()))
            .repeats(self.has_repeats);
        options.memory(self.memory.map_or(0, |more| dynhuff::MIN_MEMORY + 4 * usize::from(more)));
        if self.has_dictionary {
            options.dictionary(&DICTIONARY);
        }
        options
    }
}

#[derive(Arbitrary, Debug)]
pub enum FrameOptions {
    Tree(TreeOptions),
    Periodic,
    Contexts(ContextOptions),
}

pub fn frame_options(choice: FrameOptions) -> Options {
    match choice {
        FrameOptions::Tree(tree) => tree.options(),
        FrameOptions::Periodic => Options::new().algorithm(Algorithm::Periodic).clone(),
        FrameOptions::Contexts(contexts) => contexts.options(),
    }
}

/// Short pieces and how often each repeats. The fast paths need over a thousand letters.
#[derive(Arbitrary, Debug)]
pub struct Repeats<'a>(Vec<(&'a [u8], u8)>);

impl Repeats<'_> {
    pub fn bytes(&self, limit: usize) -> Vec<u8> {
        let mut bytes = Vec::new();
        for &(piece, count) in &self.0 {
            let length = piece.len() * (1 + usize::from(count).pow(2) / 16);
            bytes.extend(piece.iter().cycle().take(length.min(limit - bytes.len())));
        }
        bytes
    }
}

/// Each change is a position, and the bits to flip there.
pub type Changes = Vec<(u16, u8)>;

pub fn apply(changes: &Changes, bytes: &mut [u8]) {
    for &(position, flips) in changes {
        if !bytes.is_empty() {
            bytes[usize::from(position) % bytes.len()] ^= flips;
        }
    }
}

/// The file of a saved coder or a model, with the right size and checksum.
pub fn in_envelope(magic: &[u8; 4], version: u8, body: &[u8]) -> Vec<u8> {
    let mut file = [magic, &[version][..], &(body.len() as u32 + 13).to_le_bytes(), body].concat();
    file.extend(crc32fast::hash(&file).to_le_bytes());
    file
}

/// Repeats a streaming call while it asks for room, giving it `room` bytes at a time.
pub fn drain(
    output: &mut Vec<u8>,
    room: usize,
    mut call: impl FnMut(&mut &mut [u8]) -> Result<Status>,
) -> Result<()> {
    let mut buffer = vec![0; room];
    loop {
        let mut unused = &mut buffer[..];
        let status = call(&mut unused);
        let written = room - unused.len();
        output.extend(&buffer[..written]);
        if status? != Status::NeedOutput {
            return Ok(());
        }
        assert_eq!(written, room);
    }
}

/// Decodes through buffers of `cut` bytes, and returns the output with the error, if any.
pub fn decode(
    input: &[u8],
    options: &Options,
    length: u64,
    cut: usize,
) -> (Vec<u8>, Option<Error>) {
    let (mut decoder, mut output) = (Decoder::new(options).unwrap(), Vec::new());
    decoder.set_length(length).and(decoder.set_input_size(input.len() as u64)).unwrap();
    let outcome = input.chunks(cut).try_for_each(|mut piece| {
        while !piece.is_empty() {
            drain(&mut output, cut, |room| decoder.decode(&mut piece, room))?;
        }
        Ok(())
    });
    let error = outcome.and_then(|()| drain(&mut output, cut, |room| decoder.finish(room))).err();
    (output, error)
}

/// Any input has one outcome however it is decoded, and keeps the bound on expansion.
pub fn assert_one_outcome(
    input: &[u8],
    options: &mut Options,
    length: u64,
    cut: u8,
) -> (Vec<u8>, Option<Error>) {
    let whole = decode(input, options, length, dynhuff::MAX_EXPANSION * input.len() + 1);
    assert!(whole.0.len() <= dynhuff::MAX_EXPANSION * input.len());
    let in_pieces = decode(input, options.simd(false), length, 1 + usize::from(cut));
    assert!(
        whole == in_pieces
            || (whole.1.is_some() && in_pieces.1.is_some() && has_inner_magic(input))
    );
    whole
}

/// Where another frame starts inside a chunk, a decoder that has not been given its header yet notices later.
pub fn has_inner_magic(input: &[u8]) -> bool {
    input.windows(4).skip(1).any(|bytes| bytes == b"\x89DHF")
}
