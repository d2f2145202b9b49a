//! The context coder against a plain model of docs/contexts.md.

use dynhuff::{
    Algorithm, Coder, Error, Escape, Format, Options, compress, compress_bound, decompress,
};
use proptest::prelude::*;

use crate::drive::{bit_string, flushed_frame, payloads};
use crate::plain_contexts::PlainContexts;
use crate::settings::seeded;
use crate::support::data::{noise, patchwork, skewed};
use crate::support::{corpus, legacy_vector, options};

const BLOCK: usize = 32_768;

fn of_order(order: usize) -> Options {
    options(|options| options.order(order as u32))
}

/// Checks each block against the model. Returns the model, and the number of blocks of each kind.
fn check_blocks(input: &[u8], block_size: usize, order: usize) -> (PlainContexts, [usize; 4]) {
    let frame = flushed_frame(input.chunks(block_size), &of_order(order));
    assert!(decompress(&frame, &Options::new()).unwrap() == input);
    let (mut model, mut kinds) = (PlainContexts::new(order, false, None), [0; 4]);
    let blocks = payloads(&frame);
    assert_eq!(blocks.len(), input.len().div_ceil(block_size));
    for ((block, bits), bytes) in blocks.into_iter().zip(input.chunks(block_size)) {
        let kind = block[0].min(3);
        kinds[usize::from(kind)] += 1;
        let learned = if kind == 2 { &[] } else { bytes };
        let codewords = model.code(learned);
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
    let periodic = options(|options| options.algorithm(Algorithm::Periodic));
    assert!(same(best().algorithm(Algorithm::Periodic), &periodic));
    assert!(same(periodic.clone().best(), &best()));
    assert!(same(best().arity(4), halving().arity(4)));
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
