//! Incremental compression and decompression.

use dynhuff::internal::{OutputBuffer, code_in_memory};
use dynhuff::{Error, Status};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::buffer::Data;
use crate::buffered_encoder::BufferedEncoder;
use crate::errors::{OrRaise, coding_error, decoder_error};
use crate::lock::Lock;
use crate::numbers::optional;
use crate::options::{self, Keywords, format_name};
use crate::output::Output;
use crate::{frames, run_sized};

#[pyclass(frozen, module = "dynhuff._native")]
pub struct Encoder(Lock<BufferedEncoder>);

#[pymethods]
impl Encoder {
    #[new]
    fn new(
        py: Python<'_>,
        length: Option<&Bound<'_, PyAny>>,
        options: Keywords<'_, '_>,
    ) -> PyResult<Self> {
        let mut encoder = dynhuff::Encoder::new(&options::for_bytes(options)?).or_raise(py)?;
        if let Some(length) = optional("length", length)? {
            encoder.set_length(length).or_raise(py)?;
        }
        Ok(Self(Lock::new(BufferedEncoder::new(encoder))))
    }

    fn encode<'py>(&self, py: Python<'py>, data: Data<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let input = data.bytes();
        self.run(py, input.len(), |encoder, output| encoder.encode(input, output))
    }

    fn flush<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        self.run(py, 0, |encoder, output| encoder.flush(output))
    }

    fn finish<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        self.run(py, 0, |encoder, output| encoder.finish(output))
    }

    fn first_byte(&self, py: Python<'_>) -> PyResult<u8> {
        self.0.with(py, |encoder| encoder.first_byte().ok_or(Error::OutOfOrder).or_raise(py))
    }

    fn copy(&self, py: Python<'_>) -> PyResult<Self> {
        self.0.with(py, |encoder| Ok(Self(Lock::new(encoder.try_clone().or_raise(py)?))))
    }
}

impl Encoder {
    fn run<'py>(
        &self,
        py: Python<'py>,
        input_size: usize,
        call: impl FnOnce(&mut BufferedEncoder, &mut Output) -> dynhuff::Result<()> + Send,
    ) -> PyResult<Bound<'py, PyBytes>> {
        self.0.with(py, |encoder| {
            let mut output = Output::with_capacity(input_size).or_raise(py)?;
            let size = input_size + encoder.waiting_bytes();
            let result = run_sized(py, size, || call(encoder, &mut output));
            // If output is lost for want of memory, the stream must not go on without it.
            result.or_raise(py).and_then(|()| output.to_bytes(py)).inspect_err(|error| {
                if error.is_instance_of::<PyMemoryError>(py) {
                    encoder.fail(Error::OutOfMemory);
                }
            })
        })
    }
}

/// The output of a decoding call, or an exception that carries it.
pub fn decoded<'py>(
    py: Python<'py>,
    result: dynhuff::Result<()>,
    output: &Output,
    decoder: &mut dynhuff::Decoder,
) -> PyResult<Bound<'py, PyBytes>> {
    match result {
        Ok(()) => output.to_bytes(py),
        Err(error @ (Error::OutOfMemory | Error::LengthRequired | Error::OutOfOrder)) => {
            Err(coding_error(py, error))
        }
        Err(error) => Err(decoder_error(py, error, output.to_bytes(py)?, decoder)),
    }
}

#[pyclass(frozen, module = "dynhuff._native")]
pub struct Decoder(Lock<dynhuff::Decoder>);

#[pymethods]
impl Decoder {
    #[new]
    fn new(
        py: Python<'_>,
        length: Option<&Bound<'_, PyAny>>,
        input_size: Option<&Bound<'_, PyAny>>,
        options: Keywords<'_, '_>,
        skips_zero_tail: bool,
    ) -> PyResult<Self> {
        let mut decoder = dynhuff::Decoder::new(&options::for_bytes(options)?).or_raise(py)?;
        if let Some(length) = optional("length", length)? {
            decoder.set_length(length).or_raise(py)?;
        }
        if let Some(size) = optional("input_size", input_size)? {
            decoder.set_input_size(size).or_raise(py)?;
        }
        if skips_zero_tail {
            decoder.skip_zero_tail();
        }
        Ok(Self(Lock::new(decoder)))
    }

