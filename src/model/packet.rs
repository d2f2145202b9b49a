//! Writing a packet's codewords into the caller's buffer.

use crate::bits::BitWriter;

/// The codewords go through a buffer of this size, since the writer stores whole words.
const BUFFER_SIZE: usize = 192;
/// Room for a byte's longest codeword, for as many bits of padding, and for a word.
const SLACK: usize = 48;

/// A model's state within one message.
pub(super) trait MessageEncoder {
    /// Puts the codewords for the first bytes of `message`, and returns their number.
    fn put_next(&mut self, message: &[u8], writer: &mut BitWriter<'_>) -> usize;

    /// Puts escapes, until they reach bit `end` or there are no more.
    fn put_padding(&mut self, end: usize, writer: &mut BitWriter<'_>);
}

/// Returns the number of bytes, or `None` if they do not fit.
#[inline(always)]
pub(super) fn write_codewords(
    mut encoder: impl MessageEncoder,
    mut message: &[u8],
    output: &mut [u8],
) -> Option<usize> {
    let mut buffer = [0; BUFFER_SIZE];
    let (mut bits, mut size) = (0, 0);
    loop {
        let mut writer = BitWriter::new(&mut buffer, bits);
        while !message.is_empty() && writer.room() >= SLACK {
            message = &message[encoder.put_next(message, &mut writer)..];
        }
        bits = writer.position();
        if message.is_empty() {
            // The last byte is filled with the start of a codeword that cannot end in it.
            bits = bits.next_multiple_of(8);
            encoder.put_padding(bits, &mut writer);
        }
        let whole_bytes = &buffer[..bits / 8];
        output.get_mut(size..size + whole_bytes.len())?.copy_from_slice(whole_bytes);
        size += whole_bytes.len();
        if message.is_empty() {
            return Some(size);
        }
        buffer[0] = buffer[bits / 8];
        bits %= 8;
    }
}
