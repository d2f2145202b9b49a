//! Whole buffers in one call.

use dynhuff::Format;
use dynhuff::internal::{self, OutputBuffer};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::buffer::Data;
use crate::errors::OrRaise;
use crate::frames::stated_size;
use crate::numbers::optional;
use crate::options;
use crate::output::{Output, filled_bytes};
use crate::run_sized;
use crate::streams::decoded;

/// Compresses data to a .dh frame, unless format names another.
#[pyfunction]
#[pyo3(signature = (data, /, **options))]
pub fn compress<'py>(
    py: Python<'py>,
    data: Data<'py>,
    options: Option<&Bound<'py, PyDict>>,
) -> PyResult<Bound<'py, PyBytes>> {
    let (input, options) = (data.bytes(), options::for_bytes(options)?);
    let output = run_sized(py, input.len(), || {
        let mut output = Output::with_capacity(dynhuff::compress_bound(input.len(), &options)?)?;
        let size = dynhuff::compress_into(input, output.room(), &options)?;
        output.advance(size);
        Ok(output)
    });
    output.or_raise(py)?.to_bytes(py)
}

/// Decompresses all of data, which may be several concatenated frames.
///
/// The formats v and raw must be named, and raw needs its length and its coding options.
#[pyfunction]
#[pyo3(signature = (data, /, *, length=None, **options))]
pub fn decompress<'py>(
    py: Python<'py>,
    data: Data<'py>,
    length: Option<&Bound<'py, PyAny>>,
    options: Option<&Bound<'py, PyDict>>,
) -> PyResult<Bound<'py, PyBytes>> {
    let (input, options) = (data.bytes(), options::for_bytes(options)?);
    let length = optional("length", length)?;
    // Once our own options have passed, any bad option must be a frame's.
    let mut decoder = dynhuff::Decoder::new(&options).or_raise(py)?;

    // The fastest coder would notice a copy of the result. It states the size, so none is needed.
    if matches!(decoder.format(), None | Some(Format::Dh))
        && let Some(size) = stated_size(input)
        && let Some(output) = filled_bytes(py, size, |room| {
            run_sized(py, size, || dynhuff::decompress_into(input, room, &options) == Ok(size))
        })
    {
        return Ok(output);
    }
    let mut output = Output::with_capacity(input.len().saturating_mul(2)).or_raise(py)?;
    let decode = || internal::decode_all(input, &mut output, length, &mut decoder);
    let result = run_sized(py, input.len(), decode);
    decoded(py, result, &output, &mut decoder)
}
