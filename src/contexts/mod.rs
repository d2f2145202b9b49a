//! The context coder. It is PPM (prediction by partial matching) with a small Huffman code in each
//! context, where PPM has arithmetic coding. docs/contexts.md specifies it.
//!
//! # The algorithm
//!
//! A **context** is the last few bytes, up to the coder's order. Each context has a list of the
//! symbols that have followed it, with a count and a codeword for each, and an **escape**. A symbol is
//! sent in the longest context that has it, after the escapes of the longer ones. Those then add it to
//! their lists. If no context has it, it is spelled out. The decoder learns the same from what it
//! decodes, so no table is sent. [`symbols`] does all this.
//!
//! A code is not updated for each symbol, as a tree would be. A new symbol takes half of the last
//! codeword, and each use takes something from the context's **budget**. When that is spent, the code is
//! built anew from the counts. [`context`] has one such code.
//!
//! With **repeats**, a symbol can also say "the next n bytes have come before". Both sides predict where,
//! as in LZP, so no distance is sent. [`window`] has the bytes and the predictions.
//!
//! The bytes are coded in blocks, and a flush ends one. [`encode`] and [`decode`] have the loops over a
//! block. A block on which the contexts fail is stored, or goes to the periodic coder. [`frozen`] codes
//! single messages with contexts that no longer learn.
//!
//! # The optimisations
//!
//! - No context is looked up. One of order 1 comes from a table by byte. Above that, each entry names
//!   its **successor**, which is the context that follows it.
//! - A code is canonical. So one vector comparison finds a codeword's length, however large the code is.
//! - A context is one piece of memory, and the encoder compares 32 of its symbols at once. [`heap`] keeps
//!   it so within any limit for memory.
//! - A [`rebuild`] sorts the entries where they lie, and writes only two numbers for each length.
//! - A repeat is compared and copied at its greatest length, without a loop.
//! - Data that is compressed already is not learned: see [`noise`].
//!
//! [`rules`] and `crate::block` have the constants of the format, and all others are tuning. The greedy choice
//! of repeats in [`window`] is format too.

mod context;
mod decode;
mod encode;
mod frozen;
mod heap;
mod noise;
mod rebuild;
mod rules;
mod symbols;
mod window;

use crate::bits::BitString;
use crate::block::BlockLimits;
use crate::cpu::Cpu;
use crate::error::require;
use crate::memory::{Boxed, TryClone};
use crate::method::ContextParameters;
use crate::periodic::{self, Periodic};
use crate::{Error, Result};
use context::Address;
pub(crate) use frozen::{Frozen, FrozenCoder, MAX_SAMPLE, SampleCoder};
use noise::RecentNoise;
pub(crate) use rules::MAX_WINDOW;
use rules::{FIXED_MEMORY, GROUP_SIZE, MAX_REPEAT, Rules};
use symbols::Contexts;
use window::Window;

/// Nothing decodes to more than this many times its size: 536. Without repeats, it is 8.
pub const MAX_EXPANSION: usize = 8 * MAX_REPEAT;

pub(crate) fn limits(parameters: ContextParameters) -> BlockLimits {
    let overhead = 1 + periodic::MAX_OVERHEAD + usize::from(parameters.repeats);
    BlockLimits::new(parameters.memory, overhead)
}

/// Whether a block that starts with this byte may be another than one of codewords.
pub(crate) fn may_be_uncoded(first_byte: u8) -> bool {
    first_byte <= rules::PERIODIC_UNLEARNED
}

/// One end of a stream.
pub(crate) struct ContextCoder {
    contexts: Contexts,
    /// The context of the next symbol.
    current: Address,
    /// `None` without repeats.
    window: Option<Window>,
    /// It is made when first needed, and starts anew for each block.
    periodic: Option<Boxed<Periodic>>,
    /// It is made when first needed.
    recent_noise: Option<Boxed<RecentNoise>>,
    scratch: BitString,
    cpu: Cpu,
}

/// The periodic coder and the scratch space hold nothing between blocks.
impl TryClone for ContextCoder {
    fn try_clone(&self) -> Result<Self> {
        let (contexts, window) = (self.contexts.try_clone()?, self.window.try_clone()?);
        let (recent_noise, scratch) = (self.recent_noise.try_clone()?, BitString::default());
        Ok(Self { contexts, window, periodic: None, recent_noise, scratch, ..*self })
    }
}

impl ContextCoder {
    pub fn new(parameters: ContextParameters, simd: bool) -> Result<Boxed<Self>> {
        require(cfg!(coder = "contexts"), Error::BuiltWithoutContexts)?;
        let rules = Rules::of(parameters);
        let contexts = Contexts::new(rules)?;
        Boxed::of(Self {
            current: contexts.root(),
            contexts,
            window: if rules.has_repeats { Some(Window::new(&rules)?) } else { None },
            periodic: None,
            recent_noise: None,
            scratch: BitString::default(),
            cpu: Cpu::choose(simd),
        })
    }

    pub fn reset(&mut self) {
        self.contexts.forget();
        (self.current, self.recent_noise) = (self.contexts.root(), None);
        if let Some(window) = &mut self.window {
            window.reset();
        }
    }

    /// The most memory that it can come to hold.
    pub fn largest_size(&self) -> usize {
        let rules = &self.contexts.rules;
        FIXED_MEMORY + GROUP_SIZE * rules.groups + Window::buffer_size(rules) + 4 * rules.positions
    }

    fn fresh_periodic(&mut self) -> Result<&mut Periodic> {
        let periodic = match self.periodic.take() {
            Some(mut periodic) => {
                periodic.reset();
                periodic
            }
            None => Boxed::of(Periodic::new(None, self.cpu)?)?,
        };
        Ok(self.periodic.insert(periodic))
    }
}
