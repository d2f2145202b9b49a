//! Passes a stream through the driver for threads.

use std::io;

use super::endpoints::SharedSink;
use super::error::StreamError;
use super::input::Input;
use crate::threads::{self, Destination, PartCoder};
use crate::{Error, Result};

/// The driver knows only our own errors. This stands for a failed read or write, which waits here.
const FAILED_IO: Error = Error::OutOfOrder;

/// Codes all of `input`, or none of it if threads cannot be used. Whenever it pauses, everything is
/// flushed.
pub(super) fn run(
    coder: &mut impl PartCoder,
    first_bytes: &[u8],
    input: &mut Input<'_>,
    sink: &mut SharedSink<'_>,
) -> std::result::Result<(), StreamError> {
    let mut destination = SinkDestination { sink, error: None };
    let mut read_error = None;
    let result = threads::run(coder, first_bytes, &mut destination, &mut |feeder| {
        loop {
            match input.next_piece() {
                Ok(Some(piece)) => feeder.push(piece)?,
                Ok(None) => return Ok(()),
                Err(error) => {
                    read_error = Some(error);
                    return Err(FAILED_IO);
                }
            }
            if input.has_paused() {
                feeder.flush()?;
            }
        }
    });
    match (result, destination.error, read_error) {
        (_, Some(error), _) => Err(StreamError::Write(error)),
        (Err(FAILED_IO), _, Some(error)) => Err(error),
        (Err(error), ..) => Err(error.into()),
        (Ok(_), ..) => Ok(()),
    }
}

struct SinkDestination<'r, 'a> {
    sink: &'r mut SharedSink<'a>,
    error: Option<io::Error>,
}

impl SinkDestination<'_, '_> {
    fn keep_error(&mut self, result: io::Result<()>) -> Result<()> {
        result.map_err(|error| {
            self.error = Some(error);
            FAILED_IO
        })
    }
}

impl Destination for SinkDestination<'_, '_> {
    fn write(&mut self, mut bytes: &[u8]) -> Result<()> {
        let result = self.sink.write_all(&mut bytes);
        self.keep_error(result)
    }

    fn flush(&mut self) -> Result<()> {
        let result = self.sink.flush();
        self.keep_error(result)
    }
}
