//! Whole arrays of letters to and from packed bits, high bit first.
//!
//! Why it is fast: while a binary tree has its cache, a letter is one look-up, and one row that is
//! added to lanes in registers. Bits come and go a word at a time. Whatever these hot loops cannot
//! do is done letter by letter.

mod bit_buffer;
mod decode;
mod encode;
mod m_ary;

use super::code::AdaptiveCode;
use super::{AnyCode, Coder, Received};
use crate::bits::{BitReader, BitWriter};
use crate::error::require;
use crate::tree::BinaryTree;
use crate::tree::binary::Location;
use crate::{Error, Result};
pub(crate) use encode::WRITER_SLACK;

/// The encoder works in a buffer of this size on the stack. Its writer stores whole words, and
/// would otherwise change the caller's bytes after the last codeword.
const SCRATCH_SIZE: usize = 2048;

/// For fewer letters than this, it does not pay to set up the hot loops.
const MIN_HOT_LETTERS: usize = 8;

/// The decoder takes this much input at a time, so that a position in bits always fits a `usize`.
const MAX_READER_BYTES: usize = 1 << 24;

/// A letter in an array: a `u32` for any alphabet, or a `u8` if the alphabet is exactly the bytes.
pub(crate) trait Letter: Copy + Into<u32> {
    /// The alphabet's size, if the type tells it.
    const ALPHABET_SIZE: Option<usize>;
    fn from_number(letter: u32) -> Self;
}

impl Letter for u32 {
    const ALPHABET_SIZE: Option<usize> = None;
    #[inline(always)]
    fn from_number(letter: u32) -> Self {
        letter
    }
}

impl Letter for u8 {
    const ALPHABET_SIZE: Option<usize> = Some(256);
    #[inline(always)]
    fn from_number(letter: u32) -> Self {
        letter as u8
    }
}

/// How far the fastest loop, which codes letters in groups, has got.
struct Progress {
    letters: usize,
    /// The place of the last of those letters, if its update has yet to be finished.
    unfinished: Option<usize>,
}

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
        let digit_bits = self.digit_bits()?;
        let capacity = 8 * packed.len() as u64;
        require(*position <= capacity, Error::Position)?;
        require(!self.is_pending(), Error::CodewordPending)?;
        // Without an early exit, the compiler can check several letters at once.
        let is_any_out_of_range =
            letters.iter().fold(false, |found, &letter| found | (letter >= self.alphabet_size));
        require(!is_any_out_of_range, Error::LetterOutOfRange)?;

        let mut coded = 0;
        if letters.len() >= MIN_HOT_LETTERS {
            coded = self.encode_while_there_is_slack(letters, packed, position);
        }
        for &letter in &letters[coded..] {
            let codeword = self.codeword(letter)?;
            if codeword.digits().len() as u64 * u64::from(digit_bits) > capacity - *position {
                break;
            }
            put_digits(codeword.digits(), digit_bits, packed, position);
            self.finish_codeword(codeword.path().len(), codeword.escape().len());
            self.update(letter)?;
            coded += 1;
        }
        Ok(coded)
    }

    /// Encodes until `packed` is nearly full, and returns the number of letters.
    fn encode_while_there_is_slack(
        &mut self,
        letters: &[u32],
        packed: &mut [u8],
        position: &mut u64,
    ) -> usize {
        let mut scratch = [0; SCRATCH_SIZE];
        let mut coded = 0;
        while coded < letters.len() {
            let room = &mut packed[(*position / 8) as usize..];
            let Some(&first_byte) = room.first() else { break };
            let used_bits = (*position % 8) as usize;
            // The caller's byte may be uninitialised unless some of its bits are to be kept.
            scratch[0] = if used_bits > 0 { first_byte } else { 0 };
            let mut writer =
                BitWriter::new(&mut scratch[..room.len().min(SCRATCH_SIZE)], used_bits);
            let count = self.encode_to_writer(&letters[coded..], &mut writer);
            if count == 0 {
                break;
            }
            let bits = writer.position();
            room[..bits.div_ceil(8)].copy_from_slice(&scratch[..bits.div_ceil(8)]);
            *position += (bits - used_bits) as u64;
            coded += count;
        }
        coded
    }

    /// Encodes and updates until the writer is nearly full, and returns the number of letters. It
    /// does not stop while more than [`WRITER_SLACK`] bytes are free. The letters are in range, the
    /// options allow packing, and no codeword is pending.
    pub(crate) fn encode_to_writer(
        &mut self,
        letters: &[impl Letter],
        writer: &mut BitWriter<'_>,
    ) -> usize {
        let digit_bits = self.parameters().arity.ilog2();
        let start = writer.position();
        let mut escape_digits = 0;
        let count = match &mut self.code {
            AnyCode::Binary(code) => encode::binary(code, letters, writer, &mut escape_digits),
            AnyCode::MAry(code) => m_ary::encode(code, letters, writer, &mut escape_digits),
        };
        let digits = (writer.position() - start) as u64 / u64::from(digit_bits);
        self.add_to_totals(count, digits, escape_digits);
        count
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
        let digit_bits = u64::from(self.digit_bits()?);
        require(*position <= end && end <= 8 * packed.len() as u64, Error::Position)?;
        let mut decoded = 0;
        while decoded < letters.len() {
            let first_byte = *position / 8;
            let bits = (end - 8 * first_byte).min(8 * MAX_READER_BYTES as u64) as usize;
            let bytes = &packed[first_byte as usize..][..bits.div_ceil(8)];
            let mut reader = BitReader { bytes, position: (*position % 8) as usize, end: bits };
            let result = self.decode_from_reader(&mut reader, letters, &mut decoded);
            *position = 8 * first_byte + reader.position as u64;
            match result {
                Err(error) if decoded == 0 => return Err(error),
                Ok(()) if end - *position >= digit_bits => {}
                _ => break,
            }
        }
        Ok(decoded)
    }

    /// Decodes and updates into `letters` from index `*decoded` on, which it advances, also on an
    /// error. It stops when `letters` is full or no whole digit is left. The options allow packing.
    pub(crate) fn decode_from_reader(
        &mut self,
        reader: &mut BitReader<'_>,
        letters: &mut [impl Letter],
        decoded: &mut usize,
    ) -> Result<()> {
        let digit_bits = self.parameters().arity.ilog2();
        while *decoded < letters.len() {
            if !self.is_pending() {
                let (start, rest) = (reader.position, &mut letters[*decoded..]);
                let mut escape_digits = 0;
                let count = match &mut self.code {
                    AnyCode::Binary(code) => decode::binary(code, reader, rest, &mut escape_digits),
                    AnyCode::MAry(code) => m_ary::decode(code, reader, rest),
                };
                let digits = (reader.position - start) as u64 / u64::from(digit_bits);
                self.add_to_totals(count, digits, escape_digits);
                *decoded += count;
            }
            // What is left is a codeword that those loops do not serve, or one that is resumed.
            let Some(slot) = letters.get_mut(*decoded) else { break };
            let Received::Letter(letter) =
                self.receive_and_decode(|| reader.next_digit(digit_bits))?
            else {
                break;
            };
            self.update(letter)?;
            *slot = Letter::from_number(letter);
            *decoded += 1;
        }
        Ok(())
    }

    fn add_to_totals(&mut self, letters: usize, digits: u64, escape_digits: u64) {
        self.totals.letters += letters as u64;
        self.totals.path_digits += digits - escape_digits;
        self.totals.escape_digits += escape_digits;
    }

    fn digit_bits(&self) -> Result<u32> {
        self.parameters().check_packed()?;
        Ok(self.parameters().arity.ilog2())
    }
}

