//! Decompressing in parts: a parser finds where they end, from the chunk headers alone.

use super::ordered::{PART_BUFFER_SIZE, PartOutput};
use super::{PieceEnd, Worker};
use crate::format::{OutputBuffer, Parser};
use crate::io::endpoints::SharedSink;
use crate::io::error::StreamError;
use crate::io::input::{BUFFER_SIZE, Input};
use crate::{Decoder, memory};

pub(in crate::io) fn decompress(
    decoder: &mut Decoder,
    input: &mut Input<'_>,
    sink: &mut SharedSink<'_>,
) -> Result<(), StreamError> {
    let parser = decoder.new_parser();
    decoder.restart_at(parser);
    let new_worker = || Decompressor { original: decoder, decoder: None, piece: Vec::new() };
    super::run(decoder.threads(), new_worker, parser, input, sink, decoder.output_left())
}

struct Decompressor<'a> {
    original: &'a Decoder,
    /// A copy of the original, made when this thread gets its first part.
    decoder: Option<Decoder>,
    piece: Vec<u8>,
}

impl Worker for Decompressor<'_> {
    type Splitter = Parser;

    fn start_part(&mut self, _: u64, parser: &Parser) -> crate::Result<()> {
        let decoder = match &mut self.decoder {
            Some(decoder) => decoder,
            None => self.decoder.insert(self.original.try_clone()?),
        };
        decoder.restart_at(*parser);
        Ok(())
    }

    fn read_piece(
        &mut self,
        input: &mut Input<'_>,
        parser: &mut Parser,
    ) -> Result<PieceEnd, StreamError> {
        self.piece.clear();
        while self.piece.len() + BUFFER_SIZE <= PART_BUFFER_SIZE {
            if input.has_paused() {
                return Ok(PieceEnd::Pause);
            }
            let bytes = input.peek(1)?;
            if bytes.is_empty() {
                return Ok(PieceEnd::EndOfInput);
            }
            let mut rest = bytes;
            let reached_end = parser.skip_part(&mut rest);
            let count = bytes.len() - rest.len();
            memory::append(&mut self.piece, &bytes[..count])?;
            input.consume(count);
            match reached_end {
                Ok(true) => return Ok(PieceEnd::EndOfPart),
                Ok(false) => {}
                // The decoder will find the same fault, after it has decoded what comes before.
                Err(_) => return Ok(PieceEnd::EndOfInput),
            }
        }
        Ok(PieceEnd::BufferFull)
    }

    fn code_piece(
        &mut self,
        end: PieceEnd,
        output: &mut PartOutput<'_, '_>,
    ) -> Result<(), StreamError> {
        let decoder = self.decoder.as_mut().expect("a part was started");
        output.fill_by_decoding(decoder, &self.piece)?;
        if end == PieceEnd::EndOfInput {
            output.fill(&mut |room| decoder.finish(room))?;
        }
        Ok(())
    }
}
