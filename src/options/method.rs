//! The options as one checked value, in which a combination that makes no sense cannot be written.

use super::{Algorithm, Escape, Halving, MAX_ALPHABET_SIZE};
use crate::error::require;
use crate::{Error, Result};

const MAX_ARITY: u32 = 256;

/// How the data is coded. It comes from the caller's options, or from a frame's header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Tree(TreeParameters),
    Periodic,
    /// The order is 1 to [`MAX_ORDER`](super::MAX_ORDER).
    Contexts {
        order: u32,
    },
}

impl Method {
    pub const DEFAULT: Self = Self::Tree(TreeParameters::DEFAULT);

    /// The one place where the method is chosen. `tree` has not been checked, and its algorithm may
    /// be the periodic one.
    pub fn new(
        tree: TreeParameters,
        order: u32,
        alphabet_size: u32,
        has_table: bool,
    ) -> Result<Self> {
        let has_tree_options = |algorithm| {
            tree != TreeParameters { algorithm, ..TreeParameters::DEFAULT } || has_table
        };
        if order > 0 {
            require(!has_tree_options(Algorithm::Vitter), Error::OrderOption)?;
            tree.check_ranges(alphabet_size)?;
            Ok(Self::Contexts { order })
        } else if tree.algorithm == Algorithm::Periodic {
            tree.check_ranges(alphabet_size)?;
            require(!has_tree_options(Algorithm::Periodic), Error::PeriodicOption)?;
            Ok(Self::Periodic)
        } else {
            tree.check(alphabet_size)?;
            Ok(Self::Tree(tree))
        }
    }

    pub fn legacy(algorithm: Algorithm) -> Self {
        Self::Tree(TreeParameters { algorithm, escape: Escape::Fixed, ..TreeParameters::DEFAULT })
    }

    /// Checks that the codewords can be packed into bits.
    pub fn check_packed(&self) -> Result<()> {
        match self {
            Self::Tree(parameters) => parameters.check_packed(),
            Self::Periodic | Self::Contexts { .. } => Ok(()),
        }
    }
}

/// The options that decide a tree's codewords, with every default filled in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TreeParameters {
    pub algorithm: Algorithm,
    pub escape: Escape,
    pub update_every: u32,
    pub arity: u32,
    /// 0 for never.
    pub halve_at: u64,
    pub halving: Halving,
}

impl TreeParameters {
    pub const DEFAULT: Self = Self {
        algorithm: Algorithm::Vitter,
        escape: Escape::Shrinking,
        update_every: 1,
        arity: 2,
        halve_at: 0,
        halving: Halving::Default,
    };

    /// Whether the tree is binary, is updated for every letter, and is never halved.
    pub fn is_as_published(&self) -> bool {
        self.update_every == 1 && self.arity == 2 && self.halve_at == 0
    }

    /// Whether the 0-node stays even when every letter has been seen.
    pub fn keeps_zero_node(&self) -> bool {
        self.escape != Escape::Shrinking
    }

    /// The root's weight from which the weights are halved.
    pub fn halving_limit(&self) -> u64 {
        if self.halve_at == 0 { u64::MAX } else { self.halve_at }
    }

    pub fn check(&self, alphabet_size: u32) -> Result<()> {
        self.check_ranges(alphabet_size)?;
        match self.algorithm {
            Algorithm::Vitter => require(self.arity == 2, Error::VitterArity),
            Algorithm::Fgk => Ok(()),
            Algorithm::Periodic => Err(Error::PeriodicOption),
        }
    }

    fn check_ranges(&self, alphabet_size: u32) -> Result<()> {
        require((1..=MAX_ALPHABET_SIZE).contains(&alphabet_size), Error::AlphabetSize)?;
        require(self.update_every >= 1, Error::UpdateEvery)?;
        require((2..=MAX_ARITY).contains(&self.arity), Error::Arity)?;
        require(self.halving_limit() >= 2 * u64::from(alphabet_size), Error::HalveAt)?;
        require(self.halving == Halving::Default || self.halve_at != 0, Error::HalveAt)
    }

    pub fn check_packed(&self) -> Result<()> {
        require(self.arity.is_power_of_two(), Error::PackedArity)?;
        require(self.escape != Escape::Caller, Error::CallerEscape)
    }
}
