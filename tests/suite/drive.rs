//! Runs coders and streams to completion.

use dynhuff::{Coder, Decoder, Encoder, Options, Result, Sent, Status};

use crate::support::data::Random;

/// Sends a letter and updates; returns its digits.
pub fn send(coder: &mut Coder, letter: u32) -> Vec<u8> {
    let mut digits = Vec::new();
    let sent = coder.encode_and_transmit(letter, |digit| {
        digits.push(digit);
        true
    });
    assert_ne!(sent.unwrap(), Sent::Stopped);
    coder.update(letter).unwrap();
    digits
}

/// The codewords that the coder sends digit by digit, packed, and their length in bits.
pub fn pack(mut coder: Coder, bytes: &[u8]) -> (Vec<u8>, u64) {
    let (mut packed, mut bits, digit_bits) = (Vec::new(), 0, coder.arity().ilog2());
    for &byte in bytes {
        let sent = coder.encode_and_transmit(byte.into(), |digit| {
            for shift in (0..digit_bits).rev() {
                packed.resize(bits as usize / 8 + 1, 0);
                packed[bits as usize / 8] |= (digit >> shift & 1) << (7 - bits % 8);
                bits += 1;
            }
            true
        });
        assert_eq!(sent, Ok(Sent::Letter));
        coder.update(byte.into()).unwrap();
    }
    (packed, bits)
}

/// Decodes into a buffer of exactly the original length.
pub fn restore(compressed: &[u8], length: usize, options: &Options) -> Result<Vec<u8>> {
    let mut output = vec![0; length];
    let written = dynhuff::decompress_into(compressed, &mut output, options)?;
    output.truncate(written);
    Ok(output)
}

/// Cuts buffers to random sizes from 1 to `largest`.
pub struct Cuts {
    random: Random,
    largest: u64,
    pub output: Vec<u8>,
}

impl Cuts {
    pub fn new(largest: u64, seed: u64) -> Self {
        Self { random: Random(seed), largest, output: Vec::new() }
    }

    fn size(&mut self) -> usize {
        1 + self.random.below(self.largest) as usize
    }

    /// Repeats a call while it asks for room.
    pub fn drain(
        &mut self,
        mut call: impl FnMut(&mut &mut [u8]) -> Result<Status>,
    ) -> Result<Status> {
        loop {
            let (start, size) = (self.output.len(), self.size());
            self.output.resize(start + size, 0);
            let mut room = &mut self.output[start..];
            let status = call(&mut room);
            let unused = room.len();
            self.output.truncate(start + size - unused);
            if status != Ok(Status::NeedOutput) {
                return status;
            }
            assert_eq!(unused, 0, "room was asked for while there was some");
        }
    }

    pub fn feed(
        &mut self,
        mut input: &[u8],
        mut call: impl FnMut(&mut &[u8], &mut &mut [u8]) -> Result<Status>,
    ) -> Result<()> {
        while !input.is_empty() {
            let mut piece = input.split_off(..self.size().min(input.len())).unwrap();
            while !piece.is_empty() {
                _ = self.drain(|room| call(&mut piece, room))?;
            }
        }
        Ok(())
    }

    pub fn encode(&mut self, encoder: &mut Encoder, input: &[u8]) -> Result<Vec<u8>> {
        self.feed(input, |input, room| encoder.encode(input, room))?;
        assert_eq!(self.drain(|room| encoder.finish(room))?, Status::Done);
        if let Some(byte) = encoder.first_byte() {
            self.output[0] = byte;
        }
        Ok(std::mem::take(&mut self.output))
    }

    /// On an error, `output` has what came before it.
    pub fn decode(&mut self, decoder: &mut Decoder, input: &[u8]) -> Result<Vec<u8>> {
        self.feed(input, |input, room| decoder.decode(input, room))?;
        assert_eq!(self.drain(|room| decoder.finish(room))?, Status::Done);
        Ok(std::mem::take(&mut self.output))
    }
}

/// What is sent for each message when it is flushed, and last the end of the frame.
pub fn flushed_packets<'a>(
    messages: impl IntoIterator<Item = &'a [u8]>,
    options: &Options,
) -> Vec<Vec<u8>> {
    let (mut encoder, mut cuts) = (Encoder::new(options).unwrap(), Cuts::new(4096, 0));
    let mut packets = Vec::new();
    for message in messages {
        cuts.feed(message, |input, room| encoder.encode(input, room)).unwrap();
        assert_eq!(cuts.drain(|room| encoder.flush(room)), Ok(Status::Done));
        packets.push(cuts.output.to_vec());
        cuts.output.clear();
    }
    packets.push(cuts.encode(&mut encoder, &[]).unwrap());
    packets
}

pub fn flushed_frame<'a>(
    messages: impl IntoIterator<Item = &'a [u8]>,
    options: &Options,
) -> Vec<u8> {
    flushed_packets(messages, options).concat()
}

/// Each payload of a frame that is not empty, and its length in bits.
pub fn payloads(frame: &[u8]) -> Vec<(&[u8], usize)> {
    let (mut rest, mut payloads) = (&frame[5..], Vec::new());
    let mut has_repeats = false;
    while rest[0] != 0x80 {
        has_repeats |= rest[0] & 0x7F == 9;
        rest = &rest[2 + usize::from(rest[1] & 0x7F)..];
    }
    rest = &rest[1..];
    while let Some(first) = rest.first() {
        let (header, checksum) = match first & 0x7F {
            0x40.. => (4, 4),
            ..0x20 if has_repeats => (1, 0),
            _ => (2, 0),
        };
        let number =
            rest[..header].iter().fold(0, |number, byte| number << 7 | usize::from(byte & 0x7F));
        let bits = if has_repeats && header < 4 { 8 * (number % 4096) } else { number % (1 << 24) };
        let end = header + bits.div_ceil(8);
        payloads.extend((bits > 0).then(|| (&rest[header..end], bits)));
        rest = &rest[end + checksum..];
    }
    payloads
}

pub fn bit_string(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:08b}")).collect()
}

/// A saved coder or a model with this body, and the right size and checksum.
pub fn sealed(magic: &[u8; 4], body: &[u8]) -> Vec<u8> {
    let size = (body.len() as u32 + 13).to_le_bytes();
    let checked = [&magic[..], &[1], &size, body].concat();
    [&checked[..], &crc32fast::hash(&checked).to_le_bytes()].concat()
}
