//! Tests of the built C library, through its header.

#![cfg(target_os = "linux")]

#[path = "../support/mod.rs"]
mod support;

mod toolchain;

mod interface;
mod programs;
