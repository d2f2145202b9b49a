//! Exact Λ and FGK on bytes, mostly without walking the tree.
//!
//! Why it is fast: on a long message nearly every update leaves the tree's shape alone. So the top
//! places' codewords are cached, and with each a **row**: what an increment along its path adds to
//! the gaps of the [`GapTree`]. Those gaps live in vector registers. Coding a letter is to emit its
//! codeword, add its row and test the signs; only if a gap went negative is the row taken back and
//! the ordinary update run.
//!
//! Where the shape changes all the time, as in a message's first kilobyte, refreshing the cache
//! would cost more than it saves. The engine counts the moves, and then just walks the tree.

mod cache;
mod decode;
mod encode;
mod gear;

use super::Setup;
use super::cpu::Cpu;
use crate::Result;
use crate::coder::{Descent, Model};
use crate::memory::try_clone_fields;
use crate::options::BYTE_ALPHABET;
use crate::tree::{GapTree, MAX_PLACES, ROOT, Tree};
use cache::{Contents, ROW_PLACES, Refresh, Storage};

/// Letters between two choices of cache or walk.
const WINDOW: usize = 1000;

/// With more moves than this in a window, the next one walks.
const MAX_CACHED_MOVES: usize = WINDOW / 5;

/// Letters that a kernel codes between two stores or loads of bits.
const GROUP: usize = 4;

const _: () = assert!(GapTree::UPDATES_PER_CLAMP.is_multiple_of(WINDOW));

pub(crate) struct Exact {
    model: Model<GapTree>,
    storage: Storage,
    /// What the cache holds now; `None` while walking.
    cached: Option<Contents>,
    wants_cache: bool,
    letters_since_clamp: usize,
    descent: Descent,
    cpu: Cpu,
}

try_clone_fields!(Exact: model, storage);

impl Exact {
    #[inline]
    pub fn new(setup: Setup<'_>) -> Result<Self> {
        let mut tree = GapTree::new(setup.rules.algorithm)?;
        tree.watched = if setup.rules.update_every == 1 { ROW_PLACES } else { MAX_PLACES };
        Ok(Self {
            model: Model::new(tree, BYTE_ALPHABET, &setup.rules, setup.weights)?,
            storage: Storage::new()?,
            cached: None,
            wants_cache: false,
            letters_since_clamp: 0,
            descent: Descent::default(),
            cpu: Cpu::choose(setup.simd),
        })
    }

    pub fn reset(&mut self) {
        self.model.reset();
        (self.cached, self.wants_cache) = (None, false);
        self.letters_since_clamp = 0;
        self.model.tree.moves = 0;
        self.descent = Descent::default();
    }

    pub fn is_pending(&self) -> bool {
        self.descent.has_begun()
    }

    /// Returns how many letters can be coded before [`end_run`](Self::end_run) is due.
    fn begin_run(&mut self, decoding: bool) -> usize {
        if self.wants_cache && self.cached.is_none() {
            let contents = Contents { rows: self.model.buffer.is_none(), lookup: decoding };
            self.refresh(contents, None);
            self.cached = Some(contents);
        }
        let until_halving =
            self.model.halving_limit.saturating_sub(self.model.tree.weight(ROOT)).max(1);
        until_halving.min((WINDOW - self.letters_since_clamp % WINDOW) as u64) as usize
    }

    fn end_run(&mut self, letters: usize) {
        if letters == 0 {
            return;
        }
        if self.model.halve_if_due() {
            self.cached = None;
        }
        self.letters_since_clamp += letters;
        if self.letters_since_clamp.is_multiple_of(WINDOW) {
            let tree = &mut self.model.tree;
            self.wants_cache = std::mem::take(&mut tree.moves) <= MAX_CACHED_MOVES;
            self.cached = self.cached.filter(|_| self.wants_cache);
            if self.letters_since_clamp == GapTree::UPDATES_PER_CLAMP {
                tree.clamp();
                self.letters_since_clamp = 0;
            }
        }
    }

    /// Updates outside a kernel, and keeps the cache in step.
    fn update_cached(&mut self, byte: u8, contents: Contents) {
        let moves = self.model.tree.moves;
        self.model.count(byte.into());
        self.refresh(contents, Some(moves));
    }

    fn refresh(&mut self, contents: Contents, since: Option<usize>) {
        self.cpu.run(Refresh {
            cache: self.storage.cache(contents),
            tree: &self.model.tree,
            since,
        });
    }
}
