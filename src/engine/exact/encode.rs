//! Bytes to codewords.

use super::{Exact, Stop};
use crate::coder::{Codeword, Model};
use crate::cpu::{Kernel, Lanes};
use crate::engine::bits::{BitWriter, WORD_BITS};
use crate::tree::bytes::{Cache, Gear, MAX_PLACES, ROW_PLACES, Shape};
use crate::tree::{ByteTree, Tree};

/// Letters between two stores.
const GROUP: usize = 4;

impl Exact {
    pub fn encode(&mut self, mut input: &[u8], output: &mut BitWriter<'_>) {
        while !input.is_empty() {
            let run = &input[..self.run_length().min(input.len())];
            let (model, is_buffered) = (&mut self.model, self.is_buffered);
            let mut coded = match model.tree.cached() {
                None => 0,
                Some(_) if is_buffered => self.cpu.run(Buffered { model, input: run, output }),
                Some(_) => self.cpu.run(Plain { tree: &mut model.tree, input: run, output }),
            };
            if coded > 0 {
                self.end_run(coded);
            } else {
                // What a hot loop leaves is a new letter, or one with a very long path.
                coded = if model.tree.cached().is_some() { 1 } else { run.len() };
                let mut writer = std::mem::take(output);
                for &byte in &run[..coded] {
                    let leaf = self.model.tree.leaf_of(byte.into());
                    put_codeword(&self.model, byte, leaf, &mut writer);
                    self.count(byte, leaf);
                }
                *output = writer;
                self.end_run(if is_buffered { coded } else { 0 });
            }
            input = &input[coded..];
        }
    }
}

#[inline(always)]
fn put_codeword(
    model: &Model<ByteTree>,
    byte: u8,
    leaf: Option<usize>,
    output: &mut BitWriter<'_>,
) {
    let (tree, letter) = (&model.tree, byte.into());

    let Some(path) = tree.path(leaf.unwrap_or(tree.places() - 1)) else {
        std::hint::cold_path();
        let codeword = Codeword::of(model, Some(letter));
        return codeword.digits().iter().for_each(|&digit| output.put(digit.into(), 1));
    };
    output.put(path.bits, path.length);
    if leaf.is_none() {
        let spelling = model.unseen.spell(letter);
        output.put(spelling.value.into(), spelling.digits);
    }
}

/// Puts letters with a short, cached path, until `is_easy` refuses one's update.
#[inline(always)]
fn put_groups(
    input: &[u8],
    output: &mut BitWriter<'_>,
    (shape, cache, watched): (&Shape, &Cache, usize),
    mut is_easy: impl FnMut(u8, usize) -> bool,
) -> (usize, Stop) {
    let mut coded = 0;
    let stop = 'groups: {
        for group in input.as_chunks::<GROUP>().0 {
            for &byte in group {
                let leaf = shape.place_of(byte);
                if leaf >= watched || cache.path(leaf).length > WORD_BITS / GROUP as u32 {
                    break 'groups Stop::Before;
                }
                output.hold(cache.path(leaf).bits, cache.path(leaf).length);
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
fn put_one(
    byte: u8,
    output: &mut BitWriter<'_>,
    (shape, cache, watched): (&Shape, &Cache, usize),
) -> Option<usize> {
    let leaf = Some(shape.place_of(byte)).filter(|&leaf| leaf < MAX_PLACES)?;
    let path = cache.any_path(shape, leaf, watched)?;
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
        let Some(mut gear) = self.tree.engage::<L>() else { return 0 };
        // A local writer stays in registers.
        let (mut output, input) = (std::mem::take(self.output), self.input);
        let (mut coded, mut batch_end) = (0, 0);
        loop {
            if coded + GROUP > batch_end {
                gear.rebalance();
                batch_end = input.len().min(coded + Gear::<L>::BATCH);
            }
            let Gear { shape, cache, lanes, .. } = &mut gear;
            let top = (&**shape, &**cache, ROW_PLACES);
            let (count, stop) =
                put_groups(&input[coded..batch_end], &mut output, top, |_, leaf| {
                    lanes.add(&cache.rows[leaf].0)
                });
            coded += count;
            let unfinished = match stop {
                Stop::AtEnd => continue,
                Stop::InUpdate(leaf) => Some(leaf),
                Stop::Before => {
                    let Some(leaf) =
                        input.get(coded).and_then(|&byte| put_one(byte, &mut output, top))
                    else {
                        break;
                    };
                    coded += 1;

                    gear.try_deep_update(leaf)
                }
            };
            if let Some(place) = unfinished {
                gear.finish_update(place);
            }
        }
        gear.disengage();
        *self.output = output;
        coded
    }
}

/// The same, with an update only for the letters that the buffer lets through.
struct Buffered<'a, 'w> {
    model: &'a mut Model<ByteTree>,
    input: &'a [u8],
    output: &'a mut BitWriter<'w>,
}

impl Kernel for Buffered<'_, '_> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes>(self) -> usize {
        let Model { tree, buffer: Some(buffer), .. } = self.model else { return 0 };
        let (mut output, mut coded) = (std::mem::take(self.output), 0);
        while let Some((shape, cache)) = tree.cached() {
            let all = (shape, cache, MAX_PLACES);
            let (count, stop) = put_groups(&self.input[coded..], &mut output, all, |byte, _| {
                !buffer.count(byte.into())
            });
            coded += count;
            if !matches!(stop, Stop::InUpdate(_)) {
                let Some(&byte) = self
                    .input
                    .get(coded)
                    .filter(|&&byte| put_one(byte, &mut output, all).is_some())
                else {
                    break;
                };
                coded += 1;
                if !buffer.count(byte.into()) {
                    continue;
                }
            }
            tree.update(self.input[coded - 1].into());
        }
        *self.output = output;
        coded
    }
}
