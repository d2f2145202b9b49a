//! The options as one checked value, in which a combination that makes no sense cannot be written.

use super::{Algorithm, Escape, Halving, MAX_ALPHABET_SIZE, MIN_MEMORY};
use crate::error::require;
use crate::{Error, Result};

const MAX_ARITY: u32 = 256;

/// What the two coders take at most, when they are not limited.
const PERIODIC_MEMORY: usize = 512 << 10;
const CONTEXTS_MEMORY: usize = 40 << 20;

/// How the data is coded. It comes from the caller's options, or from a frame's header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Tree(TreeParameters),
    /// `memory` is as in [`ContextParameters`].
    Periodic {
        memory: Option<u32>,
    },
    Contexts(ContextParameters),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ContextParameters {
    /// Up to [`MAX_ORDER`](super::MAX_ORDER). It is 0 only with repeats.
    pub order: u32,
    pub repeats: bool,
    /// A limit that is below what the coder would take without one. It changes the codewords.
    pub memory: Option<u32>,
}

/// The coding options as the caller or a frame's header gives them, before they are checked.
#[derive(Clone, Copy)]
pub(crate) struct Request {
    /// Its algorithm may be the periodic one.
    pub tree: TreeParameters,
    pub has_table: bool,
    pub order: u32,
    pub repeats: bool,
    pub memory: Option<usize>,
}

impl Method {
    pub const DEFAULT: Self = Self::Tree(TreeParameters::DEFAULT);

    /// The one place where the method is chosen.
    pub fn new(request: Request, alphabet_size: u32) -> Result<Self> {
        let Request { tree, has_table, order, repeats, memory } = request;
        let has_tree_options = |algorithm| {
            tree != TreeParameters { algorithm, ..TreeParameters::DEFAULT } || has_table
        };
        require(memory.is_none_or(|memory| memory >= MIN_MEMORY), Error::Memory)?;
        let memory_below =
            |enough| memory.filter(|&memory| memory < enough).map(|memory| memory as u32);
        if order > 0 || repeats {
            let method = Self::Contexts(ContextParameters {
                order,
                repeats,
                memory: memory_below(CONTEXTS_MEMORY),
            });
            require(!has_tree_options(Algorithm::Vitter), method.misuse())?;
            tree.check_ranges(alphabet_size)?;
            Ok(method)
        } else if tree.algorithm == Algorithm::Periodic {
            tree.check_ranges(alphabet_size)?;
            require(!has_tree_options(Algorithm::Periodic), Error::PeriodicOption)?;
            Ok(Self::Periodic { memory: memory_below(PERIODIC_MEMORY) })
        } else {
            tree.check(alphabet_size)?;
            Ok(Self::Tree(tree))
        }
    }

    /// The error for a method other than a tree, where only a tree will do.
    pub fn misuse(self) -> Error {
        match self {
            Self::Contexts(ContextParameters { repeats: true, .. }) => Error::RepeatsOption,
            Self::Contexts(_) => Error::OrderOption,
            Self::Periodic { .. } | Self::Tree(_) => Error::PeriodicOption,
        }
    }

    pub fn has_repeats(self) -> bool {
        matches!(self, Self::Contexts(ContextParameters { repeats: true, .. }))
    }

    /// The limit that a frame records.
    pub fn memory_limit(self) -> Option<u32> {
        match self {
            Self::Tree(_) => None,
            Self::Periodic { memory } | Self::Contexts(ContextParameters { memory, .. }) => memory,
        }
    }

    /// The most memory that a decoder needs for any frame of this method.
    pub fn memory_needed(self) -> usize {
        match (self.memory_limit(), self) {
            (Some(limit), _) => limit as usize,
            (None, Self::Tree(_)) => MIN_MEMORY,
            (None, Self::Periodic { .. }) => PERIODIC_MEMORY,
            (None, Self::Contexts(_)) => CONTEXTS_MEMORY,
        }
    }

    pub fn legacy(algorithm: Algorithm) -> Self {
        Self::Tree(TreeParameters { algorithm, escape: Escape::Fixed, ..TreeParameters::DEFAULT })
    }

    /// Checks that the codewords can be packed into bits.
    pub fn check_packed(&self) -> Result<()> {
        match self {
            Self::Tree(parameters) => parameters.check_packed(),
            Self::Periodic { .. } | Self::Contexts(_) => Ok(()),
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
