//! The periodic coder's blocks without segments, against a plain model of docs/periodic.md.

use dynhuff::{Algorithm, Options, compress, decompress};
use proptest::prelude::*;

use crate::drive::{flushed_frame, payloads};
use crate::plain_huffman::{canonical_codewords, huffman_lengths};
use crate::settings::seeded;
use crate::support::data::{noise, patchwork, skewed};
use crate::support::options;

const ESCAPE: usize = 256;
const LONGEST_WITHOUT_SEGMENTS: usize = 8191;

pub fn periodic() -> Options {
    options(|options| options.algorithm(Algorithm::Periodic))
}

/// The number of leaves at each depth, for weights in rising order.
fn depth_counts(weights: &[usize]) -> Vec<usize> {
    let mut counts = vec![0; 256];
    huffman_lengths(weights).into_iter().for_each(|depth| counts[depth] += 1);
    while let Some(depth @ 12..) = counts.iter().rposition(|&count| count > 0) {
        let host = counts[..depth - 1].iter().rposition(|&count| count > 0).unwrap();
        counts[depth] -= 2;
        counts[depth - 1] += 1;
        counts[host] -= 1;
        counts[host + 1] += 2;
    }
    counts
}

/// Each letter's bits, and the number of symbols.
fn code_for(counts: &[usize], newcomers: usize) -> (Vec<String>, usize) {
    let mut symbols: Vec<_> =
        counts.iter().copied().zip(0..).filter(|symbol| symbol.0 > 0).collect();
    symbols.extend((symbols.len() < 256).then_some((newcomers, ESCAPE)));
    for (weight, _) in &mut symbols {
        let raised = (*weight).max(1).max(counts.iter().sum::<usize>() / 2048);
        let cleared = raised.ilog2().saturating_sub(3);
        *weight = raised >> cleared << cleared;
    }
    symbols.sort();

    let lengths = depth_counts(&Vec::from_iter(symbols.iter().map(|symbol| symbol.0)));
    let lengths = lengths.iter().enumerate().flat_map(|(length, &count)| vec![length; count]);
    let mut codewords = vec![String::new(); 257];
    for (&(_, symbol), codeword) in
        symbols.iter().rev().zip(canonical_codewords(&Vec::from_iter(lengths)))
    {
        codewords[symbol] = codeword;
    }
    let bits = |letter: usize| match counts[letter] {
        0 => format!("{}{letter:08b}", codewords[ESCAPE]),
        _ => codewords[letter].clone(),
    };
    ((0..256).map(bits).collect(), symbols.len())
}

/// The bits of each letter of a part.
fn codewords(mut letters: &[u8]) -> Vec<String> {
    let mut code: Vec<_> = (0..256).map(|letter| format!("{letter:08b}")).collect();
    let (mut counts, mut length, mut codewords) = ([0usize; 256], 32, Vec::new());
    while !letters.is_empty() {
        let interval = letters.split_off(..length.min(letters.len())).unwrap();
        codewords.extend(interval.iter().map(|&letter| code[usize::from(letter)].clone()));

        let stride = if length < 2048 {
            1
        } else if length <= 8192 {
            3
        } else {
            6
        };
        let mut sample = [0; 256];
        for (position, &letter) in interval.iter().enumerate() {
            sample[usize::from(letter)] += usize::from((position % 31).is_multiple_of(stride));
        }
        let newcomers =
            (0..256).filter(|&letter| counts[letter] == 0 && sample[letter] > 0).count();
        counts = std::array::from_fn(|letter| counts[letter].div_ceil(2) + sample[letter]);
        let (new_code, symbols) = code_for(&counts, newcomers);
        let cost = |code: &[String]| {
            code.iter().zip(sample).map(|(bits, count)| bits.len() * count).sum::<usize>()
        };
        let is_changing =
            4 * cost(&code) > 4 * cost(&new_code) + sample.iter().sum::<usize>() + 2 * symbols;
        length = if is_changing && length >= 2048 {
            (length / 2).max(2048)
        } else {
            (length * 2).min(32768)
        };
        code = new_code;
    }
    codewords
}

fn block(letters: &[u8], codewords: &[String]) -> Vec<u8> {
    let count = if letters.len() < 2048 { 1 } else { 8 };
    let stream = |first: usize| -> Vec<u8> {
        let bits: Vec<_> =
            codewords[first..].iter().step_by(count).flat_map(|word| word.bytes()).collect();
        bits.chunks(8)
            .map(|bits| bits.iter().zip(0..).map(|(bit, index)| (bit & 1) << (7 - index)).sum())
            .collect()
    };
    let streams: Vec<_> = (0..count).map(stream).collect();
    let sizes = streams[..count - 1].iter().flat_map(|stream| (stream.len() as u16).to_le_bytes());
    let coded: Vec<_> = sizes.chain(streams.concat()).collect();
    if coded.len() < letters.len() {
        [&letters.len().to_le_bytes()[..3], &coded].concat()
    } else {
        [&[0; 3], letters].concat()
    }
}

fn blocks(frame: &[u8]) -> Vec<&[u8]> {
    payloads(frame).into_iter().map(|(block, _)| block).collect()
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn blocks_are_the_models(length in prop_oneof![1..6000usize, 6000..300_000usize], flushes in 1..9usize, seed: u64) {
        let input = if seed.is_multiple_of(3) { skewed(length, seed) } else { patchwork(length, seed) };
        let size = length.div_ceil(flushes).min(LONGEST_WITHOUT_SEGMENTS);
        let codewords = codewords(&input);
        let expected: Vec<_> = input.chunks(size).zip(codewords.chunks(size)).map(|(letters, words)| block(letters, words)).collect();
        for simd in [true, false] {
            let frame = flushed_frame(input.chunks(size), periodic().simd(simd));
            assert!(blocks(&frame) == expected);
            assert!(decompress(&frame, periodic().simd(simd)).unwrap() == input);
        }
    }
}

#[test]
fn noise_grows_by_less_than_a_thousandth() {
    for length in [20_000, 131_073, 3_000_000] {
        assert!(compress(&noise(length, 1), &periodic()).unwrap().len() <= length + length / 1000);
    }
}
