//! Every truncation and every flipped bit of small frames, and arbitrary bytes to every decoder.

use dynhuff::{
    Algorithm, Decoder, Dictionary, Error, Escape, MAX_EXPANSION, Options, compress, decompress,
};
use proptest::prelude::*;

use crate::drive::{Cuts, flushed_frame, flushed_packets};
use crate::settings::{byte_options, seeded};
use crate::support::data::{Random, log, noise, patchwork, skewed};
use crate::support::options;

/// Frames of each algorithm, option and kind of chunk: the frame, its content, and its options.
fn frames() -> Vec<(Vec<u8>, Vec<u8>, Options)> {
    let periodic = options(|options| options.algorithm(Algorithm::Periodic));
    let mut cases = vec![(periodic.clone(), skewed(2500, 1)), (periodic.clone(), noise(60, 1))];
    for options in [
        Options::new(),
        options(|options| options.algorithm(Algorithm::Fgk).escape(Escape::Fixed)),
        options(|options| options.update_every(3).halve_at(512)),
        options(|options| options.arity(8)),
        options(|options| options.weights(vec![1; 256])),
        periodic,
        options(|options| options.order(2)),
    ] {
        cases.extend([0, 1, 200].map(|length| (options.clone(), skewed(length, 2))));
    }
    cases.push((Options::new(), skewed(2500, 3)));
    let mostly_zeros = skewed(8300, 4).into_iter().map(|byte| byte / 12).collect();
    cases.push((crate::periodic::periodic(), mostly_zeros));
    cases.push((options(Options::best), b"to be or not to be, ".repeat(20)));
    cases.push((options(|options| options.repeats(true)), log(12, 1)));
    let dictionary = Dictionary::new(&log(20, 1)).unwrap();
    cases.push((options(|options| options.dictionary(&dictionary).memory(40_000)), log(4, 2)));
    let both_forms = |(options, input): (Options, Vec<u8>)| {
        let frames = [
            compress(&input, &options).unwrap(),
            flushed_frame(input.chunks(input.len() / 3 + 1), &options),
        ];
        frames.map(|frame| (frame, input.clone(), options.clone()))
    };
    cases.into_iter().flat_map(both_forms).collect()
}

#[test]
fn every_cut_is_reported_as_truncation_after_a_true_prefix() {
    for (frame, input, options) in frames() {
        for length in 0..frame.len() {
            let mut cuts = Cuts::new(4096, 0);
            assert_eq!(
                cuts.decode(&mut Decoder::new(&options).unwrap(), &frame[..length]),
                Err(Error::Truncated)
            );
            assert!(input.starts_with(&cuts.output));
        }
    }
}

#[test]
fn a_flipped_bit_never_gives_other_bytes_and_is_never_taken_for_truncation() {
    for (mut frame, input, options) in frames() {
        for bit in 0..8 * frame.len() {
            frame[bit / 8] ^= 1 << (bit % 8);
            match decompress(&frame, &options) {
                Ok(output) => assert_eq!(output, input, "bit {bit} with {options:?}"),
                Err(error) => assert_ne!(error, Error::Truncated, "bit {bit} with {options:?}"),
            }
            frame[bit / 8] ^= 1 << (bit % 8);
        }
    }
}

#[test]
fn bytes_after_a_frame_are_reported_after_its_content() {
    for (frame, input, options) in frames() {
        for (tail, error) in [
            (&b"\0"[..], Error::TrailingData),
            (b"\x89DHx", Error::TrailingData),
            (b"\x89DH", Error::Truncated),
        ] {
            let mut cuts = Cuts::new(100, 0);
            assert_eq!(
                cuts.decode(&mut Decoder::new(&options).unwrap(), &[&frame, tail].concat()),
                Err(error)
            );
            assert_eq!(cuts.output, input);
        }
    }
}

#[test]
fn swapped_messages_of_a_live_stream_are_noticed_within_2_kibibytes() {
    let mut random = Random(1);
    let mut line = |number| format!("seq={number} temp=2{}.{}\n", random.below(9), random.below(9));
    let lines = Vec::from_iter((9000..10_500).map(&mut line));
    for options in [
        Options::new(),
        options(|options| options.algorithm(Algorithm::Periodic)),
        options(Options::best),
        options(|options| options.repeats(true)),
    ] {
        for first in (300..700).step_by(20) {
            let mut packets = flushed_packets(lines.iter().map(String::as_bytes), &options);
            packets.swap(first, first + 1);
            let end = packets[..first].concat().len() + 2048 + 64;
            let (mut decoder, stream) = (Decoder::new(&options).unwrap(), packets.concat());
            let result =
                Cuts::new(999, 0).feed(&stream[..end], |input, room| decoder.decode(input, room));
            assert!(matches!(result, Err(Error::Checksum | Error::Corrupt)), "{options:?}");
        }
    }
}

/// Whether it may have the option for repeats, which is the septets 9, 1 and 1.
fn has_repeats(frame: &[u8]) -> bool {
    frame.windows(3).take(32).any(|option| option == b"\x89\x01\x01")
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn damaged_data_gives_one_outcome_however_it_is_cut(options in byte_options(), length in 1..9000usize, seed: u64) {
        let mut damaged = compress(&patchwork(length, seed), &options)?;
        let mut random = Random(seed);
        for _ in 0..=random.below(4) {
            let index = random.below(damaged.len() as u64) as usize;
            damaged[index] = random.below(256) as u8;
        }
        let [whole, bytewise] = [1 << 16, 1].map(|largest| {
            let (mut decoder, mut cuts) = (Decoder::new(&options).unwrap(), Cuts::new(largest, 0));
            decoder.set_length(length as u64).unwrap();
            (cuts.decode(&mut decoder, &damaged), cuts.output)
        });
        let expansion = if has_repeats(&damaged) { MAX_EXPANSION } else { 8 };
        prop_assert!(whole.1.len() + whole.0.as_ref().map_or(0, Vec::len) <= expansion * damaged.len());
        prop_assert!(whole == bytewise);
    }
}
