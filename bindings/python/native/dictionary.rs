//! Dictionaries for streams.

use dynhuff::internal;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString, PyType};

use crate::buffer::Data;
use crate::errors::{OrRaise, error_about, usage_error};
use crate::model::{Model, is_path, path};
use crate::output::new_bytes;
use crate::{python_code, run_sized};

/// Only the end of a large source is used, so it is taken in pieces of this size.
const PIECE_SIZE: usize = 1 << 20;

/// Bytes that both sides of a stream start from, so that it is small from its first line.
///
/// The source is any bytes, the path of any file, or a Model that was trained with repeats. It is
/// learned when the first stream starts from it, and later streams copy the result. Threads can
/// share a dictionary.
#[pyclass(frozen, weakref, eq, module = "dynhuff")]
pub struct Dictionary {
    pub dictionary: dynhuff::Dictionary,
    /// A short file that gives the same dictionary, for pickling.
    file: Py<PyBytes>,
}

impl PartialEq for Dictionary {
    fn eq(&self, other: &Self) -> bool {
        self.dictionary == other.dictionary
    }
}

#[pymethods]
impl Dictionary {
    #[new]
    #[pyo3(signature = (source, /))]
    pub fn new(source: &Bound<'_, PyAny>) -> PyResult<Self> {
        let py = source.py();
        if let Ok(other) = source.cast::<Self>() {
            let Self { dictionary, file } = other.get();
            return Ok(Self { dictionary: dictionary.clone(), file: file.clone_ref(py) });
        }
        if source.is_instance_of::<PyString>() && source.contains("\n")? {
            return Err(usage_error(py, "a str names a dictionary's file; encode text to bytes"));
        }
        let mut file = Vec::new();
        if let Ok(model) = source.cast::<Model>() {
            add_pieces(py, &mut file, model.get().0.save())?;
        } else if is_path(source)? {
            read_file(source, &mut file)?;
        } else {
            add_pieces(py, &mut file, source.extract::<Data<'_>>()?.bytes())?;
        }
        let dictionary = run_sized(py, file.len(), || dynhuff::Dictionary::new(&file))
            .map_err(|error| error_about(py, error, "model"))?;
        if source.is_instance_of::<Model>() && !dictionary.is_from_model() {
            let message = "a model is a dictionary only if it was trained with repeats";
            return Err(usage_error(py, message));
        }
        Ok(Self { dictionary, file: new_bytes(py, &file)?.unbind() })
    }

    /// The number by which a frame names this dictionary: the CRC-32 of its bytes, or a model's id.
    #[getter]
    fn id(&self) -> u32 {
        self.dictionary.id()
    }

    /// Whether it is made of a model's samples. Any other file is taken as plain bytes. That includes
    /// a damaged model and one that was trained without repeats, which make poor dictionaries.
    #[getter]
    fn is_from_model(&self) -> bool {
        self.dictionary.is_from_model()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (Py<PyBytes>,)) {
        (py.get_type::<Self>(), (self.file.clone_ref(py),))
    }

    fn __hash__(&self) -> u64 {
        self.dictionary.id().into()
    }

    fn __repr__(&self) -> String {
        format!("<dynhuff.Dictionary with ID {:08x}>", self.dictionary.id())
    }
}

fn add_pieces(py: Python<'_>, file: &mut Vec<u8>, bytes: &[u8]) -> PyResult<()> {
    let add = || {
        for piece in bytes.chunks(PIECE_SIZE) {
            internal::append(file, piece)?;
            let length = internal::shorten_dictionary(file);
            file.truncate(length);
        }
        Ok(())
    };
    run_sized(py, bytes.len(), add).or_raise(py)
}

fn read_file(name: &Bound<'_, PyAny>, file: &mut Vec<u8>) -> PyResult<()> {
    let opened = python_code::call(&path(name)?.getattr("open")?, ("rb",))?;
    let mut read_to_end = || loop {
        let piece: Data<'_> =
            python_code::call(&opened.getattr("read")?, (PIECE_SIZE,))?.extract()?;
        if piece.bytes().is_empty() {
            return Ok(());
        }
        add_pieces(name.py(), file, piece.bytes())?;
    };
    let result = read_to_end();
    python_code::call(&opened.getattr("close")?, ())?;
    result
}
