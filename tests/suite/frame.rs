//! The `.dh` frame: its bytes, its cost, and its room to grow.

use dynhuff::{Algorithm, Decoder, Error, Format, Options, Status, compress, decompress};

use crate::drive::flushed_frame;
use crate::support::data::{noise, skewed};
use crate::support::options;

const HEADER: &[u8] = b"\x89DHF\x01\x80";

fn raw_size(input: &[u8]) -> usize {
    compress(input, Options::new().format(Format::Raw)).unwrap().len()
}

#[test]
fn the_example_of_the_format_page() {
    // "abb" is 01100001, 0 01100010, 11: 19 bits.
    let checksum = crc32fast::hash(&[HEADER, &[0; 8], b"abb"].concat()).to_le_bytes();
    let expected = [HEADER, b"\xD0\x80\x80\x13", b"\x61\x31\x60", &checksum].concat();
    assert_eq!(compress(b"abb", &Options::new()).unwrap(), expected);
}

#[test]
fn framing_costs_14_bytes_when_short_and_under_a_two_thousandth_when_long() {
    for length in [0, 1, 100, 30_000, 65_536, 70_000, 140_000, 1_000_000] {
        for input in [skewed(length, 1), noise(length, 2), vec![7; length]] {
            let raw = raw_size(&input);
            let framing = compress(&input, &Options::new()).unwrap().len() - raw;
            assert!(framing == 14 || framing * 2000 <= raw, "{framing} bytes on {raw}");
        }
    }
}

#[test]
fn a_short_flush_costs_at_most_3_bytes_and_the_checksums_a_third_of_a_percent() {
    let input = skewed(300_000, 3);
    for message_length in [1, 100, 800] {
        let messages = input.chunks(message_length);
        let unchecked = raw_size(&input) + 14 + 3 * messages.len();
        assert!(flushed_frame(messages, &Options::new()).len() <= unchecked + unchecked / 300);
    }
}

#[test]
fn frames_and_parts_can_be_limited() {
    let frames = compress(b"x", &Options::new()).unwrap().repeat(3);
    let parts = compress(&vec![0; 9 << 20], Options::new().repeats(true).threads(2)).unwrap();
    for (input, threads) in [(&frames, 1), (&frames, 2), (&parts, 1), (&parts, 2)] {
        let decode = |count| decompress(input, Options::new().threads(threads).max_frames(count));
        assert_eq!((decode(3).err(), decode(2).err()), (None, Some(Error::FrameLimit)));
    }
}

#[test]
fn an_idle_flush_writes_nothing() {
    assert_eq!(
        flushed_frame([&b"a"[..], b"", b""], &Options::new()),
        flushed_frame([&b"a"[..]], &Options::new())
    );
}

#[test]
fn frames_concatenate_and_the_decoder_stops_after_each() {
    let first = compress(b"one ", &Options::new()).unwrap();
    let empty = compress(b"", Options::new().arity(4)).unwrap();
    let last = compress(b"two", Options::new().algorithm(Algorithm::Periodic)).unwrap();
    let joined = [&first[..], &empty, &last, &first].concat();
    assert_eq!(decompress(&joined, &Options::new()).unwrap(), b"one twoone ");

    let mut input = &joined[..];
    let status = Decoder::new(&Options::new()).unwrap().decode(&mut input, &mut &mut [0; 99][..]);
    assert_eq!((status, input.len()), (Ok(Status::Done), joined.len() - first.len()));
}

#[test]
fn what_a_later_release_may_write_is_refused_by_number() {
    let refusal = |bytes: &[u8]| decompress(bytes, &Options::new()).unwrap_err();
    assert_eq!(refusal(b"\x89DHF\x02\x80"), Error::UnsupportedVersion(2));
    assert_eq!(refusal(b"\x89DHF\x01\x2A\x01\x01\x80"), Error::UnsupportedOption(42));
    assert_eq!(refusal(b"\x89DHF\x01\x01\x01\x07\x80"), Error::UnsupportedOption(1));
    assert_eq!(refusal(&[HEADER, b"\xE9\x80\x80\x80"].concat()), Error::UnsupportedChunk(5));
    assert_eq!(Error::UnsupportedOption(42).to_string(), "unsupported frame option 42");
}

#[test]
fn options_in_a_header_are_checked_like_any_others() {
    let refusal = |options: &[u8]| {
        decompress(&[b"\x89DHF\x01", options, b"\x80"].concat(), &Options::new()).unwrap_err()
    };
    assert_eq!(refusal(b"\x83\x01\x80"), Error::UpdateEvery);
    assert_eq!(refusal(b"\x85\x01\x01"), Error::HalveAt);
    assert_eq!(refusal(b"\x04\x01\x04"), Error::VitterArity);
    assert_eq!(refusal(b"\x01\x01\x01\x04\x01\x83"), Error::PackedArity);
    assert_eq!(refusal(b"\x02\x01\x01\x01\x01\x01"), Error::Corrupt);
}

#[test]
fn a_primed_frame_needs_its_own_table() {
    let table =
        |first: u64| options(|options| options.weights((first..first + 256).collect::<Vec<_>>()));
    let frame = compress(b"primed", &table(0)).unwrap();
    assert_eq!(decompress(&frame, &table(0)).unwrap(), b"primed");
    assert_eq!(decompress(&frame, &table(1)), Err(Error::WeightsMismatch));
    assert_eq!(decompress(&frame, &Options::new()), Err(Error::WeightsRequired));
    assert_eq!(
        decompress(&compress(b"plain", &Options::new()).unwrap(), &table(0)).unwrap(),
        b"plain"
    );
}