    fn format(&self, py: Python<'_>) -> PyResult<&'static str> {
        self.0.with(py, |decoder| Ok(format_name(decoder.format())))
    }

    fn threads(&self, py: Python<'_>) -> PyResult<u32> {
        self.0.with(py, |decoder| Ok(decoder.threads()))
    }

    fn decode_frame<'py>(
        &self,
        py: Python<'py>,
        data: Data<'py>,
        limit: usize,
    ) -> PyResult<(Bound<'py, PyBytes>, usize, bool, bool)> {
        let (mut input, mut status) = (data.bytes(), Status::NeedInput);
        let output = self.run(py, input.len(), limit, |decoder, output| {
            let result = output.fill(&mut |room| {
                status = decoder.decode(&mut input, room)?;
                // With recovery, only the end of the input tells that nothing more is to be found.
                while status == Status::Done && decoder.recovers() {
                    status = if input.is_empty() {
                        Status::NeedInput
                    } else {
                        decoder.decode(&mut input, room)?
                    };
                }
                Ok(status)
            });
            if result == Err(Error::OutputTooSmall) { Ok(()) } else { result }
        })?;
        Ok((output, input.len(), status == Status::Done, status == Status::NeedOutput))
    }

    fn verified(&self, py: Python<'_>) -> PyResult<u64> {
        self.0.with(py, |decoder| Ok(decoder.total_verified()))
    }

    fn dictionary_id(&self, py: Python<'_>) -> PyResult<Option<u32>> {
        self.0.with(py, |decoder| Ok(decoder.dictionary_id()))
    }

    fn bytes_expected(&self, py: Python<'_>) -> PyResult<usize> {
        self.0.with(py, |decoder| Ok(decoder.bytes_expected()))
    }

    fn length_to_decode(
        &self,
        py: Python<'_>,
        data: Data<'_>,
        most_output: usize,
    ) -> PyResult<usize> {
        self.0.with(py, |decoder| Ok(frames::length_to_decode(decoder, data.bytes(), most_output)))
    }

    fn decode_all<'py>(&self, py: Python<'py>, data: Data<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let input = data.bytes();
        self.run(py, input.len(), usize::MAX, |decoder, output| {
            code_in_memory(decoder, input, output)
        })
    }

    fn finish<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        self.run(py, 0, usize::MAX, |decoder, output| output.fill(&mut |room| decoder.finish(room)))
    }

    fn check_frame_is_whole(&self, py: Python<'_>) -> PyResult<()> {
        self.0.with(py, |decoder| match decoder.decode(&mut &[][..], &mut &mut [][..]) {
            Ok(Status::Done) => Ok(()),
            Ok(_) => Err(coding_error(py, Error::Truncated)),
            Err(error) => Err(coding_error(py, error)),
        })
    }

    fn copy(&self, py: Python<'_>) -> PyResult<Self> {
        self.0.with(py, |decoder| Ok(Self(Lock::new(decoder.try_clone().or_raise(py)?))))
    }
}

impl Decoder {
    fn run<'py>(
        &self,
        py: Python<'py>,
        input_size: usize,
        limit: usize,
        call: impl FnOnce(&mut dynhuff::Decoder, &mut Output) -> dynhuff::Result<()> + Send,
    ) -> PyResult<Bound<'py, PyBytes>> {
        self.0.with(py, |decoder| {
            let mut output = Output::limited(input_size.saturating_mul(2), limit).or_raise(py)?;
            let result = run_sized(py, input_size.min(limit), || call(decoder, &mut output));
            decoded(py, result, &output, decoder).inspect_err(|error| {
                if error.is_instance_of::<PyMemoryError>(py) {
                    decoder.end_stream(Some(Error::OutOfMemory));
                }
            })
        })
    }
}
