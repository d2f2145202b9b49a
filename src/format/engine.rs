//! The engine behind a stream, kept from one frame or reset to the next.

use crate::bits::BitString;
use crate::engine::{Contexts, MAX_ENCODE_LENGTH, Periodic, TreeEngine, contexts, periodic};
use crate::memory::{TryClone, try_clone_fields};
use crate::options::Parameters;
use crate::{Algorithm, Options, Result};

pub(super) enum Engine {
    Tree(TreeEngine),
    Periodic(Periodic),
    Contexts(Contexts),
}

impl Engine {
    /// The most bytes that [`encode`](Self::encode) takes at once.
    pub fn step(&self) -> usize {
        match self {
            Self::Tree(_) => MAX_ENCODE_LENGTH,
            Self::Periodic(_) => periodic::BLOCK,
            Self::Contexts(_) => contexts::MAX_BLOCK,
        }
    }

    /// A tree appends codewords. The other engines append one block.
    pub fn encode(&mut self, bytes: &[u8], output: &mut BitString) -> Result<()> {
        match self {
            Self::Tree(engine) => engine.encode(bytes, output),
            Self::Periodic(engine) => engine.encode(bytes, output),
            Self::Contexts(engine) => engine.encode(bytes, output),
        }
    }
}

impl TryClone for Engine {
    fn try_clone(&self) -> Result<Self> {
        match self {
            Self::Tree(engine) => engine.try_clone().map(Self::Tree),
            Self::Periodic(engine) => engine.try_clone().map(Self::Periodic),
            Self::Contexts(engine) => engine.try_clone().map(Self::Contexts),
        }
    }
}

/// Holds the engine, and replaces it only when a frame needs different parameters. It starts empty,
/// because a decoder learns which engine it needs from the data.
#[derive(Default)]
pub(super) struct ReusableEngine {
    engine: Option<Engine>,
    /// The engine's parameters, and whether it starts from the table of weights in the options.
    made_for: Option<(Parameters, bool)>,
}

try_clone_fields!(ReusableEngine: engine);

impl ReusableEngine {
    /// Provides an engine with these parameters, in its starting state.
    pub fn restart(
        &mut self,
        parameters: Parameters,
        has_table: bool,
        options: &Options,
    ) -> Result<()> {
        if self.made_for == Some((parameters, has_table)) {
            self.reset();
            return Ok(());
        }
        *self = Self::default();
        let weights = if has_table { options.weights.as_deref() } else { None };
        self.engine = Some(match parameters.algorithm {
            Algorithm::Periodic => Engine::Periodic(Periodic::new(options.simd)?),
            _ if parameters.order > 0 => {
                Engine::Contexts(Contexts::new(parameters.order, options.simd)?)
            }
            _ => Engine::Tree(TreeEngine::new(
                parameters,
                weights.unwrap_or_default(),
                options.simd,
            )?),
        });
        self.made_for = Some((parameters, has_table));
        Ok(())
    }

    pub fn reset(&mut self) {
        match self.get() {
            Engine::Tree(engine) => engine.reset(),
            Engine::Periodic(engine) => engine.reset(),
            Engine::Contexts(engine) => engine.reset(),
        }
    }

    pub fn get(&mut self) -> &mut Engine {
        self.engine.as_mut().expect("restarted before any use")
    }

    /// The engine of a format other than `dh`, which is always a tree.
    pub fn tree(&mut self) -> &mut TreeEngine {
        match self.get() {
            Engine::Tree(engine) => engine,
            _ => unreachable!("the options allow the other engines only in frames"),
        }
    }
}
