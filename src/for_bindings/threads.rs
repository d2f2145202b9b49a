//! Threads for a caller that hands a stream over piece by piece, such as a Python file object.
//!
//! The I/O layer keeps its threads for a whole stream, and has them read it. Here they live only
//! during one call, and share out the parts that the call was given.

use std::sync::Mutex;

use crate::format::{OutputBuffer, PART_SIZE, Parser};
use crate::oneshot::{GrowingBuffer, MemoryBuffer};
use crate::os::{lock, run_on_threads};
use crate::{Decoder, Encoder, Error, Result, memory};

/// Less compressed input than this is not worth a decoder of its own.
const MIN_DECODED_PIECE: usize = 128 << 10;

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

    pub fn encode(&mut self, input: &[u8], output: &mut dyn MemoryBuffer) -> Result<()> {
        let threads = self.encoder.threads() as usize;
        let total = self.waiting.len() + input.len();
        self.encoder.check_can_take(total)?;
        let is_enough = threads == 1 || total >= threads * PART_SIZE;
        if is_enough && self.waiting.is_empty() {
            return encode_on_threads(&mut self.encoder, input, output);
        }
        memory::append(&mut self.waiting, input)?;
        if is_enough {
            return self.encode_waiting(output);
        }
        // This gives the header, or the error of an encoder that has failed.
        encode_on_threads(&mut self.encoder, &[], output)
    }

    pub fn flush(&mut self, output: &mut dyn MemoryBuffer) -> Result<()> {
        self.encode_waiting(output)?;
        output.fill(&mut |room| self.encoder.flush(room))
    }

    pub fn finish(&mut self, output: &mut dyn MemoryBuffer) -> Result<()> {
        // This is checked first, because a refusal must not drop the output of what is waiting.
        let total = self.encoder.bytes_taken() + self.waiting.len() as u64;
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
        Ok(Self { encoder: self.encoder.try_clone()?, waiting: memory::copied(&self.waiting)? })
    }

    /// Makes every later call repeat this error.
    pub fn fail(&mut self, error: Error) {
        self.waiting.clear();
        self.encoder.end_stream(Some(error));
    }

    fn encode_waiting(&mut self, output: &mut dyn MemoryBuffer) -> Result<()> {
        if !self.waiting.is_empty() {
            encode_on_threads(&mut self.encoder, &self.waiting, output)?;
            self.waiting.clear();
        }
        Ok(())
    }
}

fn encode_on_threads(
    encoder: &mut Encoder,
    mut input: &[u8],
    output: &mut dyn MemoryBuffer,
) -> Result<()> {
    let taken = encoder.bytes_taken();
    let left_in_part = PART_SIZE - (taken % PART_SIZE as u64) as usize;
    if encoder.threads() == 1 || input.len() <= left_in_part {
        return output.fill(&mut |room| encoder.encode(&mut input, room));
    }

    let (first, others) = input.split_at(left_in_part);
    let mut pieces = Vec::new();
    memory::push(&mut pieces, (None, first))?;
    for (part, bytes) in (taken / PART_SIZE as u64 + 1..).zip(others.chunks(PART_SIZE)) {
        memory::push(&mut pieces, (Some(part), bytes))?;
    }
    let encode = |&(part, mut bytes): &(Option<u64>, &[u8]), output: &mut GrowingBuffer| {
        let mut copy = match part {
            Some(part) => encoder.copy_at_part(part)?,
            None => encoder.try_clone()?,
        };
        output.fill(&mut |room| copy.encode(&mut bytes, room))?;
        Ok(copy)
    };
    *encoder = code_pieces(encoder.threads(), &pieces, encode, output)?;
    Ok(())
}

/// Decodes all of `input`, which may start and end anywhere in a stream.
pub fn decode_on_threads(
    decoder: &mut Decoder,
    input: &[u8],
    output: &mut dyn MemoryBuffer,
) -> Result<()> {
    // Only one decoder can keep count of a limit.
    let pieces = match decoder.parser_for(input) {
        Some(parser) if decoder.threads() > 1 && !decoder.has_output_limit() => {
            cut_at_parts(parser, input)?
        }
        _ => Vec::new(),
    };
    if pieces.len() < 2 {
        return output.fill_by_decoding(decoder, input);
    }

    let decode = |&(start, bytes): &(Option<Parser>, &[u8]), output: &mut GrowingBuffer| {
        let mut copy = decoder.try_clone()?;
        if let Some(parser) = start {
            copy.restart_at(parser);
        }
        output.fill_by_decoding(&mut copy, bytes)?;
        Ok(copy)
    };
    match code_pieces(decoder.threads(), &pieces, decode, output) {
        Ok(last) => *decoder = last,
        Err(error) => {
            decoder.end_stream(Some(error));
            return Err(error);
        }
    }
    Ok(())
}

/// Each piece but the first comes with a parser that stands at its start. If the parser finds a
/// fault, it is left in the last piece for the decoder to report.
fn cut_at_parts(mut parser: Parser, mut input: &[u8]) -> Result<Vec<(Option<Parser>, &[u8])>> {
    let (mut pieces, mut start, mut rest) = (Vec::new(), None, input);
    while parser.skip_part(&mut rest) == Ok(true) && !rest.is_empty() {
        let size = input.len() - rest.len();
        if size >= MIN_DECODED_PIECE {
            memory::push(&mut pieces, (start, &input[..size]))?;
            (start, input) = (Some(parser), rest);
        }
    }
    memory::push(&mut pieces, (start, input))?;
    Ok(pieces)
}

/// Writes the pieces' outputs in order, up to the first error. `code` returns the encoder or
/// decoder that it has used, and this returns that of the last piece.
fn code_pieces<Piece: Sync, Coder: Send>(
    threads: u32,
    pieces: &[Piece],
    code: impl Fn(&Piece, &mut GrowingBuffer) -> Result<Coder> + Sync,
    output: &mut dyn MemoryBuffer,
) -> Result<Coder> {
    let mut results = memory::reserved(pieces.len())?;
    results.extend(pieces.iter().map(|_| (GrowingBuffer::expecting(PART_SIZE), Ok(None))));

    let jobs = Mutex::new(results.iter_mut().enumerate());
    let next_job = || lock(&jobs).next();
    run_on_threads(threads, &|| {
        while let Some((index, (buffer, result))) = next_job() {
            let is_last = index + 1 == pieces.len();
            *result = code(&pieces[index], buffer).map(|coder| is_last.then_some(coder));
        }
    });

    let mut last = None;
    for (mut buffer, result) in results {
        output.append(buffer.filled_bytes())?;
        last = result?;
    }
    Ok(last.expect("there is a last piece"))
}
