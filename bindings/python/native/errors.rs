//! The core's errors as the exceptions of `_errors.py`.

use dynhuff::{Decoder, Error, internal};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyTuple};

use crate::python_code;

/// Calls a function of `_errors.py` that returns an exception.
fn exception<'py>(
    py: Python<'py>,
    function: &str,
    arguments: impl IntoPyObject<'py, Output = Bound<'py, PyTuple>, Error: Into<PyErr>>,
) -> PyErr {
    let function = py.import("dynhuff._errors").and_then(|module| module.getattr(function));
    match function.and_then(|function| python_code::call(&function, arguments)) {
        Ok(exception) => PyErr::from_value(exception),
        Err(error) => error,
    }
}

pub fn usage_error(py: Python<'_>, message: &str) -> PyErr {
    exception(py, "UsageError", (message,))
}

/// The exception for a status of the C API.
pub fn status_error(py: Python<'_>, status: i32, message: &str) -> PyErr {
    exception(py, "error_for", (status, message))
}

pub fn coding_error(py: Python<'_>, error: Error) -> PyErr {
    status_error(py, internal::status_of(error), &error.to_string())
}

/// An error that the input has caused, after `output` was decoded. A bad option in a frame is one.
pub fn decoder_error(
    py: Python<'_>,
    error: Error,
    output: Bound<'_, PyBytes>,
    decoder: &mut Decoder,
) -> PyErr {
    let message = decoder.message(error).to_string();
    let skipped = Vec::from_iter(
        std::iter::from_fn(|| decoder.take_skipped()).map(|range| (range.start, range.end)),
    );
    exception(
        py,
        "error_for",
        (internal::status_of(error), message, output, decoder.dictionary_id(), skipped),
    )
}

/// An error in reading a "model" or a "saved coder".
pub fn error_about(py: Python<'_>, error: Error, subject: &str) -> PyErr {
    let message = internal::message_about(error, subject).to_string();
    status_error(py, internal::status_of(error), &message)
}

pub trait OrRaise<T> {
    fn or_raise(self, py: Python<'_>) -> PyResult<T>;
}

impl<T> OrRaise<T> for dynhuff::Result<T> {
    fn or_raise(self, py: Python<'_>) -> PyResult<T> {
        self.map_err(|error| coding_error(py, error))
    }
}
