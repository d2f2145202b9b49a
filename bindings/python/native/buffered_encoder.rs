//! Threads for a caller that hands a stream over in small pieces, such as a Python file object.

use dynhuff::internal::{InMemory, PART_SIZE, append, code_in_memory, copied};
use dynhuff::{Encoder, Error, Result};

/// An encoder that, if it has several threads, holds input back until there is a part for each.
pub struct BufferedEncoder {
    encoder: Encoder,
    waiting: Vec<u8>,
}

impl BufferedEncoder {
    pub fn new(encoder: Encoder) -> Self {
        Self { encoder, waiting: Vec::new() }
    }

    pub fn waiting_bytes(&self) -> usize {
        self.waiting.len()
    }

    pub fn encode(&mut self, input: &[u8], output: &mut InMemory<'_>) -> Result<()> {
        let threads = self.encoder.threads() as usize;
        let total = self.waiting.len() + input.len();
        self.encoder.check_can_take(total)?;
        let is_enough = threads == 1 || total >= threads * PART_SIZE;
        if is_enough && self.waiting.is_empty() {
            return code_in_memory(&mut self.encoder, input, output);
        }
        append(&mut self.waiting, input)?;
        if is_enough {
            return self.encode_waiting(output);
        }
        // This gives the header, or the error of an encoder that has failed.
        code_in_memory(&mut self.encoder, &[], output)
    }

    pub fn flush(&mut self, output: &mut InMemory<'_>) -> Result<()> {
        self.encode_waiting(output)?;
        output.fill(&mut |room| self.encoder.flush(room))
    }

    pub fn finish(&mut self, output: &mut InMemory<'_>) -> Result<()> {
        // This is checked first, because a refusal must not drop the output of what is waiting.
        let total = self.encoder.total_in() + self.waiting.len() as u64;
        if self.encoder.declared_length().is_some_and(|length| length != total) {
            return Err(Error::LengthMismatch);
        }
        self.encode_waiting(output)?;
        output.fill(&mut |room| self.encoder.finish(room))
    }

    pub fn first_byte(&self) -> Option<u8> {
        self.encoder.first_byte()
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { encoder: self.encoder.try_clone()?, waiting: copied(&self.waiting)? })
    }

    /// Makes every later call repeat this error.
    pub fn fail(&mut self, error: Error) {
        self.waiting.clear();
        self.encoder.end_stream(Some(error));
    }

    fn encode_waiting(&mut self, output: &mut InMemory<'_>) -> Result<()> {
        if !self.waiting.is_empty() {
            code_in_memory(&mut self.encoder, &self.waiting, output)?;
            self.waiting.clear();
        }
        Ok(())
    }
}
