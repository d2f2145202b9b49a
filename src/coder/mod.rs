//! The four operations of Algorithm 673: Initialize, EncodeAndTransmit, ReceiveAndDecode and Update.
//!
//! The paper's Update procedure itself is in `tree/lambda.rs`, and the extra bits for a new letter are
//! in [`escape`]. Each operation first tries a shortcut, which gives the same result. A reader can skip
//! those.

mod codeword;
mod escape;
mod inspect;
mod packed;
mod pending;
mod shortcuts;
mod state;
mod unseen_list;

pub use codeword::{Codeword, MAX_CODEWORD_DIGITS};
pub use inspect::Totals;
pub use pending::{Reached, Received, Sent};
pub use state::ENVELOPE as STATE_ENVELOPE;

use crate::error::require;
use crate::memory::{TryClone, try_clone_fields};
use crate::method::TreeParameters;
use crate::tree::{AnyTree, Node, Schedule, Speed, Tree, UpdateCounters, with_tree};
use crate::{Error, Escape, Halving, Options, Result};
use escape::{Spelling, Unseen};
use pending::{NO_DIGIT, PartialCodeword, Pending};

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
    tree: AnyTree,
    /// The letters that the 0-node stands for.
    unseen: Unseen,
    pending: Pending,
    /// `None` unless updates are buffered.
    counters: Option<UpdateCounters>,
    path_digits: u64,
    escape_digits: u64,
}

try_clone_fields!(Coder: tree, unseen, counters);

/// Initialize.
impl Coder {
    /// The paper's Initialize, for the letters 0 to `alphabet_size` − 1. It reserves all the memory
    /// that coding needs. Once it has coded enough, the coder allocates more to be faster. If
    /// that fails, it goes on without.
    pub fn new(alphabet_size: u32, options: &Options) -> Result<Self> {
        let parameters = options.tree_parameters(alphabet_size)?;
        let weights = options.weights.as_deref().unwrap_or_default();
        let speed = if options.simd { Speed::FastLater } else { Speed::Plain };
        Self::with_parameters(alphabet_size, parameters, weights, speed)
    }

    /// The parameters and the weights have been checked.
    pub(crate) fn with_parameters(
        alphabet_size: u32,
        parameters: TreeParameters,
        weights: &[u64],
        speed: Speed,
    ) -> Result<Self> {
        require(cfg!(coder = "tree"), Error::BuiltWithoutTree)?;
        let tree = AnyTree::new(alphabet_size, parameters, weights, speed)?;
        Ok(Self {
            unseen: Unseen::new(alphabet_size, &parameters, &tree.table)?,
            tree,
            pending: Pending::Nothing,
            counters: UpdateCounters::new(alphabet_size, parameters.update_every)?,
            path_digits: 0,
            escape_digits: 0,
        })
    }

    /// Goes back to the state after [`new`](Self::new), abandoning any pending codeword.
    pub fn reset(&mut self) {
        self.unseen.reset();
        if let Some(counters) = &mut self.counters {
            counters.reset();
        }
        self.tree.reset();
        self.pending = Pending::Nothing;
        (self.path_digits, self.escape_digits) = (0, 0);
    }

    /// An independent copy in the same state.
    pub fn try_clone(&self) -> Result<Self> {
        TryClone::try_clone(self)
    }
}

/// EncodeAndTransmit.
impl Coder {
    /// Sends a letter's codeword, digit by digit. `transmit` returns `false` to refuse a digit.
    /// The tree does not change.
    #[inline(always)]
    pub fn encode_and_transmit(
        &mut self,
        letter: u32,
        transmit: impl FnMut(u8) -> bool,
    ) -> Result<Sent> {
        // On a plain tree there is no fast path.
        match self.fast_path(letter) {
            Some(path) => Ok(self.transmit_path(letter, path, transmit)),
            None => self.transmit_codeword(Some(letter), &mut { transmit }),
        }
    }

