//! The periodic coder's segments, against a plain model of docs/periodic.md.

use dynhuff::{Error, Options, compress, decompress};
use proptest::prelude::*;

use crate::drive::{flushed_frame, payloads};
use crate::periodic::periodic;
use crate::plain_huffman::canonical_codewords;
use crate::settings::seeded;
use crate::support::data::{Random, noise, patchwork, skewed};

const ESCAPE: usize = 256;
const BLOCK: usize = 32_768;

/// By letter, and then the escape's.
type Lengths = Vec<usize>;

/// Each letter's group's path, and its index.
fn codewords(lengths: &Lengths) -> Vec<(String, String)> {
    let of_length = |length| Vec::from_iter((0..256).filter(|&letter| lengths[letter] == length));
    let mut groups = Vec::new();
    for length in 1..=15 {
        let mut letters = of_length(length);
        while let Some(width) = letters.len().checked_ilog2().map(|width| width as usize) {
            groups.push((length - width, false, width, letters.drain(..1 << width).collect()));
        }
    }
    groups.extend((lengths[ESCAPE] > 0).then(|| (lengths[ESCAPE], true, 8, of_length(0))));
    groups.sort();

    let paths = canonical_codewords(&Vec::from_iter(groups.iter().map(|group| group.0)));
    let (mut codewords, mut rank) = (vec![Default::default(); 256], 0);
    for ((depth, is_escape, width, letters), path) in groups.into_iter().zip(paths) {
        for (position, letter) in letters.into_iter().enumerate() {
            let index = format!("{:08b}", if is_escape { rank } else { position });
            codewords[letter] = (path[..depth].into(), index[8 - width..].into());
            rank += 1;
        }
    }
    codewords
}

fn bitmap(bits: impl Iterator<Item = u8>) -> Vec<u8> {
    let byte = |bits: &[u8]| bits.iter().rev().fold(0, |byte, bit| 2 * byte + (bit & 1));
    Vec::from_iter(bits).chunks(8).map(byte).collect()
}

fn bitmaps_at(depth: usize, words: &[&(String, String)]) -> Vec<u8> {
    let Some((path, index)) = words.first() else { return Vec::new() };
    if path.len() == depth {
        let of_bit = |bit: usize| bitmap(words.iter().map(|word| word.1.as_bytes()[bit]));
        return (0..index.len()).flat_map(of_bit).collect();
    }
    let next_bit = |word: &&(String, String)| word.0.as_bytes()[depth];
    let (zeros, ones): (Vec<_>, Vec<_>) = words.iter().partition(|word| next_bit(word) == b'0');
    let children = [zeros, ones].map(|words| bitmaps_at(depth + 1, &words)).concat();
    [bitmap(words.iter().map(next_bit)), children].concat()
}

fn bitmaps(lengths: &Lengths, letters: &[u8]) -> Vec<u8> {
    let codewords = codewords(lengths);
    bitmaps_at(0, &Vec::from_iter(letters.iter().map(|&letter| &codewords[usize::from(letter)])))
}

fn read_table(bytes: &mut &[u8]) -> Lengths {
    let start = bytes.split_off(..5).unwrap();
    let mut lengths = Vec::new();
    for row in 0..32 {
        let is_sent = start[1 + row / 8] >> (row % 8) & 1 == 1;
        let pairs = if is_sent { bytes.split_off(..4).unwrap() } else { &[0; 4] };
        lengths.extend(pairs.iter().flat_map(|&pair| [pair / 16, pair % 16].map(usize::from)));
    }
    lengths.push(start[0].into());
    lengths
}

