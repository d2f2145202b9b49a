//! The alphabet of `--alphabet`: characters and ranges, such as `a-z` or `a,b,0-9`.

use std::collections::HashMap;
use std::iter::Peekable;
use std::str::Chars;

/// Its characters are the letters 0, 1, 2 and so on, in the order in which they were listed.
#[derive(Clone)]
pub(super) struct Alphabet {
    pub characters: Vec<char>,
    letters: HashMap<char, u32>,
}

impl Alphabet {
    pub fn parse(list: &str) -> Result<Self, String> {
        let mut alphabet = Self { characters: Vec::new(), letters: HashMap::new() };
        let mut rest = list.chars().peekable();
        while rest.peek().is_some() {
            if rest.next_if_eq(&',').is_some() {
                continue;
            }
            let first = read_character(&mut rest)?;
            let mut last = first;
            // A hyphen with nothing after it stands for itself.
            let mut ahead = rest.clone();
            if ahead.next() == Some('-') && ahead.peek().is_some_and(|&next| next != ',') {
                rest = ahead;
                last = read_character(&mut rest)?;
            }
            if last < first {
                return Err(format!("the range from {first:?} to {last:?} runs backwards"));
            }
            for character in first..=last {
                alphabet.add(character)?;
            }
        }
        if alphabet.characters.is_empty() {
            return Err(r"the alphabet is empty (write \, for a comma)".into());
        }
        Ok(alphabet)
    }

    fn add(&mut self, character: char) -> Result<(), String> {
        if self.letters.insert(character, self.size()).is_some() {
            return Err(format!("{character:?} is listed twice"));
        }
        self.characters.push(character);
        Ok(())
    }

    pub fn size(&self) -> u32 {
        self.characters.len() as u32
    }

    pub fn letter_of(&self, character: char) -> Option<u32> {
        self.letters.get(&character).copied()
    }
}

/// Reads one character, which may be written with a backslash.
fn read_character(rest: &mut Peekable<Chars<'_>>) -> Result<char, String> {
    let first = rest.next().expect("the caller has seen it");
    if first != '\\' {
        return Ok(first);
    }
    match rest.next() {
        Some('n') => Ok('\n'),
        Some('r') => Ok('\r'),
        Some('t') => Ok('\t'),
        Some(itself @ (',' | '-' | '\\')) => Ok(itself),
        _ => {
            Err(r"a backslash must be followed by n, r, t, a comma, a hyphen or a backslash".into())
        }
    }
}
