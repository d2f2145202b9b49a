//! The engine behind a stream, kept from one frame or reset to the next.

use crate::engine::{Periodic, TreeEngine};
use crate::memory::{TryClone, try_clone_fields};
use crate::options::{Rules, Setup};
use crate::{Algorithm, Options, Result};

pub(super) enum Engine {
    Tree(TreeEngine),
    Periodic(Periodic),
}

impl TryClone for Engine {
    fn try_clone(&self) -> Result<Self> {
        match self {
            Self::Tree(engine) => engine.try_clone().map(Self::Tree),
            Self::Periodic(engine) => engine.try_clone().map(Self::Periodic),
        }
    }
}

/// A decoder learns which engine it needs only from the data.
#[derive(Default)]
pub(super) struct EngineSlot {
    engine: Option<Engine>,
    /// Its rules, and whether it starts from the options' table.
    made_for: Option<(Rules, bool)>,
}

try_clone_fields!(EngineSlot: engine);

impl EngineSlot {
    /// Makes the slot hold an engine for these rules, in its starting state.
    pub fn restart(&mut self, rules: Rules, primed: bool, options: &Options) -> Result<()> {
        if self.made_for == Some((rules, primed)) {
            self.reset();
            return Ok(());
        }
        *self = Self::default();
        let weights = options.weights.as_deref().filter(|_| primed);
        self.engine = Some(match rules.algorithm {
            Algorithm::Periodic => Engine::Periodic(Periodic::new(options.simd)?),
            _ => Engine::Tree(TreeEngine::new(Setup { rules, weights, simd: options.simd })?),
        });
        self.made_for = Some((rules, primed));
        Ok(())
    }

    pub fn reset(&mut self) {
        match self.get() {
            Engine::Tree(engine) => engine.reset(),
            Engine::Periodic(engine) => engine.reset(),
        }
    }

    pub fn get(&mut self) -> &mut Engine {
        self.engine.as_mut().expect("restarted before any use")
    }

    /// For the formats that have no other kind.
    pub fn tree(&mut self) -> &mut TreeEngine {
        match self.get() {
            Engine::Tree(engine) => engine,
            Engine::Periodic(_) => {
                unreachable!("the options allow the periodic coder only in frames")
            }
        }
    }
}
