//! Whole arrays of letters to and from packed bits, high bit first.

use super::{Coder, Received};
use crate::error::require;
use crate::{Error, Result};

impl Coder {
    /// Encodes and updates for each letter, writing to `packed` from bit `*position` on, which
    /// it advances. Zeros pad the last byte. Returns how many letters had room for their whole
    /// codeword. If any letter is out of range, none is coded.
    ///
    /// ```
    /// use dynhuff::{Coder, Options};
    ///
    /// let (mut packed, mut bits) = ([0; 16], 0);
    /// Coder::new(1000, &Options::new())?.encode_letters(&[7, 999, 7], &mut packed, &mut bits)?;
    ///
    /// let mut letters = [0; 8];
    /// let mut receiver = Coder::new(1000, &Options::new())?;
    /// let count = receiver.decode_letters(&packed, bits, &mut 0, &mut letters)?;
    /// assert_eq!(letters[..count], [7, 999, 7]);
    /// # Ok::<(), dynhuff::Error>(())
    /// ```
    pub fn encode_letters(
        &mut self,
        letters: &[u32],
        packed: &mut [u8],
        position: &mut u64,
    ) -> Result<usize> {
        let width = self.digit_width()?;
        let capacity = 8 * packed.len() as u64;
        require(*position <= capacity, Error::Position)?;
        require(!self.is_pending(), Error::CodewordPending)?;
        letters.iter().try_for_each(|&letter| self.check_letter(letter))?;

        for (coded, &letter) in letters.iter().enumerate() {
            let codeword = self.codeword(letter)?;
            if codeword.digits().len() as u64 * u64::from(width) > capacity - *position {
                return Ok(coded);
            }
            put_digits(codeword.digits(), width, packed, position);
            self.finish_codeword(codeword.path().len(), codeword.escape().len());
            self.update(letter)?;
        }
        Ok(letters.len())
    }

    /// Decodes and updates from bit `*position` of `packed`, which it advances, until `letters`
    /// is full or no whole digit is left before bit `end`. Returns the number of letters. An
    /// unfinished codeword stays pending, and the next call resumes it.
    ///
    /// Corrupt data is reported by a call that has decoded nothing, so no letter is lost.
    pub fn decode_letters(
        &mut self,
        packed: &[u8],
        end: u64,
        position: &mut u64,
        letters: &mut [u32],
    ) -> Result<usize> {
        let width = self.digit_width()?;
        require(*position <= end && end <= 8 * packed.len() as u64, Error::Position)?;

        let mut next_digit = || {
            (end - *position >= u64::from(width)).then(|| {
                let (byte, offset) = ((*position / 8) as usize, (*position % 8) as u32);
                let pair =
                    u16::from_be_bytes([packed[byte], packed.get(byte + 1).copied().unwrap_or(0)]);
                *position += u64::from(width);
                (pair << offset >> (16 - width)) as u8
            })
        };
        for (decoded, slot) in letters.iter_mut().enumerate() {
            match self.receive_and_decode(&mut next_digit) {
                Ok(Received::Letter(letter)) => *slot = letter,
                Err(error) if decoded == 0 => return Err(error),
                _ => return Ok(decoded),
            }
            self.update(*slot)?;
        }
        Ok(letters.len())
    }

    fn digit_width(&self) -> Result<u32> {
        self.parameters.check_packed()?;
        Ok(self.parameters.arity.ilog2())
    }
}

/// Keeps the bits before `*position`. There is room for the digits.
fn put_digits(digits: &[u8], width: u32, packed: &mut [u8], position: &mut u64) {
    let (mut byte, mut held) = ((*position / 8) as usize, (*position % 8) as u32);
    let mut bits = if held > 0 { u32::from(packed[byte]) >> (8 - held) } else { 0 };
    for &digit in digits {
        bits = bits << width | u32::from(digit);
        held += width;
        if held >= 8 {
            held -= 8;
            packed[byte] = (bits >> held) as u8;
            byte += 1;
        }
    }
    if held > 0 {
        packed[byte] = (bits << (8 - held)) as u8;
    }
    *position = 8 * byte as u64 + u64::from(held);
}
