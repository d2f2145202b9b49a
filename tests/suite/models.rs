//! Trained models against a plain reading of docs/model.md.

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::fs;

use dynhuff::{Error, Model};
use proptest::prelude::*;

use crate::drive::{bit_string, sealed};
use crate::plain_huffman::canonical_codewords;
use crate::settings::seeded;
use crate::support::data::{Random, noise, skewed};
use crate::support::{corpus, freeze, frozen_files};

const MAGIC: &[u8; 4] = b"\x89DHM";
/// As a symbol of a code, and as the first symbol of a context.
const ESCAPE: u16 = 256;
const START: u16 = 256;

/// Each context's codeword for each of its symbols.
struct Reference(HashMap<Vec<u16>, BTreeMap<u16, String>>);

impl Reference {
    fn read(file: &[u8]) -> Self {
        let mut pairs = file[11..file.len() - 4].as_chunks().0.iter();
        let (mut waiting, mut codes) = (VecDeque::from([vec![], vec![START]]), HashMap::new());
        while let Some(context) = waiting.pop_front() {
            let heading = usize::from(u16::from_le_bytes(*pairs.next().unwrap()));
            let mut symbols = vec![(heading % 16, ESCAPE)];
            for &[byte, length] in pairs.by_ref().take(heading / 16) {
                symbols.push((usize::from(length % 128), byte.into()));
                if length >= 128 {
                    waiting.push_back([&context[..], &[byte.into()]].concat());
                }
            }
            symbols.sort();
            let (lengths, symbols): (Vec<_>, Vec<_>) = symbols.into_iter().unzip();
            codes.insert(context, symbols.into_iter().zip(canonical_codewords(&lengths)).collect());
        }
        Self(codes)
    }

    /// The bits for a byte; without one, escapes all the way down and then zeros.
    fn bits(&self, history: &[u16], byte: Option<u8>) -> String {
        let mut bits = String::new();
        for code in (0..=history.len()).filter_map(|start| self.0.get(&history[start..])) {
            if let Some(codeword) = byte.and_then(|byte| code.get(&byte.into())) {
                return bits + codeword;
            }
            bits += &code[&ESCAPE];
        }
        format!("{bits}{:08b}", byte.unwrap_or(0))
    }

    fn packet(&self, message: &[u8]) -> String {
        let history =
            Vec::from_iter([START].into_iter().chain(message.iter().map(|&byte| byte.into())));
        let before = |index: usize| &history[index.saturating_sub(7)..=index];
        let mut bits: String =
            (0..).zip(message).map(|(index, &byte)| self.bits(before(index), Some(byte))).collect();
        bits +=
            &self.bits(before(message.len()), None)[..bits.len().next_multiple_of(8) - bits.len()];
        if bits.starts_with("1111111") {
            bits.insert_str(0, "11111110");
        }
        if bits.len() > 8 * (message.len() + 1) {
            bit_string(&[&[0xFF], message].concat())
        } else {
            bits
        }
    }
}

/// Both with the model's tables, and straight from its file.
fn assert_follows_the_reference(model: &Model, messages: &[Vec<u8>]) {
    let in_place = Model::load_in_place(model.save().to_vec().leak()).unwrap();
    assert_packets_are_the_references(model, messages);
    assert_packets_are_the_references(&in_place, messages);
    // Few of these are packets that an encoder would write.
    for bytes in messages {
        assert!(in_place.decompress(bytes) == model.decompress(bytes));
    }
}

fn assert_packets_are_the_references(model: &Model, messages: &[Vec<u8>]) {
    let reference = Reference::read(model.save());
    for message in messages {
        let packet = model.compress(message).unwrap();
        assert_eq!(bit_string(&packet), reference.packet(message));
        assert!(packet.len() <= message.len() + 1 && message.len() <= 8 * packet.len());

        let (mut exact_packet, mut exact_message) = (vec![0; packet.len()], vec![0; message.len()]);
        assert_eq!(model.compress_into(message, &mut exact_packet), Ok(packet.len()));
        assert_eq!(model.decompress_into(&exact_packet, &mut exact_message), Ok(message.len()));
        assert!(exact_message == *message && model.decompress(&packet).unwrap() == *message);
        if !message.is_empty() {
            assert_eq!(
                model.compress_into(message, &mut exact_packet[1..]),
                Err(Error::OutputTooSmall)
            );
            assert_eq!(
                model.decompress_into(&packet, &mut exact_message[1..]),
                Err(Error::OutputTooSmall)
            );
        }
    }
}

