//! Bytes on an m-ary tree: the coder itself, with its digits packed.

use super::bits::{BitReader, BitWriter};
use crate::memory::try_clone_fields;
use crate::options::{BYTE_ALPHABET, Setup};
use crate::{Coder, Received, Result};

pub(crate) struct MAry {
    coder: Coder,
    /// Bits to a digit.
    width: u32,
    partial: PartialDigit,
}

try_clone_fields!(MAry: coder);

/// The start of a digit that the end of the input cut off.
#[derive(Clone, Copy, Default)]
struct PartialDigit {
    value: u32,
    bits: u32,
}

impl PartialDigit {
    #[inline]
    fn complete(&mut self, width: u32, input: &mut BitReader<'_>) -> Option<u8> {
        let taken = input.remaining().min((width - self.bits) as usize) as u32;
        self.value = self.value << taken | (input.peek() >> 32 >> (32 - taken)) as u32;
        self.bits += taken;
        input.position += taken as usize;
        (self.bits == width).then(|| core::mem::take(self).value as u8)
    }
}

impl MAry {
    pub fn new(setup: Setup<'_>) -> Result<Self> {
        Ok(Self {
            coder: Coder::set_up(BYTE_ALPHABET, setup)?,
            width: setup.parameters.arity.ilog2(),
            partial: PartialDigit::default(),
        })
    }

    pub fn reset(&mut self) {
        self.coder.reset();
        self.partial = PartialDigit::default();
    }

    pub fn is_pending(&self) -> bool {
        self.coder.is_pending() || self.partial.bits > 0
    }

    pub fn encode(&mut self, input: &[u8], output: &mut BitWriter<'_>) {
        for &byte in input {
            let sent = self.coder.encode_and_transmit(byte.into(), |digit| {
                output.put(digit.into(), self.width);
                true
            });
            sent.and_then(|_| self.coder.update(byte.into()))
                .expect("a byte is a letter, and no digit is refused");
        }
    }

    pub fn decode(
        &mut self,
        input: &mut BitReader<'_>,
        output: &mut [u8],
        written: &mut usize,
    ) -> Result<()> {
        while let Some(slot) = output.get_mut(*written) {
            let received =
                self.coder.receive_and_decode(|| self.partial.complete(self.width, input))?;
            let Received::Letter(letter) = received else { break };
            self.coder.update(letter)?;
            *slot = letter as u8;
            *written += 1;
        }
        Ok(())
    }
}
