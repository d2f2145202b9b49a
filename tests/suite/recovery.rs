//! Joins and damage, with recovery and without.

use dynhuff::{Algorithm, Decoder, Dictionary, Error, Options, Skipped, compress, decompress};

use crate::drive::{Cuts, flushed_frame, flushed_packets};
use crate::support::data::{Random, lines, log, noise};
use crate::support::options;

pub fn coders() -> [Options; 4] {
    [
        options(|options| options.repeats(true)),
        Options::new(),
        options(|options| options.order(2)),
        options(|options| options.algorithm(Algorithm::Periodic)),
    ]
}

struct Recovered {
    output: Vec<u8>,
    verified: u64,
    skipped: Vec<Skipped>,
}

fn recover_in_pieces(input: &[u8], options: &Options, largest: u64) -> Recovered {
    let (mut decoder, mut cuts) =
        (Decoder::new(options.clone().recover(true)).unwrap(), Cuts::new(largest, 0));
    let result = cuts.decode(&mut decoder, input);
    let skipped = Vec::from_iter(std::iter::from_fn(|| decoder.take_skipped()));
    assert_eq!(result.is_ok(), skipped.is_empty());
    Recovered { output: result.unwrap_or(cuts.output), verified: decoder.total_verified(), skipped }
}

fn recover(input: &[u8]) -> Recovered {
    let [whole, in_pieces] =
        [1 << 16, 5].map(|largest| recover_in_pieces(input, &Options::new(), largest));
    assert_eq!(whole.skipped, in_pieces.skipped);
    assert!(whole.output == in_pieces.output);
    whole
}

/// The number of packets within the first `length` bytes, and their size.
pub fn whole_packets(packets: &[Vec<u8>], length: usize) -> (usize, usize) {
    let ends = packets.iter().scan(0, |end, packet| {
        *end += packet.len();
        Some(*end)
    });
    (1..).zip(ends).take_while(|&(_, end)| end <= length).last().unwrap_or((0, 0))
}

#[test]
fn a_frame_that_is_cut_anywhere_and_appended_to_gives_its_whole_chunks() {
    let (first, second) = (log(25, 1), log(9, 2));
    for mut options in coders() {
        let packets = flushed_packets(lines(&first), options.check_every(200));
        let (frame, next) = (packets.concat(), flushed_frame(lines(&second), &options));
        for length in 1..frame.len() {
            let (count, size) = whole_packets(&packets, length);
            let whole_chunks = lines(&first)[..count].concat();
            let cut = recover(&frame[..length]);
            assert!(cut.output == whole_chunks, "{length} {options:?}");
            assert_eq!(cut.skipped[0].cause, Error::Truncated);

            let joined = recover(&[&frame[..length], &next].concat());
            // The next frame's first byte may be the very one that was missing.
            if frame[length] != next[0] {
                assert!(
                    joined.output == [&whole_chunks[..], &second].concat(),
                    "{length} {options:?}"
                );
                let [Skipped { start, end, cause: Error::UnfinishedFrame, .. }] =
                    joined.skipped[..]
                else {
                    panic!("{length}: {:?}", joined.skipped)
                };
                assert!(end == length as u64 && (count == 0 || start == size as u64));
            }
        }
    }
}

#[test]
fn without_recovery_no_text_is_invented_at_a_join() {
    let (first, second) = (log(60, 1), log(9, 2));
    for options in coders() {
        let packets = flushed_packets(lines(&first), &options);
        let next = flushed_frame(lines(&second), &options);
        for frame in [packets.concat(), compress(&first, &options).unwrap()] {
            for length in 20..frame.len() - 8 {
                let (mut decoder, mut output) = (Decoder::new(&options).unwrap(), vec![0; 1 << 16]);
                let joined = [&frame[..length], &next].concat();
                let result = decoder.decode(&mut &joined[..], &mut &mut output[..]);
                output.truncate(decoder.total_out() as usize);
                assert!(result.and_then(|_| decoder.finish(&mut &mut [0; 99][..])).is_err());

                // A torn block that is stored cannot be told from one that stores a frame.
                let holds_frame = output.windows(4).any(|bytes| bytes == b"\x89DHF");
                let is_noticed =
                    first.starts_with(&output) && decoder.error_offset().unwrap() <= length as u64;
                assert!(is_noticed || holds_frame, "{length} {options:?}");
            }
        }
    }
}

#[test]
fn a_damaged_frame_gives_only_verified_bytes_and_the_others_are_whole() {
    let texts = [1, 2, 3].map(|seed| log(30, seed));
    for mut options in coders() {
        let frames =
            texts.each_ref().map(|text| flushed_frame(lines(text), options.check_every(150)));
        let middle = frames[0].len()..frames[0].len() + frames[1].len();
        for (index, mask) in
            middle.clone().flat_map(|index| [(index, 1 << (index % 8)), (index, 0xFF)])
        {
            let mut damaged = frames.concat();
            damaged[index] ^= mask;
            let Recovered { output, verified, skipped } = recover(&damaged);
            let inner = output
                .strip_prefix(&texts[0][..])
                .and_then(|rest| rest.strip_suffix(&texts[2][..]));
            assert!(texts[1].starts_with(inner.unwrap()), "{index} {mask} {options:?}");
            // With its last chunk's header gone, a frame can look unfinished.
            assert!(
                verified == output.len() as u64
                    || (middle.end - 8..middle.end - 4).contains(&index),
                "{index} {mask} {options:?}"
            );
            if let [range] = skipped[..] {
                assert!(range.start <= index as u64 && range.end == middle.end as u64);
            } else {
                assert!(skipped.is_empty() && output == texts.concat());
            }
        }
    }
}

