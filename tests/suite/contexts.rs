//! The context coder against a plain model of docs/contexts.md.

use std::collections::HashMap;

use dynhuff::{
    Algorithm, Coder, Error, Escape, Format, Options, compress, compress_bound, decompress,
};
use proptest::prelude::*;

use crate::drive::{bit_string, flushed_frame, payloads};
use crate::reference::{canonical_codewords, huffman_lengths};
use crate::settings::seeded;
use crate::support::data::{noise, patchwork, skewed};
use crate::support::{corpus, legacy_vector, options};

const BLOCK: usize = 32_768;

fn of_order(order: usize) -> Options {
    options(|options| options.order(order as u32))
}

struct Entry {
    /// `None` is the escape.
    byte: Option<u8>,
    count: usize,
    codeword: String,
}

struct Context {
    entries: Vec<Entry>,
    budget: isize,
}

impl Context {
    fn new() -> Self {
        Self { entries: vec![Entry { byte: None, count: 1, codeword: String::new() }], budget: 150 }
    }

    fn entry(&mut self, byte: Option<u8>) -> Option<&mut Entry> {
        self.entries.iter_mut().find(|entry| entry.byte == byte)
    }

    fn add(&mut self, byte: u8) {
        self.entry(None).unwrap().count += 2;
        let last = &mut self.entries.last_mut().unwrap().codeword;
        let codeword = format!("{last}1");
        last.push('0');
        self.budget = if codeword.len() == 15 { 0 } else { self.budget - 64 };
        self.entries.push(Entry { byte: Some(byte), count: 3, codeword });
    }

    fn rebuild_if_due(&mut self, order: usize) {
        if self.budget > 0 {
            return;
        }
        self.entries.sort_by_key(|entry| std::cmp::Reverse(entry.count));
        let (size, total) =
            (self.entries.len(), self.entries.iter().map(|entry| entry.count).sum::<usize>());
        let rising = self.entries.iter().rev().map(|entry| entry.count.max(total.div_ceil(1024)));
        let codewords = canonical_codewords(&huffman_lengths(&Vec::from_iter(rising)));
        for (entry, codeword) in self.entries.iter_mut().zip(codewords) {
            entry.codeword = codeword;
            if total > 16 * (size + 2) {
                entry.count = entry.count.div_ceil(2);
            }
        }
        self.budget = (size * (if order == 3 { 20 } else { 32 } + size / 4)).min(10_000) as isize;
    }
}

struct Model {
    order: usize,
    contexts: HashMap<Vec<u8>, Context>,
    history: Vec<u8>,
    groups: usize,
    restarts: usize,
}

impl Model {
    fn new(order: usize) -> Self {
        let contexts = HashMap::from([(Vec::new(), Context::new())]);
        Self { order, contexts, history: Vec::new(), groups: 1, restarts: 0 }
    }

    fn code(&mut self, byte: u8) -> String {
        let (mut bits, mut escaped_size, mut is_found) = (String::new(), 1, false);
        for start in 0..=self.history.len() {
            let context = self.contexts.get_mut(&self.history[start..]).unwrap();
            if let Some(entry) = context.entry(Some(byte)) {
                bits += &entry.codeword;
                entry.count += 3;
                context.budget -= 1 + 12 * (entry.codeword.len() as isize - 1);
                is_found = true;
            } else {
                if context.entries.len() > escaped_size {
                    bits += &context.entry(None).unwrap().codeword;
                    escaped_size = context.entries.len();
                }
                self.groups += usize::from(context.entries.len().is_multiple_of(8));
                context.add(byte);
            }
            context.rebuild_if_due(self.order);
            if is_found {
                break;
            }
        }
        self.history.push(byte);
        self.history.drain(..self.history.len().saturating_sub(self.order));
        for start in 0..self.history.len() {
            self.contexts.entry(self.history[start..].to_vec()).or_insert_with(|| {
                self.groups += 1;
                Context::new()
            });
        }
        if self.groups > 262_136 {
            *self = Self { restarts: self.restarts + 1, ..Self::new(self.order) };
        }
        if is_found { bits } else { format!("{bits}{byte:08b}") }
    }
}

/// Checks each block against the model. Returns the model, and the number of blocks of each kind.
fn check_blocks(input: &[u8], block_size: usize, order: usize) -> (Model, [usize; 4]) {
    let frame = flushed_frame(input.chunks(block_size), &of_order(order));
    assert!(decompress(&frame, &Options::new()).unwrap() == input);
    let (mut model, mut kinds) = (Model::new(order), [0; 4]);
    let blocks = payloads(&frame);
    assert_eq!(blocks.len(), input.len().div_ceil(block_size));
    for ((block, bits), bytes) in blocks.into_iter().zip(input.chunks(block_size)) {
        let kind = block[0].min(3);
        kinds[usize::from(kind)] += 1;
        let learned = if kind == 2 { &[] } else { bytes };
        let codewords: String = learned.iter().map(|&byte| model.code(byte)).collect();
        match kind {
            0 => assert!(block[1..] == *bytes),
            1 | 2 => {
                let periodic =
                    compress(bytes, Options::new().algorithm(Algorithm::Periodic)).unwrap();
                assert!(block[1..] == *payloads(&periodic)[0].0);
            }
            _ => assert!(bit_string(block)[..bits] == format!("1{codewords}")),
        }
    }
    (model, kinds)
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn blocks_are_the_models(length in 1..40_000usize, blocks in 1..40usize, order in 1..=3usize, seed: u64) {
        let input = if seed.is_multiple_of(2) { skewed(length, seed) } else { patchwork(length, seed) };
        check_blocks(&input, length.div_ceil(blocks).min(BLOCK), order);
    }
}

