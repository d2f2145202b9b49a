//! The letter API at many alphabet sizes, against Malbrain's coder.

use std::collections::HashMap;

use crate::Corpus;
use crate::peers::{Calls, Dynhuff, LetterCoder, Malbrain, Wire};
use crate::race::{Entrant, Score, race};
use crate::support::data::Random;
use crate::table::{Table, pair, thousands};

const MILLION: usize = 1_000_000;

fn entrant<'a>(coder: &'a dyn LetterCoder, alphabet_size: u32, letters: &'a [u32]) -> Entrant<'a> {
    let mut wire = Wire::for_message(letters);
    coder.encode(alphabet_size, letters, &mut wire);
    let (bits, mut scratch, mut decoded) = (wire.position, wire.clone(), vec![0; letters.len()]);
    coder.decode(alphabet_size, &mut wire, &mut decoded);
    assert!(decoded == letters);
    Entrant::new(
        bits,
        move || coder.encode(alphabet_size, letters, &mut scratch),
        move || coder.decode(alphabet_size, &mut wire, &mut decoded),
    )
}

/// A number between 0 and 1, which is never 0.
fn fraction(random: &mut Random) -> f64 {
    (1 + random.below(1 << 53)) as f64 / (1u64 << 53) as f64
}

/// 32,768, plus or minus an exponential of mean 20.
fn residuals() -> Vec<u32> {
    let mut random = Random(1);
    let mut residual = || {
        let distance = (-20.0 * fraction(&mut random).ln()) as u32;
        if random.below(2) == 0 { 32_768 + distance } else { 32_768 - distance }
    };
    (0..MILLION).map(|_| residual()).collect()
}

/// Words and punctuation marks, numbered as they appear.
fn words(text: &[u8]) -> Vec<u32> {
    let mut numbers = HashMap::new();
    let tokens =
        text.chunk_by(|left, right| left.is_ascii_alphabetic() && right.is_ascii_alphabetic());
    let number = |token| {
        let next = numbers.len() as u32;
        *numbers.entry(token).or_insert(next)
    };
    tokens.filter(|token| !token[0].is_ascii_whitespace()).map(number).collect()
}

/// Letter k comes with a probability of about 1 / (k + 1).
fn zipf(alphabet_size: u32) -> Vec<u32> {
    let mut random = Random(2);
    let mut letter = || f64::from(alphabet_size + 1).powf(1.0 - fraction(&mut random)) as u32 - 1;
    (0..MILLION / 4).map(|_| letter()).collect()
}

fn uniform(alphabet_size: u32) -> Vec<u32> {
    let mut random = Random(3);
    (0..MILLION / 4).map(|_| random.below(alphabet_size.into()) as u32).collect()
}

/// Each cell is a speed, or with Malbrain's coder at hand a ratio to it.
fn compare(messages: Vec<(&str, u32, Vec<u32>)>, runs_malbrain: impl Fn(u32) -> bool) -> String {
    let kinds = [Calls::Arrays, Calls::Inline, Calls::Callbacks];
    let ours = kinds.map(|calls| [false, true].map(|is_fgk| Dynhuff::new(is_fgk, calls)));
    let ours = ours.as_flattened();
    let malbrain = Malbrain::load();
    let mut table = Table::new(&[
        "message",
        "n",
        "Malbrain, M/s",
        "Λ arrays",
        "FGK arrays",
        "Λ inline",
        "FGK inline",
        "Λ callbacks",
        "FGK callbacks",
    ]);
    for (name, alphabet_size, letters) in &messages {
        let mut coders: Vec<&dyn LetterCoder> = ours.iter().map(|coder| coder as _).collect();
        if let Some(malbrain) = &malbrain
            && runs_malbrain(*alphabet_size)
        {
            coders.push(malbrain);
        }
        let scores =
            race(coders.into_iter().map(|coder| entrant(coder, *alphabet_size, letters)).collect());
        let speed = |score: &Score| pair(score.speeds(letters.len()), 1);
        let peer = scores.get(ours.len());
        let cell = |score: &Score| match peer {
            Some(peer) => pair(score.against(peer), 2) + "×",
            None => speed(score) + " M/s",
        };
        let first_cells = [thousands(*alphabet_size as usize), peer.map(speed).unwrap_or_default()];
        table.row(name, first_cells.into_iter().chain(scores[..ours.len()].iter().map(cell)));
    }
    table.0
}

pub fn messages(corpus: &Corpus) -> String {
    let bible = corpus.file("large/bible.txt");
    let widened = |bytes: &[u8]| bytes.iter().map(|&byte| u32::from(byte)).collect::<Vec<_>>();
    let lower_case =
        bible.iter().filter(|byte| byte.is_ascii_lowercase()).map(|byte| u32::from(byte - b'a'));
    let messages = vec![
        ("the letters a to z of bible.txt", 26, lower_case.collect()),
        ("its first million bytes", 256, widened(&bible[..MILLION])),
        ("the same bytes", 314, widened(&bible[..MILLION])),
        ("a million residuals", 65_536, residuals()),
        ("its words and marks", 16_384, words(bible)),
        ("pic", 256, widened(corpus.file("calgary/pic"))),
    ];
    compare(messages, |_| true)
}

pub fn sizes(_: &Corpus) -> String {
    let sizes = [4, 16, 64, 256, 257, 319, 320, 400, 1024, 4096, 65_536, 1 << 20];
    let skewed = sizes.map(|size| ("Zipf", size, zipf(size)));
    let flat = sizes.map(|size| ("uniform", size, uniform(size)));
    // Malbrain's coder scans each block, which takes it minutes on the largest alphabets.
    compare(skewed.into_iter().chain(flat).collect(), |alphabet_size| alphabet_size <= 4096)
}
