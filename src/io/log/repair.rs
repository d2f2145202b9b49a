//! Makes a file end with a whole frame, so that more can be appended.

use std::fs::{File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::time::Duration;

use super::BUFFER_SIZE;
use super::frames::Frames;
use super::ranges::{Discard, RangeReader};
use crate::error::require;
use crate::format::{MAGIC, Parser, find_header};
use crate::io::StreamError;
use crate::io::endpoints::{Sink, Source};
use crate::io::output::UnwrittenBytes;
use crate::os::{locks, retry_interrupted};
use crate::{Decoder, Error, Format, Options, Skipped, memory};

/// A reader holds the lock for a moment to see if there is a writer, and so does a writer that is dying.
const LOCK_ATTEMPTS: usize = 30;
const LOCK_INTERVAL: Duration = Duration::from_millis(10);

/// What [`append`] has found in a file, and has done to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// Whether the last frame was unfinished, and has been finished.
    pub was_unfinished: bool,
    /// The size of a torn chunk or header at the end, and of any zeros there, which have been removed.
    /// Whatever could be decoded from them has been written again.
    pub dropped: u64,
    /// The first damage that was noticed. What follows it can be read only with
    /// [recovery](Options::recover). Only the end of the file is decoded, so other damage may go unnoticed.
    pub damage: Option<Skipped>,
}

/// Opens a file to append frames to, and makes it if it is missing. The file is locked until it is closed,
/// and a second writer gets [`Error::Locked`]. A file that has anything but frames gets
/// [`Error::UnknownFormat`].
///
/// If the last writer was killed, this finishes its frame. For that, the options must have the frame's
/// dictionary or weights. Nothing that could be decoded is lost.
///
/// ```
/// use std::io::Write;
/// use dynhuff::{Options, io::Writer};
///
/// let (folder, mut options) = (tempfile::tempdir()?, Options::new());
/// options.repeats(true).restart(1 << 20);
/// for run in 1..=2 {
///     let (file, repair) = dynhuff::io::append(folder.path().join("log.dh"), &options)?;
///     assert_eq!(repair.was_unfinished, run == 2);
///     let mut log = Writer::new(file, &options)?;
///     writeln!(log, "run {run}")?;
///     log.flush()?; // And then it crashes.
/// }
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn append(path: impl AsRef<Path>, options: &Options) -> io::Result<(File, Repair)> {
    check_options(options)?;
    // Windows cannot shorten a file that was opened to append.
    let file = OpenOptions::new()
        .read(true)
        .write(true)
        .append(!cfg!(windows))
        .create(true)
        .truncate(false)
        .open(path)?;
    let repair = lock_and_repair(&file, options)?;
    Ok((file, repair))
}

/// Leaves the file's position at its end. A pipe or a device needs neither step.
pub fn lock_and_repair(file: &File, options: &Options) -> Result<Repair, StreamError> {
    check_options(options)?;
    if !file.metadata().map_err(StreamError::Read)?.is_file() {
        return Ok(Repair::default());
    }
    lock(file)?;
    let result = repair(&mut OpenFile(file), options);
    if result.is_err() {
        locks::unlock(file);
    }
    result
}

pub fn lock(file: &File) -> Result<(), StreamError> {
    for _ in 0..LOCK_ATTEMPTS {
        if locks::try_lock(file).map_err(StreamError::Write)? {
            return Ok(());
        }
        std::thread::sleep(LOCK_INTERVAL);
    }
    Err(Error::Locked.into())
}

fn check_options(options: &Options) -> Result<(), Error> {
    options.encoding_method()?;
    require(options.format.unwrap_or_default() == Format::Dh, Error::NeedsFrame)
}

pub trait LogFile: Source {
    /// Cuts the file to this length, appends the bytes, and leaves the position after them.
    fn replace_end(&mut self, length: u64, bytes: &[u8]) -> io::Result<()>;
}

struct OpenFile<'a>(&'a File);

impl Source for OpenFile<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        retry_interrupted(|| self.0.read(buffer))
    }

    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        retry_interrupted(|| self.0.seek(target))
    }
}

impl LogFile for OpenFile<'_> {
    fn replace_end(&mut self, length: u64, bytes: &[u8]) -> io::Result<()> {
        // A file that may only be appended to can still be finished.
        if self.seek(SeekFrom::End(0))? > length {
            self.0.set_len(length)?;
            self.seek(SeekFrom::End(0))?;
        }
        self.0.write_all(bytes)
    }
}

