//! The deepest, smallest, largest and heaviest trees.

use dynhuff::{Algorithm, Escape, MAX_ALPHABET_SIZE, MAX_TOTAL_WEIGHT, Received};

use crate::drive::send;
use crate::engines::assert_engines_equal_coder;
use crate::reference::Reference;
use crate::settings::Settings;
use crate::support::data::{Random, skewed_letters};
use crate::trees::assert_huffman_tree;

const TREES: [(Algorithm, u32); 4] =
    [(Algorithm::Vitter, 2), (Algorithm::Fgk, 2), (Algorithm::Fgk, 4), (Algorithm::Fgk, 8)];

/// The first `count` bytes have Fibonacci weights, which make the deepest tree for their total.
fn fibonacci(count: usize, algorithm: Algorithm, arity: u32) -> Settings {
    let mut weights = vec![1; count];
    (2..count).for_each(|letter| weights[letter] = weights[letter - 1] + weights[letter - 2]);
    weights.resize(256, 0);
    Settings { arity, weights: Some(weights), ..Settings::plain(256, algorithm, Escape::Fixed) }
}

fn assert_both_ends_follow_the_reference(settings: &Settings, message: &[u32]) {
    let (mut sender, mut receiver, mut reference) =
        (settings.coder(), settings.plain_coder(), Reference::new(settings));
    for &letter in message {
        let digits = send(&mut sender, letter);
        assert_eq!(digits, reference.codeword(letter));
        let mut digits = digits.into_iter();
        assert_eq!(receiver.receive_and_decode(|| digits.next()), Ok(Received::Letter(letter)));
        receiver.update(letter).unwrap();
        reference.update(letter);
        assert_huffman_tree(&sender, settings.algorithm);
        assert!(sender.nodes().eq(receiver.nodes()));
    }
}

#[test]
fn codewords_longer_than_32_and_64_bits_on_every_engine() {
    for (count, at_least) in [(45, 33), (62, 57), (88, 65)] {
        for (algorithm, arity) in TREES {
            let mut settings = fibonacci(count, algorithm, arity);
            let longest = settings.coder().codeword(0).unwrap().digits().len();
            assert!(arity > 2 || longest >= at_least, "{longest}");

            // Heavy letters first, so that the engine has its cache when the deep ones come.
            let mut random = Random(count as u64);
            let mut input = vec![count as u8 - 1; 3000];
            input.extend((0..6000).map(|_| random.below(count as u64 + 2) as u8));
            let message: Vec<u32> = input[2900..3200].iter().map(|&byte| byte.into()).collect();
            assert_both_ends_follow_the_reference(&settings, &message);
            assert_engines_equal_coder(&settings, &input);
            settings.update_every = 50;
            assert_engines_equal_coder(&settings, &input);
        }
    }
}

#[test]
fn m_ary_codewords_longer_than_a_word() {
    // Each level has three letters that weigh a little more than the subtree two levels down.
    let (mut weights, mut child, mut node) = (vec![1; 3], 1, 3);
    while weights.len() < 105 {
        weights.extend([child + 1; 3]);
        (child, node) = (node, node + 3 * (child + 1));
    }
    weights.resize(256, 0);
    let plain = Settings::plain(256, Algorithm::Fgk, Escape::Fixed);
    let settings = Settings { arity: 4, weights: Some(weights), ..plain };
    assert!(settings.coder().codeword(0).unwrap().digits().len() > 32);
    let mut random = Random(1);
    assert_engines_equal_coder(
        &settings,
        &Vec::from_iter((0..3000).map(|_| random.below(107) as u8)),
    );
}

#[test]
fn a_message_alone_can_grow_a_codeword_past_32_bits() {
    let counts = fibonacci(33, Algorithm::Vitter, 2).weights.unwrap();
    let mut input: Vec<u8> =
        (0..33).flat_map(|letter| vec![letter; counts[usize::from(letter)] as usize]).collect();
    input.extend([0, 255, 1]);
    let settings = Settings::plain(256, Algorithm::Fgk, Escape::Shrinking);
    let mut coder = settings.coder();
    input[..input.len() - 3].iter().for_each(|&byte| coder.update(byte.into()).unwrap());
    assert!(coder.codeword(255).unwrap().path().len() > 32);
    assert_engines_equal_coder(&settings, &input);
}

#[test]
fn weights_cross_two_to_the_32_and_go_on_from_their_limit() {
    for weight in [(1 << 32) - 3, MAX_TOTAL_WEIGHT / 256] {
        for (algorithm, arity) in TREES {
            let settings = Settings {
                arity,
                weights: Some(vec![weight; 256]),
                ..Settings::plain(256, algorithm, Escape::Shrinking)
            };
            let message = skewed_letters(30_000, 256, 3, weight);
            assert_both_ends_follow_the_reference(&settings, &message[..100]);
            assert_engines_equal_coder(
                &settings,
                &message.iter().map(|&letter| letter as u8).collect::<Vec<_>>(),
            );
        }
    }
}

#[test]
fn an_alphabet_of_one_letter() {
    for (algorithm, arity) in TREES {
        for escape in [Escape::Shrinking, Escape::Fixed] {
            for halve_at in [0, 2] {
                let settings =
                    Settings { arity, halve_at, ..Settings::plain(1, algorithm, escape) };
                assert_both_ends_follow_the_reference(&settings, &[0; 9]);
            }
        }
    }
}

#[test]
fn the_largest_alphabet() {
    let mut message = skewed_letters(20_000, MAX_ALPHABET_SIZE, 6, 1);
    message.insert(0, MAX_ALPHABET_SIZE - 1);
    for (algorithm, arity) in [(Algorithm::Vitter, 2), (Algorithm::Fgk, 256)] {
        let mut coder =
            Settings { arity, ..Settings::plain(MAX_ALPHABET_SIZE, algorithm, Escape::Shrinking) }
                .coder();
        let (mut packed, mut bits, mut decoded) =
            (vec![0; 8 * message.len()], 0, vec![0; message.len()]);
        assert_eq!(coder.encode_letters(&message, &mut packed, &mut bits), Ok(message.len()));
        assert_eq!(packed[..3], [0xFF; 3]);
        coder.reset();
        assert_eq!(coder.decode_letters(&packed, bits, &mut 0, &mut decoded), Ok(message.len()));
        assert!(decoded == message);
    }
}

#[test]
#[ignore = "slow: fills a tree of 2^24 leaves"]
fn every_letter_of_the_largest_alphabet() {
    for algorithm in [Algorithm::Vitter, Algorithm::Fgk] {
        let mut coder = Settings::plain(MAX_ALPHABET_SIZE, algorithm, Escape::Shrinking).coder();
        (0..MAX_ALPHABET_SIZE).for_each(|letter| coder.update(letter).unwrap());
        assert!(
            (0..MAX_ALPHABET_SIZE).step_by(999).all(|letter| coder
                .codeword(letter)
                .unwrap()
                .digits()
                .len()
                == 24)
        );
    }
}