/// Checks every block that has segments against the model. Returns the number of each kind.
fn check_segments(frame: &[u8], mut input: &[u8]) -> [usize; 3] {
    let (mut kinds, mut lengths) = ([0; 3], Vec::new());
    for (block, _) in payloads(frame) {
        let (count, mut rest) =
            (usize::from(u16::from_le_bytes([block[0], block[1]])), &block[3..]);
        let mut letters = input.split_off(..if count == 0 { rest.len() } else { count }).unwrap();
        if count == 0 {
            assert!(rest == letters);
            continue;
        }
        while block[2] == 0x80 && !rest.is_empty() {
            let &[kind, low, high] = rest.split_off(..3).unwrap() else { unreachable!() };
            let segment = letters.split_off(..u16::from_le_bytes([low, high]).into()).unwrap();
            if kind == 2 {
                lengths = read_table(&mut rest);
            }
            let expected = if kind == 0 { segment.to_vec() } else { bitmaps(&lengths, segment) };
            assert!(rest.split_off(..expected.len()) == Some(&expected));
            kinds[usize::from(kind)] += 1;
        }
        assert!(block[2] == 0 || letters.is_empty());
    }
    assert!(input.is_empty());
    kinds
}

/// A frame of one block that has these segments.
fn frame_of(segments: &[u8], content: &[u8]) -> Vec<u8> {
    let header = [0x89, b'D', b'H', b'F', 1, 0x01, 0x01, 0x83, 0x80];
    let block = [&(content.len() as u32 + (1 << 23)).to_le_bytes()[..3], segments].concat();
    let number = (0b1010 << 24) + 8 * block.len();
    let septets = [21, 14, 7, 0].map(|shift| (number >> shift) as u8 & 0x7F);
    let septets = septets.map(|septet| septet | u8::from(septet.count_ones() % 2 == 0) << 7);
    let checksum = crc32fast::hash(&[&header[..], &[0; 8], content].concat());
    [&header[..], &septets, &block, &checksum.to_le_bytes()].concat()
}

fn segment_with_table(lengths: &Lengths, letters: &[u8]) -> Vec<u8> {
    let mut segment = vec![2, letters.len() as u8, (letters.len() >> 8) as u8];
    segment.extend([lengths[ESCAPE] as u8, 0xFF, 0xFF, 0xFF, 0xFF]);
    segment.extend(lengths[..256].chunks(2).map(|pair| (16 * pair[0] + pair[1]) as u8));
    [segment, bitmaps(lengths, letters)].concat()
}

/// Any complete code, from flat to as deep as the format allows.
fn random_lengths(random: &mut Random) -> Lengths {
    let (mut lengths, is_deep) = (vec![1, 1], random.below(2) == 0);
    for _ in 0..random.below(256) {
        let is_last = is_deep && lengths[lengths.len() - 1] < 15;
        let leaf =
            if is_last { lengths.len() - 1 } else { random.below(lengths.len() as u64) as usize };
        if lengths[leaf] < 15 {
            lengths[leaf] += 1;
            lengths.push(lengths[leaf]);
        }
    }
    lengths.resize(257, 0);
    (1..257).for_each(|index| lengths.swap(index, random.below(index as u64 + 1) as usize));
    lengths
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn segments_are_the_models(length in 8192..150_000usize, flushes in 1..6usize, seed: u64) {
        let input = if seed.is_multiple_of(3) { skewed(length, seed) } else { patchwork(length, seed) };
        let pieces = || input.chunks(length.div_ceil(flushes));
        let frame = flushed_frame(pieces(), &periodic());
        check_segments(&frame, &input);
        assert!(flushed_frame(pieces(), periodic().simd(false)) == frame);
        for simd in [true, false] {
            assert!(decompress(&frame, periodic().simd(simd)).unwrap() == input);
        }
    }
}

#[test]
fn any_complete_code_decodes() {
    let mut random = Random(1);
    for round in 0..300 {
        let lengths = random_lengths(&mut random);
        let mut letters = noise(1 + random.below([70, 1000, BLOCK as u64][round % 3]) as usize, 2);
        let a_coded_letter = lengths.iter().position(|&length| length > 0).unwrap() as u8;
        for letter in &mut letters {
            if lengths[usize::from(*letter)] + lengths[ESCAPE] == 0 {
                *letter = a_coded_letter;
            }
        }
        let frame = frame_of(&segment_with_table(&lengths, &letters), &letters);
        for simd in [true, false] {
            assert!(decompress(&frame, Options::new().simd(simd)).unwrap() == letters);
        }
    }
}

