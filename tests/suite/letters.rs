//! The letter API: interruptions, arrays, copies and errors.

use std::collections::VecDeque;

use dynhuff::{Algorithm, Coder, Error, Escape, Options, Received, Sent};
use proptest::prelude::*;

use crate::drive::send;
use crate::reference::Reference;
use crate::settings::{Settings, large_case, letter_case, seeded};
use crate::support::data::Random;
use crate::trees::assert_huffman_tree;

proptest! {
#![proptest_config(seeded(300))]

#[test]
fn both_ends_resume_after_any_digit((settings, message) in letter_case()) {
    let (mut sender, mut receiver) = (settings.coder(), settings.coder());
    for letter in message {
        let codeword = sender.codeword(letter)?;
        let caller_spells = codeword.is_new() && settings.escape == Escape::Caller;

        // Every digit is refused once, and reaches the receiver in a call of its own.
        let (mut channel, mut accepts) = (VecDeque::new(), true);
        let sent = loop {
            let transmit = |digit| {
                accepts = !accepts;
                channel.extend(accepts.then_some(digit));
                accepts
            };
            match sender.encode_and_transmit(letter, transmit)? {
                Sent::Stopped => prop_assert_eq!(sender.update(letter), Err(Error::CodewordPending)),
                sent => break sent,
            }
        };
        prop_assert_eq!(sent, if caller_spells { Sent::NewLetter } else { Sent::Letter });
        prop_assert_eq!(&channel, &codeword.digits());

        let mut received = receiver.receive_and_decode(|| None)?;
        for digit in channel {
            prop_assert_eq!(received, Received::NeedInput);
            let mut next = Some(digit);
            received = receiver.receive_and_decode(|| next.take())?;
        }
        prop_assert_eq!(received, if caller_spells { Received::NewLetter } else { Received::Letter(letter) });
        sender.update(letter)?;
        receiver.update(letter)?;
    }
    prop_assert_eq!(sender.totals(), receiver.totals());
}

#[test]
fn arrays_are_the_packed_digits_however_they_are_cut((settings, message) in letter_case(), seed: u64) {
    prop_assume!(settings.arity.is_power_of_two() && settings.escape != Escape::Caller);
    let (mut coder, width) = (settings.coder(), settings.arity.ilog2());
    let digits: Vec<u8> = message.iter().flat_map(|&letter| send(&mut coder, letter)).collect();
    let bits: Vec<u8> = digits.iter().flat_map(|digit| (0..width).rev().map(move |bit| digit >> bit & 1)).collect();
    let expected: Vec<u8> = bits.chunks(8).map(|byte| (0..8).rev().zip(byte).map(|(at, bit)| bit << at).sum()).collect();

    let mut random = Random(seed);
    let (mut packed, mut position, mut coded) = (Vec::new(), 0, 0);
    coder.reset();
    while coded < message.len() {
        packed.resize(expected.len().min(packed.len() + random.below(4) as usize), 0xFF);
        coded += coder.encode_letters(&message[coded..], &mut packed, &mut position)?;
    }
    prop_assert_eq!((&packed, position), (&expected, bits.len() as u64));

    let (mut letters, mut end, mut position, mut decoded) = (vec![0; message.len()], 0, 0, 0);
    coder.reset();
    while decoded < message.len() {
        end = (bits.len() as u64).min(end + random.below(12));
        decoded += coder.decode_letters(&packed, end, &mut position, &mut letters[decoded..])?;
    }
    prop_assert_eq!(letters, message);
}

}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn large_trees_follow_the_reference_through_any_mix_of_calls((settings, message) in large_case(), seed: u64) {
        let (expected, bits) = Reference::new(&settings).pack(message.iter().copied());
        let mut random = Random(seed);
        let mut next_length = |done: usize| (1 << random.below(13)).min(message.len() - done);

        // The byte after the codewords must stay as it is.
        let (mut sender, mut packed, mut position, mut coded) = (settings.coder(), vec![0xA5; expected.len() + 300], 0, 0);
        while coded < message.len() {
            let letters = &message[coded..][..next_length(coded)];
            coded += sender.encode_letters(letters, &mut packed, &mut position)?;
        }
        prop_assert!(position == bits && packed[..expected.len()] == expected);
        prop_assert!(packed[expected.len()..].iter().all(|&byte| byte == 0xA5));
        assert_huffman_tree(&sender, settings.algorithm);

        let (mut receiver, mut letters, mut position, mut decoded) = (settings.plain_coder(), vec![0; message.len()], 0, 0);
        while decoded < message.len() {
            let (length, end) = (next_length(decoded), bits.min(position + 8 * next_length(decoded) as u64));
            decoded += receiver.decode_letters(&expected, end, &mut position, &mut letters[decoded..][..length])?;
        }
        prop_assert!(letters == message);
        prop_assert!(sender.nodes().eq(receiver.nodes()));
        prop_assert_eq!(sender.totals(), receiver.totals());

        sender.reset();
        let digits: Vec<_> = message.iter().flat_map(|&letter| send(&mut sender, letter)).collect();
        prop_assert!((0..).zip(&digits).all(|(index, digit)| expected[index / 8] >> (7 - index % 8) & 1 == *digit));
        prop_assert_eq!(sender.totals(), receiver.totals());
        receiver.reset();
        let mut digits = digits.into_iter();
        for &letter in &message {
            prop_assert_eq!(receiver.receive_and_decode(|| digits.next())?, Received::Letter(letter));
            receiver.update(letter)?;
        }
    }

    #[test]
    fn a_clone_goes_on_alone_and_a_reset_starts_over((settings, message) in letter_case()) {
        let (first_half, second_half) = message.split_at(message.len() / 2);
        let code = |coder: &mut Coder, letters: &[u32]| -> Vec<_> { letters.iter().map(|&letter| send(coder, letter)).collect() };
        let mut coder = settings.coder();
        let start = code(&mut coder, first_half);
        let mut clone = coder.try_clone()?;
        prop_assert_eq!(code(&mut coder, second_half), code(&mut clone, second_half));
        clone.reset();
        prop_assert_eq!(code(&mut clone, first_half), start);
    }
}

