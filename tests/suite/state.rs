//! Saving and restoring a coder.

use std::fs;

use dynhuff::{Algorithm, Coder, Error, Escape, Halving, Received, Sent};
use proptest::prelude::*;

use crate::drive::send;
use crate::reference::Reference;
use crate::settings::{Settings, large_case, letter_case, seeded};
use crate::support::data::{Random, skewed_letters};
use crate::support::{freeze, frozen_files};
use crate::trees::assert_huffman_tree;

fn after(settings: &Settings, message: &[u32]) -> Coder {
    let mut coder = settings.coder();
    message.iter().for_each(|&letter| drop(send(&mut coder, letter)));
    coder
}

fn restored(coder: &Coder) -> Coder {
    let state = coder.save().unwrap();
    let restored = Coder::restore(&state).unwrap();
    assert!(restored.save().unwrap() == state);
    restored
}

fn sealed(body: &[u8]) -> Vec<u8> {
    crate::drive::sealed(b"\x89DHC", body)
}

fn body_of(state: &[u8]) -> &[u8] {
    &state[9..state.len() - 4]
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_coder_restored_before_each_letter_follows_the_model((settings, message) in letter_case()) {
        let (mut coder, mut reference) = (settings.coder(), Reference::new(&settings));
        for &letter in &message {
            coder = restored(&coder);
            prop_assert_eq!(send(&mut coder, letter), reference.codeword(letter));
            reference.update(letter);
        }
        prop_assert_eq!(coder.totals(), after(&settings, &message).totals());
        coder.reset();
        prop_assert_eq!(coder.save(), settings.coder().save());
    }

    #[test]
    fn both_ends_can_be_restored_after_each_digit((settings, message) in letter_case()) {
        let (mut sender, mut receiver) = (settings.coder(), settings.coder());
        for &letter in message.iter().take(30) {
            let (mut sent, mut received) = (Sent::Stopped, Received::NeedInput);
            while sent == Sent::Stopped {
                let mut wire = None;
                sent = sender.encode_and_transmit(letter, |digit| {
                    wire.is_none() && wire.replace(digit).is_none()
                })?;
                received = receiver.receive_and_decode(|| wire.take())?;
                (sender, receiver) = (restored(&sender), restored(&receiver));
            }
            let expected = if sent == Sent::Letter { Received::Letter(letter) } else { Received::NewLetter };
            prop_assert_eq!(received, expected);
            sender.update(letter)?;
            receiver.update(letter)?;
        }
        prop_assert_eq!(sender.save(), receiver.save());
    }

    #[test]
    fn a_forged_state_is_refused_or_gives_a_sound_coder((settings, message) in letter_case(), seed: u64) {
        let state = after(&settings, &message).save()?;
        let mut random = Random(seed);
        for _ in 0..60 {
            let mut body = body_of(&state).to_vec();
            for _ in 0..=random.below(2) {
                let [at, other] = [(); 2].map(|()| random.below(body.len() as u64) as usize);
                match random.below(4) {
                    0 => body.swap(at, other),
                    1 => body.swap(at, at.saturating_sub(1)),
                    2 => body[at] ^= 1 << random.below(3),
                    _ => body[at] = random.below(128) as u8,
                }
            }
            match Coder::restore(&sealed(&body)) {
                Ok(coder) => assert_sound(coder, &body, seed),
                Err(error) => prop_assert_eq!(error, Error::Corrupt),
            }
        }
    }
}

/// The coder keeps its invariants, can be saved again, and can be decoded.
fn assert_sound(mut sender: Coder, body: &[u8], seed: u64) {
    assert!(body_of(&sender.save().unwrap()) == body);
    if sender.is_pending() {
        return;
    }
    let algorithm_at = body.iter().position(|byte| *byte < 0x80).unwrap() + 1;
    let algorithm = [Algorithm::Vitter, Algorithm::Fgk][usize::from(body[algorithm_at])];
    let mut receiver = restored(&sender);
    assert_huffman_tree(&sender, algorithm);
    for letter in skewed_letters(100, sender.alphabet_size(), 0, seed) {
        let mut digits = send(&mut sender, letter).into_iter();
        let received = receiver.receive_and_decode(|| digits.next()).unwrap();
        assert!([Received::Letter(letter), Received::NewLetter].contains(&received));
        assert_eq!(digits.len(), 0);
        receiver.update(letter).unwrap();
    }
    assert_huffman_tree(&restored(&sender), algorithm);
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_large_trees_state_does_not_depend_on_how_it_was_coded((settings, message) in large_case()) {
        let (mut by_array, mut by_walking) = (settings.coder(), settings.plain_coder());
        for stretch in message.chunks(1500) {
            let coded = by_array.encode_letters(stretch, &mut vec![0; 20 * stretch.len()], &mut 0)?;
            prop_assert_eq!(coded, stretch.len());
            stretch.iter().for_each(|&letter| drop(send(&mut by_walking, letter)));
            prop_assert!(by_array.save() == by_walking.save());
            by_array = restored(&by_array);
        }
    }
}

