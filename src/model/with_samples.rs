//! A model's file of version 2, which holds samples. Packets can repeat parts of them, and a stream
//! can take them as its dictionary.
//!
//! The samples are compressed with repeats, so to decode them is also to learn them.

use alloc::vec::Vec;

use super::packet::{MessageEncoder, write_codewords};
use super::records::{self, MAX_FILE_SIZE};
use crate::bits::BitWriter;
use crate::contexts::{Frozen, FrozenCoder, SampleCoder};
use crate::cpu::{Cpu, run_on};
use crate::envelope::Envelope;
use crate::error::require;
use crate::{Error, MAX_ORDER, Result, memory};

pub(super) const ENVELOPE: Envelope = Envelope { version: 2, ..records::ENVELOPE };

/// The expected ratio, the order, and the size of the fixed codes.
const HEADER_SIZE: usize = 7;

/// What the file takes beside its fixed codes and its samples.
pub(super) const OVERHEAD: usize = Envelope::OVERHEAD + HEADER_SIZE;

pub(super) struct SampleFile<'a> {
    pub scaled_ratio: u16,
    pub order: u32,
    /// A whole file of version 1, if packets are to use that instead of repeats. Otherwise empty.
    pub fixed_codes: &'a [u8],
    /// Each sample's block, after two bytes with its size.
    pub blocks: &'a [u8],
}

impl<'a> SampleFile<'a> {
    /// Returns `None` for a file of any other version. The blocks are not checked yet.
    pub fn read(file: &'a [u8]) -> Result<Option<Self>> {
        let body = match ENVELOPE.open(file) {
            Err(Error::UnsupportedVersion(_)) => return Ok(None),
            body => body?,
        };
        let (&[ratio_low, ratio_high, order, ref size @ ..], rest) =
            body.split_first_chunk::<HEADER_SIZE>().ok_or(Error::Corrupt)?;
        let (fixed_codes, blocks) =
            rest.split_at_checked(u32::from_le_bytes(*size) as usize).ok_or(Error::Corrupt)?;
        let (scaled_ratio, order) = (u16::from_le_bytes([ratio_low, ratio_high]), order.into());
        require(file.len() <= MAX_FILE_SIZE && (1..=MAX_ORDER).contains(&order), Error::Corrupt)?;
        Ok(Some(Self { scaled_ratio, order, fixed_codes, blocks }))
    }

    pub fn write(&self) -> Result<Vec<u8>> {
        let (ratio, size) =
            (self.scaled_ratio.to_le_bytes(), (self.fixed_codes.len() as u32).to_le_bytes());
        let mut file = memory::filled(0, OVERHEAD + self.fixed_codes.len() + self.blocks.len())?;
        ENVELOPE.write(&mut file, |mut body| {
            for field in [&ratio[..], &[self.order as u8], &size, self.fixed_codes, self.blocks] {
                body.split_off_mut(..field.len())
                    .expect("it has been counted")
                    .copy_from_slice(field);
            }
        });
        Ok(file)
    }

    /// Decodes the samples, shows each to `visit`, and returns the coder that has learned them.
    pub fn learn(&self, visit: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<SampleCoder> {
        let (mut coder, mut blocks) = (SampleCoder::new(self.order)?, self.blocks);
        while !blocks.is_empty() {
            let (&size, rest) = blocks.split_first_chunk().ok_or(Error::Corrupt)?;
            blocks = rest;
            let block =
                blocks.split_off(..u16::from_le_bytes(size).into()).ok_or(Error::Corrupt)?;
            visit(coder.decode(block)?)?;
        }
        Ok(coder)
    }

    /// The state from which packets with repeats are coded.
    pub fn freeze(&self) -> Result<Frozen> {
        Ok(self.learn(&mut |_| Ok(()))?.freeze())
    }
}

/// The samples of a file that ends with its own checksum, each as a line. Returns `None` unless it is
/// a model that has samples.
pub(crate) fn samples_as_lines(file: &[u8]) -> Result<Option<Vec<u8>>> {
    let version = match file.strip_prefix(&ENVELOPE.magic) {
        Some(&[version, _, _, _, _, ..]) if version != records::ENVELOPE.version => version,
        _ => return Ok(None),
    };
    require(cfg!(coder = "models"), Error::BuiltWithoutModels)?;
    let model = SampleFile::read(file)?.ok_or(Error::UnsupportedVersion(version))?;
    let mut lines = Vec::new();
    model.learn(&mut |sample| {
        memory::append(&mut lines, sample)?;
        if sample.ends_with(b"\n") { Ok(()) } else { memory::push(&mut lines, b'\n') }
    })?;
    Ok(Some(lines))
}

/// Returns the number of bytes, or `None` if they do not fit.
pub(super) fn encode(frozen: &Frozen, message: &[u8], output: &mut [u8]) -> Option<usize> {
    let encoder = RepeatEncoder { coder: frozen.start(), message };
    run_on!(Cpu::choose(true), write_codewords(encoder, message, output))
}

pub(super) fn decode(frozen: &Frozen, codewords: &[u8], message: &mut [u8]) -> Result<usize> {
    run_on!(Cpu::choose(true), frozen.start().decode(codewords, message))
}

struct RepeatEncoder<'a> {
    coder: FrozenCoder<'a>,
    /// The whole message, since a repeat is predicted from the bytes before it.
    message: &'a [u8],
}

impl MessageEncoder for RepeatEncoder<'_> {
    #[inline(always)]
    fn put_next(&mut self, rest: &[u8], writer: &mut BitWriter<'_>) -> usize {
        self.coder.put_symbol(self.message, self.message.len() - rest.len(), writer)
    }

    #[inline(always)]
    fn put_padding(&mut self, end: usize, writer: &mut BitWriter<'_>) {
        self.coder.put_escapes(end, writer);
    }
}
