//! The options, as the caller gives them.

use alloc::vec::Vec;
use core::num::NonZeroU64;

use crate::dictionary::Dictionaries;
use crate::error::require;
use crate::format::Recover;
use crate::memory::{TryClone, try_clone_fields};
use crate::method::{BYTE_ALPHABET, Method, Request, TreeAlgorithm, TreeParameters};
use crate::{Algorithm, Dictionary, Error, Escape, Halving, MAX_ORDER, Result};

/// The most that a table's weights may add up to. Trees count to 2^63, and no message is long
/// enough to get there from here.
pub const MAX_TOTAL_WEIGHT: u64 = 1 << 62;

/// Under a limit for memory, each thread must have this much: enough for any coder, and for the
/// buffers of a part.
const MEMORY_PER_THREAD: usize = 64 << 20;

const MAX_THREADS: u32 = 256;

/// A checksum costs 7 bytes, so with this distance they add a third of a percent.
const CHECK_EVERY: u64 = 2 << 10;

/// The halving limit of [`Options::best`] without contexts; docs/performance.md has the experiment.
const BEST_HALVE_AT: u64 = 3072;

/// The limit of [`Halving::Lzhuf`], unless another is set.
const LZHUF_HALVE_AT: u64 = 32_768;

/// An alphabet that is too large for one of those limits gets this much for each letter, as bytes
/// do from [`BEST_HALVE_AT`].
const HALVE_AT_PER_LETTER: u64 = BEST_HALVE_AT / BYTE_ALPHABET as u64;

/// What surrounds the codewords of the byte API.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// The `.dh` frame: options, flushes and checksums.
    #[default]
    Dh,
    /// The codewords alone, high bit first.
    Raw,
    /// FGK.C's file with a 16-byte header.
    Fgk,
    /// FGK.C's file with an 8-byte header.
    Fgk32,
    /// VIT.C's file with a 16-byte header.
    Vtr,
    /// VIT.C's file with an 8-byte header.
    Vtr32,
    /// Luke Mao's `.v` file.
    V,
}

impl Format {
    /// The algorithm that a legacy format fixes.
    pub(crate) fn legacy_algorithm(self) -> Option<TreeAlgorithm> {
        match self {
            Self::Dh | Self::Raw => None,
            Self::Fgk | Self::Fgk32 => Some(TreeAlgorithm::Fgk),
            Self::Vtr | Self::Vtr32 | Self::V => Some(TreeAlgorithm::Vitter),
        }
    }
}

/// Options for a [`Coder`](crate::Coder), an [`Encoder`](crate::Encoder) or a
/// [`Decoder`](crate::Decoder). They are copied and checked when one is made.
///
/// ```
/// use dynhuff::{Algorithm, Error, Options};
///
/// let mut options = Options::new();
/// options.algorithm(Algorithm::Fgk).halve_at(4096);
/// assert!(dynhuff::compress(b"data", &options).is_ok());
///
/// options.halve_at(100);
/// assert_eq!(dynhuff::compress(b"data", &options), Err(Error::HalveAt));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    algorithm: Option<Algorithm>,
    escape: Option<Escape>,
    update_every: u32,
    arity: u32,
    /// `None` is the limit that [`Options::best`] chooses.
    halve_at: Option<u64>,
    halving: Halving,
    order: Option<u32>,
    is_best: bool,
    repeats: bool,
    #[doc(hidden)]
    pub dictionary: Option<Dictionary>,
    /// A decoder takes these too.
    #[doc(hidden)]
    pub older_dictionaries: Dictionaries,
    pub(crate) memory: Option<usize>,
    pub(crate) restart: Option<NonZeroU64>,
    pub(crate) check_every: u64,
    pub(crate) recover: Option<Recover>,
    #[doc(hidden)]
    pub weights: Option<Vec<u64>>,
    #[doc(hidden)]
    pub format: Option<Format>,
    pub(crate) threads: u32,
    pub(crate) max_output: u64,
    pub(crate) max_frames: u64,
    pub(crate) simd: bool,
}

