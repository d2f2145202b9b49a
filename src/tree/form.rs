//! The forms that a tree can have.

use super::by_weight::ByWeight;
use super::fast::{CacheUse, FastTree};
use super::fgk::Fgk;
use super::lambda::Lambda;
use super::m_ary::MAryTree;
use crate::Result;
use crate::memory::{Boxed, TryClone};
use crate::method::{TreeAlgorithm, TreeParameters};

/// When a binary tree leaves its plain form.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Speed {
    /// Never, so that it stays small.
    Plain,
    /// When enough has been coded for the fast tree to pay for its memory.
    FastLater,
    /// At once, for bytes. It uses vector instructions if `simd` is set.
    Fast { simd: bool },
}

// A tag of its own is faster to test than one that is packed into a field.
#[repr(u8)]
pub(crate) enum Form {
    Lambda(Lambda),
    Fgk(Fgk),
    Fast(FastTree),
    ByWeight(Boxed<ByWeight>),
    MAry(MAryTree),
}

/// Compiles a loop once for each form. Other code uses a tree as a `dyn Tree`.
macro_rules! with_tree {
    ($form:expr, $tree:ident => $body:expr) => {{
        use $crate::tree::Form;
        match $form {
            Form::Lambda($tree) => $body,
            Form::Fgk($tree) => $body,
            Form::MAry($tree) => $body,
            _ if cfg!(small) => unreachable!("a small build has only the plain trees"),
            Form::Fast($tree) => $body,
            Form::ByWeight($tree) => $body,
        }
    }};
}
pub(crate) use with_tree;

impl Form {
    /// A tree without nodes.
    pub(super) fn new(
        alphabet_size: usize,
        parameters: &TreeParameters,
        speed: Speed,
    ) -> Result<Self> {
        let (arity, keeps_zero_node) = (parameters.arity as usize, parameters.keeps_zero_node());
        match (speed, parameters.algorithm) {
            _ if arity > 2 => MAryTree::new(alphabet_size, arity, keeps_zero_node).map(Self::MAry),
            (Speed::Fast { simd }, _) if !cfg!(small) => {
                FastTree::new(alphabet_size, parameters, simd, CacheUse::Bytes).map(Self::Fast)
            }
            (_, TreeAlgorithm::Vitter) => {
                Lambda::new(alphabet_size, keeps_zero_node).map(Self::Lambda)
            }
            (_, TreeAlgorithm::Fgk) => Fgk::new(alphabet_size, keeps_zero_node).map(Self::Fgk),
        }
    }
}

impl TryClone for Form {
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