fn records(count: usize, seed: u64) -> Vec<Vec<u8>> {
    let mut random = Random(seed);
    let mut record = || {
        let state = ["ok", "ok", "low battery", "überhitzt"][random.below(4) as usize];
        format!("id={},t={},state={state}", random.below(90), 180 + random.below(70)).into_bytes()
    };
    (0..count).map(|_| record()).collect()
}

/// Typical ones, and ones that no model expects.
fn messages(seed: u64) -> Vec<Vec<u8>> {
    let others = (0..20).flat_map(|length| [noise(length, seed), skewed(3 * length, seed)]);
    let long = [records(200, seed).concat(), noise(500, seed), skewed(900, seed), vec![0xFF; 30]];
    records(20, seed).into_iter().chain(others).chain(long).collect()
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn packets_are_the_references(kind in 0..4, count in 10..400usize, max_size in 1024..5000usize, seed: u64) {
        let pieces = |bytes: Vec<u8>| bytes.chunks(60).map(Vec::from).collect();
        let samples = match kind {
            0 => pieces(skewed(60 * count, seed)),
            1 => pieces(noise(60 * count, seed)),
            2 => vec![vec![0xFF; 20]; count],
            _ => records(count, seed),
        };
        let model = Model::train(&samples, max_size)?;
        prop_assert!(model.save().len() <= max_size);
        assert_follows_the_reference(&model, &messages(!seed));
        for length in 0..50 {
            prop_assert!(model.decompress(&noise(length, seed + length as u64))?.len() <= 8 * length);
        }
    }
}

#[test]
fn a_forged_model_is_refused_or_follows_the_reference() {
    let model = Model::train(&records(100, 1), 1024).unwrap();
    let (mut random, mut accepted) = (Random(2), 0);
    for _ in 0..3000 {
        let mut body = model.save()[9..model.save().len() - 4].to_vec();
        let [at, other] = [(); 2].map(|()| random.below(body.len() as u64) as usize);
        match random.below(3) {
            0 => body.swap(at, other),
            1 => body[at] ^= 1 << random.below(8),
            _ => body[at] = random.below(256) as u8,
        }
        match Model::load(&sealed(MAGIC, &body)) {
            Ok(forged) => {
                assert_follows_the_reference(&forged, &[records(4, 3).concat(), skewed(40, 4)]);
                accepted += 1;
            }
            Err(error) => assert_eq!(error, Error::Corrupt),
        }
    }
    assert!((100..2900).contains(&accepted), "{accepted}");
}

/// The body of docs/model.md's example.
const EXAMPLE: [u8; 14] = [0x88, 0x13, 0x22, 0, b'a', 0x81, b'b', 2, 0, 0, 0x11, 0, b'b', 1];

#[test]
fn the_documented_example() {
    let model = Model::load(&sealed(MAGIC, &EXAMPLE)).unwrap();
    assert_eq!((model.order(), model.expected_ratio()), (1, 0.5));
    assert_eq!(model.compress(b"abba"), Ok(vec![0b0010_0111]));
    assert_eq!(model.compress(b""), Ok(Vec::new()));
}

#[test]
fn damaged_and_impossible_models_are_refused() {
    let file = sealed(MAGIC, &EXAMPLE);
    for bit in 0..8 * file.len() {
        let mut damaged = file.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(Model::load(&damaged).is_err());
    }
    assert!((0..file.len()).all(|size| Model::load(&file[..size]).err() == Some(Error::Truncated)));

    let changes: [(&str, usize, &[u8]); 7] = [
        ("a code with a codeword over", 7, &[3]),
        ("a code with too many codewords", 7, &[1]),
        ("a byte that takes no bits", 13, &[0]),
        ("a byte twice", 6, b"a"),
        ("a context that is missing", 7, &[0x82]),
        ("a context that no entry leads to", 5, &[1]),
        ("half a pair", 13, &[1, 0]),
    ];
    for (name, at, replacement) in changes {
        let body = [&EXAMPLE[..at], replacement, &EXAMPLE[at + 1..]].concat();
        assert_eq!(Model::load(&sealed(MAGIC, &body)).err(), Some(Error::Corrupt), "{name}");
    }
    let with_longest_context = |length: usize| {
        let extended = [0x11, 0, b'a', 0x81];
        let body =
            [&[0, 0], &extended[..], &[0, 0], &extended.repeat(length - 1), &[0, 0]].concat();
        Model::load(&sealed(MAGIC, &body)).err()
    };
    assert_eq!([7, 8].map(with_longest_context), [None, Some(Error::Corrupt)]);
}

