//! The library's repair of a file's end, on a Python object.

use std::fs::File;
use std::io::{self, SeekFrom};
use std::mem::ManuallyDrop;

use dynhuff::internal::{self, LogFile, Source, StreamError};
use pyo3::prelude::*;

use crate::buffer::Data;
use crate::errors::coding_error;
use crate::options::{self, Keywords};
use crate::output::new_bytes;
use crate::python_code;

/// An `_appending.Contents`.
struct Contents<'py>(Bound<'py, PyAny>);

impl Source for Contents<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let data: Data<'_> =
            python_code::call(&self.0.getattr("read")?, (buffer.len(),))?.extract()?;
        let room = buffer.get_mut(..data.bytes().len()).ok_or(io::ErrorKind::InvalidData)?;
        room.copy_from_slice(data.bytes());
        Ok(room.len())
    }

    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let arguments = match target {
            SeekFrom::Start(offset) => (offset as i64, 0),
            SeekFrom::Current(offset) => (offset, 1),
            SeekFrom::End(offset) => (offset, 2),
        };
        Ok(python_code::call(&self.0.getattr("seek")?, arguments)?.extract()?)
    }
}

impl LogFile for Contents<'_> {
    fn replace_end(&mut self, length: u64, bytes: &[u8]) -> io::Result<()> {
        python_code::call(
            &self.0.getattr("replace_end")?,
            (length, new_bytes(self.0.py(), bytes)?),
        )?;
        Ok(())
    }
}

fn raise(py: Python<'_>, error: StreamError) -> PyErr {
    match error {
        StreamError::Coding(error) => coding_error(py, error),
        // This gives back the exception that is inside.
        StreamError::Read(error) | StreamError::Write(error) => error.into(),
    }
}

/// Returns the number of bytes dropped, and the offset and cause of any damage.
#[pyfunction]
pub fn repair(
    contents: Bound<'_, PyAny>,
    options: Keywords<'_, '_>,
) -> PyResult<(u64, Option<(u64, String)>)> {
    let py = contents.py();
    let repair = internal::repair(&mut Contents(contents), &options::for_bytes(options)?)
        .map_err(|error| raise(py, error))?;
    Ok((repair.dropped, repair.damage.map(|damage| (damage.start, damage.cause.to_string()))))
}

/// `handle` is an open descriptor, or on Windows its handle.
fn borrow_file(handle: usize) -> ManuallyDrop<File> {
    // SAFETY: `_appending.py` keeps the file open during the call, and it is not closed here.
    ManuallyDrop::new(unsafe {
        cfg_select! {
            windows => { std::os::windows::io::FromRawHandle::from_raw_handle(handle as _) }
            _ => { std::os::fd::FromRawFd::from_raw_fd(handle as _) }
        }
    })
}

#[pyfunction]
pub fn lock_file(py: Python<'_>, handle: usize) -> PyResult<()> {
    py.detach(|| internal::lock(&borrow_file(handle))).map_err(|error| raise(py, error))
}

#[pyfunction]
pub fn unlock_file(handle: usize) {
    internal::locks::unlock(&borrow_file(handle));
}
