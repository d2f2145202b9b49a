//! `--recover`, `--tail` and `--follow`.

use std::io::{self, SeekFrom};
use std::path::Path;
use std::time::Duration;

use super::arguments::Arguments;
use super::error::{CommandError, Context, Result, describe_skipped};
use super::input::InputFile;
use super::names::printable;
use super::os::files::FileStatus;
use super::output::OutputFile;
use super::report::Reporter;
use super::tail::{AfterLines, LastLines, OUTPUT_BUFFER_SIZE};
use super::transfer::{self, Tail};
use crate::format::{MAGIC, OutputBuffer};
use crate::internal::{Input, RangeReader, Source, StreamError, UnwrittenBytes};
use crate::{Decoder, Error, Options};

const POLLING_INTERVAL: Duration = Duration::from_millis(50);

/// This holds the longest chunk that the format allows.
const FOLLOWING_BUFFER_SIZE: usize = 3 << 20;

/// After this much input, the skipped ranges are reported, so that few wait in the decoder.
const REPORTING_STEP: usize = 16 << 10;

pub(super) fn decode(
    arguments: &Arguments,
    options: &Options,
    file: &mut InputFile,
    output: &mut OutputFile,
    reporter: &mut Reporter,
) -> Result<Tail> {
    let is_regular = file.status.is_regular();
    let (name, output_name) = (file.name.clone(), output.name.clone());
    let mut reading = Reading {
        decoder: Decoder::new(options)?,
        unwritten: UnwrittenBytes::new(OUTPUT_BUFFER_SIZE)?,
        output: AfterLines::new(output),
        name: &name,
        reporter,
        expects_unfinished_end: arguments.tail.is_some() || file.has_writer(),
        has_skipped: false,
    };
    let result = match (arguments.tail, arguments.follow && is_regular) {
        (None, false) => reading.read_all(file),
        (None, true) => reading.follow(file),
        (Some(lines), true) => {
            reading.seek_to_last(lines, file, options).and_then(|_| reading.follow(file))
        }
        (Some(lines), false) if is_regular => reading.read_last(lines, file, options),
        (Some(lines), false) => reading.read_last(lines, &mut transfer::spool(file)?, options),
    };
    match result {
        Ok(()) if reading.has_skipped => Ok(Tail::Skipped),
        Ok(()) => Ok(Tail::Nothing),
        Err(StreamError::Coding(Error::TrailingData)) => {
            Ok(Tail::OtherBytes(reading.decoder.error_offset()))
        }
        Err(StreamError::Coding(_)) if let Some(tail) = Tail::if_unfinished(&reading.decoder) => {
            Ok(tail)
        }
        Err(error) => Err(CommandError::of_decoding(error, &reading.decoder, &name, &output_name)),
    }
}

/// As `tail -F` does, since a service may start after its follower.
pub(super) fn wait_for_file(path: &Path, reporter: &Reporter) -> Result<()> {
    if !path.try_exists().context(printable(path))? {
        reporter.note(format_args!("{}: waiting for it to appear", printable(path)));
    }
    while !path.try_exists().context(printable(path))? {
        std::thread::sleep(POLLING_INTERVAL);
    }
    Ok(())
}

type StreamResult<T = ()> = std::result::Result<T, StreamError>;

struct Reading<'a> {
    decoder: Decoder,
    unwritten: UnwrittenBytes,
    output: AfterLines<'a>,
    name: &'a str,
    reporter: &'a mut Reporter,
    /// Whether a last frame that stops between two chunks is no cause for a warning.
    expects_unfinished_end: bool,
    has_skipped: bool,
}

