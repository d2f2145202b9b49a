//! Tests of the built C library, through its header.

#![cfg(target_os = "linux")]

mod toolchain;

mod interface;
mod programs;
