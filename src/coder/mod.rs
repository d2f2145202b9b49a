//! The paper's four operations over either kind of tree, with escapes, buffering and halving.

mod code;
mod codeword;
mod counters;
mod escape;
mod inspect;
mod packed;
mod partial;
mod receive;
mod send;
mod state;
mod unseen_list;

use alloc::vec::Vec;

pub use codeword::{Codeword, MAX_CODEWORD_DIGITS};
pub use inspect::Totals;
pub(crate) use packed::WRITER_SLACK;
pub use partial::Reached;
pub use receive::Received;
pub use send::Sent;
#[cfg(feature = "commands")]
pub(crate) use state::ENVELOPE;

use crate::cpu::Cpu;
use crate::error::require;
use crate::memory::{TryClone, try_clone_fields};
use crate::options::Parameters;
use crate::tree::binary::CacheUse;
use crate::tree::{BinaryTree, Leaf, MAryTree, sorted_leaves};
use crate::{Algorithm, Error, Options, Result};
use code::AdaptiveCode;
use partial::PartialCodeword;

// A tag of its own is faster to test than one that is packed into a field.
#[repr(u8)]
enum AnyCode {
    Binary(AdaptiveCode<BinaryTree>),
    MAry(AdaptiveCode<MAryTree>),
}

/// Evaluates an expression on the code. It is compiled once for each kind of tree.
macro_rules! with_code {
    ($any:expr, $code:ident => $body:expr) => {
        match $any {
            $crate::coder::AnyCode::Binary($code) => $body,
            $crate::coder::AnyCode::MAry($code) => $body,
        }
    };
}
use with_code;

impl TryClone for AnyCode {
    fn try_clone(&self) -> Result<Self> {
        match self {
            Self::Binary(code) => code.try_clone().map(Self::Binary),
            Self::MAry(code) => code.try_clone().map(Self::MAry),
        }
    }
}

/// A codeword that is partly sent or received.
#[derive(Clone, Copy)]
enum Pending {
    Nothing,
    /// `letter` is `None` for the 0-node's bare path.
    Sending {
        letter: Option<u32>,
        sent: usize,
    },
    Receiving(PartialCodeword),
}

/// One end of a dynamic Huffman channel, as in Algorithm 673.
///
/// ```
/// use dynhuff::{Coder, Options, Received, Sent};
///
/// let message = [0, 0, 17, 3, 21, 0, 17, 10]; // "aardvark"
/// let mut channel = std::collections::VecDeque::new();
///
/// let mut sender = Coder::new(26, &Options::new())?;
/// for letter in message {
///     let sent = sender.encode_and_transmit(letter, |digit| {
///         channel.push_back(digit);
///         true
///     })?;
///     assert_eq!(sent, Sent::Letter);
///     sender.update(letter)?;
/// }
///
/// let mut receiver = Coder::new(26, &Options::new())?;
/// let mut decoded = Vec::new();
/// while let Received::Letter(letter) = receiver.receive_and_decode(|| channel.pop_front())? {
///     decoded.push(letter);
///     receiver.update(letter)?;
/// }
/// assert_eq!(decoded, message);
/// # Ok::<(), dynhuff::Error>(())
/// ```
pub struct Coder {
    code: AnyCode,
    alphabet_size: u32,
    pending: Pending,
    totals: Totals,
}

try_clone_fields!(Coder: code);

impl core::fmt::Debug for Coder {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        formatter
            .debug_struct("Coder")
            .field("alphabet_size", &self.alphabet_size)
            .field("parameters", self.parameters())
            .field("is_pending", &self.is_pending())
            .field("totals", &self.totals)
            .finish_non_exhaustive()
    }
}

impl Coder {
    /// The paper's Initialize, for the letters 0 to `alphabet_size` − 1. It reserves all the memory
    /// that coding will need.
    pub fn new(alphabet_size: u32, options: &Options) -> Result<Self> {
        let parameters = options.parameters(alphabet_size)?;
        let table = sorted_leaves(options.weights.as_deref().unwrap_or_default())?;
        // Without `simd` it walks the tree for every letter, and so can check the fast paths.
        let cache_use = if options.simd { CacheUse::Letters } else { CacheUse::None };
        Self::with_parameters(
            alphabet_size,
            parameters,
            table,
            Cpu::choose(options.simd),
            cache_use,
        )
    }

    /// The parameters have been checked, and the table is as [`sorted_leaves`] gives it.
    pub(crate) fn with_parameters(
        alphabet_size: u32,
        parameters: Parameters,
        table: Vec<Leaf>,
        cpu: Cpu,
        cache_use: CacheUse,
    ) -> Result<Self> {
        require(parameters.algorithm != Algorithm::Periodic, Error::PeriodicOption)?;
        require(parameters.order == 0, Error::OrderOption)?;
        let code = if parameters.arity == 2 {
            let tree = BinaryTree::new(alphabet_size as usize, &parameters, cpu, cache_use)?;
            AnyCode::Binary(AdaptiveCode::new(tree, alphabet_size, parameters, table)?)
        } else {
            let tree = MAryTree::new(alphabet_size as usize, parameters.arity as usize)?;
            AnyCode::MAry(AdaptiveCode::new(tree, alphabet_size, parameters, table)?)
        };
        Ok(Self { code, alphabet_size, pending: Pending::Nothing, totals: Totals::default() })
    }

    /// Counts a letter. Sender and receiver each call this after every codeword.
    #[inline(always)]
    pub fn update(&mut self, letter: u32) -> Result<()> {
        if let (AnyCode::Binary(code), Pending::Nothing) = (&mut self.code, &self.pending)
            && code.is_plain
            && code.tree.try_increment_by_row(letter)
        {
            self.totals.letters += 1;
            return Ok(());
        }
        self.update_in_general(letter)
    }

    #[cold]
    #[inline(never)]
    fn update_in_general(&mut self, letter: u32) -> Result<()> {
        self.check_letter(letter)?;
        require(!self.is_pending(), Error::CodewordPending)?;
        with_code!(&mut self.code, code => code.update(letter));
        self.totals.letters += 1;
        Ok(())
    }

    /// Whether a codeword is partly sent or received.
    #[inline]
    pub fn is_pending(&self) -> bool {
        !matches!(self.pending, Pending::Nothing)
    }

    /// Goes back to the state after [`new`](Self::new), abandoning any pending codeword.
    pub fn reset(&mut self) {
        with_code!(&mut self.code, code => code.reset());
        self.pending = Pending::Nothing;
        self.totals = Totals::default();
    }

    /// An independent copy in the same state.
    pub fn try_clone(&self) -> Result<Self> {
        TryClone::try_clone(self)
    }

    #[inline]
    fn parameters(&self) -> &Parameters {
        with_code!(&self.code, code => &code.parameters)
    }

    #[inline]
    fn check_letter(&self, letter: u32) -> Result<()> {
        require(letter < self.alphabet_size, Error::LetterOutOfRange)
    }

    #[inline]
    fn finish_codeword(&mut self, path_digits: usize, escape_digits: usize) {
        self.pending = Pending::Nothing;
        self.totals.path_digits += path_digits as u64;
        self.totals.escape_digits += escape_digits as u64;
    }
}
