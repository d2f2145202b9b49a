//! Reads and decodes any ranges of a file.

use std::io::{self, ErrorKind, SeekFrom};
use std::ops::Range;

use super::BUFFER_SIZE;
use crate::format::{self, OutputBuffer};
use crate::io::StreamError;
use crate::io::endpoints::{Sink, Source};
use crate::{Decoder, memory};

pub struct RangeReader<'a> {
    source: &'a mut dyn Source,
    /// As it was at the start. What a writer adds later is not read.
    pub length: u64,
    buffer: Vec<u8>,
    buffered: Range<u64>,
}

impl<'a> RangeReader<'a> {
    pub fn new(source: &'a mut dyn Source) -> Result<Self, StreamError> {
        let length = source.seek(SeekFrom::End(0)).map_err(StreamError::Read)?;
        Ok(Self { source, length, buffer: memory::filled(0, BUFFER_SIZE)?, buffered: 0..0 })
    }

    /// The first bytes of the range. There are none only if it is empty.
    pub fn read(&mut self, range: Range<u64>) -> Result<&[u8], StreamError> {
        if range.is_empty() {
            return Ok(&[]);
        }
        if !self.buffered.contains(&range.start) {
            self.fill(range.start).map_err(StreamError::Read)?;
        }
        let (start, end) = (
            range.start - self.buffered.start,
            range.end.min(self.buffered.end) - self.buffered.start,
        );
        Ok(&self.buffer[start as usize..end as usize])
    }

    fn fill(&mut self, start: u64) -> io::Result<()> {
        self.buffered = 0..0;
        self.source.seek(SeekFrom::Start(start))?;
        let count = self.source.read(&mut self.buffer)?;
        self.buffered = start..start + count as u64;
        // The file has been cut meanwhile.
        if count == 0 { Err(ErrorKind::UnexpectedEof.into()) } else { Ok(()) }
    }

    /// Passes all of the range to `visit`, piece by piece.
    pub fn for_each_piece(
        &mut self,
        mut range: Range<u64>,
        visit: &mut dyn FnMut(&[u8]) -> Result<(), StreamError>,
    ) -> Result<(), StreamError> {
        while let piece @ [_, ..] = self.read(range.clone())? {
            range.start += piece.len() as u64;
            visit(piece)?;
        }
        Ok(())
    }

    /// Decodes all of the range, and does not finish the stream.
    pub fn decode(
        &mut self,
        range: Range<u64>,
        decoder: &mut Decoder,
        output: &mut dyn OutputBuffer<Error = StreamError>,
    ) -> Result<(), StreamError> {
        self.for_each_piece(range, &mut |piece| output.fill_by_decoding(decoder, piece))
    }

    /// The file's length without any zeros at its end.
    pub fn end_of_data(&mut self) -> Result<u64, StreamError> {
        let (mut start, mut end_of_data) = (self.length, 0);
        while start > 0 && end_of_data == 0 {
            let end = start;
            start = end.saturating_sub(BUFFER_SIZE as u64);
            let mut position = start;
            self.for_each_piece(start..end, &mut |piece| {
                if let Some(index) = format::end_of_data(piece) {
                    end_of_data = position + index as u64;
                }
                position += piece.len() as u64;
                Ok(())
            })?;
        }
        Ok(end_of_data)
    }
}

pub struct Discard;

impl Sink for Discard {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(bytes.len())
    }
}
