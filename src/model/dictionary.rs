//! Reading a dictionary from a file, which may be a model's.

use alloc::vec::Vec;

use super::records;
use super::with_samples::{ENVELOPE, SampleFile};
use crate::engine::contexts::MAX_WINDOW;
use crate::envelope::crc32;
use crate::{Dictionary, Error, Result, memory};

impl Dictionary {
    /// Makes a dictionary from any bytes, of which the last 1 MiB are used. The file of a model from
    /// [`Model::train_with_repeats`](crate::Model::train_with_repeats) stands for its samples.
    pub fn new(file: &[u8]) -> Result<Self> {
        // Every file that ends with its own CRC has the same CRC, so there the stored one is the ID.
        let own_checksum = file
            .split_last_chunk()
            .map(|(checked, &stored)| (checked, u32::from_le_bytes(stored)))
            .filter(|&(checked, stored)| crc32(checked) == stored);
        let Some((checked, id)) = own_checksum else {
            return Self::of_bytes(crc32(file), file);
        };
        match checked.strip_prefix(&ENVELOPE.magic) {
            Some(&[version, ..]) if version != records::ENVELOPE.version => {
                let model = SampleFile::read(file)?.ok_or(Error::UnsupportedVersion(version))?;
                Self::with_content(id, lines_of(&model)?)
            }
            _ => Self::of_bytes(id, checked),
        }
    }

    fn of_bytes(id: u32, file: &[u8]) -> Result<Self> {
        Self::with_content(id, memory::copied(&file[file.len().saturating_sub(MAX_WINDOW)..])?)
    }
}

/// The samples, each as a line.
fn lines_of(model: &SampleFile<'_>) -> Result<Vec<u8>> {
    let mut lines = Vec::new();
    model.learn(&mut |sample| {
        memory::append(&mut lines, sample)?;
        if sample.ends_with(b"\n") { Ok(()) } else { memory::push(&mut lines, b'\n') }
    })?;
    Ok(lines)
}
