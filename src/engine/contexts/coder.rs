//! Bytes to codewords and back, falling from the longest context to shorter ones.

use super::codes::{Codes, ROOT};
use super::group::{Group, Position, find_byte, find_codeword};
use crate::bits::{BitReader, BitWriter};
use crate::cpu::{Kernel, Lanes, entry_points};
use crate::error::require;
use crate::memory::try_clone_fields;
use crate::options::MAX_ORDER;
use crate::{Error, Result};

/// Four codewords of 15 bits, and a byte.
pub(super) const MAX_BYTES_PER_BYTE: usize = 9;

pub(super) struct ContextCoder {
    codes: Codes,
    order: usize,
    /// The longest context for the next byte.
    current: usize,
    /// Its order, which is lower than `order` only for the first few bytes.
    current_order: usize,
}

try_clone_fields!(ContextCoder: codes);

/// The contexts that lack a byte, the longest first.
#[derive(Default)]
struct Misses {
    contexts: [usize; MAX_ORDER as usize + 1],
    count: usize,
}

impl Misses {
    #[inline(always)]
    fn push(&mut self, context: usize) {
        self.contexts[self.count] = context;
        self.count += 1;
    }
}

impl ContextCoder {
    pub fn new(order: u32) -> Result<Self> {
        Ok(Self {
            codes: Codes::new(order)?,
            order: order as usize,
            current: ROOT,
            current_order: 0,
        })
    }

    pub fn reset(&mut self) {
        self.codes.clear();
        self.current = ROOT;
        self.current_order = 0;
    }

    /// Encodes a byte that `context` lacks, and returns the next context.
    #[inline(always)]
    fn encode_escaped(
        &mut self,
        mut context: usize,
        byte: u8,
        writer: &mut BitWriter<'_>,
    ) -> Result<usize> {
        let mut misses = Misses::default();
        put_codeword(&self.codes.groups, self.codes.context(context).escape(), writer);
        let successor = loop {
            let Some(shorter) = self.next_to_try(context, &mut misses) else {
                writer.put(byte.into(), 8);
                break ROOT;
            };
            context = shorter;
            if let Some(entry) = find_byte(&self.codes.groups, context, byte) {
                put_codeword(&self.codes.groups, entry, writer);
                break self.codes.count(context, entry);
            }
            put_codeword(&self.codes.groups, self.codes.context(context).escape(), writer);
        };
        self.learn(byte, &misses, successor)
    }

    /// Decodes the rest of a byte after the escape of `context`. Returns it, and the next context.
    #[inline(always)]
    fn decode_escaped(
        &mut self,
        mut context: usize,
        reader: &mut BitReader<'_>,
    ) -> Result<(u8, usize)> {
        let mut misses = Misses::default();
        let (byte, successor) = loop {
            let Some(shorter) = self.next_to_try(context, &mut misses) else {
                let byte = (reader.peek() >> 56) as u8;
                reader.position += 8;
                break (byte, ROOT);
            };
            let (entry, byte) = self.take(shorter, reader);
            if let Some(byte) = byte {
                break (byte, self.codes.count(shorter, entry));
            }
            context = shorter;
        };
        // The last context that escaped has every byte of the longer ones.
        require(find_byte(&self.codes.groups, context, byte).is_none(), Error::Corrupt)?;
        Ok((byte, self.learn(byte, &misses, successor)?))
    }

    /// Reads one codeword. Returns its entry, and its byte unless it is the escape.
    #[inline(always)]
    fn take(&self, context: usize, reader: &mut BitReader<'_>) -> (Position, Option<u8>) {
        let entry = find_codeword(&self.codes.groups, context, reader.peek());
        let group = &self.codes.groups[entry.group];
        reader.position += group.length(entry.slot) as usize;
        (entry, group.byte(entry.slot))
    }

    /// After an escape from `context`, the next shorter one that has other bytes. A shorter context
    /// has all the bytes of a longer one, so one of the same size cannot help, and costs no bits.
    #[inline(always)]
    fn next_to_try(&self, mut context: usize, misses: &mut Misses) -> Option<usize> {
        let size = self.codes.context(context).size;
        loop {
            misses.push(context);
            if context == ROOT {
                return None;
            }
            context = self.codes.context(context).shorter as usize;
            if self.codes.context(context).size > size {
                return Some(context);
            }
        }
    }

    /// Adds a byte to the contexts that lacked it, and returns the next context. `successor` is the
    /// longest context that ends with this byte and exists already.
    #[inline(always)]
    fn learn(&mut self, byte: u8, misses: &Misses, mut successor: usize) -> Result<usize> {
        self.codes.make_room()?;
        for index in (0..misses.count).rev() {
            if self.current_order - index < self.order {
                successor = self.codes.add_context(successor);
            }
            self.codes.add_byte(misses.contexts[index], byte, successor);
        }
        // The first bytes all come here, since their contexts are empty.
        self.current_order = self.order.min(self.current_order + 1);
        if self.codes.is_full() {
            self.reset();
            return Ok(ROOT);
        }
        Ok(successor)
    }
}

#[inline(always)]
fn put_codeword(groups: &[Group], entry: Position, writer: &mut BitWriter<'_>) {
    let group = &groups[entry.group];
    writer.put(group.codeword(entry.slot), group.length(entry.slot));
}

/// Encodes all the bytes, and returns the writer's position.
pub(super) struct EncodeContexts<'a> {
    pub coder: &'a mut ContextCoder,
    pub bytes: &'a [u8],
    pub writer: BitWriter<'a>,
}

impl Kernel for EncodeContexts<'_> {
    type Output = Result<usize>;
    entry_points!(Kernel);

    #[inline(always)]
    fn run<L: Lanes>(self) -> Result<usize> {
        let Self { coder, bytes, mut writer } = self;
        let mut context = coder.current;
        for &byte in bytes {
            context = match find_byte(&coder.codes.groups, context, byte) {
                Some(entry) => {
                    put_codeword(&coder.codes.groups, entry, &mut writer);
                    coder.codes.count(context, entry)
                }
                None => coder.encode_escaped(context, byte, &mut writer)?,
            };
        }
        coder.current = context;
        Ok(writer.position())
    }
}

/// Decodes all the reader's bits, and returns the number of bytes. It is an error if they do not fit.
pub(super) struct DecodeContexts<'a> {
    pub coder: &'a mut ContextCoder,
    pub reader: BitReader<'a>,
    pub bytes: &'a mut [u8],
}

impl Kernel for DecodeContexts<'_> {
    type Output = Result<usize>;
    entry_points!(Kernel);

    #[inline(always)]
    fn run<L: Lanes>(self) -> Result<usize> {
        let Self { coder, mut reader, bytes } = self;
        let (mut context, mut count) = (coder.current, 0);
        while reader.position < reader.end && count < bytes.len() {
            (bytes[count], context) = match coder.take(context, &mut reader) {
                (entry, Some(byte)) => (byte, coder.codes.count(context, entry)),
                (_, None) => coder.decode_escaped(context, &mut reader)?,
            };
            count += 1;
        }
        coder.current = context;
        require(reader.position == reader.end, Error::Corrupt)?;
        Ok(count)
    }
}