    /// Sends the 0-node's path without naming a letter; otherwise as
    /// [`encode_and_transmit`](Self::encode_and_transmit). Success is [`Sent::NewLetter`].
    pub fn transmit_zero_node(&mut self, mut transmit: impl FnMut(u8) -> bool) -> Result<Sent> {
        require(self.unseen.has_zero_node(), Error::NoZeroNode)?;
        self.transmit_codeword(None, &mut transmit)
    }

    /// The paper's procedure, for a letter or else for the 0-node's bare path.
    #[inline(never)]
    fn transmit_codeword(
        &mut self,
        letter: Option<u32>,
        transmit: &mut impl FnMut(u8) -> bool,
    ) -> Result<Sent> {
        if let Some(letter) = letter {
            self.check_letter(letter)?;
        }
        let already_sent = self.pending.digits_sent_of(letter)?;
        let codeword = self.codeword_of(letter);
        for (sent, &digit) in codeword.digits().iter().enumerate().skip(already_sent) {
            if !transmit(digit) {
                self.pending = Pending::Sending { letter, sent };
                return Ok(Sent::Stopped);
            }
        }
        self.finish_codeword(codeword.path().len(), codeword.escape().len());
        let caller_spells = letter.is_none() || self.tree.parameters.escape == Escape::Caller;
        Ok(if codeword.is_new() && caller_spells { Sent::NewLetter } else { Sent::Letter })
    }

    /// Fills the paper's `stack`. With `None`, it is the path of the 0-node, which must exist.
    #[inline(always)]
    fn codeword_of(&self, letter: Option<u32>) -> Codeword {
        if let Some(leaf) = letter.and_then(|letter| self.tree.leaf_of(letter)) {
            return Codeword::new(&self.tree, leaf, Spelling::default(), false);
        }
        // "Encode letter of zero weight": the 0-node's path, and then which letter it is.
        let spelling = letter.map(|letter| self.unseen.spell(letter)).unwrap_or_default();
        Codeword::new(&self.tree, self.tree.places() - 1, spelling, true)
    }

    #[inline]
    fn finish_codeword(&mut self, path_digits: usize, escape_digits: usize) {
        self.pending = Pending::Nothing;
        self.path_digits += path_digits as u64;
        self.escape_digits += escape_digits as u64;
    }
}

/// ReceiveAndDecode.
impl Coder {
    /// Receives one codeword, digit by digit. `receive` returns `None` when it has no digit yet.
    /// The tree does not change.
    #[inline]
    pub fn receive_and_decode(
        &mut self,
        mut receive: impl FnMut() -> Option<u8>,
    ) -> Result<Received> {
        match self.receive(move || receive().map_or(NO_DIGIT, u32::from))? {
            Reached::Letter(letter) => Ok(Received::Letter(letter)),
            Reached::ZeroNode => Ok(Received::NewLetter),
            Reached::NotADigit(NO_DIGIT) => Ok(Received::NeedInput),
            Reached::NotADigit(_) => Err(Error::DigitOutOfRange),
        }
    }

    /// The same, for a Receive that answers with any number, so that one test for each digit is
    /// enough. An answer that is not below the arity stops the codeword, and is handed back.
    #[inline(always)]
    #[doc(hidden)]
    pub fn receive(&mut self, mut receive: impl FnMut() -> u32) -> Result<Reached> {
        let mut partial = PartialCodeword::default();
        match self.receive_by_table(&mut partial, &mut receive) {
            Some(reached) => Ok(reached),
            None => self.receive_codeword(partial, &mut { receive }),
        }
    }