pub fn repair(file: &mut dyn LogFile, options: &Options) -> Result<Repair, StreamError> {
    let mut reader = RangeReader::new(file)?;
    let (length, end_of_data) = (reader.length, reader.end_of_data()?);
    let mut frames = Frames::find(&mut reader, length, options)?;
    if frames.damage.is_some() && end_of_data < length {
        frames = Frames::find(&mut reader, end_of_data, options)?;
    }
    require(is_ours(&mut reader, end_of_data, &frames)?, Error::UnknownFormat)?;

    let mut repair = Repair { damage: frames.damage, ..Repair::default() };
    match Ending::find(&mut reader, frames.last_start(), end_of_data, options) {
        Ok(ending) if ending.start == length || may_cut(&frames, &ending) => {
            (repair.was_unfinished, repair.dropped) =
                (ending.last_chunk.is_some(), length - ending.start);
            ending.write(file, options)?;
        }
        Ok(_) => {}
        Err(StreamError::Coding(cause)) if cause != Error::OutOfMemory => {
            repair.damage.get_or_insert(Skipped { start: frames.last_start(), end: length, cause });
        }
        Err(error) => return Err(error),
    }
    file.seek(SeekFrom::End(0)).map_err(StreamError::Write)?;
    Ok(repair)
}

/// A power cut or a bad sector can leave zeros in place of the first header.
fn is_ours(
    file: &mut RangeReader<'_>,
    end_of_data: u64,
    frames: &Frames,
) -> Result<bool, StreamError> {
    let start = file.read(0..end_of_data.min(MAGIC.len() as u64))?;
    Ok(MAGIC.starts_with(start) || (start == [0; MAGIC.len()] && frames.starts.len() > 1))
}

/// After damage, what looks like a torn chunk may be something else.
fn may_cut(frames: &Frames, ending: &Ending) -> bool {
    let Some(damage) = frames.damage else { return true };
    let has_other_header = ending.torn.get(1..).and_then(find_header).is_some();
    damage.end <= frames.last_start() && !frames.is_last_from_search && !has_other_header
}

/// What follows the last whole chunk of a file, and what must take its place.
struct Ending {
    start: u64,
    torn: Vec<u8>,
    /// `None` if no frame is open.
    last_chunk: Option<[u8; 8]>,
    /// What the torn bytes decode to.
    rescued: Vec<u8>,
}

impl Ending {
    /// Zeros at the end may belong to the last chunk, or be what a power cut has left. So they are all
    /// tried first, then one, and then none. A torn chunk gets only a single zero.
    fn find(
        file: &mut RangeReader<'_>,
        frame_start: u64,
        end_of_data: u64,
        options: &Options,
    ) -> Result<Self, StreamError> {
        for end in [file.length, end_of_data + 1] {
            if end_of_data < end && end <= file.length {
                match Self::before(file, frame_start, end, end_of_data, options) {
                    Ok(ending) if ending.torn.is_empty() || file.length == end_of_data + 1 => {
                        return Ok(ending);
                    }
                    Ok(_) | Err(StreamError::Coding(_)) => {}
                    Err(error) => return Err(error),
                }
            }
        }
        Self::before(file, frame_start, end_of_data, end_of_data, options)
    }

    /// The ending of a file that is taken to stop at `end`.
    fn before(
        file: &mut RangeReader<'_>,
        frame_start: u64,
        end: u64,
        end_of_data: u64,
        options: &Options,
    ) -> Result<Self, StreamError> {
        let mut parser = Parser::new(false);
        file.for_each_piece(frame_start..end, &mut |piece| {
            parser = parser.after(piece)?;
            Ok(())
        })?;
        let start = end - parser.torn_length() as u64;
        let mut ending = Self { start, torn: Vec::new(), last_chunk: None, rescued: Vec::new() };
        // A finished frame is decoded only to see whether zeros have taken the place of its end.
        let options = options.for_any_frame()?;
        if parser.is_between_frames()
            && (end == end_of_data || parser.header.check_against(&options).is_err())
        {
            return Ok(ending);
        }
        file.for_each_piece(start..end, &mut |piece| Ok(memory::append(&mut ending.torn, piece)?))?;

        let mut decoder = Decoder::new(&options)?;
        let mut output = UnwrittenBytes::new(BUFFER_SIZE)?;
        file.decode(frame_start..start, &mut decoder, &mut output.to(&mut Discard))?;
        ending.last_chunk = decoder.last_chunk();
        output.to(&mut Discard).write_out()?;
        let mut rescued = output.to(&mut ending.rescued);
        file.decode(start..end, &mut decoder, &mut rescued)?;
        rescued.write_out()?;
        Ok(ending)
    }

    fn write(&self, file: &mut dyn LogFile, options: &Options) -> Result<(), StreamError> {
        let mut bytes = memory::copied(self.last_chunk.as_ref().map_or(&[][..], |chunk| chunk))?;
        if !self.rescued.is_empty() {
            memory::append(&mut bytes, &crate::compress(&self.rescued, options)?)?;
        }
        file.replace_end(self.start, &bytes).map_err(|error| {
            // The disk may be full. The torn bytes had room on it, and the next attempt needs them.
            _ = file.replace_end(self.start, &self.torn);
            StreamError::Write(error)
        })
    }
}

impl Sink for Vec<u8> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        memory::append(self, bytes).map_err(|_| io::ErrorKind::OutOfMemory)?;
        Ok(bytes.len())
    }
}
