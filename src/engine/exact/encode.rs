//! Encoding, from the cache or by walking the tree.

use super::cache::{Cache, Path};
use super::gear::{Buffered, Gear, Vector};
use super::{Exact, GROUP};
use crate::coder::Model;
use crate::engine::bits::{BitWriter, WORD_BITS};
use crate::engine::cpu::{Cpu, Kernel, Lanes};
use crate::tree::{GapTree, ROOT, Tree};

impl Exact {
    pub fn encode(&mut self, mut input: &[u8], output: &mut BitWriter<'_>) {
        while !input.is_empty() {
            let run;
            (run, input) = input.split_at(self.begin_run(false).min(input.len()));
            let mut rest = run;
            while let Some(contents) = self.cached {
                let cache = self.storage.cache(contents);
                let coded = self.cpu.run(Encode {
                    model: &mut self.model,
                    cache,
                    input: rest,
                    output,
                    cpu: self.cpu,
                });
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
    cpu: Cpu,
}

impl Kernel for Encode<'_, '_> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes>(mut self) -> usize {
        let Model { tree, buffer, .. } = self.model;
        // A local writer stays in registers.
        let mut output = std::mem::take(self.output);
        let coded = match buffer {
            Some(buffer) => encode(
                Buffered { buffer, cpu: self.cpu },
                tree,
                &mut self.cache,
                self.input,
                &mut output,
            ),
            None => encode(
                Vector::<L>::engage(tree, self.cpu),
                tree,
                &mut self.cache,
                self.input,
                &mut output,
            ),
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
    let mut coded = 0;
    loop {
        // The hot loop: letters with a short, cached path, as long as their updates are easy.
        let unfinished = 'groups: loop {
            let Some(group) = input[coded..].first_chunk::<GROUP>() else { break None };
            for &byte in group {
                let leaf = tree.place_of(byte);
                match cache.paths[..G::WATCHED].get(leaf) {
                    Some(path) if path.length <= WORD_BITS / GROUP as u32 => {
                        output.hold(path.bits.into(), path.length)
                    }
                    _ => break 'groups None,
                }
                coded += 1;
                if !gear.try_update(cache, byte, leaf) {
                    break 'groups Some(leaf);
                }
            }
            output.store();
        };
        output.store();
        if let Some(leaf) = unfinished {
            gear.finish_update(tree, cache, leaf);
            continue;
        }

        let Some(&byte) = input.get(coded) else { break };
        let Some(leaf) = tree.leaf_of(byte.into()) else { break };
        let path = any_path::<G>(tree, cache, leaf);
        if path.length > Path::MAX_LENGTH {
            break;
        }
        output.put(path.bits.into(), path.length);
        coded += 1;
        gear.update(tree, cache, byte, leaf);
    }
    gear.disengage(tree);
    coded
}

/// Walks up to the first cached ancestor, and takes the rest of the path from there.
#[inline(always)]
fn any_path<G: Gear>(tree: &GapTree, cache: &Cache<'_>, mut place: usize) -> Path {
    let (mut bits, mut length) = (0, 0);
    while place >= G::WATCHED {
        bits |= (place as u32 & 1).wrapping_shl(length);
        length += 1;
        place = tree.parent(place);
    }
    let upper = cache.paths[place];
    Path { bits: upper.bits.wrapping_shl(length) | bits, length: upper.length + length }
}
