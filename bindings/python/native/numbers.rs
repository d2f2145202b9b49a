//! Python's integers as Rust's.

use pyo3::exceptions::{PyOverflowError, PyTypeError};
use pyo3::prelude::*;

use crate::errors::usage_error;
use crate::python_code;

/// Any object with `__index__`, or `None` if its value is negative or does not fit `T`.
pub fn try_unsigned<T: TryFrom<u64>>(value: &Bound<'_, PyAny>) -> PyResult<Option<T>> {
    match python_code::index(value)?.extract::<u64>() {
        Ok(number) => Ok(T::try_from(number).ok()),
        Err(error) if error.is_instance_of::<PyOverflowError>(value.py()) => Ok(None),
        Err(error) => Err(error),
    }
}

/// The same, with an error that names the argument.
pub fn unsigned<T: TryFrom<u64>>(name: &str, value: &Bound<'_, PyAny>) -> PyResult<T> {
    let py = value.py();
    match try_unsigned(value) {
        Ok(Some(number)) => Ok(number),
        Ok(None) => Err(usage_error(py, &format!("{name} is out of range: {value}"))),
        Err(error) if error.get_type(py).is(py.get_type::<PyTypeError>()) => {
            Err(PyTypeError::new_err(format!("{name}: {}", error.value(py))))
        }
        Err(error) => Err(error),
    }
}

/// The same, for an argument that may be missing.
pub fn optional(name: &str, value: Option<&Bound<'_, PyAny>>) -> PyResult<Option<u64>> {
    value.map(|value| unsigned(name, value)).transpose()
}
