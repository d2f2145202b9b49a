//! Finds a file's last lines, by decoding its frames from the last one back.

use std::io;

use super::output::OutputFile;
use crate::format::OutputBuffer;
use crate::internal::{Frames, RangeReader, Sink, StreamError, UnwrittenBytes};
use crate::{Decoder, Error, Options};

pub(super) const OUTPUT_BUFFER_SIZE: usize = 128 << 10;

/// Where the lines start: in what is decoded from this frame on, after so many line feeds and bytes.
#[derive(Default)]
pub(super) struct LastLines {
    pub frame_start: u64,
    line_feeds_before: u64,
    bytes_before: u64,
}

impl LastLines {
    pub fn find(
        lines: u64,
        file: &mut RangeReader<'_>,
        options: &Options,
    ) -> Result<Self, StreamError> {
        let frames = Frames::find(file, file.length, options)?;
        let (mut decoder, mut unwritten) =
            (Decoder::new(options)?, UnwrittenBytes::new(OUTPUT_BUFFER_SIZE)?);
        let (mut end, mut line_feeds, mut last_byte) = (file.length, 0, None);
        for &frame_start in frames.starts.iter().rev() {
            let mut counted = Counter::default();
            let mut output = unwritten.to(&mut counted);
            decoder.reset();
            decoder.skip_zero_tail();
            let decoded = file.decode(frame_start..end, &mut decoder, &mut output);
            // A fault in the data is reported when the lines are decoded again, to be written.
            match decoded.and_then(|()| output.fill(&mut |room| decoder.finish(room))) {
                Err(StreamError::Coding(error)) if error != Error::OutOfMemory => {}
                result => result?,
            }
            output.write_out()?;
            if lines == 0 {
                return Ok(Self { frame_start, line_feeds_before: 0, bytes_before: counted.bytes });
            }

            (end, line_feeds, last_byte) =
                (frame_start, line_feeds + counted.line_feeds, last_byte.or(counted.last_byte));
            // The last line may have no line feed.
            let within_lines = lines - u64::from(last_byte != Some(b'\n'));
            if line_feeds > within_lines {
                return Ok(Self {
                    frame_start,
                    line_feeds_before: line_feeds - within_lines,
                    bytes_before: 0,
                });
            }
        }
        Ok(Self::default())
    }
}

#[derive(Default)]
struct Counter {
    bytes: u64,
    line_feeds: u64,
    last_byte: Option<u8>,
}

impl Sink for Counter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes += bytes.len() as u64;
        self.line_feeds += bytes.iter().filter(|&&byte| byte == b'\n').count() as u64;
        self.last_byte = bytes.last().copied();
        Ok(bytes.len())
    }
}

/// An output that drops what comes before the last lines.
pub(super) struct AfterLines<'a> {
    output: &'a mut OutputFile,
    pub start: LastLines,
}

impl<'a> AfterLines<'a> {
    pub fn new(output: &'a mut OutputFile) -> Self {
        Self { output, start: LastLines::default() }
    }
}

impl Sink for AfterLines<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let LastLines { line_feeds_before, bytes_before, .. } = &mut self.start;
        if *line_feeds_before > 0 {
            let Some(index) = bytes.iter().position(|&byte| byte == b'\n') else {
                return Ok(bytes.len());
            };
            *line_feeds_before -= 1;
            Ok(index + 1)
        } else if *bytes_before > 0 {
            let dropped = (bytes.len() as u64).min(*bytes_before);
            *bytes_before -= dropped;
            Ok(dropped as usize)
        } else {
            self.output.write(bytes)
        }
    }
}