#[test]
fn weights_read_out_start_another_coder() {
    let mut trained = Coder::new(5, &Options::new()).unwrap();
    [3, 3, 1, 3, 0].into_iter().for_each(|letter| trained.update(letter).unwrap());
    let primed =
        Coder::new(5, Options::new().weights(trained.weights().collect::<Vec<_>>())).unwrap();
    assert_eq!(primed.weights().collect::<Vec<_>>(), [1, 1, 0, 3, 0]);
    let codewords =
        [0, 1, 2, 3, 4].map(|letter| primed.codeword(letter).unwrap().digits().to_vec());
    assert_eq!(codewords, [&[0, 0][..], &[0, 1, 1], &[0, 1, 0, 0], &[1], &[0, 1, 0, 1]]);
}

#[test]
fn a_pending_codeword_blocks_other_calls_until_a_reset() {
    let mut coder = Coder::new(256, &Options::new()).unwrap();
    assert_eq!(coder.encode_and_transmit(7, |_| false), Ok(Sent::Stopped));
    assert_eq!(coder.encode_and_transmit(8, |_| true), Err(Error::CodewordPending));
    assert_eq!(coder.transmit_zero_node(|_| true), Err(Error::CodewordPending));
    assert_eq!(coder.receive_and_decode(|| Some(0)), Err(Error::CodewordPending));
    assert_eq!(coder.encode_letters(&[7], &mut [0; 8], &mut 0), Err(Error::CodewordPending));
    coder.reset();

    assert_eq!(coder.receive_and_decode(|| None), Ok(Received::NeedInput));
    assert!(!coder.is_pending(), "nothing has been received");
    let mut digit = Some(1);
    assert_eq!(coder.receive_and_decode(|| digit.take()), Ok(Received::NeedInput));
    assert_eq!(coder.encode_and_transmit(7, |_| true), Err(Error::CodewordPending));
    coder.reset();
    assert_eq!(coder.update(7), Ok(()));
}

#[test]
fn bad_letters_and_digits_change_nothing() {
    let mut coder = Coder::new(4, &Options::new()).unwrap();
    assert_eq!(coder.update(4), Err(Error::LetterOutOfRange));
    assert_eq!(coder.encode_letters(&[0, 4], &mut [0; 8], &mut 0), Err(Error::LetterOutOfRange));
    assert_eq!(coder.encode_letters(&[0], &mut [0; 1], &mut 9), Err(Error::Position));
    assert_eq!(coder.totals().letters, 0);

    let mut digits = [1, 2, 0].into_iter();
    assert_eq!(coder.receive_and_decode(|| digits.next()), Err(Error::DigitOutOfRange));
    assert_eq!(coder.receive_and_decode(|| digits.next()), Ok(Received::Letter(2)));
}

#[test]
fn impossible_codewords_are_corrupt() {
    let receive = |settings: Settings, digits: &[u8]| {
        let (mut coder, mut digits) = (settings.coder(), digits.iter().copied());
        coder.update(0).unwrap();
        coder.receive_and_decode(|| digits.next())
    };
    let ternary =
        |size| Settings { arity: 3, ..Settings::plain(size, Algorithm::Fgk, Escape::Fixed) };
    let already_seen = receive(Settings::plain(4, Algorithm::Vitter, Escape::Fixed), &[0, 0, 0]);
    let (spare, unused_escape) = (receive(ternary(9), &[1]), receive(ternary(4), &[0, 0, 2]));
    assert_eq!([already_seen, spare, unused_escape], [Err(Error::Corrupt); 3]);
}

#[test]
fn the_zero_nodes_path_can_be_sent_while_there_is_one() {
    let mut coder = Coder::new(2, &Options::new()).unwrap();
    coder.update(1).unwrap();
    let mut digits = Vec::new();
    let sent = coder.transmit_zero_node(|digit| {
        digits.push(digit);
        true
    });
    assert_eq!((sent, digits), (Ok(Sent::NewLetter), vec![0]));
    coder.update(0).unwrap();
    assert_eq!(coder.transmit_zero_node(|_| true), Err(Error::NoZeroNode));
}

#[test]
fn a_limit_for_halving_that_was_not_chosen_suits_any_alphabet() {
    use dynhuff::{Halving, Options};
    let (mut best, mut lzhuf) = (Options::new(), Options::new());
    best.best();
    lzhuf.halving(Halving::Lzhuf);
    for (options, size, limit) in [
        (&best, 1536, 3072),
        (&best, 1537, 12 * 1537),
        (&lzhuf, 16_384, 32_768),
        (&lzhuf, 16_385, 12 * 16_385),
    ] {
        let saved = |options: &Options| Coder::new(size, options).unwrap().save().unwrap();
        assert_eq!(saved(options), saved(options.clone().halve_at(limit)));
    }
}