#[test]
fn training_states_its_limits() {
    let nine_and_blanks = [records(9, 1), vec![Vec::new(); 50]].concat();
    assert_eq!(Model::train(&nine_and_blanks, 1024).err(), Some(Error::TooFewSamples));
    assert_eq!(Model::train(&records(10, 1), 1023).err(), Some(Error::ModelSize));
    let mebibyte = vec![0; 1 << 20];
    assert_eq!(Model::train(&[&mebibyte; 1025], 1024).err(), Some(Error::TooManySamples));
}

#[test]
fn each_set_of_messages_is_smaller_than_with_any_peer_and_as_expected() {
    for (name, best_peer) in corpus::MESSAGE_SETS.into_iter().zip([24.5, 49.0, 9.9, 14.7]) {
        let Some([samples, messages]) = corpus::messages("the sets of messages", name) else {
            return;
        };
        let model = Model::train(&samples, Model::DEFAULT_MAX_SIZE).unwrap();
        assert_follows_the_reference(&model, &messages[..200]);
        let size: usize =
            messages.iter().map(|message| model.compress(message).unwrap().len()).sum();
        assert!((size as f64) < best_peer * messages.len() as f64, "{name}: {size}");
        let expected = model.expected_ratio() * messages.concat().len() as f64;
        // The English messages are from another book than the samples.
        assert!(
            name == "english" || (0.9..1.1).contains(&(size as f64 / expected)),
            "{name}: {size}, {expected}"
        );
    }
}

/// A model that a release wrote, and a packet that it made with it.
#[test]
fn every_frozen_model_still_decodes_its_packet() {
    let message = [records(5, 8).concat(), skewed(10, 9)].concat();
    let train = || Model::train(&records(500, 7), Model::DEFAULT_MAX_SIZE).unwrap();
    freeze("models", "records.model", || train().save().to_vec());
    freeze("models", "records.dhp", || train().compress(&message).unwrap());
    for path in frozen_files("models", "records.model") {
        let model = Model::load(&fs::read(&path).unwrap()).unwrap();
        assert!(
            model.decompress(&fs::read(path.with_extension("dhp")).unwrap()).unwrap() == message
        );
    }
}

#[test]
fn the_order_of_the_samples_does_not_matter() {
    let mut samples = records(800, 1);
    for (seed, token) in (0..).zip(samples.iter_mut().skip(7).step_by(8)) {
        *token = noise(12, seed);
    }
    let model = Model::train(&samples, 0).unwrap();
    assert!(model.order() > 0 && model.expected_ratio() < 0.4, "{model:?}");
    samples.sort();
    assert_eq!(Model::train(&samples, Model::DEFAULT_MAX_SIZE).unwrap(), model);
}

#[test]
fn the_id_is_the_files_checksum() {
    let [first, second] = [1, 2].map(|seed| Model::train(&records(100, seed), 0).unwrap());
    let file = first.save();
    assert_eq!(first.id(), crc32fast::hash(&file[..file.len() - 4]));
    assert!(first.id() != second.id() && first != second);
    assert_eq!(Model::load_in_place(file.to_vec().leak()).unwrap().id(), first.id());
}

#[test]
fn a_long_message_gets_memory_in_proportion() {
    let model = Model::train(&records(100, 1), 0).unwrap();
    for message in [noise(3_000_000, 1), records(100, 2).concat().repeat(6000)] {
        let decoded = model.decompress(&model.compress(&message).unwrap()).unwrap();
        assert!(decoded == message && decoded.capacity() <= 2 * message.len());
    }
}
