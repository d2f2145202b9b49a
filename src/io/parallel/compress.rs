//! Compressing in parts: the input is cut after every [`PART_SIZE`] bytes.

use super::ordered::PartOutput;
use super::{PieceEnd, Worker};
use crate::error::require;
use crate::format::{OutputBuffer, PART_SIZE};
use crate::io::endpoints::SharedSink;
use crate::io::error::StreamError;
use crate::io::input::{BUFFER_SIZE, Input};
use crate::{Encoder, Error, memory};

pub(in crate::io) fn compress(
    encoder: &Encoder,
    input: &mut Input<'_>,
    sink: &mut SharedSink<'_>,
) -> Result<(), StreamError> {
    let new_worker =
        || Compressor { original: encoder, encoder: None, buffer: Vec::new(), piece_length: 0 };
    super::run(encoder.threads(), new_worker, BytesRead(0), input, sink, u64::MAX)
}

struct BytesRead(u64);

struct Compressor<'a> {
    original: &'a Encoder,
    /// A copy of the original, made when this thread gets its first part.
    encoder: Option<Encoder>,
    buffer: Vec<u8>,
    piece_length: usize,
}

impl Worker for Compressor<'_> {
    type Splitter = BytesRead;

    fn start_part(&mut self, number: u64, _: &BytesRead) -> crate::Result<()> {
        let encoder = match &mut self.encoder {
            Some(encoder) => encoder,
            None => self.encoder.insert(self.original.try_clone()?),
        };
        encoder.restart_at_part(number);
        Ok(())
    }

    fn read_piece(
        &mut self,
        input: &mut Input<'_>,
        BytesRead(total): &mut BytesRead,
    ) -> Result<PieceEnd, StreamError> {
        let declared = self.original.declared_length();
        let left_in_part = PART_SIZE - (*total % PART_SIZE as u64) as usize;
        self.piece_length = 0;
        while self.piece_length < left_in_part {
            if input.has_paused() {
                return Ok(PieceEnd::Pause);
            }
            // A short input does not pay for a whole part's buffer.
            let capacity = if self.piece_length < BUFFER_SIZE { BUFFER_SIZE } else { PART_SIZE };
            memory::grow_to(&mut self.buffer, capacity)?;
            let end = self.buffer.len().min(left_in_part);
            let count = input.read(&mut self.buffer[self.piece_length..end])?;
            if count == 0 {
                require(declared.is_none_or(|length| *total == length), Error::LengthMismatch)?;
                return Ok(PieceEnd::EndOfInput);
            }
            *total += count as u64;
            require(declared.is_none_or(|length| *total <= length), Error::LengthMismatch)?;
            self.piece_length += count;
        }
        Ok(PieceEnd::EndOfPart)
    }

    fn code_piece(
        &mut self,
        end: PieceEnd,
        output: &mut PartOutput<'_, '_>,
    ) -> Result<(), StreamError> {
        let encoder = self.encoder.as_mut().expect("a part was started");
        let mut piece = &self.buffer[..self.piece_length];
        output.fill(&mut |room| encoder.encode(&mut piece, room))?;
        match end {
            PieceEnd::Pause => output.fill(&mut |room| encoder.flush(room)),
            PieceEnd::EndOfInput => output.fill(&mut |room| encoder.finish(room)),
            // The encoder ends a part by itself, at its last byte.
            PieceEnd::EndOfPart | PieceEnd::BufferFull | PieceEnd::ReadError => Ok(()),
        }
    }
}
