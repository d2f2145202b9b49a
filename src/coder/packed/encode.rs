//! Letters to packed codewords. Each function returns the number of letters that it has coded.

use super::{Letter, Progress};
use crate::bits::{BitWriter, WORD_BITS};
use crate::coder::code::AdaptiveCode;
use crate::coder::codeword::Codeword;
use crate::coder::counters::{EveryLetter, Schedule};
use crate::cpu::{Kernel, Lanes};
use crate::tree::binary::{Batch, CachedView, UPPER_PLACES};
use crate::tree::{BinaryTree, Path, Tree};

/// The letters whose paths are joined for one store.
const GROUP: usize = 4;

/// Room for the longest codeword at any arity, and for the whole word that the writer stores.
pub(crate) const WRITER_SLACK: usize = 32;

/// The letters between two rebalancings of the lanes.
const STRETCH: usize = 7 * GROUP;

/// No path that a hot loop writes is longer than this many bytes.
const MAX_PATH_BYTES: usize = Path::MAX_LENGTH as usize / 8;

pub(super) fn binary<T: Letter>(
    code: &mut AdaptiveCode<BinaryTree>,
    letters: &[T],
    writer: &mut BitWriter<'_>,
    escape_digits: &mut u64,
) -> usize {
    let mut rest = letters;
    while !rest.is_empty() && writer.room() >= WRITER_SLACK {
        let run = &rest[..code.hot_run_length(rest.len())];
        let mut hot = 0;
        if !run.is_empty() {
            let (cpu, tree, letters) = (code.tree.cpu(), &mut code.tree, run);
            hot = match code.counters.as_mut().map(|counters| counters.schedule()) {
                None => cpu.run(ByRows { tree, schedule: EveryLetter, letters, writer }),
                Some(schedule) if T::ALPHABET_SIZE.is_some() && tree.has_rows() => {
                    cpu.run(ByRows { tree, schedule, letters, writer })
                }
                Some(schedule) => without_rows(tree, schedule, letters, writer),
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
    letters: &[impl Letter],
    shared_writer: &mut BitWriter<'_>,
    escape_digits: &mut u64,
) -> usize {
    // A local writer stays in registers.
    let mut writer = core::mem::take(shared_writer);
    let mut coded = 0;
    while let Some(&letter) = letters.get(coded)
        && writer.room() >= WRITER_SLACK
    {
        let at = code.tree.view().locate(letter.into());
        match code.tree.path(at) {
            Some(path) => writer.put(path.bits, path.length),
            None => {
                *shared_writer = writer;
                *escape_digits += put_rare_codeword(code, letter.into(), shared_writer);
                writer = core::mem::take(shared_writer);
            }
        }
        code.update_slowly(at);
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
pub(super) fn put_digit_by_digit(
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
fn put_groups<T: Letter, const CACHED: usize>(
    letters: &[T],
    writer: &mut BitWriter<'_>,
    mut view: CachedView<'_, CACHED>,
    mut try_update: impl FnMut(u32, usize) -> bool,
) -> Progress {
    if let Some(size) = T::ALPHABET_SIZE {
        view.tree = view.tree.with_letters_below(size);
    }
    let mut progress = Progress { letters: 0, unfinished: None };
    for group in letters.as_chunks::<GROUP>().0 {
        for &letter in group {
            let at = view.tree.locate(letter.into());
            let Some((place, path)) = view.short_path(at, WORD_BITS / GROUP as u32) else {
                writer.store();
                return progress;
            };
            writer.hold(path.bits, path.length);
            progress.letters += 1;
            if !try_update(letter.into(), place) {
                writer.store();
                return Progress { unfinished: Some(place), ..progress };
            }
        }
        writer.store();
    }
    progress
}

/// Encodes and updates in a batch. It stops before a new letter or a very long path.
struct ByRows<'a, 'w, T, S> {
    tree: &'a mut BinaryTree,
    schedule: S,
    letters: &'a [T],
    writer: &'a mut BitWriter<'w>,
}

impl<T: Letter, S: Schedule> Kernel for ByRows<'_, '_, T, S> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes>(mut self) -> usize {
        const { assert!(STRETCH <= Batch::<L>::MAX_UPDATES) };
        let mut batch = self.tree.start_batch::<L>();
        let mut writer = core::mem::take(self.writer);
        let mut coded = 0;
        'stretches: for stretch in self.letters.chunks(STRETCH) {
            if writer.room() < STRETCH * MAX_PATH_BYTES + WRITER_SLACK {
                break;
            }
            batch.rebalance();
            let mut rest = stretch;
            loop {
                let (view, mut rows) = batch.parts();
                let progress = put_groups(
                    rest,
                    &mut writer,
                    view,
                    #[inline(always)]
                    |letter, place| rows.try_add(place, self.schedule.count(letter)),
                );
                rest = &rest[progress.letters..];
                let Some(place) = progress.unfinished else { break };
                batch.finish_update(place);
            }
            // Where one letter is not in the cache, the next are often not either.
            while let [letter, after @ ..] = rest {
                let at = batch.view().tree.locate((*letter).into());
                let Some(path) = batch.view().path(at) else {
                    coded += stretch.len() - rest.len();
                    break 'stretches;
                };
                writer.put(path.bits, path.length);
                rest = after;
                batch.update(at, self.schedule.count((*letter).into()));
            }
            coded += stretch.len();
        }
        batch.finish();
        *self.writer = writer;
        coded
    }
}

/// The same as [`ByRows`], for a tree whose updates are so rare that it has none.
#[inline(never)]
fn without_rows(
    tree: &mut BinaryTree,
    mut schedule: impl Schedule,
    letters: &[impl Letter],
    shared_writer: &mut BitWriter<'_>,
) -> usize {
    let mut writer = core::mem::take(shared_writer);
    let letters_that_fit = (writer.room() - WRITER_SLACK) / MAX_PATH_BYTES;
    let letters = &letters[..letters.len().min(letters_that_fit)];
    let mut coded = 0;
    while let Some(view) = tree.cached_view::<UPPER_PLACES>() {
        let is_skipped = |letter, _| !schedule.count(letter);
        let progress = put_groups(&letters[coded..], &mut writer, view, is_skipped);
        coded += progress.letters;
        if progress.unfinished.is_none() {
            let Some(&letter) = letters.get(coded) else { break };
            let letter = letter.into();
            let Some(path) = view.path(view.tree.locate(letter)) else { break };
            writer.put(path.bits, path.length);
            coded += 1;
            if !schedule.count(letter) {
                continue;
            }
        }
        tree.increment(letters[coded - 1].into());
    }
    *shared_writer = writer;
    coded
}
