//! The list of inputs, with each directory replaced by its files under `-r`.

use std::fs::{self, DirEntry};
use std::io;
use std::path::{Path, PathBuf};

use super::arguments::Arguments;
use super::error::{Context, Result};
use super::names::printable;
use super::os::files::expand_wildcards;
use super::report::Reporter;
use super::temporary::TEMPORARY_PREFIX;
use crate::os::retry_interrupted;

/// What to do with a regular file in a directory.
#[derive(Clone, Copy)]
pub(super) enum Choice {
    Take,
    /// It is plainly none of our business.
    Ignore,
    /// The user may have expected it to be taken, and so is told this reason.
    Skip(&'static str),
}

/// Each input's path, or `None` for standard input. A directory that cannot be read is an error
/// in its place in the list. The list is complete before any output is made, so an output is
/// never taken for an input.
///
/// Inside a directory, only regular files count, and no link is followed.
pub(super) fn inputs(
    arguments: &Arguments,
    reporter: &Reporter,
    choose: impl Fn(&Path) -> Choice,
) -> Vec<Result<Option<PathBuf>>> {
    if arguments.files.is_empty() {
        return vec![Ok(None)];
    }
    let mut inputs = Vec::new();
    for pattern in &arguments.files {
        let paths = match expand_wildcards(pattern).context(printable(pattern)) {
            Ok(paths) => paths,
            Err(error) => {
                inputs.push(Err(error));
                continue;
            }
        };
        for path in paths {
            if pattern == "-" {
                inputs.push(Ok(None));
            } else if arguments.recursive && path.is_dir() {
                add_directory(&path, reporter, &choose, &mut inputs);
            } else {
                inputs.push(Ok(Some(path)));
            }
        }
    }
    inputs
}

fn add_directory(
    directory: &Path,
    reporter: &Reporter,
    choose: &impl Fn(&Path) -> Choice,
    inputs: &mut Vec<Result<Option<PathBuf>>>,
) {
    let entries =
        match retry_interrupted(|| sorted_entries(directory)).context(printable(directory)) {
            Ok(entries) => entries,
            Err(error) => return inputs.push(Err(error)),
        };
    for entry in entries {
        let path = entry.path();
        let is_temporary = entry.file_name().to_string_lossy().starts_with(TEMPORARY_PREFIX);
        match entry.file_type().context(printable(&path)) {
            Ok(kind) if kind.is_dir() => add_directory(&path, reporter, choose, inputs),
            Ok(kind) if is_temporary || !(kind.is_file() || path.is_file()) => {}
            Ok(kind) => {
                let skip =
                    |reason| reporter.note(format!("{}: skipped: {reason}", printable(&path)));
                match choose(&path) {
                    Choice::Take if kind.is_file() => inputs.push(Ok(Some(path))),
                    Choice::Take => skip("it is a symbolic link"),
                    Choice::Skip(reason) => skip(reason),
                    Choice::Ignore => {}
                }
            }
            Err(error) => inputs.push(Err(error)),
        }
    }
}

fn sorted_entries(directory: &Path) -> io::Result<Vec<DirEntry>> {
    let mut entries = fs::read_dir(directory)?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(DirEntry::file_name);
    Ok(entries)
}
