//! Runs a whole stream from an input to a sink.

#[cfg(any(unix, windows))]
use std::io::{ErrorKind, SeekFrom};

use super::endpoints::SharedSink;
use super::error::StreamError;
use super::input::{BUFFER_SIZE, Input};
use super::on_threads;
use super::output::{Output, UnwrittenBytes};
#[cfg(any(unix, windows))]
use crate::Format;
use crate::format::OutputBuffer;
use crate::{Decoder, Encoder, Error};

/// As [`compress_stream`], but also does what the legacy formats need: it measures the input for
/// their header, and patches the first byte of `v`. If an end cannot seek as the format requires,
/// this fails before it writes anything.
#[cfg(any(unix, windows))]
pub(crate) fn compress_file(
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
#[cfg(any(unix, windows))]
pub(crate) fn patch_position(sink: &mut SharedSink<'_>) -> Result<Option<u64>, StreamError> {
    match sink.seek(SeekFrom::Current(0)) {
        Ok(position) => Ok(Some(position)),
        Err(error) if error.kind() == ErrorKind::NotSeekable => Ok(None),
        Err(error) => Err(StreamError::Write(error)),
    }
}

#[cfg(any(unix, windows))]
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
pub(crate) fn compress_stream(
    encoder: &mut Encoder,
    input: &mut Input<'_>,
    sink: &mut SharedSink<'_>,
) -> Result<(), StreamError> {
    encoder.check_at_start()?;
    let result = with_output(sink, |output| compress(encoder, input, output));
    encoder.end_stream(lasting_error(&result));
    result
}

/// Decompresses all of `input`, and flushes the sink. Decoded bytes are written as soon as the
/// input pauses, or sooner.
pub(crate) fn decompress_stream(
    decoder: &mut Decoder,
    input: &mut Input<'_>,
    sink: &mut SharedSink<'_>,
) -> Result<(), StreamError> {
    decoder.check_at_start()?;
    let result = with_output(sink, |output| decompress(decoder, input, output));
    decoder.end_stream(lasting_error(&result));
    result
}

/// Copies up to `limit` bytes.
#[cfg(feature = "commands")]
pub(crate) fn copy_unchanged(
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

/// Runs `code` with a buffer in front of `sink`, and then flushes both, so that even after an
/// error the sink has what came before it. A failed write outranks any other error, because
/// [`Error::TrailingData`] promises that the output is complete.
fn with_output(
    sink: &mut SharedSink<'_>,
    code: impl FnOnce(&mut Output<'_, SharedSink<'_>>) -> Result<(), StreamError>,
) -> Result<(), StreamError> {
    let mut bytes = UnwrittenBytes::new(BUFFER_SIZE)?;
    let mut output = bytes.to(sink);
    let result = code(&mut output);
    if !matches!(result, Err(StreamError::Write(_))) {
        output.flush()?;
    }
    result
}

fn compress(
    encoder: &mut Encoder,
    input: &mut Input<'_>,
    output: &mut Output<'_, SharedSink<'_>>,
) -> Result<(), StreamError> {
    on_threads::run(encoder, &[], input, output.sink)?;
    // This is all the input, unless threads have taken it.
    while let Some(piece) = input.next_piece()? {
        output.fill_by_encoding(encoder, piece)?;
        output.write_out()?;
        if input.has_paused() {
            output.fill(&mut |room| encoder.flush(room))?;
            output.flush()?;
        }
    }
    output.fill(&mut |room| encoder.finish(room))
}

fn decompress(
    decoder: &mut Decoder,
    input: &mut Input<'_>,
    output: &mut Output<'_, SharedSink<'_>>,
) -> Result<(), StreamError> {
    let first_byte = input.peek(1)?.first().copied();
    if decoder.is_frame(first_byte.as_slice()) {
        on_threads::run(decoder, first_byte.as_slice(), input, output.sink)?;
    } else if let Some(size) = input.remaining_length()? {
        decoder.set_input_size(size)?;
    }
    // This is all the input, unless threads have taken it.
    while let Some(piece) = input.next_piece()? {
        output.fill_by_decoding(decoder, piece)?;
        // The next read may have to wait.
        output.flush()?;
    }
    output.fill(&mut |room| decoder.finish(room))
}
