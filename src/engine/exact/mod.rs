//! Exact Λ and FGK on bytes: the hot loops over a [`ByteTree`].
//!
//! Why it is fast: while the tree has its cache, a letter is one look-up and one row added to
//! lanes that stay in registers, and bits come and go a word at a time. Whatever a loop cannot do
//! that way, it leaves to the coder's own steps.

mod bit_buffer;
mod decode;
mod encode;

use crate::Result;
use crate::coder::{AdaptiveCode, PartialCodeword};
use crate::cpu::Cpu;
use crate::memory::try_clone_fields;
use crate::options::{BYTE_ALPHABET, Setup};
use crate::tree::{ByteTree, ROOT, Tree};

/// Why a hot loop has stopped.
enum Stop {
    /// It has done all the whole groups, of which there was at least one.
    AtEnd,
    /// Before a letter that it cannot code.
    Before,
    /// After the codeword of this leaf, whose update takes more.
    InUpdate(usize),
}

pub(crate) struct Exact {
    code: AdaptiveCode<ByteTree>,
    partial: PartialCodeword,
    cpu: Cpu,
}

try_clone_fields!(Exact: code);

impl Exact {
    #[inline]
    pub fn new(setup: Setup<'_>) -> Result<Self> {
        let cpu = Cpu::choose(setup.simd);
        let tree = ByteTree::new(&setup.parameters, cpu)?;
        let code = AdaptiveCode::new(tree, BYTE_ALPHABET, &setup.parameters, setup.weights)?;
        Ok(Self { code, partial: PartialCodeword::default(), cpu })
    }

    pub fn reset(&mut self) {
        self.code.reset();
        self.partial = PartialCodeword::default();
    }

    pub fn is_pending(&self) -> bool {
        self.partial.has_begun()
    }

    #[inline(always)]
    fn is_buffered(&self) -> bool {
        self.code.counters.is_some()
    }

    /// How many letters can be coded before the tree's upkeep or a halving is due.
    fn run_length(&self) -> usize {
        let tree = &self.code.tree;
        let until_halving = self.code.halving_limit.saturating_sub(tree.weight(ROOT)).max(1);
        until_halving.min(tree.window_left() as u64) as usize
    }

    /// Update outside the hot loops. `leaf` is the byte's, if that is known.
    #[inline(always)]
    fn count(&mut self, byte: u8, leaf: Option<usize>) {
        match leaf {
            Some(leaf) if !self.is_buffered() => self.code.tree.walk(leaf),
            _ => self.code.count(byte.into()),
        }
    }

    /// The tree has noted the walk's updates, which with a buffer are not all its letters.
    fn end_walk(&mut self, letters: usize) {
        self.end_run(if self.is_buffered() { letters } else { 0 });
    }

    /// `unnoted` letters were coded without a call of the tree's own Update.
    fn end_run(&mut self, unnoted: usize) {
        self.code.tree.pass(unnoted);
        self.code.halve_if_due();
    }
}