/// The body of docs/state.md's example: FGK over 26 letters, after "abb".
const EXAMPLE: [u8; 21] = [26, 1, 0, 1, 2, 0, 0, 3, 3, 10, 0, 2, 1, 2, 0, 1, 0, 2, 24, 25, 0];

#[test]
fn the_documented_example() {
    let coder = after(&Settings::plain(26, Algorithm::Fgk, Escape::Shrinking), &[0, 1, 1]);
    assert_eq!(coder.save().unwrap(), sealed(&EXAMPLE));
}

#[test]
fn impossible_states_are_refused() {
    let changes: [(&str, usize, &[u8]); 18] = [
        ("no letters", 0, &[0]),
        ("a number that is not in its shortest form", 0, &[0x80 | 26, 0]),
        ("the periodic algorithm", 1, &[2]),
        ("an updating point of 0", 3, &[0]),
        ("a halving limit below twice the alphabet", 5, &[51]),
        ("weights that do not add up to the updates", 7, &[4]),
        ("a table letter that has no leaf", 10, &[1, 7, 1]),
        ("a letter outside the alphabet", 12, &[26]),
        ("a letter with two leaves", 12, &[0]),
        ("a leaf of weight 0", 15, &[2]),
        ("two parents at one place", 17, &[0]),
        ("a parent after its children", 17, &[3]),
        ("weights out of order", 17, &[1]),
        ("a seen letter in the unseen list", 18, &[0]),
        ("a letter twice in the unseen list", 18, &[25]),
        ("a whole codeword that is pending", 20, &[3, 1, 1]),
        ("more digits sent than the codeword has", 20, &[1, 1, 1]),
        ("numbers after the end", 20, &[0, 0]),
    ];
    for (name, at, replacement) in changes {
        let body = [&EXAMPLE[..at], replacement, &EXAMPLE[at + 1..]].concat();
        assert_eq!(Coder::restore(&sealed(&body)).err(), Some(Error::Corrupt), "{name}");
    }
}

#[test]
fn fgk_refuses_a_leaf_between_the_zero_nodes_parent_and_its_children() {
    let three_leaves = [3, 1, 1, 1, 2, 0, 0, 3, 0, 0, 0, 3, 0, 1, 1, 0, 2, 0];
    let with_last_parent_at = |place| sealed(&[&three_leaves[..], &[0, 1, place, 0]].concat());
    assert!(Coder::restore(&with_last_parent_at(4)).is_ok());
    assert_eq!(Coder::restore(&with_last_parent_at(3)).err(), Some(Error::Corrupt));
}

#[test]
fn damage_is_refused_and_named() {
    let state = sealed(&EXAMPLE);
    let error_of = |state: &[u8]| Coder::restore(state).unwrap_err();
    for bit in 0..8 * state.len() {
        let mut damaged = state.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        match (bit / 8, error_of(&damaged)) {
            (0..4, error) => assert_eq!(error, Error::UnknownFormat),
            (4, error) => assert_eq!(error, Error::UnsupportedVersion(damaged[4])),
            (5..9, Error::Truncated | Error::Corrupt) => {}
            (_, error) => assert_eq!(error, Error::Checksum),
        }
    }
    assert!((0..state.len()).all(|size| error_of(&state[..size]) == Error::Truncated));
    assert_eq!(error_of(&[&state[..], &[0]].concat()), Error::TrailingData);
}

#[test]
fn an_error_in_the_digits_is_still_there_after_restoring() {
    let mut coder = after(&Settings::plain(2, Algorithm::Vitter, Escape::Fixed), &[0]);
    assert_eq!(coder.receive_and_decode(|| Some(0)), Err(Error::Corrupt));
    assert_eq!(restored(&coder).receive_and_decode(|| None), Err(Error::Corrupt));
}

