//! One-pass (adaptive) Huffman coding: Vitter's Algorithm Λ, Algorithm FGK, and a fast periodic
//! coder. Sender and receiver learn the code as they go, so no table is sent and each letter can
//! leave at once.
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
//! | letters of any alphabet, digit by digit, as in Algorithm 673 | [`Coder`] |
//!
//! A failed allocation is an [`Error`], never an abort. For the library without the commands'
//! dependencies, turn the default features off.

// What every layer uses.
mod cpu;
mod error;
mod memory;
mod options;

// The layers. Each uses only those before it.
mod tree;

mod coder;

mod engine;

mod format;

pub mod io;
mod oneshot;

#[cfg(unix)]
mod capi;
/// Public only so that the programs in `src/bin` can share it; no part of the API.
#[cfg(all(unix, feature = "commands"))]
#[doc(hidden)]
pub mod command;

pub use coder::{Coder, Codeword, MAX_CODEWORD_DIGITS, Received, Sent, Totals};
pub use error::{Error, Result};
pub use format::{Decoder, Encoder, Status, compress_bound};
pub use oneshot::{compress, compress_into, decompress, decompress_into};
pub use options::{Algorithm, Escape, Format, MAX_ALPHABET_SIZE, MAX_TOTAL_WEIGHT, Options};
pub use tree::Node;
