//! Λ and FGK on bytes: a [`Coder`] of 256 letters, behind the interface that the formats need.

use crate::bits::{BitReader, BitString};
use crate::memory::try_clone_fields;
use crate::method::{BYTE_ALPHABET, TreeParameters};
use crate::tree::{Speed, WRITER_SLACK};
use crate::{Coder, Options, Result};

/// No byte's codeword is longer, at any arity.
pub(crate) const MAX_CODEWORD_BYTES: usize = 16;

/// No [`TreeLimits::step`] is larger.
const MAX_ENCODE_LENGTH: usize = 4096;

/// With less memory than this, the plain tree is used.
const MIN_MEMORY_FOR_FAST_TREE: usize = 96 << 10;

/// How much an encoder with a tree holds at once. A decoder holds nothing.
#[derive(Clone, Copy)]
pub(crate) struct TreeLimits {
    /// The most bytes to give [`TreeEngine::encode`] at once. It makes room for the worst case.
    pub step: usize,
    /// A chunk ends after the first step that brings it this much payload.
    pub chunk_payload: usize,
}

impl TreeLimits {
    pub fn of(memory: Option<usize>) -> Self {
        let memory = memory.unwrap_or(usize::MAX);
        Self {
            step: MAX_ENCODE_LENGTH.min(memory / 1024),
            chunk_payload: (memory / 16).min(64 << 10),
        }
    }

    pub fn max_payload(self) -> usize {
        self.chunk_payload + self.step * MAX_CODEWORD_BYTES + WRITER_SLACK
    }
}

pub(crate) struct TreeEngine {
    coder: Coder,
    pub limits: TreeLimits,
    /// The first bits of an m-ary digit that the end of the input cut off, at the top of a byte.
    cut_digit: u8,
    cut_digit_bits: usize,
}

try_clone_fields!(TreeEngine: coder);

impl TreeEngine {
    pub fn new(parameters: TreeParameters, weights: &[u64], options: &Options) -> Result<Self> {
        let Options { memory, simd, .. } = *options;
        // A stream has buffers that dwarf a cache, and the fast tree is ahead from the first byte.
        let is_scarce = memory.is_some_and(|memory| memory < MIN_MEMORY_FOR_FAST_TREE);
        let speed = if is_scarce { Speed::Plain } else { Speed::Fast { simd } };
        let coder = Coder::with_parameters(BYTE_ALPHABET, parameters, weights, speed)?;
        Ok(Self { coder, limits: TreeLimits::of(memory), cut_digit: 0, cut_digit_bits: 0 })
    }

    pub fn reset(&mut self) {
        self.coder.reset();
        self.cut_digit_bits = 0;
    }

    /// Whether decoding has stopped inside a codeword.
    pub fn is_pending(&self) -> bool {
        self.coder.is_pending() || self.cut_digit_bits > 0
    }

    pub fn encode(&mut self, input: &[u8], output: &mut BitString) -> Result<()> {
        let mut writer = output.writer(input.len() * MAX_CODEWORD_BYTES + WRITER_SLACK)?;
        let coded = self.coder.encode_to_writer(input, &mut writer);
        assert_eq!(coded, input.len(), "the writer has room for the worst case");
        let position = writer.position();
        output.commit(position);
        Ok(())
    }

    /// Decodes until the bits run out, even inside a codeword, or until `output` is full. `written`
    /// counts the bytes, also after an error.
    pub fn decode(
        &mut self,
        input: &mut BitReader<'_>,
        output: &mut [u8],
        written: &mut usize,
    ) -> Result<()> {
        if *written == output.len() {
            return Ok(());
        }
        // The coder leaves a digit unread if the input ends inside it, but our caller's input must
        // be used up.
        if self.cut_digit_bits > 0 {
            let digit_bits = self.coder.arity().ilog2() as usize;
            self.add_to_cut_digit(input, digit_bits - self.cut_digit_bits);
            if self.cut_digit_bits < digit_bits {
                return Ok(());
            }
            self.cut_digit_bits = 0;
            let mut digit = BitReader { bytes: &[self.cut_digit], position: 0, end: digit_bits };
            self.coder.decode_from_reader(&mut digit, output, written)?;
        }
        self.coder.decode_from_reader(input, output, written)?;
        if *written < output.len() {
            self.cut_digit = 0;
            self.add_to_cut_digit(input, input.remaining());
        }
        Ok(())
    }

    fn add_to_cut_digit(&mut self, input: &mut BitReader<'_>, most_bits: usize) {
        for _ in 0..most_bits {
            let Some(bit) = input.next_digit(1) else { return };
            self.cut_digit |= bit << (7 - self.cut_digit_bits);
            self.cut_digit_bits += 1;
        }
    }
}
