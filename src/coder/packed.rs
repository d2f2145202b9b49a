//! Whole arrays of letters to and from packed bits, high bit first. The tree codes runs of them by
//! itself, and each letter at which it stops is coded here.

use super::Coder;
use super::escape::Spelling;
use super::pending::{NO_DIGIT, PartialCodeword, Reached};
use crate::bits::{BitReader, BitWriter};
use crate::error::require;
use crate::tree::{Letter, Node, Tree, WRITER_SLACK, with_tree};
use crate::{Error, Result};

/// The encoder works in a buffer of this size on the stack. Its writer stores whole words, and
/// would otherwise change the caller's bytes after the last codeword.
const SCRATCH_SIZE: usize = if cfg!(small) { 128 } else { 2048 };

/// The decoder takes this much input at a time, so that a position in bits always fits a `usize`.
const MAX_READER_BYTES: usize = 1 << 24;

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
        let is_any_out_of_range = letters
            .iter()
            .fold(false, |found, &letter| found | (letter >= self.tree.alphabet_size));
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
        let start = (writer.position(), self.escape_digits);
        let mut coded = 0;
        while coded < letters.len() && writer.room() >= WRITER_SLACK {
            coded += self.tree.encode_run(&letters[coded..], self.counters.as_mut(), writer);
            if let Some(&letter) = letters.get(coded)
                && writer.room() >= WRITER_SLACK
            {
                self.put_codeword(letter.into(), writer);
                self.update_unchecked(letter.into());
                coded += 1;
            }
        }
        self.tree.end_encoding();
        self.add_path_digits(start, writer.position());
        coded
    }

    #[inline(never)]
    fn put_codeword(&mut self, letter: u32, writer: &mut BitWriter<'_>) {
        let digit_bits = self.arity().ilog2();
        let (is_new, path) = with_tree!(&self.tree.form, tree => {
            let leaf = tree.leaf_of(letter);
            (leaf.is_none(), tree.path_to(leaf.unwrap_or(tree.places() - 1)))
        });
        if let Some(path) = path {
            writer.put(path.bits, path.length);
            if is_new {
                let spelling = self.unseen.spell(letter);
                writer.put(spelling.value.into(), spelling.digits * digit_bits);
                self.escape_digits += u64::from(spelling.digits);
            }
            return;
        }
        let codeword = self.codeword_of(Some(letter));
        for &digit in codeword.digits() {
            writer.put(digit.into(), digit_bits);
        }
        self.escape_digits += codeword.escape().len() as u64;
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
        while *decoded < letters.len() {
            if !self.is_pending() {
                *decoded += self.decode_whole_codewords(reader, &mut letters[*decoded..]);
            }
            // What is left is a codeword that those loops do not serve, or one that is resumed.
            let Some(slot) = letters.get_mut(*decoded) else { break };
            let Some(letter) = self.decode_digit_by_digit(reader)? else { break };
            *slot = Letter::from_number(letter);
            *decoded += 1;
        }
        Ok(())
    }

    /// Returns `None` if the digits run out.
    #[inline(never)]
    fn decode_digit_by_digit(&mut self, reader: &mut BitReader<'_>) -> Result<Option<u32>> {
        let digit_bits = self.tree.parameters.arity.ilog2();
        let mut receive = || reader.next_digit(digit_bits).map_or(NO_DIGIT, u32::from);
        let Reached::Letter(letter) =
            self.receive_codeword(PartialCodeword::default(), &mut receive)?
        else {
            return Ok(None);
        };
        self.update_in_full(letter)?;
        Ok(Some(letter))
    }

    /// Stops before a codeword that is cut off, corrupt or very long.
    fn decode_whole_codewords(
        &mut self,
        reader: &mut BitReader<'_>,
        letters: &mut [impl Letter],
    ) -> usize {
        let start = (reader.position, self.escape_digits);
        let mut decoded = 0;
        while decoded < letters.len() {
            decoded +=
                self.tree.decode_run(reader, self.counters.as_mut(), &mut letters[decoded..]);
            let Some(slot) = letters.get_mut(decoded) else { break };
            let Some(letter) = self.take_codeword(reader) else { break };
            *slot = Letter::from_number(letter);
            self.update_unchecked(letter);
            decoded += 1;
        }
        self.add_path_digits(start, reader.position);
        decoded
    }

    #[inline(never)]
    fn take_codeword(&mut self, reader: &mut BitReader<'_>) -> Option<u32> {
        let (leaf, length) = self.tree.descend(reader.peek());
        if !reader.has_peeked(length) {
            return None;
        }
        let mut after = BitReader { position: reader.position + length as usize, ..*reader };
        let letter = match leaf {
            Node::Letter(letter) => letter,
            Node::ZeroNode if self.arity() == 2 => {
                let (letter, digits) = self.read_escape(after)?;
                self.escape_digits += u64::from(digits);
                after.position += digits as usize;
                letter
            }
            _ => return None,
        };
        *reader = after;
        Some(letter)
    }

    /// A new letter and the length of its spelling, or `None` if that is cut off or corrupt.
    #[inline(always)]
    fn read_escape(&self, reader: BitReader<'_>) -> Option<(u32, u32)> {
        let next_32_bits = reader.peek() >> 32;
        let fewest = self.unseen.fewest_digits();
        for digits in [fewest, fewest + 1] {
            if digits as usize > reader.remaining() {
                return None;
            }
            let value = (next_32_bits >> (32 - digits)) as u32;
            if let Some(letter) = self.unseen.read(Spelling { value, digits }).ok()? {
                return self.tree.leaf_of(letter).is_none().then_some((letter, digits));
            }
        }
        None
    }

    /// The loops count only the digits of escapes. All the other bits since the start were paths.
    fn add_path_digits(&mut self, (start, escape_digits_then): (usize, u64), position: usize) {
        let digits = (position - start) as u64 / u64::from(self.tree.parameters.arity.ilog2());
        self.path_digits += digits - (self.escape_digits - escape_digits_then);
    }

    fn digit_bits(&self) -> Result<u32> {
        self.tree.parameters.check_packed()?;
        Ok(self.tree.parameters.arity.ilog2())
    }
}
