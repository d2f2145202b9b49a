//! Whole arrays of letters to and from packed bits, high bit first.
//!
//! Why it is fast: while the fast tree has its cache, a letter is one look-up, and one row that is
//! added to lanes in registers. Bits come and go a word at a time. Whatever these hot loops cannot
//! do is done letter by letter.

mod bit_buffer;
mod decode;
mod encode;
mod m_ary;

use super::{Coder, Received};
use crate::bits::{BitReader, BitWriter};
use crate::error::require;
use crate::tree::AnyTree;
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

/// How far the fastest loop, which codes several letters for each word, has got.
struct Progress {
    letters: usize,
    /// The place of the last of those letters, if its update has yet to be finished.
    unfinished: Option<usize>,
}

/// Where the fastest loop has stopped at a letter that is not in the cache.
#[derive(Default)]
struct Misses {
    /// The letter at which that loop last started again.
    restart: usize,
}

impl Misses {
    /// How many letters the slower loop codes from this one on. If misses are frequent, that is a
    /// whole stretch.
    #[inline(always)]
    fn run_at(&mut self, letter: usize, stretch: usize) -> usize {
        let length = if letter < self.restart + MIN_HOT_LETTERS { stretch } else { 1 };
        self.restart = letter + length;
        length
    }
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
        let digit_bits = u64::from(self.digit_bits()?);
        let capacity = 8 * packed.len() as u64;
        require(*position <= capacity, Error::Position)?;
        require(!self.is_pending(), Error::CodewordPending)?;
        // Without an early exit, the compiler can check several letters at once.
        let is_any_out_of_range =
            letters.iter().fold(false, |found, &letter| found | (letter >= self.alphabet_size));
        require(!is_any_out_of_range, Error::LetterOutOfRange)?;

        let mut scratch = [0; SCRATCH_SIZE];
        let mut coded = 0;
        while let Some(&letter) = letters.get(coded) {
            let room = &mut packed[(*position / 8) as usize..];
            let (mut run, mut size) = (&letters[coded..], room.len().min(SCRATCH_SIZE));
            if size < WRITER_SLACK {
                // Near the end, each codeword is measured first.
                let digits = self.codeword_of(Some(letter)).digits().len() as u64;
                if digits * digit_bits > capacity - *position {
                    break;
                }
                (run, size) = (&run[..1], WRITER_SLACK);
            }
            let used_bits = (*position % 8) as usize;
            // The caller's byte may be uninitialised unless some of its bits are to be kept.
            scratch[0] = if used_bits > 0 { room[0] } else { 0 };
            let mut writer = BitWriter::new(&mut scratch[..size], used_bits);
            coded += self.encode_to_writer(run, &mut writer);
            let bits = writer.position();
            room[..bits.div_ceil(8)].copy_from_slice(&scratch[..bits.div_ceil(8)]);
            *position += (bits - used_bits) as u64;
        }
        Ok(coded)
    }

    /// Encodes and updates until the writer is nearly full, and returns the number of letters. It
    /// does not stop while [`WRITER_SLACK`] bytes are free. The letters are in range, the options
    /// allow packing, and no codeword is pending.
    pub(crate) fn encode_to_writer(
        &mut self,
        letters: &[impl Letter],
        writer: &mut BitWriter<'_>,
    ) -> usize {
        let start = (writer.position(), self.totals.escape_digits);
        let mut rest = letters;
        while !rest.is_empty() && writer.room() >= WRITER_SLACK {
            let hot = encode::hot_run(self, &rest[..self.hot_run_length(rest.len())], writer);
            rest = &rest[hot..];
            let run = &rest[..self.slow_run_length(hot).min(rest.len())];
            let slow = encode::one_by_one(self, run, writer);
            rest = &rest[slow..];
            self.end_runs(hot, slow);
        }
        self.add_path_digits(start, writer.position());
        letters.len() - rest.len()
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
        let digit_bits = self.parameters.arity.ilog2();
        while *decoded < letters.len() {
            if !self.is_pending() {
                *decoded += self.decode_whole_codewords(reader, &mut letters[*decoded..]);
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

    /// Stops before a codeword that is cut off, corrupt or very long.
    fn decode_whole_codewords(
        &mut self,
        reader: &mut BitReader<'_>,
        letters: &mut [impl Letter],
    ) -> usize {
        let start = (reader.position, self.totals.escape_digits);
        let mut decoded = 0;
        while decoded < letters.len() {
            let rest = &mut letters[decoded..];
            let length = self.hot_run_length(rest.len());
            let hot = decode::hot_run(self, reader, &mut rest[..length]);
            let length = self.slow_run_length(hot).min(rest.len() - hot);
            let slow = decode::one_by_one(self, reader, &mut rest[hot..hot + length]);
            self.end_runs(hot, slow);
            decoded += hot + slow;
            if slow < length {
                break;
            }
        }
        self.add_path_digits(start, reader.position);
        decoded
    }

    /// The loops count only the digits of escapes. All the other bits since the start were paths.
    fn add_path_digits(&mut self, (start, escape_digits_then): (usize, u64), position: usize) {
        let digits = (position - start) as u64 / u64::from(self.parameters.arity.ilog2());
        self.totals.path_digits += digits - (self.totals.escape_digits - escape_digits_then);
    }

    fn digit_bits(&self) -> Result<u32> {
        self.parameters.check_packed()?;
        Ok(self.parameters.arity.ilog2())
    }
}

/// The encoder and the decoder both alternate between a hot loop and a few letters one by one.
impl Coder {
    /// How many of `available` letters a hot loop may code now. It must stop before the fast tree's
    /// period ends, and before the letter that halves the weights.
    fn hot_run_length(&self, available: usize) -> usize {
        match &self.tree {
            AnyTree::Fast(tree) if tree.has_cache() && available >= MIN_HOT_LETTERS => {
                self.letters_before_halving(available.min(tree.letters_left_in_period()))
            }
            AnyTree::MAry(_) if self.only_increments => available,
            _ => 0,
        }
    }

    /// How many letters to code one by one, after a hot loop has coded `hot` letters and stopped.
    fn slow_run_length(&self, hot: usize) -> usize {
        match &self.tree {
            AnyTree::Fast(tree) if !tree.has_cache() => tree.letters_left_in_period(),
            // Where new letters come this often, restarting the hot loop for each would not pay.
            AnyTree::Fast(_) if hot < MIN_HOT_LETTERS => 2 * MIN_HOT_LETTERS,
            AnyTree::Fast(_) => 1,
            AnyTree::MAry(_) if self.only_increments => 1,
            _ => self.letters_until_choice.unwrap_or(usize::MAX),
        }
    }

    /// The tree, and how many of `available` letters it can code by itself, with no other part in their
    /// updates. No row is tried for them, since the hot loop has stopped or does not pay.
    #[inline(always)]
    fn tree_to_walk(&mut self, available: usize) -> Option<(&mut AnyTree, usize)> {
        let count = self.letters_before_halving(available);
        self.counters.is_none().then_some((&mut self.tree, count))
    }

    #[inline(always)]
    fn letters_before_halving(&self, available: usize) -> usize {
        self.weight_until_halving().saturating_sub(1).min(available as u64) as usize
    }

    fn end_runs(&mut self, hot: usize, slow: usize) {
        // The fast tree counts its own updates. With buffering, those are not all the letters.
        if let (AnyTree::Fast(tree), Some(_)) = (&mut self.tree, &self.counters) {
            tree.do_upkeep(slow);
        }
        self.count_letters(hot + slow);
    }
}
