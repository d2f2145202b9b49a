//! Letters to packed codewords. Each function returns the number of letters that it has coded.

use super::Stop;
use crate::bits::{BitWriter, WORD_BITS};
use crate::coder::code::AdaptiveCode;
use crate::coder::codeword::Codeword;
use crate::cpu::{Kernel, Lanes};
use crate::tree::binary::{Batch, CachedPlaces};
use crate::tree::{BinaryTree, MAryTree, Tree};

/// The letters whose paths are joined for one store.
const GROUP: usize = 4;

/// Room for the longest codeword at any arity, and for the whole word that the writer stores.
pub(crate) const WRITER_SLACK: usize = 32;

/// The hot loops check the writer's room only once for this many letters, or fewer.
const LETTERS_PER_CHECK: usize = 32;
const HOT_SLACK: usize = LETTERS_PER_CHECK * WORD_BITS as usize / 8 + WRITER_SLACK;

pub(super) fn m_ary(
    code: &mut AdaptiveCode<MAryTree>,
    letters: &[u32],
    writer: &mut BitWriter<'_>,
    escape_digits: &mut u64,
) -> usize {
    for (index, &letter) in letters.iter().enumerate() {
        if writer.room() < WRITER_SLACK {
            return index;
        }
        *escape_digits += put_digit_by_digit(code, letter, writer);
        code.update(letter);
    }
    letters.len()
}

pub(super) fn binary(
    code: &mut AdaptiveCode<BinaryTree>,
    letters: &[u32],
    writer: &mut BitWriter<'_>,
    escape_digits: &mut u64,
) -> usize {
    let mut rest = letters;
    while !rest.is_empty() && writer.room() >= WRITER_SLACK {
        let run = &rest[..code.hot_run_length(rest.len())];
        let mut hot = 0;
        if !run.is_empty() {
            hot = match code.counters {
                None => code.tree.cpu().run(Plain { tree: &mut code.tree, letters: run, writer }),
                Some(_) => code.tree.cpu().run(Buffered { code, letters: run, writer }),
            };
            code.tree.do_upkeep(hot);
            rest = &rest[hot..];
        }
        let run = &rest[..code.slow_run_length(hot).min(rest.len())];
        rest = &rest[one_by_one(code, run, writer, escape_digits)..];
    }
    letters.len() - rest.len()
}

#[inline(never)]
fn one_by_one(
    code: &mut AdaptiveCode<BinaryTree>,
    letters: &[u32],
    shared_writer: &mut BitWriter<'_>,
    escape_digits: &mut u64,
) -> usize {
    // A local writer stays in registers.
    let mut writer = core::mem::take(shared_writer);
    let mut coded = 0;
    while let Some(&letter) = letters.get(coded)
        && writer.room() >= WRITER_SLACK
    {
        match code.tree.path_of(letter) {
            Some(path) => writer.put(path.bits, path.length),
            None => {
                *shared_writer = writer;
                *escape_digits += put_rare_codeword(code, letter, shared_writer);
                writer = core::mem::take(shared_writer);
            }
        }
        code.update_slowly(letter);
        coded += 1;
    }
    *shared_writer = writer;
    code.end_slow_run(coded);
    coded
}

/// Puts the codeword of a new letter, or a very long one. Returns the length of its escape.
#[inline(never)]
fn put_rare_codeword(
    code: &AdaptiveCode<BinaryTree>,
    letter: u32,
    writer: &mut BitWriter<'_>,
) -> u64 {
    if !code.tree.has_seen(letter)
        && let Some(path) = code.tree.path_to(code.tree.places() - 1)
    {
        let spelling = code.unseen.spell(letter);
        writer.put(path.bits, path.length);
        writer.put(spelling.value.into(), spelling.digits);
        return spelling.digits.into();
    }
    put_digit_by_digit(code, letter, writer)
}

/// Returns the length of the codeword's escape.
#[inline(always)]
fn put_digit_by_digit(
    code: &AdaptiveCode<impl Tree>,
    letter: u32,
    writer: &mut BitWriter<'_>,
) -> u64 {
    let codeword = Codeword::of(code, Some(letter));
    let digit_bits = code.tree.arity().ilog2();
    for &digit in codeword.digits() {
        writer.put(digit.into(), digit_bits);
    }
    codeword.escape().len() as u64
}

