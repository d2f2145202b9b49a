//! The inputs of an analysis, which are taken as one message.

use std::path::PathBuf;

use crate::command::alphabet::Alphabet;
use crate::command::error::{CommandError, Result};
use crate::command::input::{InputFile, SideFiles};
use crate::command::names::label;

pub(super) struct Message<'a> {
    /// `None` is standard input.
    pub paths: Vec<Option<PathBuf>>,
    pub side_files: SideFiles,
    /// With an alphabet the inputs are UTF-8 text. Without one, each byte is a letter.
    pub alphabet: Option<&'a Alphabet>,
}

impl Message<'_> {
    /// The name of a letter, which has no space and no control character in it.
    pub fn label(&self, letter: u32) -> String {
        let Some(alphabet) = self.alphabet else { return label(letter as u8) };
        match alphabet.characters[letter as usize] {
            ascii @ '\0'..='\x7F' => label(ascii as u8),
            blank if blank.is_control() || blank.is_whitespace() => {
                format!("U+{:04X}", u32::from(blank))
            }
            visible => visible.into(),
        }
    }

    pub fn for_each_piece(&self, mut visit: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        for path in &self.paths {
            self.open(path)?.for_each_piece(&mut visit)?;
        }
        Ok(())
    }

    /// Passes the letters on as they arrive. Those before a bad character are still passed on.
    pub fn for_each_run_of_letters(
        &self,
        mut visit: impl FnMut(&[u32]) -> Result<()>,
    ) -> Result<()> {
        let Some(alphabet) = self.alphabet else {
            return self.for_each_piece(|bytes| {
                visit(&Vec::from_iter(bytes.iter().copied().map(u32::from)))
            });
        };
        for path in &self.paths {
            let mut input = self.open(path)?;
            let name = input.name.clone();
            let mut text = Text { alphabet, unread: Vec::new(), offset: 0 };
            input.for_each_piece(|bytes| {
                let mut letters = Vec::new();
                let result = text.read(bytes, &mut letters);
                visit(&letters)?;
                result.map_err(|cause| CommandError::new(&name, cause))
            })?;
            if !text.unread.is_empty() {
                return Err(CommandError::new(&name, text.not_utf8()));
            }
        }
        Ok(())
    }

    fn open(&self, path: &Option<PathBuf>) -> Result<InputFile> {
        let input = InputFile::open(path.as_deref())?;
        input.check_is_not_used_up_by(&self.side_files)?;
        Ok(input)
    }
}

/// One input, as its bytes are turned into letters.
struct Text<'a> {
    alphabet: &'a Alphabet,
    /// The start of a character whose other bytes have not arrived.
    unread: Vec<u8>,
    /// The number of characters so far.
    offset: u64,
}

impl Text<'_> {
    fn read(&mut self, bytes: &[u8], letters: &mut Vec<u32>) -> std::result::Result<(), String> {
        for &byte in bytes {
            self.unread.push(byte);
            let character = match str::from_utf8(&self.unread) {
                Ok(text) => text.chars().next().expect("it is not empty"),
                Err(error) if error.error_len().is_none() => continue,
                Err(_) => return Err(self.not_utf8()),
            };
            letters
                .push(self.alphabet.letter_of(character).ok_or_else(|| self.outside(character))?);
            self.unread.clear();
            self.offset += 1;
        }
        Ok(())
    }

    fn outside(&self, character: char) -> String {
        let hint = match character {
            '\n' | '\r' => " (printf adds no line ending, as echo does)",
            ',' => r" (in --alphabet, write \, for a comma)",
            '\u{FEFF}' => " (it is a byte-order mark; save the file without one)",
            _ => "",
        };
        format!(
            "the character {character:?} at offset {} is not in the alphabet{hint}",
            self.offset
        )
    }

    fn not_utf8(&self) -> String {
        let (byte, offset) = (self.unread[0], self.offset);
        format!(
            "the byte 0x{byte:02x} at offset {offset} is not UTF-8 text, which --alphabet needs"
        )
    }
}
