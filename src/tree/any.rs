//! The choice among the trees.

use core::ops::{Deref, DerefMut};

use super::by_weight::ByWeight;
use super::fast::{CacheUse, Lower};
use super::fgk::Fgk;
use super::lambda::Lambda;
use super::{FastTree, MAryTree, Tree};
use crate::memory::{Boxed, TryClone};
use crate::options::TreeParameters;
use crate::{Algorithm, Result};

/// Without an operating system, memory and flash are too scarce for the fast tree, or one by weight.
pub(crate) const HAS_FAST_TREE: bool = !cfg!(target_os = "none");

/// Which form of a binary tree a coder uses. The bits are the same.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Speed {
    /// The plain tree, which is small.
    Plain,
    /// The plain tree, until enough has been coded for the fast one to pay for its memory.
    FastLater,
    /// The fast tree from the start, for bytes. It uses vector instructions if `simd` is set.
    Fast { simd: bool },
}

// A tag of its own is faster to test than one that is packed into a field.
#[repr(u8)]
pub(crate) enum AnyTree {
    Lambda(Lambda),
    Fgk(Fgk),
    Fast(FastTree),
    ByWeight(Boxed<ByWeight>),
    MAry(MAryTree),
}

/// Compiles a loop once for each kind of tree. Other code uses an [`AnyTree`] as a `dyn Tree`.
macro_rules! with_tree {
    ($any:expr, $tree:ident => $body:expr) => {
        match $any {
            $crate::tree::AnyTree::Lambda($tree) => $body,
            $crate::tree::AnyTree::Fgk($tree) => $body,
            $crate::tree::AnyTree::Fast($tree) => $body,
            $crate::tree::AnyTree::ByWeight(_) if !$crate::tree::HAS_FAST_TREE => unreachable!(),
            $crate::tree::AnyTree::ByWeight($tree) => $body,
            $crate::tree::AnyTree::MAry($tree) => $body,
        }
    };
}
pub(crate) use with_tree;

impl AnyTree {
    /// A tree without nodes. [`Tree::load`] must follow.
    pub fn new(alphabet_size: usize, parameters: &TreeParameters, speed: Speed) -> Result<Self> {
        let keeps_zero_node = parameters.keeps_zero_node();
        if parameters.arity > 2 {
            let arity = parameters.arity as usize;
            return MAryTree::new(alphabet_size, arity, keeps_zero_node).map(Self::MAry);
        }
        match (speed, parameters.algorithm) {
            (Speed::Fast { simd }, _) if HAS_FAST_TREE => {
                FastTree::new(alphabet_size, parameters, simd, CacheUse::Bytes).map(Self::Fast)
            }
            (_, Algorithm::Vitter) => Lambda::new(alphabet_size, keeps_zero_node).map(Self::Lambda),
            _ => Fgk::new(alphabet_size, keeps_zero_node).map(Self::Fgk),
        }
    }

    /// Turns a plain binary tree into the fast one, and leaves any other alone. If there is no memory,
    /// nothing changes.
    #[cold]
    pub fn make_fast(&mut self, alphabet_size: usize, parameters: &TreeParameters) -> Result<()> {
        let new = || FastTree::new(alphabet_size, parameters, true, CacheUse::Letters);
        let (mut fast, plain) = match self {
            Self::Lambda(tree) => (new()?, Lower::Lambda(core::mem::take(tree))),
            Self::Fgk(tree) => (new()?, Lower::Fgk(core::mem::take(tree))),
            _ => return Ok(()),
        };
        fast.take_over(plain);
        *self = Self::Fast(fast);
        Ok(())
    }
}

impl Deref for AnyTree {
    type Target = dyn Tree;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        with_tree!(self, tree => tree)
    }
}

impl DerefMut for AnyTree {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        with_tree!(self, tree => tree)
    }
}

impl TryClone for AnyTree {
    fn try_clone(&self) -> Result<Self> {
        match self {
            Self::Lambda(tree) => tree.try_clone().map(Self::Lambda),
            Self::Fgk(tree) => tree.try_clone().map(Self::Fgk),
            Self::Fast(tree) => tree.try_clone().map(Self::Fast),
            Self::ByWeight(tree) => tree.try_clone().map(Self::ByWeight),
            Self::MAry(tree) => tree.try_clone().map(Self::MAry),
        }
    }
}
