//! A block to bytes: the kinds of block, and the loops that read codewords.

use alloc::vec::Vec;

use super::ContextCoder;
use super::context::{Address, with_constant_layout};
use super::rules::{MAX_REPEAT, PERIODIC_UNLEARNED, STORED};
use super::symbols::Contexts;
use super::window::Window;
use crate::bits::BitReader;
use crate::cpu::run_on;
use crate::error::require;
use crate::periodic::letters_in;
use crate::{Error, Result, memory};

impl ContextCoder {
    /// The bytes go to `room` if that is simple, and then their number is returned. Otherwise they
    /// replace `spill`.
    pub fn decode(
        &mut self,
        block: &[u8],
        bits: usize,
        room: &mut [u8],
        spill: &mut Vec<u8>,
    ) -> Result<Option<usize>> {
        let has_repeats = self.window.is_some();
        if !has_repeats && block[0] & 0x80 != 0 {
            self.decode_codewords(block, bits, spill)?;
            return Ok(None);
        }
        require(bits.is_multiple_of(8), Error::Corrupt)?;
        match block {
            _ if !has_repeats => self.decode_other_block(block, spill)?,
            [other @ .., 0] => self.decode_other_block(other, spill)?,
            _ => {
                let bytes = self.decode_to_window(block)?;
                if let Some(room) = room.get_mut(..bytes.len()) {
                    room.copy_from_slice(bytes);
                    return Ok(Some(bytes.len()));
                }
                spill.clear();
                memory::append(spill, bytes)?;
            }
        }
        Ok(None)
    }

    fn decode_other_block(&mut self, block: &[u8], bytes: &mut Vec<u8>) -> Result<()> {
        let rules = self.contexts.rules;
        let (&kind, body) = block.split_first().ok_or(Error::Corrupt)?;
        let last_kind = if rules.is_limited { STORED } else { PERIODIC_UNLEARNED };
        require(kind <= last_kind, Error::Corrupt)?;
        require(kind == STORED || cfg!(coder = "periodic"), Error::BuiltWithoutPeriodic)?;
        let count = if kind == STORED { body.len() } else { letters_in(body)? };
        require((1..=rules.block).contains(&count), Error::Corrupt)?;
        memory::set_length(bytes, count)?;
        if kind == STORED {
            bytes.copy_from_slice(body);
        } else {
            self.fresh_periodic()?.decode_block(body, bytes)?;
        }
        if kind == PERIODIC_UNLEARNED { Ok(()) } else { self.learn(bytes) }
    }

    fn decode_codewords(&mut self, block: &[u8], bits: usize, output: &mut Vec<u8>) -> Result<()> {
        let padding = BitReader { bytes: block, position: bits, end: bits }.peek();
        require(padding == 0 && bits > 1, Error::Corrupt)?;
        let Self { contexts, current, cpu, .. } = self;
        memory::set_length(output, bits.min(contexts.rules.block))?;
        let (reader, bytes) = (BitReader { bytes: block, position: 1, end: bits }, &mut output[..]);
        let count = run_on!(
            cpu,
            with_constant_layout(
                contexts.rules.has_successors(),
                #[inline(always)]
                |has_successors| decode_bytes(has_successors, contexts, current, reader, bytes)
            )
        )?;
        output.truncate(count);
        Ok(())
    }

    /// Decodes a block with repeats whose last byte is not 0, and returns its bytes.
    pub(super) fn decode_to_window(&mut self, block: &[u8]) -> Result<&[u8]> {
        let Self { contexts, current, cpu, window, .. } = self;
        let window = window.as_mut().expect("the caller has checked");
        let end = 8 * block.len() - 1 - block[block.len() - 1].trailing_zeros() as usize;
        require(end > 0, Error::Corrupt)?;
        let (reader, filled) = (BitReader { bytes: block, position: 0, end }, &mut *window);
        let count = run_on!(
            cpu,
            with_constant_layout(
                contexts.rules.has_successors(),
                #[inline(always)]
                |has_successors| decode_with_repeats(
                    has_successors,
                    contexts,
                    current,
                    filled,
                    reader
                )
            )
        )?;
        Ok(&window.bytes[window.end - count..window.end])
    }
}

/// Decodes all the reader's bits, and returns the number of bytes. It is an error if they do not fit.
#[inline(always)]
fn decode_bytes(
    has_successors: bool,
    contexts: &mut Contexts,
    current: &mut Address,
    mut reader: BitReader<'_>,
    bytes: &mut [u8],
) -> Result<usize> {
    let (mut context, mut count) = (*current, 0);
    while reader.position < reader.end && count < bytes.len() {
        let (symbol, successor) = contexts.decode(has_successors, context, &mut reader)?;
        (bytes[count], context) = (symbol.value(), successor);
        count += 1;
    }
    *current = context;
    require(reader.position == reader.end, Error::Corrupt)?;
    Ok(count)
}

/// Decodes all the reader's bits to the window's end, and returns the number of bytes. It is an error if
/// they are more than a block.
#[inline(always)]
fn decode_with_repeats(
    has_successors: bool,
    contexts: &mut Contexts,
    current: &mut Address,
    window: &mut Window,
    mut reader: BitReader<'_>,
) -> Result<usize> {
    let max_count = contexts.rules.block.min(reader.end * MAX_REPEAT);
    window.make_room(max_count)?;
    let (mut context, start, end) = (*current, window.end, window.end + max_count);
    window.with_cursor(
        #[inline(always)]
        |cursor| {
            while reader.position < reader.end && cursor.index < end {
                let distances = cursor.start_symbol();
                let (symbol, successor) = contexts.decode(has_successors, context, &mut reader)?;
                if symbol.is_byte() {
                    cursor.put_byte(symbol.value());
                    context = successor;
                } else {
                    let repeat = distances.repeat(symbol);
                    require(cursor.reaches(repeat.distance), Error::Corrupt)?;
                    cursor.put_repeat(repeat);
                    context = contexts.longest(has_successors, cursor.recent);
                }
            }
            Ok(())
        },
    )?;
    *current = context;
    require(reader.position == reader.end && window.end <= end, Error::Corrupt)?;
    Ok(window.end - start)
}
