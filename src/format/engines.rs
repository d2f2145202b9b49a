//! The engine behind a stream, kept from one frame or reset to the next.

use crate::engine::{Periodic, Setup, TreeEngine};
use crate::memory::{self, TryClone};
use crate::options::Rules;
use crate::{Algorithm, Options, Result};

#[expect(clippy::large_enum_variant, reason = "there is one, and it is on the heap")]
pub(super) enum Engine {
    Tree(TreeEngine),
    Periodic(Periodic),
}

/// A decoder learns which engine it needs only from the data.
#[derive(Default)]
pub(super) struct EngineSlot {
    /// Empty or one engine: a box that can fail to allocate.
    engine: Vec<Engine>,
    /// Its rules, and whether it starts from the options' table.
    made_for: Option<(Rules, bool)>,
}

impl EngineSlot {
    /// Makes the slot hold an engine for these rules, in its starting state.
    pub fn restart(&mut self, rules: Rules, primed: bool, options: &Options) -> Result<()> {
        if self.made_for == Some((rules, primed)) {
            self.reset();
            return Ok(());
        }
        *self = Self { engine: memory::reserved(1)?, made_for: None };
        let weights = options.weights.as_deref().filter(|_| primed);
        self.engine.push(match rules.algorithm {
            Algorithm::Periodic => Engine::Periodic(Periodic::new(options.simd)),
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
        &mut self.engine[0]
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

impl TryClone for EngineSlot {
    fn try_clone(&self) -> Result<Self> {
        let mut engine = memory::reserved(self.engine.len())?;
        match self.engine.first() {
            Some(Engine::Tree(tree)) => engine.push(Engine::Tree(tree.try_clone()?)),
            Some(Engine::Periodic(periodic)) => {
                engine.push(Engine::Periodic(periodic.try_clone()?))
            }
            None => {}
        }
        Ok(Self { engine, made_for: self.made_for })
    }
}