/// What the encoder's and the decoder's loops share.
impl AdaptiveCode<BinaryTree> {
    /// How many of `available` letters a hot loop may code now. It must stop before the tree's
    /// period ends, and before the letter that halves the weights.
    fn hot_run_length(&self, available: usize) -> usize {
        if !self.tree.has_cache() || available < MIN_HOT_LETTERS {
            return 0;
        }
        let before_halving = self.weight_until_halving().saturating_sub(1);
        before_halving.min(available.min(self.tree.letters_left_in_period()) as u64) as usize
    }

    /// How many letters to code one by one, after a hot loop has coded `hot` letters and stopped.
    fn slow_run_length(&self, hot: usize) -> usize {
        if !self.tree.has_cache() {
            self.tree.letters_left_in_period()
        } else if hot < MIN_HOT_LETTERS {
            // Where new letters come this often, restarting the hot loop for each would not pay.
            2 * MIN_HOT_LETTERS
        } else {
            1
        }
    }

    /// Update for the letters that are coded one by one.
    #[inline(always)]
    fn update_slowly(&mut self, at: Location) {
        let may_halve = !self.is_plain && self.weight_until_halving() <= 1;
        if may_halve || self.counters.is_some() {
            self.update(at.leaf.letter());
        } else if !self.tree.increment_by_walking(at) {
            self.add_letter(at.leaf.letter());
        }
    }

    /// The tree counts its own updates. With buffering, those are not all the letters.
    fn end_slow_run(&mut self, letters: usize) {
        if self.counters.is_some() {
            self.tree.do_upkeep(letters);
        }
    }
}

/// Keeps the bits before `*position`. There is room for the digits.
fn put_digits(digits: &[u8], digit_bits: u32, packed: &mut [u8], position: &mut u64) {
    let mut byte = (*position / 8) as usize;
    let mut held = (*position % 8) as u32;
    let mut bits = if held > 0 { u32::from(packed[byte]) >> (8 - held) } else { 0 };
    for &digit in digits {
        bits = bits << digit_bits | u32::from(digit);
        held += digit_bits;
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
