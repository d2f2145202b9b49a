//! Engines turn slices of bytes into packed bits and back. There is one for each [`Method`].

pub(crate) mod contexts;
pub(crate) mod periodic;
mod tree;

use alloc::vec::Vec;

pub(crate) use contexts::Contexts;
pub(crate) use periodic::Periodic;
pub(crate) use tree::{MAX_CODEWORD_BYTES, MAX_ENCODE_LENGTH, TreeEngine, TreeLimits};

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
    /// The longest block that a decoder accepts, and the most bytes that it may give.
    pub payload: usize,
    pub decoded: usize,
}

impl BlockLimits {
    /// Returns `None` for a tree, which has no blocks.
    pub fn of(method: Method) -> Option<Self> {
        match method {
            Method::Tree(_) => None,
            Method::Periodic { memory } => Some(periodic::limits(memory)),
            Method::Contexts(parameters) => Some(contexts::limits(parameters)),
        }
    }
}

/// The most bytes that an encoder with this much memory puts in a block.
fn block_size(memory: Option<u32>) -> usize {
    match memory {
        Some(memory) => periodic::BLOCK.min(memory as usize / 32),
        None => periodic::BLOCK,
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
    /// The method, and whether it starts from the table of weights or the dictionary in the options.
    made_for: Option<(Method, bool)>,
}

try_clone_fields!(Engine: current);

impl Engine {
    /// Provides an engine for this method, in its starting state. If it `is_primed`, that comes
    /// from the table of weights or the dictionary in the options.
    pub fn restart(&mut self, method: Method, is_primed: bool, options: &Options) -> Result<()> {
        let dictionary = options.dictionary.as_ref().filter(|_| is_primed && method.has_repeats());
        if self.made_for == Some((method, is_primed)) && dictionary.is_none() {
            match self.interface() {
                Interface::Codewords(engine) => engine.reset(),
                Interface::Blocks(engine, _) => engine.reset(),
            }
            return Ok(());
        }
        self.release();
        self.current = Some(match (method, dictionary) {
            (Method::Tree(parameters), _) => {
                let weights = options.weights.as_deref().filter(|_| is_primed).unwrap_or_default();
                AnyEngine::Tree(TreeEngine::new(parameters, weights, options.memory, options.simd)?)
            }
            (Method::Periodic { memory }, _) => {
                AnyEngine::Periodic(Periodic::new(memory, options.simd)?)
            }
            (Method::Contexts(parameters), None) => {
                AnyEngine::Contexts(Contexts::new(parameters, options.simd)?)
            }
            (Method::Contexts(parameters), Some(dictionary)) => {
                AnyEngine::Contexts(dictionary.learned(parameters, options.simd)?)
            }
        });
        self.made_for = Some((method, is_primed));
        Ok(())
    }

    pub fn method(&self) -> Option<Method> {
        self.made_for.map(|(method, _)| method)
    }

    /// Frees the engine's memory.
    pub fn release(&mut self) {
        *self = Self::default();
    }

    pub fn interface(&mut self) -> Interface<'_> {
        let (method, _) = self.made_for.expect("restarted before any use");
        let limits = || BlockLimits::of(method).expect("the method has blocks");
        match self.current.as_mut().expect("made with `made_for`") {
            AnyEngine::Tree(engine) => Interface::Codewords(engine),
            AnyEngine::Periodic(engine) => Interface::Blocks(engine, limits()),
            AnyEngine::Contexts(engine) => Interface::Blocks(engine, limits()),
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
