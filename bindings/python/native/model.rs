//! Trained models for short messages. This class has no wrapper in Python, which would cost more
//! than a message does.

use dynhuff::internal::{self, OutputBuffer};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyString};

use crate::buffer::Data;
use crate::errors::{OrRaise, error_about};
use crate::numbers::{optional, unsigned};
use crate::output::{Output, new_bytes};
use crate::{python_code, run_sized};

/// A result that is sure to fit this many bytes is made on the stack.
const SHORT_RESULT: usize = 1024;

/// Huffman codes for one kind of short message, trained once on samples.
///
/// Each message is coded alone, so packets may be lost or reordered. A packet has no checksum: one
/// that is damaged, or was made with another model, decodes to wrong bytes without an error.
/// Threads can share a model. Two models are equal if their files are.
#[pyclass(frozen, weakref, eq, module = "dynhuff")]
#[derive(PartialEq)]
pub struct Model(pub dynhuff::Model);

#[pymethods]
impl Model {
    /// Trains a model on an iterable of bytes. A few hundred samples do well.
    ///
    /// The model's file will have at most max_size bytes, which is 65,536 by default. With repeats,
    /// packets can repeat parts of the samples, and the model can serve as a Dictionary.
    #[staticmethod]
    #[pyo3(signature = (samples, max_size=None, *, repeats=false))]
    fn train(
        samples: &Bound<'_, PyAny>,
        max_size: Option<&Bound<'_, PyAny>>,
        repeats: bool,
    ) -> PyResult<Self> {
        if samples.is_instance_of::<PyBytes>() || samples.is_instance_of::<PyByteArray>() {
            return Err(PyTypeError::new_err("the samples must be an iterable of messages"));
        }
        let py = samples.py();
        let max_size = match max_size {
            Some(size) => unsigned("max_size", size)?,
            None => dynhuff::Model::DEFAULT_MAX_SIZE,
        };
        // The samples are copied, because an iterator may use one buffer for them all.
        let (mut copies, mut total) = (Vec::new(), 0);
        for sample in python_code::items(samples)? {
            let sample = sample?.extract::<Data<'_>>()?;
            total += sample.bytes().len();
            if total > internal::MAX_SAMPLE_BYTES {
                return Err(dynhuff::Error::TooManySamples).or_raise(py);
            }
            let copy = internal::copied(sample.bytes()).or_raise(py)?;
            internal::push(&mut copies, copy).or_raise(py)?;
        }
        let train =
            if repeats { dynhuff::Model::train_with_repeats } else { dynhuff::Model::train };
        py.detach(|| train(&copies, max_size)).map(Self).or_raise(py)
    }

    /// Reads a model from the bytes that save returned, or from the file at a path.
    #[staticmethod]
    fn load(py: Python<'_>, source: &Bound<'_, PyAny>) -> PyResult<Self> {
        let file: Data<'_> = if is_path(source)? {
            python_code::call(&path(source)?.getattr("read_bytes")?, ())?.extract()?
        } else {
            source.extract()?
        };
        let file = file.bytes();
        let model = py.detach(|| dynhuff::Model::load(file));
        model.map(Self).map_err(|error| error_about(py, error, "model"))
    }

    /// Returns the model's file, and also writes it to path if that is given.
    #[pyo3(signature = (path=None))]
    fn save<'py>(
        &self,
        py: Python<'py>,
        path: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let file = new_bytes(py, self.0.save())?;
        if let Some(name) = path {
            python_code::call(&self::path(name)?.getattr("write_bytes")?, (&file,))?;
        }
        Ok(file)
    }

    /// Returns the packet for one message. It is at most 1 byte longer.
    #[pyo3(signature = (message, /))]
    fn compress<'py>(&self, py: Python<'py>, message: Data<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let message = message.bytes();
        convert(py, message.len() + 1, |packet| self.0.compress_into(message, packet))
    }

    /// Returns the message in one whole packet, or fails if it has more than max_output bytes.
    ///
    /// It is at most 8 times as long as the packet, or 536 times if the model has repeats.
    #[pyo3(signature = (packet, /, *, max_output=None))]
    fn decompress<'py>(
        &self,
        py: Python<'py>,
        packet: Data<'py>,
        max_output: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let limit = optional("max_output", max_output)?.unwrap_or(u64::MAX);
        let (packet, limit) = (packet.bytes(), limit.try_into().unwrap_or(usize::MAX));
        if packet.len() <= SHORT_RESULT / 8 {
            let room = &mut [0; SHORT_RESULT][..SHORT_RESULT.min(limit)];
            if let Ok(size) = self.0.decompress_into(packet, room) {
                return new_bytes(py, &room[..size]);
            }
        }
        let message = run_sized(py, packet.len(), || self.0.decompress_at_most(packet, limit));
        new_bytes(py, &message.or_raise(py)?)
    }

    /// Whether its packets can have repeats.
    #[getter]
    fn has_repeats(&self) -> bool {
        self.0.has_repeats()
    }

    /// A 32-bit number that two peers can compare, to check that they have the same model.
    #[getter]
    fn id(&self) -> u32 {
        self.0.id()
    }

    fn __hash__(&self) -> u64 {
        self.0.id().into()
    }

    /// The length of the model's longest context, in bytes.
    #[getter]
    fn order(&self) -> u32 {
        self.0.order()
    }

    /// The packets' size divided by the messages', on samples that training set aside.
    #[getter]
    fn expected_ratio(&self) -> f64 {
        self.0.expected_ratio()
    }

    fn __reduce__<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Bound<'py, PyAny>, (Bound<'py, PyBytes>,))> {
        Ok((py.get_type::<Self>().getattr("load")?, (self.save(py, None)?,)))
    }

    fn __repr__(&self) -> String {
        let (order, size, id) = (self.0.order(), self.0.save().len(), self.0.id());
        format!("<dynhuff.Model of order {order}, {size} bytes, ID {id:08x}>")
    }
}

pub fn is_path(source: &Bound<'_, PyAny>) -> PyResult<bool> {
    Ok(source.is_instance_of::<PyString>() || source.hasattr("__fspath__")?)
}

/// A `pathlib.Path`.
pub fn path<'py>(name: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    let import = name.py().import("builtins")?.getattr("__import__")?;
    python_code::call(&python_code::call(&import, ("pathlib",))?.getattr("Path")?, (name,))
}

/// Gives `code` at least `capacity` bytes of room, and returns what it writes.
fn convert(
    py: Python<'_>,
    capacity: usize,
    code: impl FnOnce(&mut [u8]) -> dynhuff::Result<usize> + Send,
) -> PyResult<Bound<'_, PyBytes>> {
    if capacity <= SHORT_RESULT {
        let mut room = [0; SHORT_RESULT];
        let size = code(&mut room).or_raise(py)?;
        return new_bytes(py, &room[..size]);
    }
    let mut output = Output::with_capacity(capacity).or_raise(py)?;
    let size = run_sized(py, capacity, || code(output.room())).or_raise(py)?;
    output.advance(size);
    output.to_bytes(py)
}
