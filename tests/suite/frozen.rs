//! Frames that releases wrote, which every later release must read. They are never rewritten.

use std::fs;

use dynhuff::{Algorithm, Decoder, Escape, Options, compress, decompress};

use crate::drive::{Cuts, flushed_frame};
use crate::support::{legacy_vector, options, source};

/// A name, the options, the content, and the bytes between flushes (0 for none).
fn cases() -> Vec<(&'static str, Options, Vec<u8>, usize)> {
    let [text, noise, every_byte] = ["text.in", "noise.in", "every-byte.in"].map(legacy_vector);
    let mixed = [&text[..], &every_byte, &text].concat();
    // Long enough for every interval of the periodic coder, and for several checked chunks.
    let long =
        [&text.repeat(100_000 / text.len() + 1)[..], &noise.repeat(50)[..40_000], &text].concat();
    let two_parts = [&vec![b' '; 4 << 20][..], &mixed].concat();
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
    let mut cases = vec![
        ("empty", Options::new(), Vec::new(), 0),
        ("default", Options::new(), long.clone(), 0),
        ("flushed", Options::new(), mixed.clone(), 100),
        ("parts", options(|options| options.threads(2)), two_parts, 0),
        ("periodic", periodic(), long, 0),
        ("periodic-flushed", periodic(), mixed.clone(), 100),
    ];
    cases.extend(short.map(|(name, options)| (name, options, mixed.clone(), 0)));
    cases
}

#[test]
fn every_frozen_frame_still_decodes() {
    let cases = cases();
    let mut checked = 0;
    for release in fs::read_dir(source("tests/frozen/frames")).unwrap() {
        for path in
            fs::read_dir(release.unwrap().path()).unwrap().map(|entry| entry.unwrap().path())
        {
            let (_, options, content, _) =
                cases.iter().find(|case| path.file_stem().unwrap() == case.0).unwrap();
            let frame = fs::read(&path).unwrap();
            assert!(decompress(&frame, options).unwrap() == *content, "{path:?}");
            let mut decoder = Decoder::new(options.clone().simd(false)).unwrap();
            assert!(
                Cuts::new(999, 0).decode(&mut decoder, &frame).unwrap() == *content,
                "{path:?}"
            );
            checked += 1;
        }
    }
    assert!(checked >= cases.len());
}

/// `DYNHUFF_FREEZE=1.1 cargo test --test suite frozen` adds a release's frames.
#[test]
fn each_case_has_been_frozen() {
    let folder = source("tests/frozen/frames");
    for (name, options, content, flush) in cases() {
        let name = format!("{name}.dh");
        if let Some(release) = std::env::var_os("DYNHUFF_FREEZE") {
            let frame = if flush == 0 {
                compress(&content, &options).unwrap()
            } else {
                flushed_frame(content.chunks(flush), &options)
            };
            fs::create_dir_all(folder.join(&release)).unwrap();
            let mut file = fs::File::create_new(folder.join(release).join(&name)).unwrap();
            std::io::Write::write_all(&mut file, &frame).unwrap();
        }
        assert!(
            fs::read_dir(&folder).unwrap().any(|release| release
                .unwrap()
                .path()
                .join(&name)
                .exists()),
            "{name}"
        );
    }
}
