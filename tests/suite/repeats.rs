//! Repeats, limits for memory and dictionaries in streams, against the plain model.

use dynhuff::{
    Algorithm, Coder, Decoder, Dictionary, Encoder, Error, Format, MAX_EXPANSION, Model, Options,
    compress, compress_bound, decompress,
};
use proptest::prelude::*;
use proptest::sample::select;

use crate::drive::{Cuts, bit_string, flushed_frame, payloads};
use crate::plain_contexts::PlainContexts;
use crate::settings::seeded;
use crate::support::data::{lines, log, noise, patchwork};
use crate::support::{corpus, options};

fn repeats() -> Options {
    options(|options| options.repeats(true))
}

/// Checks each block of a frame that is flushed after each piece.
fn check_blocks(pieces: &[&[u8]], options: &Options, model: &mut PlainContexts, has_repeats: bool) {
    let frame = flushed_frame(pieces.iter().copied(), options);
    let mut decoder = Decoder::new(options).unwrap();
    assert!(Cuts::new(300, 1).decode(&mut decoder, &frame).unwrap() == pieces.concat());
    let block_size = model.block;
    let blocks: Vec<_> = pieces.iter().flat_map(|piece| piece.chunks(block_size)).collect();
    let payloads = payloads(&frame);
    assert_eq!(payloads.len(), blocks.len());
    for ((payload, bits), bytes) in payloads.into_iter().zip(blocks) {
        let other = if has_repeats {
            payload.strip_suffix(&[0])
        } else {
            (payload[0] < 128).then_some(payload)
        };
        match other {
            Some([0, stored @ ..]) => {
                assert!(stored == bytes && model.code(bytes).len() > 8 * bytes.len())
            }
            Some([1, ..]) => _ = model.code(bytes),
            Some(other) => assert_eq!(other[0], 2),
            None if has_repeats => {
                assert!(bit_string(payload).trim_end_matches('0') == model.code(bytes) + "1");
            }
            None => assert!(bit_string(payload)[1..bits] == model.code(bytes)),
        }
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn blocks_are_the_plain_models(
        order in 0..=3usize,
        memory in select(vec![None, None, Some(32_768), Some(50_001), Some(256 << 10)]),
        dictionary_lines in select(vec![0, 0, 30, 400]),
        piece in select(vec![1, 70, 70, 3000, 50_000]),
        seed: u64,
    ) {
        let input = [log(300, seed), patchwork(seed as usize % 9000, seed), log(300, seed)].concat();
        let has_repeats = order == 0 || dictionary_lines > 0 || !seed.is_multiple_of(4);
        let mut model = PlainContexts::new(order, has_repeats, memory);
        let mut options = Options::new();
        options.order(order as u32).repeats(has_repeats).memory(memory.unwrap_or(0));
        if dictionary_lines > 0 {
            let content = log(dictionary_lines, !seed);
            options.dictionary(&Dictionary::new(&content)?);
            model.learn_dictionary(&content);
        }
        check_blocks(&Vec::from_iter(input.chunks(piece)), &options, &mut model, has_repeats);
    }
}

#[test]
fn the_window_moves_on_in_a_long_stream() {
    let input = log(45_000, 1);
    assert!(input.len() > 2 << 20);
    check_blocks(&[&input], &repeats(), &mut PlainContexts::new(1, true, None), true);
}

#[test]
fn nothing_expands_past_the_bound_and_noise_grows_by_under_a_hundredth() {
    let frame = compress(&[7; 3 << 20], &repeats()).unwrap();
    assert!((400..=MAX_EXPANSION).contains(&((3 << 20) / frame.len())), "{}", frame.len());
    for (memory, order) in [(0, 1), (0, 3), (64 << 10, 1), (256 << 10, 2)] {
        let options = repeats().memory(memory).order(order).clone();
        let size = compress(&noise(100_000, 1), &options).unwrap().len();
        assert!(size < 101_000 && size <= compress_bound(100_000, &options).unwrap(), "{size}");
    }
}

#[test]
fn noise_that_comes_again_is_repeated() {
    let (short, long) = (noise(8000, 1), noise(40_000, 2));
    assert!(flushed_frame([&short[..]; 20], &repeats()).len() <= 3 * short.len());
    assert!(compress(&long.repeat(25), &repeats()).unwrap().len() <= 4 * long.len());
    let dictionary = Dictionary::new(&short).unwrap();
    assert!(compress(&short, Options::new().dictionary(&dictionary)).unwrap().len() < 800);

    // Other noise is not learned, which would be slow.
    let frame = compress(&noise(4 << 20, 3), &repeats()).unwrap();
    assert!(payloads(&frame).iter().all(|(payload, _)| payload[0] == 2));
}

#[test]
fn the_order_suits_the_memory() {
    let input = log(300, 1);
    for (kibibytes, usual, best) in [(39, 0, 0), (40, 1, 1), (511, 1, 1), (512, 1, 2), (4096, 1, 3)]
    {
        let limited = || repeats().memory(kibibytes << 10).clone();
        assert!(compress(&input, &limited()) == compress(&input, limited().order(usual)));
        assert!(compress(&input, limited().best()) == compress(&input, limited().order(best)));
    }
}

#[test]
fn the_output_limit_stops_a_small_frame_also_on_threads() {
    let frame = compress(&vec![0; 20 << 20], repeats().threads(2)).unwrap();
    for threads in [1, 4] {
        let refusal = decompress(&frame, Options::new().threads(threads).max_output(1000));
        assert_eq!(refusal, Err(Error::OutputLimit));
    }
}

#[test]
fn a_repeat_from_outside_the_window_is_corrupt() {
    const HEADER: &[u8] = b"\x89DHF\x01\x89\x01\x01\x80";
    let decode = |chunk: &[u8]| decompress(&[HEADER, chunk].concat(), &Options::new());
    // At the very start: the predicted distance, and then the last one.
    assert_eq!(decode(b"\x02\x80\x80"), Err(Error::Corrupt));
    assert_eq!(decode(b"\x02\xC0\x80"), Err(Error::Corrupt));
    // After "a" and an escape: the last distance is still none, but the predicted one is 1.
    assert_eq!(decode(b"\x83\x30\xB0\x20"), Err(Error::Corrupt));
    assert_eq!(decode(b"\x83\x30\xA0\x20"), Err(Error::Truncated));
    // A block must have a symbol.
    assert_eq!(decode(b"\x01\x80"), Err(Error::Corrupt));
}

#[test]
fn a_decoder_refuses_at_the_header_a_frame_that_needs_more_memory() {
    let periodic = || options(|options| options.algorithm(Algorithm::Periodic));
    for (options, needed) in [
        (repeats().memory(100_000).clone(), 100_000),
        (repeats().memory(1 << 30).clone(), 40 << 20),
        (options(Options::best), 40 << 20),
        (periodic().memory(100_000).clone(), 100_000),
        (periodic(), 512 << 10),
    ] {
        let frame = compress(b"abracadabra", &options).unwrap();
        let start = &frame[..frame.len() - 12];
        let decode = |frame, limit| decompress(frame, Options::new().memory(limit));
        assert_eq!(decode(start, needed - 1), Err(Error::MemoryLimit(needed as u32)));
        assert_eq!(decode(&frame, needed).unwrap(), b"abracadabra");
    }
    let by_tree = compress(b"abracadabra", &Options::new()).unwrap();
    assert_eq!(decompress(&by_tree, Options::new().memory(32_768)).unwrap(), b"abracadabra");
    assert_eq!(compress(b"", Options::new().memory(32_767)), Err(Error::Memory));
}

#[test]
fn a_missing_or_wrong_dictionary_is_refused_by_its_id() {
    let (content, input) = (log(500, 1), log(3, 2));
    let dictionary = Dictionary::new(&content).unwrap();
    assert_eq!(dictionary.id(), crc32fast::hash(&content));
    let with = options(|options| options.dictionary(&dictionary));
    let frame = compress(&input, &with).unwrap();
    assert!(3 * frame.len() < 2 * compress(&input, &repeats()).unwrap().len());
    assert!(decompress(&frame, &with).unwrap() == input);

    let other = options(|options| options.dictionary(&Dictionary::new(&content[1..]).unwrap()));
    assert_eq!(decompress(&frame, &repeats()), Err(Error::DictionaryRequired(dictionary.id())));
    assert_eq!(decompress(&frame, &other), Err(Error::DictionaryMismatch(dictionary.id())));
    let mut weighted = options(|options| options.weights([1; 256]));
    let frame = compress(&input, &weighted).unwrap();
    assert!(decompress(&frame, weighted.dictionary(&dictionary)).unwrap() == input);
    let sealed = [&content[..], &dictionary.id().to_le_bytes()].concat();
    assert_eq!(Dictionary::new(&sealed).unwrap(), dictionary);
    // Frames without one, and with each order, may follow one another.
    let kinds = [Options::new(), repeats()]
        .into_iter()
        .chain((0..=3).map(|order| with.clone().order(order).clone()));
    let frames: Vec<_> = kinds.flat_map(|options| compress(&input, &options).unwrap()).collect();
    assert!(decompress(&frames.repeat(2), &with).unwrap() == input.repeat(12));
}

#[test]
fn every_part_and_every_new_stream_starts_from_the_dictionary() {
    let dictionary = Dictionary::new(&log(200, 1)).unwrap();
    let options = options(|options| options.dictionary(&dictionary).threads(2));
    let input = log(2000, 2).repeat(80);
    assert!(input.len() > 8 << 20);
    let frame = compress(&input, &options).unwrap();
    assert!(decompress(&frame, &options).unwrap() == input);
    assert!(decompress(&frame, options.clone().threads(1)).unwrap() == input);

    let mut encoder = Encoder::new(&options).unwrap();
    for _ in 0..2 {
        assert!(Cuts::new(1 << 20, 1).encode(&mut encoder, &input).unwrap() == frame);
        encoder.reset();
    }
}

#[test]
fn a_model_as_a_dictionary_stands_for_its_samples() {
    let (text, input) = (log(300, 1), log(5, 2));
    let samples = Vec::from_iter(lines(&text).into_iter().map(<[u8]>::trim_ascii_end));
    let model = Model::train_with_repeats(&samples, 0).unwrap();
    let dictionary = Dictionary::new(model.save()).unwrap();
    assert!(dictionary.id() == model.id() && dictionary.is_from_model());
    assert!(!Dictionary::new(&model.save()[1..]).unwrap().is_from_model());
    let mut plain = PlainContexts::new(1, true, None);
    plain.learn_dictionary(&text);
    check_blocks(&lines(&input), Options::new().dictionary(&dictionary), &mut plain, true);

    let old_model = Model::train(&samples, 0).unwrap();
    let poor = Dictionary::new(old_model.save()).unwrap();
    assert!(poor.id() == old_model.id() && !poor.is_from_model());
    let mut later = b"\x89DHM\x03\x0D\0\0\0".to_vec();
    later.extend(crc32fast::hash(&later).to_le_bytes());
    assert_eq!(Dictionary::new(&later), Err(Error::UnsupportedVersion(3)));
}

#[test]
fn a_trees_options_are_refused() {
    for options in [
        repeats().algorithm(Algorithm::Vitter),
        repeats().algorithm(Algorithm::Periodic),
        repeats().halve_at(4096),
        repeats().best().weights([1; 256]),
        repeats().format(Format::Raw),
        Options::new().dictionary(&Dictionary::new(b"").unwrap()).format(Format::Fgk),
    ] {
        assert_eq!(compress(b"", options), Err(Error::RepeatsOption), "{options:?}");
    }
    assert_eq!(Coder::new(256, &repeats()).err(), Some(Error::RepeatsOption));
}

#[test]
fn flushed_logs_are_a_third_smaller_than_with_the_best_peer() {
    // The mean bytes for a line with the best of zlib, zstd and brotli, as in the benchmark.
    const BEST_PEERS: [f64; 8] = [17.3, 37.3, 18.9, 13.4, 35.5, 11.4, 12.0, 15.8];
    let Some(logs) = corpus::logs("the flushed logs") else { return };
    for (memory, most_mean, most) in [(0, 0.68, 0.80), (256 << 10, 0.78, 0.90)] {
        let mut product = 1.0;
        for ((name, log), peer) in logs.iter().zip(BEST_PEERS) {
            let frame = flushed_frame(lines(log), repeats().memory(memory));
            let ratio = frame.len() as f64 / lines(log).len() as f64 / peer;
            assert!(
                ratio <= most && decompress(&frame, &Options::new()).unwrap() == *log,
                "{name}"
            );
            product *= ratio;
        }
        assert!(product.powf(1.0 / 8.0) <= most_mean);
    }
}

#[test]
fn best_with_repeats_beats_best_on_calgary_and_on_flushed_english() {
    let Some(files) = corpus::files("best with repeats", &["calgary", "canterbury"]) else {
        return;
    };
    let best = repeats().best().clone();
    let calgary = files.iter().filter(|(name, _)| name.starts_with("calgary"));
    assert!(
        calgary.map(|(_, file)| compress(file, &best).unwrap().len()).sum::<usize>() <= 950_000
    );
    for (name, text) in files.iter().filter(|(name, _)| name.ends_with(".txt")) {
        let size = |options| flushed_frame(lines(text), options).len();
        assert!(size(&best) <= size(&options(Options::best)), "{name}");
    }
}

/// A position that wrapped on both sides alike would still round-trip, but would lose the repeats.
#[test]
#[ignore = "slow"]
fn a_flushed_log_is_as_small_past_4_gibibytes() {
    let log = log(50_000, 1);
    for memory in [0, 256 << 10] {
        let options = options(|options| options.repeats(true).memory(memory));
        let (mut encoder, mut decoder) =
            (Encoder::new(&options).unwrap(), Decoder::new(&options).unwrap());
        let (mut packet, mut restored) = ([0; 4096], [0; 4096]);
        let mut send = |mut line: &[u8]| {
            let (expected, mut room, mut output) = (line, &mut packet[..], &mut restored[..]);
            _ = encoder
                .encode(&mut line, &mut room)
                .and_then(|_| encoder.flush(&mut room))
                .unwrap();
            let size = 4096 - room.len();
            _ = decoder.decode(&mut &packet[..size], &mut output).unwrap();
            let length = 4096 - output.len();
            assert!(restored[..length] == *expected);
            size
        };
        let rounds = ((4u64 << 30) / log.len() as u64) + 5;
        let sizes: Vec<usize> = (0..rounds)
            .map(|_| log.split_inclusive(|&byte| byte == b'\n').map(&mut send).sum())
            .collect();
        assert!(
            sizes[2..].iter().all(|&size| size.abs_diff(sizes[2]) < sizes[2] / 20),
            "{sizes:?}"
        );
    }
}
