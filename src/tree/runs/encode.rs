//! Letters to packed codewords. Each function returns the number of letters that it has coded.

use super::{Letter, Misses, Progress, WRITER_SLACK};
use crate::bits::{BitWriter, WORD_BITS};
use crate::cpu::{Kernel, Lanes, entry_points};
use crate::tree::by_weight::ByWeight;
use crate::tree::counters::{EveryLetter, Schedule, UpdateCounters};
use crate::tree::fast::{Batch, CachedView, FastTree, UPPER_PLACES};
use crate::tree::m_ary::{MAryTree, Rest};
use crate::tree::{AnyTree, Form, Path, Tree};

/// The letters whose paths are joined for one store.
const LETTERS_PER_WORD: usize = 4;

/// The letters between two rebalancings of the lanes.
const STRETCH: usize = 7 * LETTERS_PER_WORD;

/// Fewer letters than this do not repay [`ByWeight::write_decoding_table`].
const MIN_LETTERS_BY_WEIGHT: usize = 32;

/// No path that a hot loop writes is longer than this many bytes.
const MAX_PATH_BYTES: usize = Path::MAX_LENGTH as usize / 8;

impl AnyTree {
    /// Encodes and updates for as many of the letters as the tree can alone, which may be none. It also
    /// stops when the writer is nearly full. [`end_encoding`](Self::end_encoding) must follow the last run.
    #[inline(always)]
    pub fn encode_run(
        &mut self,
        letters: &[impl Letter],
        counters: Option<&mut UpdateCounters>,
        writer: &mut BitWriter<'_>,
    ) -> usize {
        let run = &letters[..self.run_length(letters.len())];
        let (may_use_cache, mut has_used_cache) = (self.may_use_cache(run.len()), false);
        let coded = match (&mut self.form, counters) {
            _ if cfg!(small) => return 0,
            (Form::Fast(tree), counters) if may_use_cache && tree.has_cache() => {
                has_used_cache = true;
                with_cache(tree, counters, run, writer)
            }
            (Form::Fast(tree), None) => by_walking(tree, run, writer),
            (Form::ByWeight(tree), None)
                if tree.has_stale_table || letters.len() >= MIN_LETTERS_BY_WEIGHT =>
            {
                tree.has_stale_table = true;
                by_weight(tree, run, writer)
            }
            (Form::MAry(tree), None) => m_ary(tree, run, writer),
            _ => 0,
        };
        self.end_run(coded, has_used_cache);
        coded
    }

    /// Brings up to date what runs leave for later, since only decoding needs it.
    pub fn end_encoding(&mut self) {
        if let Form::ByWeight(tree) = &mut self.form
            && tree.has_stale_table
        {
            tree.write_decoding_table();
        }
    }
}

fn with_cache<T: Letter>(
    tree: &mut FastTree,
    counters: Option<&mut UpdateCounters>,
    letters: &[T],
    writer: &mut BitWriter<'_>,
) -> usize {
    let coded = match counters.map(UpdateCounters::schedule) {
        None => tree.cpu().run(EncodeByRows { tree, schedule: EveryLetter, letters, writer }),
        Some(schedule) if T::ALPHABET_SIZE.is_some() && tree.has_rows() => {
            tree.cpu().run(EncodeByRows { tree, schedule, letters, writer })
        }
        Some(schedule) => without_rows(tree, schedule, letters, writer),
    };
    tree.do_upkeep();
    coded
}

/// Stops before a new letter or a very long path.
#[inline(always)]
fn by_walking(tree: &mut FastTree, letters: &[impl Letter], writer: &mut BitWriter<'_>) -> usize {
    put_paths(
        letters,
        writer,
        #[inline(always)]
        |letter| {
            let at = tree.view().locate(letter);
            let path = tree.path(at)?;
            tree.update_by_walking(at);
            Some(path)
        },
    )
}

/// Stops before a letter that is new or the lightest.
#[inline(never)]
fn by_weight(tree: &mut ByWeight, letters: &[impl Letter], writer: &mut BitWriter<'_>) -> usize {
    put_paths(
        letters,
        writer,
        #[inline(always)]
        |letter| tree.encode_and_update(letter as u8),
    )
}

