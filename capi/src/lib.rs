//! The C API: a thin shell over the `dynhuff` crate.
//!
//! It is a crate of its own, so that Rust programs get none of its symbols. Its doc comments are the text of `dynhuff.h`.
//!
//! Every function here has one safety contract, which the header states for C: a pointer is null,
//! or valid for what its type and size say, and a handle is changed by one thread at a time.
//! "The contract" in a `SAFETY` comment is that.

#![allow(unsafe_code, non_camel_case_types, clippy::missing_safety_doc)]
#![cfg_attr(no_std, no_std)]

extern crate alloc;

/// cbindgen:ignore
#[cfg(small)]
mod small;

mod handle;
mod pointers;
/// cbindgen:ignore
#[cfg(target_family = "wasm")]
mod wasm;

// The header lists them in this order.
mod status;

mod version;

mod options;

mod coder;

mod arrays;

mod inspect;

mod state;

mod oneshot;

mod buffers;

mod encoder;

mod decoder;

mod files;

mod dictionary;

mod model;

mod inline;
