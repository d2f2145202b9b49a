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
//! For the library without the commands' dependencies, turn the default features off. Two variables
//! in the environment of the build take more away:
//!
//! - With `DYNHUFF_SMALL=1`, the crate needs only `core` and `alloc`. It has no [`io`] module, no
//!   threads and no vector instructions, and only the plain trees. Without an operating system, it is
//!   always so.
//! - `DYNHUFF_CODERS` keeps only some of `tree`, `periodic`, `contexts` and `models`. What needs another
//!   one then fails, for example with [`Error::BuiltWithoutTree`].
//!
//! When one of the library's allocations fails, the call returns [`Error::OutOfMemory`]. What the
//! standard library allocates still aborts: a `Vec` that you pass as a writer, a clone of
//! [`Options`], the few bytes in which `std::io::Error` holds any other [`Error`], and threads on a
//! system that is not a Unix.

#![cfg_attr(no_std, no_std, allow(dead_code, unused_imports))]

#[cfg(all(no_std, feature = "commands"))]
compile_error!("the commands cannot be built with DYNHUFF_SMALL: turn the default features off");

extern crate alloc;

// What every layer uses.
mod bits;
mod block;
mod checksum;
mod cpu;
mod envelope;
mod error;
mod huffman;
mod memory;
mod method;

// The core, which needs no operating system. Each layer uses only those before it.
mod tree;

mod periodic;

mod contexts;

mod model;

mod dictionary;

mod options;

mod coder;

mod engine;

mod format;

// The layers that need one. In a small build, `oneshot` does without `threads`.
#[cfg(not(no_std))]
mod os;

#[cfg(not(no_std))]
mod threads;

mod oneshot;

#[cfg(not(no_std))]
pub mod io;

#[doc(hidden)]
pub mod internal;

/// Public only so that the programs in `src/bin` can share it. It is no part of the API.
#[cfg(feature = "commands")]
#[doc(hidden)]
pub mod command;

pub use coder::{Coder, Codeword, MAX_CODEWORD_DIGITS, Received, Sent, Totals};
pub use contexts::MAX_EXPANSION;
pub use dictionary::Dictionary;
pub use error::{Error, Result};
pub use format::{Decoder, Encoder, Skipped, Status, compress_bound};
pub use method::{Algorithm, Escape, Halving, MAX_ALPHABET_SIZE, MAX_ORDER, MIN_MEMORY};
pub use model::Model;
pub use oneshot::{compress, compress_into, decompress, decompress_into};
pub use options::{Format, MAX_TOTAL_WEIGHT, Options};
pub use tree::Node;
