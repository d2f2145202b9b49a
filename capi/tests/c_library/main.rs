//! Tests of the built C library, through its header.

#![cfg(target_os = "linux")]

#[path = "../../../tests/support/corpus.rs"]
#[allow(dead_code)]
mod corpus;
mod toolchain;

mod deployed;

mod interface;
mod programs;
