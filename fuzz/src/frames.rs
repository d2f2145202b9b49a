//! Frames with any payloads and the right checksums, so that the decoder goes on past each chunk.

use arbitrary::Arbitrary;
use dynhuff::{Decoder, Encoder, Error, Options};

use crate::{Changes, Repeats, assert_one_outcome, drain};

const MAX_CHUNKS: usize = 4;

#[derive(Arbitrary, Debug)]
pub enum Payload<'a> {
    Any(&'a [u8], u8),
    /// What the encoder writes for this content, with some bytes changed.
    Changed(Repeats<'a>, Changes),
}

/// The values are the kinds in a long header.
#[derive(Arbitrary, Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Checked = 0,
    EndOfPart = 1,
    EndOfFrame = 2,
    Short,
}

/// The last chunk ends the frame, and no other does.
pub type Chunks<'a> = Vec<(Payload<'a>, Kind)>;

/// A septet, with its parity bit.
pub fn sealed(septet: u8) -> u8 {
    septet & 0x7F | u8::from((septet & 0x7F).count_ones().is_multiple_of(2)) << 7
}

/// A number as so many septets.
pub fn septets(number: u64, count: u32) -> impl Iterator<Item = u8> {
    (0..count).rev().map(move |index| sealed(number.unbounded_shr(7 * index) as u8))
}

/// Whether a frame's header has option 9. With that, a short chunk's length is in bytes.
fn has_repeats(header: &[u8]) -> bool {
    let mut options = &header[5..];
    while let [number, count, rest @ ..] = options
        && let Some((value, rest)) = rest.split_at_checked(usize::from(count & 0x7F))
    {
        if number & 0x7F == 9 {
            return value.iter().any(|septet| septet & 0x7F != 0);
        }
        options = rest;
    }
    false
}

/// Returns the payload of the encoder's next chunk, and its length in bits.
fn encoded_payload(
    encoder: &mut Encoder,
    mut content: &[u8],
    has_repeats: bool,
) -> (Vec<u8>, usize) {
    let (mut chunk, room) = (Vec::new(), content.len() + 64);
    drain(&mut chunk, room, |room| encoder.encode(&mut content, room)).unwrap();
    drain(&mut chunk, room, |room| encoder.flush(room)).unwrap();
    let Some(first) = chunk.first() else { return (chunk, 0) };
    let size = match first & 0x7F {
        0x40.. => 4,
        ..0x20 if has_repeats => 1,
        _ => 2,
    };
    let (header, payload) = chunk.split_at(size);
    let number = header.iter().fold(0, |number, &septet| number << 7 | usize::from(septet & 0x7F));
    let bits = if has_repeats && size < 4 { 8 * (number & 0xFFF) } else { number & 0xFF_FFFF };
    (payload[..bits.div_ceil(8)].to_vec(), bits)
}

fn chunk_header(kind: Kind, bits: u64, has_repeats: bool) -> impl Iterator<Item = u8> {
    match (kind, bits.div_ceil(8)) {
        (Kind::Short, bytes @ ..32) if has_repeats => septets(bytes, 1),
        (Kind::Short, bytes) if has_repeats => septets(1 << 12 | bytes, 2),
        (Kind::Short, _) => septets(bits, 2),
        _ => septets((8 + kind as u64) << 24 | bits, 4),
    }
}

/// No chunk's content is longer than `max_content`.
pub fn check_frame(options: Options, chunks: &Chunks<'_>, cut: u8, max_content: usize) {
    check_frame_with_header(None, options, chunks, cut, max_content);
}

/// The header may be another than the one that the options give.
pub fn check_frame_with_header(
    header: Option<Vec<u8>>,
    mut options: Options,
    chunks: &Chunks<'_>,
    cut: u8,
    max_content: usize,
) {
    let (mut encoder, mut own_header) = (Encoder::new(&options).unwrap(), Vec::new());
    drain(&mut own_header, 128, |room| encoder.encode(&mut &[][..], room)).unwrap();
    let header = header.as_ref().unwrap_or(&own_header);
    let start_checksum = |part: u64| {
        let mut checksum = crc32fast::Hasher::new();
        checksum.update(header);
        checksum.update(&part.to_le_bytes());
        checksum
    };

    // The checksum covers the decoded bytes, so a decoder follows the frame as it is made.
    let mut decoder = Decoder::new(&options).unwrap();
    let (mut frame, mut unread, mut output) = (header.clone(), 0, Vec::new());
    let (mut part, mut checksum) = (0, start_checksum(0));
    let empty = [(Payload::Any(&[], 0), Kind::EndOfFrame)];
    let chunks = if chunks.is_empty() { &empty } else { &chunks[..chunks.len().min(MAX_CHUNKS)] };
    let mut failure = None;
    for (index, (payload, kind)) in chunks.iter().enumerate() {
        let (payload, bits) = match payload {
            Payload::Any(bytes, lack) => {
                (bytes.to_vec(), (8 * bytes.len()).saturating_sub(usize::from(lack % 8)))
            }
            Payload::Changed(content, changes) => {
                let (mut bytes, bits) = encoded_payload(
                    &mut encoder,
                    &content.bytes(max_content),
                    has_repeats(&own_header),
                );
                crate::apply(changes, &mut bytes);
                (bytes, bits)
            }
        };
        let kind = match kind {
            _ if index + 1 == chunks.len() => Kind::EndOfFrame,
            Kind::Short if bits < 1 << 13 => Kind::Short,
            Kind::EndOfPart => Kind::EndOfPart,
            _ => Kind::Checked,
        };
        frame.extend(chunk_header(kind, bits as u64, has_repeats(header)));
        frame.extend(payload);

        let (mut input, decoded) = (&frame[unread..], output.len());
        failure = drain(&mut output, bits + 1, |room| decoder.decode(&mut input, room)).err();
        if failure.is_some() || crate::has_inner_magic(&frame) {
            break;
        }
        checksum.update(&output[decoded..]);
        unread = frame.len();
        if kind != Kind::Short {
            frame.extend(checksum.clone().finalize().to_le_bytes());
        }
        if kind == Kind::EndOfPart {
            part += 1;
            checksum = start_checksum(part);
            encoder.reset();
            drain(&mut Vec::new(), 128, |room| encoder.encode(&mut &[][..], room)).unwrap();
        }
    }

    let outcome = crate::decode(&frame, options.simd(false), 0, 16 * usize::from(cut) + 1);
    if crate::has_inner_magic(&frame) {
        return;
    }
    assert!(outcome.0 == output && output.len() <= dynhuff::MAX_EXPANSION * frame.len());
    assert_eq!(outcome.1, failure);
}

/// Decodes any input in several ways, and now and then also on threads.
pub fn check_any_input(input: &[u8], cut: u8) {
    let mut options = Options::new();
    let (output, error) = assert_one_outcome(input, &mut options, 0, cut);
    // Only the calls that read files ignore a tail of zeros.
    if cut == 0
        && input.starts_with(b"\x89")
        && !matches!(error, Some(Error::TrailingData | Error::UnfinishedFrame))
    {
        let (mut decoder, mut parallel) = (Decoder::new(options.threads(2)).unwrap(), Vec::new());
        let failure = dynhuff::io::decompress(&mut decoder, input, &mut parallel).err();
        assert_eq!(failure.as_ref().and_then(Error::from_io), error);
        assert!(parallel == output);
    }
}
