//! Any file as a table of weights, and any text as an alphabet. Both parsers are private to the
//! command, so their source is included here.

#![no_main]
#![allow(dead_code)]

#[path = "../../src/command/alphabet.rs"]
mod alphabet;
#[path = "../../src/command/weights/heading.rs"]
mod heading;
#[path = "../../src/command/weights/parse.rs"]
mod parse;
#[path = "../../src/command/text.rs"]
mod text;

use arbitrary::Arbitrary;

const WORDS: [&str; 16] = [
    "byte", "count", "hex", "value", "0x", "#N/A", "#", "\n", "\r\n", ",", ";", "\t", " ", "\"",
    "-", "\u{FEFF}",
];

#[derive(Arbitrary, Debug)]
enum Piece<'a> {
    Word(u8),
    Byte(u8),
    Weight(u64),
    Any(&'a [u8]),
}

libfuzzer_sys::fuzz_target!(|pieces: Vec<Piece<'_>>| {
    let mut file = Vec::new();
    for piece in pieces {
        match piece {
            Piece::Word(index) => file.extend(WORDS[usize::from(index) % WORDS.len()].bytes()),
            Piece::Byte(byte) => file.extend(byte.to_string().bytes()),
            Piece::Weight(weight) => file.extend(weight.to_string().bytes()),
            Piece::Any(bytes) => file.extend(bytes),
        }
    }
    let text = text::decode(&file);
    match parse::parse(&text) {
        // A table that is written out plainly must read the same.
        Ok(table) => {
            let lines = (0..).zip(table.weights).filter(|&(byte, weight)| byte == 0 || weight > 0);
            let plain = String::from_iter(lines.map(|(byte, weight)| format!("{byte} {weight}\n")));
            assert!(parse::parse(&plain).is_ok_and(|again| again.weights == table.weights));
        }
        Err(error) => assert!(!error.message.is_empty()),
    }

    // A range of high characters would only make this slow.
    if text.len() < 20
        && text.chars().all(|character| character < '\u{200}')
        && let Ok(alphabet) = alphabet::Alphabet::parse(&text)
    {
        let last = alphabet.characters[alphabet.characters.len() - 1];
        assert_eq!(alphabet.letter_of(last), Some(alphabet.size() - 1));
    }
});