/// The decoder starts each node's ones at a whole vector, so a single zero at every level takes
/// the most scratch space.
#[test]
fn the_deepest_code_decodes_with_one_letter_at_each_level() {
    let mut lengths = Vec::from_iter(1..=15);
    lengths.resize(ESCAPE, 0);
    lengths.push(15);
    for count in [64, 79, 80, BLOCK - 1, BLOCK] {
        let letters = Vec::from_iter((0..count).map(|index| index.min(15) as u8));
        let frame = frame_of(&segment_with_table(&lengths, &letters), &letters);
        for simd in [true, false] {
            assert!(decompress(&frame, Options::new().simd(simd)).unwrap() == letters);
        }
    }
}

#[test]
fn the_pages_example_decodes_and_its_faults_are_refused() {
    let table = [0, 0, 0x10, 0, 0, 0x01, 0x22, 0, 0];
    let decode =
        |pieces: &[&[u8]]| decompress(&frame_of(&pieces.concat(), b"abacb"), &Options::new());
    assert_eq!(decode(&[&[2, 5, 0], &table, &[0x1A, 0x02]]).unwrap(), b"abacb");
    let faults: [&[&[u8]]; _] = [
        &[&[1, 5, 0], &[0x1A, 0x02]],
        &[&[3, 5, 0], &table, &[0x1A, 0x02]],
        &[&[2, 6, 0], &table, &[0x1A, 0x02]],
        &[&[2, 5, 0], &table, &[0x3A, 0x02]],
        &[&[2, 5, 0], &table, &[0x1A, 0x0A]],
        &[&[2, 5, 0], &table, &[0x1A]],
        &[&[2, 5, 0], &table, &[0x1A, 0x02, 0]],
        &[&[2, 5, 0], &[0, 0, 0x10, 0, 0, 0x01, 0x23, 0, 0], &[0x1A, 0x02]],
        &[&[2, 5, 0], &[2, 0, 0x10, 0, 0, 0x01, 0x22, 0, 0], &[0x1A, 0x02]],
        &[&[2, 5, 0], &[16, 0, 0x10, 0, 0, 0x01, 0x22, 0, 0], &[0x1A, 0x02]],
        &[&[0, 0, 0], &[0, 5, 0], b"abacb"],
    ];
    for fault in faults {
        assert_eq!(decode(fault), Err(Error::Corrupt), "{fault:?}");
    }
}

#[test]
fn a_code_is_kept_while_it_fits_and_noise_is_stored() {
    let text = skewed(3 * BLOCK, 1);
    let other_text = text[..BLOCK / 2].iter().map(|byte| !byte).collect();
    let input = [text.clone(), noise(BLOCK / 2, 1), other_text, text[..9].to_vec()].concat();
    assert_eq!(check_segments(&compress(&input, &periodic()).unwrap(), &input), [1, 2, 2]);
}

#[test]
fn letters_that_mislead_the_sample_are_stored() {
    // The letters that the encoder samples are made small here, and the others large.
    let (mut misleading, mut random) = (noise(BLOCK / 4, 1), 0u32);
    for group in misleading.chunks_mut(32) {
        random = random.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        for (index, letter) in (0..).zip(group) {
            *letter = if index % 4 == random >> 30 { *letter % 16 } else { *letter | 16 };
        }
    }
    // The table that was taken back would suit the second block, but has to be sent again.
    let input =
        [misleading.repeat(4), noise(BLOCK, 2).iter().map(|letter| letter % 16).collect()].concat();
    let frame = compress(&input, &periodic()).unwrap();
    assert_eq!(check_segments(&frame, &input), [1, 0, 1]);
    assert!(decompress(&frame, &Options::new()).unwrap() == input);
}