impl Reading<'_> {
    fn read_all(&mut self, file: &mut InputFile) -> StreamResult {
        let mut input = Input::new(file);
        while let Some(piece) = input.next_piece()? {
            self.decode(piece)?;
        }
        self.finish()
    }

    fn read_last(&mut self, lines: u64, file: &mut dyn Source, options: &Options) -> StreamResult {
        let length = self.seek_to_last(lines, file, options)?;
        if length == 0 {
            return Ok(());
        }
        RangeReader::new(file)?
            .for_each_piece(self.decoder.total_in()..length, &mut |piece| self.decode(piece))?;
        self.finish()
    }

    /// Prepares to decode only the last lines. Returns the length of the file that has them.
    fn seek_to_last(
        &mut self,
        lines: u64,
        file: &mut dyn Source,
        options: &Options,
    ) -> StreamResult<u64> {
        let mut file = RangeReader::new(file)?;
        let last_lines = LastLines::find(lines, &mut file, options)?;
        self.decoder.reset_at(last_lines.frame_start);
        self.decoder.skip_zero_tail();
        self.output.start = last_lines;
        Ok(file.length)
    }

    /// Only whole chunks are decoded, since the next writer removes a torn one.
    fn follow(&mut self, file: &mut InputFile) -> StreamResult {
        let mut buffer = crate::memory::filled(0, FOLLOWING_BUFFER_SIZE)?;
        loop {
            // This is asked first, so that all that the old file got before its rotation is read.
            let is_rotated = has_successor(file);
            let position = self.decoder.total_in();
            let count = read_at(file, position, &mut buffer).map_err(StreamError::Read)?;
            let whole = match self.decoder.length_of_whole_chunks(&buffer[..count]) {
                0 if count == buffer.len() => count,
                whole => whole,
            };
            if position == 0 && whole > 0 && !MAGIC.starts_with(&buffer[..whole.min(MAGIC.len())]) {
                self.reporter.warn(format_args!(
                    "{}: does not start with a frame; looking for one",
                    self.name
                ));
            }
            self.decode(&buffer[..whole])?;
            if count == buffer.len() {
                continue;
            }
            self.decoder.release_whole_chunks();
            self.decode(&[])?;

            let is_emptied = file.seek(SeekFrom::End(0)).map_err(StreamError::Read)? < position;
            if whole > 0 {
                continue;
            } else if is_emptied {
                self.reporter.note(format_args!(
                    "{}: has been truncated; reading it from its start",
                    self.name
                ));
            } else if is_rotated && let Ok(successor) = InputFile::open(file.path.as_deref()) {
                self.expects_unfinished_end = true;
                self.decode(&buffer[..count])?;
                // An old file that gives nothing has been reported, and must not end the following.
                if let Err(error @ StreamError::Write(_)) = self.finish() {
                    return Err(error);
                }
                *file = successor;
            } else {
                std::thread::sleep(POLLING_INTERVAL);
                continue;
            }
            self.decoder.reset();
            self.output.start = LastLines::default();
        }
    }

    fn decode(&mut self, bytes: &[u8]) -> StreamResult {
        let mut rest = bytes;
        loop {
            let mut piece =
                rest.split_off(..rest.len().min(REPORTING_STEP)).expect("there are so many");
            let mut output = self.unwritten.to(&mut self.output);
            let result = output
                .fill(&mut |room| self.decoder.decode(&mut piece, room))
                .and_then(|()| output.fill_by_decoding(&mut self.decoder, piece));
            if rest.is_empty() || result.is_err() {
                return self.write_out(result);
            }
            self.report_skipped();
        }
    }

    fn finish(&mut self) -> StreamResult {
        match self.unwritten.to(&mut self.output).fill(&mut |room| self.decoder.finish(room)) {
            Err(StreamError::Coding(Error::DataSkipped)) => self.write_out(Ok(())),
            result => self.write_out(result),
        }
    }

    /// What came before an error is written too.
    fn write_out(&mut self, result: StreamResult) -> StreamResult {
        if !matches!(result, Err(StreamError::Write(_))) {
            self.unwritten.to(&mut self.output).write_out()?;
        }
        self.report_skipped();
        result
    }

    fn report_skipped(&mut self) {
        while let Some(skipped) = self.decoder.take_skipped() {
            self.has_skipped = true;
            let is_at_clean_end = skipped.cause == Error::Truncated && skipped.start == skipped.end;
            if !(is_at_clean_end && self.expects_unfinished_end) {
                self.reporter.warn(format_args!("{}: {}", self.name, describe_skipped(skipped)));
            }
        }
    }
}

/// Whether another file has taken the name, and has been written to.
fn has_successor(file: &InputFile) -> bool {
    let Some(Ok(named)) = file.path.as_deref().map(FileStatus::of_path) else { return false };
    named.identity != file.identity() && named.length > 0
}

/// Only the end of a regular file makes a read short.
fn read_at(file: &mut InputFile, position: u64, buffer: &mut [u8]) -> io::Result<usize> {
    file.seek(SeekFrom::Start(position))?;
    // A second read could come after a new writer has replaced the file's end, and so not fit the first.
    file.read(buffer)
}
