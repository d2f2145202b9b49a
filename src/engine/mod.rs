//! Engines turn slices of bytes into packed bits and back. There is one for each [`Method`].

pub(crate) mod contexts;
pub(crate) mod periodic;
mod tree;

use alloc::vec::Vec;

pub(crate) use contexts::Contexts;
pub(crate) use periodic::Periodic;
pub(crate) use tree::{MAX_CODEWORD_BYTES, MAX_ENCODE_LENGTH, TreeEngine};

use crate::bits::BitString;
use crate::memory::{TryClone, try_clone_fields};
use crate::options::Method;
use crate::{Options, Result};

/// An engine that codes a whole block at a time. A block is the payload of one chunk.
pub(crate) trait BlockEngine {
    /// Appends the block for some bytes to a string of whole bytes.
    fn encode(&mut self, bytes: &[u8], output: &mut BitString) -> Result<()>;

    /// Decodes a block of `bits` bits, which is at least 1. The bytes go to the start of `room` if
    /// they are sure to fit, and then their number is returned. Otherwise they replace `spill`.
    fn decode(
        &mut self,
        block: &[u8],
        bits: usize,
        room: &mut [u8],
        spill: &mut Vec<u8>,
    ) -> Result<Option<usize>>;

    /// Goes back to the start of a part.
    fn reset(&mut self);
}

#[derive(Clone, Copy)]
pub(crate) struct BlockLimits {
    /// The most bytes that the encoder puts in a block.
    pub bytes: usize,
    /// The most by which the encoder's block is longer than its bytes.
    pub overhead: usize,
    /// The longest block that a decoder accepts.
    pub payload: usize,
}

impl BlockLimits {
    /// Returns `None` for a tree, which has no blocks.
    pub fn of(method: Method) -> Option<Self> {
        match method {
            Method::Tree(_) => None,
            Method::Periodic => Some(periodic::LIMITS),
            Method::Contexts { .. } => Some(contexts::LIMITS),
        }
    }
}

enum AnyEngine {
    Tree(TreeEngine),
    Periodic(Periodic),
    Contexts(Contexts),
}

impl TryClone for AnyEngine {
    fn try_clone(&self) -> Result<Self> {
        match self {
            Self::Tree(engine) => engine.try_clone().map(Self::Tree),
            Self::Periodic(engine) => engine.try_clone().map(Self::Periodic),
            Self::Contexts(engine) => engine.try_clone().map(Self::Contexts),
        }
    }
}

/// The two ways in which a format uses an engine.
pub(crate) enum Interface<'a> {
    Codewords(&'a mut TreeEngine),
    Blocks(&'a mut dyn BlockEngine, BlockLimits),
}

/// The engine behind a stream. It is replaced only when a frame needs another method. It starts
/// empty, because a decoder learns the method from the data.
#[derive(Default)]
pub(crate) struct Engine {
    current: Option<AnyEngine>,
    /// The method, and whether it starts from the table of weights in the options.
    made_for: Option<(Method, bool)>,
}

try_clone_fields!(Engine: current);

impl Engine {
    /// Provides an engine for this method, in its starting state.
    pub fn restart(&mut self, method: Method, has_table: bool, options: &Options) -> Result<()> {
        if self.made_for == Some((method, has_table)) {
            self.reset();
            return Ok(());
        }
        *self = Self::default();
        let weights = if has_table { options.weights.as_deref() } else { None };
        self.current = Some(match method {
            Method::Tree(parameters) => AnyEngine::Tree(TreeEngine::new(
                parameters,
                weights.unwrap_or_default(),
                options.simd,
            )?),
            Method::Periodic => AnyEngine::Periodic(Periodic::new(options.simd)?),
            Method::Contexts { order } => AnyEngine::Contexts(Contexts::new(order, options.simd)?),
        });
        self.made_for = Some((method, has_table));
        Ok(())
    }

    pub fn reset(&mut self) {
        match self.interface() {
            Interface::Codewords(engine) => engine.reset(),
            Interface::Blocks(engine, _) => engine.reset(),
        }
    }

    pub fn interface(&mut self) -> Interface<'_> {
        match self.current.as_mut().expect("restarted before any use") {
            AnyEngine::Tree(engine) => Interface::Codewords(engine),
            AnyEngine::Periodic(engine) => Interface::Blocks(engine, periodic::LIMITS),
            AnyEngine::Contexts(engine) => Interface::Blocks(engine, contexts::LIMITS),
        }
    }

    /// The engine of a format other than `dh`, which is always a tree.
    pub fn tree(&mut self) -> &mut TreeEngine {
        match self.interface() {
            Interface::Codewords(engine) => engine,
            Interface::Blocks(..) => unreachable!("the options allow blocks only in frames"),
        }
    }
}