    /// The paper's procedure. It goes on from `partial`, or from where a pending codeword stopped.
    #[inline(never)]
    fn receive_codeword(
        &mut self,
        partial: PartialCodeword,
        receive: &mut dyn FnMut() -> u32,
    ) -> Result<Reached> {
        let mut partial = self.pending.received_so_far(partial)?;
        let mut reached =
            with_tree!(&self.tree.form, tree => traverse_down(tree, &mut partial, receive));
        if matches!(reached, Ok(Reached::ZeroNode)) && self.tree.parameters.escape != Escape::Caller
        {
            reached = self.decode_zero_node(&mut partial, receive);
        }
        if let Ok(Reached::Letter(_) | Reached::ZeroNode) = reached {
            self.finish_codeword(partial.path_digits as usize, partial.spelling.digits as usize);
        } else {
            self.pending = Pending::receiving(partial);
        }
        reached
    }

    /// Reads the extra digits that say which unseen letter follows the 0-node's path.
    fn decode_zero_node(
        &self,
        partial: &mut PartialCodeword,
        receive: &mut dyn FnMut() -> u32,
    ) -> Result<Reached> {
        loop {
            if let Some(letter) = self.unseen.read(partial.spelling)? {
                require(self.tree.leaf_of(letter).is_none(), Error::Corrupt)?;
                return Ok(Reached::Letter(letter));
            }
            let answer = receive();
            if answer >= self.tree.parameters.arity {
                return Ok(Reached::NotADigit(answer));
            }
            partial.spelling = partial.spelling.followed_by(answer, self.tree.parameters.arity);
        }
    }
}

/// Follows digits from where `partial` stands down to a leaf.
#[inline(always)]
fn traverse_down(
    tree: &impl Tree,
    partial: &mut PartialCodeword,
    receive: &mut dyn FnMut() -> u32,
) -> Result<Reached> {
    loop {
        match tree.node(partial.place) {
            Node::Internal { last_child } => {
                let answer = receive();
                if answer as usize >= tree.arity() {
                    return Ok(Reached::NotADigit(answer));
                }
                partial.place = last_child - answer as usize;
                partial.path_digits += 1;
            }
            Node::Letter(letter) => return Ok(Reached::Letter(letter)),
            Node::ZeroNode => return Ok(Reached::ZeroNode),
            Node::Spare => return Err(Error::Corrupt),
        }
    }
}

/// Update.
impl Coder {
    /// Counts a letter. Sender and receiver each call this after every codeword.
    #[inline(always)]
    pub fn update(&mut self, letter: u32) -> Result<()> {
        if self.try_update_by_row(letter) { Ok(()) } else { self.update_in_full(letter) }
    }

    #[inline(never)]
    fn update_in_full(&mut self, letter: u32) -> Result<()> {
        self.check_letter(letter)?;
        require(!self.is_pending(), Error::CodewordPending)?;
        self.update_unchecked(letter);
        Ok(())
    }

    #[inline(always)]
    fn update_unchecked(&mut self, letter: u32) {
        if self.tree.only_increments {
            self.update_tree(letter);
        } else {
            self.update_with_options(letter);
        }
        self.tree.advance_and_choose_form(1);
    }

    /// The paper's procedure is the tree's own: see `Lambda::update` in `tree/lambda.rs`.
    #[inline(always)]
    fn update_tree(&mut self, letter: u32) {
        let was_new = with_tree!(&mut self.tree.form, tree => tree.update(letter));
        if was_new {
            self.unseen.remove(letter);
        }
    }

    /// Update with buffering or halving, which the paper does not have.
    #[inline(never)]
    fn update_with_options(&mut self, letter: u32) {
        let rule = self.tree.parameters.halving;
        if rule == Halving::Lzhuf && self.tree.weight_until_halving() == 0 {
            self.tree.halve();
        }
        if self.counters.as_mut().is_none_or(|counters| counters.schedule().count(letter)) {
            self.update_tree(letter);
        }
        if rule == Halving::Default && self.tree.weight_until_halving() == 0 {
            self.tree.halve();
        }
    }

    #[inline]
    fn check_letter(&self, letter: u32) -> Result<()> {
        require(letter < self.tree.alphabet_size, Error::LetterOutOfRange)
    }
}
