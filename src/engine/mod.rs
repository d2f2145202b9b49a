//! The engine turns bytes into packed bits and back, with the coder that a [`Method`] names.
//!
//! Encoding and decoding are separate calls, so a program links only the half that it uses. Each match
//! here also says which coders the build has, so the compiler leaves the others out.

mod tree;

use alloc::vec::Vec;

pub(crate) use tree::{MAX_CODEWORD_BYTES, TreeEngine, TreeLimits};

use crate::bits::BitString;
use crate::block::BlockLimits;
use crate::contexts::{self, ContextCoder};
use crate::cpu::Cpu;
use crate::memory::{Boxed, TryClone, try_clone_fields};
use crate::method::Method;
use crate::periodic::{self, Periodic};
use crate::{Dictionary, Options, Result};

const HAS_TREE: bool = cfg!(coder = "tree");
const HAS_PERIODIC: bool = cfg!(coder = "periodic");
const HAS_CONTEXTS: bool = cfg!(coder = "contexts");

/// Returns `None` for a tree, which has no blocks.
pub(crate) fn block_limits(method: Method) -> Option<BlockLimits> {
    match method {
        Method::Tree(_) => None,
        Method::Periodic { memory } => Some(periodic::limits(memory)),
        Method::Contexts(parameters) => Some(contexts::limits(parameters)),
    }
}

#[derive(Default)]
enum AnyCoder {
    #[default]
    Nothing,
    Tree(Boxed<TreeEngine>),
    Periodic(Boxed<Periodic>),
    Contexts(Boxed<ContextCoder>),
}

impl TryClone for AnyCoder {
    fn try_clone(&self) -> Result<Self> {
        match self {
            Self::Tree(coder) if HAS_TREE => coder.try_clone().map(Self::Tree),
            Self::Periodic(coder) if HAS_PERIODIC => coder.try_clone().map(Self::Periodic),
            Self::Contexts(coder) if HAS_CONTEXTS => coder.try_clone().map(Self::Contexts),
            _ => Ok(Self::Nothing),
        }
    }
}

/// It starts empty, because a decoder learns the method from the data. Its coder is replaced only when
/// a frame needs another method.
#[derive(Default)]
pub(crate) struct Engine {
    coder: AnyCoder,
    pub method: Option<Method>,
    has_table: bool,
}

try_clone_fields!(Engine: coder);

impl Engine {
    /// Provides a coder for this method, in its starting state. That may come from the table of weights in
    /// the options, or from a dictionary.
    pub fn restart(
        &mut self,
        method: Method,
        has_table: bool,
        dictionary: Option<&Dictionary>,
        options: &Options,
    ) -> Result<()> {
        let is_same = self.method == Some(method) && self.has_table == has_table;
        match &mut self.coder {
            AnyCoder::Tree(coder) if HAS_TREE && is_same => coder.reset(),
            AnyCoder::Periodic(coder) if HAS_PERIODIC && is_same => coder.reset(),
            AnyCoder::Contexts(coder) if HAS_CONTEXTS && is_same && dictionary.is_none() => {
                coder.reset()
            }
            _ => {
                // Under a limit for memory, there is no room for two.
                *self = Self::default();
                let coder = Self::new_coder(method, has_table, dictionary, options)?;
                *self = Self { coder, method: Some(method), has_table };
            }
        }
        Ok(())
    }

    fn new_coder(
        method: Method,
        has_table: bool,
        dictionary: Option<&Dictionary>,
        options: &Options,
    ) -> Result<AnyCoder> {
        let simd = options.simd;
        Ok(match (method, dictionary) {
            (Method::Tree(parameters), _) => {
                let weights = options.weights.as_deref().filter(|_| has_table).unwrap_or_default();
                AnyCoder::Tree(Boxed::of(TreeEngine::new(parameters, weights, options)?)?)
            }
            (Method::Periodic { memory }, _) => {
                AnyCoder::Periodic(Boxed::of(Periodic::new(memory, Cpu::choose(simd))?)?)
            }
            (Method::Contexts(parameters), Some(dictionary)) => {
                AnyCoder::Contexts(dictionary.learned(parameters, simd)?)
            }
            (Method::Contexts(parameters), None) => {
                AnyCoder::Contexts(ContextCoder::new(parameters, simd)?)
            }
        })
    }

    /// The coder of a method that has no blocks.
    #[inline(always)]
    pub fn tree(&mut self) -> &mut TreeEngine {
        match &mut self.coder {
            AnyCoder::Tree(coder) if HAS_TREE => coder,
            _ => unreachable!("the engine was restarted for a tree"),
        }
    }

    /// Appends the block for some bytes to a string of whole bytes.
    pub fn encode_block(&mut self, bytes: &[u8], output: &mut BitString) -> Result<()> {
        match &mut self.coder {
            AnyCoder::Periodic(coder) if HAS_PERIODIC => coder.encode(bytes, output),
            AnyCoder::Contexts(coder) if HAS_CONTEXTS => coder.encode(bytes, output),
            _ => unreachable!("the engine was restarted for blocks"),
        }
    }

    /// Decodes a block of `bits` bits, which is at least 1. The bytes go to the start of `room` if
    /// they are sure to fit, and then their number is returned. Otherwise they replace `spill`.
    pub fn decode_block(
        &mut self,
        block: &[u8],
        bits: usize,
        room: &mut [u8],
        spill: &mut Vec<u8>,
    ) -> Result<Option<usize>> {
        match &mut self.coder {
            AnyCoder::Periodic(coder) if HAS_PERIODIC => coder.decode(block, bits, room, spill),
            AnyCoder::Contexts(coder) if HAS_CONTEXTS => coder.decode(block, bits, room, spill),
            _ => unreachable!("the engine was restarted for blocks"),
        }
    }
}
