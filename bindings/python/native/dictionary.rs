//! Dictionaries for streams.

use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::buffer::Data;
use crate::errors::{error_about, usage_error};
use crate::model::{Model, bytes_or_file};
use crate::run_sized;

/// Bytes that both sides of a stream start from, so that it is small from its first line.
///
/// The source is any bytes, the path of any file, or a Model that was trained with repeats. It is
/// learned when the first stream starts from it, and later streams copy the result. Threads can
/// share a dictionary.
#[pyclass(frozen, weakref, eq, module = "dynhuff")]
#[derive(PartialEq)]
pub struct Dictionary(pub dynhuff::Dictionary);

#[pymethods]
impl Dictionary {
    #[new]
    #[pyo3(signature = (source, /))]
    pub fn new(source: &Bound<'_, PyAny>) -> PyResult<Self> {
        if let Ok(other) = source.cast::<Self>() {
            return Ok(Self(other.get().0.clone()));
        }
        let py = source.py();
        if source.is_instance_of::<PyString>() && source.contains("\n")? {
            return Err(usage_error(py, "a str names a dictionary's file; encode text to bytes"));
        }
        let data: Data<'_>;
        let file = match source.cast::<Model>() {
            Ok(model) if model.get().0.has_repeats() => model.get().0.save(),
            Ok(_) => {
                let message = "a model is a dictionary only if it was trained with repeats";
                return Err(usage_error(py, message));
            }
            Err(_) => {
                data = bytes_or_file(source)?;
                data.bytes()
            }
        };
        let dictionary = run_sized(py, file.len(), || dynhuff::Dictionary::new(file));
        dictionary.map(Self).map_err(|error| error_about(py, error, "model"))
    }

    /// The number by which a frame names this dictionary: the CRC-32 of its bytes, or a model's id.
    #[getter]
    fn id(&self) -> u32 {
        self.0.id()
    }

    fn __hash__(&self) -> u64 {
        self.0.id().into()
    }

    fn __repr__(&self) -> String {
        format!("<dynhuff.Dictionary with ID {:08x}>", self.0.id())
    }
}