#[test]
fn the_size_follows_the_letters_seen_and_not_the_alphabet() {
    let message = skewed_letters(1000, 1 << 20, 0, 1);
    let coder = after(&Settings::plain(1 << 20, Algorithm::Vitter, Escape::Shrinking), &message);
    let size = coder.saved_size();
    assert!(size < 8 * message.len());

    let mut buffer = vec![7; size + 1];
    assert_eq!(coder.save_into(&mut buffer[..size - 1]), Err(Error::OutputTooSmall));
    assert!(buffer.iter().all(|&byte| byte == 7));
    assert_eq!(coder.save_into(&mut buffer), Ok(size));
    assert_eq!(buffer, [coder.save().unwrap(), vec![7]].concat());
}

/// States that releases wrote in the middle of the 0-node's path, on each side of the channel.
#[test]
fn every_frozen_state_still_resumes_its_codeword() {
    let settings = Settings::plain(26, Algorithm::Vitter, Escape::Caller);
    let start = || after(&settings, &[0, 0, 17, 3, 21, 0, 17]);
    let path = start().codeword(10).unwrap().path().to_vec();
    freeze("states", "sending-zero-node.state", || {
        let (mut coder, mut allowed) = (start(), 0..2);
        assert_eq!(coder.transmit_zero_node(|_| allowed.next().is_some()), Ok(Sent::Stopped));
        coder.save().unwrap()
    });
    freeze("states", "receiving.state", || {
        let (mut coder, mut digits) = (start(), path[..2].iter().copied());
        assert_eq!(coder.receive_and_decode(|| digits.next()), Ok(Received::NeedInput));
        coder.save().unwrap()
    });
    for file in frozen_files("states", "sending-zero-node.state") {
        let (mut coder, mut sent) = (Coder::restore(&fs::read(file).unwrap()).unwrap(), Vec::new());
        let transmit = |digit| {
            sent.push(digit);
            true
        };
        assert_eq!(coder.transmit_zero_node(transmit), Ok(Sent::NewLetter));
        assert_eq!(sent, path[2..]);
    }
    for file in frozen_files("states", "receiving.state") {
        let mut coder = Coder::restore(&fs::read(file).unwrap()).unwrap();
        let mut digits = path[2..].iter().copied();
        assert_eq!(coder.receive_and_decode(|| digits.next()), Ok(Received::NewLetter));
        assert_eq!(digits.len(), 0);
    }
}

/// States that releases wrote, which every later release must go on from.
#[test]
fn every_frozen_state_still_gives_the_models_codewords() {
    let vitter = Settings::plain(700, Algorithm::Vitter, Escape::Shrinking);
    let fgk = Settings::plain(700, Algorithm::Fgk, Escape::Fixed);
    let all_options = Settings {
        escape: Escape::Shrinking,
        update_every: 3,
        arity: 5,
        halve_at: 1400,
        halving: Halving::Lzhuf,
        weights: Some((0..700).map(|letter| letter % 7 * (letter % 3)).collect()),
        ..fgk
    };
    let message: Vec<u32> = (0..3000).map(|step| step * step % 1009 % 700).collect();
    let (before, rest) = message.split_at(2000);
    for (name, settings) in [("vitter", vitter), ("fgk", fgk), ("all-options", all_options)] {
        let name = format!("{name}.state");
        freeze("states", &name, || {
            let mut coder = after(&settings, before);
            assert_eq!(coder.encode_and_transmit(rest[0], |_| false), Ok(Sent::Stopped));
            coder.save().unwrap()
        });
        for path in frozen_files("states", &name) {
            let mut coder = Coder::restore(&fs::read(path).unwrap()).unwrap();
            let mut reference = Reference::new(&settings);
            before.iter().for_each(|&letter| reference.update(letter));
            for &letter in rest {
                assert_eq!(send(&mut coder, letter), reference.codeword(letter));
                reference.update(letter);
            }
        }
    }
}

#[test]
fn the_alphabet_can_be_learned_first() {
    let state = Settings::plain(70_000, Algorithm::Fgk, Escape::Fixed).coder().save().unwrap();
    assert_eq!(Coder::saved_alphabet_size(&state), Ok(70_000));
    assert_eq!(Coder::saved_alphabet_size(&state[..state.len() - 1]), Err(Error::Truncated));
}
