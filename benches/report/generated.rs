//! Kinds of file that the corpus lacks. Each is short, since a new coder's first bytes are its slowest.

use std::fmt::Write;

use crate::Corpus;
use crate::peers::{Codec, Zlib};
use crate::support::data::{Random, noise, skewed_letters};

const LENGTH: usize = 120_000;

pub fn all(corpus: &Corpus) -> Vec<(String, Vec<u8>)> {
    let prose = corpus.file("large/bible.txt");
    let files = [
        ("noise", noise(LENGTH, 1)),
        ("nearly incompressible", nearly_incompressible()),
        ("text and deflate", text_between_compressed_stretches(prose)),
        ("markup", markup(prose)),
        ("records", records()),
        ("a few distinct bytes", few_distinct_bytes()),
    ];
    files.map(|(name, bytes)| (format!("generated/{name}"), bytes[..LENGTH].to_vec())).into()
}

/// Like a JPEG: noise with some more zeros and small numbers.
fn nearly_incompressible() -> Vec<u8> {
    let mut random = Random(2);
    let mut byte = || {
        let bound = [1, 64].get(random.below(40) as usize).copied().unwrap_or(256);
        random.below(bound) as u8
    };
    (0..LENGTH).map(|_| byte()).collect()
}

/// Like a PDF.
fn text_between_compressed_stretches(mut prose: &[u8]) -> Vec<u8> {
    let (mut random, mut bytes) = (Random(3), Vec::new());
    let mut next_piece = |most: u64| prose.split_off(..500 + random.below(most) as usize).unwrap();
    while bytes.len() < LENGTH {
        bytes.extend(next_piece(8000));
        bytes.extend(Zlib::LEVEL_6.compressed(next_piece(50_000)));
    }
    bytes
}

fn markup(prose: &[u8]) -> Vec<u8> {
    let (mut random, mut page) = (Random(4), String::new());
    let mut words = std::str::from_utf8(prose).unwrap().split_whitespace();
    while page.len() < LENGTH {
        let tag = ["td", "div", "span", "li", "A", "FONT"][random.below(6) as usize];
        let (number, hash) = (random.below(2000), random.below(1 << 40));
        let text: Vec<_> = words.by_ref().take(1 + random.below(12) as usize).collect();
        let attributes = format!("class=\"c{number}\" href=\"/{}?id={hash:x}&amp;n=1\"", text[0]);
        writeln!(page, "  <{tag} {attributes}>{}</{tag}>", text.join(" ")).unwrap();
    }
    page.into()
}

/// Rows of 24 bytes: a counter, a time, a drifting measurement, flags and a name.
fn records() -> Vec<u8> {
    let (mut random, mut bytes) = (Random(5), Vec::new());
    let (mut time, mut measurement) = (1_700_000_000u64, 20.0f32);
    for counter in 0..LENGTH as u32 / 24 {
        time += random.below(90);
        measurement += (random.below(201) as f32 - 100.0) / 1000.0;
        bytes.extend(counter.to_le_bytes());
        bytes.extend(time.to_le_bytes());
        bytes.extend(measurement.to_le_bytes());
        bytes.extend((1u16 << random.below(4)).to_le_bytes());
        bytes.extend([b"north\0", b"south\0", b"east\0\0", b"west\0\0"][random.below(4) as usize]);
    }
    bytes
}

/// Like a game's table: short runs of 20 values.
fn few_distinct_bytes() -> Vec<u8> {
    let mut random = Random(6);
    let values = skewed_letters(LENGTH, 20, 2, 7).into_iter();
    values.flat_map(|value| vec![value as u8; 1 + random.below(8) as usize]).collect()
}
