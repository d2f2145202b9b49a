//! A one-shot call on several threads goes through the I/O layer, from memory to memory.

use std::io::{self, ErrorKind, Read};

use super::buffers::MemoryBuffer;
use crate::format::PART_SIZE;
use crate::io::{Input, Sink, Source, StreamError, compress_stream, decompress_stream};
use crate::{Decoder, Encoder, Error, Result};

/// WebAssembly has no threads, so its module can do without this code.
const HAS_THREADS: bool = !cfg!(target_family = "wasm");

pub(super) fn help_to_encode(encoder: &Encoder, input: &[u8]) -> bool {
    HAS_THREADS && encoder.threads() > 1 && input.len() > PART_SIZE
}

pub(super) fn help_to_decode(decoder: &Decoder, input: &[u8]) -> bool {
    // Each byte of a part takes at least one bit, so a shorter input has only one part.
    HAS_THREADS && decoder.threads() > 1 && decoder.is_frame(input) && input.len() > PART_SIZE / 8
}

pub(super) fn encode(
    encoder: &mut Encoder,
    input: &[u8],
    output: &mut dyn MemoryBuffer,
) -> Result<()> {
    compress_stream(encoder, &mut Input::new(&mut MemorySource(input)), &mut MemorySink(output))
        .map_err(coding_error)
}

pub(super) fn decode(
    decoder: &mut Decoder,
    input: &[u8],
    output: &mut dyn MemoryBuffer,
) -> Result<()> {
    decompress_stream(decoder, &mut Input::new(&mut MemorySource(input)), &mut MemorySink(output))
        .map_err(coding_error)
}

struct MemorySource<'a>(&'a [u8]);

impl Source for MemorySource<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

struct MemorySink<'a>(&'a mut dyn MemoryBuffer);

impl Sink for MemorySink<'_> {
    fn write(&mut self, mut bytes: &[u8]) -> io::Result<usize> {
        if self.0.room().is_empty() {
            match self.0.make_room() {
                Ok(()) => {}
                Err(Error::OutOfMemory) => return Err(ErrorKind::OutOfMemory.into()),
                Err(_) => return Err(ErrorKind::StorageFull.into()),
            }
        }
        let count = bytes.read(self.0.room())?;
        self.0.advance(count);
        Ok(count)
    }
}

fn coding_error(error: StreamError) -> Error {
    match error {
        StreamError::Coding(error) => error,
        StreamError::Write(error) if error.kind() == ErrorKind::StorageFull => {
            Error::OutputTooSmall
        }
        StreamError::Read(_) | StreamError::Write(_) => Error::OutOfMemory,
    }
}