try_clone_fields!(Options: weights, dictionary, older_dictionaries);

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// The paper's defaults: Algorithm Λ with the shrinking escape; the `dh` format for bytes.
    pub const fn new() -> Self {
        Self {
            algorithm: None,
            escape: None,
            update_every: 1,
            arity: 2,
            halve_at: Some(0),
            halving: Halving::Default,
            order: None,
            is_best: false,
            repeats: false,
            dictionary: None,
            older_dictionaries: Dictionaries(Vec::new()),
            memory: None,
            restart: None,
            check_every: CHECK_EVERY,
            recover: None,
            weights: None,
            format: None,
            threads: 1,
            max_output: u64::MAX,
            max_frames: u64::MAX,
            simd: true,
        }
    }

    /// Chooses the algorithm. The default is Λ, or FGK with an arity above 2.
    pub fn algorithm(&mut self, algorithm: Algorithm) -> &mut Self {
        self.algorithm = Some(algorithm);
        self.after_tree_option()
    }

    /// Chooses how new letters are spelled.
    pub fn escape(&mut self, escape: Escape) -> &mut Self {
        self.escape = Some(escape);
        self.after_tree_option()
    }

    /// Buffered coding: a letter changes the tree only when its count is 1 or a multiple of
    /// `count`. The default, 1, updates for every letter.
    pub fn update_every(&mut self, count: u32) -> &mut Self {
        self.update_every = count;
        self.after_tree_option()
    }

    /// Gives each node `arity` children, 2 to 256. Packed bits need a power of two.
    pub fn arity(&mut self, arity: u32) -> &mut Self {
        self.arity = arity;
        self.after_tree_option()
    }

    /// Halves all weights whenever their total reaches `limit`, which is at least twice the
    /// alphabet size. The default, 0, never does.
    pub fn halve_at(&mut self, limit: u64) -> &mut Self {
        self.halve_at = Some(limit);
        self.after_tree_option()
    }

    /// Chooses the rule for halving. [`Halving::Lzhuf`] also brings LZHUF's limit of 32,768, unless
    /// [`halve_at`](Self::halve_at) sets another. Above 16,384 letters it is 12 times their number.
    pub fn halving(&mut self, halving: Halving) -> &mut Self {
        self.halving = halving;
        self.after_tree_option()
    }

    /// Codes each byte by the `order` bytes before it, 0 to 3. The default, 0, is one tree for all
    /// bytes. A higher order works only in the `dh` format, and takes no other coding option.
    pub fn order(&mut self, order: u32) -> &mut Self {
        self.order = Some(order);
        self
    }

    /// Lets the contexts also code strings that have come before, which suits logs and records.
    /// Unless an [`order`](Self::order) is set, this picks the one for live streams. It works only
    /// in the `dh` format, and takes none of a tree's options.
    ///
    /// Such data can expand up to [`MAX_EXPANSION`](crate::MAX_EXPANSION) times. If you decode
    /// data that you do not trust, set [`max_output`](Self::max_output).
    pub fn repeats(&mut self, enabled: bool) -> &mut Self {
        self.repeats = enabled;
        self
    }

    /// Starts each stream from a dictionary, and turns [`repeats`](Self::repeats) on. A decoder
    /// needs the same one for the frames that name it, and ignores it for others.
    pub fn dictionary(&mut self, dictionary: &Dictionary) -> &mut Self {
        self.dictionary = Some(dictionary.clone());
        self.older_dictionaries.0.clear();
        self
    }

    /// As [`dictionary`](Self::dictionary), but the earlier ones are kept. A decoder picks the one that
    /// each frame names, and an encoder uses the last.
    pub fn add_dictionary(&mut self, dictionary: &Dictionary) -> &mut Self {
        self.older_dictionaries.0.extend(self.dictionary.replace(dictionary.clone()));
        self
    }

    /// Ends the frame at the first line feed or flush after this many bytes of input, and at twice as many
    /// in any case. The stream goes on with a new frame, which can be decoded without those before it.
    /// Such an encoder uses one thread. The default, 0, never restarts.
    pub fn restart(&mut self, bytes: u64) -> &mut Self {
        self.restart = NonZeroU64::new(bytes);
        self
    }

    /// Gives a flush a checksum if this many bytes have been written since the last one. With 0, every
    /// flush has one, which costs 7 bytes. The default is 2,048, and more than 1 MiB counts as that.
    pub fn check_every(&mut self, bytes: u64) -> &mut Self {
        self.check_every = bytes;
        self
    }

    /// Makes a decoder go on at the next frame, after one that is damaged or unfinished. From a damaged
    /// frame it gives only what a checksum has confirmed, and from an unfinished one every whole chunk.
    /// So output waits for the next checksum.
    ///
    /// [`Decoder::take_skipped`](crate::Decoder::take_skipped) names each range that was skipped. If there
    /// was one, the stream ends with [`Error::DataSkipped`], after all its output. It works only in the
    /// `dh` format, and uses one thread. What it holds back is not counted in [`memory`](Self::memory).
    pub fn recover(&mut self, enabled: bool) -> &mut Self {
        self.recover = enabled.then_some(Recover::ENABLED);
        self
    }

    /// Keeps an encoder or a decoder within this many bytes, with its buffers. The limit is at
    /// least [`MIN_MEMORY`](crate::MIN_MEMORY), or 0 for none, which is the default.
    ///
    /// An encoder compresses less well to fit, and the frame records what it needs. A decoder
    /// refuses a frame that needs more, at its header. Only one thread is used for each 64 MiB.
    pub fn memory(&mut self, bytes: usize) -> &mut Self {
        self.memory = (bytes != 0).then_some(bytes);
        self
    }

    /// Sets the coding options to those that compress typical files best. A later release may
    /// choose others.
    ///
    /// In the `dh` format, that is order 3, or less if the memory is limited. It does not turn
    /// repeats on. Elsewhere, or with a table of weights, or if one of the tree's options is then
    /// set, it is a tree with halving. If the periodic algorithm is then set, it is just that.
    pub fn best(&mut self) -> &mut Self {
        self.update_every(1).arity(2).halving(Halving::Default);
        (self.algorithm, self.escape, self.halve_at) = (None, None, None);
        self.is_best = true;
        self
    }

    /// Whoever sets an option of the tree after [`best`](Self::best) wants a tree.
    fn after_tree_option(&mut self) -> &mut Self {
        self.is_best = false;
        self
    }

    /// Starts the tree from a table with one weight for each letter; 0 means unseen. Sender and
    /// receiver need the same table.
    pub fn weights(&mut self, weights: impl Into<Vec<u64>>) -> &mut Self {
        self.weights = Some(weights.into());
        self
    }

    /// Names the format. By default an encoder writes `dh`, and a decoder recognises `dh`, `fgk`,
    /// `fgk32`, `vtr` and `vtr32`.
    pub fn format(&mut self, format: Format) -> &mut Self {
        self.format = Some(format);
        self
    }

    /// With more than one thread (up to 256), an encoder cuts a `dh` frame into independent
    /// parts. The one-shot calls and [`io::compress`](crate::io::compress) and
    /// [`io::decompress`](crate::io::decompress) then work on several at once.
    pub fn threads(&mut self, threads: u32) -> &mut Self {
        self.threads = threads;
        self
    }

    /// Makes decoding fail rather than produce more than `bytes` in all.
    pub fn max_output(&mut self, bytes: u64) -> &mut Self {
        self.max_output = bytes;
        self
    }

    /// Makes decoding fail rather than start more than `count` frames, of which each part counts as
    /// one. Each starts a new coder, which with a dictionary takes milliseconds however short it is.
    pub fn max_frames(&mut self, count: u64) -> &mut Self {
        self.max_frames = count;
        self
    }

    /// With `false`, no vector instructions are used. The bits are the same. A
    /// [`Coder`](crate::Coder) then also keeps the plain tree, and never allocates the cache that
    /// those instructions work on. In a small build it always does. The default is `true`,
    /// also for a restored coder.
    pub fn simd(&mut self, enabled: bool) -> &mut Self {
        self.simd = enabled;
        self
    }

    /// Checks the options for a coder of letters, and fills in the defaults.
    pub(crate) fn tree_parameters(&self, alphabet_size: u32) -> Result<TreeParameters> {
        match self.method(alphabet_size, false)? {
            Method::Tree(parameters) => Ok(parameters),
            method => Err(method.misuse()),
        }
    }

    /// The dictionary that has this ID.
    pub(crate) fn dictionary_with(&self, id: u32) -> Option<&Dictionary> {
        self.dictionary
            .iter()
            .chain(&self.older_dictionaries.0)
            .find(|dictionary| dictionary.id() == id)
    }

    /// Options for a decoder that has only their dictionaries and weights, and none of their limits.
    pub(crate) fn for_any_frame(&self) -> Result<Self> {
        let Self { dictionary, older_dictionaries, weights, simd, .. } = self.try_clone()?;
        Ok(Self {
            dictionary,
            older_dictionaries,
            weights,
            simd,
            format: Some(Format::Dh),
            ..Self::new()
        })
    }

    /// How many threads may run at once.
    pub(crate) fn usable_threads(&self) -> u32 {
        let affordable = self.memory.map_or(usize::MAX, |memory| memory / MEMORY_PER_THREAD);
        affordable.clamp(1, self.threads as usize) as u32
    }

    /// As [`byte_method`](Self::byte_method), but stricter: a decoder ignores threads and restarts in
    /// a format without frames, while an encoder refuses them.
    pub(crate) fn encoding_method(&self) -> Result<Method> {
        let method = self.byte_method()?;
        let is_frame = self.format.is_none_or(|format| format == Format::Dh);
        require(is_frame || (self.threads == 1 && self.restart.is_none()), Error::NeedsFrame)?;
        Ok(method)
    }

    /// Checks the options for bytes in the chosen format, and fills in the defaults.
    pub(crate) fn byte_method(&self) -> Result<Method> {
        let format = self.format.unwrap_or(Format::Dh);
        let method = self.method(BYTE_ALPHABET, format == Format::Dh)?;
        method.check_packed()?;
        require((1..=MAX_THREADS).contains(&self.threads), Error::Threads)?;
        if format == Format::Dh {
            return Ok(method);
        }
        let Method::Tree(parameters) = method else { return Err(method.misuse()) };
        let Some(algorithm) = format.legacy_algorithm() else { return Ok(method) };
        let legacy = Method::legacy(algorithm);
        let agrees = self.algorithm.is_none_or(|chosen| chosen == legacy.request().algorithm)
            && self.escape.is_none_or(|chosen| chosen == Escape::Fixed);
        require(
            agrees && parameters.is_as_published() && self.weights.is_none(),
            Error::LegacyOption,
        )?;
        Ok(legacy)
    }

    /// The order that suits the other options, if the caller has set none.
    fn implied_order(&self, is_frame: bool, repeats: bool) -> u32 {
        let is_best = self.is_best && is_frame && self.weights.is_none();
        let wanted = if is_best { MAX_ORDER } else { u32::from(repeats) };
        // Contexts that are forgotten all the time do worse than shorter ones. With repeats, the
        // window takes some of their room.
        let kibibytes = self.memory.unwrap_or(usize::MAX) >> 10;
        let affordable = match (repeats, kibibytes) {
            (true, ..40) => 0,
            (true, ..512) | (false, ..256) => 1,
            (true, ..4096) | (false, ..2048) => 2,
            _ => MAX_ORDER,
        };
        wanted.min(affordable)
    }

    fn method(&self, alphabet_size: u32, is_frame: bool) -> Result<Method> {
        let repeats = self.repeats || self.dictionary.is_some();
        let order = self.order.unwrap_or_else(|| self.implied_order(is_frame, repeats));
        require(order <= MAX_ORDER, Error::Order)?;
        let has_contexts = order > 0 || repeats;
        let is_tree = !has_contexts && self.algorithm != Some(Algorithm::Periodic);
        let implied = if self.arity > 2 { Algorithm::Fgk } else { Algorithm::Vitter };
        let request = Request {
            algorithm: self.algorithm.unwrap_or(implied),
            escape: self.escape.unwrap_or(Escape::Shrinking),
            update_every: self.update_every,
            arity: self.arity,
            halve_at: match (self.halving, self.halve_at) {
                (_, None) if is_tree => limit_that_fits(BEST_HALVE_AT, alphabet_size),
                (Halving::Lzhuf, None | Some(0)) => limit_that_fits(LZHUF_HALVE_AT, alphabet_size),
                (_, limit) => limit.unwrap_or(0),
            },
            halving: self.halving,
            order,
            repeats,
            memory: self.memory,
        };
        let method = Method::new(request, alphabet_size, self.weights.is_some())?;
        require(!(has_contexts && self.algorithm.is_some()), method.misuse())?;
        if let Some(weights) = &self.weights {
            require(weights.len() == alphabet_size as usize, Error::WeightCount)?;
            let total = weights.iter().fold(0u64, |total, &weight| total.saturating_add(weight));
            require(total <= MAX_TOTAL_WEIGHT, Error::WeightTotal)?;
        }
        Ok(method)
    }
}

/// A limit for halving that the caller has not chosen must suit any alphabet.
fn limit_that_fits(usual_limit: u64, alphabet_size: u32) -> u64 {
    let letters = u64::from(alphabet_size);
    if usual_limit >= 2 * letters { usual_limit } else { HALVE_AT_PER_LETTER * letters }
}
