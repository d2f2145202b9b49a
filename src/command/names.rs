//! The names that the user sees: of options' values, of files and of bytes.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use crate::{Algorithm, Escape, Format};

/// A format's name is also the extension of its files.
pub(super) const FORMATS: [(&str, Format); 7] = [
    ("dh", Format::Dh),
    ("raw", Format::Raw),
    ("fgk", Format::Fgk),
    ("fgk32", Format::Fgk32),
    ("vtr", Format::Vtr),
    ("vtr32", Format::Vtr32),
    ("v", Format::V),
];

pub(super) const ALGORITHMS: [(&str, Algorithm); 3] =
    [("vitter", Algorithm::Vitter), ("fgk", Algorithm::Fgk), ("periodic", Algorithm::Periodic)];

pub(super) const ESCAPES: [(&str, Escape); 2] =
    [("shrinking", Escape::Shrinking), ("fixed", Escape::Fixed)];

pub(super) fn name_in<T: PartialEq>(table: &[(&'static str, T)], value: T) -> &'static str {
    let (name, _) = table.iter().find(|(_, known)| *known == value).expect("a value with a name");
    name
}

pub(super) fn suffix_of(format: Format) -> OsString {
    format!(".{}", name_in(&FORMATS, format)).into()
}

pub(super) fn format_by_suffix(path: &Path) -> Option<Format> {
    let extension = path.extension()?;
    let (_, format) = FORMATS.iter().find(|(name, _)| extension.eq_ignore_ascii_case(name))?;
    Some(*format)
}

pub(super) fn with_suffix(path: &Path, suffix: &OsStr) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// Returns `None` unless the file's name ends in `suffix`, in either case, and has more before it.
pub(super) fn without_suffix(path: &Path, suffix: &OsStr) -> Option<PathBuf> {
    let name = path.file_name()?.as_encoded_bytes();
    let (stem, end) = name.split_at(name.len().checked_sub(suffix.len())?);
    if stem.is_empty() || !end.eq_ignore_ascii_case(suffix.as_encoded_bytes()) {
        return None;
    }
    Some(path.with_file_name(super::os::files::name_from_bytes(stem)))
}

/// A file name that is safe to print: it cannot break a line or control a terminal.
pub(super) fn printable(path: &Path) -> String {
    let mut text = String::new();
    for character in path.to_string_lossy().chars() {
        if character.is_control() {
            text.extend(character.escape_default());
        } else {
            text.push(character);
        }
    }
    text
}

/// A byte in printable ASCII, without spaces.
pub(super) fn label(byte: u8) -> String {
    if byte.is_ascii_graphic() { char::from(byte).into() } else { format!("0x{byte:02x}") }
}
