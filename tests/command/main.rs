//! Tests of the commands, as a shell would run them.

#![cfg(target_os = "linux")]

#[path = "../support/mod.rs"]
mod support;

mod sandbox;

mod analysis;
mod failing_calls;
mod faults;
mod legacy;
mod like_gzip;
mod limits;
mod live;
mod logs;
mod messages;
mod repeats;
mod usage;