/// Puts whole groups of letters with short, cached paths. After each letter, `try_update` is called
/// with it and its place, and the loop stops if that returns `false`.
#[inline(always)]
fn put_groups(
    letters: &[u32],
    writer: &mut BitWriter<'_>,
    places: CachedPlaces<'_>,
    mut try_update: impl FnMut(u32, usize) -> bool,
) -> (usize, Stop) {
    let mut coded = 0;
    let stop = 'groups: {
        for group in letters.as_chunks::<GROUP>().0 {
            for &letter in group {
                let Some((place, path)) = places.find_letter(letter, WORD_BITS / GROUP as u32)
                else {
                    break 'groups Stop::BeforeLetter;
                };
                writer.hold(path.bits, path.length);
                coded += 1;
                if !try_update(letter, place) {
                    break 'groups Stop::InUpdate(place);
                }
            }
            writer.store();
        }
        return (coded, if coded == 0 { Stop::BeforeLetter } else { Stop::AtEnd });
    };
    writer.store();
    (coded, stop)
}

/// Encodes with an update for every letter, and stops before a new letter or a very long path.
struct Plain<'a, 'w> {
    tree: &'a mut BinaryTree,
    letters: &'a [u32],
    writer: &'a mut BitWriter<'w>,
}

impl Kernel for Plain<'_, '_> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes>(self) -> usize {
        const { assert!(Batch::<L>::MAX_UPDATES <= LETTERS_PER_CHECK) };
        let letters = self.letters;
        let mut batch = self.tree.start_batch::<L>();
        let mut writer = core::mem::take(self.writer);
        let (mut coded, mut stretch_end) = (0, 0);
        loop {
            if coded + GROUP > stretch_end {
                if writer.room() < HOT_SLACK {
                    break;
                }
                batch.rebalance();
                stretch_end = letters.len().min(coded + Batch::<L>::MAX_UPDATES);
            }
            let (places, rows, lanes) = batch.parts();
            let (count, stop) =
                put_groups(&letters[coded..stretch_end], &mut writer, places, |_, place| {
                    lanes.add(&rows[place].0)
                });
            coded += count;
            let unfinished = match stop {
                Stop::AtEnd => continue,
                Stop::InUpdate(place) => Some(place),
                Stop::BeforeLetter => {
                    let Some(&letter) = letters.get(coded) else { break };
                    let Some(path) = batch.tree().path_of(letter) else { break };
                    writer.put(path.bits, path.length);
                    coded += 1;
                    batch.start_update(letter)
                }
            };
            if let Some(place) = unfinished {
                batch.finish_update(place);
            }
        }
        batch.finish();
        *self.writer = writer;
        coded
    }
}

/// The same as [`Plain`], with an update only for the letters whose counters say so.
struct Buffered<'a, 'w> {
    code: &'a mut AdaptiveCode<BinaryTree>,
    letters: &'a [u32],
    writer: &'a mut BitWriter<'w>,
}

impl Kernel for Buffered<'_, '_> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes>(self) -> usize {
        let AdaptiveCode { tree, counters: Some(counters), .. } = self.code else { return 0 };
        let mut writer = core::mem::take(self.writer);
        // No path here is longer than a word.
        let letters_that_fit = (writer.room() - WRITER_SLACK) / (WORD_BITS as usize / 8);
        let letters = &self.letters[..self.letters.len().min(letters_that_fit)];
        let mut coded = 0;
        while tree.has_cache() {
            let (count, stop) =
                put_groups(&letters[coded..], &mut writer, tree.cached_places(), |letter, _| {
                    !counters.count(letter)
                });
            coded += count;
            if !matches!(stop, Stop::InUpdate(_)) {
                let Some(&letter) = letters.get(coded) else { break };
                let Some(path) = tree.path_of(letter) else { break };
                writer.put(path.bits, path.length);
                coded += 1;
                if !counters.count(letter) {
                    continue;
                }
            }
            tree.increment(letters[coded - 1]);
        }
        *self.writer = writer;
        coded
    }
}