#[test]
fn each_kind_of_block_is_chosen_where_it_suits() {
    let text = legacy_vector("text.in").repeat(50)[..2 * BLOCK].to_vec();
    let six_bits: Vec<_> = noise(BLOCK, 1).into_iter().map(|byte| byte % 64).collect();
    let input = [&text[..], &noise(BLOCK, 2), &six_bits, &text, &noise(100, 3)].concat();
    assert_eq!(check_blocks(&input, BLOCK, 3).1, [1, 1, 1, 4]);
}

#[test]
fn a_long_run_in_a_context_of_every_byte_does_not_overflow_its_count() {
    let every_byte = (0..=255).flat_map(|byte| [0, 0, 0, byte]);
    let input: Vec<_> = every_byte.chain([0; 200_000]).chain(skewed(2000, 1)).collect();
    for order in 1..=3 {
        assert_eq!(check_blocks(&input, BLOCK, order).1, [0, 0, 0, 7]);
    }
}

#[test]
fn a_full_model_starts_anew() {
    // Each piece comes four times, so its contexts pay and are kept.
    let input: Vec<_> = noise(230_000, 4).chunks(200).flat_map(|piece| piece.repeat(4)).collect();
    let (model, kinds) = check_blocks(&input, BLOCK, 3);
    assert_eq!((model.restarts, kinds[2]), (1, 0));
}

#[test]
fn noise_grows_by_little_and_a_run_takes_a_bit_for_each_byte() {
    for order in 1..=3 {
        for length in [0, 1, 2047, 2048, 100_000] {
            let size = compress(&noise(length, 5), &of_order(order)).unwrap().len();
            assert!(size <= length + 21 + length / 2000, "{length}: {size}");
            assert!(size <= compress_bound(length, &of_order(order)).unwrap());
        }
        assert!(compress(&[0; 80_000], &of_order(order)).unwrap().len() > 10_000);
    }
}

#[test]
fn a_byte_that_an_escaped_context_has_is_corrupt() {
    // The header, and a short chunk of "a", then the root's escape, then "a" spelled again.
    let frame = b"\x89DHF\x01\x08\x01\x01\x80\x80\x92\xb0\x98\x40";
    assert_eq!(decompress(frame, &Options::new()), Err(Error::Corrupt));
    let with_b = [&frame[..13], b"\x80"].concat();
    assert_eq!(decompress(&with_b, &Options::new()), Err(Error::Truncated));
}

#[test]
fn other_coding_options_are_refused() {
    let refusal = |options: &Options| compress(b"", options).err();
    assert_eq!(refusal(&of_order(4)), Some(Error::Order));
    for options in [
        of_order(1).algorithm(Algorithm::Vitter),
        of_order(1).algorithm(Algorithm::Periodic),
        of_order(2).escape(Escape::Fixed),
        of_order(2).update_every(2),
        of_order(2).arity(4),
        of_order(2).halve_at(4096),
        of_order(3).weights([1; 256]),
        of_order(3).format(Format::Raw),
        of_order(3).format(Format::Fgk),
    ] {
        assert_eq!(refusal(options), Some(Error::OrderOption), "{options:?}");
    }
    assert_eq!(Coder::new(256, &of_order(1)).err(), Some(Error::OrderOption));
}

#[test]
fn best_uses_contexts_only_where_nothing_stands_in_their_way() {
    let input = skewed(10_000, 6);
    let same = |left: &Options, right: &Options| {
        compress(&input, left).unwrap() == compress(&input, right).unwrap()
    };
    let (best, halving) = (|| options(Options::best), || options(|options| options.halve_at(3072)));
    assert!(same(&best(), &of_order(3)));
    assert!(same(best().order(2), &of_order(2)));
    assert!(same(best().order(0), &halving()));
    assert!(same(best().algorithm(Algorithm::Vitter), &halving()));
    assert_eq!(compress(b"", best().order(2).weights([1; 256])), Err(Error::OrderOption));
    assert!(same(best().format(Format::Raw), halving().format(Format::Raw)));
    assert!(same(best().weights([1; 256]), halving().weights([1; 256])));
    assert!(same(best().algorithm(Algorithm::Fgk), halving().algorithm(Algorithm::Fgk)));
    assert_eq!(
        Coder::new(256, &best()).unwrap().save(),
        Coder::new(256, &halving()).unwrap().save()
    );
}

#[test]
fn flushed_lines_are_a_fifth_smaller_than_with_zlib() {
    let Some(folder) = corpus::folder("the flushed lines") else { return };
    for (name, zlib) in [
        ("canterbury/alice29.txt", 90_612),
        ("large/bible.txt", 1_640_982),
        ("calgary/news", 236_526),
    ] {
        let text = std::fs::read(folder.join(name)).unwrap();
        let frame = flushed_frame(text.split_inclusive(|&byte| byte == b'\n'), &of_order(3));
        assert!(5 * frame.len() <= 4 * zlib, "{name}: {}", frame.len());
        assert!(decompress(&frame, &Options::new()).unwrap() == text);
    }
}
