//! All that the commands need of the operating system. A port adds one sibling of `unix` and `windows`.

pub(super) mod files;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

pub(super) use system::{descriptors, signals};
#[cfg(unix)]
use unix as system;
#[cfg(windows)]
use windows as system;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Read,
    Write,
}
