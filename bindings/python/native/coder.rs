//! The letter API. `_coder.py` has its public face.

use dynhuff::internal::OutputBuffer;
use dynhuff::{Error, Received, Sent};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyList};

use crate::buffer::Data;
use crate::errors::{OrRaise, coding_error, error_about, usage_error};
use crate::letters::{out_of_range, with_letters};
use crate::lock::Lock;
use crate::numbers::unsigned;
use crate::options::{self, Keywords};
use crate::output::{Output, new_bytes};
use crate::{python_code, run_sized};

// The values of `Outcome`, which are the C API's statuses.
const OK: u8 = 0;
const NEED_INPUT: u8 = 1;
const NEW_LETTER: u8 = 3;
const STOPPED: u8 = 5;

#[pyclass(frozen, module = "dynhuff._native")]
pub struct Coder {
    coder: Lock<dynhuff::Coder>,
    #[pyo3(get)]
    alphabet_size: u32,
}

impl From<dynhuff::Coder> for Coder {
    fn from(coder: dynhuff::Coder) -> Self {
        Self { alphabet_size: coder.alphabet_size(), coder: Lock::new(coder) }
    }
}

#[pymethods]
impl Coder {
    #[new]
    fn new(alphabet_size: &Bound<'_, PyAny>, options: Keywords<'_, '_>) -> PyResult<Self> {
        let (py, size) = (alphabet_size.py(), unsigned("the alphabet size", alphabet_size)?);
        let options = options::for_letters(options)?;
        let coder = run_sized(py, size as usize, || dynhuff::Coder::new(size, &options));
        Ok(coder.or_raise(py)?.into())
    }

    fn encode_and_transmit(
        &self,
        letter: &Bound<'_, PyAny>,
        transmit: &Bound<'_, PyAny>,
        results: &Bound<'_, PyList>,
    ) -> PyResult<()> {
        results.append((self.send(Some(unsigned("the letter", letter)?), transmit)?, 0))
    }

    fn transmit_zero_node(
        &self,
        transmit: &Bound<'_, PyAny>,
        results: &Bound<'_, PyList>,
    ) -> PyResult<()> {
        results.append((self.send(None, transmit)?, 0))
    }

    fn receive_and_decode(
        &self,
        receive: &Bound<'_, PyAny>,
        results: &Bound<'_, PyList>,
    ) -> PyResult<()> {
        let py = receive.py();
        let next_digit = || {
            python_code::check_signals(py)?;
            let digit = python_code::call(receive, ())?;
            if digit.is_none() { Ok(None) } else { unsigned("a digit", &digit).map(Some) }
        };
        self.coder.with(py, |coder| {
            let mut failure = Ok(());
            let received = coder.receive_and_decode(|| keep_error(next_digit(), &mut failure));
            failure?;
            results.append(match received.or_raise(py)? {
                Received::Letter(letter) => (OK, letter),
                Received::NewLetter => (NEW_LETTER, 0),
                Received::NeedInput => (NEED_INPUT, 0),
            })
        })
    }

    fn update(&self, py: Python<'_>, letter: &Bound<'_, PyAny>) -> PyResult<()> {
        let letter = unsigned("the letter", letter)?;
        self.coder.with(py, |coder| coder.update(letter).or_raise(py))
    }

