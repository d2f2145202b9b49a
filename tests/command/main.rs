//! Tests of the commands, as a shell would run them.

#![cfg(target_os = "linux")]

#[path = "../support/mod.rs"]
mod support;

mod sandbox;

mod faults;
mod legacy;
mod limits;
mod study;
mod usage;
