//! On Windows, each program expands `*` and `?` itself. No file's name can have them.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};

use crate::command::os::files::folder_of;

/// The paths that match, in order. It is an error if there is none. A path without a wildcard is
/// returned as it is.
pub(crate) fn expand_wildcards(pattern: &Path) -> io::Result<Vec<PathBuf>> {
    let has_wildcard = |component: Component<'_>| match component {
        Component::Normal(name) => name.to_string_lossy().contains(['*', '?']),
        _ => false,
    };
    if !pattern.components().any(has_wildcard) {
        return Ok(vec![pattern.into()]);
    }
    let mut paths = vec![PathBuf::new()];
    for component in pattern.components() {
        let mut longer = Vec::new();
        for path in paths {
            let path = path.join(component);
            if has_wildcard(component) {
                add_matches(&path, &mut longer)?;
            } else {
                longer.push(path);
            }
        }
        paths = longer;
    }
    paths.retain(|path| path.symlink_metadata().is_ok());
    paths.sort();
    if paths.is_empty() {
        return Err(io::Error::new(ErrorKind::NotFound, "no file matches"));
    }
    Ok(paths)
}

/// Only the last component of `pattern` has wildcards.
fn add_matches(pattern: &Path, paths: &mut Vec<PathBuf>) -> io::Result<()> {
    let folder = folder_of(pattern);
    if !folder.is_dir() {
        return Ok(());
    }
    let in_capitals =
        |name: &std::ffi::OsStr| Vec::from_iter(name.to_string_lossy().to_uppercase().chars());
    let wanted = in_capitals(pattern.file_name().unwrap_or_default());
    // As in DOS, `*.*` also matches a name without a dot.
    let without_extension = wanted.strip_suffix(&['.', '*']);
    for entry in fs::read_dir(folder)? {
        let name = entry?.file_name();
        let letters = in_capitals(&name);
        if matches(&wanted, &letters)
            || without_extension.is_some_and(|stem| matches(stem, &letters))
        {
            paths.push(pattern.with_file_name(name));
        }
    }
    Ok(())
}

fn matches(pattern: &[char], name: &[char]) -> bool {
    // By length: whether the pattern so far matches that much of the name.
    let mut is_matched = vec![false; name.len() + 1];
    is_matched[0] = true;
    for &wanted in pattern {
        if wanted == '*' {
            for length in 1..is_matched.len() {
                is_matched[length] |= is_matched[length - 1];
            }
        } else {
            for (index, &letter) in name.iter().enumerate().rev() {
                is_matched[index + 1] = is_matched[index] && (wanted == '?' || wanted == letter);
            }
            is_matched[0] = false;
        }
    }
    is_matched[name.len()]
}