    fn encode_letters<'py>(
        &self,
        py: Python<'py>,
        letters: &Bound<'py, PyAny>,
    ) -> PyResult<(Bound<'py, PyBytes>, u64)> {
        with_letters(letters, |letters| {
            self.coder.with(py, |coder| {
                match run_sized(py, letters.len(), || pack(coder, letters)) {
                    Ok((packed, bits)) => Ok((packed.to_bytes(py)?, bits)),
                    Err(Error::LetterOutOfRange) => {
                        Err(out_of_range(py, letters, self.alphabet_size))
                    }
                    Err(error) => Err(coding_error(py, error)),
                }
            })
        })
    }

    fn decode_letters(
        &self,
        py: Python<'_>,
        packed: Data<'_>,
        mut position: u64,
        end: u64,
        letters: PyBuffer<u32>,
        wanted: usize,
    ) -> PyResult<(usize, u64, Option<PyErr>)> {
        let packed = packed.bytes();
        let room = match letters.as_slice_ptr() {
            // SAFETY: `_coder.py` has just made this array, so nothing else uses it.
            Some(mut room) if !letters.readonly() => unsafe { &mut room.as_mut()[..wanted] },
            _ => return Err(usage_error(py, "the letters need a writable array")),
        };
        self.coder.with(py, |coder| {
            let mut count = 0;
            let result = run_sized(py, room.len(), || {
                count = coder.decode_letters(packed, end, &mut position, room)?;
                // Corrupt data that follows some letters is reported only by the next call.
                coder.decode_letters(packed, end, &mut position, &mut room[count..])
            });
            Ok((count, position, result.or_raise(py).err()))
        })
    }

    fn codeword<'py>(&self, letter: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyList>> {
        let (py, letter) = (letter.py(), unsigned("the letter", letter)?);
        PyList::new(py, self.coder.with(py, |coder| coder.codeword(letter).or_raise(py))?.digits())
    }

    fn weight(&self, py: Python<'_>, letter: &Bound<'_, PyAny>) -> PyResult<u64> {
        let letter = unsigned("the letter", letter)?;
        self.coder.with(py, |coder| coder.weight(letter).or_raise(py))
    }

    fn weights<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        self.coder.with(py, |coder| PyList::new(py, coder.weights()))
    }

    fn totals(&self, py: Python<'_>) -> PyResult<(u64, u64, u64)> {
        let totals = self.coder.with(py, |coder| Ok(coder.totals()))?;
        Ok((totals.letters, totals.path_digits, totals.escape_digits))
    }

    fn reset(&self, py: Python<'_>) -> PyResult<()> {
        self.coder.with(py, |coder| {
            coder.reset();
            Ok(())
        })
    }

    fn copy(&self, py: Python<'_>) -> PyResult<Self> {
        self.coder.with(py, |coder| Ok(coder.try_clone().or_raise(py)?.into()))
    }

    fn save<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        new_bytes(py, &self.coder.with(py, |coder| coder.save().or_raise(py))?)
    }

    #[staticmethod]
    fn restore(py: Python<'_>, state: Data<'_>) -> PyResult<Self> {
        let state = state.bytes();
        let coder = run_sized(py, state.len(), || dynhuff::Coder::restore(state));
        Ok(coder.map_err(|error| error_about(py, error, "saved coder"))?.into())
    }

    #[staticmethod]
    fn saved_alphabet_size(py: Python<'_>, state: Data<'_>) -> PyResult<u32> {
        dynhuff::Coder::saved_alphabet_size(state.bytes())
            .map_err(|error| error_about(py, error, "saved coder"))
    }
}

impl Coder {
    /// Sends a letter's codeword, or else the 0-node's path.
    fn send(&self, letter: Option<u32>, transmit: &Bound<'_, PyAny>) -> PyResult<u8> {
        let py = transmit.py();
        let send_digit = |digit: u8| {
            // A signal's exception is then raised between two digits, even if `transmit` is in C.
            python_code::check_signals(py)?;
            Ok(!python_code::call(transmit, (digit,))?.is(PyBool::new(py, false)))
        };
        self.coder.with(py, |coder| {
            let mut failure = Ok(());
            let transmit = |digit| keep_error(send_digit(digit), &mut failure);
            let sent = match letter {
                Some(letter) => coder.encode_and_transmit(letter, transmit),
                None => coder.transmit_zero_node(transmit),
            };
            failure?;
            Ok(match sent.or_raise(py)? {
                Sent::Letter => OK,
                Sent::NewLetter => NEW_LETTER,
                Sent::Stopped => STOPPED,
            })
        })
    }
}

/// A callback's exception waits in `failure`. Meanwhile the coder gets `false` or `None`, at which
/// it stops and keeps its place in the codeword.
fn keep_error<T: Default>(answer: PyResult<T>, failure: &mut PyResult<()>) -> T {
    answer.unwrap_or_else(|error| {
        *failure = Err(error);
        T::default()
    })
}

/// Returns the packed bits, and their number.
fn pack(coder: &mut dynhuff::Coder, mut letters: &[u32]) -> dynhuff::Result<(Output, u64)> {
    // The room that any one codeword needs, with its digits of up to 8 bits.
    const CODEWORD_ROOM: usize = dynhuff::MAX_CODEWORD_DIGITS + 1;
    let bytes_per_letter = coder.alphabet_size().ilog2() as usize / 8 + 1;
    let mut output = Output::with_capacity(letters.len() * bytes_per_letter + CODEWORD_ROOM)?;
    let mut bits = 0;
    loop {
        letters = &letters[coder.encode_letters(letters, output.whole_buffer(), &mut bits)?..];
        let new_bytes = bits.div_ceil(8) as usize - output.len();
        output.advance(new_bytes);
        if letters.is_empty() {
            return Ok((output, bits));
        }
        output.reserve(letters.len() + CODEWORD_ROOM)?;
    }
}
