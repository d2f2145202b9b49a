//! Runs a whole stream from an input to a sink.

use std::io::{ErrorKind, SeekFrom};

use super::endpoints::SharedSink;
use super::error::StreamError;
use super::input::{BUFFER_SIZE, Input};
use super::output::{Output, UnwrittenBytes};
use crate::Format;
use crate::format::OutputBuffer;
use crate::threads::{self, PartCoder};
use crate::{Decoder, Encoder, Error};

/// As [`compress_stream`], but also does what the legacy formats need: it measures the input for
/// their header, and patches the first byte of `v`. If an end cannot seek as the format requires,
/// this fails before it writes anything.
pub fn compress_file(
    encoder: &mut Encoder,
    input: &mut Input<'_>,
    sink: &mut SharedSink<'_>,
) -> Result<(), StreamError> {
    if encoder.needs_length() {
        let length = input.remaining_length()?.ok_or(Error::LengthRequired)?;
        encoder.set_length(length)?;
    }
    if encoder.format() != Format::V {
        return compress_stream(encoder, input, sink);
    }
    let start = patch_position(sink)?.ok_or(Error::NotSeekable)?;
    compress_stream(encoder, input, sink)?;
    let first_byte = encoder.first_byte().expect("the stream is finished");
    patch(sink, start, first_byte).map_err(StreamError::Write)
}

/// The sink's position, or `None` if it could not come back here to overwrite a byte.
pub fn patch_position(sink: &mut SharedSink<'_>) -> Result<Option<u64>, StreamError> {
    match sink.seek(SeekFrom::Current(0)) {
        Ok(position) => Ok(Some(position)),
        Err(error) if error.kind() == ErrorKind::NotSeekable => Ok(None),
        Err(error) => Err(StreamError::Write(error)),
    }
}

fn patch(sink: &mut SharedSink<'_>, position: u64, byte: u8) -> std::io::Result<()> {
    let end = sink.seek(SeekFrom::Current(0))?;
    sink.seek(SeekFrom::Start(position))?;
    sink.write_all(&mut &[byte][..])?;
    sink.flush()?;
    // A stream that appends lets us seek, and then writes at its end regardless.
    if sink.seek(SeekFrom::Current(0))? > end {
        return Err(ErrorKind::NotSeekable.into());
    }
    sink.seek(SeekFrom::Start(end))?;
    sink.flush()
}

/// Compresses all of `input`, finishes the stream, and flushes the sink. Whenever the input
/// pauses, the frame is flushed too.
pub fn compress_stream(
    encoder: &mut Encoder,
    input: &mut Input<'_>,
    sink: &mut SharedSink<'_>,
) -> Result<(), StreamError> {
    encoder.check_at_start()?;
    run(encoder, input, sink)
}

/// Decompresses all of `input`, and flushes the sink. Decoded bytes are written as soon as the
/// input pauses, or sooner.
pub fn decompress_stream(
    decoder: &mut Decoder,
    input: &mut Input<'_>,
    sink: &mut SharedSink<'_>,
) -> Result<(), StreamError> {
    decoder.check_at_start()?;
    let measured = give_input_size(decoder, input);
    if measured.is_err() {
        decoder.end_stream(lasting_error(&measured));
        return measured;
    }
    run(decoder, input, sink)
}

/// Only a legacy header can need it.
fn give_input_size(decoder: &mut Decoder, input: &mut Input<'_>) -> Result<(), StreamError> {
    if !decoder.is_frame(input.peek(1)?)
        && let Some(size) = input.remaining_length()?
    {
        decoder.set_input_size(size)?;
    }
    Ok(())
}

/// Copies up to `limit` bytes.
pub fn copy_unchanged(
    input: &mut Input<'_>,
    sink: &mut SharedSink<'_>,
    mut limit: u64,
) -> Result<(), StreamError> {
    while limit > 0 {
        let available = input.peek(1)?;
        if available.is_empty() {
            break;
        }
        let count = limit.min(available.len() as u64) as usize;
        sink.write_all(&mut &available[..count]).map_err(StreamError::Write)?;
        input.consume(count);
        limit -= count as u64;
    }
    sink.flush().map_err(StreamError::Write)
}

/// The error that the encoder or decoder repeats until it is reset. After a failed read or write,
/// bytes are missing from the stream, so it must not be continued.
fn lasting_error(result: &Result<(), StreamError>) -> Option<Error> {
    match result {
        Ok(()) => None,
        Err(StreamError::Coding(error)) => Some(*error),
        Err(StreamError::Read(_) | StreamError::Write(_)) => Some(Error::OutOfOrder),
    }
}

/// Codes a whole stream. Even after an error, the sink has what came before it. A failed write
/// outranks any other error, because [`Error::TrailingData`] promises that the output is complete.
fn run(
    coder: &mut impl PartCoder,
    input: &mut Input<'_>,
    sink: &mut SharedSink<'_>,
) -> Result<(), StreamError> {
    let result =
        UnwrittenBytes::new(BUFFER_SIZE).map_err(StreamError::from).and_then(|mut bytes| {
            let mut output = bytes.to(sink);
            let result = code_to_end(coder, input, &mut output);
            if !matches!(result, Err(StreamError::Write(_))) {
                output.flush()?;
            }
            result
        });
    coder.end_stream(lasting_error(&result));
    result
}

fn code_to_end<C: PartCoder>(
    coder: &mut C,
    input: &mut Input<'_>,
    output: &mut Output<'_, SharedSink<'_>>,
) -> Result<(), StreamError> {
    let (mut bytes_seen, mut may_use_threads) = (0, coder.threads() > 1);
    while let piece @ &[first_byte, ..] = input.peek(1)? {
        if may_use_threads {
            bytes_seen += piece.len();
            // On a short stream, to start the threads would take longer than to code it.
            if bytes_seen >= BUFFER_SIZE || coder.has_several_parts(piece) {
                may_use_threads = false;
                threads::run(coder, &[first_byte], output, &mut |feeder| feed(feeder, input))?;
                continue;
            }
        }
        coder.code(piece, output)?;
        let length = piece.len();
        input.consume(length);
        output.write_out()?;
        // The next read may have to wait.
        if C::FLUSHES_FOR_FREE || input.has_paused() {
            coder.flush(output)?;
        }
    }
    coder.finish(output)
}

/// Gives the threads the rest of the input.
fn feed<C: PartCoder>(
    feeder: &mut threads::Feeder<'_, C>,
    input: &mut Input<'_>,
) -> Result<(), StreamError> {
    while !feeder.has_stopped()
        && let Some(piece) = input.next_piece()?
    {
        feeder.push(piece);
        if input.has_paused() {
            feeder.flush();
        }
    }
    Ok(())
}
