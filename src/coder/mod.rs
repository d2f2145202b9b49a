//! The paper's four operations over any tree, with escapes, buffering and halving.

mod buffer;
mod codeword;
mod descent;
mod escape;
mod inspect;
mod model;
mod packed;

pub(crate) use buffer::Buffer;
pub use codeword::{Codeword, MAX_CODEWORD_DIGITS};
pub(crate) use descent::{Descent, Reached};
pub use inspect::Totals;
pub(crate) use model::Model;

use crate::memory::{TryClone, try_clone_fields};
use crate::options::{Rules, require};
use crate::tree::{FgkTree, FloatingTree};
use crate::{Algorithm, Error, Escape, Options, Result};

/// The outcome of [`Coder::encode_and_transmit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum Sent {
    /// The whole codeword was sent.
    Letter,
    /// Under [`Escape::Caller`], the 0-node's path was sent: the caller now spells the letter.
    NewLetter,
    /// A digit was refused. The same call again resumes at it.
    Stopped,
}

/// The outcome of [`Coder::receive_and_decode`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum Received {
    /// A whole codeword was received.
    Letter(u32),
    /// Under [`Escape::Caller`], the 0-node's path was received: the caller now reads the letter.
    NewLetter,
    /// There was no digit. The next call resumes the codeword.
    NeedInput,
}

enum AnyModel {
    Vitter(Model<FloatingTree>),
    Fgk(Model<FgkTree>),
}

/// Evaluates an expression on the model, compiled once for each tree.
macro_rules! with_model {
    ($any:expr, $model:ident => $body:expr) => {
        match $any {
            $crate::coder::AnyModel::Vitter($model) => $body,
            $crate::coder::AnyModel::Fgk($model) => $body,
        }
    };
}
use with_model;

impl TryClone for AnyModel {
    fn try_clone(&self) -> Result<Self> {
        match self {
            Self::Vitter(model) => model.try_clone().map(Self::Vitter),
            Self::Fgk(model) => model.try_clone().map(Self::Fgk),
        }
    }
}

#[derive(Clone, Copy)]
enum Pending {
    Nothing,
    /// `letter` is `None` for the 0-node's bare path.
    Sending {
        letter: Option<u32>,
        sent: usize,
    },
    Receiving(Descent),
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
    model: AnyModel,
    alphabet_size: u32,
    rules: Rules,
    pending: Pending,
    totals: Totals,
}

try_clone_fields!(Coder: model);

impl Coder {
    /// The paper's Initialize, for the letters 0 to `alphabet_size` − 1. This is the only call
    /// that allocates, apart from [`try_clone`](Self::try_clone).
    pub fn new(alphabet_size: u32, options: &Options) -> Result<Self> {
        Self::with_rules(alphabet_size, options.rules(alphabet_size)?, options.weights.as_deref())
    }

    pub(crate) fn with_rules(
        alphabet_size: u32,
        rules: Rules,
        weights: Option<&[u64]>,
    ) -> Result<Self> {
        let size = alphabet_size as usize;
        let model = match rules.algorithm {
            Algorithm::Vitter => AnyModel::Vitter(Model::new(
                FloatingTree::new(size)?,
                alphabet_size,
                &rules,
                weights,
            )?),
            Algorithm::Fgk => {
                let tree = FgkTree::new(size, rules.arity as usize)?;
                AnyModel::Fgk(Model::new(tree, alphabet_size, &rules, weights)?)
            }
            Algorithm::Periodic => return Err(Error::PeriodicOption),
        };
        Ok(Self {
            model,
            alphabet_size,
            rules,
            pending: Pending::Nothing,
            totals: Totals::default(),
        })
    }

    /// Sends a letter's codeword, digit by digit. `transmit` returns `false` to refuse a digit.
    /// The tree does not change.
    #[inline]
    pub fn encode_and_transmit(
        &mut self,
        letter: u32,
        transmit: impl FnMut(u8) -> bool,
    ) -> Result<Sent> {
        self.check_letter(letter)?;
        self.send(Some(letter), transmit)
    }

    /// Sends the 0-node's path without naming a letter; otherwise as
    /// [`encode_and_transmit`](Self::encode_and_transmit). Success is [`Sent::NewLetter`].
    pub fn transmit_zero_node(&mut self, transmit: impl FnMut(u8) -> bool) -> Result<Sent> {
        require(
            with_model!(&self.model, model => model.unseen.has_zero_node()),
            Error::NoZeroNode,
        )?;
        self.send(None, transmit)
    }

    #[inline(always)]
    fn send(&mut self, letter: Option<u32>, mut transmit: impl FnMut(u8) -> bool) -> Result<Sent> {
        let already_sent = match self.pending {
            Pending::Nothing => 0,
            Pending::Sending { letter: pending, sent } if pending == letter => sent,
            _ => return Err(Error::CodewordPending),
        };
        let mut codeword = Codeword::EMPTY;
        with_model!(&self.model, model => codeword.find(model, letter));
        if let Some(refused) =
            codeword.digits()[already_sent..].iter().position(|&digit| !transmit(digit))
        {
            self.pending = Pending::Sending { letter, sent: already_sent + refused };
            return Ok(Sent::Stopped);
        }
        self.finish_codeword(codeword.path().len(), codeword.escape().len());
        let caller_spells =
            codeword.is_new() && (letter.is_none() || self.rules.escape == Escape::Caller);
        Ok(if caller_spells { Sent::NewLetter } else { Sent::Letter })
    }

    /// Receives one codeword, digit by digit. `receive` returns `None` when it has no digit yet.
    /// The tree does not change.
    #[inline]
    pub fn receive_and_decode(
        &mut self,
        mut receive: impl FnMut() -> Option<u8>,
    ) -> Result<Received> {
        let mut descent = match self.pending {
            Pending::Nothing => Descent::default(),
            Pending::Receiving(descent) => descent,
            Pending::Sending { .. } => return Err(Error::CodewordPending),
        };
        let received = with_model!(&self.model, model => match descent.follow_path(&model.tree, &mut receive) {
            Ok(Reached::Letter(letter)) => Ok(Received::Letter(letter)),
            Ok(Reached::EndOfDigits) => Ok(Received::NeedInput),
            Ok(Reached::ZeroNode) if self.rules.escape == Escape::Caller => Ok(Received::NewLetter),
            Ok(Reached::ZeroNode) => descent
                .read_escape(model, &mut receive)
                .map(|letter| letter.map_or(Received::NeedInput, Received::Letter)),
            Err(error) => Err(error),
        });
        if let Ok(Received::Letter(_) | Received::NewLetter) = received {
            self.finish_codeword(descent.path_digits as usize, descent.spelling.digits as usize);
        } else if descent.has_begun() {
            self.pending = Pending::Receiving(descent);
        }
        received
    }

    /// Counts a letter. Sender and receiver each call this after every codeword.
    #[inline]
    pub fn update(&mut self, letter: u32) -> Result<()> {
        self.check_letter(letter)?;
        require(!self.is_pending(), Error::CodewordPending)?;
        with_model!(&mut self.model, model => model.update(letter));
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
        with_model!(&mut self.model, model => model.reset());
        self.pending = Pending::Nothing;
        self.totals = Totals::default();
    }

    /// An independent copy in the same state.
    pub fn try_clone(&self) -> Result<Self> {
        TryClone::try_clone(self)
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
