//! Frames with any payloads and the right checksums, so that the decoder goes on past each chunk.

use arbitrary::Arbitrary;
use dynhuff::{Decoder, Encoder, Error, Options};

use crate::{Changes, Repeats, assert_one_outcome, drain};

const MAX_CHUNKS: usize = 4;
const END_OF_PART: usize = 1;
const END_OF_FRAME: usize = 2;

#[derive(Arbitrary, Debug)]
pub enum Payload<'a> {
    Any(&'a [u8], u8),
    /// What the encoder writes for this content, with some bytes changed.
    Changed(Repeats<'a>, Changes),
}

/// A payload, and whether it ends a part.
pub type Chunks<'a> = Vec<(Payload<'a>, bool)>;

/// A septet, with its parity bit.
pub fn sealed(septet: u8) -> u8 {
    septet & 0x7F | u8::from((septet & 0x7F).count_ones().is_multiple_of(2)) << 7
}

/// Returns the payload of the encoder's next chunk, and its length in bits.
fn encoded_payload(encoder: &mut Encoder, mut content: &[u8]) -> (Vec<u8>, usize) {
    let (mut chunk, room) = (Vec::new(), content.len() + 64);
    drain(&mut chunk, room, |room| encoder.encode(&mut content, room)).unwrap();
    drain(&mut chunk, room, |room| encoder.flush(room)).unwrap();
    let Some(first) = chunk.first() else { return (chunk, 0) };
    let (header, payload) = chunk.split_at(if first & 0x40 == 0 { 2 } else { 4 });
    let number = header.iter().fold(0, |number, &septet| number << 7 | usize::from(septet & 0x7F));
    let bits = number & 0xFF_FFFF;
    (payload[..bits.div_ceil(8)].to_vec(), bits)
}

/// No chunk's content is longer than `max_content`.
pub fn check_frame(mut options: Options, chunks: &Chunks<'_>, cut: u8, max_content: usize) {
    let mut encoder = Encoder::new(&options).unwrap();
    let mut header = Vec::new();
    drain(&mut header, 128, |room| encoder.encode(&mut &[][..], room)).unwrap();
    let start_checksum = |part: u64| {
        let mut checksum = crc32fast::Hasher::new();
        checksum.update(&header);
        checksum.update(&part.to_le_bytes());
        checksum
    };

    // The checksum covers the decoded bytes, so a decoder follows the frame as it is made.
    let mut decoder = Decoder::new(&options).unwrap();
    let (mut frame, mut unread, mut output) = (header.clone(), 0, Vec::new());
    let (mut part, mut checksum) = (0, start_checksum(0));
    let chunks = &chunks[..chunks.len().min(MAX_CHUNKS)];
    let mut failure = None;
    for (index, (payload, ends_part)) in chunks.iter().enumerate() {
        let (payload, bits) = match payload {
            Payload::Any(bytes, lack) => {
                (bytes.to_vec(), (8 * bytes.len()).saturating_sub(usize::from(lack % 8)))
            }
            Payload::Changed(content, changes) => {
                let (mut bytes, bits) = encoded_payload(&mut encoder, &content.bytes(max_content));
                crate::apply(changes, &mut bytes);
                (bytes, bits)
            }
        };
        let kind = if index + 1 == chunks.len() { END_OF_FRAME } else { usize::from(*ends_part) };
        let number = (8 + kind) << 24 | bits;
        frame.extend([21, 14, 7, 0].map(|shift| sealed((number >> shift) as u8)));
        frame.extend(payload);

        let (mut input, decoded) = (&frame[unread..], output.len());
        failure = drain(&mut output, bits + 1, |room| decoder.decode(&mut input, room)).err();
        if failure.is_some() {
            break;
        }
        checksum.update(&output[decoded..]);
        unread = frame.len();
        frame.extend(checksum.clone().finalize().to_le_bytes());
        if kind == END_OF_PART {
            part += 1;
            checksum = start_checksum(part);
            encoder.reset();
            drain(&mut Vec::new(), 128, |room| encoder.encode(&mut &[][..], room)).unwrap();
        }
    }

    let outcome = crate::decode(&frame, options.simd(false), 0, 16 * usize::from(cut) + 1);
    assert!(outcome.0 == output && output.len() <= dynhuff::MAX_EXPANSION * frame.len());
    assert_eq!(outcome.1, if chunks.is_empty() { Some(Error::Truncated) } else { failure });
}

/// Decodes any input in several ways, and now and then also on threads.
pub fn check_any_input(input: &[u8], cut: u8) {
    let mut options = Options::new();
    let (output, error) = assert_one_outcome(input, &mut options, 0, cut);
    // Only the calls that read files ignore a tail of zeros.
    if cut == 0 && input.starts_with(b"\x89") && error != Some(Error::TrailingData) {
        let (mut decoder, mut parallel) = (Decoder::new(options.threads(2)).unwrap(), Vec::new());
        let failure = dynhuff::io::decompress(&mut decoder, input, &mut parallel).err();
        assert_eq!(failure.as_ref().and_then(Error::from_io), error);
        assert!(parallel == output);
    }
    // Python uses these two to follow frames without decoding them.
    let ends_a_frame = dynhuff::for_bindings::FrameScanner::at_start().scan(input);
    let size = dynhuff::for_bindings::stated_size(input);
    if error.is_none() && input.starts_with(b"\x89") {
        assert!(ends_a_frame == Ok(true) && size.is_none_or(|size| size == output.len()));
    }
}
