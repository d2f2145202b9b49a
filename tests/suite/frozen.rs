//! What releases wrote, which every later release must read, and their Rust interfaces.

use std::fs;

use dynhuff::{
    Algorithm, Decoder, Dictionary, Escape, Format, Halving, Options, compress, decompress,
};

use crate::drive::{Cuts, flushed_frame, restore};
use crate::support::{data, freeze, frozen_files, legacy_vector, options};

#[expect(dead_code, clippy::type_complexity)]
mod interface_1_1 {
    include!("../frozen/rust/1.1.rs");
}

#[expect(dead_code)]
mod interface_1_2 {
    include!("../frozen/rust/1.2.rs");
}

#[expect(dead_code)]
mod interface_1_3 {
    include!("../frozen/rust/1.3.rs");
}

/// A name, the options, the content, and the bytes between flushes (0 for none).
fn cases() -> Vec<(&'static str, Options, Vec<u8>, usize)> {
    let [text, noise, every_byte] = ["text.in", "noise.in", "every-byte.in"].map(legacy_vector);
    let mixed = [&text[..], &every_byte, &text].concat();
    // Long enough for every interval of the periodic coder, and for several checked chunks.
    let long =
        [&text.repeat(100_000 / text.len() + 1)[..], &noise.repeat(50)[..40_000], &text].concat();
    let two_parts = [&vec![b' '; 4 << 20][..], &mixed].concat();
    let six_bits = data::noise(4096, 1).into_iter().map(|byte| byte % 64).collect();
    let every_kind_of_block = [
        long[..20_480].to_vec(),
        data::noise(4096, 2),
        six_bits,
        long[..4096].to_vec(),
        data::noise(99, 3),
    ]
    .concat();
    let table: Vec<u64> = (0..256).map(|letter| letter % 7 * (letter % 3)).collect();

    let fgk = || options(|options| options.algorithm(Algorithm::Fgk));
    let periodic = || options(|options| options.algorithm(Algorithm::Periodic));
    let short = [
        ("fgk", fgk()),
        ("fixed", options(|options| options.escape(Escape::Fixed))),
        ("update-every", options(|options| options.update_every(5))),
        ("arity", options(|options| options.arity(8))),
        ("halve-at", options(|options| options.halve_at(512))),
        ("fgk-halve-at", fgk().halve_at(512).clone()),
        ("lzhuf-halving", fgk().halve_at(512).halving(Halving::Lzhuf).clone()),
        ("weights", options(|options| options.weights(&table[..]))),
        (
            "all-options",
            fgk()
                .escape(Escape::Fixed)
                .update_every(2)
                .arity(4)
                .halve_at(600)
                .weights(table)
                .clone(),
        ),
    ];
    let log = data::log(200, 1);
    let logs_and_blocks = [&log[..8192], &every_kind_of_block[..], &log].concat();
    let dictionary = Dictionary::new(&data::log(100, 2)).unwrap();
    let noise_again = data::noise(3000, 5).repeat(4);
    let mut cases = vec![
        ("restarts", options(|options| options.repeats(true).restart(4096)), log.clone(), 100),
        ("all-checked", options(|options| options.repeats(true).check_every(0)), log.clone(), 500),
        ("repeated-noise", options(|options| options.repeats(true)), noise_again, 3000),
        (
            "repeats-order-0",
            options(|options| options.repeats(true).memory(32_768)),
            log.clone(),
            100,
        ),
        ("repeats-flushed", options(|options| options.repeats(true)), log.clone(), 100),
        (
            "repeats-best",
            options(|options| options.repeats(true).best()),
            logs_and_blocks.clone(),
            4096,
        ),
        (
            "repeats-memory",
            options(|options| options.repeats(true).order(2).memory(32_768)),
            logs_and_blocks.clone(),
            0,
        ),
        ("dictionary", options(|options| options.dictionary(&dictionary)), log, 500),
        (
            "order-2-memory",
            options(|options| options.order(2).memory(50_000)),
            logs_and_blocks.clone(),
            0,
        ),
        ("periodic-memory", periodic().memory(32_768).clone(), logs_and_blocks, 0),
        ("empty", Options::new(), Vec::new(), 0),
        ("default", Options::new(), long.clone(), 0),
        ("flushed", Options::new(), mixed.clone(), 100),
        ("parts", options(|options| options.threads(2)), two_parts, 0),
        ("order-1-flushed", options(|options| options.order(1)), mixed.clone(), 100),
        ("order-2", options(|options| options.order(2)), mixed.clone(), 0),
        ("order-3", options(|options| options.order(3)), every_kind_of_block, 4096),
        ("periodic", periodic(), long.clone(), 0),
        (
            "periodic-segments",
            periodic(),
            [&long[70_000..], &data::noise(20_000, 4)].concat(),
            45_000,
        ),
        ("periodic-flushed", periodic(), mixed.clone(), 100),
    ];
    cases.extend(short.map(|(name, options)| (name, options, mixed.clone(), 0)));
    cases
}

#[test]
fn every_frozen_frame_still_decodes() {
    for (name, options, content, flush) in cases() {
        let name = format!("{name}.dh");
        freeze("frames", &name, || match flush {
            0 => compress(&content, &options).unwrap(),
            _ => flushed_frame(content.chunks(flush), &options),
        });
        for path in frozen_files("frames", &name) {
            let frame = fs::read(&path).unwrap();
            assert!(decompress(&frame, &options).unwrap() == content, "{path:?}");
            let mut decoder = Decoder::new(options.clone().simd(false)).unwrap();
            let in_pieces = Cuts::new(999, 0).decode(&mut decoder, &frame).unwrap();
            assert!(in_pieces == content, "{path:?}");
        }
    }
}

/// `raw` records no options, so the same ones must give the same bits for ever.
#[test]
fn every_frozen_raw_file_is_still_written_and_read() {
    let best = options(|options| options.best());
    let trees = cases()
        .into_iter()
        .filter(|(_, _, content, flush)| *flush == 0 && (1..10_000).contains(&content.len()));
    let trees = trees.map(|(name, options, content, _)| (name, options, content));
    for (name, mut options, content) in trees.chain([("best", best, legacy_vector("text.in"))]) {
        if name.starts_with("order") {
            continue;
        }
        let (name, options) = (format!("{name}.raw"), options.format(Format::Raw));
        freeze("raw", &name, || compress(&content, options).unwrap());
        for path in frozen_files("raw", &name) {
            let raw = fs::read(&path).unwrap();
            assert!(restore(&raw, content.len(), options).unwrap() == content, "{path:?}");
            assert!(compress(&content, options).unwrap() == raw, "{path:?}");
        }
    }
}