#[test]
fn a_bad_sector_loses_only_the_frames_that_it_touches() {
    let text = log(6000, 1);
    let file =
        flushed_frame(lines(&text), &options(|options| options.repeats(true).restart(20_000)));
    for seed in 0..60 {
        let (mut damaged, start) =
            (file.clone(), Random(seed).below(file.len() as u64 - 512) as usize);
        damaged[start..][..512].copy_from_slice(&if seed % 2 == 0 {
            noise(512, seed)
        } else {
            vec![0; 512]
        });
        let output = recover_in_pieces(&damaged, &Options::new(), 1 << 16).output;
        let mut originals = lines(&text).into_iter();
        assert!(lines(&output).iter().all(|line| originals.any(|original| original == *line)));
        assert!(output.len() > text.len() - 41_000);
    }
}

#[test]
fn zeros_after_a_power_cut_give_no_text() {
    let (text, options) = (log(25, 1), options(|options| options.repeats(true)));
    let packets = flushed_packets(lines(&text), &options);
    let (frame, next) = (packets.concat(), compress(b"next\n", &options).unwrap());
    for length in packets[0].len()..frame.len() - 8 {
        let whole_chunks = lines(&text)[..whole_packets(&packets, length).0].concat();
        let padded = [&frame[..length], &[0; 700]].concat();
        if frame[length] != 0 {
            assert!(recover(&padded).output == whole_chunks, "{length}");
            assert!(
                recover(&[&padded[..], &next].concat()).output
                    == [&whole_chunks, &b"next\n"[..]].concat()
            );
        }
    }
}

#[test]
fn a_stored_frame_is_data() {
    let inner = compress(b"never logged\n", &Options::new()).unwrap();
    let message = [&noise(40, 1), &inner[..], &noise(40, 2)].concat();
    for options in coders() {
        let packets = flushed_packets([&message[..], b"after\n"], &options);
        let (frame, text) = (packets.concat(), [&message[..], b"after\n"].concat());
        assert!(recover(&frame).output == text);
        assert!(
            Cuts::new(1, 0).decode(&mut Decoder::new(&options).unwrap(), &frame).unwrap() == text
        );
        for length in 0..frame.len() {
            let output = recover(&frame[..length]).output;
            assert!(
                text.starts_with(&output) || frame[..length].ends_with(&inner),
                "{length} {options:?}"
            );
        }
    }
}

/// Release 1.2 gave such a chunk no checksum.
#[test]
fn a_stored_frame_in_an_unchecked_chunk_is_data() {
    let inner = compress(b"x", &Options::new()).unwrap();
    let header = &flushed_packets([&b""[..]], &options(|options| options.repeats(true)))[0];
    let length = inner.len() as u8 + 2;
    let septet = length | u8::from(length.count_ones().is_multiple_of(2)) << 7;
    let checksum = crc32fast::hash(&[header, &[0; 8][..], &inner].concat()).to_le_bytes();
    let frame =
        [header, &[septet, 0][..], &inner, &[0, 0xD0, 0x80, 0x80, 0x80], &checksum].concat();
    assert_eq!(decompress(&frame, &Options::new()).unwrap(), inner);
    assert_eq!(recover(&frame).output, inner);
}

#[test]
fn a_frame_is_found_after_many_false_headers() {
    let real = compress(b"real\n", &Options::new()).unwrap();
    let with_huge_chunk = b"\x89DHF\x01\x80\xC7\x7F\x7F\x7F";
    for pattern in [&b"\x89DHF"[..], b"\x89DHF\x01", b"\x89DHF\x01\x80", with_huge_chunk] {
        let input = [&pattern.repeat(20_000), &real[..]].concat();
        let Recovered { output, skipped, .. } = recover_in_pieces(&input, &Options::new(), 1 << 16);
        assert_eq!(output, b"real\n");
        assert_eq!(
            (skipped[0].start < 10, skipped.last().unwrap().end),
            (true, 20_000 * pattern.len() as u64)
        );
    }
}

#[test]
fn a_frame_without_its_dictionary_is_skipped_and_named() {
    let dictionary = Dictionary::new(b"words").unwrap();
    let needy = compress(b"a", &options(|options| options.dictionary(&dictionary))).unwrap();
    let recovered = recover(&[&needy[..], &compress(b"b", &Options::new()).unwrap()].concat());
    assert_eq!(
        (&recovered.output[..], recovered.skipped[0].cause),
        (&b"b"[..], Error::DictionaryRequired(dictionary.id()))
    );

    let recovering = options(|options| options.recover(true));
    assert_eq!(decompress(&needy, &recovering), Err(Error::DictionaryRequired(dictionary.id())));
    assert_eq!(decompress(b"plain text", &recovering), Err(Error::UnknownFormat));
    assert_eq!(decompress(b"", &recovering), Ok(Vec::new()));
}
