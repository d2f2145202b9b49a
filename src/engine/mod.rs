//! Byte engines turn slices of bytes into packed bits and back, fast.

mod bits;
mod exact;
mod m_ary;
mod periodic;

pub(crate) use bits::{BitReader, BitString, reverse_each_byte};
pub(crate) use periodic::{MAX_BLOCK, MAX_BLOCK_OVERHEAD, Periodic};

use crate::Result;
use crate::memory::TryClone;
use crate::options::Setup;
use exact::Exact;
use m_ary::MAry;

/// No byte's codeword is longer, at any arity.
pub(crate) const MAX_CODEWORD_BYTES: usize = 16;

/// The most that [`TreeEngine::encode`] should be given at once: it makes room for the worst case.
pub(crate) const MAX_ENCODE_LENGTH: usize = 4096;

/// Gives the same bits as the [`Coder`](crate::Coder) with the same rules.
pub(crate) enum TreeEngine {
    Binary(Exact),
    MAry(MAry),
}

impl TryClone for TreeEngine {
    fn try_clone(&self) -> Result<Self> {
        match self {
            Self::Binary(engine) => engine.try_clone().map(Self::Binary),
            Self::MAry(engine) => engine.try_clone().map(Self::MAry),
        }
    }
}

impl TreeEngine {
    #[inline]
    pub fn new(setup: Setup<'_>) -> Result<Self> {
        if setup.parameters.arity == 2 {
            Exact::new(setup).map(Self::Binary)
        } else {
            MAry::new(setup).map(Self::MAry)
        }
    }

    pub fn reset(&mut self) {
        match self {
            Self::Binary(engine) => engine.reset(),
            Self::MAry(engine) => engine.reset(),
        }
    }

    pub fn encode(&mut self, input: &[u8], output: &mut BitString) -> Result<()> {
        let mut writer = output.writer(input.len() * MAX_CODEWORD_BYTES)?;
        match self {
            Self::Binary(engine) => engine.encode(input, &mut writer),
            Self::MAry(engine) => engine.encode(input, &mut writer),
        }
        let position = writer.position();
        output.commit(position);
        Ok(())
    }

    /// Decodes until the bits run out, even inside a codeword, or `output` is full. `written`
    /// counts the bytes, also on an error.
    pub fn decode(
        &mut self,
        input: &mut BitReader<'_>,
        output: &mut [u8],
        written: &mut usize,
    ) -> Result<()> {
        match self {
            Self::Binary(engine) => engine.decode(input, output, written),
            Self::MAry(engine) => engine.decode(input, output, written),
        }
    }

    /// Whether decoding stopped inside a codeword.
    pub fn is_pending(&self) -> bool {
        match self {
            Self::Binary(engine) => engine.is_pending(),
            Self::MAry(engine) => engine.is_pending(),
        }
    }
}
