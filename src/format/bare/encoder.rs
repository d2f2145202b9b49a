//! Writes `raw` and the legacy formats.

use super::stamp::{LONG_STAMP, Stamp};
use crate::engine::{SLICE, TreeEngine, reverse_each_byte};
use crate::format::outbox::Outbox;
use crate::{Error, Format, Result};

#[derive(Clone, Copy)]
pub(in crate::format) struct BareEncoder {
    format: Format,
    stamp: Option<Stamp>,
    simd: bool,
    /// Known once finished.
    pub padding_bits: u8,
}

impl BareEncoder {
    pub fn new(format: Format, simd: bool) -> Self {
        Self { format, stamp: Stamp::of(format), simd, padding_bits: 0 }
    }

    pub fn begin(&self, length: Option<u64>, outbox: &mut Outbox) -> Result<()> {
        if let Some(stamp) = self.stamp {
            outbox.bits.push_bytes(
                stamp.write(length.ok_or(Error::LengthRequired)?, &mut [0; LONG_STAMP]),
            )?;
        } else if self.format == Format::V {
            // Not a possible count, so a file that is never patched is refused and not misread.
            outbox.bits.push_bytes(&[0xFF])?;
        }
        outbox.post(0);
        Ok(())
    }

    /// Takes some of `input`, and returns how much.
    pub fn take(
        &self,
        input: &[u8],
        engine: &mut TreeEngine,
        outbox: &mut Outbox,
    ) -> Result<usize> {
        let letters = &input[..input.len().min(SLICE)];
        if self.stamp.is_some() {
            let reversed = &mut [0; SLICE][..letters.len()];
            reversed.copy_from_slice(letters);
            reverse_each_byte(reversed, self.simd);
            engine.encode(reversed, &mut outbox.bits)?;
        } else {
            engine.encode(letters, &mut outbox.bits)?;
        }
        self.post(outbox);
        Ok(letters.len())
    }

    pub fn finish(&mut self, outbox: &mut Outbox) {
        self.padding_bits = (outbox.bits.bits().wrapping_neg() % 8) as u8;
        outbox.bits.pad_to_byte();
        self.post(outbox);
    }

    fn post(&self, outbox: &mut Outbox) {
        if self.stamp.is_some() {
            reverse_each_byte(outbox.bits.whole_bytes(), self.simd);
        }
        outbox.post(0);
    }
}
