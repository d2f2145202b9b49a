//! Every call from here into code that may be written in Python.
//!
//! Before Python 3.14, a daemon thread that wants the interpreter's lock during exit is ended with
//! `pthread_exit`. That unwinds its stack, and would abort the process on reaching Rust's frames.
//! These calls stop the unwinding, and leave the thread asleep, as later versions of Python do.

use std::hint::black_box;
use std::mem::{forget, transmute};

use pyo3::ffi::{self, PyObject};
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyTuple};

type Object = *mut PyObject;

struct SleepOnUnwind;

impl Drop for SleepOnUnwind {
    fn drop(&mut self) {
        loop {
            std::thread::park();
        }
    }
}

/// Calls a function of Python's C API as one that may unwind. `black_box` keeps the compiler from
/// seeing that it was declared otherwise.
macro_rules! guarded {
    ($function:ident($($argument:expr => $type:ty),*) -> $result:ty) => {{
        let declared: unsafe extern "C" fn($($type),*) -> $result = ffi::$function;
        let function = transmute::<
            unsafe extern "C" fn($($type),*) -> $result,
            unsafe extern "C-unwind" fn($($type),*) -> $result,
        >(black_box(declared));
        let guard = SleepOnUnwind;
        let result = function($($argument),*);
        forget(guard);
        result
    }};
}

pub fn call<'py>(
    function: &Bound<'py, PyAny>,
    arguments: impl IntoPyObject<'py, Output = Bound<'py, PyTuple>, Error: Into<PyErr>>,
) -> PyResult<Bound<'py, PyAny>> {
    let py = function.py();
    let arguments = arguments.into_pyobject(py).map_err(Into::into)?;
    let (function, tuple) = (function.as_ptr(), arguments.as_ptr());
    // SAFETY: both objects are alive, and the call returns a new reference or null.
    unsafe {
        let result = guarded!(PyObject_CallObject(function => Object, tuple => Object) -> Object);
        Bound::from_owned_ptr_or_err(py, result)
    }
}

/// Runs the handlers of any signals that have arrived.
pub fn check_signals(py: Python<'_>) -> PyResult<()> {
    // SAFETY: this thread has the interpreter's lock.
    let result = unsafe { guarded!(PyErr_CheckSignals() -> std::ffi::c_int) };
    if result == 0 { Ok(()) } else { Err(PyErr::fetch(py)) }
}

/// As `operator.index`.
pub fn index<'py>(value: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    if value.is_exact_instance_of::<PyInt>() {
        return Ok(value.clone());
    }
    // SAFETY: as in `call`.
    unsafe {
        let number = guarded!(PyNumber_Index(value.as_ptr() => Object) -> Object);
        Bound::from_owned_ptr_or_err(value.py(), number)
    }
}

/// The items of an iterable.
pub fn items<'py>(
    iterable: &Bound<'py, PyAny>,
) -> PyResult<impl Iterator<Item = PyResult<Bound<'py, PyAny>>>> {
    let py = iterable.py();
    // SAFETY: as in `call`.
    let iterator = unsafe {
        let iterator = guarded!(PyObject_GetIter(iterable.as_ptr() => Object) -> Object);
        Bound::from_owned_ptr_or_err(py, iterator)?
    };
    Ok(std::iter::from_fn(move || {
        // SAFETY: as in `call`. Null without an exception is the end.
        let item = unsafe {
            Bound::from_owned_ptr_or_opt(
                py,
                guarded!(PyIter_Next(iterator.as_ptr() => Object) -> Object),
            )
        };
        match item {
            Some(item) => Some(Ok(item)),
            None => PyErr::take(py).map(Err),
        }
    }))
}
