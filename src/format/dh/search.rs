//! Looks for a frame's header among other bytes.
//!
//! A search proves nothing, since a stored block may hold a whole `.dh` file. Only the [`Parser`](super::Parser)
//! finds frames exactly.

use super::header::{Header, MAGIC};
use crate::Error;

/// The magic number and the version. A header is not recognised by fewer bytes.
pub(super) const SIGNATURE: usize = MAGIC.len() + 1;

/// This many bytes are tested at once, in a loop that the compiler turns into vector instructions.
const GROUP: usize = 32;

fn find_magic(bytes: &[u8]) -> Option<usize> {
    let mut start = 0;
    loop {
        while let Some(group) = bytes[start..].first_chunk::<{ GROUP + 1 }>()
            && !(0..GROUP).fold(false, |is_found, index| {
                is_found | (group[index] == MAGIC[0]) & (group[index + 1] == MAGIC[1])
            })
        {
            start += GROUP;
        }
        let mut candidates = bytes[start..].array_windows().take(GROUP);
        if let Some(index) = candidates.position(|&candidate| candidate == MAGIC) {
            return Some(start + index);
        }
        start += GROUP;
        if start >= bytes.len() {
            return None;
        }
    }
}

#[inline(never)]
pub(super) fn has_magic(bytes: &[u8]) -> bool {
    find_magic(bytes).is_some()
}

/// The first index at which a valid header starts. The end of `bytes` may cut it short.
#[inline(never)]
pub fn find_header(bytes: &[u8]) -> Option<usize> {
    let mut start = 0;
    loop {
        start += find_magic(&bytes[start..])?;
        let candidate = &bytes[start..];
        if candidate.len() >= SIGNATURE
            && matches!(Header::read(candidate), Ok(_) | Err(Error::Truncated))
        {
            return Some(start);
        }
        start += 1;
    }
}

/// Whether the magic number of a header starts in `first`, and the header goes on in `second`.
#[inline]
pub fn header_spans(first: &[u8], second: &[u8]) -> bool {
    let first = &first[first.len().saturating_sub(MAGIC.len())..];
    first.iter().any(|&byte| byte == MAGIC[0]) && starts_in_first(first, second)
}

#[cold]
fn starts_in_first(first: &[u8], second: &[u8]) -> bool {
    let (mut joined, mut length) = ([0; 16], 0);
    for (place, &byte) in joined.iter_mut().zip(first.iter().chain(second)) {
        *place = byte;
        length += 1;
    }
    find_header(&joined[..length]).is_some_and(|index| index < first.len())
}

/// The index after the last byte that is not 0. A power cut can leave zeros from there on.
pub fn end_of_data(bytes: &[u8]) -> Option<usize> {
    Some(bytes.iter().rposition(|&byte| byte != 0)? + 1)
}
