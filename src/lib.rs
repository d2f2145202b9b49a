//! One-pass (adaptive) Huffman coding: Vitter's Algorithm Λ, Algorithm FGK, and a fast periodic
//! coder. Sender and receiver learn the code as they go, so each symbol can be sent as soon as it
//! is read.
//!
//! ```
//! use dynhuff::Options;
//!
//! let frame = dynhuff::compress(b"abracadabra", &Options::new())?;
//! assert_eq!(dynhuff::decompress(&frame, &Options::new())?, b"abracadabra");
//! # Ok::<(), dynhuff::Error>(())
//! ```
//!
//! | to code | use |
//! |---|---|
//! | a whole buffer | [`compress`], [`decompress`] |
//! | a reader or writer | [`io`] |
//! | a stream through your own buffers, with flushes | [`Encoder`], [`Decoder`] |
//! | short messages, each alone, with a model trained on samples | [`Model`] |
//! | letters of any alphabet, digit by digit, as in Algorithm 673 | [`Coder`] |
//!
//! For the library without the commands' dependencies, turn the default features off. On a target
//! without an operating system, the crate needs only `core` and `alloc`, and has no [`io`] module.
//!
//! When one of the library's allocations fails, the call returns [`Error::OutOfMemory`]. What the
//! standard library allocates still aborts: a `Vec` that you pass as a writer, a clone of
//! [`Options`], the few bytes in which `std::io::Error` holds any other [`Error`], and threads on a
//! system that is not a Unix.

#![cfg_attr(target_os = "none", no_std)]

extern crate alloc;

// What every layer uses.
mod bits;
mod cpu;
mod dictionary;
mod envelope;
mod error;
mod huffman;
mod memory;
mod options;

// The core, which needs no operating system. Each layer uses only those before it.
mod tree;

mod coder;

mod engine;

mod format;

mod model;

// The layers that need one. Without it, `oneshot` does without `threads`.
#[cfg(not(target_os = "none"))]
mod os;

#[cfg(not(target_os = "none"))]
mod threads;

mod oneshot;

#[cfg(not(target_os = "none"))]
pub mod io;

/// Public only so that the programs in `src/bin` can share it. It is no part of the API.
#[cfg(feature = "commands")]
#[doc(hidden)]
pub mod command;

/// Public only for the crates that build the C library and the Python package. It is no part of the
/// API.
#[doc(hidden)]
pub mod for_bindings;

pub use coder::{Coder, Codeword, MAX_CODEWORD_DIGITS, Received, Sent, Totals};
pub use dictionary::Dictionary;
pub use engine::contexts::MAX_EXPANSION;
pub use error::{Error, Result};
pub use format::{Decoder, Encoder, Status, compress_bound};
pub use model::Model;
pub use oneshot::{compress, compress_into, decompress, decompress_into};
pub use options::{
    Algorithm, Escape, Format, Halving, MAX_ALPHABET_SIZE, MAX_ORDER, MAX_TOTAL_WEIGHT, MIN_MEMORY,
    Options,
};
pub use tree::Node;
