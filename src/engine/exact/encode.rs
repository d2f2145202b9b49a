//! Bytes to codewords.

use super::{Exact, Stop};
use crate::coder::{AdaptiveCode, Codeword};
use crate::cpu::{Kernel, Lanes};
use crate::engine::bits::{BitWriter, WORD_BITS};
use crate::tree::bytes::{Batch, Cached, MAX_PLACES};
use crate::tree::{ByteTree, Tree};

/// Letters between two stores.
const GROUP: usize = 4;

impl Exact {
    pub fn encode(&mut self, mut input: &[u8], output: &mut BitWriter<'_>) {
        while !input.is_empty() {
            let run = &input[..self.run_length().min(input.len())];
            let (has_cache, is_buffered) = (self.code.tree.has_cache(), self.is_buffered());
            let code = &mut self.code;
            let mut coded = match (has_cache, is_buffered) {
                (false, _) => 0,
                (true, true) => self.cpu.run(Buffered { code, input: run, output }),
                (true, false) => self.cpu.run(Plain { tree: &mut code.tree, input: run, output }),
            };
            if coded > 0 {
                self.end_run(coded);
            } else {
                // What a hot loop leaves is a new letter, or one with a very long path.
                coded = if has_cache { 1 } else { run.len() };
                self.encode_by_walking(&run[..coded], output);
            }
            input = &input[coded..];
        }
    }

    fn encode_by_walking(&mut self, run: &[u8], output: &mut BitWriter<'_>) {
        // A local writer stays in registers.
        let mut writer = core::mem::take(output);
        for &byte in run {
            let leaf = self.code.tree.leaf_of(byte.into());
            put_codeword(&self.code, byte, leaf, &mut writer);
            self.count(byte, leaf);
        }
        *output = writer;
        self.end_walk(run.len());
    }
}

#[inline(always)]
fn put_codeword(
    code: &AdaptiveCode<ByteTree>,
    byte: u8,
    leaf: Option<usize>,
    output: &mut BitWriter<'_>,
) {
    let (tree, letter) = (&code.tree, byte.into());
    let Some(path) = tree.path(leaf.unwrap_or(tree.places() - 1)) else {
        core::hint::cold_path();
        let codeword = Codeword::of(code, Some(letter));
        return codeword.digits().iter().for_each(|&digit| output.put(digit.into(), 1));
    };
    output.put(path.bits, path.length);
    if leaf.is_none() {
        let spelling = code.unseen.spell(letter);
        output.put(spelling.value.into(), spelling.digits);
    }
}

/// Puts letters with a short, cached path, until `is_easy` refuses one's update.
#[inline(always)]
fn put_groups<const WATCHED: usize>(
    input: &[u8],
    output: &mut BitWriter<'_>,
    tree: Cached<'_, WATCHED>,
    mut is_easy: impl FnMut(u8, usize) -> bool,
) -> (usize, Stop) {
    let mut coded = 0;
    let stop = 'groups: {
        for group in input.as_chunks::<GROUP>().0 {
            for &byte in group {
                let leaf = tree.shape.place_of(byte);
                let Some(path) = tree.short_path(leaf, WORD_BITS / GROUP as u32) else {
                    break 'groups Stop::Before;
                };
                output.hold(path.bits, path.length);
                coded += 1;
                if !is_easy(byte, leaf) {
                    break 'groups Stop::InUpdate(leaf);
                }
            }
            output.store();
        }
        return (coded, if coded == 0 { Stop::Before } else { Stop::AtEnd });
    };
    output.store();
    (coded, stop)
}

/// Puts any letter that has been seen, unless its path is very long. Returns its place.
#[inline(always)]
fn put_one<const WATCHED: usize>(
    byte: u8,
    output: &mut BitWriter<'_>,
    tree: Cached<'_, WATCHED>,
) -> Option<usize> {
    let leaf = Some(tree.shape.place_of(byte)).filter(|&leaf| leaf < MAX_PLACES)?;
    let path = tree.path(leaf)?;
    output.put(path.bits, path.length);
    Some(leaf)
}

/// Encodes as far as it can, with an update for every letter. Returns the number of bytes.
struct Plain<'a, 'w> {
    tree: &'a mut ByteTree,
    input: &'a [u8],
    output: &'a mut BitWriter<'w>,
}

impl Kernel for Plain<'_, '_> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes>(self) -> usize {
        let Some(mut batch_update) = self.tree.engage::<L>() else { return 0 };
        let (mut output, input) = (core::mem::take(self.output), self.input);
        let (mut coded, mut batch_end) = (0, 0);
        loop {
            if coded + GROUP > batch_end {
                batch_update.rebalance();
                batch_end = input.len().min(coded + Batch::<L>::BATCH);
            }
            let ((tree, lanes), batch) = (batch_update.split(), &input[coded..batch_end]);
            let (count, stop) =
                put_groups(batch, &mut output, tree, |_, leaf| lanes.add(tree.row(leaf)));
            coded += count;
            let unfinished = match stop {
                Stop::AtEnd => continue,
                Stop::InUpdate(leaf) => Some(leaf),
                Stop::Before => {
                    let Some(&byte) = input.get(coded) else { break };
                    let Some(leaf) = put_one(byte, &mut output, tree) else { break };
                    coded += 1;
                    batch_update.try_update(leaf)
                }
            };
            if let Some(place) = unfinished {
                batch_update.finish_update(place);
            }
        }
        batch_update.disengage();
        *self.output = output;
        coded
    }
}

/// The same, with an update only for the letters that the buffer lets through.
struct Buffered<'a, 'w> {
    code: &'a mut AdaptiveCode<ByteTree>,
    input: &'a [u8],
    output: &'a mut BitWriter<'w>,
}

impl Kernel for Buffered<'_, '_> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes>(self) -> usize {
        let AdaptiveCode { tree, counters: Some(counters), .. } = self.code else { return 0 };
        let (mut output, input, mut coded) = (core::mem::take(self.output), self.input, 0);
        while let Some(cached) = tree.cached::<MAX_PLACES>() {
            let mut is_held_back = |byte: u8| !counters.count(byte.into());
            let (count, stop) =
                put_groups(&input[coded..], &mut output, cached, |byte, _| is_held_back(byte));
            coded += count;
            if !matches!(stop, Stop::InUpdate(_)) {
                let Some(&byte) = input.get(coded) else { break };
                let Some(_) = put_one(byte, &mut output, cached) else { break };
                coded += 1;
                if is_held_back(byte) {
                    continue;
                }
            }
            tree.update(input[coded - 1].into());
        }
        *self.output = output;
        coded
    }
}
