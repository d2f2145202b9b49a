//! The options as one checked value, in which a combination that makes no sense cannot be written.

use crate::error::require;
use crate::{Error, Result};

/// The largest alphabet: 2^24 letters.
pub const MAX_ALPHABET_SIZE: u32 = 1 << 24;

/// The longest context, in bytes.
pub const MAX_ORDER: u32 = 3;

/// The lowest limit for a stream's memory: 32 KiB.
pub const MIN_MEMORY: usize = 32 << 10;

pub(crate) const BYTE_ALPHABET: u32 = 256;
const MAX_ARITY: u32 = 256;

/// What the two coders take at most, when they are not limited.
const PERIODIC_MEMORY: usize = 512 << 10;
const CONTEXTS_MEMORY: usize = 40 << 20;

/// How the code follows the message.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Vitter's Algorithm Λ.
    #[default]
    Vitter,
    /// The algorithm of Faller, Gallager and Knuth.
    Fgk,
    /// A canonical code rebuilt at intervals: the fastest. For bytes in the `dh` format only.
    Periodic,
}

/// How a new letter is spelled after the 0-node's path.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Escape {
    /// By its place among the unseen letters, as in Algorithm 673.
    #[default]
    Shrinking,
    /// By its own number: 8 plain bits for a byte.
    Fixed,
    /// Not at all: the coder reports a new letter, and the caller spells it.
    Caller,
}

/// When the weights are halved, and how the tree is then rebuilt.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Halving {
    /// The limit is tested at the end of an update, and the rebuild follows the algorithm.
    #[default]
    Default,
    /// LZHUF's rule. The limit is tested at the start of an update, and the rebuild puts a leaf
    /// before an internal node of the same weight.
    Lzhuf,
}

// In a frame and in a saved state, a choice's number is its index here, which `as` also gives.
pub(crate) const ALGORITHMS: [Algorithm; 3] =
    [Algorithm::Vitter, Algorithm::Fgk, Algorithm::Periodic];
pub(crate) const ESCAPES: [Escape; 3] = [Escape::Shrinking, Escape::Fixed, Escape::Caller];
pub(crate) const HALVINGS: [Halving; 2] = [Halving::Default, Halving::Lzhuf];

/// How the data is coded. It comes from the caller's options, or from a frame's header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Method {
    Tree(TreeParameters),
    /// `memory` is as in [`ContextParameters`].
    Periodic {
        memory: Option<u32>,
    },
    Contexts(ContextParameters),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ContextParameters {
    /// Up to [`MAX_ORDER`]. It is 0 only with repeats.
    pub order: u32,
    pub repeats: bool,
    /// A limit that is below what the coder would take without one. It changes the codewords.
    pub memory: Option<u32>,
}

/// The coding options as the caller or a frame's header gives them, before they are checked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Request {
    pub algorithm: Algorithm,
    pub escape: Escape,
    pub update_every: u32,
    pub arity: u32,
    /// 0 for never.
    pub halve_at: u64,
    pub halving: Halving,
    pub order: u32,
    pub repeats: bool,
    pub memory: Option<usize>,
}

impl Request {
    pub const DEFAULT: Self = Method::DEFAULT.request();
}

#[doc(hidden)]
impl Method {
    pub const DEFAULT: Self = Self::Tree(TreeParameters::DEFAULT);

    /// The one place where the method is chosen.
    pub fn new(request: Request, alphabet_size: u32, has_table: bool) -> Result<Self> {
        let Request { escape, update_every, arity, halve_at, halving, order, repeats, .. } =
            request;
        let is_fgk = request.algorithm == Algorithm::Fgk;
        let algorithm = if is_fgk { TreeAlgorithm::Fgk } else { TreeAlgorithm::Vitter };
        let tree = TreeParameters { algorithm, escape, update_every, arity, halve_at, halving };
        let has_tree_options = tree != TreeParameters::DEFAULT || has_table;
        let is_periodic = request.algorithm == Algorithm::Periodic;

        require(request.memory.is_none_or(|memory| memory >= MIN_MEMORY), Error::Memory)?;
        let memory_below =
            |enough| request.memory.filter(|&memory| memory < enough).map(|memory| memory as u32);
        if order > 0 || repeats {
            let memory = memory_below(CONTEXTS_MEMORY);
            let method = Self::Contexts(ContextParameters { order, repeats, memory });
            require(!has_tree_options && !is_periodic, method.misuse())?;
            tree.check_ranges(alphabet_size)?;
            Ok(method)
        } else if is_periodic {
            tree.check_ranges(alphabet_size)?;
            require(!has_tree_options, Error::PeriodicOption)?;
            Ok(Self::Periodic { memory: memory_below(PERIODIC_MEMORY) })
        } else {
            tree.check(alphabet_size)?;
            Ok(Self::Tree(tree))
        }
    }

    /// The options that give this method.
    pub const fn request(self) -> Request {
        let tree = if let Self::Tree(tree) = self { tree } else { TreeParameters::DEFAULT };
        let TreeParameters { escape, update_every, arity, halve_at, halving, .. } = tree;
        let algorithm = match (self, tree.algorithm) {
            (Self::Periodic { .. }, _) => Algorithm::Periodic,
            (_, TreeAlgorithm::Vitter) => Algorithm::Vitter,
            (_, TreeAlgorithm::Fgk) => Algorithm::Fgk,
        };
        let order = if let Self::Contexts(contexts) = self { contexts.order } else { 0 };
        let memory =
            if let Some(limit) = self.memory_limit() { Some(limit as usize) } else { None };
        let repeats = self.has_repeats();
        Request {
            algorithm,
            escape,
            update_every,
            arity,
            halve_at,
            halving,
            order,
            repeats,
            memory,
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

    pub const fn has_repeats(self) -> bool {
        matches!(self, Self::Contexts(ContextParameters { repeats: true, .. }))
    }

    /// The limit that a frame records.
    pub const fn memory_limit(self) -> Option<u32> {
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

    pub fn legacy(algorithm: TreeAlgorithm) -> Self {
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TreeAlgorithm {
    Vitter,
    Fgk,
}

/// The options that decide a tree's codewords, with every default filled in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TreeParameters {
    pub algorithm: TreeAlgorithm,
    pub escape: Escape,
    pub update_every: u32,
    pub arity: u32,
    /// 0 for never.
    pub halve_at: u64,
    pub halving: Halving,
}

impl TreeParameters {
    pub const DEFAULT: Self = Self {
        algorithm: TreeAlgorithm::Vitter,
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
        require(self.algorithm == TreeAlgorithm::Fgk || self.arity == 2, Error::VitterArity)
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
