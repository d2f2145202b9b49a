//! `dynhuff._native`: the calls that reach the Rust core. `src/dynhuff/_native.pyi` lists them.

#![allow(unsafe_code)]

mod appending;
mod buffer;
mod buffered_encoder;
mod coder;
mod dictionary;
mod errors;
mod frames;
mod letters;
mod lock;
mod model;
mod numbers;
mod oneshot;
mod options;
mod output;
mod python_code;
mod streams;

use pyo3::marker::Ungil;
use pyo3::prelude::*;

/// Below this many bytes or letters, a call takes less time than to get the interpreter's lock back
/// from another thread.
const MIN_BULK_SIZE: usize = 2048;

/// Runs `work` on an input of `size` items. Other threads may run meanwhile, if it is large.
fn run_sized<T: Ungil>(py: Python<'_>, size: usize, work: impl FnOnce() -> T + Ungil) -> T {
    if size < MIN_BULK_SIZE { work() } else { py.detach(work) }
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::appending::{lock_file, repair, unlock_file};
    #[pymodule_export]
    use crate::coder::Coder;
    #[pymodule_export]
    use crate::dictionary::Dictionary;
    #[pymodule_export]
    use crate::model::Model;
    #[pymodule_export]
    use crate::oneshot::{compress, decompress};
    #[pymodule_export]
    use crate::streams::{Decoder, Encoder};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const PART_SIZE: usize = dynhuff::internal::PART_SIZE;
}