/// Puts the paths that `encode_and_update` gives, until it gives none or the writer is nearly full.
#[inline(always)]
fn put_paths(
    letters: &[impl Letter],
    shared_writer: &mut BitWriter<'_>,
    mut encode_and_update: impl FnMut(u32) -> Option<Path>,
) -> usize {
    // A local writer stays in registers.
    let mut writer = core::mem::take(shared_writer);
    let mut coded = 0;
    while let Some(&letter) = letters.get(coded)
        && writer.room() >= WRITER_SLACK
        && let Some(path) = encode_and_update(letter.into())
    {
        writer.put(path.bits, path.length);
        coded += 1;
    }
    *shared_writer = writer;
    coded
}

#[inline(never)]
fn m_ary(tree: &mut MAryTree, letters: &[impl Letter], shared_writer: &mut BitWriter<'_>) -> usize {
    let mut writer = core::mem::take(shared_writer);
    let (mut walker, mut coded) = (tree.walker(), 0);
    while let Some(&letter) = letters.get(coded)
        && writer.room() >= WRITER_SLACK
        && let Some((path, rest)) = walker.encode(letter.into())
    {
        writer.put(path.bits, path.length);
        coded += 1;
        if let Rest::From(place) = rest {
            tree.increment_from(place);
            walker = tree.walker();
        }
    }
    *shared_writer = writer;
    coded
}

/// Puts letters with short, cached paths, a word at a time. After each letter, `try_update` is called
/// with it and its place, and the loop stops if that returns `false`.
#[inline(always)]
fn put_short_paths<T: Letter, const CACHED: usize>(
    letters: &[T],
    writer: &mut BitWriter<'_>,
    mut view: CachedView<'_, CACHED>,
    mut try_update: impl FnMut(u32, usize) -> bool,
) -> Progress {
    if let Some(size) = T::ALPHABET_SIZE {
        view.tree = view.tree.with_letters_below(size);
    }
    let mut progress = Progress { letters: 0, unfinished: None };
    for word in letters.as_chunks::<LETTERS_PER_WORD>().0 {
        for &letter in word {
            let at = view.tree.locate(letter.into());
            let Some((place, path)) = view.short_path(at, WORD_BITS / LETTERS_PER_WORD as u32)
            else {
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
struct EncodeByRows<'a, 'w, T, S> {
    tree: &'a mut FastTree,
    schedule: S,
    letters: &'a [T],
    writer: &'a mut BitWriter<'w>,
}

impl<T: Letter, S: Schedule> Kernel for EncodeByRows<'_, '_, T, S> {
    type Output = usize;
    entry_points!(Kernel);

    #[inline(always)]
    fn run<L: Lanes>(mut self) -> usize {
        const { assert!(STRETCH <= Batch::<L>::MAX_UPDATES) };
        let mut batch = self.tree.start_batch::<L>();
        let mut writer = core::mem::take(self.writer);
        let (mut coded, mut misses) = (0, Misses::default());
        'stretches: while writer.room() >= STRETCH * MAX_PATH_BYTES + WRITER_SLACK {
            batch.rebalance();
            let rest = &self.letters[coded..];
            let (view, mut rows) = batch.parts();
            if let Some(stretch) = rest.first_chunk::<STRETCH>() {
                let progress = put_short_paths(
                    stretch,
                    &mut writer,
                    view,
                    #[inline(always)]
                    |letter, place| rows.try_add(place, self.schedule.count(letter)),
                );
                coded += progress.letters;
                if let Some(place) = progress.unfinished {
                    batch.finish_update(place);
                    continue;
                }
                if progress.letters == STRETCH {
                    continue;
                }
                batch.rebalance();
            } else if rest.is_empty() {
                break;
            }
            for &letter in self.letters[coded..].iter().take(misses.run_at(coded, STRETCH)) {
                let at = batch.view().tree.locate(letter.into());
                let Some(path) = batch.view().path(at) else { break 'stretches };
                writer.put(path.bits, path.length);
                coded += 1;
                batch.update(at, self.schedule.count(letter.into()));
            }
        }
        batch.finish();
        *self.writer = writer;
        coded
    }
}

/// The same as [`EncodeByRows`], for a tree whose updates are so rare that it has none.
#[inline(never)]
fn without_rows(
    tree: &mut FastTree,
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
        let progress = put_short_paths(&letters[coded..], &mut writer, view, is_skipped);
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
        tree.update(letters[coded - 1].into());
    }
    *shared_writer = writer;
    coded
}
