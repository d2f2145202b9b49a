//! Encoding, from the cache or by walking the tree.

use super::Exact;
use super::cache::{Cache, Path};
use super::gear::{Buffered, Gear, Vector};
use crate::coder::Model;
use crate::engine::bits::{BitWriter, WORD_BITS};
use crate::engine::cpu::{Kernel, Lanes};
use crate::tree::{GapTree, MAX_PLACES, ROOT, Tree};

impl Exact {
    pub fn encode(&mut self, mut input: &[u8], output: &mut BitWriter<'_>) {
        while !input.is_empty() {
            let run;
            (run, input) = input.split_at(self.begin_run(false).min(input.len()));
            let mut rest = run;
            while let Some(contents) = self.cached {
                let cache = self.storage.cache(contents);
                let coded =
                    self.cpu.run(Encode { model: &mut self.model, cache, input: rest, output });
                // What the kernel leaves is a new letter, or one with a very long path.
                let Some((&byte, after)) = rest[coded..].split_first() else { break };
                self.put_codeword(byte, output);
                self.update_cached(byte, contents);
                rest = after;
            }
            if self.cached.is_none() {
                for &byte in run {
                    self.put_codeword(byte, output);
                    self.model.count(byte.into());
                }
            }
            self.end_run(run.len());
        }
    }

    #[inline(always)]
    fn put_codeword(&self, byte: u8, output: &mut BitWriter<'_>) {
        let tree = &self.model.tree;
        if let Some(leaf) = tree.leaf_of(byte.into()) {
            return put_path(tree, leaf, output);
        }
        put_path(tree, tree.places() - 1, output);
        let spelling = self.model.unseen.spell(byte.into());
        output.put(spelling.value.into(), spelling.digits);
    }
}

#[inline(always)]
fn put_path(tree: &GapTree, mut place: usize, output: &mut BitWriter<'_>) {
    let (mut bits, mut length) = (0, 0);
    while place != ROOT {
        if length == WORD_BITS {
            put_upper_path(tree, place, output);
            break;
        }
        bits |= (place as u64 & 1) << length;
        length += 1;
        place = tree.parent(place);
    }
    output.put(bits, length);
}

#[cold]
#[inline(never)]
fn put_upper_path(tree: &GapTree, place: usize, output: &mut BitWriter<'_>) {
    put_path(tree, place, output);
}

/// Encodes from the cache as far as it can, and returns the number of bytes.
struct Encode<'a, 'w> {
    model: &'a mut Model<GapTree>,
    cache: Cache<'a>,
    input: &'a [u8],
    output: &'a mut BitWriter<'w>,
}

impl Kernel for Encode<'_, '_> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes>(mut self) -> usize {
        let Model { tree, buffer, .. } = self.model;
        // A local writer stays in registers.
        let mut output = std::mem::take(self.output);
        let coded = match buffer {
            Some(buffer) => {
                encode(Buffered(buffer), tree, &mut self.cache, self.input, &mut output)
            }
            None => {
                encode(Vector::<L>::engage(tree), tree, &mut self.cache, self.input, &mut output)
            }
        };
        *self.output = output;
        coded
    }
}

#[inline(always)]
fn encode<G: Gear>(
    mut gear: G,
    tree: &mut GapTree,
    cache: &mut Cache<'_>,
    input: &[u8],
    output: &mut BitWriter<'_>,
) -> usize {
    let mut rest = input;
    while let Some((&byte, after)) = rest.split_first() {
        let leaf = tree.place_of(byte);
        let path = if leaf < G::WATCHED {
            cache.paths[leaf]
        } else if leaf < MAX_PLACES {
            deep_path::<G>(tree, cache, leaf)
        } else {
            break;
        };
        if path.length > Path::MAX_LENGTH {
            break;
        }
        output.put(path.bits.into(), path.length);
        gear.update(tree, cache, byte, leaf);
        rest = after;
    }
    gear.disengage(tree);
    input.len() - rest.len()
}

/// Walks up to the first cached ancestor, and takes the rest of the path from there.
#[inline(always)]
fn deep_path<G: Gear>(tree: &GapTree, cache: &Cache<'_>, mut place: usize) -> Path {
    let (mut bits, mut length) = (0, 0);
    while place >= G::WATCHED {
        bits |= (place as u32 & 1).wrapping_shl(length);
        length += 1;
        place = tree.parent(place);
    }
    let upper = cache.paths[place];
    Path { bits: upper.bits.wrapping_shl(length) | bits, length: upper.length + length }
}
