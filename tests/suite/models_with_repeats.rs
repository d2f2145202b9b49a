//! Models of version 2, against the plain model of docs/model.md.

use dynhuff::{Error, MAX_EXPANSION, Model};

use crate::drive::bit_string;
use crate::plain_contexts::PlainContexts;
use crate::support::data::{Random, lines, log, noise, skewed};
use crate::support::{corpus, freeze, frozen_files};

fn messages(text: &[u8]) -> Vec<&[u8]> {
    lines(text).into_iter().map(<[u8]>::trim_ascii_end).collect()
}

fn bytes_of(bits: &str) -> Vec<u8> {
    let padded = format!("{bits:0<width$}", width = bits.len().next_multiple_of(8));
    (0..padded.len())
        .step_by(8)
        .map(|at| u8::from_str_radix(&padded[at..at + 8], 2).unwrap())
        .collect()
}

fn file_with(order: usize, blocks: &[u8]) -> Vec<u8> {
    let size = (20 + blocks.len() as u32).to_le_bytes();
    let checked = [&b"\x89DHM\x02"[..], &size, &[0, 0, order as u8, 0, 0, 0, 0], blocks].concat();
    [&checked[..], &crc32fast::hash(&checked).to_le_bytes()].concat()
}

fn blocks_of(samples: &[&[u8]], plain: &mut PlainContexts) -> Vec<u8> {
    let mut blocks = Vec::new();
    for sample in samples {
        plain.start_message();
        let block = bytes_of(&(plain.code(sample) + "1"));
        blocks.extend((block.len() as u16).to_le_bytes());
        blocks.extend(block);
    }
    blocks
}

#[test]
fn files_and_packets_are_the_plain_models() {
    let (text, later) = (log(400, 1), log(100, 2));
    let odd = [vec![], vec![0; 300], noise(40, 1), skewed(500, 1), text[..2000].to_vec()];
    for (order, count) in [(1, 400), (2, 400), (3, 400), (2, 1), (2, 0)] {
        let mut plain = PlainContexts::new(order, true, None);
        let file = file_with(order, &blocks_of(&messages(&text)[..count], &mut plain));
        let model = Model::load(&file).unwrap();
        plain.freeze();
        for message in messages(&later).into_iter().chain(odd.iter().map(Vec::as_slice)) {
            let (packet, expected) = (model.compress(message).unwrap(), plain.packet(message));
            match &packet[..] {
                [0xFF, stored @ ..] => {
                    assert!(stored == message && expected.len() > 8 * message.len())
                }
                [0xFE, codewords @ ..] | codewords => assert_eq!(bit_string(codewords), expected),
            }
            assert!(packet.len() <= message.len() + 1);
            assert!(model.decompress(&packet).unwrap() == message);
        }
    }
}

#[test]
fn training_writes_its_samples_as_the_plain_model_does() {
    let text = log(400, 1);
    let model = Model::train_with_repeats(&messages(&text), 0).unwrap();
    assert!(model.has_repeats() && model.expected_ratio() < 0.3);
    let blocks =
        blocks_of(&messages(&text), &mut PlainContexts::new(model.order() as usize, true, None));
    assert!(model.save()[16..model.save().len() - 4] == blocks);
}

#[test]
fn training_keeps_to_its_size_with_any_samples() {
    let (text, random, run) = (log(30_000, 1), noise(100_000, 1), vec![1; 3 << 20]);
    for samples in [messages(&text), random.chunks(10_000).collect(), run.chunks(300_000).collect()]
    {
        for max_size in [1024, 256 << 10] {
            let model = Model::train_with_repeats(&samples, max_size).unwrap();
            assert!(model.save().len() <= max_size);
            assert!(model.decompress(&model.compress(samples[0]).unwrap()).unwrap() == samples[0]);
        }
    }
}

#[test]
fn one_long_sample_does_not_crowd_out_the_others() {
    let (text, long, later) = (log(1000, 1), noise(120_000, 1), log(100, 2));
    let size_with = |samples: &[&[u8]]| -> usize {
        let model = Model::train_with_repeats(samples, 0).unwrap();
        assert!(model.has_repeats());
        messages(&later).iter().map(|message| model.compress(message).unwrap().len()).sum()
    };
    let mut samples = messages(&text);
    let usual = size_with(&samples);
    samples.insert(5, &long);
    assert!(4 * size_with(&samples) < 5 * usual);
}

#[test]
fn any_packet_is_decoded_within_the_bound_or_is_corrupt() {
    let model = Model::train_with_repeats(&messages(&log(400, 1)), 0).unwrap();
    let (mut random, mut corrupt) = (Random(1), 0);
    for seed in 0..5000 {
        let packet = noise(random.below(40) as usize, seed);
        match model.decompress(&packet) {
            Ok(message) => assert!(message.len() <= MAX_EXPANSION * packet.len()),
            Err(error) => corrupt += usize::from(error == Error::Corrupt),
        }
    }
    assert!(corrupt > 0);
    let packet = model.compress(&log(400, 1)).unwrap();
    assert_eq!(model.decompress_at_most(&packet, 100), Err(Error::OutputLimit));
}

#[test]
fn impossible_files_are_refused() {
    let run = [0; 32_768];
    let too_many = blocks_of(&[&run[..]; 32], &mut PlainContexts::new(1, true, None));
    for (order, blocks) in [
        (0, &[][..]),
        (4, &[]),
        (1, &[1]),
        (1, &[0, 0]),
        (1, &[2, 0, 1]),
        (1, &[1, 0, 0]),
        (1, &too_many),
    ] {
        assert_eq!(Model::load(&file_with(order, blocks)), Err(Error::Corrupt));
    }
}

#[test]
fn every_frozen_model_with_repeats_still_reads_its_packet() {
    let (text, message) = (log(300, 1), log(2, 2));
    let train = || Model::train_with_repeats(&messages(&text), 0).unwrap();
    freeze("models", "repeats.model", || train().save().to_vec());
    freeze("models", "repeats.dhp", || train().compress(&message).unwrap());
    for path in frozen_files("models", "repeats.model") {
        let model = Model::load_in_place(std::fs::read(&path).unwrap().leak()).unwrap();
        let packet = std::fs::read(path.with_extension("dhp")).unwrap();
        assert!(model.has_repeats() && model.decompress(&packet).unwrap() == message);
    }
}

#[test]
fn no_set_of_messages_is_much_worse_than_without_repeats() {
    for set in corpus::MESSAGE_SETS {
        let Some([samples, messages]) = corpus::messages("models with repeats", set) else {
            return;
        };
        let size = |model: Model| -> usize {
            messages.iter().map(|message| model.compress(message).unwrap().len()).sum()
        };
        let with = size(Model::train_with_repeats(&samples, 0).unwrap());
        assert!(100 * with <= 102 * size(Model::train(&samples, 0).unwrap()), "{set}");
    }
}
